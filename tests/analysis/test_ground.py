"""Elastic layers, and contact that takes no tension."""

import math

import numpy as np
import pytest

from raftxl.analysis import contact
from raftxl.analysis.model import Model
from raftxl.errors import NoAnswer
from raftxl.ground.layers import SPREADS, gaussian_weights, surface_compliance
from raftxl.model.ground import ElasticGround, Layer, Springs
from raftxl.model.loads import Action, Load
from raftxl.model.raft import Raft
from tests.analysis.rafts import SERVICE, at

WAVENUMBERS = np.geomspace(0.02, 200, 80)
HALF_SPACE = ElasticGround((Layer(30, 0.3),))


@pytest.mark.parametrize("poisson", [0, 0.3, 0.5])
def test_one_layer_has_the_closed_form_kernel(poisson):
    t, kappa = np.minimum(5 * WAVENUMBERS, 100), 3 - 4 * poisson
    factor = (2 * kappa * np.sinh(2 * t) - 4 * t) / (
        2 * kappa * np.cosh(2 * t) + 1 + kappa**2 + 4 * t**2
    )
    expected = 2 * (1 - poisson**2) / (40_000 * WAVENUMBERS) * factor
    for layers in ([Layer(40, poisson, 5)], [Layer(40, poisson, depth) for depth in (0.3, 2, 5)]):
        assert surface_compliance(layers, WAVENUMBERS) == pytest.approx(expected, rel=1e-9)


def test_two_incompressible_layers_have_burmisters_kernel():
    t, n = np.minimum(2 * WAVENUMBERS, 100), (200 - 10) / (200 + 10)
    grow, decay = np.exp(2 * t), n**2 * np.exp(-2 * t)
    factor = (grow + 4 * n * t - decay) / (grow - 2 * n * (1 + 2 * t**2) + decay)
    compliance = surface_compliance([Layer(200, 0.5, 2), Layer(10, 0.5)], WAVENUMBERS)
    assert compliance == pytest.approx(1.5 / (200_000 * WAVENUMBERS) * factor, rel=1e-9)


@pytest.mark.parametrize(
    "layers",
    [
        [Layer(30, 0.3)],
        [Layer(30, 0.5, 1)],
        [Layer(300, 0.2, 1), Layer(3, 0.45, 6), Layer(100, 0.3)],
        [Layer(2, 0.4, 0.5), Layer(20_000, 0.2)],
    ],
)
def test_the_gaussians_add_up_to_the_kernel(layers):
    fitted = np.exp(-(np.outer(WAVENUMBERS, 20 * SPREADS) ** 2)) @ gaussian_weights(layers, 20)
    assert fitted == pytest.approx(surface_compliance(layers, WAVENUMBERS), rel=2e-3)


def test_a_wide_raft_on_thin_layers_settles_as_in_an_oedometer():
    layers = Layer(10, 0.3, 0.5), Layer(40, 0.2, 1.5)
    solution = Model(Raft(40, 40, 1, 30_000, ElasticGround(layers), pressure=100)).solve(SERVICE)
    expected = sum(
        100 * depth * (1 + a.poisson) * (1 - 2 * a.poisson) / (a.Es * (1 - a.poisson))
        for a, depth in zip(layers, (0.5, 1), strict=True)
    )
    assert at(solution, "settlement", 20, 20) == pytest.approx(expected, rel=0.01)


def test_a_column_on_a_wide_slab_settles_as_hogg_found():
    raft = Raft(30, 30, 0.2, 30_000, HALF_SPACE, tension=True)
    solution = Model(raft, [Load("C", 15, 15, 0.02, 0.02, Action(100))]).solve(SERVICE)
    reach = (2 * raft.rigidity * 0.91 / 30_000) ** (1 / 3)
    hogg = 1000 * 100 * reach**2 / (3 * math.sqrt(3) * raft.rigidity)
    # A thin plate has no dimple from shear, so compare just beside the load.
    assert at(solution, "settlement", 15.08, 15) == pytest.approx(hogg, rel=0.02)


@pytest.mark.parametrize("eccentricity", [0.6, 1.0, 1.35])
def test_a_rigid_footing_loaded_outside_its_middle_third_has_triangular_pressure(eccentricity):
    column = Load("C", 1.5 + eccentricity, 1, 0.3, 0.3, Action(1000))
    solution = Model(Raft(3, 2, 2, 200_000, Springs(20_000)), [column]).solve(SERVICE)
    bearing, x = 3 * (1.5 - eccentricity), np.linspace(0, 3, 31)
    peak = 1000 / bearing
    triangle = peak * np.maximum(1 - (3 - x) / bearing, 0)
    assert at(solution, "pressure", x, 0.7) == pytest.approx(triangle, abs=0.005 * peak)
    assert solution.contact == pytest.approx(bearing / 3, abs=0.002)


def test_a_rigid_footing_loaded_near_a_corner_bears_on_a_triangle():
    column = Load("C", 0.5, 0.4, 0.3, 0.3, Action(1000))
    solution = Model(Raft(3, 2, 2, 200_000, Springs(20_000)), [column]).solve(SERVICE)
    assert solution.contact == pytest.approx(2 * 1.6 / 2 / 6, rel=0.01)
    assert solution.peaks().pressure.value == pytest.approx(6 * 1000 / (2 * 1.6), rel=0.01)


def test_a_long_weightless_beam_touches_over_the_length_that_weitsman_found():
    raft = Raft(60, 1, 0.1, 30_000, Springs(2_000), poisson=0.0)
    solution = Model(raft, [Load("wall", 30, 0.5, 0.01, 1, Action(10))]).solve(SERVICE)
    assert 60 * solution.contact == pytest.approx(
        math.pi * (4 * raft.rigidity / 2_000) ** 0.25, rel=0.01
    )


def test_a_rigid_strip_lifts_from_a_half_space_at_a_quarter_of_its_width():
    def touching(eccentricity):
        wall = Load("wall", 15, 1 + eccentricity, 30, 0.2, Action(1000))
        return Model(Raft(30, 2, 4, 200_000, HALF_SPACE), [wall]).solve(SERVICE).contact

    assert touching(0.42) == 1
    assert touching(0.75) == pytest.approx(0.5, abs=0.05)  # over 4 (B/2 − e), in plane strain


@pytest.mark.parametrize("ground", [Springs(20_000), HALF_SPACE])
def test_soil_pulls_only_if_allowed(ground):
    column = [Load("C", 1, 1, 0.4, 0.4, Action(1000))]
    free, tied = (
        Model(Raft(8, 6, 0.4, 28_000, ground, tension=t), column).solve(SERVICE)
        for t in (False, True)
    )
    assert free.response.cell_forces.min() > -1e-3
    assert free.contact < 0.6
    assert (tied.contact, at(tied, "pressure", 7, 5) < 0) == (1, True)
    assert free.response.resultant[:, 0] == pytest.approx([1000, 1000, 1000])


@pytest.mark.parametrize(
    ("action", "water", "message"),
    [
        (Action(1000, 1600), 0, "overturns.*x = 3.1"),
        (Action(1000, 0, -1499), 0, "all but overturns"),
        (Action(1000), 120, "floats.*-80 kN"),
        (Action(0, 100), 0, "lifts off"),
    ],
)
def test_an_unstable_raft_has_no_answer(action, water, message):
    raft = Raft(3, 3, 0.6, 28_000, Springs(20_000), water_pressure=water)
    with pytest.raises(NoAnswer, match=message):
        Model(raft, [Load("C", 1.5, 1.5, 0.3, 0.3, action)]).solve(SERVICE)


def test_the_search_for_contact_is_limited(monkeypatch):
    monkeypatch.setattr(contact, "MAX_CONTACT_STEPS", 2)
    raft = Raft(8, 6, 0.2, 28_000, HALF_SPACE, mesh=0.5)
    with pytest.raises(NoAnswer, match="contact was not found in 2 steps"):
        Model(raft, [Load("C", 1, 1, 0.4, 0.4, 9)], "coarse").solve(SERVICE)
