"""Stiff walls as Timoshenko beams. Units are kN and m, and settlement is downward.

A wall has a node over each of its pads, which settles by the slab's mean over that pad. Walls that
touch share the settlement of one more node, where their centre lines meet. Every node has a
rotation that belongs to its wall alone, so no moment passes to the slab or to another wall.
The walls' unknowns follow the slab's: the junctions' settlements, and then the rotations.
"""

import itertools

import numpy as np
import shapely
from scipy import sparse

from tests.plain.cells import TOUCH
from tests.plain.clouds import cloud, pad_count

SHORTEST = 0.001  # m. It bounds the stiffness between two nodes that coincide.


def junctions(walls):
    """Each point where walls meet, with the set of those walls."""
    found = []
    for a, b in itertools.combinations(walls, 2):
        contact = a.shape.buffer(TOUCH).intersection(b.shape)
        if contact.is_empty:
            continue
        point = shapely.get_coordinates(contact.centroid)[0]
        if abs(a.along @ b.across) > 0.1:
            point = a.centre + a.along * ((b.centre - a.centre) @ b.across) / (a.along @ b.across)
        known = [met for at, met in found if np.hypot(*(at - point)) < TOUCH]
        if known:
            known[0].update((a, b))
        else:
            found.append((point, {a, b}))
    return found


class Beam:
    """One wall. Its matrices act on all the unknowns, and have a row for each element or pad."""

    def __init__(self, plate, wall, meetings, first_rotation):
        """`meetings` gives the point of each of its junctions, by the number of its unknown."""
        count, length = pad_count(wall), max(wall.size)
        points = cloud(wall)[0]
        pad = ((wall.station(points) / length + 0.5) * count).astype(int)
        # From values at the wall's points to their mean on each pad.
        self.means = sparse.csr_array((1 / np.bincount(pad)[pad], (pad, np.arange(len(pad)))))
        met = np.reshape(list(meetings.values()), (-1, 2))
        stations = wall.station(np.vstack([self.means @ points, met]))
        unknown = sparse.eye_array(plate.unknowns, format="csr")
        settlements = sparse.vstack(
            [self.means @ plate.settlements(points), unknown[np.array(list(meetings), int)]]
        )
        rotations = unknown[first_rotation + np.arange(len(stations))]
        order = np.argsort(stations)
        node = sparse.eye_array(len(stations), format="csr")
        self.steps = node[order[1:]] - node[order[:-1]]
        self.lengths = self.steps @ stations
        halves = sparse.diags_array(self.lengths / 2) @ abs(self.steps)
        self.slips = self.steps @ settlements - halves @ rotations
        self.turns = self.steps @ rotations

        modulus = 1000 * plate.raft["e"]
        width, height = min(wall.size), wall.height
        bending = modulus * width * height**3 / 12
        shearing = 5 / 6 * modulus / 2 / (1 + plate.raft.get("poisson", 0.2)) * width * height
        span = self.lengths.clip(SHORTEST)
        # With the second term, an element is exact for loads at its nodes.
        against_slip = 1 / (span / shearing + span**3 / 12 / bending)
        self.shears = sparse.diags_array(against_slip) @ self.slips
        self.moments = sparse.diags_array(bending / span) @ self.turns

    @property
    def stiffness(self):
        return self.slips.T @ self.shears + self.turns.T @ self.moments

    def handed_down(self, u):
        """What the beam adds to the load at each of the wall's points, at its full stiffness."""
        on_nodes = -self.steps.T @ (self.shears @ u)
        return self.means.T @ on_nodes[: self.means.shape[0]]

    def greatest_moment(self, u):
        change = abs(self.shears @ u) * self.lengths[:, None] / 2
        return (abs(self.moments @ u) + change).max(0)


class Framework:
    """Numbers the unknowns of all the stiff walls, from `first` on."""

    def __init__(self, walls, first):
        found = junctions(walls)
        self.meetings = {
            wall: {first + i: point for i, (point, met) in enumerate(found) if wall in met}
            for wall in walls
        }
        self.end, self.first_rotation = first + len(found), {}
        for wall in walls:
            self.first_rotation[wall] = self.end
            self.end += pad_count(wall) + len(self.meetings[wall])

    def beams(self, plate):
        return {w: Beam(plate, w, met, self.first_rotation[w]) for w, met in self.meetings.items()}
