"""Each site correlation, against a value worked by hand from its published rule."""

import pytest

from raftxl.functions.correlations import evaluate
from raftxl.ground import site_correlations as rules

BY_HAND = [
    # 1.2 × 0.6 / 0.8, and 1.3 × 0.4 / 0.7
    ("YOUNG_RATIO", {"poisson": 0.2}, 0.9),
    ("YOUNG_RATIO", {"poisson": 0.3}, 0.742857),
    # 0.45 × 20, and 0.45 × 60 once N is cut to its limit
    ("SPT_CONSTRAINED_MODULUS", {"N": 20}, 9.0),
    ("SPT_CONSTRAINED_MODULUS", {"N": 80}, 27.0),
    # N in young sand, and 2N where it is overconsolidated
    ("SPT_ES", {"N": 20}, 20.0),
    ("SPT_ES", {"N": 20, "f3": 2}, 40.0),
    # 4.5 × 20, and 4.5 × 50
    ("SPT_CU", {"N": 20}, 90.0),
    ("SPT_CU", {"N": 80, "greatest_N": 50}, 225.0),
    # 27.1 + 6 − 0.216. At 400 kPa N is halved, which gives 27.1 + 3 − 0.054.
    ("SPT_PHI", {"N": 20, "effective": 50}, 32.884),
    ("SPT_PHI", {"N": 20, "effective": 400}, 30.046),
    # (1000 − 100) / 75. At 50 kPa it would be 18, which is above the limit.
    ("CONE_ALPHA_FINE", {"qc": 1, "total": 100, "effective": 75}, 12.0),
    ("CONE_ALPHA_FINE", {"qc": 1, "total": 100, "effective": 50}, 14.0),
    # 0.0188 × 10^2.78 = 0.0188 × 602.56
    ("CONE_ALPHA_COARSE", {"Ic": 2.0}, 11.3281),
    # 12 × 900 kPa
    ("CONE_CONSTRAINED_MODULUS", {"alpha": 12, "qc": 1, "total": 100}, 10.8),
    # 900 / 15
    ("CONE_CU", {"qc": 1, "total": 100}, 60.0),
    # 23 + 13.5 × 1.30103
    ("CONE_PHI_EUROCODE", {"qc": 20}, 40.5639),
    # 17.6 + 11 log(10,000 / 200) = 17.6 + 11 × 1.69897
    ("CONE_PHI_KULHAWY_MAYNE", {"qc": 10, "effective": 400}, 36.2887),
]


@pytest.mark.parametrize(("name", "given", "expected"), BY_HAND)
def test_correlation_gives_the_value_by_hand(name, given, expected):
    assert evaluate(getattr(rules, name), **given) == pytest.approx(expected, rel=1e-5)


def test_every_correlation_has_a_value_by_hand():
    declared = {
        name for name, each in vars(rules).items() if isinstance(each, rules.SiteCorrelation)
    }
    assert declared == {name for name, _, _ in BY_HAND}


def test_readings_may_be_an_array():
    assert evaluate(rules.SPT_CU, N=[10, 20, 80]) == pytest.approx([45, 90, 270])


@pytest.mark.parametrize("given", [{}, {"N": 20, "F1": 5}])
def test_a_missing_or_misspelt_name_is_refused(given):
    with pytest.raises(TypeError, match="This correlation needs"):
        evaluate(rules.SPT_CU, **given)
