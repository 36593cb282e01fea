"""Reads GEF, the Dutch exchange format for cone soundings.

A file holds one sounding. Its header is lines of "#KEYWORD= values", down to #EOH, and its readings
follow. Each #COLUMNINFO line gives a column's number from 1, its unit, and a "quantity number" that
says what it holds.
"""

import contextlib
import re
from collections.abc import Iterator
from pathlib import PurePath

from raftxl.errors import RaftError
from raftxl.readers.site import measures
from raftxl.readers.site.choices import Choices
from raftxl.readers.site.records import FrictionColumn, ReadingColumns, add_row
from raftxl.readers.site.survey import HoleSeries, Survey
from raftxl.readers.site.water import is_near_ground, length_factor
from raftxl.readers.tables.rows import Row, SheetRows, make_row, refuse_oversize
from raftxl.readers.tables.table import Table

# GEF's quantity numbers, the better first. Depth is the penetration length, or else the corrected
# depth. The cone's reading is qc, or else qt.
_DEPTH, _CONE = (1, 11), (2, 13)
# The quantity numbers of sleeve friction fs, and of the friction ratio.
_FRICTION = (3, 4)
# The numbers of the header's #MEASUREMENTVAR lines for the predrilled depth and the water.
_PREDRILLED, _WATER = 13, 14
_START = re.compile(r"^ *#(GEFID|COLUMNINFO) *=", re.MULTILINE | re.IGNORECASE)
_END = re.compile(r"^ *#EOH *=?.*\n?", re.MULTILINE | re.IGNORECASE)
_ENTRY = re.compile(r"^ *#(\w+) *=(.*)", re.MULTILINE)

# For each keyword, its lines, each as a list of the values between its commas.
Header = dict[str, list[list[str]]]


def is_gef(text: str) -> bool:
    return _START.search(text[:10_000]) is not None


def read_gef(text: str, choices: Choices, survey: Survey) -> None:
    """Put the file's sounding into `survey`, with its ground level and its water."""
    if not (end := _END.search(text)):
        raise RaftError(f"{survey.file} is a GEF file with no #EOH line, so it is cut short.")
    header = _read_header(text[: end.start()])
    report = _first(header, "REPORTCODE") or _first(header, "PROCEDURECODE")
    if report and ("cpt" not in report.casefold() or "diss" in report.casefold()):
        raise RaftError(
            f"{survey.file} is a GEF report, but not of a cone sounding: it has no readings."
        )
    name = _first(header, "TESTID") or PurePath(survey.file).stem
    separators = _first(header, "COLUMNSEPARATOR") or " ", _first(header, "RECORDSEPARATOR") or "\n"
    # `voids` has each column's code for no reading. `info` has each quantity's column and unit.
    try:
        voids = {int(each[0]): float(each[1]) for each in header.get("COLUMNVOID", [])}
        info = {int(each[-1]): (int(each[0]), each[1]) for each in header["COLUMNINFO"][::-1]}
    except (ValueError, LookupError) as error:
        raise RaftError(f"{survey.file} has a faulty GEF header: {error}.") from error
    # Each of these is a column's number and its unit, or None.
    depth, cone = (next((info[n] for n in each if n in info), None) for each in (_DEPTH, _CONE))
    width = max(len(header["COLUMNINFO"]), *(number for number, _ in info.values()))
    refuse_oversize(survey.file, cells=width * text.count("\n"), columns=width)
    if not (depth and cone and depth[0] > 0 and cone[0] > 0):
        raise RaftError(f"{survey.file} has no #COLUMNINFO for depth and cone resistance.")
    if _CONE[0] not in info:
        survey.note("There is no qc, so the corrected resistance qt stands in for it.")
    series = HoleSeries(
        name,
        "CPT",
        choices.factor("depth", depth[1], survey.file),
        choices.factor("qc", cone[1], survey.file),
    )
    first = text.count("\n", 0, end.end()) + 1
    rows = list(_records(text[end.end() :], first, width, *separators))
    table = Table(SheetRows(survey.file, "", rows), [""] * width, rows)
    columns = ReadingColumns(
        depth[0] - 1,
        cone[0] - 1,
        voids=(voids.get(depth[0]), voids.get(cone[0])),
        friction=_friction(info, voids, survey.file),
    )
    for row in rows:
        add_row(survey, series, table, columns, row)
    survey.note_predrilling(name, _number(header, "MEASUREMENTVAR", _PREDRILLED) or 0.0)
    _add_ground_level_and_water(header, name, survey)


def _read_header(text: str) -> Header:
    header: Header = {}
    for entry in _ENTRY.finditer(text):
        keyword, value = entry[1].upper(), entry[2].strip()
        values = [value] if keyword.endswith("SEPARATOR") else value.split(",")
        header.setdefault(keyword, []).append([each.strip() for each in values])
    return header


def _first(header: Header, keyword: str) -> str:
    """The first value on the keyword's first line, or "" if there is no such line."""
    return header[keyword][0][0] if keyword in header else ""


def _number(header: Header, keyword: str, first: int | None = None) -> float | None:
    """The second value on the keyword's line, as a number, or None if there is none.

    Where the keyword has several lines, `first` picks the one that starts with that number.
    """
    for values in header.get(keyword, []):
        if first is None or values[0] == str(first):
            with contextlib.suppress(ValueError, IndexError):
                return float(values[1])
    return None


def _friction(
    info: dict[int, tuple[int, str]], voids: dict[int, float], file: str
) -> FrictionColumn | None:
    """The column of sleeve friction, or else of friction ratio, if either can be used.

    `info` has each quantity's column number and unit, and `voids` each column's code for no
    reading.
    """
    for quantity in _FRICTION:
        number, unit = info.get(quantity, (0, ""))
        factor = measures.friction_factor(unit, file)
        if number > 0 and (factor or quantity == _FRICTION[-1]):
            return FrictionColumn(number - 1, factor, voids.get(number))
    return None


def _add_ground_level_and_water(header: Header, name: str, survey: Survey) -> None:
    """Record the level of the ground, and the depth to water.

    The standard gives the water as a level, but many files give a depth, of either sign. So the
    figure is tried as both, and the higher water is taken. That holds for 0 too, with a note that
    it may mean "not measured", since nothing in the file tells which is meant.
    """
    ground, water = _number(header, "ZID"), _number(header, "MEASUREMENTVAR", _WATER)
    if ground is not None and survey.water.is_reading(ground, 1.0, "ZID", level=True):
        survey.levels[name] = ground
    if water is None:
        return
    line = next(each for each in header["MEASUREMENTVAR"] if each[0] == str(_WATER))
    factor, place = length_factor("".join(line[2:3])) or 1.0, f"MEASUREMENTVAR {_WATER}"
    can_be_level = name in survey.levels and is_near_ground(water * factor, survey.levels[name])
    if not survey.water.is_reading(water, factor, place, level=can_be_level):
        return
    water *= factor
    depths = [abs(water)]
    if name in survey.levels:
        depths.append(round(survey.levels[name] - water, 3))
    survey.water.add_depth(name, min(depths), place)
    if water == 0:
        survey.note(
            "The water is given as 0 m, which may be a level or a depth, or mean that it was not "
            f"measured. The highest water is taken, at a depth of {min(depths):g} m. Check it."
        )
    elif len(set(depths)) > 1 or water < 0:
        survey.note(
            f"The water is given as {water:g} m, which may be a level or a depth. The higher "
            f"water is taken, at a depth of {min(depths):g} m."
        )


def _records(
    data: str, first: int, width: int, column_separator: str, record_separator: str
) -> Iterator[Row]:
    """The rows of readings in `data`, which starts on line number `first`.

    A record without the `column_separator` is split at its spaces. A row of fewer than `width`
    cells is marked as not `sound`, since nothing shows which cell is missing.
    """
    for number, line in enumerate(data.split("\n"), first):
        for record in line.split(record_separator):
            is_separated = column_separator in record and column_separator != " "
            fields = record.split(column_separator if is_separated else None)
            if row := make_row(number, fields[:width], sound=len(fields) >= width):
                yield row
