"""The sheet Hole by hole, which works out each hole on its own so that the weakest can govern.

A *bed* is one of a hole's own layers. Each layer of the Ground sheet has a *list* of the beds that
lie in it, with a row for each here. The columns are the Ground sheet's *lines* (see `values`), so
each bed is calculated by the same formulas as a layer.

A layer takes its readings from the *softest* bed, which is the one with the lowest Es among those
whose soil takes the layer's correlations. Its stiffness and characteristic strengths are then
limited to the lowest that any other bed in its list gives.

The formulas here are text with no "=". In them, {name} is the cell of that line in the same row,
and {all_name} is its whole column within one list. `_of_layer` lists the names that stand for cells
of the Ground sheet.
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

# The width of the columns to the right of the printed page, which hold the steps.
_STEP_WIDTH = 90
# The lines that are on the printed page.
_PRINTED = ("start", "count", "mean", "cov", "cautious", "Es", "phi", "cu")
# Lines that the Ground sheet alone needs.
_LEFT_OUT = ("weight", "cohesion", "phi_ratio", "cu_ratio", "Es_cov", "above")
# The lines that the Ground sheet copies from the softest bed.
_LOOKED_UP = ("start", "count", "mean", "least", "n", "cov", "Ic")
# The first columns, which say where a bed is. They hold values, and have no formula of their own.
_POSITION = (
    GroundLine("hole", "Hole", "General"),
    GroundLine("layer", "Layer", "0"),
    GroundLine("number", "Number in its list", "0"),
    GroundLine("top", "Top (m)", "0.00"),
    GroundLine("bottom", "Bottom (m)", "0.00"),
    GroundLine("soil", "Soil", "General"),
)
# Two arguments for AND: that a bed has readings, and that it is not the softest.
_IS_ANOTHER = "{count}>0,{number}<>{softest}"
# The factor that turns a bed's Es into one at the layer's ν. It is the lesser of those for deep
# ground and for a thin layer, so that neither settles any less.
_AT_SHARED_POISSON = (
    f"MIN((1-{{shared_poisson}}^2)/(1-{{poisson}}^2),"
    f"{young_ratio('{shared_poisson}')}/({young_ratio('{poisson}')}))"
)
# The last columns, which find the softest bed, and what each other bed would limit the layer to.
_COMPARISON = (
    # The least rank is the softest. The small term in the mean reading breaks ties, and so decides
    # where the soil gives no Es.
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
    GroundLine(
        "other_mean_phi", "Mean φ′, if another hole", "0.0", 'IF(N({other_phi})>0,{mean_phi},"")'
    ),
    GroundLine(
        "other_mean_cu", "Mean cu, if another hole", "0", 'IF(N({other_cu})>0,{mean_cu},"")'
    ),
)


def add_holes(sheet: Sheet, site: SiteGround, readings: Area) -> list[dict[str, str]]:
    """Fill the sheet, and return the ranges of each layer's list.

    `readings` is the rows of the Readings sheet's table. For each layer, the result maps names such
    as "all_mean" to that column's cells.
    """
    layout.note(
        sheet,
        "Each hole is layered and worked out as if it were the only one. Its layers are listed "
        "under each layer of the Ground sheet that they lie in, and the weakest governs there. A "
        "short hole's last layer is carried down if the hole reaches a third of the depth that "
        "matters, or a third as far as the deepest hole. The steps are to the right of the page.",
    )
    rows = ground_readings.rows_by_hole(readings, site.chosen.holes)
    carried_down = _add_hole_depths(sheet, site, rows)
    layout.heading(sheet, "The holes' own layers")
    # Choose the columns, and write their headings.
    own = [line for group in lines(is_cone=site.is_cone).values() for line in group]
    steps = [line for line in own if line.name not in (*_PRINTED, *_LEFT_OUT)]
    columns = [
        *_POSITION,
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

    # Write each layer's list, with a row for each bed.
    lists = []
    for number, shared in enumerate(site.shared, 1):
        block = sheet.take(len(shared.beds))
        for at, bed in enumerate(shared.beds):
            cells = {line.name: block.cell(at, n).local for n, line in enumerate(columns)}
            cells |= _of_layer(number, shared.layer, bed)
            cells |= ground_readings.ranges(rows[bed.hole.name], is_cone=site.is_cone)
            given = _given_cells(number, shared.layer, bed) | {"number": at + 1}
            counts_if = _counts_if(number, shared.layer, bed, carried_down[bed.hole.name], cells)
            _put_row(sheet, block.row(at), columns, given, cells, counts_if)
        found = {f"all_{line.name}": str(block.column(n)) for n, line in enumerate(columns)}
        lists.append(found)
    return lists


def _add_hole_depths(sheet: Sheet, site: SiteGround, rows: Mapping[str, Area]) -> dict[str, Area]:
    """Add the table of how deep each hole goes. `rows` holds each hole's readings, by its name.

    Return each hole's cell that says whether its last layer is carried down. The table also counts
    each hole's readings, and the rows among them that name another hole. Those counts show whether
    the user has sorted the readings or added to them.
    """
    layout.heading(sheet, "The holes")
    # To be carried down, a hole must reach a third of the depth that matters, or a third as far
    # below the base as the deepest reading.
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
    """Return the cells that a bed's formulas take from the Ground sheet's layer `number`, from 1.

    `softest` is the softest bed's number in the list, and `shared_poisson` is the layer's ν.
    `is_like` is a constant, TRUE if the bed's soil takes the layer's correlations. `values`
    explains the rest.
    """
    return {
        "weight": f"in_layer{number}_weight",
        "above": f"calc_layer{number}_above",
        "level": f"calc_layer{number}_top",
        "softest": f"calc_layer{number}_softest",
        "shared_poisson": f"in_layer{number}_poisson",
        "is_like": "TRUE" if bed.is_like(layer.soil) else "FALSE",
    }


def _given_cells(number: int, layer: SiteLayer, bed: HoleLayer) -> dict[str, object]:
    """Return the cells of a bed's row that replace the lines' own formulas, by line.

    Where the bed shares its layer's soil or a boundary, the cell refers to the Ground sheet. So it
    follows whatever the user types there.
    """
    top, bottom = bed.layer.top, bed.layer.bottom
    is_logged_elsewhere = bed.layer.soil == "unknown" and layer.soil != "unknown"
    if is_logged_elsewhere and bed.overlaps(layer.top, layer.bottom):
        # With no log of its own, the hole is taken to have the others' strata. So the bed is cut to
        # the layer's depths.
        top, bottom = max(top, layer.top), min(bottom, layer.bottom)
    given: dict[str, object] = {
        "hole": bed.hole.name,
        "layer": number,
        "top": Formula(f"=calc_layer{number}_top") if top == layer.top else top,
        "bottom": Formula(f"=in_layer{number}_bottom") if bottom == layer.bottom else bottom,
        "soil": bed.layer.soil,
    }
    if bed.is_like(layer.soil):
        given |= {name: Formula(f"=in_layer{number}_{name}") for name in ("soil", "poisson")}
    return given


def _counts_if(
    number: int, layer: SiteLayer, bed: HoleLayer, carried_down: Area, cells: Mapping[str, str]
) -> str:
    """Return the condition, as a formula, for the bed's readings to count in this layer.

    A bed that does not overlap the layer is a short hole's last. It counts if its hole is carried
    down, which the cell `carried_down` says, and the layer starts within the depth that matters.
    Any other bed counts unless it lies wholly above the raft's underside while the layer does not.
    """
    if not bed.overlaps(layer.top, layer.bottom):
        return f'AND({carried_down}="yes",calc_layer{number}_top<{BASE}+in_influence_depth)'
    return f"OR({cells['bottom']}>{BASE},in_layer{number}_bottom<={BASE}+1E-6)"


def _put_row(
    sheet: Sheet,
    row: Area,
    columns: Sequence[GroundLine],
    given: Mapping[str, object],
    cells: Mapping[str, str],
    counts_if: str,
) -> None:
    """Write one bed's row.

    `given` replaces the formulas of some lines, and `cells` fills the braces in the others. Where
    `counts_if` is false, the readings are made to start at the bed's bottom, so that it has none.
    """
    for at, line in enumerate(columns):
        formula = line.formula.format(**cells)
        if line.name == "start":
            formula = f"IF({counts_if},{formula},{cells['bottom']})"
        value = given.get(line.name, Formula(f"={formula}"))
        sheet.put(row.cell(0, at), value, styles.CELL, line.format, align="right" if at else "left")


def from_the_holes(groups: Mapping[str, list[GroundLine]]) -> dict[str, list[GroundLine]]:
    """Return the Ground sheet's lines, by heading, as they are when there are several holes.

    The readings are looked up from the softest bed in each layer's list. Further lines give the
    lowest values of the other beds, and name the holes that govern.
    """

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
    """Return the line for the lowest value of `name` that any bed but the softest gives."""
    others = f"{{all_other_{name}}}"
    formula = f'IF(COUNT({others})=0,"",MIN({others}))'
    return GroundLine(f"other_{name}", f"Lowest {label}", format, formula, source)


def _governing(name: str) -> str:
    """Return a formula for the name of the hole that gives a layer its value of `name`."""
    own = f"N(INDEX({{all_{name}}},{{softest}}))"
    is_lower = f"AND(ISNUMBER({{other_{name}}}),N({{other_{name}}})<{own}-1E-9)"
    other = f"INDEX({{all_hole}},MATCH({{other_{name}}},{{all_other_{name}}},0))"
    return f"IF({is_lower},{other},{{hole}})"
