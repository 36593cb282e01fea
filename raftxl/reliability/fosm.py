"""The first-order second-moment index (FOSM), which uses only means and standard deviations."""

from collections.abc import Callable, Sequence

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.errors import NoAnswer
from raftxl.reliability.joint import Joint

# The step of the central differences, in standard deviations.
_STEP = 1e-4


def fosm(g: Callable[[Sequence[Real], int], Floats], joint: Joint) -> tuple[float, Floats, Floats]:
    """β as the mean of g over its standard deviation, with g linearised at the variables' means.

    With s the slopes of g per standard deviation, and R the correlation, β = g(means)/√(sᵀ R s).
    `g` takes a column for each variable, and the number of points. Returns β, each variable's value
    at the linearised design point, and the unit vector α toward failure, −s/|s|. Raises `NoAnswer`
    if g is undefined, flat or kinked at the means.
    """
    means, sds = np.array([variable.moments() for variable in joint.variables]).T
    count = len(means)
    offsets = np.vstack([np.zeros(count), np.diag(sds), -np.diag(sds)])
    values = g(list((means + _STEP * offsets).T), len(offsets))
    if not np.isfinite(values).all():
        raise NoAnswer("The limit state is undefined at the means, so FOSM has no answer.")
    ahead, behind = values[1 : count + 1], values[count + 1 :]
    slopes = (ahead - behind) / (2 * _STEP)
    pearson = np.eye(count)
    if joint.pearson is not None:
        pearson[np.ix_(joint.random, joint.random)] = joint.pearson
    sd = float(np.sqrt(slopes @ pearson @ slopes))
    is_flat = sd <= 1e-6 * abs(values[0])
    # At a corner, the slopes ahead and behind differ by a sizeable fraction of the sd of g.
    if is_flat or np.abs(ahead + behind - 2 * values[0]).max() > _STEP * sd / 10:
        raise NoAnswer(
            "The limit state is flat or has a corner at the means, so FOSM has no answer. "
            "Use method=form."
        )
    beta = float(values[0]) / sd
    return beta, means - beta * sds * (pearson @ slopes) / sd, -slopes / np.linalg.norm(slopes)
