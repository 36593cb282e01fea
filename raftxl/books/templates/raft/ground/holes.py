"""The sheet that works out each hole on its own, so that the weakest can govern each layer.

A layer of the Ground sheet takes its readings from the softest hole of its own soil. Its stiffness
and strengths are then held down to the lowest that any other hole gives there.
"""

from collections.abc import Mapping, Sequence

from raftxl.books import layout
from raftxl.books.layout import Area, Column, Formula, Sheet, styles
from raftxl.books.layout.formulas import literal
from raftxl.books.templates.raft.ground import readings as ground_readings
from raftxl.books.templates.raft.ground.site import SiteGround
from raftxl.books.templates.raft.ground.values import (
    BASE,
    COARSE,
    FINE,
    GroundLine,
    lines,
    young_ratio,
)
from raftxl.ground.layering import SiteLayer
from raftxl.ground.weakest import HoleLayer

TAB = "Hole by hole"
WIDTHS = (110, *[73] * 13)

_STEP_WIDTH = 90
_PRINTED = ("start", "count", "mean", "cov", "cautious", "Es", "phi", "cu")
# Lines that the Ground sheet alone needs.
_LEFT_OUT = ("weight", "cohesion", "phi_ratio", "cu_ratio", "Es_cov", "above")
_LOOKED_UP = ("start", "count", "mean", "least", "n", "cov", "Ic")
_EXTENT = (
    GroundLine("hole", "Hole", "General"),
    GroundLine("layer", "Layer", "0"),
    GroundLine("number", "Number in its list", "0"),
    GroundLine("top", "Top (m)", "0.00"),
    GroundLine("bottom", "Bottom (m)", "0.00"),
    GroundLine("soil", "Soil", "General"),
)
_IS_ANOTHER = "{count}>0,{number}<>{softest}"
# Es at the layer's own ν, such that neither deep ground nor a thin layer settles any less.
_AT_SHARED_POISSON = (
    f"MIN((1-{{shared_poisson}}^2)/(1-{{poisson}}^2),"
    f"{young_ratio('{shared_poisson}')}/({young_ratio('{poisson}')}))"
)
_COMPARISON = (
    # Where the soil gives no Es, the lowest mean is taken.
    GroundLine(
        "rank", "Order of softness", "0.0", 'IF(AND({is_like},{count}>0),N({Es})+{mean}/1E6,"")'
    ),
    GroundLine(
        "other_Es",
        "Es, if another hole",
        "0.0",
        f'IF(AND({_IS_ANOTHER},OR({FINE},{COARSE})),N({{Es}})*{_AT_SHARED_POISSON},"")',
    ),
    GroundLine(
        "other_phi", "φ′, if another hole", "0.0", f'IF(AND({_IS_ANOTHER},{COARSE}),N({{phi}}),"")'
    ),
    GroundLine(
        "other_cu", "cu, if another hole", "0", f'IF(AND({_IS_ANOTHER},{FINE}),N({{cu}}),"")'
    ),
)


def add_holes(sheet: Sheet, site: SiteGround, readings: Area) -> list[dict[str, str]]:
    """Gives, for each layer, the cells of its list by column, as {all_mean} and its like."""
    layout.note(
        sheet,
        "Each hole is layered and worked out as if it were the only one. Its layers are listed "
        "under each layer of the Ground sheet that they lie in, and the weakest governs there. A "
        "short hole's last layer is carried down if the hole reaches a third of the depth that "
        "matters, or a third as far as the deepest hole. The steps are to the right of the page.",
    )
    rows = ground_readings.rows_by_hole(readings, site.chosen.holes)
    goes_on = _add_extents(sheet, site, rows)
    layout.heading(sheet, "The holes' own layers")
    own = [line for group in lines(is_cone=site.is_cone).values() for line in group]
    steps = [line for line in own if line.name not in (*_PRINTED, *_LEFT_OUT)]
    columns = [
        *_EXTENT,
        *(line for line in own if line.name in _PRINTED),
        GroundLine("middle", "Middle (m)", "0.00", "({top}+{bottom})/2"),
        *steps,
        *_COMPARISON,
    ]
    sheet.widen([_STEP_WIDTH] * (len(columns) - len(WIDTHS)))
    header = sheet.take()
    for at, line in enumerate(columns):
        align: styles.Align = "right" if at else "left"
        sheet.put_words(header.cell(0, at), line.label, styles.COLUMN, align)
    lists = []
    for number, shared in enumerate(site.shared, 1):
        block = sheet.take(len(shared.beds))
        for at, bed in enumerate(shared.beds):
            cells = {line.name: block.cell(at, n).local for n, line in enumerate(columns)}
            cells |= _of_layer(number, shared.layer, bed) | ground_readings.ranges(
                rows[bed.hole.name], is_cone=site.is_cone
            )
            extent = _extent(number, shared.layer, bed) | {"number": at + 1}
            speaks = _speaks(number, shared.layer, bed, goes_on[bed.hole.name], cells)
            _put_row(sheet, block.row(at), columns, extent, cells, speaks)
        found = {f"all_{line.name}": str(block.column(n)) for n, line in enumerate(columns)}
        lists.append(found)
    return lists


def _add_extents(sheet: Sheet, site: SiteGround, rows: Mapping[str, Area]) -> dict[str, Area]:
    """Gives the cell for each hole that says whether its last layer is carried down."""
    layout.heading(sheet, "The holes")
    enough = f"MIN(in_influence_depth,calc_ground_reach-{BASE})/3"
    columns = [
        Column("Hole", text=True, fixed=True),
        Column("Ground level (m)", "0.00", fixed=True),
        Column("Readings end (m)", "0.00", fixed=True),
        Column("Carried down", formula=f'=IF({{2}}-{BASE}>={enough},"yes","no")'),
        Column("Readings", "0", fixed=True),
        Column("Those out of place", "0", fixed=True),
    ]
    listed = []
    for hole in site.chosen.holes:
        names = rows[hole.name].column(0)
        end = Formula(f"=MAX({rows[hole.name].column(ground_readings.DEPTH)})")
        count = Formula(f"=COUNT({rows[hole.name].column(ground_readings.READING)})")
        strays = Formula(f"=SUMPRODUCT(--({names}<>{literal(hole.name)}))")
        listed.append([hole.name, hole.level, end, None, count, strays])
    body = layout.table(sheet, columns, listed).below()
    sheet.define("calc_ground_counts", body.column(4))
    sheet.define("calc_ground_strays", body.column(5))
    return {hole.name: body.cell(at, 3) for at, hole in enumerate(site.chosen.holes)}


def _of_layer(number: int, layer: SiteLayer, bed: HoleLayer) -> dict[str, str]:
    """What a bed's formulas take from its layer on the Ground sheet."""
    return {
        "weight": f"in_layer{number}_weight",
        "above": f"calc_layer{number}_above",
        "level": f"calc_layer{number}_top",
        "softest": f"calc_layer{number}_softest",
        "shared_poisson": f"in_layer{number}_poisson",
        "is_like": "TRUE" if bed.is_like(layer.soil) else "FALSE",
    }


def _extent(number: int, layer: SiteLayer, bed: HoleLayer) -> dict[str, object]:
    """A bed follows what is typed over its layer's soil, ν, and any boundary that they share."""
    top, bottom = bed.layer.top, bed.layer.bottom
    if bed.layer.soil == "unknown" != layer.soil and bed.overlaps(layer.top, layer.bottom):
        # With no log of its own, the hole is taken to have the others' strata.
        top, bottom = max(top, layer.top), min(bottom, layer.bottom)
    extent: dict[str, object] = {
        "hole": bed.hole.name,
        "layer": number,
        "top": Formula(f"=calc_layer{number}_top") if top == layer.top else top,
        "bottom": Formula(f"=in_layer{number}_bottom") if bottom == layer.bottom else bottom,
        "soil": bed.layer.soil,
    }
    if bed.is_like(layer.soil):
        extent |= {name: Formula(f"=in_layer{number}_{name}") for name in ("soil", "poisson")}
    return extent


def _speaks(
    number: int, layer: SiteLayer, bed: HoleLayer, goes_on: Area, cells: Mapping[str, str]
) -> str:
    """A condition for the bed's readings to count in this layer."""
    if not bed.overlaps(layer.top, layer.bottom):
        return f'AND({goes_on}="yes",calc_layer{number}_top<{BASE}+in_influence_depth)'
    return f"OR({cells['bottom']}>{BASE},in_layer{number}_bottom<={BASE}+1E-6)"


def _put_row(
    sheet: Sheet,
    row: Area,
    columns: Sequence[GroundLine],
    given: Mapping[str, object],
    cells: Mapping[str, str],
    speaks: str,
) -> None:
    for at, line in enumerate(columns):
        formula = line.formula.format(**cells)
        if line.name == "start":
            formula = f"IF({speaks},{formula},{cells['bottom']})"
        value = given.get(line.name, Formula(f"={formula}"))
        sheet.put(row.cell(0, at), value, styles.CELL, line.format, align="right" if at else "left")


def from_the_holes(groups: Mapping[str, list[GroundLine]]) -> dict[str, list[GroundLine]]:
    """The Ground sheet's lines, with the readings looked up in each layer's list of holes."""

    def looked_up(line: GroundLine) -> GroundLine:
        if line.name not in _LOOKED_UP:
            return line
        return line._replace(formula=f"INDEX({{all_{line.name}}},{{softest}})")

    found = {title: [*map(looked_up, group)] for title, group in groups.items()}
    softest = [
        GroundLine(
            "hole",
            "Softest hole in this soil",
            "General",
            "INDEX({all_hole},{softest})",
            "The readings below are this hole's, over its own layer",
        ),
        GroundLine(
            "softest",
            "Its number in the list",
            "0",
            "IFERROR(MATCH(MIN({all_rank}),{all_rank},0),1)",
            f"On the sheet {TAB}",
        ),
        GroundLine(
            "middle",
            "Middle of its layer (m)",
            "0.00",
            "INDEX({all_middle},{softest})",
            "Where the stresses are taken",
        ),
    ]
    others = [
        _lowest("Es", "Es (MPa)", "0.0", "Each of these limits the layer's value below"),
        _lowest("phi", "φ′ (°)", "0.0", ""),
        _lowest("cu", "cu (kPa)", "0", ""),
        GroundLine("for_stiffness", "Governs stiffness", "General", _governing("Es")),
        GroundLine(
            "for_strength",
            "Governs strength",
            "General",
            f"IF({FINE},{_governing('cu')},{_governing('phi')})",
        ),
    ]
    return {"Readings": [*softest, *found.pop("Readings")], "The other holes": others, **found}


def _lowest(name: str, label: str, format: str, source: str) -> GroundLine:
    others = f"{{all_other_{name}}}"
    formula = f'IF(COUNT({others})=0,"",MIN({others}))'
    return GroundLine(f"other_{name}", f"Lowest {label}", format, formula, source)


def _governing(name: str) -> str:
    own = f"N(INDEX({{all_{name}}},{{softest}}))"
    is_lower = f"AND(ISNUMBER({{other_{name}}}),N({{other_{name}}})<{own}-1E-9)"
    other = f"INDEX({{all_hole}},MATCH({{other_{name}}},{{all_other_{name}}},0))"
    return f"IF({is_lower},{other},{{hole}})"
