"""What each load is, which piece of slab it stands on, and where its extra bars lie."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Bools, Floats, Ints
from raftxl.design import geometry
from raftxl.model.load_kinds import DEAD, kind_of
from raftxl.model.loads import Load
from raftxl.model.plan import inner_corners
from raftxl.model.raft import Raft

NO_LOAD = -1  # in place of a load's index, where only the mats count
BAND = 1.5  # thicknesses each side of a load: its strip, which the extra bars fill
REACH = 2.25  # thicknesses beyond its faces, up to which the extra bars count
SHEAR_STRIP = 6.0  # thicknesses: the width over which shear spreads, beside a wall or in a mat
WALL_ASPECT = 4.0
LONGEST_COLUMN = 2.0  # m: a longer load does not hold the slab flat, so it is checked beneath too
SKEW = np.radians(2.0)  # a wall or an edge nearer than this to the bars is taken as along them

_FARTHEST_MULTIPLE = 4.0  # of a variable load, beyond any that a design point reaches
_MINOR = 0.1  # of a neighbour's load


@dataclass(frozen=True, eq=False)
class Piece:
    """A part of the slab with one thickness and one set of mats. The main slab has no name."""

    name: str
    shape: BaseGeometry
    thickness: float

    @cached_property
    def edges(self) -> Floats:
        return geometry.segments_of(geometry.inset(self.shape))[0]


class Layout:
    """Intervals are [load, axis, low and high end] in m, along each load's own axes.

    Those are the bars' axes, except for a skew wall, which has its own.
    """

    def __init__(self, raft: Raft, loads: Sequence[Load], own_mats: Collection[str]) -> None:
        self.raft, self.loads, self.slab = raft, tuple(loads), raft.plan
        self.bounds = np.reshape(self.slab.bounds, (2, 2)).T
        self.edges = geometry.segments_of(geometry.inset(self.slab))[0]
        self.pieces = _pieces(raft, own_mats)
        self.footprints = np.array([load.footprint for load in loads], dtype=object)
        self.centres = np.reshape([(load.x, load.y) for load in loads], (-1, 2))
        self.is_round = np.array([bool(load.diameter) for load in loads], dtype=bool)
        # [load, axis, x and y]: along the footprint's sides, however it is turned on the bars.
        self.side_axes = geometry.axes(np.radians([load.angle for load in loads]))
        self.boxes = shapely.bounds(self.footprints).reshape(-1, 2, 2).transpose(0, 2, 1)
        self.piece = np.array([self._piece_under(each) for each in self.footprints], np.intp)
        self.thicknesses = np.array([piece.thickness for piece in self.pieces])
        self.h = self.thicknesses[self.piece]
        self._classify()
        self._place()

    def grown(self, margin: Floats) -> Floats:
        return np.asarray(self.faces + margin[:, None, None] * [-1, 1])

    def extent(self, direction: Floats) -> Floats:
        """[direction, load, low and high end]. On the skew, no more than its true outline."""
        half = np.diff(self.faces)[..., 0] / 2
        reach = np.add(*(np.abs(direction @ self.axes[:, n].T) * half[:, n] for n in (0, 1)))
        skew = np.flatnonzero(direction.all(axis=1))
        turned = self.side_axes
        true = sum(np.abs(direction[skew] @ turned[:, n].T) * self.sizes[:, n] for n in (0, 1)) / 2
        reach[skew] = np.minimum(reach[skew], np.where(self.is_round, half[:, 0], true))
        middle = direction @ self.centres.T
        return np.stack([middle - reach, middle + reach], axis=-1)

    def share_of_extras(self, segments: Floats, load: Ints, axis: Ints | int) -> Floats:
        """The fraction of each segment that a load's extra bars along `axis` cross."""
        if not self.loads:
            return np.zeros(len(segments))
        turned = segments @ self.axes[load].transpose(0, 2, 1)
        share = geometry.share_in_box(turned, self.zones[load, axis])
        return np.asarray(share * (self.runs[load, axis] & (load != NO_LOAD)))

    def best_owner(self, segments: Floats, axis: int, among: Bools) -> Ints:
        """For each segment, the load whose extra bars cross most of it."""
        owner, best = np.full(len(segments), NO_LOAD), np.full(len(segments), 1e-3)
        for load in np.flatnonzero(among & self.runs[:, axis]):
            share = geometry.share_in_box(segments @ self.axes[load].T, self.zones[load, axis])
            share *= 1 + 1e-6 * self.weight[load] / self.weight.max()
            owner, best = np.where(share > best, load, owner), np.maximum(share, best)
        return owner

    def polygons(self, load: Ints, boxes: Floats) -> NDArray[np.object_]:
        """Boxes in loads' own axes."""
        corners = np.stack([boxes[..., 0, [0, 1, 1, 0]], boxes[..., 1, [0, 0, 1, 1]]], axis=-1)
        return np.asarray(shapely.polygons(corners @ self.axes[load]))

    def clipped(self, shapes: NDArray[np.object_]) -> NDArray[np.object_]:
        """Convex shapes, less what lies off the slab."""
        return geometry.within(shapes, self.slab)

    def beside_corners(self, load: int, axis: int, span: Floats, clear: float) -> Floats:
        """Stations each side of the corners that narrow a load's lines, `clear` of its faces."""
        along, across = self.axes[load, [axis, 1 - axis]] @ self.corners[:, :2].T
        away = geometry.gap(along[:, None].repeat(2, axis=1), self.faces[load, axis])
        near = (away > clear) & (away < REACH * self.h[load])
        near &= (across > span.min() - 1e-3) & (across < span.max() + 1e-3)
        sides = 2 * geometry.INSET * np.array([-1, 1])
        return np.ravel(np.unique(along[near].round(7))[:, None] + sides)

    def clear_of_edges(self, piece: Piece, axis: int) -> BaseGeometry:
        """The piece, less what lies within a thickness of a free edge along `axis`.

        The twisting moment dies away there, as only a very fine mesh shows.
        """
        shift = np.eye(2)[axis] * min(piece.thickness, 0.49 * np.ptp(self.bounds[axis]))
        moved = (affinity.translate(self.slab, *each) for each in (shift, -shift))
        return shapely.intersection_all([piece.shape, *moved])

    def _piece_under(self, footprint: BaseGeometry) -> int:
        """The thinnest piece that carries a fair part of the load."""
        shares = [shapely.intersection(piece.shape, footprint).area for piece in self.pieces]
        carrying = [i for i, share in enumerate(shares) if share >= 0.2 * max(shares)]
        return min(carrying, key=lambda i: (self.pieces[i].thickness, -shares[i]))

    def _classify(self) -> None:
        self.sizes = np.reshape([(load.size_x, load.size_y) for load in self.loads], (-1, 2))
        kind = np.array([load.kind or "" for load in self.loads], dtype=object)
        longer, shorter = self.sizes.max(axis=1), self.sizes.min(axis=1)
        # Whatever its label, a load this small can punch.
        self.is_compact = longer <= LONGEST_COLUMN + 1e-9
        narrow = longer > WALL_ASPECT * shorter + 1e-9
        self.is_area = (kind == "area") & ~self.is_compact
        self.is_wall = narrow & ~self.is_compact & ~self.is_area & (kind != "column")
        self.is_column = ~self.is_area & ~self.is_wall
        self.is_wide = (shorter > LONGEST_COLUMN + 1e-9) & ~self.is_area
        dead, variable = np.reshape([_sizes(load) for load in self.loads], (-1, 2)).T
        self.can_pull = dead < _FARTHEST_MULTIPLE * np.array([*map(_lift, self.loads)])
        self.is_pushed = np.array([*map(_has_horizontal_load, self.loads)], dtype=bool)
        self.weight = (np.abs(dead) + variable + 1e-9) * np.minimum(
            1, SHEAR_STRIP * self.h / longer
        )
        self.is_concentrated = ~self.is_area & ~self.is_wide
        near = geometry.gap(self.boxes[:, None], self.boxes).max(axis=-1, initial=0)
        near = (near < SHEAR_STRIP * self.h[:, None]) & (self.piece[:, None] == self.piece)
        heaviest = (self.weight * self.is_concentrated * near).max(axis=1, initial=0)
        # A post beside a heavy column must not change how that column's slab is checked.
        self.is_minor = self.weight < _MINOR * heaviest

    def _place(self) -> None:
        angle = np.radians([load.angle for load in self.loads])
        turn = (angle + np.pi / 4) % (np.pi / 2) - np.pi / 4
        self.is_skew = ~self.is_compact & (np.abs(turn) > SKEW)
        self.axes = geometry.axes(np.where(self.is_skew, turn, 0.0))
        quarters = np.round((angle - turn) / (np.pi / 2)) % 2 == 1
        sizes = np.where(quarters[:, None], self.sizes[:, ::-1], self.sizes)
        # A round column counts as the square of equal area.
        sizes = sizes * np.sqrt(shapely.area(self.footprints) / sizes.prod(axis=1))[:, None]
        centres = np.einsum("lax,lx->la", self.axes, self.centres)
        self.faces = centres[..., None] + sizes[..., None] / 2 * [-1, 1]
        self.across = ~self.is_wall[:, None] | (sizes < sizes[:, ::-1])
        self.across &= ~self.is_area[:, None]
        self.runs = self.across | (self.is_skew & ~self.is_area)[:, None]
        self.room = np.reshape([self._room(i, at) for i, at in enumerate(centres)], (-1, 2, 2))
        self.reach, band = self.grown(REACH * self.h), self.grown(BAND * self.h)
        # The extra bars also fill a sliver left beside an edge. A second strip takes it in by
        # degrees, so that moving a column causes no jump.
        sliver, h = (self.room - band) * [-1, 1], self.h[:, None, None]
        self.band = np.where(sliver < h, self.room, band)
        self.strips = np.array(
            [band + np.minimum(sliver, most) * [-1, 1] for most in (0, np.maximum(h - sliver, 0))]
        )
        along = np.where(self.is_skew[:, None, None], self.across[:, None], np.eye(2, dtype=bool))
        self.zones = np.where(along[..., None], self.reach[:, None], self.band[:, None])

    def _room(self, load: int, centre: Floats) -> Floats:
        """How far the load's piece of slab extends each way, past any openings."""
        room = np.empty((2, 2))
        edges = self._unbroken[self.piece[load]]
        for axis in (0, 1):
            normal, tangent = self.axes[load, 1 - axis], self.axes[load, axis]
            stretches = geometry.clip_lines(edges, normal, tangent, centre[[1 - axis]])[1]
            stretches = stretches + geometry.INSET * np.array([-1, 1])
            met = stretches[geometry.overlap(stretches, self.faces[load, axis]) > 0]
            room[axis] = (met.min(), met.max()) if len(met) else self.faces[load, axis]
        return room

    @cached_property
    def corners(self) -> Floats:
        """[re-entrant corner, (x, y, thickness)], of the slab and of its steps."""
        found = inner_corners(self.slab, self.raft.pieces)
        return np.reshape([(*corner, h) for corner, h in found], (-1, 3))

    @cached_property
    def openings(self) -> list[BaseGeometry]:
        return [shapely.Polygon(ring) for ring in self.slab.interiors]

    @cached_property
    def _unbroken(self) -> list[Floats]:
        shapes = [shapely.union_all([piece.shape, *self.openings]) for piece in self.pieces]
        return [geometry.segments_of(geometry.inset(shape))[0] for shape in shapes]


def _pieces(raft: Raft, own_mats: Collection[str]) -> list[Piece]:
    """A region that changes only the ground is part of the main slab."""
    thick = {region.name for region in raft.regions if region.thickness is not None}
    apart = [
        n in thick or n.casefold() in own_mats or h != raft.thickness for n, _, h in raft.pieces
    ]
    regions = [Piece(*each) for each, own in zip(raft.pieces, apart, strict=True) if own]
    rest = [each.geometry for each, own in zip(raft.pieces, apart, strict=True) if not own]
    if not regions:
        return [Piece("", raft.plan, raft.thickness)]
    return [Piece("", shapely.union_all(rest), raft.thickness)] * bool(rest) + regions


def _sizes(load: Load) -> tuple[float, float]:
    """The dead load in kN, and the sum of the others with moments as pairs of forces."""
    lever = max(load.size_x, load.size_y, 1.0)
    moments = sum(abs(each.mx) + abs(each.my) for each in load.actions.values()) / lever
    others = sum(abs(each.force) for case, each in load.actions.items() if case != DEAD.name)
    return load.dead.force, others + moments


def _has_horizontal_load(load: Load) -> bool:
    return any(each.hx or each.hy for each in load.actions.values())


def _lift(load: Load) -> float:
    return sum(
        abs(each.force) if kind_of(case).reversible else max(-each.force, 0)
        for case, each in load.actions.items()
        if case != DEAD.name
    )
