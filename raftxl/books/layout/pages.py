"""Printing on A4, with page breaks that fall between blocks."""

from collections.abc import Container, Sequence

from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from raftxl.books.layout.measure import POINTS_PER_PIXEL

_A4 = (595.0, 842.0)  # points
# Margins are in inches, of 72 points each.
_MARGINS = PageMargins(left=0.6, right=0.45, top=0.5, bottom=0.65, header=0.2, footer=0.3)
_FULL = 0.97  # the share of a page to fill, since printers differ
_LEAST_FULL = 0.35  # a block moves whole to the next page only if it leaves this share filled
# A column's printed width over its width on screen. Widths are stored as a number of digits, and a
# screen rounds the width of a digit down to 7 pixels.
_PRINTED_WIDER = 1.05


def page_height(pixels_wide: float, *, landscape: bool) -> float:
    """Return the total height of rows, in points, that one page holds.

    A sheet that is `pixels_wide` is shrunk to the page's width if need be, and then more rows fit.
    """
    width, height = reversed(_A4) if landscape else _A4
    width -= 72 * (_MARGINS.left + _MARGINS.right)
    height -= 72 * (_MARGINS.top + _MARGINS.bottom)
    scale = min(1.0, width / (pixels_wide * POINTS_PER_PIXEL * _PRINTED_WIDER))
    return _FULL * height / scale


def page_starts(
    heights: Sequence[float],
    room: float,
    repeated: int,
    joined: Container[int],
    forced: Container[int],
) -> list[int]:
    """Return the numbers, from 1, of the rows that begin the second and later pages.

    Args:
        heights: the height of every row, in points.
        room: the height that a page holds, in points.
        repeated: how many rows at the top of the sheet are repeated on every page.
        joined: the rows that stay with the one above, and so form a block. A block is split only if
            it is taller than a page, or moving it would leave a page mostly empty.
        forced: the rows that must begin a page.
    """
    room -= sum(heights[:repeated])
    starts = [repeated + 1]
    for row in range(repeated + 2, len(heights) + 1):
        if row in forced:
            starts.append(row)
        elif sum(heights[starts[-1] - 1 : row]) > room:
            # This row overflows the page. Find the first and last rows of its block.
            first = next((r for r in range(row, starts[-1], -1) if r not in joined), row)
            last = next((r for r in range(row, len(heights)) if r + 1 not in joined), len(heights))
            fits = sum(heights[first - 1 : last]) <= room
            leaves_enough = sum(heights[starts[-1] - 1 : first - 1]) >= _LEAST_FULL * room
            starts.append(first if fits and leaves_enough else row)
    return starts[1:]


def set_up(cells: Worksheet, starts: Sequence[int], repeated: range, *, landscape: bool) -> None:
    """Set a sheet to print on A4, one page wide, with its file, tab and page number at the foot.

    A new page begins at each row of `starts`, and the `repeated` rows head every page.
    """
    cells.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    cells.page_setup.paperSize = int(cells.PAPERSIZE_A4)
    cells.page_setup.orientation = "landscape" if landscape else "portrait"
    cells.page_setup.fitToWidth, cells.page_setup.fitToHeight = 1, 0
    cells.page_margins = _MARGINS
    cells.print_title_rows = f"{repeated[0]}:{repeated[-1]}"
    assert cells.oddFooter is not None
    footer = [(cells.oddFooter.left, "&F  ·  &A"), (cells.oddFooter.right, "Page &P of &N")]
    for part, text in footer:
        part.text, part.size, part.font = text, 8, "Calibri,Regular"
    for row in starts:
        cells.row_breaks.append(Break(id=row - 1))
