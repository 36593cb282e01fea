"""Finds the references in a formula as a file holds it, and changes them and nothing else.

The formula is parsed by `syntax`, so text in quotes is not mistaken for a reference. A *token* is
one word of a formula. Its kind is "cells" for an address and "name" for a defined name.
"""

import contextlib
import re
from collections.abc import Callable, Iterator

from raftxl.formulas.addresses import Area, column_letters
from raftxl.formulas.syntax import Call, Expression, Token, Uncalculable, parse

# One end of an address, such as $B$5: its column and its row, each with any $.
_END = re.compile(r"(\$?[A-Za-z]+)?(\$?[0-9]+)?")


def in_order(expression: Expression) -> Iterator[Token | Call]:
    """Every token and call, from left to right."""
    for node in expression:
        yield node
        if isinstance(node, Call):
            for argument in node.arguments:
                yield from in_order(argument)


def nodes_in(formula: str) -> list[Token | Call]:
    """Every token and call of a formula, from left to right, or none if it cannot be read."""
    try:
        return list(in_order(parse(formula)))
    except Uncalculable:
        return []


def tokens_in(formula: str, *kinds: str) -> list[Token]:
    """The formula's tokens of these kinds, from left to right, or none if it cannot be read."""
    return [node for node in nodes_in(formula) if isinstance(node, Token) and node.kind in kinds]


def single_area(reference: str) -> Area | None:
    """The cells of a text such as 'My sheet'!$B$2:$C$5, or None if it is anything else.

    The area's sheet is "" if the text names none. Whole rows and whole columns give None.
    """
    with contextlib.suppress(Uncalculable, ValueError):
        match parse(reference):
            case (Token("cells", a1, sheet),):
                return Area.parse(sheet, a1)
    return None


def with_tokens(formula: str, kind: str, text_for: Callable[[Token], str]) -> str:
    """The formula with each token of that kind replaced by `text_for(token)`.

    The new text replaces any sheet's name before the token too. This raises `Uncalculable` if the
    formula cannot be read.
    """
    tokens = [n for n in in_order(parse(formula)) if isinstance(n, Token) and n.kind == kind]
    for token in reversed(tokens):  # so that the places of those to the left stay true
        formula = formula[: token.start] + text_for(token) + formula[token.end :]
    return formula


def sheet_as_written(token: Token, formula: str) -> str:
    """What stands before the token's own text in the formula, such as "'My sheet'!", or ""."""
    return formula[token.start : token.end - len(token.text)]


def with_addresses(formula: str, area_for: Callable[[Token], Area | None]) -> str:
    """The formula with each address replaced by `area_for(token)`, or by #REF! if that is None.

    Each address keeps its $ signs and its sheet's name, whatever the sheet of the new area.
    """

    def address(token: Token) -> str:
        area = area_for(token)
        return sheet_as_written(token, formula) + (
            _spelt_like(token.text, area) if area else "#REF!"
        )

    return with_tokens(formula, "cells", address)


def _spelt_like(model: str, area: Area) -> str:
    """The area's address in the form of another: with the same $, or as whole rows or columns."""
    corners = ((area.left, area.top), (area.right, area.bottom))
    ends = []
    for end, (column, row) in zip(model.split(":"), corners, strict=False):
        letters, digits = _END.findall(end)[0]
        letters = re.sub("[A-Za-z]+", column_letters(column), letters)
        ends.append(letters + re.sub("[0-9]+", str(row), digits))
    return ":".join(ends)
