"""What the top mats must resist where the ground at an edge cannot bear its loads alone.

The edge would then fold down about a hinge in the slab, as `checks.edge_bearing` describes. Each
hinge that needs a moment becomes a section of a `Requirement`, which the search for bars must meet.

A requirement has two *ends*, for the depths of the thickest bars and of the thinnest. A hinge's
*worst point* is the set of loads and strengths that it must pass with to reach a given β.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from raftxl.arrays import Floats, Ints
from raftxl.design.checks.edge_bearing import EDGE_BEARING, EdgeBearing
from raftxl.design.checks.random_edges import RandomEdges
from raftxl.design.limit_states.provided_steel import BarLayer, Stack
from raftxl.design.probabilistic import form
from raftxl.design.probabilistic.random_raft import likeliest
from raftxl.design.sizing.brief import Brief
from raftxl.design.sizing.requirement import CODE_EFFECT, DEPTH, EFFECT, MAT_SHARE, Requirement

# Added to the target β, to cover the tolerance of the search for β.
_MARGIN = 0.02
# The number of iterations that find each hinge's worst point.
_STEPS = 6


def edge_requirements(edges: EdgeBearing, brief: Brief, beta: float | None) -> list[Requirement]:
    """Return the requirements at the edges: for the code, and for `beta` if there is one.

    Hinges that cannot govern are left out.
    """
    found = (each.binding(edges.job, brief) for each in _all_requirements(edges, brief, beta))
    return [each for each in found if len(each)]


def _all_requirements(
    edges: EdgeBearing, brief: Brief, beta: float | None
) -> Iterator[Requirement]:
    """Yield the requirement for the code if the brief asks for it, and then that for `beta`."""
    if brief.meets_code and len(hinges := np.flatnonzero(edges.moments > 0)):
        yield _requirement(edges, brief, hinges, edges.moments[hinges])
    if not beta:
        return
    # The worst points are found with about the steel that the code needs.
    job, least = edges.job, edges.least
    moment_per_area = job.code.moment_capacity(least, job.strengths) / least.area
    random = RandomEdges(
        edges, replace(least, area=np.maximum(least.area, edges.moments / moment_per_area))
    )
    problem = likeliest(random.problems, np.arange(len(random.hinges)), each=1, more=0)[0]
    components, values = problem.at(form.worst_points(problem, beta + _MARGIN, steps=_STEPS)[0])
    # By virtual work at each worst point, the hinge must supply the loads' work (component 0), less
    # that of the ground and of the slab at each end of the fold.
    as_columns = {name: each[:, None] for name, each in values.items()}
    resisted = random.resisted(components[..., None], as_columns, problem.section)[:, 0]
    work = components[:, 0] - resisted
    hinges = random.hinges[problem.section]
    yield replace(
        _requirement(edges, brief, hinges, work / edges.folds.hinge_work[hinges]), values=values
    )


def _requirement(edges: EdgeBearing, brief: Brief, hinges: Ints, moments: Floats) -> Requirement:
    """Return the requirement that the top mats resist these `moments`, in kNm/m, at these hinges.

    The moments do not depend on the bars, so only the depth differs between its two ends.
    """
    sections = edges.sections[hinges]
    ends = np.zeros((2, DEPTH + 1, len(hinges)))
    ends[:, EFFECT] = ends[:, CODE_EFFECT] = moments
    ends[:, MAT_SHARE] = 1
    for end, size in enumerate((brief.bars[-1], brief.bars[0])):
        bars = BarLayer.of(np.array(size), np.inf)
        ends[end, DEPTH] = Stack(edges.job, sections, [bars] * 4, bars).d
    places = np.array([edges.place(hinge) for hinge in hinges], dtype=object)
    return Requirement(EDGE_BEARING, sections, places, np.zeros(len(places), dtype=bool), ends)
