"""Punching at the ends, corners and peaks of walls, and round a column within a wall."""

import math

import numpy as np
import pytest
import shapely

from raftxl.design.checks.run import Checker
from raftxl.design.sections.walls.spots import spots
from raftxl.functions import RAFT_CHECKS, RAFT_DESIGN
from tests.design.jobs import job_of

pytestmark = pytest.mark.filterwarnings("ignore::raftxl.notices.RaftWarning")

SLAB = {"length": 14, "width": 9, "thickness": 0.6, "E": 33_000, "k": 30_000, "unit_weight": 25}
SLAB |= {"fcu": 40, "fck": 32, "fy": 500, "cover": 50, "wall_height": 3.5}
SLAB |= dict.fromkeys(("bottom_x", "bottom_y", "top_x", "top_y"), "T20@200")
D = 0.53  # m: the mean depth of those bars
# Under so stiff a slab on such soft ground, the pressure is even.
RIGID = {"k": 200, "E": 60_000}
BASIC = "Punching at 1.5d"


def wall(name, x1, y1, x2, y2, dead=None, **rest):
    return {
        "name": name,
        "x1": x1,
        "y1": y1,
        "x2": x2,
        "y2": y2,
        "width": 0.25,
        "dead": dead,
    } | rest


def joints(forces):
    """The joints of a wall W that runs from x = 2.5 to 11.5, each with a stretch of 1 m."""
    return [
        {"name": f"J{i}", "x": 3 + i, "y": 4.5, "dead": force, "joint_of": "W"}
        for i, force in enumerate(forces)
    ]


def ranges(loads, rows):
    headings = list(dict.fromkeys(heading for load in loads for heading in load))
    table = [headings, *([load.get(heading) for heading in headings] for load in loads)]
    return [[*row] for row in (SLAB | rows).items()], table


def checked(loads, **rows):
    job, bars = job_of(*ranges(loads, rows))
    return Checker(job, scatter=False).checked(bars)


def row(found, title, place):
    return next(check for check in found.checks if (check.title, check.place) == (title, place))


def working(check):
    return {line.step: line.value for line in check.working()}


def worst(found, kind="punching", place=""):
    own = (each for each in found.checks if each.kind == kind and place in each.place)
    return max(each.utilisation for each in own if not each.exemption)


def spots_of(loads, **rows):
    return {spot.name: spot for spot in spots(job_of(*ranges(loads, rows))[0].layout)}


@pytest.mark.parametrize(
    ("loads", "names"),
    [
        ([wall("A", 2, 2, 9, 2, 900)], {"A, end A", "A, end B"}),
        (
            [wall("A", 2, 2, 9, 2, 900), wall("B", 2, 2, 2, 7, 900)],
            {"A + B, corner", "A, end B", "B, end B"},
        ),
        (
            [wall("A", 2, 2, 9, 2, 900), wall("B", 5, 2.125, 5, 7, 900)],
            {"A, end A", "A, end B", "A + B, junction", "B, end B"},
        ),
        # A stiff wall in three lengths has the ends of one wall.
        (
            [wall(f"P{i}", 2 + 1.8 * i, 2, 3.8 + 1.8 * i, 2, 900) for i in range(3)],
            {"P0, end A", "P2, end B"},
        ),
        # A partition does not hide the end of the wall that it carries on from.
        (
            [wall("A", 2, 2, 8, 2, 3000), wall("B", 8, 2, 13, 2, 50, height=0)],
            {"A, end A", "A, end B", "B, end B"},
        ),
        ([wall("A", 2, 2, 4, 2, 900)], set()),
    ],
    ids=["straight", "L", "T", "in lengths", "partition", "blade of 2 m"],
)
def test_each_end_and_outside_corner_is_found_once(loads, names):
    assert set(spots_of(loads)) == names


@pytest.mark.parametrize("angle", [0, 35])
def test_the_perimeters_have_their_lengths_by_hand(angle):
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    loads = [
        wall("A", 5, 1, 5 + 6 * cos, 1 + 6 * sin, 900),
        wall("B", 5, 1, 5 - 5 * sin, 1 + 5 * cos, 900),
    ]
    found, a = spots_of(loads), 0.8

    def length(name, *, rounded):
        return sum(
            shapely.LineString(each).length for each in found[name].parts(a, D, rounded=rounded)
        )

    assert length("A, end B", rounded=False) == pytest.approx(3 * D + 0.25 + 4 * a)
    assert length("A, end B", rounded=True) == pytest.approx(3 * D + 0.25 + math.pi * a, rel=0.003)
    assert length("A + B, corner", rounded=False) == pytest.approx(3 * D + 2 * a)
    assert length("A + B, corner", rounded=True) == pytest.approx(
        3 * D + math.pi * a / 2, rel=0.003
    )


@pytest.mark.parametrize(("height", "angle"), [(0, 0), (4, 0), (4, 20)])
def test_the_shear_round_a_wall_is_its_load_less_the_soil_inside(height, angle):
    # The legs meet at the middle of a wall under 3d long, so each end has half of a perimeter.
    blade = {
        "name": "W",
        "x": 7,
        "y": 4.5,
        "size_x": 4,
        "size_y": 0.25,
        "angle": angle,
        "dead": 9000,
    }
    found = checked([blade], thickness=1.5, wall_height=height, **RIGID)
    check, d = row(found, BASIC, "W, end A"), 1.43
    sides = 4 + 3 * d, 0.25 + 3 * d
    shear = 1.4 * 9000 * (1 - math.prod(sides) / (14 * 9)) / 2
    assert working(check)["Shear, V"] == pytest.approx(shear, rel=0.02)
    raised = working(check)["Mean shear, raised"]
    assert raised == pytest.approx(1.35 * shear / sum(sides), rel=0.02)
    assert check.demand >= raised / d / 1000 - 1e-5
    face = row(found, "Punching at the face", "W, end A")
    assert face.demand == pytest.approx(1.35 * 1.4 * 4500 / 4.25 / d / 1000, rel=1e-3)


def test_a_wall_across_the_slab_has_plain_shear_and_only_the_bars_across_it():
    loads = [wall("W", 7, 0, 7, 9, 4500)]
    check = row(checked(loads, poisson=0, bottom_y="T10@300", **RIGID), BASIC, "W, end A")
    shown = working(check)
    d = 0.54  # that of the bars along x alone
    assert check.demand == pytest.approx(1.4 * 500 / 14 * (6.875 - 1.5 * d) / d / 1000, rel=0.01)
    assert shown["Factor for uneven shear, k"] == 1
    # BS 8110, Table 3.8.
    strength = 0.79 * (100 * 1571 / 540e3) ** (1 / 3) * (40 / 25) ** (1 / 3) / 1.25
    assert check.capacity == pytest.approx(strength * max((400 / 540) ** 0.25, 0.67), rel=0.002)


@pytest.mark.parametrize("code", ["BS 8110", "EC2"])
def test_a_stiff_wall_punches_at_its_ends_far_more_than_a_load_does(code):
    loads = [wall("W", 3.5, 4.5, 10.5, 4.5, 4000)]
    stiff, flexible = (checked(loads, code=code, wall_height=each) for each in (3.5, 0))
    assert worst(stiff) > 1.3 * worst(flexible)
    assert worst(stiff, "punching face") > 1.5 * worst(flexible, "punching face")


def test_a_walls_extra_bars_count_only_across_it():
    found = checked([wall("W", 3.5, 4.5, 10.5, 4.5, 4000)], extra_W="T20@200")
    shown = working(row(found, BASIC, "W, end A"))
    assert shown["Steel, bottom, Asx"] == pytest.approx(1571, abs=1)
    assert shown["Steel, bottom, Asy"] == pytest.approx(2 * 1571, abs=1)


def test_an_end_that_pulls_punches_upward_on_the_top_bars():
    loads = [wall("W", 3.5, 4.5, 10.5, 4.5, 0.001, dead_mx=2500)]
    found = checked(loads, pressure=60)
    up, down = (row(found, BASIC, f"W, end {each}") for each in "AB")
    # With full contact, a pure moment gives equal and opposite shears at the two ends.
    assert up.demand == pytest.approx(down.demand, rel=0.01)
    assert "Steel, top, Asy" in working(up)
    assert "Steel, bottom, Asy" in working(down)


def test_a_light_wall_is_not_charged_with_a_heavy_columns_shear():
    column = {"name": "C", "x": 5, "y": 4.5, "size_x": 0.4, "size_y": 0.4, "dead": 4000}
    found = checked([column, wall("W", 5.5, 4.5, 12.5, 4.5, 70, height=0)])
    # The wall's 10 kN/m over 1.5d is all that its end can cause, over a length of d.
    assert row(found, BASIC, "W, end A").demand <= 1.4 * 10 * 1.5 / D / 1000 + 1e-9


def test_an_opening_near_an_end_shades_its_perimeter():
    loads = [wall("W", 2, 4.5, 9, 4.5, 4000)]
    shown = working(row(checked(loads, opening_stair="box 11 4 12 5"), BASIC, "W, end B"))
    # The tangents from the end, 2 m away, cut a length of (1 m/2 m) × 1.5d from the head.
    whole = 3 * D + 0.25 + 6 * D
    assert shown["Its length, u"] == pytest.approx(whole - 1.5 * D / 2, rel=0.002)


def test_shear_does_not_fan_out_across_a_doorway():
    found = checked([wall("A", 1, 4.5, 6.9, 4.5, 2500), wall("B", 7.1, 4.5, 13, 4.5, 2500)])
    outer, at_door = (working(row(found, BASIC, f"A, end {each}")) for each in "AB")
    assert outer["Factor for uneven shear, k"] == 1.35
    assert at_door["Factor for uneven shear, k"] < 1.1


def test_a_core_round_a_shaft_is_checked_at_its_four_corners_alone():
    sides = [
        (5, 3.375, 9, 3.375),
        (5, 5.625, 9, 5.625),
        (5.125, 3.5, 5.125, 5.5),
        (8.875, 3.5, 8.875, 5.5),
    ]
    loads = [wall(name, *ends, 1500) for name, ends in zip("SNWE", sides, strict=True)]
    found = checked(loads, opening_shaft="box 5.25 3.5 8.75 5.5")
    rows = [each for each in found.checks if each.title == BASIC]
    assert {each.place for each in rows} == {f"{a} + {b}, corner" for a in "SN" for b in "WE"}
    assert np.ptp([each.utilisation for each in rows]) < 0.03 * rows[0].utilisation


def test_beyond_a_thickening_the_offset_is_measured_from_its_edge():
    loads = [wall("W", 3.5, 4.5, 10.5, 4.5, 4000)]
    found = checked(loads, region_beam="box 3 3.875 11 5.125", thickness_beam=2.0)
    lines = np.array(row(found, BASIC, "W, end A").lines)
    assert lines[..., 0].min() == pytest.approx(3 - 1.5 * D)


@pytest.mark.parametrize("code", ["BS 8110", "EC2"])
@pytest.mark.parametrize("count", [1, 2])
def test_a_peak_of_joints_is_checked_as_the_column_that_was_not_drawn(code, count):
    heavy, empty = [2000] * count, [0] * 4
    undrawn = [wall("W", 2.5, 4.5, 11.5, 4.5), *joints([*empty, *heavy, *empty][:9])]
    column = {"name": "C", "x": 6.5 + count / 2, "y": 4.5, "size_x": count, "size_y": 0.25}
    found = checked(undrawn, code=code, wall_height=0)
    drawn = checked([column | {"dead": sum(heavy)}], code=code, wall_height=0)
    for kind in ("punching", "punching face"):
        assert worst(found, kind, "W, at J4") == pytest.approx(worst(drawn, kind), rel=0.01)


def test_even_joints_have_no_peak_and_a_wind_that_pulls_one_joint_has():
    even = [wall("W", 2.5, 4.5, 11.5, 4.5), *joints([300, 310, 300, 290, 300, 320, 300, 300, 310])]
    assert set(spots_of(even)) == {"W, end A", "W, end B"}
    even[3]["wind"] = -900
    assert "W, at J2" in spots_of(even)


@pytest.mark.parametrize("heavy", [0, 5])
def test_a_peak_on_a_ring_lies_under_its_joint(heavy):
    places = [
        (7 + 3 * math.cos(i * math.pi / 8), 4.5 + 3 * math.sin(i * math.pi / 8)) for i in range(16)
    ]
    loads = [{"name": "R", "x": 7, "y": 4.5, "diameter": 6, "width": 0.25}] + [
        {"name": f"J{i}", "x": x, "y": y, "dead": 1500 if i == heavy else 100, "joint_of": "R"}
        for i, (x, y) in enumerate(places)
    ]
    found = spots_of(loads, wall_height=0)
    assert set(found) == {f"R, at J{heavy}"}
    for core in found[f"R, at J{heavy}"].cores:
        assert core.contains(shapely.Point(places[heavy]))
        assert core.length < 2 * (1.6 + 0.4)  # no longer than the patches under its stretch


def test_a_column_within_a_wall_takes_the_walls_load_too():
    column = {"name": "C", "x": 7, "y": 4.5, "size_x": 0.5, "size_y": 0.5, "dead": 2000}
    loads = [wall("W", 2.5, 4.5, 11.5, 4.5, 1800), column | {"joint_of": "W"}]
    found, side = checked(loads, wall_height=0, **RIGID), 0.5 + 3 * D
    shear = 1.4 * (2000 + 200 * side - 3800 / (14 * 9) * side**2)
    assert row(found, BASIC, "C").demand == pytest.approx(
        1.15 * shear / (4000 * side * D), rel=0.005
    )
    face = row(found, "Punching at the face", "C")
    assert face.demand == pytest.approx(1.15 * 1.4 * (2000 + 200 * 0.5) / (2000 * D))
    # A stiff wall carries much of the column's load away, to its ends.
    stiff = checked(loads, **RIGID)
    assert row(stiff, BASIC, "C").demand < 0.7 * row(found, BASIC, "C").demand


@pytest.mark.parametrize("height", [0, 3.5])
def test_each_side_of_a_column_in_the_midst_of_a_stiff_wall_is_checked(height):
    column = {"name": "C", "x": 7, "y": 4.5, "size_x": 0.5, "size_y": 0.5, "dead": 2000}
    job, _ = job_of(*ranges([wall("W", 2, 4.5, 12, 4.5, 900), column], {"wall_height": height}))
    sides = [spot for spot in spots(job.layout) if spot.name.endswith("side")]
    assert [spot.name for spot in sides] == ["W + C, left side", "W + C, right side"] * bool(height)
    for spot, y in zip(sides, (4.75, 4.25), strict=False):
        assert shapely.LineString(spot.faces(D)).bounds == pytest.approx(
            (7 - 1.5 * D, y, 7 + 1.5 * D, y)
        )


def test_a_column_at_a_stiff_walls_end_has_the_open_perimeter_too():
    column = {"name": "C", "x": 10.5, "y": 4.5, "size_x": 0.5, "size_y": 0.5, "dead": 2000}
    loads = [wall("W", 3.5, 4.5, 10.5, 4.5, 3000), column | {"joint_of": "W"}]
    found = checked(loads)
    check = row(found, BASIC, "W, end B")
    assert working(check)["Its length, u"] == pytest.approx(3 * D + 0.5 + 6 * D)
    assert check.demand > row(found, BASIC, "C").demand


def test_links_are_laid_and_counted_only_at_the_end_that_needs_them():
    loads = [wall("W", 3.5, 4.5, 10.5, 4.5, 3800, dead_mx=2500)]
    without, found = checked(loads), checked(loads, links_W="T12@200")
    assert worst(without, place="end B") > 1 > worst(found, place="end B")
    assert worst(found, place="end A") == pytest.approx(worst(without, place="end A"))
    (mark,) = (each for each in found.schedule if each.kind == "links")
    (detailing,) = (each for each in found.checks if each.kind == "link detailing")
    assert detailing.place == "W, end B"
    # They run out from the last 1.5d of the wall, with d as the thickness less the cover.
    extent = mark.zone.bounds[2] - 10.5
    area = (1.5 * 0.55 + 2 * extent) * (0.25 + 2 * extent)
    assert extent >= 1.5 * D
    assert mark.length == pytest.approx(area / 0.2**2 * 0.5)


def test_links_that_no_end_needs_are_not_laid():
    found = checked([wall("W", 3.5, 4.5, 10.5, 4.5, 1000)], links_W="T12@200")
    assert found.quantities.links == 0
    assert row(found, "Links", "W").status == "N/A"


@pytest.mark.parametrize("height", [0, 3.5])
@pytest.mark.parametrize("length", [2, 4, 6])
def test_punching_has_no_step_as_a_wall_grows(height, length):
    blade = {"name": "W", "x": 7, "y": 4.5, "size_y": 0.25, "dead": 3000, "dead_mx": 600}
    shorter, longer = (
        worst(checked([blade | {"size_x": each}], wall_height=height))
        for each in (length - 0.01, length + 0.01)
    )
    assert longer == pytest.approx(shorter, rel=0.02)


@pytest.mark.parametrize(
    ("loads", "place"),
    [
        (
            [wall("W", 2.5, 4.5, 11.5, 4.5, height=0), *joints([100] * 4 + [1900] + [100] * 4)],
            "W, at J4",
        ),
        ([wall("W", 3.5, 4.5, 10.5, 4.5, 4000, dead_mx=2500)], "W, end B"),
    ],
    ids=["peak", "end"],
)
def test_a_design_puts_links_where_they_are_needed_and_checks_to_its_own_figures(loads, place):
    rows = {
        "allowable_pressure": 900,
        "allowable_settlement": 100,
        "code": "EC2 UK",
    }
    slab, table = ranges(loads, rows)
    options = [["links", "yes"], ["min_thickness", 0.55], ["max_thickness", 0.55]]
    design = dict(RAFT_DESIGN(slab, table, None, None, options))
    assert design["links_W"] != "none"
    bars = {name: value for name, value in design.items() if str(value).startswith("T")}
    found = checked(loads, **rows, **bars, thickness=0.55)
    assert found.verdict == "PASS"
    assert found.quantities.steel == pytest.approx(design["steel"])
    assert [each.place for each in found.checks if each.kind == "link detailing"] == [place]


def test_an_ends_beta_follows_from_its_utilisation():
    slab, table = ranges([wall("W", 3.5, 4.5, 10.5, 4.5, 3000)], {})
    found = {(each[0], each[1]): each for each in RAFT_CHECKS(slab, table)}
    utilisation, beta = found[BASIC, "W, end A"][5:7]
    # The median margin has no partial factors: 1.4 on the load and 1.25 on the strength. The
    # scatter is that of the dead load, the shear's effect, the punching model and a little more.
    by_hand = math.log(1.4 * 1.25 / utilisation) / math.hypot(0.1, 0.1, 0.15, 0.05)
    assert beta == pytest.approx(by_hand, abs=0.35)
