"""Turns a parsed formula into terms, and works out at once whatever is constant.

A *node* is a part of the parsed formula (see `tree`). A *term* is its compiled form, which
evaluates over arrays (see `terms`), and a *block* is a grid of terms for a range. A *switch* is a
term that chooses among options, as MIN and IF do. A *builder* compiles the call of a function that
`library` lacks. In an array, NaN is an error value and text is coded as a huge number.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from raftxl.errors import BadFormula, RaftError, quoted, suggestion
from raftxl.formulas import library, terms
from raftxl.formulas.blocks import Block, Value, for_each, single
from raftxl.formulas.terms import BLANK, Constant, Logical, Term, TextConstant, applied
from raftxl.formulas.tree import (
    COMPARISONS,
    Array,
    CellRange,
    FunctionCall,
    Name,
    Node,
    OperatorRun,
    TablePart,
)

# Functions beyond those of `library`, each of which compiles a call from its arguments.
Builders = Mapping[str, Callable[["Compiler", Sequence[Node]], Value]]

# A variable that is passed straight to one of these makes no sense below zero.
_NEED_POSITIVE = ("SQRT", "LN", "LOG", "LOG10")
# The number that replaces text in each function's range, chosen so as not to change the result.
_NEUTRAL = {"SUM": 0.0, "SUMSQ": 0.0, "PRODUCT": 1.0, "MAX": -np.inf, "MIN": np.inf}


class Compiler:
    """Compiles operators and functions. A subclass says what references and text stand for.

    Attributes:
        builders: the functions beyond those of `library`, by name.
        positive: the keys (names in lower case) of the variables that make no sense below zero,
            such as one that is used directly as a divisor or under a root.
        has_models: whether a RAFT_ function is called. Its builder sets this.
        switches: every switch compiled so far.
        takes_arrays: whether a range now stands for all of its cells, as it does within SUMPRODUCT,
            and not for the one in line with the formula.
    """

    what = "limit_state"  # names the formula in messages

    def __init__(self, builders: Builders) -> None:
        self.builders = builders
        self.positive: set[str] = set()
        self.has_models = False
        self.switches: list[terms.Switch] = []
        self.takes_arrays = False

    def reference(self, node: Name | CellRange | TablePart) -> Value:
        """The term or the block that a name, an address or a table's column stands for."""
        raise NotImplementedError

    def text(self, text: str) -> Term:
        """The term for text in quotes."""
        return TextConstant(text)

    def one_of(self, block: Block) -> Term:
        """The term that a range gives where one value belongs. By default that is refused."""
        raise BadFormula(f"{self.what} has a range or an array where one value belongs.")

    def setting(self, node: Node) -> Node:
        """The fixed text or blank that a node stands for, if it does, or else the node itself.

        A RAFT_ function's builder uses this for arguments that are words, such as a design code.
        """
        return node

    def value(self, node: Node) -> Value:
        """Compile any node, to a term or to a block."""
        match node:
            case Name() | CellRange() | TablePart():
                return self.reference(node)
            case OperatorRun() if node.operators[0] in (":", "&"):
                return self.call(FunctionCall(node.operators[0], node.operands))
            case OperatorRun():
                operands = [self.operand(each) for each in node.operands]
                return for_each(operands, lambda parts: self.operation(node.operators, parts))
            case FunctionCall():
                return self.call(node)
            case Array():
                return Block([[self.term(each) for each in row] for row in node.rows])
            case str():
                return self.text(node)
        return Constant(np.float64(node or 0.0))  # a number, or None for a skipped argument

    def term(self, node: Node) -> Term:
        """Compile a node where one value belongs."""
        value = single(self.value(node))
        if isinstance(value, Block) and self.takes_arrays:
            return Compiler.one_of(self, value)  # the base class's version, which refuses it
        return self.one_of(value) if isinstance(value, Block) else value

    def operand(self, node: Node) -> Value:
        """Compile an operand. It may be a block only while `takes_arrays` is true."""
        return self.value(node) if self.takes_arrays else self.term(node)

    def block(self, node: Node) -> Block:
        """Compile a node where a range belongs. One value becomes a block of one cell."""
        before, self.takes_arrays = self.takes_arrays, True
        try:
            value = self.value(node)
        finally:
            self.takes_arrays = before
        return value if isinstance(value, Block) else Block([[value]])

    def number(self, node: Node) -> Term:
        """Compile a node where one number belongs."""
        return as_number(self.term(node))

    def operation(self, operators: Sequence[str], parts: list[Term]) -> Term:
        """The term that joins `parts` from left to right by `operators`, which are one fewer."""
        if operators[0] not in COMPARISONS:
            parts = [as_number(part) for part in parts]
        elif any(part.may_be_text for part in parts):
            parts = self._comparable(operators, parts)
        # A divisor should be positive, and so should the base of a fractional power.
        for operator, left, right in zip(operators, parts, parts[1:], strict=False):
            if operator == "/":
                self.note_positive(right)
            elif operator == "^" and isinstance(right, Constant) and right.value % 1:
                self.note_positive(left)
        operations = [library.OPERATORS[operator] for operator in operators]
        # Work out the leading constants now. The order of the arithmetic stays as it was typed.
        while operations and isinstance(parts[0], Constant) and isinstance(parts[1], Constant):
            parts[:2] = [applied(operations.pop(0), *parts[:2])]
        return terms.Sequential(parts, operations) if operations else parts[0]

    def _comparable(self, operators: Sequence[str], parts: list[Term]) -> list[Term]:
        """The sides of a comparison that may involve text, in a form that compares rightly.

        The numbers that stand for texts tell equal from unequal, but are not in alphabetical order.
        So fixed texts are replaced by their ranks, and texts that vary cannot be put in order.
        """
        if all(isinstance(part, TextConstant) or part is BLANK for part in parts):
            texts = [
                part.text.strip().casefold() if isinstance(part, TextConstant) else ""
                for part in parts
            ]
            return [terms.constant(sorted(texts).index(text)) for text in texts]
        if set(operators) - {"=", "<>"} and all(part.may_be_text for part in parts):
            raise BadFormula(f"{self.what} puts in order texts that depend on a variable.")
        return parts

    def call(self, call: FunctionCall) -> Value:
        """Compile a function's call, by its builder if it has one, or else from `library`."""
        name, arguments = call.name, call.arguments
        if name in self.builders:
            return self.builders[name](self, arguments)
        if name not in library.FUNCTIONS:
            raise self.unknown_function(name)
        entry = library.FUNCTIONS[name]
        self.check_count(name, arguments, entry.fewest, entry.most)
        if entry.most == library.MANY:
            return self.aggregate(name, [t for each in arguments for t in self._listed(each)])
        values = [self.operand(argument) for argument in arguments]
        if name == "IF":
            return for_each(values, lambda parts: self.conditional(arguments[0], parts))
        return for_each(values, lambda parts: self._function(name, parts))

    def _listed(self, node: Node) -> list[Term]:
        """The terms of one argument of SUM or its like. Text typed there is read as a number."""
        return [self.number(node)] if isinstance(node, str) else self.block(node).terms

    def aggregate(self, name: str, listed: Iterable[Term]) -> Term:
        """The term for the function `name`, such as SUM or MAX, of the `listed` terms.

        Blanks and text are ignored, as in Excel. So are cells of TRUE and FALSE, except by AND, OR
        and XOR.
        """
        parts = [t for t in listed if t is not BLANK and not isinstance(t, TextConstant | Logical)]
        if name in ("AND", "OR", "XOR"):
            parts += [t for t in listed if isinstance(t, Logical)]
        if not parts:
            return terms.constant(0 if name in _NEUTRAL else np.nan)
        if not any(part.may_be_text for part in parts):
            return self._function(name, parts)
        # Some of the cells may hold text at some points, and must be left out at those points.
        if name == "AVERAGE":
            count = self.aggregate(
                "SUM", [applied(lambda x: 1.0 - library.is_text(x), p) for p in parts]
            )
            return self.operation(["/"], [self.aggregate("SUM", parts), count])
        if name not in _NEUTRAL:
            raise BadFormula(f"{name} in {self.what} takes cells that a variable may turn to text.")
        total = self._function(name, [as_number(part, _NEUTRAL[name]) for part in parts])
        # MAX or MIN of nothing but text is 0 in Excel, and infinite here. This turns any other
        # infinite result into 0 as well.
        return applied(lambda x: np.where(np.isinf(x), 0.0, x), total)

    def _function(self, name: str, parts: list[Term]) -> Term:
        """The term for a function of `library`. ABS, MIN and MAX become switches if they vary."""
        apply = library.FUNCTIONS[name].apply
        if name == "IFERROR":
            if isinstance(parts[0], Constant) and any(part.may_be_text for part in parts):
                return parts[int(np.isnan(parts[0].value))]
            return applied(apply, *parts, text=any(part.may_be_text for part in parts))
        parts = [as_number(part) for part in parts]
        if name in _NEED_POSITIVE:
            self.note_positive(parts[0])
        if name not in ("ABS", "MIN", "MAX") or all(isinstance(p, Constant) for p in parts):
            return applied(apply, *parts)
        sense = 1 if name == "MAX" else -1
        self.switches.append(
            terms.Absolute(parts[0]) if name == "ABS" else terms.MinOrMax(parts, sense)
        )
        return self.switches[-1]

    def conditional(self, condition: Node, parts: list[Term]) -> Term:
        """The term for IF, from the terms of its two or three arguments.

        A fixed condition gives the chosen branch itself. Any other gives a switch, which is added
        to `switches`. `condition` is the node of the first argument, or None for an IF that another
        function builds. If it is a single inequality, the search for β can be told where each
        branch applies.
        """
        # With no third argument, IF gives FALSE, which is 0.
        parts = [as_number(parts[0]), *parts[1:], Constant(np.float64(0))][:3]
        if isinstance(parts[0], Constant):
            if np.isnan(parts[0].value):
                return parts[0]
            return parts[1] if parts[0].value else parts[2]
        self.switches.append(terms.Conditional(parts, _excess(condition, parts[0])))
        return self.switches[-1]

    def note_positive(self, term: Term) -> None:
        """Record that the term must be above zero, if it is a bare variable."""
        if isinstance(term, terms.VariableTerm):
            self.positive.add(term.key)

    def check_count(self, name: str, arguments: Sequence[Node], fewest: int, most: int) -> None:
        """Refuse a call that has too few or too many arguments."""
        if not fewest <= len(arguments) <= most:
            takes = str(most) if fewest == most else f"{fewest} to {most}"
            raise BadFormula(
                f"{name} in {self.what} has {len(arguments)} argument(s), but it takes {takes}."
            )

    def unknown_function(self, name: str) -> RaftError:
        """The error to raise for a function that cannot be compiled."""
        if name in (":", "&"):
            return BadFormula(f"{self.what} has a syntax error: {name} is out of place.")
        return BadFormula(
            f"{self.what} calls {quoted(name)}, which is not a known function. "
            f"{suggestion(name, [*library.FUNCTIONS, *self.builders])}"
        )


def as_number(term: Term, otherwise: float = np.nan) -> Term:
    """The term as arithmetic needs it, with `otherwise` in the place of text.

    Fixed text that spells a number becomes that number.
    """
    if not term.may_be_text:
        return term
    if not isinstance(term, TextConstant):
        return applied(lambda x: np.where(library.is_text(x), otherwise, x), term)
    try:
        return terms.constant(float(term.text))
    except ValueError:
        return Constant(np.float64(otherwise))


def _excess(condition: Node, term: Term) -> Term | None:
    """A term that is negative where the condition holds, such as a − b for a < b.

    `term` is the compiled condition. The result is None unless that is one plain inequality.
    """
    if not isinstance(condition, OperatorRun) or len(condition.operators) > 1:
        return None
    if condition.operators[0] not in ("<", "<=", ">", ">="):
        return None
    left, right = term.parts
    sides = [left, right] if "<" in condition.operators[0] else [right, left]
    return terms.Sequential(sides, [library.OPERATORS["-"]])
