"""Looks for failure that the design points found so far do not account for.

Probes lie on spheres inside and outside the nearest known point. One that has crossed the limit
state, but lies behind no known point's tangent plane, starts a new local search.
"""

import functools
import itertools

import numpy as np

from raftxl.arrays import Bools, Floats, Ints
from raftxl.reliability.surface import Surface, SurfacePoints, lengths, units

_GOLDEN = (5**0.5 - 1) / 2
_BEHIND_PLANE = 0.9  # failure beyond this fraction of β is due to a known design point
_SAME_DIRECTION = 0.9  # two starts are duplicates if the cosine between them is above this
_SCAN_RADII = np.array([0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10, 12, 15, 19, 24, 30, 37])
SCAN_REACH = float(_SCAN_RADII[-1])


@functools.cache
def directions(dimension: int) -> Floats:
    """Unit vectors, well spread: both ways along each axis, then others."""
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
    """Each probe's direction, and its radius as scale × β + offset."""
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
    return len(_pattern(dimension)[0])


def unexplained(
    surface: Surface, known: SurfacePoints, case: Ints, beta: Floats
) -> tuple[Floats, Ints]:
    """New starts, and their cases, for the sorted cases whose nearest points lie at `beta`."""
    rays, scale, offset = _pattern(surface.dimension)
    radii = beta[:, None] * scale + offset
    h = surface(radii[:, :, None] * rays, case) / surface.at_origin[case, None]
    progress = _toward_known(known, case, rays) * radii
    inside = scale < 1
    suspect = (h < 0) & (inside | (progress < np.where(offset > 0, _BEHIND_PLANE, 0.99)))
    suspect |= inside & (h < 0.2) & (progress < 0.3)  # a dip that may hide a small failure region
    rows = np.flatnonzero(suspect.any(axis=1))
    guessed_root = np.where(suspect[rows], radii[rows] / (1 - np.maximum(h[rows], -1)), np.inf)
    row, probe = _spread_choice(guessed_root, rays)
    row = rows[row]
    return radii[row, probe, None] * rays[probe], case[row]


def scan(surface: Surface, case: Ints) -> tuple[Floats, Ints]:
    """Starts for cases with no known point: the nearest crossings, or else the lowest values."""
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
    """Whether h truly changes sign at each point, and whether a nearer crossing lies close by."""
    dimension, radius = surface.dimension, lengths(points.u)
    margin = 2e-6 * (1 + radius)[:, None] * points.normal
    outward = np.where(radius[:, None] > 0, units(points.u), points.normal)
    tilts = np.vstack([0.03 * directions(dimension)[: 2 * dimension], 0.008 * np.eye(dimension)])
    around = np.maximum(radius * (1 - 2e-6) - 2e-6, 0)[:, None, None] * units(
        outward[:, None] + tilts
    )
    before = points.u[:, None] * np.array([0.3, 0.5, 0.7, 0.8, 0.9, 0.95])[:, None]
    beyond = points.u[:, None] + margin[:, None] * np.array([1, 30])[:, None]
    crossed = surface(np.concatenate([beyond, before, around], axis=1), points.case) < 0
    behind = surface((points.u - 30 * margin)[:, None], points.case)[:, 0] < 0
    far_enough = radius > 1e-4
    return crossed[:, :2].any(axis=1) & ~behind, crossed[:, 2:].any(axis=1) & far_enough


def _toward_known(known: SurfacePoints, case: Ints, rays: Floats) -> Floats:
    """By case and direction, how far toward the nearest tangent plane a unit radius goes."""
    own = np.flatnonzero(case[np.searchsorted(case, known.case) % len(case)] == known.case)
    known = known[own[np.argsort(known.case[own], kind="stable")]]
    rates = known.normal @ rays.T / np.maximum(lengths(known.u), 1e-9)[:, None]
    if len(known) == len(case):
        return rates
    return np.maximum.reduceat(rates, np.searchsorted(known.case, case))


def _spread_choice(rank: Floats, rays: Floats) -> tuple[Ints, Ints]:
    """For each row, a few columns of low finite rank that point different ways."""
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
