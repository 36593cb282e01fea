"""With no drawing, `wall_width` joins straight rows of joints, and without it they are refused."""

import cmath
import math

import numpy as np
import pytest

from raftxl.errors import RaftError
from raftxl.model.schedule import ScheduledLoad
from raftxl.readers.frames import place_loads
from tests.frames.sketch import scheduled, sides, sizes_of
from tests.frames.wall_rows import ends_of, footprint, joints_along, joints_of, walls_of


def joints_at(points):
    rows = ([f"J{at}", float(x), float(y)] for at, (x, y) in enumerate(points, 1))
    return scheduled(["name", "x", "y"], *rows)


def in_rows(points, **options):
    return place_loads(joints_at(points), wall_width=0.25, **options)


def along_x(*stations):
    return [(x, 0) for x in stations]


def test_a_row_is_a_wall_from_its_first_joint_to_its_last():
    placed = in_rows([*along_x(0, 0.4, 1.9, 3.4), (5, 0), (1, 4)], column_size=0.4)
    assert ends_of(placed) == {"W1": (0, 0, 3.4, 0)}
    assert sizes_of(placed)[:6] == [{}, {}, {}, {}, sides(0.4), sides(0.4)]
    assert placed.notes[0] == "Joined 4 joints into 1 wall 0.25 m wide along their rows."


@pytest.mark.parametrize(
    "points",
    [
        along_x(0, 1, 2),
        along_x(0, 1.6, 3.2, 4.8),
        along_x(0, 1, 2, 4, 5),
        [(0, 0), (1, 0.2), (2, 0), (3, 0.2)],
    ],
)
def test_joints_that_are_few_far_apart_or_out_of_line_are_columns(points):
    assert sizes_of(place_loads(joints_at(points), column_size=0.4)) == [sides(0.4)] * len(points)
    assert "wall_width is not used" in in_rows(points, column_size=0.4).notes[0]


@pytest.mark.parametrize("spacing", [0.2, 1.0, 1.5])
@pytest.mark.parametrize("degrees", [3, 30, 45, 89, 152])
def test_a_skew_row_in_any_order_with_rounded_coordinates(degrees, spacing):
    places = 100 + 200j + np.arange(25) * cmath.rect(spacing, math.radians(degrees))
    points = np.column_stack([places.real, places.imag]).round(2)
    placed = in_rows(np.random.default_rng(degrees).permutation(points))
    [wall] = walls_of(placed).values()
    assert joints_of(placed) == {"W1": 25}
    assert np.array(sorted(wall.ends)) == pytest.approx(
        np.array(sorted(points[[0, -1]].tolist())), abs=0.01
    )


def test_rows_that_meet_butt_together_and_rows_that_cross_stay_whole():
    box = [((0, y), (8, y)) for y in (0, 6)] + [((x, 0), (x, 6)) for x in (0, 8)]
    placed = in_rows(joints_along([*box, ((0, 3), (8, 3)), ((4, 0), (4, 6))], 1))
    assert ends_of(placed) == {
        "W1": (-0.125, 0, 8.125, 0),
        "W2": (0.125, 3, 7.875, 3),
        "W3": (-0.125, 6, 8.125, 6),
        "W4": (0, 0.125, 0, 5.875),
        "W5": (4, 0.125, 4, 5.875),
        "W6": (8, 0.125, 8, 5.875),
    }


def test_no_wall_is_made_across_close_parallel_walls():
    placed = in_rows(joints_along([((0, y), (9, y)) for y in range(5)], 1))
    assert [*ends_of(placed).values()] == [(0, y, 9, y) for y in range(5)]


def test_a_joint_with_a_size_is_a_column_within_the_row():
    loads = joints_at(along_x(0, 1, 2, 3, 4))
    loads[2] = ScheduledLoad({**loads[2], **sides(0.5)})
    placed = place_loads(loads, wall_width=0.25)
    assert (joints_of(placed), sizes_of(placed)[2]) == ({"W1": 5}, sides(0.5))


def test_a_row_with_no_width_is_refused_unless_its_joints_have_sizes():
    loads = joints_at(along_x(0, 1, 2, 3))
    with pytest.raises(RaftError, match=r'"J1", "J2", "J3", "J4" .* wall_width.* --plan'):
        place_loads(loads, overhang=1, column_size=0.3)
    columns = [ScheduledLoad({**each, **sides(0.3)}) for each in loads]
    assert place_loads(columns, wall_width=0.25).loads == columns
    earlier = {each.name: sides(0.3) for each in loads}
    assert place_loads(loads, earlier_sizes=earlier).loads == columns


def test_a_wall_does_not_take_a_load_s_name():
    loads = [*joints_at(along_x(0, 1, 2, 3)), *scheduled(["name", "x", "y"], ["w1", 9.0, 9.0])]
    assert joints_of(place_loads(loads, None, None, 0.4, 0.25)) == {"W2": 4}


@pytest.mark.parametrize(("overhang", "length"), [(1, 8), (0.05, 6.25)])
def test_the_overhang_runs_from_the_centre_lines_and_keeps_the_walls_on_the_slab(overhang, length):
    box = [((0, y), (6, y)) for y in (0, 6)] + [((x, 0), (x, 6)) for x in (0, 6)]
    placed = in_rows(joints_along(box, 1), overhang=overhang)
    assert placed.sides == {"length": length, "width": length}
    assert min(min(footprint(wall).bounds) for wall in walls_of(placed).values()) >= 0


def test_the_overhang_runs_from_typed_walls_ends_and_from_rings():
    wall = {"name": "A", "x1": 10.0, "y1": 5.0, "x2": 30.0, "y2": 5.0, "width": 0.2}
    ring = {"name": "B", "x": 20.0, "y": 15.0, "diameter": 8.0, "width": 0.3}
    placed = place_loads([ScheduledLoad(wall), ScheduledLoad(ring)], overhang=1)
    assert placed.sides == {"length": 22, "width": 16}
    assert (placed.loads[0].ends, placed.loads[1].place) == (((1, 1), (21, 1)), (11, 11))
