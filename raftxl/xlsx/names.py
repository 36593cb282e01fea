"""The defined names of a workbook that openpyxl holds."""

from openpyxl import Workbook

from raftxl.formulas.addresses import Area
from raftxl.formulas.rewriting import single_area


def named_areas(workbook: Workbook) -> dict[str, Area]:
    """The cells of each name of the whole workbook that stands for one rectangle of cells."""
    definitions = {name: each.attr_text or "" for name, each in workbook.defined_names.items()}
    return {name: area for name, text in definitions.items() if (area := single_area(text))}
