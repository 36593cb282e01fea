"""What sections must resist to reach a target β.

A section reaches it if it passes at every point within β of the median, so its worst such point
serves as its load combination.
"""

from dataclasses import replace

import numpy as np

from raftxl.arrays import Floats, Ints, greatest_in_groups, numbered
from raftxl.codes.slab import METRE
from raftxl.design.job import Job
from raftxl.design.limit_states.demand_and_capacity import Resisting
from raftxl.design.probabilistic import form, slab
from raftxl.design.probabilistic.random_raft import RandomRaft, likeliest
from raftxl.design.sections.family import Family
from raftxl.design.sections.survey import Surveyed
from raftxl.design.sizing.brief import Brief
from raftxl.design.sizing.requirement import DEPTH, EFFECT, LINK_SHARE, SHARE_X, Requirement
from raftxl.reliability import system

_MARGIN = 0.006  # on β, for the tolerance of its search
_TYPICAL_BAR, _TYPICAL_SPACING = 20.0, 175.0  # mm
_TOWARD_THINNEST = 2 / 3  # where typical bars lie, between the thickest and the thinnest
_AT_A_LOAD, _FOR_THE_SAME_BARS, _IN_A_MAT = 3, 5, 150  # sections that are screened
_SURELY, _SAFE = 1.25, 1.0  # a rough β this far past the target, with the least steel, meets it


class ToTarget:
    """One limit state's sections and scenarios that could govern."""

    def __init__(
        self, random: RandomRaft, brief: Brief, requirement: Requirement, found: list[Surveyed]
    ) -> None:
        """`found` are its sections with the thickest bars and with the thinnest."""
        self._job, self._brief, self._family = random.job, brief, found[0].family
        purpose, ends = requirement.limit_state.purpose, requirement.ends.copy()
        ends[:, EFFECT] = [each.possible_demand(purpose) * each.cut.exists for each in found]
        chosen, alike = _screened(self._job, brief, self._family, replace(requirement, ends=ends))
        # The code's demand shows how the effect changes with the depth.
        effects = np.array([(each.effect(purpose) * each.cut.exists)[chosen] for each in found])
        typical = _typical(effects)
        self._by_depth = np.where(typical > 0, effects / np.maximum(typical, 1e-9), 1).clip(0, 2)
        self.requirement, self._alike = replace(requirement, ends=ends)[chosen], alike
        self.chosen, self.depths = chosen, _typical(ends[:, DEPTH, chosen]) / METRE
        self._random = random

    def prepare(self, influence: Floats) -> None:
        job, brief, each = self._job, self._brief, self.requirement
        bare, area = each.bare(job, brief, 0.0, best=False), np.zeros(len(each))
        np.maximum.at(area, self._alike, each.least_area(job, brief))
        most = job.code.maximum_steel(bare.h) / 3
        area = np.clip(area[self._alike], job.code.minimum_steel(bare, job.strengths), most)
        section = replace(
            bare, area=area, d=METRE * self.depths, bar=_TYPICAL_BAR, spacing=_TYPICAL_SPACING
        )
        resisting = Resisting(section, each.sections.offset)
        problems = slab.problems(self._random, each.limit_state, self._family, influence, resisting)
        self._problem, _, rough = likeliest(problems, self._alike, each=2, more=20)
        is_least = area <= job.code.minimum_steel(bare, job.strengths)
        self._with_least_steel = np.where(is_least[self._problem.section], rough, -np.inf)

    def beta_of_any(self) -> float:
        """The β of failing at any of these sections, with the typical steel."""
        points = form.design_points(self._problem)
        return system.beta_of_any(points.beta, points.alpha)

    def at(self, beta: float) -> Requirement:
        problem = self._problem[np.flatnonzero(self._with_least_steel < _SURELY * beta + _SAFE)]
        if not len(problem):
            return self.requirement[problem.section]
        u, possible = form.worst_points(problem, beta + _MARGIN)
        components, values = problem.at(u)
        own = self.requirement[problem.section]
        effect = self._family.effect(components) * possible
        own.ends[:, EFFECT] = effect * self._by_depth[:, problem.section]
        return replace(own, values=values).binding(self._job, self._brief)


def to_target(
    random: RandomRaft, brief: Brief, requirements: list[Requirement], found: list[Surveyed]
) -> list[ToTarget]:
    """For limit states on the same sections, which share their influences."""
    targets = [ToTarget(random, brief, each, found) for each in requirements]
    targets = [each for each in targets if len(each.chosen)]
    if targets:
        every, first = np.unique(np.concatenate([a.chosen for a in targets]), return_index=True)
        depths = np.concatenate([each.depths for each in targets])[first]
        influence = slab.influences(random, found[0].family, found[0].sections[every], depths)
        for each in targets:
            each.prepare(influence[np.searchsorted(every, each.chosen)])
    return targets


def _typical(ends: Floats) -> Floats:
    return np.asarray(ends[0] + _TOWARD_THINNEST * (ends[1] - ends[0]))


def _screened(job: Job, brief: Brief, family: Family, each: Requirement) -> tuple[Ints, Ints]:
    """The sections to screen, and the same number for those that the same bars cross alike."""
    bars = numbered(each.alike(brief), *np.round(8 * each.ends[0, SHARE_X:LINK_SHARE]))
    severity = each.severity(job, brief).max(axis=0)
    in_mat = np.flatnonzero(family.are_in_mats(each.place))
    count = _FOR_THE_SAME_BARS if each.both_ways and not brief.links else _AT_A_LOAD
    chosen = greatest_in_groups(bars, severity, count)
    chosen = np.union1d(
        chosen[severity[chosen] > 0],
        in_mat[greatest_in_groups(bars[in_mat], severity[in_mat], _IN_A_MAT)],
    )
    return chosen, numbered(bars[chosen])
