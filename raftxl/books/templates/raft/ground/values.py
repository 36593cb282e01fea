"""The lines of the Ground sheet's table, which lead from a layer's readings to its properties.

A *line* is one row of the table: one value of each layer, with its formula and its source. The
correlations themselves are declared in `raftxl.ground.site_correlations`. The lines add the tests
of which soil each suits, and the limits on it. A value that does not apply is "".

Formulas are text with no "=" and with names in braces, which `layers` and `holes` replace with
addresses:

- {name} is the cell of that line in the same layer, such as {mean} or {soil}.
- {depths}, {values}, {used}, {lengths} and {indices} are columns of the Readings sheet.
- {middle} is the depth at which stresses are wanted. {level} is the depth of the top of the Ground
  sheet's layer, and {above} is the total stress there.
- With several holes, `has_others` is true, and the readings are those of the softest hole.
  {other_Es}, {other_phi} and {other_cu} are then the lowest that any other hole gives. They limit
  Es and the characteristic strengths. {all_other_mean_phi} and {all_other_mean_cu} are ranges of
  the other holes' mean strengths.

Depths are in m below ground, and the *base* is the raft's underside. The line `cautious` is the
characteristic reading. The line `cov` is the readings' coefficient of variation (COV), V.

`is_cone` is true for cone readings, and false for SPT blow counts. Within a formula, N(...) is the
spreadsheet's function that turns "" into 0, and not a blow count.
"""

from typing import NamedTuple

from raftxl.books.layout import Input
from raftxl.ground import site_correlations as rules
from raftxl.ground.burland import FEW_READINGS_COV
from raftxl.ground.site_correlations import SiteCorrelation, SiteFactor
from raftxl.ground.strata import WATER_WEIGHT
from raftxl.readers.site.cone_soil import SOIL_WEIGHT


class GroundLine(NamedTuple):
    """One row of the table.

    Attributes:
        name: what formulas call it.
        label: its heading on the sheet.
        format: its number format.
        formula: with no "=". It is "" if the cell holds a plain value.
        source: the remark that is printed beside it.
        typed: whether the user may type over it. Its cells are then named in_layer<n>_<name>, and
            otherwise calc_layer<n>_<name>.
    """

    name: str
    label: str
    format: str
    formula: str = ""
    source: str = ""
    typed: bool = False


# The depth of the raft's underside below ground, or 0 while that is blank.
BASE = "N(in_founding_depth)"
# Whether the layer takes the correlations for sand, or those for clay.
COARSE = 'OR({soil}="sand",{soil}="gravel")'
FINE = 'OR({soil}="clay",{soil}="silt",{soil}="chalk",{soil}="rock")'
# Degrees. The characteristic φ′ is at least this far below the mean.
PHI_MARGIN = 1

# These pick the readings that count in a layer. _IN_LAYER is an array of 1 and 0 for SUMPRODUCT.
# The others are criteria for COUNTIFS and its like, down to the layer's bottom: _BELOW from the
# depth that replaces %s, and _WHERE from {start}.
_IN_LAYER = '({depths}>={start})*({depths}<{bottom})*({used}="yes")'
_BELOW = '{depths},">="&%s,{depths},"<"&{bottom},{used},"yes"'
_WHERE = _BELOW % "{start}"
_CONE_PHI_RULES = (rules.CONE_PHI_EUROCODE, rules.CONE_PHI_KULHAWY_MAYNE)
_GREATEST_PHI = SiteFactor("greatest_phi", "Greatest mean φ′ used", 40, "degrees", "Assumed")


def _on_sheet(correlation: SiteCorrelation, **given: str) -> str:
    """Return a correlation as part of a line's formula.

    Its factors are read from their cells, which are named in_site_<name>. An argument that is not
    `given` is read from the line of the same name, such as {effective}.
    """
    from_lines = {name: f"{{{name}}}" for name in correlation.arguments}
    from_cells = {factor.name: f"in_site_{factor.name}" for factor in correlation.factors}
    return correlation.formula(from_lines | from_cells | given)


def young_ratio(poisson: str) -> str:
    """Return a formula for Es over the constrained modulus 1/mv, given the text for ν."""
    return _on_sheet(rules.YOUNG_RATIO, poisson=poisson)


# Es from the line mv, as a formula and as the sheet prints it.
_YOUNG = young_ratio("{poisson}") + "/{mv}"
_YOUNG_RULE = "(1 + ν)(1 − 2ν) / ((1 − ν) mv)"


def _factor(factor: SiteFactor) -> Input:
    """Return the input cell for one constant of a correlation."""
    name = f"site_{factor.name}"
    return Input(name, factor.label, factor.value, factor.unit, low=0, remark=factor.remark)


def _scatter(name: str, label: str, value: float, remark: str) -> Input:
    """Return the input cell for a coefficient of variation, named in_site_<name>_cov."""
    return Input(f"site_{name}_cov", label, value, low=0, high=2, format="0%", remark=remark)


def factors(*, is_cone: bool) -> list[Input]:
    """Return the inputs that hold the correlations' constants and their scatter."""
    of_the_test = [rules.NKT] if is_cone else [rules.GREATEST_N, rules.F1, rules.F2, rules.F3]
    return [
        *map(_factor, [*of_the_test, _GREATEST_PHI]),
        _scatter(
            "readings",
            "COV of few readings",
            FEW_READINGS_COV,
            "Assumed: the least for under three",
        ),
        _scatter("Es", "COV of the step to Es", 0.3, "Assumed"),
        _scatter("phi", "COV of the step to tan φ′", 0.1, "Assumed: about 2.8°"),
        _scatter(
            "cu",
            "COV of the step to cu",
            0.32 if is_cone else 0.15,
            "Phoon and Kulhawy: 29 to 35%" if is_cone else "Assumed, from another rule for the SPT",
        ),
    ]


def lines(*, is_cone: bool, has_others: bool = False) -> dict[str, list[GroundLine]]:
    """Return the lines from the readings to the scatter, by the heading that they stand under."""
    stiffness = _cone_stiffness if is_cone else _spt_stiffness
    return {
        "Readings": _readings(is_cone=is_cone),
        "Stiffness": [*_stresses(), *stiffness(has_others=has_others)],
        "Strength": _strengths(is_cone=is_cone, has_others=has_others),
        "Scatter": _scatters(is_cone=is_cone, has_others=has_others),
    }


def _readings(*, is_cone: bool) -> list[GroundLine]:
    """Return the lines for a layer's statistics, which end with its characteristic reading."""
    reading = "qc (MPa)" if is_cone else "N"
    format = "0.00" if is_cone else "0.0"
    squares = f"SUMPRODUCT({_IN_LAYER}*({{values}}-{{mean}})^2)"
    sample = f"SQRT({squares}/({{count}}-1))/{{mean}}"
    # A sounding's readings are close together, so a metre of one counts once.
    independent = f"MIN({{count}},MAX(1,SUMIFS({{lengths}},{_WHERE})))"
    # TINV is two-sided, so 0.1 gives Student's t at 95% on one side. With under three readings the
    # COV is at least an assumed one, and the normal distribution's 1.645 is used instead.
    student = "IF({n}<3,1.645,TINV(0.1,INT({n})-1))"
    # The readings outside the layer count as 0, which would spoil a MIN. So the least reading is
    # found as 1000 less the MAX of (1000 − reading), where 1000 is above any real reading.
    least = f"1000-SUMPRODUCT(MAX({_IN_LAYER}*(1000-{{values}})))"
    return [
        GroundLine(
            "start",
            "Readings count from (m)",
            "0.00",
            _start(),
            "From the base, where those above it would raise the mean",
        ),
        GroundLine("count", "Readings", "0", f"COUNTIFS({_WHERE})", "Those marked as used"),
        GroundLine(
            "mean",
            f"Mean {reading}",
            format,
            f'IF({{count}}=0,"",SUMIFS({{values}},{_WHERE})/{{count}})',
            "Type one where there are no readings",
            typed=True,
        ),
        GroundLine("least", f"Least {reading}", format, f'IF({{count}}=0,"",{least})'),
        GroundLine(
            "n",
            "Independent readings, n",
            "0.0" if is_cone else "0",
            independent if is_cone else "MAX({count},1)",
            "One to a metre of sounding (assumed)" if is_cone else "Each test",
        ),
        GroundLine(
            "cov",
            "Their COV, V",
            "0%",
            f"MAX(IF(AND({{count}}>1,N({{mean}})>0),{sample},0),IF({{n}}<3,in_site_readings_cov,0))",
            "Of single readings. A trend with depth counts as scatter",
            typed=True,
        ),
        GroundLine(
            "cautious",
            f"Characteristic {reading}",
            format,
            f"IF(N({{mean}})>0,MAX({{mean}}*(1-{student}*{{cov}}/SQRT(MAX({{n}},1))),"
            'MIN({least},{mean})/2),"")',
            "Mean (1 − t V / √n) at 95% confidence, but not under half the least reading",
        ),
    ]


def _start() -> str:
    """Return the formula for the depth from which a layer's readings count.

    It is the layer's top, unless the raft's base cuts the layer and the readings below the base are
    weaker. It is then the base, since a stiff crust that is dug out must not raise the mean. That
    needs one reading below the base in a `FINE` soil. Other soils need three, as sand scatters
    more.
    """
    below, whole = _BELOW % BASE, _BELOW % "{top}"
    is_tested = f"COUNTIFS({below})>=IF({FINE},1,3)"
    is_weaker = f"AVERAGEIFS({{values}},{below})<AVERAGEIFS({{values}},{whole})-1E-9"
    is_cut = f"AND({{top}}<{BASE},{BASE}<{{bottom}})"
    return f"IF({is_cut},IF({is_tested},IF({is_weaker},{BASE},{{top}}),{{top}}),{{top}})"


def _stresses() -> list[GroundLine]:
    """Return the lines for a layer's unit weight, the stresses at its middle, and its ν."""
    return [
        GroundLine(
            "weight",
            "Unit weight (kN/m³)",
            "0.0",
            f'IF({{soil}}="peat",11,{SOIL_WEIGHT:g})',
            "Assumed",
            typed=True,
        ),
        GroundLine(
            "above", "Stress at the top (kPa)", "0", "{stress_above}", "From the layers above"
        ),
        GroundLine(
            "total",
            "Total stress σ (kPa)",
            "0",
            "MAX({above}+{weight}*({middle}-{level}),0)",
            "At the middle of the layer",
        ),
        GroundLine(
            "effective",
            "Effective stress σ′ (kPa)",
            "0",
            f"MAX({{total}}-{WATER_WEIGHT}*MAX({{middle}}-N(in_water_depth),0),1)",
            "Less the water's pressure",
        ),
        GroundLine("poisson", "Drained ν", "0.00", f"IF({FINE},0.2,0.3)", "Assumed", typed=True),
    ]


def _mv(modulus: str, *, has_others: bool) -> str:
    """Return a formula for mv in m²/MN, from one for the constrained `modulus` in MPa.

    With several holes the lowest modulus is taken. mv is then blank if another hole has no
    stiffness at all.
    """
    if not has_others:
        return f"1/({modulus})"
    other = f"IF(ISNUMBER({{other_Es}}),{{other_Es}}/({young_ratio('{poisson}')}),{modulus})"
    return f'IFERROR(1/MIN({modulus},{other}),"")'


def _spt_stiffness(*, has_others: bool) -> list[GroundLine]:
    """Return the lines for mv and Es from blow counts. Only clay and its like have an mv."""
    of_clay, of_sand = rules.SPT_CONSTRAINED_MODULUS, rules.SPT_ES
    mv = _mv(_on_sheet(of_clay, N="{mean}"), has_others=has_others)
    sand = _on_sheet(of_sand, N="{mean}")
    if has_others:
        sand = f"MIN({sand},{{other_Es}})"
    return [
        GroundLine(
            "mv",
            "mv (m²/MN)",
            "0.000",
            f'IF(AND({FINE},N({{mean}})>0),{mv},"")',
            f"{of_clay.source}: 1 / ({of_clay.rule}), in clay and silt",
            typed=True,
        ),
        GroundLine(
            "Es",
            "Es (MPa)",
            "0.0",
            f'IF(N({{mv}})>0,{_YOUNG},IF(AND({COARSE},N({{mean}})>0),{sand},""))',
            f"{of_sand.source}: {of_sand.rule}, in sand and gravel. From mv: {_YOUNG_RULE}",
            typed=True,
        ),
    ]


def _cone_stiffness(*, has_others: bool) -> list[GroundLine]:
    """Return the lines for Ic, α, mv and Es from a cone's readings, by Robertson's method."""
    fine, coarse = rules.CONE_ALPHA_FINE, rules.CONE_ALPHA_COARSE
    modulus, qc = rules.CONE_CONSTRAINED_MODULUS, "N({mean})"
    net = rules.NET_RESISTANCE.format(qc=qc, total="{total}")
    # With no friction there is no Ic, so the soil's name chooses the rule for α.
    is_fine = f"OR(N({{Ic}})>{rules.FINE_INDEX},AND({FINE},N({{Ic}})=0))"
    index = f"IF(N({{Ic}})>0,{{Ic}},{rules.CLEAN_SAND_INDEX})"
    alpha = f"IF({is_fine},{_on_sheet(fine, qc=qc)},{_on_sheet(coarse, Ic=index)})"
    mv = _mv(_on_sheet(modulus, qc=qc), has_others=has_others)
    return [
        GroundLine(
            "Ic",
            "Behaviour index Ic",
            "0.00",
            f'IFERROR(AVERAGEIFS({{indices}},{_WHERE}),"")',
            f"The mean of the readings'. With no friction, a sand takes {rules.CLEAN_SAND_INDEX}",
            typed=True,
        ),
        GroundLine(
            "alpha",
            "Modulus factor α",
            "0.0",
            f'IF(AND(OR({FINE},{COARSE}),{net}>0),{alpha},"")',
            f"{fine.source}: {fine.rule} where Ic > {rules.FINE_INDEX}; else {coarse.rule}",
        ),
        GroundLine(
            "mv",
            "mv (m²/MN)",
            "0.000",
            f'IF(N({{alpha}})>0,{mv},"")',
            f"{modulus.source}: 1 / ({modulus.rule}). qc stands for qt, which is a little higher",
            typed=True,
        ),
        GroundLine(
            "Es",
            "Es (MPa)",
            "0.0",
            f'IF(N({{mv}})>0,{_YOUNG},"")',
            _YOUNG_RULE,
            typed=True,
        ),
    ]


def _cone_phi(reading: str) -> str:
    """Return the formula for φ′ from a cone's `reading`, which is the lesser of two rules."""
    angles = [_on_sheet(each, qc=reading) for each in _CONE_PHI_RULES]
    return f"MIN({','.join(angles)})"


def _strengths(*, is_cone: bool, has_others: bool) -> list[GroundLine]:
    """Return the lines for φ′, c′ and cu.

    φ′ and cu are each found from the mean reading and from the characteristic one. The checks use
    the characteristic value. β multiplies that by a random variable, whose mean is the ratio of the
    mean strength to the characteristic one (of tan φ′, for the angle). With several holes, the mean
    strength in that ratio is the lowest that any hole gives.
    """

    def phi(reading: str, limit: str) -> str:
        """Return a formula for φ′ in sand. `limit` lists its upper limits, between commas."""
        angle = _cone_phi(reading) if is_cone else _on_sheet(rules.SPT_PHI, N=reading)
        return f'IF(AND({COARSE},N({reading})>0),MIN({angle},{limit}),"")'

    def cu(reading: str, *, is_limited: bool = False) -> str:
        """Return a formula for cu in clay. If `is_limited`, it is at most {other_cu}."""
        if is_cone:
            value = _on_sheet(rules.CONE_CU, qc=f"N({reading})")
        else:
            value = _on_sheet(rules.SPT_CU, N=f"N({reading})")
        if not is_limited:
            return f'IF(AND({FINE},{value}>0),{value},"")'
        # A sand is also checked on the cu of any clay or rock that another hole has there.
        in_sand = f'IF(AND({COARSE},N({{other_cu}})>0),{{other_cu}},"")'
        return f"IF(AND({FINE},{value}>0),MIN({value},{{other_cu}}),{in_sand})"

    def ratio(mean: str, cautious: str) -> str:
        """Return a formula for mean over characteristic. It is at least 1, and 1 on an error."""
        return f"IFERROR(MAX({mean}/({cautious}),1),1)"

    def tan(angle: str) -> str:
        return f"TAN(RADIANS({angle}))"

    if is_cone:
        both = " and ".join(f"{each.rule} ({each.source})" for each in _CONE_PHI_RULES)
        phi_rule, cu_rule = f"The lesser of {both}", rules.CONE_CU.rule
    else:
        phi_rule = f"{rules.SPT_PHI.source}: {rules.SPT_PHI.rule}"
        cu_rule = f"{rules.SPT_CU.source}: {rules.SPT_CU.rule}"
    limits = [f"{{mean_phi}}-{PHI_MARGIN}", *(["{other_phi}"] if has_others else [])]
    cautious_phi = phi("{cautious}", ",".join(limits))
    cautious_cu = cu("{cautious}", is_limited=has_others)
    mean_phi, mean_cu = "{mean_phi}", "{mean_cu}"
    if has_others:
        mean_phi = "MIN({mean_phi},{all_other_mean_phi})"
        mean_cu = "MIN({mean_cu},{all_other_mean_cu})"
    same = "The same, from the characteristic reading"
    return [
        GroundLine(
            "mean_phi", "Mean φ′ (°)", "0.0", phi("{mean}", "in_site_greatest_phi"), phi_rule
        ),
        GroundLine(
            "phi",
            "Characteristic φ′ (°)",
            "0.0",
            cautious_phi,
            f"{same}, and at least {PHI_MARGIN}° below the mean (assumed)",
            typed=True,
        ),
        GroundLine(
            "cohesion", "c′ (kPa)", "0", 'IF(N({phi})>0,0,"")', "None is assumed", typed=True
        ),
        GroundLine("mean_cu", "Mean cu (kPa)", "0", cu("{mean}"), f"{cu_rule}, in clay and silt"),
        GroundLine("cu", "Characteristic cu (kPa)", "0", cautious_cu, same, typed=True),
        GroundLine(
            "phi_ratio",
            "Mean / characteristic tan φ′",
            "0.00",
            f'IF(N({{phi}})>0,{ratio(tan(mean_phi), tan(cautious_phi))},"")',
            "From the readings, so a typed strength moves its mean too",
            typed=True,
        ),
        GroundLine(
            "cu_ratio",
            "Mean / characteristic cu",
            "0.00",
            f'IF(N({{cu}})>0,{ratio(mean_cu, cautious_cu)},"")',
            "Likewise",
            typed=True,
        ),
    ]


def _scatters(*, is_cone: bool, has_others: bool) -> list[GroundLine]:
    """Return the lines for the coefficients of variation of Es, tan φ′ and cu, which β uses.

    Each is √((s V)² (1 + 1/n) + Vc²). V is the COV of the n independent readings, and Vc is that of
    the correlation itself. The slope s is the relative change in the value for a unit relative
    change in the reading.
    """

    def cov_line(value: str, label: str, slope: str, remark: str) -> GroundLine:
        cov = f"SQRT(({slope}*{{cov}})^2*(1+1/MAX({{n}},1))+in_site_{value}_cov^2)"
        if has_others and value != "Es":
            # If another hole gives the strength, its scatter counts too.
            at = f"MATCH({{{value}}},{{all_other_{value}}},0)"
            cov = f"MAX({cov},IFERROR(N(INDEX({{all_{value}_cov}},{at})),0))"
        formula = f'IF(N({{{value}}})>0,{cov},"")'
        return GroundLine(f"{value}_cov", f"COV of {label}", "0%", formula, remark, typed=True)

    # tan φ′ scatters less than the readings do, and its slope is taken as a constant. A cone's cu
    # scatters more, since it follows from qc less the overburden σ. Its slope is qc / (qc − σ),
    # with qc converted from MPa to kPa.
    phi_slope = "0.21" if is_cone else "0.4"
    cu_slope = "IF(N({mean_cu})>0,1000*{mean}/(1000*{mean}-{total}),1)" if is_cone else "1"
    return [
        cov_line(
            "Es", "Es", "1", "√(V² + V²/n + Vc²): of the readings, their mean and the correlation"
        ),
        cov_line(
            "phi", "tan φ′", phi_slope, f"Likewise, with {phi_slope} V, as the correlation damps it"
        ),
        cov_line("cu", "cu", cu_slope, "Likewise, with V of qc − σ" if is_cone else "Likewise"),
    ]
