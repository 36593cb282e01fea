"""The many ways to draw a column, a wall or an opening, and which shape a load takes."""

import cmath
import math

import pytest
from ezdxf.math import rational_bspline_from_arc

from raftxl.errors import RaftError
from raftxl.readers.frames import read_plan
from tests.frames.sketch import (
    COLUMNS,
    OPENINGS,
    PLACES,
    lines,
    listed,
    loads_at,
    outline,
    placed_on,
    raft,
    rectangle,
    saved,
    sides,
    sizes_of,
)

FALLBACK = 0.123  # m: the size of a load that takes none from the plan


@pytest.fixture
def sizes(tmp_path):
    """What the loads take when each of the `ways` draws round every one of them."""

    def sizes(*ways):
        document, space = raft()
        for way in ways:
            for x, y in PLACES:
                way(space, x, y)
        rows = loads_at(PLACES, origin=(1000, 1000))
        placed = placed_on(saved(document, tmp_path), rows, column_size=FALLBACK)
        assert placed.shift == (1, 1)
        first, *others = sizes_of(placed)
        assert others == [first] * 5
        return first

    return sizes


def ring(x, y, radius, count):
    corners = (cmath.rect(radius, math.tau * at / count) for at in range(count))
    return [(x + each.real, y + each.imag) for each in corners]


def bulged(space, x, y, radius=225, **settings):
    ends = [(x - radius, y, 1), (x + radius, y, 1)]
    space.add_lwpolyline(ends, "xyb", close=True, dxfattribs=COLUMNS | settings)


def circle(space, x, y, radius=225):
    space.add_circle((x, y), radius, dxfattribs=COLUMNS)


def arcs(space, x, y):
    for start, end in ((10, 130), (130, 200), (200, 10)):
        space.add_arc((x, y), 225, start, end, dxfattribs=COLUMNS)


def crossed_arcs(space, x, y):
    arcs(space, x, y)
    space.add_line((x - 400, y), (x + 400, y), dxfattribs=COLUMNS)


def ellipse(space, x, y, ratio=1):
    space.add_ellipse((x, y), (135, 180), ratio, dxfattribs=COLUMNS)


def spline(space, x, y):
    space.add_spline(dxfattribs=COLUMNS).apply_construction_tool(
        rational_bspline_from_arc((x, y), 225)
    )


def round_hatch(space, x, y):
    space.add_hatch(dxfattribs=COLUMNS).paths.add_edge_path().add_arc((x, y), 225)


def many_sides(space, x, y):
    outline(space, ring(x, y, 225, 24))


def solid_donut(space, x, y):
    bulged(space, x, y, 112.5, const_width=225)


def hollow_donut(space, x, y):
    bulged(space, x, y, 175, const_width=100)


ROUND = [bulged, arcs, crossed_arcs, ellipse, spline, round_hatch, many_sides]


@pytest.mark.parametrize("way", [*ROUND, solid_donut, hollow_donut])
def test_a_round_column(sizes, way):
    assert sizes(way) == {"diameter": pytest.approx(0.45, abs=1e-3 if way is spline else 0)}


def test_a_column_drawn_many_times_is_one_column(tmp_path):
    document, space = raft()
    for way in (circle, *ROUND):
        way(space, 1005, 1005)
    assert len(read_plan(saved(document, tmp_path)).columns) == 1


def polyline(space, x, y):
    outline(space, rectangle(x, y, 300, 500))


def loose(space, x, y):
    lines(space, rectangle(x, y, 300, 500))


def loose_with_cross(space, x, y):
    a, b, c, d = rectangle(x, y, 300, 500)
    lines(space, [a, b, c, d])
    lines(space, [a, c])
    lines(space, [b, d])


def hatch(space, x, y):
    space.add_hatch(dxfattribs=COLUMNS).paths.add_polyline_path(rectangle(x, y, 300, 500))


def solid(space, x, y):
    a, b, c, d = rectangle(x, y, 300, 500)
    space.add_solid([a, b, d, c], dxfattribs=COLUMNS)


def trace(space, x, y):
    a, b, c, d = rectangle(x, y, 300, 500)
    space.add_trace([a, b, d, c], dxfattribs=COLUMNS)


def triangles(space, x, y):
    a, b, c, d = rectangle(x, y, 300, 500)
    space.add_3dface([a, b, c], dxfattribs=COLUMNS)
    space.add_3dface([a, c, d], dxfattribs=COLUMNS)


def polyface(space, x, y):
    space.add_polyface(dxfattribs=COLUMNS).append_face(rectangle(x, y, 300, 500))


def wide(space, x, y):
    space.add_lwpolyline([(x, y - 250), (x, y + 250)], dxfattribs=COLUMNS | {"const_width": 300})


def wide_by_vertex(space, x, y):
    ends = [(x, y - 250, 300, 300), (x, y + 250, 0, 0)]
    space.add_polyline2d(ends, "xyse", dxfattribs=COLUMNS)


def bold(space, x, y):
    outline(space, rectangle(x, y, 300, 500), const_width=35)


def half_filled(space, x, y):
    polyline(space, x, y)
    space.add_solid(rectangle(x, y, 299.999, 499.999)[:3], dxfattribs=COLUMNS)


def other_half_filled(space, x, y):
    polyline(space, x, y)
    a, _, c, d = rectangle(x, y, 300, 500)
    space.add_solid([a, c, d], dxfattribs=COLUMNS)


def steel_section(space, x, y):
    right = [(150, -250), (150, -230), (10, -230), (10, 230), (150, 230), (150, 250)]
    outline(space, [(x + side * u, y + side * v) for side in (1, -1) for u, v in right])


def base(space, x, y):
    outline(space, rectangle(x, y, 1200))


def loose_base(space, x, y):
    lines(space, rectangle(x, y, 1200))


def centre_lines(space, x, y):
    space.add_line((x - 700, y), (x + 700, y), dxfattribs=COLUMNS)
    space.add_line((x, y - 700), (x, y + 700), dxfattribs=COLUMNS)


def hips(space, x, y):
    for ends in zip(rectangle(x, y, 300, 500), rectangle(x, y, 1200), strict=True):
        space.add_line(*ends, dxfattribs=COLUMNS)


def bubble(space, x, y):
    circle(space, x + 100, y + 100, 600)


def long_tag(space, x, y):
    outline(space, rectangle(x, y, 900, 150))


def node_and_bars(space, x, y):
    circle(space, x, y, 50)
    for corner in rectangle(x, y, 200, 400):
        circle(space, *corner, 12)


@pytest.mark.parametrize("others", [(), (base,)])
@pytest.mark.parametrize(
    "way",
    [
        *(polyline, loose, loose_with_cross, hatch, solid, trace, triangles, polyface),
        *(wide, wide_by_vertex, bold, half_filled, other_half_filled, steel_section),
    ],
)
def test_a_rectangular_column_with_or_without_its_base(sizes, way, others):
    assert sizes(*others, way) == sides(0.3, 0.5)


@pytest.mark.parametrize(
    "ways",
    [
        (polyline, hatch, node_and_bars),
        (bubble, polyline),
        (long_tag, polyline),
        (loose, loose_base, centre_lines),
        (loose_with_cross, loose_base, hips),
    ],
)
def test_nothing_else_round_a_column_gives_its_size(sizes, ways):
    assert sizes(*ways) == sides(0.3, 0.5)


def test_a_hollow_column_of_two_outlines_takes_the_inner(sizes):
    assert sizes(circle, lambda *at: circle(*at, 205)) == {"diameter": 0.41}


def left_open(space, x, y):
    space.add_lwpolyline(rectangle(x, y, 300, 500), dxfattribs=COLUMNS)


def oval(space, x, y):
    ellipse(space, x, y, 0.6)


def angle_section(space, x, y):
    """Its centroid, where the load stands, lies outside it."""
    corners = [(-220, -220), (380, -220), (380, -20), (-20, -20), (-20, 380), (-220, 380)]
    outline(space, [(x + u, y + v) for u, v in corners])


@pytest.mark.parametrize("way", [left_open, oval, angle_section])
def test_a_column_that_gives_no_size_does_not_leave_it_to_its_base(sizes, way):
    assert sizes(base, way) == sides(FALLBACK)


def test_a_node_alone_places_a_load_but_gives_no_size(sizes):
    assert sizes(lambda *at: circle(*at, 25)) == sides(FALLBACK)


def test_a_layer_of_bases_is_not_one_of_columns(tmp_path):
    document, space = raft()
    outline(space, rectangle(1000, 1000, 1200), "COLUMN BASES")
    assert read_plan(saved(document, tmp_path)).columns == ()


@pytest.mark.parametrize("draw", [outline, lines])
def test_columns_within_a_wall_and_walls_that_cross(tmp_path, draw):
    document, space = raft()
    drawn = {
        (6000, 3000): (8000, 300),
        (6000, 3500): (200, 4000),
        (3000, 3000): (250, 250),
        (10000, 3000): (600, 600),
    }
    for centre, size in drawn.items():
        draw(space, rectangle(*centre, *size))
    placed = placed_on(saved(document, tmp_path), loads_at(drawn))
    assert sizes_of(placed) == [sides(8, 0.3), sides(0.2, 4), sides(0.25), sides(0.6)]


def test_a_load_within_a_ring_of_walls_does_not_take_the_ring_s_size(tmp_path):
    document, space = raft()
    outline(space, rectangle(6000, 3500, 11000, 6000), "WALLS", const_width=300)
    outline(space, rectangle(3000, 3500, 400))
    rows = loads_at([(3000, 3500), (6000, 3500)])
    placed = placed_on(saved(document, tmp_path), rows, column_size=FALLBACK)
    assert sizes_of(placed) == [sides(0.4), sides(FALLBACK)]


def test_a_wide_polyline_in_a_scaled_block_is_a_wall(tmp_path):
    document, space = raft()
    document.blocks.new("W").add_lwpolyline([(0, 0), (3, 4)], dxfattribs={"const_width": 0.25})
    space.add_blockref("W", (1000, 1000), dxfattribs={"layer": "WALLS"}).set_scale(1000)
    [wall] = read_plan(saved(document, tmp_path)).columns
    assert wall.sizes == sides(0.25, 5) | {"angle": -36.87}


@pytest.mark.parametrize(
    "way", [polyline, loose_with_cross, hatch, solid, trace, triangles, polyface, bold]
)
def test_a_rectangular_opening(tmp_path, way):
    document, space = raft()
    way(space, 3000, 3000)
    plan = read_plan(saved(document, tmp_path), layers={"openings": ["COLUMNS"]})
    assert plan.sides == {"length": 12, "width": 7}
    assert plan.shapes == listed(opening_1="box 2.85 2.75 3.15 3.25")


@pytest.mark.parametrize("way", [circle, bulged, arcs, round_hatch, solid_donut])
def test_a_round_opening(tmp_path, way):
    document, space = raft()
    way(space, 3000, 3000)
    plan = read_plan(saved(document, tmp_path), layers={"openings": ["COLUMNS"]})
    assert plan.shapes == listed(opening_1="circle 3 3 0.225")


@pytest.mark.parametrize("way", [circle, bulged])
def test_a_large_round_raft_keeps_its_radius(tmp_path, way):
    document, space = raft()
    way(space, 0, 0, 40_000)
    plan = read_plan(saved(document, tmp_path), layers={"outline": ["COLUMNS"]})
    assert (plan.sides, plan.shapes) == ({}, listed(outline="circle 0 0 40"))


def test_a_bold_outline_is_its_centre_line(tmp_path):
    document, space = raft()
    outline(space, rectangle(5000, 3000, 10000, 6000), "EDGE", const_width=150)
    plan = read_plan(saved(document, tmp_path), layers={"outline": ["EDGE"]})
    assert (plan.sides, plan.shapes) == ({"length": 10, "width": 6}, ())


def test_a_slab_s_hatch_may_go_round_its_opening(tmp_path):
    document, space = raft()
    paths = space.add_hatch(dxfattribs={"layer": "RAFT"}).paths
    paths.add_polyline_path(rectangle(6000, 3500, 12000, 7000))
    paths.add_polyline_path(rectangle(3000, 3000, 2000))
    with pytest.raises(RaftError, match="1 shapes inside the outline"):
        read_plan(saved(document, tmp_path))
    space.add_lwpolyline(rectangle(3000, 3000, 2000), close=True, dxfattribs=OPENINGS)
    assert read_plan(saved(document, tmp_path)).slab.area == 12 * 7 - 4


def test_a_turned_column_keeps_its_size_at_a_site_s_coordinates(tmp_path):
    document, space = raft()
    outline(document.blocks.new("C"), rectangle(0, 0, 300, 500), "0")
    east, north = 532_100_000, 6_181_200_000
    outline(space, rectangle(east, north, 9000), "EDGE")
    space.add_blockref("C", (east, north), dxfattribs=COLUMNS | {"rotation": 17})
    bulged(space, east + 2000, north)
    plan = read_plan(saved(document, tmp_path), layers={"outline": ["EDGE"]})
    turned = sides(0.3, 0.5) | {"angle": 17}
    assert [each.sizes for each in plan.columns] == [turned, {"diameter": 0.45}]
