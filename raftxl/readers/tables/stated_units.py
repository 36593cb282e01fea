"""Finds the units that a table of loads or cases states outside its headings.

A unit in the row below the header, or in a row above it, joins its column's heading. A unit in a
title, a footnote or another sheet belongs to no one column. If it could change a column's "bare"
numbers, which are those with no unit in their cell or their heading, the table is refused.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeAlias

from raftxl.errors import RaftError, quoted
from raftxl.readers.tables.headings import split_heading, unbracketed
from raftxl.readers.tables.numbers import is_number
from raftxl.readers.tables.rows import Row
from raftxl.readers.tables.table import Table
from raftxl.units import NO_UNIT, comparable_unit, conversion

# The unit in which a column's bare numbers would be read: "" for none, and None if not known.
UnitOf: TypeAlias = Callable[[str], str | None]

# Words which show that a note is about units, as in "Units: kip, ft" or "All loads in kips".
ABOUT_UNITS = re.compile(r"\b(curr)?units?\b|\b(force|load|reaction)s? (are )?in\b", re.IGNORECASE)

# raftxl's own units. A note that names one of these changes nothing.
_USUAL = ("m", "kN", "kNm", "kN/m", "kPa")
# The word after an opening bracket or after "in", which may be a unit.
_IN_A_NOTE = re.compile(r"(?:[(\[]|\bin\s+(?:metric |short )?)([^\s()\[\],;]+)")
# In a row of units, unknown text of up to this many characters may be a unit too.
_LONGEST_UNIT = 8
# How far down each of the other sheets a note about units is looked for.
_NOTE_ROWS = 50


def with_units(table: Table, unit_of: UnitOf) -> Table:
    """The table with each unit in its column's heading. A doubtful unit is refused.

    `unit_of` gives, from a heading, the unit in which that column's bare numbers would be read.
    """
    table = _from_below(table)
    headings = list(table.headings)
    # The two rows over the header may hold units, and the nearer one wins.
    above = [row for row in table.notes if row.number < table.header_number]
    for row in reversed(above[-2:]):
        for column, unit in list(_over_columns(row, table, unit_of)):
            headings[column] = _heading_with_unit(headings[column], unit)
        table = replace(table, headings=list(headings))
    # A unit in any other note belongs to no column in particular.
    for row in table.notes:
        if row not in above[-2:] or not _heads_columns(row):
            for unit in _mentioned(row):
                for column in range(len(headings)):
                    _refuse_doubt(table, column, unit, table.where(row), unit_of)
    for unit, where in _forces_on_other_sheets(table):
        for column, heading in enumerate(headings):
            if unit_of(heading):
                _refuse_doubt(table, column, unit, where, unit_of)
    return table


def _forces_on_other_sheets(table: Table) -> Iterator[tuple[str, str]]:
    """The units of force in notes such as "All loads in kips", each with its place.

    A length is passed over, since covers often say "dimensions in mm" of the drawings.
    """
    for sheet in table.workbook:
        for row in () if sheet is table.sheet else sheet.rows[:_NOTE_ROWS]:
            if ABOUT_UNITS.search(" ".join(row.texts)):
                forces = (unit for unit in _mentioned(row) if conversion(_kind(unit) or "", "kN"))
                yield from ((unit, f"row {row.number} of {sheet.source}") for unit in forces)


def _kind(text: str) -> str | None:
    """A known unit that measures the same, if the text is a unit that could change a number.

    Angles and compressibilities are passed over. A note such as "angles in degrees" says only what
    would be assumed, and neither is a column of loads.
    """
    if conversion(text, "degrees") or conversion(text, "m²/MN"):
        return None
    return text if text == "%" else comparable_unit(text)


def _heading_with_unit(heading: str, unit: str) -> str:
    """The heading with the unit in brackets after it, unless it has one already."""
    return (
        f"{heading} ({unit})"
        if unit not in NO_UNIT and not split_heading(heading).unit
        else heading
    )


def _from_below(table: Table) -> Table:
    """If the first row holds units, the table with them in its headings and without that row."""
    if len(table.rows) < 2 or len((row := table.rows[0]).cells) > len(table.headings):
        return table
    units = [unbracketed(row.text(column)) for column in range(len(table.headings))]
    if units[0].casefold().rstrip(":") in ("unit", "units"):
        units[0] = ""
    known = [unit in NO_UNIT or _kind(unit) is not None for unit in units]
    # An unknown unit stands among known ones, over numbers.
    fits = all(
        is_known or (len(unit) <= _LONGEST_UNIT and is_number(table.rows[1].cell(column)))
        for column, (unit, is_known) in enumerate(zip(units, known, strict=True))
    )
    if not fits or any(map(is_number, row.cells)) or not any(units[1:]):
        return table
    if not all(known) and not any(map(_kind, units)):
        return table
    return replace(
        table, headings=[*map(_heading_with_unit, table.headings, units)], rows=table.rows[1:]
    )


def _heads_columns(row: Row) -> bool:
    """Whether the row's cells each stand over a column, and are not one title or note.

    A title that names a unit does so in its first cell, as in "Loads in kips" or "Units:".
    """
    is_title = any(_mentioned(Row(0, row.cells[:1]))) or re.match(r"(?i)units?:", row.text(0))
    return len(row.cells) > 1 and not (is_title and not _kind(unbracketed(row.text(0))))


def _over_columns(row: Row, table: Table, unit_of: UnitOf) -> Iterator[tuple[int, str]]:
    """Each column, with its unit, that this row above the header gives a unit to.

    A cell with a unit alone serves its own column. A group's label, such as "Loads (kips)", also
    covers the blank cells to its right, as a merged cell does.
    """
    if not _heads_columns(row):
        return
    unit, is_group = "", False
    for column, heading in enumerate(table.headings):
        if text := row.text(column):
            is_group = _kind(unbracketed(text)) is None
            unit = next(_mentioned(Row(0, (text,))), "") if is_group else unbracketed(text)
        if not unit:
            continue
        is_over = bool(text) and _has_bare_numbers(table, column)
        if is_over or (is_group and _could_change(table, column, unit, unit_of(heading))):
            yield column, unit
        elif not text:
            _refuse_doubt(table, column, unit, table.where(row), unit_of)


def _mentioned(row: Row) -> Iterator[str]:
    """The units in "Loads (kips)", "All loads in tonnes" or "Units: kip, ft"."""
    text = " ".join(row.texts)
    words = _IN_A_NOTE.findall(text)
    if listed := re.search(r"(?i)\bunits?\b(.*)", text):
        words += [word for word in re.split(r"[\s,;:=()\[\]-]+", listed[1]) if word != "in"]
    words += re.findall(r"(?i)(?<!\d )\b(kips?|tonnes|tons)\b", text)
    return (unit for word in words if (unit := word.rstrip(".:")) != "%" and _kind(unit))


def _has_bare_numbers(table: Table, column: int) -> bool:
    """Whether the column has numbers, has no unit in its heading, and is not one of names."""
    name, unit = split_heading(table.headings[column])
    is_label = re.fullmatch(r"(?i)case|name|id|label|mark|column|no\.?|notes?|", name)
    return not (unit or is_label) and any(is_number(row.cell(column)) for row in table.rows)


def _could_change(table: Table, column: int, unit: str, wanted: str | None) -> bool:
    """Whether the column's numbers would mean something else in `unit` than in the `wanted` one.

    `wanted` is None if it is not known. Then any unit but raftxl's usual ones could change them.
    """
    if not _has_bare_numbers(table, column):
        return False
    if wanted is None:
        return all(conversion(unit, each) != 1 for each in _USUAL)
    return conversion(_kind(unit) or "", wanted) is not None and conversion(unit, wanted) != 1


def _refuse_doubt(table: Table, column: int, unit: str, where: str, unit_of: UnitOf) -> None:
    """Refuse the table if the `unit` that is mentioned at `where` could change this column."""
    heading = table.headings[column]
    if _could_change(table, column, unit, unit_of(heading)):
        raise RaftError(
            f"The unit {quoted(unit)} in {where} may or may not apply to the column "
            f'{quoted(heading)}. Put each unit in its heading, as in "{heading} ({unit})".'
        )
