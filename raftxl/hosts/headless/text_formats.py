"""TEXT, for the number formats that the engine lacks."""

import decimal
import re

from raftxl.cells import Cell
from raftxl.formulas.syntax import Uncalculable
from raftxl.hosts.headless.values import cell_as_text

_SCIENTIFIC = re.compile(r"0(?:\.(0+))?([Ee])([+-])(0+)")
_PLAIN_FORMAT = re.compile(r'(?:"[^"]*"|\\.|AM/PM|[-+0#,.%;:()/@ $£€dmyhs])*', re.IGNORECASE)
_PIECE = re.compile(r'"[^"]*"|\\.|.', re.DOTALL)
_LITERAL = re.compile(r'"[^"]*"|\\.|[-+:() $£€1-9]', re.DOTALL)
_DIGITS = ("0", "#")
# In a format whose literals are each written as L: a literal between digits, or a fraction.
_SPLIT_DIGITS = re.compile(r"[0#][.,]*L[L.,]*[0#]|[0#]L*/")


def unusual_text(value: Cell, format: str) -> str | None:
    """None for the plain formats, which the engine has."""
    if type(value) is not float:
        return None
    outline = _LITERAL.sub("L", format)
    if _PLAIN_FORMAT.fullmatch(format) and not _SPLIT_DIGITS.search(outline):
        return None
    if re.fullmatch(r"[L0#.%;]*", outline):
        return _with_literals(value, format)
    if format.casefold() == "general":
        return cell_as_text(value)
    match = _SCIENTIFIC.fullmatch(format)
    if match is None:
        raise Uncalculable(f"raftxl does not know the format {format[:30]} of TEXT")
    digits, _, power = _rounded(value, f".{len(match[1] or '')}e").partition("e")
    exponent = int(power) if value else 0
    sign = "-" if exponent < 0 else match[3].strip("-")
    return f"{digits}{match[2]}{sign}{abs(exponent):0{len(match[4])}}"


def _with_literals(value: float, format: str) -> str:
    """A format such as a chainage's 0+000.0, whose digits are dealt out around its literals."""
    sections: list[list[str]] = [[]]
    for piece in _PIECE.findall(format):
        if piece == ";":
            sections.append([])
        else:
            sections[-1].append(piece)
    own = 1 if value < 0 else 2 if value == 0 else 0
    pieces = sections[own] if own < len(sections) else sections[0]
    point = pieces.index(".") if "." in pieces else len(pieces)
    before, after = pieces[:point], pieces[point + 1 :]
    places = sum(piece in _DIGITS for piece in after)
    size = abs(value) * 100.0 ** pieces.count("%")
    whole, _, fraction = _rounded(size, f".{places}f").partition(".")
    sign = "-" if value < 0 and len(sections) == 1 and (whole + fraction).strip("0") else ""
    left = _dealt(whole.lstrip("0")[::-1], before[::-1], surplus=True)[::-1]
    right = _dealt(fraction.rstrip("0"), after, surplus=False)
    return "".join([sign, *left, "." * (point < len(pieces)), *right])


def _dealt(digits: str, pieces: list[str], *, surplus: bool) -> list[str]:
    """Working outward from the point. With `surplus`, the last place takes all that are left."""
    places = [index for index, piece in enumerate(pieces) if piece in _DIGITS]
    shown = [p[1:-1] if p[0] == '"' else p[-1] for p in pieces]
    for count, index in enumerate(places):
        taken = digits[count:][::-1] if surplus and index == places[-1] else digits[count:][:1]
        shown[index] = taken or pieces[index].strip("#")
    return shown


def _rounded(value: float, specification: str) -> str:
    with decimal.localcontext(rounding=decimal.ROUND_HALF_UP):
        return format(decimal.Decimal(f"{value:.14e}"), specification)
