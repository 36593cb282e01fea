"""The random variables and limit states of a rigid footing, after Idris et al.

A *mode* is a way to fail: moment, shear or punching. Its *margin* is its capacity less its demand,
and is below zero at failure. The functions here return pieces of worksheet formulas.
"""

from raftxl.books.layout import VariableInput
from raftxl.books.layout.formulas import why_of
from raftxl.codes.bs8110.detailing import LEAST_PER_CENT
from raftxl.functions.arguments.quantities import FCU, FY
from raftxl.functions.sections import GAMMA_C, GAMMA_S, GAMMA_V, STEEL_AREA, D
from raftxl.model.raft import LENGTH, WIDTH
from raftxl.reliability.probes import SCAN_REACH
from raftxl.reliability.search import CANNOT_FAIL

VARIABLES = (
    VariableInput(
        "load", "Column load", 2200, "kN", low=1, high=500_000, distribution="lognormal", cov=0.065
    ),
    VariableInput.of(LENGTH, 3, label="Length, the longer side", distribution="normal", cov=0.01),
    VariableInput.of(WIDTH, 3, label="Width", distribution="normal", cov=0.01),
    VariableInput(
        "column",
        "Side of the square column",
        0.3,
        "m",
        low=0,
        high=30,
        distribution="normal",
        cov=0.01,
    ),
    VariableInput.of(
        STEEL_AREA, 2830, label="Steel across the whole width", distribution="lognormal", cov=0.015
    ),
    VariableInput.of(D, 690, distribution="normal", cov=0.01),
    VariableInput.of(
        FCU, 30, label="Cube strength of concrete", distribution="lognormal", cov=0.015
    ),
    VariableInput.of(FY, 460, label="Yield strength of steel", distribution="normal", cov=0.015),
    VariableInput.of(GAMMA_S, 1.05),
    VariableInput.of(GAMMA_C, 1.5),
    VariableInput.of(GAMMA_V, 1.25),
)

# The arguments of the RAFT_*_MARGIN functions, in order: those of all, and then each mode's own.
_SHARED = ("load", "length", "width", "column", "steel_area", "d", "fcu")
_OWN = {"moment": ("fy", "gamma_s", "gamma_c"), "shear": ("gamma_v",), "punching": ("gamma_v",)}
MODES = tuple(_OWN)

# The greatest β at which failure is looked for. A mode that cannot fail shows "over" this.
_FARTHEST = int(SCAN_REACH)
CAPPED_FORMAT = f'[>={_FARTHEST}]"over {_FARTHEST}";[<0]-0.000;0.000'


def margin(mode: str, prefix: str = "") -> str:
    """Return the call that gives a mode's margin.

    With no `prefix` it names the variables, as a limit state does. With "in_" it reads their means.
    """
    names = ",".join(prefix + name for name in (*_SHARED, *_OWN[mode]))
    return f"RAFT_{mode.upper()}_MARGIN({names})"


def problem(mode: str) -> str:
    """Return RAFT_BETA's first two arguments, for one of `MODES` or for "any" of them."""
    return f"calc_{mode}_state,in_variables"


def minimum_steel(d: str) -> str:
    """Return an expression for the least steel in mm², at the effective depth `d` in mm.

    It is the rule of `codes.bs8110.detailing.minimum_steel`, which interpolates between the code's
    two grades of steel.
    """
    # The width is in m and the depth in mm, so the rule is wanted in parts per thousand.
    (mild, most), (high_yield, least) = ((fy, 10 * each) for fy, each in LEAST_PER_CENT.items())
    toward_mild = f"({high_yield}-MEDIAN({mild},in_fy,{high_yield}))/{high_yield - mild}"
    return f"({least:g}+{most - least:g}*{toward_mild})*in_width*({d}+in_below_d)"


def capped(call: str) -> str:
    """Return an expression for the β of `call`, or `_FARTHEST` where the mode cannot fail.

    A mode that cannot fail, such as shear in a deep footing, makes the call give an error. RAFT_WHY
    tells that error from the others, which are passed on.
    """
    cannot_fail = f'ISNUMBER(SEARCH("{CANNOT_FAIL}",{why_of(call)[1:]}))'
    return f"IFERROR({call},IF({cannot_fail},{_FARTHEST},{call}))"
