"""The map from independent standard normals u to the variables' values x."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Floats, Ints, Real
from raftxl.reliability.distributions import FAMILIES, DistributionFamily, Variable
from raftxl.reliability.nataf import cholesky, normal_correlation


class Joint:
    """Variables and their Pearson correlation, a matrix over all of them, constants included."""

    def __init__(self, variables: Sequence[Variable], correlation: Floats | None = None) -> None:
        self.variables = tuple(variables)
        self.random = [i for i, variable in enumerate(variables) if variable.is_random]
        self.dimension = len(self.random)
        self.pearson: Floats | None = None  # over the random variables; None if independent
        self.factor: Floats | None = None  # z = factor @ u
        if correlation is not None:
            pearson = np.asarray(correlation, float)[np.ix_(self.random, self.random)]
            if np.triu(pearson, 1).any():
                self.pearson = pearson
                chosen = [variables[i] for i in self.random]
                self.factor = cholesky(normal_correlation(chosen, pearson))
        self._cases: JointCases | None = None

    def to_physical(self, u: Floats) -> Floats:
        """Points u[m, dimension] as x[m, len(variables)]."""
        self._cases = self._cases or JointCases([self])
        with np.errstate(all="ignore"):
            columns = self._cases.columns(u, np.zeros(len(u), np.intp))
        return np.array([np.broadcast_to(column, len(u)) for column in columns]).T

    def draw(self, rng: np.random.Generator, count: int) -> list[Real]:
        """A random sample, as a column for each variable."""
        if self.factor is not None:
            return list(self.to_physical(rng.standard_normal((self.dimension, count)).T).T)
        return [_draw(variable, rng, count) for variable in self.variables]

    def importance(self, direction: Floats) -> Floats:
        """A unit direction in u as one over all the variables, whatever their order."""
        if self.factor is not None:
            direction = np.linalg.solve(self.factor.T, direction).astype(float)
        by_variable = np.zeros(len(self.variables))
        by_variable[self.random] = direction / np.linalg.norm(direction)
        return by_variable


@dataclass(frozen=True)
class _FamilyGroup:
    """Random variables of one family, which one array call transforms."""

    family: DistributionFamily
    axes: list[int]
    parameters: Floats  # [parameter, variable, case], with one case if all are alike


class JointCases:
    """Cases that share their families and their constant rows, and differ only in numbers."""

    def __init__(self, joints: Sequence[Joint]) -> None:
        first = joints[0]
        self._random = first.random
        self._constants: dict[int, Real] = {}
        members: dict[tuple[str, bool], list[tuple[int, Floats]]] = defaultdict(list)
        for index, variable in enumerate(first.variables):
            versions = [joint.variables[index] for joint in joints]
            varies = any(version is not variable for version in versions)
            if variable.is_random:
                table = np.array([each.parameters for each in (versions if varies else [variable])])
                members[variable.distribution, varies].append((first.random.index(index), table))
            else:
                means = np.array([version.mean for version in versions])
                self._constants[index] = means if varies else means[0]
        self._groups = [
            _FamilyGroup(
                FAMILIES[name],
                [axis for axis, _ in rows],
                np.array([table for _, table in rows]).transpose(2, 0, 1),
            )
            for (name, _), rows in members.items()
        ]
        self._factors = None if first.factor is None else np.array([j.factor for j in joints])
        if self._factors is not None and (self._factors == self._factors[0]).all():
            self._factors = self._factors[:1]

    def columns(self, u: Floats, case: Ints) -> list[Real]:
        """Each variable's values at the points u[m, dimension] of the cases case[m]."""
        values = {
            i: v[case] if isinstance(v, np.ndarray) else v for i, v in self._constants.items()
        }
        z = self._correlated(u, case)
        for group in self._groups:
            table = group.parameters
            parameters = table.take(case, axis=2) if table.shape[2] > 1 else table
            x = group.family.from_normal(z[group.axes], *parameters)
            for axis, column in zip(group.axes, x, strict=True):
                values[self._random[axis]] = column
        return [values[index] for index in range(len(values))]

    def _correlated(self, u: Floats, case: Ints) -> Floats:
        if self._factors is None:
            return u.T
        if len(self._factors) == 1:
            return np.asarray(self._factors[0] @ u.T)
        return np.array([np.vecdot(row[case], u) for row in self._factors.transpose(1, 0, 2)])


def _draw(variable: Variable, rng: np.random.Generator, count: int) -> Real:
    if not variable.is_random:
        return np.float64(variable.mean)
    draw = FAMILIES[variable.distribution].draw
    if draw is None:
        return variable.from_normal(rng.standard_normal(count))
    return np.asarray(draw(rng, count, *variable.parameters))
