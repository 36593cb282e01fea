"""β on even ground, against importance sampling with a full analysis each time."""

import math

import numpy as np
import pytest
import shapely
from scipy import optimize, special, stats

from raftxl.analysis.model import Model
from raftxl.cells import to_rows
from raftxl.errors import NoAnswer
from raftxl.functions.ranges.loads_range import read_loads
from raftxl.functions.ranges.raft_range import read_raft
from raftxl.model.combination import Combination
from tests.design.rafts import ALIKE, RELEASED_SHEAR, VARIABLES, checks, raft, table

AREA = math.pi * 100 * 5  # T20@200
ANALYSES, EACH = 48, 2_000


def lognormal(mean, cov):
    return stats.lognorm(math.sqrt(math.log1p(cov**2)), scale=mean / math.hypot(1, cov))


def gumbel(mean, cov):
    scale = mean * cov * math.sqrt(6) / math.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def value(distribution, u):
    return distribution.isf(special.ndtr(-u))


FCU = lognormal(35 / lognormal(1, 0.15).ppf(0.05), 0.15)
SECTION = [FCU, stats.norm(520, 30), stats.norm(0, 10), stats.norm(1, 0.02)]
MOMENT = [lognormal(1.2, 0.15), lognormal(1, 0.2)]
SHEAR = [lognormal(1.4, 0.25), lognormal(1, 0.1)]
SOIL = lognormal(1, 0.3)
MODEL = [VARIABLES, RELEASED_SHEAR], ALIKE


def flexure_margin(moment, depth, u):
    fcu, fy, shift, steel, model, effect = map(value, SECTION + MOMENT, u)
    d, force = depth + shift, steel * AREA * fy
    return model * force * np.minimum(d - force / (1350 * fcu), 0.95 * d) / 1e6 - effect * moment


def punching_margin(shear, depth, u):
    fcu, _, shift, steel, model, effect = map(value, SECTION + SHEAR, u)
    d = depth + shift
    strength = 0.79 * np.cbrt(steel * AREA / d / 10 * np.minimum(fcu, 40) / 25) * (400 / d) ** 0.25
    return model * strength - effect * shear / d


def sampled_beta(rows, effect, margin, depth, leading):
    """The first three standard normals act through the analysis, and the other six do not."""
    slab = read_raft(to_rows(rows[0])).raft
    loads = read_loads(to_rows(rows[1]), slab)
    load = gumbel(0.6 if leading == "imposed" else 0.7, 0.35)

    def analysed(u):
        combination = Combination({"dead": 1 + 0.1 * u[0], leading: value(load, u[1])})
        try:
            return effect(
                Model(slab.with_soil(value(SOIL, u[2])), loads).solve(combination), combination
            )
        except NoAnswer:  # it overturns
            return math.inf

    # Any centre gives an unbiased estimate; the design point of a rough fit gives a precise one.
    start = np.array([0.5, 2, 0])
    base = analysed(start)
    slopes = np.array([analysed(start + step) - base for step in np.eye(3)])
    fitted = {"type": "eq", "fun": lambda u: margin(base + slopes @ (u[:3] - start), depth, u[3:])}
    centre = optimize.minimize(lambda u: u @ u, np.zeros(9), constraints=fitted, tol=1e-3).x
    rng, total = np.random.default_rng(0), 0.0
    for offset in special.ndtri(stats.qmc.Halton(3, rng=rng).random(ANALYSES)):
        others = centre[3:, None] + rng.standard_normal((6, EACH))
        u = centre[:3] + offset
        weights = np.exp(centre @ centre / 2 - centre[:3] @ u - centre[3:] @ others)
        total += np.mean(weights * (margin(analysed(u), depth, others) < 0))
    return -special.ndtri(total / ANALYSES)


def strip_moment(face, low, high):
    def effect(solution, _):
        points = [(face, y) for y in np.linspace(low, high, 81)[1::2]]
        return np.mean(solution.at("mx", points) + np.abs(solution.at("mxy", points)))

    return effect


FLEXIBLE = (
    raft(length=8, width=6, thickness=0.5, k=60_000, mesh=0.5),
    table(("C", 4, 3, 0.5, 0.5, 900, 500), ("D", 4, 0.5, 0.5, 0.5, 100, 50)),
)


def test_flexure():
    found = checks(*FLEXIBLE, *MODEL)["Flexure, bottom x", "C"]["beta"]
    expected = sampled_beta(FLEXIBLE, strip_moment(3.75, 2, 4), flexure_margin, 440, "imposed")
    assert found == pytest.approx(expected, abs=0.1)


def test_punching():
    half = 0.25 + 1.5 * 0.43
    box = shapely.box(4 - half, 3 - half, 4 + half, 3 + half)

    def effect(solution, factors):
        load = factors.factor("dead") * (900 + 24 * 0.5 * box.area)
        load += factors.factor("imposed") * 500
        return 1.15 * (load - solution.reaction_in([box]).item()) / (8 * half)

    found = checks(*FLEXIBLE, *MODEL)["Punching at 1.5d", "C"]["beta"]
    expected = sampled_beta(FLEXIBLE, effect, punching_margin, 430, "imposed")
    assert found == pytest.approx(expected, abs=0.1)


def test_flexure_of_a_pad_that_lifts_in_the_wind():
    rows = (
        raft(length=5, width=2.5, thickness=0.55, k=30_000, mesh=0.5),
        table(("C", 2.5, 1.25, 0.5, 0.5, 500, 0), wind_mx=[350]),
    )

    def effect(solution, _):
        return solution.mean_along("mx", [[(2.75, 0), (2.75, 2.5)]]).item()

    found = checks(*rows, *MODEL)["Flexure, bottom x, whole width", "C"]["beta"]
    assert found == pytest.approx(sampled_beta(rows, effect, flexure_margin, 490, "wind"), abs=0.1)
