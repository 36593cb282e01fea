"""The template for the settlement reliability of a thick plate on springs.

It opens with the worked example of Kuriakose et al. Its sheets are Calculation (inputs, β and
verdict), Studies (β against each COV) and Methods (FORM, and its check by sampling).

The paper's plate has supported edges. A real raft's are free, and it then settles by p/k, the
pressure over the subgrade modulus. Where p/k at the mean values exceeds the plate's settlement, the
free raft's β must meet the target too. β is the reliability index.
"""

from openpyxl import Workbook

from raftxl.books import layout
from raftxl.books.common import blocks
from raftxl.books.layout import Area, Sheet, SheetCheck, VariableInput
from raftxl.books.template import BETA, PF, Example, Headline, Template
from raftxl.functions.arguments.quantities import PRESSURE
from raftxl.functions.ranges.built_in import ALLOWABLE, MODEL
from raftxl.model.ground import K
from raftxl.model.raft import LENGTH, POISSON, THICKNESS, WIDTH, E

_PROBLEM = '"plate",in_variables'  # RAFT_BETA's first two arguments
# The same for a free raft, which fails where its settlement, 1000 p/k in mm, exceeds the allowable.
# The limit state is multiplied through by k, so that it stays finite as k nears zero.
_FREE_RAFT = '"allowable*k - 1000*model*pressure",in_variables'
_VARIABLES = (
    VariableInput.of(PRESSURE, 200, distribution="normal", cov=0.1),
    VariableInput.of(K, 24_000, distribution="normal", cov=0.1),
    VariableInput.of(E, 20_000, distribution="normal", cov=0.1),
    VariableInput.of(LENGTH, 20),
    VariableInput.of(WIDTH, 20),
    VariableInput.of(THICKNESS, 1),
    VariableInput.of(POISSON, 0.2),
    VariableInput.of(ALLOWABLE, 20),
    VariableInput.of(MODEL, 1, label="Model factor on settlement"),
)
_COVS = (0.1, 0.15, 0.2, 0.25, 0.3)
# For each study: the variable, its meaning, and the COVs to try.
_STUDIES = (
    ("k", "the subgrade modulus", _COVS),
    ("E", "Young's modulus", _COVS),
    ("pressure", "the pressure", _COVS),
)


def build() -> Workbook:
    """Lay out the workbook, with the paper's example as its inputs."""
    book = layout.BookLayout("Settlement reliability of a raft on springs")
    sheet = book.sheet("Calculation")
    blocks.scatter_studies(book, _PROBLEM, _STUDIES, allowables=(1, 1.5, 2))
    form = _add_methods(book.sheet("Methods", "FORM and its check, in full", blocks.FORM_WIDTHS))

    layout.heading(sheet, "Inputs")
    layout.variables(sheet, _VARIABLES)
    sheet.gap()
    blocks.target(sheet, beta=4, remark="Kuriakose et al. use 4")
    _add_results(sheet)
    layout.heading(sheet, "Design point")
    blocks.design_point(sheet, form, count=6)
    _add_method_and_limits(sheet)
    return book.finish()


def _add_results(sheet: Sheet) -> None:
    """Add the settlement and β with supported and with free edges, the verdict and messages."""
    layout.heading(sheet, "Results")
    layout.result(
        sheet,
        "Settlement at the centre",
        "=RAFT_PLATE_SETTLEMENT(in_pressure,in_k,in_E,in_length,in_width,in_thickness,in_poisson)",
        "mm",
        name="settlement",
        symbol="w",
        remark="At the means, before the model factor",
        headline=True,
    )
    blocks.reliability(sheet, _PROBLEM)
    layout.result(
        sheet,
        "Check by sampling",
        "=INDEX(out_sampling,1,2)",
        name="sampled_beta",
        symbol="β",
        remark="Importance sampling, which should agree; see Methods",
    )
    layout.result(
        sheet,
        "Settlement with free edges",
        "=1000*in_pressure/in_k",
        "mm",
        name="free_settlement",
        symbol="p/k",
        remark="The same at any thickness",
    )
    layout.result(
        sheet,
        "Reliability with free edges",
        f"=RAFT_BETA({_FREE_RAFT})",
        name="free_beta",
        symbol="β",
        remark="Must meet the target too, where w is less than p/k",
    )
    free_edges = SheetCheck(
        "IF(out_settlement<out_free_settlement,out_free_beta,out_beta)",
        ">=",
        "in_target_beta",
        layout.sentence(
            "with free edges β = {}, below the target of {}.",
            "FIXED(out_free_beta,3)",
            "in_target_beta",
        ),
    )
    layout.verdict(sheet, blocks.MEETS_TARGET, blocks.TARGET, free_edges)
    layout.alert(
        sheet,
        "out_settlement<0.99*out_free_settlement",
        "The supported edges hold this raft up, so w is less than p/k and unsafe. "
        "Use the elastic or raft template.",
        name="edge_warning",
    )
    layout.why(sheet, f"=RAFT_BETA({_PROBLEM})", lines=5)


def _add_method_and_limits(sheet: Sheet) -> None:
    layout.heading(sheet, "Method and limits")
    layout.note(
        sheet,
        "Failure is where model × w exceeds the allowable settlement. w is that of a thick plate "
        "on Winkler springs under uniform pressure, by the double sine series in Kuriakose, "
        "Krishnan, Dodagoudar and Rao, Probabilistic Settlement Analysis of Rafts using First "
        "Order Reliability Method. The variables are independent.",
        "The plate's edges are supported, which a real raft's are not, and a thin plate settles "
        "most away from its centre. One k holds for the whole site. Column loads, consolidation, "
        "differential settlement and strength are not checked. For its example the paper prints "
        "β = 4.96, from a response surface; the plate itself gives 4.76.",
    )


def _add_methods(sheet: Sheet) -> Area:
    """Add the tables of FORM and of importance sampling, and return FORM's rows of variables."""
    layout.heading(sheet, "First-order reliability method")
    form = blocks.form_table(sheet, f'{_PROBLEM},""', len(_VARIABLES))
    layout.heading(sheet, "Importance sampling")
    layout.note(
        sheet,
        "FORM takes the limit state to be flat at the design point. Sampling does not, so their "
        "agreement confirms it. pf low and pf high bound the sampled pf with 95% confidence.",
    )
    blocks.form_table(
        sheet, f'{_PROBLEM},""', len(_VARIABLES), options='"method=is"', name="sampling"
    )
    layout.why(sheet, f'=RAFT_BETA({_PROBLEM},"","method=is")', name="sampling_why")
    return form


TEMPLATE = Template(
    "plate",
    "Settlement reliability of a thick plate on springs",
    build,
    headlines=(Headline("settlement", "settlement", "mm"), BETA, PF),
    examples=(Example("plate", "Worked example of Kuriakose et al."),),
)
