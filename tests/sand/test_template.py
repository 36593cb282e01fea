import io
import math
import statistics

import openpyxl
import pytest

import raftxl
from raftxl.books.common.site_holes import MAX_READINGS
from raftxl.books.opening import filler_for
from raftxl.books.templates.burland import build, ground
from raftxl.books.templates.burland.site_inputs import site_inputs
from raftxl.errors import RaftError
from raftxl.notices import collect_warnings
from tests import libreoffice
from tests.site.conftest import real_files  # noqa: F401

DEPTHS = [0.5 * step for step in range(1, 25)]
BLOWS = [6 + 2 * step + 3 * (step % 3) for step in range(24)]
READINGS = {
    "readings": [ground.HEADER, *(["BH1", *pair] for pair in zip(DEPTHS, BLOWS, strict=True))]
}


@pytest.fixture(scope="module")
def fill():
    filler = filler_for("burland")

    def fill(settings, tables=None, **options):
        return filler.fill(settings | (tables or {}), **options)

    return fill


FIFTY_YEARS = 1.3 + 0.2 * math.log10(50 / 3)  # Burland and Burbidge's factor for a static load


def lognormal_beta(pressure, blows, cov, width, model_cov=0.5, creep=FIFTY_YEARS):
    """Exact, since the logarithm of the settlement is normal."""
    load, ground, model = (math.log(1 + each**2) for each in (0.1, cov, model_cov))
    median = math.log(creep * 1.71 * pressure * width**0.7 / blows**1.4) - load / 2 + 0.7 * ground
    return (math.log(25) - median) / math.sqrt(load + 1.96 * ground + model)


def site_beta(load, width, depth=1.2):
    bottom = depth + 0.42 * (width / 0.3) ** 0.75
    zone = [n for z, n in zip(DEPTHS, BLOWS, strict=True) if depth <= z <= bottom]
    mean = statistics.mean(zone)
    cov = max(statistics.stdev(zone) / mean, 0.1) if len(zone) > 2 else 0.3
    return lognormal_beta(load / width**2, mean, cov, width)


def named(content, name):
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    ((sheet, cells),) = book.defined_names[name].destinations
    return [[cell.value for cell in row] for row in book[sheet][cells]]


def test_a_typed_n_gives_the_reference_values(fill):
    filled = fill({"target_beta": 3, "N": 15, "years": 0})
    results = filled.results
    assert filled.error is None
    assert [each for each in filled.warnings if "given for years" not in each] == []
    assert results["settlement"] == pytest.approx(10.25091, abs=5e-6)
    assert results["beta_without_model"] == pytest.approx(1.9771, abs=5e-5)
    assert results["beta"] == pytest.approx(lognormal_beta(200, 15, 0.3, 1.5, creep=1), abs=1e-5)
    assert results["width_without_model"] == 2.093  # 2.0922, rounded up
    at_allowable = lognormal_beta(results["allowable_pressure"], 15, 0.3, 1.5, creep=1)
    assert at_allowable == pytest.approx(3, abs=1e-4)
    assert results["verdict"].startswith("FAIL")
    at_200_kpa = named(filled.content, "out_study_2")[2]
    assert at_200_kpa == pytest.approx([5.1831, 2.9493, 2.2887, 1.9771, 1.4450], abs=5e-5)


def test_the_blank_template_has_fifty_years_of_creep(fill):
    filled = fill({}, write=False)
    assert filled.results["beta"] == pytest.approx(lognormal_beta(200, 18, 0.3, 1.5), abs=1e-5)
    assert (filled.results["verdict"][:4], filled.warnings) == ("FAIL", [])


@pytest.mark.parametrize(
    ("settings", "creep"),
    [
        ({}, FIFTY_YEARS),
        ({"years": None}, FIFTY_YEARS),
        ({"period": 30}, 1.5),
        ({"period": 30, "loading": "fluctuating"}, 2.5),
        ({"years": 3}, 1.3),
    ],
)
def test_creep_follows_the_period_unless_years_is_typed(fill, settings, creep):
    footing = {"N": 15, "width": 2, "length": 2, "pressure": 140, "allowable": 25}
    results = fill(footing | settings, write=False).results
    assert results["settlement"] == pytest.approx(creep * 140 * 2**0.7 * 1.71 / 15**1.4)
    assert results["beta"] == pytest.approx(lognormal_beta(140, 15, 0.3, 2, creep=creep), abs=1e-5)
    assert results["verdict"].startswith("FAIL")


def test_a_blank_period_gives_no_verdict(fill):
    assert fill({"period": None}, write=False).results["verdict"].startswith("ERROR")


def test_the_zone_deepens_where_n_falls_with_depth(fill):
    falling = {"readings": [ground.HEADER, *(["BH1", z, 40 - 5 * z] for z in DEPTHS[:15])]}
    results = fill({"width": 3, "founding_depth": 1}, falling, write=False).results
    assert (results["zone_bottom"], results["N"]) == pytest.approx((7, 40 - 5 * 4))
    typed = fill({"width": 3, "founding_depth": 1, "zone": "influence"}, falling, write=False)
    assert typed.results["N"] == pytest.approx(40 - 5 * 2)


def test_readings_that_stop_short_give_no_pass_and_no_width(fill):
    short = {"readings": [ground.HEADER, ["A", 1.5, 30], ["A", 2, 36], ["A", 2.5, 42]]}
    results = fill({"width": 6, "pressure": 100}, short, write=False).results
    assert results["beta"] > 1.5
    # They reach from 1.25 to 2.75 m, and the zone is 3.97 m deep.
    assert results["verdict"].startswith("INCOMPLETE: the readings reach only 38% of the zone.")
    assert results["required_width"] == "none"


def test_a_warning_says_when_its_zone_is_that_of_the_required_width(fill):
    readings = {"readings": [ground.HEADER, ["A", 1.3, 8], ["A", 2.4, 9]]}
    warnings = " ".join(fill({"years": 0}, readings, write=False).warnings)
    assert "the zone of the required width, from 1.20 to 3.57 m" in warnings


def test_the_working_agrees_with_the_function_for_every_factor(fill):
    settings = {"width": 6, "length": 2, "preconsolidation": 60, "layer_thickness": 1, "years": 30}
    settings |= {"loading": "fluctuating", "form": "normalised", "N": 40, "N.sd": 4}
    results = fill(settings, write=False).results
    assert results["verdict"].startswith("PASS")  # which needs the two settlements to agree
    assert results["cov"] == 0.1


def test_n_is_averaged_anew_for_each_width_and_depth(fill):
    filled = fill({"pressure": 400}, READINGS)
    width = filled.results["required_width"]
    assert filled.results["beta"] == pytest.approx(site_beta(900, 1.5), abs=1e-5)
    assert site_beta(900, width) >= 1.5 > site_beta(900, 0.99 * width)
    shallow = lognormal_beta(50, statistics.mean(BLOWS[1:4]), 0.1, 1.5, model_cov=0)
    assert named(filled.content, "out_study_1")[0][0] == pytest.approx(shallow, abs=1e-4)


def test_too_few_readings_take_the_default_cov_or_a_typed_one(fill):
    filled = fill({"width": 0.9}, READINGS, write=False)
    assert filled.results["cov"] == 0.3
    assert "too few readings" in " ".join(filled.warnings)
    assert fill({"width": 0.9, "N.cov": 0.2}, READINGS, write=False).results["cov"] == 0.2


def test_an_implausibly_small_scatter_is_raised(fill):
    even = {"readings": [ground.HEADER, *(["BH1", z, 20 + z] for z in DEPTHS)]}
    results = fill({}, even, write=False).results
    assert results["beta"] == pytest.approx(lognormal_beta(200, 22, 0.1, 1.5), abs=1e-5)
    assert "under 10%" in results["scatter_warning"]


def test_a_zone_with_no_readings_gives_no_verdict(fill):
    filled = fill({"founding_depth": 20}, READINGS, write=False)
    assert "no readings in the zone" in filled.error
    assert filled.results["verdict"].startswith("ERROR")


def test_a_site_file_gives_a_workbook_whose_text_stays_text(tmp_path):
    site, book = tmp_path / "site.csv", tmp_path / "out.xlsx"
    site.write_text("Hole,Depth (m),N\n=1+1,1.5,20\n=1+1,2,50/90mm\n=1+1,2.5,\nB,2,3\n")
    filled = raftxl.new("burland", book, site=site, holes=["=1+1"])
    assert (filled.results["N"], filled.results["refusals"]) == (35, 1)
    assert "Skipped 1 row" in " ".join(filled.warnings)
    assert named(book.read_bytes(), "in_readings")[2] == ["=1+1", 2, 50, "yes"]


def test_a_workbook_takes_one_kind_of_test(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "site.xlsx"
    for name, heading in [("BH", "N"), ("Cone", "qc (MPa)")]:
        sheet = book.create_sheet(name)
        sheet.append(["Depth (m)", heading])
        sheet.append([1.5, 9])
    book.save(path)
    with collect_warnings() as warnings:
        assert site_inputs(path)[0]["test"] == "SPT"
    assert "CPTs are not" in " ".join(warnings)
    assert site_inputs(path, ["Cone"])[0]["test"] == "CPT"
    with pytest.raises(RaftError, match="one kind"):
        site_inputs(path, ["BH", "Cone"])


def test_too_many_readings_are_refused():
    with pytest.raises(RaftError, match="limit is 30,000"):
        build([ground.HEADER, *[["A", 1, 1]] * (MAX_READINGS + 1)])


@pytest.mark.parametrize(
    ("name", "has_readings"),
    [("ags3_spt_19684.ags", True), ("bro_example.xml", True), ("ags4_spt_southwark.ags", False)],
)
def test_real_files(fill, real_files, name, has_readings):  # noqa: F811
    path = next(path for path in real_files if path.name == name)
    filled = fill(*site_inputs(path), write=False)
    assert filled.error is None if has_readings else "readings run from 33.00" in filled.error


def test_libreoffice_agrees_and_follows_an_edit(fill, tmp_path):
    filled, path = fill({"pressure": 400}, READINGS), tmp_path / "burland.xlsx"
    path.write_bytes(filled.content)
    with libreoffice.opened(path) as book:
        book.recalculate()
        for name in ("beta", "required_width", "width_without_model", "allowable_pressure"):
            assert book[f"out_{name}"] == pytest.approx(filled.results[name])
        book["in_founding_depth"] = 3.1
        assert book["out_beta"] == pytest.approx(site_beta(900, 1.5, 3.1), abs=1e-5)
