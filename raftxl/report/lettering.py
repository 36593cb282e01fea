"""The report's font and colours, and the functions that measure and print a line of text.

A *run* is a stretch of text in one font. Sizes and places are in points (1/72 inch).
"""

import itertools
import unicodedata
from functools import cache
from importlib.resources import files
from typing import Literal, TypeAlias
from xml.sax.saxutils import escape

from reportlab.graphics.shapes import Group, Rect, String
from reportlab.lib.colors import Color, HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from raftxl.notices import warn

Anchor: TypeAlias = Literal["start", "middle", "end"]

SIZE = 9.0  # points; nothing is printed smaller
REGULAR, BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"
NAVY, INK, GREY = HexColor("#1F3A5F"), HexColor("#1A1A1A"), HexColor("#566170")
RULE, PALE, WHITE = HexColor("#D0D6DE"), HexColor("#E9EEF5"), HexColor("#FFFFFF")
RED, ORANGE, GREEN = HexColor("#B42318"), HexColor("#C4620F"), HexColor("#1F7A5C")

# PDF readers supply these fonts themselves. Each is paired with the encoding that it covers.
_EAST_ASIAN = {"STSong-Light": "gbk", "HeiseiMin-W3": "cp932", "HYSMyeongJo-Medium": "cp949"}
# Characters that are printed as another that looks alike.
_SIMILAR = str.maketrans({"⌀": "Ø", "∇": "▽", "⁻": "ˉ", "\t": " "})

_FONTS = {
    name: TTFont(name, str(files("font_source_sans_pro") / "files" / f"{name}.ttf"))
    for name in (REGULAR, BOLD)
}
for _font in _FONTS.values():
    pdfmetrics.registerFont(_font)


@cache
def _font_for(letter: str) -> str | None:
    """Return the font that has a letter: "" for the report's own, or None if no font has it.

    An East Asian font is registered with reportlab when it is returned.
    """
    if ord(letter) in _FONTS[REGULAR].face.charToGlyph or letter == "\n":
        return ""
    for name, encoding in _EAST_ASIAN.items():
        if letter.encode(encoding, errors="ignore"):
            pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    return None


def runs(text: str, *, bold: bool = False) -> list[tuple[str, str]]:
    """Split text into runs, and return the font and text of each.

    Control characters other than a new line are dropped, and those in `_SIMILAR` are replaced. A
    letter that no font has is shown as its code. That gives a warning, and so does East Asian text.
    """
    own = BOLD if bold else REGULAR
    if text.isascii() and text.isprintable():
        return [(own, text)]
    text = unicodedata.normalize("NFC", text.translate(_SIMILAR))
    letters = (c for c in text if c == "\n" or unicodedata.category(c) not in ("Cc", "Cf"))
    stretches = []
    for font, group in itertools.groupby(letters, _font_for):
        stretch = "".join(group)
        if font is None:
            warn(
                "Letters that the report's font lacks are printed as their codes, such as [U+0627]."
            )
            stretch = "".join(f"[U+{ord(letter):04X}]" for letter in stretch)
        elif font:
            warn("East Asian letters show only in a PDF reader that has fonts for them.")
        stretches.append((font or own, stretch))
    return stretches


def markup(text: str, *, bold: bool = False) -> str:
    """Return text as markup for a reportlab Paragraph, with its own < and & escaped."""
    tagged = (f'<font name="{font}">{escape(part)}</font>' for font, part in runs(text, bold=bold))
    return "".join(tagged).replace("\n", "<br/>")


def width_of(text: str, size: float = SIZE, *, bold: bool = False) -> float:
    """Return the width in points of one line of text."""
    return sum(pdfmetrics.stringWidth(part, font, size) for font, part in runs(text, bold=bold))


def shortened(text: str, room: float, size: float = SIZE, *, bold: bool = False) -> str:
    """Return text on one line, cut short with "…" if it is wider than `room` points."""
    # Letters are over a point wide, so cutting at `room` letters only shortens the loop below.
    text = " ".join(text.split())[: int(room)]
    while text.strip("…") and width_of(text, size, bold=bold) > room:
        text = text.removesuffix("…")[:-1] + "…"
    return text


def lettered(
    x: float,
    y: float,
    text: str,
    anchor: Anchor = "start",
    colour: Color = INK,
    *,
    bold: bool = False,
    angle: float = 0.0,
) -> Group:
    """Return one line of text for a drawing.

    Its `anchor` is at (x, y) on its baseline, and it is turned `angle` degrees anticlockwise.
    """
    group = Group()
    group.translate(x, y)
    group.rotate(angle)
    along = -width_of(text, bold=bold) * {"start": 0, "middle": 0.5, "end": 1}[anchor]
    for font, part in runs(text.replace("\n", " "), bold=bold):
        group.add(String(along, 0, part, fontName=font, fontSize=SIZE, fillColor=colour))
        along += pdfmetrics.stringWidth(part, font, SIZE)
    return group


def panel(
    x: float, y: float, width: float, height: float, fill: Color | None, stroke: Color | None = None
) -> Rect:
    """Return a rectangle for a drawing, whose bottom left corner is at (x, y)."""
    shape = Rect(x, y, width, height)
    shape.setProperties({"fillColor": fill, "strokeColor": stroke, "strokeWidth": 0.3})
    return shape
