import io
import zipfile

import numpy as np
import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from raftxl import RaftError
from raftxl.books.attach import attach
from raftxl.cells import to_rows
from raftxl.cli import main
from raftxl.formulas.addresses import Address
from raftxl.functions.ranges.limit_state import TypedLimitState
from raftxl.hosts.headless import Calculator, calculate_bytes, read_book
from raftxl.notices import collect_warnings
from raftxl.xlsx.saving import workbook_bytes
from tests import libreoffice
from tests.chain.pad import PAD, VARY, typed_beta
from tests.sheets.calculated import load, named, saved

FORMULAS = [  # ~ stands for the other sheet
    "SUM(B1,C1:C4)+AVERAGE(B1,C1:C4)+MAX(C1:C4)+COUNT(B1,C1:C4)+STDEV(B1,C1:C4)",
    'IF(C2="DENSE",1,2)+VLOOKUP(C2,soils,2,FALSE)+IF(C2<>"",3,4)',
    '_xlfn.IFS(x<2,1,x<3,5,TRUE,x)+CHOOSE(1+(x>2),x,2*x)+_xlfn.SWITCH(C2,"loose",7,9)',
    "VLOOKUP(x,~D1:E4,2)+HLOOKUP(x,{0,2,3;4,5,6},2)+LOOKUP(x,~D:D,~E:E)",
    "INDEX(~D1:E4,MATCH(x,~D1:D4),1+(x>3))+MATCH(x,{9,3,2},-1)",
    "FORECAST(x,OFFSET(~E1,MATCH(x,~D1:D4)-1,0,2),OFFSET(~D1,MATCH(x,~D1:D4)-1,0,2))",
    'SUMPRODUCT((~D1:D4<x)*~E1:E4)+SUMIF(~D1:D4,">"&x,~E1:E4)',
    'COUNTIF(~D1:D4,"<"&x)+LARGE(C1:C4,1)+CEILING(x,0.25)+ROW()*ROWS(A1:A8)',
    'INDIRECT("B1")*twice+SUM(Loads[load])+x*C5+x*local',
]


def awkward():
    book = openpyxl.Workbook()
    sheet, data = book.active, book.create_sheet("Soil data")
    sheet.title = "3 pads"
    sheet["B1"], sheet["C1"], sheet["C3"] = 2.5, '=IF(x>2,x^2,"")', 4
    sheet["C2"], sheet["C5"] = '=IF(x>2.2,"dense","loose")', "=VLOOKUP(7,'Soil data'!J1:K400,2)"
    for row, formula in enumerate(FORMULAS, 1):
        sheet[f"A{row}"] = "=" + formula.replace("~", "'Soil data'!")
    data.append(["Loose", 17, None, 0, 10, None, "factor", "load"])
    data.append(["Dense", 20, None, 2, 14, None, 1.5, "=x*Loads[[#This Row],[factor]]"])
    data.append([None, None, None, 3, 15, None, 2.5, "=x*Loads[[#This Row],[factor]]"])
    data.append([None, None, None, 9, 40])
    for row in range(1, 401):
        data[f"J{row}"], data[f"K{row}"] = row, 2 * row
    data.add_table(Table(displayName="Loads", ref="G1:H3"))
    names = {"x": "'3 pads'!$B$1", "soils": "'Soil data'!$A$1:$B$2", "twice": "2*'3 pads'!$B$1"}
    for name, text in (names | {"out_beta": "'3 pads'!$C$3"}).items():
        book.defined_names[name] = DefinedName(name, attr_text=text)
    sheet.defined_names["local"] = DefinedName("local", attr_text="'3 pads'!$C$3")
    chart = BarChart()
    chart.add_data(Reference(data, 5, 1, 5, 4))
    data.add_chart(chart)
    return workbook_bytes(book)


@pytest.fixture(scope="module")
def attached():
    return attach(awkward(), "400-SUM('3 pads'!A1:A9)", [], "book")


def compiled(chain, name):
    variables = [["name", "distribution", "mean", "sd"], [name, "normal", 2.5, 0.5]]
    return TypedLimitState(to_rows(chain), to_rows(variables), None)


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(["attach", *map(str, arguments)])
    printed = capsys.readouterr()
    return stop.value.code, printed.out + printed.err


def test_the_pad_gives_the_beta_of_its_formula_typed_as_text(tmp_path, capsys):
    varied = [part for each in VARY for part in ("--vary", each)]
    status, printed = run(capsys, PAD, "-o", tmp_path / "a.xlsx", "--margin", "=B26-1", *varied)
    assert (status, "PASS: β = 4.351" in printed) == (0, True)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)
    ((sheet, cell),) = book.defined_names["out_beta"].destinations
    assert book[sheet][cell].value == pytest.approx(typed_beta(), abs=1e-9)
    assert len(book[sheet]._charts) == 2


def test_with_no_variable_it_lists_the_inputs(tmp_path, capsys):
    status, printed = run(capsys, PAD, "-o", tmp_path / "a.xlsx", "--margin", "B26-1")
    assert status == 0
    assert ["Pad!B6", "(phi)", "32", "Friction", "angle", "(deg)"] in map(
        str.split, printed.split("\n")
    )
    results = calculate_bytes((tmp_path / "a.xlsx").read_bytes())[1]
    assert results.named("out_verdict").startswith("ERROR")


@pytest.mark.parametrize(
    ("margin", "vary", "cause"),
    [
        (None, [], "Give the margin"),
        ("B26-", [], "syntax error"),
        ("B99-1", [], "empty on every sheet"),
        ("Pads!B26-1", [], 'Did you mean "Pad"'),
        ("B26>1", VARY, "comparison"),
        ("B26-1", ["phy=normal 10%"], 'Did you mean "phi"'),
        ("B25-1", ["phi=normal 10%"], "does not depend"),
        ("B26-1", ["phi=10%"], "needs a distribution"),
        ("B26-1", ["phi=normal 10"], "ambiguous"),
        ("B26-1", ["phi=normal 10%", "B6=normal 5%"], "twice"),
    ],
)
def test_bad_input_is_named(margin, vary, cause):
    with pytest.raises(RaftError, match=cause):
        attach(PAD.read_bytes(), margin, vary, "pad")


def test_the_users_own_parts_are_untouched(attached):
    before, after = (zipfile.ZipFile(io.BytesIO(each)) for each in (awkward(), attached.content))
    changed = {
        n for n in before.namelist() if "docProps" not in n and before.read(n) != after.read(n)
    }
    assert changed == {
        "[Content_Types].xml",
        "xl/_rels/workbook.xml.rels",
        "xl/styles.xml",
        "xl/workbook.xml",
    }
    book = read_book(attached.content)
    assert book.definition("out_beta_2").startswith("'Reliability'!")
    assert book.definition("out_beta") == "'3 pads'!$C$3"
    again = attach(attached.content, None, [], "book")
    assert again.variables == attached.variables
    assert read_book(again.content).names.keys() == book.names.keys()
    assert len(zipfile.ZipFile(io.BytesIO(again.content)).namelist()) == len(after.namelist())


def test_the_chain_agrees_with_libreoffice_at_other_values(attached, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(attached.content)
    with libreoffice.opened(tmp_path / "a.xlsx") as book:
        chain = compiled(book["in_chain"], "x")
        assert len(book["in_chain"]) < 100  # the table of 800 cells is not copied
        xs = [0.5, 1.99, 2.0, 2.1, 3.0, 3.3, 8.0]
        for x, ours in zip(xs, chain.at([np.array(xs)], len(xs)), strict=True):
            book["x"] = x
            assert ours == pytest.approx(book["in_margin"], rel=1e-12)
        book["'Soil data'!K7"] = "=14+0*x"
        assert "attach again" in book["out_why"]


def test_xlookup_and_let_agree_with_the_headless_host():
    book = openpyxl.Workbook()
    for row in [(2.5, 3, 30), (None, 1, 10), (None, 2, 20)]:
        book.active.append(row)
    margin = "XLOOKUP(A1,B1:B3,C1:C3,0,-1)+XLOOKUP(A1,B1:B3,C1:C3,7,1)+XLOOKUP(A1,B1:B3,C1:C3,5)-20"
    book.active["D1"] = "=_xlfn.LET(_xlpm.y,2*A1,_xlpm.y*_xlpm.y)"
    attached = attach(workbook_bytes(book), f"{margin}+D1", [], "book")
    calculator = Calculator(read_book(attached.content), warned=())
    typed = calculator.calculate()
    chain = compiled(typed.named("in_chain"), "A1")
    # By hand: the entry below, the entry above, the exact entry, and 4x² − 20.
    expected = [0 + 10 + 5 + 1 - 20, 20 + 20 + 20 + 16 - 20, 30 + 7 + 5 + 64 - 20]
    assert list(chain.at([np.array([0.5, 2, 4])], 3)) == expected
    assert calculator.calculate({Address("Sheet", 1, 1): 4.0}).named("in_margin") == expected[2]


def test_a_macro_that_needs_no_variable_keeps_its_saved_value():
    book = openpyxl.Workbook()
    book.active.append([200, 50, "=Doubled(B1)", "=A1-C1"])
    source, patched = zipfile.ZipFile(io.BytesIO(workbook_bytes(book))), io.BytesIO()
    with zipfile.ZipFile(patched, "w") as target:
        for name in source.namelist():
            part = source.read(name).replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>")
            target.writestr(name, part.replace(b"(B1)</f><v/>", b"(B1)</f><v>100</v>"))
    assert attach(patched.getvalue(), "D1", ["A1=normal 10%"], "book").beta == pytest.approx(5)
    with pytest.raises(RaftError, match="Sheet!C1 calls DOUBLED"):
        attach(patched.getvalue(), "D1", ["B1=normal 10%"], "book")


def test_a_sheet_may_have_an_equals_sign_in_its_name():
    book = openpyxl.Workbook()
    book.active.title = "Case c=0"
    book.active["A1"], book.active["A2"] = 10, "=A1-4"
    found = attach(workbook_bytes(book), "A2", ["'Case c=0'!A1=normal sd=2"], "book")
    assert found.beta == pytest.approx((10 - 4) / 2)


def two_modes():
    """Either of two resistances, each 3 standard deviations above the load, may fail."""
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"], book.active["A3"] = 100, 100, "=MIN(A1,A2)-70"
    vary = ["A1=normal 10%", "A2=normal 10%"]
    return attach(workbook_bytes(book), "A3", vary, "book")


def test_the_sheet_and_its_sweep_count_both_ways_to_fail():
    attached = two_modes()
    assert attached.beta == pytest.approx(2.782, abs=0.03)  # −Φ⁻¹(1 − Φ(3)²)
    assert named(load(attached.content), "out_sweep")[4] == [pytest.approx(attached.beta)]


@pytest.mark.parametrize(("offered_auto", "beta"), [(True, 3), (False, 2.782)])
def test_attaching_again_keeps_form_only_where_it_was_a_choice(offered_auto, beta):
    book = load(two_modes().content, values=False)
    ((tab, cell),) = book.defined_names["in_method"].destinations
    book[tab][cell.replace("$", "")] = "form"
    if not offered_auto:
        del book.defined_names["out_method"]
    with collect_warnings():
        assert attach(saved(book), None, [], "book").beta == pytest.approx(beta, abs=0.03)
