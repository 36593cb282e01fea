"""The element, the grid and the recovery of moments, against closed forms and statics."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from raftxl import analyse
from raftxl.analysis.model import Model
from raftxl.analysis.rectangles.banded import Stiffness
from raftxl.analysis.rectangles.elements import grid_elements, plate_elements
from raftxl.analysis.rectangles.mesh import RectangleMesh
from raftxl.model.ground import ElasticGround, Layer, Springs
from raftxl.model.loads import Action, Load
from raftxl.model.raft import Raft
from tests.analysis.rafts import SERVICE, at, total

GROUNDS = {
    "springs": Springs(20_000),
    "layers": ElasticGround((Layer(20, 0.3, 4), Layer(60, 0.4, 15))),
}
LOADS = (
    Load("A", 1.3, 1.1, 0.4, 0.6, Action(900, 60, -40), Action(300), Action(-100, 500)),
    Load("B", 6.1, 4.2, 0.5, 0.5, Action(1500), Action(500, 0, 90)),
    Load("wall", 8.9, 3.0, 0.2, 5.0, Action(1200, 0, 300)),
)
UNEVEN = RectangleMesh(np.array([0, 0.7, 2, 2.4]), np.array([0, 1, 1.3]))


def building(ground="springs", **changes):
    return Raft(9, 6, 0.5, 28_000, GROUNDS[ground], unit_weight=24, **changes)


def solve(raft, loads=LOADS):
    return Model(raft, loads).solve(SERVICE)


def net_load(solution, boxes):
    """The service load inside boxes of `building`, less the soil's reaction."""
    net = 12 * shapely.area(boxes) - solution.reaction_in(boxes)[:, 0]
    for load in LOADS:
        inside, action = shapely.intersection(boxes, load.footprint), load.combined(SERVICE)
        some = shapely.area(inside) > 0
        offsets = shapely.get_coordinates(shapely.centroid(inside[some])) - (load.x, load.y)
        slopes = 12 * action.mx / load.size_x**2, 12 * action.my / load.size_y**2
        net[some] += (
            shapely.area(inside[some]) / load.footprint.area * (action.force + offsets @ slopes)
        )
    return net


def dense(elements):
    return Stiffness(UNEVEN, elements).sparse().toarray()


@pytest.mark.parametrize("make", [plate_elements, grid_elements])
def test_only_the_three_rigid_motions_store_no_energy(make):
    values = np.linalg.eigvalsh(dense(make(UNEVEN, 0.3, 30_000, 0.2)))
    assert (np.abs(values) < 1e-9 * values[-1]).sum() == 3


def test_any_constant_curvature_stores_its_exact_energy_with_a_thickness_for_each_element():
    thickness = np.array([[0.2, 0.3], [0.4, 0.5], [0.6, 0.7]])
    x, y = np.meshgrid(UNEVEN.x, UNEVEN.y, indexing="ij")
    u = np.empty((UNEVEN.size, 3))
    u[UNEVEN.nodes] = np.stack([x**2 / 2 + y**2 + 3 * x * y, x + 3 * y, 2 * y + 3 * x], axis=-1)
    energy = u.ravel() @ dense(plate_elements(UNEVEN, thickness, 30_000, 0.2)) @ u.ravel()
    per_area = 3e7 * thickness**3 / (12 * 0.96) * (1 + 4 + 2 * 0.2 * 2 + 2 * 0.8 * 9)
    assert energy == pytest.approx(np.sum(per_area * UNEVEN.areas), rel=1e-9)


def beam_on_springs(rigidity, k, length, load):
    """Hetényi: the settlement in mm and the moment under a central load on a free beam."""
    rate = (k / (4 * rigidity)) ** 0.25
    t = rate * length
    below = np.sinh(t) + np.sin(t)
    settlement = load * rate / (2 * k) * (np.cosh(t) + np.cos(t) + 2) / below
    return 1000 * settlement, load / (4 * rate) * (np.cosh(t) - np.cos(t)) / below


def strip(thickness, mesh, method="plate"):
    """A strip whose k grows with its rigidity, so that it bends alike at any thickness."""
    rigidity = 3e7 * thickness**3 / 12
    raft = Raft(
        10,
        2,
        thickness,
        30_000,
        Springs(1000).scaled(rigidity / 16_000),
        0.0,
        mesh=mesh,
        tension=True,
    )
    wall = Load("wall", 5, 1, 1e-3, 2, Action(2))
    solution = solve(replace(raft, method=method), [wall])
    exact = beam_on_springs(rigidity, rigidity / 16, 10, 1)
    return at(solution, "settlement", 5, 1) / exact[0] - 1, at(solution, "mx", 5, 1) / (
        exact[1] - 1e-3 / 8
    ) - 1


@pytest.mark.parametrize("method", ["plate", "grid"])
def test_error_falls_with_the_square_of_the_element_size(method):
    errors = np.abs([strip(0.01, mesh, method) for mesh in (1, 0.5, 0.25)])
    of_settlement, of_moment = np.log2(errors[:-1] / errors[1:]).T
    assert of_settlement == pytest.approx(2, abs=0.15)
    assert of_moment.min() > 1.85


def test_a_plate_a_thousand_times_wider_than_thick_does_not_lock():
    raft = Raft(10, 10, 0.01, 30_000, Springs(500).scaled(0.01), tension=True, mesh=0.25)
    solution = solve(raft, [Load("point", 5, 5, 1e-3, 1e-3, Action(0.01))])
    hertz = 1000 * 0.01 / (8 * np.sqrt(5 * raft.rigidity))
    assert at(solution, "settlement", 5, 5) == pytest.approx(hertz, rel=0.01)


def test_settlement_and_moment_under_a_column_match_an_endless_mindlin_plate():
    raft = Raft(30, 30, 0.5, 28_000, Springs(40_000), tension=True)
    solution = solve(raft, [Load("C", 15, 15, 0.5, 0.5, Action(1000))])
    xi = (np.arange(1500) + 0.5) * 0.08
    s = xi[:, None] ** 2 + xi**2
    load = 1000 * np.outer(*[np.sinc(xi * 0.25 / np.pi)] * 2) * (0.08 / np.pi) ** 2
    bending = 1 / (1 + raft.rigidity * s / (5 / 6 * 28e6 / 2.4 * 0.5))
    w = load / (40_000 + raft.rigidity * s**2 * bending)
    assert at(solution, "settlement", 15, 15) == pytest.approx(1000 * w.sum(), rel=0.005)
    moment = raft.rigidity * 0.6 * np.sum(s * bending * w)
    assert at(solution, "mx", 15, 15) == pytest.approx(moment, rel=0.02)


@pytest.mark.parametrize("method", ["plate", "grid"])
def test_uniform_load_on_springs_settles_p_over_k_with_no_moment(method):
    raft = building(pressure=70, imposed_pressure=28, water_pressure=10, method=method)
    solution = solve(raft, [Load("unloaded", 2, 2, 0.3, 0.3)])
    found = solution.at(("settlement", "mx", "my", "mxy", "vx"), solution.slab.result_points)[
        :, :, 0
    ]
    assert np.abs(found - [5.0, 0, 0, 0, 0]).max() < 1e-5


@pytest.mark.parametrize("ground", GROUNDS)
@pytest.mark.parametrize("mesh", [None, 0.6])
def test_shear_and_moment_across_the_whole_width_are_those_of_statics(ground, mesh):
    solution = solve(building(ground, mesh=mesh))
    for cut in (1.5, 3.33, 5.85):
        x = np.linspace(1e-9, cut, 1001)
        shear = -net_load(solution, shapely.box(0, 0, x, 6))
        assert total(solution, "vx", (cut, 0), (cut, 6)) == pytest.approx(shear[-1], abs=2)
        moment = total(solution, "mx", (cut, 0), (cut, 6))
        assert moment == pytest.approx(np.trapezoid(shear, x), abs=0.2)


def test_shear_round_a_rectangle_carries_the_net_load_inside():
    s = solve(building())
    x0, x1, y0, y1 = 5.2, 7.0, 3.3, 5.1
    outflow = total(s, "vx", (x0, y0), (x0, y1)) - total(s, "vx", (x1, y0), (x1, y1))
    outflow += total(s, "vy", (x0, y0), (x1, y0)) - total(s, "vy", (x0, y1), (x1, y1))
    net = net_load(s, shapely.box([x0], y0, x1, y1))[0]
    assert outflow == pytest.approx(net, rel=0.01)


def test_shear_is_the_slope_of_the_moments():
    s, x, y, h = solve(building(mesh=0.1)), 4.5, 2.8, 0.2
    slope = (
        at(s, "mx", x + h, y)
        - at(s, "mx", x - h, y)
        + at(s, "mxy", x, y + h)
        - at(s, "mxy", x, y - h)
    )
    assert slope / (2 * h) == pytest.approx(at(s, "vx", x, y), rel=0.02)


def test_a_strips_moment_at_a_column_face_does_not_drift_with_the_mesh():
    moments = [
        total(solve(building(mesh=m)), "mx", (5.85, 3.2), (5.85, 5.2))
        for m in (0.4, 0.2, None, 0.1)
    ]
    assert moments == pytest.approx([moments[-1]] * 4, rel=0.01)


@pytest.mark.parametrize("ground", GROUNDS)
def test_mirrored_and_swapped_rafts_give_the_same_answers(ground):
    def mirrored(load):
        dead, imposed = (replace(a, mx=-a.mx) for a in (load.dead, load.imposed))
        return replace(load, x=9 - load.x, dead=dead, imposed=imposed)

    def swapped(load):
        dead, imposed = (Action(a.force, a.my, a.mx) for a in (load.dead, load.imposed))
        return Load(load.name, load.y, load.x, load.size_y, load.size_x, dead, imposed)

    raft, x, y = building(ground), np.array([0.3, 1.5, 4.4, 8.0]), np.array([5.1, 1.0, 2.2, 0.4])
    plain, mirror = analyse(raft, LOADS), analyse(raft, map(mirrored, LOADS))
    swap = analyse(replace(raft, length=6, width=9), map(swapped, LOADS))
    pairs = {
        "settlement": "settlement",
        "pressure": "pressure",
        "mxy": "mxy",
        "mx": "my",
        "vx": "vy",
    }
    for name, other in pairs.items():
        expected = pytest.approx(plain.at(name, x, y), rel=1e-5, abs=1e-4)
        sign = -1 if name in ("mxy", "vx") else 1
        assert sign * mirror.at(name, 9 - x, y) == expected
        assert swap.at(other, y, x) == expected
    for name in ("angular_distortion", "max_pressure", "differential"):
        assert [getattr(mirror, name), getattr(swap, name)] == pytest.approx(
            [getattr(plain, name)] * 2
        )


def test_tilt_is_no_distortion():
    raft = Raft(4, 3, 3, 200_000, Springs(5000))
    solution = analyse(raft, [Load("C", 2.4, 1.7, 0.5, 0.5, Action(1000))])
    tilt = 1000 * 0.4 / (5000 * 3 * 4**3 / 12), 1000 * 0.2 / (5000 * 4 * 3**3 / 12)
    assert solution.differential == pytest.approx(1000 * (4 * tilt[0] + 3 * tilt[1]), rel=0.002)
    assert solution.angular_distortion < 1e-3 * tilt[0]
