"""The method for sand gives no PASS on other soils."""

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

import raftxl
from raftxl.books.opening import filler_for
from raftxl.books.templates.burland.site_inputs import site_inputs
from raftxl.notices import collect_warnings
from tests.sheets.test_released import RELEASED
from tests.site.conftest import real_files  # noqa: F401

LOG = "Depth (m),N,Soil\n" + "".join(
    f"{z / 2},{20 + z % 3 * 4},{'Sand' if z < 10 else 'Peat' if z < 12 else 'Rock'}\n"
    for z in range(20)
)


def site_filler(path, holes=()):
    with collect_warnings():
        settings, tables = site_inputs(path, holes)
    filler = filler_for("burland", tables=tables)
    return lambda **more: filler.fill(settings | {"width": 2, "pressure": 50} | more, write=False)


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    path = tmp_path_factory.mktemp("site") / "log.csv"
    path.write_text(LOG)
    return path


@pytest.fixture(scope="module")
def fill(log):
    return site_filler(log)


@pytest.mark.parametrize("settings", [{}, {"N": 25}, {"layer_thickness": 1}])
def test_peat_in_the_zone_is_named_whatever_is_typed(fill, settings):
    verdict = fill(founding_depth=4, **settings).results["verdict"]
    assert verdict.startswith("FAIL")
    assert "peat in log from 5.00 to 6.00 m" in verdict


def test_peat_below_the_zone_does_not_count(fill):
    results = fill(founding_depth=3).results  # the zone ends at 4.74 m
    assert (results["verdict"][:4], results["soil_warning"]) == ("PASS", "")


def test_no_width_is_offered_whose_zone_reaches_the_peat(fill):
    results = fill(founding_depth=3, pressure=500).results
    assert results["required_width"] == "none"
    assert "peat" in results["wider_soil_warning"]


def test_the_user_may_accept_it_and_the_sheet_says_so(fill):
    results = fill(founding_depth=4, accept_strata="yes").results
    assert results["verdict"].startswith("PASS")
    assert "peat" in results["strata_warning"]


def test_a_file_with_no_log_says_so(tmp_path):
    (tmp_path / "bare.csv").write_text("Depth (m),N\n1.5,20\n2,24\n2.5,28\n")
    assert "nothing of the soil" in site_filler(tmp_path / "bare.csv")().results["soil_warning"]


def test_a_workbook_that_cannot_check_the_strata_takes_no_site_file(log, tmp_path):
    own = openpyxl.Workbook()
    for row in (["Hole", "Depth", "Value", "Refusal"], ["BH1", 1, 20, None], ["=C2"]):
        own.active.append(row)
    own.defined_names["in_readings"] = DefinedName("in_readings", attr_text="Sheet!$A$1:$D$2")
    own.save(tmp_path / "own.xlsx")
    with pytest.raises(raftxl.RaftError, match="in_readings and in_strata"):
        raftxl.new(tmp_path / "own.xlsx", tmp_path / "new.xlsx", site=log)


def test_a_released_workbook_with_no_table_of_strata_fails_on_them_too(log, tmp_path):
    old, settings = tmp_path / "old.xlsx", {"width": 2, "pressure": 50, "founding_depth": 4}
    report = raftxl.new(RELEASED / "burland.xlsx", old, settings, site=log)
    assert report.results["verdict"].startswith("FAIL")
    assert report.results["verdict"].count("the zone has peat in log from 5.00 to 6.00 m")
    higher = filler_for(old).fill({"founding_depth": 3}, write=False)
    assert higher.results["verdict"].startswith("PASS")
    (tmp_path / "sand.csv").write_text(LOG.replace("Peat", "Sand"))
    refilled = raftxl.new(old, tmp_path / "new.xlsx", site=tmp_path / "sand.csv")
    assert refilled.results["verdict"].startswith("PASS")


def test_the_real_hole_with_clay_and_peat(real_files):  # noqa: F811
    path = next(path for path in real_files if "F7428" in path.name)
    verdict = site_filler(path, ["BH3"])(founding_depth=3).results["verdict"]
    assert verdict.startswith("FAIL")
    assert "clay in BH3 from 3.30 to 3.60 m and peat in BH3" in verdict
