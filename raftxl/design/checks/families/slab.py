"""The slab's own checks with given bars: one row for each limit state and place."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from raftxl.arrays import greatest_in_groups
from raftxl.design.checks import slab_working, starters
from raftxl.design.checks.families.detailing import missing
from raftxl.design.effects.load_effects import LoadEffects
from raftxl.design.job import Job
from raftxl.design.limit_states import demand_and_capacity as ls
from raftxl.design.limit_states import results
from raftxl.design.limit_states.assessed import Assessed
from raftxl.design.limit_states.provided_steel import ProvidedSteel
from raftxl.design.limit_states.results import RAFT, Check, CheckReliability
from raftxl.design.sections import survey
from raftxl.design.sections.family import AXES, Family
from raftxl.design.sections.punching import AT_FACE, Perimeters
from raftxl.design.steel import link_zones
from raftxl.model.reinforcement import MATS

Betas: TypeAlias = Mapping[tuple[ls.LimitState, int], CheckReliability]
_NOT_ELASTIC = "The steel stress is above 0.8 fy, where the formula does not hold."


class SlabChecks:
    def __init__(
        self, effects: LoadEffects, families: dict[str, Family], steel: ProvidedSteel
    ) -> None:
        self.effects, self.steel, self.job = effects, steel, steel.job
        self._families = families
        surveyed = {name: self._surveyed(each) for name, each in self._families.items()}
        self.link_extents = np.zeros(len(self.job.loads))  # in m from each column's face
        self.assessed = [
            self._assess(each, found)
            for each in ls.OF_THE_SLAB
            if (found := surveyed[each.family]) and each.purpose in found.worst
        ]

    def checks(self, betas: Betas | None, why: str = "") -> list[Check]:
        """`why` is the reason that any β is missing. With no `betas`, rows have none."""
        found = {each.limit_state: list(self._rows(each, betas, why)) for each in self.assessed}
        stresses = found.get(ls.STEEL_STRESS, [])
        overstressed = {(c.title, c.place) for c in stresses if c.status == results.FAIL}
        found[ls.CRACKING] = [
            replace(c, not_checked_reason=_NOT_ELASTIC) if (c.title, c.place) in overstressed else c
            for c in found.get(ls.CRACKING, [])
        ]
        checks = []
        for limit_state in ls.OF_THE_SLAB:
            rows = found.get(limit_state, [])
            if limit_state.one_row and (worst := results.most_utilised(rows)):
                rows = [worst]
            checks += [replace(c, title=limit_state.titled(c.title)) for c in rows]
            if not len(self.effects.states[limit_state.purpose]):
                checks += unchecked(self.job, self.effects.gaps[limit_state.purpose], limit_state)
        if len(self.effects.states["ultimate"]):
            checks += self._exemptions(checks)
        return checks

    def _surveyed(self, family: Family) -> survey.Surveyed | None:
        sections = survey.survey(family, self.effects, self.steel.depths)
        if not len(sections):
            return None
        return survey.measured(family, self.effects, sections, self.steel.depths(sections))

    def _assess(self, limit_state: ls.LimitState, found: survey.Surveyed) -> Assessed:
        job, family, sections = self.job, found.family, found.sections
        bare = ls.Resisting(
            self.steel.section(found.cut, both_ways=family.both_ways), sections.offset
        )
        assessed = Assessed.of(job, limit_state, found, bare)
        if limit_state is ls.PUNCHING and self.steel.reinforcement.has_links:
            failing = np.zeros(len(job.loads) + 1)
            np.maximum.at(failing, sections.owner, sections.offset * (assessed.utilisation > 1))
            last = link_zones.last_reinforced(job.code, failing)
            ratio = self.steel.link_ratio(sections.owner) * found.cut.link_share
            linked = replace(bare, links=ratio * (sections.offset <= last[sections.owner]))
            assessed = Assessed.of(job, limit_state, found, linked)
            self.link_extents = link_zones.extents(job, last[:-1]) * (self.steel.links.bar[:-1] > 0)
        if isinstance(family, Perimeters):
            return assessed.with_lesser_groups_joined(family)
        return assessed

    def _rows(self, assessed: Assessed, betas: Betas | None, why: str) -> Iterator[Check]:
        limit_state, found = assessed.limit_state, assessed.found
        demand, capacity = assessed.as_stated
        if limit_state is ls.BEARING_STRESS:
            starters.warn_of_starters(self.job, assessed)
        for index in greatest_in_groups(assessed.row, assessed.stated_utilisation).tolist():
            if not found.cut.exists[index]:
                continue
            row = int(assessed.row[index])
            check = _blank(self.job, limit_state, *assessed.rows[row])
            if betas is not None and limit_state.has_beta:
                unknown = CheckReliability(np.nan, why=why)
                check = replace(check, reliability=betas.get((limit_state, row), unknown))
            if assessed.lacks_bars[index]:
                reliability = check.reliability and CheckReliability(np.nan)
                reason = self._missing_mats(found, index)
                yield replace(check, not_checked_reason=reason, reliability=reliability)
                continue
            lines = self.job.frame.to_user(found.cut.segments(index))
            where = results.describe_place(lines)
            if row != found.sections.row[index]:
                where = f"{found.family.rows[found.sections.row[index]][1]}: {where}"
            steps = partial(slab_working.of_section, self.steel, assessed, index)
            if limit_state is ls.BEARING_STRESS:
                where = starters.note(self.job, assessed, index)
                steps = partial(starters.working, self.job, assessed, index)
            yield replace(
                check,
                demand=float(demand[index]),
                capacity=float(capacity[index]),
                combination=self.effects.describe(found.worst[limit_state.purpose], index),
                where=where,
                not_checked_reason=self.effects.gaps[limit_state.purpose],
                lines=tuple(lines),
                steps=steps,
            )

    def _missing_mats(self, found: survey.Surveyed, index: int) -> str:
        piece, faces = found.sections.piece[index], found.sections.faces[index]
        lacking = [np.isnan(mat.area[piece]) for mat in self.steel.mats]
        return missing(*(MATS[i] for i in range(4) if i // 2 in faces and lacking[i]))

    def _exemptions(self, checks: list[Check]) -> list[Check]:
        """A row for each check that a reader would look for, but that has no section."""
        made = {(check.title, check.place) for check in checks}
        return [
            replace(_blank(self.job, limit_state, title, place), exemption=why)
            for limit_state, check, place, why in self._expected()
            if (title := limit_state.titled(check), place) not in made
        ]

    def _expected(self) -> Iterator[tuple[ls.LimitState, str, str, str]]:
        layout, perimeters = self.job.layout, self._families["perimeters"]
        assert isinstance(perimeters, Perimeters)
        if layout.is_area.all():
            yield ls.PUNCHING, "", RAFT, "There are no columns."
        for index in np.flatnonzero(~layout.is_area):
            name, off = layout.loads[index].name, "The perimeter lies off the raft."
            if layout.is_wall[index]:
                yield ls.PUNCHING, "", name, "A wall is checked in beam shear."
            else:
                yield ls.CRUSHING, AT_FACE, name, off
                yield ls.PUNCHING, perimeters.check_name(0.0), name, off
            for axis, way in enumerate(AXES):
                yield ls.BEAM_SHEAR, way, name, "The section lies off the raft."
                if layout.across[index, axis]:
                    yield ls.FLEXURE, f"bottom {way}", name, "The strips round it serve."


def unchecked(job: Job, reason: str, limit_state: ls.LimitState) -> list[Check]:
    if limit_state in (ls.WHOLE_WIDTH, ls.CENTRAL_BAND, ls.CRUSHING, ls.BEARING_STRESS):
        return []
    reliability = CheckReliability(np.nan) if limit_state.has_beta else None
    check = _blank(job, limit_state, limit_state.title, RAFT)
    return [replace(check, not_checked_reason=reason, reliability=reliability)]


def _blank(job: Job, limit_state: ls.LimitState, title: str, place: str) -> Check:
    clause = job.code.clauses[limit_state.kind]
    return Check(limit_state.kind, title, place, limit_state.group, clause, limit_state.unit)
