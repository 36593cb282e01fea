"""How finely the slab and the ground are divided, and where the lines of the soil's cells lie.

The *elastic length* is the distance over which the slab spreads a load, and it sets most sizes. A
*cell* is a rectangle of ground that presses evenly on the slab. The cells lie between *lines*,
which are rising coordinates along x or y, in m. A *break* is a line that must be there, because an
edge of the slab lies along it.
"""

import math
from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np
import shapely

from raftxl.arrays import Floats
from raftxl.errors import RaftError
from raftxl.model.loads import Load
from raftxl.model.raft import Raft
from raftxl.notices import warn

# What a mesh is for. "result" serves `RAFT_RESULT`. "checks" serves the design checks, and is
# graded at the loads' faces even where the user gave a size. "coarse" serves the reliability
# analysis, which solves hundreds of loadings.
Detail: TypeAlias = Literal["result", "checks", "coarse"]

# A rectangle in plan, as x0, y0, x1, y1 in m.
Box: TypeAlias = tuple[float, float, float, float]

# As a mesh is coarsened, the `FORCES` lose their accuracy first, and the `MOVEMENTS` later.
FORCES = ("mx", "my", "mxy", "vx", "vy")
MOVEMENTS = ("settlement", "pressure")

# Limits on the cells of elastic ground, whose matrix is dense: the usual number, the number allowed
# where those would be too wide, and about the most along one side.
DEFAULT_SOIL_CELLS = 3_600
MAX_SOIL_CELLS = 6_400
MAX_SOIL_CELLS_ALONG = 200
# About the most cells on springs under a mesh of triangles.
SPRING_CELLS = 20_000
# An element's size grows by this much for each metre from the line where the mesh is finest.
GROWTH = 0.3

# The most cells on elastic ground when the detail is "coarse".
_COARSE_SOIL_CELLS = 1_200
# The widest cell under a column, in elastic lengths. The peak pressure is then out by about 3%.
_WIDEST_CELL = 0.8
# Cells cannot be graded toward a skew edge, so a raft with one gets at least about this many.
_CELLS_IF_SKEW = {"result": 2_500, "checks": 1_500, "coarse": 700}
# The most breaks along each axis besides the two outermost. The longest edges get them.
_GRADED_EDGES = 6
# Fractions of a gap at which `subdivide` samples the size. They crowd toward both ends, where it
# changes fastest.
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 65))) / 2


class TooLarge(RaftError):
    """No mesh within the limits is fine enough for this raft."""


def midpoints(lines: Floats) -> Floats:
    """The mean of each pair of neighbours along the first axis."""
    return (lines[:-1] + lines[1:]) / 2


def elastic_length_of(raft: Raft, thickness: float | None = None, k: float | None = None) -> float:
    """The distance in m over which the slab spreads a load. On springs it is (D/k)^¼.

    Give `thickness` in m and `k` in kN/m³ for a part of the raft that has its own.
    """
    rigidity = raft.rigidity * ((thickness or raft.thickness) / raft.thickness) ** 3
    return raft.ground.elastic_length(rigidity, k)


def warn_if_coarse(largest: float, elastic_length: float) -> None:
    """Warn if the `largest` element, in m, is too large to follow the slab's bending."""
    if largest > 0.75 * elastic_length:
        warn(
            f"The mesh has cells of {largest:.3g} m, coarse beside the {elastic_length:.3g} m "
            "over which this slab spreads a load, so local results are approximate. Use a mesh of "
            f"{elastic_length / 3:.2g} m or less, or leave it blank."
        )


def has_local_loads(raft: Raft, loads: Sequence[Load]) -> bool:
    """Whether any load covers less than the whole raft, and so bends the slab locally."""
    return any(load.footprint.area < 0.999 * raft.area for load in loads)


def widest(lines: tuple[Floats, Floats]) -> float:
    """The longest side of any cell between these lines along x and y."""
    return float(max(np.diff(each).max() for each in lines))


def require_fine_cells(lines: tuple[Floats, Floats], elastic_length: float, most: int) -> None:
    """Raise `TooLarge` if the cells are too wide to follow the pressure under a single load.

    `most` is the limit on the number of cells that made them so wide, for the message.
    """
    if widest(lines) > _WIDEST_CELL * elastic_length * (1 + 1e-6):
        raise TooLarge(
            f"This slab spreads a load over only {elastic_length:.3g} m, and the limit of "
            f"{most:,} soil cells makes them {widest(lines):.3g} m wide, which is too coarse. "
            "Take the raft in parts, or thicken it."
        )


def layer_lines(
    raft: Raft, elastic_length: float, detail: Detail, *, loaded: bool
) -> tuple[Floats, Floats]:
    """The cells' lines along x and y on elastic ground, graded toward the raft's edges.

    The pressure peaks at the edges. `loaded` says that the raft has columns or walls, under which
    it peaks too. Raises `TooLarge` if the cells cannot then be made narrow enough, unless `detail`
    is "coarse".
    """
    breaks, skew_length = square_edges(raft.plan, raft.plan.boundary)
    size = min(elastic_length / 3, math.inf if detail == "coarse" else raft.mesh or math.inf)
    # `skew_length` is the length of edge that cuts through cells, and `plan.length` is the
    # perimeter.
    if skew_length > 0.02 * raft.plan.length:
        size = min(size, math.sqrt(raft.area / _CELLS_IF_SKEW[detail]))
    if detail == "coarse":
        return _fitted_cells(raft, breaks, size, finest=1 / 10, most=_COARSE_SOIL_CELLS)
    lines = _fitted_cells(raft, breaks, size, finest=1 / 40, most=DEFAULT_SOIL_CELLS)
    if loaded and widest(lines) > _WIDEST_CELL * elastic_length:
        lines = _fitted_cells(
            raft, breaks, _WIDEST_CELL * elastic_length, finest=1 / 40, most=MAX_SOIL_CELLS
        )
        require_fine_cells(lines, elastic_length, MAX_SOIL_CELLS)
    return lines


def _fitted_cells(
    raft: Raft, breaks: list[Floats], size: float, *, finest: float, most: int
) -> tuple[Floats, Floats]:
    """Lines along x and y that put the centres of at most `most` cells on the slab.

    The cells start `size` m wide, and are widened in steps of 5% until they are few enough. After
    100 attempts the last is returned, even if it has too many. At the raft's edges the cells shrink
    to the fraction `finest` of their width.
    """
    size = max(size, math.sqrt(raft.area / most))
    for attempt in range(100):
        # If widening the cells has not been enough, the grading itself takes too many, so ease it.
        if attempt > 20:
            finest = min(finest * 1.2, 1.0)
        x, y = (_edge_graded(lines, size, finest) for lines in breaks)
        if shapely.contains_xy(raft.plan, midpoints(x)[:, None], midpoints(y)).sum() <= most:
            break
        size *= 1.05
    return x, y


def spring_lines(
    raft: Raft, elastic_length: float, detail: Detail, *, loaded: bool
) -> tuple[Floats, Floats]:
    """The cells' lines along x and y on springs, under a mesh of triangles.

    They are evenly spaced between the main edges of the zones, which are the areas of one thickness
    and one k. `loaded` says that the raft has columns or walls. If it has, and `detail` is
    "checks", this raises `TooLarge` where the cells would be too wide.
    """
    # This is the side of the plan if it is square, and about twice the width of a long strip.
    breadth = 4 * raft.area / raft.plan.length
    size = min(elastic_length / 5, breadth / 24) * (1.5 if detail == "coarse" else 1)
    size = max(size, math.sqrt(max(raft.area, raft.length * raft.width / 8) / SPRING_CELLS))
    edges = shapely.get_parts([zone.boundary for zone, _, _ in raft.zones])
    breaks = square_edges(raft.plan, shapely.MultiLineString(list(edges)))[0]
    x, y = (subdivide(lines, np.full(len(lines), size), size) for lines in breaks)
    if loaded and detail == "checks":  # the soil's force inside a perimeter is read from the cells
        require_fine_cells((x, y), elastic_length, SPRING_CELLS)
    return x, y


def square_edges(plan: shapely.Polygon, edges: shapely.Geometry) -> tuple[list[Floats], float]:
    """Find the breaks, which are where the longest of `edges` that are square to the axes lie.

    Returns the breaks along x and along y, with the plan's bounds among them. It also returns the
    total length in m of the edges that lie on no break, and so will cut through cells.
    """
    corners, line = shapely.get_coordinates(shapely.get_parts(edges), return_index=True)
    starts = np.flatnonzero(line[1:] == line[:-1])
    steps = np.abs(corners[starts + 1] - corners[starts])
    breaks, other_length = [], float(np.hypot(*steps.T).sum())
    for axis, (low, high) in enumerate(np.reshape(plan.bounds, (2, 2)).T):
        square = np.flatnonzero(steps[:, axis] < 1e-6)
        kept = [low, high]
        for edge in square[np.argsort(-steps[square, 1 - axis], kind="stable")]:
            position = corners[starts[edge], axis]
            gap = np.abs(np.subtract(kept, position)).min()
            # An edge gets a break of its own unless it is very close to one that is already kept.
            if gap > (high - low) / 200 and len(kept) < _GRADED_EDGES + 2:
                kept.append(position)
            if gap < 1e-6 or kept[-1] == position:
                other_length -= steps[edge, 1 - axis]
        breaks.append(np.sort(kept))
    return breaks, other_length


def subdivide(lines: Floats, sizes: Floats, largest: float, growth: float = GROWTH) -> Floats:
    """Add lines between `lines`, so that elements grow smoothly away from each of them.

    Args:
        lines: rising coordinates in m, which are all kept.
        sizes: the size of element wanted beside each of them, in m.
        largest: the size in m at which growth stops.
        growth: how much the size grows for each metre from a line.
    """
    gaps = np.diff(lines)[:, None]
    along = gaps * _SAMPLES
    middle = (along[:, 1:] + along[:, :-1]) / 2
    local = np.minimum(
        sizes[:-1, None] + growth * middle, sizes[1:, None] + growth * (gaps - middle)
    )
    # The integral of 1/size along a gap counts the elements that it needs. Lines are put at equal
    # steps of that count.
    counts = np.cumsum(np.diff(along) / np.minimum(local, largest), axis=1)
    filled = [lines[:1]]
    for start, offsets, count in zip(lines, along, counts, strict=False):
        pieces = max(math.ceil(count[-1] - 1e-6), 1)
        steps = np.arange(1, pieces + 1) * (count[-1] / pieces)
        filled.append(start + np.interp(steps, np.append(0.0, count), offsets))
    return np.append(np.concatenate(filled)[:-1], lines[-1])


def _edge_graded(breaks: Floats, size: float, finest: float) -> Floats:
    """Lines along one axis that are about `size` m apart, and closer toward each break.

    `size` is first limited, so that from 20 to `MAX_SOIL_CELLS_ALONG` cells of that size would span
    the raft. At the outermost breaks the spacing is the fraction `finest` of it.
    """
    side = breaks[-1] - breaks[0]
    size = min(max(size, side / MAX_SOIL_CELLS_ALONG), side / 20)
    sizes = np.full(len(breaks), size * finest)
    sizes[1:-1] *= 3  # an inner line is graded on both its sides, right across the raft
    return subdivide(breaks, sizes, size, growth=0.8)
