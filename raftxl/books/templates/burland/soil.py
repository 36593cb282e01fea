"""Formulas that test whether the soil under a footing is the sand or gravel that the method is for.

The *zone* is the ground below the base that settles. The *reach* is the depth in m below ground
down to which the soil must be sand or gravel. Any soil but those two is an *other* soil. The test
is made for the footing as it is, and again for the width that meets the target. The cells for that
width are named `calc_wider_*`, even if it is the narrower. A *mask* is an array with 1 for each
chosen row of the table of strata, and 0 for the rest.
"""

from raftxl.books import layout
from raftxl.books.common import strata
from raftxl.books.layout import Area, Column, Formula, Input, Sheet, SheetCheck, styles
from raftxl.books.templates.burland.formulas import LEAST_COVERAGE, site_statistic

# The input by which the user accepts other soils, and the verdict's check that there are none.
OVERRIDE = Input(
    "accept_strata",
    "Accept other soils in the zone",
    "no",
    choices=("no", "yes"),
    remark="yes gives a verdict though the logs show clay, peat or the like",
)
IS_SAND = SheetCheck(
    'IF(in_accept_strata="yes",0,calc_other_row)',
    "<=",
    0,
    '="the method is for sand and gravel, but the zone has "&calc_other_soils&". See Ground."',
)
# The condition for showing the required width. Its zone must pass the verdict's tests of the soil
# and of the readings' coverage.
WIDTH_IS_USABLE = (
    f'AND(OR(in_accept_strata="yes",calc_wider_row=0),calc_wider_coverage>={LEAST_COVERAGE})'
)

_LISTED = 16  # the most strata that the Ground sheet lists
_BASE = "in_founding_depth"
_PROBES = 10  # the number of evenly spaced depths at which to test that some log gives a soil


def add_listing(sheet: Sheet) -> Area:
    """Add a table of the first strata below the base, and return it, header included.

    Other soils within the zone turn red. Unseen cells beside the page hold the row of `in_strata`
    that each line shows, and the findings about the soil.
    """
    columns = [
        Column("Strata below the base", text=True, fixed=True),
        Column("Depth (m)", text=True, fixed=True),
        Column("In zone", text=True, fixed=True),
    ]
    block = layout.table(sheet, columns, [()] * _LISTED, ruled=False)
    body = block.below()
    places = body.column(len(sheet.widths) + 1)  # each line's row number in `in_strata`
    for row in range(_LISTED):
        # Each line shows the next stratum that reaches below the base, or has 0 if none is left.
        if row == 0:
            place = strata.first_row(strata.between(_BASE))
        else:
            previous = places.row(row - 1)
            is_later = f"(ROW({strata.TOP})>=ROW(INDEX(in_strata,1,1))+{previous})"
            following = strata.first_row(f"{strata.between(_BASE)}*{is_later}")
            place = f"IF({previous}=0,0,{following})"
        at = sheet.put(places.row(row), Formula(f"={place}"), styles.REMARK, styles.INVISIBLE)
        hole, top, bottom, soil = (f"INDEX(in_strata,{at},{n})" for n in range(1, 5))
        texts = (
            f'{soil}&IF({hole}="","",", "&{hole})',
            f'FIXED({top},2)&" to "&FIXED({bottom},2)',
            f'IF({top}<calc_reach-1E-6,"yes","")',
        )
        for column, text in enumerate(texts):
            formula = Formula(f'=IF({at}=0,"",{text})')
            sheet.put(body.cell(row, column), formula, styles.RESULT, align="left")
    is_other = 'AND({2}="yes",LEFT({0},4)<>"sand",LEFT({0},6)<>"gravel")'
    layout.highlight(sheet, body, is_other)
    _add_findings(sheet, places.column(1))
    return block


def _other_soils(reach: str) -> str:
    """Return a mask of the strata between the base and the depth `reach` that are other soils.

    Rock or chalk does not count if it lies below the thickness of sand that the user typed, since
    the method's factor for a thin layer allows for that. A soft soil such as peat counts even
    there.
    """
    hard = strata.of_soils("rock", "chalk")
    ends_sand = (
        f"{hard}*(N(in_layer_thickness)>0)*({strata.TOP}>{_BASE}+N(in_layer_thickness)-1E-6)"
    )
    return f"{strata.between(_BASE, reach)}*(1-{strata.of_soils('sand', 'gravel')}-{ends_sand})"


def reach(width: str, influence: str) -> str:
    """Return an expression for the depth in m down to which the soil must be sand or gravel.

    That is the depth of `influence` below the base, or twice the `width` if the user chose that
    zone and it is deeper.
    """
    return f'{_BASE}+IF(in_zone="2B",MAX(2*{width},{influence}),{influence})'


def _add_findings(sheet: Sheet, cells: Area) -> None:
    """Write the unseen formulas that the verdict and warnings read, down the column `cells`.

    Each is named `calc_` and one of these. A `_row` is a row number in `in_strata`, or 0 for none.

    - reach: the reach of the footing as it is.
    - other_row, peat_row: the first other soil within that reach, and the first peat.
    - other_soils: those two in words.
    - wider_reach: the reach of the width that meets the target, or 0 if none was found.
    - wider_row, wider_soil: the first other soil within that reach, as a row and in words.
    - wider_coverage: the fraction of that width's zone that the readings cover. It is 1 if N is
      typed, or no width was found.
    - unlogged: at how many of `_PROBES` depths in the zone no log gives a soil.
    """
    # The depth of influence grows as the width to the power of 0.75.
    wider = reach("calc_found_width", "calc_influence*(calc_found_width/calc_B)^0.75")
    depth, coverage = (
        f"IFERROR({site_statistic(statistic, width='calc_found_width')},0)"
        for statistic in ('"depth"', '"coverage"')
    )
    peat = strata.first_row(f"{strata.between(_BASE, 'calc_reach')}*{strata.of_soils('peat')}")
    depths = (f"({_BASE}+(calc_reach-{_BASE})*{(n + 0.5) / _PROBES})" for n in range(_PROBES))
    unlogged = (f"(SUMPRODUCT(({strata.TOP}<={z})*({strata.BOTTOM}>={z}))=0)" for z in depths)
    findings = {
        "reach": f"MAX({reach('calc_B', 'calc_influence')},out_zone_bottom)",
        "other_row": strata.first_row(_other_soils("calc_reach")),
        "peat_row": peat,
        "other_soils": f'IF(calc_other_row=0,"",{strata.named("calc_other_row")}'
        f'&IF(calc_peat_row>calc_other_row," and "&{strata.named("calc_peat_row")},""))',
        "wider_reach": f"IF(ISNUMBER(calc_found_width),MAX({wider},{_BASE}+{depth}),0)",
        "wider_coverage": f'IF(AND(in_N="",ISNUMBER(calc_found_width)),{coverage},1)',
        "wider_row": strata.first_row(_other_soils("calc_wider_reach")),
        "wider_soil": f'IF(calc_wider_row=0,"",{strata.named("calc_wider_row")})',
        "unlogged": "+".join(unlogged),
    }
    for row, (name, formula) in enumerate(findings.items()):
        cell = sheet.put(cells.row(row), Formula(f"={formula}"), styles.REMARK, styles.INVISIBLE)
        sheet.define(f"calc_{name}", cell)


def add_alerts(sheet: Sheet) -> None:
    """Add warnings of other soils that were accepted or lie deeper, and of soil with no log."""
    layout.alert(
        sheet,
        'AND(in_accept_strata="yes",calc_other_row>0)',
        '="The zone has "&calc_other_soils&". You have accepted this on the Ground sheet."',
        name="strata_warning",
    )
    layout.alert(
        sheet,
        "AND(calc_other_row=0,calc_wider_row>0)",
        '="The zone of the width that meets the target has "&calc_wider_soil&"."',
        name="wider_soil_warning",
    )
    layout.alert(
        sheet,
        "AND(COUNT(calc_values)>0,calc_unlogged>0)",
        f'="The site file says nothing of the soil in "&IF(calc_unlogged={_PROBES},"","part of ")'
        '&"the zone. Check in the logs that it is sand or gravel."',
        name="soil_warning",
    )
