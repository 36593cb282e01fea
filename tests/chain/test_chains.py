"""Chains typed by hand, against the same calculation as one formula or in closed form."""

import math

import pytest

from raftxl import ErrorValue, RaftError
from raftxl.functions import RAFT_BETA, RAFT_FACTORS, RAFT_PF, RAFT_SOLVE, RAFT_SWEEP, RAFT_WHY

VARIABLES = [
    ["name", "distribution", "mean", "sd"],
    ["R", "normal", 200, 20],
    ["S", "normal", 100, 30],
]
BETA = pytest.approx(100 / math.hypot(20, 30), abs=1e-6)
TABLE = [
    [f"{c}{r}", v]
    for r, row in enumerate([(0, 0), (150, 150), (400, 275)], 1)
    for c, v in zip("EF", row, strict=True)
]


def with_values(*rows):
    return [["R", None, 200], ["S", None, 100], *rows]


def test_rows_come_in_any_order_and_every_function_takes_them():
    chain = [["B2", "=B1/2"], ["B1", "=2*R"], ["S", 55], ["margin", "=B2-S"]]
    assert RAFT_BETA(chain, VARIABLES) == BETA
    assert RAFT_PF(chain, VARIABLES, None, "method=mc") == RAFT_PF(
        "R-S", VARIABLES, None, "method=mc"
    )
    assert RAFT_SWEEP(chain, VARIABLES, "R", [200]) == [[BETA]]
    assert RAFT_SOLVE(chain, VARIABLES, "R", 3, 150, 400) == pytest.approx(100 + 3 * 1300**0.5)
    assert RAFT_FACTORS(chain, VARIABLES, "R", 3, 150, 400)[1][1] == pytest.approx(3)


def test_each_cell_is_worked_out_once():
    """Written out, this would have 2^1500 terms, and would nest too deep for Python."""
    doubling = [[f"A{row}", f"=(A{row - 1}+A{row - 1})/2"] for row in range(2, 1502)]
    assert RAFT_BETA([["A1", "=R"], *doubling, ["g", "=A1501-S"]], VARIABLES) == BETA


@pytest.mark.parametrize(
    ("link", "names", "formula"),
    [
        ("'Pad 1'!$B$1", ["'Pad 1'!B1", "'Pad 1'!B2"], "=MAX(0.5*B1,-1000)*2"),
        ("$'Pad 1'.$B$1", ["$'Pad 1'.B1", "$'Pad 1'.$B$2"], "=MAX(0,500*B1;-1000)*2"),
        ("$Pad.B1", ["Pad.B1", "[Book.xlsx]Pad!$B$2"], "=SQRT(0,25)*B1*2"),
    ],
)
def test_formulas_as_each_program_and_locale_shows_them(link, names, formula):
    chain = [[names[0], "=R"], [names[1], formula], ["Other!A1", f"={link[:-1]}2-S"]]
    assert RAFT_BETA(chain, VARIABLES) == BETA


def test_what_depends_on_no_variable_takes_its_value():
    chain = with_values(
        ["B1", "=MyMacro(3)*'[Rates.xlsx]Soil'!A1", 2],
        ["B2", ErrorValue("#N/A"), 2],
        ["g", "=B1*R-B2*S", 200],
    )
    assert RAFT_BETA(chain, VARIABLES) == BETA


def test_a_constant_that_is_not_the_sheets_reaches_every_cell():
    chain = with_values(["k", None, 1], ["B1", "=3*k", 3], ["g", "=B1*R-6*S", 0])
    assert RAFT_BETA(chain, [*VARIABLES, ["k", None, 2, None]]) == BETA


def test_a_model_takes_its_keyword_from_a_cell():
    chain = [["soil", "gravel"], ["N", "=RAFT_SPT_ADJUST(R/10,soil)"], ["g", "=8*N-S"]]
    assert RAFT_BETA(chain, VARIABLES) == BETA


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["B1", "=B2+R"], ["B2", "=B1"], ["g", "=B2-S"]], r"B2 depends on itself \(B2 → B1 → B2"),
        ([["B1", "=BESSELJ(R,1)"], ["g", "=B1-S"]], "B1 calls BESSELJ"),
        ([["B1", "=WENN(R>0;R;0)"], ["g", "=B1-S"]], "B1 calls WENN.*English"),
        ([["B1", "=R*B9"], ["g", "=B1-S"]], "B1 uses B9, which the chain lacks.*attach again"),
        ([["B1", "=R"], ["g", "=SUM(B1:B2)-S"]], "g uses B1:B2, which the chain lacks"),
        ([["B1", "=R+"], ["g", "=B1-S"]], "formula of B1 has a syntax error"),
        ([["B1", "=R"], ["B1", "=S"], ["g", "=B1"]], "two rows for B1"),
        ([["B1", "=R"], ["g", "=B1>S"]], "comparison"),
        (with_values(["B1", "=B9", 5], ["g", "=B1+R-S", 105]), "B1 uses B9"),
        (with_values(["B1", '=INDIREKT("R")', 200], ["g", "=B1-S", 100]), "B1 calls INDIREKT"),
        (with_values(["B1", "=2*R", 390], ["g", "=B1-S", 290]), "B1 is 390 on the sheet.*400"),
        ([["a", "=R", 1, 2]], "two or three columns"),
        (3.7, "a result and not a formula.*raftxl attach"),
    ],
)
def test_what_cannot_be_followed_names_its_cell(rows, cause):
    with pytest.raises(RaftError, match=cause):
        RAFT_BETA(rows, VARIABLES)


def test_a_stepped_lookup_warns_and_finds_the_step():
    """R below 150 drops to the table's first row, which is 2.5 standard deviations away."""
    chain = [*TABLE, ["B1", "=VLOOKUP(R,E1:F3,2)"], ["g", "=B1-10"]]
    assert RAFT_BETA(chain, VARIABLES) == pytest.approx(2.5, abs=1e-3)
    assert "lookup in B1 depends on a variable" in RAFT_WHY("RAFT_FORM", chain, VARIABLES)
    assert "lookup" not in RAFT_WHY("RAFT_BETA", chain, VARIABLES, None, "method=mc")


@pytest.mark.parametrize(
    "formula",
    [
        "=FORECAST(R,OFFSET(F1,B2-1,0,2),OFFSET(E1:E3,B2-1,0,2))",
        "=FORECAST(R,INDEX(F1:F3,B2):INDEX(F1:F3,B2+1),INDEX(E1:E3,B2):INDEX(E1:E3,B2+1))",
        "=INDEX(F1:F3,B2)+(R-INDEX(E1:E3,B2))*(INDEX(F1:F3,B2+1)-INDEX(F1:F3,B2))"
        "/(INDEX(E1:E3,B2+1)-INDEX(E1:E3,B2))",
    ],
)
def test_interpolation_is_no_step(formula):
    chain = [*TABLE, ["B2", "=MATCH(R,E1:E3)"], ["B1", formula], ["g", "=B1-S"]]
    assert RAFT_BETA(chain, VARIABLES) == pytest.approx(75 / math.hypot(10, 30), abs=1e-6)
    assert "lookup" not in RAFT_WHY("RAFT_BETA", chain, VARIABLES)


def test_the_nearest_of_many_ways_to_fail_is_found():
    ways = [[f"A{i}", f"=IF(R>0,{i}*(R-S+{10 * (12 - i)}),0)"] for i in range(1, 13)]
    assert RAFT_BETA([*ways, ["g", "=MIN(A1:A12)"]], VARIABLES) == BETA


def test_a_tables_column_as_excel_shows_it_within_the_table():
    chain = [["A2", 7], ["A3", "=R"], ["Loads[load]", "=A2:A3"], ["B3", "=[@load]-S"]]
    assert RAFT_BETA(chain, VARIABLES) == BETA


def test_a_misspelt_variable_warns():
    assert "does not depend on S" in RAFT_WHY("RAFT_BETA", [["SS", 100], ["g", "=R-SS"]], VARIABLES)


@pytest.mark.parametrize(
    "factor", ["=CHOOSE(1+(R>190),0.8,1)", "=INDEX({0.8,1},B3)", "=CHOOSE(MIN(B2,B3),0.8,1)"]
)
def test_a_pick_by_a_variable_warns_beside_an_interpolation(factor):
    """The nearest failure is at R = 183, below the step, so β is that of 0.8 R − S."""
    line = [["B2", "=MATCH(R,E1:E3)"], ["B1", "=INDEX(E1:E3,B2)+(R-INDEX(E1:E3,B2))"]]
    chain = [*TABLE, *line, ["B3", "=1+(R>190)"], ["p", factor], ["g", "=B1*p-S"]]
    arguments = chain, VARIABLES, None, "method=form"
    assert RAFT_BETA(*arguments) == pytest.approx(60 / math.hypot(16, 30), abs=1e-4)
    assert "The lookup in p depends on a variable" in RAFT_WHY("RAFT_BETA", *arguments)


@pytest.mark.parametrize(
    "lookup", ["VLOOKUP(k,E1:F3,2)", "LOOKUP(k,E1:E3,F1:F3)", "XLOOKUP(k,E1:E3,F1:F3,,-1)"]
)
def test_a_key_that_may_be_text_is_still_looked_up_approximately(lookup):
    """The lookup gives 150 at the means, and fails where R is below 150."""
    chain = with_values(["k", '=IF(R>0,R,"")', 200], ["g", f"=IFERROR({lookup},500)-10", 140])
    table = [[cell, None, value] for cell, value in TABLE]
    assert RAFT_BETA([*table, *chain], VARIABLES) == pytest.approx(2.5, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "keys", "results"),
    [
        ('""', "{0,150}", "{0,150}"),
        ('"none"', "{0,150}", "{0,150}"),
        ('""', '{"depth",0,150}', "{150,0,150}"),
        ('"soft"', '{0,150,"firm","soft"}', "{0,150,150,0}"),
    ],
)
def test_text_is_never_matched_with_a_number(text, keys, results):
    """Where R is below 170 the key is text, which gives 0 or an error, and so fails."""
    chain = [["k", f"=IF(R>170,R,{text})"], ["g", f"=IFERROR(LOOKUP(k,{keys},{results}),0)-10"]]
    assert RAFT_BETA(chain, VARIABLES) == pytest.approx(1.5, abs=0.02)


@pytest.mark.parametrize("key", ['IF(R>170,"sand","loam")', '"loam"'])
def test_an_approximate_lookup_of_text_that_is_not_listed_is_refused(key):
    chain = [["g", f'=IFERROR(LOOKUP({key},{{"clay","sand"}},{{150,200}}),500)+R-S']]
    with pytest.raises(RaftError, match='g looks for the nearest entry to the text "loam"'):
        RAFT_BETA(chain, VARIABLES)
