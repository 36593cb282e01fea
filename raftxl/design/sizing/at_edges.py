"""What the top mats must resist where the ground at an edge cannot bear its loads alone."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from raftxl.arrays import Floats, Ints
from raftxl.design.checks.edge_bearing import EDGE_BEARING, EdgeBearing
from raftxl.design.checks.random_edges import RandomEdges
from raftxl.design.limit_states.provided_steel import BarLayer, Stack
from raftxl.design.probabilistic import form
from raftxl.design.probabilistic.random_raft import likeliest
from raftxl.design.sizing import requirement as fields
from raftxl.design.sizing.brief import Brief
from raftxl.design.sizing.requirement import Requirement

_MARGIN = 0.02  # on β, for the tolerance of its search
_STEPS = 6


def edge_requirements(edges: EdgeBearing, brief: Brief, beta: float | None) -> list[Requirement]:
    """For the code, and for this β if there is one."""
    found = (each.binding(edges.job, brief) for each in _every(edges, brief, beta))
    return [each for each in found if len(each)]


def _every(edges: EdgeBearing, brief: Brief, beta: float | None) -> Iterator[Requirement]:
    if brief.meets_code and len(hinges := np.flatnonzero(edges.moments > 0)):
        yield _requirement(edges, brief, hinges, edges.moments[hinges])
    if not beta:
        return
    # The design points are found with about the steel that the code needs.
    job, least = edges.job, edges.least
    lever = job.code.moment_capacity(least, job.strengths) / least.area
    random = RandomEdges(edges, replace(least, area=np.maximum(least.area, edges.moments / lever)))
    problem = likeliest(random.problems, np.arange(len(random.hinges)), each=1, more=0)[0]
    components, values = problem.at(form.worst_points(problem, beta + _MARGIN, _STEPS)[0])
    trial = {name: each[:, None] for name, each in values.items()}
    work = components[:, 0] - random.resisted(components[..., None], trial, problem.section)[:, 0]
    hinges = random.hinges[problem.section]
    yield replace(
        _requirement(edges, brief, hinges, work / edges.folds.hinge_work[hinges]), values=values
    )


def _requirement(edges: EdgeBearing, brief: Brief, hinges: Ints, moments: Floats) -> Requirement:
    sections = edges.sections[hinges]
    ends = np.zeros((2, fields.DEPTH + 1, len(hinges)))
    ends[:, fields.EFFECT] = ends[:, fields.CODE_EFFECT] = moments
    ends[:, fields.MAT_SHARE] = 1
    for end, size in enumerate((brief.bars[-1], brief.bars[0])):
        bars = BarLayer.of(np.array(size), np.inf)
        ends[end, fields.DEPTH] = Stack(edges.job, sections, [bars] * 4, bars).d
    places = np.array([edges.place(hinge) for hinge in hinges], dtype=object)
    return Requirement(EDGE_BEARING, sections, places, np.zeros(len(places), dtype=bool), ends)
