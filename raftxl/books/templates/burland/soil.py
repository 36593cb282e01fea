"""Whether the soil in the zone of influence is the sand or gravel that the method is for."""

from raftxl.books import layout
from raftxl.books.common import strata
from raftxl.books.layout import Area, Column, Formula, Input, Sheet, SheetCheck, styles
from raftxl.books.templates.burland.formulas import LEAST_COVERAGE, site_statistic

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
# A width is not offered if the workbook would then refuse to pass it.
WIDTH_IS_USABLE = (
    f'AND(OR(in_accept_strata="yes",calc_wider_row=0),calc_wider_coverage>={LEAST_COVERAGE})'
)

_LISTED = 16
_BASE = "in_founding_depth"
_PROBES = 10  # depths within the zone at which the logs are asked for a soil


def add_listing(sheet: Sheet) -> Area:
    """The first strata below the base, with the formulas on them beside the printed page."""
    columns = [
        Column("Strata below the base", text=True, fixed=True),
        Column("Depth (m)", text=True, fixed=True),
        Column("In zone", text=True, fixed=True),
    ]
    block = layout.table(sheet, columns, [()] * _LISTED, ruled=False)
    body = block.below()
    places = body.column(len(sheet.widths) + 1)
    for row in range(_LISTED):
        later = f"*(ROW({strata.TOP})>=ROW(INDEX(in_strata,1,1))+{places.row(row - 1)})" * (row > 0)
        place = strata.first_row(strata.between(_BASE) + later)
        place = f"IF({places.row(row - 1)}=0,0,{place})" if row else place
        at = sheet.put(places.row(row), Formula(f"={place}"), styles.REMARK, ";;;")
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
    _findings(sheet, places.column(1))
    return block


def _others(reach: str) -> str:
    """Rock may end the sand, as the method's factor for a thin layer allows. Peat may not."""
    hard = strata.of_soils("rock", "chalk")
    ends_sand = (
        f"{hard}*(N(in_layer_thickness)>0)*({strata.TOP}>{_BASE}+N(in_layer_thickness)-1E-6)"
    )
    return f"{strata.between(_BASE, reach)}*(1-{strata.of_soils('sand', 'gravel')}-{ends_sand})"


def reach(width: str, influence: str) -> str:
    """An expression for the depth down to which the soil must be sand."""
    return f'{_BASE}+IF(in_zone="2B",MAX(2*{width},{influence}),{influence})'


def _findings(sheet: Sheet, cells: Area) -> None:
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
        "other_row": strata.first_row(_others("calc_reach")),
        "peat_row": peat,
        "other_soils": f'IF(calc_other_row=0,"",{strata.named("calc_other_row")}'
        f'&IF(calc_peat_row>calc_other_row," and "&{strata.named("calc_peat_row")},""))',
        "wider_reach": f"IF(ISNUMBER(calc_found_width),MAX({wider},{_BASE}+{depth}),0)",
        "wider_coverage": f'IF(AND(in_N="",ISNUMBER(calc_found_width)),{coverage},1)',
        "wider_row": strata.first_row(_others("calc_wider_reach")),
        "wider_soil": f'IF(calc_wider_row=0,"",{strata.named("calc_wider_row")})',
        "unlogged": "+".join(unlogged),
    }
    for row, (name, formula) in enumerate(findings.items()):
        cell = sheet.put(cells.row(row), Formula(f"={formula}"), styles.REMARK, ";;;")
        sheet.define(f"calc_{name}", cell)


def add_alerts(sheet: Sheet) -> None:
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
