"""Adaptive sparse interpolation of a smooth, costly function of a few variables.

The interpolant is a sum of *terms*, each a product of Newton polynomials on Leja points, with one
degree for each variable. Each term costs one evaluation of the function, and leaves the earlier
terms as they are. Terms are added next to those whose corrections were largest (Chkifa, Cohen and
Schwab, 2014). Every variable runs from −1 to 1.
"""

import functools
import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Floats, Ints

_HIGHEST_DEGREE = 48

Degrees = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Interpolant:
    """A polynomial in several variables, with several outputs."""

    degrees: Ints  # [term, variable]
    coefficients: Floats  # [term, output]
    error: float  # an estimate, relative to the function's size

    def __call__(self, points: Floats) -> Floats:
        """The values [output, point] at `points` [variable, point]."""
        terms = np.ones((len(self.degrees), points.shape[1]))
        for values, degrees in zip(points, self.degrees.T, strict=True):
            terms *= _newton(values, degrees.max())[degrees]
        return self.coefficients.T @ terms


def interpolate(
    function: Callable[[Floats], Floats], variables: int, tolerance: float, evaluations: int
) -> Interpolant:
    """Fit a polynomial to `function`, which takes a point [variable] and gives [output].

    Terms are added until every correction is below `tolerance`, relative to the function's size, or
    until about `evaluations` have been made. The error is infinite if the function is not finite.
    """
    nodes = _leja_points()
    at_nodes = _newton(nodes, _HIGHEST_DEGREE)
    first = function(np.full(variables, nodes[0]))
    degrees, coefficients = np.zeros((1, variables), np.intp), first[None]
    # A heap of the terms whose children have not been tried, with the largest correction first.
    waiting = [(-np.inf, (0,) * variables)]
    refined: set[Degrees] = set()
    while waiting and -waiting[0][0] > tolerance and len(degrees) < evaluations:
        refined.add(parent := heapq.heappop(waiting)[1])
        for child in _admissible(parent, refined):
            known = at_nodes[degrees, child].prod(axis=1) @ coefficients
            correction = function(nodes[list(child)]) - known
            degrees = np.vstack([degrees, child])
            coefficients = np.vstack([coefficients, correction])
            size = float(np.abs(correction).max() / np.abs(first).max())
            if not np.isfinite(size):
                return Interpolant(degrees, coefficients, np.inf)
            # One correction can vanish by chance, so each variable is taken to degree 3 regardless.
            is_low_on_one_axis = sum(child) == max(child) < 3
            heapq.heappush(waiting, (-np.inf if is_low_on_one_axis else -size, child))
    return Interpolant(degrees, coefficients, -sum(size for size, _ in waiting))


def _admissible(parent: Degrees, refined: set[Degrees]) -> Iterator[Degrees]:
    """The terms one degree above `parent` that may now be added.

    A term must wait until every term one degree below it, in any variable, has been `refined`.
    """

    def stepped(degrees: Degrees, axis: int, step: int) -> Degrees:
        return (*degrees[:axis], degrees[axis] + step, *degrees[axis + 1 :])

    for axis in range(len(parent)):
        child = stepped(parent, axis, 1)
        parents = (stepped(child, other, -1) for other, degree in enumerate(child) if degree)
        if child[axis] <= _HIGHEST_DEGREE and refined.issuperset(parents):
            yield child


def _newton(values: Floats, degree: int) -> Floats:
    """The Newton polynomials up to `degree` at `values`, as [degree, point].

    Each is 1 at its own Leja point, and 0 at the earlier ones.
    """
    nodes = _leja_points()
    basis = np.ones((degree + 1, len(values)))
    for n in range(degree):
        basis[n + 1] = basis[n] * (values - nodes[n])
    return np.asarray(basis / _newton_scales()[: degree + 1, None])


@functools.cache
def _newton_scales() -> Floats:
    """Each unscaled Newton polynomial's value at its own Leja point."""
    nodes = _leja_points()
    return np.array([np.prod(node - nodes[:n]) for n, node in enumerate(nodes)])


@functools.cache
def _leja_points() -> Floats:
    """Points from −1 to 1, each with the greatest product of distances to those before it.

    The first is off centre, so that a symmetric function does not hide its variation.
    """
    candidates = np.cos(np.linspace(0, np.pi, 4001))
    nodes, distance = [0.1], np.abs(candidates - 0.1)
    for _ in range(_HIGHEST_DEGREE):
        nodes.append(candidates[np.argmax(distance)])
        distance = distance * np.abs(candidates - nodes[-1])
    return np.array(nodes)
