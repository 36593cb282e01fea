"""Punching under parts of stiff walls, with the force that they really pass down.

A loaded area is the hull of whatever touching walls and columns lie within a square about a site.
The sites are the walls' ends and junctions, the columns within them, and the peaks of their force.
Each perimeter is tried whole, by statics. Its outer part, which does not cut back across a wall, is
also tried alone, with the plate's shear.

Choices that favour the raft:
- There is no factor for position, nor for moments.
- Loads that are no part of the loaded area count only if they help.
- An outer part under 4d long is not tried, nor one round a perimeter that holds another load.
"""

import numpy as np
import shapely
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks
from scipy.sparse.csgraph import connected_components
from shapely import affinity

from tests.plain import perimeters as geometry
from tests.plain.beams import junctions
from tests.plain.cells import TOUCH
from tests.plain.clouds import PAD, cloud
from tests.plain.finding import Finding, position
from tests.plain.punching import FORMS, Punching

REACHES = (0.75, 1.5, 3.0)  # of a loaded area from its site, in d


def assemblies(raft):
    """Each set of loads that touch one another and hold a stiff wall."""
    loads = raft.supports
    shapes = np.array([load.shape for load in loads])
    count, numbers = connected_components(shapely.dwithin(shapes[:, None], shapes, TOUCH))
    sets = ([w for w, n in zip(loads, numbers, strict=True) if n == i] for i in range(count))
    return [members for members in sets if any(load.height for load in members)]


class WallPunching(Punching):
    def findings(self):
        for members in assemblies(self.raft):
            d = max(self.steel.depth_under(load.shape) for load in members)
            seen = set()
            for wall, window in self._windows(members, d):
                parts = {load: load.shape.intersection(window) for load in members}
                parts = {load: part for load, part in parts.items() if part.area > 1e-3}
                # A column is taken whole or not at all.
                shapes = [part if load.height else load.shape for load, part in parts.items()]
                area = geometry.loaded_area(shapes, self.code.rounded, wall.angle)
                if (key := tuple(np.round([*area.bounds, area.area], 2))) not in seen:
                    seen.add(key)
                    yield from self._round_part(list(parts), area, d, wall.name)

    def _windows(self, members, d):
        """Squares along the walls that cut out the loaded areas. Each wall is also taken whole."""
        walls = [load for load in members if load.height]
        yield walls[0], shapely.union_all([load.shape for load in members])
        known = [
            *(point for point, _ in junctions(walls)),
            *(w.centre for w in members if not w.height),
        ]
        sites = []
        for wall in walls:
            yield wall, wall.shape
            ends = wall.centre + np.outer((-0.5, 0.5), max(wall.size) * wall.along)
            for site in (*known, *ends, *self._peaks(wall, d)):
                is_new = all(np.hypot(*(site - other)) > d / 2 for other in sites)
                if is_new and wall.shape.distance(shapely.Point(site)) < min(wall.size):
                    sites.append(site)
                    for reach in np.multiply(REACHES, d):
                        square = shapely.box(*(site - reach), *(site + reach))
                        yield wall, affinity.rotate(square, wall.angle)

    def _peaks(self, wall, d):
        """Where the force on a length of 2d is greatest, either way, in any combination."""
        means = self.solved.plate.beams[wall].means
        forces = uniform_filter1d(means @ self.solved.clouds[wall][1], int(2 * d / PAD) | 1, 0)
        envelope = abs(forces).max(1)
        return (means @ cloud(wall)[0])[find_peaks(envelope, prominence=0.05 * envelope.max())[0]]

    def _round_part(self, group, area, d, place):
        code, seed = self.code, area.centroid
        under = self.steel.band(seed.coords, area, d) if code.rounded else None
        # Whole perimeters vary slowly, so every other one of a Eurocode's is enough.
        distances = [
            a for a in self._distances(group, area, d) if not code.rounded or a % 0.5 != 0.25
        ]
        shapes = {a: geometry.offset(area, a * d, code.rounded) for a in (0.75, *distances)}
        for form in self.edges.forms(area, d, reach=4):
            tension = self._tension(geometry.perimeter(self.raft, shapes[0.75], form, seed))
            for a in distances:
                ring = geometry.perimeter(self.raft, shapes[a], form, seed)
                if ring is None:
                    continue
                force, way = self._force(group, ring)
                faces = tension | self._tension(ring)
                faces |= np.array([way > 0, way < 0])[:, None] & (not form)
                faces |= ~faces.any(0)
                legs = self._legs(group, area, ring, form, a, d)
                tries = {"whole": (ring, force)}
                tries |= self._outer_part(group, area, ring, a, d, force, way)
                for name, (part, demand) in tries.items():
                    length = part.lengths.sum()
                    own = legs * length / ring.lengths.sum()
                    capacity = self._resistance(part, part.lengths, d, faces, under, a, own)[1]
                    i = np.argmax(demand / capacity)
                    detail = (
                        f"{name}, {FORMS[len(form)]} at {a:.3g}d, "
                        f"{position(self.raft, part.points)}, u = {length:.3f} m, "
                        f"{demand[i]:.0f} on {capacity[i]:.0f} kN, "
                        f"{self.solved.combinations[i].name}"
                    )
                    yield Finding("punching", f"part of {place}", demand[i] / capacity[i], detail)

    def _force(self, group, ring):
        """The shear in the direction of the loads inside, and that direction (+1 is down)."""
        inside = {load: self.solved.passed_down(load, ring.body) for load in self.raft.supports}
        force = sum(inside[load] for load in group)
        way = np.where(force < 0, -1, 1)
        shear = way * (force - self.solved.relief(ring.overhung))
        shear += sum(np.minimum(way * f, 0) for load, f in inside.items() if load not in group)
        return shear.clip(0), way

    def _outer_part(self, group, area, ring, a, d, force, way):
        """The points that are the full distance from the walls, and the shear that crosses them."""
        if a < 1 or any(
            w.shape.intersects(ring.body) for w in self.raft.supports if w not in group
        ):
            return {}
        points = shapely.points(ring.points)
        walls = shapely.union_all([load.shape for load in group])
        beyond = walls.difference(area.buffer(0.01))
        part = shapely.distance(points, walls.intersection(area)) < shapely.distance(points, beyond)
        if part.all() or ring.lengths[part].sum() < 4 * d:
            return {}
        shears = self.solved.shears[self.solved.cells.index(ring.points)]
        flow = -way * np.einsum("pkc,pk,p->pc", shears, ring.normals, ring.lengths)
        # The plate's shear is scaled down where its total passes that of statics.
        scale = np.minimum(force / np.maximum(flow.sum(0), 1e-9), 1)
        return {"outer part": (ring.only(part), (flow[part].sum(0) * scale).clip(0))}
