"""A search for β that swings across a ridge must not report a point that does not fail."""

import numpy as np
import pytest

from raftxl import Load, Raft, Springs
from raftxl.design.effects.load_cases import load_parts
from raftxl.design.job import Job
from raftxl.design.probabilistic import form
from raftxl.design.probabilistic.space import Space


@pytest.mark.parametrize("by_wind", [-200, -400, -700])
def test_a_relief_that_wind_reverses_gives_no_low_beta(by_wind):
    """The demand is a shear less the magnitude of a relief, as beside a wall of a core.

    Even with no relief, failure needs a dead load that is five standard deviations above its mean.
    """
    raft = Raft(4, 4, 0.5, 30_000, Springs(20_000))
    job = Job(raft, (Load("C", 2, 2, 0.4, 0.4, dead=100, wind=100),), None)
    space = Space(job, load_parts(job.layout, "none"))
    influence = np.array([[[100.0, 0.0], [400.0, by_wind]]])

    def measure(components, _values, _sections):
        return components[:, 0] - np.abs(components[:, 1]), 150.0

    def in_tension(components):
        return [components[:, 0]]

    scenarios = space.scenarios()
    cases = np.zeros(len(scenarios), dtype=np.intp)
    problem = form.SectionProblem(space, None, influence, (), measure, cases, scenarios, in_tension)
    # The nearest failure, by brute force over the dead load's and the wind's own normals.
    dead, wind = np.meshgrid(*[np.linspace(-10, 10, 2001)] * 2)
    factor = space.variables["wind"].from_normal(wind[:, :1])
    shear, relief = 100 * (1 + 0.1 * dead), 400 * (1 + 0.1 * dead) + by_wind * factor
    expected = np.hypot(dead, wind)[shear - np.abs(relief) > 150].min()
    assert form.design_points(problem).beta.min() == pytest.approx(expected, abs=0.1)
