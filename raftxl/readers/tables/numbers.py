"""Recognises numbers in a file, where the decimal mark may be a point or a comma.

A number such as "1,250" is "doubtful", since it may be 1250 or 1.25. Only the file's other numbers
can settle which: "0,25" elsewhere proves that the comma is the decimal mark.
"""

import re
from collections.abc import Iterable

# A number with no grouping, such as "12", "0,5" or "1.2e3".
_PLAIN = r"[+\-−–]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d{1,3})?"
# A number with thousands separators, such as "24 000" or "1.250,5".
_GROUPED = r"[+\-−–]?[1-9]\d{0,2}(?:[.,'’ ]\d{3})+(?:[.,]\d+)?"
_NUMBER = re.compile(rf"{_GROUPED}|{_PLAIN}", re.ASCII)
# A number may be followed by its unit.
_UNIT = r"(?: ?(?:%|[A-Za-z][^,.;]{0,10}))?"
# One point or comma before exactly three digits, which could be a decimal mark or a thousands
# separator. The groups are the digits before it, the mark, and the rest.
_EITHER = re.compile(rf"([+\-−–]?[1-9]\d{{0,2}})([.,])(\d{{3}}{_UNIT})", re.ASCII)
# A number whose last mark, which is captured, is its decimal mark, unless it is doubtful.
_DECIMAL = re.compile(rf"[+\-−–]?(?:\d*|\d{{1,3}}(?:[.,'’ ]\d{{3}})+)([.,])\d+{_UNIT}", re.ASCII)
# A number with the same mark twice, as in "1.250.000". That can only be a thousands separator.
_THOUSANDS = re.compile(rf"[+\-−–]?[1-9]\d{{0,2}}([.,])\d{{3}}(?:\1\d{{3}})+{_UNIT}", re.ASCII)
# A whole number, or one with a point that is not followed by exactly three digits.
_SIMPLE = re.compile(r"-?\d{1,15}(?:\.(?:\d{1,2}|\d{4,20}))?", re.ASCII)
_OTHER = {".": ",", ",": "."}
# Text of more characters than this is not taken for a number.
_LONGEST = 40


def is_number(cell: object) -> bool:
    """Whether the cell is a bare number, under either decimal mark."""
    if isinstance(cell, str):
        return len(cell) <= _LONGEST and cell[-1:] != "," and bool(_NUMBER.fullmatch(cell))
    return type(cell) is float


def is_simple(text: str) -> bool:
    """Whether the text is a plain number that `float` reads rightly under either decimal mark."""
    return _SIMPLE.fullmatch(text) is not None


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks that these cells prove. "0,25" proves the comma, and "1,250" nothing."""
    marks = set()
    for cell in set(cells):
        if not isinstance(cell, str) or len(cell) > _LONGEST or is_doubtful(cell):
            continue
        if match := _THOUSANDS.fullmatch(cell):
            marks.add(_OTHER[match[1]])
        elif match := _DECIMAL.fullmatch(cell):
            marks.add(match[1])
    return marks


def is_doubtful(text: str) -> bool:
    """Whether the mark could be a decimal mark or a thousands separator, as in "1,250" or "1.250".

    A number with an exponent, such as "1.250e3", is not doubtful.
    """
    match = _EITHER.fullmatch(text)
    return match is not None and re.match(r"\d{3}[eE][+-]?\d", match[3]) is None


def settle(text: str, decimal_mark: str) -> str:
    """Rewrite a doubtful number so that it has one reading, now that the decimal mark is known.

    "1,250" gives "1.250" if the decimal mark is the comma, and "1250" if it is the point.
    """
    return text.replace(_OTHER[decimal_mark], "", 1).replace(decimal_mark, ".", 1)
