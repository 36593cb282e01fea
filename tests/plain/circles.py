"""Beam shear on circles inside and outside a ring wall, as a mean over every 6h of them.

The better face's bars count at each point, which favours the raft.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from tests.plain.finding import Finding, position, worst_index

STEP = 0.1  # m, between circles and along them


def shear(solved, steel, code, clear):
    raft = solved.raft
    for ring in (load for load in raft.supports if load.kind == "ring"):
        d, outside = steel.depth_under(ring.shape), max(ring.size) / 2
        away = clear * d + np.arange(0, 2 * d, STEP)
        for radius in (*(outside + away), *(outside - ring.width - away)):
            angles = np.linspace(0, 2 * np.pi, max(int(2 * np.pi * radius / STEP), 0), False)
            normals = np.c_[np.cos(angles), np.sin(angles)]
            points = ring.centre + radius * normals
            if radius < d or not raft.on_slab(*points.T).all():
                continue
            area, depth = (np.einsum("fdp,pd->fp", v, normals**2) for v in steel.at(points))
            strength = (code.one_way(area / 1000 / depth, depth, 0.0) * depth).max(0)
            shears = np.stack([m @ solved.u for m in solved.plate.forces(points)[3:]], 1)
            count = min(int(np.ceil(6 * raft["thickness"] / STEP)), len(points))
            flow, capacity = (
                uniform_filter1d(values, count, 0, mode="wrap")
                for values in (np.einsum("pkc,pk->pc", shears, normals), strength[:, None])
            )
            i, c = worst_index(abs(flow) / capacity)
            detail = f"{position(raft, points[i])}, {solved.combinations[c].name}"
            yield Finding("shear", f"round {ring.name}", abs(flow[i, c]) / capacity[i, 0], detail)
