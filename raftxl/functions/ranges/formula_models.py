"""The scalar RAFT_ functions, for use inside a limit state's formula, where they are called models.

A formula is parsed into nodes and compiled into terms. A term is called with a `Scope`, which holds
the variables' values. The scope is `checking` when those are the typed means. Only then are a
function's ranges enforced, since a search or a sample may rightly go outside them.
"""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from raftxl.errors import RaftError
from raftxl.formulas.compiler import Builders, Compiler
from raftxl.formulas.formula import FormulaCompiler
from raftxl.formulas.terms import Constant, Scope, Term
from raftxl.formulas.tree import Node, parse
from raftxl.functions.registry import FUNCTIONS, Function, ScalarFunction
from raftxl.model.input_spec import InputSpec, Number


def models() -> Builders:
    """For each RAFT_ function by name, what builds the term for a call of it."""
    return {name: functools.partial(_call, function) for name, function in FUNCTIONS.items()}


def evaluate(text: str) -> float:
    """The value of a formula that has no variables; NaN where Excel shows an error."""
    with np.errstate(all="ignore"):
        return float(FormulaCompiler(parse(text), {}, {}, models()).root(Scope({}, checking=True)))


def _call(function: Function, formula: Compiler, nodes: Sequence[Node]) -> Term:
    """The term for a call of `function` on these arguments.

    Only a scalar function may be called.
    """
    if not isinstance(function, ScalarFunction):
        raise RaftError(
            f"{function.name} cannot be used inside limit_state. Work it out in a cell, and give "
            "the result as a row of variables."
        )
    declared = function.arguments
    formula.has_models = True
    formula.check_count(
        function.name, nodes, sum(argument.required for argument in declared), len(declared)
    )
    padded = [*nodes, *[None] * (len(declared) - len(nodes))]
    pairs = zip(declared, padded, strict=True)
    return ModelCall(function, [_argument(formula, function.name, *pair) for pair in pairs])


def _argument(formula: Compiler, function: str, argument: InputSpec, node: Node) -> Term:
    """The term for one argument of a call.

    A number may vary, and stays a term. A blank, a word or a flag must be fixed, so it is read now,
    as it would be from a cell, and becomes a constant. So does a fixed 0 that stands for a blank.

    If the argument cannot be negative, the compiler is told so by `note_positive`.
    """
    what = f"{argument.name} of {function}"
    node = formula.setting(node)
    if node is None or isinstance(node, str):
        value = argument.read((node or "").strip() or None, what)
    else:
        term = formula.number(node)
        if isinstance(argument, Number):
            if argument.low >= 0:
                formula.note_positive(term)
            is_blank = isinstance(term, Constant) and term.value == 0 and argument.zero_is_blank
            if not is_blank:
                return term
        if not isinstance(term, Constant):
            raise RaftError(f"{what} must be fixed; it cannot be random or swept.")
        value = argument.read(float(term.value), what)
    return Constant(np.float64(value) if isinstance(value, float) else value)


class ModelCall(Term):
    """A call of a scalar RAFT_ function. Its arguments are checked only at the typed means."""

    def __init__(self, function: ScalarFunction, parts: Sequence[Term]) -> None:
        self.function, self.parts = function, parts

    def __call__(self, scope: Scope) -> Any:
        values = [part(scope) for part in self.parts]
        if scope.checking:
            self._check(values)
        return np.asarray(self.function.body(*values), float)[()]  # a 0-d array becomes a scalar

    def _check(self, values: list[Any]) -> None:
        """Apply the function's own ranges and checks to its arguments, as a cell would."""
        function, typed = self.function, {}
        try:
            for argument, value in zip(function.arguments, values, strict=True):
                if isinstance(argument, Number) and value is not None:
                    value = argument.check(float(value))
                typed[argument.name] = value
            if function.check:
                function.check(**typed)
        except RaftError as error:
            raise type(error)(f"In {function.name}, at the means: {error}") from None
