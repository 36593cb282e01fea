"""Joints join the walls that a plan draws round them, however those walls were drawn."""

import cmath
import itertools
import math

import numpy as np
import pytest
import shapely

from raftxl.errors import RaftError
from tests.frames.sketch import (
    lines,
    loads_at,
    outline,
    placed_on,
    raft,
    rectangle,
    saved,
    sides,
    sizes_of,
)
from tests.frames.wall_rows import ends_of, footprint, joints_along, joints_of, walls_of

WIDTH = 250  # mm
WALLS = {"layer": "WALLS"}
# The centre lines of each arrangement's walls, in mm.
ARRANGEMENTS = {
    "straight": [((3000, 3000), (9000, 3000))],
    "L": [((4000, 2000), (9000, 2000)), ((4000, 2000), (4000, 5000))],
    "T": [((4000, 2000), (8000, 2000)), ((6000, 2000), (6000, 5000))],
    "T with a long stem": [((3000, 2500), (3000, 4500)), ((3000, 3500), (9000, 3500))],
    "U": [((4000, 2000), (8000, 2000)), ((4000, 2000), (4000, 5000)), ((8000, 2000), (8000, 5000))],
    "cross": [((3000, 3500), (9000, 3500)), ((6000, 1500), (6000, 5500))],
    "box": [
        *(((4000, y), (8000, y)) for y in (2000, 5000)),
        *(((x, 2000), (x, 5000)) for x in (4000, 8000)),
    ],
    "two shafts and a door": [
        ((3000, 5000), (9000, 5000)),
        *(((x, 2000), (x, 5000)) for x in (3000, 6000, 9000)),
        ((3000, 2000), (7000, 2000)),
        ((8000, 2000), (9000, 2000)),
    ],
}


def bands(centre_lines):
    """Each wall as a rectangle that reaches half its width past its end joints."""
    return [shapely.LineString(each).buffer(WIDTH / 2, cap_style="square") for each in centre_lines]


def boundaries(centre_lines):
    """The corners of each boundary of the walls' concrete."""
    concrete = shapely.union_all(bands(centre_lines), grid_size=1e-3).simplify(0.01)
    return [ring.coords[:-1] for ring in shapely.get_rings(shapely.get_parts(concrete))]


def rectangles(space, centre_lines):
    for band in bands(centre_lines):
        outline(space, band.exterior.coords[:-1], "WALLS")


def loose_rectangles(space, centre_lines):
    for band in bands(centre_lines):
        lines(space, band.exterior.coords[:-1], "WALLS")


def outlines(space, centre_lines):
    for corners in boundaries(centre_lines):
        outline(space, corners, "WALLS")


def loose_lines(space, centre_lines):
    for corners in boundaries(centre_lines):
        lines(space, corners, "WALLS")


def open_ends(space, centre_lines):
    for corners in boundaries(centre_lines):
        for start, end in itertools.pairwise([*corners, corners[0]]):
            if math.dist(start, end) > WIDTH + 1:
                space.add_line(start, end, dxfattribs=WALLS)


def hatch(space, centre_lines):
    paths = space.add_hatch(dxfattribs=WALLS).paths
    for corners in boundaries(centre_lines):
        paths.add_polyline_path(corners)


def wide_polylines(space, centre_lines):
    for start, end in np.array(centre_lines):
        beyond = (end - start) / math.dist(start, end) * WIDTH / 2
        space.add_lwpolyline(
            [start - beyond, end + beyond], dxfattribs={"const_width": WIDTH, **WALLS}
        )


def block(space, centre_lines):
    outlines(space.doc.blocks.new("CORE", base_point=(0, 0)), np.subtract(centre_lines, 500))
    space.add_blockref("CORE", (500, 500))


def with_centre_lines(space, centre_lines):
    outlines(space, centre_lines)
    for start, end in centre_lines:
        space.add_line(start, end, dxfattribs=WALLS)


def turned(points, degrees):
    """The points turned about the middle of the raft."""
    places = (np.asarray(points, dtype=float) - (6000, 3500)) @ [1, 1j]
    places = places * cmath.rect(1, math.radians(degrees)) + complex(6000, 3500)
    return np.stack([places.real, places.imag], axis=-1)


def drawn(folder, way, centre_lines, joints, **options):
    document, space = raft()
    way(space, centre_lines)
    origin = options.pop("origin", (0, 0))
    return placed_on(saved(document, folder), loads_at(joints, origin), "mm", **options)


WAYS = [
    *(rectangles, loose_rectangles, outlines, loose_lines, open_ends),
    *(hatch, wide_polylines, block, with_centre_lines),
]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", ARRANGEMENTS)
def test_the_walls_fill_what_is_drawn_and_hold_every_joint(tmp_path, name, way):
    angle = 20 * (len(name) + WAYS.index(way)) % 40  # every other one is skew
    centre_lines = turned(ARRANGEMENTS[name], angle)
    joints = turned(joints_along(ARRANGEMENTS[name], 1000), angle)
    placed = drawn(tmp_path, way, centre_lines, joints)
    walls = walls_of(placed)
    assert len(walls) == len(centre_lines)
    assert {wall["width"] for wall in walls.values()} == {0.25}
    assert not [note for note in placed.notes if "no load" in note or "left out" in note]

    concrete = shapely.transform(shapely.union_all(bands(centre_lines)), lambda xy: xy / 1000)
    footprints = [*map(footprint, walls.values())]
    assert shapely.union_all(footprints).symmetric_difference(concrete).area < 0.005
    crossing = 0.25**2 if name == "cross" else 0
    assert sum(shapely.area(footprints)) == pytest.approx(concrete.area + crossing, abs=0.005)

    for load, joint in zip(placed.loads, joints / 1000, strict=False):
        assert not load.has_size
        assert load.place == pytest.approx(tuple(joint), abs=1e-6)
        assert footprint(walls[load.joint_of]).distance(shapely.Point(joint)) < 1e-3


def test_the_longer_wall_runs_through_a_corner_and_takes_its_joint(tmp_path):
    shape = ARRANGEMENTS["L"]
    placed = drawn(tmp_path, outlines, shape, joints_along(shape, 1000), column_size=0.4)
    assert ends_of(placed) == {"W1": (3.875, 2, 9.125, 2), "W2": (4, 2.125, 4, 5.125)}
    assert joints_of(placed) == {"W1": 6, "W2": 3}
    joined, shared = placed.notes[1:]
    assert joined == "Joined 9 joints into 2 walls that plan.dxf draws round them."
    assert 'parts are "C1 (W2)".' in shared  # the shorter wall has only three elements


@pytest.mark.parametrize("degrees", [45, 60, 120, 135, 170])
def test_a_wide_polyline_with_a_skew_corner(tmp_path, degrees):
    corner = complex(6000, 2000)
    path = [
        (z.real, z.imag)
        for z in (corner + 4000, corner, corner + cmath.rect(3000, math.radians(degrees)))
    ]
    document, space = raft()
    space.add_lwpolyline(path, dxfattribs={"const_width": WIDTH, **WALLS})
    joints = joints_along(itertools.pairwise(path), 1000)
    placed = placed_on(saved(document, tmp_path), loads_at(joints))
    one, other = map(footprint, walls_of(placed).values())
    assert one.intersects(other)
    assert one.intersection(other).area < 0.25**2 / 4
    assert sum(joints_of(placed).values()) == len(joints)


def test_a_wall_that_changes_its_thickness_is_two_walls(tmp_path):
    document, space = raft()
    outline(
        space,
        [
            (2000, 2800),
            (5000, 2800),
            (5000, 2900),
            (10000, 2900),
            (10000, 3100),
            (5000, 3100),
            (5000, 3200),
            (2000, 3200),
        ],
    )
    placed = placed_on(
        saved(document, tmp_path), loads_at(joints_along([((2000, 3000), (10000, 3000))], 1000))
    )
    assert ends_of(placed) == {"W1": (2, 3, 5, 3), "W2": (5, 3, 10, 3)}
    assert [wall["width"] for wall in walls_of(placed).values()] == [0.4, 0.2]


@pytest.mark.parametrize("width", [100, 750, 1200])
def test_thin_and_thick_walls(tmp_path, width):
    document, space = raft()
    outline(space, rectangle(6000, 3000, 8000, width))
    placed = placed_on(saved(document, tmp_path), loads_at([(2000, 3000), (10000, 3000)]))
    assert [wall["width"] for wall in walls_of(placed).values()] == [width / 1000]


def test_open_faces_of_unequal_length_with_one_drawn_twice(tmp_path):
    document, space = raft()
    for start, end, y in ((2000, 9000, 2900), (2000, 4000, 2900), (1700, 9600, 3100)):
        space.add_line((start, y), (end, y), dxfattribs=WALLS)
    placed = placed_on(saved(document, tmp_path), loads_at([(2100, 3000), (8900, 3000)]))
    assert ends_of(placed) == {"W1": (2, 3, 9, 3)}


def test_a_footing_round_a_wall_does_not_widen_it(tmp_path):
    document, space = raft()
    outline(space, rectangle(6000, 3000, 8000, 200))
    outline(space, rectangle(6000, 3000, 8400, 600))
    placed = placed_on(
        saved(document, tmp_path), loads_at(joints_along([((2000, 3000), (10000, 3000))], 1000))
    )
    assert [(wall["x1"], wall["width"]) for wall in walls_of(placed).values()] == [(1.9, 0.2)]


@pytest.mark.parametrize("pieces", [[(6000, 8000)], [(4000, 3500), (8000, 3500)]])
def test_columns_keep_their_sizes_within_a_wall_that_runs_through_or_between_them(tmp_path, pieces):
    document, space = raft()
    for x, length in pieces:
        outline(space, rectangle(x, 3000, length, WIDTH), "WALLS")
    for x in (2000, 6000, 10000):
        outline(space, rectangle(x, 3000, 500))
    joints = joints_along([((2000, 3000), (10000, 3000))], 1000)
    placed = placed_on(saved(document, tmp_path), loads_at(joints), column_size=0.3)
    assert sizes_of(placed)[:9] == [sides(0.5), {}, {}, {}, sides(0.5), {}, {}, {}, sides(0.5)]
    assert joints_of(placed) == {"W1": 9}
    assert ends_of(placed) == {"W1": (1.875, 3, 10.125, 3)}


def test_a_column_keeps_its_size_where_the_wall_s_joints_lie_within_it(tmp_path):
    document, space = raft()
    outline(space, rectangle(6000, 3000, 4000, WIDTH), "WALLS")
    outline(space, rectangle(5000, 3000, 600))
    joints = joints_along([((4000, 3000), (8000, 3000))], 250)
    placed = placed_on(saved(document, tmp_path), loads_at(joints))
    assert sizes_of(placed)[3:6] == [{}, sides(0.6), {}]
    assert joints_of(placed) == {"W1": 17}


def circles(space):
    for radius in (2850, 3150):
        space.add_circle((6000, 3500), radius, dxfattribs=WALLS)


def donut(space):
    space.add_lwpolyline(
        [(3000, 3500, 1), (9000, 3500, 1)],
        "xyb",
        close=True,
        dxfattribs={"const_width": 300, **WALLS},
    )


@pytest.mark.parametrize("origin", [(0, 0), (6000, 3500)])
@pytest.mark.parametrize("way", [circles, donut])
def test_a_ring(tmp_path, way, origin):
    document, space = raft()
    way(space)
    joints = [turned((9000, 3500), angle) for angle in range(0, 360, 15)]
    placed = placed_on(saved(document, tmp_path), loads_at(joints, origin), "mm")
    [ring] = walls_of(placed).values()
    assert [ring[each] for each in ("x", "y", "diameter", "width")] == pytest.approx(
        [6, 3.5, 6, 0.3], abs=0.002
    )
    assert joints_of(placed) == {"W1": 24}


def test_a_wall_across_a_ring_ends_at_its_face(tmp_path):
    document, space = raft()
    circles(space)
    outline(space, rectangle(6000, 3500, 6000, 200), "WALLS")
    joints = [turned((9000, 3500), angle) for angle in range(0, 360, 15)]
    joints += [(x, 3500) for x in range(4000, 9000, 1000)]
    placed = placed_on(saved(document, tmp_path), loads_at(joints), "mm")
    assert sorted(joints_of(placed).values()) == [5, 24]
    assert [*ends_of(placed).values()] == [pytest.approx((3.15, 3.5, 8.85, 3.5), abs=0.002)]


def test_a_core_with_joints_only_at_its_corners_keeps_all_four_walls(tmp_path):
    corners = rectangle(6000, 3500, 4000, 3000)
    placed = drawn(tmp_path, outlines, ARRANGEMENTS["box"], corners)
    assert len(walls_of(placed)) == 4
    assert joints_of(placed) == {"W1": 2, "W2": 2}
    assert sorted(load.joint_of for load in placed.loads[8:]) == ["W3", "W3", "W4", "W4"]


@pytest.mark.parametrize("partition", [((6000, 2000), (6000, 5000)), ((9000, 1000), (9000, 6000))])
def test_a_wall_that_the_frame_does_not_have_is_left_out_with_a_warning(tmp_path, partition):
    box = ARRANGEMENTS["box"]
    placed = drawn(tmp_path, rectangles, [*box, partition], joints_along(box, 1000))
    assert len(walls_of(placed)) == 4
    assert f"the first at ({partition[0][0] / 1000:g}, 3.5) m" in " ".join(placed.notes)


def test_unmeshed_walls_that_meet_at_tees_are_all_kept(tmp_path):
    shape = [*ARRANGEMENTS["two shafts and a door"][:4], ((3000, 2000), (9000, 2000))]
    placed = drawn(tmp_path, with_centre_lines, shape, joints_along(shape, 3000))
    assert [wall["width"] for wall in walls_of(placed).values()] == [0.25] * 5


def test_a_joint_at_the_centre_of_a_core_does_not_take_the_core_s_size(tmp_path):
    shape = [*ARRANGEMENTS["box"], ((4000, 3500), (6000, 3500))]
    placed = drawn(tmp_path, loose_rectangles, shape, joints_along(shape, 500))
    assert all(load.is_spread or load.is_by_ends for load in placed.loads)


def test_a_corridor_between_walls_drawn_as_single_lines_is_no_wall(tmp_path):
    document, space = raft()
    outline(space, rectangle(6000, 3600, 8000, 1200), "WALLS")
    joints = joints_along([((2000, y), (10000, y)) for y in (3000, 4200)], 1000)
    placed = placed_on(saved(document, tmp_path), loads_at(joints), wall_width=0.2)
    assert ends_of(placed) == {"W1": (2, 3, 10, 3), "W2": (2, 4.2, 10, 4.2)}


def test_a_wall_ends_at_its_last_joint_if_it_is_drawn_far_beyond(tmp_path):
    joints = [(x, 3000) for x in (3000, 4000, 5000)]
    placed = drawn(tmp_path, rectangles, ARRANGEMENTS["straight"], joints)
    assert ends_of(placed) == {"W1": (2.875, 3, 5.125, 3)}
    assert "ended at that joint" in " ".join(placed.notes)


@pytest.mark.parametrize(
    ("x", "size", "walls"), [(6000, sides(6.25, 0.25), 0), (6800, {}, 1), (8500, sides(0.3), 0)]
)
def test_one_joint_is_a_pier_at_the_centre_and_a_column_near_an_end(tmp_path, x, size, walls):
    document, space = raft()
    rectangles(space, ARRANGEMENTS["straight"])
    for y in (1000, 6000):
        outline(space, rectangle(1000, y, 400))
    loads = loads_at([(x, 3000), (1000, 1000), (1000, 6000)])
    placed = placed_on(saved(document, tmp_path), loads, column_size=0.3)
    assert (sizes_of(placed)[0], len(walls_of(placed))) == (size, walls)


def test_a_wall_ends_where_it_leaves_the_slab(tmp_path):
    joints = [(x, 3000) for x in range(7500, 12000, 1000)]
    placed = drawn(tmp_path, rectangles, [((7500, 3000), (12500, 3000))], joints)
    assert ends_of(placed) == {"W1": pytest.approx((7.375, 3, 12, 3), abs=2e-4)}


@pytest.mark.parametrize("name", ["L", "cross", "box", "two shafts and a door"])
@pytest.mark.parametrize("origin", [(700, 300), (40000, -25000)])
def test_joints_with_another_origin_are_moved_into_their_walls(tmp_path, name, origin):
    shape = ARRANGEMENTS[name]
    placed = drawn(tmp_path, outlines, shape, joints_along(shape, 1000), origin=origin)
    assert placed.shift == (origin[0] / 1000, origin[1] / 1000)
    assert len(walls_of(placed)) == len(shape)


def test_a_row_that_the_plan_does_not_explain_needs_a_width(tmp_path):
    shape = ARRANGEMENTS["T"]
    joints = joints_along(shape, 1000)
    with pytest.raises(RaftError, match=r"wall_width.*--plan"):
        drawn(tmp_path, rectangles, shape[:1], joints, column_size=0.3)
    placed = drawn(tmp_path, rectangles, shape[:1], joints, wall_width=0.2)
    assert ends_of(placed) == {"W1": (3.875, 2, 8.125, 2), "W2": (6, 2.125, 6, 5)}
    assert [wall["width"] for wall in walls_of(placed).values()] == [0.25, 0.2]
