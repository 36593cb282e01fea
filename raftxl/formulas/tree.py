"""Parses a formula into a tree of nodes, with Excel's precedence of operators.

`syntax` has already cut the text into tokens and nested its brackets. A formula may have been
*typed* by a person as text, or *shown* by a spreadsheet program through FORMULATEXT. Either may use
a decimal comma, with semicolons between arguments.
"""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from raftxl.errors import BadFormula, RaftError, quoted
from raftxl.formulas import syntax
from raftxl.formulas.syntax import Expression, Token, Uncalculable, Unreadable

MAX_LENGTH = 32_767  # what a cell can hold
MAX_NESTING = 64  # as in Excel

COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
_LEVELS = (COMPARISONS, ("&",), ("+", "-"), ("*", "/"), ("^",))  # loosest first
_LEVEL_OF_OPERATOR = {
    operator: level for level, operators in enumerate(_LEVELS) for operator in operators
}
# A formula that is pasted from a document may have these characters for its operators and quotes.
_TYPOGRAPHY = str.maketrans("−–×·÷“”", '--**/""')
_OF_ONE_ARGUMENT = r"\b(?:SQRT|EXP|LN|ABS|A?(?:SIN|COS|TAN)|RADIANS)\("
_SHEET_DOT_CELL = re.compile(r"(.+)\.([A-Za-z]{1,3}[0-9]{1,7})")
# Advice to add to a syntax error, by the character at which it was found.
_HINTS = {
    ",": " Use a point for decimals, and no thousands separator.",
    "*": " Use ^ for a power.",
}


@dataclass(frozen=True)
class Name:
    """A variable, a defined name, or the address of one cell."""

    text: str
    sheet: str = ""


@dataclass(frozen=True)
class CellRange:
    """A range, such as B5:B7."""

    text: str
    sheet: str = ""


@dataclass(frozen=True)
class OperatorRun:
    """Operands joined by operators of one precedence, which are applied from left to right.

    There is one more operand than operators. A long sum is one flat node, and so cannot exhaust
    Python's stack.
    """

    operands: tuple["Node", ...]
    operators: tuple[str, ...]


@dataclass(frozen=True)
class FunctionCall:
    """A call, with the function's name in upper case."""

    name: str
    arguments: tuple["Node", ...]


@dataclass(frozen=True)
class TablePart:
    """A structured reference, such as Loads[dead]."""

    text: str


@dataclass(frozen=True)
class Array:
    """An array constant, such as {1,2;3,4}."""

    rows: tuple[tuple["Node", ...], ...]


# None is a skipped argument, and NaN an error value.
Node: TypeAlias = (
    float | str | Name | CellRange | TablePart | Array | OperatorRun | FunctionCall | None
)


@dataclass(frozen=True)
class _Source:
    """How a formula is written.

    `what` names it in messages, and `shown` is true if a spreadsheet program wrote the text.
    """

    what: str
    decimal_comma: bool
    shown: bool


def parse(text: str, what: str = "limit_state", *, decimal_comma: bool | None = None) -> Node:
    """The tree of a formula. A syntax error raises `BadFormula`, which calls the formula `what`.

    Give `decimal_comma` for a formula that a spreadsheet program shows. For one that a person typed
    it is worked out from the text, which is refused if it is ambiguous.
    """
    if len(text) > MAX_LENGTH:
        raise BadFormula(f"{what} has {len(text):,} characters; the limit is {MAX_LENGTH:,}.")
    shown = decimal_comma is not None
    text = text.rstrip() if shown else text.translate(_TYPOGRAPHY).rstrip()
    if decimal_comma is None:
        decimal_comma = _has_decimal_comma(text, what)
    source = _Source(what, decimal_comma, shown)
    try:
        items = syntax.parse(text, "typed with decimal comma" if source.decimal_comma else "typed")
        return _PrecedenceParser(items, end=len(text), source=source, depth=0).whole()
    except Unreadable as error:
        rest = text[error.start :]
        raise BadFormula(
            f"{what} has a syntax error at character {error.start + 1}: expected {error.expected}, "
            f"found {quoted(rest, 20) if rest else 'the end'}.{_HINTS.get(rest[:1], '')}"
        ) from None
    except Uncalculable:
        raise _too_deep(what) from None


def walk(node: Node) -> Iterator[Node]:
    """Yield the node, and then its operands or arguments at every depth, from left to right."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        if isinstance(node, OperatorRun | FunctionCall):
            waiting += reversed(node.operands if isinstance(node, OperatorRun) else node.arguments)


def shows_decimal_comma(formulas: Iterable[str]) -> bool:
    """Whether the program that showed these formulas writes 0,5 for a half."""
    found = False
    for formula in formulas:
        # Texts, sheets' names, arrays and tables' columns may hold any mark, so mask them.
        bare = re.sub(r""""[^"]*"|'[^']*'|\{[^{}]*\}|\[.*\]""", "x", formula)
        # A decimal point, or a comma that cannot be within a number, rules out a decimal comma.
        if re.search(r"(?<![\w.])[0-9]+\.[0-9]|,(?![0-9])|(?<![0-9]),|[^\W\d]\$?[0-9]+,", bare):
            return False
        # A comma can separate arguments only in a call that may take several, so remove those
        # calls. A comma that is left, or any semicolon, is evidence of a decimal comma.
        outside = re.sub(r"\w\(.*\)", "", re.sub(_OF_ONE_ARGUMENT, " (", bare))
        found = found or ";" in bare or "," in outside
    return found


def _has_decimal_comma(text: str, what: str) -> bool:
    """Whether a typed formula writes 0,5 for a half, as it does if it also has semicolons."""
    bare = re.sub(r'"[^"]*"', "", text)
    if ";" not in bare or not re.search(r"[0-9],[0-9]", bare):
        return False
    if re.search(r"[0-9]\.[0-9]|,(?![0-9])|[^\W\d]\w{0,9},", bare):
        raise BadFormula(
            f"{what} uses both ; and , so a comma between digits is ambiguous. "
            "Use one separator between arguments, and one decimal mark."
        )
    return True


def _too_deep(what: str) -> RaftError:
    return BadFormula(f"{what} nests more than {MAX_NESTING} brackets. Simplify it.")


class _PrecedenceParser:
    """Parses one run of operands and operators by their precedence (precedence climbing).

    The run is a whole formula or one argument. It stops at the character `end`, and lies within
    `depth` brackets. `place` is the index of the next item to read.
    """

    def __init__(self, items: Expression, end: int, source: _Source, depth: int) -> None:
        if depth > MAX_NESTING:
            raise _too_deep(source.what)
        self.items = [*items, Token("end", "", start=end)]
        self.operators = [
            item.text if isinstance(item, Token) and item.kind == "operator" else ""
            for item in self.items
        ]
        self.source, self.depth, self.place = source, depth, 0

    def whole(self) -> Node:
        """The node for the whole run, of which nothing may be left over."""
        node = self._expression(0)
        if self.place < len(self.items) - 1:
            raise self._expected("an operator")
        return node

    def _expected(self, expected: str) -> Unreadable:
        """The syntax error for finding the next item where `expected` should be."""
        return Unreadable(syntax.UNREADABLE, self.items[self.place].start, expected)

    def _accept(self, *operators: str) -> bool:
        """Consume the next item if it is one of these operators, and return whether it was."""
        found = self.operators[self.place] in operators
        if found:
            self.place += 1
        return found

    def _expression(self, loosest: int) -> Node:
        """Read operands while the operators between them are of level `loosest` or tighter."""
        node = self._signed()
        while (level := _LEVEL_OF_OPERATOR.get(self.operators[self.place], -1)) >= loosest:
            operands, operators = [node], []
            while self._accept(*_LEVELS[level]):
                operators.append(self.operators[self.place - 1])
                operands.append(self._expression(level + 1))
            node = OperatorRun(tuple(operands), tuple(operators))
        return node

    def _signed(self) -> Node:
        """Read one operand with its signs, colons and percent signs.

        As in Excel, a sign binds tighter than a power, so -2^2 is 4.
        """
        negative, percents = False, 0
        while self._accept("+", "-", "@"):
            negative ^= self.operators[self.place - 1] == "-"
        node = self._operand()
        while self._accept(":"):
            node = _joined(node, self._operand())
        while self._accept("%"):
            percents += 1
        if negative:
            node = -node if isinstance(node, float) else OperatorRun((-1.0, node), ("*",))
        return OperatorRun((node, *[100.0] * percents), ("/",) * percents) if percents else node

    def _operand(self) -> Node:
        """Read one number, text, error, reference, array, call or pair of brackets."""
        item = self.items[self.place]
        if isinstance(item, Token) and item.kind in ("operator", "end"):
            raise self._expected("a number, a name or (")
        self.place += 1
        if isinstance(item, syntax.Call):
            return self._call(item)
        if item.kind == "number":
            return self._number(item.text)
        if item.kind == "text":
            return item.text[1:-1].replace('""', '"')
        if item.kind == "error":
            return math.nan
        if item.kind == "table":
            return TablePart(item.text)
        if item.kind == "array":
            return self._array(item.text[1:-1])
        text, sheet = item.text.replace("$", ""), item.prefix
        if self.source.shown and not sheet and (dotted := _SHEET_DOT_CELL.fullmatch(text)):
            sheet, text = dotted.groups()
        return (CellRange if ":" in text else Name)(text, sheet)

    def _array(self, text: str) -> Array:
        """The array constant whose text, without its braces, is given.

        Programs and locales differ in the marks between columns and between rows. Rows end at "|"
        if there is one, and otherwise at ";".
        """
        element = r"[0-9]*,?[^,;|.\\]+" if self.source.decimal_comma else r"[^,;|\\]+"
        # Each element's text, with the separator that follows it.
        found = re.findall(rf'\s*("(?:[^"]|"")*"|-?{element})\s*(.?)', text)
        marks = {mark for _, mark in found}
        rows: list[list[Node]] = [[]]
        for content, mark in found:
            rows[-1].append(parse(content, self.source.what, decimal_comma="," in content))
            if mark == ("|" if "|" in marks else ";"):
                rows.append([])
        if len({len(row) for row in rows}) > 1 or not found:
            raise BadFormula(f"{self.source.what} has an array whose rows differ in length.")
        return Array(tuple(map(tuple, rows)))

    def _call(self, call: syntax.Call) -> Node:
        """The node for a function's call, or for what a pair of plain brackets holds."""
        if not call.name and len(call.arguments) != 1:
            expected = "an operator" if call.arguments else "a number, a name or ("
            raise Unreadable(syntax.UNREADABLE, call.ends[0], expected)
        arguments = tuple(
            _PrecedenceParser(items, end, self.source, self.depth + 1).whole() if items else None
            for items, end in zip(call.arguments, call.ends, strict=False)
        )
        return FunctionCall(call.name, arguments) if call.name else arguments[0]

    def _number(self, text: str) -> float:
        """A number's value. A typed 1,500 is refused, since it may mean 1.5 or 1500."""
        what = self.source.what
        if (
            "," in text
            and not self.source.shown
            and re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text)
        ):
            raise BadFormula(f"{text} in {what} is ambiguous: write it without the comma.")
        value = float(text.replace(",", "."))
        if math.isinf(value):
            raise BadFormula(f"{quoted(text)} in {what} is too large a number.")
        return value


def _joined(first: Node, last: Node) -> Node:
    """The node for first:last, which is a plain range if both are names on one sheet."""
    if isinstance(first, Name) and isinstance(last, Name) and last.sheet in ("", first.sheet):
        return CellRange(f"{first.text}:{last.text}", first.sheet)
    return OperatorRun((first, last), (":",))
