"""Failure as the space beyond a few planes, among independent standard normals."""

import itertools
from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Bools, Floats


@dataclass(frozen=True, eq=False)
class PlanePoints:
    """β is NaN where a model is undefined. `alpha` is the unit vector toward failure."""

    beta: Floats
    alpha: Floats


@dataclass(frozen=True, eq=False)
class Planes:
    """[case, plane]: failure is where `toward` · u passes `distance`, for every plane at once.

    The first plane is the margin's, and the others are its conditions.
    """

    distance: Floats
    toward: Floats
    scale: Floats  # the demand below which the margin counts it linearly

    def nearest(self) -> PlanePoints:
        """Where the median itself fails, the margin alone says by how much."""
        beta, alpha = self.distance[:, 0].copy(), self.toward[:, 0].copy()
        unmet = self._unmet(np.maximum(beta, 0)[:, None] * alpha)
        if unmet.any():
            toward, distance = self.toward[unmet], self.distance[unmet].clip(-1e3, 1e3)
            multipliers = _multipliers(toward, distance[..., None])[..., 0]
            squares = np.where(
                (multipliers >= 0).all(axis=-1), np.vecdot(multipliers, distance[:, None]), 0
            )
            beta[unmet] = np.sqrt(squares.max(axis=1))
            best = multipliers[np.arange(len(multipliers)), squares.argmax(axis=1)]
            alpha[unmet] = (best[:, None] @ toward)[:, 0] / (beta[unmet, None] + 1e-30)
        return PlanePoints(beta, alpha)

    def farthest_within(self, radius: float) -> tuple[Floats, Bools]:
        """The point at `radius` deepest in failure that meets the conditions, if any does."""
        point = radius * self.toward[:, 0]
        unmet = self._unmet(point)
        possible = ~unmet
        if unmet.any():
            first, others = self.toward[unmet, :1], self.toward[unmet, 1:]
            distance = self.distance[unmet, 1:].clip(-1e3, 1e3)
            multipliers = _multipliers(
                others, np.stack([distance, np.vecdot(others, first)], axis=-1)
            )
            # On the planes touched: their nearest point, and then along them toward failure.
            foot, along = multipliers[..., 0] @ others, first - multipliers[..., 1] @ others
            room = radius**2 - np.vecdot(foot, foot)
            points = foot + along * np.sqrt(room.clip(0) / np.vecdot(along, along))[..., None]
            meets = (points @ others.swapaxes(1, 2) >= distance[:, None] - 1e-3).all(axis=-1)
            depth = np.where(meets & (room >= 0), np.vecdot(points, first), -np.inf)
            point[unmet] = points[np.arange(len(points)), depth.argmax(axis=1)]
            possible[unmet] = np.isfinite(depth.max(axis=1))
        return point, possible

    def _unmet(self, u: Floats) -> Bools:
        return np.asarray(
            (np.vecdot(self.toward[:, 1:], u[:, None]) < self.distance[:, 1:]).any(axis=1)
        )


def _multipliers(toward: Floats, given: Floats) -> Floats:
    """[case, subset of the planes, plane, column]: mixes of its normals that reach `given`."""
    count = toward.shape[1]
    touched = np.array(list(itertools.product((0.0, 1.0), repeat=count)))[..., None]
    cosines = (toward @ toward.swapaxes(1, 2))[:, None] * (1 - np.eye(count))
    system = cosines * touched * touched.swapaxes(1, 2) + (1 + 1e-7) * np.eye(count)
    return np.linalg.solve(np.nan_to_num(system), given[:, None] * touched)
