"""A slab on bonded elastic layers, by even pressures on rectangles that shrink toward its edges."""

import itertools

import numpy as np
import shapely
from scipy.linalg import expm, lu_factor, lu_solve
from scipy.special import j0

SIDE = 0.3  # m, the mean side of a rectangle. The top layer should be three times as deep.
MOST = 1200  # A large slab has longer sides, so as to have about this many rectangles.


def read_layers(raft):
    """Each layer's E in kPa, ν, top and bottom."""
    layers, top = [], 0.0
    for n in (n for n in ("", *range(2, 10)) if raft.get(f"Es{n}")):
        bottom = raft.get(f"soil_depth{n}", np.inf)
        layers.append((1000 * raft.get(f"Es{n}"), raft.get(f"soil_poisson{n}"), top, bottom))
        top = bottom
    return layers


def compliance(layers, k):
    """The settlement under a pressure cos kx, from the plane-strain equations carried upward."""
    states = np.eye(4)[:, 2:]  # of u, w, normal stress and shear stress; the base is fixed
    for e, nu, top, bottom in reversed(layers):
        g, lame = e / 2 / (1 + nu), e * nu / (1 + nu) / (1 - 2 * nu)
        m = lame + 2 * g
        slopes = [
            [0, k, 0, 1 / g],
            [-lame * k / m, 0, 1 / m, 0],
            [0, 0, 0, -k],
            [k * k * (m - lame**2 / m), 0, k * lame / m, 0],
        ]
        step = expm(np.array(slopes) * -min(bottom - top, 20 / k) / 10)
        for _ in range(10):
            states = step @ states
            states = states @ np.linalg.inv(states[2:])
    return -states[1, 0]


def flexibility(layers, low, high):
    """The settlement at each rectangle's centre under 1 kN on each."""
    centres, areas = (low + high) / 2, (high - low).prod(1)
    e, nu, _, depth = layers[0]
    soft, half_space = (1 - nu**2) / e, 0.0
    for (a, sign_x), (b, sign_y) in itertools.product([(high, 1), (low, -1)], repeat=2):
        x, y = a[:, 0] - centres[:, :1] + 1e-12, b[:, 1] - centres[:, 1:] + 1e-12
        half_space += sign_x * sign_y * (x * np.arcsinh(y / abs(x)) + y * np.arcsinh(x / abs(y)))
    matrix = soft / np.pi * half_space / areas
    if np.isfinite(depth):  # What lies deeper adds a smooth term, by a Hankel transform.
        distances = np.linalg.norm(centres[:, None] - centres, axis=-1)
        r, step = np.linspace(0, distances.max(), 200), 8 / depth / 400
        k = step * (np.arange(400) + 0.5)
        rest = np.array([each * compliance(layers, each) for each in k]) - 2 * soft
        matrix += np.interp(distances, r, j0(np.outer(r, k)) @ rest * step / 2 / np.pi)
    return matrix


def _grid(corners, side):
    lines = [corners[:1]]
    for start, end in itertools.pairwise(corners):
        turns = np.linspace(0, np.pi, int((end - start) / side) + 3)[1:]
        lines.append(start + (end - start) * (1 - np.cos(turns)) / 2)
    return np.concatenate(lines)


class Layers:
    def __init__(self, plate):
        slab = plate.raft.slab
        corners = shapely.get_coordinates(slab)
        side = max(SIDE, np.sqrt(slab.area / MOST))
        self.lines = [_grid(np.unique(corners[:, axis]), side) for axis in (0, 1)]
        low, high = (
            np.stack(np.meshgrid(*(each[part] for each in self.lines), indexing="ij"), -1)
            for part in (slice(-1), slice(1, None))
        )
        self.used = plate.raft.on_slab(*np.moveaxis(low + high, -1, 0) / 2)
        low, high = low[self.used], high[self.used]
        assert np.isclose((high - low).prod(1).sum(), slab.area), "The edges must follow the axes."
        self.plate, self.to_soil = plate, plate.settlements((low + high) / 2)
        self.matrix = flexibility(read_layers(plate.raft), low, high)
        self.matrix += self.to_soil @ plate.solve(self.to_soil.T.toarray())

    def rest(self, forces):
        """The slab's unknowns and the soil's forces, with no tension, for each column of loads."""
        free = self.to_soil @ self.plate.solve(forces)
        soil = lu_solve(lu_factor(self.matrix), free)
        for force, w in zip(soil.T, free.T, strict=True):
            touching = force > 0
            for _ in range(0 if touching.all() else 50):
                force[:] = 0
                force[touching] = np.linalg.solve(self.matrix[touching][:, touching], w[touching])
                previous, touching = (
                    touching,
                    np.where(touching, force > 0, w > self.matrix @ force),
                )
                if (previous == touching).all():
                    break
        return self.plate.solve(forces - self.to_soil.T @ soil), soil

    def on_cells(self, cells, soil):
        """Those forces, shared by area among the cells."""
        grid = np.zeros((*self.used.shape, soil.shape[1]))
        grid[self.used] = soil
        shares = []
        for lines, start, step, count in zip(
            self.lines, cells.origin, cells.step, cells.shape, strict=True
        ):
            edges = start + step * np.arange(count + 1)[:, None]
            shares.append(np.diff(((edges - lines[:-1]) / np.diff(lines)).clip(0, 1), axis=0))
        forces = np.einsum("ia,jb,abc->ijc", *shares, grid, optimize=True)
        return forces.reshape(-1, soil.shape[1])[cells.used]
