"""Ordinary functions that the engine gets wrong or lacks, calculated here instead.

Each takes cells, or rows of cells, and may raise `SheetError`.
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
    """The function's result is this error value."""

    def __init__(self, code: str) -> None:
        self.code = code


def _checked(cell: Cell) -> Cell:
    if isinstance(cell, ErrorValue):
        raise SheetError(cell.code)
    if isinstance(cell, list):
        raise Uncalculable("it gives an array where one value is expected")
    return cell


def as_number(cell: Cell) -> float:
    content = _checked(cell)
    try:
        return parse_number(content) if isinstance(content, str) else float(content or 0)
    except RaftError:
        raise SheetError("#VALUE!") from None


def _numbers(value: Any) -> Floats:
    """A range's numbers, with NaN for its text, blanks, TRUE and FALSE."""
    rows = as_rows(value)
    return np.array([[c if type(_checked(c)) is float else np.nan for c in row] for row in rows])


def _matrix(value: Any, *, square: bool = True) -> Floats:
    matrix = _numbers(value)
    if np.isnan(matrix).any() or (square and matrix.shape[0] != matrix.shape[1]):
        raise SheetError("#VALUE!")
    _refuse_large(min(matrix.shape))
    return matrix


def _refuse_large(order: float) -> None:
    if order > MAX_MATRIX_ORDER:
        raise Uncalculable(f"its matrix has more than {MAX_MATRIX_ORDER:,} rows and columns")


def _to_multiple(step: Callable[[float], int], number: float, multiple: float) -> float:
    """0.6 is 12 times 0.05, though in binary the quotient falls just short."""
    return to_15_digits(step(to_15_digits(number / multiple)) * multiple) if multiple else 0.0


def _classic_rounding(step: Callable[[float], int], number: Cell, multiple: Cell) -> float:
    value, size = as_number(number), as_number(multiple)
    if value > 0 > size:
        raise SheetError("#NUM!")
    if value and not size and step is math.floor:
        raise SheetError("#DIV/0!")
    return _to_multiple(step, value, size)


def _newer_rounding(
    step: Callable[[float], int], number: Cell, multiple: Cell = None, by_size: Cell = None
) -> float:
    value, size = as_number(number), 1.0 if multiple is None else abs(as_number(multiple))
    return _to_multiple(step, value, -size if value < 0 and as_number(by_size) else size)


def _sumproduct(first: Any, *others: Any) -> float:
    arrays = [np.nan_to_num(_numbers(each)) for each in (first, *others)]
    if len({each.shape for each in arrays}) > 1:
        raise SheetError("#VALUE!")
    return float(np.prod(arrays, axis=0).sum())


def _sum_of_pairs(term: Callable[[Floats, Floats], Floats], first: Any, second: Any) -> float:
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
    """Passes over errors and other kinds of value, on which LOOKUP(2, 1/(…), …) relies."""
    rows = as_rows(among)
    lines = rows if len(rows[0]) > len(rows) else _transposed(rows)
    answers = lines[-1] if results is None else [cell for row in as_rows(results) for cell in row]
    sought = 0.0 if _checked(sought) is None else sought
    alike = [index for index, cell in enumerate(lines[0]) if type(cell) is type(sought)]
    place = bisect.bisect(alike, _folded(sought), key=lambda index: _folded(lines[0][index]))
    if place == 0:
        raise SheetError("#N/A")
    if alike[place - 1] >= len(answers):
        raise Uncalculable("the two ranges of LOOKUP differ in length")
    answer: Cell = answers[alike[place - 1]]
    return answer


def _nearest(sought: Any, among: Any, mode: Cell) -> Any:
    """The value that XLOOKUP and XMATCH take for `sought`, among values in any order."""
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
    lines = _transposed(as_rows(array)) if as_number(by_column) else as_rows(array)
    alike: dict[str, Rows] = {}
    for line in lines:
        alike.setdefault(repr([_folded(cell) for cell in line]), []).append(line)
    kept = [group[0] for group in alike.values() if len(group) == 1 or not as_number(once)]
    if not kept:
        raise SheetError("#CALC!")
    return _transposed(kept) if as_number(by_column) else kept


def _cut(take: bool, array: Any, rows: Cell = None, columns: Cell = None) -> Any:
    """TAKE or DROP, from the end where a count is negative."""

    def part(count: Cell) -> slice:
        size = int(as_number(count))
        if count is None:
            return slice(None)
        return slice(size) if take == (size >= 0) else slice(size, None)

    return as_rows([row[part(columns)] for row in as_rows(array)[part(rows)]])


def _transposed(rows: list[Any]) -> Rows:
    return [list(line) for line in zip(*rows, strict=True)]


def _folded(cell: Cell) -> Any:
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
    numbers = (each for value in (first, *others) for each in _numbers(value).ravel().tolist())
    counts = Counter(number for number in numbers if not math.isnan(number))
    if max(counts.values(), default=0) < 2:
        raise SheetError("#N/A")
    return float(counts.most_common(1)[0][0])


CORRECTED: dict[str, Callable[..., Any]] = {
    "CEILING": functools.partial(_classic_rounding, math.ceil),
    "CEILING.MATH": functools.partial(_newer_rounding, math.ceil),
    "CEILING.PRECISE": functools.partial(_newer_rounding, math.ceil),
    "DROP": functools.partial(_cut, False),
    "FILTER": _filter,
    "FLOOR": functools.partial(_classic_rounding, math.floor),
    "FLOOR.MATH": functools.partial(_newer_rounding, math.floor),
    "FLOOR.PRECISE": functools.partial(_newer_rounding, math.floor),
    "INT": lambda number: _to_multiple(math.floor, as_number(number), 1.0),
    "LOOKUP": _lookup,
    "LOWER": lambda text: cell_as_text(_checked(text)).lower(),
    "MDETERM": lambda value: float(np.linalg.det(_matrix(value))),
    "MINVERSE": _minverse,
    "MMULT": _mmult,
    "MODE": _mode,
    "MODE.SNGL": _mode,
    "MUNIT": _munit,
    "NEAREST": _nearest,
    "POWER": _power,
    "RAND": random.random,
    "RANDBETWEEN": _random_between,
    "SUMPRODUCT": _sumproduct,
    "SUMX2MY2": functools.partial(_sum_of_pairs, lambda x, y: x**2 - y**2),
    "SUMX2PY2": functools.partial(_sum_of_pairs, lambda x, y: x**2 + y**2),
    "SUMXMY2": functools.partial(_sum_of_pairs, lambda x, y: (x - y) ** 2),
    "TAKE": functools.partial(_cut, True),
    "UNIQUE": _unique,
    "UPPER": lambda text: cell_as_text(_checked(text)).upper(),
}
