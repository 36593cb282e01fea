"""The worst pattern of imposed load for bearing and sliding, against trying every one."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from raftxl.design.checks.run import Checker
from tests.design.jobs import job_of
from tests.design.rafts import raft, table

SIDE, WEIGHT, PHI = 12, 12 * 12 * 0.5 * 24, 28


def drained_resistance(vertical, mx, my, hx, hy):
    """EN 1997-1 Annex D, for the square raft at 1 m in dry sand of 18 kN/m³."""
    a, b = SIDE - 2 * abs(mx) / vertical, SIDE - 2 * abs(my) / vertical
    (width, across), (length, along) = sorted([(a, hx), (b, hy)])
    tan, ratio, horizontal = math.tan(math.radians(PHI)), width / length, math.hypot(hx, hy)
    nq = math.exp(math.pi * tan) * math.tan(math.radians(45 + PHI / 2)) ** 2
    m = (across**2 * (2 + ratio) + along**2 * (1 + 2 * ratio)) / (1 + ratio)
    m, upright = m / (horizontal**2 + 1e-12), 1 - horizontal / vertical
    overburden = 18 * nq * (1 + ratio * math.sin(math.radians(PHI))) * upright**m
    weight = 18 * width * (nq - 1) * tan * (1 - 0.3 * ratio) * upright ** (m + 1)
    return width * length * (overburden + weight)


@pytest.mark.parametrize("seed", range(8))
def test_the_search_finds_the_worst_of_every_pattern(seed):
    random = np.random.default_rng(seed)
    places = np.array(list(itertools.product((-4, 0, 4), repeat=2)))
    forces, pushes = random.uniform(500, 4000, 9), random.normal(0, 40 * (seed % 4), (9, 2))
    loads = table(
        *((f"A{i}", *(places[i] + 6).tolist(), 3, 3, 0, forces[i]) for i in range(9)),
        kind=["area"] * 9,
        imposed_hx=pushes[:, 0].tolist(),
        imposed_hy=pushes[:, 1].tolist(),
    )
    ground = {"founding_depth": 1, "water_depth": 50, "phi": PHI, "soil_weight": 18}
    job, _ = job_of(raft(length=SIDE, width=SIDE, thickness=0.5, k=20_000, **ground), loads)
    *_, bearing, sliding = Checker(job, scatter=False).rigid_rows

    each = np.column_stack([forces, forces[:, None] * places + 0.5 * pushes, pushes])
    totals = np.array(list(itertools.product((0, 1), repeat=9))) @ each + [WEIGHT, 0, 0, 0, 0]
    worst = max(3 * total[0] / drained_resistance(*total) for total in totals)
    assert bearing.utilisation == pytest.approx(worst)
    if pushes.any():
        slip = np.hypot(*totals[:, 3:].T) / (totals[:, 0] * math.tan(math.radians(PHI)))
        assert sliding.utilisation == pytest.approx(1.5 * slip.max())


def test_a_pattern_that_lifts_the_slab_is_analysed_in_full():
    """Each of the sixteen patterns is also checked as a raft of its own."""
    slab = raft(length=16, width=2, thickness=0.5, k=100_000, mesh=0.5)

    def flexure(present, pattern):
        bays = [(f"A{i}", 2 + 4 * i, 1, 2.2, 2, 0, 900 * on) for i, on in enumerate(present)]
        job, bars = job_of(slab, table(*bays, kind=["area"] * 4))
        found = Checker(replace(job, pattern=pattern), scatter=False).checked(bars).checks
        return [
            max(check.demand for check in found if check.title == f"Flexure, {face} x")
            for face in ("bottom", "top")
        ]

    each = [flexure(present, "none") for present in itertools.product((0, 1), repeat=4)]
    ratios = np.array(flexure((1, 1, 1, 1), "areas")) / np.max(each, axis=0)
    assert 0.9999 < ratios.min() < 1.005, ratios
