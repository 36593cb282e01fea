"""Which columns are checked together for punching.

Every cluster of neighbouring columns is tried by rough statics. Close pairs, and the most
stressed clusters that each column belongs to, go on to the exact perimeters.
"""

import itertools

import numpy as np
import shapely
from scipy.interpolate import RegularGridInterpolator

from raftxl.arrays import Bools, Floats
from raftxl.design import geometry
from raftxl.design.effects.load_effects import LoadEffects
from raftxl.design.layout import Layout

# In thicknesses. Columns further apart than the first have a longer perimeter together than apart.
_NEIGHBOURS, _CLOSE, _OFFSET = 7.0, 4.5, 1.3
_FOR_EACH_COLUMN, _OVERALL = 3, 10
_MOST_GROWN, _MOST_ROUNDS = 300, 12
_FORMS = np.array(list(itertools.product([False, True], repeat=4)))[:-1].reshape(-1, 2, 2)


def clusters(layout: Layout, effects: LoadEffects) -> list[tuple[int, ...]]:
    """Groups of two or more columns on one piece of slab, as the loads' indices."""
    found: list[tuple[int, ...]] = []
    touching = shapely.intersects(layout.footprints[:, None], layout.footprints).sum(axis=1)
    # A wide load with others standing on it is a floor, which perimeters count by the part inside.
    joins = layout.is_column & ~(layout.is_wide & (touching > 1))
    for piece in np.unique(layout.piece[joins]):
        columns = np.flatnonzero(joins & (layout.piece == piece))
        h, boxes = layout.pieces[piece].thickness, layout.boxes[columns]
        gaps = geometry.gap(boxes[:, None], boxes).max(axis=-1)
        # A ring of close columns has many pairs, and its nearest ones are the worst.
        nearest = gaps <= np.sort(gaps, axis=1)[:, min(4, len(columns) - 1), None] + 1e-6
        pairs = np.argwhere(np.triu((gaps < _CLOSE * h) & (nearest | nearest.T), 1))
        found += [tuple(pair) for pair in columns[pairs].tolist()]
        if (np.triu(gaps < _NEIGHBOURS * h, 1)).any():
            members, stress = _grow(boxes, h, _RoughStatics(layout, effects, h))
            order = np.argsort(-stress.round(6), kind="stable")
            members, rank = members[order], np.cumsum(members[order], axis=0)
            chosen = (members & (rank <= _FOR_EACH_COLUMN)).any(axis=1)
            chosen = chosen | (np.arange(len(members)) < _OVERALL)
            found += [tuple(columns[each].tolist()) for each in members[chosen]]
    return list(dict.fromkeys(found))


def _grow(boxes: Floats, h: float, statics: "_RoughStatics") -> tuple[Bools, Floats]:
    """[cluster, column] and each cluster's stress. A cluster holds all the columns in its box."""
    centres, growing = boxes.mean(axis=-1), boxes
    seen: set[bytes] = set()
    members, stresses = [], []
    for _ in range(_MOST_ROUNDS):
        near = geometry.gap(growing[:, None], boxes).max(axis=-1) < _NEIGHBOURS * h
        cluster, column = np.nonzero(near)
        low = np.minimum(growing[cluster, :, 0], boxes[column, :, 0])
        high = np.maximum(growing[cluster, :, 1], boxes[column, :, 1])
        x, y = ((at >= low[:, [n]]) & (at <= high[:, [n]]) for n, at in enumerate(centres.T))
        inside = x & y
        fresh = {row.tobytes(): row for row in inside[inside.sum(axis=1) > 1]}
        inside = np.array([row for key, row in fresh.items() if key not in seen])
        if not len(inside):
            break
        seen.update(fresh)
        ends = np.where(inside[..., None, None], boxes, np.nan)
        grown = np.stack([np.nanmin(ends[..., 0], axis=1), np.nanmax(ends[..., 1], axis=1)], -1)
        members.append(inside)
        stresses.append(statics.stress(grown))
        growing = grown[np.argsort(-stresses[-1].round(6), kind="stable")[:_MOST_GROWN]]
    return np.concatenate(members), np.concatenate(stresses)


class _RoughStatics:
    """The shear per metre round boxes, with the soil's reaction gathered on a grid."""

    def __init__(self, layout: Layout, effects: LoadEffects, h: float) -> None:
        self._layout, self._offset = layout, _OFFSET * h
        parts, mix = effects.parts, effects.mix(effects.states["ultimate"])
        self._forces = parts.actions[:, 0] @ mix
        centres, areas = effects.model.cell_centres, effects.model.cell_areas
        uniform = areas[:, None] * (parts.pressures[0] @ mix)
        points, forces = [centres], [uniform - parts.solution.cell_forces @ mix]
        spots = np.stack(np.meshgrid(*[np.linspace(-0.45, 0.45, 10)] * 2), -1).reshape(-1, 2)
        for load in np.flatnonzero(~layout.is_compact):
            sizes = np.diff(layout.faces[load])[:, 0]
            points.append(layout.centres[load] + spots * sizes @ layout.axes[load])
            forces.append(np.tile(self._forces[load] / len(spots), (len(spots), 1)))
        lines = [np.linspace(low, high, 81) for low, high in layout.bounds]
        x, y = np.concatenate(points).T
        nets = [np.histogram2d(x, y, lines, weights=each)[0] for each in np.concatenate(forces).T]
        running = np.pad(np.stack(nets, -1).cumsum(0).cumsum(1), ((1, 0), (1, 0), (0, 0)))
        self._from_corner = RegularGridInterpolator(lines, running)

    def stress(self, cores: Floats) -> Floats:
        """The worst over every form of perimeter and every combination."""
        layout, bounds = self._layout, self._layout.bounds
        grown = np.clip(cores + self._offset * np.array([-1, 1]), bounds[:, :1], bounds[:, 1:])
        gaps, sizes = np.abs(grown - bounds), np.diff(grown)[:, ::-1]
        possible = np.where(_FORMS, gaps[:, None] < sizes[:, None], gaps[:, None] > 0)
        core, form = np.nonzero(possible.all(axis=(2, 3)))
        boxes = np.where(_FORMS[form], bounds, grown[core])
        held = np.where(_FORMS[form], bounds, cores[core])
        x, y = (
            (at >= held[:, n, :1]) & (at <= held[:, n, 1:]) for n, at in enumerate(layout.centres.T)
        )
        force = (x & y & layout.is_compact) @ self._forces
        corners = np.stack([boxes[:, 0, [0, 1, 1, 0]], boxes[:, 1, [0, 0, 1, 1]]], axis=-1)
        force += np.einsum("c,bcs->bs", [1, -1, 1, -1], self._from_corner(corners))
        run = np.roll(corners, -1, axis=1) - corners
        points = corners[:, :, None] + run[:, :, None] * np.linspace(0.1, 0.9, 5)[:, None]
        on_slab = shapely.contains_xy(layout.slab, points[..., 0], points[..., 1]).mean(axis=2)
        length = (np.abs(run).sum(axis=-1) * on_slab).sum(axis=1)
        stress = np.zeros(len(cores))
        np.maximum.at(stress, core, np.abs(force).max(axis=1) / np.maximum(length, self._offset))
        return stress
