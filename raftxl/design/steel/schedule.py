"""Where each set of bars lies, and what it weighs. Laps, bends and chairs are left out."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats, Ints
from raftxl.codes.slab import METRE
from raftxl.design.job import Job
from raftxl.design.limit_states.provided_steel import BarLayer
from raftxl.design.sections.family import AXES
from raftxl.design.steel import link_zones
from raftxl.design.steel.overlaps import Overlaps, anchored_boxes, named
from raftxl.model.reinforcement import MATS, Bars, Reinforcement

TONNES = 7.85e-6  # of steel, for 1 mm² over 1 m
LINKS = "links"


@dataclass(frozen=True, eq=False)
class BarMark:
    """One set of bars. `zone` is in the user's coordinates, and `angle` is the bars' from x."""

    mark: int
    name: str
    face: str  # "bottom", "top" or "links"
    bars: Bars
    zone: BaseGeometry
    angle: float
    length: float  # m of bar in all

    @property
    def mass(self) -> float:
        """In tonnes."""
        return float(TONNES * self.length * np.pi * self.bars.diameter**2 / 4)


@dataclass(frozen=True)
class Quantities:
    concrete: float  # m³
    steel: float  # t, with the links
    links: float  # t


def quantities(job: Job, marks: Iterable[BarMark]) -> Quantities:
    masses = [(mark.mass, mark.mass * (mark.face == LINKS)) for mark in marks]
    return Quantities(job.raft.volume, *np.reshape(masses, (-1, 2)).sum(axis=0).tolist())


def extra_zones(job: Job, load: Ints, axis: Ints | int, diameter: Floats) -> NDArray[np.object_]:
    """The areas that loads' extra bars fill, with their anchorage. The arguments broadcast."""
    layout = job.layout
    return layout.clipped(layout.polygons(load, anchored_boxes(job, load, axis, diameter)))


def bar_marks(job: Job, reinforcement: Reinforcement, link_extents: Floats) -> Iterator[BarMark]:
    for mark, (name, face, bars, zone, axis, length) in enumerate(
        _sets(job, reinforcement, link_extents), 1
    ):
        in_plan = job.frame.geometry_to_user(zone)
        total = length * zone.area * METRE / bars.spacing
        yield BarMark(mark, name, face, bars, in_plan, job.frame.angle + 90 * axis, total)


def _sets(
    job: Job, reinforcement: Reinforcement, link_extents: Floats
) -> Iterator[tuple[str, str, Bars, BaseGeometry, int, float]]:
    """The last of each is the m of bar in a metre's run of one line of them."""
    layout = job.layout
    for piece in layout.pieces:
        for index, mat in enumerate(MATS):
            if bars := reinforcement.mat(mat, piece.name):
                name = f"{mat}_{piece.name}" if piece.name else mat
                yield name, mat.partition("_")[0], bars, piece.shape, index % 2, 1.0
    given = [reinforcement[f"extra_{load.name}"] for load in layout.loads]
    every, extras = np.arange(len(given)), BarLayer.listed(given)
    runs = [(run, axis) for axis in (0, 1) for run in Overlaps(job, axis, every, extras).joined()]
    for run, axis in sorted(runs, key=lambda each: each[0][0]):
        bars, names = given[run[0]], named(job, run)
        assert bars
        zone = shapely.union_all(extra_zones(job, run, axis, extras.bar[run]))
        yield f"extra_{names} {AXES[axis]}", "bottom", bars, zone, axis, 1.0
    for index, load in enumerate(layout.loads):
        if (bars := reinforcement[f"links_{load.name}"]) and layout.is_column[index]:
            legs = link_zones.leg_length(job, index) * METRE / bars.spacing
            zone = link_zones.zone(job, index, float(link_extents[index]))
            yield f"links_{load.name}", LINKS, bars, zone, 0, legs
