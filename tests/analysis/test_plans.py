"""Rafts of any plan, through the cells and the library."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from raftxl import analyse
from raftxl.analysis.model import Model
from raftxl.codes import CODE_NAMES, code_named
from raftxl.errors import NoAnswer, RaftError
from raftxl.functions import RAFT_RESULT, RAFT_WHY
from raftxl.model.combination import Combination
from raftxl.model.frame import in_bar_axes
from raftxl.model.ground import ElasticGround, Layer, Springs
from raftxl.model.loads import Action, Load, turn
from raftxl.model.raft import Raft
from raftxl.model.shapes import Region
from tests.analysis.plans import CASES, CLOSED_FORMS, ranges
from tests.analysis.rafts import BUILDING, HEADER, SERVICE, SIX_COLUMNS, rows
from tests.analysis.random_plans import random_job

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

L_RAFT, L_LOADS = ranges(CASES["l_shape"]["inputs"])
GROUNDS = {"springs": Springs(20_000), "layers": ElasticGround([Layer(20, 0.3, 3), Layer(60, 0.4)])}


def assert_holds(case, quantity, points, expected, tolerance):
    x, y = ([[point[axis] for point in points]] for axis in "xy")
    (found,) = RAFT_RESULT(quantity, *ranges(case["inputs"]), x, y)
    assert found == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("name", CASES)
def test_settlement_and_moments_match_a_model_of_quartic_triangles(name):
    settled, bent = (CASES[name]["results"][key] for key in ("settlement", "moments"))
    w = [point["w"] for point in settled]
    assert_holds(CASES[name], "settlement", settled, w, 0.01 * max(w))
    peak = max(abs(point[key]) for point in bent for key in ("mx", "my"))
    for key in ("mx", "my", "mxy"):
        assert_holds(CASES[name], key, bent, [point[key] for point in bent], 0.03 * peak)


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_discs_and_a_rigid_l_match_their_closed_forms(name):
    case = CLOSED_FORMS[name]
    points = [{"x": point.get("r"), "y": 0} | point for point in case["results"]]
    w = [point["w"] for point in points]
    assert_holds(case, "settlement", points, w, 0.01 * max(w))
    if "radius" in case["inputs"]:
        peak = max(abs(point["m_radial"]) for point in points)
        for quantity, key in (("mx", "m_radial"), ("my", "m_hoop")):
            assert_holds(case, quantity, points, [point[key] for point in points], 0.03 * peak)


def test_a_rigid_disc_on_a_half_space_is_boussinesqs_punch():
    ground = ElasticGround([Layer(30, 0.3)])
    disc = analyse(Raft(outline="circle 0 0 8", thickness=10, E=250e3, ground=ground, pressure=100))
    assert disc.max_settlement == pytest.approx(100 * math.pi * 64 * 0.91 / (16 * 30), rel=0.003)
    assert disc.at("pressure", 4, 3) == pytest.approx(50 / math.sqrt(1 - 25 / 64), rel=0.01)
    assert disc.max_pressure == pytest.approx(400 * math.acos(7 / 8), rel=0.04)  # the last metre


def turned(ground, degrees, **changes):
    """A rectangle with a column flush with its edge, turned and moved to a national grid."""

    def place(x, y):
        moved = complex(x, y) * turn(degrees) + (531_000 + 5_180_000j if degrees else 0)
        return round(moved.real, 3), round(moved.imag, 3)

    outline = [place(0, 0), place(10, 0), place(10, 7), place(0, 7)]
    raft = Raft(outline=outline, thickness=0.5, E=28_000, ground=GROUNDS[ground], pressure=30)
    moment = 150 * turn(degrees)
    loads = [
        Load("flush", *place(0.2, 3), 0.4, 0.6, 700, angle=degrees),
        Load(
            "inner", *place(6, 4), 0.5, 0.5, Action(1500, moment.real, moment.imag), angle=degrees
        ),
        Load("round", *place(8.5, 1.5), diameter=0.6, dead=600),
    ]
    x, y = np.transpose([place(*p) for p in ((0, 0), (6, 4), (5.5, 3.4), (10, 7), (8.5, 1.5))])
    return analyse(replace(raft, **changes), loads), x, y


@pytest.mark.parametrize("ground", GROUNDS)
@pytest.mark.parametrize("bar_angle", [0, 30])
def test_turning_a_raft_turns_its_results(ground, bar_angle):
    (plain, x, y), (askew, *points) = turned(ground, 0), turned(ground, 30, bar_angle=bar_angle)
    assert askew.at("settlement", *points) == pytest.approx(plain.at("settlement", x, y), rel=0.01)
    for name in ("max_pressure", "angular_distortion", "differential"):
        assert getattr(askew, name) == pytest.approx(getattr(plain, name), rel=0.03)
    mx, my, mxy, vx, vy = (plain.at(name, x, y) for name in ("mx", "my", "mxy", "vx", "vy"))
    c, s = turn(30).real, turn(30).imag
    expected = {"mx": c * c * mx + s * s * my - 2 * c * s * mxy, "mxy": c * s * (mx - my) + mxy / 2}
    for name, values in expected.items():
        assert askew.at(name, *points) == pytest.approx(values, abs=0.03 * mx.max())
    assert askew.at("vy", *points)[2] == pytest.approx((s * vx + c * vy)[2], rel=0.03)
    assert (askew.reaction_x, askew.reaction_y) == pytest.approx(
        (askew.load_x, askew.load_y), abs=1e-5, rel=0
    )


def test_a_rigid_diamond_loaded_near_a_corner_bears_on_a_triangle():
    raft = Raft(outline="0 0; 2 -2; 4 0; 2 2", thickness=2, E=200_000, ground=Springs(20_000))
    found = analyse(raft, [Load("C", 0.75, 0, 0.3, 0.3, 1000)])
    # The pressure is a pyramid, whose centre is half way from the tip to its base of 1.5 × 3 m.
    assert found.contact == pytest.approx(1.5**2 / 8, rel=0.02)
    assert found.max_pressure == pytest.approx(3 * 1000 / 1.5**2, rel=0.01)


def test_a_raft_overturns_about_its_hull_and_says_where_in_the_users_axes():
    raft = Raft(
        outline="100 0; 109 0; 109 3; 103 3; 103 9; 100 9", thickness=1, E=3e4, ground=Springs(2e4)
    )
    over_the_notch = [Load("A", 108, 2, 0.5, 0.5, 500), Load("B", 102, 8, 0.5, 0.5, 500)]
    assert analyse(raft, over_the_notch).reaction_x == pytest.approx(105)
    with pytest.raises(NoAnswer, match="overturns.*x = 108, y = 8 m"):
        analyse(raft, [Load("A", 108, 2, 0.5, 0.5, Action(500, my=3000))])


def test_weight_and_horizontal_forces_follow_the_local_thickness():
    core = Region("core", "box 4 2 8 6", 1.2)
    raft = Raft(
        12,
        8,
        0.5,
        28_000,
        Springs(20_000),
        unit_weight=25,
        openings={"pit": "box 5 3 7 5"},
        regions=[core],
    )
    found = analyse(raft, [Load("C", 4.5, 4, 0.5, 0.5, Action(hx=100))])
    weight = 25 * (80 * 0.5 + 12 * 1.2)
    assert (found.reaction, found.reaction_x) == pytest.approx((weight, 6 + 120 / weight))


@pytest.mark.parametrize("seed", [*range(14), 148])
def test_a_random_plan_is_in_equilibrium_or_is_refused_with_a_place(seed):
    try:
        raft, loads, _ = in_bar_axes(*random_job(seed))
        refusal = ""
    except RaftError as error:
        refusal = str(error)
    if refusal:
        assert refusal.startswith(("opening_", "region_", "outline"))
        assert "x = " in refusal
        return
    solution = Model(raft, loads, "coarse").solve(SERVICE)
    weight, rest = sum(load.dead.force for load in loads), raft.plan
    for region in reversed(raft.regions):
        weight += rest.intersection(region.shape.polygon).area * 24 * region.thickness
        rest = rest.difference(region.shape.polygon)
    weight += rest.area * 24 * raft.thickness + raft.area * raft.pressure
    halves = shapely.intersection(shapely.box([0, 2], 0, [2, 99], 99), raft.plan)
    assert solution.reaction_in(halves).sum() == pytest.approx(weight, rel=1e-3)


def test_a_point_off_the_slab_is_na_in_a_map_and_an_error_alone():
    ((on, off),) = RAFT_RESULT("settlement", L_RAFT, L_LOADS, [[4, 12]], 12)
    assert (on > 0, off.code) == (True, "#N/A")
    with pytest.raises(RaftError, match="x = 12, y = 12 m is off the raft"):
        RAFT_RESULT("settlement", L_RAFT, L_LOADS, 12, 12)
    with pytest.raises(RaftError, match="centre.*off the slab"):
        RAFT_RESULT("mx", rows(BUILDING, opening_pit="box 5 3 7 5"), SIX_COLUMNS)


def test_a_moment_beside_a_re_entrant_corner_warns():
    def why(*request):
        return RAFT_WHY("RAFT_RESULT", request[0], L_RAFT, L_LOADS, *request[1:])

    assert "re-entrant corner at x = 8, y = 7 m" in why("mx", 7.8, 6.8)
    assert "corner" not in why("mx", 17.9, 6.9) + why("settlement", 8, 7)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"method": "grid"}, "plain rectangle"), ({"mesh": 0.02}, "row mesh.*limit is 80,000")],
)
def test_what_triangles_cannot_do_is_refused(changes, message):
    with pytest.raises(RaftError, match=message):
        RAFT_RESULT("reaction", rows(L_RAFT, **changes), L_LOADS)


@pytest.mark.parametrize("code", CODE_NAMES)
def test_ultimate_is_the_codes_first_combination_on_every_imposed_case(code):
    factors = code_named(code).combinations("ultimate", ["dead", "imposed"])[0]
    loads = [[*HEADER, "imposed", "imposed2"], ["C", 6, 4, 1, 1, 1000, 100, 10]]
    found = RAFT_RESULT("load", rows(BUILDING, code=code), loads, None, None, "ultimate")
    assert found == pytest.approx(1000 * factors.factor("dead") + 110 * factors.factor("imposed"))
    assert "leaves out imposed2" in RAFT_WHY(
        "RAFT_RESULT", "load", BUILDING, loads, None, None, "G+Q"
    )


def test_the_library_gives_what_the_cells_give_and_prints_as_a_table():
    raft = Raft(12, 8, 0.6, 28_000, Springs(20_000))
    found = analyse(raft, [Load(*row) for row in SIX_COLUMNS[1:]], Combination({"dead": 1.4}))
    assert found.at("mx", 3.5, 4) == RAFT_RESULT("mx", BUILDING, SIX_COLUMNS, 3.5, 4, "ultimate")
    assert np.isnan(found.at("mx", [3, 13], 4)).tolist() == [False, True]
    assert ["reaction", "9800", "kN"] in [line.split() for line in repr(found).splitlines()]


def test_a_small_hard_spot_is_resolved_without_refining_the_whole_raft():
    plain = Raft(14, 10, 0.5, 28_000, Springs(20_000), pressure=20)
    spot = replace(plain, regions=[Region("rock", "box 5 5 5.3 5.3", k=5e6)])
    found, fine = analyse(spot), analyse(replace(spot, mesh=0.2))
    assert found.nodes < fine.nodes / 2
    assert found.at("mx", 5.15, 5.15) == pytest.approx(fine.at("mx", 5.15, 5.15), rel=0.03)
