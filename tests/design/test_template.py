import pytest

from raftxl.books.opening import filler_for
from raftxl.books.templates.raft.examples import FOOTING
from tests.design.rafts import checks, design, raft

OFF = {**FOOTING.settings, "run": "no"}
OF_THE_SHEET = ("run", "bars", "spacings", "confirmed", "loads")
SLAB = raft(**{name: value for name, value in OFF.items() if name not in OF_THE_SHEET})


@pytest.fixture(scope="module")
def filler():
    return filler_for("raft")


def test_the_sheets_variables_are_the_functions_defaults(filler):
    results, found = filler.fill(OFF).results, checks(SLAB, FOOTING.settings["loads"])
    assert results["beta"] == pytest.approx(found["Lowest beta, ultimate"]["beta"], abs=1e-6)
    assert results["verdict"].startswith("PASS")
    assert results["code_cost"] == "–"


@pytest.mark.parametrize("change", [{"thickness": 0.45}, {"top_x": None}, {"cover": None}])
def test_a_failed_or_unmade_check_spoils_the_verdict(filler, change):
    assert filler.fill(OFF | change).results["verdict"].startswith(("FAIL", "INCOMPLETE", "ERROR"))


def test_the_design_sheet_warns_of_a_design_below_the_code(filler):
    stock = {"bars": "T16 T20", "spacings": "@150 @250", "low_target": 2.5}
    stock |= {"min_thickness": 0.5, "max_thickness": 0.6}
    results = filler.fill(FOOTING.settings | stock).results
    code = design(
        SLAB,
        FOOTING.settings["loads"],
        None,
        None,
        "bars=16 20; spacings=150 250; min_thickness=0.5; max_thickness=0.6",
    )
    assert results["code_cost"] == pytest.approx(code["cost"])
    assert results["low_cost"] <= results["high_cost"]
    assert "DOES NOT COMPLY" in results["low_warning"]
