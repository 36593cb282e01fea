"""The raft as a rigid body, for the checks that need no analysis and no bars."""

from dataclasses import replace

import numpy as np

from raftxl.design.checks.whole_raft import WaysToFail
from raftxl.design.effects import load_cases
from raftxl.design.job import Job
from raftxl.design.limit_states.results import Check
from raftxl.design.probabilistic.form import SectionProblem
from raftxl.design.probabilistic.random_raft import search
from raftxl.design.probabilistic.space import Space


class Statics:
    """The raft's loads, taken one by one, with no analysis.

    Args:
        scatter: whether β is wanted.

    Attributes:
        parts: each load in each load case by itself, since each scatters on its own.
        parent: [part], the index of the job's own load part from which each was split.
        space: the random variables, or None if no β is wanted.
        ways_to_fail: the design points of the checks that have been `rated` so far.
    """

    def __init__(self, job: Job, *, scatter: bool) -> None:
        self.job, whole = job, load_cases.load_parts(job.layout, job.pattern)
        each = load_cases.one_by_one(job.layout, whole)
        self.parts = [part for part, _ in each]
        self.parent = np.array([parent for _, parent in each])  # the part that each was split from
        self.space = Space(job, self.parts) if scatter else None
        self.ways_to_fail: list[WaysToFail] = []

    def rated(self, check: Check, problems: list[SectionProblem], rows: int) -> Check:
        """The check with its β, which is the lowest over the `rows` sections of `problems`.

        Its design points are kept, for the β of the whole raft.
        """
        searched = search(problems, np.zeros(rows, np.intp), each=4, more=12)
        self.ways_to_fail.append(WaysToFail(searched, check.assumption is not None))
        return replace(check, reliability=searched.by_row()[0])
