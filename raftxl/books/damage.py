"""What a saved workbook has lost of raftxl's own sheets, names and formulas.

A report must not rest on a result that has been typed over or deleted. So each sheet that raftxl
lays out has a *record*, in a hidden defined name (see `layout.contents`). It holds the sheet's
*tab*, which is the name that raftxl gave it, and its defined names. It also lists the sheet's
*blocks*, which are rectangles of raftxl's formulas, each with the number of references that those
formulas make. This module compares a workbook with its records.
"""

from collections.abc import Collection, Iterable, Iterator

from raftxl.books import recognition
from raftxl.books.layout.contents import CONTENTS, Contents, count_references, names_read
from raftxl.books.layout.freshness import ON_OPENING
from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address
from raftxl.formulas.rewriting import single_area
from raftxl.hosts.headless import Book, references

_MOST_NAMED = 5  # items that a message lists
_REMEDY = "Undo that, go back to a copy, or give the inputs to a new workbook with raftxl new."


def refuse_if_incomplete(book: Book, name: str, optional: Collection[str] = ()) -> None:
    """Refuse a workbook that has lost one of raftxl's sheets or defined names.

    `name` is how the message names the workbook. The `optional` sheets may be gone.
    """
    sheets = _sheet_records(book)
    tabs = {each.tab: _present_tab(book, each) for each in sheets}
    if deleted := [tab for tab, now in tabs.items() if not now and tab not in optional]:
        what = "sheet" if len(deleted) == 1 else "sheets"
        raise RaftError(f"{name} has lost its {what} {listed(deleted)}. {_REMEDY}")
    names = [name for each in sheets if tabs[each.tab] for name in (*each.names, *each.blocks)]
    names += _names_read_from(
        book, {now for tab, now in tabs.items() if now and tab not in optional}
    )
    if lost := [each for each in dict.fromkeys(names) if _is_lost(book, each)]:
        raise RaftError(
            f"{name} has lost {listed(lost)}: the defined name, or its cells or their sheet, has "
            f"been deleted. {_REMEDY}"
        )


def undefined_inputs(book: Book) -> list[str]:
    """The inputs that raftxl's formulas read, but whose defined names have been deleted."""
    names = _names_read_from(book, {*present_tabs(book).values()})
    return [name for name in names if name.startswith("in_") and not book.definition(name)]


def present_tabs(book: Book) -> dict[str, str]:
    """What each of raftxl's remaining sheets is now called, by the tab that raftxl gave it."""
    return {each.tab: now for each in _sheet_records(book) if (now := _present_tab(book, each))}


def records_apart_from(book: Book, tabs: Collection[str]) -> list[str]:
    """The defined names that hold the records of all sheets but those now called `tabs`."""
    return [
        name for name, each in _stored_records(book).items() if _present_tab(book, each) not in tabs
    ]


def overwritten(book: Book) -> list[Address]:
    """The cells in which a formula of raftxl's has been typed over or cleared.

    A formula that was replaced by another with at least as many references is not noticed.
    """
    sheets = _sheet_records(book)
    cells = [cell for sheet in sheets for cell in _cells_short_of_references(book, sheet)]
    # Check each single result by its defined name too, since an inferred record has no blocks.
    names = [name for sheet in sheets for name in sheet.names]
    names += _names_read_from(book, {*present_tabs(book).values()})
    results = (references.named_area(book, name) for name in names if name.startswith("out_"))
    single = (area.corner for area in results if area and area.size == 1)
    cells += [cell for cell in single if _is_typed(book, cell)]
    return list(dict.fromkeys(cells))


def refuse_overwritten(cells: Collection[Address], name: str) -> None:
    """Refuse the workbook `name` if there are any `cells`.

    The caller passes those of the `overwritten` cells on which its report would rest.
    """
    if cells:
        raise RaftError(
            f"raftxl's formula is typed over or deleted in {listed(cells)} of {name}, so what "
            f"follows from it is not raftxl's result. {_REMEDY}"
        )


def listed(items: Iterable[object]) -> str:
    """The first few items for a message, with the number of the rest."""
    texts = [*map(str, items)]
    more = len(texts) - _MOST_NAMED
    return ", ".join(texts[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def _cells_short_of_references(book: Book, sheet: Contents) -> Iterator[Address]:
    """The changed cells of each block whose formulas make fewer references than were recorded."""
    for name, count in sheet.blocks.items():
        area = references.named_area(book, name)
        cells = list(area.cells()) if area else []
        formulas = [book.formulas[cell].text for cell in cells if cell in book.formulas]
        if sum(map(count_references, formulas)) < count:
            # Where another formula is typed, the count does not say which cell of the block it is.
            yield from [cell for cell in cells if _is_typed(book, cell)] or cells


def _is_typed(book: Book, cell: Address) -> bool:
    """Whether a cell is blank, or holds a typed value or a formula that refers to nothing."""
    if cell in book.formulas:
        return not count_references(book.formulas[cell].text)
    return cell not in book.calculated_cells


def _names_read_from(book: Book, tabs: Collection[str]) -> list[str]:
    """raftxl's defined names in the formulas of these sheets.

    The sheets on which those names lie are searched too, and so on.
    """
    formulas = (formula for cell, formula in book.formulas.items() if cell.sheet in tabs)
    names = list(dict.fromkeys(name for each in formulas for name in names_read(each.text)))
    areas = filter(None, (references.named_area(book, name) for name in names))
    reached = {*tabs, *(area.sheet for area in areas)}
    return names if len(reached) == len(tabs) else _names_read_from(book, reached)


def _stored_records(book: Book) -> dict[str, Contents]:
    """Each sheet's record, by the defined name that holds it."""
    return {
        name: Contents.read(definition)
        for (scope, key), (name, definition) in book.names.items()
        if scope is None and key.startswith(CONTENTS)
    }


def _sheet_records(book: Book) -> list[Contents]:
    """The record of each of raftxl's sheets, as stored or else as far as it can be inferred."""
    return list(_stored_records(book).values()) or _inferred_records(book)


def _inferred_records(book: Book) -> list[Contents]:
    """Records, with no blocks, for a workbook that stores none.

    For a template's workbook, each name is expected on the sheet where the blank template has it.
    In any other workbook, raftxl's sheet is the one with the verdict, such as a sheet that `attach`
    added.
    """
    tabs: dict[str, list[str]] = {}
    if template := recognition.likeliest_template(book):
        marks = recognition.MARKS[template.name]
        for name, area in recognition.areas_in(template).items():
            if name in marks or book.definition(name):
                tabs.setdefault(area.sheet, []).append(name)
    elif verdict := references.named_area(book, "out_verdict"):
        for name, _ in book.names.values():
            found = references.named_area(book, name) if names_read(name) else None
            if found and found.sheet == verdict.sheet:
                tabs.setdefault(verdict.sheet, []).append(name)
    return [Contents(tab, names) for tab, names in tabs.items()]


def _present_tab(book: Book, sheet: Contents) -> str | None:
    """What a recorded sheet is now called, as its names show, or None if it has been deleted."""
    areas = (references.named_area(book, name) for name in (*sheet.blocks, *sheet.names))
    return next((area.sheet for area in areas if area), None)


def _is_lost(book: Book, name: str) -> bool:
    """Whether a defined name has been deleted, or its cells or their sheet have."""
    definition = book.definition(name)
    if definition is None:
        return True
    if name == ON_OPENING:  # its formula still works if its cell is deleted
        return False
    area = single_area(definition)
    return "#REF!" in definition or (area is not None and not references.named_area(book, name))
