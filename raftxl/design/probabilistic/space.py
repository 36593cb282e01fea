"""Maps independent standard normals to the loads' multipliers, the ground and the named values."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from raftxl.arrays import Bools, Columns, Floats
from raftxl.design.effects.load_cases import LoadPart
from raftxl.design.job import Job
from raftxl.reliability.distributions import Variable

GROUPS = ("dead load", "imposed load", "wind", "water", "ground", "materials", "models")
_GROUP_OF = {"dead": 0, "lifting": 0, "imposed": 1, "wind": 2, "water": 3}
_GROUP_OF |= dict.fromkeys(("soil", "phi", "cohesion", "cu"), 4)
_GROUP_OF |= dict.fromkeys(("fy", "fcu", "fck", "d", "steel"), 5)
_SOIL_RANGE = 20.0  # softer or stiffer than the median by more than this changes nothing further
_TABLE = np.linspace(-13, 13, 5201)


@dataclass(frozen=True, eq=False)
class Scenarios(Columns):
    """Which loads act. Imposed load and each wind lead in turn, and neither may act."""

    present: Floats  # [case, part]: 1, 0, or −1 for wind reversed
    windy: Bools  # whether the imposed load is that of an ordinary day, as beside the greatest wind
    start: Floats  # [case, wind and dead]: the normals from which its search starts

    def each(self, count: int, absent: Floats | float = 0.0) -> Iterator["Scenarios"]:
        """Each scenario for `count` sections, less the parts [section, part] that are absent."""
        for index in range(len(self)):
            own = self[np.full(count, index)]
            yield replace(own, present=own.present * (1 - absent))


class Space:
    """The normals are one for each named variable, one for each load, and one for each block.

    A named load's normal is the part common to all the loads of its kind, and likewise `soil`'s.
    Dead loads that lift have a common part of their own.
    """

    def __init__(self, job: Job, parts: Sequence[LoadPart], blocks: Floats | None = None) -> None:
        self.job, self.parts = job, parts
        self.variables = {each.name: each for each in job.variables}
        self.names = [name for name in self.variables if name != "imposed_with_wind"] + ["lifting"]
        self.kinds = np.array([part.kind for part in parts])
        self.blocks = np.zeros((0, 2)) if blocks is None else blocks
        first, count = len(self.names), len(parts)
        self.size = first + count + len(self.blocks)
        self._of_loads, self._of_blocks = slice(first, first + count), slice(first + count, None)
        self._common, self._own = np.zeros((first, count)), np.zeros(count)
        for index, part in enumerate(parts):
            rho = job.scatter.load_correlation if part.kind in ("dead", "imposed") else 1.0
            forces = [job.layout.loads[i].dead.force for i in part.loads]
            common = "lifting" if part.kind == "dead" and sum(forces) < 0 else part.kind
            self._common[self.names.index(common), index] = math.sqrt(rho)
            self._own[index] = math.sqrt(1 - rho)
        shared = job.scatter.soil_correlation
        self._soil, self._shared = self.names.index("soil"), math.sqrt(shared)
        self._field = np.zeros((len(self.blocks),) * 2, np.float32)  # for twice the speed
        if shared < 1 and len(self.blocks):
            distance = np.linalg.norm(self.blocks[:, None] - self.blocks, axis=-1)
            values, vectors = np.linalg.eigh(np.exp(-2 * distance / job.scatter.soil_scale))
            self._field[:] = vectors * np.sqrt((1 - shared) * np.maximum(values, 0)) @ vectors.T
        kinds = [*self.names, *self.kinds, *["soil"] * len(self.blocks)]
        self.groups = np.array([_GROUP_OF.get(kind, len(GROUPS) - 1) for kind in kinds])

    def scenarios(self) -> Scenarios:
        kinds = self.kinds
        winds = [(index, sign) for index in np.flatnonzero(kinds == "wind") for sign in (1, -1)]
        leading = [(None, 1), *((wind, 1) for wind in winds)] + [(None, 0)] * ("imposed" in kinds)
        present, windy = [], []
        for (wind, imposed), wet in itertools.product(leading, range(1 + ("water" in kinds))):
            row = (
                (kinds == "dead") + imposed * (kinds == "imposed") + wet * (kinds == "water") + 0.0
            )
            if wind:
                row[wind[0]] = wind[1]
            present.append(row)
            windy.append(wind is not None)
        return Scenarios(np.array(present), np.array(windy), np.zeros((len(windy), 2)))

    def starts(self, scenarios: Scenarios) -> Floats:
        u = np.zeros((len(scenarios), self.size))
        u[:, [self.names.index("wind"), self.names.index("dead")]] = scenarios.start
        return u

    def named(self, u: Floats, name: str, step: float = 0.0) -> Floats:
        return _value(self.variables[name], u[:, self.names.index(name)] + step)

    def loads(self, u: Floats, windy: Bools, step: float = 0.0) -> Floats:
        """[case, part]: the multipliers, with each one's own normal moved by `step`."""
        z = u[:, : len(self.names)] @ self._common + u[:, self._of_loads] * self._own + step
        values = np.empty(np.broadcast_shapes(z.shape, (len(windy), 1)))
        for kind in dict.fromkeys(self.kinds.tolist()):
            values[:, self.kinds == kind] = _value(self.variables[kind], z[:, self.kinds == kind])
        if windy.any() and (imposed := self.kinds == "imposed").any():
            beside = _value(self.variables["imposed_with_wind"], z[:, imposed])
            values[:, imposed] = np.where(windy[:, None], beside, values[:, imposed])
        return values

    def stiffness(self, u: Floats) -> tuple[Floats, Floats]:
        """[case, block]: the multipliers, and their slopes in each one's own normal."""
        soil, local = self.variables["soil"], u[:, self._of_blocks].astype(np.float32) @ self._field
        z = local + self._shared * u[:, self._soil, None]
        median, values = float(soil.from_normal(0.0)), _value(soil, z)
        if soil.distribution == "lognormal" and soil.is_random and not soil.lower:
            slopes = soil.parameters[-1] * values
        else:
            slopes = (_value(soil, z + 0.01) - _value(soil, z - 0.01)) / 0.02
        limited = np.clip(values, median / _SOIL_RANGE, median * _SOIL_RANGE)
        return limited, slopes * (limited == values)

    def add_loads(self, gradient: Floats, by_load: Floats) -> None:
        """Add to a gradient [case, normal] what comes through each load's own normal."""
        gradient[:, : len(self.names)] += by_load @ self._common.T
        gradient[:, self._of_loads] += by_load * self._own

    def add_ground(self, gradient: Floats, by_block: Floats) -> None:
        """Likewise through each block's."""
        gradient[:, self._soil] += self._shared * by_block.sum(axis=1)
        gradient[:, self._of_blocks] += by_block.astype(np.float32) @ self._field


def _value(variable: Variable, z: Floats) -> Floats:
    if variable.distribution in ("normal", "lognormal", "gumbel") or not variable.is_random:
        return variable.from_normal(z)
    place = np.clip((z - _TABLE[0]) / (_TABLE[1] - _TABLE[0]), 0, len(_TABLE) - 1.001)
    table, below = _tabulated(variable), place.astype(np.intp)
    return np.asarray(table[below] + (place - below) * (table[below + 1] - table[below]))


@lru_cache(maxsize=32)
def _tabulated(variable: Variable) -> Floats:
    """For distributions whose inverse is slow."""
    return variable.from_normal(_TABLE)
