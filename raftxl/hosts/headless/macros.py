"""Decides whether the saved result of a user's own VBA function still stands.

raftxl never runs such a function (a *macro*). Its cell keeps the result that was saved with the
workbook, for as long as no cell that it reads has changed.
"""

from collections.abc import Mapping

from raftxl.cells import Cell
from raftxl.formulas.addresses import Address
from raftxl.formulas.syntax import Uncalculable
from raftxl.hosts.headless.dependence import Readers
from raftxl.hosts.headless.translate import Translation
from raftxl.hosts.headless.values import is_same
from raftxl.xlsx.book import Book


def outdated(
    book: Book, formulas: Mapping[Address, Translation], now: Mapping[Address, Cell]
) -> dict[Address, Uncalculable]:
    """The failure for each macro's cell that reads a cell whose value has changed since saving.

    `now` has the present value of each cell that was calculated or edited.
    """
    calls = {cell: each for cell, each in formulas.items() if each.macro}
    if not calls:
        return {}
    before = book.saved | book.constants
    changed = [cell for cell, value in now.items() if not is_same(before.get(cell), value)]
    origins = {cell: cell for cell in changed}
    Readers({cell: each.reads for cell, each in calls.items()}).spread(origins)
    if changed:  # through INDIRECT or OFFSET it may read any cell
        origins = {cell: changed[0] for cell, each in calls.items() if each.reads_more} | origins
    return {
        cell: Uncalculable(
            f"raftxl does not know the function {each.macro}, and {origins[cell]} has changed",
            "#NAME?",
        )
        for cell, each in calls.items()
        if cell in origins
    }


def kept(formulas: Mapping[Address, Translation]) -> dict[Address, str]:
    """The message for each cell that holds a macro's saved result, or depends on one.

    A cell that reaches the result only through INDIRECT or OFFSET is not found.
    """
    origins = {cell: cell for cell, each in formulas.items() if each.macro}
    if not origins:
        return {}
    Readers({cell: each.reads for cell, each in formulas.items()}).spread(origins)
    return {
        cell: f"the function {formulas[cell].macro} is not recalculated, and keeps its saved value."
        if cell == origin
        else f"it uses the saved value of {origin}, which is not recalculated."
        for cell, origin in origins.items()
    }
