"""A rigid footing under a central square column (BS 8110-1, 3.11.3).

The load is in kN, plan sizes in m and the effective depth `d` in mm. `column` is the column's side.
Bending and beam shear are for the span along `length`. The soil's pressure is taken as uniform.
"""

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.bs8110.shear import FIRST_PERIMETER, shear_stress


def face_moment(load: Real, length: Real, column: Real) -> Floats:
    """The moment in kNm across the whole width, at the column face."""
    return np.asarray(load / length * np.maximum(length - column, 0) ** 2 / 8)


def beam_shear_stress(load: Real, length: Real, width: Real, column: Real, d: Real) -> Floats:
    """The shear stress in MPa across the whole width at d from the face, or 0 past the edge."""
    beyond = np.maximum((length - column) / 2 - d / 1000, 0)
    return shear_stress(load * beyond / length, width, d)


def face_stress(load: Real, column: Real, d: Real) -> Floats:
    """The shear stress in MPa of the whole load on the column's own perimeter."""
    return shear_stress(load, 4 * column, d)


def perimeter_stress(load: Real, length: Real, width: Real, column: Real, d: Real) -> Floats:
    """The punching stress at 1.5d, less the soil reaction inside the perimeter.

    The perimeter is a square, or two lines that run out to the nearer edges, whichever is worse
    (3.7.7.8). A square that passes an edge is never the worse, so the stress has no jump there.
    """
    side = column + 2 * FIRST_PERIMETER * d / 1000
    longer, shorter = np.maximum(length, width), np.minimum(length, width)
    inside = np.minimum(side / longer, 1)
    square = shear_stress(load * (1 - inside * np.minimum(side / shorter, 1)), 4 * side, d)
    return np.asarray(np.maximum(square, shear_stress(load * (1 - inside), 2 * shorter, d)))
