"""The slab's strength and its cracks, with given bars: one row for each limit state and place.

`assessed_slab` has the demand and capacity at every section. The sections that share a place, such
as all the perimeters round one column, make one *row* of the table of checks, which shows the worst
of them. Each row is a `Check`.

A limit state's *purpose* names the list of combinations under which it is checked, such as
"ultimate". `effects.states[purpose]` has those that were solved. `effects.gaps[purpose]` says why
one could not be solved, and is "" if all were. A *mat* is the bars of one face in one direction.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from raftxl.arrays import greatest_in_groups
from raftxl.design.checks import slab_working, starters
from raftxl.design.checks.assessed_slab import AssessedSlab
from raftxl.design.checks.family import CheckFamily, MendedBy, UtilisationPlan
from raftxl.design.checks.kinds import CheckKind, ask_for_rows
from raftxl.design.checks.subjects import Reinforced
from raftxl.design.checks.whole_raft import WaysToFail
from raftxl.design.limit_states import results
from raftxl.design.limit_states.assessed import Assessed
from raftxl.design.limit_states.demand_and_capacity import (
    BEAM_SHEAR,
    BEARING_STRESS,
    CENTRAL_BAND,
    CRACKING,
    CRUSHING,
    END_CRUSHING,
    END_PUNCHING,
    FLEXURE,
    OF_THE_SLAB,
    PUNCHING,
    STEEL_STRESS,
    ULTIMATE,
    WHOLE_WIDTH,
    LimitState,
)
from raftxl.design.limit_states.results import RAFT, Check, CheckReliability
from raftxl.design.probabilistic.random_raft import least_beta
from raftxl.design.probabilistic.slab import searches
from raftxl.design.sections import survey
from raftxl.design.sections.family import AXES
from raftxl.design.sections.punching import AT_FACE, check_name
from raftxl.design.sections.walls.spots import spots
from raftxl.model.limits import ALLOWABLE_CRACK
from raftxl.model.reinforcement import FCK, FCU, FY, GAMMA_STEEL, MATS

# The β of each row, by its limit state and its index in `Assessed.rows`.
Betas: TypeAlias = Mapping[tuple[LimitState, int], CheckReliability]
_NOT_ELASTIC = "The steel stress is above 0.8 fy, where the formula does not hold."

# When the slab cannot be checked at all, these get no NOT CHECKED row. Those of flexure and
# punching already give the reason.
_NOT_ALWAYS_LISTED = (
    WHOLE_WIDTH,
    CENTRAL_BAND,
    CRUSHING,
    END_CRUSHING,
    END_PUNCHING,
    BEARING_STRESS,
)
_REMEDIES = {BEARING_STRESS: "Enlarge the most stressed columns, or use stronger concrete."}
_KINDS = {
    each: CheckKind.of(
        each, always_listed=each not in _NOT_ALWAYS_LISTED, remedy=_REMEDIES.get(each, "")
    )
    for each in OF_THE_SLAB
}
PUNCHING_KINDS = (PUNCHING.kind, CRUSHING.kind)
FLEXURE_KINDS = (FLEXURE.kind, WHOLE_WIDTH.kind, CENTRAL_BAND.kind)


def _rows(raft: Reinforced) -> list[Check]:
    """The slab's rows, each with its β if that is wanted.

    The design points of the ultimate limit states are also added to `raft.ways_to_fail`, from which
    the β of the whole raft is found.
    """
    slab, random_rafts = raft.slab, raft.analysed.random_rafts
    if not random_rafts:  # no β is wanted
        return _all_rows(slab, betas=None)
    if why := raft.analysed.why_no_beta:  # β is wanted, but none can be found
        return _all_rows(slab, betas={}, why_no_beta=why)
    # A check in service has no β if any of its combinations could not be analysed.
    to_search = [
        each
        for each in slab.assessed
        if not slab.effects.gaps[each.limit_state.purpose] or each.limit_state.group == ULTIMATE
    ]
    betas: dict[tuple[LimitState, int], CheckReliability] = {}
    for limit_state, searched in searches(random_rafts, to_search):
        if limit_state.group == ULTIMATE:
            raft.ways_to_fail.append(WaysToFail(searched))
        for row, beta in searched.by_row().items():
            betas[limit_state, row] = least_beta([betas.get((limit_state, row), beta), beta])
    return _all_rows(slab, betas)


FAMILY = CheckFamily(
    # Punching at walls' ends has the same two kinds as punching round columns.
    kinds=tuple(kind for each, kind in _KINDS.items() if each not in (END_CRUSHING, END_PUNCHING)),
    needs=Reinforced,
    rows=_rows,
    # These only size the table on the worksheet. They do not limit the rows that are made.
    most_rows=14,
    most_rows_per_load=13,
    inputs=(FCU, FCK, FY, GAMMA_STEEL, ALLOWABLE_CRACK),
    mended_by=MendedBy.MORE_STEEL,
    plans=(
        UtilisationPlan("Punching", PUNCHING_KINDS, has_perimeters=True),
        UtilisationPlan("Bending", FLEXURE_KINDS),
        UtilisationPlan("Beam shear", (BEAM_SHEAR.kind,)),
    ),
)


def _all_rows(slab: AssessedSlab, betas: Betas | None, why_no_beta: str = "") -> list[Check]:
    """The rows of every limit state, and those that say why a check is not made or not needed.

    Args:
        betas: the β of each row for which it was found. A row that should have one, but is not in
            here, gets NaN. With None, no β was sought and no row has any.
        why_no_beta: the reason to give beside such a NaN.
    """
    found = {
        each.limit_state: list(_rows_of(slab, each, betas, why_no_beta)) for each in slab.assessed
    }
    # The formula for crack width holds only while the steel is elastic.
    stresses = found.get(STEEL_STRESS, [])
    overstressed = {(c.title, c.place) for c in stresses if c.status == results.FAIL}
    found[CRACKING] = [
        replace(c, not_checked_reason=_NOT_ELASTIC) if (c.title, c.place) in overstressed else c
        for c in found.get(CRACKING, [])
    ]
    checks = []
    for limit_state in OF_THE_SLAB:
        rows = found.get(limit_state, [])
        if limit_state.one_row and (worst := results.most_utilised(rows)):
            rows = [worst]
        checks += [replace(c, title=limit_state.titled(c.title)) for c in rows]
        kind = _KINDS[limit_state]
        if kind.always_listed and not len(slab.effects.states[limit_state.purpose]):
            checks.append(kind.unchecked(slab.job, slab.effects.gaps[limit_state.purpose]))
    if len(slab.effects.states["ultimate"]):
        checks += _exemptions(slab, checks)
    return checks


def _rows_of(
    slab: AssessedSlab, assessed: Assessed, betas: Betas | None, why_no_beta: str
) -> Iterator[Check]:
    """One limit state's rows, each made from the most utilised section at its place.

    A row has only the end of its title so far, such as "bottom x". For bearing stress, this also
    warns of the loads that need starter bars. `betas` and `why_no_beta` are as for `_all_rows`.
    """
    limit_state, found = assessed.limit_state, assessed.found
    # These are [section], as the codes state them: tension in the plane lowers a shear capacity.
    demand, capacity = assessed.as_stated
    if limit_state is BEARING_STRESS:
        starters.warn_of_starters(slab.job, assessed)
    for index in greatest_in_groups(assessed.row, assessed.stated_utilisation).tolist():
        if not found.cut.exists[index]:  # every section at this place lies off the slab
            continue
        row_index = int(assessed.row[index])
        title, place = assessed.rows[row_index]
        check = _KINDS[limit_state].row(slab.job, title=title, place=place)
        if betas is not None and limit_state.has_beta:
            unknown = CheckReliability(np.nan, why=why_no_beta)
            check = replace(check, reliability=betas.get((limit_state, row_index), unknown))
        if assessed.lacks_bars[index]:
            reliability = check.reliability and CheckReliability(np.nan)
            reason = _missing_mats(slab, found, index)
            yield replace(check, not_checked_reason=reason, reliability=reliability)
            continue
        lines = slab.job.frame.to_user(found.cut.segments(index))
        where = results.describe_place(lines)
        # A row that several groups of columns share names the group that governs it.
        if row_index != (own_row_index := found.sections.row[index]):
            _, group_name = found.family.rows[own_row_index]
            where = f"{group_name}: {where}"
        steps = partial(slab_working.of_section, slab.steel, assessed, index)
        if limit_state is BEARING_STRESS:
            where = starters.note(slab.job, assessed, index)
            steps = partial(starters.working, slab.job, assessed, index)
        yield replace(
            check,
            demand=float(demand[index]),
            capacity=float(capacity[index]),
            combination=slab.effects.describe(found.worst[limit_state.purpose], index),
            where=where,
            not_checked_reason=slab.effects.gaps[limit_state.purpose],
            lines=tuple(lines),
            steps=steps,
        )


def _missing_mats(slab: AssessedSlab, found: survey.Surveyed, index: int) -> str:
    """The sentence that asks for each missing mat in the faces that section `index` counts on."""
    piece, faces = found.sections.piece[index], found.sections.faces[index]
    lacking = [np.isnan(mat.area[piece]) for mat in slab.steel.mats]
    # `MATS` has the two bottom mats and then the two top ones, so i // 2 is a mat's face.
    return ask_for_rows(*(MATS[i] for i in range(4) if i // 2 in faces and lacking[i]))


def _exemptions(slab: AssessedSlab, checks: list[Check]) -> list[Check]:
    """An N/A row for each check that a reader would look for, but that has no section."""
    made = {(check.title, check.place) for check in checks}
    return [
        _KINDS[limit_state].row(slab.job, title=title, place=place, exemption=why)
        for limit_state, title_end, place, why in _expected(slab)
        if (title := limit_state.titled(title_end), place) not in made
    ]


def _expected(slab: AssessedSlab) -> Iterator[tuple[LimitState, str, str, str]]:
    """The checks that a reader would look for at the loads.

    Each is its limit state, the end of its title, its place, and the reason to give if it has no
    row.
    """
    layout, code = slab.job.layout, slab.job.code
    has_spots = {load for spot in spots(layout) for load in spot.members}
    if layout.is_area.all():
        yield PUNCHING, "", RAFT, "There are no columns."
    for index in np.flatnonzero(~layout.is_area):
        name, off = layout.loads[index].name, "The perimeter lies off the raft."
        if layout.is_curved[index]:
            # Its arcs go in the rows of whichever bars they mostly cross, so no row is expected.
            rest = ", and in punching at its corners and peaks" if index in has_spots else ""
            yield PUNCHING, "", name, f"A curved wall is checked in beam shear on arcs{rest}."
            continue
        if not layout.is_punched[index]:
            rest = ", and in punching at its ends, corners and peaks" if index in has_spots else ""
            yield PUNCHING, "", name, f"A wall is checked in beam shear{rest}."
        else:
            yield CRUSHING, AT_FACE, name, off
            yield PUNCHING, check_name(code, code.punching.basic), name, off
        for axis, direction in enumerate(AXES):
            yield BEAM_SHEAR, direction, name, "The section is off the raft, or by a stiff wall."
            # A column has its own check of bending both ways, and a wall only across its length.
            if layout.across[index, axis]:
                yield FLEXURE, f"bottom {direction}", name, "The strips round it serve."
