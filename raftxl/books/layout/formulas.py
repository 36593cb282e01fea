"""Builds the text of worksheet formulas: quoted words, live sentences and calls of RAFT_WHY."""

import re

_LONGEST_LITERAL = 250  # Excel refuses a file with over 255 characters in one quoted string
_UNEXPLAINED = "An input cell holds an error, or the raftxl add-in is not installed."


class Formula(str):
    """Text that is to be written as a formula. Any other text stays text, even if it starts "="."""


def literal(text: str) -> str:
    """Quote text for use inside a formula. Long text becomes several pieces joined by &."""
    starts = range(0, len(text) or 1, _LONGEST_LITERAL)
    pieces = (text[start : start + _LONGEST_LITERAL].replace('"', '""') for start in starts)
    return "&".join(f'"{piece}"' for piece in pieces)


def expression(text: str) -> str:
    """Return `text` as a piece of formula: a formula without its "=", or plain words quoted."""
    return text[1:] if text.startswith("=") else literal(text)


def sentence(text: str, *values: object) -> Formula:
    """Return a formula that shows `text` with the value of an expression in place of each {}.

    Each of `values` is an expression or a cell. To round one, use FIXED and not TEXT, whose format
    codes change with the user's language.
    """
    first, *rest = text.split("{}")
    parts = [literal(first)]
    for value, words in zip(values, rest, strict=True):
        parts += [str(value), literal(words)]
    return Formula("=" + "&".join(part for part in parts if part != '""'))


def why_of(call: str) -> str:
    """Return the RAFT_WHY formula that explains `call`, which must be a single RAFT_ call.

    RAFT_F(a,b) becomes RAFT_WHY("RAFT_F",a,b), which shows the call's error or warnings, or else
    "OK".
    """
    match = re.fullmatch(r"=?(RAFT_\w+)\((.*)\)", call, re.DOTALL)
    if match is None:
        raise ValueError(f"{call} is not a single RAFT_ call.")
    # LibreOffice does not call a function whose argument holds an error, so IFERROR supplies a
    # message for that case.
    return f'=IFERROR(RAFT_WHY("{match[1]}",{match[2]}),{literal(_UNEXPLAINED)})'
