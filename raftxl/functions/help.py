"""The functions about raftxl itself: RAFT_WHY and RAFT_VERSION.

A cell can show an error value but not its message. RAFT_WHY repeats a call to get that message.
`skipped_is_zero` says that the host, the program that calls it, sends a skipped argument as 0.
"""

import re
from collections.abc import Sequence

import raftxl
from raftxl.cells import Result, Rows, to_rows
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.functions import why_cell
from raftxl.functions.registry import FUNCTIONS, Function
from raftxl.model.input_spec import InputSpec, Text
from raftxl.notices import collect_warnings

_MOST_ARGUMENTS = 12  # the most that any other function takes
_LONGEST_TEXT = 4_000  # characters, at which an explanation is cut
_THIS_VERSION = raftxl.__version__.rpartition(".")[0]  # as an example of how one is written


def _explain(function_name: str, values: Sequence[object], skipped_is_zero: bool) -> str:
    """Repeat a call, and return its error's message, or else its warnings, or else "OK"."""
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
    """Answer either of the two calls by which a host asks about a cell (see `why_cell`).

    `values` are the cell's formula and, in the second call, its value and those of its references.
    If the cell's value is a function's name, that function is called with no arguments and
    explained, as it would be for RAFT_WHY("RAFT_VERSION").
    """
    formula, *shown = (to_rows(value)[0][0] for value in values[:2] or [""])
    try:
        if not shown:
            return "\n".join(why_cell.references(str(formula)))
        if isinstance(shown[0], str) and _full_name(shown[0]) in FUNCTIONS:
            return _explain(shown[0], (), skipped_is_zero)
        return why_cell.explain(str(formula), shown[0], values[2:], skipped_is_zero)[:_LONGEST_TEXT]
    except RaftError as error:
        return str(error) if shown else ""


def _full_name(function_name: str) -> str:
    """A function's name as the registry has it, so that "=beta()" gives "RAFT_BETA"."""
    return "RAFT_" + function_name.upper().strip("=() ").removeprefix("RAFT_")


class _Why(Function):
    """RAFT_WHY, which hands its arguments on unread, for the function being explained to read."""

    def call(self, values: Sequence[object], *, skipped_is_zero: bool = False) -> Result:
        name = self.arguments[0].read_range(to_rows(values[0] if values else None))
        if name == why_cell.MARK:
            return _about_cell(values[1:], skipped_is_zero)
        result: str = self.body(name, values[1:], skipped_is_zero)
        return result


def _declare_why() -> Function:
    """Register RAFT_WHY, with enough optional arguments to repeat those of any other function."""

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
    """RAFT_VERSION, which refuses a workbook that needs a newer raftxl."""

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
    """A version as three numbers that can be compared, so that "1.2" gives [1, 2, 0]."""
    match = re.match(r"[0-9]{1,6}(\.[0-9]{1,6}){0,2}", version)
    if match is None:
        raise RaftError(f'needed is {quoted(version)}. Give a version, such as "{_THIS_VERSION}".')
    return [*map(int, match[0].split(".")), 0, 0][:3]
