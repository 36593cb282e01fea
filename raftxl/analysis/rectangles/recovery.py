"""Moments and shears from the forces at the elements' corners.

The forces that the elements on one side of a mesh line exert on its nodes are the moment and shear
across that line, weighted by the nodes' shape functions. So they balance the loads exactly on any
mesh, and vanish at a free edge.

The functions are written for mx and vx. For my and vy the caller swaps the axes. Arrays are
[x, y, part], where a part is one set of loads. A *field* has values on the mesh's lines and midway
between them (see `fields`).
"""

import numpy as np
from scipy.linalg import solveh_banded

from raftxl.analysis.rectangles.fields import curved_field, to_lines
from raftxl.analysis.rectangles.mesh import RectangleMesh
from raftxl.analysis.spacing import midpoints
from raftxl.arrays import Floats


def twisting_moments(
    mesh: RectangleMesh, slope_x: Floats, slope_y: Floats, rigidity: float
) -> Floats:
    """The mean mxy in each element, in kNm/m: −rigidity × (∂θx/∂y + ∂θy/∂x).

    `slope_x` and `slope_y` are the rotations θ at the nodes. `rigidity` is D (1 − ν)/2, in kNm.
    """
    along_y = midpoints(np.diff(slope_x, axis=1)) * (-rigidity / np.diff(mesh.y))[:, None]
    along_x = np.diff(slope_y, axis=0) * (-rigidity / 2 / np.diff(mesh.x))[:, None, None]
    return np.asarray(along_y + along_x[:, 1:] + along_x[:, :-1])


def across_lines(corners: Floats) -> Floats:
    """The total at each node of the forces or couples from the elements on its side of lesser x.

    `corners` [element x, element y, 2, part] holds those at each element's two corners of greater
    x. The result is [node x, node y, part], and is zero on the first and last lines of x, which are
    free edges.
    """
    total = np.zeros((corners.shape[0] + 1, corners.shape[1] + 1, corners.shape[3]))
    total[1:, :-1] = corners[:, :, 0]
    total[1:, 1:] += corners[:, :, 1]
    total[-1] = 0.0  # only rounding is left at the far edge
    return total


def shear_field(mesh: RectangleMesh, forces: Floats) -> Floats:
    """The field of vx in kN/m, from the `forces` in kN that `across_lines` gives."""
    return curved_field(mesh, _per_metre(mesh.y, forces, lumped=True))


def moment_field(
    mesh: RectangleMesh, couples: Floats, forces: Floats, twists: Floats, *, lumped: bool
) -> Floats:
    """The field of mx in kNm/m, with sagging positive.

    The `couples` from `across_lines`, in kNm, give its values on the lines. Equilibrium gives its
    slope there, and so its curve between them, from the `forces` in kN and the elements' mean
    twisting moments `twists`. `lumped` is true for the finite grid (see `_per_metre`).
    """
    # ∂mx/∂x = vx − ∂mxy/∂y, with no twisting moment beyond the edges.
    twist_steps = np.diff(to_lines(mesh.x, twists), axis=1, prepend=0.0, append=0.0)
    slope = _per_metre(mesh.y, forces - twist_steps, lumped=True)
    return curved_field(mesh, _per_metre(mesh.y, -couples, lumped=lumped), slope_x=slope)


def _per_metre(lines: Floats, totals: Floats, *, lumped: bool) -> Floats:
    """Turn `totals` at the nodes into an intensity per metre along y, whose lines are `lines`.

    If `lumped`, each total is divided by its node's tributary length. Otherwise the result is the
    piecewise linear intensity whose consistent nodal forces are those totals.
    """
    lengths = np.diff(lines)
    tributary = np.convolve(lengths, [0.5, 0.5])
    if lumped:
        return np.asarray(totals / tributary[:, None])
    overlap = np.array([tributary * 2 / 3, np.append(lengths / 6, 0.0)])
    columns = totals.swapaxes(0, 1).reshape(len(lines), -1)
    solved = solveh_banded(overlap, columns, lower=True, check_finite=False)
    return np.asarray(solved).reshape(len(lines), len(totals), -1).swapaxes(0, 1)
