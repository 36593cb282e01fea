"""What a site file holds: its holes, with their readings and logs.

A *hole* is a borehole with standard penetration tests (SPT), or a cone sounding (CPT).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from raftxl.errors import RaftError, quoted, suggestion

Kind: TypeAlias = Literal["CPT", "SPT"]
Soil: TypeAlias = Literal[
    "fill", "peat", "clay", "silt", "sand", "gravel", "chalk", "rock", "unknown"
]

# The most skipped rows whose numbers a message lists.
_ROWS_NAMED = 5


@dataclass(frozen=True)
class Stratum:
    """One entry in a hole's log, and the soil that it describes. Depths are in m below ground."""

    top: float
    bottom: float
    description: str
    soil: Soil


@dataclass(frozen=True)
class Hole:
    """One hole's readings of one kind of test, in order of depth.

    Attributes:
        depth: each reading's depth below ground, in m.
        value: qc in MPa for a CPT, or N for an SPT. N is N60 where the file gives that, or gives
            the hammer's energy.
        refusal: whether each SPT met refusal, stopping short of its full depth, so that its N is
            only a lower bound.
        strata: from the log, or else from a cone's friction.
        friction: a cone's sleeve friction fs in MPa, if the file has any.
        water: the highest water that is recorded, in m below ground.
        level: the ground's level above the file's datum, in m.
    """

    name: str
    kind: Kind
    depth: tuple[float, ...]
    value: tuple[float, ...]
    refusal: tuple[bool, ...]
    strata: tuple[Stratum, ...] = ()
    friction: tuple[float | None, ...] = ()
    water: float | None = None
    level: float | None = None


@dataclass(frozen=True)
class Skipped:
    """Rows that gave no reading for one reason, with their numbers where the format has them."""

    reason: str
    count: int
    rows: tuple[int, ...]

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.rows[:_ROWS_NAMED]))
        more = ", …" if len(self.rows) > _ROWS_NAMED else ""
        rows = "row" if self.count == 1 else "rows"
        where = f" ({rows} {listed}{more})" if self.rows else ""
        return f"Skipped {self.count} {rows} with {self.reason}{where}."


@dataclass(frozen=True)
class Site:
    """Everything that was read from one site file.

    Attributes:
        file, format: the file's name, and the name of its format.
        holes: those that have readings.
        skipped: the rows that gave no reading, by reason.
        notes: what was assumed, and what the user should check.
        logs: the strata of the holes that have no readings, by name.
        water: the highest water in any hole, in m below ground. It is negative above ground.
        water_source: that hole, and the field or row that gave it.
    """

    file: str
    format: str
    holes: tuple[Hole, ...]
    skipped: tuple[Skipped, ...]
    notes: tuple[str, ...]
    logs: Mapping[str, tuple[Stratum, ...]] = field(default_factory=dict)
    water: float | None = None
    water_source: str = ""

    @property
    def remarks(self) -> list[str]:
        """The sentences to show the user: the rows that were skipped, and then the notes."""
        return [*map(str, self.skipped), *self.notes]

    def select(self, names: Sequence[str]) -> list[Hole]:
        """The holes with these names, or every hole if none is named."""
        chosen = [hole for name in names for hole in self._named(name.strip())]
        return [hole for hole in self.holes if not names or hole in chosen]

    def _named(self, name: str) -> list[Hole]:
        """Return the holes that match a name such as "BH3" or "BH3:CPT", or a list with commas.

        An exact match is preferred to one that differs in capitals. Raises `RaftError` if a name
        matches nothing.
        """
        for spelling in (str, str.casefold):
            found = [
                hole
                for hole in self.holes
                if spelling(name) in (spelling(hole.name), spelling(f"{hole.name}:{hole.kind}"))
            ]
            if found:
                return found
        if "," in name:
            return self.select(name.split(","))
        known = [hole.name for hole in self.holes]
        raise RaftError(f"{self.file} has no hole {quoted(name)}. {suggestion(name, known)}")
