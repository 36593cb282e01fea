"""The plate, footing and custom templates, against the papers' problems and closed forms."""

import math

import pytest

from raftxl import RaftError
from raftxl.books.opening import filler_for
from raftxl.books.templates import find_template
from tests import libreoffice
from tests.sheets.calculated import load, named, product

approx = pytest.approx


def test_an_unknown_template_names_the_nearest():
    assert find_template(" Plate ").name == "plate"
    with pytest.raises(RaftError, match='Did you mean "footing"'):
        find_template("footings")


def test_plate_holds_the_worked_example_in_live_formulas():
    values = load(product("templates/plate.xlsx"))
    assert named(values, "out_settlement") == approx(10.008244, abs=1e-6)
    assert named(values, "out_beta") == approx(4.76218, abs=1e-5)
    assert named(values, "out_sampled_beta") == approx(4.768, abs=0.02)  # exact pf 9.30e-7
    # (20 × 24,000 − 200,000) / √(48,000² + 20,000²), as the limit state is linear.
    assert named(values, "out_free_beta") == approx(280 / 52)
    assert named(values, "out_verdict") == "PASS: β = 4.762 meets the target of 4."
    assert named(values, "out_why") == "OK"
    formulas = load(product("templates/plate.xlsx"), values=False)
    assert named(formulas, "out_beta") == '=RAFT_BETA("plate",in_variables)'


def test_plate_ranks_the_variables_by_share():
    rows = list(load(product("templates/plate.xlsx"))["Calculation"].values)
    top = next(n for n, row in enumerate(rows) if row[0] == "Variable")
    names, points, _, shares = list(zip(*rows[top + 1 : top + 4], strict=True))[:4]
    assert names == ("k (kN/m³)", "pressure (kPa)", "E (MPa)")
    assert points == approx((14_086, 246.48, 19_078), rel=1e-4)
    assert shares == approx((0.752, 0.238, 0.009), abs=1e-3)
    assert not rows[top + 4][0]


def test_plate_studies():
    values = load(product("templates/plate.xlsx"))
    k, modulus, pressure = (named(values, f"out_study_{n}") for n in ("k", "E", "pressure"))
    assert k[0] == approx([4.76218, 6.89893, 8.05055], abs=1e-5)
    at_20_mm = [k[2][0], k[4][0], modulus[4][0], pressure[4][0]]
    assert at_20_mm == approx([2.64444, 1.80357, 4.63415, 2.82134], abs=1e-5)


def test_a_stiff_plate_cannot_pass_on_its_supported_edges():
    results = filler_for("plate").fill({"thickness": 4, "k.cov": 0.25}, write=False).results
    assert results["beta"] > 4
    assert results["free_beta"] == approx(280 / math.hypot(120, 20))
    assert results["verdict"].startswith("FAIL: with free edges")
    assert "unsafe" in results["edge_warning"]


def test_plate_follows_edits_in_libreoffice(tmp_path):
    (tmp_path / "plate.xlsx").write_bytes(product("templates/plate.xlsx"))
    with libreoffice.opened(tmp_path / "plate.xlsx") as book:
        book["in_allowable"] = 30
        assert book["out_beta"] == approx(6.89893, abs=1e-5)
        assert book["out_study_k"][0][0] == approx(6.89893, abs=1e-5)
        for broken, cause in [(-1, "thickness"), (None, "thickness"), ("=1/0", "holds")]:
            book["in_thickness"] = broken
            assert book["out_verdict"].startswith("ERROR")
            assert cause in book["out_why"]
        book["in_thickness"] = 1
        assert book["out_verdict"] == "PASS: β = 6.899 meets the target of 4."


def test_footing_holds_the_worked_example():
    values = load(product("templates/footing.xlsx"))
    modes = ("moment", "shear", "punching")
    margins = [named(values, f"out_{mode}_margin") for mode in modes]
    assert margins == approx([144.445, 0.07755, 0.18494], rel=1e-4)
    betas = [named(values, f"out_{mode}_beta") for mode in modes]
    assert betas == approx([2.818, 4.156, 7.509], abs=5e-4)
    assert named(values, "out_beta") == approx(2.818, abs=5e-4)
    assert named(values, "out_verdict").startswith("FAIL")
    assert "2925" in named(values, "out_steel_warning")  # 0.13% of 3000 × 750
    for name in ("d", "steel_area", "load"):
        assert named(values, f"out_study_{name}")[2] == approx(betas)


def test_the_depth_that_footing_finds_meets_its_target():
    depth = named(load(product("templates/footing.xlsx")), "out_second_d")
    assert filler_for("footing").fill({"d": depth}, write=False).results["beta"] == approx(
        4, abs=1e-4
    )


def test_the_depth_that_footing_finds_meets_its_target_for_the_modes_together():
    """Moment and shear each reach β = 3 at about the same depth, and fail in different ways."""
    settings = {"load.cov": 0.1, "fcu.cov": 0.2, "fy.cov": 0.1, "d.cov": 0.03, "steel_area": 3600}
    depth = filler_for("footing").fill(settings, write=False).results["first_d"]
    results = filler_for("footing").fill(settings | {"d": depth}, write=False).results
    assert results["verdict"].startswith("PASS")
    assert results["beta"] < min(results["moment_beta"], results["shear_beta"]) - 0.1


def test_the_working_of_a_rectangular_footing_agrees_with_its_margins():
    settings = {"length": 4, "width": 2.25, "steel_area": 9000, "d": 600, "gamma_v": 1.1}
    filled = filler_for("footing").fill(settings)
    lines = list(load(filled.content)["Working"].values)
    margins = [filled.results[f"{mode}_margin"] for mode in ("moment", "shear", "punching")]
    assert [row[2] for row in lines if row[0] == "Margin"] == approx(margins)
    by_symbol = {row[1]: row[2] for row in lines}
    assert by_symbol["z"] < 0.95 * 600
    assert by_symbol["Mu"] == approx(9000 * 460 / 1.05 * by_symbol["z"] / 1e6)


def test_a_footing_cannot_pass_with_its_longer_span_unchecked():
    results = filler_for("footing").fill({"length": 2.5, "width": 3.5}, write=False).results
    assert results["beta"] > 3
    assert results["verdict"].startswith("FAIL: the longer span")


def test_custom_takes_tables_in_any_spelling():
    variables = [
        ["My variables"],
        ["Std dev", "Variable", "Units", "Mean value", "Dist.", "COV (%)"],
        [None, "R", "kN", 100, "Gaussian", 12],
        [9, "S", "kN", 60, "normal", None],
    ]
    tables = {"variables": variables, "correlation": [[1, 0.5], [0.5, 1]]}
    filled = filler_for("custom").fill({"limit_state": "=R - S", **tables})
    assert filled.results["beta"] == approx(40 / math.sqrt(12**2 + 9**2 - 12 * 9))
    values = load(filled.content)
    assert named(values, "in_variables")[1][1:7] == ["R", 100, "kN", "normal", 0.12, None]
    assert named(values, "in_correlation")[1] == ["R", "S", 0.5]


def test_custom_grows_to_a_hundred_variables():
    names = [f"x_{n}" for n in range(100)]
    rows = [["name", "distribution", "mean", "sd"], *([name, "normal", 0, 1] for name in names)]
    filled = filler_for("custom").fill({"limit_state": "30-" + "-".join(names), "variables": rows})
    assert filled.results["beta"] == approx(3)
    assert named(load(filled.content), "out_form")[9 + 99][:2] == ["x_99", approx(0.3)]


def test_a_variable_named_like_another_rows_unit_keeps_its_own_description():
    rows = [
        ["name", "description", "distribution", "mean", "sd", "unit"],
        ["N", "Blow count", "normal", 20, 2, "-"],
        ["P", "Load", "normal", 10, 1, "N"],
    ]
    sheet = find_template("custom").build(variables=rows)["Calculation"]
    (row,) = (row for row in sheet.iter_rows(values_only=True) if "N" in row and 20 in row)
    assert "Blow count" in row


def test_a_deep_footing_passes_though_its_shear_cannot_fail():
    filled = filler_for("footing").fill(
        {"length": 2, "width": 2, "d": 1500, "steel_area": 4056}, write=False
    )
    assert filled.error is None
    assert filled.results["shear_beta"] == 37
    assert filled.results["verdict"].startswith("PASS")
    assert filled.results["first_steel_area"] == approx(4056)  # 0.13% of 2000 × 1560


def test_a_footing_with_less_than_the_minimum_steel_fails():
    results = filler_for("footing").fill({"length": 2, "width": 2, "d": 1500}, write=False).results
    assert results["beta"] > 3
    assert results["verdict"] == "FAIL: the steel is below the code's minimum of 4056 mm²."


@pytest.mark.parametrize(("fy", "least"), [(250, 5400), (410, 3515), (500, 2925)])
def test_a_footings_minimum_steel_follows_the_grade(fy, least):
    # The section is 3000 × 750. At 410 MPa it needs 0.13% + 0.11% × 50 / 210.
    results = filler_for("footing").fill({"fy": fy, "steel_area": 2900}, write=False).results
    assert f"minimum of {least} mm²" in results["steel_warning"] + results["verdict"]


def test_custom_gives_the_sampled_beta_by_default():
    rows = [["name", "distribution", "mean", "sd"], ["Ua", "normal", 0, 1], ["Ub", "normal", 0, 1]]
    settings = {"limit_state": "3.8-Ua-0.25*Ub^2", "variables": rows, "target_beta": 3.2}
    results = filler_for("custom").fill(settings, write=False).results
    assert results["beta"] == approx(3.063, abs=0.03)  # by quadrature; FORM gives 3.347
    assert (results["verdict"][:4], results["method"]) == ("FAIL", "importance sampling")


def test_custom_leaves_the_sd_of_a_uniform_variable_to_its_bounds():
    rows = [["name", "distribution", "lower", "upper"], ["S", "uniform", 0, 10]]
    filled = filler_for("custom").fill(
        {"limit_state": "9 - S", "S.upper": 12, "S": 6, "variables": rows}
    )
    assert filled.results["pf"] == approx(0.25)
