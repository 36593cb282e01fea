"""Finds any statement in a frame program's output that its units are not kN and m.

A column of reactions with no unit is taken in kN and m, but only if there is no such statement.
"""

import re
from collections.abc import Iterator, Sequence

from raftxl.errors import quoted
from raftxl.readers.frames.headings import unit_size
from raftxl.readers.tables.rows import SheetRows
from raftxl.readers.tables.stated_units import ABOUT_UNITS
from raftxl.units import OTHER_UNITS

# SAP2000 and ETABS give the model's units under this heading, in the table Program Control.
_UNITS_HEADING = re.compile(r"(curr(ent)? ?)?units", re.IGNORECASE)


def other_units_stated(sheets: Sequence[SheetRows]) -> str:
    """The first such statement and its place, for a message, or "" if there is none."""
    for sheet in sheets:
        for text in _statements(sheet):
            if _names_other_units(text):
                return f"{quoted(text)} in {sheet.source}"
    return ""


def _statements(sheet: SheetRows) -> Iterator[str]:
    """The text of each row that speaks of units, and of the cells under a heading "Units"."""
    for at, row in enumerate(sheet.rows):
        words = " ".join(cell for cell in row.cells if isinstance(cell, str))
        if not ABOUT_UNITS.search(words):
            continue
        yield words
        for column, text in enumerate(row.texts):
            if _UNITS_HEADING.fullmatch(text):
                # A row that gives each column's type may come first.
                yield from (each.text(column) for each in sheet.rows[at + 1 : at + 3])


def _names_other_units(text: str) -> bool:
    """Whether the text names a unit of force or length other than kN and m."""
    # "in" is the inch in "kN, in, C", but not in "Units in kN".
    words = re.findall(r"\w+", re.sub(r"(?<![,-])\s+in\s", " ", text.casefold()))
    sizes = {unit_size(column, word) for word in words for column in ("fz", "x")}
    return bool(sizes - {None, 1} or OTHER_UNITS.search(text.casefold()))
