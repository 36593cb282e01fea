"""A hidden copy of the loads as their files gave them.

When the files are imported again, whatever differs from this copy is known to have been typed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from raftxl.books.layout import Sheet, styles
from raftxl.cells import Rows

LOADS, FACTS = "calc_imported", "calc_import_facts"


@dataclass(frozen=True)
class Imported:
    loads: Rows  # standard rows, with the shift in their positions
    shift: tuple[float, float]  # m from the files' origin to the raft's
    notes: str  # what the import wrote in file_notes
    cases: Sequence[str] = ()  # as --case takes them


def add_imported(sheet: Sheet, imported: Imported) -> None:
    title, facts, table = sheet.take(), sheet.take(), sheet.take(len(imported.loads))
    sheet.put(title.cell(0), "As imported. Do not change these rows.", styles.REMARK)
    listed = (*imported.shift, imported.notes, "\n".join(imported.cases))
    for index, value in enumerate(listed):
        sheet.put(facts.cell(0, index), value, styles.REMARK)
    for row, values in enumerate(imported.loads):
        for column, cell in enumerate(values):
            sheet.put(table.cell(row, column), cell, styles.REMARK)
    sheet.define(FACTS, facts.column(0, len(listed)))
    sheet.define(LOADS, table.column(0, len(imported.loads[0])))
    sheet.hide(title.row(0, 2 + table.height))
