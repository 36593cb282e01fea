"""A cell's value as its number format shows it."""

import re

from raftxl.cells import Cell

_CONDITION = re.compile(r"\[(<=|>=|<|>|=)(-?[\d.]+)\]")
_PARTS = re.compile(
    r'"([^"]*)"|\\(.)|\[[^\]]*\]|_.|(General|[#0,]*[#0](?:\.[#0]+)?(?:E[+-]0+)?)|(.)'
)


def shown(value: Cell, code: str = "General") -> str:
    if value is None or code == ";;;":
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str):
        return value
    if value != value:  # an error
        return repr(value)
    section, signed = _section(value, code)
    parts = _PARTS.findall(section)
    if any(other.isalpha() or other == "@" for *_, other in parts):  # a date, or text
        return shown(value)
    number = abs(value) * (100 if any(other == "%" for *_, other in parts) else 1)
    text = "".join(_digits(number, p[2]) if p[2] else "".join(p) for p in parts)
    negative = signed and value < 0 and any(p[2] for p in parts) and re.search("[1-9]", text)
    return ("-" + text if negative else text).replace("-", "−")


def _section(value: float, code: str) -> tuple[str, bool]:
    """The part of the format that applies, and whether the minus sign is still to be added."""
    sections = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', code)
    if not _CONDITION.search(code):
        at = 1 if value < 0 else 2 if value == 0 else 0
        return (sections[at], False) if at and at < len(sections) else (sections[0], True)
    for section in sections:
        found = _CONDITION.search(section)
        limit = float(found[2]) if found else 0.0
        if not found or ("<" if value < limit else ">" if value > limit else "=") in found[1]:
            return section, "-" not in _CONDITION.sub("", section)
    return "General", True


def _digits(number: float, pattern: str) -> str:
    if pattern == "General":
        return f"{number:.0f}" if 1e6 <= number < 1e11 else f"{number:.6g}"
    mantissa, exponent, _ = pattern.partition("E")
    decimals = mantissa.partition(".")[2]
    kind = "E" if exponent else "f"
    text = f"{number:{',' * (',' in pattern)}.{len(decimals)}{kind}}"
    optional = decimals.count("#") * (not exponent)
    return re.sub(rf"0{{0,{optional}}}$", "", text, count=1).rstrip(".")
