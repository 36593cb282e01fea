"""Opens a saved workbook in openpyxl, so that it can be changed and saved again."""

import io
import warnings
from copy import copy
from typing import Any

import openpyxl
from openpyxl import Workbook
from openpyxl.styles.cell_style import StyleArray
from openpyxl.utils.indexed_list import IndexedList

from raftxl.xlsx import formats
from raftxl.xlsx.book import Book


def editable_workbook(saved: Book) -> Workbook:
    """The workbook in openpyxl, with each cell's named style right, and no charts or pictures.

    openpyxl would spoil those, so `annotations` copies them from the saved file afterwards.
    """
    content = io.BytesIO(saved.package.to_bytes())
    # openpyxl warns of what it drops. `annotations` copies that back, or gives its own warning.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        workbook: Any = openpyxl.load_workbook(content, keep_vba=formats.has_macros(saved))

    # openpyxl renumbers the named styles, but not the cells' references to them, so mend those.
    styles = saved.package.xml(saved.package.related(saved.part, "styles")[0])
    numbers = {
        int(each.get("xfId", 0)): workbook.named_styles.index(each.get("name"))
        for each in styles.iterfind("{*}cellStyles/{*}cellStyle")
        if each.get("name") in workbook.named_styles
    }
    workbook._cell_styles = IndexedList([StyleArray()])
    for sheet in workbook.worksheets:
        sizes = (*sheet.row_dimensions.values(), *sheet.column_dimensions.values())
        for styled in (each for each in (*sheet._cells.values(), *sizes) if each.has_style):
            styled._style = copy(styled._style)
            styled._style.xfId = numbers.get(styled._style.xfId, 0)

    for sheet in workbook._sheets:
        sheet._charts, sheet._images = [], []
    opened: Workbook = workbook
    return opened
