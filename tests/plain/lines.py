"""Shear and moment on straight lines: right across the raft by statics, and along each wall."""

import numpy as np
import shapely

from tests.plain.finding import Finding, position, worst_index

STEP = 0.04  # m between cuts
CONTRAFLEXURE = 0.02  # With M under this times V·d, either face's bars may count.


def normal_moment(moments, normal):
    """From mx, my and mxy on the last axis but one."""
    c, s = normal
    return np.einsum("...kc,k->...c", moments, [c * c, s * s, 2 * c * s])


def extent(shape, direction):
    along = shapely.get_coordinates(shape) @ direction
    return along.min(), along.max()


class Lines:
    """Parallel lines through the slab. Arrays are indexed [face, line, point]."""

    def __init__(self, raft, steel, code, normal, stations, span):
        self.raft, self.code = raft, code
        tangent = np.array([-normal[1], normal[0]])
        count = int(np.ceil((span[1] - span[0]) / 0.1))
        along = span[0] + (np.arange(count) + 0.5) / count * (span[1] - span[0])
        self.points = stations[:, None, None] * normal + along[:, None] * tangent
        x, y = self.points[..., 0], self.points[..., 1]
        pitch = (span[1] - span[0]) / count
        finer = (self.points + share * pitch * tangent for share in np.linspace(-0.4, 0.4, 5))
        self.lengths = pitch * np.mean([raft.on_slab(p[..., 0], p[..., 1]) for p in finer], 0)
        thickness = raft.field("thickness", x, y)
        self.thickness = np.where(self.lengths > 0, thickness, thickness.min()).max(-1)
        areas, depths = steel.at(self.points)
        self.area, self.depth, self.moment = (
            np.einsum("fd...,d->f...", values, normal**2)
            for values in (areas, depths, code.moment(areas, depths))
        )
        self.moment_capacity = (self.moment * self.lengths).sum(-1)
        links = np.zeros(x.shape)
        for density, zone in steel.link_zones(steel.links):
            links = np.maximum(links, density * shapely.intersects_xy(zone, x, y))
        self.links = links

    def shear_capacity(self, moment, shear, local):
        """kN. The face in tension is judged for the whole line or point by point, if better."""
        section = np.maximum((1000 * self.depth * self.lengths).sum(-1), 1e-9)
        mean = (self.area * self.lengths).sum(-1) / section
        evened, actual = (
            self.code.one_way(ratio, self.depth, self.links) * self.depth * self.lengths
            for ratio in (mean[..., None], self.area / 1000 / self.depth)
        )
        bottom, top = np.maximum(evened.sum(-1), actual.sum(-1))[..., None]
        doubt = CONTRAFLEXURE * shear * self.depth.max() / 1000
        whole = np.maximum(bottom * (moment >= -doubt), top * (moment <= doubt))
        pointwise = np.where(local > 0, actual[0][..., None], actual[1][..., None]).sum(1)
        return np.maximum(whole, pointwise)

    def worst(self, kind, place, demand, capacity, combinations, unit):
        wide = self.lengths.sum(-1) > 0.5
        ratios = np.where(wide[:, None], demand / np.maximum(capacity, 1e-9), 0)
        i, c = worst_index(ratios)
        where = position(self.raft, self.points[i][self.lengths[i] > 0]) if wide[i] else ""
        detail = f"{where}, {demand[i, c]:.0f} on {capacity[i, c]:.0f} {unit}"
        return Finding(kind, place, ratios[i, c], f"{detail}, {combinations[c].name}")

    def flexure(self, place, moment, combinations):
        bottom, top = self.moment_capacity[..., None]
        capacity = np.where(moment > 0, bottom, top)
        return self.worst("flexure", place, abs(moment), capacity, combinations, "kNm")


def whole_width(solved, steel, code, clear):
    """Every cut along the bars' axes, a wall or an edge. `clear` is in d from loaded faces."""
    raft = solved.raft
    normals = {"x": np.array([1.0, 0]), "y": np.array([0, 1.0])}
    for load in raft.supports:
        if load.kind == "wall" and abs(load.across).min() > 1e-3:
            normals[f"along {load.name}"] = load.across
    for run in np.diff(shapely.get_coordinates(raft.outline), axis=0):
        along = run / np.linalg.norm(run)
        is_new = all(abs(along @ known) < 0.999 for known in normals.values())
        if is_new and np.linalg.norm(run) > 2 * raft["thickness"]:
            normals[f"square to the edge along {along.round(2)}"] = along
    for name, normal in normals.items():
        low, high = extent(raft.slab, normal)
        faces = np.reshape([extent(load.shape, normal) for load in raft.supports], (-1, 2))
        struts = {load: clear * steel.depth_under(load.shape) for load in raft.supports}
        nearest = faces + np.outer(list(struts.values()), (-1, 1))
        stations = np.concatenate([np.arange(low + STEP, high, STEP), *faces, *nearest])
        span = extent(raft.slab, np.array([-normal[1], normal[0]]))
        lines = Lines(raft, steel, code, normal, stations, span)
        moment, shear = solved.cut(normal, stations, struts)
        local = normal_moment(solved.moments, normal)[solved.cells.index(lines.points)]
        capacity = lines.shear_capacity(moment, shear, local)
        tension, h = np.zeros_like(shear), lines.thickness[:, None]
        if any(push.any() for push in solved.pushes.values()):
            tension = solved.tension(normal, stations)
            # Stress × b d, where the stress is N/(b h).
            lost = code.lost_in_tension(tension / h, shear * h / np.maximum(abs(moment), 1e-9))
            capacity = capacity - lost * lines.depth.min((0, 2))[:, None] / 1000
        place = f"whole width, {name}"
        yield lines.worst("shear", place, shear, capacity, solved.combinations, "kN")
        for start, end in faces[np.diff(faces)[:, 0] <= 2]:  # Design moments are at the faces.
            moment[(stations > start + 1e-6) & (stations < end - 1e-6)] = 0
        # With a lever arm of 0.9d, a pull N at mid-depth needs the steel of a moment 0.4 h N.
        yield lines.flexure(
            place, moment + np.sign(moment) * 0.4 * h * tension, solved.combinations
        )


def central_band(solved, steel, code):
    """BS 8110's two thirds of the moment within 1.5d of the one column of a plain pad."""
    raft = solved.raft
    (column, *others), h = raft.loads, raft["thickness"]
    rest = raft.get("pressure") + raft.get("imposed_pressure") + raft.get("unit_weight") * h
    weight = sum(abs(action[0]) for action in column.actions.values())
    is_pad = column.kind == "column" and not others and weight > rest * raft.slab.area
    if raft.code != "BS 8110" or not is_pad or "length" not in raft.rows:
        return
    faces, edges = (np.reshape(shape.bounds, (2, 2)).T for shape in (column.shape, raft.slab))
    for axis, other in ((0, 1), (1, 0)):
        normal, d = np.eye(2)[axis], steel.at(column.centre[None])[1][0, axis, 0] / 1000
        if abs(edges[other] - column.centre[other]).max() > 0.75 * (np.ptp(faces[other]) + 3 * d):
            span = (faces[other] + np.array([-1.5, 1.5]) * d) * (1 - 2 * axis)
            lines = Lines(raft, steel, code, normal, faces[axis], np.sort(span))
            moment = 2 / 3 * solved.cut(normal, faces[axis], {})[0].clip(0)
            yield lines.flexure(f"central band, {'xy'[axis]}", moment, solved.combinations)


def plate_forces(solved, lines):
    """mx, my, mxy, vx and vy, as [line, point, force, combination]."""
    on = lines.lengths > 0
    values = np.zeros((*on.shape, 5, len(solved.combinations)))
    if on.any():
        # A point just off a skew edge is read inside it, as a sliver extrapolates wildly.
        inside = shapely.shortest_line(
            solved.raft.slab.buffer(-0.01), shapely.points(lines.points[on])
        )
        points = shapely.get_coordinates(inside)[::2]
        values[on] = np.stack([m @ solved.u for m in solved.plate.forces(points)], 1)
    return values


def beside_walls(solved, steel, code, clear):
    """The plate's mean shear and moment along the whole of each wall, and at least 6h.

    A blade's lines are longer, up to the whole width of the raft while it is still a column.
    """
    raft = solved.raft
    for wall in (load for load in raft.supports if load.kind == "wall"):
        normal = wall.across
        tangent = np.array([-normal[1], normal[0]])
        h, d = raft.thickness_under(wall.shape), steel.depth_under(wall.shape) + 0.02
        share = raft.as_wall(wall) if min(wall.size) <= 2 else 1
        widths = np.array([max(*wall.size, 6 * h), np.ptp(extent(raft.slab, tangent))])
        half = 0.5 / ((share, 1 - share) @ (1 / np.maximum(widths, widths[0])))
        span = wall.centre @ tangent + np.array([-half, half])
        low, high = extent(wall.shape, normal)
        away = np.concatenate([[0.002], clear * d + np.arange(0, 2 * d, 0.1)])
        lines = Lines(raft, steel, code, normal, np.concatenate([low - away, high + away]), span)
        forces = plate_forces(solved, lines)
        local = normal_moment(forces[:, :, :3], normal)
        moment = np.einsum("lpc,lp->lc", local, lines.lengths)
        shear = abs(np.einsum("lpkc,k,lp->lc", forces[:, :, 3:], normal, lines.lengths))
        tracks = shapely.linestrings(lines.points[:, [0, -1]])
        for load in raft.supports:
            gap = shapely.distance(tracks, load.shape)
            shear[gap < clear * steel.depth_under(load.shape)] = 0
            moment[gap == 0] = 0
        capacity = lines.shear_capacity(moment, shear, local)
        place = f"beside {wall.name}"
        yield lines.worst("shear", place, shear, capacity, solved.combinations, "kN")
        yield lines.flexure(place, moment, solved.combinations)
