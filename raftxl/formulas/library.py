"""Excel's operators and mathematical functions, on NumPy arrays.

Each takes numbers, or arrays with one element for each point, and follows Excel where NumPy
differs. NaN stands for an error value, and TRUE and FALSE are 1 and 0. Text is coded as a number
between 1e300 and 2e300, so that one array of floats can hold whatever a cell can.
"""

import functools
import hashlib
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

Operation = Callable[..., Any]

# The least code of a text. So, as in Excel, text compares greater than any ordinary number.
LEAST_TEXT = 1e300


def text_code(text: str) -> np.float64:
    """The number that stands for a text: a hash that ignores case and outer spaces."""
    digest = hashlib.blake2b(text.strip().casefold().encode(errors="replace"), digest_size=5)
    return np.float64(LEAST_TEXT * (1 + int.from_bytes(digest.digest()) / 2**40))


def is_text(value: Any) -> Any:
    """Whether each value is the code of a text."""
    return (value >= LEAST_TEXT) & (value <= 2 * LEAST_TEXT)


class ExcelFunction(NamedTuple):
    """A function on arrays, with the fewest and the most arguments that it takes."""

    apply: Operation
    fewest: int = 1
    most: int = 1


def _propagating_errors(value: Any, *inputs: Any) -> Any:
    """`value`, but NaN wherever one of the inputs is NaN, so that errors are passed on."""
    return np.where(functools.reduce(np.logical_or, map(np.isnan, inputs)), np.nan, value)


def _where_valid(valid: Any, value: Any) -> Any:
    """`value` where `valid` is true, and NaN elsewhere."""
    return np.where(valid, value, np.nan)


def _divide(a: Any, b: Any) -> Any:
    """a / b. A single divisor of zero gives NaN, while zeros in an array give ±inf or NaN."""
    return a / b if isinstance(b, np.ndarray) or b != 0 else a * np.nan


def _power(base: Any, exponent: Any) -> Any:
    """Excel's ^, for which 0^0 is an error. A fixed odd root of a negative number is real."""
    # NumPy gives 1 for NaN^0, 1^NaN and 0^0. Only NaN is unequal to itself.
    if isinstance(exponent, np.ndarray) or exponent == 0 or exponent != exponent:
        return _propagating_errors(
            _where_valid((base != 0) | (exponent != 0), base**exponent), base, exponent
        )
    if exponent in (3, 4):  # far faster than a general power
        square = base * base
        return square * (base if exponent == 3 else square)
    root = 1 / exponent
    if abs(root) > 2 and abs(root % 2 - 1) < 1e-12:  # Excel takes odd roots of negative numbers
        return np.sign(base) * np.abs(base) ** exponent
    return base**exponent


def _comparison(compare: Operation) -> Operation:
    """Excel's version of a NumPy comparison, which gives 1, 0, or NaN for an error."""

    def apply(a: Any, b: Any) -> Any:
        # Excel compares 15 digits, so that 0.1 + 0.2 = 0.3.
        same = np.abs(a - b) < 1e-15 * np.abs(a)
        return _propagating_errors(compare(np.where(same, b, a), b), a, b)

    return apply


def _snapped(scaled: Any) -> Any:
    """Snap a value to a whole or half number if it differs from one only by rounding error.

    So 2.675 × 100 is rounded as 267.5, the decimal that it stands for.
    """
    nearest = np.round(2 * scaled) / 2
    return np.where(np.abs(scaled - nearest) <= 1e-15 * np.abs(scaled), nearest, scaled)


def _rounding(whole: Operation) -> Operation:
    """ROUND, ROUNDUP or ROUNDDOWN, where `whole` rounds a positive number to an integer.

    The result takes x and the number of decimal places, which is negative for tens, hundreds and so
    on.
    """

    def apply(x: Any, digits: Any = 0.0) -> Any:
        digits = np.clip(np.trunc(digits), -100, 100)  # so that the powers of ten cannot overflow
        up, down = 10 ** np.maximum(digits, 0), 10 ** np.maximum(-digits, 0)
        return np.sign(x) * whole(_snapped(np.abs(x) * up / down)) * down / up

    return apply


def _to_multiple(whole: Operation) -> Operation:
    """CEILING or FLOOR, where `whole` is `np.ceil` or `np.floor`."""

    def apply(x: Any, step: Any) -> Any:
        # With a step of zero, CEILING gives 0, and FLOOR gives an error unless x is zero too.
        at_no_step = _where_valid((x == 0) | (whole is np.ceil), 0 * x)
        rounded = np.where(step == 0, at_no_step, whole(_snapped(x / step)) * step)
        # A positive x with a negative step is an error.
        return _where_valid((x <= 0) | (step >= 0), rounded)

    return apply


def _mround(x: Any, step: Any) -> Any:
    """MROUND: the nearest multiple of `step`, or an error if the two differ in sign."""
    rounded = np.where(step == 0, 0 * x, np.floor(_snapped(x / step) + 0.5) * step)
    return _where_valid(x * step >= 0, rounded)


def _logical(combine: Operation) -> Operation:
    """AND, OR or XOR of any number of arguments, each of which is true unless it is zero."""
    return lambda *xs: _propagating_errors(functools.reduce(combine, [x != 0 for x in xs]), *xs)


def _over_all(combine: Operation) -> Operation:
    """A function of any number of arguments, from `combine`, which takes two."""
    return lambda *xs: functools.reduce(combine, xs)


def _if(condition: Any, then: Any, otherwise: Any = 0.0) -> Any:
    return _propagating_errors(np.where(condition != 0, then, otherwise), condition)


def _normal(z: Any, cumulative: Any, sd: Any = 1.0) -> Any:
    """Φ(z) if `cumulative`, and otherwise the normal density φ(z) / sd."""
    return _if(cumulative, special.ndtr(z), np.exp(-z * z / 2) / np.sqrt(2 * np.pi) / sd)


def _normal_at(x: Any, mean: Any, sd: Any, cumulative: Any) -> Any:
    """NORM.DIST."""
    return _where_valid(sd > 0, _normal((x - mean) / sd, cumulative, sd))


def _normal_inverse(p: Any, mean: Any, sd: Any) -> Any:
    """NORM.INV."""
    return _where_valid(sd > 0, mean + sd * special.ndtri(p))


def _log(x: Any, base: Any = 10.0) -> Any:
    return _where_valid(base > 0, _divide(np.log10(x), np.log10(base)))


COMPARISONS: dict[str, Operation] = {
    "=": _comparison(np.equal),
    "<>": _comparison(np.not_equal),
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
}
OPERATORS: dict[str, Operation] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": _power,
    **COMPARISONS,
}

# The most arguments that Excel allows. It marks the functions that take lists and ranges.
MANY = 255

FUNCTIONS: dict[str, ExcelFunction] = {
    "ABS": ExcelFunction(np.abs),
    "ACOS": ExcelFunction(np.arccos),
    "ACOSH": ExcelFunction(np.arccosh),
    "ACOT": ExcelFunction(lambda x: np.pi / 2 - np.arctan(x)),
    "AND": ExcelFunction(_logical(np.logical_and), 1, MANY),
    "ASIN": ExcelFunction(np.arcsin),
    "ASINH": ExcelFunction(np.arcsinh),
    "ATAN": ExcelFunction(np.arctan),
    "ATAN2": ExcelFunction(
        lambda x, y: _where_valid((x != 0) | (y != 0), np.arctan2(y + 0.0, x)), 2, 2
    ),
    "ATANH": ExcelFunction(np.arctanh),
    "AVERAGE": ExcelFunction(lambda *xs: sum(xs) / len(xs), 1, MANY),
    "CEILING": ExcelFunction(_to_multiple(np.ceil), 2, 2),
    "COS": ExcelFunction(np.cos),
    "COSH": ExcelFunction(np.cosh),
    "COT": ExcelFunction(lambda x: 1 / np.tan(x)),
    "COTH": ExcelFunction(lambda x: 1 / np.tanh(x)),
    "CSC": ExcelFunction(lambda x: 1 / np.sin(x)),
    "CSCH": ExcelFunction(lambda x: 1 / np.sinh(x)),
    "DEGREES": ExcelFunction(np.degrees),
    "ERF": ExcelFunction(special.erf),
    "ERFC": ExcelFunction(special.erfc),
    "EXP": ExcelFunction(np.exp),
    "FACT": ExcelFunction(lambda x: _where_valid(x >= 0, special.gamma(np.floor(x) + 1))),
    "FALSE": ExcelFunction(lambda: 0.0, 0, 0),
    "FLOOR": ExcelFunction(_to_multiple(np.floor), 2, 2),
    "GAMMA": ExcelFunction(special.gamma),
    "GAMMALN": ExcelFunction(lambda x: _where_valid(x > 0, special.gammaln(x))),
    "IF": ExcelFunction(_if, 2, 3),
    "IFERROR": ExcelFunction(lambda x, fallback: np.where(np.isfinite(x), x, fallback), 2, 2),
    "INT": ExcelFunction(np.floor),
    "LN": ExcelFunction(np.log),
    "LOG": ExcelFunction(_log, 1, 2),
    "LOG10": ExcelFunction(np.log10),
    "MAX": ExcelFunction(_over_all(np.maximum), 1, MANY),
    "MEDIAN": ExcelFunction(lambda *xs: np.median(np.broadcast_arrays(*xs), axis=0), 1, MANY),
    "MIN": ExcelFunction(_over_all(np.minimum), 1, MANY),
    "MOD": ExcelFunction(np.mod, 2, 2),
    "MROUND": ExcelFunction(_mround, 2, 2),
    "NORM.DIST": ExcelFunction(_normal_at, 4, 4),
    "NORM.INV": ExcelFunction(_normal_inverse, 3, 3),
    "NORM.S.DIST": ExcelFunction(_normal, 2, 2),
    "NORM.S.INV": ExcelFunction(special.ndtri),
    "NORMDIST": ExcelFunction(_normal_at, 4, 4),
    "NORMINV": ExcelFunction(_normal_inverse, 3, 3),
    "NORMSDIST": ExcelFunction(special.ndtr),
    "NORMSINV": ExcelFunction(special.ndtri),
    "NOT": ExcelFunction(lambda x: _propagating_errors(x == 0, x)),
    "OR": ExcelFunction(_logical(np.logical_or), 1, MANY),
    "PI": ExcelFunction(lambda: np.pi, 0, 0),
    "POWER": ExcelFunction(_power, 2, 2),
    "PRODUCT": ExcelFunction(_over_all(operator.mul), 1, MANY),
    "QUOTIENT": ExcelFunction(lambda a, b: np.trunc(_divide(a, b)), 2, 2),
    "RADIANS": ExcelFunction(np.radians),
    "ROUND": ExcelFunction(_rounding(lambda x: np.floor(x + 0.5)), 1, 2),
    "ROUNDDOWN": ExcelFunction(_rounding(np.floor), 1, 2),
    "ROUNDUP": ExcelFunction(_rounding(np.ceil), 1, 2),
    "SEC": ExcelFunction(lambda x: 1 / np.cos(x)),
    "SECH": ExcelFunction(lambda x: 1 / np.cosh(x)),
    "SIGN": ExcelFunction(np.sign),
    "SIN": ExcelFunction(np.sin),
    "SINH": ExcelFunction(np.sinh),
    "SQRT": ExcelFunction(np.sqrt),
    "SQRTPI": ExcelFunction(lambda x: np.sqrt(np.pi * x)),
    "SUM": ExcelFunction(_over_all(operator.add), 1, MANY),
    "SUMSQ": ExcelFunction(lambda *xs: sum(x * x for x in xs), 1, MANY),
    "TAN": ExcelFunction(np.tan),
    "TANH": ExcelFunction(np.tanh),
    "TRUE": ExcelFunction(lambda: 1.0, 0, 0),
    "TRUNC": ExcelFunction(_rounding(np.floor), 1, 2),
    "XOR": ExcelFunction(_logical(np.logical_xor), 1, MANY),
}
