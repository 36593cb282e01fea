"""Several holes under a footing on sand: the weakest governs, at every depth and width."""

import statistics

import pytest

from raftxl.books.opening import filler_for
from raftxl.books.templates.burland.ground import HEADER
from raftxl.functions import RAFT_SITE_N
from tests.sand.test_strata import site_filler
from tests.sand.test_template import lognormal_beta
from tests.site.samples import FAULTS


def columns(**holes):
    """The holes, depths and blows, with a test at every half metre."""
    rows = [(name, n / 2, count) for name in holes for n, count in enumerate(holes[name], 1)]
    return [list(column) for column in zip(*rows, strict=True)]


def filled(settings, **holes):
    readings = [HEADER, *zip(*columns(**holes), strict=True)]
    return filler_for("burland").fill(settings | {"readings": readings}, write=False)


def test_the_weak_hole_gives_what_it_gives_alone():
    path = FAULTS / "holes_disagree.ags"
    both, weak = (site_filler(path, holes)().results for holes in ([], ["BH2"]))
    for name in ("N", "cov", "settlement", "beta", "allowable_pressure", "required_width"):
        assert both[name] == pytest.approx(weak[name])
    assert (both["N"], both["hole"], weak["hole"]) == (8, "BH2", "")


def test_holes_at_different_levels_are_named():
    found = site_filler(FAULTS / "ags4_levels.ags")()
    assert (found.results["N"], found.results["site_count"]) == (20, 1)
    assert "6.0 m apart in level" in found.inputs["site_notes"]


def test_the_weakest_hole_depends_on_the_depth_and_the_width():
    holes, depths, blows = columns(A=[10] * 4 + [40] * 16, B=[20] * 20)

    def of_zone(depth, width):
        return RAFT_SITE_N(depths, blows, depth, width, ["mean", "hole"], holes=holes)[0]

    assert [of_zone(0.5, 1), of_zone(3, 1), of_zone(0.5, 10)] == [[10, 1], [20, 21], [20, 21]]


def test_a_hole_that_stops_above_the_zone_has_no_say_and_a_name_may_be_given_once():
    _, depths, blows = columns(A=[3] * 2, B=[20] * 12)
    holes = ["A", None, "B", *[None] * 11]
    assert [RAFT_SITE_N(depths, blows, depth, 2, holes=holes) for depth in (0.5, 2)] == [3, 20]


def test_a_scattered_hole_gives_the_cov():
    scattered = [22, 22, 8, 36, 22, 22, 22, 22]
    results = filled({"width": 2, "pressure": 100}, A=[20] * 8, B=scattered).results
    cov = statistics.stdev(scattered[2:5]) / 22
    assert (results["N"], results["cov"]) == pytest.approx((20, cov))
    assert results["beta"] < lognormal_beta(100, 22, cov, 2) < lognormal_beta(100, 20, 0.1, 2)


def test_a_very_large_cov_of_its_own_is_used_and_not_refused():
    blows = [1, 1, 1, 1, 90, 1, 1, 1, 1, 1]
    found = filled({"width": 6, "founding_depth": 0.4, "zone": "influence"}, A=blows)
    cov = statistics.stdev(blows[:8]) / statistics.mean(blows[:8])
    assert (found.error, found.results["cov"]) == (None, pytest.approx(cov))
    assert found.results["beta"] == pytest.approx(lognormal_beta(200, 97 / 8, cov, 6), abs=0.01)
