"""Makes a workbook recalculate on opening, so that a saved result cannot go out of date.

LibreOffice trusts a plain formula's saved value. It loads an array formula without calculating it,
and does not then recalculate the formulas that read the array when an input is edited.

The cure is the *trigger*, one cell that is calculated as the workbook opens. Each plain formula
that reads an array is made to depend on it. So is the cell that shows the add-in's version, which
each verdict reads.

The trigger must not be a volatile function, such as NOW: Excel would then run every check again
after each edit in any open workbook.
"""

from collections.abc import Iterable, Iterator

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.worksheet import Worksheet

import raftxl
from raftxl.books.layout.formulas import literal
from raftxl.formulas.addresses import Area, area_of
from raftxl.formulas.rewriting import tokens_in

# The defined names of a condition that is always true but is calculated on opening, and of the cell
# that shows the add-in's version.
ON_OPENING = "calc_on_opening"
VERSION = "calc_version"

# It shows nothing and leads nowhere. LibreOffice calculates a HYPERLINK once, as it loads a file,
# and with it every cell that depends on it.
TRIGGER_FORMULA = '=HYPERLINK("","")'

_TOO_OLD = "Needs a newer raftxl"
_NEEDED = literal(".".join(raftxl.__version__.split(".")[:2]))
# This shows "raftxl" and the add-in's version, if that is at least the one that wrote the workbook.
# Otherwise it says that the add-in is too old, or absent.
VERSION_FORMULA = (
    f'=IF({ON_OPENING},IFERROR("raftxl "&RAFT_VERSION({_NEEDED}),'
    f'IF(ISERROR(RAFT_VERSION()),"No add-in","{_TOO_OLD}")))'
)
# A condition that holds when a recent enough add-in is answering.
ADD_IN_ANSWERS = f'LEFT({VERSION},6)="raftxl"'


def reason_for_no_result(otherwise: str) -> str:
    """Return an expression for the words that say why a verdict cannot be given.

    They say that the add-in is too old, is absent, or has trouble of its own, such as a call that
    ran out of time. If the add-in is well, they are `otherwise`.
    """
    trouble = 'RAFT_WHY("RAFT_VERSION")'
    too_old = literal("this workbook needs a newer raftxl than the one installed.")
    absent = literal("there is no verdict, because the raftxl add-in is not installed.")
    return (
        f'IF({VERSION}="{_TOO_OLD}",{too_old},'
        f'IFERROR(IF({trouble}="OK",{literal(otherwise)},{trouble}),{absent}))'
    )


def define_on_opening(workbook: Workbook, trigger: Area) -> None:
    """Define the name `ON_OPENING`, which reads `trigger`, the cell of `TRIGGER_FORMULA`."""
    # This is TRUE whatever becomes of that cell, even if it is cleared or deleted.
    always = f'ISTEXT(IFERROR({trigger}&"",""))'
    workbook.defined_names[ON_OPENING] = DefinedName(ON_OPENING, attr_text=always)


def calculate_on_opening(workbook: Workbook, sheets: Iterable[Worksheet]) -> None:
    """Wrap each plain formula that reads an array formula in IF(calc_on_opening, ...).

    Its value stays the same, but LibreOffice now calculates it, and so the array, on opening.
    """
    cells = [
        (sheet.title, cell)
        for sheet in sheets
        for cell in sheet._cells.values()  # iter_rows would add empty cells
        if cell.data_type == "f"
    ]
    arrays = [Area.parse(tab, c.value.ref) for tab, c in cells if isinstance(c.value, ArrayFormula)]
    for tab, cell in cells:
        if isinstance(formula := cell.value, str):
            read = _areas_read(workbook, tab, formula)
            if any(area.overlap(array) for area in read for array in arrays):
                cell.value = f"=IF({ON_OPENING},{formula[1:]})"


def _areas_read(workbook: Workbook, tab: str, formula: str) -> Iterator[Area]:
    """The cells that a formula on the sheet `tab` reads, by address or through defined names."""
    for token in tokens_in(formula, "cells", "name"):
        if token.kind == "cells":
            yield area_of(token.prefix or tab, token.text.replace("$", ""))
        elif token.text in workbook.defined_names:
            yield from _areas_read(workbook, tab, workbook.defined_names[token.text].attr_text)
