"""A test for equality of a value with scatter is refused, and sound tests are not."""

from pathlib import Path

import openpyxl
import pytest

from raftxl import ErrorValue, RaftError
from raftxl.books.attach import attach
from raftxl.functions import RAFT_BETA, RAFT_FORM, RAFT_PF, RAFT_SOLVE, RAFT_SWEEP
from raftxl.hosts.headless import Calculator, read_book, references
from raftxl.notices import collect_warnings
from raftxl.xlsx.saving import workbook_bytes

GRADES = Path(__file__).parents[1] / "fixtures" / "attach" / "equals_on_variable.xlsx"
BY_GRADE = "IF(x=20,0.28,IF(x=25,0.36,0.48))"
TABLE = [
    [f"{column}{row}", value]
    for row, pair in enumerate([(20, 0.28), (25, 0.36), (30, 0.48)], 1)
    for column, value in zip("EF", pair, strict=True)
]
BETA = pytest.approx((0.36 - 0.25) / 0.05, abs=0.02)  # a strength of 0.36 against the stress s


def variables(mean=25.0, sd=2.5):
    return [
        ["name", "distribution", "mean", "sd"],
        ["x", "normal", mean, sd],
        ["y", "normal", 25, 2.5],
        ["z", "normal", 25, 2.5],
        ["s", "normal", 0.25, 0.05],
    ]


def chain(formula):
    cells = [["A1", "=x"], ["A2", "=y"], ["A3", "=z"], ["C1", "=1.25*x"], ["C2", "=x-25"]]
    return [*TABLE, *cells, ["B3", f"={formula}"], ["g", "=B3-s"]]


def test_the_grade_with_scatter_is_refused_and_without_it_fails():
    stress = "B2=normal 20%"
    with pytest.raises(RaftError, match=r"Calc!B3 tests for equality.*Keep Calc!B1 fixed"):
        attach(GRADES.read_bytes(), "B4", ["B1=lognormal 10%", stress], "book")
    fixed = attach(GRADES.read_bytes(), "B4", [stress], "book")
    assert fixed.beta == pytest.approx(2.2, abs=1e-6)
    assert fixed.message.startswith("FAIL")


def test_a_mean_typed_far_from_the_sheets_grade_is_refused():
    with pytest.raises(RaftError, match="Calc!B3 tests for equality"):
        attach(GRADES.read_bytes(), "B4", ["B1=normal mean=33 sd=1", "B2=normal 20%"], "book")


def test_scatter_given_later_on_the_sheet_is_refused():
    book = read_book(attach(GRADES.read_bytes(), "B4", ["B2=normal 20%"], "book").content)
    grade = references.named_area(book, "in_variables").row(2)
    edits = {grade.cell(0, 4).corner: "lognormal", grade.cell(0, 5).corner: 0.1}
    results = Calculator(book).calculate(edits)
    assert isinstance(results.named("out_beta"), ErrorValue)
    assert "Calc!B3 tests for equality" in results.named("out_why")
    assert results.named("out_verdict").startswith("ERROR")


@pytest.mark.parametrize(
    "formula",
    [
        BY_GRADE,
        "IF(x<>25,0.48,0.36)",
        "IF(25=x,0.36,IF(x<25,0.28,0.48))",
        "IF(C1=31.25,0.36,0.48)",
        "IF(x=y,0.36,0.48)",
        "IF(x+y=50,0.36,0.48)",
        "0.48-0.12*(x=25)",
        "SWITCH(x,20,0.28,25,0.36,0.48)",
        "IFS(x=25,0.36,TRUE,0.48)",
        "VLOOKUP(x,E1:F3,2,FALSE)",
        "HLOOKUP(x,{20,25;0.28,0.36},2,0)",
        "INDEX(F1:F3,MATCH(x,E1:E3,0))",
        "XLOOKUP(x,E1:E3,F1:F3,0.48)",
        "IFERROR(VLOOKUP(x,E1:F3,2,FALSE),0.48)",
        "IF(ISERROR(MATCH(x,E1:E3,0)),0.48,0.36)",
        "IFERROR(INDEX(F1:F3,MATCH(25,A1:A3,0)),0.48)",
        "0.48-0.12*COUNTIF(E1:E3,x)",
        '0.48-0.04*COUNTIF(A1:A3,"25")',
        "SUMIF(E1:E3,x,F1:F3)",
        'SUMIFS(F1:F3,E1:E3,"="&x)',
        "SUMPRODUCT((E1:E3=x)*F1:F3)",
        "IF(C2,0.48,0.36)",
        "0.48-0.12*NOT(C2)",
        "IF(MOD(x,5)=0,0.36,0.48)",
        "IF(x=INT(x),0.36,0.48)",
        "IF(AND(x>=25,x<=25),0.36,0.48)",
        "IF(x<25,0.28,IF(x>25,0.48,0.36))",
        "IF(ABS(x-25)<0.000001,0.36,0.48)",
        "IF(x=25,0.36,0.37)*x/25",
        "IF(x=25,0.36,1/(x-25))",
        # At the means, something else hides the test from the margin.
        f"MIN({BY_GRADE},y/100)",
        "IF(x=25,MIN(0.36,y/80),MIN(0.48,y/80))",
        "IF(y>26,0.48-0.12*(x=25),0.4)",
        f"0.36+(y-25)*{BY_GRADE}",
    ],
)
def test_an_equality_however_it_is_reached(formula):
    with pytest.raises(RaftError, match=r"B3 tests for equality.*Keep [xyz] fixed"):
        RAFT_BETA(chain(formula), variables())


@pytest.mark.parametrize(
    "formula",
    [
        BY_GRADE,
        "IF(C1=31.25,0.36,0.48)",
        "IFERROR(VLOOKUP(x,E1:F3,2,FALSE),0.48)",
        "0.48-0.12*COUNTIF(E1:E3,x)",
    ],
)
@pytest.mark.parametrize("mean", [27.3, 33])
def test_a_listed_value_within_reach_of_another_mean(formula, mean):
    with pytest.raises(RaftError, match="B3 tests for equality"):
        RAFT_BETA(chain(formula), variables(mean))


@pytest.mark.parametrize("formula", ['IF(x&""="25",0.36,0.48)', 'IF(TEXT(x,"0")="25",0.36,0.48)'])
def test_a_number_turned_to_text(formula):
    with pytest.raises(RaftError, match=r"B3 (builds text.*Keep|calls TEXT.*Rewrite)"):
        RAFT_BETA(chain(formula), variables())


def test_every_function_that_takes_a_formula_as_text_refuses_it():
    text = f"{BY_GRADE}-s"
    for call in (RAFT_BETA, RAFT_PF, RAFT_FORM):
        with pytest.raises(RaftError, match="limit_state tests for equality"):
            call(text, variables())
    with pytest.raises(RaftError, match="limit_state tests for equality"):
        RAFT_SOLVE(text, variables(), "s", 3, 0.1, 0.4)
    with pytest.raises(RaftError, match="limit_state tests for equality"):
        RAFT_SWEEP(text, variables(), "s", [0.2, 0.25])


def test_a_fixed_grade_may_be_swept():
    betas = RAFT_SWEEP(f"{BY_GRADE}-s", variables(sd=0), "x", [20, 25, 30])
    assert betas == [[pytest.approx(beta)] for beta in (0.6, 2.2, 4.6)]


@pytest.mark.parametrize(
    "formula",
    [
        "IF(x=0,0,0.36*x/x)",
        "IF(x=24,0,0.36+1E-9/(x-24))",
        'IF(x="",0,0.36)',
        "IF(x,0.36,0)",
        "IF(x=999,0,0.36)",
        "IF(MROUND(x,25)=25,0.36,0.48)",
        "IF(ROUND(x/25,0)=1,0.36,0.48)",
        "VLOOKUP(IF(x>5,25,20),E1:F3,2,FALSE)",
        'IF(IF(x>5,"dense","loose")="dense",0.36,0.48)',
        "IF(x=MIN(x,y),0.36,0.36*y/y)",
        "0.36*((x=MIN(x,y))+(x<>MIN(x,y)))",
        "0.36*INDEX(A1:A3,MATCH(MAX(A1:A3),A1:A3,0))/MAX(A1:A3)",
        "0.36*INDEX(A1:A3,MATCH(LARGE(A1:A3,2),A1:A3,0))/MEDIAN(A1:A3)",
        "0.36+1E-9*AND(x>=25,y>=25,z>=25)",
        "0.36+1E-9*(MAX(C2,0)=0)",
        "0.36+1E-9*SIGN(C2)*C2^2",
        "IF(x=25,0.36,0.36+1E-6*C2)",
        "IFERROR(VLOOKUP(x,{25,0.36},2,FALSE),0.36+1E-6*C2)",
        "IF(x>0,0.36+1E-6*ROUND(x,3),0)",
    ],
)
def test_sound_tests_keep_their_beta(formula):
    with collect_warnings():
        assert RAFT_BETA(chain(formula), variables()) == BETA


def test_a_load_that_the_sheet_leaves_at_zero_may_be_given_a_mean():
    book = openpyxl.Workbook()
    book.active.append([0, "=IF(A1=0,999,200-A1)"])
    found = attach(workbook_bytes(book), "B1", ["A1=normal mean=100 sd=30"], "book")
    assert found.beta == pytest.approx(100 / 30, abs=1e-3)
