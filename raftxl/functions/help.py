"""The functions that explain the others."""

import re
from collections.abc import Sequence

import raftxl
from raftxl.cells import Result, Rows, to_rows
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.functions import why_cell
from raftxl.functions.registry import FUNCTIONS, Function
from raftxl.model.input_spec import InputSpec, Text
from raftxl.notices import collect_warnings

_MOST_ARGUMENTS = 12
_LONGEST_TEXT = 4_000
_THIS_VERSION = raftxl.__version__.rpartition(".")[0]  # as an example of how one is written


def _explain(function_name: str, values: Sequence[object], skipped_is_zero: bool) -> str:
    name = _full_name(function_name)
    if name not in FUNCTIONS:
        raise RaftError(
            f"function_name is {quoted(function_name)}, which is unknown. "
            f"{suggestion(name, FUNCTIONS)}"
        )
    with collect_warnings() as warnings:
        try:
            FUNCTIONS[name].call(values, skipped_is_zero=skipped_is_zero)
        except RaftError as error:
            return str(error)[:_LONGEST_TEXT]
    return " ".join(warnings)[:_LONGEST_TEXT] or "OK"


def _about_cell(values: Sequence[object], skipped_is_zero: bool) -> str:
    formula, *shown = (to_rows(value)[0][0] for value in values[:2] or [""])
    try:
        if not shown:
            return "\n".join(why_cell.references(str(formula)))
        if isinstance(shown[0], str) and _full_name(shown[0]) in FUNCTIONS:  # the longer form
            return _explain(shown[0], (), skipped_is_zero)
        return why_cell.explain(str(formula), shown[0], values[2:], skipped_is_zero)[:_LONGEST_TEXT]
    except RaftError as error:
        return str(error) if shown else ""


def _full_name(function_name: str) -> str:
    return "RAFT_" + function_name.upper().strip("=() ").removeprefix("RAFT_")


class _Why(Function):
    """Hands its arguments on untouched, errors and all, so that the other function judges them."""

    def call(self, values: Sequence[object], *, skipped_is_zero: bool = False) -> Result:
        name = self.arguments[0].read_range(to_rows(values[0] if values else None))
        if name == why_cell.MARK:
            return _about_cell(values[1:], skipped_is_zero)
        result: str = self.body(name, values[1:], skipped_is_zero)
        return result


def _declare_why() -> Function:
    def RAFT_WHY(function_name: str, values: Sequence[object], skipped_is_zero: bool) -> str:
        """The error message of a call to a RAFT_ function, else its warnings, else "OK".

        Name a function and repeat its arguments, or just give the cell: `=RAFT_WHY(B5)`. In
        LibreOffice select that cell instead, and choose raftxl › Why is this cell an error?
        """
        return _explain(function_name, values, skipped_is_zero)

    handed_on = [
        InputSpec(f"arg{number}", f"That function's argument {number}").optional()
        for number in range(1, _MOST_ARGUMENTS + 1)
    ]
    name = Text("function_name", 'A cell to explain, or a function such as "RAFT_BETA"')
    return _Why(RAFT_WHY, "Help", [name, *handed_on])


RAFT_WHY = _declare_why()


class _Version(Function):
    """Refuses a workbook that needs a newer raftxl."""

    def _calculate(self, ranges: list[Rows]) -> Result:
        needed, version = self.arguments[0].read_range(ranges[0]), raftxl.__version__
        if needed and _release(needed) > _release(version):
            raise RaftError(f"This needs raftxl {needed}, but {version} is installed. Update it.")
        result: str = self.body()
        return result


def _declare_version() -> Function:
    def RAFT_VERSION() -> str:
        """The version of raftxl, or an error if it is older than the one needed."""
        return raftxl.__version__

    needed = Text(
        "needed", f'The oldest version that will do, such as "{_THIS_VERSION}"'
    ).optional()
    return _Version(RAFT_VERSION, "Help", [needed])


RAFT_VERSION = _declare_version()


def _release(version: str) -> list[int]:
    match = re.match(r"[0-9]{1,6}(\.[0-9]{1,6}){0,2}", version)
    if match is None:
        raise RaftError(f'needed is {quoted(version)}. Give a version, such as "{_THIS_VERSION}".')
    return [*map(int, match[0].split(".")), 0, 0][:3]
