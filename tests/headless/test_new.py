"""`raftxl new`, with built-in templates and with a user's own workbook."""

import datetime
import math
import subprocess
import sys

import openpyxl
import pytest

import raftxl
from raftxl.books.opening import filler_for
from raftxl.functions import RAFT_BETA, RAFT_PLATE_SETTLEMENT, RAFT_RESULT
from tests.headless.test_calc import illustrated
from tests.headless.workbooks import SHEET, cached, named, parts, with_rows, workbook

LOADS = [
    ["name", "x", "y", "size_x", "size_y", "dead", "imposed"],
    ["1.10", 2, 2, 0.5, 0.5, 700, 300],
    ["=1+1", 10, 6, 0.5, 0.5, 900, 300],
    ["C3", 6, 4, 0.4, 0.4, 500, 0],
]
LOADS_CSV = """Loads at Mill Lane

Name;Y (mm);X;Size x;size_y;dead;imposed
1.10;2000;2;0,5;0,5;700;300
=1+1;6000;10;0,5;0,5;0,9 MN;300
C3;4000;6;0,4;0,4;500;0
"""
RAFT = [["length", 12], ["width", 8], ["thickness", 0.6], ["E", 28_000], ["k", 20_000]]


@pytest.fixture(scope="module")
def plate():
    return filler_for("plate")


@pytest.fixture(scope="module")
def custom():
    return filler_for("custom")


def own(tmp_path, cells, names):
    workbook(cells, names).save(tmp_path / "own.xlsx")
    return tmp_path / "own.xlsx"


def test_units_scatter_and_distributions_reach_the_sheet(run, tmp_path):
    settings = ["E=25 GPa", "Thickness=800 mm", "thickness.cov=5%", "k.distribution=Log-normal"]
    settings += ["pressure.sd=0.015 MPa", "project==1+1", "job=007", "date=2026-03-01"]
    status, printed, _ = run("new", "plate", "-o", "a/b.xlsx", *(f"--set={s}" for s in settings))
    variables = [
        ["name", "distribution", "mean", "cov", "sd"],
        ["pressure", "normal", 200, None, 15],
        ["k", "lognormal", 24_000, 0.1],
        ["E", "normal", 25_000, 0.1],
        ["thickness", "normal", 0.8, 0.05],
        *([name, None, 20] for name in ("length", "width", "allowable")),
    ]
    beta, book = RAFT_BETA("plate", variables), cached(tmp_path / "a/b.xlsx")
    assert (status, f"β = {beta:.3f}" in printed) == (0, True)
    assert named(book, "out_beta") == pytest.approx(beta, rel=1e-7)
    live = openpyxl.load_workbook(tmp_path / "a/b.xlsx")
    assert [named(live, f"in_{name}") for name in ("E", "job")] == [25_000, "007"]
    assert named(book, "in_project") == "=1+1"
    assert named(book, "in_date") == datetime.datetime(2026, 3, 1)
    assert named(live, "out_beta").startswith("=RAFT_BETA")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"thicknes": 1}, 'Did you mean "thickness"'),
        ({"k.cv": 1}, 'Did you mean "k.cov"'),
        ({"beta": 4}, "is a result"),
        ({"thickness": 600}, "looks like mm"),
        ({"thickness": "2 kPa"}, "needs a value in m"),
        ({"thickness": "thick"}, "not a number"),
        ({"thickness": math.nan}, "error"),
        ({"k": "1,500"}, "ambiguous"),
        ({"k.cov": 10}, "Type 0.1"),
        ({"k.cov": 0.1, "k.sd": 100}, "both a cov and an sd"),
        ({"k": 3e4, "K.mean": 2e4}, "the same input"),
        ({"k.distribution": "lognormel"}, "lognormal"),
        ({"k": None}, "k is blank"),
        ({"target_beta": ""}, "target_beta is blank"),
        ({"target_beta": 400}, "must be from"),
        ({"variables": "missing.csv"}, "Cannot read"),
    ],
    ids=str,
)
def test_bad_settings_say_why(plate, settings, message):
    try:
        error = plate.fill(settings, write=False).error
    except raftxl.RaftError as refusal:
        error = str(refusal)
    assert message in error


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plat"], 'Did you mean "plate"'),
        (["nowhere.xlsx"], "Cannot read"),
        (["margin.xlsx", "--set", "R"], "NAME=VALUE"),
        (["margin.xlsx", "--set", "R=1", "--set", "R=2"], "twice"),
        (["margin.xlsx", "--set", "R.distribution=lognormal", "--set", "R=-1"], "R"),
        (["margin.xlsx", "--hole", "BH1"], "--site"),
    ],
    ids=str,
)
def test_a_refusal_is_one_line_and_writes_nothing(run, tmp_path, margin, arguments, message):
    status, _, (line,) = run("new", *arguments, "-o", "out.xlsx")
    assert (status, message in line, (tmp_path / "out.xlsx").exists()) == (1, True, False)


def test_a_limit_state_brings_its_own_variables(custom):
    settings = {"limit_state": "cap - S", "cap": 100, "cap.sd": 3, "S": 80, "S.cov": 0.05}
    assert custom.fill(settings).results["beta"] == pytest.approx(20 / 5)
    with pytest.raises(raftxl.RaftError, match='"caps" is not an input'):
        custom.fill(settings | {"caps": 1})


def test_tables_of_variables_and_correlation(custom, tmp_path):
    (tmp_path / "v.csv").write_text("Symbol,Dist.,Mean,COV (%)\nA,normal,100,3\nB,normal,80,5\n")
    pairs = [["Name 1", "Name 2", "Coefficient"], ["A", "B", 0.5]]
    settings = {
        "limit_state": "A-B",
        "variables": tmp_path / "v.csv",
        "correlation": pairs,
        "A": 100,
    }
    assert custom.fill(settings).results["beta"] == pytest.approx(20 / math.sqrt(9 + 16 - 12))


def test_a_table_of_variables_goes_to_the_rows_of_the_same_names(plate):
    rows = [["name", "mean", "unit"], ["thickness", 700, "mm"], ["pressure", 150, None]]
    settlement = plate.fill({"variables": rows}, write=False).results["settlement"]
    assert settlement == pytest.approx(RAFT_PLATE_SETTLEMENT(150, 24_000, 20_000, 20, 20, 0.7))


def test_a_site_file_fills_the_burland_template(run, tmp_path):
    readings = "".join(f"BH1,{depth / 2},20\nBH2,{depth / 2},5\n" for depth in range(1, 30))
    (tmp_path / "spt.csv").write_text(f"hole,depth (m),N\n{readings}")
    assert run("new", "burland", "-o", "b.xlsx", "--site", "spt.csv", "--hole", "BH1")[0] == 0
    assert named(cached(tmp_path / "b.xlsx"), "out_N") == 20
    assert "burland" in run("new", "custom", "-o", "c.xlsx", "--site", "spt.csv")[2][0]


def test_an_own_workbook_keeps_every_other_part(tmp_path):
    book = illustrated()
    for name, cell in {"blows": "$A$1", "adjusted": "$B$1"}.items():
        book.defined_names.add(
            openpyxl.workbook.defined_name.DefinedName(name, attr_text=f"S!{cell}")
        )
    book.save(tmp_path / "own.xlsx")
    report = raftxl.new(tmp_path / "own.xlsx", tmp_path / "out.xlsx", {"blows": "45"})
    before, after = (parts((tmp_path / name).read_bytes()) for name in ("own.xlsx", "out.xlsx"))
    assert (report.results, report.warnings) == ({"adjusted": 30}, [])
    changed = {name for name in before if before[name] != after[name]}
    assert changed == {SHEET, "xl/charts/chart1.xml"}  # the chart's copy of its points


def test_an_own_workbook_states_its_units_or_hands_a_cell_to_a_function(tmp_path):
    cells = {"A1": "Depth (mm)", "B1": 1, "B2": 1, "C2": "GPa", "B3": 1, "B4": 1}
    cells["E1"] = "=RAFT_PLATE_SETTLEMENT(q,24000,modulus*1000,20,20,h/1000)"
    names = {"h": "S!$B$1", "modulus": "S!$B$2", "q": "S!$B$3", "other": "S!$B$4", "w": "S!$E$1"}
    filler = filler_for(own(tmp_path, cells, names))
    filled = filler.fill({"h": "0.9 m", "modulus": "20000 MPa", "q": "0.2 MPa"})
    assert filled.results["w"] == pytest.approx(RAFT_PLATE_SETTLEMENT(200, 24e3, 2e4, 20, 20, 0.9))
    with pytest.raises(raftxl.RaftError, match="no declared unit"):
        filler.fill({"other": "3 m"})


@pytest.mark.parametrize("given", ["15%", 15])
def test_a_cell_labelled_per_cent_holds_the_percentage(tmp_path, given):
    path = own(tmp_path, {"A1": 10, "B1": "%", "C1": "=A1/100"}, {"x": "S!$A$1", "y": "S!$C$1"})
    assert filler_for(path).fill({"x": given}).results == {"y": pytest.approx(0.15)}


def test_setting_a_cov_clears_the_sd(margin):
    filled = filler_for(margin).fill({"R.cov": 0.12, "S.sd": 5})
    assert filled.results == {"beta": pytest.approx(20 / 13), "verdict": "FAIL"}


def raft_workbook(tmp_path, more=None):
    cells = {f"{c}{r}": v for r, row in enumerate(RAFT, 1) for c, v in zip("AB", row, strict=True)}
    cells |= {f"{c}{r}": v for r in (1, 2) for c, v in zip("DEFGHIJ", LOADS[r - 1], strict=True)}
    cells |= {"L1": '=RAFT_RESULT("max_settlement",slab,loads)'} | (more or {})
    return own(tmp_path, cells, {"slab": "S!$A$1:$B$9", "loads": "S!$D$1:$J$2", "w": "S!$L$1"})


def test_loads_come_from_a_file_and_their_range_grows(tmp_path):
    (tmp_path / "loads.csv").write_text(LOADS_CSV)
    settings = {"loads": tmp_path / "loads.csv", "Es": "0.03 GPa", "soil_poisson": 0.3, "mesh": 1}
    report = raftxl.new(raft_workbook(tmp_path), tmp_path / "out.xlsx", settings)
    raft = [*RAFT[:4], ["Es", 30], ["soil_poisson", 0.3], ["mesh", 1]]
    assert report.results["w"] == pytest.approx(RAFT_RESULT("max_settlement", raft, LOADS))
    assert "grown to D1:J4" in report.warnings[0]
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book.defined_names["loads"].attr_text == "'S'!$D$1:$J$4"
    assert [(c.value, c.data_type) for c in book["S"]["D"][1:3]] == [("1.10", "s"), ("=1+1", "s")]


@pytest.mark.parametrize("obstacle", [{"D4": "Total"}, {"L2": "=SUM(I1:I2)"}])
def test_a_range_does_not_grow_over_cells_or_past_a_formula(tmp_path, obstacle):
    with pytest.raises(raftxl.RaftError, match="room for 1 rows"):
        filler_for(raft_workbook(tmp_path, obstacle)).fill({"loads": LOADS})


def test_a_column_of_loads_is_never_dropped(tmp_path):
    with pytest.raises(raftxl.RaftError, match='no column "wind"'):
        filler_for(raft_workbook(tmp_path)).fill({"loads": [[*LOADS[0], "wind"], [*LOADS[1], 50]]})


def test_an_uncalculated_cell_is_a_warning_unless_it_is_a_result(tmp_path):
    cells, names = {"A1": 1, "B1": "=A1*2", "C1": "=MYMACRO(A1)"}, {"x": "S!$A$1", "y": "S!$B$1"}
    (warning,) = filler_for(own(tmp_path, cells, names)).fill({"x": 2}).warnings
    assert warning.startswith("S!C1: not calculated")
    assert "MYMACRO" in filler_for(own(tmp_path, cells, names | {"z": "S!$C$1"})).fill({}).error


def test_an_absurd_input_fails_though_no_named_result_depends_on_it(tmp_path):
    cells = {"A1": 10, "B1": '=RAFT_SPT_ADJUST(A1,"sand")', "B2": '=RAFT_SPT_ADJUST(A2,"sand")'}
    filler = filler_for(own(tmp_path, cells | {"C1": "=A1"}, {"N": "S!$A$1", "y": "S!$C$1"}))
    assert filler.fill({"N": 20}).error is None
    assert filler.fill({"N": -1}).error.startswith("N is -1")


@pytest.mark.parametrize("cells", [{}, {"C1": "=A1"}])
def test_a_frozen_result_is_refused(tmp_path, cells):
    path = own(tmp_path, {"A1": 1, "B1": 4.2} | cells, {"in_x": "S!$A$1", "out_beta": "S!$B$1"})
    with pytest.raises(raftxl.RaftError, match="no formula"):
        filler_for(path)


def test_a_saved_copy_of_a_template_fills_like_the_template(custom, tmp_path):
    (tmp_path / "firm.xlsx").write_bytes(custom.fill({"project": "Our letterhead"}).content)
    firm = filler_for(tmp_path / "firm.xlsx")
    assert firm.fill({"Q": 500}).results == custom.fill({"Q": 500}).results
    assert [each.name for each in firm.headlines] == ["beta", "pf"]


def test_importing_raftxl_loads_none_of_this():
    code = (
        "import sys, raftxl; sys.exit(bool({'numpy', 'openpyxl', 'formualizer'} & {*sys.modules}))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("cell", ["B1", "B2"])
def test_setting_one_cell_of_a_shared_formula_leaves_the_others_theirs(tmp_path, cell):
    rows = """
    <row r="1"><c r="A1"><v>1</v></c><c r="B1"><f t="shared" ref="B1:B3" si="0">A1*2</f></c></row>
    <row r="2"><c r="A2"><v>3</v></c><c r="B2"><f t="shared" si="0"/></c></row>
    <row r="3"><c r="A3"><v>4</v></c><c r="B3"><f t="shared" si="0"/></c></row>"""
    names = {"in_k": f"S!$B${cell[1]}", "out_y": "S!$B$3"}
    (tmp_path / "own.xlsx").write_bytes(with_rows(rows, workbook({}, names)))
    raftxl.new(tmp_path / "own.xlsx", tmp_path / "out.xlsx", {"k": 5})
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["S"]
    expected = {"B1": "=A1*2", "B2": "=A2*2", "B3": "=A3*2"} | {cell: 5}
    assert {a1: sheet[a1].value for a1 in expected} == expected
    assert cached(tmp_path / "out.xlsx")["S"]["B3"].value == 8
