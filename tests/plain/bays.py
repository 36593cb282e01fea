"""Beam shear in the slab between stiff walls, and bending along their faces.

Lines run along the bars and along every stiff wall, and each ends where it meets such a wall or an
edge. Every length of 6h on a line is tried, and the whole of a shorter line.

Choices that favour the raft:
- Shear within d of a wall's face counts only if it helps, though the concrete there resists.
- A length that comes within 2d of a column or a blade is left to that load's own checks.
- A line under 3h long is left to punching.
"""

import numpy as np
import shapely
from scipy.ndimage import label

from tests.plain.finding import Finding, position, worst_index
from tests.plain.lines import CONTRAFLEXURE, Lines, extent, normal_moment, plate_forces

STEP = 0.1  # m between lines
SHEAR_LENGTH, SHORTEST, STRIP = 6, 3, 3  # in thicknesses


def _windows(open_, count, least):
    """The line, first point and end of each run of `count` open points, or of a shorter run."""
    runs = label(open_, [[0, 0, 0], [1, 1, 1], [0, 0, 0]])[0]
    line, first = np.nonzero(open_)
    run = runs[line, first]
    length = np.bincount(run)[run]
    into_run = np.arange(len(run)) - np.searchsorted(run, run)
    span = np.minimum(length, count)
    kept = (into_run + span <= length) & (length >= least)
    return line[kept], first[kept], (first + span)[kept]


def _totals(values, windows):
    """Sums over each window, of values indexed [line, point, ...]."""
    line, first, end = windows
    running = np.concatenate([np.zeros_like(values[:, :1]), values.cumsum(1)], 1)
    return running[line, end] - running[line, first]


def _worst(kind, place, solved, lines, windows, demand, capacity):
    i, c = worst_index(demand / capacity)
    line, first, end = (part[i] for part in windows)
    detail = (
        f"{position(solved.raft, lines.points[line, first:end])}, "
        f"{demand[i, c]:.0f} on {capacity[i, c]:.0f}, {solved.combinations[c].name}"
    )
    return Finding(kind, place, demand[i, c] / capacity[i, c], detail)


def _near(lines, loads, distances):
    zones = [load.shape.buffer(distance) for load, distance in zip(loads, distances, strict=True)]
    return shapely.intersects_xy(shapely.union_all(zones), *np.moveaxis(lines.points, -1, 0))


def _normals(raft):
    normals = [np.array([1.0, 0]), np.array([0, 1.0])]
    for wall in raft.stiff_walls:
        if all(abs(wall.across @ known) < 0.9999 for known in normals):
            normals.append(wall.across)
    return normals


def shear(solved, steel, code, clear):
    raft = solved.raft
    depths = {load: steel.depth_under(load.shape) for load in raft.supports}
    columns = [load for load in raft.supports if load.kind == "column" or raft.as_wall(load) < 1]
    for normal in _normals(raft) if raft.stiff_walls else ():
        nearest = [
            np.add(extent(wall.shape, normal), np.array([-1, 1]) * (clear * depths[wall] + 0.002))
            for wall in raft.stiff_walls
        ]
        stations = np.concatenate([np.arange(*extent(raft.slab, normal), STEP)[1:], *nearest])
        lines = Lines(
            raft, steel, code, normal, stations, extent(raft.slab, normal[::-1] * (-1, 1))
        )
        walls = _near(lines, raft.stiff_walls, [0.001] * len(raft.stiff_walls))
        count = raft["thickness"] / lines.lengths.max()
        windows = _windows(
            (lines.lengths > 0) & ~walls, int(np.ceil(SHEAR_LENGTH * count)), SHORTEST * count
        )
        by_columns = 1.0 * _near(lines, columns, [2 * depths[load] for load in columns])
        windows = tuple(part[_totals(by_columns, windows) == 0] for part in windows)
        if not len(windows[0]):
            continue
        at, lengths = solved.cells.index(lines.points), lines.lengths[..., None]
        flow = np.einsum("lpkc,k->lpc", solved.shears[at], normal) * lengths
        far = ~_near(lines, depths, [clear * d for d in depths.values()])
        demand = np.minimum(*(abs(_totals(f, windows)) for f in (flow, flow * far[..., None])))
        local = normal_moment(solved.moments[at], normal)
        capacity = _shear_capacity(lines, windows, local, demand)
        place = f"between walls, across {normal.round(2)}"
        yield _worst("shear", place, solved, lines, windows, demand, capacity)


def _shear_capacity(lines, windows, local, demand):
    """kN. The face in tension is judged for the whole length or point by point, if better."""
    section = lines.depth * lines.lengths
    length, linked = (_totals(v * lines.lengths, windows) for v in (1, lines.links))
    by_point = (
        lines.code.one_way(lines.area / 1000 / lines.depth, lines.depth, lines.links) * section
    )
    whole = []
    for face in (0, 1):
        concrete = _totals(section[face], windows)
        ratio = _totals(lines.area[face] * lines.lengths, windows) / 1000 / concrete
        evened = lines.code.one_way(ratio, concrete / length, linked / length) * concrete
        whole.append(np.maximum(evened, _totals(by_point[face], windows))[:, None])
    moment = _totals(local * lines.lengths[..., None], windows)
    doubt = CONTRAFLEXURE * demand * lines.depth.max() / 1000
    pointwise = _totals(np.where(local > 0, *by_point[..., None]), windows)
    return np.max([whole[0] * (moment >= -doubt), whole[1] * (moment <= doubt), pointwise], 0)


def bending(solved, steel, code):
    """The moment about a stiff wall's faces, on every 3h of them that is clear of other loads."""
    raft = solved.raft
    for wall in raft.stiff_walls:
        normal, h = wall.across, raft.thickness_under(wall.shape)
        stations = np.add(extent(wall.shape, normal), (-0.002, 0.002))
        span = np.add(extent(wall.shape, normal[::-1] * (-1, 1)), np.array([-1.5, 1.5]) * h)
        lines = Lines(raft, steel, code, normal, stations, span)
        count = int(np.ceil(STRIP * h / lines.lengths.max()))
        free = ~_near(lines, raft.supports, [0.001] * len(raft.supports))
        windows = _windows((lines.lengths > 0) & free, count, count)
        if len(windows[0]):
            local = normal_moment(plate_forces(solved, lines)[:, :, :3], normal)
            moment = _totals(local * lines.lengths[..., None], windows)
            bottom, top = (_totals(face * lines.lengths, windows)[:, None] for face in lines.moment)
            capacity = np.where(moment > 0, bottom, top)
            place = f"along {wall.name}"
            yield _worst("flexure", place, solved, lines, windows, abs(moment), capacity)
