"""The functions of whole ranges that a chain of cells may use: counts, sums and fitted lines.

Each is a *builder*: it takes the compiler and the parsed arguments of a call, and returns a term (a
compiled formula) or a block (a grid of terms). At run time a term gives an array with one element
for each point, in which NaN is an error and text is coded as a huge number. A cell is left out of a
sum by turning it into empty text.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from raftxl.errors import BadFormula
from raftxl.formulas import library
from raftxl.formulas.blocks import Block, Value
from raftxl.formulas.compiler import Builders, Compiler, as_number
from raftxl.formulas.lookups import fixed
from raftxl.formulas.terms import (
    BLANK,
    ERROR,
    Constant,
    Logical,
    Term,
    TextConstant,
    applied,
    constant,
)
from raftxl.formulas.tree import Node, OperatorRun

Builder = Callable[[Compiler, Sequence[Node]], Value]


def _is_number(x: Any) -> Any:
    """Whether each value is neither text nor an error."""
    return np.abs(x) < library.LEAST_TEXT


def numeric(term: Term) -> Term:
    """A term that is 1 where the given one is a number, and otherwise 0."""
    if term is BLANK or isinstance(term, Logical):
        return constant(0)
    return applied(lambda x: 1.0 * _is_number(x), term)


def _count(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    return compiler.aggregate("SUM", [numeric(t) for n in nodes for t in compiler.block(n).terms])


def _sum_product(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    """SUMPRODUCT, in which blanks, text, TRUE and FALSE in a range count as zero."""
    compiler.check_count("SUMPRODUCT", nodes, 1, library.MANY)
    blocks = [compiler.block(node) for node in nodes]
    if len({(block.height, block.width) for block in blocks}) > 1:
        return ERROR
    products = [
        compiler.aggregate("PRODUCT", factors)
        for each in zip(*(block.terms for block in blocks), strict=True)
        if not any(term is BLANK or isinstance(term, TextConstant | Logical) for term in each)
        and (factors := [as_number(term, 0.0) for term in each])
    ]
    return compiler.aggregate("SUM", products)


def _meets(compiler: Compiler, criterion: Node) -> Callable[[Term], Term]:
    """Compile a criterion such as "wall", ">0" or ">"&B5.

    The result takes a cell's term, and returns a term that is 1 where the cell meets the criterion.
    """
    # In ">"&B5 the operator is the first operand, and the value to compare with is the second.
    operator = "="
    joined = isinstance(criterion, OperatorRun) and criterion.operators == ("&",)
    if isinstance(criterion, OperatorRun) and joined and criterion.operands[0] in library.OPERATORS:
        operator, criterion = str(criterion.operands[0]), criterion.operands[1]
    wanted = compiler.term(criterion)
    # Fixed text may begin with its own operator, as ">0" does, and the rest may spell a number.
    if isinstance(wanted, TextConstant):
        sign, text = re.findall(r"(?s)(<=|>=|<>|[<>=]?)(.*)", wanted.text)[0]
        if re.search(r"[*?]", text):
            raise BadFormula(
                f"{compiler.what} has a wildcard in a criterion, which a chain cannot."
            )
        number = as_number(TextConstant(text))
        operator = sign or operator
        wanted = (
            TextConstant(text)
            if isinstance(number, Constant) and np.isnan(number.value)
            else number
        )

    def test(term: Term) -> Term:
        holds = compiler.operation([operator], [term, wanted])
        if operator == "<>" or wanted.may_be_text:
            return holds
        # A criterion with a number is met only by numbers, and not by blanks or text.
        return compiler.operation(["*"], [holds, numeric(term)])

    return test


def _with_criteria(name: str) -> Builder:
    """The builder of SUMIFS, AVERAGEIFS, MAXIFS or MINIFS, for a `name` such as "SUM"."""

    def builder(compiler: Compiler, nodes: Sequence[Node]) -> Value:
        compiler.check_count(name + "IFS", nodes, 3, library.MANY)
        cells = compiler.block(nodes[0]).terms
        for tested, criterion in zip(nodes[1::2], nodes[2::2], strict=False):
            tests = list(map(_meets(compiler, criterion), compiler.block(tested).terms))
            if len(tests) != len(cells):
                raise BadFormula(f"{compiler.what} tests a range of another size than it sums.")
            pairs = zip(tests, cells, strict=True)
            cells = [
                compiler.conditional(None, [test, cell, TextConstant("")]) for test, cell in pairs
            ]
        return compiler.aggregate(name, cells)

    return builder


def _with_one_criterion(name: str) -> Builder:
    """The builder of SUMIF or AVERAGEIF, whose range of values is optional and comes last."""

    def builder(compiler: Compiler, nodes: Sequence[Node]) -> Value:
        compiler.check_count(name + "IF", nodes, 2, 3)
        tested, criterion = nodes[:2]
        values = nodes[2] if len(nodes) == 3 else tested
        return _with_criteria(name)(compiler, [values, tested, criterion])

    return builder


def _count_if(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    compiler.check_count("COUNTIF", nodes, 2, 2)
    tests = map(_meets(compiler, nodes[1]), compiler.block(nodes[0]).terms)
    return compiler.aggregate("SUM", list(tests))


def _ranked(name: str, sense: int) -> Builder:
    """The builder of SMALL (`sense` 1) or LARGE (−1). The rank must be fixed."""

    def builder(compiler: Compiler, nodes: Sequence[Node]) -> Value:
        compiler.check_count(name, nodes, 2, 2)
        cells = [t for t in compiler.block(nodes[0]).terms if t is not BLANK]
        rank = fixed(compiler, nodes, index=1, default=1)
        if not 1 <= rank <= len(cells):
            return ERROR

        def nth(*xs: Any) -> Any:
            values = np.array(np.broadcast_arrays(*xs))
            ordered = np.sort(np.where(library.is_text(values), np.nan, sense * values), axis=0)
            return np.where(np.isnan(values).any(axis=0), np.nan, sense * ordered[rank - 1])

        return applied(nth, *cells)

    return builder


def _straight_line(compiler: Compiler, at: Node, ys: Node, xs: Node) -> Term:
    """The term for the least-squares line of `ys` on `xs`, evaluated at x = `at`.

    Pairs that hold a blank or text are left out.
    """
    y, x = (
        [TextConstant("") if t is BLANK else t for t in compiler.block(n).terms] for n in (ys, xs)
    )
    if len(x) != len(y):
        return ERROR

    def line(at_x: Any, *values: Any) -> Any:
        known = np.array(np.broadcast_arrays(at_x, *values))[1:]
        # The axes are [x or y, pair, point].
        pairs = known.reshape(2, len(x), *known.shape[1:])
        counted = ~library.is_text(pairs).any(axis=0)
        means = np.where(counted, pairs, 0).sum(axis=1) / counted.sum(axis=0)
        dx, dy = np.where(counted, pairs - means[:, None], 0)
        slope = (dx * dy).sum(axis=0) / (dx * dx).sum(axis=0)
        return means[1] + slope * (at_x - means[0])

    return applied(line, compiler.number(at), *x, *y)


def _fitted(name: str, count: int, arrange: Callable[..., tuple[Node, Node, Node]]) -> Builder:
    """The builder of a function of `count` arguments that reads a value off a fitted line.

    `arrange` takes those arguments, and returns the x to read at, the known ys and the known xs.
    """

    def builder(compiler: Compiler, nodes: Sequence[Node]) -> Value:
        compiler.check_count(name, nodes, count, count)
        return _straight_line(compiler, *arrange(*nodes))

    return builder


def _slope(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    """SLOPE, as the fitted line's value at 1 less its value at 0."""
    compiler.check_count("SLOPE", nodes, 2, 2)
    return compiler.operation(["-"], [_straight_line(compiler, x, *nodes) for x in (1.0, 0.0)])


def _transpose(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    compiler.check_count("TRANSPOSE", nodes, 1, 1)
    return Block(list(zip(*compiler.block(nodes[0]).rows, strict=True)))


def _scatter(lost_freedoms: int, power: float) -> Builder:
    """The builder of VAR or STDEV: (Σ(x − mean)² / (n − `lost_freedoms`)) ^ `power`.

    `lost_freedoms` is 1 for a sample and 0 for a population.
    """

    def measure(*xs: Any) -> Any:
        values = np.array(np.broadcast_arrays(*xs))
        counted = ~library.is_text(values)
        mean = np.where(counted, values, 0).sum(axis=0) / counted.sum(axis=0)
        squares = np.where(counted, values - mean, 0) ** 2
        return (squares.sum(axis=0) / (counted.sum(axis=0) - lost_freedoms)) ** power

    def builder(compiler: Compiler, nodes: Sequence[Node]) -> Value:
        cells = [term for node in nodes for term in compiler.block(node).terms if term is not BLANK]
        return applied(measure, *cells) if cells else ERROR

    return builder


_FORECAST = _fitted("FORECAST", 3, lambda at, ys, xs: (at, ys, xs))

RANGE_FUNCTIONS: Builders = {
    **{
        name + ending: _scatter(lost_freedoms=0 if "P" in ending else 1, power=power)
        for name, power in (("STDEV", 0.5), ("VAR", 1.0))
        for ending in ("", ".S", "P", ".P")
    },
    "AVERAGEIF": _with_one_criterion("AVERAGE"),
    "AVERAGEIFS": _with_criteria("AVERAGE"),
    "COUNT": _count,
    "COUNTIF": _count_if,
    "FORECAST": _FORECAST,
    "FORECAST.LINEAR": _FORECAST,
    "INTERCEPT": _fitted("INTERCEPT", 2, lambda ys, xs: (0.0, ys, xs)),
    "LARGE": _ranked("LARGE", sense=-1),
    "MAXIFS": _with_criteria("MAX"),
    "MINIFS": _with_criteria("MIN"),
    "SLOPE": _slope,
    "SMALL": _ranked("SMALL", sense=1),
    "SUMIF": _with_one_criterion("SUM"),
    "SUMIFS": _with_criteria("SUM"),
    "SUMPRODUCT": _sum_product,
    "TRANSPOSE": _transpose,
    "TREND": _fitted("TREND", 3, lambda ys, xs, at: (at, ys, xs)),
}
