"""The map from independent standard normals u to the variables' values x.

First z = L u gives correlated standard normals, where L is the Cholesky factor of their correlation
by Nataf's model. Each variable then takes the value that has the same probability as its z. A
constant takes no dimension of u.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Floats, Ints, Real
from raftxl.reliability.distributions import FAMILIES, DistributionFamily, Variable
from raftxl.reliability.nataf import cholesky, normal_correlation


class Joint:
    """The joint distribution of some variables.

    `correlation` is Pearson's, as a matrix over all the variables, constants included.

    Attributes:
        random: the indices of the variables that are not constant.
        dimension: how many of those there are.
        pearson: the correlation among them, or None if they are independent.
        factor: L in z = L u, or None if they are independent.
    """

    def __init__(self, variables: Sequence[Variable], correlation: Floats | None = None) -> None:
        self.variables = tuple(variables)
        self.random = [i for i, variable in enumerate(variables) if variable.is_random]
        self.dimension = len(self.random)
        self.pearson: Floats | None = None
        self.factor: Floats | None = None
        if correlation is not None:
            pearson = np.asarray(correlation, float)[np.ix_(self.random, self.random)]
            if np.triu(pearson, 1).any():
                self.pearson = pearson
                chosen = [variables[i] for i in self.random]
                self.factor = cholesky(normal_correlation(chosen, pearson))
        self._cases: JointCases | None = None

    def to_physical(self, u: Floats) -> Floats:
        """The variables' values [point, variable] at the points `u` [point, dimension]."""
        self._cases = self._cases or JointCases([self])
        with np.errstate(all="ignore"):
            columns = self._cases.columns(u, np.zeros(len(u), np.intp))
        return np.array([np.broadcast_to(column, len(u)) for column in columns]).T

    def draw(self, rng: np.random.Generator, count: int) -> list[Real]:
        """A random sample of `count` points, as a column for each variable."""
        if self.factor is not None:
            return list(self.to_physical(rng.standard_normal((self.dimension, count)).T).T)
        return [_draw(variable, rng, count) for variable in self.variables]

    def importance(self, direction: Floats) -> Floats:
        """Each variable's own effect, as a unit vector, given the unit `direction` of failure in u.

        With correlation, an axis of u mixes several variables in a way that depends on their order.
        This undoes that, as L⁻ᵀ times the direction. A constant's effect is 0.
        """
        if self.factor is not None:
            direction = np.linalg.solve(self.factor.T, direction).astype(float)
        by_variable = np.zeros(len(self.variables))
        by_variable[self.random] = direction / np.linalg.norm(direction)
        return by_variable


@dataclass(frozen=True)
class _FamilyGroup:
    """Random variables of one family, which one array call transforms."""

    family: DistributionFamily
    axes: list[int]  # the dimension of u that each variable takes
    parameters: Floats  # [parameter, variable, case], with one case if all are alike


class JointCases:
    """The map from u to x for several cases at once, each of which is one of `joints`.

    The cases must have the same families and the same constants, and differ only in their numbers.
    """

    def __init__(self, joints: Sequence[Joint]) -> None:
        first = joints[0]
        self._random = first.random
        self._constants: dict[int, Real] = {}
        # Group the random variables by family, and by whether their numbers differ between cases.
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
        """Each variable's values at the points `u` [point, dimension], whose cases are `case`.

        A constant that is the same in every case is one number.
        """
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
        """The correlated normals z = L u, as [dimension, point]."""
        if self._factors is None:
            return u.T
        if len(self._factors) == 1:
            return np.asarray(self._factors[0] @ u.T)
        return np.array([np.vecdot(row[case], u) for row in self._factors.transpose(1, 0, 2)])


def _draw(variable: Variable, rng: np.random.Generator, count: int) -> Real:
    """`count` independent values of one variable, or one number if it is constant."""
    if not variable.is_random:
        return np.float64(variable.mean)
    draw = FAMILIES[variable.distribution].draw
    if draw is None:
        return variable.from_normal(rng.standard_normal(count))
    return np.asarray(draw(rng, count, *variable.parameters))
