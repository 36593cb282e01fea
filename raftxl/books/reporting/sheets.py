"""Typesets a workbook's own sheets as PDF pages.

That makes the whole report of the smaller templates, and the part of a raft's report that shows its
Ground sheet. A workbook is held in three forms here: `book` has its formulas and names, `found` its
freshly calculated values, and `workbook`, from openpyxl, its styles and charts.

Each printed row becomes a heading, a banner, prose or a row of a table, by the styles of its cells.
A *story* is reportlab's word for the list of things that flow down the pages.
"""

import io
import itertools
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import openpyxl
from openpyxl.utils import absolute_coordinate

from raftxl.books import damage
from raftxl.books.fill.inputs import JOB_HEADER
from raftxl.books.fill.messages import ALL_IS_WELL
from raftxl.books.fill.named_ranges import calculated_for
from raftxl.books.rafts.reading import job_heading
from raftxl.books.reporting.number_formats import shown
from raftxl.books.reporting.roles import Roles
from raftxl.books.reporting.sheet_charts import redrawn
from raftxl.books.reporting.sheet_warnings import sheet_warnings
from raftxl.books.templates.raft.overrides import OVERRIDDEN
from raftxl.errors import ErrorValue, RaftError
from raftxl.formulas.addresses import Address, Area, quote_sheet
from raftxl.formulas.rewriting import tokens_in
from raftxl.hosts.headless import Book, Calculation, Calculator, references
from raftxl.notices import warn
from raftxl.report import pages
from raftxl.verdict import Status, Verdict

# The sheets printed after the verdict's: Ground and Working, or Methods if there is neither.
_FURTHER_SHEETS = (("Ground", "Working"), ("Methods",))
_LONGEST_SHEET = 2_000  # the most rows of one sheet that are read
# The styles with which a row of a table may start.
_TABULAR = ("", "label", "symbol", "input", "result", "headline", "cell", "column", "remark")


class _Row(NamedTuple):
    """A printed row: its number on the sheet, and the text that each of its cells shows."""

    number: int
    texts: list[str]
    styles: list[str]  # of the cells that show something, by their names in `layout.styles`


def sheets_pdf(
    book: Book, content: bytes, name: str, on_opening: Sequence[str] = ()
) -> tuple[bytes, str]:
    """Calculate a workbook, and return its report as a PDF, and its verdict.

    `content` is the workbook's bytes, and `name` its file name, for messages. `on_opening` are the
    warnings from opening it, which the report repeats.
    """
    main = references.named_area(book, "out_verdict") or references.named_area(book, "out_beta")
    if main is None:
        raise RaftError(f"{name} was not made from a template. Make one with: raftxl new")
    if not book.formulas:
        raise RaftError(f"{name} has values in place of its formulas. Report from the original.")
    damage.refuse_overwritten(damage.overwritten(book), name)
    found = Calculator(book).calculate()
    verdict = _verdict(found, main)
    workbook = _styled(content)
    job = {key: job_heading(found, key) for key in JOB_HEADER}
    # The verdict's sheet comes first, less its title and job header, which head every page.
    rows = list(_rows(workbook[main.sheet], found))
    title = rows[0].texts[0] if "title" in rows[0].styles else "Calculation"
    boxes = references.named_area(book, "in_project")
    start = boxes.top if boxes and boxes.sheet == main.sheet else 0
    story = [*pages.long_heading(job), *_story([row for row in rows if row.number > start])]
    # The further sheets follow, whatever their tabs are now called, and then all the charts.
    present_tabs = damage.present_tabs(book)
    present = (
        [present_tabs[tab] for tab in tabs if tab in present_tabs] for tabs in _FURTHER_SHEETS
    )
    for tab in next(filter(None, present), []):
        story += [*pages.heading(tab), *_below_title(workbook[tab], found)]
    if drawn := _charts(workbook, workbook.worksheets, found):
        story += [*pages.heading("Charts", room=200), *drawn]
    lines = [*on_opening, *sheet_warnings(found), *found.failure_lines()]
    for line in lines:
        warn(line)
    # The first sheet's own warnings are printed in their places, unless their rows are hidden.
    in_place = {" ".join(text.split()) for row in rows for text in row.texts}
    banners = [pages.banner(line, "warning", size=9) for line in lines if line not in in_place]
    return pages.as_pdf([*banners, *story], title, job), verdict


def site_pages(book: Book, content: bytes) -> pages.Story:
    """Return a raft's Ground sheet and its charts as a story, or nothing if it has none.

    That sheet derives the raft's layers from a site file. A banner says if its values have been
    overridden. `content` is the workbook's bytes.
    """
    area = references.named_area(book, "out_ground_missing")
    if area is None:
        return []
    workbook = _styled(content)
    sheet = workbook[area.sheet]
    # Give the whole sheet a defined name, so as to calculate only what it reads, and no check.
    name = "calc_site"
    whole_sheet = f"{quote_sheet(area.sheet)}!{absolute_coordinate(sheet.dimensions)}"
    named = replace(book, names=book.names | {(None, name): (name, whole_sheet)})
    found = calculated_for(named, [name, OVERRIDDEN])
    story = [*_below_title(sheet, found), *_charts(workbook, [sheet], found)]
    if book.definition(OVERRIDDEN) and (unused := found.named(OVERRIDDEN)):
        story.insert(
            0, pages.banner(f"{unused} The checks use the tables above.", "warning", size=9)
        )
    return story


def _styled(content: bytes) -> Any:
    """Open a workbook with openpyxl, for its styles and charts. Its saved results are not used."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about features that a report does not show
        return openpyxl.load_workbook(io.BytesIO(content), data_only=True)


def _below_title(sheet: Any, found: Calculation) -> pages.Story:
    """Return the story of a later sheet, less its two rows of title and job."""
    return _story([row for row in _rows(sheet, found) if row.number > 2])


def _charts(workbook: Any, sheets: list[Any], found: Calculation) -> pages.Story:
    """Return the charts of these sheets, drawn again, two to a row."""
    native = (chart for sheet in sheets for chart in sheet._charts)
    drawn = [each for chart in native if (each := redrawn(chart, workbook, found))]
    return [pages.side_by_side(*drawn[at : at + 2]) for at in range(0, len(drawn), 2)]


def _verdict(found: Calculation, area: Area) -> str:
    """Return the verdict in the cell `area`, or "β = ..." if that holds a number.

    Raise RaftError with the cause if it is an error, since there is then nothing to report.
    """
    value = found.at(area.corner)
    if isinstance(value, ErrorValue):
        raise RaftError(found.cause(area.corner))
    verdict = Verdict.in_cell(value)
    if verdict and verdict.status is Status.ERROR:
        raise RaftError(next(iter(found.errors.values()), verdict.reason))
    return value if isinstance(value, str) else f"β = {shown(value, '0.000')}"


def _rows(sheet: Any, found: Calculation) -> Iterator[_Row]:
    """Yield the rows of a sheet that are not hidden and show something in the printed columns.

    A row that shows only a label is left out, unless it is merged across the page, as a warning is.
    So are the rows below `_LONGEST_SHEET`. If they show anything, a warning takes their place.
    """
    printed = tokens_in(sheet.print_area or "", "cells")
    roles = Roles(found.book)
    last_column = Area.parse(sheet.title, printed[0].text if printed else sheet.dimensions).right
    merged_across = {
        each.min_row for each in sheet.merged_cells.ranges if each.size["columns"] >= last_column
    }
    last_row = min(sheet.max_row, _LONGEST_SHEET)
    for cells in sheet.iter_rows(min_row=1, max_row=last_row, min_col=1, max_col=last_column):
        number = cells[0].row
        values = (found.at(Address(sheet.title, number, cell.column)) for cell in cells)
        texts = [shown(v, cell.number_format) for v, cell in zip(values, cells, strict=True)]
        styles = [roles.of(cell) for cell, text in zip(cells, texts, strict=True) if text]
        if styles == ["label"]:
            styles = ["message"] if number in merged_across else []
        if styles and not sheet.row_dimensions[number].hidden:
            yield _Row(number, texts, styles)
    if _shows_more(sheet, found, last_column):
        message = (
            f"The sheet {sheet.title} goes on below row {_LONGEST_SHEET:,}, and those rows are "
            "left out of this report. Print them from the workbook."
        )
        warn(message)
        yield _Row(_LONGEST_SHEET + 1, [message], ["message"])


def _shows_more(sheet: Any, found: Calculation, last_column: int) -> bool:
    """Tell whether a row below `_LONGEST_SHEET` is not hidden and has a printed value."""
    return any(
        found.at(cell) not in (None, "") and not sheet.row_dimensions[cell.row].hidden
        for cell in (*found.book.constants, *found.book.calculated_cells)
        if cell.sheet == sheet.title and cell.row > _LONGEST_SHEET and cell.column <= last_column
    )


def _story(rows: list[_Row]) -> pages.Story:
    """Set rows as tables, headings, banners and prose, by the style of each block's first cell."""
    story: pages.Story = []
    for _, group in itertools.groupby(_blocks(rows), lambda each: each[0]):
        block = [row for _, row in group]
        first, text = block[0], ": ".join(filter(None, block[0].texts))
        if _is_tabular(first):
            strong = [at for at, row in enumerate(block) if "headline" in row.styles]
            header = first.styles[0] == "column" and len(block) > 1
            story.append(pages.table([row.texts for row in block], header=header, strong=strong))
        elif first.styles[0] in ("title", "heading"):
            story += pages.subheading(text)
        elif first.styles[0] == "verdict":
            verdict = Verdict.in_cell(text)
            story.append(pages.banner(text, "good" if verdict and verdict.passes else "bad"))
        elif first.styles[0] == "message":
            message = [each for each in first.texts if each][-1]
            if message not in ALL_IS_WELL:
                story.append(pages.banner(message, "warning", size=9))
        else:
            story += pages.prose(text)
    return story


def _is_tabular(row: _Row) -> bool:
    """Tell whether a row belongs in a table. A remark that stands alone is prose."""
    return row.styles[0] in _TABULAR and row.styles != ["remark"]


def _blocks(rows: list[_Row]) -> Iterator[tuple[int, _Row]]:
    """Yield each row, after the number of the first row of its block.

    The rows of one table make one block, and a row of column headers starts a new one. Any other
    row is a block by itself.
    """
    start = 0
    for before, row in zip([None, *rows], rows, strict=False):
        is_header = set(row.styles) == {"column"}
        # A gap between two rows ends the block if just one of them starts with a label.
        lines_up = before and (
            row.number == before.number + 1
            or (row.styles[0] == "label") == (before.styles[0] == "label")
        )
        if not (before and lines_up and _is_tabular(before) and _is_tabular(row)) or is_header:
            start = row.number
        yield start, row
