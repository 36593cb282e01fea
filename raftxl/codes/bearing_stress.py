"""The stress that concrete carries directly under a column or wall, in MPa.

Plain concrete is stronger where the load can spread (EN 1992-1-1, 6.7). Where it cannot, as at an
edge, the slab under a concrete column is checked as a continuation of that column, with the
column's starter bars in it. Their area is not an input. So the check assumes `MOST_STARTERS`, and
its note states the area that is needed.

Here `concrete` is the bearing strength of plain concrete with no spread, in MPa, and `spread` is
the factor √(Ac1/Ac0) by which spreading raises it.
"""

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.base import Strengths
from raftxl.codes.slab import STEEL_MODULUS

MOST_STARTERS = 0.04  # of the loaded area
_CRUSHING_STRAIN = 0.002  # of concrete in pure compression, which the bars in it cannot exceed


def starter_stress(strengths: Strengths) -> Floats:
    """The stress in the starter bars: their design yield, or less if the concrete crushes first."""
    return np.asarray(
        np.minimum(strengths.fy / strengths.gamma_s, _CRUSHING_STRAIN * STEEL_MODULUS)
    )


def with_starters(concrete: Real, strengths: Strengths) -> Floats:
    """The mean stress that the loaded area carries with the most starter bars, and no spread."""
    return np.asarray(concrete + MOST_STARTERS * (starter_stress(strengths) - concrete))


def strength(concrete: Real, spread: Real, strengths: Strengths) -> Floats:
    """The greater of the strengths by spreading and by starter bars. The two are not added."""
    return np.asarray(np.maximum(concrete * spread, with_starters(concrete, strengths)))


def starters_needed(stress: float, concrete: float, spread: float, strengths: Strengths) -> float:
    """The area of starter bars that `stress` needs, as a share of the loaded area.

    It is 0 where plain concrete is enough.
    """
    if stress <= concrete * spread:
        return 0.0
    return float((stress - concrete) / (starter_stress(strengths) - concrete))
