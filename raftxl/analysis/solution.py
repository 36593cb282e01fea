"""What a solved raft does, on any mesh, under one combination or each of many parts."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from raftxl.analysis.contact import Response
from raftxl.analysis.matrices import Reader, Sparse, blocks, sparse
from raftxl.analysis.slab import Slab
from raftxl.analysis.spacing import Box
from raftxl.arrays import Bools, Floats
from raftxl.model.raft import Raft

QUANTITIES = ("settlement", "pressure", "mx", "my", "mxy", "vx", "vy")

_SLOPES = ("slope_x", "slope_y")
_KEPT_BYTES = 360e6  # of fields; beyond this they are worked out each time


class Peak(NamedTuple):
    value: float
    place: tuple[float, float]


class Peaks(NamedTuple):
    settlement: Peak
    pressure: Peak
    distortion: Peak


@dataclass(frozen=True, eq=False)
class Solution:
    """Results have the parts along their last axis, and are worked out when asked for.

    Settlement is in mm, pressure in kPa, moments in kNm/m with tension below positive, and
    shears in kN/m with vx = ∂mx/∂x + ∂mxy/∂y. A point just off the slab is read at its edge.
    """

    raft: Raft
    slab: Slab
    response: Response
    shares: Sparse  # the loads at the slab's slots are shares @ amounts
    amounts: Floats
    lifts: bool = False
    has_extra_reactions: bool = False  # whether some parts have extra forces on the cells
    _fields: dict[tuple[str, int], Floats] = field(default_factory=dict, init=False, repr=False)

    @property
    def parts(self) -> int:
        return int(self.amounts.shape[1])

    @property
    def cell_forces(self) -> Floats:
        """[cell, part] in kN of compression."""
        return self.response.cell_forces

    def at(self, quantity: str | Sequence[str], points: ArrayLike) -> Floats:
        """[point, part]; or [point, quantity, part] for several quantities."""
        where = np.asarray(points, dtype=float).reshape(-1, 2)
        return self._read(quantity, self.slab.at(where), where[:, None], np.ones(1))

    def mean_along(self, quantity: str | Sequence[str], lines: ArrayLike) -> Floats:
        """The mean over each straight line [line, end, 2] on the slab, shaped as from `at`."""
        ends = np.asarray(lines, dtype=float).reshape(-1, 2, 2)
        along, weights = np.polynomial.legendre.leggauss(16 if "pressure" in quantity else 1)
        samples = ends[:, :1] + np.diff(ends, axis=1) * (along[:, None] + 1) / 2
        uses = self.parts * (1 if isinstance(quantity, str) else len(quantity))
        return self._read(quantity, self.slab.along(ends, uses), samples, weights / 2)

    def bearing_pressure_at(self, points: Floats) -> Floats:
        """The pressure in kPa to compare with an allowable one, as [point, part].

        On springs it is the pressure at the point. On a continuum, where that has no bound at an
        edge, it is the mean over the nearest square of side `Cells.square` on the slab.
        """
        if not self.raft.ground.is_continuum:
            return self.at("pressure", points)
        cells = self.slab.cells
        return cells.mean_pressure(cells.square_centres(points), self.cell_forces)

    def reaction_in(self, polygons: ArrayLike) -> Floats:
        """[polygon, part]: the soil's force in kN inside shapely geometries on the slab."""
        return self.slab.cells.force_in(polygons, self.cell_forces)

    def distortion_at(self, points: ArrayLike) -> Floats:
        """[point, 2, part]: the section's slopes along x and y, less those of the best plane."""
        return self.at(_SLOPES, points) - self.tilt

    def combined(self, weights: ArrayLike) -> "Solution":
        """Linear mixes [part, mix] of the parts."""
        factors = np.asarray(weights, dtype=float).reshape(self.parts, -1)
        return replace(
            self, response=self.response.combined(factors), amounts=self.amounts @ factors
        )

    def peaks(self, part: int = 0, *, within: Box | None = None) -> Peaks:
        """The greatest settlement, pressure and distortion of one part, each with its place."""
        if self.parts > 1:
            return self.combined(np.eye(self.parts)[part]).peaks(within=within)
        result_points, cells = self.slab.result_points, self.slab.cells
        settlement, *slopes = (self._field(name)[:, 0] for name in ("settlement", *_SLOPES))
        if not self.raft.ground.is_continuum:
            pressures = (
                self._pressure(result_points) if self.has_extra_reactions else self._field("k × w")
            )
            pressure = _peak(result_points, pressures[:, 0], within)
        else:
            centres = cells.square_centres()
            pressure = _peak(centres, cells.mean_pressure(centres, self.cell_forces)[:, 0], within)
        distortions = np.hypot(*(slopes - self.tilt))
        return Peaks(
            _peak(result_points, settlement, within),
            pressure,
            _peak(result_points, distortions, within),
        )

    def release(self) -> None:
        """Free the fields, which are worked out again if needed."""
        self._fields.clear()

    def is_unbounded(self, points: Floats) -> Bools:
        """At an edge on elastic ground, where `at` gives the mean pressure over a square."""
        if self.raft.ground.is_continuum:
            return self.slab.cells.at_edge(points)
        return np.zeros(len(points), bool)

    @property
    def differential(self) -> float:
        """The first part's greatest settlement less its least, tilt included."""
        return float(np.ptp(self._field("settlement")[:, 0]))

    @property
    def least_settlement(self) -> float:
        """Of the first part."""
        return float(self._field("settlement")[:, 0].min())

    @cached_property
    def contact(self) -> float:
        """The fraction of the area that touches the ground."""
        if not self.lifts:
            return 1.0
        if self.raft.ground.is_continuum:
            return float(np.average(self.cell_forces[:, 0] != 0, weights=self.slab.cells.areas))
        corners, areas = self.slab.facets()
        w = self._field("settlement")[corners, 0]  # the edge of contact crosses facets
        share = np.maximum(w, 0).sum(axis=1) / (np.abs(w).sum(axis=1) + 1e-300)
        return float(np.average(share, weights=areas))

    @cached_property
    def load_resultant(self) -> Floats:
        """[3, part]: the net load, and its moments about the origin along x and y."""
        levers = self.slab.to_freedoms.T @ self.slab.rigid_motions
        return np.asarray((self.shares.T @ levers).T @ self.amounts)

    @property
    def misfit(self) -> Floats:
        """The larger misfit in kN between loads and soil, of force or of moment over a side."""
        levers = np.array([[1], [self.raft.length], [self.raft.width]])
        return np.asarray(np.abs((self.response.resultant - self.load_resultant) / levers).max(0))

    def _read(
        self, quantity: str | Sequence[str], reader: Reader, samples: Floats, weights: Floats
    ) -> Floats:
        """Pressure is no smooth field, so it is read at `samples` [reading, sample, 2]."""
        names = [quantity] if isinstance(quantity, str) else list(quantity)
        if unknown := set(names) - {*QUANTITIES, *_SLOPES}:
            raise ValueError(f"There is no quantity {unknown.pop()}.")
        found = np.empty((len(samples), len(names), self.parts))
        if len(samples):
            self._fill(found, names, reader)
        if "pressure" in names and len(samples):
            pressures = self._pressure(samples.reshape(-1, 2))
            found[:, names.index("pressure")] = weights @ pressures.reshape(*samples.shape[:2], -1)
        return found[:, 0] if isinstance(quantity, str) else found

    def _fill(self, found: Floats, names: Sequence[str], reader: Reader) -> None:
        for block in blocks(self.parts, len(self.slab.result_points)):
            for index, name in enumerate(names):
                if name != "pressure":
                    found[:, index, block] = reader(self._field(name, block))

    def _field(self, name: str, block: slice | None = None) -> Floats:
        block = block or blocks(self.parts, len(self.slab.result_points))[0]
        if name == "k × w":
            return self._field("settlement", block) * self.slab.result_k[:, None] / 1000
        if (name, block.start) in self._fields:
            return self._fields[name, block.start]

        def upward() -> Floats:
            forces = self.slab.cell_shares @ self.cell_forces[:, block]
            amounts = self.amounts[:, block]
            if amounts.any():  # a part may be an extra reaction alone
                forces -= self.shares @ amounts
            return np.asarray(forces)

        values = self.slab.field(
            name, np.ascontiguousarray(self.response.displacements[:, block]), upward
        )
        if self.has_extra_reactions:  # its hundreds of parts serve β alone
            values = values.astype(np.float32)
        if sum(each.nbytes for each in self._fields.values()) + values.nbytes <= _KEPT_BYTES:
            self._fields[name, block.start] = values
        return values

    def _pressure(self, points: Floats) -> Floats:
        slab, cells, forces = self.slab, self.slab.cells, self.cell_forces
        found = np.zeros((len(points), 1, self.parts))
        on_springs = not self.raft.ground.is_continuum
        if on_springs:
            self._fill(found, ["k × w"], slab.at(points))
        pressures = found[:, 0]
        if self.has_extra_reactions or not on_springs:
            between = sparse(cells.interpolation(points).multiply(1 / cells.areas))
            pressures += between @ forces
            if on_springs:  # the springs' own share is already there
                bed = slab.bed
                between = between if bed.to_cells is None else between @ bed.to_cells
                pressures -= (
                    between.multiply(bed.k * bed.areas) @ bed.means @ self.response.displacements
                )
        if (edge := self.is_unbounded(points)).any():
            pressures[edge] = cells.mean_pressure(cells.square_centres(points[edge]), forces)
        return np.maximum(pressures, 0) if self.lifts else pressures

    @cached_property
    def tilt(self) -> Floats:
        """[2, part]: the slopes of the plane that best fits the settlement."""
        found, fit = np.empty((2, 1, self.parts)), self.slab.plane_fit / 1000
        self._fill(found, ["settlement"], lambda values: np.asarray(fit @ values))
        return found[:, 0]


def _peak(points: Floats, values: Floats, within: Box | None) -> Peak:
    if within and (inside := ((points >= within[:2]) & (points <= within[2:])).all(axis=1)).any():
        points, values = points[inside], values[inside]
    # The first of any tie, so that rounding does not choose between a symmetric raft's peaks.
    tied = points[values >= values.max() - 1e-7 * abs(values.max())]
    x, y = tied[np.lexsort(tied.T[::-1])[0]].tolist()
    return Peak(float(values.max()), (x, y))
