"""What each section must resist, whichever bars are chosen.

The bars set the effective depth, and sections for shear move with that depth. So the demand depends
a little on the bars. A requirement holds it at two *ends*, which are the depths of the thickest
bars allowed and of the thinnest. Any other bars interpolate between them, with no new analysis.

A requirement is either for the code or for a target β. In one for β, each section has its own
*worst point*, which is the set of loads and strengths that it must pass with to reach that β.

At each end a section has these *fields*:

- `EFFECT`: the demand that the bars are sized for, in kNm/m, kN/m or MPa.
- `CODE_EFFECT`: the code's own demand. It differs from `EFFECT` in a requirement for β.
- `SHARE_X`, `SHARE_Y`: the fractions of the section that a load's extra bars along x and y cross.
- `MAT_SHARE`, `LINK_SHARE`: the fractions over which the mats and the links count.
- `DEPTH`: the effective depth, in mm.

Steel is in mm² per metre.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from raftxl.arrays import Bools, Floats, Ints, Real, numbered
from raftxl.codes.base import Section
from raftxl.codes.slab import METRE
from raftxl.design.job import Job
from raftxl.design.limit_states.demand_and_capacity import (
    BasicVariables,
    LimitState,
    Resisting,
)
from raftxl.design.limit_states.provided_steel import BarLayer, Stack
from raftxl.design.sections.family import Sections
from raftxl.design.sizing.brief import Brief

EFFECT, CODE_EFFECT, SHARE_X, SHARE_Y, MAT_SHARE, LINK_SHARE, DEPTH = range(7)
# The number of bisections that find the least area of steel.
_HALVINGS = 14
# Those bisections start between the code's most steel and that area divided by this.
_WIDEST_RATIO = 200


@dataclass(frozen=True, eq=False)
class Requirement:
    """The demand on one limit state's sections. Indexing it picks some of the sections.

    Attributes:
        place: [section]. The name of its load, group of columns or mat in the table of checks.
        is_group: [section]. Whether it runs round a group of columns.
        ends: [thickest and thinnest bars, field, section].
        values: in a requirement for β, each random variable's value [section] at that section's
            worst point. None means the code's factored strengths.
    """

    limit_state: LimitState
    sections: Sections
    place: np.ndarray[tuple[int], np.dtype[np.object_]]
    is_group: Bools
    ends: Floats
    values: dict[str, Floats] | None = None

    def __len__(self) -> int:
        return len(self.sections)

    def __getitem__(self, chosen: Ints | Bools) -> Self:
        values = self.values and {name: each[chosen] for name, each in self.values.items()}
        return type(self)(
            limit_state=self.limit_state,
            sections=self.sections[chosen],
            place=self.place[chosen],
            is_group=self.is_group[chosen],
            ends=self.ends[..., chosen],
            values=values,
        )

    @property
    def both_ways(self) -> bool:
        """Whether the bars along x and along y resist together, as in punching."""
        return self.limit_state.is_punching

    def placed(
        self, job: Job, mats: list[BarLayer], extra: BarLayer
    ) -> tuple[Section, list[Floats]]:
        """Return each section's steel with these bars, and its fields at the depth that they give.

        `mats` are the four mats and `extra` the extra bars, which broadcast against [..., section].
        The list holds every field but `DEPTH`, each interpolated linearly between the two ends.
        """
        stack, (first, last) = Stack(job, self.sections, mats, extra), self.ends
        fraction = (stack.d - first[DEPTH]) / (last[DEPTH] - first[DEPTH] + 1e-9)
        fields = [
            at_first
            if np.array_equal(at_first, at_last)
            else at_first + fraction * (at_last - at_first)
            for at_first, at_last in zip(first[:DEPTH], last[:DEPTH], strict=True)
        ]
        shares = fields[SHARE_X], fields[SHARE_Y]
        return stack.section(shares, fields[MAT_SHARE], both_ways=self.both_ways), fields

    def utilisation(
        self, job: Job, effect: Floats, section: Section, links: Real = 0.0, *, code: bool = False
    ) -> Floats:
        """Return demand over capacity, as [..., section], for this `effect` and this steel.

        `links` is the area of the links' legs over the plan area that they serve. With `code`, the
        code's strengths are used even in a requirement for β.
        """
        basic = BasicVariables(job.strengths)
        if self.values and not code:
            basic = BasicVariables.at(job, self.values)
        resisting = Resisting(section, self.sections.offset, links)
        demand, capacity = self.limit_state.demand_and_capacity(job, effect, resisting, basic)
        # A check that no bars affect still has a figure for each set of them.
        return np.asarray(np.broadcast_arrays(demand / capacity, section.area)[0])

    def bare(self, job: Job, brief: Brief, area: Real, *, best: bool) -> Section:
        """Return the sections with this `area` of steel, and no particular bars.

        With `best` they have the greatest depth, the smallest bar and the closest spacing that the
        brief allows. Otherwise they have the opposite of each.
        """
        h = METRE * np.array([piece.thickness for piece in job.layout.pieces])[self.sections.piece]
        pick = 0 if best else -1
        return Section(area, self.ends[int(best), DEPTH], h, brief.bars[pick], brief.spacings[pick])

    def least_area(self, job: Job, brief: Brief, links: Real = 0.0) -> Floats:
        """Return a lower bound on the steel that each section needs, in mm² per metre.

        It is infinite where even the code's most steel fails. It is found by bisecting the
        logarithm of the area, with everything else at its most favourable. The search goes no lower
        than 1/200 of the most steel. `links` is as for `utilisation`.
        """
        effect, section = self.ends[:, EFFECT].min(axis=0), self.bare(job, brief, 0.0, best=True)
        most = job.code.maximum_steel(section.h)
        low, high = most / _WIDEST_RATIO, most

        def fails(area: Floats) -> Bools:
            return ~(self.utilisation(job, effect, replace(section, area=area), links) <= 1)

        for _ in range(_HALVINGS):
            middle = np.sqrt(low * high)
            failing = fails(middle)
            low, high = np.where(failing, middle, low), np.where(failing, high, middle)
        return np.where(fails(most), np.inf, low)

    def severity(self, job: Job, brief: Brief) -> Floats:
        """Return the utilisation with the code's least steel, as [end, section].

        The depth, bar size and spacing are the least favourable that the brief allows. So a section
        whose severity is at most 1 at both ends passes with any bars.
        """
        section = self.bare(job, brief, 0.0, best=False)
        least = job.code.minimum_steel(section, job.strengths) * self.ends[:, MAT_SHARE].min(axis=0)
        return self.utilisation(job, self.ends[:, EFFECT], replace(section, area=least))

    def alike(self, brief: Brief) -> Ints:
        """Return a label for each section, which is the same for those that count the same bars.

        Where links may be used, perimeters must also be at the same offset and the same spot.
        """
        sections = self.sections
        offset = sections.offset * (brief.links and self.limit_state.takes_links)
        return numbered(
            sections.piece,
            sections.owner,
            sections.spot,
            *sections.faces.T,
            sections.weights[:, 0].round(3),
            offset,
        )

    def binding(self, job: Job, brief: Brief) -> Self:
        """Return only the sections that could decide the bars.

        A section is dropped if it passes with any bars, or if another is at least as bad in every
        way. The other must count the same bars, be at least as severe, and have no greater share of
        the extra bars, the mats or the links, at both ends.
        """
        severity = self.severity(job, brief)
        own = np.flatnonzero(~(severity <= 1).all(axis=0))
        # Sort the rest into runs that count the same bars, with the most severe first.
        alike = self[own].alike(brief)
        order = np.lexsort((-severity[0, own], alike))
        own, alike = own[order], alike[order]

        # `ranks` is [measure, section], where lower is worse in every measure. The measures are the
        # severity (negated, and scaled to at most 1) and the four shares, at each end.
        ranks = np.vstack(
            [
                -severity / np.abs(severity).max(axis=0).clip(1e-9).max(),
                *self.ends[:, SHARE_X:DEPTH],
            ]
        )[:, own]
        if self.values and brief.links:
            # The code's own demand matters too, since it sets how far the links run.
            ranks = np.vstack([ranks, -self.ends[0, CODE_EFFECT, own]])

        # Compare each section with the one `lag` places before it in its run.
        kept = np.ones(len(own), dtype=bool)
        for lag in range(1, int(np.bincount(alike).max(initial=0))):
            same = np.flatnonzero((alike[lag:] == alike[:-lag]) & kept[lag:])
            if not len(same):
                break
            kept[same + lag] = ~(ranks[:, same] <= ranks[:, same + lag] + 1e-6).all(axis=0)
        return self[own[kept]]

    def scaled(self, factor: Real) -> Self:
        """Return a copy with `EFFECT` multiplied by a factor, which may be one for each section."""
        ends = self.ends.copy()
        ends[:, EFFECT] *= factor
        return replace(self, ends=ends)

    def deepened(self, by: Floats) -> Self:
        """Return the requirement in a slab that is `by` mm thicker [section]. `by` may be negative.

        The demand follows the straight line through its two ends. Shear per metre is taken to fall
        ever more slowly with the depth, so that beyond the ends this line underestimates it. The
        demand is not allowed to rise in a thicker slab, or to rise faster than 1/d in a thinner.
        """
        ends, depth = self.ends.copy(), self.ends[:, DEPTH]
        for field in (EFFECT, CODE_EFFECT):
            effect = self.ends[:, field]
            slope = (effect[1] - effect[0]) / (depth[1] - depth[0] + 1e-9)
            # A steeper slope usually means that the section moves off the slab between the ends.
            greatest_rise = np.abs(effect) * np.maximum(-by, 0) / depth
            ends[:, field] += np.minimum(slope * by, greatest_rise)
        ends[:, DEPTH] = np.maximum(depth + by, 1.0)
        return replace(self, ends=ends)
