"""The file's water reaches the raft's uplift and the stresses in its ground."""

import pytest

import raftxl
from raftxl.books.opening import filler_for
from raftxl.ground.strata import Strata
from raftxl.model.ground import GroundStrength, SoilLayer
from tests.site.samples import FAULTS

LOADS = [["name", "x", "y", "size_x", "size_y", "dead"], ["A", 2, 2, 0.5, 0.5, 400]]
RAFT = {"length": 4, "width": 4, "thickness": 0.5, "loads": LOADS}


def test_a_basement_floats_on_the_water_in_a_standpipe(tmp_path):
    # 5.5 m of head lifts 863 kN. The raft and its load weigh 592 kN.
    settings = RAFT | {"founding_depth": 6}
    report = raftxl.new("raft", tmp_path / "a.xlsx", settings, site=FAULTS / "ags4_standpipe.ags")
    assert report.results["verdict"].startswith("FAIL: Flotation")


def test_artesian_water_lifts_the_raft_and_the_soil(tmp_path):
    settings = RAFT | {"founding_depth": 3.5}
    raftxl.new("raft", tmp_path / "a.xlsx", settings, site=FAULTS / "ags4_artesian.ags")
    saved = filler_for(tmp_path / "a.xlsx")
    # The raft's 592 kN hold down the 549 kN from water at the surface, but not these 628 kN.
    filled = saved.fill({}, write=False)
    assert (filled.inputs["water_depth"], filled.inputs["artesian"]) == (-0.5, "yes")
    assert filled.results["verdict"].startswith("FAIL: Flotation")
    found = saved.ranges_for({"water_depth": -1}, ["calc_layer1_effective"])
    assert found.named("calc_layer1_effective") == pytest.approx(18 * 10 - 9.81 * 11)


@pytest.mark.parametrize(("artesian", "total"), [(True, 40), (False, 40 + 9.81 * 0.5)])
def test_only_a_flood_has_weight(artesian, total):
    strata = Strata(GroundStrength(2, -0.5, (SoilLayer(9, 20, phi=30),), artesian=artesian))
    assert strata.total_stress(0, -0.5) == pytest.approx(total)
    assert strata.effective_stress(0, -0.5) == pytest.approx(total - 9.81 * 2.5)
