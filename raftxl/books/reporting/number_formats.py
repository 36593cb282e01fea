"""Turns a cell's value into the text that its number format shows.

A format *code*, such as `0.0%` or `[<100]0.000;0.0`, has *sections* between semicolons. One of them
applies to a given number: the first whose condition holds, or with no conditions the first, second
or third for a positive, a negative or zero. Dates and fractions are not handled.
"""

import re

from raftxl.cells import Cell

# A section's condition, such as [>=1000], as its comparison and its limit.
_CONDITION = re.compile(r"\[(<=|>=|<|>|=)(-?[\d.]+)\]")
# One part of a section. The four groups are quoted text, an escaped character, a pattern of digits,
# and any other character. Conditions, colours and padding match with no group, and so show nothing.
_PARTS = re.compile(
    r'"([^"]*)"|\\(.)|\[[^\]]*\]|_.|(General|[#0,]*[#0](?:\.[#0]+)?(?:E[+-]0+)?)|(.)'
)


def shown(value: Cell, code: str = "General") -> str:
    """Return a value as a cell with the number format `code` shows it, with a true minus sign.

    A number whose format is for a date or for text is shown as General.
    """
    if value is None or code == ";;;":
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str):
        return value
    if value != value:  # an error value is a NaN, which alone is unequal to itself
        return repr(value)
    section, signed = _section(value, code)
    parts = _PARTS.findall(section)
    if any(other.isalpha() or other == "@" for *_, other in parts):  # a date, or text
        return shown(value)
    number = abs(value) * (100 if any(other == "%" for *_, other in parts) else 1)
    text = "".join(
        _digits(number, pattern) if pattern else quoted + escaped + other
        for quoted, escaped, pattern, other in parts
    )
    has_digits = any(pattern for _, _, pattern, _ in parts)
    # A negative number that rounds to zero gets no sign.
    negative = signed and value < 0 and has_digits and re.search("[1-9]", text)
    return ("-" + text if negative else text).replace("-", "−")


def _section(value: float, code: str) -> tuple[str, bool]:
    """Return the section of `code` for this value, and whether a minus sign must be added."""
    # Split at each semicolon that is not within quotes.
    sections = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', code)
    if not _CONDITION.search(code):
        at = 1 if value < 0 else 2 if value == 0 else 0
        return (sections[at], False) if at and at < len(sections) else (sections[0], True)
    for section in sections:
        found = _CONDITION.search(section)
        limit = float(found[2]) if found else 0.0
        relation = "<" if value < limit else ">" if value > limit else "="
        if not found or relation in found[1]:
            return section, "-" not in _CONDITION.sub("", section)
    return "General", True


def _digits(number: float, pattern: str) -> str:
    """Write a number that is not negative by a pattern such as "#,##0.0#" or "0.00E+00"."""
    if pattern == "General":
        return f"{number:.0f}" if 1e6 <= number < 1e11 else f"{number:.6g}"
    mantissa, exponent, _ = pattern.partition("E")
    decimals = mantissa.partition(".")[2]
    kind = "E" if exponent else "f"
    separator = "," if "," in pattern else ""
    text = f"{number:{separator}.{len(decimals)}{kind}}"
    # A decimal place that is marked # is dropped if it is a trailing zero.
    optional = 0 if exponent else decimals.count("#")
    return re.sub(rf"0{{0,{optional}}}$", "", text, count=1).rstrip(".")
