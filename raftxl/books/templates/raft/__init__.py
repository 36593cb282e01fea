"""A whole raft under columns and walls: its analysis, its checks and its design."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from openpyxl import Workbook

from raftxl.books import layout
from raftxl.books.template import BETA, Headline, Template
from raftxl.books.templates.raft import (
    basis,
    checks,
    designs,
    examples,
    inputs,
    maps,
    parts,
    plan,
    reliability,
    summary,
)
from raftxl.books.templates.raft import loads as load_table
from raftxl.books.templates.raft.imported import Imported
from raftxl.cells import to_rows

if TYPE_CHECKING:
    from raftxl.books.templates.raft.ground.site import SiteGround

LEAST_ROOM, _SPARE_LOADS = 64, 10


def build(
    loads: Sequence[Sequence[object]] = load_table.OPENING,
    corners: Sequence[Sequence[object]] = (),
    cases: Sequence[Sequence[object]] = (),
    site: "SiteGround | None" = None,
    room: int = LEAST_ROOM,
    imported: Imported | None = None,
    *,
    ground: Sequence[layout.Input] = (),
) -> Workbook:
    """Every table is sized for at least `room` loads.

    `loads` are as `schedule.table_of` gives them, and `corners` as `plan.table_of` does.
    `ground` are the rows for a Ground sheet that a saved workbook already has.
    """
    rows = to_rows(loads, "loads")
    filled_rows = sum(any(cell is not None for cell in row) for row in rows)
    room = max(room, LEAST_ROOM, filled_rows + _SPARE_LOADS, len(rows) - 1)
    book = layout.BookLayout("Raft foundation")
    first = book.sheet("Raft", widths=parts.LINES)
    load_table.add_loads(book, rows, cases, room, imported)
    shapes = plan.add_plan(book, corners[1:], room)
    variables: Sequence[layout.VariableInput] = ()
    if site:
        from raftxl.books.templates.raft.ground import add_ground

        link = add_ground(book, site, width="MIN(calc_size_x,calc_size_y)")
        ground, variables = link.rows, link.variables
    design = designs.add_design(book, room)
    checks.add_checks(book, room, from_site=bool(ground))
    checks.add_working(book)
    reliability.add_reliability(book)
    maps.add_maps(book)
    maps.add_sections(book)
    basis.add_basis(book, variables)
    designs.add_comparison(book, design.height)
    top = summary.add_summary(first, ground)
    inputs.add_inputs(first, top, ground, shapes, design)
    return book.finish()


TEMPLATE = Template(
    "raft",
    "A whole raft under columns and walls, analysed, checked and designed",
    build,
    headlines=(
        Headline("max_settlement", "settlement", "mm", ".2f"),
        Headline("max_pressure", "pressure", "kPa", ".1f"),
        Headline("contact", "contact", "", ".0%"),
        Headline("utilisation", "utilisation"),
        BETA,
    ),
    examples=(examples.FOOTING, examples.BUILDING),
    tables=("loads", "corners", "cases", "site", "room", "imported"),
)
