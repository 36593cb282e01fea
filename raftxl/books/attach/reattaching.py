"""Attaches to a workbook that has a Reliability sheet already, and keeps the user's work on it."""

import functools
from collections.abc import Sequence
from dataclasses import replace

from raftxl.books.attach import anchors, existing_sheet
from raftxl.books.attach.following import followed
from raftxl.books.attach.inputs import Listed
from raftxl.books.attach.merging import merge_sheets
from raftxl.books.attach.own_work import own_cells
from raftxl.books.attach.places import Places
from raftxl.hosts.headless import Book
from raftxl.notices import warn
from raftxl.xlsx.graft import graft
from raftxl.xlsx.package import Package


def graft_again(
    book: Book, donor: Book, variables: Sequence[Listed]
) -> tuple[Package, dict[str, str]]:
    """Put the donor's Reliability sheet, which lists `variables`, in place of the one in `book`.

    The donor is a workbook that holds only the new sheet. As `xlsx.graft` does, this returns the
    new file, and the new spelling of each of the donor's defined names that had to be changed.
    """
    (tab,) = donor.sheets
    part, dropped = book.sheets[tab], existing_sheet.own_names(book, tab, donor)
    places = Places(book, donor, tab, variables)
    kept = own_cells(book, donor, places)
    places.set_aside({cell.row for cell in kept} | anchors.annotated_rows(book.package, part))
    for row, place in places.aside.items():
        warn(
            f"Row {row} of {tab} has no place among the new tables. What you had put in it is now "
            f"in row {place}, below the chain."
        )
    package = anchors.anchored(followed(book, places, kept, dropped), part, places)
    merge = functools.partial(merge_sheets, places=places, kept=kept)
    return graft(replace(book, package=package), donor, dropped, merge)
