"""The groundwater that a site file records, of which only the highest in each hole matters.

A "depth" is measured down from the ground. A "level" is measured up from a datum, and becomes a
depth once the level of the ground is known.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from raftxl.readers.site import measures
from raftxl.units import FOOT

# The range of a depth to water, in m below ground. A figure outside it is taken for a mistake, or
# for a code that means no reading.
_HIGHEST, _DEEPEST = -50.0, 500.0
# Runs of nines, which programs write for no reading.
_VOID = re.compile(r"-9(\.9+)?|-?99+(\.9+)?")
# A run of nines is believed only if it puts the water within this many m of the ground.
_NEAR_GROUND = 20.0
# The range of a level, in m above the datum, in which a run of nines can be true.
_LOWEST_LEVEL, _HIGHEST_LEVEL = -50.0, 5000.0
# The names of datums, such as mAOD and NAP, and words for a level.
_DATUM = re.compile(
    r"(?<![a-z])(m|ft|feet)? ?(a?od|a?h[dn]|nap|taw|nn|[am]sl|amsl|ngf|elev[a-z]*|rl)(?![a-z])"
)
_ABOVE_GROUND = re.compile(r"(?<![a-z])(m|ft)? ?agl\b|\babove (the )?(gl|ground|surface)")
_OVERFLOWING = re.compile(r"(?<!sub-)(?<!no )(?<!not )\b(artesian|overflow)|^(at )?(gl|surface)$")


class Water(NamedTuple):
    """The highest water in one hole."""

    depth: float  # m below ground, and negative above it
    source: str  # the hole, and the field or row that records it


class WaterRecords:
    """Keeps the highest water that has been recorded for each hole.

    In each method, `place` names the field or the row of the record. `note` is called with a
    sentence about any record that is in doubt.
    """

    def __init__(self, note: Callable[[str], None]) -> None:
        self._note = note
        self._depths: dict[str, Water] = {}
        self._levels: dict[str, list[tuple[float, str]]] = {}

    def is_reading(self, figure: float, factor: float, place: str, *, level: bool = False) -> bool:
        """Whether the figure is to be read, and is not a code for no reading.

        `factor` turns it into m. A run of nines is read, with a note, if it can be true: as a
        `level`, such as 99.0 mAOD, or else as a short depth or head, such as 99 cm.
        """
        if not is_void(figure):
            return True
        low, high = (_LOWEST_LEVEL, _HIGHEST_LEVEL) if level else (0.0, _NEAR_GROUND)
        can_be_true = low < figure * factor <= high
        if can_be_true:
            self._note(f"The figure {figure:g} in {place} may be a code for no reading. Check it.")
        return can_be_true

    def add_depth(self, hole: str, depth: float, place: str) -> None:
        """Record water at `depth` m below the ground, or above it if that is negative.

        An impossible depth is left out, with a note.
        """
        if not _HIGHEST <= depth <= _DEEPEST:
            self._note(f"A depth to water in {place} is impossible, and is left out.")
            return
        found = _water(hole, depth, place)
        self._depths[hole] = min(self._depths.get(hole, found), found, key=lambda each: each.depth)

    def add_level(self, hole: str, level: float, place: str) -> None:
        """Record water at `level` m above the file's datum.

        It is kept as a level for now, since that of the ground may come later in the file.
        """
        self._levels.setdefault(hole, []).append((level, place))

    def assume_at_surface(self, hole: str, place: str) -> None:
        """Record water whose depth cannot be told. It is taken at the surface, with a note."""
        self._note(f"The water in {place} has no clear depth, so it is taken at the surface.")
        self.add_depth(hole, 0.0, place)

    def highest(self, ground_levels: Mapping[str, float]) -> dict[str, Water]:
        """The highest water in each hole, by its name. Call this once the whole file is read.

        `ground_levels` has the level of the ground at each hole, in m above the datum. A water
        level in a hole that has no ground level is taken at the surface, with a note.

        Where the water and the ground are far apart, a level that is a run of nines is taken for a
        code. Such a water level is left out, and such a ground level counts as none.
        """
        for hole, levels in self._levels.items():
            ground = ground_levels.get(hole)
            for level, place in sorted(levels, reverse=True):
                is_far = ground is not None and not is_near_ground(level, ground)
                if is_far and _is_void_level(level):
                    self._note(f"The water level in {place} is taken for a code, and is left out.")
                    continue
                if ground is None or (is_far and _is_void_level(ground)):
                    self.assume_at_surface(hole, f"{place}, a level with none for the ground,")
                else:
                    self.add_depth(hole, ground - level, place)
                break  # the other levels are lower
        return self._depths


def _water(hole: str, depth: float, place: str) -> Water:
    # Adding 0.0 turns -0.0 into 0.0.
    return Water(round(depth, 6) + 0.0, ", ".join(filter(None, (hole, place))))


def is_void(figure: float) -> bool:
    """Whether the figure is a run of nines, such as -999, which may stand for no reading.

    -9, -9.9, 99 and 99.9 count too, and `WaterRecords.is_reading` tells where they can be true. -1
    is such a code among blow counts, but not here, since water can stand 1 m above the ground.
    """
    return _VOID.fullmatch(f"{figure:.12g}") is not None


def _is_void_level(level: float) -> bool:
    """Whether a level in m is a run of nines, or was one in feet."""
    return is_void(level) or is_void(level / FOOT)


def is_near_ground(level: float, ground: float) -> bool:
    """Whether a water level is near enough to the ground's, in m, to believe a run of nines."""
    return abs(ground - level) <= _NEAR_GROUND


def is_level(text: str) -> bool:
    """Whether a unit or a heading names a datum, as "mAOD" and "Water elevation" do."""
    return _DATUM.search(text.casefold().replace(".", "")) is not None


def is_above_ground(text: str) -> bool:
    return _ABOVE_GROUND.search(text.casefold()) is not None


def is_overflowing(text: str) -> bool:
    """Whether words with no figure say that the water reached the surface."""
    return _OVERFLOWING.search(text.casefold()) is not None


def length_factor(unit: str) -> float | None:
    """The factor to m from a unit that may also name its datum, as "mAOD" does. None if unknown."""
    return next(filter(None, (measures.factor(each, "m") for each in _spellings(unit))), None)


def _spellings(unit: str) -> Iterator[str]:
    """The unit as it is written and then, if it names a datum, as plain "ft" or "m"."""
    yield unit
    if is_level(unit) or is_above_ground(unit):
        yield "ft" if re.search(r"(?i)\b(ft|feet)", unit) else "m"
