"""The published rules that give a layer's stiffness and strength from site readings.

Each rule is declared here once, as a spreadsheet formula with its constants and its source. The
raft's Ground sheet puts its own cells into that formula, so the workbook stays live. Python gets a
value from the same text with `raftxl.functions.correlations.evaluate`.

The rules take these arguments:

- N: the blow count of a standard penetration test (SPT), as N60 where that is known.
- qc: a cone's resistance, in MPa.
- total, effective: the vertical stresses σ and σ′, in kPa.
- Ic: Robertson's behaviour type index.
- alpha: Robertson's modulus factor α.
- poisson: the drained Poisson's ratio ν.

To add a rule, declare it here, use it in a line of `books/templates/raft/ground/values.py`, and
test it against a value worked by hand. docs/references.md says which sources are known only at
second hand.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from string import Formatter


@dataclass(frozen=True)
class SiteFactor:
    """A constant of a correlation, which the user may type over on the Ground sheet.

    Attributes:
        name: what formulas call it. Its cell is named in_site_<name>.
        label: its label on the sheet.
        value: its default, in `unit`.
        remark: where the default comes from.
    """

    name: str
    label: str
    value: float
    unit: str
    remark: str


@dataclass(frozen=True)
class SiteCorrelation:
    """One rule, such as cu from N.

    Attributes:
        expression: a spreadsheet formula with no "=", and with each argument and factor in braces.
        unit: that of the result.
        rule: the formula as a reader would write it, which the sheet prints.
        source: who published it.
        factors: the constants in `expression` that the user may change.
    """

    expression: str
    unit: str
    rule: str
    source: str
    factors: tuple[SiteFactor, ...] = ()

    @property
    def arguments(self) -> set[str]:
        """The names in the expression that are not factors, and so have no default."""
        names = {name for _, name, _, _ in Formatter().parse(self.expression) if name}
        return names - {factor.name for factor in self.factors}

    def formula(self, texts: Mapping[str, str]) -> str:
        """Return the expression, with each argument and factor replaced by its text.

        No brackets are added. So each text must be a single term, such as a cell or a call.
        """
        return self.expression.format_map(texts)


_FROM_MEMORY = "from memory, not checked against the source"

GREATEST_N = SiteFactor("greatest_N", "Greatest N used", 60, "", "Assumed")
F1 = SiteFactor("f1", "cu / N", 4.5, "kPa", "Stroud: 4 to 5 in plastic clay")
F2 = SiteFactor("f2", "1 / (mv N)", 0.45, "MPa", f"Stroud; {_FROM_MEMORY}")
F3 = SiteFactor(
    "f3", "Es / N in sand", 1, "MPa", f"CIRIA 143: 2 if overconsolidated; {_FROM_MEMORY}"
)
NKT = SiteFactor("Nkt", "Cone factor Nkt", 15, "", "Usually 14 to 16")

# Es over the constrained modulus M. M is 1/mv, so an M in MPa gives mv in m²/MN.
YOUNG_RATIO = SiteCorrelation(
    expression="(1+{poisson})*(1-2*{poisson})/(1-{poisson})",
    unit="",
    rule="(1 + ν)(1 − 2ν) / (1 − ν)",
    source="Linear elasticity",
)

# The rules for the standard penetration test.

_LIMITED_N = "MIN({N},{greatest_N})"
# N is lowered for a high overburden, but takes no credit for a low one.
_CORRECTED_N = "(" + _LIMITED_N + "*MIN(1,SQRT(100/{effective})))"

# The constrained modulus M of clay and silt.
SPT_CONSTRAINED_MODULUS = SiteCorrelation(
    expression="{f2}*" + _LIMITED_N,
    unit="MPa",
    rule="f2 N",
    source="Stroud",
    factors=(GREATEST_N, F2),
)
# Es of sand and gravel.
SPT_ES = SiteCorrelation(
    expression="{f3}*" + _LIMITED_N,
    unit="MPa",
    rule="f3 N",
    source="CIRIA 143",
    factors=(GREATEST_N, F3),
)
# cu of clay and silt.
SPT_CU = SiteCorrelation(
    expression="{f1}*" + _LIMITED_N,
    unit="kPa",
    rule="f1 N",
    source="Stroud",
    factors=(GREATEST_N, F1),
)
# φ′ of sand and gravel.
SPT_PHI = SiteCorrelation(
    expression=f"27.1+0.3*{_CORRECTED_N}-0.00054*{_CORRECTED_N}^2",
    unit="degrees",
    rule="27.1 + 0.3 N − 0.00054 N². Where σ′ is over 100 kPa, N is multiplied by √(100 / σ′)",
    source="Peck, Hanson and Thornburn, as fitted by Wolff",
    factors=(GREATEST_N,),
)

# The rules for the cone. qc stands for the corrected resistance qt, which is a little higher.

# The resistance less the total overburden, in kPa.
NET_RESISTANCE = "(1000*{qc}-{total})"
# A soil whose Ic is above this takes the α of fine soil.
FINE_INDEX = 2.2
# The Ic to take in a sand that has no readings of friction. It is that of a clean sand, which gives
# the lowest modulus of any.
CLEAN_SAND_INDEX = 1.31

# α, where Ic is above FINE_INDEX.
CONE_ALPHA_FINE = SiteCorrelation(
    expression="MIN(" + NET_RESISTANCE + "/{effective},14)",
    unit="",
    rule="(qc − σ) / σ′ up to 14",
    source="Robertson",
)
# α at any lower Ic.
CONE_ALPHA_COARSE = SiteCorrelation(
    expression="0.0188*10^(0.55*{Ic}+1.68)",
    unit="",
    rule="0.0188 × 10^(0.55 Ic + 1.68)",
    source="Robertson",
)
# The constrained modulus M of any soil.
CONE_CONSTRAINED_MODULUS = SiteCorrelation(
    expression="{alpha}*" + NET_RESISTANCE + "/1000",
    unit="MPa",
    rule="α (qc − σ)",
    source="Robertson",
)
# cu of clay and silt.
CONE_CU = SiteCorrelation(
    expression=NET_RESISTANCE + "/{Nkt}",
    unit="kPa",
    rule="(qc − σ) / Nkt",
    source="The definition of the cone factor",
    factors=(NKT,),
)
# φ′ of sand and gravel. The first rule gives the higher angle at depth, and the second near the
# surface. The sheet takes the lesser.
CONE_PHI_EUROCODE = SiteCorrelation(
    expression="23+13.5*LOG10({qc})",
    unit="degrees",
    rule="23 + 13.5 log qc",
    source="EN 1997-2, Annex D",
)
CONE_PHI_KULHAWY_MAYNE = SiteCorrelation(
    expression="17.6+11*LOG10(1000*{qc}/SQRT(100*{effective}))",
    unit="degrees",
    rule="17.6 + 11 log(qc / √(100 σ′))",
    source="Kulhawy and Mayne",
)
