"""Gathers a file's readings, checks them in the same way for every format, and makes the `Site`.

A reading is an SPT's N or a cone's qc, at one depth. A "refusal" is an SPT that was stopped short.
A "void code" is a figure such as -999, which a program writes where it has no reading. Every row
that gives no reading is counted, with its reason.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from raftxl.errors import RaftError, quoted
from raftxl.ground.holes import Hole, Kind, Site, Skipped, Stratum
from raftxl.readers.site.blows import STOPPING_COUNT, Blows
from raftxl.readers.site.cone_soil import cone_strata
from raftxl.readers.site.strata import LogEntry, strata_of
from raftxl.readers.site.water import Water, WaterRecords
from raftxl.units import likely_unit

MAX_HOLES = 5_000

# A depth of more than this many m is taken to be in the wrong unit.
_DEEPEST = 500.0
# The range of qc in MPa, and of N. A cone's zero drifts, so a slightly negative qc is a reading.
_PLAUSIBLE = {"CPT": (-0.5, 150.0), "SPT": (0.0, 990.0)}
# A whole sounding below this qc, in MPa, is probably in the wrong unit.
_SOFTEST = 0.1
# A sleeve friction above this, in MPa, is a void code.
_GREATEST_FRICTION = 5.0
# SPTs cannot be closer than this, in m, since each drives 0.3 m or more.
_CLOSEST_TESTS = 0.29
# The usual void codes, such as -999, 9999 and -32768.
_VOID_CODE = re.compile(r"-9+(\.9+)?|-1|-32768|9{4,}(\.9+)?|999\.9+")
# Decimal places kept after a change of unit, which removes the arithmetic's own rounding.
_DIGITS = 9


class Reading(NamedTuple):
    """N, or qc in MPa, at a depth in m. `row` is its number in the file, if it has one."""

    depth: float
    value: float
    refusal: bool
    row: int | None
    friction: float | None = None  # MPa


@dataclass(frozen=True)
class HoleSeries:
    """A hole, and the factors from its file's units to m and MPa."""

    name: str
    kind: Kind
    depth_factor: float = 1.0
    value_factor: float = 1.0


class Survey:
    """All that has been read from one file so far. The readers add to it, and `finish` ends it."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._readings: dict[tuple[str, Kind], list[Reading]] = defaultdict(list)
        self._skipped: dict[str, list[int | None]] = defaultdict(list)
        self._notes: dict[str, None] = {}  # used as a set that keeps its order
        self._logs: dict[str, list[LogEntry]] = defaultdict(list)
        self._reached: dict[str, float] = defaultdict(float)
        self.water = WaterRecords(self.note)
        self.levels: dict[str, float] = {}  # of the ground at each hole, in m above the datum

    @property
    def names(self) -> list[str]:
        """The holes that have readings, in the file's order."""
        return list(dict.fromkeys(name for name, _ in self._readings))

    def add_stratum(self, name: str, top: float | None, bottom: float | None, text: str) -> None:
        """Add an entry to the log of the hole `name`. Its depths are in m, and one may be None."""
        self._logs[name].append(LogEntry(top, bottom, text))

    def log_reaches(self, name: str, depth: float) -> None:
        """Record that the hole's log goes down to at least `depth` m.

        A last stratum with no bottom of its own ends there.
        """
        self._reached[name] = max(self._reached[name], round(depth, _DIGITS))

    def note(self, sentence: str) -> None:
        """Tell the user something about the file. A sentence that is repeated is shown once."""
        self._notes[sentence] = None

    def note_predrilling(self, name: str, depth: float) -> None:
        """Note any readings above the `depth`, in m, to which the sounding was predrilled."""
        if any(abs(reading.depth) < depth for reading in self._readings.get((name, "CPT"), [])):
            self.note(f"{name} was predrilled to {depth:g} m. Readings above that are disturbed.")

    def note_counted(self, refusal: bool) -> None:
        """Note that an N was added up from its blows, and was not stated."""
        self.note("Where no N is given, it is the blows counted after the first 150 mm.")
        if refusal:
            self.note(
                "Seating and test blows cannot always be told apart in a refusal. A lone count "
                "is taken whole, and a list loses its first count, or two of 75 mm. Check these."
            )

    def note_long_drive(self) -> None:
        self.note("Some drives are longer than 450 mm. Check that their N is the blows for 300 mm.")

    def skip(self, reason: str, row: int | None) -> None:
        """Count a row that gives no reading. `reason` completes "Skipped 3 rows with …"."""
        self._skipped[reason].append(row)

    def add(
        self,
        series: HoleSeries,
        depth: float,
        value: float | Blows,
        row: int | None,
        friction: float | None = None,
    ) -> None:
        """Add one reading, or count its row as skipped if it holds a void code.

        The depth and value are in the file's units, and the friction is in MPa. A friction that is
        negative or impossibly large is dropped. A refusal with no count of blows is taken as N =
        50, with a note.
        """
        count, refusal = value if isinstance(value, Blows) else (value, False)
        if refusal and not count:
            count = STOPPING_COUNT
            self.note(f"A refusal with no count of blows is taken as N = {count:g}.")
        assert count is not None
        # Some files give their depths as negative, so -1 or -9 may be a true depth. A depth is
        # taken for a void code only if it is also impossibly large.
        if _is_void(count) or (abs(depth) > _DEEPEST and _is_void(depth)):
            self.skip("a void code", row)
            return
        metres = round(depth * series.depth_factor, _DIGITS)
        reading = Reading(metres, round(count * series.value_factor, _DIGITS), refusal, row)
        if friction is not None and 0 <= friction <= _GREATEST_FRICTION:
            reading = reading._replace(friction=friction)
        self._readings[series.name, series.kind].append(reading)
        if len(self._readings) > MAX_HOLES:
            raise RaftError(f"{self.file} has more than the limit of {MAX_HOLES:,} holes.")

    def finish(self, format: str) -> Site:
        """The site, with every hole checked. Raises a `RaftError` if the file has no readings.

        `format` is the name of the file's format. The site's water is the highest in any hole.
        """
        waters = self.water.highest(self.levels)
        holes = [
            self._hole(name, kind, found, waters.get(name))
            for (name, kind), found in self._readings.items()
        ]
        skipped = tuple(
            Skipped(reason, len(rows), tuple(row for row in rows if row is not None))
            for reason, rows in self._skipped.items()
        )
        if not any(hole.depth for hole in holes):
            raise RaftError(
                " ".join([f"{self.file} has no SPT or CPT readings.", *map(str, skipped)])
            )
        kept = tuple(hole for hole in holes if hole.depth)
        tested = {hole.name for hole in kept}
        logs = {name: self._strata(name) for name in self._logs if name not in tested}
        depth, source = min(waters.values(), default=(None, ""))
        if depth is not None and depth < 0:
            self.note(f"The water stands {-depth:.3g} m above the ground ({source}).")
        return Site(self.file, format, kept, skipped, tuple(self._notes), logs, depth, source)

    def _strata(self, name: str) -> tuple[Stratum, ...]:
        return strata_of(self._logs.get(name, []), self._reached[name])

    def _hole(self, name: str, kind: Kind, readings: list[Reading], water: Water | None) -> Hole:
        """One finished hole, with its readings in order of depth.

        If it has no log, its strata come from the cone's friction.
        """
        where = f"Hole {quoted(name)} of {self.file}"
        readings = self._plausible(where, kind, self._downward(where, readings))
        readings.sort(key=lambda reading: reading.depth)
        depths = tuple(reading.depth for reading in readings)
        values = tuple(reading.value for reading in readings)
        # Note any sign that the table was misunderstood. The first is that over a fifth of the
        # depths are repeats.
        if 5 * len(set(depths)) < 4 * len(depths):
            self.note(
                f"Many depths occur twice in {name}. If it is several holes, "
                "name the column that tells them apart with --column hole=HEADING."
            )
        if (
            kind == "SPT"
            and len(set(depths)) > 3
            and np.median(np.diff(np.unique(depths))) < _CLOSEST_TESTS
        ):
            self.note(f"The counts in {name} are too close for SPTs. A dynamic probe's are not N.")
        if kind == "CPT" and values and max(values) < _SOFTEST:
            self.note(f"qc never reaches {_SOFTEST} MPa in {name}. Check its unit.")
        friction = tuple(reading.friction for reading in readings)
        hole = Hole(
            name=name,
            kind=kind,
            depth=depths,
            value=values,
            refusal=tuple(reading.refusal for reading in readings),
            strata=self._strata(name),
            friction=friction if any(friction) else (),
            water=water.depth if water else None,
            level=self.levels.get(name),
        )
        return (
            replace(hole, strata=cone_strata(hole)) if hole.friction and not hole.strata else hole
        )

    def _downward(self, where: str, readings: list[Reading]) -> list[Reading]:
        """The readings with their depths positive downward. `where` names the hole in a message.

        Some files give every depth as negative. Depths of both signs are either levels, which raise
        a `RaftError`, or a sounding that starts in the air, whose first readings are skipped. An
        impossibly large depth raises a `RaftError` too.
        """
        depths = [reading.depth for reading in readings]
        if (deepest := max(map(abs, depths))) > _DEEPEST:
            raise RaftError(f"{where} reaches {deepest:g} m. Give its unit with --unit depth=UNIT.")
        if max(depths) <= 0:
            return [reading._replace(depth=abs(reading.depth)) for reading in readings]
        above = [reading for reading in readings if reading.depth < 0]
        below = [reading for reading in readings if reading.depth >= 0]
        # They are taken for levels if most are negative, or if they mostly decrease down the table.
        decreases = sum(later < earlier for earlier, later in pairwise(depths))
        if above and (len(above) > len(below) or 2 * decreases > len(depths)):
            raise RaftError(
                f"{where} has depths from {min(depths):g} to {max(depths):g} m, which look like "
                "levels. Name a column of depth below ground with --column depth=HEADING."
            )
        self._skip_all("a depth above the ground", above)
        return below

    def _plausible(self, where: str, kind: Kind, readings: list[Reading]) -> list[Reading]:
        """The readings whose values are possible. The rest are skipped.

        If over a tenth of a cone's readings are out of range and some are too high, the unit is
        probably wrong, and a `RaftError` is raised.
        """
        low, high = _PLAUSIBLE[kind]
        absurd = [reading for reading in readings if not low <= reading.value <= high]
        # A figure such as 999 may be a void code, so it is no evidence of a wrong unit.
        suspect = [reading.value for reading in absurd if not _is_nines(reading.value)]
        if kind == "CPT" and 10 * len(suspect) > len(readings) and max(suspect) > high:
            likely = likely_unit(max(suspect), "MPa", low, high)
            raise RaftError(
                f"{where} has qc up to {max(suspect):g} MPa"
                f"{f', which looks like {likely}' if likely else ''}. Use --unit qc=UNIT."
            )
        self._skip_all(f"an impossible {'qc' if kind == 'CPT' else 'N'}", absurd)
        return [reading for reading in readings if low <= reading.value <= high]

    def _skip_all(self, reason: str, readings: Iterable[Reading]) -> None:
        for reading in readings:
            self.skip(reason, reading.row)


def _is_void(value: float) -> bool:
    """Whether the figure is one of the usual codes for no reading, or is vast or NaN."""
    return not abs(value) < 1e9 or _VOID_CODE.fullmatch(f"{value:.12g}") is not None


def _is_nines(value: float) -> bool:
    """Whether the figure has no digit but 9, as in 999, which may be a void code too."""
    return set(f"{value:.12g}") <= set("9.-")
