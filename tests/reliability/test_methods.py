import math
import tracemalloc

import pytest

from raftxl import RaftError
from raftxl.caching import clear_caches
from raftxl.functions import RAFT_BETA, RAFT_FORM, RAFT_PF, RAFT_WHY
from tests.reliability.examples import burland, pair, plate, standard
from tests.reliability.problems import BY_NAME, PROBLEMS

WITH_PF = [problem for problem in PROBLEMS if problem.pf]


def summary(*arguments):
    return {row[0]: row[1] for row in RAFT_FORM(*arguments)[:8]}


def each(problems):
    return pytest.mark.parametrize("problem", problems, ids=lambda problem: problem.name)


@each([problem for problem in WITH_PF if problem.name != "RP63"])
def test_importance_sampling_meets_every_pf(problem):
    result = summary(*problem.arguments, "method=is")
    assert result["pf"] == pytest.approx(problem.pf, rel=0.1, abs=0)
    assert result["cov"] <= 0.03
    assert result["pf low"] < result["pf"] < result["pf high"]


@each([problem for problem in WITH_PF if problem.pf > 1e-9])
def test_subset_simulation_is_within_three_of_its_standard_errors(problem):
    result = summary(*problem.arguments, "method=subset")
    rarer = min(result["pf"], 1 - result["pf"])
    assert abs(result["pf"] - problem.pf) < 3 * result["cov"] * rarer
    assert result["cov"] <= 0.03


@each([BY_NAME[name] for name in ("RP60", "negative β", "correlated column", "RP75")])
def test_monte_carlo_runs_to_its_cov(problem):
    result = summary(*problem.arguments, "method=mc; cov=0.02")
    assert result["cov"] <= 0.02
    assert result["pf"] == pytest.approx(problem.pf, rel=0.06)


@each([BY_NAME[n] for n in ("RP22", "RP33", "RP75", "RP89", "negative β", "correlated column")])
def test_sorm_corrects_for_curvature_and_rivals(problem):
    assert RAFT_PF(*problem.arguments, "method=sorm") == pytest.approx(problem.pf, rel=0.05)


@pytest.mark.parametrize("options", ["method=form; search=genetic", "method=rsm"])
@each([BY_NAME[name] for name in ("RP89", "cubic", "correlated column", "negative β")])
def test_other_searches_reach_the_same_point(problem, options):
    assert RAFT_BETA(*problem.arguments, options) == pytest.approx(problem.beta, abs=1e-3)


def test_fosm_linearises_at_the_means():
    sd = math.sqrt(0.2**2 + 0.6**2 - 2 * 0.5 * 0.2 * 0.6)
    arguments = "R/S - 1", pair("lognormal"), [["R", "S", 0.5]], "method=fosm"
    assert RAFT_BETA(*arguments) == pytest.approx(1 / sd, abs=1e-6)
    assert "FORM gives" in RAFT_WHY("RAFT_BETA", *arguments)


@pytest.mark.parametrize(
    ("name", "method", "cause"),
    [
        ("RP63", "is", "cannot serve"),
        ("RP63", "sorm", "does not hold"),
        ("RP25", "sorm", "corner"),
        ("RP54", "sorm", "sampling check"),
        ("RP75", "fosm", "flat"),
        ("cannot fail", "is", "cannot fail"),
        ("cannot fail", "subset", "no failures.*below about"),
        (
            "high β, lognormal",
            "mc; samples=1e5",
            "No failures in 100,000 samples, so pf is below 3e-05",
        ),
        ("undefined below zero", "is", "undefined.*lognormal"),
        ("undefined below zero", "subset", "undefined.*lognormal"),
        ("undefined below zero", "mc; samples=1e5", "undefined.*lognormal"),
    ],
)
def test_a_method_that_cannot_serve_says_so(name, method, cause):
    with pytest.raises(RaftError, match=cause):
        RAFT_PF(*BY_NAME[name].arguments, f"method={method}")


def test_a_short_subset_run_that_sees_no_failure_claims_only_three_over_its_samples():
    with pytest.raises(RaftError, match=r"in 500 samples, so pf is below about 0\.006\."):
        RAFT_BETA("MAX(MIN(x0,1),1)", standard(1), None, "method=subset; samples=1000")


def test_subset_simulation_refuses_when_it_is_led_away_from_the_nearer_mode():
    with pytest.raises(RaftError, match="which it missed"):
        RAFT_PF(
            "MIN(0.001*(6 - x0), IF(x1 > 5.5, -1, 1))", standard(2), None, "method=subset; cov=0.2"
        )


def test_a_negative_modulus_is_refused_only_where_it_matters():
    with pytest.raises(RaftError, match="undefined"):
        RAFT_PF("plate", plate(E_cov=0.3), None, "method=is")
    assert RAFT_BETA("plate", plate(k_cov=0.3), None, "method=is") == pytest.approx(1.8, abs=0.03)


@pytest.mark.parametrize("method", ["mc", "is", "subset"])
def test_sampling_is_seeded_and_ignores_row_order(method):
    header, *rows = pair("lognormal")
    first = RAFT_PF("R - S", [header, *rows], None, f"method={method}")
    clear_caches()
    assert RAFT_PF("R - S", [header, *rows[::-1]], None, f"method={method}") == first
    assert RAFT_PF("R - S", [header, *rows], None, f"method={method}; seed=1") != first


def test_monte_carlo_memory_does_not_grow_with_the_samples():
    tracemalloc.start()
    result = summary("R - S", pair("normal"), None, "method=mc; samples=3e6")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result["samples"] == 3e6
    assert peak < 8e6  # one column of all the samples would take 24 MB


def test_sorm_refuses_a_kink_that_is_hidden_in_a_model():
    table = [*burland()[:3], *([side, "normal", 2, 0.05] for side in ("width", "length"))]
    table += [["model", "lognormal", 1.1, 0.5], ["allowable", None, 30, None]]
    with pytest.raises(RaftError, match="SORM does not hold"):
        RAFT_BETA("burland", table, None, "method=sorm")
