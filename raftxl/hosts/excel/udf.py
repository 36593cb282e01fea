"""Declares a RAFT_ function to xlwings, as a user-defined function (UDF)."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings as xw

from raftxl.cells import Cell, Rows
from raftxl.functions.registry import Function
from raftxl.hosts.calls import answer
from raftxl.hosts.excel.wizard import MAX_TEXT, SLOW, category, fitted, parameter_name

CUT_MARK = "… [cut short for Excel: raftxl calc gives it all]"


def declare(function: Function, present: Callable[[Rows], object]) -> Callable[..., object]:
    """The UDF for a RAFT_ function, with the name, signature and help that xlwings reads.

    `present` turns the rows of the result into what the calling VBA expects.
    """

    def body(*values: object) -> object:
        return present(within_excel_limits(answer(function.name, [*map(_unwrapped, values)])))

    udf: Any = body
    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = fitted(function.summary)
    udf.__annotations__ = {}  # xlwings would take them for converters
    udf.__signature__ = inspect.Signature(
        [
            inspect.Parameter(
                parameter_name(argument),
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                default=inspect.Parameter.empty if argument.required else None,
            )
            for argument in function.arguments
        ]
    )
    for argument in function.arguments:
        # Otherwise an error cell arrives as a blank, and a column arrives as a row.
        options = {"err_to_str": True, "ndim": 2, "doc": fitted(argument.description)}
        udf = xw.arg(parameter_name(argument), **options)(udf)
    settings = {"category": category(function), "call_in_wizard": function.name not in SLOW}
    declared: Callable[..., object] = xw.func(**settings)(udf)
    return declared


def _unwrapped(value: object) -> object:
    """The bare value of an argument of one cell, which xlwings delivers as [[value]]."""
    is_one_cell = isinstance(value, list) and len(value) == 1 and len(value[0]) == 1
    return value[0][0] if is_one_cell else value  # type: ignore[index]


def within_excel_limits(rows: Rows) -> Rows:
    """The result with its long texts cut short, unless it is a single cell.

    In Excel one text of more than 255 characters turns a whole array into #VALUE!.
    """
    if len(rows) == len(rows[0]) == 1:
        return rows
    return [[*map(_shortened, row)] for row in rows]


def _shortened(cell: Cell) -> Cell:
    if isinstance(cell, str) and len(cell) > MAX_TEXT:
        return cell[: MAX_TEXT - len(CUT_MARK)] + CUT_MARK
    return cell
