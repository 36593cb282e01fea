"""How the soil's reaction shifts when its stiffness varies from block to block, or the raft lifts.

The raft is analysed once on its nominal ground, for each load and for an extra upward force on
each block. A block whose stiffness is multiplied by D pushes with D times its nominal reaction P,
so it adds the force (D − 1) P; a block that has lifted has D = 0. Those forces change P in turn,
which gives a small system of equations. On elastic layers P is the reaction that the nominal
ground would give to the same settlement.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from raftxl.analysis.loading import Loading
from raftxl.analysis.model import Model
from raftxl.analysis.spacing import elastic_length_of
from raftxl.arrays import Bools, Floats, numbered
from raftxl.design.effects.load_cases import LoadPart
from raftxl.design.effects.load_effects import Parts
from raftxl.design.job import Job
from raftxl.model.combination import Combination
from raftxl.model.load_kinds import DEAD
from raftxl.model.spans import unchecked

_FEWEST_BLOCKS, _MOST_BLOCKS = 110, 400
_MOST_TILTED = 200  # a raft of more blocks than this is too flexible to tip on a few
_BLOCK = 0.55  # of the distance over which the slab spreads a load
# The smoothest patterns are solved for directly, and the rest by repeated correction.
_DIRECT_ABOVE, _MOST_DIRECT = 0.12, 40
_MOST_STIFF = 8  # a raft with no more such patterns is close to rigid
_TOLERANCE, _MOST_CORRECTIONS, _MOST_CONTACT_STEPS = 4e-3, 40, 12
_LIFTED = 1e-4  # a trace of stiffness keeps the equations sound where the raft overturns


@dataclass(frozen=True, eq=False)
class Settled:
    """[case, block]: the nominal reaction in kN, and the stiffness less 1 that acts on it."""

    nominal: Floats
    excess: Floats
    touching: Bools
    inverse: Floats

    @property
    def extra(self) -> Floats:
        return self.excess * self.nominal


def analyse_blocks(
    job: Job, parts: list[LoadPart], *, lifts: bool
) -> tuple[Parts, "VaryingGround"]:
    """A coarse mesh serves, since only differences from the code's own analysis are read."""
    layout = job.layout
    raft, sides = layout.raft, np.ptp(layout.bounds, axis=1)
    model = Model(raft, layout.loads, detail="coarse")
    size = np.clip(
        _BLOCK * elastic_length_of(raft),
        *np.sqrt(raft.area / np.array([_MOST_BLOCKS, _FEWEST_BLOCKS])),
    )
    counts = np.maximum(np.round(sides / size), 4)
    # Rounding from the middle keeps the blocks the same in a mirror.
    offsets = np.round((model.cell_centres - layout.bounds.mean(axis=1)) / sides * counts, 6)
    index = np.where(counts % 2, np.round(offsets), np.sign(offsets) * np.ceil(np.abs(offsets)))
    block = numbered(*index.T)
    # Within a block the extra force is spread as the reaction to an even load is.
    even = unchecked(raft, pressure=1.0, unit_weight=None)
    shape = model.linear([Loading.of(even, [], Combination({DEAD.name: 1.0}))]).cell_forces[:, 0]
    shape = np.maximum(shape, 0.05 * model.cell_areas)
    weight = np.bincount(block, shape)
    share, count = shape / weight[block], len(weight)
    centres = np.column_stack([np.bincount(block, share * each) for each in model.cell_centres.T])
    patterns = [np.ones(len(block))]
    # A lifted block must lose its moment too, or it would prop a raft that is close to tipping.
    for lever in (model.cell_centres - centres[block]).T if lifts and count <= _MOST_TILTED else ():
        lever = lever - patterns[-1] * np.bincount(block, share * lever * patterns[-1])[block]
        patterns.append(lever / np.sqrt(np.bincount(block, share * lever**2) + 1e-12)[block])
    columns = (block + count * np.arange(len(patterns))[:, None]).ravel()
    gather = csr_array(
        (np.ravel(patterns), (np.tile(np.arange(len(block)), len(patterns)), columns))
    )
    analysed = Parts.of(model, layout, parts, csr_array(gather.multiply(share[:, None])))
    model.release()
    forces = np.asarray(gather.T @ analysed.solution.cell_forces)
    return analysed, VaryingGround(
        forces, weight.astype(float), centres.astype(float), lifts=not raft.tension
    )


class VaryingGround:
    def __init__(self, forces: Floats, weight: Floats, centres: Floats, *, lifts: bool) -> None:
        """`forces` is [pattern, part]: the reaction to each load, and then to each pattern.

        The patterns are an even force on each block, and then perhaps a moment each way.
        """
        count = len(forces)
        self.centres, self.weight, self._lifts = centres, weight, lifts
        self._from_loads, self._patterns = forces[:, :-count], count // len(weight)
        relief, scale = np.eye(count) - forces[:, -count:], np.tile(np.sqrt(weight), self._patterns)
        left, values, right = np.linalg.svd(relief * scale / scale[:, None])
        rank = min(int((values > _DIRECT_ABOVE).sum()), _MOST_DIRECT)
        # Single precision is twice as fast, and is enough for a raft too flexible to tip.
        self._precision: Any = np.float32 if rank > _MOST_STIFF else float
        self._relief = relief.astype(self._precision)
        self._left = (left[:, :rank] * values[:rank] * scale[:, None]).astype(self._precision)
        self._right = (right[:rank] / scale).astype(self._precision)
        self._pairs = (self._right.T[:, :, None] * self._left[:, None]).reshape(count, -1)
        self._remainder = float(values[rank]) if rank < count else 0.0

    def settle(self, loads: Floats, stiffness: Floats) -> Settled:
        """For multipliers [case, part] on the loads and [case, block] on the ground."""
        applied, count = (loads @ self._from_loads.T).astype(self._precision), len(self.weight)
        stiffness = np.broadcast_to(stiffness.astype(self._precision), (len(applied), count))
        excess, touching = np.tile(stiffness - 1, self._patterns), np.ones(stiffness.shape, bool)
        if (stiffness == stiffness[:1]).all():  # as at the start of every search
            inverse = self._inverse(excess[:1]).repeat(len(excess), axis=0)
        else:
            inverse = self._inverse(excess)
        nominal = self._solve(applied, excess, inverse, adjoint=False)
        for _ in range(_MOST_CONTACT_STEPS * self._lifts):
            pressing = nominal[:, :count] > 0
            changed = (pressing != touching).any(axis=1) & (pressing.sum(axis=1) > 2)
            if not changed.any():
                break
            touching[changed] = pressing[changed]
            acting = (stiffness * np.where(touching, 1, _LIFTED))[changed]
            excess[changed] = np.tile(acting - 1, self._patterns)
            inverse[changed] = self._inverse(excess[changed])
            nominal[changed] = self._solve(
                applied[changed], excess[changed], inverse[changed], adjoint=False
            )
        return Settled(nominal, excess, touching, inverse)

    @property
    def signature(self) -> Floats:
        """A figure for each load and then each block, which no mirror or order of rows changes."""
        forces = self._from_loads[: len(self.weight)] ** 2
        return np.append(forces.sum(axis=0), forces.sum(axis=1))

    def slopes(self, settled: Settled, influence: Floats) -> tuple[Floats, Floats]:
        """Of an effect `influence` · extra force, with respect to the loads and the stiffness."""
        influence = influence.astype(self._precision, copy=False)
        adjoint = self._solve(
            settled.excess * influence, settled.excess, settled.inverse, adjoint=True
        )
        by_block = (influence - adjoint @ self._relief) * settled.nominal
        by_block = by_block.reshape(len(by_block), self._patterns, -1).sum(axis=1)
        return adjoint @ self._from_loads.astype(self._precision), by_block * settled.touching

    def _inverse(self, excess: Floats) -> Floats:
        rank = len(self._right)
        system = (excess @ self._pairs).reshape(-1, rank, rank)
        return np.linalg.inv(system + np.eye(rank, dtype=self._precision))

    def _solve(self, given: Floats, excess: Floats, inverse: Floats, *, adjoint: bool) -> Floats:
        """(I + relief × excess) x = given, or its transpose."""

        def direct(residual: Floats) -> Floats:
            if adjoint:
                mix = ((residual @ self._left)[:, None] @ inverse)[:, 0]
                return np.asarray(residual - excess * (mix @ self._right))
            mix = (inverse @ ((excess * residual) @ self._right.T)[..., None])[..., 0]
            return np.asarray(residual - mix @ self._left.T)

        ends = excess.max(axis=1, initial=0) + excess.min(axis=1, initial=0)
        step = (2 / (2 + self._remainder * np.maximum(ends, 0)))[:, None]
        x = direct(given)
        # An error in a gradient changes β only by its square, unless lift-off magnifies it.
        is_rough = adjoint and excess.min() > -0.95 and self._remainder * excess.max() < 0.2
        for _ in range(0 if is_rough and self._remainder < _DIRECT_ABOVE else _MOST_CORRECTIONS):
            relieved = excess * (x @ self._relief) if adjoint else (excess * x) @ self._relief.T
            correction = step * direct(given - x - relieved)
            x = x + correction
            if (np.vecdot(correction, correction) <= _TOLERANCE**2 * np.vecdot(x, x)).all():
                break
        return x
