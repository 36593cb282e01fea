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

# How many cases get a full search for β, both chosen by judgement. They are the arguments `each`
# and `more` of `random_raft.likeliest`.
_SEARCHED_PER_ROW, _SEARCHED_OVERALL = 4, 12


class Statics:
    """The raft's loads and their random variables, with no plate analysis.

    Args:
        scatter: whether β is wanted.

    Attributes:
        parts: the loads, split up by `load_cases.one_by_one`. A part is one load case on one load,
            or on all of the loads if its kind does not vary from load to load.
        parent: [part], the index in `load_cases.load_parts` of the part that each was split from.
        space: the random variables, or None if no β is wanted.
        ways_to_fail: the design points that `find_and_record_beta` has found so far.
    """

    def __init__(self, job: Job, *, scatter: bool) -> None:
        self.job, parents = job, load_cases.load_parts(job.layout, job.pattern)
        split = load_cases.one_by_one(job.layout, parents)
        self.parts = [part for part, _ in split]
        self.parent = np.array([parent for _, parent in split])
        self.space = Space(job, self.parts) if scatter else None
        self.ways_to_fail: list[WaysToFail] = []

    def find_and_record_beta(self, check: Check, problems: list[SectionProblem]) -> Check:
        """Return a copy of the check with its β, and add its design points to `ways_to_fail`.

        `problems` has one problem for each scenario of loading. Their sections are the ways in
        which this one check can fail, such as by tipping about each edge. The lowest β is taken.
        """
        row_of_section = np.zeros(len(problems[0]), np.intp)  # they all belong to the one row
        searched = search(problems, row_of_section, each=_SEARCHED_PER_ROW, more=_SEARCHED_OVERALL)
        self.ways_to_fail.append(WaysToFail(searched, is_assumed=check.assumption is not None))
        return replace(check, reliability=searched.by_row()[0])
