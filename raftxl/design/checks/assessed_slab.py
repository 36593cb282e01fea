"""Each limit state of the slab, set against given bars at every section that could govern."""

from dataclasses import replace

import numpy as np

from raftxl.design.effects.load_effects import LoadEffects
from raftxl.design.limit_states.assessed import Assessed
from raftxl.design.limit_states.demand_and_capacity import (
    OF_THE_SLAB,
    PUNCHING,
    LimitState,
    Resisting,
)
from raftxl.design.limit_states.provided_steel import ProvidedSteel
from raftxl.design.sections import survey
from raftxl.design.sections.family import Family
from raftxl.design.sections.punching import Perimeters
from raftxl.design.steel import link_zones


class AssessedSlab:
    """The slab's demands and capacities with one set of bars.

    Args:
        families: the candidate sections, by the name of their family of sections.

    Attributes:
        assessed: an `Assessed` for each limit state that has both sections and solved combinations.
        link_extents: [load], how far its links must run from its face, in m.
    """

    def __init__(
        self, effects: LoadEffects, families: dict[str, Family], steel: ProvidedSteel
    ) -> None:
        self.effects, self.steel, self.job = effects, steel, steel.job
        self.families = families
        surveyed = {name: self._surveyed(each) for name, each in self.families.items()}
        self.link_extents = np.zeros(len(self.job.loads))
        self.assessed = [
            self._assess(each, found)
            for each in OF_THE_SLAB
            if (found := surveyed[each.family]) and each.purpose in found.worst
        ]

    def _surveyed(self, family: Family) -> survey.Surveyed | None:
        """A family's sections that could govern, with their demands, or None if it has none."""
        sections = survey.survey(family, self.effects, self.steel.depths)
        if not len(sections):
            return None
        return survey.measured(family, self.effects, sections, self.steel.depths(sections))

    def _assess(self, limit_state: LimitState, found: survey.Surveyed) -> Assessed:
        """One limit state at the surveyed sections. For punching, this also sets `link_extents`."""
        job, family, sections = self.job, found.family, found.sections
        section = self.steel.section(found.cut, both_ways=family.both_ways)
        without_links = Resisting(section, sections.offset)
        assessed = Assessed.of(job, limit_state, found, without_links)
        if limit_state is PUNCHING and self.steel.reinforcement.has_links:
            # Links run out to each column's farthest perimeter that fails without them, within the
            # limits of `last_reinforced`. `failing` and `last` are offsets in effective depths, by
            # load. Their final entry is for the perimeters that belong to no one column.
            failing = np.zeros(len(job.loads) + 1)
            np.maximum.at(failing, sections.owner, sections.offset * (assessed.utilisation > 1))
            last = link_zones.last_reinforced(job.code, failing)
            ratio = self.steel.link_ratio(sections.owner) * found.cut.link_share
            is_reached = sections.offset <= last[sections.owner]
            with_links = replace(without_links, links=ratio * is_reached)
            assessed = Assessed.of(job, limit_state, found, with_links)
            self.link_extents = link_zones.extents(job, last[:-1]) * (self.steel.links.bar[:-1] > 0)
        if isinstance(family, Perimeters):
            return assessed.with_lesser_groups_joined(family)
        return assessed
