"""Tension in the slab's plane from horizontal loads, and what it does to each check."""

import numpy as np
import pytest
import shapely

from raftxl.design import geometry
from raftxl.design.checks.run import Checker
from raftxl.design.sections.in_plane import InPlane
from tests.design.jobs import job_of
from tests.design.rafts import checked, checks, design, raft, rigid, table
from tests.design.test_working import PLACE, by_hand

# A strip under a portal frame, whose outer legs push outward with 1.4 × 175 + 1.6 × 75 = 365 kN.
STRIP = {"length": 14, "width": 2.5, "thickness": 0.675, "k": 30_000, "extra_B": "T20@125"}
STRIP |= {"bottom_x": "T12@125", "bottom_y": "T12@125", "top_x": "T20@200", "top_y": "T16@225"}
LEGS = ("A", 1, 1.25, 0.4, 0.4, 500, 200), ("B", 7, 1.25, 0.4, 0.4, 1000, 400)
LEGS += (("C", 13, 1.25, 0.4, 0.4, 500, 200),)
TIED = table(*LEGS, dead_hx=[-175, 0, 175], imposed_hx=[-75, 0, 75])
EUROCODE = {"code": "EC2 UK", "fck": 30, "fy": 500}


def by_name(slab, loads):
    """The checks with no β."""
    job, bars = job_of(slab, loads)
    return {check.name: check for check in Checker(job, scatter=False).checked(bars).checks}


def steps(check):
    return {line.step: line.value for line in check.working()}


def test_opposed_loads_fail_a_strip_in_shear():
    """A Timoshenko beam on springs gives 1.401 at the point of contraflexure, with equation 6a.

    A separate plate model gave 1.384. The nearest line of the product's lies 35 mm further on.
    """
    found = checked(raft(**STRIP), TIED)
    shear = next(check for check in found.checks if check.name == "Beam shear, x (B)")
    assert 1.384 < shear.utilisation < 1.03 * 1.401
    assert 2.5 * steps(shear)["Mean tension, N"] == pytest.approx(365, rel=1e-3)
    assert found.verdict == "FAIL"
    assert shear.beta < checks(raft(**STRIP), table(*LEGS))["Beam shear, x", "B"]["beta"] - 0.5


def test_a_eurocode_takes_its_own_shares_of_the_stress():
    found = by_name(raft(**STRIP | EUROCODE), TIED)
    stress = (1.35 * 175 + 1.5 * 75) / 2.5 / 675
    assert steps(found["Beam shear, x (B)"])["Loss of strength"] == pytest.approx(
        0.15 * stress, 1e-3
    )
    # The worst of these perimeters is two lines across the strip, which both face the tension.
    lost = steps(found["Punching beyond 2d (B)"])["Loss of strength"]
    assert lost == pytest.approx(0.1 * stress, rel=1e-3)


@pytest.mark.parametrize("way", [1, -1])
def test_the_bars_carry_a_tie_and_a_strut_gives_no_help(way):
    """Two walls with no weight pull on a rigid slab with 100 kN/m, at 0.3 m above its middle."""
    walls = ("W", 0.15, 2, 0.3, 4, 0, 0), ("E", 7.85, 2, 0.3, 4, 0, 0)
    loads = table(*walls, dead_hx=[-400 * way, 400 * way])
    found = by_name(rigid(length=8, width=4, pressure=50, mesh=0.5), loads)
    if way > 0:  # The pull is at the top, so the top bars need 140 kN/m at a lever of h.
        assert found["Flexure, top x (mat)"].demand == pytest.approx(140 * 0.6, rel=0.02)
        assert steps(found["Crack width, top x (mat)"])["Moment with the tension"] == pytest.approx(
            100 * 0.6, rel=0.02
        )
    else:
        assert found["Flexure, bottom x (mat)"].demand == pytest.approx(140 * 0.3, rel=0.02)


@pytest.mark.parametrize("degrees", [0, 30, 90, 135])
def test_the_forces_on_any_cut_balance_the_loads_and_the_friction(degrees):
    """On an L with an opening, by statics. The loads' net force passes through the centroid."""
    rows = {"outline": "0 0; 12 0; 12 5; 6 5; 6 10; 0 10", "opening_pit": "box 2 3 3.5 4.2"}
    slab = raft(thickness=0.6, k=20_000, mesh=1, **rows)
    plan = job_of(slab, table(("A", 1, 1, 0.4, 0.4, 500, 0)))[0].layout.slab
    places = np.array([(1, 9), (11, 1.5), plan.centroid.coords[0]])
    along = (places[1] - places[0]) / np.linalg.norm(places[1] - places[0])
    pushes = np.array([-300 * along, 300 * along, (90, -60)])
    loads = [(name, *at, 0.4, 0.4, 500, 0) for name, at in zip("ABC", places, strict=True)]
    job, _ = job_of(slab, table(*loads, dead_hx=[*pushes[:, 0]], dead_hy=[*pushes[:, 1]]))
    normal, tangent = geometry.axes(np.radians(degrees))
    station = places[2] @ normal + 1.3
    line, stretch = geometry.clip_lines(job.layout.edges, normal, tangent, np.array([station]))
    cuts = geometry.lines_at(normal, tangent, np.full(len(line), station), stretch)
    parts = Checker(job, scatter=False).analysed.effects.parts
    forces = InPlane(job.layout, cuts).forces(parts, normal)
    far = [(station, -99), (99, -99), (99, 99), (station, 99)]
    share = plan.intersection(shapely.Polygon(far @ np.array([normal, tangent]))).area / plan.area
    beyond = pushes[places @ normal > station].sum(axis=0) - share * pushes.sum(axis=0)
    expected = beyond @ normal, beyond @ tangent
    assert geometry.lengths(cuts) @ forces[..., 0] == pytest.approx(expected, abs=6)


@pytest.mark.parametrize("rows", [{}, EUROCODE])
def test_the_working_can_be_followed(rows):
    for check in by_name(raft(**STRIP | rows), TIED).values():
        for line in check.working() if check.lines and check.utilisation > 0.05 else ():
            is_sum = not PLACE.match(line.working) and line.step != "Steel force, T"
            if is_sum and (value := by_hand(line.working)) is not None:
                assert line.value == pytest.approx(value, rel=5e-3, abs=1e-6), (check.name, line)


def test_a_design_carries_the_tie():
    slab, options = raft(length=14, width=2.5, k=30_000), "bars=12 20 32; spacings=125 200"
    chosen = design(slab, TIED, None, None, options)
    assert checks([*slab, *map(list, chosen.items())], TIED)["Verdict"]["status"] == "PASS"
    assert chosen["cost"] > design(slab, table(*LEGS), None, None, options)["cost"]
