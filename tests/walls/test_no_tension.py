"""Joints that all push on a wall never make it pull on the slab."""

import numpy as np
import pytest

from raftxl import Action, Load
from raftxl.model.placement import placed
from tests.walls.test_wall_rows import RAFT, resultant


def wall_with(forces, **own):
    """A wall from x = 2 to 11 m, with a joint at each x in `forces`."""
    joints = [Load(f"J{x}", x, 3, dead=force, joint_of="W") for x, force in forces.items()]
    (wall,) = placed([Load.between("W", 2, 3, 11, 3, 0.25, **own), *joints], RAFT)
    return wall


def profile(wall):
    """The middle of each patch, and its load in kN/m."""
    return np.transpose([(patch.x, patch.dead.force / patch.size_x) for patch in wall.patches])


@pytest.mark.parametrize("force", [900, -900])
@pytest.mark.parametrize("height", [None, 3])
def test_one_joint_outside_the_middle_third_gives_an_eccentric_footing_s_triangle(height, force):
    x, found = profile(wall_with({3.5: force}, height=height))
    triangle = 2 * force / 4.5 * np.maximum(1 - (x - 2) / 4.5, 0)
    assert found == pytest.approx(triangle, abs=6)
    assert (found * force).min() > -0.1


def test_one_joint_within_the_middle_third_gives_a_trapezium():
    x, found = profile(wall_with({5.5: 900}))
    assert found == pytest.approx(900 / 9 - 900 * 1 * (x - 6.5) / (9**3 / 12))


def test_a_moment_that_is_given_and_joints_that_pull_do_make_tension():
    x, found = profile(wall_with({4: 0, 9: 0}, dead=Action(90, mx=600)))
    assert found == pytest.approx(10 + 600 * (x - 6.5) / (9**3 / 12))
    x, found = profile(wall_with({2: -90, 11: 90}))
    assert found == pytest.approx(20 * np.sign(x - 6.5) + 90 * 4.5 * (x - 6.5) / (9**3 / 12))


def test_there_is_no_step_as_a_joint_goes_from_pushing_to_pulling():
    pushing, pulling = (profile(wall_with({3: 900, 10: far}))[1] for far in (0.01, -0.01))
    assert pushing == pytest.approx(pulling, abs=0.1)


@pytest.mark.parametrize("seed", range(40))
def test_any_joints_that_push_keep_their_totals_with_no_tension(seed):
    random = np.random.default_rng(seed)
    height = 3 if seed % 2 else None
    if seed % 4 < 2:
        wall = Load.between("W", 2, 2, *random.uniform(2.5, 11, 2), 0.3, height=height)
    else:
        wall = Load("W", 8, 6, diameter=random.uniform(1, 9), width=0.3, height=height)
    line, count = wall.centre_line, random.integers(1, 6)
    stations = random.uniform(-0.2, line.length * random.uniform(0.1, 1), count)
    joints = [
        Load(f"J{n}", x, y, joint_of="W", dead=random.lognormal(5, 1.5))
        for n, (x, y) in enumerate(line.points(stations))
    ]
    (whole,) = placed([wall, *joints], RAFT)
    forces = np.array([patch.dead.force for patch in whole.patches])
    assert resultant(whole.patches) == pytest.approx(resultant(joints))
    assert forces.min() > -1e-3 * forces.sum()
