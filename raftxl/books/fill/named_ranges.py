"""Reads some named ranges of a workbook, and calculates only the formulas that they need.

Calculating a whole workbook can take a minute, whereas its inputs depend on few formulas.
"""

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import replace

from raftxl.cells import Cell, Rows, to_rows
from raftxl.errors import ErrorValue, RaftError
from raftxl.formulas.addresses import Address, Area
from raftxl.formulas.syntax import Uncalculable
from raftxl.hosts.headless import Book, Calculation, Calculator, references
from raftxl.hosts.headless.translate import translate
from raftxl.xlsx.book import StoredFormula


def calculated_for(
    book: Book, names: Iterable[str], edits: Mapping[Address, Cell] | None = None
) -> Calculation:
    """Calculate only the formulas that the ranges with these defined names depend on.

    A name that the workbook lacks is passed over. `edits` replace what some cells hold.
    """
    areas = [area for name in names if (area := references.named_area(book, name))]
    return Calculator(replace(book, formulas=_needed_formulas(book, areas))).calculate(edits)


def sound_rows(found: Calculation, name: str) -> Rows:
    """The values in a named range. If one is an error value, raise RaftError with its cause."""
    area = references.named_area(found.book, name)
    for cell in area.cells() if area else ():
        if isinstance(found.at(cell), ErrorValue):
            raise RaftError(found.cause(cell))
    return to_rows(found.named(name), name)


def areas_read(found: Calculation, names: Iterable[str]) -> list[Area]:
    """The ranges with these names, and every range that a formula of `found` reads."""
    named = filter(None, (references.named_area(found.book, name) for name in names))
    return [*named, *{area for each in found.translations.values() for area in each.reads}]


def _needed_formulas(book: Book, areas: list[Area]) -> dict[Address, StoredFormula]:
    """The formulas in `areas`, those in the cells that they read, and so on back.

    If one reads cells that it does not name, as INDIRECT does, all the formulas are needed.
    """
    # Each calculated cell that has not been reached yet, and the cell that holds its formula.
    unreached = {
        member: cell
        for cell, formula in book.formulas.items()
        for member in (formula.area.cells() if formula.area else [cell])
    }
    needed, seen, waiting = set[Address](), set(areas), list(areas)
    while waiting:
        area = waiting.pop()
        # A range may be whole columns, so the shorter of the two lists is the one searched.
        cells = area.cells() if area.size < len(unreached) else filter(area.holds, list(unreached))
        for cell in {unreached.pop(each) for each in cells if each in unreached} - needed:
            needed.add(cell)
            with contextlib.suppress(Uncalculable):  # calculating it will give the reason
                translation = translate(book, cell, book.formulas[cell], number=0)
                if translation.reads_more:
                    return book.formulas
                waiting += set(translation.reads) - seen
                seen.update(translation.reads)
    return {cell: formula for cell, formula in book.formulas.items() if cell in needed}
