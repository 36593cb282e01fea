"""Walls as they are typed: by their ends, as a ring, and as joints."""

import math
from dataclasses import replace

import numpy as np
import pytest

from raftxl import Action, Load, Raft, RaftError, Springs
from raftxl.functions.ranges.loads_range import read_loads
from raftxl.model.frame import in_bar_axes
from raftxl.model.placement import placed

RAFT = Raft(20, 12, 0.5, 30_000, Springs(20_000))
HEADER = [
    *("name", "x", "y", "size_x", "size_y", "x1", "y1", "x2", "y2", "width", "diameter"),
    *("height", "joint_of", "dead", "dead_per_m"),
]


def read(*rows, raft=RAFT):
    def cell(value):
        return float(value) if isinstance(value, int) else value

    return read_loads([HEADER, *([cell(row.get(key)) for key in HEADER] for row in rows)], raft)


def resultant(loads, case="dead"):
    """The force, its moments about the origin, and the horizontal forces."""
    actions = [(load, load.action(case)) for load in loads]
    return np.sum(
        [(a.force, a.mx + a.force * p.x, a.my + a.force * p.y, a.hx, a.hy) for p, a in actions], 0
    )


WALL = {"name": "W", "x1": 2, "y1": 3, "x2": 10, "y2": 3, "width": 0.25}


def test_a_wall_by_its_ends_is_the_same_rectangle_as_by_its_centre():
    (skew,) = read({**WALL, "x2": 5, "y2": 7, "dead_per_m": 100})
    same = Load("W", 3.5, 5, 5, 0.25, angle=math.degrees(math.atan2(4, 3)))
    assert skew.footprint.symmetric_difference(same.footprint).area < 1e-9
    assert skew.dead.force == pytest.approx(500)
    (upright,) = read({**WALL, "x1": 4, "y1": 9, "x2": 4, "y2": 0, "dead": 1})
    assert (upright.size_x, upright.size_y, upright.angle) == (0.25, 9, 0)


def test_one_table_mixes_both_forms():
    column = {"name": "C", "x": 15, "y": 6, "size_x": 0.4, "size_y": 0.4, "dead": 900}
    assert [load.is_wall for load in read({**WALL, "dead": 1}, column)] == [True, False]


def test_a_ring_carries_its_line_load_round_its_centre_line():
    (ring,) = read({"name": "R", "x": 6, "y": 6, "diameter": 10, "width": 0.3, "dead_per_m": 50})
    assert ring.dead.force == pytest.approx(50 * math.pi * 10)
    assert ring.footprint.area == pytest.approx(math.pi * 10 * 0.3, rel=1e-3)


def test_a_moment_varies_the_load_round_a_ring_as_a_cosine():
    ring = Load("R", 6, 6, diameter=10, width=0.3, dead=Action(0, mx=6000))
    for patch in ring.patches:
        per_metre = 6000 / (math.pi * 5**2) * (patch.x - 6) / 5
        assert patch.dead.force / patch.size_x == pytest.approx(per_metre, rel=2e-3)


def test_each_joint_spreads_half_way_to_the_next():
    at = {3: 100, 4: 500, 6: 300, 8: 500, 9: 100}
    joints = [{"name": f"J{x}", "x": x, "y": 3, "joint_of": "w", "dead": f} for x, f in at.items()]
    (wall,) = read(WALL, *joints)
    assert [patch.bounds[0] for patch in wall.patches] == pytest.approx([2, 3.5, 5, 7, 8.5])
    assert [patch.bounds[1] for patch in wall.patches] == pytest.approx([3.5, 5, 7, 8.5, 10])
    assert [patch.dead.force for patch in wall.patches] == pytest.approx([*at.values()])


def test_a_joint_with_a_size_stays_a_column_and_bounds_its_neighbours():
    joints = [{"name": f"J{x}", "x": x, "y": 3, "joint_of": "W", "dead": 100} for x in (2, 6, 10)]
    joints[1] |= {"size_x": 0.5, "size_y": 0.5, "dead": 2000}
    wall, column = read(WALL, *joints)
    assert (column.name, column.dead.force, wall.dead.force) == ("J6", 2000, 200)
    per_metre = [patch.dead.force / patch.size_x for patch in wall.patches]
    assert per_metre == pytest.approx([0 if 4 < patch.x < 8 else 50 for patch in wall.patches])


@pytest.mark.parametrize("height", [None, 3])
@pytest.mark.parametrize("shape", ["straight", "ring"])
def test_joints_keep_each_cases_totals_in_any_axes(shape, height):
    random = np.random.default_rng(1)
    if shape == "ring":
        wall = Load("W", 8, 6, diameter=8, width=0.3, height=height, dead=Action(70, 8, 9, 2, 3))
    else:
        wall = Load.between("W", 2, 2, 14, 9, 0.3, height=height, dead=Action(70, 8, 9, 2, 3))
    line = wall.centre_line
    places = line.points(random.uniform(0, line.length, 9)) + random.uniform(-0.1, 0.1, (9, 2))
    joints = [
        Load(f"J{n}", x, y, joint_of="W", dead=90 + n, wind2=Action(*random.normal(0, 50, 5)))
        for n, (x, y) in enumerate(places)
    ]
    (whole,) = placed([*joints, wall], RAFT)
    assert placed([whole], RAFT) == (whole,)
    turned_raft = Raft(20, 12, 0.5, 30_000, Springs(20_000), bar_angle=25)
    _, (turned,), frame = in_bar_axes(turned_raft, [whole])
    for case in ("dead", "wind2"):
        assert resultant(whole.patches, case) == pytest.approx(resultant([wall, *joints], case))
        force, *moments = resultant(turned.patches, case)[:3]
        expected = resultant([wall, *joints], case)
        assert frame.to_user(np.divide(moments, force)) == pytest.approx(expected[1:3] / force)


def test_any_load_can_be_copied_as_a_dataclass():
    joint = Load("J", 4, 3, joint_of="W", dead=10)
    (wall,) = placed([Load.between("W", 2, 3, 10, 3, 0.25), joint], RAFT)
    for load in (joint, wall, Load("R", 6, 6, diameter=10, width=0.3, dead=5)):
        assert replace(load) == load


def test_a_blank_height_takes_the_rafts_and_0_does_not():
    raft = Raft(20, 12, 0.5, 30_000, Springs(20_000), wall_height=3.5)
    rows = [
        {**WALL, "dead": 1},
        {**WALL, "name": "masonry", "dead": 1, "height": 0},
        {**WALL, "name": "upstand", "dead": 1, "height": 1},
        {"name": "by sizes", "x": 9, "y": 9, "size_x": 5, "size_y": 0.2, "dead": 1},
        {"name": "column", "x": 15, "y": 9, "size_x": 0.5, "size_y": 0.3, "dead": 1},
    ]
    assert [load.height for load in read(*rows, raft=raft)] == [3.5, 0, 1, 3.5, None]


JOINT = {"name": "J", "x": 4, "y": 3, "joint_of": "W", "dead": 10}
COLUMN = {"name": "W", "x": 4, "y": 3, "size_x": 0.5, "size_y": 0.5, "dead": 10}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([JOINT], "no load has that name"),
        ([WALL, {**JOINT, "y": 5}], "1.88 m outside that wall"),
        ([COLUMN, JOINT], "which is not a wall"),
        ([WALL, {**JOINT, "dead": None, "dead_per_m": 5}], "joint, which has no length"),
        ([WALL], "dead is blank"),
        ([WALL, {**JOINT, "size_x": 0.4, "size_y": 0.4}], "dead is blank.*only joints are columns"),
        ([{**WALL, "dead": 1, "y2": None}], "y2 is blank"),
        ([{**WALL, "dead": 1, "width": None}], "width is blank"),
        ([{**WALL, "dead": 1, "x": 1}], "ends are given, and x too"),
        ([{**WALL, "dead": 1, "x2": 2}], "two ends are at the same place"),
        ([{**WALL, "dead": 1, "x2": 25}], "off the raft"),
        ([{**WALL, "dead": 1, "height": 3500}], "looks like mm"),
        ([{**COLUMN, "height": 3}], "has a height, but is not a wall"),
        ([{**COLUMN, "width": 0.2}], "neither a wall's ends nor a ring's diameter"),
        ([{"name": "R", "x": 6, "y": 6, "diameter": 1, "width": 2, "dead": 1}], "no hole"),
        ([{**COLUMN, "x": None}], "x is blank"),
    ],
)
def test_a_wall_that_makes_no_sense_is_refused_with_its_cause(rows, message):
    with pytest.raises(RaftError, match=message):
        read(*rows)


@pytest.mark.parametrize(("name", "joint_of"), [(7, "7.0"), ("07", 7), ("7.0", 7), (0, 0)])
def test_a_joint_finds_a_wall_whose_number_is_written_another_way(name, joint_of):
    (wall,) = read({**WALL, "name": name}, {**JOINT, "joint_of": joint_of})
    assert wall.dead.force == 10


@pytest.mark.parametrize("nothing", [0, "-", "n/a"])
def test_a_column_whose_joint_of_says_nothing_is_no_joint(nothing):
    (column,) = read({**COLUMN, "joint_of": nothing})
    assert column.joint_of is None


def test_a_wall_whose_joints_misspell_its_name_is_not_just_told_to_give_a_load():
    with pytest.raises(RaftError, match="No row gives this wall's name under joint_of"):
        read(WALL, {**JOINT, "joint_of": "W 1"})
