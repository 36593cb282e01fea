"""Rewrites the calls that the engine (formualizer) gets wrong into forms that it gets right.

Some rewrite the parsed formula, and others its *terms*, which are parts that are already translated
into the engine's text. Names that end in an underscore are `adapters`. `kinds` has a letter for
what each argument takes (see `signatures`), and `number` identifies the cell.
"""

import re

from raftxl.formulas.syntax import Call, Expression, Token, split
from raftxl.hosts.headless import signatures
from raftxl.hosts.headless.terms import Translated, ValueShape, ordinary_call

# The engine takes numbers within 1e-12 of each other as equal. For each function that seeks a
# number: the index of the argument that is sought, and the slice of those among which it is sought.
_SEEKS = {
    **dict.fromkeys(("HLOOKUP", "MATCH", "VLOOKUP", "XLOOKUP", "XMATCH"), (0, slice(1, 2))),
    **dict.fromkeys(("DELTA", "RANK", "RANK.AVG", "RANK.EQ"), (0, slice(1, 2))),
    **dict.fromkeys(("PERCENTRANK", "PERCENTRANK.INC"), (1, slice(1))),
    "SWITCH": (0, slice(1, -1, 2)),
}
# A literal that cannot be a tiny number: text, TRUE, FALSE, or a number of 1 or more.
_NEVER_TINY = re.compile(r'"[^"]*"|TRUE|FALSE|[1-9][0-9.]*')


def mended_call(name: str, terms: list[Translated], kinds: str, number: int) -> Translated:
    """The translated call of one of Excel's functions, with its arguments mended where need be.

    This may change the list `terms`.
    """
    if name in _SEEKS and len(terms) > 1:
        return _magnified(name, terms, kinds, number)
    if name == "OFFSET" and len(terms) in (4, 5):
        # The height (index 3) goes with the shift in rows (1), and the width (4) with columns (2).
        for size, shift in zip(range(3, len(terms)), (1, 2), strict=False):
            # A negative height or width runs backward, so move the start and make it positive.
            if (text := terms[size].text) and not text.isdigit():
                start = f"TRUNC({terms[shift].text or 0})+MIN(TRUNC({text})+1,0)"
                terms[shift] = Translated(start, max(terms[shift].shape, terms[size].shape))
                terms[size] = Translated(f"ABS({text})", terms[size].shape)
    if name == "NUMBERVALUE" and terms:
        terms[0] = _through("ZERO_IF_EMPTY_", terms[0])
    return ordinary_call(name, terms, kinds, number)


def _magnified(name: str, terms: list[Translated], kinds: str, number: int) -> Translated:
    """The translated call of a lookup, made safe for tiny numbers such as probabilities.

    If the number sought turns out to be tiny, it and those among which it is sought are multiplied
    by one large factor, so that the engine can tell them apart.
    """
    place, among = _SEEKS[name]
    sought = terms[place]
    if not sought.text or _NEVER_TINY.fullmatch(sought.text):
        return ordinary_call(name, terms, kinds, number)
    tiny = f"TINY_({sought.text})"
    terms[place] = _through("MAGNIFIED_IF_TINY_", sought)
    terms[among] = [
        Translated(f"IF({tiny},MAGNIFIED_({each.text}),{each.text})", each.shape)
        if each.text
        else each
        for each in terms[among]
    ]
    result = ordinary_call(name, terms, kinds, number)
    if name in ("HLOOKUP", "VLOOKUP"):  # their result comes from the table that was magnified
        return Translated(f"RESTORED_({result.text},{tiny})", result.shape)
    return result


def _through(helper: str, term: Translated) -> Translated:
    """The term wrapped in a call of an adapter that works element by element."""
    return Translated(
        f"{helper}({term.text or 'BLANK_()'})", ValueShape.ARRAY if term.shape else ValueShape.ONE
    )


def as_listed(tree: Expression, term: Translated, number: int) -> Translated:
    """The term for an argument of MIN or its like, whose parsed form is `tree`.

    Such a function passes over text in a cell, but reads text that is given directly as a number.
    So an argument that may be text and is no reference is wrapped in LISTED_.
    """
    if term.shape or not _may_be_direct_text(tree):
        return term
    return Translated(f"LISTED_({number},{term.text})")


def _may_be_direct_text(tree: Expression) -> bool:
    """Whether an expression is text in quotes, a call that gives no reference, or a join by &."""
    match tree:
        case (Token("text"),):
            return True
        case (Call(name),) if name and not signatures.may_give_cells(name):
            return True
    return bool(split(tree, ("&",))[1])


def with_chosen_area(call: Call) -> Call:
    """A call of INDEX rewritten without its fourth argument, which chooses among several ranges.

    The choice becomes nested IFs, each with an INDEX into one of the ranges.
    """
    ranges, row, column, choice = call.arguments
    match ranges:
        case (Call("", several),):
            pass
        case _:
            several = (ranges,)
    if choice in ((), (Token("number", "1"),)):
        return Call("INDEX", (several[0], row, column))
    chosen: Expression = (Token("error", "#REF!"),)
    for place, each in reversed(list(enumerate(several, 1))):
        is_it = (Call("INT", (choice,)), Token("operator", "="), Token("number", str(place)))
        call = Call("IF", (is_it, (Call("INDEX", (each, row, column)),), chosen))
        chosen = (call,)
    return call


def with_roots(tree: Expression) -> Expression:
    """The expression with POWER in the place of each ^ whose exponent may be a fraction.

    raftxl's POWER gives the odd roots of a negative number, as Excel does.
    """
    factors, operators = split(tree, ("+", "-", "*", "/"), binary=True)
    rewritten: list[Token | Call] = []
    for factor, operator in zip(factors, [*operators, ""], strict=True):
        (base, *powers), _ = split(factor, ("^",))
        if base and all(powers) and not all(map(_is_whole, powers)):
            for power in powers:
                factor = base = (Call("POWER", (base, power)),)
        rewritten += [*factor, Token("operator", operator)] if operator else factor
    return tuple(rewritten)


def _is_whole(power: Expression) -> bool:
    """Whether an exponent is a whole number that is typed as such."""
    return isinstance(power[0], Token) and len(power) == 1 and power[0].text.isdigit()
