"""One limit state, set against the steel at each of its surveyed sections.

The surveyed sections are those that could govern. Sections at the same place share a *row* of the
table of checks, which shows the worst of them. A *mat* is the bars of one face in one direction.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from raftxl.arrays import Floats, Ints
from raftxl.design.job import Job
from raftxl.design.limit_states.demand_and_capacity import (
    BEAM_SHEAR,
    BasicVariables,
    LimitState,
    Resisting,
)
from raftxl.design.sections.punching import Perimeters
from raftxl.design.sections.survey import Surveyed

OTHER_GROUPS = "other groups"  # the place of the row that lesser groups of columns share


@dataclass(frozen=True, eq=False)
class Assessed:
    """One limit state's demand and capacity at each section. Every array is [section].

    Attributes:
        found: the sections, with the worst effect at each.
        resisting: the steel and the depth at each.
        demand, capacity: in the limit state's unit, with the code's factors. In shear and punching
            the demand includes `lost_to_tension`. `as_stated` has the pair that the table shows.
        row: the index in `rows` of each section's row.
        rows: the end of each row's title, such as "bottom x", and its place.
    """

    limit_state: LimitState
    found: Surveyed
    resisting: Resisting
    demand: Floats
    capacity: Floats
    row: Ints
    rows: list[tuple[str, str]]

    @classmethod
    def of(cls, job: Job, limit_state: LimitState, found: Surveyed, resisting: Resisting) -> Self:
        """The limit state under the worst of its combinations, with the code's own strengths."""
        effect, basic = found.worst[limit_state.purpose].demand, BasicVariables(job.strengths)
        pair = limit_state.demand_and_capacity(job, effect, resisting, basic)
        demand, capacity = np.broadcast_arrays(*pair)
        return cls(
            limit_state, found, resisting, demand, capacity, found.sections.row, found.family.rows
        )

    @cached_property
    def lacks_bars(self) -> Floats:
        """True at each section that counts on a mat which was not given."""
        return np.isnan(self.resisting.section.area)

    @cached_property
    def utilisation(self) -> Floats:
        """Demand over capacity, for ranking the sections.

        It is ∞ where a mat is missing, so that its row is not passed over, and −∞ for a section
        that lies off the slab.
        """
        ratio = np.nan_to_num(self.demand / self.capacity, nan=np.inf)
        return np.where(self.found.cut.exists, np.where(self.lacks_bars, np.inf, ratio), -np.inf)

    @cached_property
    def lost_to_tension(self) -> Floats:
        """The shear strength in MPa that tension in the slab's plane takes away.

        `demand` has it added, in place of `capacity` having it taken off. It is 0 outside shear and
        punching.
        """
        if self.limit_state is not BEAM_SHEAR and not self.limit_state.takes_links:
            return np.zeros(len(self.demand))
        components = self.found.worst[self.limit_state.purpose].components
        return np.asarray(self.found.family.from_tension(components) / self.resisting.section.d)

    @cached_property
    def as_stated(self) -> tuple[Floats, Floats]:
        """The demand and capacity as the codes state them, with `lost_to_tension` off the capacity.

        Neither is taken below zero. A section that carries any shear passes or fails alike either
        way, although its utilisation differs.
        """
        lost = self.lost_to_tension
        return np.maximum(self.demand - lost, 0), np.maximum(self.capacity - lost, 0)

    @cached_property
    def stated_utilisation(self) -> Floats:
        """The ratio of `as_stated`, which is the one that the table shows."""
        demand, capacity = self.as_stated
        is_weakened = np.isfinite(self.utilisation) & (self.lost_to_tension > 0)
        return np.where(is_weakened, demand / np.maximum(capacity, 1e-9), self.utilisation)

    def with_lesser_groups_joined(self, family: Perimeters) -> Self:
        """The same, with the groups of columns that govern nothing sharing one row.

        A *group* is several columns with one punching perimeter round them all. It keeps its own
        row if it is a close pair, or if it is the worst case for any column in it.
        """
        rows, loads = list(self.rows), family.layout.loads

        # Each row is ranked by its worst section. In a tie, the smaller group ranks higher.
        worst = np.full(len(rows), -np.inf)
        np.maximum.at(worst, self.row, self.utilisation)
        groups = [family.clusters.get(place, ()) for _, place in rows]
        ranks = [
            (round(float(ratio), 6), -len(group))
            for ratio, group in zip(worst, groups, strict=True)
        ]

        # For each title and column, the highest rank of any row whose perimeter encloses it.
        governing: dict[tuple[str, str], tuple[float, int]] = {}
        for (title, place), group, rank in zip(rows, groups, ranks, strict=True):
            for name in [loads[i].name for i in group] or [place]:
                governing[title, name] = max(governing.get((title, name), rank), rank)

        joined = np.arange(len(rows))  # the new index of each old row
        for row, ((title, _), group, rank) in enumerate(zip(self.rows, groups, ranks, strict=True)):
            if not group or (len(group) == 2 and family.are_close(group)):
                continue
            if all(governing[title, loads[i].name] > rank for i in group):
                if (title, OTHER_GROUPS) not in rows:
                    rows.append((title, OTHER_GROUPS))
                joined[row] = rows.index((title, OTHER_GROUPS))
        return replace(self, row=joined[self.row], rows=rows)
