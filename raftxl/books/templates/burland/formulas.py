"""The pieces of worksheet formula that the burland template's sheets share.

N is the mean SPT blow count over the *zone* of influence below the footing. `in_N` and
`calc_typed_cov` hold the N and the COV that the user typed, and are blank if the site's readings
are to be used. `out_N` and `out_cov` are those used for the footing itself. A *trial* of another
width or depth has another zone, and so its own N and COV.

The Working sheet's table `out_variables` has a row for each variable: the pressure, N, the model
factor, the constants such as the width, and last the two keywords `loading` and `form`. The *model
factor* is a random multiplier on the settlement, for the method's own error.

A *limit state* is given to RAFT_BETA as text, so some of these formulas build the text of another
formula. The functions take cells or *expressions*, which are formulas with no "=". They add no
brackets, so put a sum in brackets before passing it.
"""

from raftxl.books.common.scatter import unambiguous_cov
from raftxl.ground.burland import LEAST_COV

# RAFT_BETA's first two arguments: the built-in limit state, which has the model factor, and the
# whole table of variables.
PROBLEM = '"burland",out_variables'
# The name of that table without its two rows of keywords. A limit state that is written out as text
# needs this, since its variables must all be numbers.
NUMERIC_ROWS = "calc_numeric_variables"
# RAFT_BETA's first two arguments with no model factor. calc_expression holds `settlement_text()`.
WITHOUT_MODEL = f'"allowable - "&calc_expression,{NUMERIC_ROWS}'
MEAN = '"mean"'  # the statistic, as it is quoted in a formula
NO_VALUE = '"–"'  # what a cell shows if it has no answer
LEAST_COVERAGE = "2/3"  # the part of the zone that readings must reach for a PASS (an assumption)


def site_statistic(
    statistic: object, depth: object = "in_founding_depth", width: object = "calc_B"
) -> str:
    """Return the RAFT_SITE_N call for a statistic of the zone, at a founding depth and width.

    Each call sends every reading to the add-in. So where several statistics, depths or widths are
    needed, pass ranges and make one call.
    """
    return (
        f"RAFT_SITE_N(calc_depths,calc_values,{depth},{width},{statistic},in_zone,in_soil,"
        "calc_grain_size,in_cpt_correlation,in_layer_thickness,calc_holes,in_target_beta)"
    )


def statistics_or_dashes(*arguments: object) -> str:
    """Return a formula for `site_statistic` with these arguments, with a dash for any error."""
    return f"=IFERROR({site_statistic(*arguments)},{NO_VALUE})"


def mean_used(mean: object) -> str:
    """Return a formula for a trial's N: the typed one, or else the `mean` of its own zone."""
    return f'=IF(in_N<>"",out_N,{mean})'


def cov_used(cov: object) -> str:
    """Return a formula for a trial's COV of N, given `cov`, that of its own zone's readings.

    If N or its COV is typed, it is the footing's own COV. Otherwise it is `cov`, but at least
    `LEAST_COV`, or the default if the readings give none.
    """
    of_readings = f"IF(ISNUMBER({cov}),MAX({cov},{LEAST_COV}),in_default_cov)"
    return f'=IF(OR(in_N<>"",calc_typed_cov<>""),out_cov,{of_readings})'


def cov_for_table(cov: str) -> str:
    """Return an expression for the COV of N in the form that a table of variables needs.

    A plain COV above 1 may be a mistyped percentage, so RAFT_BETA warns of it or refuses it. A
    typed COV is passed as it is, to get that check. One from the readings is not mistyped, so above
    1 it is passed as text with a % sign.
    """
    return f'IF(calc_typed_cov<>"",{cov},{unambiguous_cov(cov)})'


def as_text(number: str) -> str:
    """Return an expression that writes a number into a limit state's text, to six decimals.

    1.5 becomes "(1500000/1000000)". That has no decimal mark, which differs between languages.
    `number` is multiplied as it stands, so a sum needs its own brackets.
    """
    return f'"("&ROUND(1000000*{number},0)&"/1000000)"'


def settlement_text(*, blows: str = '"N"', scale: str | None = None) -> str:
    """Return an expression for the text of the settlement's call, for use in a limit state.

    With no arguments, the text is RAFT_BURLAND_SETTLEMENT(pressure,N,width,length,...).

    Args:
        blows: an expression for the text that stands in place of the variable N.
        scale: an expression for a factor on the width and length, as `as_text` takes it. The total
            load stays the same, so the pressure is divided by its square. `blows` is then not used.
    """
    if scale is None:
        return f'"RAFT_BURLAND_SETTLEMENT(pressure,"&{blows}&",width,length,"&calc_tail'
    sized = '"RAFT_BURLAND_SETTLEMENT(pressure/#^2,N,#*width,#*length,"'
    return f'SUBSTITUTE({sized},"#",{as_text(scale)})&calc_tail'


# The formula of the cell `calc_tail`: the text of the call's last arguments, with the user's two
# keywords in quotes.
TAIL = '="preconsolidation,layer_thickness,years,"""&in_loading&""","""&in_form&""")"'
