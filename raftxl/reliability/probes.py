"""Looks for failure that the design points found so far do not account for.

A *probe* is a trial point among the standard normals u. Probes lie along well-spread *rays* from
the origin, both nearer and farther than the nearest known design point. A probe has *crossed* if h,
the limit state signed to be positive at the origin, is negative there. One that has crossed, but
lies beyond no known point's tangent plane, starts a new local search.

A *case* is one set of numbers for the variables. Many cases are probed at once.
"""

import functools
import itertools

import numpy as np

from raftxl.arrays import Bools, Floats, Ints
from raftxl.reliability.surface import Surface, SurfacePoints, lengths, units

# Multiples of the golden ratio, less their whole part, spread evenly between 0 and 1.
_GOLDEN = (5**0.5 - 1) / 2
# A far probe's failure is put down to a known design point if the probe is over this fraction of
# the way to that point's tangent plane.
_BEHIND_PLANE = 0.9
# Two starts are duplicates if the cosine between them is above this.
_SAME_DIRECTION = 0.9
# The distances, in standard deviations, at which `scan` tries each ray.
_SCAN_RADII = np.array([0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10, 12, 15, 19, 24, 30, 37])
SCAN_REACH = float(_SCAN_RADII[-1])


@functools.cache
def directions(dimension: int) -> Floats:
    """Well-spread unit vectors [ray, dimension]: both ways along each axis, and then others."""
    axes = np.vstack([np.eye(dimension), -np.eye(dimension)])
    if dimension == 1:
        return axes
    if dimension == 2:
        angle = 2 * np.pi * np.array([i for i in range(32) if i % 8]) / 32
        return np.vstack([axes, np.column_stack([np.cos(angle), np.sin(angle)])])
    # A product of variables fails along the diagonals, so take those while they are few.
    signs = itertools.product([1.0, -1.0], repeat=dimension - 1) if dimension <= 6 else []
    chosen = [units(np.array([1.0, *rest])) for rest in signs]
    # Then, from a random pool, always the direction farthest from those already taken.
    pool = units(np.random.default_rng(dimension).standard_normal((600, dimension)))
    nearness = np.abs(pool @ np.vstack([axes, *chosen]).T).max(axis=1)
    while len(chosen) < min(8 * dimension, 48):
        chosen.append(pool[nearness.argmin()])
        nearness = np.maximum(nearness, np.abs(pool @ chosen[-1]))
    return np.vstack([axes, chosen, -np.array(chosen)])


@functools.cache
def _pattern(dimension: int) -> tuple[Floats, Floats, Floats]:
    """The probes: each one's unit direction, and the scale and offset of its radius.

    The radius is scale × β + offset, where β is the distance to the nearest known design point. The
    probes nearer the origin than β lie at scattered radii. The others lie on a few spheres.
    """
    rays = directions(dimension)
    inside = np.tile(rays, (8 if dimension == 1 else 1, 1))
    depths = 0.2 + 0.79 * np.sqrt(np.arange(1, len(inside) + 1) * _GOLDEN % 1)
    shells = [(inside, depths, 0.0), (rays, 1.04, 0.0), (rays, 1.1, 0.6)]
    if dimension == 2:
        shells.append((units(rays + np.tan(np.pi / 32) * rays[:, ::-1] * [-1, 1]), 1.04, 0.0))
    if dimension > 2:  # with more variables, probes must go farther to reach another mode
        shells += [(rays, 1.6, 1.5), (rays if dimension > 3 else rays[: 2 * dimension], 2.5, 3.0)]
    return (
        np.vstack([shell for shell, _, _ in shells]),
        np.concatenate([np.broadcast_to(scale, len(shell)) for shell, scale, _ in shells]),
        np.concatenate([np.full(len(shell), offset) for shell, _, offset in shells]),
    )


def probe_count(dimension: int) -> int:
    """How many probes each case takes, with this many random variables."""
    return len(_pattern(dimension)[0])


def unexplained(
    surface: Surface, known: SurfacePoints, case: Ints, beta: Floats
) -> tuple[Floats, Ints]:
    """Starts [start, dimension] for new searches, and the case of each.

    They are the probes that have crossed, or nearly, where no `known` design point explains it.
    `case` lists the cases in rising order, and `beta` is the distance to the nearest point of each.
    """
    # For each case and probe, `h` is a fraction of its value at the origin, and `progress` is the
    # fraction of the way to the first known tangent plane.
    rays, scale, offset = _pattern(surface.dimension)
    radii = beta[:, None] * scale + offset
    h = surface(radii[:, :, None] * rays, case) / surface.at_origin[case, None]
    progress = _toward_known(known, case, rays) * radii
    inside = scale < 1
    # A crossed probe is unexplained if it is nearer than β, or is short of every known plane.
    suspect = (h < 0) & (inside | (progress < np.where(offset > 0, _BEHIND_PLANE, 0.99)))
    suspect |= inside & (h < 0.2) & (progress < 0.3)  # a dip that may hide a small failure region
    rows = np.flatnonzero(suspect.any(axis=1))
    # Prefer the probes whose rays cross soonest, if h is linear along them.
    guessed_root = np.where(suspect[rows], radii[rows] / (1 - np.maximum(h[rows], -1)), np.inf)
    row, probe = _spread_choice(guessed_root, rays)
    row = rows[row]
    return radii[row, probe, None] * rays[probe], case[row]


def scan(surface: Surface, case: Ints) -> tuple[Floats, Ints]:
    """Starts [start, dimension] for cases that have no known design point, and the case of each.

    Every ray is tried out to `SCAN_REACH`. The starts are the nearest points that have crossed, and
    after those the points where h is lowest.
    """
    rays = directions(surface.dimension)
    starts, cases = [], []
    for each in case:
        h = surface(rays[:, None, :] * _SCAN_RADII[:, None], np.full(len(rays), each))
        h = np.nan_to_num(h, nan=np.inf, posinf=np.inf)
        crossed = (h < 0).any(axis=1)
        shell = np.where(crossed, (h < 0).argmax(axis=1), h.argmin(axis=1))
        rank = np.where(crossed, shell - len(_SCAN_RADII), h.min(axis=1))
        _, ray = _spread_choice(rank[None], rays)
        starts.append(_SCAN_RADII[shell[ray], None] * rays[ray])
        cases.append(np.full(len(ray), each))
    return np.vstack(starts), np.concatenate(cases)


def inspect(surface: Surface, points: SurfacePoints) -> tuple[Bools, Bools]:
    """Test supposed design points, and return two flags for each.

    The first says that h truly changes sign there. The second says that a crossing lies nearer the
    origin, on the point's own ray or on one close beside it, so that it is no design point.
    """
    dimension, radius = surface.dimension, lengths(points.u)
    margin = 2e-6 * (1 + radius)[:, None] * points.normal
    outward = np.where(radius[:, None] > 0, units(points.u), points.normal)
    # The trial points are `around`, on slightly tilted rays and just nearer the origin; `before`,
    # along the point's own ray; and `beyond`, just past it along the normal.
    tilts = np.vstack([0.03 * directions(dimension)[: 2 * dimension], 0.008 * np.eye(dimension)])
    around = np.maximum(radius * (1 - 2e-6) - 2e-6, 0)[:, None, None] * units(
        outward[:, None] + tilts
    )
    before = points.u[:, None] * np.array([0.3, 0.5, 0.7, 0.8, 0.9, 0.95])[:, None]
    beyond = points.u[:, None] + margin[:, None] * np.array([1, 30])[:, None]
    crossed = surface(np.concatenate([beyond, before, around], axis=1), points.case) < 0
    behind = surface((points.u - 30 * margin)[:, None], points.case)[:, 0] < 0
    far_enough = radius > 1e-4
    changes_sign = crossed[:, :2].any(axis=1) & ~behind
    has_nearer_crossing = crossed[:, 2:].any(axis=1) & far_enough
    return changes_sign, has_nearer_crossing


def _toward_known(known: SurfacePoints, case: Ints, rays: Floats) -> Floats:
    """[case, ray]: 1 over the distance along each ray to the first known tangent plane.

    Times a probe's radius, it is over 1 where the probe lies beyond one of those planes. It is not
    positive if the ray meets none.
    """
    own = np.flatnonzero(case[np.searchsorted(case, known.case) % len(case)] == known.case)
    known = known[own[np.argsort(known.case[own], kind="stable")]]
    rates = known.normal @ rays.T / np.maximum(lengths(known.u), 1e-9)[:, None]
    if len(known) == len(case):
        return rates
    return np.maximum.reduceat(rates, np.searchsorted(known.case, case))


def _spread_choice(rank: Floats, rays: Floats) -> tuple[Ints, Ints]:
    """For each row of `rank` [row, ray], choose a few rays of low rank that point well apart.

    An infinite rank is never chosen. Returns the row and the ray of each choice.
    """
    rank, rows = rank.copy(), np.arange(len(rank))
    chosen_rows, chosen_columns = [rows[:0]], [rows[:0]]
    for _ in range(min(6 + rays.shape[1], 24)):
        best = rank.argmin(axis=1)
        left = rank[np.arange(len(rank)), best] < np.inf
        if not left.any():
            break
        rank, rows, best = rank[left], rows[left], best[left]
        chosen_rows.append(rows)
        chosen_columns.append(best)
        rank[rays[best] @ rays.T > _SAME_DIRECTION] = np.inf
    return np.concatenate(chosen_rows), np.concatenate(chosen_columns)
