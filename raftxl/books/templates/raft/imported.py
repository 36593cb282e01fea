"""The record of an import: a hidden copy of the loads as their files gave them.

When the files are imported again, whatever differs from this copy is known to have been typed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from raftxl.books.layout import Sheet, styles
from raftxl.books.templates.raft.schedule import read_schedule, table_of
from raftxl.cells import Rows
from raftxl.errors import RaftError
from raftxl.hosts.headless import Book, references
from raftxl.model.schedule import Point, ScheduledLoad
from raftxl.notices import collect_warnings

LOADS, FACTS = "calc_imported", "calc_import_facts"  # the defined names of the record's two parts


@dataclass(frozen=True)
class Imported:
    """What one import of loads gave.

    Attributes:
        loads: as they were placed on the raft, so with `shift` in their positions.
        shift: from the files' origin to the raft's, in m.
        notes: what the import wrote in the input `file_notes`.
        cases: what the load cases were said to be, each as `--case` takes it.
    """

    loads: Sequence[ScheduledLoad]
    shift: Point
    notes: str
    cases: Sequence[str] = ()


def add_imported(sheet: Sheet, imported: Imported) -> None:
    """Write the record in hidden rows: a title, one row of facts, and the table of loads."""
    rows = table_of(imported.loads)
    title, facts, table = sheet.take(), sheet.take(), sheet.take(len(rows))
    sheet.put(title.cell(0), "As imported. Do not change these rows.", styles.REMARK)
    listed = (*imported.shift, imported.notes, "\n".join(imported.cases))
    for index, value in enumerate(listed):
        sheet.put(facts.cell(0, index), value, styles.REMARK)
    for row, values in enumerate(rows):
        for column, cell in enumerate(values):
            sheet.put(table.cell(row, column), cell, styles.REMARK)
    sheet.define(FACTS, facts.column(0, len(listed)))
    sheet.define(LOADS, table.column(0, len(rows[0])))
    sheet.hide(title.row(0, 2 + table.height))


def last_import(book: Book) -> Imported | None:
    """Return the record in a saved workbook, or None if it has none or it cannot be read."""
    match _typed_cells(book, FACTS):
        case [[float(along_x), float(along_y), notes, cases]]:
            try:
                with collect_warnings(wanted=False):  # the import itself gave the warnings
                    loads = read_schedule(_typed_cells(book, LOADS), needs_sizes=False)
            except RaftError:
                return None
            options = str(cases or "").splitlines()
            return Imported(loads, (along_x, along_y), str(notes or ""), options)
    return None


def _typed_cells(book: Book, name: str) -> Rows:
    """Return the constants in a named range, or one blank if the workbook lacks that name."""
    area = references.named_area(book, name)
    return [[book.constants.get(cell) for cell in row] for row in area.rows()] if area else [[None]]
