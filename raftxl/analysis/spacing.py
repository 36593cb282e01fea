"""How far apart grid lines lie: the slab's own length scale, and the lines of the soil's cells."""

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

# "checks" grades even a given mesh at faces. "coarse" is for the many random parts of β.
Detail: TypeAlias = Literal["result", "checks", "coarse"]

# A part of the plan, as x0, y0, x1, y1 in m.
Box: TypeAlias = tuple[float, float, float, float]

# As a mesh is coarsened, these results lose their accuracy first, and then the movements.
FORCES = ("mx", "my", "mxy", "vx", "vy")
MOVEMENTS = ("settlement", "pressure")

DEFAULT_SOIL_CELLS = 3_600
MAX_SOIL_CELLS = 6_400
MAX_SOIL_CELLS_ALONG = 200
SPRING_CELLS = 20_000  # about the most under triangles
GROWTH = 0.3  # an element is larger than the finest by this fraction of its distance from it

_COARSE_SOIL_CELLS = 1_200
_WIDEST_CELL = 0.8  # elastic lengths: the peak pressure is then out by about 3%
_CELLS_IF_SKEW = {"result": 2_500, "checks": 1_500, "coarse": 700}  # a skew edge cannot be graded
_GRADED_EDGES = 6  # each way, the longest besides the two outermost
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 65))) / 2


class TooLarge(RaftError):
    """No mesh within the limits is fine enough for this raft."""


def midpoints(lines: Floats) -> Floats:
    return (lines[:-1] + lines[1:]) / 2


def elastic_length_of(raft: Raft, thickness: float | None = None, k: float | None = None) -> float:
    """The distance in m over which the slab spreads a load: (D/k)^¼ on springs."""
    rigidity = raft.rigidity * ((thickness or raft.thickness) / raft.thickness) ** 3
    return raft.ground.elastic_length(rigidity, k)


def warn_if_coarse(largest: float, elastic_length: float) -> None:
    if largest > 0.75 * elastic_length:
        warn(
            f"The mesh has cells of {largest:.3g} m, coarse beside the {elastic_length:.3g} m "
            "over which this slab spreads a load, so local results are approximate. Use a mesh of "
            f"{elastic_length / 3:.2g} m or less, or leave it blank."
        )


def has_local_loads(raft: Raft, loads: Sequence[Load]) -> bool:
    """Whether any load bends the slab locally. One that covers it all is as good as a pressure."""
    return any(load.footprint.area < 0.999 * raft.area for load in loads)


def widest(lines: tuple[Floats, Floats]) -> float:
    """The longest side of any cell between these lines along x and y."""
    return float(max(np.diff(each).max() for each in lines))


def require_fine_cells(lines: tuple[Floats, Floats], elastic_length: float, most: int) -> None:
    """Cells of even pressure must be able to follow the pressure under a single load."""
    if widest(lines) > _WIDEST_CELL * elastic_length * (1 + 1e-6):
        raise TooLarge(
            f"This slab spreads a load over only {elastic_length:.3g} m, and the limit of "
            f"{most:,} soil cells makes them {widest(lines):.3g} m wide, which is too coarse. "
            "Take the raft in parts, or thicken it."
        )


def layer_lines(
    raft: Raft, elastic_length: float, detail: Detail, *, loaded: bool
) -> tuple[Floats, Floats]:
    """The lines of the cells on elastic ground, graded toward the edges, where pressure peaks.

    `loaded` says that the raft has columns or walls, under which the pressure peaks too.
    """
    breaks, skew = square_edges(raft.plan, raft.plan.boundary)
    size = min(elastic_length / 3, math.inf if detail == "coarse" else raft.mesh or math.inf)
    if skew > 0.02 * raft.plan.length:
        size = min(size, math.sqrt(raft.area / _CELLS_IF_SKEW[detail]))
    if detail == "coarse":
        return _fitted_cells(raft, breaks, size, 1 / 10, _COARSE_SOIL_CELLS)
    lines = _fitted_cells(raft, breaks, size, 1 / 40, DEFAULT_SOIL_CELLS)
    if loaded and widest(lines) > _WIDEST_CELL * elastic_length:
        lines = _fitted_cells(raft, breaks, _WIDEST_CELL * elastic_length, 1 / 40, MAX_SOIL_CELLS)
        require_fine_cells(lines, elastic_length, MAX_SOIL_CELLS)
    return lines


def _fitted_cells(
    raft: Raft, breaks: list[Floats], size: float, finest: float, most: int
) -> tuple[Floats, Floats]:
    """At most `most` cells, as near `size` as may be, with the fraction `finest` of it at edges."""
    size = max(size, math.sqrt(raft.area / most))
    for attempt in range(100):
        if attempt > 20:  # the grading itself is too much
            finest = min(finest * 1.2, 1.0)
        x, y = (_edge_graded(lines, size, finest) for lines in breaks)
        if shapely.contains_xy(raft.plan, midpoints(x)[:, None], midpoints(y)).sum() <= most:
            break
        size *= 1.05
    return x, y


def spring_lines(
    raft: Raft, elastic_length: float, detail: Detail, *, loaded: bool
) -> tuple[Floats, Floats]:
    """The lines of the cells on springs under triangles. They follow the main edges of zones."""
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
    """Where the main edges that are square to x and to y lie, and the length of all the others."""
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
            if gap > (high - low) / 200 and len(kept) < _GRADED_EDGES + 2:
                kept.append(position)
            if gap < 1e-6 or kept[-1] == position:
                other_length -= steps[edge, 1 - axis]
        breaks.append(np.sort(kept))
    return breaks, other_length


def subdivide(lines: Floats, sizes: Floats, largest: float, growth: float = GROWTH) -> Floats:
    """Fill the gaps between `lines` with elements that grow from `sizes` up to `largest`."""
    gaps = np.diff(lines)[:, None]
    along = gaps * _SAMPLES
    middle = (along[:, 1:] + along[:, :-1]) / 2
    local = np.minimum(
        sizes[:-1, None] + growth * middle, sizes[1:, None] + growth * (gaps - middle)
    )
    counts = np.cumsum(np.diff(along) / np.minimum(local, largest), axis=1)
    filled = [lines[:1]]
    for start, offsets, count in zip(lines, along, counts, strict=False):
        pieces = max(math.ceil(count[-1] - 1e-6), 1)
        steps = np.arange(1, pieces + 1) * (count[-1] / pieces)
        filled.append(start + np.interp(steps, np.append(0.0, count), offsets))
    return np.append(np.concatenate(filled)[:-1], lines[-1])


def _edge_graded(breaks: Floats, size: float, finest: float) -> Floats:
    side = breaks[-1] - breaks[0]
    size = min(max(size, side / MAX_SOIL_CELLS_ALONG), side / 20)
    sizes = np.full(len(breaks), size * finest)
    sizes[1:-1] *= 3  # an inner line is graded on both its sides, right across the raft
    return subdivide(breaks, sizes, size, growth=0.8)
