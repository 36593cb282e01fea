"""Reads site tables in text or in a workbook, whatever their preamble and headings.

A sheet holds one or more "blocks", each a header with rows below it. A block is cut into "runs" of
rows that belong to one hole. The runs are then named, and their readings, strata and water go into
the `Survey`. The "preamble" is whatever stands above a sheet's first header.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, pairwise
from pathlib import PurePath

from raftxl.errors import RaftError, quoted
from raftxl.readers.site import ags
from raftxl.readers.site.ags_sheets import ags_lines
from raftxl.readers.site.blocks import TableBlock, find_blocks, rate_header
from raftxl.readers.site.choices import Choices
from raftxl.readers.site.columns import Chooser
from raftxl.readers.site.energy import stated_energy
from raftxl.readers.site.headings import SiteHeading, key, read_heading
from raftxl.readers.site.logs import Log, add_log_sheet
from raftxl.readers.site.records import ReadingColumns, add_row, is_depth, read_depth, written_unit
from raftxl.readers.site.samplers import other_than_spt
from raftxl.readers.site.spt_row import SptRow
from raftxl.readers.site.survey import HoleSeries, Survey
from raftxl.readers.site.table_water import TableWater
from raftxl.readers.tables.header_rows import HEADER_SEARCH_ROWS
from raftxl.readers.tables.labels import is_statistic
from raftxl.readers.tables.numbers import is_number
from raftxl.readers.tables.rows import Row, SheetRows
from raftxl.readers.tables.table import Table, read_sheets
from raftxl.units import US_UNITS

# Text that ends in something short in brackets, as a heading with a unit does.
_UNIT_LAST = re.compile(r"[(\[].{1,8}[)\]]$")
# Where depths are in feet, tests are usually made at multiples of this.
_STEP_IN_FEET = 2.5
# The usual lengths of an SPT's sample, in feet.
_SAMPLES_IN_FEET = {1.5, 2}
# A title that serves as a hole's name is cut to this many characters.
_LONGEST_NAME = 60


@dataclass(frozen=True)
class _Run:
    """Rows that follow one another in one hole, with all that is needed to read them.

    `title` is the text above them. `series` has the kind of test and the factors to m and MPa, but
    no hole's name yet unless a column gives one.
    """

    title: str
    series: HoleSeries
    table: Table
    columns: ReadingColumns
    rows: Sequence[Row]
    log: Log
    around: Sequence[Row]  # the rows of its block that lie above the header or below the table

    @property
    def depths(self) -> list[float]:
        """The rows' depths, without their signs and in the table's own unit."""
        depths = (read_depth(self.table, row, self.columns.depth) for row in self.rows if row.sound)
        return [abs(depth) for depth in depths if depth is not None]


def read_tabular(content: bytes, choices: Choices, survey: Survey) -> str:
    """Put the file's tables into `survey`, and return the name of its format.

    That is "table", unless the rows are those of an AGS file that a spreadsheet has saved again.
    """
    sheets = read_sheets(content, survey.file, partial(rate_header, choices), choices.sheet)
    lines = [] if choices.sheet or choices.columns else list(ags_lines(sheets))
    if version := ags.ags_version("\n".join(line for _, line in lines)):
        ags.read_lines(lines, version, choices, survey)
        return version
    found = [(sheet, find_blocks(sheet.rows, choices)) for sheet in sheets]
    used = [(sheet, blocks) for sheet, blocks in found if blocks]
    if not used:
        raise _no_table(survey.file, sheets, choices)
    factors: set[float] = set()
    for sheet, blocks in used:
        preamble = blocks[0].above
        try:
            runs = [
                run for block in blocks for run in _runs(sheet, block, preamble, choices, survey)
            ]
        except RaftError as error:
            remedy = " To read one sheet alone, use --sheet." if len(used) > 1 else ""
            raise RaftError(f"{error}{remedy}") from error
        # A hole with no name of its own is named after its sheet, if several have readings.
        name = _stated_name(preamble) or PurePath(survey.file).stem
        if len(used) > 1:
            name = sheet.name
        for series, run in zip(_named(runs, name), runs, strict=True):
            for row in run.rows:
                add_row(survey, series, run.table, run.columns, row)
            run.log.add(survey, series, run.rows)
            factors.add(series.depth_factor)
            water = TableWater(survey, series.name, series.depth_factor)
            water.add_readings(run.log.headings, run.rows)
            water.add_loose_rows(run.around)
    unused = [sheet for sheet, blocks in found if sheet.rows and not blocks]
    if others := _add_sheets_without_readings(unused, factors, choices, survey):
        listed = ", ".join(map(quoted, others[:12]))
        survey.note(f"Sheets on which no readings were recognised: {listed}.")
    return "table"


def _add_sheets_without_readings(
    sheets: Sequence[SheetRows], factors: set[float], choices: Choices, survey: Survey
) -> list[str]:
    """Read any strata and water on these sheets, and return the names of those that have neither.

    `factors` turn the depths of the readings into m. A figure for the water or the ground that has
    no unit takes the one that the readings and the strata share. If they share none, it is refused.
    """
    log_factors = [add_log_sheet(sheet, choices, survey) for sheet in sheets]
    factors = factors | set(filter(None, log_factors))
    factor = min(factors) if len(factors) == 1 else None
    hole = survey.names[0] if len(survey.names) == 1 else ""
    others = []
    for sheet, log_factor in zip(sheets, log_factors, strict=True):
        has_water = TableWater(survey, hole, factor, sheet.source).add_loose_rows(sheet.rows)
        if not has_water and log_factor is None:
            others.append(sheet.name)
    return others


def _runs(
    sheet: SheetRows, block: TableBlock, preamble: Sequence[Row], choices: Choices, survey: Survey
) -> Iterator[_Run]:
    """Work out how to read one block, and cut its rows into runs."""
    # Choose the columns.
    headings = block.headings
    table = Table(sheet, [heading.text for heading in headings], block.rows)
    chooser = Chooser(table, headings, choices)
    depth, (value, kind), hole = chooser.depth(), chooser.value(), chooser.hole()
    if depth == value:
        raise RaftError(f"Column {depth + 1} of {sheet.source} cannot be both depth and reading.")
    columns = ReadingColumns(depth, value, friction=chooser.friction())
    if kind == "SPT":
        energy = stated_energy(block.above, survey) or stated_energy(preamble, survey)
        has_n = chooser.is_reading(value)
        spt = SptRow(headings, value, has_n, survey, n60=chooser.n60(), energy=energy)
        samples = other_than_spt(headings, value, block.rows, survey)
        columns = ReadingColumns(depth, value, spt.result, samples=samples)
    # Keep the rows that can hold readings.
    rows = _before_another_table(block.rows, columns)
    below = block.rows[len(rows) :]
    for row in below:
        survey.skip("the headings of another table", row.number)
    rows = _without_statistics(rows, depth, survey)
    log, around = Log(table, headings, depth), [*block.above, *below]
    whole = _Run(_title(block.above), HoleSeries("", kind), table, columns, rows, log, around)
    if "depth" not in choices.columns:
        _refuse_levels(headings[depth], whole)
    # Settle the units.
    unit = headings[depth].unit or choices.units.get("depth") or _usual_unit(block, whole, survey)
    series = HoleSeries("", kind, choices.factor("depth", unit, sheet.source))
    if kind == "CPT":
        factor = choices.factor("qc", headings[value].unit, sheet.source)
        series = replace(series, value_factor=factor)
    # A rank above 0 means that the heading is not a plain qc or N, so say which column was read.
    if headings[value].ranks.get("qc" if kind == "CPT" else "N"):
        survey.note(f"The readings are those of the column {quoted(headings[value].text)}.")
    whole = replace(whole, series=series)
    return _by_title(whole) if hole is None else _by_column(whole, hole)


def _without_statistics(rows: Sequence[Row], depth: int, survey: Survey) -> list[Row]:
    """The rows without any total or mean that could pass for a reading. `depth` is a column.

    One with no depth cannot pass for a reading. It is kept, since it may part two holes.
    """
    kept = []
    for row in rows:
        if is_depth(row.cell(depth)) and is_statistic(next(filter(None, row.texts))):
            survey.skip("a total or other statistic", row.number)
        else:
            kept.append(row)
    return kept


def _before_another_table(rows: Sequence[Row], columns: ReadingColumns) -> Sequence[Row]:
    """The rows down to the header of some other table, such as one of laboratory results."""
    for at, row in enumerate(rows):
        texts = row.text(columns.depth), row.text(columns.value)
        if all(text[:1].isalpha() for text in texts) and any(map(_UNIT_LAST.search, texts)):
            return rows[:at]
    return rows


def _refuse_levels(heading: SiteHeading, run: _Run) -> None:
    """Raise a `RaftError` if a depth column headed by one letter, such as "z", mostly decreases.

    Such a letter means a depth in some tables and a level in others, and levels decrease down a
    hole.
    """
    if len(key(heading.text).removesuffix(key(heading.unit))) > 1:
        return
    steps = [lower - upper for upper, lower in pairwise(run.depths)]
    if 2 * sum(step < 0 for step in steps) > len(steps):
        raise RaftError(
            f"{quoted(heading.text)} in {run.table.sheet.source} falls down the table, as a level "
            "does. Name a column of depth below ground with --column depth=HEADING."
        )


def _usual_unit(block: TableBlock, run: _Run, survey: Survey) -> str:
    """The unit for depths that have none: "m", or "" if anything in the table hints at feet.

    For "", the caller raises an error that asks the user for the unit. Where m is assumed, the
    survey gets a note.
    """
    column = run.columns.depth
    written = {written_unit(row.text(column)) for row in run.rows if is_depth(row.cell(column))}
    if written and "" not in written:
        return "m"  # each depth is converted from its own unit
    texts = [*written, *(text for row in block.above for text in row.texts)]
    texts += [f"{heading.text} {heading.unit}" for heading in block.headings]
    if _spaced_in_feet(block, run) or US_UNITS.search(" ".join(texts).replace("_", " ")):
        return ""
    survey.note("Depth has no unit, and is taken as m. If it is not, use --unit depth=UNIT.")
    return "m"


def _spaced_in_feet(block: TableBlock, run: _Run) -> bool:
    """Whether the depths look like feet, in which tests are 2.5 or 5 apart and 1.5 or 2 long."""
    tests = replace(run, rows=[row for row in run.rows if row.text(run.columns.value)])
    depths = tests.depths
    steps = [round(lower - upper, 6) for upper, lower in pairwise(depths)]
    if len(depths) > 2 and not any(depth % _STEP_IN_FEET for depth in depths):
        return True
    if run.series.kind != "SPT":
        return False
    # Each sample's length, from a column of lengths or of bottom depths.
    lengths = []
    for row in tests.rows:
        top = read_depth(run.table, row, run.columns.depth) if row.sound else None
        for column, heading in enumerate(block.headings):
            if top is not None and {"length", "bottom"} & heading.ranks.keys():
                end = read_depth(run.table, row, column) or 0
                lengths.append(round(end - top if "bottom" in heading.ranks else end, 6))
    # If a length equals a step, the rows may be layers that each reach the next, and not samples.
    is_log = run.log.soils and set(lengths) & set(steps)
    is_long = bool(lengths) and set(lengths) <= _SAMPLES_IN_FEET and not is_log
    return is_long or sum(step in (_STEP_IN_FEET, 2 * _STEP_IN_FEET) for step in steps) > 1


def _by_column(run: _Run, hole: int) -> Iterator[_Run]:
    """Cut a run wherever the name in the column `hole` changes."""
    name = ""
    for text, rows in groupby(run.rows, lambda row: row.text(hole)):
        name = text or name  # a name is often written on its hole's first row alone
        yield replace(run, series=replace(run.series, name=name), rows=list(rows))


def _by_title(run: _Run) -> Iterator[_Run]:
    """Cut a run at each line of text, which becomes the title of the rows below it.

    Several holes may be stacked under one header in this way.
    """
    title = run.title
    for is_reading, group in groupby(run.rows, lambda row: is_depth(row.cell(run.columns.depth))):
        rows = list(group)
        yield replace(run, title=title, rows=rows)
        if not is_reading:
            title = _title(rows)


def _stated_name(rows: Sequence[Row]) -> str:
    """The hole's name in a line such as "Borehole:, BH2", or "" if there is no such line."""
    labelled = (row for row in rows if read_heading([row.text(0)]).ranks.get("hole") == 0)
    return next(filter(None, (row.text(1).strip(": ") for row in labelled)), "")


def _title(rows: Sequence[Row]) -> str:
    """A name for what follows these rows: a stated one, or else the text of the last row."""
    last = " ".join(filter(None, rows[-1].texts)) if rows else ""
    return _stated_name(rows) or last[:_LONGEST_NAME]


def _named(runs: Sequence[_Run], default: str) -> list[HoleSeries]:
    """Each run's series, with the name of its hole.

    A run keeps any name that a column gave it. Of the rest, one that starts above the last depth of
    the run before it, and then goes down, begins a new hole. Any other continues the same hole, as
    a new page does. Several holes take their titles as names, and a lone hole takes `default`.
    """
    # `starts` has the first run of each hole, and `hole_of` each run's index into it.
    starts: list[_Run] = []
    hole_of, reached = [], -1.0
    for run in runs:
        depths = [] if run.series.name or len(runs) == 1 else run.depths
        if not starts or (len(depths) > 1 and depths[0] < min(reached, depths[-1])):
            starts.append(run)
        reached = depths[-1] if depths else reached
        hole_of.append(len(starts) - 1)
    names = [run.title for run in starts] if len(starts) > 1 else [default]
    # Titles that are missing or repeated cannot name the holes, so those are numbered.
    if len(set(names) - {""}) < len(names):
        names = [f"{default} {number}" for number in range(1, len(names) + 1)]
    return [
        replace(run.series, name=run.series.name or names[hole])
        for run, hole in zip(runs, hole_of, strict=True)
    ]


def _no_table(file: str, sheets: Sequence[SheetRows], choices: Choices) -> RaftError:
    """The error for a file with no table of readings. It quotes the likeliest header."""
    wordy = [
        row
        for sheet in sheets
        for row, below in pairwise(sheet.rows[:HEADER_SEARCH_ROWS])
        if len(row.cells) > 1 and not any(map(is_number, row.cells))
        if rate_header(Choices(), row.texts) or any(map(is_number, below.cells))
    ]
    seen = ""
    if wordy:
        row = max(wordy, key=lambda row: (rate_header(Choices(), row.texts), len(row.cells)))
        seen = f" Row {row.number} has {', '.join(quoted(text, 30) for text in row.texts[:12])}."
    asked = " and ".join(map(quoted, choices.columns.values()))
    wanted = f"{asked} beside its depth and reading" if asked else "depth and qc or N"
    return RaftError(
        f"{file} has no readings: no table in it has a column for {wanted}.{seen} Name them, by "
        "heading or number, with --column depth=HEADING and --column qc=HEADING or N=HEADING."
    )
