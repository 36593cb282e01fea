"""The bars that are physically at a point. Arrays are indexed [face, direction, point...]."""

import numpy as np
import shapely
from shapely import affinity

from tests.plain.cells import read_bars

BOTTOM, TOP = 0, 1
WIDTH, REACH = 1.5, 2.25  # of extra bars beyond a load's faces, in thicknesses


def _area(diameter, pitch):
    return np.pi / 4 * diameter**2 * 1000 / pitch


def grown(shape, distance):
    return shape.buffer(distance, join_style="mitre")


def strip_of(raft, load, axis):
    """Where a load's extra bars along that axis count."""
    h = raft.thickness_under(load.shape)
    reach = np.array([REACH, WIDTH] if axis == 0 else [WIDTH, REACH]) * h + 1e-4
    corners = shapely.get_coordinates(load.shape.envelope if load.kind == "column" else load.shape)
    moved = [corners + reach * (i, j) for i in (-1, 1) for j in (-1, 1)]
    return shapely.MultiPoint(np.vstack(moved)).convex_hull


def extras_of(raft, load, axis):
    """That strip, and the gap beside a column's where an edge is under a thickness away."""
    zone, h = strip_of(raft, load, axis), raft.thickness_under(load.shape)
    if load.kind != "column":
        return zone
    box = np.reshape(zone.bounds, (2, 2))
    for end, way in enumerate((-1, 1)):
        beyond = load.centre
        beyond[1 - axis] = box[end, 1 - axis] + way * h
        if not shapely.intersects_xy(raft.outline, *beyond):
            box[end, 1 - axis] += way * h
    return shapely.box(*box.ravel())


class Steel:
    def __init__(self, raft, link_reach=None, link_spots=()):
        self.raft = raft
        self.extras = []
        for load in raft.loads:
            if bars := read_bars(raft.get(f"extra_{load.name}")):
                across_only = load.kind == "wall" and min(load.size) <= 2
                for axis in (0, 1):
                    zone = extras_of(raft, load, axis)
                    if across_only and abs(load.across[axis]) <= 1e-3:
                        # Bars along a blade fill a column's band, narrowed as it becomes a wall.
                        share = 1 - raft.as_wall(load, alone=True)
                        zone = affinity.scale(zone, *np.where(np.arange(2) == axis, 1, share))
                    if zone.area > 0:
                        self.extras.append((axis, zone, bars))
        shapely.prepare([zone for _, zone, _ in self.extras])
        self.links = {w: b for w in raft.supports if (b := read_bars(raft.get(f"links_{w.name}")))}
        self.link_reach = {w: (link_reach or {}).get(w.name) for w in self.links}
        self.spots = {load: [] for load in self.links}
        for names, reach, box in link_spots:
            self._add_spot(names, reach, raft.turned(shapely.box(*box)))

    def _add_spot(self, names, reach, box):
        """Links round part of a wall are those of a column within it there, or else the wall's."""
        walls = shapely.union_all([w.shape for w in self.raft.supports if w.name in names])
        there = walls.intersection(box.buffer(-0.9 * reach))
        columns = [w for w in self.links if w.kind == "column" and w.shape.intersects(there)]
        owners = columns or [w for w in self.links if w.name in names]
        faces = shapely.union_all([walls, *(column.shape for column in columns)])
        for load in owners:
            self.spots[load].append((reach, faces, box))
            self.link_reach[load] = self.link_reach[load] or 0.0

    def reach_at(self, load, point):
        """How far from its face a load's links run round a point, in m."""
        spots = [reach for reach, _, box in self.spots.get(load, ()) if box.covers(point)]
        return max([self.link_reach.get(load) or 0, *spots])

    def at(self, points):
        """Steel areas in mm²/m and effective depths in mm."""
        x, y = points[..., 0], points[..., 1]
        names = ("bottom_x", "bottom_y", "top_x", "top_y")
        mats = np.array([self.raft.field(name, x, y, read_bars) for name in names])
        bar, pitch = (mats[..., i].reshape(2, 2, *x.shape) for i in (0, 1))
        area, extra = _area(bar, pitch), np.zeros((2, *x.shape))
        largest = bar.copy()
        for axis, zone, bars in self.extras:
            # Where two sets overlap, the heavier alone serves.
            here = shapely.intersects_xy(zone, x, y) & (extra[axis] < _area(*bars))
            extra[axis][here] = _area(*bars)
            largest[BOTTOM, axis][here] = np.maximum(bar[BOTTOM, axis][here], bars[0])
        area[BOTTOM] += extra
        inside = 1000 * self.raft.field("thickness", x, y) - self.raft["cover"]
        depth = inside - largest / 2
        depth[:, 1] -= largest[:, 0]
        return area, depth

    def depth_under(self, shape):
        """The mean effective depth in m, of the deeper face in the thickest slab under a shape."""
        points = shapely.get_coordinates([shape.buffer(-0.01), shape.centroid])
        return self.at(points)[1].mean(1).max() / 1000

    def band(self, centres, area, d):
        """EN 1992's steel areas [face, direction], over the loads' width plus 3d each side."""
        low, high = np.reshape(area.bounds, (2, 2))
        best = np.zeros((2, 2))
        for centre in centres:
            for axis, other in ((0, 1), (1, 0)):
                points = np.tile(centre, (200, 1))
                points[:, other] = np.linspace(low[other] - 3 * d, high[other] + 3 * d, 200)
                areas = self.at(points[self.raft.on_slab(*points.T)])[0]
                best[:, axis] = np.maximum(best[:, axis], areas[:, axis].mean(-1))
        return best

    def link_zones(self, loads):
        """Each set of links as its area of legs per area of slab, and where it is."""
        zones = []
        for load in loads:
            if load in self.links:
                bar, pitch = self.links[load]
                reach, margin = self.link_reach[load], pitch / 2000
                parts = [
                    grown(faces, reach + margin).intersection(grown(box, margin))
                    for reach, faces, box in self.spots[load]
                ]
                if reach != 0:
                    parts.append(grown(load.shape, (reach or 100) + margin))
                zones.append((np.pi / 4 * (bar / pitch) ** 2, shapely.union_all(parts)))
        return sorted(zones, key=lambda pair: -pair[0])
