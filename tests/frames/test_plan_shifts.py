"""Loads from a frame with another origin are moved onto the drawn columns."""

import numpy as np
import pytest
import shapely

from raftxl.errors import RaftError
from raftxl.readers.frames import Plan, place_loads
from raftxl.readers.frames.columns import DrawnColumn
from tests.frames.sketch import scheduled


def plan_of(centres, *walls):
    squares = shapely.buffer(shapely.points(centres), 0.2, cap_style="square")
    columns = [DrawnColumn(each, {"size_x": 0.4, "size_y": 0.4}) for each in squares]
    columns += [DrawnColumn(shapely.box(*wall), {}) for wall in walls]
    return Plan("plan.dxf", shapely.box(-5, -5, 300, 300), tuple(columns), {}, (), ())


def table(points):
    rows = ([f"C{at}", *point] for at, point in enumerate(np.asarray(points, dtype=float).tolist()))
    return scheduled(["name", "x", "y"], *rows)


def grid(across, up):
    return np.array([(5.0 * i, 5.0 * j) for i in range(across) for j in range(up)])


@pytest.mark.parametrize("seed", range(8))
def test_the_shift_is_found_on_a_large_grid_with_columns_and_loads_missing(seed):
    random = np.random.default_rng(seed)
    places, shift = grid(20, 20), (-13.37, 21.5)
    drawn, loaded = (places[random.random(400) < 0.8] for _ in range(2))
    joints = random.uniform(0, 95, (seed * 60, 2))
    rows = table(np.vstack([loaded, joints]) - shift)
    assert place_loads(rows, plan_of(drawn), column_size=0.3).shift == shift


def test_one_column_out_of_place_does_not_move_every_load():
    drawn = grid(3, 2)
    drawn[0] -= 0.03
    assert place_loads(table(grid(3, 2) - 1), plan_of(drawn)).shift == (1, 1)


def test_loads_that_fit_the_columns_in_two_places_are_not_left_between_them():
    rows, plan = table(grid(2, 2) + 1), plan_of(grid(3, 2))
    with pytest.raises(RaftError, match="more than one place"):
        place_loads(rows, plan, column_size=0.4)
    assert place_loads(rows, plan, overhang=10, column_size=0.4).shift == (4, 4)


def test_joints_that_stand_in_their_walls_are_not_moved_to_the_walls_centres():
    plan = plan_of(np.empty((0, 2)), (0, -0.1, 6, 0.1), (0, 3.9, 8, 4.1))
    joints = [(0, 0), (2, 0), (6, 0), (0, 4), (3, 4), (8, 4)]
    assert place_loads(table(joints), plan, column_size=0.3).shift == (0, 0)
