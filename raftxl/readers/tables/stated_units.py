"""Finds the units that a table of loads or cases states outside its headings.

A unit in the row below the header, or in a row above it, joins its column's heading. A unit in a
title, a footnote or another sheet belongs to no one column. If it could change a column's "bare"
numbers, which are those with no unit in their cell or their heading, the table is refused with a
`RaftError`.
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

# From a column's heading, the unit in which its bare numbers would be read. That is "" if they have
# no unit, and None if it is not known.
UnitOf: TypeAlias = Callable[[str], str | None]

# Words which show that a note is about units, as in "Units: kip, ft" or "All loads in kips".
ABOUT_UNITS = re.compile(r"\b(curr)?units?\b|\b(force|load|reaction)s? (are )?in\b", re.IGNORECASE)

# raftxl's usual units. A note that names one is harmless to a column whose unit is not known.
_USUAL = ("m", "kN", "kNm", "kN/m", "kPa")
# The word after an opening bracket or after "in", which may be a unit.
_IN_A_NOTE = re.compile(r"(?:[(\[]|\bin\s+(?:metric |short )?)([^\s()\[\],;]+)")
# In a row of units, unknown text of up to this many characters may be a unit too.
_LONGEST_UNIT = 8
# How far down each of the other sheets a note about units is looked for.
_NOTE_ROWS = 50


def with_units(table: Table, unit_of: UnitOf) -> Table:
    """The table with the units from the rows next to its header added to its headings.

    Raises a `RaftError` if a unit that is mentioned elsewhere may or may not apply to some column.
    `unit_of` gives, from a heading, the unit in which that column's bare numbers would be read.
    """
    table = _with_units_from_below(table)
    headings = list(table.headings)
    # The two rows over the header may hold units, and the nearer one wins.
    above = [row for row in table.notes if row.number < table.header_number]
    for row in reversed(above[-2:]):
        for column, unit in list(_units_over_columns(row, table, unit_of)):
            headings[column] = _heading_with_unit(headings[column], unit)
        table = replace(table, headings=list(headings))
    # A unit in any other note belongs to no column in particular.
    for row in table.notes:
        if row not in above[-2:] or not _heads_columns(row):
            for unit in _units_mentioned(row):
                for column in range(len(headings)):
                    _refuse_if_ambiguous(table, column, unit, table.where(row), unit_of)
    for unit, where in _forces_on_other_sheets(table):
        for column, heading in enumerate(headings):
            if unit_of(heading):
                _refuse_if_ambiguous(table, column, unit, where, unit_of)
    return table


def _forces_on_other_sheets(table: Table) -> Iterator[tuple[str, str]]:
    """Each unit of force in a note on another sheet, such as "All loads in kips", and where it is.

    A length is passed over, since a cover sheet often says "dimensions in mm" of the drawings.
    """
    for sheet in table.workbook:
        for row in () if sheet is table.sheet else sheet.rows[:_NOTE_ROWS]:
            if ABOUT_UNITS.search(" ".join(row.texts)):
                for unit in _units_mentioned(row):
                    if conversion(_unit_of_same_kind(unit) or "", "kN"):
                        yield unit, f"row {row.number} of {sheet.source}"


def _unit_of_same_kind(text: str) -> str | None:
    """A known unit that measures what `text` does, as "kN" for "tonnes", or None if it is no unit.

    "%" gives itself. Angles and compressibilities give None too, so that they are passed over. A
    note such as "angles in degrees" says only what would be assumed, and neither is a column of
    loads.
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


def _with_units_from_below(table: Table) -> Table:
    """If the first row holds units, the table with them in its headings and without that row."""
    if len(table.rows) < 2 or len((row := table.rows[0]).cells) > len(table.headings):
        return table
    units = [unbracketed(row.text(column)) for column in range(len(table.headings))]
    if units[0].casefold().rstrip(":") in ("unit", "units"):
        units[0] = ""
    known = [unit in NO_UNIT or _unit_of_same_kind(unit) is not None for unit in units]
    # Unknown text may be a unit too, if it is short and has a number under it. It is taken as one
    # only if some other cell of the row is a known unit, which is tested further down.
    fits = all(
        is_known or (len(unit) <= _LONGEST_UNIT and is_number(table.rows[1].cell(column)))
        for column, (unit, is_known) in enumerate(zip(units, known, strict=True))
    )
    if not fits or any(map(is_number, row.cells)) or not any(units[1:]):
        return table
    if not all(known) and not any(map(_unit_of_same_kind, units)):
        return table
    return replace(
        table, headings=[*map(_heading_with_unit, table.headings, units)], rows=table.rows[1:]
    )


def _heads_columns(row: Row) -> bool:
    """Whether the row's cells each stand over a column, and are not one title or note.

    A title that names a unit does so in its first cell, as in "Loads in kips" or "Units:".
    """
    mentions_unit = any(_units_mentioned(Row(0, row.cells[:1])))
    is_about_units = mentions_unit or re.match(r"(?i)units?:", row.text(0))
    # A first cell that is only a unit, such as "(kN)", is that of the first column.
    is_title = is_about_units and not _unit_of_same_kind(unbracketed(row.text(0)))
    return len(row.cells) > 1 and not is_title


def _units_over_columns(row: Row, table: Table, unit_of: UnitOf) -> Iterator[tuple[int, str]]:
    """The index and the unit of each column to which this row above the header gives a unit.

    A cell with a unit alone serves its own column. A group's label, such as "Loads (kips)", also
    covers the blank cells to its right, as a merged cell does. A unit alone may or may not cover
    those, so it raises a `RaftError` if it could change their columns.
    """
    if not _heads_columns(row):
        return
    unit, is_group = "", False
    for column, heading in enumerate(table.headings):
        if text := row.text(column):
            is_group = _unit_of_same_kind(unbracketed(text)) is None
            unit = next(_units_mentioned(Row(0, (text,))), "") if is_group else unbracketed(text)
        if not unit:
            continue
        is_over = bool(text) and _has_bare_numbers(table, column)
        if is_over or (is_group and _could_change(table, column, unit, unit_of(heading))):
            yield column, unit
        elif not text:
            _refuse_if_ambiguous(table, column, unit, table.where(row), unit_of)


def _units_mentioned(row: Row) -> Iterator[str]:
    """The units in "Loads (kips)", "All loads in tonnes" or "Units: kip, ft"."""
    text = " ".join(row.texts)
    words = _IN_A_NOTE.findall(text)
    if listed := re.search(r"(?i)\bunits?\b(.*)", text):
        words += [word for word in re.split(r"[\s,;:=()\[\]-]+", listed[1]) if word != "in"]
    words += re.findall(r"(?i)(?<!\d )\b(kips?|tonnes|tons)\b", text)
    return (
        unit for word in words if (unit := word.rstrip(".:")) != "%" and _unit_of_same_kind(unit)
    )


def _has_bare_numbers(table: Table, column: int) -> bool:
    """Whether the column has numbers, has no unit in its heading, and is not one of names."""
    name, unit = split_heading(table.headings[column])
    is_label = re.fullmatch(r"(?i)case|name|id|label|mark|column|joint.of|no\.?|notes?|", name)
    return not (unit or is_label) and any(is_number(row.cell(column)) for row in table.rows)


def _could_change(table: Table, column: int, unit: str, wanted: str | None) -> bool:
    """Whether the column's numbers would mean something else in `unit` than in the `wanted` one.

    `wanted` is None if it is not known. Then any unit but raftxl's usual ones could change them.
    """
    if not _has_bare_numbers(table, column):
        return False
    if wanted is None:
        return all(conversion(unit, each) != 1 for each in _USUAL)
    is_same_kind = conversion(_unit_of_same_kind(unit) or "", wanted) is not None
    return is_same_kind and conversion(unit, wanted) != 1


def _refuse_if_ambiguous(table: Table, column: int, unit: str, where: str, unit_of: UnitOf) -> None:
    """Refuse the table if the `unit` that is mentioned at `where` could change this column."""
    heading = table.headings[column]
    if _could_change(table, column, unit, unit_of(heading)):
        raise RaftError(
            f"The unit {quoted(unit)} in {where} may or may not apply to the column "
            f'{quoted(heading)}. Put each unit in its heading, as in "{heading} ({unit})".'
        )
