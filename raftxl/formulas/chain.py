"""Compiles a chain of cells, each once, in the order in which they depend on one another.

A *chain* is a range that lists the cells of a user's own calculation: each one's address or name,
its formula as text and, optionally, its value. Its last row is the *margin*, which is below zero at
failure. Variables take the place of some of the cells. A cell that depends on no variable becomes a
constant, and each of the others becomes a *step* of a `Program`.

A *term* is a compiled part of a formula, and a row's *key* identifies it (see `chain_rows`).

Where the chain gives values, each compiled formula must reproduce the value on the sheet. That
catches a function that raftxl works out differently from the spreadsheet, but only if the two
differ at the sheet's own values of the variables.
"""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from raftxl.arrays import Floats
from raftxl.errors import BadFormula, ErrorValue, RaftError, quoted
from raftxl.formulas import terms
from raftxl.formulas.cell_compiler import CellCompiler, NotYet
from raftxl.formulas.chain_rows import ChainRow, ChainRows, Content, Key, key_of, key_of_label
from raftxl.formulas.compiler import Builders, as_number
from raftxl.formulas.program import CellValue, Program, Step
from raftxl.formulas.terms import BLANK, Constant, Scope, Term, VariableTerm
from raftxl.formulas.tree import COMPARISONS, FunctionCall, Name, Node, OperatorRun
from raftxl.notices import warn

# A formula must reproduce the sheet's value to this relative tolerance. Programs differ in the last
# few digits of some functions.
_AGREEMENT = 1e-8
# The rounding error allowed in a result, as a fraction of the largest value that its formula reads.
_ROUNDING = 1e-12


class CellChain:
    """A chain, which is compiled as the object is made.

    Args:
        cells: the rows of the chain's range.
        inputs: the name as typed of each variable that may vary, by its name in lower case.
        constants: the value of each variable that is fixed, by its name in lower case.
        models: the builders of the RAFT_ functions that the formulas may call.
        probes: gives values of the inputs at trial points, as far out as a design point may lie.

    Attributes:
        root: the program that evaluates the margin.
        used: the variables on which the margin depends, including any constant that differs from
            its cell on the sheet.
        typed: the value on the sheet of each variable and step, by its name in a scope.
        positive: the inputs that make no sense below zero.
        piece_count: the number of smooth pieces of the margin, or 0 if it is not split.
    """

    def __init__(
        self,
        cells: Sequence[Sequence[Content]],
        inputs: Mapping[str, str],
        constants: Mapping[str, float],
        models: Builders,
        probes: Callable[[], Mapping[str, Floats]],
    ) -> None:
        self._chain = chain = ChainRows(cells)
        self._done: dict[Key, Term | RaftError] = {}
        self._steps: list[Step] = []
        self.typed: dict[str, np.float64] = {}
        self._given: dict[str, np.float64] = {}  # constants that are not what the sheet has
        self._compiler = CellCompiler(chain, self._done, models)
        self._replace_rows(inputs, constants, has_values=len(cells[0]) > 2)
        with np.errstate(all="ignore"):
            self.root = Program(self._steps, as_number(self._margin()), self._given)
        self.used = self.root.inputs
        self.positive, self.has_models = self._compiler.positive, self._compiler.has_models
        self.piece_count = self.root.hold_switches(probes)
        for key, name in inputs.items():
            if key not in self.used:
                warn(f"The margin does not depend on {name}, so its scatter has no effect.")

    def _replace_rows(
        self, inputs: Mapping[str, str], constants: Mapping[str, float], *, has_values: bool
    ) -> None:
        """Put each variable in the place of its cell, and note the value that the sheet has there.

        `has_values` says whether the chain has its third column. If so, a constant that differs
        from its cell is compiled like a variable, so that the formulas can still be checked against
        the sheet's values.
        """
        chain, names = self._chain, [*inputs, *constants]
        replaced: dict[Key, str] = {}
        for name in names:
            key = self._place_of(name)
            chain.note(key)
            if replaced.setdefault(key, name) != name:
                raise RaftError(f"The variables {replaced[key]} and {name} are one cell. Keep one.")
            row = chain.rows.get(key)
            if row and row.has_value and name in constants and row.value == constants[name]:
                continue  # the constant equals its cell, so keep the cell and any formula in it
            if name in constants and not has_values:
                self._done[key] = terms.constant(constants[name])
                continue
            self._done[key] = VariableTerm(name)
            if name in constants:
                self._given[name] = np.float64(constants[name])
            if row and row.has_value and has_values and isinstance(row.value, float | None):
                self.typed[name] = np.float64(row.value or 0.0)

    def _place_of(self, name: str) -> Key:
        """The key of the row that a variable replaces. A defined name stands for its cell."""
        chain, key = self._chain, key_of_label(name)
        if not isinstance(key, str):
            return chain.with_sheet(key, chain.rows)
        row = chain.rows.get(key)
        if row and row.formula and isinstance(node := chain.parsed(row), Name):
            cell = key_of(node)
            if not isinstance(cell, str) and cell in chain.rows:
                return cell
        return key

    def _margin(self) -> Term:
        """Compile the margin and every row that it needs, depth first, and return its term."""
        margin = self._chain.margin
        if margin.formula:
            _refuse_comparison(self._chain.parsed(margin), margin.label)
        # The stack of rows that are begun but not finished, with the margin first. Each has the
        # list of the rows that it still waits for.
        path: dict[Key, list[Key]] = {margin.key: []}
        self._compiler.begun = path
        while path:
            key, waiting = next(reversed(path.items()))
            if waiting:
                if (first := waiting.pop()) in path:
                    raise self._cycle([*list(path)[list(path).index(first) :], first])
                if first not in self._done:
                    path[first] = []
                continue
            try:
                if key not in self._done:
                    self._done[key] = self._compile(self._chain.rows[key])
                del path[key]
            except NotYet as needed:
                waiting += needed.keys
        result = self._done[margin.key]
        if isinstance(result, RaftError):
            raise result
        if isinstance(margin.value, ErrorValue | str | bool):
            raise RaftError(f"The margin, {margin.label}, is {quoted(margin.value)}, not a number.")
        return result

    def _cycle(self, keys: list[Key]) -> RaftError:
        """The error for a circular reference. `keys` starts and ends with the same row."""
        labels = [self._chain.rows[key].label for key in keys]
        shown = labels if len(labels) <= 8 else [*labels[:6], "…", labels[-1]]
        return RaftError(
            f"{labels[0]} depends on itself ({' → '.join(shown)}). A chain can have no cycle."
        )

    def _compile(self, row: ChainRow) -> Term | RaftError:
        """A row's term, or the error that prevents one. A formula that varies adds a step.

        A formula that depends on no variable takes its value from the sheet, if the chain gives
        that. `NotYet` is raised if the formula reads rows that have still to be compiled.

        An error in compiling is returned and not raised, because it matters only if another formula
        needs the row, and a branch of IF that is never taken may hold anything. A syntax error, or
        a named cell that the chain lacks, is raised at once.
        """
        if row.formula is None:
            return terms.of_cell(row.value)
        compiler, node = self._compiler, self._chain.parsed(row)
        varies = compiler.begin(row, node)
        if row.has_value and not varies:
            return terms.of_cell(row.value)
        try:
            term = compiler.term(node)
            if not varies and not isinstance(term, Constant):
                term = terms.constant(term(Scope({}, checking=True)))
            step = Step(row.label, f"={len(self._done)}", term, compiler.interpolates)
            self._check_against_sheet(step, row)
        except RaftError as error:
            # An error of the formula itself, or of a row that it reads, already names its row.
            if isinstance(error, BadFormula) or error in self._done.values():
                return error
            return RaftError(f"In {row.label}: {error}")
        if isinstance(term, Constant | VariableTerm | CellValue):
            return terms.constant(0) if term is BLANK else term
        self._steps.append(step)
        return CellValue(step)

    def _check_against_sheet(self, step: Step, row: ChainRow) -> None:
        """Refuse a step that does not give the sheet's result when it is fed the sheet's values.

        This also records the step's value in `typed`: the sheet's, or the calculated one if the
        chain gives none. A step is neither checked nor recorded if it reads something that `typed`
        lacks.
        """
        if not step.reads <= self.typed.keys():
            return
        calculated = float(step.term(Scope(self.typed)))
        if not row.has_value:
            self.typed[step.name] = np.float64(calculated)
            return
        on_sheet = self.typed[step.name] = terms.of_cell(row.value).value
        # A difference of large numbers may be near zero, so allow for the rounding of its operands.
        # The codes of texts, which are huge, must not widen that allowance.
        largest = max((abs(self.typed[name]) for name in step.reads), default=0.0)
        rounding = _ROUNDING * largest if largest < 1e100 else 0.0
        if isinstance(row.value, str) and calculated == on_sheet:
            return
        if not isinstance(row.value, str) and math.isclose(
            calculated, on_sheet, rel_tol=_AGREEMENT, abs_tol=rounding
        ):
            return
        if math.isfinite(calculated) or math.isfinite(on_sheet):
            if calculated > 1e299:  # the code of a text is 1e300 or more
                found = "text"
            else:
                found = quoted(calculated) if math.isfinite(calculated) else "an error"
            raise BadFormula(
                f"{row.label} is {quoted(row.value)} on the sheet, but its formula gives {found} "
                "here, so the chain is not the workbook's calculation. Recalculate the workbook, "
                "run raftxl attach again, or write that formula more plainly."
            )

    def at_typed_values(self) -> float | None:
        """The margin at the values typed in the variables' cells, or None if any is unknown."""
        if not self.root.inputs <= self.typed.keys():
            return None
        with np.errstate(all="ignore"):
            return float(self.root(Scope({name: self.typed[name] for name in self.root.inputs})))


def _refuse_comparison(node: Node, label: str) -> None:
    if is_comparison(node):
        raise RaftError(
            f"The margin, {label}, is a comparison, which is never below zero. "
            "Write it as a difference, such as B26-1 for B26>1."
        )


def is_comparison(node: Node) -> bool:
    """Whether a formula's last operation is a comparison, AND, OR, NOT or XOR.

    Such a formula gives TRUE or FALSE, and so cannot serve as a margin.
    """
    compares = isinstance(node, OperatorRun) and node.operators[0] in COMPARISONS
    return compares or (isinstance(node, FunctionCall) and node.name in ("AND", "OR", "NOT", "XOR"))
