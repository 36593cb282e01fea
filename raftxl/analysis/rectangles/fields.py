"""Fields that are quadratic each way in each element, and how to read them.

A *field* holds one result on the mesh's lines and midway between them, so each element has 3 × 3
values. Its shape is [2 × lines in x − 1, 2 × lines in y − 1, part], where a part is one set of
loads. A *reader* takes a field with its first two axes flattened, and gives [reading, part].
"""

import numpy as np

from raftxl.analysis.clipping import locate, split_on_grid
from raftxl.analysis.matrices import Reader, Sparse, summed_rows, weighted_rows
from raftxl.analysis.rectangles.mesh import RectangleMesh, with_midpoints
from raftxl.analysis.spacing import midpoints
from raftxl.arrays import Floats, Ints

# The three Gauss points between 0 and 1, and their weights.
_GAUSS = 0.5 + np.array([-1, 0, 1]) * 0.15**0.5
_GAUSS_WEIGHTS = np.array([5, 8, 5]) / 18
_THREE = np.arange(3)


def curved_field(
    mesh: RectangleMesh,
    values: Floats,
    slope_x: Floats | None = None,
    slope_y: Floats | None = None,
) -> Floats:
    """A field from `values` [x, y, part] at the nodes, and perhaps their slopes there.

    Without slopes the values are joined by straight lines. With them they are joined by parabolas,
    whose middle lies (change of slope) × length/8 below the chord.
    """
    field = np.empty((2 * len(mesh.x) - 1, 2 * len(mesh.y) - 1, values.shape[2]))
    field[::2, ::2], field[1::2, ::2] = values, midpoints(values)
    if slope_x is not None:
        field[1::2, ::2] -= np.diff(slope_x, axis=0) * (np.diff(mesh.x) / 8)[:, None, None]
    np.add(field[:, :-1:2], field[:, 2::2], out=field[:, 1::2])
    field[:, 1::2] /= 2
    if slope_y is not None:
        field[:, 1::2] -= with_midpoints(np.diff(slope_y, axis=1) * (np.diff(mesh.y) / 8)[:, None])
    return field


def field_of_means(mesh: RectangleMesh, means: Floats) -> Floats:
    """A continuous field whose elements have the given `means` [element x, element y, part]."""
    return _keeping_means(mesh.x, _keeping_means(mesh.y, means.swapaxes(0, 1)).swapaxes(0, 1))


def to_lines(lines: Floats, means: Floats) -> Floats:
    """Values at `lines`, from the `means` in the intervals between them, along the first axis.

    Each lies on the straight line through the nearest two means, so the ends are extrapolated.
    """
    if len(means) == 1:
        return np.repeat(means, 2, axis=0)
    centres = midpoints(lines)
    below = np.clip(np.arange(len(lines)) - 1, 0, len(centres) - 2)
    fraction = ((lines - centres[below]) / np.diff(centres)[below])[:, None, None]
    return np.asarray((1 - fraction) * means[below] + fraction * means[below + 1])


def simpson_weights(lines: Floats) -> Floats:
    """The weights in m of Simpson's rule, at `lines` and midway between them."""
    weights = np.empty(2 * len(lines) - 1)
    weights[::2], weights[1::2] = np.convolve(np.diff(lines), [1, 1]) / 6, np.diff(lines) * 2 / 3
    return weights


def at_points(mesh: RectangleMesh, points: Floats) -> Sparse:
    """The matrix [point, field value] that interpolates a field at `points` [point, 2]."""
    return weighted_rows(*_blend(mesh, points), _size(mesh))


def along_lines(mesh: RectangleMesh, lines: Floats) -> Reader:
    """A reader that gives a field's exact mean along each of `lines` [line, end, 2].

    Lines are usually integrated element by element. Where many long ones run along x or along y, it
    is quicker to integrate the whole field once that way, and take differences.
    """
    steps = np.abs(lines[:, 1] - lines[:, 0])
    # `along` [line, axis] marks the lines that will be read from a running integral.
    along = (steps[:, ::-1] < 1e-9) & (steps > 1e-4)
    # That pays only if those lines cross many more elements in all than there are lines and nodes.
    for axis, grid in enumerate((mesh.x, mesh.y)):
        crossed = np.ptp(np.searchsorted(grid, lines[along[:, axis], :, axis]), axis=1) + 1
        along[:, axis] &= crossed.sum() > 2 * (len(crossed) + mesh.size)
    if not along.any():
        return _by_element(mesh, lines)
    readers = [
        (rows, _by_running_integral(mesh, lines[rows], axis))
        for axis in range(2)
        if len(rows := np.flatnonzero(along[:, axis]))
    ]
    if len(others := np.flatnonzero(~along.any(axis=1))):
        readers.append((others, _by_element(mesh, lines[others])))

    def read(values: Floats) -> Floats:
        means = np.empty((len(lines), values.shape[1]))
        for rows, reader in readers:
            means[rows] = reader(values)
        return means

    return read


def _by_running_integral(mesh: RectangleMesh, lines: Floats, axis: int) -> Reader:
    """A reader of the means along `lines` that all run along x (`axis` 0) or along y (1).

    A mean is the difference between the integrals up to the line's two ends, over its length. Each
    of those is a running total over whole elements, plus a piece of the element that holds the end.
    """
    along, across = (mesh.x, mesh.y) if axis == 0 else (mesh.y, mesh.x)
    # Across the lines, each lies in element i, at the fraction s of its width. Along them, the two
    # ends lie in the elements j, at the fractions t of their lengths.
    (i, s), (j, t) = locate(across, lines[:, 0, 1 - axis]), locate(along, lines[:, :, axis])
    # `blend` [line, end, 3] interpolates between the three `rows` of the field that lie beside a
    # line. It also subtracts the start's integral from the end's, and divides by the length.
    signs = np.array([-1, 1]) / np.diff(lines[:, :, axis])
    rows, blend = (2 * i[:, None] + _THREE)[:, None], _quadratic(s)[:, None] * signs[:, :, None]
    breadth, lengths = 2 * len(across) - 1, np.diff(along)
    # `whole` reads the running totals up to the start of each end's element.
    whole = weighted_rows(j[:, :, None] * breadth + rows, blend, len(along) * breadth)
    # `ends` integrates the field itself, from the start of that element to the end of the line.
    x_stride = 2 * len(mesh.y) - 1
    strides = (x_stride, 1) if axis == 0 else (1, x_stride)  # along the lines, and across them
    columns = (2 * j[:, :, None] + _THREE)[:, :, None] * strides[0] + rows[..., None] * strides[1]
    partial = (_quadratic_integrals(t) * lengths[j][:, :, None])[:, :, None]
    ends = weighted_rows(columns, blend[..., None] * partial, _size(mesh))

    def read(values: Floats) -> Floats:
        grid = values.reshape(2 * len(mesh.x) - 1, -1, values.shape[1]).swapaxes(0, axis)
        running = np.zeros((len(along), *grid.shape[1:]))
        for n, length in enumerate(lengths):
            simpson = grid[2 * n] + 4 * grid[2 * n + 1] + grid[2 * n + 2]
            np.add(running[n], simpson * (length / 6), out=running[n + 1])
        return np.asarray(ends @ values + whole @ running.reshape(-1, values.shape[1]))

    return read


def _by_element(mesh: RectangleMesh, lines: Floats) -> Reader:
    """A reader of the means along any `lines`, by three Gauss points in each element crossed."""
    owners, pieces, shares = split_on_grid(lines, mesh.x, mesh.y)
    (i, _), (j, _) = (locate(a, pieces[:, :, n].mean(1)) for n, a in enumerate((mesh.x, mesh.y)))
    points = pieces[:, :1] + np.diff(pieces, axis=1) * _GAUSS[:, None]
    in_x, in_y = (
        _quadratic(np.clip((points[:, :, n] - a[k, None]) / np.diff(a)[k, None], 0, 1))
        for n, (a, k) in enumerate(((mesh.x, i), (mesh.y, j)))
    )
    weights = (in_x * np.outer(shares, _GAUSS_WEIGHTS)[:, :, None]).swapaxes(1, 2) @ in_y
    return summed_rows(owners, _columns(mesh, i, j), weights, (len(lines), _size(mesh))).dot


def _blend(mesh: RectangleMesh, points: Floats) -> tuple[Ints, Floats]:
    """The indices of the nine values round each point, and their weights, each [point, 3, 3]."""
    (i, s), (j, t) = locate(mesh.x, points[:, 0]), locate(mesh.y, points[:, 1])
    return _columns(mesh, i, j), _quadratic(s)[:, :, None] * _quadratic(t)[:, None]


def _columns(mesh: RectangleMesh, i: Ints, j: Ints) -> Ints:
    """The indices [element, 3, 3] in a flattened field of the values of the elements (i, j)."""
    breadth = 2 * len(mesh.y) - 1
    return (2 * i * breadth + 2 * j)[:, None, None] + (_THREE[:, None] * breadth + _THREE)


def _size(mesh: RectangleMesh) -> int:
    """How many values a field has for each part."""
    return (2 * len(mesh.x) - 1) * (2 * len(mesh.y) - 1)


def _keeping_means(lines: Floats, means: Floats) -> Floats:
    """Along the first axis, the ends and middles of joined parabolas that have these `means`."""
    doubled = with_midpoints(to_lines(lines, means))
    # By Simpson's rule, mean = (2 × middle + mean of the two ends)/3. This solves for the middle.
    doubled[1::2] = 1.5 * means - 0.5 * doubled[1::2]
    return doubled


def _quadratic(t: Floats) -> Floats:
    """The shape functions [..., 3] of an element's start, middle and end, at the fractions `t`."""
    return np.stack([(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)], axis=-1)


def _quadratic_integrals(t: Floats) -> Floats:
    """The integrals of `_quadratic` from 0 to `t`."""
    integrals = t * (1 - t * (1.5 - t / 1.5)), t * t * (2 - t / 0.75), t * t * (t / 1.5 - 0.5)
    return np.stack(integrals, axis=-1)
