"""The Reliability sheet, which explains the β of one check.

It shows each group of variables' share of the uncertainty, how β would change if the ground were
better known, and the design point, which is the likeliest set of values at which the check fails.
"""

from raftxl.books import layout
from raftxl.books.layout import Area, BookLayout, Column, Input, PlotAxis, Series, Sheet
from raftxl.books.templates.raft import parts
from raftxl.design.variables import group_titles
from raftxl.functions.results.check_details import GROUND_COVS
from raftxl.model.load_kinds import ALL_KINDS

_WIDTHS = (176, 76, 76, 76, 76, 76, 76, 76)
_SHARES = len(group_titles(ALL_KINDS)) + 1  # rows: one for each group, and one to spare
_POINT_ROWS = len(ALL_KINDS) + 20  # one for each kind of load, and room for the other variables


def add_reliability(book: BookLayout) -> None:
    """Add the sheet. All its tables are of the check that the user names in the input `explain`."""
    sheet = book.sheet("Reliability", "Why β is what it is", _WIDTHS)
    layout.inputs(sheet, Input("explain", "Check to explain", wide=True, lines=1))
    layout.note(
        sheet,
        "Leave it blank for the ultimate check with the lowest β, or name a row of the Checks "
        "sheet, or the start of one, such as Punching or Settlement. The Working "
        "sheet then shows that check too.",
    )
    parts.aside(sheet, "calc_explained", '=calc_options&IF(in_explain="","","row="&in_explain&";")')
    layout.why(sheet, parts.chosen_check_of("show=shares"), name="shares_why", lines=2)
    layout.heading(sheet, "Shares of the uncertainty")
    shares = _table(sheet, "shares", 1 + _SHARES, (Column(text=True), Column(format="0%")))
    names, values = shares.below().column(0), shares.below().column(1)
    share_axis = PlotAxis("Share, α²", "0%", low=0, high=1, step=0.25)
    chart = layout.bar("Share of each group", names, values, share_axis)
    layout.beside(sheet, shares, chart, rows=12)
    layout.heading(sheet, "β against the ground")
    layout.note(
        sheet,
        "That section's β, as the scatter of the ground's stiffness changes, and then its scale. "
        "If β rises steeply as the scatter falls, another borehole may buy more than concrete.",
    )
    # Two pairs of columns, each with a chart: the COV and its β, and then the scale and its β.
    columns = (
        Column(format="0%"),
        Column(format="0.00"),
        Column(format="0"),
        Column(format="0.00"),
    )
    ground = _table(sheet, "ground", 1 + len(GROUND_COVS), columns).below()
    pair = (
        layout.scatter(
            title, axis, PlotAxis("β", "0.0"), [Series("β", *map(ground.column, (x, x + 1)))]
        )
        for x, title, axis in (
            (0, "β against the scatter", PlotAxis("COV of stiffness", "0%", low=0)),
            (2, "β against the scale", PlotAxis("Scale of fluctuation (m)", "0", low=0)),
        )
    )
    layout.charts(sheet, *pair, height=165)
    layout.heading(sheet, "The design point: the likeliest way to fail")
    point = _table(sheet, "point", 1 + _POINT_ROWS, (Column(text=True), Column(format="0.000")))
    parts.print_down_to(sheet, parts.last_row(point))


def _table(sheet: Sheet, show: str, height: int, columns: tuple[Column, ...]) -> Area:
    """The table that RAFT_CHECKS gives for `show`. It is blank for a check with no design point."""
    call = parts.chosen_check_of(f"show={show};rows={height}")
    table = layout.array(sheet, f'=IFERROR({call[1:]},"")', height, columns, name=f"beta_{show}")
    if show != "ground":
        sheet.grow(table.top, height=28)  # for the check's name
    return table
