"""Values on their way into and out of the engine."""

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
    return {"type": "Error", "kind": _KINDS.get(code, "Value")}


def engine_fault(value: object) -> str | None:
    """The kind of an error that no spreadsheet has, which means that the engine gave up."""
    kind = value.get("kind") if isinstance(value, dict) else None
    return None if kind in _CODES else kind


def from_engine(value: Any) -> Any:
    """A cell, or rows of cells."""
    if type(value) is float:
        return value if math.isfinite(value) else ErrorValue()
    if isinstance(value, list):
        return [from_engine(item) for item in value]
    if isinstance(value, dict):
        return ErrorValue(_CODES.get(value.get("kind", ""), "#N/A"))
    return float(value) if type(value) is int else value


def to_engine(value: Any) -> Any:
    if isinstance(value, list):
        return [to_engine(item) for item in value]
    if isinstance(value, ErrorValue):
        return error(value.code)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else error("#NUM!")
    return value


def as_rows(value: Any) -> list[list[Any]]:
    if not isinstance(value, list):
        return [[value]]
    return value if value and value[0] else [[error("#CALC!")]]


def element(rows: list[list[Any]], row: int, column: int) -> Any:
    """One row or column repeats to fill any size; past the end of a longer one is #N/A."""
    row, column = row if len(rows) > 1 else 0, column if len(rows[0]) > 1 else 0
    return rows[row][column] if row < len(rows) and column < len(rows[0]) else error("#N/A")


def is_same(first: Cell, second: Cell, within: float = 1e-9) -> bool:
    """Whether two results agree, but for the last digits, in which programs differ."""
    if isinstance(first, ErrorValue) or isinstance(second, ErrorValue):
        return repr(first) == repr(second)
    if isinstance(first, int | float) and isinstance(second, int | float):
        return math.isclose(first, second, rel_tol=within)
    return first == second or {first, second} == {None, ""}


def to_15_digits(number: float) -> float:
    return float(f"{number:.14e}")


def number_as_text(number: float) -> str:
    """As Excel joins a number to text: at most 15 digits, with an exponent only when extreme."""
    digits, _, exponent = f"{number:.14e}".partition("e")
    digits, power = digits.rstrip("0").rstrip("."), int(exponent)
    plain = f"{decimal.Decimal(f'{digits}e{power}'):f}" if number else "0"
    return plain if len(plain.lstrip("-")) <= 20 else f"{digits}E{power:+03d}"


def cell_as_text(cell: Cell) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    return number_as_text(cell) if isinstance(cell, float) else cell or ""


def new_engine(date1904: bool, iteration: tuple[int, float] | None = None) -> formualizer.Workbook:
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
    engine.set_temporal_egress("serial")
    return engine
