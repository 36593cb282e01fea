"""Formulas as Excel saves them. The expected values are worked out separately."""

import contextlib
import datetime
import signal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from raftxl import functions
from raftxl.errors import ErrorValue, RaftError
from raftxl.formulas import syntax
from raftxl.functions.registry import FUNCTIONS
from raftxl.hosts.headless import calculate_bytes, read_book, translate
from raftxl.hosts.headless.helpers import Helpers
from raftxl.hosts.headless.signatures import SIGNATURES
from tests.headless.workbooks import SHEET, cached, parts, to_bytes, with_rows, workbook

DATA = {"A1": 3, "A2": 1, "A3": 2, "B1": "c", "B2": "a", "B3": "b"}


def calculate(cells, names=None):
    return calculate_bytes(to_bytes(workbook(cells, names)))[1]


def plain(value):
    if isinstance(value, list):
        return [plain(each) for each in value]
    return value.code if isinstance(value, ErrorValue) else value


def failures(calculation):
    return {cell.a1: reason for cell, reason in calculation.failures.items()}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("_xlfn.XLOOKUP(2,A1:A3,B1:B3)", [["b"]]),
        ('_xlfn.XLOOKUP(9,A1:A3,B1:B3,"none")', [["none"]]),
        ("_xlfn.XLOOKUP(2.5,A1:A3,B1:B3,,-1)", [["b"]]),
        ("_xlfn.XLOOKUP(2.5,A1:A3,B1:B3,,1)", [["c"]]),
        ("_xlfn.XLOOKUP(9,A1:A3,B1:B3,,0)", [["#N/A"]]),
        ("_xlfn.XLOOKUP(1,A1:A3,A1:B3)", [[1, "a"]]),
        ('_xlfn.XLOOKUP({1,9},A1:A3,B1:B3,"-")', [["a", "-"]]),
        ("_xlfn.XLOOKUP(1,(A1:A3>1)*(A1:A3<3),B1:B3)", [["b"]]),
        ("_xlfn.XMATCH(2,A1:A3)", [[3]]),
        ("_xlfn.XMATCH(1.5,A1:A3,1)", [[3]]),
        ("_xlfn._xlws.FILTER(A1:B3,A1:A3>1)", [[3, "c"], [2, "b"]]),
        ("_xlfn._xlws.FILTER(B1:B3,(A1:A3>1)*(A1:A3<3))", [["b"]]),
        ('_xlfn._xlws.FILTER(A1:A3,A1:A3>9,"none")', [["none"]]),
        ("_xlfn._xlws.FILTER({1,2,3},{1,0,1})", [[1, 3]]),
        ("_xlfn._xlws.SORT(A1:A3)", [[1], [2], [3]]),
        ("_xlfn._xlws.SORT(A1:B3,2,-1)", [[3, "c"], [2, "b"], [1, "a"]]),
        ("_xlfn._xlws.SORT(A1:A3,,-1)", [[3], [2], [1]]),
        ("_xlfn.SORTBY(B1:B3,A1:A3,-1)", [["c"], ["b"], ["a"]]),
        ('_xlfn.UNIQUE({"a";"A";"b"})', [["a"], ["b"]]),
        ("_xlfn.SEQUENCE(2,2,0,0.5)", [[0, 0.5], [1, 1.5]]),
        ("_xlfn.SEQUENCE(2,,5)", [[5], [6]]),
        ("_xlfn.SEQUENCE(2,,,2)", [[1], [3]]),
        ("_xlfn.TAKE(A1:B3,-1)", [[2, "b"]]),
        ("_xlfn.TAKE(A1:B3,,1)", [[3], [1], [2]]),
        ("_xlfn.DROP(A1:B3,2,1)", [["b"]]),
        ("_xlfn.CHOOSECOLS(A1:B3,2)", [["c"], ["a"], ["b"]]),
        ("_xlfn.CHOOSEROWS(A1:B3,-1)", [[2, "b"]]),
        ("_xlfn.HSTACK(A1:A2,B2:B3)", [[3, "a"], [1, "b"]]),
        ("_xlfn.VSTACK(A1:B1,A3:B3)", [[3, "c"], [2, "b"]]),
        ("_xlfn.TOCOL(A1:B1)", [[3], ["c"]]),
        ("_xlfn.TOROW(A1:A2)", [[3, 1]]),
        ('_xlfn.TEXTBEFORE("Ø20@150","@")&_xlfn.TEXTAFTER("Ø20@150","@")', [["Ø20150"]]),
        ("_xlfn.LET(_xlpm.r,A1:A3,_xlpm.s,SUM(_xlpm.r),ABS(_xlpm.r-_xlpm.s))", [[3], [5], [4]]),
        ('SUMPRODUCT((B:B<>"a")*1,A:A)', [[5]]),
        ('SUMXMY2(A1:A3,{1;"x";5})', [[13]]),
    ],
)
def test_a_dynamic_array_spills_to_the_size_of_its_result(formula, expected):
    text = formula.replace("&", "&amp;").replace("<", "&lt;")
    spill = f'<c r="D1" cm="1"><f t="array" ref="D1">{text}</f><v>99</v></c>'
    rows = "".join(
        f'<row r="{n}"><c r="A{n}"><v>{DATA[f"A{n}"]}</v></c>'
        f'<c r="B{n}" t="inlineStr"><is><t>{DATA[f"B{n}"]}</t></is></c>{spill * (n == 1)}</row>'
        for n in (1, 2, 3)
    )
    sheet = cached(calculate_bytes(with_rows(rows))[0]).active
    found = [
        list(row) for row in sheet.iter_rows(min_col=4, values_only=True) if row[0] is not None
    ]
    assert found == expected


SPILL = """
<row r="1"><c r="A1"><v>{size}</v></c>
<c r="B1" cm="1"><f t="array" ref="B1:B3">_xlfn.SEQUENCE(A1)</f><v>7</v></c>
<c r="C1"><f>SUM(_xlfn.ANCHORARRAY(B1))</f><v>7</v></c><c r="D1"><f>SUM(B1:B5)</f></c></row>
<row r="2"><c r="B2"><v>7</v></c></row><row r="3"><c r="B3"><v>7</v></c></row>
<row r="6"><c r="B6"><v>100</v></c></row>
"""


@pytest.mark.parametrize(("size", "total"), [(2, 3), (3, 6), (5, 15)])
def test_a_spill_grows_and_shrinks(size, total):
    content, _ = calculate_bytes(with_rows(SPILL.format(size=size)))
    sheet = cached(content).active
    assert [cell.value for cell in sheet["B"]] == [*range(1, size + 1), *[None] * (5 - size), 100]
    assert sheet["C1"].value == sheet["D1"].value == total
    assert f'ref="B1:B{size}"'.encode() in parts(content)[SHEET]


def test_a_blocked_spill_is_reported_and_harms_nothing():
    content, calculation = calculate_bytes(with_rows(SPILL.format(size=6)))
    assert "B6 is in the way" in failures(calculation)["B1"]
    assert set(failures(calculation)) == {"B1", "B2", "B3", "C1", "D1"}
    assert cached(content).active["B6"].value == 100


def test_shared_formulas_move_with_their_cells():
    rows = """
    <row><c><v>1</v></c><c><f t="shared" ref="B1:C2" si="0">A1*2+$A$1</f><v>0</v></c>
    <c><f t="shared" si="0"/><v>0</v></c></row>
    <row><c><v>5</v></c><c><f t="shared" si="0"/></c><c><f t="shared" si="0"/></c>
    <c><f>_xlfn.FORMULATEXT(C2)</f></c></row>"""
    content, _ = calculate_bytes(with_rows(rows))
    assert list(cached(content).active.values) == [(1, 3, 7, None), (5, 11, 23, "=B2*2+$A$1")]


def test_an_ordinary_cell_takes_the_value_in_line_with_it():
    cells = {"D2": "=load*10", "D3": "=SQRT(load+2)", "D4": "=load", "E1": "=SUM(load*2)"}
    found = calculate(DATA | cells | {"E2": "=_xlfn.SINGLE(A:A)"}, {"load": "S!$A$1:$A$3"})
    assert plain(found.value("S", "D1:E4")) == [[None, 6], [10, 1], [2, None], ["#VALUE!", None]]


def test_names_may_be_formulas_relative_or_local():
    names = {"twice": "2*S!$A$1+1", "left": "S!XFD1", "k.cov": "0.5", "g": "9.81"}
    cells = {"C1": "=twice*2", "B5": 4, "C5": "=LEFT*K.COV", "C2": "=g", "It's here!A1": "=g+S!g"}
    book = workbook(DATA | cells, names)
    book["It's here"].defined_names["g"] = DefinedName("g", attr_text="10")
    book["S"]["C3"] = "='It''s here'!A1"
    found = calculate_bytes(to_bytes(book))[1]
    assert [found.value("S", a1) for a1 in ("C1", "C5", "C2", "C3")] == [14, 2, 9.81, 10 + 9.81]


def test_tables_are_read_by_their_columns():
    cells = {"A1": "dead", "B1": "live [kN]", "C1": "total", "A2": 10, "B2": 1, "A3": 20, "B3": 2}
    cells |= dict.fromkeys(
        ("C2", "C3"), "=Loads[[#This Row],[dead]]+Loads[[#This Row],[live '[kN']]]"
    )
    cells |= {"E1": "=SUM(Loads[total])", "E2": "=ROWS(Loads[#All])", "E3": "=SUM(Loads[])"}
    cells |= {"E4": "=SUM(Loads[[dead]:[total]])", "E5": "=Loads[[#Headers],[dead]]"}
    book = workbook(cells)
    book.active.add_table(Table(displayName="Loads", ref="A1:C3"))
    found = calculate_bytes(to_bytes(book))[1]
    assert found.value("S", "E1:E5") == [[33], [3], [66], [66], ["dead"]]


@pytest.mark.parametrize(
    "prefix", ["", "[1]!", "_xludf.", "_xll.", "raftxl.xlam!", "'C:\\Add ins\\raftxl.xlam'!"]
)
def test_every_spelling_of_a_raft_function(prefix):
    found = calculate({"A1": f'={prefix}raft_spt_adjust(25,"silty")'})
    assert found.value("S", "A1") == 15 + (25 - 15) / 2


def test_every_raft_function_is_known():
    found = calculate({f"A{row}": f"={name}()" for row, name in enumerate(FUNCTIONS, 1)})
    assert not found.failures
    assert len(found.errors) == len(FUNCTIONS) - 1  # RAFT_VERSION needs no argument


def test_a_skipped_argument_is_not_zero():
    call = "=RAFT_PLATE_SETTLEMENT(200,24000,20000,20,20,1,{},5,5)"
    found = calculate({"A1": call.format(""), "B1": call.format(0)})
    direct = [functions.RAFT_PLATE_SETTLEMENT(200, 24e3, 2e4, 20, 20, 1, v, 5, 5) for v in (0.2, 0)]
    assert found.value("S", "A1:B1") == [direct]


def test_an_array_formula_keeps_its_size_and_its_errors():
    found = calculate({"A1": 25, "A2": "x", "C1:D3": '=RAFT_SPT_ADJUST(A1:A2,"sand")'})
    assert plain(found.value("S", "C1:D3")) == [[25, 25], ["#VALUE!"] * 2, ["#N/A"] * 2]


def test_a_limit_state_can_be_the_text_of_a_formula():
    cells = {"A1": "name", "B1": "distribution", "C1": "mean", "D1": "sd"}
    cells |= {"A2": "C2", "B2": "normal", "C2": 10, "D2": 2, "F1": "=$C$2-4"}
    found = calculate(cells | {"F2": "=RAFT_BETA(_xlfn.FORMULATEXT(F1),A1:D2)"})
    assert found.value("S", "F2") == pytest.approx(3)


def test_dates_count_from_1904_where_the_workbook_says_so():
    cells = {"A1": datetime.date(2024, 2, 29), "B1": "=YEAR(A1)", "C1": "=DATE(1904,1,3)"}
    book = workbook(cells | {"D1": '=TEXT(A1,"d/m/yyyy")', "E1:E1": "=SUM(YEAR(A1:A2))"})
    book.epoch = CALENDAR_MAC_1904
    found = calculate_bytes(to_bytes(book))[1]
    assert found.value("S", "B1:E1") == [[2024, 2, "29/2/2024", 2024 + 1904]]


def test_calculated_references_wait_for_their_cells():
    chain = {f"C{row}": f"=C{row + 1}+1" for row in range(1, 9)} | {"C9": "=1"}
    cells = {"A1": '=INDIRECT("C"&1)', "A2": "=OFFSET(B1,0,1)", "A3": "=SUM(B1:INDEX(D1:D9,1))"}
    found = calculate(chain | cells | {"A4": "=SUM(A1:A3)", "A5": "=ROWS(A$1:A5)"})
    assert found.value("S", "A1:A5") == [[9], [9], [9], [27], [5]]


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("MYMACRO(1)", "does not know the function MYMACRO"),
        ("IFERROR(RAFT_BETTA(1),0)", 'Did you mean "RAFT_BETA"?'),
        ("[1]Sheet1!A1", "another workbook"),
        ("IFERROR('[2]Site data'!A1,0)", "another workbook"),
        ("[1]!rate", "another workbook"),
        ('_xlfn.WEBSERVICE("x")', "WEBSERVICE"),
        ("nowhere+1", "nowhere is not defined"),
        ("loop", "refers to itself"),
        ("A1+1", "circular"),
        ("Z1+1", "circular"),
        ("1+*2", "cannot be read"),
        ("SUM(1", "brackets"),
        ('CONVERT(1,"psi","bar")', "units"),
        ('TEXT(0.5,"# ?/?")', "format"),
        ('COUNTIF(X1:X9,">1/2/2024")', "locale"),
        ("(" * 200 + "1" + ")" * 200, f"more than {syntax.MAX_NESTING} deep"),
        ("n0", f"more than {translate.MAX_FORMULA_TERMS:,} terms"),
        ("SUMIFS(X1,X1," * 40 + "1" + ")" * 40, "terms"),
        ("MUNIT(1e6)", "matrix"),
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_calculated_is_reported_with_all_that_depends_on_it(formula, reason):
    dependants = {"B1": "=IFERROR(A1,5)", "C1": "=COUNT(A1:A9)", "D1": "=B1+1", "Z1": "=A1"}
    dependants |= {"E1": '=IFERROR(INDIRECT("A"&1),0)', "F1": "=E1", "G1:G2": "=ISERROR(A1)"}
    names = {f"n{level}": f"n{level + 1}x+n{level + 1}x" for level in (0,)} | {"loop": "loop+1"}
    names |= {f"n{level}x": f"n{level + 1}x+n{level + 1}x" for level in range(1, 30)} | {
        "n30x": "1"
    }
    cells = {"A1": f"={formula}", "H1": "=2+2", "I1": '=INDIRECT("H1")'} | dependants
    content, calculation = calculate_bytes(to_bytes(workbook(cells, names)))
    reported = failures(calculation)
    assert reason in reported["A1"]
    assert set(reported) == {"A1", "B1", "C1", "D1", "E1", "F1", "G1", "G2", "Z1"}
    sheet = cached(content).active
    assert {sheet[a1].data_type for a1 in reported} == {"e"}
    assert sheet["H1"].value == sheet["I1"].value == 4


def test_a_what_if_table_and_a_filtered_subtotal_are_reported():
    rows = """
    <row r="1"><c r="A1"><f t="dataTable" ref="A1:A2" dt2D="0" dtr="0" r1="C1"/><v>5</v></c>
    <c r="B1"><f>SUBTOTAL(109,C1:C2)</f><v>5</v></c></row>
    <row r="2" hidden="1"><c r="A2"><v>6</v></c><c r="C2"><v>1</v></c></row>"""
    assert set(failures(calculate_bytes(with_rows(rows))[1])) == {"A1", "A2", "B1"}


@pytest.mark.parametrize("sheet", ["S", "Other"])
@pytest.mark.parametrize(
    "formula",
    [
        "SUBTOTAL(109,OFFSET(S!A1,0,0,3,1))",
        'SUBTOTAL(109,INDIRECT("S!A1:A3"))',
        "_xlfn.LET(_xlpm.x,S!A1:A3,SUBTOTAL(109,_xlpm.x))",
        "_xlfn.LET(_xlpm.x,S!A2,SUBTOTAL(109,S!A1,_xlpm.x,S!A3))",
        "SUBTOTAL(109,S!A1:INDEX(S!A1:A3,3))",
        "SUBTOTAL(109,INDEX(S!A1:B3,0,1))",
        "SUBTOTAL(109,IF(S!A1>0,S!A1:A3,S!B1:B3))",
        "SUBTOTAL(109,CHOOSE(S!A1,S!A1:A3,S!B1:B3))",
        "SUBTOTAL(109,moving)",
        "IFERROR(_xlfn.AGGREGATE(9,5,OFFSET(S!A1,0,0,3,1)),0)",
        "_xlfn.AGGREGATE(14,5,OFFSET(S!A1,0,0,3,1),1)+11",
    ],
)
def test_a_calculated_range_is_refused_only_if_it_covers_a_hidden_row(sheet, formula):
    cells = {"A1": 1, "A2": 10, "A3": 100, "Other!A1": 0, f"{sheet}!D1": f"={formula}"}
    book = workbook(cells, {"moving": "OFFSET(S!$A$1,0,0,3,1)"})
    book["S"].row_dimensions[4].hidden = book["Other"].row_dimensions[2].hidden = True
    assert calculate_bytes(to_bytes(book))[1].value(sheet, "D1") == 111
    book["S"].row_dimensions[2].hidden = True
    assert "covers hidden or filtered rows" in failures(calculate_bytes(to_bytes(book))[1])["D1"]


def test_hidden_rows_leave_arrays_errors_and_nested_subtotals_alone():
    cells = {"A1": 1, "A2": 10, "A3": "=SUBTOTAL(9,OFFSET(A1,0,0,2))", "A4": 100}
    cells |= {"C1": "=SUBTOTAL(9,A1:A4)", "C2": "=_xlfn.AGGREGATE(15,6,A1:A4/(A1:A4>1),1)"}
    cells |= {"C3": "=SUBTOTAL(9,OFFSET(A1,-1,0))"}
    cells |= {"C4": "=SUBTOTAL(109,_xlfn.XLOOKUP(1,A1:B1,A4:B6))"}
    book = workbook(cells)
    book["S"].row_dimensions[5].hidden = True
    found = calculate_bytes(to_bytes(book))[1]
    assert plain(found.value("S", "C1:C3")) == [[111], [10], ["#REF!"]]
    assert set(failures(found)) == {"C4"}


@pytest.mark.parametrize(("formula", "expected"), [("=1+B1/2", 2), ("=1+B1*2", None)])
def test_a_circle_is_iterated_if_the_workbook_asks_and_it_settles(formula, expected):
    book = workbook({"A1": formula, "B1": "=A1"})
    book.calculation.iterate, book.calculation.iterateDelta = True, 1e-9
    found = calculate_bytes(to_bytes(book))[1]
    assert set(failures(found)) == (set() if expected else {"A1", "B1"})
    assert expected is None or found.value("S", "A1") == pytest.approx(expected)


def test_a_circle_that_is_never_taken_is_no_failure():
    found = calculate({"A1": "=IF(C1>0,B1,1)", "B1": "=IF(C1>0,2,A1)", "C1": 1})
    assert found.value("S", "A1:B1") == [[2, 2]]


def test_the_longest_formula_and_a_long_chain():
    cells = {f"A{row}": f"=A{row + 1}*1" for row in range(1, 3000)} | {"A3000": 2}
    found = calculate(cells | {"B1": "=" + "+".join(["1"] * 4096), "C1": "=" + "-" * 8000 + "1"})
    assert found.value("S", "A1") == 2
    assert found.value("S", "B1") == 4096 or "B1" in failures(found)
    assert found.value("S", "C1") == 1 or "C1" in failures(found)


@pytest.mark.parametrize(
    "formula", ["SUM(_xlfn.SEQUENCE(1e6,1e4))", 'LEN(REPT("ab",1e10))', "SUM(A2:XFD1048575*1)"]
)
def test_a_huge_result_is_an_error(formula):
    assert isinstance(calculate({"A1:A1": f"={formula}"}).value("S", "A1"), ErrorValue)


def test_an_interruption_is_not_taken_for_a_result(monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr(functions.RAFT_VERSION, "body", interrupt)
    with pytest.raises(KeyboardInterrupt):
        calculate({"A1": "=RAFT_VERSION()"})


def test_ctrl_c_is_noted_even_where_the_engine_swallows_it(request):
    # A background job starts with Ctrl+C ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    helpers = Helpers(read_book(to_bytes(workbook({}))), [], None)
    with (
        pytest.raises(KeyboardInterrupt),
        helpers.interruptible(),
        contextlib.suppress(KeyboardInterrupt),
    ):
        signal.raise_signal(signal.SIGINT)


OPERANDS = st.sampled_from(
    [
        "",
        "1",
        "0",
        "-2.5",
        "1e308",
        "1e9",
        '"a"',
        '""',
        "TRUE",
        "A1",
        "A1:B3",
        "A:A",
        "C9",
        "{1,2}",
        "#N/A",
    ]
)
CALLS = st.recursive(
    OPERANDS,
    lambda inner: (
        st.builds(
            lambda name, arguments: f"{name}({','.join(arguments)})",
            st.sampled_from(sorted(SIGNATURES)),
            st.lists(inner, max_size=4),
        )
        | st.builds("{}{}{}".format, inner, st.sampled_from("+-*^&=<: %@#"), inner)
    ),
    max_leaves=6,
)


@settings(max_examples=60)
@given(st.lists(CALLS | st.text("AB1$:!'\"[](),.#@{} ", max_size=12), min_size=10, max_size=10))
def test_any_formula_gives_a_value_or_a_report(formulas):
    cells = {f"E{n}" + f":F{n}" * (n % 2): f"={text}" for n, text in enumerate(formulas, 1)}
    try:
        content, calculation = calculate_bytes(to_bytes(workbook(DATA | cells)))
    except RaftError:
        return
    assert not any("fault of its own" in reason for reason in calculation.failures.values())
    assert cached(content).active["A1"].value == 3


def calculate_betas(cells, *, iterate=False):
    """The chain F1:G1 gives β = 150/20 and ignores S. F2:G2 gives 50/30 and ignores R."""
    rows = [["name", "distribution", "mean", "sd"], ["R", "normal", 200, 20]]
    rows.append(["S", "normal", 100, 30])
    table = {
        f"{c}{r}": v for r, row in enumerate(rows, 1) for c, v in zip("ABCD", row, strict=True)
    }
    chains = {"F1": "g", "G1": '="=R-50"', "F2": "g", "G2": '="=150-S"'}
    book = workbook(table | chains | cells)
    book.calculation.iterate = iterate
    return calculate_bytes(to_bytes(book))[1]


@pytest.mark.parametrize("where", ["H1", "H1:H2"])
def test_a_cell_keeps_the_warnings_of_all_its_calls_once_each(where):
    calls = ",".join(f"RAFT_BETA({margin},A1:D3)" for margin in ("F1:G1", "F2:G2", "F1:G1"))
    found = calculate_betas({where: f"=MIN({calls})"})
    assert found.value("S", "H1") == pytest.approx(50 / 30)
    (text,) = found.warnings.values()
    assert text.count("does not depend on S") == text.count("does not depend on R") == 1


@pytest.mark.parametrize(
    "formula",
    [
        '=RAFT_BETA(IF(H2<3,F1:G1,"R-S"),A1:D3)',
        '=IF(H2<3,RAFT_BETA(F1:G1,A1:D3),RAFT_BETA("R-S",A1:D3))',
    ],
)
def test_only_the_last_iteration_gives_warnings(formula):
    found = calculate_betas({"H1": formula, "H2": "=MIN(H2+1+0*H1,5)"}, iterate=True)
    assert found.value("S", "H1") == pytest.approx(100 / 1300**0.5)
    assert not found.warnings
