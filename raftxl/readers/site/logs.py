"""Reads the log in a site table, which is what it says of the soil down each hole.

The descriptions may stand beside the readings, or on a sheet of their own.
"""

from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

from raftxl.errors import RaftError
from raftxl.ground.soils import soil_of
from raftxl.readers.site import measures
from raftxl.readers.site.choices import Choices
from raftxl.readers.site.headings import SiteHeading, is_test_depth, read_heading
from raftxl.readers.site.records import read_depth
from raftxl.readers.site.survey import HoleSeries, Survey
from raftxl.readers.tables.header_rows import HEADER_SEARCH_ROWS, first_header
from raftxl.readers.tables.rows import Row, SheetRows
from raftxl.readers.tables.table import Table

# An SPT shows the soil for this many m below its depth.
_TEST_LENGTH = 0.45
# This many rows are looked at, to see whether a column names soils.
_SAMPLE = 200
# A row that covers more than this many m describes a layer, and not one test.
_LONGEST_TEST = 1.0
# A stratum's depths may be written as an interval, such as "2-14", up to this many m or ft long.
_LONGEST_INTERVAL = 1_000


class Log:
    """The columns of a table that describe the soil.

    `depth` is the column of the tests' depths. `soils` are the columns of descriptions, the best
    first. `top` and `bottom` are those of the strata's depths, and either may be None.
    """

    def __init__(self, table: Table, headings: Sequence[SiteHeading], depth: int) -> None:
        def having(role: str) -> list[int]:
            """The columns that could play this role, the best first."""
            found = [at for at, each in enumerate(headings) if role in each.ranks]
            return sorted(found, key=lambda at: headings[at].ranks[role])

        def names_soils(column: int) -> bool:
            """Whether most of the different texts in the column name a soil."""
            texts = {row.text(column) for row in table.rows[:_SAMPLE]} - {""}
            return 2 * sum(soil_of(text) != "unknown" for text in texts) > len(texts)

        self.table, self.headings, self.depth = table, headings, depth
        # If no heading means soil, the first column whose cells mostly name soils is taken.
        others = (at for at in range(len(headings)) if "hole" not in headings[at].ranks)
        self.soils = having("soil") or [at for at in others if names_soils(at)][:1]
        # The strata may have a column of their own for their tops, or only one for their bottoms.
        # Otherwise each stratum starts at the depth of the test in its row.
        own = [at for at in having("depth") if not is_test_depth(headings[at])]
        tops = having("top") or (own if is_test_depth(headings[depth]) else [])
        bottoms = having("bottom")
        self.bottom = next((at for at in bottoms if not is_test_depth(headings[at])), None)
        has_bottom_alone = self.bottom is not None and is_test_depth(headings[depth])
        self.top: int | None = None
        if tops:
            self.top = tops[0]
        elif not has_bottom_alone:
            self.top = depth

    def add(self, survey: Survey, series: HoleSeries, rows: Sequence[Row]) -> None:
        """Put the strata in one hole's rows into `survey`, and tell it how deep the log reaches.

        A description holds down to the next one, unless the table gives its bottom.
        """
        for row in rows:
            top, bottom = (self._metres(row, at, series) for at in (self.top, self.bottom))
            texts = [text for at in self.soils if (text := row.text(at))]
            text = next((each for each in texts if soil_of(each) != "unknown"), " ".join(texts))
            # A dash or a ditto mark is no description, so the one above it carries on.
            has_depth = top is not None or (self.top is None and bottom)
            if text.strip("-–\"' ") and has_depth:
                survey.add_stratum(series.name, top, bottom, text)
            is_shared = series.kind == "SPT" and self.top == self.depth
            if is_shared and top is not None and (bottom or 0) - top > _LONGEST_TEST:
                survey.note("The depths are those of layers, so each N is put at its layer's top.")
            if self.soils and (reached := self._metres(row, self.depth, series)) is not None:
                length = _TEST_LENGTH if series.kind == "SPT" else 0.0
                survey.log_reaches(series.name, reached + length)

    def _metres(self, row: Row, column: int | None, series: HoleSeries) -> float | None:
        """The depth in this cell in m, or None if there is none or the table has no log."""
        if column is None or not self.soils or not row.sound:
            return None
        own = None if column == self.depth else measures.factor(self.headings[column].unit, "m")
        factor = own or series.depth_factor
        depth = read_depth(self.table, row, column, factor, longest=_LONGEST_INTERVAL)
        return None if depth is None else round(abs(depth) * factor, 6)


def add_log_sheet(sheet: SheetRows, choices: Choices, survey: Survey) -> float | None:
    """Read any table of strata on a sheet with no readings.

    Returns the factor from its depths to m, or None if no table was read.
    """
    at = first_header(sheet.rows[:HEADER_SEARCH_ROWS], _is_log_header)
    if at is None:
        return None
    header, rows = sheet.rows[at], sheet.rows[at + 1 :]
    headings, columns = [read_heading([text]) for text in header.texts], _first_columns(header)
    depth = columns["top" if "top" in columns else "depth"]
    try:
        factor = choices.factor("depth", headings[depth].unit, sheet.source)
    except RaftError as error:
        survey.note(f"The strata are not read. {error}")
        return None
    log = Log(Table(sheet, header.texts, rows), headings, depth)
    names = [row.text(columns["hole"]) if "hole" in columns else "" for row in rows]
    name = ""
    for text, run in groupby(zip(names, rows, strict=True), itemgetter(0)):
        # A name is often written on its hole's first row alone. With none, all holes share the log.
        name, strata = text or name, [row for _, row in run]
        for each in [name] if name else survey.names:
            # The kind is given as "CPT" only so that no length of an SPT is added to the depths.
            log.add(survey, HoleSeries(each, "CPT", factor), strata)
    return factor


def _is_log_header(row: Row) -> bool:
    """Whether the row has headings for a stratum's top, its bottom and its soil."""
    roles = _first_columns(row).keys()
    return {"soil", "bottom"} <= roles and ("top" in roles or "depth" in roles)


def _first_columns(header: Row) -> dict[str, int]:
    """For each role that a heading in this row could play, the first such column."""
    columns: dict[str, int] = {}
    for column, text in enumerate(header.texts):
        for role in read_heading([text]).ranks:
            columns.setdefault(role, column)
    return columns
