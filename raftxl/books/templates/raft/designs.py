"""The Design and Comparison sheets: the least-cost design, and three designs side by side.

A search is slow, so neither sheet runs one until it is asked to. Each RAFT_DESIGN fills a *raw
table* of labels and values to the right of the printed page, and the page picks its figures out of
that table. The table's first rows are always the same. The extra bars, links and regions follow,
and then the totals and results of `CLOSING_ROWS`.
"""

from raftxl.books import layout
from raftxl.books.layout import Area, BookLayout, Formula, Input, PlotAxis, Series, Sheet, styles
from raftxl.books.templates.raft import parts
from raftxl.design.sizing.brief import BAR_SIZES, MEET, SPACINGS
from raftxl.functions.ranges.raft_job import DESIGN_OPTIONS
from raftxl.functions.ranges.raft_range import DESIGN_RESULTS
from raftxl.functions.results.design_table import CLOSING_ROWS
from raftxl.model.basis import TARGET_BETA
from raftxl.model.input_spec import Group
from raftxl.model.reinforcement import MAT_ROWS, MATS

_COMPARISON_WIDTHS = (150, 104, 76, 48, 132, 180)
_SPANS = ((1, 2), (3, 2), (5, 1))  # each compared design's first column, and how many it takes
# Each compared design, with an expression for its target β.
_COMPARED = {"code": '""', "low": "in_low_target", "high": "in_high_target"}
_FIRST_ROWS = ("thickness", *MATS, *DESIGN_RESULTS)
# The figures on the page: the label in the raw table, the words, and the number's format.
_SHOWN = (
    ("thickness", "Thickness (m)", "0.000"),
    *((mat.name, mat.caption, None) for mat in MAT_ROWS),
    ("concrete", "Concrete (m³)", "#,##0.0"),
    ("steel", "Steel (t)", "#,##0.00"),
    ("cost", "Cost", "#,##0"),
    ("beta", "Lowest ultimate β", "0.00"),
    ("raft_beta", "β of the whole raft", "0.00"),
    ("service_beta", "Lowest service β", "0.00"),
    ("utilisation", "Ultimate utilisation", "0.000"),
    ("governing", "Governed by", None),
    ("code_check", "Check to the code", None),
)
_NAMED = ("thickness", "cost", "beta")  # the figures that get defined names
_ROWS_FOR_REGIONS = 48  # rows of a raw table that are left for the slab's regions
ROWS_PER_LOAD = 2  # rows of a raw table for each load: its extra bars and its links
_FIXED_ROWS = len(_FIRST_ROWS) + _ROWS_FOR_REGIONS + len(CLOSING_ROWS)
_IS_COMPARING = 'in_run="yes"'


def _listed(mark: str, values: tuple[float, ...]) -> str:
    """Sizes as the user types them, such as "T10 T12"."""
    return " ".join(f"{mark}{value:g}" for value in values)


_OPTIONS = layout.declared_inputs(
    DESIGN_OPTIONS,
    Group.DESIGN,
    ("links", "concrete_rate", "steel_rate", "links_rate"),
    {
        "concrete_rate": {"unit": "per m³"},
        "steel_rate": {"unit": "per t"},
        "links_rate": {"unit": "per t"},
        "bars": {"value": _listed("T", BAR_SIZES.default), "wide": True, "lines": 1},
        "spacings": {"value": _listed("@", SPACINGS.default), "wide": True, "lines": 1},
    },
)
_MEET = Input.declared(MEET)  # apart from the rest, since the comparison sets it for itself
_COMPARISON = (
    Input("run", "Compare three designs", "no", choices=("no", "yes"), remark="Slow: no to edit"),
    Input.of(
        TARGET_BETA, 3, name="low_target", label="Lower target β", remark="For a period of 50 years"
    ),
    Input.of(TARGET_BETA, 4, name="high_target", label="Higher target β"),
)


def add_design(book: BookLayout, room: int) -> Area:
    """Add the Design sheet, and return its raw table, which is sized for `room` loads."""
    sheet = book.sheet("Design", "The least-cost design", parts.COLUMN_WIDTHS)
    layout.heading(sheet, Group.DESIGN.value)
    layout.inputs(sheet, _MEET, *_OPTIONS)
    options = parts.joined_options(each.name for each in _OPTIONS)
    # calc_search is the text of all the options but `meet`, and calc_design adds that one.
    parts.aside(sheet, "calc_search", f"=calc_basis&{options}")
    parts.aside(sheet, "calc_design", f"=calc_search&{parts.joined_options([_MEET.name])}")
    height = _FIXED_ROWS + ROWS_PER_LOAD * room
    call = _call("in_target_beta", "calc_design", parts.IS_DESIGNED, height)
    table = _raw_table(sheet, call, "out_design", height, skip=0)
    layout.heading(sheet, "The design")
    layout.note(
        sheet,
        f'=IF({parts.IS_DESIGNED},IF(in_target_beta="","To "&in_code,"To a target β of "&'
        'in_target_beta&IF(in_meet="target"," alone"," and to "&in_code))&". Every other sheet '
        'now shows this raft. Cost leaves out laps, bends, chairs and excavation.","The thickness '
        "and bars on the first sheet are being checked. To search for the cheapest, set the raft "
        'to check there to designed.")',
        lines=2,
    )
    last_when_off = sheet.take(0).top - 1
    parts.fit_to_text(sheet, "design", layout.why(sheet, call, name="design_why", lines=2))
    last = _add_figures(sheet, {"design": table}, spans=[(1, 4)])
    parts.print_down_to(sheet, f"IF({parts.IS_DESIGNED},{last},{last_when_off})")
    return table


def room_in(height: int) -> int:
    """The number of loads for which a raw table of `height` rows was sized."""
    return max(height - _FIXED_ROWS, 0) // ROWS_PER_LOAD


def add_comparison(book: BookLayout, height: int) -> None:
    """Add the Comparison sheet, whose three raw tables each have `height` rows."""
    sheet = book.sheet("Comparison", "The code's design beside two to a target", _COMPARISON_WIDTHS)
    layout.heading(sheet, "What to compare")
    layout.inputs(sheet, *_COMPARISON)
    layout.note(
        sheet,
        "As in Idris et al., each of these two designs meets its target alone, and so it may fail "
        "the code. The design on the Design sheet meets both.",
    )
    last_when_off = sheet.take(0).top - 1
    target_only = 'calc_search&"meet=target;"'  # options for a design that need not meet the code
    calls = {
        name: _call(target, "calc_design" if name == "code" else target_only, _IS_COMPARING, height)
        for name, target in _COMPARED.items()
    }
    tables = {
        name: _raw_table(sheet, call, f"out_{name}_design", height, skip=3 * index)
        for index, (name, call) in enumerate(calls.items())
    }
    _cost_chart(sheet, tables["code"])
    for name, label in zip(_COMPARED, ("the code", "lower target", "higher target"), strict=True):
        layout.why(sheet, calls[name], name=f"{name}_why", label=f"Messages: {label}", lines=2)
    for name in list(_COMPARED)[1:]:
        _warn_if_below_code(sheet, name, tables[name])
    row = sheet.take()
    sheet.put(row.column(0), "", styles.COLUMN)
    for (name, target), span in zip(_COMPARED.items(), _SPANS, strict=True):
        title = "=in_code" if name == "code" else f'="Target β = "&{target}'
        sheet.put(row.column(*span), Formula(title), styles.COLUMN)
    sheet.keep_with_next()
    last = _add_figures(sheet, tables, list(_SPANS))
    parts.print_down_to(sheet, f"IF({_IS_COMPARING},{last},{last_when_off})")


def _call(target: str, basis: str, is_on: str, height: int) -> str:
    """Return the RAFT_DESIGN formula for a raw table of `height` rows.

    `target`, `basis` and `is_on` are expressions for the target β, the text of the options, and the
    condition for running the search. The option `keep` is added, so that reopening the workbook
    does not search again.
    """
    options = f'{basis}&"keep=yes;rows={height};run="&IF({is_on},"yes","no")'
    return f"=RAFT_DESIGN(in_raft,in_loads,{target},in_variables,{options})"


def _raw_table(sheet: Sheet, call: str, name: str, height: int, skip: int) -> Area:
    """Put the array formula `call` beyond the page, `skip` columns along, and name it."""
    table = parts.beyond(sheet, height, 2, skip)
    sheet.paint(table, styles.REMARK, align="left")
    sheet.define(name, sheet.put_array(table, call))
    return table


def _value(table: Area, label: str) -> str:
    """An expression for the value of `label` in a raw table.

    One of `_FIRST_ROWS` is read from its fixed place. Any other is looked up, and gives a dash if
    it is absent.
    """
    if label in _FIRST_ROWS:
        return table.cell(_FIRST_ROWS.index(label), 1).local
    return f'_xlfn.IFNA(VLOOKUP("{label}",{table},2,0),"–")'


def _warn_if_below_code(sheet: Sheet, name: str, table: Area) -> None:
    """Warn in large type if the design in `table` meets its target but fails the code."""
    words = "The design for β = {} DOES NOT COMPLY WITH {}."
    text = layout.sentence(words, _COMPARED[name], "in_code")
    fails = f'LEFT({_value(table, "code_check")},4)="FAIL"'
    cell = layout.alert(sheet, fails, text, name=f"{name}_warning")
    sheet.paint(cell, styles.VERDICT)
    sheet.grow(cell.top, 18)


def _add_figures(sheet: Sheet, tables: dict[str, Area], spans: list[tuple[int, int]]) -> str:
    """Show each design's figures and other bars, and return an expression for the last row in use.

    `tables` are the raw tables by name. `spans` gives, for each, the first column that shows it and
    the number of columns. The figures in `_NAMED` get the names `out_<name>_<figure>`.
    """
    for label, words, format in _SHOWN:
        is_long = label in ("governing", "code_check")
        # A long text gets two lines, or three in the comparison's narrower columns.
        long_height = 41 if len(tables) > 1 else 28
        row = sheet.take(height=long_height if is_long else 15)
        sheet.put(row.column(0), words, styles.LABEL)
        for (name, table), span in zip(tables.items(), spans, strict=True):
            style = styles.HEADLINE if label == "cost" else styles.RESULT
            value = Formula(f"={_value(table, label)}")
            cell = sheet.put(row.column(*span), value, style, format, wrap=is_long)
            if label in _NAMED:
                sheet.define(f"out_{name}_{label}", cell.cell(0))
            if label == "code_check":
                layout.highlight(sheet, cell, 'LEFT({0},4)="FAIL"')
    layout.heading(sheet, "Extra bottom bars, links and the bars of regions")
    # Repeat each later row of a raw table, unless it is blank or is one of the closing rows. The
    # text is set right in the last column of the design's span, and runs over to the left.
    block = sheet.take(next(iter(tables.values())).height - len(_FIRST_ROWS))
    unlisted = ("", *CLOSING_ROWS)
    for table, span in zip(tables.values(), spans, strict=True):
        for index in range(block.height):
            label, bars = (table.cell(len(_FIRST_ROWS) + index, i).local for i in range(2))
            skip = ",".join(f'{label}="{each}"' for each in unlisted)
            line = Formula(f'=IFERROR(IF(OR({skip}),"",{label}&"   "&{bars}),"")')
            sheet.put(block.cell(index, sum(span) - 1), line, styles.LABEL, align="right")
    return parts.last_row(block)


def _cost_chart(sheet: Sheet, raw_table: Area) -> None:
    """Chart the three designs' cost against β.

    The points are worked out in cells below `raw_table`.
    """
    points = raw_table.row(raw_table.height + 2, len(_COMPARED))
    sheet.put(points.row(-1), "For the chart", styles.COLUMN, align="left")
    for row, (name, target) in enumerate(_COMPARED.items()):
        x = f"IF({_IS_COMPARING},out_code_beta,in_low_target)" if name == "code" else target
        for column, value in enumerate((x, f'IF({_IS_COMPARING},out_{name}_cost,"")')):
            sheet.put(points.cell(row, column), Formula(f"={value}"), styles.REMARK)
    code, targets = points.row(0), points.below()
    chart = layout.scatter(
        "Cost against target β",
        PlotAxis("β", "0.0"),
        PlotAxis("Cost", "#,##0"),
        [
            Series("Designs to a target", targets.column(0), targets.column(1)),
            Series("The code's, at its lowest β", code.column(0), code.column(1), look="points"),
        ],
    )
    layout.charts(sheet, chart)
