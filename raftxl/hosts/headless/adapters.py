"""Adapters: small functions that wrap an operand where the engine and a spreadsheet differ.

The engine is formualizer. A translated formula calls an adapter by its name in `PLAIN` or
`MAY_FAIL`, as in COMPARED_(A1)<COMPARED_(B1). Adapters take and return values in the engine's own
form: an error is a dictionary, a blank is None, and a range is a list of rows.
"""

import math
import re
from collections.abc import Callable
from typing import Any

from raftxl.formulas.syntax import Uncalculable
from raftxl.hosts.headless import values
from raftxl.hosts.headless.corrections import SheetError, as_number
from raftxl.hosts.headless.values import as_rows, error

UNSUPPORTED = "it uses a feature that raftxl cannot calculate"

# A sum smaller than this fraction of its first term is taken to be rounding error.
_CANCELLED = 2.0**-48
# The engine takes numbers within 1e-12 of each other as equal. So a lookup of a number below
# `_TINY` first multiplies everything by `_MAGNIFICATION`, which as a power of two changes no digit.
_TINY = 1e-3
_MAGNIFICATION = 2.0**400
_LARGEST = 1e308  # a magnified number is capped at this, so that it cannot overflow
_PERCENTAGE = re.compile(r"([<>=]*) *(-?[0-9]+\.?[0-9]*) *%")
# A criterion such as ">1/2/2020" or "<1,5".
_LOCAL_NUMBER = re.compile(r"[<>]=? *[£$€]?[0-9]+ ?[/:,-].*")


def _elementwise(convert: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """A function that applies `convert` to one value, or to each value of a range."""

    def apply(value: Any) -> Any:
        if isinstance(value, list):
            return [[convert(cell) for cell in row] for row in value]
        return convert(value)

    return apply


def _compared(cell: Any) -> Any:
    """A value as a spreadsheet compares it: a number to 15 digits, and text in lower case."""
    if type(cell) is float:
        return values.to_15_digits(cell)
    return cell.lower() if isinstance(cell, str) else cell


def _as_text(cell: Any) -> Any:
    """A number as the text that a spreadsheet would join. Other values are left alone."""
    return values.number_as_text(cell) if type(cell) is float else cell


def _add(left: Any, right: Any) -> Any:
    """The last addition of a formula, which gives exactly 0 if only rounding error is left.

    So 0.1 + 0.2 − 0.3 is 0, as in a spreadsheet. Whole numbers are added exactly.
    """
    left, right = as_rows(left)[0][0], as_rows(right)[0][0]
    if isinstance(left, dict) or isinstance(right, dict):
        return left if isinstance(left, dict) else right
    total = float(left + right)
    whole = float(left).is_integer() and float(right).is_integer()
    return 0.0 if abs(total) < _CANCELLED * abs(left) and not whole else values.to_engine(total)


def _criterion(cell: Any) -> Any:
    """A criterion of SUMIF or its like, with a percentage turned into a plain number.

    The engine would compare with "100%", or with a date, as text. A date or a time is refused,
    since its meaning depends on the locale.
    """
    if not isinstance(cell, str):
        return cell
    if _LOCAL_NUMBER.fullmatch(cell):
        raise Uncalculable(f"the meaning of its criterion {cell[:30]} depends on the locale")
    match = _PERCENTAGE.fullmatch(cell)
    return match[1] + values.number_as_text(float(match[2][:50]) / 100) if match else cell


def _only(value: Any) -> Any:
    """The one value of an argument of OFFSET or INDIRECT. An array of several is refused."""
    rows = as_rows(value)
    if len(rows) * len(rows[0]) > 1:
        raise Uncalculable("OFFSET or INDIRECT is given an array")
    return rows[0][0]


def _watch(cell: Any) -> Any:
    """Pass a value on, unless it is the error by which the engine says that it gave up.

    It wraps the argument of IFERROR and its like, which would otherwise hide that error.
    """
    if values.engine_fault(cell) not in (None, "Circ"):
        raise Uncalculable(UNSUPPORTED)
    return cell


def _listed(cell: Any) -> Any:
    """An argument of SUM or its like, with text that is given directly read as a number."""
    try:
        return as_number(cell) if isinstance(cell, str) else cell
    except SheetError as refusal:
        if re.fullmatch(r"[-+(£$€ ]*[0-9][-0-9/:.,% )]*", cell):  # a date, a time or money
            raise Uncalculable(f"the meaning of {cell[:30]} depends on the locale") from None
        return error(refusal.code)


def _is_tiny(value: Any) -> bool:
    """Whether any number in the value is so small that a lookup must magnify it."""
    return any(type(c) in (int, float) and abs(c) < _TINY for row in as_rows(value) for c in row)


def _scaled(value: Any, factor: float) -> Any:
    """The value with each number multiplied by `factor`, and capped so that none overflows."""

    def scale(cell: Any) -> Any:
        is_number = type(cell) in (int, float)
        return math.copysign(min(abs(cell * factor), _LARGEST), cell) if is_number else cell

    return _elementwise(scale)(value)


# These do not raise `Uncalculable`, so they need not know which cell calls them.
PLAIN: dict[str, Callable[..., Any]] = {
    "ADD_": _add,
    "AS_TEXT_": _elementwise(_as_text),
    # Stands for a skipped argument.
    "BLANK_": lambda: None,
    "COMPARED_": _elementwise(_compared),
    # Gives 1 for an error value, and otherwise 0.
    "ERRORS_": _elementwise(lambda cell: float(isinstance(cell, dict))),
    # Makes an exact lookup of a blank give #N/A.
    "FILLED_": _elementwise(lambda cell: error("#N/A") if cell is None else cell),
    # Gives the top left value of an array.
    "FIRST_": lambda value: as_rows(value)[0][0],
    # The next four scale a lookup of a tiny number up, and its result back (see `_TINY`).
    "MAGNIFIED_": lambda value: _scaled(value, _MAGNIFICATION),
    "MAGNIFIED_IF_TINY_": lambda value: _scaled(value, _MAGNIFICATION if _is_tiny(value) else 1),
    "RESTORED_": lambda value, tiny: _scaled(value, 1 / _MAGNIFICATION) if tiny else value,
    "TINY_": _is_tiny,
    # Makes NUMBERVALUE of a blank, or of spaces, give 0.
    "ZERO_IF_EMPTY_": _elementwise(lambda cell: cell if str(cell or "").strip() else "0"),
    # Turns error values into empty text, for AGGREGATE to pass over.
    "SOUND_": _elementwise(lambda cell: "" if isinstance(cell, dict) else cell),
}
# These may raise `Uncalculable`, so a formula passes its cell's number before their arguments.
MAY_FAIL: dict[str, Callable[..., Any]] = {
    "CRITERION_": _elementwise(_criterion),
    "LISTED_": _listed,
    "ONLY_": _only,
    "WATCH_": _elementwise(_watch),
}
