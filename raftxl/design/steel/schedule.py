"""Where each set of bars lies, and what it weighs. Laps, bends and chairs are left out.

Each set is a numbered *mark*, as on a drawing. A *mat* is the bars of one face in one direction,
over the main slab or a region. *Extra bars* lie under a load. The *axes of the bars* are the
coordinates of the calculation, whose x and y run along the mats. The user's may be turned from
them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats, Ints
from raftxl.codes.slab import METRE
from raftxl.design.job import Job
from raftxl.design.limit_states.provided_steel import BarLayer
from raftxl.design.sections.family import AXES, BOTTOM, FACES
from raftxl.design.steel import link_zones
from raftxl.design.steel.overlaps import Overlaps, anchored_boxes, named
from raftxl.model.reinforcement import MATS, Bars, Reinforcement

# The mass in tonnes of a steel bar that is 1 m long, with a section of 1 mm².
TONNES = 7.85e-6
EXTRA, LINKS = "extra", "links"


@dataclass(frozen=True, eq=False)
class BarMark:
    """One set of bars.

    Attributes:
        mark: its number in the schedule, from 1.
        name: its label in the range `raft`, such as "top_x". For extra bars, it lists the loads
            that they run under (the first three, if over four) and ends with their direction.
        kind: "bottom" or "top" for a mat, or else "extra" or "links".
        direction: "x" or "y" in the axes of the bars, and "" for links.
        place: the region or the loads that it serves, and "" for a mat of the main slab.
        zone: the area that it fills, in the user's coordinates.
        angle: of its bars from the user's x axis, in degrees.
        length: of all its bars together, in m.
    """

    mark: int
    name: str
    kind: str
    direction: str
    place: str
    bars: Bars
    zone: BaseGeometry
    angle: float
    length: float

    @property
    def face(self) -> str:
        """Where it lies: "bottom", "top" or "links"."""
        return FACES[BOTTOM] if self.kind == EXTRA else self.kind

    @property
    def is_main_mat(self) -> bool:
        """Whether it is one of the four mats of the main slab, outside any region."""
        return self.kind in FACES and not self.place

    @property
    def mass(self) -> float:
        """The mass of all its bars, in tonnes."""
        return float(TONNES * self.length * np.pi * self.bars.diameter**2 / 4)


@dataclass(frozen=True)
class Quantities:
    """What the raft is built of."""

    concrete: float  # m³
    steel: float  # t, with the links
    links: float  # t


def quantities(job: Job, marks: Iterable[BarMark]) -> Quantities:
    """The volume of the raft's concrete, and the mass of these marks."""
    masses = [(mark.mass, mark.mass if mark.kind == LINKS else 0.0) for mark in marks]
    return Quantities(job.raft.volume, *np.reshape(masses, (-1, 2)).sum(axis=0).tolist())


def extra_zones(job: Job, load: Ints, axis: Ints | int, diameter: Floats) -> NDArray[np.object_]:
    """The polygons that loads' extra bars fill, with their anchorage, cut to the slab.

    They are in the axes of the bars. The loads' indices, the `axis` along which the bars run and
    their `diameter` in mm broadcast together.
    """
    layout = job.layout
    return layout.clipped(layout.polygons(load, anchored_boxes(job, load, axis, diameter)))


def bar_marks(job: Job, reinforcement: Reinforcement, link_extents: Floats) -> Iterator[BarMark]:
    """Yield the marks in order: the mats, then the extra bars, then the links.

    `link_extents` is [zone of `link_zones`]: how far its links run from the face in m, or else 0.
    """
    sets = [
        *_mats(job, reinforcement),
        *_extra_bars(job, reinforcement),
        *_links(job, reinforcement, link_extents),
    ]
    for mark, each in enumerate(sets, 1):
        yield BarMark(
            mark=mark,
            name=each.name,
            kind=each.kind,
            direction="" if each.kind == LINKS else AXES[each.axis],
            place=each.place,
            bars=each.bars,
            zone=job.frame.geometry_to_user(each.zone),
            angle=job.frame.angle + 90 * each.axis,
            length=each.per_metre * each.zone.area * METRE / each.bars.spacing,
        )


class _BarSet(NamedTuple):
    """A `BarMark` before it is numbered, with its `zone` still in the axes of the bars."""

    name: str
    kind: str
    place: str
    bars: Bars
    zone: BaseGeometry
    axis: int
    # The length of steel in each metre of one line of bars, in m. It is 1 for straight bars. For a
    # line of links, it is the length of a leg times the number of legs in a metre.
    per_metre: float = 1.0


def _mats(job: Job, reinforcement: Reinforcement) -> Iterator[_BarSet]:
    """Yield each mat that was given, for each piece of slab."""
    for piece in job.layout.pieces:
        for index, mat in enumerate(MATS):
            if bars := reinforcement.mat(mat, piece.name):
                name = f"{mat}_{piece.name}" if piece.name else mat
                face, axis = divmod(index, 2)
                yield _BarSet(name, FACES[face], piece.name, bars, piece.shape, axis)


def _extra_bars(job: Job, reinforcement: Reinforcement) -> Iterator[_BarSet]:
    """Yield the sets of extra bars. Those of one size and spacing that overlap make one set."""
    given = [reinforcement[f"extra_{load.name}"] for load in job.layout.loads]
    every, extras = np.arange(len(given)), BarLayer.listed(given)
    runs = [(run, axis) for axis in (0, 1) for run in Overlaps(job, axis, every, extras).joined()]
    for run, axis in sorted(runs, key=lambda each: each[0][0]):
        bars, names = given[run[0]], named(job, run)
        assert bars
        zone = shapely.union_all(extra_zones(job, run, axis, extras.bar[run]))
        yield _BarSet(f"extra_{names} {AXES[axis]}", EXTRA, names, bars, zone, axis)


def _links(job: Job, reinforcement: Reinforcement, link_extents: Floats) -> Iterator[_BarSet]:
    """Yield each load's links, over all of its zones that have them."""
    owners = link_zones.owners(job.layout)
    for index, load in enumerate(job.layout.loads):
        filled = [zone for zone in np.flatnonzero(link_extents).tolist() if owners[zone] == index]
        if filled and (bars := reinforcement[f"links_{load.name}"]):
            legs = link_zones.leg_length(job, index) * METRE / bars.spacing
            areas = [link_zones.outline(job, zone, float(link_extents[zone])) for zone in filled]
            yield _BarSet(
                f"links_{load.name}", LINKS, load.name, bars, shapely.union_all(areas), 0, legs
            )
