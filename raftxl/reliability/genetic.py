"""A genetic search for the design point, by SciPy's differential evolution.

It serves the option search=genetic. Its result is only a start, which the local search refines.
"""

import numpy as np

from raftxl.arrays import Floats
from raftxl.reliability.estimate import SingleLimitState, crossed
from raftxl.reliability.surface import lengths

# The penalty on a point that has not crossed. It is more than any distance in the search.
_NOT_CROSSED = 1e4


def genetic_start(g: SingleLimitState, dimension: int, seed: int) -> Floats:
    """The fittest point [dimension] that the population finds among the standard normals u.

    A point has *crossed* if it is on the other side of g = 0 from the origin. Any point that has
    crossed beats any that has not. Among those that have, the nearest to the origin is the fittest.
    Among the others, it is the one with the least |g|.
    """
    from scipy.optimize import Bounds, differential_evolution

    at_origin = g(np.zeros((1, dimension)))[0]

    def unfitness(population: Floats) -> Floats:
        values = g(population.T)
        shortfall = np.nan_to_num(np.log1p(np.abs(values / (at_origin or 1))), nan=1e3, posinf=1e3)
        distance = lengths(population.T)
        return np.where(crossed(values, at_origin < 0), distance, _NOT_CROSSED + shortfall)

    rng = np.random.default_rng(seed)
    # Look within 6 standard deviations first, and farther only if nothing there has crossed.
    for bound in (6.0, 37.0):
        result = differential_evolution(
            unfitness,  # type: ignore[arg-type]
            Bounds(np.full(dimension, -bound), np.full(dimension, bound)),
            init=rng.uniform(-bound, bound, (min(40 + 10 * dimension, 150), dimension)),
            maxiter=200,
            tol=0,
            atol=1e-3,
            rng=rng,
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        if result.fun < _NOT_CROSSED:
            break
    return np.asarray(result.x)
