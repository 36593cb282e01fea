"""Each limit state of the slab, set against given bars at every section that could govern."""

from dataclasses import replace

import numpy as np

from raftxl.arrays import Floats
from raftxl.design.effects.load_effects import LoadEffects
from raftxl.design.limit_states.assessed import Assessed
from raftxl.design.limit_states.demand_and_capacity import (
    OF_THE_SLAB,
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
        link_extents: [zone of `link_zones`], how far its links run from the face in m, or else 0.
    """

    def __init__(
        self, effects: LoadEffects, families: dict[str, Family], steel: ProvidedSteel
    ) -> None:
        self.effects, self.steel, self.job = effects, steel, steel.job
        self.families = families
        surveyed = {name: self._surveyed(each) for name, each in self.families.items()}
        self._zones = np.arange(len(link_zones.owners(self.job.layout)))
        self.link_extents = self._extents(np.zeros(len(self._zones)))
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
        """One limit state at the surveyed sections. For punching, this raises `link_extents`."""
        job, family, sections = self.job, found.family, found.sections
        section = self.steel.section(found.cut, both_ways=family.both_ways)
        without_links = Resisting(section, sections.offset)
        assessed = Assessed.of(job, limit_state, found, without_links)
        if limit_state.takes_links and self.steel.reinforcement.has_links:
            # Links run out to each zone's farthest perimeter that fails without them, within the
            # limits of `last_reinforced`. `failing` and `last` are offsets in effective depths, by
            # zone. A final entry is added for the perimeters that belong to no one load.
            zone, failing = (
                link_zones.of_sections(job.layout, sections),
                np.zeros(len(self._zones) + 1),
            )
            np.maximum.at(failing, zone, sections.offset * (assessed.utilisation > 1))
            last = np.append(link_zones.last_reinforced(job, self._zones, failing[:-1]), 0.0)
            ratio = self.steel.link_ratio(sections.owner) * found.cut.link_share
            with_links = replace(without_links, links=ratio * (sections.offset <= last[zone]))
            assessed = Assessed.of(job, limit_state, found, with_links)
            self.link_extents = np.maximum(self.link_extents, self._extents(failing[:-1]))
        if isinstance(family, Perimeters):
            return assessed.with_lesser_groups_joined(family)
        return assessed

    def _extents(self, last_failing: Floats) -> Floats:
        """How far links run in each zone, from the offset of its farthest perimeter that fails."""
        job, zones = self.job, self._zones
        last = link_zones.last_reinforced(job, zones, last_failing)
        has_links = self.steel.links.bar[link_zones.owners(job.layout)] > 0
        return np.asarray(link_zones.extents(job, zones, last) * has_links)
