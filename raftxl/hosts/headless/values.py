"""Converts values on their way into and out of the engine (formualizer), and makes an engine.

In the engine an error value is a dictionary such as {"type": "Error", "kind": "Div"}, and a number
may be an int. In raftxl an error is an `ErrorValue`, and every number is a float. In both a blank
is None, and a range is a list of rows.
"""

import decimal
import math
from typing import Any

import formualizer

from raftxl.cells import Cell
from raftxl.errors import ErrorValue

_CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
    "Calc": "#CALC!",
}
_KINDS = {code: kind for kind, code in _CODES.items()}


def error(code: str) -> dict[str, str]:
    """The engine's form of an error value such as "#N/A"."""
    return {"type": "Error", "kind": _KINDS.get(code, "Value")}


def engine_fault(value: object) -> str | None:
    """The error's kind if it is one that no spreadsheet has, or else None.

    Such an error means that the engine gave up. "Circ" is its kind for a circular reference.
    """
    kind = value.get("kind") if isinstance(value, dict) else None
    return None if kind in _CODES else kind


def from_engine(value: Any) -> Any:
    """A value, or rows of values, in raftxl's form. A number that is not finite becomes #NUM!."""
    if type(value) is float:
        return value if math.isfinite(value) else ErrorValue()
    if isinstance(value, list):
        return [from_engine(item) for item in value]
    if isinstance(value, dict):
        return ErrorValue(_CODES.get(value.get("kind", ""), "#N/A"))
    return float(value) if type(value) is int else value


def to_engine(value: Any) -> Any:
    """A value, or rows of values, in the engine's form."""
    if isinstance(value, list):
        return [to_engine(item) for item in value]
    if isinstance(value, ErrorValue):
        return error(value.code)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else error("#NUM!")
    return value


def as_rows(value: Any) -> list[list[Any]]:
    """A value as rows. One value becomes one cell, and an empty array becomes #CALC!."""
    if not isinstance(value, list):
        return [[value]]
    return value if value and value[0] else [[error("#CALC!")]]


def element(rows: list[list[Any]], row: int, column: int) -> Any:
    """The element of an array at a row and a column, from 0, as an array formula shows it.

    A single row or column repeats to fill any size. Beyond the end of a longer one is #N/A.
    """
    row = row if len(rows) > 1 else 0
    column = column if len(rows[0]) > 1 else 0
    return rows[row][column] if row < len(rows) and column < len(rows[0]) else error("#N/A")


def is_same(first: Cell, second: Cell, within: float = 1e-9) -> bool:
    """Whether two results agree, to the relative tolerance `within` if they are numbers."""
    if isinstance(first, ErrorValue) or isinstance(second, ErrorValue):
        return repr(first) == repr(second)
    if isinstance(first, int | float) and isinstance(second, int | float):
        return math.isclose(first, second, rel_tol=within)
    return first == second or {first, second} == {None, ""}


def to_15_digits(number: float) -> float:
    """The number rounded to the 15 significant digits that a spreadsheet keeps."""
    return float(f"{number:.14e}")


def number_as_text(number: float) -> str:
    """A number as Excel joins it to text: at most 15 digits, with an exponent only if extreme."""
    digits, _, exponent = f"{number:.14e}".partition("e")
    digits, power = digits.rstrip("0").rstrip("."), int(exponent)
    plain = f"{decimal.Decimal(f'{digits}e{power}'):f}" if number else "0"
    return plain if len(plain.lstrip("-")) <= 20 else f"{digits}E{power:+03d}"


def cell_as_text(cell: Cell) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    return number_as_text(cell) if isinstance(cell, float) else cell or ""


def new_engine(date1904: bool, iteration: tuple[int, float] | None = None) -> formualizer.Workbook:
    """An empty engine.

    `date1904` says that the workbook counts dates from 1904. `iteration` is the most iterations and
    the change at which to stop. Without it a circular reference is an error.
    """
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False  # warnings are gathered per thread, and batches fill the cores
    settings.date_system = "1904" if date1904 else "1900"
    settings.cycle_detection = "runtime"
    if iteration:
        settings.cycle_policy = "iterate"
        settings.iterate_max_iterations, settings.iterate_max_change = iteration
    mode = formualizer.WorkbookMode.Ephemeral
    engine = formualizer.Workbook(
        config=formualizer.WorkbookConfig(mode=mode, eval_config=settings)
    )
    engine.set_temporal_egress("serial")  # return dates and times as plain numbers
    return engine
