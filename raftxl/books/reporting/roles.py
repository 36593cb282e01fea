"""What a cell is for, such as a heading, an input or the verdict.

A cell's *role* is the name of its style in `layout.styles`, or "" if it matches none of those.
"""

from typing import Any

from raftxl.books.layout import styles
from raftxl.xlsx.book import Book

_STYLES = [each for each in vars(styles).values() if isinstance(each, styles.Style)]


class Roles:
    """Tells the role of each openpyxl cell of one workbook."""

    def __init__(self, book: Book) -> None:
        # openpyxl renumbers the named styles but not the cells' references to them, so its
        # `cell.style` is wrong once LibreOffice has saved the file. The file's numbers are right.
        roles = {each.named().name: each.name for each in _STYLES}
        self._by_number: dict[int, str] = {
            int(named.get("xfId", 0)): roles[named.get("name", "")]
            for part in book.package.related(book.part, "styles")
            for named in book.package.xml(part).iterfind("{*}cellStyles/{*}cellStyle")
            if named.get("name") in roles
        }

    def of(self, cell: Any) -> str:
        """The role of the cell's named style, or else of the style that the cell looks like."""
        if not cell.has_style:
            return ""
        return self._by_number.get(cell._style.xfId) or _by_look(cell)


def _by_look(cell: Any) -> str:
    """The role of a cell with no named style of raftxl's, from its font, fill and alignment.

    This serves the sheet that `raftxl attach` adds, which brings no named styles into the user's
    own workbook.
    """
    font, is_filled = cell.font, bool(cell.fill.fill_type)
    colour, hangs = str(font.color and font.color.rgb)[-6:], cell.alignment.vertical == "top"
    is_ruled = bool(cell.border.bottom and cell.border.bottom.style)
    alike = [
        each
        for each in _STYLES
        if (each.size, each.bold, each.colour) == (font.sz, bool(font.b), colour)
        and (bool(each.fill), each.hangs) == (is_filled, hangs)
    ]

    def differences(style: styles.Style) -> tuple[bool, bool]:
        return bool(style.underline) != is_ruled, style.align != cell.alignment.horizontal

    return min(alike, key=differences).name if alike else ""
