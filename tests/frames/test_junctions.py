"""A joint at a junction loads every wall that meets there, half way to the next joints.

A line load that is even along the walls' centre lines gives each joint of a frame model the load on
half of each element beside it. So those reactions must come back as that even load.
"""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
import shapely

from raftxl import Raft, Springs
from raftxl.books.templates.raft.schedule import table_of
from raftxl.functions.ranges.loads_range import read_loads
from raftxl.model.schedule import WALL_END_HEADINGS, ScheduledLoad
from raftxl.readers.frames import place_loads
from tests.frames.sketch import loads_at, outline, placed_on, raft, rectangle, saved
from tests.frames.test_walls_drawn import ARRANGEMENTS, WIDTH, turned
from tests.walls.test_wall_rows import resultant

PER_METRE = 200  # kN/m
RAFT = Raft(12, 7, 0.5, 30_000, Springs(20_000))
# The elements of each unmeshed arrangement, which run from one junction or end to the next, in mm.
ELEMENTS = {name: ARRANGEMENTS[name] for name in ("L", "U", "box")} | {
    "T": [((6000, 2000), end) for end in ((4000, 2000), (9000, 2000), (6000, 5000))],
    "cross": [
        ((6000, 3500), end) for end in ((3000, 3500), (8000, 3500), (6000, 1500), (6000, 6000))
    ],
    "small U": [
        ((4000, 2000), (5200, 2000)),
        *(((x, 2000), (x, 3200)) for x in (4000, 5200)),
    ],
}


def reactions(elements, divisions=1, **others):
    """The joints' loads under the even line load, with each element cut into equal parts."""
    forces = Counter()
    for start, end in elements:
        points = [tuple(each) for each in np.linspace(start, end, divisions + 1).round(3).tolist()]
        for pair in itertools.pairwise(points):
            forces.update(dict.fromkeys(pair, PER_METRE * math.dist(*pair) / 2000))
    joints = zip(loads_at(forces), forces.values(), strict=True)
    return [ScheduledLoad({**load, "dead": force, **others}) for load, force in joints]


def imported(folder, elements, joints, columns=()):
    document, space = raft()
    # Each wall stops at a free end's joint, and runs on by half its width to fill a junction.
    meeting = Counter(tuple(np.round(end, 3)) for element in elements for end in element)
    for ends in np.array(elements, dtype=float):
        beyond = (ends - ends[::-1]) / math.dist(*ends) * WIDTH / 2
        ends += beyond * [[meeting[tuple(end.round(3))] > 1] for end in ends]
        band = shapely.LineString(ends).buffer(WIDTH / 2, cap_style="flat")
        outline(space, band.exterior.coords[:-1], "WALLS")
    for place in columns:
        outline(space, rectangle(*place, 500))
    return placed_on(saved(document, folder), joints, "mm").loads


def patches_of(rows):
    return [patch for load in read_loads(table_of(rows), RAFT) for patch in load.patches]


def per_metre(rows):
    return np.array([patch.dead.force / patch.size_x for patch in patches_of(rows)])


@pytest.mark.parametrize(("divisions", "angle"), [(1, 0), (1, 25), (2, 0)])
@pytest.mark.parametrize("name", ELEMENTS)
def test_the_reactions_of_an_even_line_load_give_that_load_back(tmp_path, name, divisions, angle):
    """A closed box is exact. Open shapes differ by a few times (width / length)², since a share
    acts just beyond its wall's end. At a T or a cross, the length of wall differs from that of the
    centre lines by up to a width, in the 2 m or more that the joint serves.
    """
    elements = turned(ELEMENTS[name], angle)
    rows = imported(tmp_path, elements, reactions(elements, divisions))
    tolerance = {"box": 1e-3, "T": 0.08, "cross": 0.08, "small U": 0.04}.get(name, 0.02)
    assert per_metre(rows) == pytest.approx(PER_METRE, rel=tolerance)


def test_the_corners_of_a_box_of_thick_walls_are_shared_too(tmp_path):
    document, space = raft()
    for across, up in ((7200, 5200), (4800, 2800)):
        outline(space, rectangle(6000, 3500, across, up), "WALLS")
    corners = rectangle(6000, 3500, 6000, 4000)
    joints = reactions(itertools.pairwise([*corners, corners[0]]))
    rows = placed_on(saved(document, tmp_path), joints, "mm").loads
    assert per_metre(rows) == pytest.approx(PER_METRE, rel=1e-4)


def test_every_force_and_moment_is_kept_and_traces_to_its_joint(tmp_path):
    others = {"wind": -70.0, "wind_mx": 11.0, "wind_my": -13.0, "wind_hx": 17.0, "wind_hy": 19.0}
    joints = reactions(ELEMENTS["U"], **others)
    rows = imported(tmp_path, ELEMENTS["U"], joints)
    assert [row.name for row in rows if row.shared_from] == ["C1 (W2)", "C2 (W3)"]
    for joint in joints:
        parts = [row for row in rows if joint.name in (row.name, row.shared_from)]
        assert {row.place for row in parts} == {joint.place}
        for heading in ("dead", *others):
            assert sum(row[heading] for row in parts) == pytest.approx(joint[heading], abs=1e-9)
    columns = [ScheduledLoad({**joint, "size_x": 0.3, "size_y": 0.3}) for joint in joints]
    for case in ("dead", "wind"):
        assert resultant(patches_of(rows), case) == pytest.approx(
            resultant(patches_of(columns), case)
        )


def test_sharing_comes_in_gradually_as_the_mesh_coarsens(tmp_path):
    shared = []
    for side in range(4800, 6201, 100):
        elements = [((2000, 500), (2000 + side, 500)), ((2000, 500), (2000, 500 + side))]
        rows = imported(tmp_path, elements, reactions(elements, 4))
        shared.append(
            sum(row["dead"] for row in rows if row.shared_from) / (PER_METRE * side / 4e3)
        )
    assert shared[0] == 0
    assert shared[-1] == pytest.approx((1.55 - 0.25) / 2 / 1.55)
    assert 0 <= np.diff(shared).min() <= np.diff(shared).max() < 0.05


def test_a_column_at_a_corner_keeps_its_load_and_ends_the_stretches_of_both_walls(tmp_path):
    joints = reactions(ELEMENTS["L"], 2)
    rows = imported(tmp_path, ELEMENTS["L"], joints, columns=[(4000, 2000)])
    column, share = (row for row in rows if row.place == (4, 2))
    assert (column["size_x"], column["dead"]) == (0.5, joints[0]["dead"])
    assert (share.name, share["dead"], share.has_size) == ("C1 (W2)", 0, False)


def typed_walls(elements, **loads):
    ends = (dict(zip(WALL_END_HEADINGS, np.ravel(each) / 1000, strict=True)) for each in elements)
    return [
        ScheduledLoad({"name": f"Core {at}", **own, "width": 0.25, "dead": 0.0, **loads})
        for at, own in enumerate(ends, 1)
    ]


@pytest.mark.parametrize("name", ["L", "U", "box"])
def test_joints_join_and_are_shared_between_typed_walls_that_have_no_load(name):
    rows = place_loads([*reactions(ELEMENTS[name]), *typed_walls(ELEMENTS[name])]).loads
    assert per_metre(rows) == pytest.approx(PER_METRE, rel=1e-4)


@pytest.mark.parametrize("wall_width", [None, 0.25])
def test_a_typed_wall_with_a_load_takes_a_row_of_joints_but_not_columns(wall_width):
    line = ARRANGEMENTS["straight"]
    wall = typed_walls(line, dead=60.0)
    rows = place_loads([*reactions(line, 6), *wall], wall_width=wall_width).loads
    assert per_metre(rows) == pytest.approx(PER_METRE + 10)
    rows = place_loads([*reactions(line, 2), *wall], column_size=0.4).loads
    assert [(row["size_x"], row.joint_of) for row in rows[:3]] == [(0.4, "")] * 3


@pytest.mark.parametrize("angle", [10, 27, 41])
def test_the_same_reactions_give_the_same_rows_from_the_earlier_walls_alone(tmp_path, angle):
    elements = turned(ELEMENTS["box"], angle)
    first = imported(tmp_path, elements, reactions(elements))
    walls = [row for row in first if row.is_by_ends]
    assert place_loads(reactions(elements), earlier_walls=walls).loads == first
