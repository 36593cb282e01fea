import math

import pytest

from raftxl import RaftError
from raftxl.functions import RAFT_BETA
from raftxl.functions.ranges.formula_models import evaluate
from tests.reliability.examples import burland, pair

BETA = pytest.approx(100 / math.hypot(20, 30))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", 4),
        ("0-2^2", -4),
        ("2^3^2", 64),
        ("2^-2", 0.25),
        ("2*3+4/8", 6.5),
        ("8/4/2", 1),
        ("50%*2^200%", 2),
        ("--3", 3),
        ("=1+2=3", 1),
        ("0.1+0.2=0.3", 1),
        ("(2<>2)+(1<2)+(2>=3)", 1),
        ("1.5E+2+.5", 150.5),
        ("max(1; 2,5; 2)", 2.5),
        ("IF(1>2, 5)", 0),
        ("IF(TRUE, 1, 1/0)", 1),
        ("LOG(100)+LOG(8,2)+LN(EXP(1))", 6),
        ("ROUND(2.675, 2)", 2.68),
        ("ROUND(-2.5, 0)", -3),
        ("MOD(-3, 2)", 1),
        ("INT(-1.5)", -2),
        ("ATAN2(0, 1)", math.pi / 2),
        ("(-8)^(1/3)", -2),
        ("_xlfn.NORM.S.DIST(0, TRUE)", 0.5),
        ('[1]!RAFT_SPT_ADJUST(20, "gravel")', 25),
        ('RAFT_BURLAND_SETTLEMENT("0.2 MPa", 15, 1.5,,,,,, "Normalised")', 10.00061),
    ],
)
def test_follows_excel(text, value):
    assert evaluate(text) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize("text", ["1/0", "SQRT(-1)", "LN(0)", "0^0", "IF(1/0>1,1,2)", "(1/0)^0"])
def test_excels_errors_are_undefined(text):
    assert math.isnan(evaluate(text))


def test_formulatext_of_a_cell():
    header, resistance, load = pair("normal")
    table = [header, ["B5", *resistance[1:]], ["$B$6", *load[1:]]]
    assert RAFT_BETA("=$B$5-B$6", table) == BETA
    assert RAFT_BETA("=2*$B5-SUM(B5:B6)", table) == BETA


def test_a_long_sum_does_not_count_as_nesting():
    assert RAFT_BETA("R - S" + " + 0*S" * 3000, pair("normal")) == BETA


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('__import__("os")', "syntax error at character 1"),
        ("S - R.__class__", "not in variables"),
        ("R ** 2", r"syntax error.*Use \^"),
        ("R - 0,5*S", "syntax error.*point for decimals"),
        ("R - S)", "syntax error"),
        ("(R - S", "syntax error.*the end"),
        ("2R - S", "syntax error"),
        ("Sheet1!R - S", "sheet"),
        ("R - SS", 'Did you mean "S"'),
        ("R - SQR(S)", 'Did you mean "SQRT"'),
        ("R - SQRT(S, 2)", "takes 1"),
        ("R > S", "comparison"),
        ("plat", 'Did you mean "plate"'),
        ("5 - 3", "Nothing in limit_state is random"),
        ("R - RAFT_BETA(S, S)", "cannot be used inside"),
        ("R - RAFT_SPT_ADJUST(S, R)", "must be fixed"),
        ('R - RAFT_SPT_ADJUST(S, "clay")', "unknown"),
        ("MAX(R,1.5;0,5)", "ambiguous"),
    ],
)
def test_bad_text_is_named(text, cause):
    with pytest.raises(RaftError, match=cause):
        RAFT_BETA(text, pair("normal"))


def test_a_word_is_its_formula():
    table = [*burland(), ["model", "lognormal", 1.1, 0.4], ["form", None, "normalised", None]]
    text = 'allowable - model*RAFT_BURLAND_SETTLEMENT(pressure, N, width,,,,,, "normalised")'
    assert RAFT_BETA("burland", table) == pytest.approx(RAFT_BETA(text, table[:-1]), abs=1e-9)


def test_a_word_refuses_stray_and_missing_rows():
    with pytest.raises(RaftError, match='"lenght".*Did you mean "length"'):
        RAFT_BETA("burland", [*burland(), ["lenght", None, 3, None]])
    with pytest.raises(RaftError, match="needs these rows in variables: allowable"):
        RAFT_BETA("burland", burland()[:-1])


def test_the_branch_not_taken_at_the_means_is_not_guarded():
    text = 'IF(R > 0, R - S, RAFT_SPT_ADJUST(-R, "sand"))'
    assert RAFT_BETA(text, pair("normal")) == BETA
