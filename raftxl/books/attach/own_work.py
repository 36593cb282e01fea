"""Tells the user's own cells on a Reliability sheet from those that attaching wrote.

The *old* sheet is the one in the user's file, and the *new* one is laid out to replace it. Each old
cell is compared with the cell in its place on the new sheet. Whatever differs, in more than a
formula's addresses, is the user's. It is kept, unless it stands where the calculation needs a
formula of its own. The *chain* is the sheet's table of copies of the cells that the margin reads.
"""

from raftxl.books.attach import existing_sheet
from raftxl.books.attach.places import Places
from raftxl.books.attach.sheet import CHAIN
from raftxl.books.layout import Formula
from raftxl.books.migration import attached_sheets
from raftxl.errors import quoted
from raftxl.formulas.addresses import Address, Area
from raftxl.formulas.syntax import as_typed
from raftxl.hosts.headless import Book
from raftxl.notices import warn


def own_cells(old: Book, new: Book, places: Places) -> set[Address]:
    """The cells of the old sheet that are to be put on the new one as they are.

    A warning names each cell of the user's that stands where the new sheet needs a formula. But a
    formula in the chain, or in a table's row that has gone, is dropped with no warning.
    """
    tab, kept = places.tab, set()
    entered = existing_sheet.entered_cells(old, tab)
    covered = _merged_away(new, tab)
    swept_means = existing_sheet.named_areas(new, tab)["out_sweep"].column(-1)  # left of the βs
    names = existing_sheet.named_areas(old, tab)
    for cell in sorted(c for c in (*old.constants, *old.formulas) if c.sheet == tab):
        content, place = existing_sheet.content(old, cell), places.cell(cell)
        is_formula = isinstance(content, Formula)
        if cell in entered:
            # The new sheet was built with what was entered, unless the command changed it. A
            # formula is still taken from the old sheet, where its references will be moved.
            if is_formula and place and content == existing_sheet.content(new, place):
                kept.add(cell)
        elif places.is_in_table(cell) and is_formula and _is_from_table(places, cell, place):
            continue
        elif place is None or not (
            place in new.constants or place in new.calculated_cells or place in covered
        ):
            kept.add(cell)  # the new sheet has nothing there
        elif _is_alike(old, cell, new, place) or attached_sheets.is_our_label(content):
            continue  # it is as attaching wrote it
        elif place in new.constants or swept_means.holds(place):
            kept.add(cell)  # a label, or one of the means at which β is charted
        elif not attached_sheets.is_our_formula(content, names):
            shown = as_typed(str(content)[1:]) if is_formula else content
            warn(
                f"{cell} held {quoted(shown, longest=200)}, which is not kept, because the "
                "calculation needs that cell. Type it beside the tables."
            )
    return kept


def _is_alike(old: Book, cell: Address, new: Book, place: Address) -> bool:
    """Whether an old cell holds the same as its `place` does, a formula's addresses aside."""
    before = existing_sheet.comparable_content(old, cell)
    return before == existing_sheet.comparable_content(new, place)


def _is_from_table(places: Places, cell: Address, place: Address | None) -> bool:
    """Whether a formula in the body of a table is assumed to be one that attaching wrote.

    That is so in a row that has no `place` on the new sheet. It is also so throughout the chain,
    whose formulas change whenever the workbook's do.
    """
    return place is None or places.table_of(cell.row) == CHAIN


def _merged_away(book: Book, tab: str) -> set[Address]:
    """The cells that a merged cell hides."""
    merges = book.package.xml(book.sheets[tab]).iterfind("{*}mergeCells/{*}mergeCell")
    areas = [Area.parse(tab, merge.get("ref", "")) for merge in merges]
    return {cell for area in areas for cell in area.cells() if cell != area.corner}
