"""The Ground sheet's table of layers, and the rows and variables that it gives to the raft.

The table has a column for each layer, and a row for each *line* (see `values`). In a formula,
{name} is the cell of that line in the same layer. The *base* is the raft's underside, and the
*depth that matters* is the input `influence_depth`, which is measured from there.

The line `use` says what becomes of each layer: "above" the base, "yes" if it is used, "missing" if
it matters but lacks values, or "deep" if it is left out below the depth that matters.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from raftxl.books import layout
from raftxl.books.common.scatter import unambiguous_cov
from raftxl.books.common.strata import SOILS
from raftxl.books.layout import Area, Formula, Input, Sheet, VariableInput, styles
from raftxl.books.layout.validation import validate
from raftxl.books.templates.raft.ground.holes import from_the_holes
from raftxl.books.templates.raft.ground.readings import ALL_READINGS
from raftxl.books.templates.raft.ground.values import BASE, GroundLine, lines
from raftxl.design.variables import MEANS
from raftxl.ground.layering import MAX_LAYERS, SiteLayer

# For each line that is handed to the raft: the name of the raft's row, its label and its unit.
HANDED = {
    "Es": ("Es", "stiffness", "MPa"),
    "poisson": ("soil_poisson", "Poisson's ratio", ""),
    "below": ("soil_depth", "bottom, below the base", "m"),
    "weight": ("soil_weight", "unit weight", "kN/m³"),
    "phi": ("phi", "φ′", "degrees"),
    "cohesion": ("cohesion", "c′", "kPa"),
    "cu": ("cu", "cu", "kPa"),
}
# These lines are not handed over if the user types k, since the raft is then on springs.
_ELASTIC = ("Es", "poisson")


@dataclass
class LayerTable:
    """Where the table is. `rows` holds each line's cells across all `count` layers, by its name."""

    sheet: Sheet
    count: int
    rows: dict[str, Area] = field(default_factory=dict)

    def cells(self, layer: int) -> dict[str, str]:
        """Return the address of each line's cell in one layer, which counts from 0."""
        return {name: str(row.column(layer)) for name, row in self.rows.items()}

    def each(self, formula: str) -> list[str]:
        """Return the formula filled in for each layer in turn. {number} counts them from 1."""
        return [formula.format(number=n + 1, **self.cells(n)) for n in range(self.count)]


def add_layers(
    sheet: Sheet, layers: Sequence[SiteLayer], lists: Sequence[Mapping[str, str]], *, is_cone: bool
) -> LayerTable:
    """Write the table of layers, and give each of its cells a defined name.

    With several holes, `lists` holds each layer's ranges on the sheet Hole by hole, as
    `holes.add_holes` returns them. With one hole it is empty.
    """
    table = LayerTable(sheet, len(layers))
    values = lines(is_cone=is_cone, has_others=bool(lists))
    values = from_the_holes(values) if lists else values
    groups = {"Layer": _depth_and_soil_lines(), **values, "Under the raft": _use_lines()}
    # Lay out the rows first, since a formula may refer to a line below it.
    for title, group in groups.items():
        block = sheet.take(1 + len(group))
        sheet.paint(block.row(0), styles.COLUMN)
        sheet.put(block.cell(0), title, styles.COLUMN, align="left")
        for number in range(table.count):
            sheet.put(block.cell(0, 1 + number), f"Layer {number + 1}", styles.COLUMN)
        for at, line in enumerate(group, 1):
            sheet.put_words(block.cell(at), line.label, styles.LABEL)
            sheet.put_words(block.cell(at, 1 + MAX_LAYERS), line.source, styles.REMARK)
            table.rows[line.name] = block.row(at).column(1, table.count)
    # Fill each layer's column. A line with no formula takes the layer's own bottom or soil.
    for number, layer in enumerate(layers):
        cells = table.cells(number) | _from_above(table, number) | {"number": str(number + 1)}
        cells |= lists[number] if lists else ALL_READINGS
        cells["level"] = cells["top"]
        cells.setdefault("middle", "({top}+{bottom})/2".format(**cells))
        for line in (line for group in groups.values() for line in group):
            value = Formula("=" + line.formula.format(**cells)) if line.formula else None
            cell = table.rows[line.name].column(number)
            style = styles.INPUT if line.typed else styles.CELL
            sheet.put(cell, value or getattr(layer, line.name), style, line.format)
            sheet.define(f"{'in' if line.typed else 'calc'}_layer{number + 1}_{line.name}", cell)
    validate(sheet, table.rows["soil"], choices=SOILS)
    for name in ("bottom", "mean", "weight", "mv", "Es", "phi", "cohesion", "cu"):
        validate(sheet, table.rows[name], low=0)
    layout.highlight(sheet, table.rows["use"], '{cell}="missing"')
    return table


def _depth_and_soil_lines() -> list[GroundLine]:
    """Return the lines for a layer's depths and soil."""
    return [
        GroundLine("top", "Top (m)", "0.00", "{previous_bottom}", "Below ground"),
        GroundLine(
            "bottom", "Bottom (m)", "0.00", "", "From the strata and the readings", typed=True
        ),
        GroundLine(
            "soil", "Soil", "General", "", "Where the holes differ, the weakest", typed=True
        ),
    ]


def _use_lines() -> list[GroundLine]:
    """Return the lines that say whether a layer is used, and where it lies below the base."""
    # A layer needs a stiffness, which is its Es or the raft's typed k, and a strength.
    has_values = 'AND(OR(N({Es})>0,in_k<>""),N({phi})+N({cu})>0)'
    matters = f"{{top}}<{BASE}+in_influence_depth"
    # The last layer goes on downward, so it is never "above". Once a layer is "deep", so are all
    # those below it.
    is_above = f"AND({{bottom}}<={BASE}+1E-6,{{has_next}})"
    if_it_matters = f'IF({has_values},"yes","missing")'
    if_deeper = f'IF(AND({has_values},{{previous_use}}<>"deep"),"yes","deep")'
    return [
        GroundLine(
            "use",
            "Used",
            "General",
            f'IF({is_above},"above",IF({matters},{if_it_matters},{if_deeper}))',
            "Below the depth that matters, layers are used until one lacks its values",
        ),
        GroundLine(
            "place",
            "Its number in the checks",
            "0",
            'IF(OR({use}="above",{use}="deep"),"",{number}-calc_ground_above)',
            "The checks, and rows such as Es2, count the layers from the base",
        ),
        GroundLine(
            "below",
            "Bottom, below the base (m)",
            "0.00",
            f'IF(OR({{use}}="above",{{use}}="deep"),"",MAX({{bottom}}-{BASE},'
            "IF({has_next},0,in_influence_depth)))",
            "The last layer goes on to the depth that matters. Rigid ground lies below",
        ),
        GroundLine(
            "share",
            "Thickness / Es (m/MPa)",
            "0.000",
            f'IF(AND({{use}}="yes",N({{Es}})>0),MAX(MIN({{below}},in_influence_depth)'
            f'-MAX({{top}}-{BASE},0),0)/{{Es}},"")',
            "Weighs the layers' scatter of Es",
        ),
    ]


def _from_above(table: LayerTable, number: int) -> dict[str, str]:
    """Return what a layer's formulas take from its neighbours. `number` counts from 0.

    `previous_bottom`, `previous_use` and `stress_above` are the bottom of the layer above, its use,
    and the total stress at its bottom in kPa. `has_next` is TRUE if a layer follows.
    """
    has_next = {"has_next": "TRUE" if number + 1 < table.count else "FALSE"}
    if not number:
        return {"previous_bottom": "0", "previous_use": '"yes"', "stress_above": "0"} | has_next
    previous = table.cells(number - 1)
    above = "{above}+{weight}*({bottom}-{top})".format(**previous)
    return {
        "previous_bottom": previous["bottom"],
        "previous_use": previous["use"],
        "stress_above": above,
    } | has_next


def raft_rows(table: LayerTable) -> list[Input]:
    """Return the rows of the range `raft` that describe the ground, such as Es2 and phi2.

    The raft's first layer is the first below its base. The user may change the founding depth, so
    each row skips the layers above the base by formula, and is blank if it has no layer or no
    value.
    """
    rows = []
    for number in range(1, table.count + 1):
        at = f"calc_ground_above+{number}"
        for line, (name, label, unit) in HANDED.items():
            value = f"INDEX({table.rows[line]},1,{at})"
            is_used = f"ISNUMBER(INDEX({table.rows['below']},1,{at})),ISNUMBER({value})"
            if line in _ELASTIC:
                is_used += ',in_k=""'
            rows.append(
                Input(
                    f"{name}{number}" if number > 1 else name,
                    layout.sentence(f"Ground's layer {{}}: {label}", f"({at})"),
                    Formula(f'=IF({at}>{table.count},"",IF(AND({is_used}),{value},""))'),
                    unit,
                    format="0.00",
                    remark="From the Ground sheet" if line == "Es" else "",
                )
            )
    return rows


def add_variables(sheet: Sheet, table: LayerTable) -> list[VariableInput]:
    """Add the cells for the ground's scatter, and return the random variables that read them.

    The variables are lognormal multipliers on the stiffness ("soil"), tan φ′, cu and c′, and each
    serves every layer. The COV of stiffness is the mean of the layers', weighted by thickness over
    Es. tan φ′ and cu each take the greatest COV of the layers used. Their mean is the least ratio
    of mean to characteristic strength. c′ has a mean of 1 and an assumed COV of 0.4.
    """

    def worst(line: str, function: str, neutral: int, default: str) -> str:
        """Return a formula for the MIN or MAX of a line over the layers that are used.

        Any other layer, or one with no value, counts as `neutral`. That must be too large to be the
        MIN, or too small to be the MAX. If no layer has a value, the result is `default`.
        """
        values = table.each(f'IF(AND({{use}}="yes",ISNUMBER({{{line}}})),{{{line}}},{neutral})')
        found = f"{function}({','.join(values)})"
        return f"=IF({found}={neutral},{default},{found})"

    def shown(name: str, label: str, formula: str, format: str, remark: str) -> Formula:
        """Show a result on the sheet as out_ground_<name>, and return a reference to it."""
        cell = layout.result(sheet, label, formula, format=format, remark=remark)
        sheet.define(f"out_ground_{name}", cell)
        return Formula(f"=out_ground_{name}")

    def scatter(name: str, label: str, formula: str, remark: str) -> Formula:
        """Show a COV on the sheet, and return it in a form that cannot be misread as per cent."""
        return Formula(f"={unambiguous_cov(shown(name, label, formula, '0%', remark)[1:])}")

    shares, covs = table.rows["share"], table.rows["Es_cov"]
    weighted = f"=IF(SUM({shares})>0,SUMPRODUCT({shares},{covs})/SUM({shares}),in_site_Es_cov)"
    cov = scatter("soil_cov", "COV of soil", weighted, "The layers', weighed by thickness / Es")
    rows = [
        VariableInput("soil", "Soil stiffness (Ground)", 1, "×", distribution="lognormal", cov=cov)
    ]
    for name, label in (("phi", "tan φ′"), ("cu", "cu")):
        least_ratio = worst(f"{name}_ratio", "MIN", neutral=99, default="1")
        # Cap the mean at the greatest that the checks accept. Lowering it is on the safe side.
        least = f"=MIN({least_ratio[1:]},{MEANS[name].high:g})"
        greatest = worst(f"{name}_cov", "MAX", neutral=-1, default=f"in_site_{name}_cov")
        mean = shown(
            f"{name}_mean", f"Mean of {name}", least, "0.00", "The least of the layers used"
        )
        cov = scatter(f"{name}_cov", f"COV of {name}", greatest, "The greatest of the layers used")
        rows.append(
            VariableInput(
                name,
                f"{label} (Ground)",
                mean,
                "×",
                format="0.00",
                distribution="lognormal",
                cov=cov,
            )
        )
    return [
        *rows,
        VariableInput("cohesion", "c′ (assumed)", 1, "×", distribution="lognormal", cov=0.4),
    ]
