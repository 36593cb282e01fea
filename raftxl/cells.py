"""What a spreadsheet's cells hold, and reading a number, a word or a range from them.

Values from Excel, LibreOffice or Python are first put in one standard form, by `to_cell` and
`to_rows`. The `read_` functions then take a standard cell, and raise a `RaftError` if it is not
what is wanted. Their argument `what` names the cell in that message, as the subject of a sentence.
"""

import math
import numbers
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

import numpy as np

from raftxl.errors import BlankInput, ErrorInInput, ErrorValue, RaftError, quoted, suggestion
from raftxl.units import parse_number

Cell: TypeAlias = float | str | bool | None
Rows: TypeAlias = list[list[Cell]]
Result: TypeAlias = float | str | Rows

MAX_RANGE_CELLS = 1_000_000

_ERROR_TEXTS = frozenset(
    {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!", "#CALC!"}
    | {"#GETTING_DATA", "#CONNECT!", "#BLOCKED!", "#UNKNOWN!", "#FIELD!", "#BUSY!", "#PYTHON!"}
)
# Excel's error values arrive through COM, its interface on Windows, as integers in this range.
_COM_ERRORS = range(-2146826288, -2146826188)
# Offsets in that range of the errors that xlwings does not turn into text itself.
_NEWER_ERRORS = {45: "#SPILL!", 50: "#CALC!"}
_FLAGS = {"true": True, "yes": True, "y": True, "1": True}
_FLAGS |= {"false": False, "no": False, "n": False, "0": False}


def to_cell(value: object) -> Cell:
    """One value in its standard form.

    A blank is None, a number is a float, and text is stripped. Any error, NaN or infinity is an
    `ErrorValue`.
    """
    if type(value) is float:
        return value if math.isfinite(value) else ErrorValue()
    if isinstance(value, str):
        text = value.strip().strip("\u200b\ufeff")
        return ErrorValue(text) if text in _ERROR_TEXTS else text or None
    if value is None or isinstance(value, bool | ErrorValue):
        return value
    if isinstance(value, int) and value in _COM_ERRORS:
        return ErrorValue(_NEWER_ERRORS.get(value - _COM_ERRORS.start, "#VALUE!"))
    if isinstance(value, int | numbers.Real | Decimal):
        try:
            return to_cell(float(value))
        except (OverflowError, ValueError):
            return ErrorValue()
    if isinstance(value, np.bool_ | np.ndarray) and value.ndim == 0:
        return to_cell(value.item())
    if isinstance(value, RaftError):
        return ErrorValue.of(value)
    # Anything else, such as a date, becomes text that no reader can take for a number.
    return f"<{type(value).__name__} {value}>"


def is_range(value: object) -> bool:
    """Whether the value is a sequence or an array, and not a single cell."""
    return isinstance(value, list | tuple | range) or (
        isinstance(value, np.ndarray) and value.ndim > 0
    )


def to_rows(value: object, what: str = "The range") -> Rows:
    """A range as equal rows of standard cells. One value is 1 × 1; a flat list is one row."""
    if not is_range(value):
        return [[to_cell(value)]]
    items = _items(value)
    rows = [_items(item) for item in items] if any(map(is_range, items)) else [items]
    width = max(1, *map(len, rows))
    if width * len(rows) > MAX_RANGE_CELLS:
        raise RaftError(
            f"{what} has {width * len(rows):,} cells; the limit is {MAX_RANGE_CELLS:,}. "
            "Select only the cells in use."
        )
    return [[*map(to_cell, row), *[None] * (width - len(row))] for row in rows]


def _items(value: object) -> Sequence[object]:
    """The items of a range along its first axis. A single value is its own only item."""
    if isinstance(value, np.ndarray) and value.ndim:
        return list(value.tolist())
    return value if isinstance(value, list | tuple | range) else [value]


def is_blank(rows: Rows) -> bool:
    return all(cell is None for row in rows for cell in row)


def in_line(rows: Rows, what: str) -> list[Cell]:
    """The cells of a range that must be a single row or column."""
    if len(rows) > 1 and len(rows[0]) > 1:
        raise RaftError(
            f"{what} is {len(rows)} × {len(rows[0])} cells. Give one row or one column."
        )
    return [cell for row in rows for cell in row]


def require(cell: Cell, what: str) -> float | str | bool:
    """The cell's content. A blank raises `BlankInput`, and an error raises `ErrorInInput`."""
    if cell is None:
        raise BlankInput(f"{what} is blank. Give it a value.")
    if isinstance(cell, ErrorValue):
        raise ErrorInInput(f"{what} holds the error {cell.code}. Mend that cell first.")
    return cell


def read_number(cell: Cell, what: str, unit: str | None = "") -> float:
    """The cell's number, in `unit`. Text such as "20 GPa" is converted, as by `parse_number`.

    `unit` is "" for a pure number, and None where the quantity has no declared unit.
    """
    if type(cell) is float:
        return cell
    content = require(cell, what)
    if isinstance(content, bool):
        raise RaftError(f"{what} is {quoted(content)}, which is not a number.")
    return parse_number(content, unit, what=what) if isinstance(content, str) else content


def read_text(cell: Cell, what: str) -> str:
    """The cell's text. A number, TRUE or FALSE is written out as text."""
    content = require(cell, what)
    return content if isinstance(content, str) else quoted(content)


def read_flag(cell: Cell, what: str) -> bool:
    """A yes or no, from TRUE or FALSE, yes or no, y or n, or 1 or 0."""
    text = read_text(cell, what)
    if text.casefold() not in _FLAGS:
        raise RaftError(f"{what} is {quoted(text)}. Use TRUE or FALSE.")
    return _FLAGS[text.casefold()]


def read_keyword(
    cell: Cell, what: str, choices: Sequence[str], aliases: Mapping[str, str] | None = None
) -> str:
    """One of the lower-case `choices`, whatever the cell's letter case and spacing.

    `aliases` maps other accepted words to the choices.
    """
    text = read_text(cell, what)
    word = " ".join(text.casefold().split())
    word = (aliases or {}).get(word, word)
    if word not in choices:
        raise RaftError(f"{what} is {quoted(text)}, which is unknown. {suggestion(word, choices)}")
    return word
