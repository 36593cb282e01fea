"""Limit states for sampling. Each builder returns a function from a `State` to utilisations.

A section is a box (x1, y1, x2, y2), as the note of a row of RAFT_CHECKS gives it. The raft has
its bars along x and y, one thickness, no openings and no links.
"""

import re

import numpy as np
import shapely

from tests.plain import perimeters as geometry
from tests.plain.clauses import clauses_of
from tests.plain.clouds import cloud
from tests.plain.steel import BOTTOM, TOP, Steel
from tests.plain.strips import wood_armer


def box_of(note):
    number = r"(-?\d+\.?\d*)"
    spans = [re.search(rf"\b{axis} = {number}(?:–{number})?", note) for axis in "xy"]
    (x1, x2), (y1, y2) = ((float(m[1]), float(m[2] or m[1])) for m in spans)
    return x1, y1, x2, y2


def _along(box, count):
    low, high = np.reshape(box, (2, 2))
    return low + (np.arange(count)[:, None] + 0.5) / count * (high - low)


def _outside_loads(raft, points, axis):
    """Moments are read just off a face, since the elements under the load differ from it."""
    for load in raft.supports:
        for side, face in zip((-1, 1), np.reshape(load.shape.bounds, (2, 2))[:, axis], strict=True):
            if abs(points[0, axis] - face) < 0.006:
                points[:, axis] = face + 0.002 * side
    return points


def flexure(model, face, axis, boxes, count=12):
    """A row of utilisations for each strip: the mean Wood–Armer moment over its capacity."""
    raft, plate, sign = model.raft, model.plate, 1 - 2 * face
    points = np.array([_outside_loads(raft, _along(box, count), axis) for box in boxes])
    area, depth = (values[face, axis].mean(1)[:, None] for values in Steel(raft).at(points))
    points = points.reshape(-1, 2)
    moments = plate.forces(points)
    # The twist is spread over a square of side h.
    low, high = np.reshape(raft.slab.bounds, (2, 2))
    steps = [np.array([i, j]) * 0.289 * raft["thickness"] for i in (-1, 1) for j in (-1, 1)]
    twist = sum(plate.forces((points + step).clip(low, high))[2] for step in steps) / 4

    def utilisation(state):
        own, other = (sign * (moments[i] @ state.u) for i in (axis, 1 - axis))
        demand = wood_armer(own, other, twist @ state.u).clip(0).reshape(len(boxes), count, -1)
        v = state.values
        capacity = state.code.moment(area * v["steel"], depth + v["d"])
        return demand.mean(1) * v["moment_effect"] / (capacity * v["moment_model"])

    return utilisation


def _inside(model, body, loads):
    """A function from a state to the net downward force on a body, with those loads."""
    cells = model.cells
    boxes = shapely.box(*(cells.points - cells.step / 2).T, *(cells.points + cells.step / 2).T)
    cover = shapely.area(shapely.intersection(boxes, body)) / cells.step.prod()
    shares = np.zeros((len(model.raft.loads), 3))
    for i, load in enumerate(model.raft.loads):
        if load.kind == "area":
            shares[i, 0] = load.shape.intersection(body).area / load.shape.area
        elif load in loads:
            points, parts = cloud(load)
            shares[i] = shapely.intersects_xy(body, *points.T) @ parts
    return lambda state: np.einsum("lk,lkn->n", shares, state.actions) - cover @ state.up


def shear(model, axis, box):
    """By statics right across a raft with no stiff wall, and otherwise from the plate's shear."""
    raft, points = model.raft, _along(box, 40)
    length = box[3 - axis] - box[1 - axis]
    area, depth = (values[:, axis].mean(-1) for values in Steel(raft).at(points))
    forces = model.plate.forces(points)
    moment, local = forces[axis].mean(0), forces[3 + axis].mean(0)
    bounds = list(raft.slab.bounds)
    whole = length > bounds[3 - axis] - bounds[1 - axis] - 0.02 and not raft.stiff_walls
    bounds[2 + axis] = box[axis]
    before = _inside(model, shapely.box(*bounds), raft.supports)

    def utilisation(state):
        v, face = state.values, np.where(moment @ state.u > 0, BOTTOM, TOP)
        demand = abs(before(state) / length if whole else local @ state.u)
        d = depth[face] + v["d"]
        capacity = state.code.concrete(area[face] * v["steel"] / 1000 / d, d) * d
        return (demand * v["shear_effect"] / (capacity * v["shear_model"]))[None]

    return utilisation


def punching(model, names, box):
    """The perimeter round those columns that fills the box, with its factor for position."""
    raft, code, steel = model.raft, clauses_of(model.raft), Steel(model.raft)
    group = [load for load in raft.supports if load.name in names]
    loaded = geometry.loaded_area([load.shape for load in group], code.rounded)
    ways = np.array([(-1, 0), (0, -1), (1, 0), (0, 1)])
    free = abs(np.subtract(box, raft.slab.bounds)) < 0.01
    distance = abs(np.subtract(box, loaded.bounds))[~free].mean()

    def ring_at(distance):
        shape = geometry.offset(loaded, distance, code.rounded)
        return geometry.perimeter(raft, shape, ways[free].tolist(), loaded.centroid)

    ring, d = ring_at(distance), steel.depth_under(loaded)
    inner = ring_at(0.75 * d)
    areas, depths = steel.at(ring.points)
    weights = ring.lengths * (ring.normals.T**2 + 1e-9)
    areas, depths = (areas * weights).sum(-1) / weights.sum(-1), depths.mean(-1)
    if code.rounded:
        areas = steel.band([load.centre for load in group], loaded, d)
    moments = model.plate.forces(inner.points)
    moments = np.array([(inner.lengths * inner.normals[:, i] ** 2) @ moments[i] for i in (0, 1)])
    force = _inside(model, ring.body, group)
    factor = min(load.veff or code.position_factors[min(free.sum(), 2)] for load in group)

    def utilisation(state):
        v = state.values
        x, y = np.where((moments @ state.u < 0) & free.any(), TOP, BOTTOM)
        d = (depths[x, 0] + depths[y, 1]) / 2 + v["d"]
        ratio = code.mean_ratio(areas[x, 0], areas[y, 1]) * v["steel"] / 1000 / d
        stress = state.code.concrete(ratio, d)
        if code.rounded:
            stress = stress * np.maximum(2 * d / 1000 / distance, 1)
        capacity = stress * d * ring.lengths.sum() * v["punching_model"]
        return (factor * force(state).clip(0) * v["shear_effect"] / capacity)[None]

    return utilisation


def distortion(model):
    """A row for each point: the slab's rotation from its best-fit plane, over the limit."""
    plate, raft = model.plate, model.raft
    x0, y0, x1, y1 = raft.slab.bounds
    x, y = (np.linspace(a, b, int((b - a) / 0.4) + 2) for a, b in ((x0, x1), (y0, y1)))
    points = np.stack(np.meshgrid(x, y), -1).reshape(-1, 2)
    at = plate.mesh.values(points[raft.on_slab(*points.T)])
    arms = np.c_[np.ones(len(plate.points)), plate.points]
    weighed = arms.T * plate.weights
    tilt = np.linalg.solve(weighed @ arms, weighed)[1:] @ plate.to_springs
    limit = float(raft.options.get("allowable_distortion", 0.002))

    def utilisation(state):
        _, along_x, along_y = np.split(state.u[: 3 * plate.mesh.count], 3)
        tilts = tilt @ state.u
        return np.hypot(at @ along_x - tilts[0], at @ along_y - tilts[1]) / limit

    return utilisation


def overturning(state):
    return state.overturning[None]


def every_strip(model):
    """Both faces of every column, and strips of 3h about 1 m apart over the rest of the raft."""
    raft, h = model.raft, model.raft["thickness"]
    low, high = np.reshape(raft.slab.bounds, (2, 2))
    limits = []
    for axis, other in ((0, 1), (1, 0)):

        def strip(at, start, end, axis=axis, other=other):
            start, end = max(start, low[other]), min(end, high[other])
            return (at, start, at, end) if axis == 0 else (start, at, end, at)

        own, zones = [], []
        for load in raft.supports:
            near, far = np.reshape(load.shape.bounds, (2, 2))
            faces = [at for at in (near[axis], far[axis]) if low[axis] + h < at < high[axis] - h]
            own += [strip(at, near[other] - 1.5 * h, far[other] + 1.5 * h) for at in faces]
            zones.append(load.shape.buffer(1.49 * h, join_style="mitre"))
        stations, starts = (
            np.linspace(a, b, int(b - a) + 2)
            for a, b in ((low[axis] + h, high[axis] - h), (low[other], high[other] - 3 * h))
        )
        mats = [strip(at, start, start + 3 * h) for at in stations for start in starts]
        lines = shapely.linestrings(np.reshape(mats, (-1, 2, 2)))
        mats = list(np.array(mats)[~shapely.intersects(lines, shapely.union_all(zones))])
        limits += [flexure(model, BOTTOM, axis, own)] if own else []
        limits += [flexure(model, face, axis, mats, 5) for face in (BOTTOM, TOP) if mats]
    return limits


def of_row(model, row):
    """The limit state of a row of RAFT_CHECKS, or None if it is of another kind."""
    title = row["limit state"]
    if title.startswith("Angular distortion"):
        return distortion(model)
    if found := re.fullmatch(r"Flexure, (bottom|top) ([xy])", title):
        face = ("bottom", "top").index(found[1])
        return flexure(model, face, "xy".index(found[2]), [box_of(row["note"])])
    if found := re.match(r"Beam shear, ([xy])", title):
        return shear(model, "xy".index(found[1]), box_of(row["note"]))
    if title.startswith("Punching") and not re.search("face|link", title):
        # A row for lesser groups names its group in the note. A large group is not spelt out.
        place = row["note"].partition(": ")[0] if row["place"] == "other groups" else row["place"]
        names, box = place.split(" + "), box_of(row["note"])
        spelt_out = set(names) <= {load.name for load in model.raft.supports}
        if spelt_out and not np.allclose(box, model.raft.slab.bounds, atol=0.01):
            return punching(model, names, box)
    return None
