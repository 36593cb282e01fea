"""The lines of the Ground sheet's table: each value of a layer, as a formula with its source.

In a formula, {name} is that line's cell in the same layer. {depths}, {values}, {used}, {lengths}
and {indices} are columns of the readings, and {level} is the depth at which {above} is the stress.
"""

from typing import NamedTuple

from raftxl.books.layout import Input
from raftxl.readers.site.cone_soil import SOIL_WEIGHT, WATER_WEIGHT


class GroundLine(NamedTuple):
    """A `typed` line may be typed over, and its cells are named in_layer<n>_<name>."""

    name: str
    label: str
    format: str
    formula: str = ""
    source: str = ""
    typed: bool = False


BASE = "N(in_founding_depth)"
COARSE = 'OR({soil}="sand",{soil}="gravel")'
FINE = 'OR({soil}="clay",{soil}="silt",{soil}="chalk",{soil}="rock")'
PHI_MARGIN = 1  # degrees by which the characteristic φ′ is below the mean, at the least

_IN_LAYER = '({depths}>={start})*({depths}<{bottom})*({used}="yes")'
_BELOW = '{depths},">="&%s,{depths},"<"&{bottom},{used},"yes"'
_WHERE = _BELOW % "{start}"
_MEMORY = "from memory, not checked against the source"


def young_ratio(poisson: str) -> str:
    """Es over the constrained modulus, 1 / mv."""
    return f"(1+{poisson})*(1-2*{poisson})/(1-{poisson})"


_YOUNG = young_ratio("{poisson}") + "/{mv}"


def _factor(name: str, label: str, value: float, unit: str, remark: str) -> Input:
    return Input(f"site_{name}", label, value, unit, low=0, remark=remark)


def _scatter(name: str, label: str, value: float, remark: str) -> Input:
    return Input(f"site_{name}_cov", label, value, low=0, high=2, format="0%", remark=remark)


def factors(*, is_cone: bool) -> list[Input]:
    """The constants of the correlations."""
    cone = [_factor("Nkt", "Cone factor Nkt", 15, "", "Usually 14 to 16")]
    spt = [
        _factor("greatest_N", "Greatest N used", 60, "", "Assumed"),
        _factor("f1", "cu / N", 4.5, "kPa", "Stroud: 4 to 5 in plastic clay"),
        _factor("f2", "1 / (mv N)", 0.45, "MPa", f"Stroud; {_MEMORY}"),
        _factor("f3", "Es / N in sand", 1, "MPa", f"CIRIA 143: 2 if overconsolidated; {_MEMORY}"),
    ]
    return [
        *(cone if is_cone else spt),
        _factor("greatest_phi", "Greatest mean φ′ used", 40, "degrees", "Assumed"),
        _scatter("readings", "COV of few readings", 0.3, "Assumed: the least for under three"),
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
    """By heading. With `has_others`, no value exceeds {other_Es}, {other_phi} or {other_cu}."""
    stiffness = _cone_stiffness if is_cone else _spt_stiffness
    return {
        "Readings": _readings(is_cone=is_cone),
        "Stiffness": [*_stresses(), *stiffness(has_others=has_others)],
        "Strength": _strengths(is_cone=is_cone, has_others=has_others),
        "Scatter": _scatters(is_cone=is_cone, has_others=has_others),
    }


def _readings(*, is_cone: bool) -> list[GroundLine]:
    reading = "qc (MPa)" if is_cone else "N"
    format = "0.00" if is_cone else "0.0"
    squares = f"SUMPRODUCT({_IN_LAYER}*({{values}}-{{mean}})^2)"
    sample = f"SQRT({squares}/({{count}}-1))/{{mean}}"
    # A sounding's readings are close together, so a metre of one counts once.
    apart = f"MIN({{count}},MAX(1,SUMIFS({{lengths}},{_WHERE})))"
    student = "IF({n}<3,1.645,TINV(0.1,INT({n})-1))"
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
            apart if is_cone else "MAX({count},1)",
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
    """A crust that is dug out is no part of a clay. Sand scatters more, so it needs more proof."""
    below, whole = _BELOW % BASE, _BELOW % "{top}"
    is_tested = f"COUNTIFS({below})>=IF({FINE},1,3)"
    is_weaker = f"AVERAGEIFS({{values}},{below})<AVERAGEIFS({{values}},{whole})-1E-9"
    is_cut = f"AND({{top}}<{BASE},{BASE}<{{bottom}})"
    return f"IF({is_cut},IF({is_tested},IF({is_weaker},{BASE},{{top}}),{{top}}),{{top}})"


def _stresses() -> list[GroundLine]:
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
    """From the constrained modulus in MPa. It is blank if another hole has no stiffness at all."""
    if not has_others:
        return f"1/({modulus})"
    other = f"IF(ISNUMBER({{other_Es}}),{{other_Es}}/({young_ratio('{poisson}')}),{modulus})"
    return f'IFERROR(1/MIN({modulus},{other}),"")'


def _spt_stiffness(*, has_others: bool) -> list[GroundLine]:
    blows = "MIN({mean},in_site_greatest_N)"
    mv = _mv(f"in_site_f2*{blows}", has_others=has_others)
    sand = f"MIN(in_site_f3*{blows},{{other_Es}})" if has_others else f"in_site_f3*{blows}"
    return [
        GroundLine(
            "mv",
            "mv (m²/MN)",
            "0.000",
            f'IF(AND({FINE},N({{mean}})>0),{mv},"")',
            "Stroud: 1 / (f2 N), in clay and silt",
            typed=True,
        ),
        GroundLine(
            "Es",
            "Es (MPa)",
            "0.0",
            f'IF(N({{mv}})>0,{_YOUNG},IF(AND({COARSE},N({{mean}})>0),{sand},""))',
            "CIRIA 143: f3 N, in sand and gravel. From mv: (1 + ν)(1 − 2ν) / ((1 − ν) mv)",
            typed=True,
        ),
    ]


def _cone_stiffness(*, has_others: bool) -> list[GroundLine]:
    net = "(1000*N({mean})-{total})"
    fine = f"MIN({net}/{{effective}},14)"
    mv = _mv(f"{{alpha}}*{net}/1000", has_others=has_others)
    # With no friction, the index of a clean sand gives the lowest modulus of any sand.
    index = "IF(N({Ic})>0,{Ic},1.31)"
    return [
        GroundLine(
            "Ic",
            "Behaviour index Ic",
            "0.00",
            f'IFERROR(AVERAGEIFS({{indices}},{_WHERE}),"")',
            "The mean of the readings'. With no friction, a sand takes 1.31",
            typed=True,
        ),
        GroundLine(
            "alpha",
            "Modulus factor α",
            "0.0",
            f"IF(AND(OR({FINE},{COARSE}),{net}>0),IF(OR(N({{Ic}})>2.2,AND({FINE},N({{Ic}})=0)),"
            f'{fine},0.0188*10^(0.55*{index}+1.68)),"")',
            "Robertson: (qc − σ) / σ′ up to 14 where Ic > 2.2; else 0.0188 × 10^(0.55 Ic + 1.68)",
        ),
        GroundLine(
            "mv",
            "mv (m²/MN)",
            "0.000",
            f'IF(N({{alpha}})>0,{mv},"")',
            "Robertson: 1 / (α (qc − σ)). qc stands for qt, which is a little higher",
            typed=True,
        ),
        GroundLine(
            "Es",
            "Es (MPa)",
            "0.0",
            f'IF(N({{mv}})>0,{_YOUNG},"")',
            "(1 + ν)(1 − 2ν) / ((1 − ν) mv)",
            typed=True,
        ),
    ]


def _spt_phi(reading: str) -> str:
    """N is lowered for a high overburden, but takes no credit for a low one."""
    blows = f"(MIN({reading},in_site_greatest_N)*MIN(1,SQRT(100/{{effective}})))"
    return f"27.1+0.3*{blows}-0.00054*{blows}^2"


def _cone_phi(reading: str) -> str:
    """Kulhawy and Mayne's rule is bold near the surface, and the Eurocode's at depth."""
    return f"MIN(23+13.5*LOG10({reading}),17.6+11*LOG10(1000*{reading}/SQRT(100*{{effective}})))"


def _strengths(*, is_cone: bool, has_others: bool) -> list[GroundLine]:
    def phi(reading: str, limit: str) -> str:
        angle = _cone_phi(reading) if is_cone else _spt_phi(reading)
        return f'IF(AND({COARSE},N({reading})>0),MIN({angle},{limit}),"")'

    def cu(reading: str, *, is_limited: bool = False) -> str:
        cone = f"(1000*N({reading})-{{total}})/in_site_Nkt"
        value = cone if is_cone else f"in_site_f1*MIN(N({reading}),in_site_greatest_N)"
        if not is_limited:
            return f'IF(AND({FINE},{value}>0),{value},"")'
        # A sand is also checked on the cu of any clay or rock that another hole has there.
        in_sand = f'IF(AND({COARSE},N({{other_cu}})>0),{{other_cu}},"")'
        return f"IF(AND({FINE},{value}>0),MIN({value},{{other_cu}}),{in_sand})"

    def ratio(mean: str, cautious: str) -> str:
        return f"IFERROR(MAX({mean}/({cautious}),1),1)"

    def tan(angle: str) -> str:
        return f"TAN(RADIANS({angle}))"

    phi_rule = (
        "The lesser of 23 + 13.5 log qc (EN 1997-2, Annex D) and 17.6 + 11 log(qc / √(100 σ′)) "
        "(Kulhawy and Mayne)"
        if is_cone
        else "Peck, Hanson and Thornburn, as fitted by Wolff: 27.1 + 0.3 N − 0.00054 N². "
        "Where σ′ is over 100 kPa, N is multiplied by √(100 / σ′)"
    )
    limits = [f"{{mean_phi}}-{PHI_MARGIN}", *(["{other_phi}"] if has_others else [])]
    cautious_phi = phi("{cautious}", ",".join(limits))
    cautious_cu = cu("{cautious}", is_limited=has_others)
    cu_rule = "(qc − σ) / Nkt" if is_cone else "Stroud: f1 N"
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
            f'IF(N({{phi}})>0,{ratio(tan("{mean_phi}"), tan(cautious_phi))},"")',
            "From the readings, so a typed strength moves its mean too",
            typed=True,
        ),
        GroundLine(
            "cu_ratio",
            "Mean / characteristic cu",
            "0.00",
            f'IF(N({{cu}})>0,{ratio("{mean_cu}", cautious_cu)},"")',
            "Likewise",
            typed=True,
        ),
    ]


def _scatters(*, is_cone: bool, has_others: bool) -> list[GroundLine]:
    def joined(value: str, label: str, slope: str, remark: str) -> GroundLine:
        cov = f"SQRT(({slope}*{{cov}})^2*(1+1/MAX({{n}},1))+in_site_{value}_cov^2)"
        if has_others and value != "Es":  # the hole that gives the strength gives its scatter too
            at = f"MATCH({{{value}}},{{all_other_{value}}},0)"
            cov = f"MAX({cov},IFERROR(N(INDEX({{all_{value}_cov}},{at})),0))"
        formula = f'IF(N({{{value}}})>0,{cov},"")'
        return GroundLine(f"{value}_cov", f"COV of {label}", "0%", formula, remark, typed=True)

    slope = "0.21" if is_cone else "0.4"
    net = "IF(N({mean_cu})>0,1000*{mean}/(1000*{mean}-{total}),1)" if is_cone else "1"
    return [
        joined(
            "Es", "Es", "1", "√(V² + V²/n + Vc²): of the readings, their mean and the correlation"
        ),
        joined("phi", "tan φ′", slope, f"Likewise, with {slope} V, as the correlation damps it"),
        joined("cu", "cu", net, "Likewise" + ", with V of qc − σ" * is_cone),
    ]
