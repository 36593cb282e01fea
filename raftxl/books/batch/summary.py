"""Writes a batch's summary.xlsx: a row for each case, a chart, and any notes on the table of cases.

openpyxl's write-only mode is used, so that the cells of a large batch are not all held in memory.
The *headlines* are the workbook's main results, such as β.
"""

import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
from openpyxl.utils import get_column_letter

from raftxl.books import layout
from raftxl.books.batch.folder import CaseResult
from raftxl.books.fill.form import Form
from raftxl.books.fill.inputs import MAX_TEXT_LENGTH, InputCell
from raftxl.books.layout import Area, PlotAxis, Series, styles
from raftxl.books.template import Headline
from raftxl.cells import Cell
from raftxl.hosts.headless import calculate_bytes
from raftxl.verdict import Status, Verdict
from raftxl.xlsx.saving import workbook_bytes, writing_scratch

_SHEET = "Summary"
# With up to this many cases, the chart also stores its points, which a file preview needs.
_MOST_PREVIEWED = 2_000
_MOST_BARS = 30  # with more cases than this, their names would not fit under a bar chart
_LINK = styles.Style("link", colour="0B3FBF", underline=styles.RULE)
_TEXT = styles.Style("text", underline=styles.RULE)
_TONES: dict[Status, styles.Tone] = {
    Status.PASS: "good",
    Status.FAIL: "bad",
    Status.ERROR: "warning",
    Status.INCOMPLETE: "warning",
}


@writing_scratch()
def summary_workbook(
    results: Sequence[CaseResult],
    inputs: Sequence[str],
    headlines: Sequence[Headline],
    form: Form,
    notes: Sequence[str] = (),
) -> bytes:
    """The summary's file. Its header is the first row, so that it can be sorted and filtered.

    Args:
        inputs: the names of the columns in the table of cases.
        form: the workbook that was filled, which gives the inputs' units.
        notes: the warnings that were given in reading the table of cases.
    """
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "raftxl"
    for style in (styles.COLUMN, styles.CELL, _TEXT, _LINK):
        workbook.add_named_style(style.named())
    sheet = workbook.create_sheet(_SHEET)
    figures = [_titled(name, _unit_of(form.find(name))) for name in inputs]
    figures += [_titled(each.name, each.unit) for each in headlines]
    header = ["case", *figures, "verdict", "file", "message"]
    _set_out(sheet, header, results)
    sheet.append([_heading(sheet, text, right=text in figures) for text in header])
    for result in results:
        sheet.append(_row(sheet, result, inputs, headlines))
    _add_chart(workbook, results, inputs, headlines, figures)
    if notes:
        sheet = workbook.create_sheet("Notes")
        sheet.column_dimensions["A"].width = 120
        sheet.append([_heading(sheet, "Notes on the table of cases", right=False)])
        for note in notes:
            sheet.append([_cell(sheet, note, _TEXT)])
    content = workbook_bytes(workbook)
    return calculate_bytes(content)[0] if len(results) <= _MOST_PREVIEWED else content


def _unit_of(found: InputCell | None) -> str | None:
    """The unit for an input's heading. The name of a distribution has none."""
    return found.unit if found and found.column != "distribution" else None


def _titled(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def _set_out(sheet: Any, header: list[str], results: Sequence[CaseResult]) -> None:
    """Set the widths, the filter, the verdicts' colours and the page, before any row is added."""
    # Widths are in characters, and chosen by eye. The columns are the case, the figures and the
    # verdict, the file, and the message.
    longest = min(max(len(result.case) for result in results), 40)
    widths = [longest + 4, *(len(text) + 3 for text in header[1:-2]), longest + 10, 80]
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = max(width, 11)
    sheet.freeze_panes = "B2"
    sheet.sheet_view.showGridLines = False
    sheet.auto_filter.ref = Area(_SHEET, 1, 1, height=len(results) + 1, width=len(header)).local
    verdicts = Area(_SHEET, top=2, left=len(header) - 2, height=len(results))
    for word, tone in _TONES.items():
        rule = styles.toned(f'{verdicts.cell(0).local}="{word}"', tone)
        sheet.conditional_formatting.add(verdicts.local, rule)
    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0


def _row(
    sheet: Any, result: CaseResult, inputs: Sequence[str], headlines: Sequence[Headline]
) -> list[Any]:
    """One case's cells: its name, inputs, headlines, verdict, link and message."""
    verdict, remarks = _verdict_and_remarks(result)
    link = _cell(sheet, result.file, _LINK)
    if result.file:
        # Only ASCII is escaped, as in the links that Excel writes.
        link.hyperlink = re.sub(r"[ %#^`{}]", lambda match: quote(match[0]), result.file)
    message = _cell(sheet, " ".join(remarks) or None, _TEXT)
    message.alignment = styles.alignment("left", wrap=True)
    return [
        _cell(sheet, result.case, _TEXT),
        *(_cell(sheet, result.inputs.get(name)) for name in inputs),
        *(_cell(sheet, result.results.get(h.name), format=_number_format(h)) for h in headlines),
        _cell(sheet, verdict, _TEXT),
        link,
        message,
    ]


def _verdict_and_remarks(result: CaseResult) -> tuple[Cell, list[str]]:
    """The one word for a case's verdict, and the sentences for its message.

    A user's own workbook may word its verdict in any way, and such a verdict is shown whole.
    """
    if result.error:
        return Status.ERROR.value, [result.error]
    shown = result.results.get("verdict")
    verdict = Verdict.in_cell(shown)
    if verdict is None or verdict.status is Status.ERROR or str(verdict) != str(shown).strip():
        return shown, result.warnings
    reasons = () if verdict.passes else verdict.reasons
    return verdict.status.value, [*reasons, *result.warnings]


def _heading(sheet: Any, text: str, *, right: bool) -> Any:
    cell = _cell(sheet, text, styles.COLUMN)
    cell.alignment = styles.alignment("right" if right else "left", wrap=False)
    return cell


def _cell(
    sheet: Any, value: object, style: styles.Style = styles.CELL, format: str | None = None
) -> Any:
    """A cell in one of raftxl's styles. Text loses any character that a workbook cannot hold."""
    cell: Any = WriteOnlyCell(sheet)
    cell.style = f"raftxl {style.name}"
    if isinstance(value, str):
        text = value[:MAX_TEXT_LENGTH].encode(errors="replace").decode()
        cell.value = re.sub("[\ufffe\uffff]", " ", ILLEGAL_CHARACTERS_RE.sub(" ", text))
        cell.data_type = "s"  # "=1+1" stays text
    else:
        cell.value = value
    if format:
        cell.number_format = format
    return cell


def _number_format(headline: Headline) -> str:
    """The spreadsheet's number format for a headline's Python format: "0.000" for ".3f"."""
    match = re.fullmatch(r"(,?)\.([0-9])([fe%])", headline.format)
    if match is None:
        return "General"
    digits = f"{'#,##' if match[1] else ''}0.{'0' * int(match[2])}".rstrip(".")
    return digits + {"f": "", "e": "E+00", "%": "%"}[match[3]]


def _add_chart(
    workbook: Workbook,
    results: Sequence[CaseResult],
    inputs: Sequence[str],
    headlines: Sequence[Headline],
    titles: Sequence[str],
) -> None:
    """Add a sheet with a chart of β, or else of the first headline that is a number, if any is.

    It is plotted against the input that varies, if just one does and it is numeric, and otherwise
    case by case. `titles` are the columns' headings, starting with those of `inputs`.
    """
    solved = [result for result in results if not result.error]
    numeric = [h for h in headlines if any(type(r.results.get(h.name)) is float for r in solved)]
    if not numeric:
        return
    shown = next((each for each in numeric if each.name == "beta"), numeric[0])
    axis = PlotAxis(_titled(shown.label, shown.unit))
    names = Area(_SHEET, top=2, left=1, height=len(results))
    values = names.column(1 + len(inputs) + headlines.index(shown))
    varying = [name for name in inputs if len({r.inputs.get(name) for r in solved}) > 1]
    chart: layout.plots.Chart
    # One text among a scatter chart's x makes Excel number the points instead.
    if len(varying) == 1 and not any(isinstance(r.inputs.get(varying[0]), str) for r in results):
        index = inputs.index(varying[0])
        points = Series(shown.label, names.column(1 + index), values, look="points")
        chart = layout.scatter(
            f"{shown.label} against {varying[0]}", PlotAxis(titles[index]), axis, [points]
        )
    elif len(results) <= _MOST_BARS:
        chart = layout.bar(f"{shown.label} of each case", names, values, axis)
    else:
        points = Series(shown.label, names, values, look="points")
        order = PlotAxis("Case, in the order of the table", low=0)
        chart = layout.scatter(f"{shown.label} of each case", order, axis, [points])
        chart.series[0].xVal = None  # with no x, the points are numbered 1, 2, 3 and so on
    chart.width, chart.height = 24, 14  # cm
    sheet = workbook.create_sheet("Chart")
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.orientation = "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.add_chart(chart, "A1")
