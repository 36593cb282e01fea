"""What every kind of section has in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from raftxl.arrays import Bools, Columns, Floats, Ints
from raftxl.design.effects.load_effects import Parts
from raftxl.design.layout import NO_LOAD, Layout

BOTTOM, TOP = 0, 1
FACES, AXES = ("bottom", "top"), ("x", "y")
MAT = "mat"
FADE = 0.5  # effective depths past contraflexure, over which a face's share of shear falls to 0


@dataclass(frozen=True, eq=False)
class Sections(Columns):
    """Sections that share a `row` make one row of the table of checks: the worst of them."""

    row: Ints
    site: Ints  # its line or perimeter, among those of its family
    piece: Ints
    owner: Ints  # the load whose extra bars and links count
    sign: Ints  # of the shear
    offset: Floats  # of a perimeter from the face, in effective depths; or a bearing's spread
    faces: Ints  # [section, axis]: the face whose bars are in tension
    weights: Floats  # [section, axis]: how much each layer of bars counts
    centre: Floats  # [section, x and y]

    @classmethod
    def of(cls, site: Ints, **columns: ArrayLike) -> Self:
        """One value may stand for every section."""
        given: dict[str, Any] = dict.fromkeys((field.name for field in fields(cls)), 0)
        given |= {"site": site, "owner": NO_LOAD, "sign": 1} | columns
        return cls(
            *(
                np.broadcast_to(
                    np.asarray(value, float if name in ("offset", "weights", "centre") else int),
                    (len(site), 2) if name in ("faces", "weights", "centre") else len(site),
                )
                for name, value in given.items()
            )
        )


class Cut(ABC):
    """Sections placed at their effective depths."""

    exists: Bools  # False where a section lies off the slab
    share: Floats  # [section, axis]: the fraction that the owner's extra bars cross
    mat_share: Floats  # the fraction that the piece's own mats cross
    link_share: Floats  # the fraction that the owner's links cross

    def __init__(self, sections: Sections) -> None:
        self.sections = sections
        self.exists = np.ones(len(sections), dtype=bool)
        self.share = np.zeros((len(sections), 2))
        self.mat_share, self.link_share = np.ones(len(sections)), np.zeros(len(sections))

    @abstractmethod
    def components(self, parts: Parts) -> Floats:
        """[section, component, part]: what the demand is made of, each linear in the loads."""

    @abstractmethod
    def segments(self, index: int) -> Floats:
        """One section as it is drawn."""


class Family(ABC):
    """Every candidate of one kind. `rows` holds each row's check and place.

    Tension in the slab's plane is counted as more demand: as more moment where the bars must
    carry it, and as more shear where it weakens the concrete. It has components of its own, after
    all the others, but only if the raft has a horizontal load.
    """

    both_ways = False  # whether both layers of bars resist together, as in punching
    components: int  # how many of a cut's components make the demand; the rest are for the working
    in_plane = 0  # how many of a cut's components, at the end, are for tension in the plane
    candidates: Sections

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.rows: list[tuple[str, str]] = []
        self.clusters: dict[str, tuple[int, ...]] = {}  # the loads of each group, by its place
        self._numbers: dict[tuple[str, str], int] = {}

    def row(self, check: str, place: str) -> int:
        if (check, place) not in self._numbers:
            self._numbers[check, place] = len(self.rows)
            self.rows.append((check, place))
        return self._numbers[check, place]

    def mat_name(self, piece: int) -> str:
        name = self.layout.pieces[piece].name
        return f"{MAT} in {name}" if name else MAT

    def are_in_mats(self, places: Iterable[str]) -> Bools:
        """Which of these places are a piece's mats, away from the loads."""
        mats = {self.mat_name(piece) for piece in range(len(self.layout.pieces))}
        return np.array([place in mats for place in places], dtype=bool)

    def are_groups(self, places: Iterable[str]) -> Bools:
        """Which of these places are groups of columns. Only perimeters have any."""
        return np.array([place in self.clusters for place in places], dtype=bool)

    @abstractmethod
    def cut(self, sections: Sections, d: Floats) -> Cut:
        """`d` is each section's effective depth in m."""

    @abstractmethod
    def effect(self, components: Floats) -> Floats:
        """[section, ...] from [section, component, ...]. Below zero nothing acts."""

    def from_tension(self, components: Floats) -> Floats:
        """The part of the effect that is due to tension in the slab's plane."""
        if not self.in_plane:
            return np.zeros_like(components[:, 0])
        slack = components.copy()
        slack[:, -self.in_plane :] = 0
        return self.effect(components) - self.effect(slack)

    def tensions(self, components: Floats) -> list[Floats]:
        """For shear: moments over d, which are positive where a section's bars are in tension."""
        return []

    def demand(self, components: Floats) -> Floats:
        """The effect, which fades for bars that are past the point of contraflexure."""
        effect, tensions = self.effect(components), self.tensions(components)
        return effect + np.minimum(np.min(tensions, axis=0), 0) / FADE if tensions else effect


def no_sections() -> Sections:
    return Sections.of(np.zeros(0, np.intp))


def mat_stations(edges: Floats, axis: int, bounds: Floats, step: float) -> Floats:
    """Even stations over the slab, and one just each side of every corner of a shape."""
    halves = int(np.clip(np.ceil(np.ptp(bounds) / step / 2 - 1e-9), 20, 200))
    corners = np.unique(np.round(edges[:, 0, axis], 7))
    return np.concatenate(
        [np.linspace(bounds[0], bounds[1], 2 * halves + 1), corners - 1e-6, corners + 1e-6]
    )
