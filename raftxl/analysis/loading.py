"""The loads of one combination, as patches of linearly varying pressure and a uniform load."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from raftxl.arrays import Floats
from raftxl.model.loads import Combination, Load
from raftxl.model.raft import Raft


@dataclass(frozen=True, eq=False)
class Loading:
    raft: Raft
    loads: tuple[Load, ...]
    combination: Combination
    actions: Floats  # [load, (force, mx, my)], at the underside of the slab
    pressure: float  # kPa, less the uplift
    unit_weight: float  # kN/m³, factored

    @classmethod
    def of(
        cls, raft: Raft, loads: Sequence[Load], combination: Combination, uniform: bool = True
    ) -> Self:
        """Without `uniform`, the self-weight, uniform pressures and uplift are left out."""
        combined = [(load, load.combined(combination)) for load in loads]
        actions = [
            action.at_base(raft.thickness_at(load.x, load.y) if action.hx or action.hy else 0.0)
            for load, action in combined
        ]
        weight = combination.dead * (raft.unit_weight or 0.0) if uniform else 0.0
        pressure = raft.uniform_load(combination, thickness=0.0) if uniform else 0.0
        return cls(raft, tuple(loads), combination, np.reshape(actions, (-1, 3)), pressure, weight)

    @property
    def resultant(self) -> Floats:
        """The total force, and its moments about the origin along x and y."""
        centres = np.reshape([(load.x, load.y) for load in self.loads], (-1, 2))
        force = self.actions[:, 0]
        total = np.append(force.sum(), force @ centres + self.actions[:, 1:].sum(axis=0))
        for weight, x, y in self._uniform:
            total += weight * np.array([1.0, x, y])
        return total

    @property
    def magnitude(self) -> float:
        """A force, in kN, against which an imbalance can be judged."""
        patches = np.abs(self.actions / [1.0, self.raft.length, self.raft.width]).sum()
        return float(patches + sum(abs(weight) for weight, _, _ in self._uniform))

    @property
    def _uniform(self) -> list[tuple[float, float, float]]:
        """The uniform load on each piece of the slab, and where it acts."""
        if not (self.pressure or self.unit_weight):
            return []
        return [
            (
                (self.pressure + self.unit_weight * thickness) * piece.area,
                piece.centroid.x,
                piece.centroid.y,
            )
            for _, piece, thickness in self.raft.pieces
        ]
