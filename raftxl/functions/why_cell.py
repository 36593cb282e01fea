"""Explains why a cell is an error, by repeating the RAFT_ calls in its formula for their messages.

Python cannot read the sheet, so the host (the spreadsheet's add-in) calls RAFT_WHY twice, each time
with `MARK` and the cell's formula first:

1. Given nothing more, RAFT_WHY lists the references in the formula, one to a line.
2. Given also the cell's value and the values of those references, it returns the explanation.
"""

import math
from collections.abc import Mapping, Sequence

from raftxl.cells import Cell, Rows, to_rows
from raftxl.errors import ErrorValue, RaftError
from raftxl.formulas import terms
from raftxl.formulas.blocks import Block, Value
from raftxl.formulas.compiler import Compiler
from raftxl.formulas.lookups import LOOKUPS
from raftxl.formulas.sheet_functions import SHEET_FUNCTIONS
from raftxl.formulas.tree import CellRange, FunctionCall, Name, Node, TablePart, parse, walk
from raftxl.functions.registry import FUNCTIONS
from raftxl.notices import collect_warnings

MARK = "#RAFTXL-WHY"

_Reference = Name | CellRange | TablePart


def references(formula: str) -> list[str]:
    """The references whose values `explain` needs, each as `sheet!address` or `sheet!name`.

    The sheet is empty where it is the cell's own.
    """
    return [f"{getattr(node, 'sheet', '')}!{node.text}" for node in _needed(_parsed(formula))]


def explain(formula: str, shown: Cell, values: Sequence[object], skipped_is_zero: bool) -> str:
    """Repeat the formula's RAFT_ calls, and return the message of the first that raises an error.

    If none does but the cell shows an error, the text names an error in a cell that it reads, an
    unknown RAFT_ function, or the formula itself. Otherwise it is the calls' warnings, or "OK".

    `shown` is the cell's own value, and `values` are those of its `references`, in order.
    `skipped_is_zero` says that the host sends a skipped argument as 0.
    """
    tree = _parsed(formula)
    known = dict(zip(_needed(tree), map(to_rows, values), strict=False))
    arguments = _Arguments(known, skipped_is_zero)
    with collect_warnings() as warnings:
        try:
            for call in reversed(_calls(tree)):  # inner calls first
                arguments.result_of(call)
        except RaftError as error:
            return str(error)
    if isinstance(shown, ErrorValue):
        for node, rows in known.items():
            if any(isinstance(cell, ErrorValue) for row in rows for cell in row):
                return f"It reads {node.text}, which holds an error. Ask about that."
        for name in (each.name for each in walk(tree) if isinstance(each, FunctionCall)):
            if name.startswith("RAFT_") and name not in FUNCTIONS:
                return f"raftxl has no function {name}."
        return f"The cell's own formula gives {shown.code}; no RAFT_ function is the cause."
    return " ".join(warnings) or "OK"


def _parsed(formula: str) -> Node:
    """The formula's tree. Every host hands a formula over in English, with a decimal point."""
    text = formula[1:-1] if formula.startswith("{") else formula  # an array formula has braces
    return parse(text, "That cell's formula", decimal_comma=False)


def _calls(tree: Node) -> list[FunctionCall]:
    """The calls of RAFT_ functions in a formula, with each before those that are inside it."""
    return [
        node for node in walk(tree) if isinstance(node, FunctionCall) and node.name in FUNCTIONS
    ]


def _needed(tree: Node) -> list[_Reference]:
    """The distinct references in a formula, from left to right."""
    found = (node for node in walk(tree) if isinstance(node, _Reference))
    return [node for node in dict.fromkeys(found) if node.text.upper() not in ("TRUE", "FALSE")]


class _Arguments(Compiler):
    """Repeats RAFT_ calls, working out arguments such as "method="&B5 from the `known` references.

    Everything is constant here, so compiling a part of the formula gives its value.
    """

    what = "That cell's formula"

    def __init__(self, known: Mapping[_Reference, Rows], skipped_is_zero: bool) -> None:
        super().__init__({**LOOKUPS, **SHEET_FUNCTIONS})
        self._known, self._skipped_is_zero = known, skipped_is_zero
        self._results: dict[FunctionCall, Rows] = {}

    def result_of(self, call: FunctionCall) -> Rows:
        """The result of one RAFT_ call, which is made only once."""
        if call not in self._results:
            values = [self._argument(node) for node in call.arguments]
            result = FUNCTIONS[call.name].call(values, skipped_is_zero=self._skipped_is_zero)
            self._results[call] = to_rows(result)
        return self._results[call]

    def _argument(self, node: Node) -> object:
        """An argument as the host would have sent it: one value, or rows."""
        if node is None:
            return 0.0 if self._skipped_is_zero else None
        if isinstance(node, _Reference) and node in self._known:
            rows = self._known[node]
        else:
            rows = [[_cell(term) for term in row] for row in self.block(node).rows]
        return rows if len(rows) * len(rows[0]) > 1 else rows[0][0]

    def reference(self, node: _Reference) -> Value:
        """The values of a reference. An unknown one is FALSE, unless it is the name TRUE."""
        if node not in self._known:
            return terms.Logical(terms.constant(node.text.upper() == "TRUE").value)
        return Block([[terms.of_cell(cell) for cell in row] for row in self._known[node]])

    def call(self, call: FunctionCall) -> Value:
        """The value of a call within an argument, which may itself be of a RAFT_ function."""
        if call.name not in FUNCTIONS:
            return super().call(call)
        return Block([[terms.of_cell(cell) for cell in row] for row in self.result_of(call)])

    def unknown_function(self, name: str) -> RaftError:
        return RaftError(
            f"RAFT_WHY cannot work out {name} in that cell's arguments. Give it the call itself, "
            'as in RAFT_WHY("RAFT_BETA", …) with the same arguments.'
        )


def _cell(term: terms.Term) -> Cell:
    """The value of a compiled constant, as a cell would hold it."""
    if isinstance(term, terms.TextConstant) or term is terms.BLANK:
        return getattr(term, "text", None)
    value = float(term(terms.Scope({})))
    if isinstance(term, terms.Logical):
        return bool(value)
    return value if math.isfinite(value) else ErrorValue("#VALUE!")
