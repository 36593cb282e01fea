"""BS 8110's two thirds of the moment near a column, which is for footings and not for rafts."""

import numpy as np
import pytest

from raftxl.design.checks.run import Checker
from tests.design.jobs import job_of
from tests.design.rafts import MATS, raft, rigid, table


def of_kinds(slab, loads, *kinds):
    """The checks with no β, which would only slow these tests."""
    job, bars = job_of(slab, loads)
    return [c for c in Checker(job, scatter=False).checked(bars).checks if c.kind in kinds]


def band_moment(slab, loads):
    """In kNm/m on the x bars at C1. Where the rule does not apply it is the whole width's mean."""
    found = of_kinds(slab, loads, "whole width", "central band")
    return max(c.demand for c in found if c.place == "C1" and "bottom x" in c.title)


def test_a_light_column_does_not_make_a_raft_a_pad():
    rows = {"length": 20, "width": 12, "thickness": 0.8, "pressure": 80, "imposed_pressure": 20}
    rows |= {"Es": 30, "soil_poisson": 0.3, "soil_depth": 25} | dict.fromkeys(MATS, "T25@150")
    loads = table(("C1", 10, 6, 0.4, 0.4, 1, 0))
    found = of_kinds(raft(**rows), loads, "flexure", "whole width", "central band")
    assert max(c.utilisation for c in found if not c.exemption) == pytest.approx(0.5583, rel=0.03)


@pytest.mark.parametrize("post", [[], [("P", 0.2, 0.2, 0.2, 0.2, 1, 0)]])
def test_a_pad_keeps_the_rule_even_with_a_post_far_from_its_column(post):
    """The cantilever is 4.3 m long, and the band is 0.4 m + 3d wide with d = 0.54 m."""
    loads = table(("C1", 4.5, 4.5, 0.4, 0.4, 1000, 0), *post)
    moment = 1400 / 9 * 4.3**2 / 2
    found = band_moment(rigid(length=9, width=9, mesh=0.5), loads)
    assert found == pytest.approx(2 / 3 * moment / 2.02, rel=0.01)


def test_the_rule_fades_out_with_no_jump_as_the_uniform_load_grows():
    """On springs a uniform load bends nothing, so only the rule changes."""
    loads = table(("C1", 3, 3, 0.4, 0.4, 500, 0))
    moments = [
        band_moment(rigid(length=6, width=6, mesh=0.5, pressure=pressure), loads)
        for pressure in np.geomspace(20, 300, 8)
    ]
    whole = 700 / 6 * 2.8**2 / 2
    assert (moments[0], moments[-1]) == pytest.approx((2 / 3 * whole / 2.02, whole / 6), rel=0.01)
    assert np.abs(np.diff(moments)).max() < 0.4 * (moments[0] - moments[-1])
