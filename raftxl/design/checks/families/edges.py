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


def _rows(raft: Reinforced) -> Iterator[Check]:
    """A row for the ground's strengths that were given, and another for any that were assumed."""
    for edges in raft.analysed.edges:
        yield _row(raft, edges)


FAMILY = CheckFamily(
    kinds=(AT_AN_EDGE,), needs=Reinforced, rows=_rows, most_rows=2, mended_by=MendedBy.MORE_STEEL
)


def _row(raft: Reinforced, edges: EdgeBearing) -> Check:
    """The worst hinge's row. If β is wanted, its design points join the raft's ways to fail."""
    blank = AT_AN_EDGE.row(raft.job)
    title = "Drained bearing at an edge" if edges.modes[0].assumption else blank.title
    blank = replace(blank, title=title, clause=f"{blank.clause}, with a yield line")
    section = edges.top_steel(raft.steel)
    check = edges.check(blank, section)
    if not edges.statics.space:
        return check
    if check.not_checked_reason:
        return replace(check, reliability=CheckReliability(np.nan))
    random = RandomEdges(edges, section)
    searched = search(random.problems, np.zeros(len(random.hinges), np.intp), each=4, more=16)
    raft.ways_to_fail.append(WaysToFail(searched, check.assumption is not None))
    return replace(check, reliability=searched.by_row()[0])
