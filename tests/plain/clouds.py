"""The points that stand for a load, and each one's share of its force and moments."""

import numpy as np
import shapely

from tests.plain.cells import unit

PAD = 0.3  # m. A stiff wall bears on the slab through pads at most this long.
PAD_POINTS = 6  # along a pad


def pad_count(wall):
    return int(np.ceil(max(wall.size) / PAD))


def pitch(load):
    """The spacing of the points along each side of a load. A stiff wall's fill whole pads."""
    counts = [int(np.clip(side / 0.04, 6, 120)) for side in load.size]
    if load.height:
        counts[np.argmax(load.size)] = PAD_POINTS * pad_count(load)
    if load.kind == "ring":
        counts = [int(side / 0.04) for side in load.size]
    return np.divide(load.size, counts)


def _shares(points, weights):
    """Shares of a force, mx and my about the centroid of points that have these weights."""
    weights = weights / weights.sum()
    arms = points - weights @ points
    weighed = arms * weights[:, None]
    return np.c_[weights, weighed @ np.linalg.inv(arms.T @ weighed)]


def _joint_cloud(joint):
    """Even over the joint's stretch. The whole wall takes the moment that this shifts."""
    points, whole = cloud(joint.wall)
    step = pitch(joint.wall)[np.argmax(joint.wall.size)]
    along = joint.wall.station(points)[:, None]
    covered = np.diff(((joint.stretch - along) / step).clip(-0.5, 0.5))[:, 0]
    shares = _shares(points, covered)
    shares[:, 0] += whole[:, 1:] @ (joint.centre - shares[:, 0] @ points)
    return points, shares


def cloud(load):
    """Points that fill a load, and each one's share of its force, mx and my."""
    if load.kind == "joint":
        return _joint_cloud(load)
    counts = (load.size / pitch(load)).round()
    a, b = ((np.arange(n) + 0.5) / n - 0.5 for n in counts)
    axes = np.array([unit(load.angle), unit(load.angle + 90)])
    arms = (np.stack(np.meshgrid(a, b), -1).reshape(-1, 2) * load.size) @ axes
    points = load.centre + arms
    points = points[shapely.intersects_xy(load.shape, *points.T)]
    return points, _shares(points, np.ones(len(points)))
