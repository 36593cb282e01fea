"""The tables that `show=` gives, and every row's working followed with a calculator."""

import itertools
import math
import re
import statistics

import pytest

from raftxl import functions as f
from raftxl.errors import NoAnswer, RaftError
from tests.design.rafts import ALIKE, VARIABLES, checked, checks, raft, table

ROWS = {"length": 8, "width": 5, "thickness": 0.55, "k": 20_000, "mesh": 0.5, "fck": 30}
ROWS |= {"extra_C": "T16@200", "links_C": "T12@150", "water_pressure": 5}
ROWS |= {"founding_depth": 1, "water_depth": 0.5, "soil_weight": 19, "phi": 32, "cu": 120}
LOADS = table(
    *(("C", 4.5, 2.5, 0.4, 0.4, 1200, 500), ("E", 7.8, 0.2, 0.4, 0.4, 250, 80)),
    ("W", 0.6, 2.5, 0.25, 4, 700, 200),
    wind_hx=[50, 0, 0],
    wind_my=[100, 20, 0],
)
SLAB = raft(**ROWS)
SIGNS = {"×": "*", "−": "-", "²": "^2", "³": "^3", "⁶": "^6", "⅓": "(1/3)", "¼": "(1/4)"}
SIGNS |= {"[": "(", "]": ")", "/m": "", " kNm": ""}
PLACE = re.compile(r"about |at |x = |in from ")
NUMBER = r"-?[\d.]+"
BOUND = {"least": "MAX", "most": "MIN"}
KEYS = {"SQRT": math.sqrt, "MIN": min, "MAX": max, "MEDIAN": lambda *a: statistics.median(a)}


def by_hand(working):
    """The value of a line's sum, or None where it has only words or symbols."""
    if given := re.fullmatch(r"d (.+), with d = (.+) and mρ = (.+)", working):
        working = f"{given[2]} × {given[1]}".replace("mρ (", "mρ × (").replace("mρ", given[3])
    text = re.sub(r"\bT\d+@\d+: |extra ", "", working.partition("; K′")[0].rpartition(" = ")[2])
    for sign, plain in SIGNS.items():
        text = text.replace(sign, plain)
    text = re.sub(rf"√({NUMBER})", r"SQRT(\1)", text).replace("√", "SQRT").replace(";", " +")
    text = re.sub(r"^the lesser of (.+) and (.+)$", r"MIN(\1,\2)", text)
    text = re.sub(rf", from ({NUMBER}) to (.+)$", r"|MEDIAN(@,\1,\2)", text)
    text = re.sub(r", at (least|most) ([^a-z]+)$", lambda m: f"|{BOUND[m[1]]}(@,{m[2]})", text)
    text = re.sub(r", (the floor for this form|from the two moments)$", "", text)
    inner, _, outer = text.partition("|")
    text = re.sub(r"(\d)SQRT", r"\1*SQRT", (outer or "@").replace("@", inner))
    if not re.fullmatch(r"([-+*/^(),. \d]|SQRT|MIN|MAX|MEDIAN)+", text):
        return None
    return eval(text.replace("^", "**"), dict(KEYS))  # noqa: S307


@pytest.mark.parametrize("code", ["BS 8110", "EC2 UK"])
def test_every_rows_working_can_be_followed(code):
    found, kinds = checked(raft(**ROWS, code=code), LOADS), set()
    for check in (each for each in found.checks if each.utilisation > 0.05):
        lines = [line for line in check.working() if not PLACE.match(line.working)]
        sums = [(line, by_hand(line.working)) for line in lines if not isinstance(line.value, str)]
        sums = [(line, value) for line, value in sums if value is not None]
        for line, value in sums:
            # The figures are printed to four places, and some lines subtract near equals.
            newtons = 1000 if line.step == "Steel force, T" else 1
            assert line.value * newtons == pytest.approx(value, rel=5e-3, abs=1e-6), (
                check.name,
                line,
            )
        assert (sums[-1][0].step, sums[-1][0].value) == ("Utilisation", check.utilisation)
        if check.lines:
            values = [line.value for line in lines]
            assert pytest.approx(check.demand) in values, check.name
            assert (
                check.kind in ("cracking", "ductility") or pytest.approx(check.capacity) in values
            )
            assert len(sums) >= 4
        kinds.add(check.kind)
    assert kinds >= {"flexure", "beam shear", "punching", "punching face", "cracking", "bearing"}


def show(what, options="", variables=None):
    return f.RAFT_CHECKS(SLAB, LOADS, variables, f"show={what}; missing=-; {options}")


def test_the_table_is_its_checks_and_then_its_summary():
    assert show("table") == show("checks") + show("summary")[1:]
    assert len(show("summary")) == 9


@pytest.mark.parametrize(
    ("what", "title"), [("punching", "Punching"), ("flexure", "Flexure"), ("working", "")]
)
def test_the_working_is_of_the_governing_row(what, title):
    rows = [r for r in show("checks")[1:] if r[0].startswith(title) and r[10] == "ultimate"]
    worst = max(row[5] for row in rows if row[5] != "-")
    assert next(line[2] for line in show(what) if line[0] == "Utilisation") == pytest.approx(worst)


def test_any_row_can_be_asked_for_by_name():
    lines = show("working", "row=Beam shear, x (W)")
    assert lines[1][1] == "Beam shear, x (W)"
    assert "Also tried" in [line[0] for line in lines]
    with pytest.raises(RaftError, match="which is no check"):
        show("working", "row=Torsion")
    with pytest.raises(NoAnswer, match="no design point"):
        show("shares", "row=Minimum steel")


def test_shares_and_the_design_point_in_closed_form():
    """Weight and water are both normal, so the margin is 230.4 ± 23.04 less 160 ± 16 kN."""
    slab = raft(length=4, width=4, thickness=0.6, k=20_000, mesh=0.5, water_pressure=10)
    slab += [["unit_weight", 0], ["pressure", 14.4]]
    variables = [VARIABLES, ["water", "normal", 1, 0.1]]
    shares, point = (
        dict(f.RAFT_CHECKS(slab, None, variables, f"show={what}; row=Flotation")[1:])
        for what in ("shares", "point")
    )
    variance = 23.04**2 + 16**2
    assert (shares["dead load"], shares["water"]) == pytest.approx(
        (23.04**2 / variance, 16**2 / variance), abs=2e-3
    )
    assert point["water"] == pytest.approx(1 + 1.6 * 70.4 / variance, abs=1e-3)
    assert point["dead"] * 230.4 == pytest.approx(point["water"] * 160, rel=1e-3)


def test_the_shares_of_the_weakest_row_add_up():
    (name, _), *shares = show("shares")
    assert name == checks(SLAB, LOADS)["Lowest beta, ultimate"]["place"]
    assert sum(dict(shares).values()) == pytest.approx(1)
    assert set(dict(shares)) >= {
        "dead load",
        "imposed load",
        "wind",
        "ground",
        "materials",
        "models",
    }


def test_the_chart_of_the_ground_is_what_the_checks_give():
    row = "Flexure, top x", "mat"
    chart = show("ground", "row=Flexure, top x (mat)")[1:]
    by_cov, by_scale = dict(each[:2] for each in chart), dict(each[2:] for each in chart)
    assert by_cov[0.3] == pytest.approx(by_scale[15])
    assert by_cov[0.3] == pytest.approx(checks(SLAB, LOADS)[row]["beta"], abs=0.02)
    rougher = checks(SLAB, LOADS, [VARIABLES, ["soil", "lognormal", 1, 0.5]])
    assert by_cov[0.5] == pytest.approx(rougher[row]["beta"], abs=0.1)


def test_the_basis_and_the_variables_are_those_used():
    basis = dict(show("basis"))
    assert (basis["code"], basis["gamma_s"], basis["gamma_v"]) == ("BS 8110-1:1997", 1.05, 1.25)
    assert "1.4G + 1.6Q" in basis["ultimate"]
    given = [VARIABLES, ["shear_model", "lognormal", 1.3, 0.2]]
    variables = {name: rest for name, *rest in show("variables", ALIKE, given)[1:]}
    assert variables["punching_model"] == ["lognormal", 1.3, pytest.approx(0.26), "given"]
    assert variables["soil"] == ["lognormal", 1, 0.3, "assumed"]


def test_the_warnings_stand_beside_the_verdict_too():
    slab = raft(length=8, width=5, thickness=0.6, k=20_000, extra_Store="T10@200")
    loads = table(("Store", 4, 2.5, 3, 3, 0, 200), kind=["area"])
    warnings = [text for (text,) in f.RAFT_CHECKS(slab, loads, None, "show=warnings")[1:]]
    assert any("extra_Store is not counted" in text for text in warnings)
    assert all(text in checks(slab, loads)["Verdict"]["note"] + "." for text in warnings)


def test_the_plan_has_the_corners_of_the_raft_and_its_loads():
    cells = show("plan")
    pairs = {pair for row in cells for pair in itertools.pairwise(row)}
    assert {(8, 5), (0, 0)} <= pairs
