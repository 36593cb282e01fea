"""Excel's TEXT, for the number formats that the engine (formualizer) lacks.

A format is made of *pieces*: the places for digits (0 and #), the point, and *literals*, which are
shown as they stand. Semicolons divide it into sections for positive, negative and zero values.
"""

import decimal
import re

from raftxl.cells import Cell
from raftxl.formulas.syntax import Uncalculable
from raftxl.hosts.headless.values import cell_as_text

# A format such as 0.00E+00. Its groups are the decimals, the E, the sign and the exponent's digits.
_SCIENTIFIC = re.compile(r"0(?:\.(0+))?([Ee])([+-])(0+)")
# The formats that the engine handles, unless they match `_SPLIT_DIGITS`.
_PLAIN_FORMAT = re.compile(r'(?:"[^"]*"|\\.|AM/PM|[-+0#,.%;:()/@ $£€dmyhs])*', re.IGNORECASE)
_PIECE = re.compile(r'"[^"]*"|\\.|.', re.DOTALL)
_LITERAL = re.compile(r'"[^"]*"|\\.|[-+:() $£€1-9]', re.DOTALL)
_DIGITS = ("0", "#")
# In a format whose literals are each written as L: a literal between digits, or a fraction.
_SPLIT_DIGITS = re.compile(r"[0#][.,]*L[L.,]*[0#]|[0#]L*/")


def unusual_text(value: Cell, format: str) -> str | None:
    """The number in this format, or None if the engine can be left to format the value.

    It handles literals among the digits, "General" and scientific formats. Any other format that
    the engine lacks raises `Uncalculable`. A value that is not a number gives None.
    """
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
    decimals, letter, sign_shown, exponent_places = match.groups("")
    digits, _, power = _rounded(value, f".{len(decimals)}e").partition("e")
    exponent = int(power) if value else 0
    sign = "-" if exponent < 0 else sign_shown.strip("-")  # E+ shows a plus, and E- does not
    return f"{digits}{letter}{sign}{abs(exponent):0{len(exponent_places)}}"


def _with_literals(value: float, format: str) -> str:
    """The number in a format that has literals among its digits, such as a chainage's 0+000.0."""
    # Choose the section: the first is for positive values, the second negative, and the third zero.
    sections: list[list[str]] = [[]]
    for piece in _PIECE.findall(format):
        if piece == ";":
            sections.append([])
        else:
            sections[-1].append(piece)
    section = 1 if value < 0 else 2 if value == 0 else 0
    pieces = sections[section] if section < len(sections) else sections[0]
    # Round the number to as many decimals as that section has places after its point.
    point = pieces.index(".") if "." in pieces else len(pieces)
    before, after = pieces[:point], pieces[point + 1 :]
    places = sum(piece in _DIGITS for piece in after)
    size = abs(value) * 100.0 ** pieces.count("%")
    whole, _, fraction = _rounded(size, f".{places}f").partition(".")
    sign = "-" if value < 0 and len(sections) == 1 and (whole + fraction).strip("0") else ""
    # Fill the places on each side, working outward from the point.
    left = _filled_places(whole.lstrip("0")[::-1], before[::-1], surplus=True)[::-1]
    right = _filled_places(fraction.rstrip("0"), after, surplus=False)
    decimal_point = "." if point < len(pieces) else ""
    return "".join([sign, *left, decimal_point, *right])


def _filled_places(digits: str, pieces: list[str], *, surplus: bool) -> list[str]:
    """The text of each piece on one side of the point, with the digits put into their places.

    `digits` and `pieces` both run outward from the point. With `surplus`, the outermost place takes
    all the digits that are left. A place with no digit shows 0 for "0", and nothing for "#".
    """
    places = [index for index, piece in enumerate(pieces) if piece in _DIGITS]
    shown = [p[1:-1] if p[0] == '"' else p[-1] for p in pieces]
    for count, index in enumerate(places):
        taken = digits[count:][::-1] if surplus and index == places[-1] else digits[count:][:1]
        shown[index] = taken or pieces[index].strip("#")
    return shown


def _rounded(value: float, specification: str) -> str:
    """The number in a Python format, rounded as a spreadsheet does: from 15 digits, halves up."""
    with decimal.localcontext(rounding=decimal.ROUND_HALF_UP):
        return format(decimal.Decimal(f"{value:.14e}"), specification)
