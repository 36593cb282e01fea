"""Wood–Armer moments on strips: each column's own, and one of 3h that slides over the rest.

Wood–Armer is applied to a strip's mean moments, which never gives more than the mean of its
values at points. The twist may first be spread over a square of side h, where that gives less.
"""

import numpy as np
import shapely
from scipy.ndimage import minimum_filter1d, uniform_filter, uniform_filter1d

from tests.plain.finding import Finding, position, worst_index
from tests.plain.lines import Lines, plate_forces
from tests.plain.steel import REACH, WIDTH, strip_of

FACES = ("bottom", "top")


def wood_armer(own, other, twist):
    """The moment for the bottom bars in the direction of `own`. Negate both for the top."""
    twist = abs(twist)
    return own + np.where(other < -twist, twist**2 / np.maximum(abs(other), 1e-9), twist)


def spread_twist(solved, h):
    sides = 2 * np.round(h / 2 / solved.cells.step).astype(int) + 1
    return uniform_filter(solved.moments[:, :, 2], (*sides, 1), mode="constant")


def under_columns(solved, steel, code):
    raft = solved.raft
    for load in (load for load in raft.supports if load.kind == "column"):
        h = raft.thickness_under(load.shape)
        low, high = np.reshape(load.shape.bounds, (2, 2))
        twists = spread_twist(solved, h)
        away = np.linspace(0.002, REACH * h, 10)
        for axis, other in ((0, 1), (1, 0)):
            normal = np.eye(2)[axis]
            stations = np.concatenate([low[axis] - away, high[axis] + away])
            span = np.array([low[other] - WIDTH * h, high[other] + WIDTH * h])
            lines = Lines(raft, steel, code, normal, stations, np.sort(span * (1 - 2 * axis)))
            width = lines.lengths.sum(-1)
            totals = np.einsum("lpkc,lp->klc", plate_forces(solved, lines), lines.lengths)
            tracks = shapely.linestrings(lines.points[:, [0, -1]])
            counts = width > 1.5 * h
            for neighbour in raft.supports:  # Design moments are at the faces.
                if np.diff(np.reshape(neighbour.shape.bounds, (2, 2))[:, axis]) <= 2:
                    counts &= ~shapely.intersects(tracks, neighbour.shape)
            # Twist near a free edge is a boundary layer, which the edge's own bars carry.
            middle = lines.points.mean(1)
            inland = np.all([raft.on_slab(*(middle + s * h * normal).T) for s in (-1, 1)], 0)
            twist = np.einsum("lpc,lp->lc", twists[solved.cells.index(lines.points)], lines.lengths)
            twist = np.minimum(abs(totals[2]), abs(twist)) * inland[:, None]
            for face, sign in enumerate((1, -1)):
                demand = wood_armer(sign * totals[axis], sign * totals[other], twist)
                capacity = np.broadcast_to(lines.moment_capacity[face][:, None], demand.shape)
                place = f"{FACES[face]} {'xy'[axis]}, {load.name}"
                demand = demand * counts[:, None]
                yield lines.worst("flexure", place, demand, capacity, solved.combinations, "kNm")


def mats(solved, steel, code):
    raft, cells = solved.raft, solved.cells
    x, y = cells.centres[..., 0], cells.centres[..., 1]
    capacities = code.moment(*steel.at(cells.centres))
    thickness = raft.field("thickness", x, y) * raft.on_slab(x, y)
    for axis, other in ((0, 1), (1, 0)):
        free = np.ones(cells.shape, bool)
        for load in raft.supports:
            if load.kind == "column":
                free &= ~shapely.intersects_xy(strip_of(raft, load, axis), x, y)
            elif load.height and abs(load.along[axis]) > 0.9999:
                # The slab bends along a stiff wall too, so a strip may cross it clear of its ends.
                end = max(load.size) / 2 - raft["thickness"]
                between = abs(load.station(cells.centres)) < end
                free &= between | ~shapely.intersects_xy(load.shape.buffer(0.05), x, y)
            else:
                free &= ~shapely.intersects_xy(load.shape.buffer(0.05), x, y)
        for h in np.unique(thickness[thickness > 0]):
            width = 2 * int(np.ceil(WIDTH * h / cells.step[other] - 0.5)) + 1
            margin = 2 * int(np.ceil(h / cells.step[axis])) + 1
            inland = minimum_filter1d(thickness > 0, margin, axis, mode="constant")
            whole = minimum_filter1d(
                free & inland & (thickness == h), width, other, mode="constant"
            )
            means = np.moveaxis(uniform_filter1d(solved.moments, width, other)[whole], 1, 0)
            twist = uniform_filter1d(spread_twist(solved, h), width, other)[whole]
            twist = np.minimum(abs(means[2]), abs(twist))
            for face, sign in enumerate((1, -1) if whole.any() else ()):
                demand = wood_armer(sign * means[axis], sign * means[other], twist)
                capacity = uniform_filter1d(capacities[face, axis], width, other)[whole]
                i, c = worst_index(demand / capacity[:, None])
                ends = cells.centres[whole][i] + np.outer((-WIDTH, WIDTH), h * np.eye(2)[other])
                detail = (
                    f"{position(raft, ends)}, {demand[i, c]:.0f} on {capacity[i]:.0f} kNm/m, "
                    f"{solved.combinations[c].name}"
                )
                place = f"{FACES[face]} {'xy'[axis]}, mat"
                yield Finding("flexure", place, demand[i, c] / capacity[i], detail)
