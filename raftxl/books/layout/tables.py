"""Lays out tables of inputs and of results, the grids of studies, and colour maps.

Each table is added at the foot of a sheet, starting `left` columns in. An *array formula* is one
formula whose result fills a range. A *study* shows how a result changes with two inputs.
"""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from openpyxl.formatting.rule import ColorScale, FormatObject, Rule
from openpyxl.styles import Color

from raftxl.books.layout import styles
from raftxl.books.layout.formulas import Formula
from raftxl.books.layout.sheet import Sheet
from raftxl.books.layout.validation import validate
from raftxl.formulas.addresses import Area

# The blue and the orange at the ends of a map's scale. Both are pale enough for black figures, and
# a colour-blind reader can tell them apart.
_LOW, _HIGH = "7FB2DD", "F0A16B"
_LINE_HEIGHT = 13.0  # points, for each line of text in a row of `array`


@dataclass(frozen=True)
class Column:
    """One column of a table, which holds inputs unless it is `fixed` or has a formula.

    Attributes:
        format: a spreadsheet's number format.
        text: whether it holds words, which are set to the left.
        fixed: whether its values are the template's own, and not for the user to change.
        formula: a formula for every row, in which {0}, {1}, ... are that row's cells.
        array: one array formula for the whole column, in which {0}, {1}, ... are whole columns.
        choices, low, high: a drop-down list, or else the limits on a typed number.
    """

    header: str = ""
    format: str | None = None
    _: KW_ONLY
    text: bool = False
    fixed: bool = False
    formula: str | None = None
    array: str | None = None
    choices: Sequence[str] = ()
    low: float = -math.inf
    high: float = math.inf

    @property
    def align(self) -> styles.Align:
        return "left" if self.text else "right"


def table(
    sheet: Sheet,
    columns: Sequence[Column],
    rows: Sequence[Sequence[object]] = (),
    *,
    name: str | None = None,
    spare: int = 0,
    left: int = 0,
    ruled: bool = True,
) -> Area:
    """Add a header, `rows` and `spare` empty rows, and return them all.

    With a `name`, the table is `in_<name>`. Text in `rows` stays text unless it is a `Formula`. If
    `ruled`, each cell that is not an input has a line beneath it.
    """
    block = sheet.take(1 + len(rows) + spare).column(left, len(columns))
    sheet.mark_table(block)
    body = block.below()
    for index, column in enumerate(columns):
        sheet.put_words(block.cell(0, index), column.header, styles.COLUMN, column.align)
        values = [row[index] if index < len(row) else None for row in rows]
        _fill_column(sheet, body, index, column, values, styles.CELL if ruled else styles.RESULT)
    if name:
        sheet.define(f"in_{name}", block)
    return block


def array(
    sheet: Sheet,
    formula: str,
    height: int,
    columns: Sequence[Column],
    *,
    name: str | None = None,
    left: int = 0,
    own_header: bool = True,
    lines: int = 1,
) -> Area:
    """Add a table that is one array formula of exactly `height` rows, and return its range.

    Ask the RAFT_ function for that many with its `rows` option, or spare cells would show #N/A.

    Args:
        name: names the range `out_<name>`.
        own_header: whether the result's first row is a header. If not, the headers of `columns` go
            in a row above it.
        lines: the lines of text that each row has room for.
    """
    block = sheet.take(height + (not own_header)).column(left, len(columns))
    sheet.mark_table(block)
    for index, column in enumerate(columns):
        header = "" if own_header else column.header
        sheet.put_text(block.cell(0, index), header, styles.COLUMN, align=column.align)
        cells = block.below().column(index)
        style = styles.LABEL if column.text else styles.RESULT
        sheet.paint(cells, style, column.format, align=column.align, wrap=lines > 1)
    for row in range(block.top + 1, block.bottom + 1):
        sheet.grow(row, _LINE_HEIGHT * lines + 2)
    area = sheet.put_array(block if own_header else block.below(), formula)
    if name:
        sheet.define(f"out_{name}", area)
    return area


def grid(
    sheet: Sheet,
    formula: str,
    down: tuple[Column, Sequence[object]],
    across: tuple[Column, Sequence[object]],
    format: str = "0.00",
    *,
    name: str | None = None,
    left: int = 0,
) -> Area:
    """Add a study of one result against two inputs, and return the range of its results.

    `down` and `across` are each a heading and the values of one input, which the user may change.
    In the array `formula`, {down} and {across} stand for the cells of those values. Of the range
    that is returned, `.column(-1)` is the values down and `.row(-1)` those across.
    """
    (down_column, down_values), (across_column, across_values) = down, across
    block = sheet.take(2 + len(down_values)).column(left, 1 + len(across_values))
    results = block.below(2).column(1, len(across_values))
    sheet.paint(block.cell(0), styles.COLUMN)
    sheet.put_text(results.row(-2), across_column.header, styles.COLUMN, align="center")
    sheet.put_text(block.cell(1), down_column.header, styles.COLUMN, align="right")
    _fill_column(sheet, results, -1, down_column, down_values)
    for index, value in enumerate(across_values):
        _fill_column(sheet, results.row(-1), index, across_column, [value])
    sheet.paint(results, styles.CELL, format)
    sheet.put_array(results, _with_margins(formula, results, "{down}", "{across}"))
    if name:
        sheet.define(f"out_{name}", results)
    return results


def colour_map(
    sheet: Sheet,
    formula: str,
    length: str,
    width: str,
    shape: tuple[int, int],
    format: str = "0.0",
    *,
    name: str | None = None,
    signed: bool = False,
    left: int = 0,
    origin: tuple[str, str] = ("0", "0"),
) -> Area:
    """Add a plan of a result as a grid of coloured figures, with y upward, and return that grid.

    Args:
        formula: an array formula, in which {x} and {y} stand for the cells of the coordinates.
        length, width: expressions for the plan's extent along x and y, in m.
        shape: the numbers of rows and of columns.
        signed: if true, the map runs from blue through white at zero to orange. Otherwise it runs
            from white to orange.
        origin: expressions for the least x and y, in m.
    """
    rows, columns = shape
    block = sheet.take(rows + 1, height=14).column(left, columns + 1)
    results = block.below().column(1, columns)
    sheet.put(block.cell(0), "y \\ x (m)", styles.COLUMN)
    for index in range(columns):
        x = Formula(f"={origin[0]}+{length}*({index}/{columns - 1})")
        sheet.put(results.cell(-1, index), x, styles.COLUMN, "0.0#", align="center")
    for index in range(rows):
        y = Formula(f"={origin[1]}+{width}*({rows - 1 - index}/{rows - 1})")
        sheet.put(results.cell(index, -1), y, styles.COLUMN, "0.0#")
    sheet.paint(results, styles.MAP, format)
    sheet.put_array(results, _with_margins(formula, results, "{y}", "{x}"))
    sheet.cells.conditional_formatting.add(results.local, _colour_scale(signed=signed))
    if name:
        sheet.define(f"out_{name}", results)
    return results


def highlight(sheet: Sheet, area: Area, condition: str, tone: styles.Tone = "bad") -> None:
    """Colour each cell of `area` while the expression `condition` holds for it.

    In the condition, {cell} is the cell itself. {0}, {1}, ... are the cells of its row, counted
    from the area's first column.
    """
    condition = condition.replace("{cell}", area.cell(0).local)
    condition = re.sub(r"\{(\d+)\}", lambda m: "$" + area.cell(0, int(m[1])).local, condition)
    sheet.cells.conditional_formatting.add(area.local, styles.toned(condition, tone))


def _colour_scale(*, signed: bool) -> Rule:
    """Return the conditional format that colours a map, which is white at zero if `signed`."""
    stops = [
        FormatObject("min"),
        *([FormatObject("num", 0)] if signed else []),
        FormatObject("max"),
    ]
    colours = [Color(rgb) for rgb in (_LOW, styles.WHITE, _HIGH)[-len(stops) :]]
    return Rule("colorScale", colorScale=ColorScale(stops, colours))


def _fill_column(
    sheet: Sheet,
    body: Area,
    index: int,
    column: Column,
    values: Sequence[object],
    plain: styles.Style = styles.CELL,
) -> None:
    """Write column `index` of a table's body. Cells that are not inputs take the style `plain`."""
    cells = body.column(index)
    is_input = not (column.fixed or column.formula or column.array)
    if is_input:
        sheet.inputs.append(cells)
    for row, value in itertools.zip_longest(range(cells.height), values):
        if column.formula:
            value = Formula(_with_columns(column.formula, body.row(row)))
        style = styles.INPUT if is_input and not isinstance(value, Formula) else plain
        sheet.put(cells.row(row), value, style, column.format, align=column.align)
    if column.array:
        sheet.put_array(cells, _with_columns(column.array, body))
    validate(sheet, cells, choices=column.choices, low=column.low, high=column.high)


def _with_columns(formula: str, rows: Area) -> str:
    """Replace {0}, {1}, ... in a formula with the addresses of those columns of `rows`."""
    return re.sub(r"\{(\d+)\}", lambda match: rows.column(int(match[1])).local, formula)


def _with_margins(formula: str, results: Area, down: str, across: str) -> str:
    """Replace the marks `down` and `across` with the cells to the left of and above `results`."""
    return formula.replace(down, results.column(-1).local).replace(across, results.row(-1).local)
