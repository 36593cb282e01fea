"""The burland template's Study sheet, which follows Salahudeen.

It shows β at three founding depths, for five pressures and five COVs of the mean blow count N.
"""

from raftxl.books import layout
from raftxl.books.common import blocks
from raftxl.books.layout import Area, Column, Formula, PlotAxis, Sheet, styles
from raftxl.books.templates.burland import formulas

WIDTHS = (76, 56, 56, 56, 56, 56, 56, 358)

_DEPTHS = ("=MAX(in_founding_depth-0.6,0)", "=in_founding_depth", "=in_founding_depth+0.6")  # m
_PRESSURES = (50, 100, 200, 300, 500)  # kPa
_COVS = (0.1, 0.2, 0.26, 0.3, 0.4)  # of N, the mean blow count


def add_study(sheet: Sheet) -> None:
    """Add a table of the three founding depths with the N at each, and then a study for each."""
    layout.note(
        sheet,
        "As in Salahudeen (2018), there is no model factor here. All else is as on the Calculation "
        "sheet, and values below the target are red. Depth acts only through N, so with a typed N "
        "the three grids are the same. The paper's readings are not published as numbers, so its "
        "own values of β cannot be reproduced.",
    )
    columns = [Column("Depth (m)", "0.00", low=0), Column("Mean N", "0.0", fixed=True)]
    columns.append(Column("N used", "0.0", formula=formulas.mean_used("{1}")))
    depths = layout.table(sheet, columns, [[Formula(depth)] for depth in _DEPTHS]).below()
    sheet.paint(depths.column(0), styles.INPUT, "0.00")
    means = formulas.statistics_or_dashes(formulas.MEAN, depths.column(0))
    sheet.put_array(depths.column(1), means)
    for row in range(depths.height):
        sheet.define(f"in_study_depth_{row + 1}", depths.cell(row))
        _add_depth(sheet, row + 1, depths.cell(row), depths.cell(row, 2))


def _add_depth(sheet: Sheet, number: int, depth: Area, blows: Area) -> None:
    """Add a grid and a chart of β against pressure and COV, with no model factor, at one depth.

    `depth` and `blows` are the cells of that depth and of its N, and `number` counts from 1.
    """
    missing = '"no readings here, so this grid repeats the N of the Calculation sheet"'
    found = f'IF(ISNUMBER({blows}),"N = "&FIXED({blows},1),{missing})'
    layout.heading(sheet, layout.sentence("Depth {}: {} m, {}", number, f"FIXED({depth},2)", found))
    # The table of variables has the footing's own N, so the limit state scales it to this depth's.
    ratio = formulas.as_text(f"IFERROR({blows}/out_N,1)")
    settlement = formulas.settlement_text(blows=f'"N*"&{ratio}')
    results = layout.grid(
        sheet,
        f'=RAFT_SWEEP("allowable - "&{settlement},{formulas.NUMERIC_ROWS},'
        '"pressure",{down},"N.cov",{across})',
        (Column("q′ (kPa)", "0", low=0), _PRESSURES),
        (Column("β at a COV of N of", "0%", low=0, high=5), _COVS),
        name=f"study_{number}",
    )
    # The whole grid: the results, the two rows above them, and the column to their left.
    block = results.row(-2, results.height + 2).column(-1, results.width + 1)
    title, axis = f"β at depth {number}, for each COV", PlotAxis("Pressure (kPa)")
    blocks.study_chart(sheet, block, title, axis, results.column(-1), results, rows=12)
