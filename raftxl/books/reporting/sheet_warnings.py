"""Gathers the warnings that a workbook's sheets show, for its report to repeat.

A cell that may show one has a defined name that ends in "warning", or in "why" if it holds a call
of RAFT_WHY.
"""

from collections.abc import Iterable

from raftxl.books.fill.messages import ALL_IS_WELL
from raftxl.books.layout.results import WARNING, WHY
from raftxl.formulas.addresses import Address
from raftxl.hosts.headless import Book, Calculation, references


def message_cells(book: Book) -> dict[str, Address]:
    """Return each cell that may show a warning, by its name.

    They are in order of sheet and row, except that the lines of RAFT_WHY all come last.
    """
    cells = {
        name: area.corner
        for scope, name in book.names
        if scope is None and name.startswith("out_") and name.endswith((WARNING, WHY))
        if (area := references.named_area(book, name))
    }
    tabs = list(book.sheets)

    def place(name: str) -> tuple[bool, int, int]:
        return name.endswith(WHY), tabs.index(cells[name].sheet), cells[name].row

    return {name: cells[name] for name in sorted(cells, key=place)}


def sheet_warnings(found: Calculation, said: Iterable[str] = ()) -> list[str]:
    """Return the warnings in a calculated workbook, leaving out those that are `said` already.

    A warning that is not on the verdict's sheet starts with its sheet's name. A cell may join
    several warnings together, so any text that was already given is removed from each later cell's.
    """
    verdict = references.named_area(found.book, "out_verdict")
    known, warnings = [text for text in said if text], []
    for cell in message_cells(found.book).values():
        text = found.at(cell)
        if not isinstance(text, str) or text in ALL_IS_WELL:
            continue
        rest = text
        for each in sorted(known, key=len, reverse=True):
            rest = rest.replace(each, "")
        if (rest := " ".join(rest.split())) and not any(rest in each for each in known):
            known += [text, rest]
            is_with_verdict = verdict is None or cell.sheet == verdict.sheet
            warnings.append(rest if is_with_verdict else f"{cell.sheet} sheet: {rest}")
    return warnings
