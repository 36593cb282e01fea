"""Estimates the size of text. Merged cells never grow to fit, so row heights are worked out here.

A font's `size` and a row's height are in points, and widths are in pixels. An *em* is a length
equal to the font's size.
"""

import math

POINTS_PER_PIXEL = 0.75

_PADDING = 12  # pixels of a cell that text cannot use
_SLACK = 1.04  # a margin on widths, since programs and printers set a font a little differently
_LINE_SPACING = 1.28  # the height of a line of text, in ems
_ROW_PADDING = 2  # points
# Calibri's widths in ems, rounded up. They are listed here, and not read from an installed font, so
# that every machine gives the same layout.
_EMS = {
    character: width
    for characters, width in [
        (" ijlI.,:;'’|", 0.26),
        ("frt()[]-!J", 0.35),
        ('csz/"²³', 0.42),
        ("aegkvxyFLSTEYZ0123456789=+−×<>≤≥*^_", 0.50),
        ("bdhnopquKPRXBC", 0.54),
        ("mwMW%@&…", 0.85),
    ]
    for character in characters
}
_OTHER_EMS = 0.65  # for any character that is not listed


def text_width(text: str, size: float) -> float:
    """Return the width in pixels of one line of text, in a font of `size` points."""
    ems = sum(_EMS.get(character, _OTHER_EMS) for character in text)
    return ems * size / POINTS_PER_PIXEL * _SLACK


def count_lines(text: str, pixels: float, size: float) -> int:
    """Return the number of lines to which `text` wraps in a cell that is `pixels` wide."""
    room = pixels - _PADDING
    lines = 0
    for paragraph in text.split("\n"):
        used = math.inf  # pixels of this line; infinite, so that the first word starts a new one
        for word in paragraph.split(" "):
            width = text_width(word, size)
            used += text_width(" ", size) + width
            if used > room:
                whole_lines, used = divmod(width, room)
                lines += 1 + int(whole_lines)
    return lines


def capacity(lines: int, pixels: float, size: float) -> int:
    """Return a low estimate of how many characters of prose fit in so many lines of a cell."""
    # Wrapped lines are taken as 90% full, and the average character as 0.92 of the width of "a".
    return int(0.9 * lines * (pixels - _PADDING) / text_width("a", size) / 0.92)


def height_of(lines: int, size: float) -> float:
    """Return the height in points of a row that holds so many lines of text."""
    return math.ceil(lines * size * _LINE_SPACING) + _ROW_PADDING
