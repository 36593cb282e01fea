"""The slab on springs, which let go where it lifts."""

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from raftxl.analysis.contact import ContactSearch, Response
from raftxl.analysis.slab import Factor, Slab
from raftxl.arrays import Bools, Floats

_TOLERANCE = 1e-7  # on the unbalanced forces, measured by their energy
_MOST_NEW_SHAPES = 30  # for one combination; beyond this, factorising again is quicker
_MOST_NUMBERS = 20_000_000  # in the shapes that are kept


class OnSprings:
    """With `warm`, each search for contact starts from what earlier ones learnt."""

    def __init__(self, slab: Slab, *, reuse_shapes: bool) -> None:
        self._slab, self._bed, self._reuse_shapes = slab, slab.bed, reuse_shapes
        self._springs = self._bed.k * self._bed.areas
        self._levers = self._bed.means @ slab.rigid_motions
        self._factor: Factor | None = None
        self._shapes: _DeflectedShapes | None = None

    def release(self) -> None:
        self._factor = self._shapes = None

    def linear(self, forces: Floats) -> Response:
        """In full contact, under forces [freedom, part]."""
        return self._response(self._full_contact().solve(forces), lifted=False)

    def lifted(self, forces: Floats, start: Response, search: ContactSearch) -> Response:
        """With no tension, from the response in full contact. That is returned if it has none."""
        displacements = start.displacements[:, 0]
        if not search.pulls(self._springs * (self._bed.means @ displacements)):
            return start
        displacements, settled = self._corrected(displacements, float(forces @ displacements))

        def attempt(touching: Bools) -> tuple[Floats, Bools]:
            nonlocal displacements
            displacements = self._slab.factorise(self._springs * touching).solve(forces)
            settlement = self._bed.means @ displacements
            return self._springs * touching * settlement, settlement > 0

        if not settled:
            self.release()  # so that two factors are never held at once
            search.run(attempt, self._bed.means @ displacements > 0, self._levers[:, 1:])
        return self._response(displacements[:, None], lifted=True)

    def _full_contact(self) -> Factor:
        self._factor = self._factor or self._slab.factorise(self._springs)
        return self._factor

    def _response(self, displacements: Floats, *, lifted: bool) -> Response:
        forces = self._bed.means @ displacements
        forces *= self._springs[:, None]
        if lifted:
            forces = np.maximum(forces, 0)
        on_cells = forces if self._bed.to_cells is None else self._bed.to_cells @ forces
        return Response(displacements, on_cells, self._levers.T @ forces)

    def _corrected(self, start: Floats, work: float) -> tuple[Floats, bool]:
        """Lifts the slab with the factor for full contact, and says whether that was enough.

        Letting go is the same as loading the slab with the springs' tension. The slab's responses
        to such loads are kept as shapes, and the best mix of them is a small problem.
        """
        shapes = self._shapes if self._reuse_shapes else None
        if shapes is None or shapes.room < _MOST_NEW_SHAPES:
            shapes = _DeflectedShapes(len(start), len(self._springs))
        self._shapes = shapes
        settlement, amounts = self._bed.means @ start, np.zeros(shapes.count)
        settled = False
        for _ in range(_MOST_NEW_SHAPES):
            try:
                amounts, tension = shapes.best_amounts(settlement, self._springs, amounts)
            except LinAlgError:
                break
            unbalanced = self._bed.means.T @ tension - amounts @ shapes.forces[: shapes.count]
            shape = self._full_contact().solve(unbalanced)
            if settled := bool(shape @ unbalanced <= _TOLERANCE**2 * work):
                break
            shapes.add(shape, unbalanced, self._bed.means @ shape)
            amounts = np.append(amounts, 0.0)
        return start + amounts @ shapes.displacements[: shapes.count], settled


class _DeflectedShapes:
    """Deflected shapes, each of unit energy in full contact and doing no work on the others."""

    def __init__(self, freedom_count: int, spring_count: int) -> None:
        most = int(
            np.clip(_MOST_NUMBERS // (2 * freedom_count + spring_count), _MOST_NEW_SHAPES, 120)
        )
        self.displacements, self.forces = np.empty((2, most, freedom_count))
        self._settlements = np.empty((most, spring_count))
        self.count = 0

    @property
    def room(self) -> int:
        return len(self.forces) - self.count

    def add(self, displacements: Floats, forces: Floats, settlements: Floats) -> None:
        tables = self.displacements, self.forces, self._settlements
        overlap = self.displacements[: self.count] @ forces
        new = [
            vector - overlap @ table[: self.count]
            for vector, table in zip((displacements, forces, settlements), tables, strict=True)
        ]
        for vector, table in zip(new, tables, strict=True):
            table[self.count] = vector / np.sqrt(abs(new[0] @ new[1]))
        self.count += 1

    def best_amounts(
        self, start: Floats, springs: Floats, amounts: Floats
    ) -> tuple[Floats, Floats]:
        """The amounts of least energy, by Newton's method, and the tension that is let go."""
        shapes = self._settlements[: self.count]
        settlement = start + amounts @ shapes
        for _ in range(8 if self.count else 0):
            lifted = np.flatnonzero(settlement < 0)
            root = np.sqrt(springs[lifted])
            weighted = shapes[:, lifted] * root
            factor = cho_factor(np.eye(self.count) - weighted @ weighted.T, check_finite=False)
            amounts = cho_solve(factor, weighted @ (root * start[lifted]), check_finite=False)
            settlement = start + amounts @ shapes
            if np.array_equal(np.flatnonzero(settlement < 0), lifted):
                break
        return amounts, springs * np.minimum(settlement, 0)
