"""Lower bounds on the cost at a thickness that has not been analysed.

The search skips a thickness if one of these already reaches the cost of the best design found. The
first is the cost of the concrete and the code's least steel.

The second starts from a *trial*, which is another thickness that has been analysed. Its
*requirements* say what each section must resist. They are carried over to the new depth, and
*eased*: each demand is lowered to the least that it is assumed it could be at the new thickness.
The bound is the cost of the concrete and the cheapest bars for those demands.
"""

import numpy as np

from raftxl.codes.base import Section
from raftxl.codes.slab import METRE
from raftxl.design.job import Job
from raftxl.design.sections.family import NO_SPOT
from raftxl.design.sizing.bars import BarChoice
from raftxl.design.sizing.brief import Brief
from raftxl.design.sizing.requirement import Requirement
from raftxl.design.sizing.trial import Trial
from raftxl.design.steel import link_zones
from raftxl.design.steel.schedule import TONNES

# It is assumed that when the thickness is multiplied by r, the demand at a given place is at least
# r^p times what it was. These give p for each family of sections, for r below and above 1. A family
# that is not listed gives no bound. "lines" are for beam shear, and "faces" and "perimeters" are
# for punching. A wall's end draws its force from a length that shortens with the depth.
_AS_IT_THINS = {"strips": 1.5, "widths": 1.5, "lines": 0.75, "faces": 0.0, "perimeters": 0.25}
_AS_IT_THINS |= {"end faces": 0.75, "end perimeters": 0.75}
_AS_IT_THICKENS = {"strips": -1.0, "widths": -1.0}
# As a slab thickens, its lines of beam shear move outward and can leave it. So their power is used
# only for r under `_SMALL_RATIO`, in a slab that is over `_BROAD` thicknesses across.
_SHEAR_AS_IT_THICKENS = {"lines": -1.0}
_SMALL_RATIO, _BROAD = 1.07, 12.0


def minimum_steel(job: Job, brief: Brief, thickness: float) -> float:
    """Return the code's least steel for one mat, in mm² per metre, at a `thickness` in m.

    It takes the least effective depth that the brief's bars can have.
    """
    h = METRE * thickness
    section = Section(0.0, max(h - job.cover - 1.5 * brief.bars[-1], 1.0), h)
    return float(job.code.minimum_steel(section, job.strengths))


def with_minimum_steel(job: Job, brief: Brief) -> float:
    """Return the cost of the concrete and four mats of the least steel. It rises with thickness."""
    pieces = job.raft.pieces
    steel = sum(
        4 * minimum_steel(job, brief, piece.thickness) * piece.geometry.area for piece in pieces
    )
    return brief.concrete_rate * job.raft.volume + brief.steel_rate * TONNES * steel


def from_neighbour(job: Job, trial: Trial, brief: Brief, budget: float) -> float:
    """Return a bound on the cost at the job's thickness, from a trial's eased requirements.

    The search for bars stops once the cost is known to reach `budget`.
    """
    eased = [
        each.scaled(factor)
        for each in carried_over(job, trial)
        if (factor := easing(job, trial, each))
    ]
    return least_cost(job, eased, brief, budget)


def carried_over(job: Job, trial: Trial) -> list[Requirement]:
    """Return the trial's requirements that hold at the job's thickness, at their new depth.

    The list is empty if the two thicknesses divide the slab into different numbers of pieces.
    """
    before, after = ([piece.thickness for piece in each.layout.pieces] for each in (trial.job, job))
    if len(before) != len(after):
        return []
    deeper, found = METRE * np.subtract(after, before), []
    has_same_spots = link_zones.names(job.layout) == link_zones.names(
        trial.job.layout
    ) and np.array_equal(link_zones.owners(job.layout), link_zones.owners(trial.job.layout))
    for each in trial.requirements:
        # A region of fixed thickness sheds load as the slab round it stiffens, so it is left out.
        kept = deeper[each.sections.piece] != 0
        # Groups of columns are left out too, since another thickness may group them differently.
        kept &= ~each.is_group
        # So are the links at walls' ends and peaks, if those are numbered differently.
        kept &= has_same_spots | (each.sections.spot == NO_SPOT)
        if len(main := each[kept]):
            found.append(main.deepened(deeper[main.sections.piece]))
    return found


def easing(job: Job, trial: Trial, requirement: Requirement) -> float:
    """Return the least fraction of a trial's demand that can be left at the job's thickness.

    It is 0 where nothing can be assumed of the demand.
    """
    ratio = job.raft.thickness / trial.job.raft.thickness
    powers = _AS_IT_THICKENS if ratio > 1 else _AS_IT_THINS
    # This measure of the plan's breadth is a square's side, or twice a long strip's width.
    across = 4 * job.raft.area / job.raft.plan.length
    if 1 < ratio < _SMALL_RATIO and across > _BROAD * job.raft.thickness:
        powers = powers | _SHEAR_AS_IT_THICKENS
    power = powers.get(requirement.limit_state.family)
    return 0.0 if power is None else float(ratio**power)


def least_cost(job: Job, requirements: list[Requirement], brief: Brief, budget: float) -> float:
    """Return the cost of the concrete and the cheapest bars that meet these requirements.

    If that would reach `budget`, the result is only some bound that is at least `budget`.
    """
    pieces = range(len(job.layout.pieces))
    choices = [BarChoice(job, piece, requirements, brief) for piece in pieces]
    quick_bounds = [each.lower_bound() for each in choices]
    bound = brief.concrete_rate * job.raft.volume + sum(quick_bounds)
    # Replace each piece's quick bound with its true least cost, while the total is under budget.
    for choice, quick in zip(choices, quick_bounds, strict=True):
        if bound < budget:
            found = choice.cheapest(budget - bound + quick)
            bound = bound - quick + found.cost if found else budget
    return bound
