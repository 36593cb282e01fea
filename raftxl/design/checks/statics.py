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
    """The raft as a rigid body. `searches` has each check's design points, if `scatter` is set."""

    def __init__(self, job: Job, *, scatter: bool) -> None:
        self.job, whole = job, load_cases.load_parts(job.layout, job.pattern)
        each = load_cases.one_by_one(job.layout, whole)
        self.parts = [part for part, _ in each]
        self.parent = np.array([parent for _, parent in each])  # the part that each was split from
        self.space = Space(job, self.parts) if scatter else None
        self.ways_to_fail: list[WaysToFail] = []

    def rated(self, check: Check, problems: list[SectionProblem], rows: int) -> Check:
        """The check with its β, which is the lowest over its `rows` ways to fail."""
        searched = search(problems, np.zeros(rows, np.intp), each=4, more=12)
        self.ways_to_fail.append(WaysToFail(searched, check.assumption is not None))
        return replace(check, reliability=searched.by_row()[0])
