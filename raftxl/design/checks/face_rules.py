"""Rules that the bars of one face must meet whatever the loads, such as minimum steel.

Each is written once, as a function of arrays. A check calls it with the bars that were given, and
a design calls it with all the bars that it may choose from.

A *mat* is the bars of one face in one direction. *Extra bars* lie between those of the bottom mats
under one load. A *piece* is an area of the slab with one thickness and one set of mats.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from raftxl.arrays import Bools, Floats
from raftxl.codes.base import Pair
from raftxl.codes.slab import METRE
from raftxl.design.checks.kinds import CheckKind, ask_for_rows
from raftxl.design.job import Job
from raftxl.design.layout import NO_LOAD
from raftxl.design.limit_states.provided_steel import BarLayer, ProvidedSteel
from raftxl.design.limit_states.results import Check
from raftxl.design.sections.family import AXES, FACES
from raftxl.model.reinforcement import MATS


@dataclass(frozen=True, eq=False)
class Face:
    """The bars of the top or the bottom face at one place. Its arrays broadcast together.

    Attributes:
        h: the slab's thickness in mm.
        mats: the mat along x, which is outermost, and the mat along y.
        extra: the extra bars of the load that stands here.
        runs: [..., axis], with 1 if the extra bars run along that axis and 0 if not. It is None
            away from the loads.
    """

    h: float
    mats: list[BarLayer]
    extra: BarLayer
    runs: Floats | None = None


# A demand and a capacity for each kind of check.
Rules: TypeAlias = Mapping[CheckKind, Pair]
# Gives the rules for a face's x bars, and then those for its y bars.
FaceRules: TypeAlias = Callable[[Job, Face], list[Rules]]


def all_met(rules: list[Rules]) -> Bools:
    """True where no demand exceeds its capacity, in the shape to which they all broadcast."""
    pairs = [pair for each in rules for pair in each.values()]
    met = (demand <= capacity + 1e-9 for demand, capacity in pairs)
    return np.asarray(np.all(np.broadcast_arrays(*met), axis=0))


def face_rows(
    steel: ProvidedSteel, rules: FaceRules, piece: int, face: int, load: int = NO_LOAD
) -> Iterator[Check]:
    """A row for each rule and direction, in one face of one piece of the slab.

    `face` is `BOTTOM` or `TOP`. With the index of a `load`, its extra bars count too. The rows of a
    mat that was not given are NOT CHECKED.
    """
    job, layout = steel.job, steel.job.layout
    region = layout.pieces[piece].name
    mats = [steel.mats[2 * face + axis][piece] for axis in (0, 1)]
    runs = None if load == NO_LOAD else layout.runs[load] * 1.0
    h = round(METRE * layout.pieces[piece].thickness, 9)
    for axis, of_axis in enumerate(rules(job, Face(h, mats, steel.extras[load], runs))):
        place = f"{FACES[face]} {AXES[axis]}" + (f" in {region}" if region else "")
        place += "" if load == NO_LOAD else f" at {layout.loads[load].name}"
        for kind, (demand, capacity) in of_axis.items():
            if np.isnan(mats[axis].area):
                reason = ask_for_rows(MATS[2 * face + axis])
                yield kind.row(job, place=place, not_checked_reason=reason)
            else:
                yield kind.row(job, place=place, demand=float(demand), capacity=float(capacity))
