"""The loads of one combination, as patches of linearly varying pressure and a uniform load."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from raftxl.arrays import Floats
from raftxl.model.combination import Combination
from raftxl.model.load_kinds import DEAD
from raftxl.model.loads import Load
from raftxl.model.raft import Raft


@dataclass(frozen=True, eq=False)
class Loading:
    """The factored loads on a raft under one combination. Forces are positive downward.

    Attributes:
        loads: the patches of the columns, walls and loaded areas, which give the footprints.
        actions: [load, 3]. Each has a force in kN, and mx and my in kNm, at the underside of the
            slab. A positive mx moves the resultant toward +x, and a positive my toward +y.
        pressure: the uniform pressure in kPa, less the uplift and without the slab's own weight.
        unit_weight: the slab's unit weight in kN/m³, times the factor on dead load.
    """

    raft: Raft
    loads: tuple[Load, ...]
    combination: Combination
    actions: Floats
    pressure: float
    unit_weight: float

    @classmethod
    def of(
        cls, raft: Raft, loads: Sequence[Load], combination: Combination, uniform: bool = True
    ) -> Self:
        """Factor the loads by `combination`.

        Without `uniform`, the self-weight, the uniform pressures and the uplift are left out.
        """
        patches, actions = list[Load](), list[tuple[float, float, float]]()
        for load in loads:
            own = [patch.combined(combination) for patch in load.patches]
            is_pushed = any(action.hx or action.hy for action in own)
            thickness = raft.thickness_at(load.x, load.y) if is_pushed else 0.0
            patches += load.patches
            actions += [action.at_base(thickness) for action in own]
        weight = combination.factor(DEAD.name) * (raft.unit_weight or 0.0) if uniform else 0.0
        pressure = raft.uniform_load(combination, thickness=0.0) if uniform else 0.0
        return cls(
            raft, tuple(patches), combination, np.reshape(actions, (-1, 3)), pressure, weight
        )

    @property
    def resultant(self) -> Floats:
        """The total force ΣF in kN, and its moments about the origin, ΣF x and ΣF y, in kNm."""
        centres = np.reshape([(load.x, load.y) for load in self.loads], (-1, 2))
        force = self.actions[:, 0]
        total = np.append(force.sum(), force @ centres + self.actions[:, 1:].sum(axis=0))
        for weight, x, y in self._uniform:
            total += weight * np.array([1.0, x, y])
        return total

    @property
    def magnitude(self) -> float:
        """The size of the loads in kN, against which an imbalance can be judged.

        It adds up the absolute values of each load's force, of its moments divided by the raft's
        sides, and of the net uniform load on each thickness. So opposite loads do not cancel, as
        they do in the resultant, except that uplift is netted against pressure and self-weight.
        """
        patches = np.abs(self.actions / [1.0, self.raft.length, self.raft.width]).sum()
        return float(patches + sum(abs(weight) for weight, _, _ in self._uniform))

    @property
    def _uniform(self) -> list[tuple[float, float, float]]:
        """The uniform load in kN on each piece of one thickness, with its centroid's x and y."""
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
