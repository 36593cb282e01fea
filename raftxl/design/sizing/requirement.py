"""What each section must resist, whichever bars are chosen."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from raftxl.arrays import Bools, Floats, Ints, Real, numbered
from raftxl.codes.base import Section
from raftxl.codes.slab import METRE
from raftxl.design.job import Job
from raftxl.design.limit_states import demand_and_capacity as ls
from raftxl.design.limit_states.provided_steel import BarLayer, Stack
from raftxl.design.sections.family import Sections
from raftxl.design.sizing.brief import Brief

EFFECT, CODE_EFFECT, SHARE_X, SHARE_Y, MAT_SHARE, LINK_SHARE, DEPTH = range(7)
_HALVINGS = 14


@dataclass(frozen=True, eq=False)
class Requirement:
    """One limit state's sections, read with the thickest bars and with the thinnest."""

    limit_state: ls.LimitState
    sections: Sections
    place: np.ndarray[tuple[int], np.dtype[np.object_]]
    is_group: Bools  # whether each section runs round a group of columns
    ends: Floats  # [thickest and thinnest bars, each of the fields above, section]
    values: dict[str, Floats] | None = None  # of the random variables; None for the code's

    def __len__(self) -> int:
        return len(self.sections)

    def __getitem__(self, chosen: Ints | Bools) -> Self:
        values = self.values and {name: each[chosen] for name, each in self.values.items()}
        own = (
            self.sections[chosen],
            self.place[chosen],
            self.is_group[chosen],
            self.ends[..., chosen],
        )
        return type(self)(self.limit_state, *own, values)

    @property
    def both_ways(self) -> bool:
        return self.limit_state in (ls.PUNCHING, ls.CRUSHING)

    def placed(
        self, job: Job, mats: list[BarLayer], extra: BarLayer
    ) -> tuple[Section, list[Floats]]:
        """With these bars: the steel, and the fields read at their depth."""
        stack, (first, last) = Stack(job, self.sections, mats, extra), self.ends
        along = (stack.d - first[DEPTH]) / (last[DEPTH] - first[DEPTH] + 1e-9)
        fields = [
            a if np.array_equal(a, b) else a + along * (b - a)
            for a, b in zip(first[:DEPTH], last[:DEPTH], strict=True)
        ]
        shares = fields[SHARE_X], fields[SHARE_Y]
        return stack.section(shares, fields[MAT_SHARE], both_ways=self.both_ways), fields

    def utilisation(
        self, job: Job, effect: Floats, section: Section, links: Real = 0.0, *, code: bool = False
    ) -> Floats:
        basic = ls.BasicVariables(job.strengths)
        if self.values and not code:
            basic = ls.BasicVariables.at(job, self.values)
        resisting = ls.Resisting(section, self.sections.offset, links)
        demand, capacity = self.limit_state.demand_and_capacity(job, effect, resisting, basic)
        # A check that no bars affect still has a figure for each set of them.
        return np.asarray(np.broadcast_arrays(demand / capacity, section.area)[0])

    def bare(self, job: Job, brief: Brief, area: Real, *, best: bool) -> Section:
        """With the depth, the bar and the spacing all at their best, or all at their worst."""
        h = METRE * np.array([piece.thickness for piece in job.layout.pieces])[self.sections.piece]
        pick = 0 if best else -1
        return Section(area, self.ends[int(best), DEPTH], h, brief.bars[pick], brief.spacings[pick])

    def least_area(self, job: Job, brief: Brief, links: Real = 0.0) -> Floats:
        """No less steel than this can serve. It is endless where none does."""
        effect, section = self.ends[:, EFFECT].min(axis=0), self.bare(job, brief, 0.0, best=True)
        most = job.code.maximum_steel(section.h)
        low, high = most / 200, most

        def fails(area: Floats) -> Bools:
            return ~(self.utilisation(job, effect, replace(section, area=area), links) <= 1)

        for _ in range(_HALVINGS):
            middle = np.sqrt(low * high)
            failing = fails(middle)
            low, high = np.where(failing, middle, low), np.where(failing, high, middle)
        return np.where(fails(most), np.inf, low)

    def severity(self, job: Job, brief: Brief) -> Floats:
        """[thickest and thinnest bars, section]: the utilisation with the least steel allowed."""
        section = self.bare(job, brief, 0.0, best=False)
        least = job.code.minimum_steel(section, job.strengths) * self.ends[:, MAT_SHARE].min(axis=0)
        return self.utilisation(job, self.ends[:, EFFECT], replace(section, area=least))

    def alike(self, brief: Brief) -> Ints:
        """The same number for sections that the same sets of bars cross in the same way."""
        s = self.sections
        offset = s.offset * (brief.links and self.limit_state is ls.PUNCHING)
        return numbered(s.piece, s.owner, *s.faces.T, s.weights[:, 0].round(3), offset)

    def binding(self, job: Job, brief: Brief) -> Self:
        """Less the sections that pass with any bars, or that pass whenever another does."""
        severity = self.severity(job, brief)
        own = np.flatnonzero(~(severity <= 1).all(axis=0))
        alike = self[own].alike(brief)
        order = np.lexsort((-severity[0, own], alike))
        own, alike = own[order], alike[order]
        ranks = np.vstack(
            [
                -severity / np.abs(severity).max(axis=0).clip(1e-9).max(),
                *self.ends[:, SHARE_X:DEPTH],
            ]
        )[:, own]
        if self.values and brief.links:  # the code's own demand sets how far the links run
            ranks = np.vstack([ranks, -self.ends[0, CODE_EFFECT, own]])
        kept = np.ones(len(own), dtype=bool)
        for lag in range(1, int(np.bincount(alike).max(initial=0))):
            same = np.flatnonzero((alike[lag:] == alike[:-lag]) & kept[lag:])
            if not len(same):
                break
            kept[same + lag] = ~(ranks[:, same] <= ranks[:, same + lag] + 1e-6).all(axis=0)
        return self[own[kept]]

    def scaled(self, factor: Real) -> Self:
        ends = self.ends.copy()
        ends[:, EFFECT] *= factor
        return replace(self, ends=ends)

    def deepened(self, by: Floats) -> Self:
        """In a slab thicker by so many mm, with each section moved out as its depth asks.

        Shear per metre falls ever more slowly with the depth, so a straight line is never above it.
        """
        ends, depth = self.ends.copy(), self.ends[:, DEPTH]
        for field in (EFFECT, CODE_EFFECT):
            effect = self.ends[:, field]
            slope = (effect[1] - effect[0]) / (depth[1] - depth[0] + 1e-9)
            # A steeper rise than that of 1/d is a section that is leaving the slab.
            ends[:, field] += np.minimum(slope * by, np.abs(effect) * np.maximum(-by, 0) / depth)
        ends[:, DEPTH] = np.maximum(depth + by, 1.0)
        return replace(self, ends=ends)
