"""The template for the settlement reliability of a free raft on elastic ground.

It opens with the second example of Kuriakose et al. Its sheets are Calculation (inputs, β and
verdict), Studies (β against each COV), Surface and Methods (FORM in full). A *response surface* is
a quadratic that is fitted to a few runs of the model, and then stands in for it.
"""

from openpyxl import Workbook

from raftxl.books import layout
from raftxl.books.common import blocks
from raftxl.books.layout import Area, Column, Formula, PlotAxis, Series, Sheet, VariableInput
from raftxl.books.template import BETA, PF, Example, Headline, Template
from raftxl.functions.arguments.quantities import PRESSURE
from raftxl.functions.arguments.soil import SOIL_DEPTH
from raftxl.functions.ranges.built_in import ALLOWABLE, MODEL
from raftxl.model.ground import ES, SOIL_POISSON
from raftxl.model.raft import LENGTH, POISSON, THICKNESS, WIDTH, E

# RAFT_BETA's first two arguments, and its call that refits a response surface as it searches.
_PROBLEM = '"elastic",in_variables'
_REFITTED = f'=RAFT_BETA({_PROBLEM},"","method=rsm")'
# Arguments of RAFT_ELASTIC_SETTLEMENT. _SLAB has those of the slab and the layer's depth, and
# _AT_MEANS all that are needed. The name in_<variable> is the cell of a variable's mean.
_SLAB = "in_E,in_length,in_width,in_thickness,in_poisson,in_soil_depth"
_AT_MEANS = f"in_pressure,in_Es,in_soil_poisson,{_SLAB}"
_VARIABLES = (
    VariableInput.of(PRESSURE, 100, distribution="normal", cov=0.15),
    VariableInput.of(ES, 81.9, distribution="normal", cov=0.15),
    VariableInput.of(SOIL_POISSON, 0.3, distribution="normal", cov=0.08),
    VariableInput.of(SOIL_DEPTH, 40, label="Layer depth; blank if endless"),
    VariableInput.of(E, 15_000),
    VariableInput.of(LENGTH, 10),
    VariableInput.of(WIDTH, 10),
    VariableInput.of(THICKNESS, 0.5),
    VariableInput.of(POISSON, 0.2),
    VariableInput.of(ALLOWABLE, 40),
    VariableInput.of(MODEL, 1, label="Model factor on settlement"),
)
# For each study: the variable, its meaning, and the COVs to try.
_STUDIES = (
    ("Es", "the soil's modulus", (0.1, 0.15, 0.2, 0.25, 0.3)),
    ("pressure", "the pressure", (0.1, 0.15, 0.2, 0.25, 0.3)),
    ("soil_poisson", "the soil's Poisson's ratio", (0.04, 0.08, 0.12, 0.16, 0.2)),
)
_FITTED = 3  # the paper's surface is in the first three variables
_COV, _SD = 5, 6  # columns of the table of variables, from 0
# Where the settlement is plotted, as fractions of the raft's length.
_PROFILE = (0, 0.025, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.975, 1)


def build() -> Workbook:
    """Lay out the workbook, with the paper's example as its inputs."""
    book = layout.BookLayout("Settlement reliability of a raft on elastic ground")
    sheet = book.sheet("Calculation")
    blocks.scatter_studies(book, _PROBLEM, _STUDIES, allowables=(0.5, 0.75, 1))
    surface = book.sheet("Surface", "Settlement across the raft, and response surfaces")
    methods = book.sheet("Methods", "FORM in full", blocks.FORM_WIDTHS)
    layout.heading(methods, "First-order reliability method")
    form = blocks.form_table(methods, f'{_PROBLEM},""', len(_VARIABLES))

    layout.heading(sheet, "Inputs")
    variables = layout.variables(sheet, _VARIABLES).below()
    sheet.gap()
    blocks.target(sheet, beta=4, remark="Kuriakose et al. use 4")
    _add_results(sheet)
    layout.heading(sheet, "Design point")
    blocks.design_point(sheet, form, count=6)
    _add_method_and_limits(sheet)
    _add_profile(surface)
    _add_surfaces(surface, variables)
    return book.finish()


def _add_results(sheet: Sheet) -> None:
    """Add the settlements at the means, β directly and by a response surface, and the verdict."""
    layout.heading(sheet, "Results")
    layout.result(
        sheet,
        "Settlement at the centre",
        f"=RAFT_ELASTIC_SETTLEMENT({_AT_MEANS})",
        "mm",
        name="settlement",
        symbol="w",
        remark="At the means, before the model factor",
        headline=True,
    )
    corner = f"=RAFT_ELASTIC_SETTLEMENT({_AT_MEANS},in_length,in_width)"
    layout.result(sheet, "Settlement at a corner", corner, "mm", name="corner_settlement")
    blocks.reliability(sheet, _PROBLEM, "Directly on the elastic model")
    layout.result(
        sheet,
        "By a response surface",
        _REFITTED,
        name="surface_beta",
        symbol="β",
        remark="Refitted at the design point; see the Surface sheet",
    )
    layout.verdict(sheet, blocks.MEETS_TARGET, blocks.TARGET)
    layout.why(sheet, f"=RAFT_BETA({_PROBLEM})")


def _add_method_and_limits(sheet: Sheet) -> None:
    layout.heading(sheet, "Method and limits")
    layout.note(
        sheet,
        "Failure is where model × w exceeds the allowable settlement. w is that of a Mindlin "
        "plate with free edges, in smooth contact with an elastic layer on a rough rigid base. "
        "The example is from Kuriakose, Krishnan, Dodagoudar and Rao, Probabilistic Settlement "
        "Analysis of Rafts using First Order Reliability Method. The variables are independent.",
        "One modulus holds for the whole layer, and the soil does not yield. Use drained values "
        "for long-term settlement. Embedment, column loads and strength are not considered. The "
        "paper prints β = 7.06, from a surface fitted near the means; the model itself gives 4.81.",
    )


def _add_profile(sheet: Sheet) -> None:
    """Add a table and a chart of the settlement along the raft's centre line and its edge."""
    layout.heading(sheet, "Settlement across the raft, at the means")
    lines = {"Centre line": "in_width/2", "Edge": "in_width"}
    columns = [Column("x (m)", "0.00")] + [
        Column(f"{name} (mm)", "0.00", array=f"=RAFT_ELASTIC_SETTLEMENT({_AT_MEANS},{{0}},{y})")
        for name, y in lines.items()
    ]
    table = layout.table(sheet, columns, [[Formula(f"={at}*in_length")] for at in _PROFILE])
    body = table.below()
    series = [Series(name, body.column(0), body.column(i)) for i, name in enumerate(lines, 1)]
    chart = layout.profile(
        "Along the length", PlotAxis("x (m)", low=0), PlotAxis("Settlement (mm)", low=0), series
    )
    layout.beside(sheet, table, chart, rows=15)


def _add_surfaces(sheet: Sheet, variables: Area) -> None:
    """Add the paper's response surface, and compare its β with the refitted and direct ones.

    `variables` is the body of the table of variables.
    """
    layout.heading(sheet, "A response surface fitted at the means")
    layout.note(
        sheet,
        "As in the paper, a quadratic is fitted to runs near the means; these are one standard "
        "deviation to each side. It cannot follow 1/Es out to the design point, so its β is not "
        "safe to use. Refitting it at each new design point brings it back to the direct β.",
    )
    settlement = f"=RAFT_ELASTIC_SETTLEMENT({{0}},{{1}},{{2}},{_SLAB})"
    columns = [Column(each.name, "0.000") for each in _VARIABLES[:_FITTED]]
    runs = layout.table(
        sheet, [*columns, Column("w (mm)", "0.00", array=settlement)], _runs(variables)
    )
    layout.note(sheet, "The pressure is in kPa and Es in MPa.")
    sheet.gap()
    # RAFT_SURFACE gives the quadratic as text, which becomes part of the limit state.
    beta_fitted_once = f'RAFT_BETA("allowable-model*"&RAFT_SURFACE({runs}),in_variables)'
    for label, formula, name, remark in (
        (
            "Fitted once, at the means",
            f'=IFERROR({beta_fitted_once},"none")',
            "first_surface_beta",
            "Not to be used",
        ),
        ("Refitted at the design point", "=out_surface_beta", None, ""),
        ("Direct", "=out_beta", None, "Used in the verdict"),
    ):
        layout.result(sheet, label, formula, name=name, symbol="β", remark=remark)
    layout.why(sheet, _REFITTED, name="surface_why")


def _runs(variables: Area) -> list[list[Formula]]:
    """Return formulas for the inputs of the runs to which the surface is fitted, a row to a run.

    The first run is at the means. Each later one moves one variable a standard deviation up or
    down.
    """
    means = [f"in_{each.name}" for each in _VARIABLES[:_FITTED]]
    runs = [means]
    for index, mean in enumerate(means):
        cov, sd = variables.cell(index, _COV), variables.cell(index, _SD)
        for sign in "+-":
            # The scatter is typed as either a COV or an SD, and SUM takes the blank one as 0.
            moved = f"{mean}{sign}(SUM({cov})*{mean}+SUM({sd}))"
            runs.append([*means[:index], moved, *means[index + 1 :]])
    return [[Formula(f"={value}") for value in run] for run in runs]


TEMPLATE = Template(
    "elastic",
    "Settlement reliability of a free raft on an elastic layer",
    build,
    headlines=(Headline("settlement", "settlement", "mm"), BETA, PF),
    examples=(Example("elastic", "Second example of Kuriakose et al."),),
)
