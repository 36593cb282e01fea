"""How a wall's load is spread along it, over the short straight lengths called its *patches*.

A *station* is a distance along the wall's centre line, in m. A *joint* is a point of the wall at
which a frame program gives a reaction, and its *stretch* runs half way to the next joints. A *pad*
is a patch of a stiff wall, through which that wall bears on the slab.

An action is held as the five numbers (force, mx, my, hx, hy), in kN and kNm. This module works on
such arrays alone, and `Load.patches` turns its results into loads.
"""

import math
from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Floats
from raftxl.model.no_tension import SLICES, relief

# m. A stiff wall's pads are about this long. The two at its ends are half as long, because the
# force gathers there.
PAD_LENGTH = 0.5
# A ring is taken as a polygon with at least this many sides, and never fewer than it needs pads.
_LEAST_SIDES = 32
_SAME_STATION = 1e-3  # m. Joints that are closer than this share one stretch.


@dataclass(frozen=True)
class CentreLine:
    """The centre line of a straight wall or a ring.

    Attributes:
        centre: x and y in m.
        length: m. For a ring it is the circumference.
        width: the wall's, in m.
        angle: of a straight wall, in radians anticlockwise from x.
        is_ring: a ring's stations run anticlockwise from the point at its greatest x.
    """

    centre: tuple[float, float]
    length: float
    width: float
    angle: float = 0.0
    is_ring: bool = False

    @property
    def radius(self) -> float:
        """A ring's radius in m."""
        return self.length / (2 * math.pi)

    def points(self, stations: Floats) -> Floats:
        """The points at these stations, as [station, x and y]."""
        if self.is_ring:
            return np.asarray(self.centre + self.radius * _unit(stations / self.radius))
        along = _unit(np.array(self.angle))
        return np.asarray(self.centre + (stations[:, None] - self.length / 2) * along)

    def angles(self, stations: Floats) -> Floats:
        """The line's direction at these stations, in radians anticlockwise from x."""
        if self.is_ring:
            return stations / self.radius + math.pi / 2
        return np.full(len(stations), self.angle)

    def stations(self, points: Floats) -> Floats:
        """The station nearest to each of `points` [point, x and y].

        A straight line is taken to run on past its ends, so a station may lie beyond them.
        """
        offsets = points - self.centre
        if self.is_ring:
            return np.asarray(np.arctan2(offsets[:, 1], offsets[:, 0]) * self.radius % self.length)
        return np.asarray(offsets @ _unit(np.array(self.angle)) + self.length / 2)


def patch_ends(line: CentreLine, joints: Floats, *, is_stiff: bool) -> Floats:
    """The rising stations at which a wall is cut into patches, from 0 to its length.

    A ring is cut evenly, and a stiff wall into pads. Any other wall is cut into the stretches of
    its `joints` [joint, x and y]. If one of those is far from the middle of its stretch, the load
    may be gathered within a stretch, so each is then cut into lengths like pads.
    """
    pads = math.ceil(line.length / PAD_LENGTH - 1e-6)
    if line.is_ring:
        # With a multiple of four sides, the polygon is alike along x and along y.
        return np.linspace(0, line.length, 4 * math.ceil(max(pads, _LEAST_SIDES) / 4) + 1)
    if is_stiff:
        inner = (np.arange(pads) + 0.5) * line.length / pads
        return np.concatenate([[0.0], inner, [line.length]])
    spans = stretches(line, joints)
    limits = np.unique(spans)
    if np.abs(line.stations(joints) - spans.mean(axis=1)).max() <= PAD_LENGTH + _SAME_STATION:
        return limits
    counts = np.ceil(np.diff(limits) / PAD_LENGTH - 1e-6)
    return np.interp(np.arange(counts.sum() + 1), np.append(0, np.cumsum(counts)), limits)


def spread(
    line: CentreLine, ends: Floats, totals: Floats, joints: Floats, at_joints: Floats
) -> Floats:
    """The action on each patch, about its own centre, as [case, patch, 5].

    Each joint's action is spread evenly over its stretch. Whatever is then left of the totals acts
    as a pressure that varies linearly over the whole wall. That is the wall's own load, and the
    moment that was lost by moving each joint's force to the middle of its stretch. So the patches
    have exactly the wall's total force and moments. Putting back the lost moment makes no tension
    in a wall whose joints all push, as `no_tension` describes.

    Args:
        line: the wall's centre line.
        ends: the stations between the patches, from `patch_ends`.
        totals: [case, 5], of the wall and its joints together, about the wall's centre.
        joints: [joint, x and y].
        at_joints: [case, joint, 5], each about its own joint.
    """
    middles, lengths = (ends[:-1] + ends[1:]) / 2, np.diff(ends)
    offsets = line.points(middles) - line.centre
    on_patches = _shares(line, ends, joints) @ at_joints
    if len(joints):
        own_forces = totals[:, 0] - at_joints[:, :, 0].sum(axis=1)
        forces = on_patches[:, :, 0] + np.outer(own_forces, lengths / line.length)
        on_patches += _reliefs(line, ends, forces, at_joints[:, :, 0] @ (joints - line.centre))
    left = totals - about_origin(on_patches, offsets)

    # `own` is each patch's second moment of area about its centre, over its area: [patch, 2, 2].
    along = _unit(line.angles(middles))
    across = along[:, ::-1] * [-1, 1]
    own = np.einsum("p,pi,pj->pij", lengths**2 / 12, along, along)
    own += line.width**2 / 12 * np.einsum("pi,pj->pij", across, across)
    share = lengths / line.length
    whole = np.einsum("p,pij->ij", share, own + np.einsum("pi,pj->pij", offsets, offsets))
    gradient = left[:, 1:3] @ np.linalg.inv(whole)
    on_patches[:, :, 0] += share * (left[:, :1] + gradient @ offsets.T)
    on_patches[:, :, 1:3] += np.einsum("p,pij,cj->cpi", share, own, gradient)
    on_patches[:, :, 3:] += share[:, None] * left[:, None, 3:]
    return np.asarray(on_patches)


def about_origin(actions: Floats, offsets: Floats) -> Floats:
    """The sum [case, 5] of `actions` [case, point, 5], which act at `offsets` [point, x and y]."""
    total = actions.sum(axis=1)
    total[:, 1:3] += actions[:, :, 0] @ offsets
    return np.asarray(total)


def _reliefs(line: CentreLine, ends: Floats, forces: Floats, moments: Floats) -> Floats:
    """The actions [case, patch, 5] that rid the patches of invented tension. They sum to nothing.

    `forces` [case, patch] are in kN, as they are before the lost moment is put back. `moments`
    [case, mx and my] are those of the joints' forces about the wall's centre. A moment that was
    given as such is not among them, since its tension is not invented.
    """
    lengths = np.repeat(np.diff(ends) / SLICES, SLICES)
    places = line.points(np.cumsum(lengths) - lengths / 2) - line.centre
    centres = line.points((ends[:-1] + ends[1:]) / 2) - line.centre
    arms = places - np.repeat(centres, SLICES, axis=0)
    given = np.repeat(forces / SLICES, SLICES, axis=1)
    # A straight wall's slices have no arm across it, so only the moment along it is put back here.
    inverse = np.linalg.pinv(places.T * lengths @ places, rcond=1e-9)
    linear = given + (moments - given @ places) @ inverse @ places.T * lengths
    on_slices = np.zeros((*given.shape, 5))
    for case, actions in enumerate(on_slices):
        added, couples = relief(given[case], linear[case], lengths, places)
        actions[:, :3] = np.column_stack([added, couples + added[:, None] * arms])
    return np.asarray(on_slices.reshape(*forces.shape, SLICES, 5).sum(axis=2))


def stretches(line: CentreLine, joints: Floats) -> Floats:
    """The stations between which each joint's load spreads, as [joint, start and end].

    The first and last joints of a straight wall reach to its ends. On a ring they reach half way
    to each other, so their stretches may run below 0 or past the circumference.
    """
    stations = np.clip(line.stations(joints), 0, line.length)
    in_order = np.sort(stations)
    distinct = in_order[np.diff(in_order, prepend=-np.inf) > _SAME_STATION]
    first = (distinct[0] + distinct[-1] - line.length) / 2 if line.is_ring else 0.0
    limits = np.concatenate([[first], (distinct[:-1] + distinct[1:]) / 2, [first + line.length]])
    if len(distinct) > 1 and not line.is_ring:
        # A joint at a junction lies beyond the wall's end, and half way is measured from there. But
        # it keeps at least half of the stretch that it would have at the end itself.
        beyond, gaps = line.stations(joints) - stations, np.diff(distinct)
        limits[1] += max(beyond.min(), -gaps[0] / 2) / 2
        limits[-2] += min(beyond.max(), gaps[-1] / 2) / 2
    own = np.searchsorted(distinct, stations, side="right") - 1
    return np.column_stack([limits[own], limits[own + 1]])


def _shares(line: CentreLine, ends: Floats, joints: Floats) -> Floats:
    """[patch, joint]: the fraction of each joint's stretch that lies in each patch."""
    shares = np.zeros((len(ends) - 1, len(joints)))
    if len(joints):
        start, end = stretches(line, joints).T
        for turn in (-1, 0, 1) if line.is_ring else (0,):
            reached = np.clip(ends[:, None] + turn * line.length, start, end)
            shares += np.diff(reached, axis=0) / (end - start)
    return shares


def _unit(angles: Floats) -> Floats:
    """The unit vectors at these angles from x, as [..., x and y]."""
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)
