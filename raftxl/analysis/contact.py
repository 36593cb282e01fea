"""How the ground answers a slab, and the search for the area that stays in contact."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Bools, Floats
from raftxl.errors import NoAnswer

MAX_CONTACT_STEPS = 80
NEGLIGIBLE_TENSION = 1e-7  # of the total load

_LARGE_MESH = 30_000  # nodes: beyond this a step is slow, so fewer are allowed


@dataclass(frozen=True, eq=False)
class Response:
    """Each array has the parts along its last axis."""

    displacements: Floats
    cell_forces: Floats  # kN of compression
    resultant: Floats  # the soil's force, and its moments about the origin along x and y

    def combined(self, weights: Floats) -> "Response":
        return Response(*(each @ weights for each in vars(self).values()))


@dataclass(frozen=True)
class ContactSearch:
    """Newton's method: release the soil that is in tension, and restore what the slab enters."""

    combination: str
    magnitude: float
    nodes: int

    def pulls(self, forces: Floats) -> bool:
        return bool(np.minimum(forces, 0).sum() < -NEGLIGIBLE_TENSION * self.magnitude)

    def run(
        self, attempt: Callable[[Bools], tuple[Floats, Bools]], touching: Bools, centres: Floats
    ) -> None:
        """`attempt` solves with some contact, and gives the forces and what would touch next."""
        steps = round(MAX_CONTACT_STEPS * np.clip((_LARGE_MESH / self.nodes) ** 2, 0.25, 1))
        for _ in range(steps):
            if touching.sum() < 3 or np.linalg.eigvalsh(np.cov(centres[touching].T))[0] < 1e-12:
                raise all_but_overturns(self.combination)
            forces, following = attempt(touching)
            if not (following & ~touching).any() and not self.pulls(forces):
                return
            touching = following
        raise NoAnswer(
            f"Under {self.combination} the area in contact was not found in {steps} steps, since "
            "much of the raft lifts. Give unit_weight, use a larger mesh, or set tension to TRUE."
        )


def all_but_overturns(combination: object) -> NoAnswer:
    return NoAnswer(
        f"Under {combination} the raft all but overturns: it bears on a strip too narrow for "
        "the mesh. Enlarge the raft or add weight, or use a smaller mesh."
    )
