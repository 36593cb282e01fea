"""Bearing at an edge: where the ground there is too weak, the top bars must carry load inward.

`edge_bearing` finds the moment that this needs, and `random_edges` sets up the search for its β.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from raftxl.design.checks.edge_bearing import EDGE_BEARING, EdgeBearing
from raftxl.design.checks.family import CheckFamily, MendedBy
from raftxl.design.checks.kinds import CheckKind
from raftxl.design.checks.random_edges import GROUND_VARIABLES, SLAB_VARIABLES, RandomEdges
from raftxl.design.checks.subjects import Reinforced
from raftxl.design.checks.whole_raft import WaysToFail
from raftxl.design.limit_states.results import Check, CheckReliability
from raftxl.design.probabilistic.random_raft import search

AT_AN_EDGE = replace(
    CheckKind.of(EDGE_BEARING, clause="bearing", always_listed=False),
    variables=(*GROUND_VARIABLES, *SLAB_VARIABLES),
)
# How many cases get a full search for β, both chosen by judgement. They are the arguments `each`
# and `more` of `random_raft.likeliest`.
_SEARCHED_PER_ROW, _SEARCHED_OVERALL = 4, 16


def _rows(raft: Reinforced) -> Iterator[Check]:
    """A row for the ground's strengths that were given, and another for any that were assumed."""
    for edges in raft.analysed.edges:
        yield _row(raft, edges)


FAMILY = CheckFamily(
    kinds=(AT_AN_EDGE,), needs=Reinforced, rows=_rows, most_rows=2, mended_by=MendedBy.MORE_STEEL
)


def _row(raft: Reinforced, edges: EdgeBearing) -> Check:
    """The row for the worst place at which an edge could fold down, with its β if that is wanted.

    Its design points are also added to `raft.ways_to_fail`, for the β of the whole raft.
    """
    blank = AT_AN_EDGE.row(raft.job)
    title = "Drained bearing at an edge" if edges.modes[0].assumption else blank.title
    blank = replace(blank, title=title, clause=f"{blank.clause}, with a yield line")
    section = edges.top_steel(raft.steel)
    check = edges.check(blank, section)
    if not edges.statics.space:  # no β is wanted
        return check
    if check.not_checked_reason:
        return replace(check, reliability=CheckReliability(np.nan))
    random = RandomEdges(edges, section)
    one_row = np.zeros(len(random.hinges), np.intp)
    searched = search(random.problems, one_row, each=_SEARCHED_PER_ROW, more=_SEARCHED_OVERALL)
    raft.ways_to_fail.append(WaysToFail(searched, is_assumed=check.assumption is not None))
    return replace(check, reliability=searched.by_row()[0])
