"""The defined names of a workbook that openpyxl holds."""

import contextlib

from openpyxl import Workbook

from raftxl.formulas.addresses import Area


def named_areas(workbook: Workbook) -> dict[str, Area]:
    """The cells of each name of the whole workbook that stands for one rectangle of cells."""
    found = {}
    for name, defined in workbook.defined_names.items():
        sheet, _, a1 = (defined.attr_text or "").rpartition("!")
        sheet = sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet
        with contextlib.suppress(ValueError):
            found[name] = Area.parse(sheet, a1)
    return found
