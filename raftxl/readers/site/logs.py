"""What a site table says of the ground besides its readings: its strata."""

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
from raftxl.readers.tables.rows import HEADER_SEARCH_ROWS, Row, SheetRows
from raftxl.readers.tables.table import Table

_TEST_LENGTH = 0.45  # m
_SAMPLE = 200  # rows
_LONGEST_TEST = 1.0  # m


class Log:
    """The columns that describe the soil. Strata may have a column of depths of their own."""

    def __init__(self, table: Table, headings: Sequence[SiteHeading], depth: int) -> None:
        def having(role: str) -> list[int]:
            found = [at for at, each in enumerate(headings) if role in each.ranks]
            return sorted(found, key=lambda at: headings[at].ranks[role])

        def names_soils(column: int) -> bool:
            texts = {row.text(column) for row in table.rows[:_SAMPLE]} - {""}
            return 2 * sum(soil_of(text) != "unknown" for text in texts) > len(texts)

        self.table, self.headings, self.depth = table, headings, depth
        # A column of types or remarks, or with a heading of its own, may hold soils too.
        others = (at for at in range(len(headings)) if "hole" not in headings[at].ranks)
        self.soils = having("soil") or [at for at in others if names_soils(at)][:1]
        own = [at for at in having("depth") if not is_test_depth(headings[at])]
        tops = having("top") or (own if is_test_depth(headings[depth]) else [])
        bottoms = having("bottom")
        self.bottom = next((at for at in bottoms if not is_test_depth(headings[at])), None)
        has_bottom_alone = self.bottom is not None and is_test_depth(headings[depth])
        self.top = tops[0] if tops else None if has_bottom_alone else depth

    def add(self, survey: Survey, series: HoleSeries, rows: Sequence[Row]) -> None:
        """A description holds down to the next one, unless the table gives its bottom."""
        for row in rows:
            top, bottom = (self._metres(row, at, series) for at in (self.top, self.bottom))
            texts = [text for at in self.soils if (text := row.text(at))]
            text = next((each for each in texts if soil_of(each) != "unknown"), " ".join(texts))
            if text.strip("-–\"' ") and (top is not None or (self.top is None and bottom)):
                survey.add_stratum(series.name, top, bottom, text)
            is_shared = series.kind == "SPT" and self.top == self.depth
            if is_shared and top is not None and (bottom or 0) - top > _LONGEST_TEST:
                survey.note("The depths are those of layers, so each N is put at its layer's top.")
            if self.soils and (reached := self._metres(row, self.depth, series)) is not None:
                length = _TEST_LENGTH if series.kind == "SPT" else 0.0
                survey.log_reaches(series.name, reached + length)

    def _metres(self, row: Row, column: int | None, series: HoleSeries) -> float | None:
        if column is None or not self.soils or not row.sound:
            return None
        own = None if column == self.depth else measures.factor(self.headings[column].unit, "m")
        factor = own or series.depth_factor
        depth = read_depth(self.table, row, column, factor, longest=1_000)
        return None if depth is None else round(abs(depth) * factor, 6)


def add_log_sheet(sheet: SheetRows, choices: Choices, survey: Survey) -> bool:
    """Reads a sheet of strata with no readings, if this is one."""
    for at, header in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        headings = [read_heading([text]) for text in header.texts]
        columns = {role: n for n, each in reversed([*enumerate(headings)]) for role in each.ranks}
        depth = columns.get("top", columns.get("depth"))
        if depth is None or not {"soil", "bottom"} <= columns.keys():
            continue
        try:
            factor = choices.factor("depth", headings[depth].unit, sheet.source)
        except RaftError as error:
            survey.note(f"The strata are not read. {error}")
            return False
        rows, name = sheet.rows[at + 1 :], ""
        log = Log(Table(sheet, header.texts, rows), headings, depth)
        names = [row.text(columns["hole"]) if "hole" in columns else "" for row in rows]
        for text, run in groupby(zip(names, rows, strict=True), itemgetter(0)):
            name, strata = text or name, [row for _, row in run]
            for each in [name] if name else survey.names:
                log.add(survey, HoleSeries(each, "CPT", factor), strata)
        return True
    return False
