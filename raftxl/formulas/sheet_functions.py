"""The functions of logic, text and ranges that a chain of cells may use beyond `library`.

Each is a *builder*: it takes the compiler and the parsed arguments of a call, and returns a term (a
compiled formula) or a block (a grid of terms).
"""

from collections.abc import Callable, Sequence

import numpy as np

from raftxl.errors import BadFormula
from raftxl.formulas import library
from raftxl.formulas.blocks import Value, for_each, single
from raftxl.formulas.compiler import Builders, Compiler, as_number
from raftxl.formulas.range_functions import RANGE_FUNCTIONS, Builder, numeric
from raftxl.formulas.terms import BLANK, ERROR, Constant, Term, TextConstant, applied, constant
from raftxl.formulas.tree import FunctionCall, Node, OperatorRun


def _if(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    """IF. Where the condition is fixed, the other branch is not compiled, and may hold anything."""
    compiler.check_count("IF", nodes, 2, 3)
    condition = single(compiler.operand(nodes[0]))
    if isinstance(condition, Term) and isinstance(known := as_number(condition), Constant):
        taken = (*nodes, 0.0)[1 if known.value else 2]  # a missing third argument is FALSE, or 0
        return ERROR if np.isnan(known.value) else compiler.value(taken)
    values = [condition, *(compiler.operand(node) for node in nodes[1:])]
    return for_each(values, lambda parts: compiler.conditional(nodes[0], parts))


def _first_that_holds(compiler: Compiler, pairs: Sequence[Node], otherwise: Node) -> Value:
    """Compile `pairs` (condition, result, condition, result…) as nested IFs."""
    for condition, result in reversed(list(zip(pairs[::2], pairs[1::2], strict=False))):
        otherwise = FunctionCall("IF", (condition, result, otherwise))
    return compiler.value(otherwise)


def _switch(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    """Excel's SWITCH, which compares its first argument with each value in turn."""
    compiler.check_count("SWITCH", nodes, 3, 128)
    subject, *cases = nodes  # the cases are: value, result, value, result…, and perhaps a default
    pairs = [
        node if index % 2 else OperatorRun((subject, node), ("=",))
        for index, node in enumerate(cases)
    ]
    has_default = len(cases) % 2 == 1
    return _first_that_holds(compiler, pairs, otherwise=cases[-1] if has_default else np.nan)


def _of_each(name: str, build: Callable[[Term], Term]) -> Builder:
    """The builder of a function of one argument, which `build` compiles for each of its cells."""

    def builder(compiler: Compiler, nodes: Sequence[Node]) -> Value:
        compiler.check_count(name, nodes, 1, 1)
        return for_each([compiler.operand(nodes[0])], lambda parts: build(parts[0]))

    return builder


def _of_text(function: Callable[..., str | float]) -> Builder:
    """The builder of a function of text, which is worked out at once by `function`.

    Its arguments must not depend on a variable. Each is passed as text, even if it is a number.
    """

    def builder(compiler: Compiler, nodes: Sequence[Node]) -> Value:
        texts = []
        for term in map(compiler.term, nodes):
            if not isinstance(term, Constant):
                raise BadFormula(
                    f"{compiler.what} builds text from a variable, which a chain cannot. Keep "
                    "that variable fixed, or test the number itself with < or >=."
                )
            texts.append("" if term is BLANK else getattr(term, "text", f"{term.value:.15g}"))
        try:
            result = function(*texts)
        except (TypeError, ValueError):
            return ERROR
        return TextConstant(result) if isinstance(result, str) else constant(result)

    return builder


def _same_as(name: str) -> Builder:
    """The builder of a function that is only another name for `name`."""
    return lambda compiler, nodes: compiler.call(FunctionCall(name, tuple(nodes)))


def _to_step(name: str, towards: str) -> Builder:
    """The builder of CEILING.MATH or its like, in terms of `towards` (CEILING or FLOOR).

    The multiple to round to is 1 unless it is given, and its sign is ignored.
    """

    def builder(compiler: Compiler, nodes: Sequence[Node]) -> Value:
        compiler.check_count(name, nodes, 1, 2)
        multiple = FunctionCall("ABS", (nodes[1] if len(nodes) == 2 else 1.0,))
        return compiler.call(FunctionCall(towards, (nodes[0], multiple)))

    return builder


_IS_ERROR = _of_each("ISERROR", lambda term: applied(lambda x: 1.0 - np.isfinite(x), term))
_JOIN = _of_text(lambda *texts: "".join(texts))

SHEET_FUNCTIONS: Builders = {
    "&": _JOIN,
    # LibreOffice shows Excel's CEILING and FLOOR under these names.
    **{f"{name}.XCL": _same_as(name) for name in ("CEILING", "FLOOR")},
    **{
        f"{name}.{kind}": _to_step(f"{name}.{kind}", name)
        for name in ("CEILING", "FLOOR")
        for kind in ("MATH", "PRECISE")
    },
    **RANGE_FUNCTIONS,
    "CONCAT": _JOIN,
    "CONCATENATE": _JOIN,
    "EXACT": _of_text(lambda first, second: float(first == second)),
    "IF": _if,
    "IFS": lambda compiler, nodes: _first_that_holds(compiler, nodes, np.nan),
    "ISBLANK": _of_each("ISBLANK", lambda term: constant(term is BLANK)),
    "ISERROR": _IS_ERROR,
    "ISNUMBER": _of_each("ISNUMBER", numeric),
    "ISTEXT": _of_each("ISTEXT", lambda term: applied(lambda x: 1.0 * library.is_text(x), term)),
    "LEFT": _of_text(lambda text, count="1": text[: int(count)]),
    "LEN": _of_text(len),
    "LOWER": _of_text(str.lower),
    "MID": _of_text(lambda text, start, count: text[int(start) - 1 :][: int(count)]),
    "NA": lambda compiler, nodes: ERROR,
    "RIGHT": _of_text(lambda text, count="1": text[max(len(text) - int(count), 0) :]),
    "SWITCH": _switch,
    "TRIM": _of_text(lambda text: " ".join(text.split())),
    "UPPER": _of_text(str.upper),
    "VALUE": _of_each("VALUE", as_number),
}
