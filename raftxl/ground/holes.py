"""What a site file holds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from raftxl.errors import RaftError, quoted, suggestion

Kind: TypeAlias = Literal["CPT", "SPT"]
Soil: TypeAlias = Literal[
    "fill", "peat", "clay", "silt", "sand", "gravel", "chalk", "rock", "unknown"
]

_ROWS_NAMED = 5


@dataclass(frozen=True)
class Stratum:
    """Depths are in m below ground."""

    top: float
    bottom: float
    description: str
    soil: Soil


@dataclass(frozen=True)
class Hole:
    """Readings in order of depth (m): qc in MPa for a CPT, N for an SPT.

    N is N60 where the file gives that, or the hammer's energy.
    """

    name: str
    kind: Kind
    depth: tuple[float, ...]
    value: tuple[float, ...]
    refusal: tuple[bool, ...]  # the drive stopped short, so its N is a lower bound
    strata: tuple[Stratum, ...] = ()  # from the log, or else from a cone's friction
    friction: tuple[float | None, ...] = ()  # a cone's fs in MPa, if the file has any
    water: float | None = None  # m below ground: the highest that is recorded
    level: float | None = None  # m: of the ground, above the file's datum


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
    file: str
    format: str
    holes: tuple[Hole, ...]
    skipped: tuple[Skipped, ...]
    notes: tuple[str, ...]  # what was assumed, and what its reader should check
    logs: Mapping[str, tuple[Stratum, ...]] = field(default_factory=dict)  # of holes with no tests
    water: float | None = None  # m below ground, or negative above it: the highest in any hole
    water_source: str = ""  # that hole, and the field or row

    @property
    def remarks(self) -> list[str]:
        return [*map(str, self.skipped), *self.notes]

    def select(self, names: Sequence[str]) -> list[Hole]:
        """The holes with these names, or every hole if none is named."""
        chosen = [hole for name in names for hole in self._named(name.strip())]
        return [hole for hole in self.holes if not names or hole in chosen]

    def _named(self, name: str) -> list[Hole]:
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
