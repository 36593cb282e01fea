"""Ordinary spreadsheet functions that the engine (formualizer) lacks or gets wrong.

A translated formula calls these in place of the engine's own. Each takes cell values, or rows of
them, and None for a blank or a skipped argument. It raises `SheetError` where Excel would give an
error value, and `Uncalculable` where raftxl cannot tell what Excel would give.
"""

import bisect
import functools
import math
import random
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from raftxl.arrays import Floats
from raftxl.cells import Cell, Rows
from raftxl.errors import ErrorValue, RaftError
from raftxl.formulas.syntax import Uncalculable
from raftxl.hosts.headless.values import as_rows, cell_as_text, to_15_digits
from raftxl.units import parse_number

MAX_MATRIX_ORDER = 1_000


class SheetError(Exception):
    """Raised to make a function's result an error value, such as "#NUM!"."""

    def __init__(self, code: str) -> None:
        self.code = code


def _single_value(cell: Cell) -> Cell:
    """The value of an argument that takes one value.

    An error value raises `SheetError`, and so becomes the function's result. An array is refused.
    """
    if isinstance(cell, ErrorValue):
        raise SheetError(cell.code)
    if isinstance(cell, list):
        raise Uncalculable("it gives an array where one value is expected")
    return cell


def as_number(cell: Cell) -> float:
    """An argument as a number. A blank is 0, and text that is not a number gives #VALUE!."""
    content = _single_value(cell)
    try:
        return parse_number(content) if isinstance(content, str) else float(content or 0)
    except RaftError:
        raise SheetError("#VALUE!") from None


def _numbers(value: Any) -> Floats:
    """A range's numbers [row, column], with NaN for its text, blanks, TRUE and FALSE."""
    rows = as_rows(value)
    return np.array(
        [[c if type(_single_value(c)) is float else np.nan for c in row] for row in rows]
    )


def _matrix(value: Any, *, square: bool = True) -> Floats:
    """A range as a matrix, or #VALUE! unless every cell is a number and the shape is right."""
    matrix = _numbers(value)
    if np.isnan(matrix).any() or (square and matrix.shape[0] != matrix.shape[1]):
        raise SheetError("#VALUE!")
    _refuse_large(min(matrix.shape))
    return matrix


def _refuse_large(order: float) -> None:
    if order > MAX_MATRIX_ORDER:
        raise Uncalculable(f"its matrix has more than {MAX_MATRIX_ORDER:,} rows and columns")


def _to_multiple(to_integer: Callable[[float], int], number: float, multiple: float) -> float:
    """`number` rounded to a multiple by `to_integer`, which is `math.floor` or `math.ceil`.

    The quotient is taken to 15 digits, so that 0.6 counts as 12 times 0.05, though in binary it
    falls just short.
    """
    return to_15_digits(to_integer(to_15_digits(number / multiple)) * multiple) if multiple else 0.0


def _classic_rounding(to_integer: Callable[[float], int], number: Cell, multiple: Cell) -> float:
    """CEILING or FLOOR, which refuse a negative multiple for a positive number."""
    value, size = as_number(number), as_number(multiple)
    if value > 0 > size:
        raise SheetError("#NUM!")
    if value and not size and to_integer is math.floor:
        raise SheetError("#DIV/0!")
    return _to_multiple(to_integer, value, size)


def _newer_rounding(
    to_integer: Callable[[float], int], number: Cell, multiple: Cell = None, by_size: Cell = None
) -> float:
    """CEILING.MATH, FLOOR.MATH or their .PRECISE forms, which ignore the multiple's sign.

    If `by_size` is true, a negative number is rounded as its absolute value would be.
    """
    value, size = as_number(number), 1.0 if multiple is None else abs(as_number(multiple))
    return _to_multiple(to_integer, value, -size if value < 0 and as_number(by_size) else size)


def _sumproduct(first: Any, *others: Any) -> float:
    arrays = [np.nan_to_num(_numbers(each)) for each in (first, *others)]
    if len({each.shape for each in arrays}) > 1:
        raise SheetError("#VALUE!")
    return float(np.prod(arrays, axis=0).sum())


def _sum_of_pairs(term: Callable[[Floats, Floats], Floats], first: Any, second: Any) -> float:
    """Σ term(x, y) over two ranges, for SUMXMY2 and its like. Only pairs of numbers count."""
    x, y = _numbers(first).ravel(), _numbers(second).ravel()
    if len(x) != len(y):
        raise SheetError("#N/A")
    return float(np.nansum(term(x, y)))


def _mmult(first: Any, second: Any) -> Any:
    left, right = _matrix(first, square=False), _matrix(second, square=False)
    if left.shape[1] != right.shape[0]:
        raise SheetError("#VALUE!")
    _refuse_large(math.sqrt(left.shape[0] * right.shape[1]))
    return (left @ right).tolist()


def _minverse(value: Any) -> Any:
    try:
        return np.linalg.inv(_matrix(value)).tolist()
    except np.linalg.LinAlgError:
        raise SheetError("#NUM!") from None


def _munit(size: Cell) -> Any:
    order = int(as_number(size))
    _refuse_large(order)
    if order < 1:
        raise SheetError("#VALUE!")
    return np.eye(order).tolist()


def _lookup(sought: Cell, among: Any, results: Any = None) -> Cell:
    """LOOKUP: the result beside the last value that is not above `sought`.

    `among` must be sorted, and is searched along its longer side. Without `results`, the result
    comes from its last row or column. Errors and values of another type are skipped, as the idiom
    LOOKUP(2, 1/(…), …) requires.
    """
    rows = as_rows(among)
    lines = rows if len(rows[0]) > len(rows) else _transposed(rows)
    answers = lines[-1] if results is None else [cell for row in as_rows(results) for cell in row]
    sought = 0.0 if _single_value(sought) is None else sought
    alike = [index for index, cell in enumerate(lines[0]) if type(cell) is type(sought)]
    place = bisect.bisect(alike, _folded(sought), key=lambda index: _folded(lines[0][index]))
    if place == 0:
        raise SheetError("#N/A")
    if alike[place - 1] >= len(answers):
        raise Uncalculable("the two ranges of LOOKUP differ in length")
    answer: Cell = answers[alike[place - 1]]
    return answer


def _nearest(sought: Any, among: Any, mode: Cell) -> Any:
    """The value in `among` that an approximate XLOOKUP or XMATCH would match, in any order.

    `mode` is −1 for the next smaller value and 1 for the next larger. If there is none, `sought` is
    returned. The engine is then asked for an exact match of the result.
    """
    direction = as_number(mode)
    if isinstance(sought, list):
        return [_nearest(each, among, mode) for each in sought]
    if direction not in (-1, 0, 1):
        raise Uncalculable("its match mode is neither -1, 0 nor 1")
    if direction == 0 or isinstance(sought, ErrorValue):
        return sought
    sought = 0.0 if sought is None else sought
    alike = [cell for row in as_rows(among) for cell in row if type(cell) is type(sought)]
    if direction < 0:
        return max((c for c in alike if _folded(c) <= _folded(sought)), key=_folded, default=sought)
    return min((c for c in alike if _folded(c) >= _folded(sought)), key=_folded, default=sought)


def _filter(array: Any, include: Any, if_empty: Any = None) -> Any:
    """FILTER: the rows, or the columns, for which `include` is true."""
    rows, flags = as_rows(array), as_rows(include)
    by_column = len(flags[0]) > 1
    lines, flags = (_transposed(rows), _transposed(flags)) if by_column else (rows, flags)
    if len(flags) != len(lines) or len(flags[0]) > 1:
        raise SheetError("#VALUE!")
    kept = [line for line, (flag,) in zip(lines, flags, strict=True) if as_number(flag)]
    if not kept:
        return ErrorValue("#CALC!") if if_empty is None else if_empty
    return _transposed(kept) if by_column else kept


def _unique(array: Any, by_column: Cell = None, once: Cell = None) -> Any:
    """UNIQUE: the distinct rows or columns, or with `once` those that occur only once."""
    lines = _transposed(as_rows(array)) if as_number(by_column) else as_rows(array)
    alike: dict[str, Rows] = {}
    for line in lines:
        alike.setdefault(repr([_folded(cell) for cell in line]), []).append(line)
    kept = [group[0] for group in alike.values() if len(group) == 1 or not as_number(once)]
    if not kept:
        raise SheetError("#CALC!")
    return _transposed(kept) if as_number(by_column) else kept


def _take_or_drop(take: bool, array: Any, rows: Cell = None, columns: Cell = None) -> Any:
    """TAKE if `take` is true, and otherwise DROP. A negative count works from the end."""

    def part(count: Cell) -> slice:
        size = int(as_number(count))
        if count is None:
            return slice(None)
        # TAKE of a positive count, and DROP of a negative one, both keep the start of the array.
        keeps_start = take == (size >= 0)
        return slice(size) if keeps_start else slice(size, None)

    return as_rows([row[part(columns)] for row in as_rows(array)[part(rows)]])


def _transposed(rows: list[Any]) -> Rows:
    return [list(line) for line in zip(*rows, strict=True)]


def _folded(cell: Cell) -> Any:
    """The value with any text in lower case, since a spreadsheet compares text without case."""
    return cell.casefold() if isinstance(cell, str) else cell


def _random_between(low: Cell, high: Cell) -> float:
    first, last = math.ceil(as_number(low)), math.floor(as_number(high))
    if first > last:
        raise SheetError("#NUM!")
    return float(random.randint(first, last))


def _power(base: Cell, power: Cell) -> float:
    number, exponent = as_number(base), as_number(power)
    if number == 0 and exponent <= 0:
        raise SheetError("#DIV/0!" if exponent else "#NUM!")
    if number >= 0 or exponent.is_integer():
        return math.pow(number, exponent)
    if to_15_digits(1 / exponent) % 2 != 1:  # only an odd root of a negative number is real
        raise SheetError("#NUM!")
    return -math.pow(-number, exponent)


def _mode(first: Any, *others: Any) -> float:
    """MODE: the commonest number, or #N/A if none is repeated."""
    numbers = (each for value in (first, *others) for each in _numbers(value).ravel().tolist())
    counts = Counter(number for number in numbers if not math.isnan(number))
    if max(counts.values(), default=0) < 2:
        raise SheetError("#N/A")
    return float(counts.most_common(1)[0][0])


CORRECTED: dict[str, Callable[..., Any]] = {
    "CEILING": functools.partial(_classic_rounding, math.ceil),
    "CEILING.MATH": functools.partial(_newer_rounding, math.ceil),
    "CEILING.PRECISE": functools.partial(_newer_rounding, math.ceil),
    "DROP": functools.partial(_take_or_drop, False),
    "FILTER": _filter,
    "FLOOR": functools.partial(_classic_rounding, math.floor),
    "FLOOR.MATH": functools.partial(_newer_rounding, math.floor),
    "FLOOR.PRECISE": functools.partial(_newer_rounding, math.floor),
    "INT": lambda number: _to_multiple(math.floor, as_number(number), 1.0),
    "LOOKUP": _lookup,
    "LOWER": lambda text: cell_as_text(_single_value(text)).lower(),
    "MDETERM": lambda value: float(np.linalg.det(_matrix(value))),
    "MINVERSE": _minverse,
    "MMULT": _mmult,
    "MODE": _mode,
    "MODE.SNGL": _mode,
    "MUNIT": _munit,
    "NEAREST": _nearest,  # not a function of Excel's: `terms` puts it into XLOOKUP and XMATCH
    "POWER": _power,
    "RAND": random.random,
    "RANDBETWEEN": _random_between,
    "SUMPRODUCT": _sumproduct,
    "SUMX2MY2": functools.partial(_sum_of_pairs, lambda x, y: x**2 - y**2),
    "SUMX2PY2": functools.partial(_sum_of_pairs, lambda x, y: x**2 + y**2),
    "SUMXMY2": functools.partial(_sum_of_pairs, lambda x, y: (x - y) ** 2),
    "TAKE": functools.partial(_take_or_drop, True),
    "UNIQUE": _unique,
    "UPPER": lambda text: cell_as_text(_single_value(text)).upper(),
}
