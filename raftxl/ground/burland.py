"""Settlement of a foundation on sand or gravel, after Burland and Burbidge (1985).

N, or `blows`, is the mean SPT blow count over the zone of influence. B and L are the base's shorter
and longer sides in m. Numbers may be arrays. A size or an N that is not above zero gives NaN.
"""

import math

import numpy as np

from raftxl.arrays import Real

# B_R, in m.
REFERENCE_WIDTH = 0.3
# Years. The time factor is defined from here on.
CREEP_START = 3.0
# R₃, the creep of the first three years, and R, that of each later log cycle.
CREEP = {"static": (0.3, 0.2), "fluctuating": (0.7, 0.8)}
# The textbook form is s/B_R = 0.14 I_c (B/B_R)^0.7 (q/100 kPa), with B_R = 300 mm.
FORM_FACTORS = {"original": 1.0, "normalised": 300 * 0.14 / 100 / REFERENCE_WIDTH**0.7}
# Assumed coefficients of variation (COV): the lower limit for N, that of the pressure, and that of
# the method itself. N has a lower limit since readings that agree still hold the test's error.
LEAST_COV, PRESSURE_COV, MODEL_COV = 0.1, 0.1, 0.5
# The least COV of N where there are under three readings. This is assumed too.
FEW_READINGS_COV = 0.3


def settlement(
    pressure: Real,
    blows: Real,
    width: Real,
    length: Real | None = None,
    preconsolidation: Real = 0.0,
    layer_thickness: Real | None = None,
    years: Real | None = None,
    loading: str = "static",
    form: str = "original",
) -> Real:
    """Return the settlement in mm: s = f_s f_l f_t q_eff B^0.7 I_c.

    Args:
        pressure: q′, the effective pressure on the base, in kPa.
        blows: N.
        width: one side of the base, in m.
        length: the other side. Without it the base is square.
        preconsolidation: σ′p, the greatest effective stress that the sand has carried, in kPa.
        layer_thickness: the depth of sand below the base, in m. Without it the sand is deep.
        years: the time since construction. Without it there is no creep.
        loading: "static" or "fluctuating", which sets the rate of creep.
        form: "original", or "normalised" for the textbook's form of the equation.
    """
    length = width if length is None else length
    short, long = _positive(np.minimum(width, length)), np.maximum(width, length)
    factors = FORM_FACTORS[form] * shape_factor(short, long)
    if layer_thickness is not None:
        factors = factors * layer_factor(layer_thickness, short)
    if years is not None:
        factors = factors * time_factor(years, loading)
    load = effective_pressure(pressure, preconsolidation)
    return np.asarray(factors * load * short**0.7 * compressibility(blows))


def compressibility(blows: Real) -> Real:
    """I_c = 1.71 / N^1.4, in mm per kPa·m^0.7."""
    return 1.71 / _positive(blows) ** 1.4


def effective_pressure(pressure: Real, preconsolidation: Real) -> Real:
    """Return q_eff in kPa: q′ − ⅔σ′p where q′ is above σ′p, and otherwise q′/3.

    The sand is three times as stiff while it is being reloaded.
    """
    reloading: Real = np.maximum(np.minimum(pressure, preconsolidation), 0.0)
    return pressure - 2 / 3 * reloading


def shape_factor(width: Real, length: Real) -> Real:
    """f_s = (1.25 (L/B) / (L/B + 0.25))², from 1 for a square to 1.56 for a strip."""
    return (1.25 * length / (length + 0.25 * width)) ** 2


def layer_factor(layer_thickness: Real, width: Real) -> Real:
    """f_l = (H/z_I)(2 − H/z_I) where the layer H ends within the zone of influence, else 1."""
    part: Real = np.minimum(_positive(layer_thickness) / influence_depth(width), 1.0)
    return part * (2 - part)


def time_factor(years: Real, loading: str) -> Real:
    """f_t = 1 + R₃ + R log₁₀(t/3), for a time t in years.

    For 0 < t < 3 it takes its value at 3 years. For t ≤ 0 it is 1.
    """
    first, per_cycle = CREEP[loading]
    cycles = np.log10(np.maximum(years, CREEP_START) / CREEP_START)
    return np.where(years <= 0, 1.0, 1 + first + per_cycle * cycles)


def influence_depth(width: Real) -> Real:
    """z_I = 1.4 B_R (B/B_R)^0.75 below the base, in m: a fit to the original's chart."""
    return 1.4 * REFERENCE_WIDTH * (width / REFERENCE_WIDTH) ** 0.75


def _positive(value: Real) -> Real:
    """Return the value, with NaN wherever it is not above zero."""
    return np.where(value > 0, value, np.nan)


def reliable_blows(mean: float, cov: float, beta: float) -> float:
    """Return a cautious N that allows for scatter, at the reliability index `beta`.

    `mean` and `cov` are those of N. N, the pressure and the method's error are all lognormal, so
    the settlement's logarithm is normal. The result is N's median, lowered until it raises that
    logarithm by `beta` standard deviations. It ranks holes by how much pressure each would allow.
    """
    # The variances of the logarithms. Settlement goes as N^−1.4, which scales the other two.
    of_blows, of_pressure, of_model = (math.log1p(v**2) for v in (cov, PRESSURE_COV, MODEL_COV))
    spread = math.sqrt(of_blows + (of_pressure + of_model) / 1.4**2)
    return mean * math.exp(-of_blows / 2 - beta * spread)
