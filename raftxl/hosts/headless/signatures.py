"""The ordinary functions that are calculated, and what each of their arguments takes.

The *ordinary* functions are Excel's own. A formula that calls one which is not listed is reported
as not calculated. A *signature* has one letter, called its *kind*, for each argument:

- "v" takes one value.
- "r" takes a range.
- "n" takes a range or a number, as the arguments of SUM do.
- "a" takes an array, even in a cell that is no array formula.
- "b" is a branch that the function may return, as those of IF are.

For further arguments the letters after "|" repeat, or else the last letter does.
"""

import re

from openpyxl.utils.formulas import FORMULAE

_BY_SIGNATURE = {
    "v": """
        ABS ACOS ACOSH ACOT ASIN ASINH ATAN ATAN2 ATANH CEILING CEILING.MATH CEILING.PRECISE COMBIN
        COS COSH COT COTH CSC DEGREES EVEN EXP FACT FLOOR FLOOR.MATH FLOOR.PRECISE INT LN LOG LOG10
        MOD MROUND ODD PERMUT PI POWER QUOTIENT RADIANS RAND RANDBETWEEN ROUND ROUNDDOWN ROUNDUP SEC
        SIGN SIN SINH SQRT SQRTPI TAN TANH TRUNC
        BESSELI BESSELJ BESSELK BESSELY CONVERT DELTA ERF ERF.PRECISE ERFC ERFC.PRECISE GESTEP
        BETA.DIST BETA.INV BINOM.DIST BINOMDIST CHISQ.DIST CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT
        CONFIDENCE CONFIDENCE.NORM CONFIDENCE.T EXPON.DIST EXPONDIST F.DIST F.INV GAMMA GAMMA.DIST
        GAMMA.INV GAMMADIST GAMMAINV GAMMALN GAUSS LOGINV LOGNORM.DIST LOGNORM.INV LOGNORMDIST
        NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV NORMDIST NORMINV NORMSDIST NORMSINV PHI POISSON
        POISSON.DIST STANDARDIZE T.DIST T.DIST.2T T.DIST.RT T.INV T.INV.2T TDIST TINV WEIBULL
        WEIBULL.DIST
        ERROR.TYPE FALSE IFNA IFS ISBLANK ISERR ISERROR ISEVEN ISLOGICAL ISNA ISNONTEXT ISNUMBER
        ISODD ISTEXT N NA NOT SWITCH T TRUE
        ADDRESS CHAR CLEAN CODE CONCATENATE EXACT FIND FIXED HYPERLINK LEFT LEN LOWER MID
        NUMBERVALUE PROPER REPLACE REPT RIGHT ROMAN SEARCH SUBSTITUTE TEXT TEXTAFTER TEXTBEFORE TRIM
        UNICHAR UNICODE UPPER VALUE
        DATE DATEDIF DATEVALUE DAY DAYS DAYS360 EDATE EOMONTH HOUR ISOWEEKNUM MINUTE MONTH NOW
        SECOND TIME TIMEVALUE TODAY WEEKDAY WEEKNUM YEAR YEARFRAC
        FV IPMT NPER PMT PPMT PV RATE SLN
        INDIRECT MUNIT SEQUENCE
    """,
    "r": "AND COLUMN CONCAT COUNT COUNTA COUNTBLANK FORMULATEXT ISFORMULA OR ROW XOR",
    "n": """
        AVEDEV AVERAGE AVERAGEA DEVSQ GCD GEOMEAN HARMEAN KURT LCM MAX MAXA MEDIAN MIN MINA PRODUCT
        SKEW STDEV STDEV.P STDEV.S STDEVP SUM SUMSQ VAR VAR.P VAR.S VARP
    """,
    "a": """
        COLUMNS CORREL COVAR COVARIANCE.P COVARIANCE.S FILTER FREQUENCY GROWTH HSTACK INTERCEPT LET
        LINEST LOGEST MDETERM MINVERSE MMULT MODE MODE.SNGL PEARSON ROWS RSQ SLOPE SORT SORTBY STEYX
        SUMPRODUCT SUMX2MY2 SUMX2PY2 SUMXMY2 TAKE DROP CHOOSECOLS CHOOSEROWS TOCOL TOROW TRANSPOSE
        TREND UNIQUE VSTACK
    """,
    "rv": """
        IRR LARGE OFFSET PERCENTILE PERCENTILE.EXC PERCENTILE.INC PERCENTRANK PERCENTRANK.INC
        QUARTILE QUARTILE.EXC QUARTILE.INC SMALL TRIMMEAN
    """,
    "av": "INDEX",
    "va": "FORECAST FORECAST.LINEAR LOOKUP",
    "vr": "NPV SUBTOTAL",
    "vb": "CHOOSE IF",
    "vav": "HLOOKUP MATCH VLOOKUP XMATCH",
    "vrv": "RANK RANK.AVG RANK.EQ",
    "vva": "AGGREGATE",
    "vvr": "NETWORKDAYS TEXTJOIN WORKDAY",
    "vvva": "SERIESSUM",
    "vaabv": "XLOOKUP",
    "rvr": "AVERAGEIF SUMIF",
    "|rv": "COUNTIF COUNTIFS",
    "r|rv": "AVERAGEIFS MAXIFS MINIFS SUMIFS",
    "vv": "IFERROR",
}
SIGNATURES = {name: kinds for kinds, names in _BY_SIGNATURE.items() for name in names.split()}

# The functions whose result is an array, whatever their arguments.
GIVE_ARRAYS = frozenset(
    """
    CHOOSECOLS CHOOSEROWS DROP FILTER FREQUENCY GROWTH HSTACK LINEST LOGEST MINVERSE MMULT MUNIT
    SEQUENCE SORT SORTBY TAKE TOCOL TOROW TRANSPOSE TREND UNIQUE VSTACK
    """.split()  # noqa: SIM905
)
# SUMIF, COUNTIFS and their like.
TAKE_CRITERIA = frozenset(name for name in SIGNATURES if re.fullmatch("[A-Z]+IFS?", name)) - {
    "DATEDIF"
}
GIVE_REFERENCES = frozenset({"INDEX", "INDIRECT", "OFFSET", "XLOOKUP"})


def argument_kinds(name: str, count: int) -> str:
    """The kind of each argument in a call with `count` of them, such as "rrvrv" for SUMIFS."""
    signature = SIGNATURES[name]
    first, _, repeated = signature.partition("|")
    return (first + (repeated or signature[-1]) * count)[:count]


def may_give_cells(name: str) -> bool:
    """Whether the result may be a reference, rather than a value."""
    branches = "b" in SIGNATURES.get(name, "")
    return branches or name in {*GIVE_REFERENCES, "ANCHORARRAY", "IFS", "LET", "SINGLE", "SWITCH"}


def is_users_own(name: str, formula: str) -> bool:
    """Whether a function that raftxl lacks is the user's own macro, and not one of Excel's.

    openpyxl lists Excel's older functions, and the newer ones have a prefix in the `formula`.
    """
    newer = re.search(rf"_xl(fn|ws)\.{re.escape(name)}\(", formula, re.IGNORECASE)
    return bool(name) and not (newer or name in FORMULAE or name.startswith("RAFT"))
