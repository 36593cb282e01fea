"""Reads AGS4 and AGS3 files: the results of SPTs and cone tests, the strata and the water.

An AGS file is a series of "groups". Each is a small table with a four-letter name, such as ISPT for
SPTs, and has a row of headings, a row of units and its records. What is read goes into a `Survey`.
Throughout, `column_of` gives a column's index from its heading.

An SPT is a standard penetration test, and its blow count is N. N60 is N corrected to a hammer that
delivers 60% of its energy. A "refusal" is a test that was stopped short.
"""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

from raftxl.errors import RaftError
from raftxl.ground.holes import Kind
from raftxl.readers.site import measures
from raftxl.readers.site.ags_ground import GROUND_GROUPS, add_ground
from raftxl.readers.site.ags_water import INSTRUMENT_GROUPS, WATER_GROUPS, AgsWater
from raftxl.readers.site.blows import Blows, Drive, read_blows, read_remark
from raftxl.readers.site.choices import Choices
from raftxl.readers.site.energy import read_energy, standard_blows
from raftxl.readers.site.records import FrictionColumn, ReadingColumns, add_row
from raftxl.readers.site.survey import HoleSeries, Survey
from raftxl.readers.tables.rows import Row, SheetRows, make_row, refuse_oversize
from raftxl.readers.tables.table import Table

# A line's number in the file, and its text.
Line: TypeAlias = tuple[int, str]

# For each group of results: the kind of test, the heading of its depth, and the headings that may
# hold its readings, the better first.
_RESULTS: dict[str, tuple[Kind, str, tuple[str, ...]]] = {
    "ISPT": ("SPT", "ISPT_TOP", ("ISPT_NVAL",)),
    "SCPT": ("CPT", "SCPT_DPTH", ("SCPT_RES", "SCPT_QT")),
    "STCN": ("CPT", "STCN_DPTH", ("STCN_RES",)),
}
_READ = {*_RESULTS, *GROUND_GROUPS, *WATER_GROUPS}
# The line that starts a group: "GROUP","ISPT" in AGS4, and "**ISPT" in AGS3.
_GROUP = re.compile(r' *(?:"?GROUP"? *, *"?|"?\*\*\??)([A-Z0-9]{3,5})[" ,]*')
# A group's first line with its headings below it shows which version a file is.
_AGS4 = re.compile(r'^ *"?GROUP"? *,.*\n\s*"?HEADING"? *,', re.MULTILINE)
_AGS3 = re.compile(
    r'^ *"?\*\*\??[A-Z]{4}"?[ ,]*\n\s*"?\*\??[A-Z]{4}_\w+\b(?!"?[;\t])', re.MULTILINE
)
# The words with which the rows of an AGS4 group begin.
_DESCRIPTORS = ("HEADING", "UNIT", "TYPE", "DATA")
# A drive of more than this many mm is well beyond the usual 450, so the user is told.
_LONG_DRIVE = 500


class _AgsGroup(NamedTuple):
    """One group, in either version. Each of the `records` is a line's number and its fields."""

    headings: list[str]
    units: list[str]
    records: list[tuple[int, list[str]]]
    faulty: list[int]  # the rows whose cells do not match the headings


def ags_version(text: str) -> str | None:
    """The version of the text, "AGS4" or "AGS3", or None if it is neither.

    The first group decides, since the rows of an AGS3 dictionary look like an AGS4 group.
    """
    starts = {"AGS4": _AGS4.search(text), "AGS3": _AGS3.search(text)}
    found = [(start.start(), version) for version, start in starts.items() if start]
    return min(found)[1] if found else None


def read_ags(text: str, version: str, choices: Choices, survey: Survey) -> None:
    """Put the readings, strata and water of a whole AGS file into `survey`."""
    # Only a quarter of the cells count towards the limit, since most are in groups that are not
    # read.
    refuse_oversize(survey.file, cells=text.count(",") // 4)
    read_lines(enumerate(text.split("\n"), 1), version, choices, survey)


def read_lines(source: Iterable[Line], version: str, choices: Choices, survey: Survey) -> None:
    """As `read_ags`, from numbered lines.

    A group of readings that cannot be understood raises a `RaftError`, though a single faulty row
    in it is only skipped. A fault in any other group gives a note.
    """
    water = AgsWater(choices, survey)
    # The groups that describe standpipes and piezometers come first, since a monitoring record is
    # read according to its instrument's type.
    groups = sorted(_wanted_groups(source), key=lambda group: group[0] not in INSTRUMENT_GROUPS)
    for name, lines in groups:
        if name in _RESULTS:
            group = _group(name, lines, version, survey.file)
            for number in group.faulty:
                survey.skip("cells that do not match the headings", number)
            if group.records:
                _add_results(name, group, choices, survey)
            if name in WATER_GROUPS:
                water.add_group(name, _table(group, survey.file), _units(group))
            continue
        # A fault in the strata or the water is noted, and does not spoil the readings.
        try:
            group = _group(name, lines, version, survey.file)
            table, units = _table(group, survey.file), _units(group)
            if name in WATER_GROUPS:
                water.add_group(name, table, units)
            else:
                add_ground(name, table, units, choices, survey)
        except RaftError as error:
            survey.note(f"The {name} group is not read in full. {error}")
        else:
            if group.faulty and name == "GEOL":
                survey.note(f"A stratum in row {group.faulty[0]} does not match its headings.")
            elif group.faulty and name in WATER_GROUPS:
                survey.note(
                    f"Row {group.faulty[0]}, in {name}, does not match its headings. Check it for "
                    "water."
                )


def _group(name: str, lines: list[Line], version: str, file: str) -> _AgsGroup:
    """Split a group's lines into its headings, units and records."""
    try:
        return _ags4(name, lines, file) if version == "AGS4" else _ags3(lines)
    except csv.Error as error:
        raise RaftError(f"The {name} group of {file} is damaged: {error}.") from error


def _table(group: _AgsGroup, file: str) -> Table:
    """The group as a `Table`, with its headings in capitals."""
    rows = [row for number, fields in group.records if (row := make_row(number, fields))]
    return Table(SheetRows(file, "", rows), [each.strip().upper() for each in group.headings], rows)


def _units(group: _AgsGroup) -> dict[str, str]:
    """The unit under each heading, by the heading in capitals."""
    headings = (each.strip().upper() for each in group.headings)
    return dict(zip(headings, group.units, strict=False))


def _wanted_groups(source: Iterable[Line]) -> Iterator[tuple[str, list[Line]]]:
    """The name and the lines of each group that is read.

    The other groups are not split into fields, so a fault in one of them does no harm.
    """
    groups: list[tuple[str, list[Line]]] = [("", [])]
    for number, line in source:
        if start := _GROUP.fullmatch(line):
            groups.append((start[1], []))
        elif groups[-1][0] in _READ and line.strip(' \t,"`'):
            groups[-1][1].append((number, line.strip()))
    return (group for group in groups if group[1])


def _fields(line: str) -> list[str]:
    return next(csv.reader([line], skipinitialspace=True))


def _ags4(name: str, lines: list[Line], file: str) -> _AgsGroup:
    """An AGS4 group, in which each row begins with HEADING, UNIT, TYPE or DATA."""
    (first, header), *body = [(number, _fields(line)) for number, line in _unwrapped(lines)]
    if _descriptor(header[0]) != "HEADING":
        raise RaftError(f"The {name} group of {file} has no HEADING in row {first}.")
    group = _AgsGroup([each or f"_{at}" for at, each in enumerate(header)], [], [], [])
    if len(set(group.headings)) < len(header):
        raise RaftError(f"Row {first} of {file} has a heading twice. Remove one.")
    for number, fields in body:
        descriptor = _descriptor(fields[0])
        if descriptor == "DATA" and len(fields) == len(header):
            group.records.append((number, fields))
        elif descriptor == "UNIT" and len(fields) == len(header):
            group.units[:] = group.units or fields  # the first row of units is kept
        elif descriptor != "TYPE":
            group.faulty.append(number)
    return group


def _descriptor(field: str) -> str:
    """A row's first field, tidied so that it can be compared with HEADING, DATA and the rest."""
    return field.strip('" ').upper()


def _unwrapped(lines: list[Line]) -> list[Line]:
    """The lines, with any remark that was typed over several of them joined to its row again."""
    rows: list[tuple[int, list[str]]] = []
    for number, line in lines:
        if not rows or _descriptor(line.partition(",")[0].replace('"', "")) in _DESCRIPTORS:
            rows.append((number, []))
        rows[-1][1].append(line)
    return [(number, " ".join(parts)) for number, parts in rows]


def _ags3(lines: list[Line]) -> _AgsGroup:
    """An AGS3 group. Headings begin with "*", and a row marked <CONT> continues the one before."""
    group = _AgsGroup([], [], [], [])
    for number, line in lines:
        fields = _fields(line)
        # A line that is continued on the next ends in a comma, which adds no field.
        own_fields = fields[:-1] if line.endswith(",") else fields
        has_some_units = 0 < len(group.units) < len(group.headings)
        continues_units = has_some_units and len(fields) < len(group.headings)
        if fields[0].startswith("*") and not group.records:
            group.headings.extend(field.strip("*? ") for field in own_fields)
        elif fields[0] == "<UNITS>" or continues_units:
            group.units.extend(own_fields)
        elif fields[0] == "<CONT>" and group.records:
            record = group.records[-1][1]
            for column, more in enumerate(fields[1 : len(record)], 1):
                record[column] += more
        elif any(fields[len(group.headings) :]):
            group.faulty.append(number)
        else:
            group.records.append((number, fields + [""] * (len(group.headings) - len(fields))))
    return group


def _add_results(name: str, group: _AgsGroup, choices: Choices, survey: Survey) -> None:
    """Put the readings in a group of SPT or cone results into `survey`."""
    kind, depth_heading, value_headings = _RESULTS[name]
    table, units = _table(group, survey.file), _units(group)
    column_of, rows = {heading: column for column, heading in enumerate(table.headings)}, table.rows
    # The readings are in the column that the user chose, or else the best one that is filled.
    chosen = choices.columns.get("N" if kind == "SPT" else "qc") or choices.columns.get("value", "")
    filled = [
        each
        for each in value_headings
        if each in column_of and any(row.cell(column_of[each]) for row in rows)
    ]
    if chosen.upper() in column_of:
        value_heading = chosen.upper()
    else:
        value_heading = next(iter(filled), value_headings[0])
    hole = column_of.get("LOCA_ID", column_of.get("HOLE_ID"))
    if hole is None or depth_heading not in column_of:
        raise RaftError(
            f"The {name} group of {survey.file} lacks its hole's ID or {depth_heading}."
        )
    if value_heading != value_headings[0] or chosen:
        survey.note(f"The {kind} readings are those of {value_heading}.")
    # Where a unit is missing, the format's dictionary gives it.
    factors = [choices.factor("depth", units.get(depth_heading) or "m", survey.file)]
    if kind == "CPT":
        factors.append(choices.factor("qc", units.get(value_heading) or "MPa", survey.file))
    energies = _energies(column_of, rows, survey)

    def result(row: Row, stated: Blows | None) -> Blows | None:
        """An SPT's result from its `stated` N and the rest of its row, as N60 where possible."""
        blows = _spt_result(column_of, survey, row, stated)
        if value_heading == "ISPT_N60":
            return blows if stated else None
        n60 = "" if chosen else _spt_text(column_of, row, "N60")
        return standard_blows(blows, n60, energies[row.number], survey)

    # A group with no column of readings is given a blank one, beyond its last.
    column = column_of.get(value_heading, len(group.headings))
    columns = ReadingColumns(
        column_of[depth_heading], column, result, friction=_friction(name, table, units)
    )
    for row in rows:
        add_row(survey, HoleSeries(row.text(hole), kind, *factors), table, columns, row)


def _friction(name: str, table: Table, units: dict[str, str]) -> FrictionColumn | None:
    """The group's column of sleeve friction, or else of friction ratio, if either can be used."""
    for heading in (f"{name}_FRES", f"{name}_FRR"):
        column = table.headings.index(heading) if heading in table.headings else None
        if column is not None and any(row.cell(column) for row in table.rows):
            factor = measures.friction_factor(units.get(heading, ""), table.sheet.source)
            if factor or heading.endswith("FRR"):
                return FrictionColumn(column, factor)
    return None


def _spt_text(column_of: dict[str, int], row: Row, name: str) -> str:
    """The row's cell under the heading ISPT_<name>, or "" if there is no such column."""
    return row.text(column_of[f"ISPT_{name}"]) if f"ISPT_{name}" in column_of else ""


def _energies(
    column_of: dict[str, int], rows: Sequence[Row], survey: Survey
) -> dict[int, float | None]:
    """The hammer's energy ratio for each test in per cent, by row number, or None if not known.

    A test that has none takes the lowest that is given for the same hammer.
    """
    own = {row.number: read_energy(_spt_text(column_of, row, "ERAT"), survey) for row in rows}
    of_hammer: dict[str, float] = {}
    for row in rows:
        if (hammer := _spt_text(column_of, row, "HAM")) and (energy := own[row.number]):
            of_hammer[hammer] = min(energy, of_hammer.get(hammer, energy))
    return {
        row.number: own[row.number] or of_hammer.get(_spt_text(column_of, row, "HAM"))
        for row in rows
    }


def _spt_result(
    column_of: dict[str, int], survey: Survey, row: Row, stated: Blows | None
) -> Blows | None:
    """An SPT's blows before any correction for energy, or None if the row gives none.

    `stated` is what its N says. The reported result, the remark, the increments and the penetration
    may show that it was a refusal, or supply the blows where N is blank.
    """
    text = partial(_spt_text, column_of, row)

    def number(name: str) -> float | None:
        plain = re.fullmatch(r"\d{1,4}(\.\d+)?", text(name), re.ASCII)
        return float(plain[0]) if plain else None

    def increments(name: str) -> Sequence[float | None]:
        return [number(f"{name}{each}") for each in range(1, 7)]

    # The headings, after "ISPT_", are REP for the reported result, REM for the remark, and NPEN for
    # the total penetration. SEAT and MAIN are the blows of the seating and test drives. INC1 to
    # INC6 are the blows of the increments, and PEN1 to PEN6 their lengths.
    reported = read_blows(text("REP"))
    remarked = read_remark(text("REM"))
    if remarked:
        reported = Blows((reported and reported.N) or remarked.N, refusal=True)
    penetration = number("NPEN")
    if penetration and penetration < 1:  # given in metres
        penetration = round(1000 * penetration)
    drive = Drive(
        reported=reported,
        seating=number("SEAT"),
        main=number("MAIN"),
        penetration=penetration,
        counts=increments("INC"),
        lengths=increments("PEN"),
    )
    result = drive.result(stated)
    # Tell the user of a stated N that was kept for a long drive, or of an N taken from a remark.
    if stated and result and result.N and result == stated and (penetration or 0) > _LONG_DRIVE:
        survey.note_long_drive()
    if remarked and remarked.N and result == remarked and not (stated and stated.N):
        survey.note_counted(refusal=True)
    return result
