"""The variables, correlation and options ranges, as people lay them out."""

import math

import pytest

from raftxl import RaftError
from raftxl.functions import RAFT_BETA, RAFT_FORM, RAFT_SWEEP
from tests.reliability.examples import HEADER, pair

_ = None
BETA = pytest.approx(100 / math.hypot(20, 30))
CORRELATED = pytest.approx(100 / math.sqrt(1300 - 600))
LOAD = ["S", "normal", 100, 0.3]


@pytest.mark.parametrize(
    "table",
    [
        [
            ["Table 1", _, _, _],
            [_] * 4,
            HEADER,
            ["R", "normal", 200, 0.1],
            [_] * 4,
            LOAD,
            [_, "normal", _, _],
        ],
        [["Variable", "Dist.", "Mean value", "C.o.V."], ["R", "Gaussian", "200", "10%"], LOAD],
        [
            ["Std dev", "note", "Mean (μ)", "TYPE", "Symbol"],
            [20, "#N/A", 200, "N", "R"],
            [30, 1, 100, "normal", "S"],
        ],
        [[*HEADER, "sd"], ["R", "normal", 200, _, 20], [*LOAD, _]],
        [[*HEADER[:3], "COV (%)"], ["R", "normal", 200, 10], ["S", "normal", 100, "30 %"]],
        [
            [*HEADER[:3], "Standard deviation, σ"],
            ["R", "normal", 200, 20],
            ["S", "normal", 100, 30],
        ],
        [["Parameter", *HEADER], ["Strength", "R", "normal", 200, 0.1], ["Load", *LOAD]],
    ],
)
def test_layouts_of_variables(table):
    assert RAFT_BETA("R - S", table) == BETA


def test_subheadings_dashes_and_primes():
    rows = [["Strength", _, _, _], ["c'", "normal", 200, 0.1], ["φ′", "-", 1, "–"], LOAD]
    assert RAFT_BETA("c'*φ′ - S", [HEADER, *rows]) == BETA


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["pressure", "normal", 0.2, 0.02, "MPa"], "read in kPa, but its row says MPa"),
        (
            ["pressure", "normal", "0.2 MPa", 0.02, _],
            "sd of pressure is 0.02, which is read in kPa",
        ),
        (["pressure", "normal", 200, "10%", "kPa"], "percentage"),
    ],
)
def test_a_row_whose_units_disagree_is_refused(row, cause):
    rest = [["N", _, 15, _, "-"], ["width", _, 1.5, _, "m"], ["allowable", _, 25, _, "mm"]]
    header = [*HEADER[:3], "sd", "Unit"]
    with pytest.raises(RaftError, match=cause):
        RAFT_BETA("burland", [header, row, *rest])
    sound = ["pressure", "normal", "0.2 MPa", "20 kN/m2", "MPa"]
    beta = RAFT_BETA("burland", [header, sound, *rest])
    assert beta == pytest.approx((25 / 10.25091 - 1) / 0.1, abs=1e-4)


@pytest.mark.parametrize("headings", [["mean (MPa)", "sd"], ["mean", "sd [MPa]"]])
def test_a_unit_in_a_heading_is_not_overlooked(headings):
    header = [*HEADER[:2], *headings]
    rest = [["N", _, 15, _], ["width", _, 1.5, _], ["allowable", _, 25, _]]
    with pytest.raises(RaftError, match="read in kPa, but a heading says MPa"):
        RAFT_BETA("burland", [header, ["pressure", "normal", 2, 0.2], *rest])
    beta = RAFT_BETA("burland", [header, ["pressure", "normal", "0.2 MPa", "0.02 MPa"], *rest])
    assert beta == pytest.approx((25 / 10.25091 - 1) / 0.1, abs=1e-4)


def test_sd_is_cov_times_the_size_of_the_mean():
    assert RAFT_BETA("-R - S", [HEADER, ["R", "normal", -200, 0.1], LOAD]) == BETA


def test_a_row_with_no_scatter_is_a_constant():
    for row in (["R", "constant", 190, _], ["R", "Log-normal", 190, 0], ["R", _, 190, _]):
        assert RAFT_BETA("R - S", [HEADER, row, LOAD]) == pytest.approx(3)


def test_a_distribution_with_no_scatter_is_refused_unless_a_study_gives_it():
    table = [HEADER, ["R", "normal", 200, _], LOAD]
    with pytest.raises(RaftError, match="R is normal but has no cov or sd"):
        RAFT_BETA("R - S", table)
    with pytest.raises(RaftError, match="R is normal but has no cov or sd"):
        RAFT_SWEEP("R - S", table, "R", [200])
    assert RAFT_SWEEP("R - S", table, "R.cov", [0.1]) == [[BETA]]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ([HEADER, ["R", "normal", 200, 10], LOAD], "cov of R is 10, which is ambiguous"),
        ([[*HEADER[:3], "COV (%)"], ["R", "normal", 200, 0.1]], "ambiguous"),
        ([[*HEADER[:3], "CoV (Percent)"], ["R", "normal", 200, 0.1]], "ambiguous"),
        ([HEADER, ["R", "normal", 0, 0.1], LOAD], "Give its sd"),
        ([HEADER, ["R", "normal", 200, -0.1], LOAD], "negative"),
        ([HEADER, ["R", "normal", _, 0.1], LOAD], "mean of R is blank"),
        ([HEADER, ["R", _, 200, 0.1], LOAD], "distribution of R is blank"),
        ([HEADER, ["R", "lognormel", 200, 0.1], LOAD], 'Did you mean "lognormal"'),
        ([HEADER, [_, "normal", 200, 0.1], LOAD], "name in row 2"),
        ([[*HEADER, "sd"], ["R", "normal", 200, 0.1, 5]], "both a cov and an sd"),
        ([[*HEADER, "Mean"], ["R", "normal", 200, 0.1, 5]], "two mean columns"),
        ([["R", "normal", 200, 0.1], LOAD], "no header"),
        ([HEADER], "no rows"),
        ([[*HEADER[:3], "SD (% of mean)"], ["R", "normal", 200, 10]], "percentage"),
    ],
)
def test_bad_variables(table, cause):
    with pytest.raises(RaftError, match=cause):
        RAFT_BETA("R - S", table)


def with_constant():
    header, resistance, load = pair("normal")
    return [header, resistance, ["c", _, 1, _], load]


@pytest.mark.parametrize(
    "correlation",
    [
        [[1, 0, 0.5], [0, 1, 0], [0.5, 0, 1]],
        [[1, _, _], [0, 1, _], [0.5, 0, 1]],
        [[1, 0, "0,5"], [0, 1, 0], [0, 0, 1]],
        [[_, "s", "R"], ["S", 1, 0.5], ["r", _, 1]],
        [["ρ", "R", "S"], ["S", 0.5, 1], ["R", 1, 0.5]],
        [["R", "S"], [1, 0.5], [0.5, 1]],
        [["R", 1, 0.5], ["S", 0.5, 1]],
        [["S", "R", 0.5]],
        [["R", "c", "S"], [_, _, _], [_, _, _], [0.5, _, _]],
        [["c", "R", "S"], [_, _, _], [_, _, 0.5], [_, _, _]],
        [["c", _, _, _], ["R", _, _, _], ["S", _, 0.5, _]],
        [["Correlation", _, _], [_, _, _], [1, 0, 0.5], [0, 1, 0], [0.5, 0, 1]],
        [["Name 1", "Name 2", "Coefficient"], ["R", "S", "50%"], [_, _, _]],
    ],
)
def test_layouts_of_correlation(correlation):
    assert RAFT_BETA("R - c*S", with_constant(), correlation) == CORRELATED


def test_a_heading_alone_is_no_correlation():
    assert RAFT_BETA("R - S", pair("normal"), [["Name 1", "Name 2", "ρ"], [_, _, _]]) == BETA


@pytest.mark.parametrize(
    ("correlation", "cause"),
    [
        ([[1, 0.5], [0.5, 1]], "variables has 3 rows"),
        (0.5, "variables has 3 rows"),
        ("method=sorm", "skip correlation"),
        ([["method", "sorm"], ["search", "genetic"]], "skip correlation"),
        ([[1, 0, 0.5], [0, 1, 0], [0.4, 0, 1]], "symmetric"),
        ([[400, 0, 300], [0, 1, 0], [300, 0, 900]], "must be 1"),
        ([["R", "S", 50]], "from -1 to 1"),
        ([["R", "S", 1]], "not positive definite"),
        ([["R", "S", _]], "blank"),
        ([["R", "T", 0.5]], '"T", which is not in variables'),
        ([["P", "T", 0.5]], '"P", which is not in variables'),
        ([["R", "S", 0.5], ["S", "R", 0.4]], "both 0.5 and 0.4"),
    ],
)
def test_bad_correlation(correlation, cause):
    with pytest.raises(RaftError, match=cause):
        RAFT_BETA("R - c*S", with_constant(), correlation)


def test_a_correlation_that_the_distributions_cannot_have():
    table = [HEADER, ["R", "lognormal", 200, 1], ["S", "lognormal", 100, 1]]
    with pytest.raises(RaftError, match="allow -0.500 to 1.000"):
        RAFT_BETA("R - S", table, [["R", "S", -0.6]])


@pytest.mark.parametrize(
    "options",
    [
        "method=mc; samples=2000;; cov=0,001",
        "Method = Monte Carlo, samples = 2 000",
        [["Option", "Value"], ["method", "mc"], [_, _], ["samples", 2000], ["seed", _]],
        [["method=mc"], ["samples=2e3"]],
    ],
)
def test_layouts_of_options(options):
    table = RAFT_FORM("R - S", pair("normal", 120), None, options)
    assert (table[2][1], table[6][1]) == ("Monte Carlo", 2000)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("metod=mc", 'Did you mean "method"'),
        ("method=best", "unknown"),
        ("sorm", "name=value"),
        ("seed=1; seed=2", "twice"),
        ("seed=1.5", "whole"),
        ("cov=0", "from 0.001"),
        ("method=mc; search=genetic", "no search"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(RaftError, match=cause):
        RAFT_BETA("R - S", pair("normal"), None, options)


def test_rows_pads_a_table_or_says_that_it_is_cut():
    assert RAFT_FORM("R - S", pair("normal"), None, "rows=13")[11:] == [[""] * 5] * 2
    assert RAFT_FORM("R - S", pair("normal"), None, "rows=10")[-1][0].startswith("2 more rows")
