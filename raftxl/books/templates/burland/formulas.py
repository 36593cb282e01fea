"""The pieces of formula that the sheets share."""

from raftxl.books.common.scatter import unambiguous_cov
from raftxl.ground.burland import LEAST_COV

# The word "burland" takes every row of the table, and formula text its numeric rows.
PROBLEM = '"burland",out_variables'
NUMERIC_ROWS = "calc_numeric_variables"
WITHOUT_MODEL = f'"allowable - "&calc_expression,{NUMERIC_ROWS}'
MEAN = '"mean"'
NO_VALUE = '"–"'
LEAST_COVERAGE = "2/3"  # of the zone, for its readings to stand for it (an assumption)


def site_statistic(
    statistic: object, depth: object = "in_founding_depth", width: object = "calc_B"
) -> str:
    """Each call carries every reading, so ask for all that a block needs in one, by ranges."""
    return (
        f"RAFT_SITE_N(calc_depths,calc_values,{depth},{width},{statistic},in_zone,in_soil,"
        "calc_grain_size,in_cpt_correlation,in_layer_thickness,calc_holes,in_target_beta)"
    )


def statistics_or_dashes(*arguments: object) -> str:
    return f"=IFERROR({site_statistic(*arguments)},{NO_VALUE})"


def mean_used(mean: object) -> str:
    """The typed N, or else the mean of another zone's readings."""
    return f'=IF(in_N<>"",out_N,{mean})'


def cov_used(cov: object) -> str:
    """The typed COV, or else that of another zone's readings."""
    of_readings = f"IF(ISNUMBER({cov}),MAX({cov},{LEAST_COV}),in_default_cov)"
    return f'=IF(OR(in_N<>"",calc_typed_cov<>""),out_cov,{of_readings})'


def handed_on(cov: str) -> str:
    """A COV as the functions of reliability are given it. Only a typed one may be a slip."""
    return f'IF(calc_typed_cov<>"",{cov},{unambiguous_cov(cov)})'


def as_text(number: str) -> str:
    """A number for a limit state's text. As millionths it needs no local decimal mark."""
    return f'"("&ROUND(1000000*{number},0)&"/1000000)"'


def settlement_text(*, blows: str = '"N"', scale: str | None = None) -> str:
    """The settlement as formula text, for another N, or for `scale` times the size at one load."""
    if scale is None:
        return f'"RAFT_BURLAND_SETTLEMENT(pressure,"&{blows}&",width,length,"&calc_tail'
    sized = '"RAFT_BURLAND_SETTLEMENT(pressure/#^2,N,#*width,#*length,"'
    return f'SUBSTITUTE({sized},"#",{as_text(scale)})&calc_tail'


# The rest of the call, as the working sheet's `calc_tail` holds it.
TAIL = '="preconsolidation,layer_thickness,years,"""&in_loading&""","""&in_form&""")"'
