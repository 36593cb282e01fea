"""A wall with a height bends with the slab. `tests/references/walls.py` has the worked cases."""

import math

import numpy as np
import pytest
import shapely

import raftxl
from raftxl import ElasticGround, Layer, Load, Raft, RaftError, Springs
from raftxl.analysis.model import Model
from raftxl.analysis.wall_beams import WallBeams
from raftxl.design.checks.run import Checker
from raftxl.design.job import Job
from raftxl.model.combination import Combination
from raftxl.model.frame import Frame
from raftxl.notices import collect_warnings
from tests.references.walls import CASES, ON_STRIP, STRIP, endless_beam, loads_of, result, wall

GROUNDS = {"springs": Springs(20_000), "layers": ElasticGround([Layer(30, 0.3, 12)])}
BOX = CASES["a basement box with heavy corners"]


@pytest.mark.parametrize("case", CASES)
def test_with_no_height_a_wall_is_only_a_load(case):
    given = CASES[case]
    walls = [each | {"height": None} for each in given["walls"]]
    raft, loads = given["raft"], loads_of(given | {"walls": walls})
    for point, expected in zip(given["points"], given["settlement_with_no_height"], strict=True):
        assert result("settlement", raft, loads, *point) == pytest.approx(expected, rel=0.03)


def test_the_shear_beside_a_point_load_is_half_of_it():
    # The wall's shear is read half a pad from the load, and the slab carries a little too.
    assert result("wall_shear_W", STRIP, ON_STRIP) == pytest.approx(500, rel=0.1)


def test_a_box_at_an_angle_behaves_as_it_does_square_on():
    turned = Frame(angle=27, x=500_000, y=200_000).to_user
    outline = turned([(0, 0), (18, 0), (18, 12), (0, 12)]).tolist()
    slab = Raft(
        outline=outline, thickness=0.6, E=30_000, ground=Springs(8000), pressure=15, bar_angle=0
    )
    on_it = [
        Load.between(name, *turned([x1, y1]), *turned([x2, y2]), width, height=height, dead=dead)
        if width
        else Load(name, *turned([x, y]), size, size, dead, angle=27)
        for name, x, y, size, _, x1, y1, x2, y2, width, height, dead in loads_of(BOX)
    ]
    found = raftxl.analyse(slab, on_it)
    for point, expected in zip(BOX["points"], BOX["settlement"], strict=True):
        assert found.at("settlement", *turned(point)) == pytest.approx(expected, rel=0.03)
    for name, expected in BOX["wall_moment"].items():
        assert found.wall_moment(name) == pytest.approx(expected, rel=0.08)


def test_walls_that_butt_act_as_those_whose_centre_lines_meet():
    butting = [
        wall("S", 0.35, 0.5, 17.65, 0.5, 0.3, 3.5, 1020),
        wall("N", 0.35, 11.5, 17.65, 11.5, 0.3, 3.5, 1020),
        wall("W", 0.5, 0.65, 0.5, 11.35, 0.3, 3.5, 660),
        wall("E", 17.5, 0.65, 17.5, 11.35, 0.3, 3.5, 660),
        *loads_of(BOX)[4:],
    ]
    for name, expected in BOX["wall_moment"].items():
        assert result(f"wall_moment_{name}", BOX["raft"], butting) == pytest.approx(
            expected, rel=0.08
        )


@pytest.mark.parametrize("reduced", [False, True])
def test_walls_that_only_tilt_take_no_force(reduced):
    walls = [
        Load.between("A", 1, 1, 9, 3, 0.3, height=4),
        Load.between("B", 9, 3, 7, 9, 0.2, height=2),
        Load.between("C", 4, 1.95, 4, 8, 0.25, height=3),
        Load("R", 14, 6, diameter=6, width=0.3, height=5),
    ]
    beams = WallBeams(Raft(20, 12, 0.5, 30_000, Springs(20_000)), walls, reduced=reduced)
    plane = np.array([0.05 + 0.01 * pad.x - 0.02 * pad.y for pad in beams.pads])
    assert np.abs(beams.stiffness @ plane).max() < 1e-3


def test_a_ring_resists_a_wave_of_settlement_as_a_closed_beam():
    ring = Load("R", 6, 6, diameter=10, width=0.3, height=4)
    raft = Raft(12, 12, 0.5, 30_000, Springs(20_000))
    beams, waves = WallBeams(raft, [ring]), 3
    wave = np.array([math.cos(waves * math.atan2(pad.y - 6, pad.x - 6)) for pad in beams.pads])
    bending, shear, wavenumber = 30e6 * 0.3 * 4**3 / 12, 30e6 / 2.4 * 5 / 6 * 1.2, waves / 5
    per_metre = 1 / (1 / (bending * wavenumber**4) + 1 / (shear * wavenumber**2))
    expected = per_metre * math.pi * 10 / len(wave) * wave
    assert beams.stiffness @ wave == pytest.approx(expected, abs=0.01 * expected.max())
    assert not WallBeams(raft, [ring], reduced=True).stiffness.any()


@pytest.mark.parametrize("outline", [None, "0 0; 14 0; 14 6; 0.5 6; 0 5.5"])
@pytest.mark.parametrize("ground", GROUNDS)
def test_the_wall_and_the_slab_share_the_moment_of_statics_as_the_raft_lifts(ground, outline):
    sides = {"outline": outline} if outline else {"length": 14, "width": 6}
    raft = Raft(thickness=0.4, E=30_000, ground=GROUNDS[ground], **sides)
    loads = [
        Load.between("W", 1, 3, 13, 3, 0.25, height=2.5, dead=120),
        Load("C", 11.5, 3, 0.4, 0.4, dead=2000),
    ]
    solution = Model(raft, loads).solve(Combination({"dead": 1.0}))
    assert solution.contact < 0.8
    # Cut at x = 10.5, through the centre of a pad, and take moments of all that lies before it.
    x = np.linspace(0, 10.5, 211)
    soil = solution.reaction_in(shapely.box(x[:-1], 0, x[1:], 6))[:, 0]
    statics = soil @ (10.5 - (x[:-1] + x[1:]) / 2) - 10 * 9.5**2 / 2
    in_slab = 6 * solution.mean_along("mx", [[(10.5, 0), (10.5, 6)]])[0, 0]
    pads = [pad.x for pad in loads[0].patches]
    in_wall = np.interp(10.5, pads, solution.wall_forces(0)[0][:, 0])
    assert in_wall > in_slab > 0
    assert in_wall + in_slab == pytest.approx(statics, rel=0.02)


def test_the_force_at_a_corner_does_not_swing_from_pad_to_pad():
    """A slab curls away from a stiff box, so nearly all of an even load gathers at the corners."""
    raft = Raft(12, 12, 0.8, 30_000, Springs(20_000))
    walls = [
        Load.between("S", 3.875, 4, 8.125, 4, 0.25, height=4, dead=2125),
        Load.between("N", 3.875, 8, 8.125, 8, 0.25, height=4, dead=2125),
        Load.between("W", 4, 4.125, 4, 7.875, 0.25, height=4, dead=1875),
        Load.between("E", 8, 4.125, 8, 7.875, 0.25, height=4, dead=1875),
    ]
    solution = Model(raft, walls, "checks").solve(Combination({"dead": 1.0}))
    pads = [pad for each in walls for pad in each.patches]
    passed = np.array([pad.dead.force for pad in pads]) - solution.taken_up[:, 0]
    at_corners = [0, 9, 10, 19]  # the ends of S and N
    assert passed[at_corners] == pytest.approx(8000 / 4, rel=0.25)
    assert np.abs(np.delete(passed, at_corners)).max() < 0.1 * passed.max()


def strip_job():
    raft = Raft(60, 0.8, 0.3, 30_000, Springs(100_000), tension=True, unit_weight=0)
    loads = (
        Load.between("W", 0, 0.4, 60, 0.4, 0.25, height=3),
        Load("C", 30, 0.4, 0.25, 0.25, dead=1000),
    )
    return Job(raft, loads, None, limits=raftxl.Limits(settlement=25))


def test_the_checks_take_the_worse_of_the_full_stiffness_and_a_third():
    with collect_warnings():
        checked = Checker(strip_job(), scatter=False).checked(raftxl.Reinforcement({}))
    # The softer wall settles more, and the stiffer one attracts more moment.
    settlement = checked.service["max_settlement"]
    assert settlement.value == pytest.approx(endless_beam(1 / 3)[0], rel=0.03)
    assert "walls cracked" in settlement.combination
    (forces,) = checked.walls
    assert forces.sagging == pytest.approx(1.4 * endless_beam()[1], rel=0.03)
    assert forces.moment_combination == "1.4G"
    assert "must be designed for" in checked.omissions[0]


def test_beta_is_that_of_the_softer_wall():
    """With only the load random, and normal, β is the margin over its standard deviation."""
    job = strip_job()
    fixed = raftxl.Variable("soil", "constant", 1.0)
    limit = 1.3 * endless_beam(1 / 3)[0]
    job = Job(
        job.raft,
        job.loads,
        None,
        limits=raftxl.Limits(settlement=limit),
        scatter=raftxl.Scatter((fixed,)),
    )
    with collect_warnings():
        rows = Checker(job, scatter=True).analysed_rows
    (row,) = (each for each in rows if each.title == "Settlement")
    assert row.beta == pytest.approx(0.3 / 0.1, abs=0.3)


def test_a_wall_s_forces_need_a_wall_with_a_height():
    with pytest.raises(RaftError, match='"C" is not a wall with a height. Give it a height'):
        result("wall_moment_C", STRIP, ON_STRIP)
    with pytest.raises(RaftError, match='"W9" is not a wall with a height'):
        result("wall_shear_W9", STRIP, ON_STRIP)
    assert result("Wall moment w", STRIP, ON_STRIP) == result("wall_moment_W", STRIP, ON_STRIP)


def test_the_stress_under_a_wall_follows_its_joints():
    joints = [
        Load(f"J{n}", 1.5 + n, 3, joint_of="W", dead=3000 if n == 2 else 100) for n in range(5)
    ]
    loads = [Load.between("W", 1, 3, 6, 3, 0.2), *joints]
    raft = Raft(7, 6, 0.9, 30_000, Springs(50_000), unit_weight=24)
    bars = raftxl.Reinforcement(
        dict.fromkeys(("bottom_x", "bottom_y", "top_x", "top_y"), "T25@150")
    )
    with collect_warnings():
        checked = raftxl.check(raft, loads, raftxl.Materials(fcu=35, fy=500, cover=50), bars)
    (row,) = (each for each in checked.checks if each.title == "Bearing stress")
    assert row.demand == pytest.approx(1.4 * 3000 / (1.0 * 0.2) / 1000)
