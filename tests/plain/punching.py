"""Punching by statics: the loads of a group, less the net soil pressure inside a perimeter.

Choices that favour the raft:
- A position factor applies to columns whose basic perimeters meet. Walls and far pairs take 1.
- Other columns and walls inside a perimeter count only if they help. Their own group has them.
  That is how a stiff wall relieves a column within it. `wall_punching` has the two together.
- A face's bars count if that face is in tension at 0.75d or at the perimeter, along the bars or
  across the crack. A closed perimeter may always use the face that its load puts in tension.
- Moments add to single columns only, one axis at a time, and not across a free edge.
"""

import numpy as np
import shapely

from tests.plain import perimeters as geometry
from tests.plain.finding import Finding, position
from tests.plain.steel import BOTTOM, TOP

FORMS = ("closed", "to one edge", "to two edges")


class Punching:
    def __init__(self, solved, steel, code):
        self.solved, self.steel, self.code, self.raft = solved, steel, code, solved.raft
        self.edges = geometry.Edges(self.raft)
        self.links_needed = dict.fromkeys(steel.links, 0.0)  # m from the face

    def findings(self):
        raft, code = self.raft, self.code
        depths = {load: self.steel.depth_under(load.shape) for load in raft.supports}
        for load, d in depths.items():
            if load.kind == "column":
                yield self._face(load, d)
        loose = [load for load in raft.supports if load.kind == "column" or not load.height]
        for group in geometry.groups(loose, 4 * max(depths.values(), default=0)):
            d = max(depths[load] for load in group)
            angle = group[0].angle if len(group) == 1 else 0
            area = geometry.loaded_area([load.shape for load in group], code.rounded, angle)
            yield from self._around(group, area, d, " + ".join(load.name for load in group))
        for name, region in self._thickenings():
            if group := [load for load in raft.supports if region.covers(load.shape.centroid)]:
                outside = shapely.get_coordinates(region.buffer(0.05))
                d = self.steel.at(outside)[1].mean(1).max(0).min() / 1000
                shapes = [region.intersection(raft.outline), *(load.shape for load in group)]
                area = geometry.loaded_area(shapes, True)
                yield from self._around(group, area, d, f"beyond {name}", beyond=True)

    def _thickenings(self):
        raft = self.raft
        regions = raft.regions.items()
        return [(n, r) for n, r in regions if raft.get(f"thickness_{n}") > raft["thickness"]]

    def _face(self, load, d):
        shape = load.shape.intersection(self.raft.outline)
        ring = geometry.perimeter(self.raft, shape.buffer(0.002), (), shape.centroid)
        if ring is None:
            return Finding("face", load.name, 0.0)
        flush = min(self.edges.touched(ring.body), 2)
        factor = load.veff or self.code.position_factors[flush]
        force = self.solved.actions[load][0]
        force = force + self.solved.eased_by_walls(load, ring.body)
        force = np.minimum(abs(force), abs(force - self.solved.relief(ring.overhung))).max()
        stress = factor * force / ring.lengths.sum() / d / 1000
        return Finding("face", load.name, stress / self.code.face(), f"v = {stress:.3f}")

    def _distances(self, group, area, d):
        """Where to look, in d from the face."""
        distances = list(self.code.perimeters)
        reach = max(self.steel.reach_at(load, area.centroid) for load in group) / d
        if self.code.rounded:
            return distances + [reach + 1.5] * bool(reach > 0.5)
        return distances + list(np.arange(4.5, reach + 2.25, 0.75))

    def _around(self, group, area, d, place, beyond=False):
        raft, code = self.raft, self.code
        centres = [load.centre for load in group]
        seed = shapely.MultiPoint(centres)
        holders = [r for _, r in self._thickenings() if not beyond and r.covers(seed)]
        thin = d - raft.thickness_under(area) + raft["thickness"]

        def shape_at(a):
            shape = geometry.offset(area, a * d, code.rounded)
            for region in holders:  # A crack that leaves a thickening surfaces sooner.
                limit = geometry.offset(region.union(area), a * thin, code.rounded)
                shape = shape.intersection(limit).convex_hull
            return shape

        def local_depth(points, a):
            """Whether the slab at each point sets the depth, and not that under the loads."""
            gaps = [shapely.distance(region, shapely.points(points)) for region in holders]
            return np.min(gaps, 0) > 0.97 * a * thin if gaps else np.zeros(len(points), bool)

        under = self.steel.band(centres, area, d) if code.rounded and not beyond else None
        far = not geometry.is_joined(group, 7.5 * d)
        distances = [code.basic] if far else self._distances(group, area, d)
        shapes = {a: shape_at(a) for a in distances}
        for form in self.edges.forms(area, d):
            inner = geometry.perimeter(raft, shape_at(0.75), form, seed)
            tension = self._tension(inner)
            for a, shape in shapes.items():
                ring = geometry.perimeter(raft, shape, form, seed)
                if ring is None:
                    continue
                force, way = self._force(group, ring)
                if not force.any():
                    continue
                faces = tension | self._tension(ring)
                faces |= np.array([way > 0, way < 0])[:, None] & (not form)
                faces |= ~faces.any(0)
                lengths = ring.lengths
                if len(group) == 1 and group[0].kind == "column" and not beyond:
                    along = ring.normals[:, ::-1] * (1, -1) * lengths[:, None]
                    finer = (ring.points + share * along for share in np.linspace(-0.45, 0.45, 10))
                    lit = [geometry.unshaded(raft, group[0], points, d) for points in finer]
                    lengths = lengths * np.mean(lit, 0)
                if not lengths.any():
                    continue
                legs = 0 if beyond else self._legs(group, area, ring, form, a, d)
                depth = 0 if beyond else np.where(local_depth(ring.points, a), 0, d)
                plain, linked = self._resistance(ring, lengths, depth, faces, under, a, legs)
                demand = self._effective(group, ring, form, force, d, beyond)
                if (demand > plain).any():
                    for load in set(group) & set(self.links_needed):
                        self.links_needed[load] = max(self.links_needed[load], a * d)
                i = np.argmax(demand / linked)
                detail = (
                    f"{FORMS[len(form)]} at {a:.3g}d, {position(raft, ring.points)}, "
                    f"u = {lengths.sum():.3f} m, V = {force[i]:.0f}, Veff = {demand[i]:.0f}, "
                    f"resistance = {linked[i]:.0f} kN, {self.solved.combinations[i].name}"
                )
                yield Finding("punching", place, demand[i] / linked[i], detail)

    def _force(self, group, ring):
        """The shear in the direction of the loads, and that direction (+1 is down)."""
        actions = self.solved.actions
        force = sum(actions[load][0] for load in group)
        way = np.where(force < 0, -1, 1)
        shear = way * (force - self.solved.relief(ring.overhung))
        for load in self.raft.supports:
            if load not in group:
                shear += np.minimum(way * self.solved.passed_down(load, ring.body), 0)
        return shear.clip(0), way

    def _tension(self, ring):
        """Whether each [face, direction, combination] is in tension where its bars cross."""
        if ring is None:
            return np.zeros((2, 2, len(self.solved.combinations)), bool)
        moments = self.solved.cells.between(self.solved.moments, ring.points)
        x, y = ring.normals.round(6).T
        crossing = ring.lengths * np.array([x * x, y * y])
        along_bars = np.einsum("dp,pdc->dc", crossing, moments[:, :2])
        across_crack = crossing @ np.einsum("kp,pkc->pc", [x * x, y * y, 2 * x * y], moments)
        means = np.array([along_bars, across_crack])
        return np.array([(means > 0).any(0), (means < 0).any(0)])

    def _legs(self, group, area, ring, form, a, d):
        """The area in mm² of the link legs that this perimeter may count."""
        if not any(load in self.steel.links for load in group):
            return 0.0
        pitch = max(self.steel.links[load][1] for load in group if load in self.steel.links)
        inner, outer = (
            geometry.run_out(geometry.offset(area, at * d, self.code.rounded), form)
            for at in self.code.link_zone(a, pitch / 1000 / d)
        )
        band = outer.difference(inner).intersection(ring.body).intersection(self.raft.slab)
        total = 0.0
        for density, zone in self.steel.link_zones(self.steel.links):
            if band.area > 0:
                total += density * band.intersection(zone).area * 1e6
                band = band.difference(zone)
        return total

    def _resistance(self, ring, lengths, least_depth, faces, under, a, legs):
        """kN without and with links, for the better choice of the faces that may count."""
        areas, depths = self.steel.at(ring.points)
        weights = ring.lengths * (ring.normals.T**2 + 1e-9)
        crossing = (areas * weights).sum(-1) / weights.sum(-1)
        if under is not None:
            crossing = under if a <= 2 else np.maximum(under, crossing)
        # Add the extra thickness under the loads, while keeping each layer's own cover.
        step = 1000 * least_depth - depths.mean(1).max(0)
        depths = depths + np.where(step > 40, step, 0)
        best = np.zeros((2, faces.shape[-1]))
        for x in (BOTTOM, TOP):
            for y in (BOTTOM, TOP):
                allowed = faces[x, 0] & faces[y, 1]
                if allowed.any():
                    d = (depths[x, 0] + depths[y, 1]) / 2
                    ratio = self.code.mean_ratio(crossing[x, 0], crossing[y, 1]) / 1000 / d
                    links = (0, legs / (1000 * lengths @ d))
                    force = [self.code.punching(ratio, d, a, s) * d @ lengths for s in links]
                    best = np.maximum(best, np.outer(force, allowed))
        return best

    def _effective(self, group, ring, form, force, d, beyond):
        """The shear with the factor for position, or with the column's moment if that is more."""
        code = self.code
        columns = all(load.kind == "column" for load in group)
        meet = len(group) == 1 or (not beyond and geometry.is_joined(group, 2 * code.basic * d))
        # A cut right across a narrow arm is beam shear, which has no factor for position.
        if not (columns and meet) or self.edges.spanned(ring.body):
            return force
        # A run to one edge that also meets another is a corner's perimeter.
        edges = min(self.edges.touched(ring.body), 2) if form else 0
        floor = min(code.position_factors[len(form)], code.position_factors[edges])
        demand = force * min(load.veff or floor for load in group)
        load = group[0]
        moments = self.solved.actions[load][1:]
        if len(group) > 1 or load.veff or beyond or len(form) > 1 or not moments.any():
            return demand
        if self.edges.touched(ring.body) != len(form):
            return demand
        own = np.radians(load.angle) + np.array([0, np.pi / 2])
        ways = [np.array([-form[0][1], form[0][0]])] if form else np.c_[np.cos(own), np.sin(own)]
        for way in ways:
            across, moment = np.array([-way[1], way[0]]), abs(way @ moments)
            if code.rounded:
                c1, c2 = (np.ptp(shapely.get_coordinates(load.shape) @ v) for v in (way, across))
                k = np.interp(c1 / c2 / (1 + len(form)), (0.5, 1, 2, 3), (0.45, 0.6, 0.7, 0.8))
                modulus = abs((ring.points - load.centre) @ way) @ ring.lengths
                raised = force + k * moment * ring.lengths.sum() / modulus
            else:
                side = np.ptp(shapely.get_coordinates(ring.body) @ across)
                raised = (1.25 if form else 1) * force + 1.5 * moment / side
            demand = np.maximum(demand, raised)
        return demand
