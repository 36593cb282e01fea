"""The pattern of imposed load that is worst for the ground under the whole raft.

A *part* is an imposed load that may be absent on its own, and a *pattern* has 1 for each part that
is present and 0 for each that is absent. Bearing and sliding depend on only six *totals*: the
force, the uplift, two moments and two horizontal forces. These are sums over the parts, so no
analysis is needed. The numbers that steer the search are chosen by judgement.
"""

import itertools
from collections.abc import Callable

import numpy as np

from raftxl.arrays import Floats, first_greatest

_MOST_LISTED = 6  # with no more parts than this, every pattern is tried
_DIRECTIONS = 12  # round the compass, in which the starting patterns tip or push the raft
# For each direction, one starting pattern leaves off each of these fractions of the parts. The
# parts left off are those that tip or push the raft least that way, for their weight.
_SHARES = (0.2, 0.35, 0.5, 0.65, 0.8)
_CLIMBERS = 4  # the number of starting patterns that are made worse, part by part
_MOST_STEPS = 30  # the most parts that each of those may switch


def worst_patterns(
    others: Floats, imposed: Floats, factors: Floats, ratio: Callable[[Floats], Floats]
) -> Floats:
    """[combination, part]: the pattern under which `ratio` is greatest.

    With few parts every pattern is tried. With more, the worst few of some likely patterns are each
    made worse, one part at a time, until no switch does more harm. That may stop short of the
    worst.

    Args:
        others: [total, combination] in kN and kNm, of everything but the imposed load, factored.
        imposed: [total, part], unfactored: the force, the uplift, the two moments about the raft's
            centroid and the two horizontal forces.
        factors: [combination], on the imposed load.
        ratio: gives the utilisation, from totals along the first axis.
    """

    def ratios(patterns: Floats) -> Floats:
        """The utilisations [combination, trial] of patterns [combination, trial, part]."""
        added = np.moveaxis(patterns @ imposed.T, -1, 0) * factors[:, None]
        return ratio(others[..., None] + added)

    count, rows = imposed.shape[1], np.arange(len(factors))
    starts = _starts(imposed)
    found = ratios(starts[None])
    if count <= _MOST_LISTED:
        return np.asarray(starts[first_greatest(found, axis=1)])
    # Hill climbing from the worst few starts. Each step switches on or off the one part that raises
    # the utilisation most. `patterns` is [combination, climber, part].
    order = np.argsort(-found.round(9), axis=1, kind="stable")[:, :_CLIMBERS]
    patterns, best = starts[order], np.take_along_axis(found, order, axis=1)
    for _ in range(_MOST_STEPS):
        totals = others[..., None] + np.moveaxis(patterns @ imposed.T, -1, 0) * factors[:, None]
        # 1 − 2 × pattern is +1 for an absent part, which a switch adds, and −1 for a present one.
        changes = imposed[:, None, None] * (1 - 2 * patterns) * factors[:, None, None]
        switched = ratio(totals[..., None] + changes)  # [combination, climber, part]
        part, gains = switched.argmax(axis=-1), switched.max(axis=-1) > best * (1 + 1e-9)
        if not gains.any():
            break
        patterns[gains, part[gains]] = 1 - patterns[gains, part[gains]]
        best = np.maximum(best, switched.max(axis=-1))
    return np.asarray(patterns[rows, first_greatest(best, axis=1)])


def _starts(imposed: Floats) -> Floats:
    """[start, part]: the patterns from which the search starts, each only once.

    With few parts they are every pattern. Otherwise they are: all the parts, none, those that press
    down, those that lift, those that tip or push the raft in each direction, and those that do so
    most for their weight.
    """
    count = imposed.shape[1]
    if count <= _MOST_LISTED:
        return np.array(list(itertools.product((1.0, 0.0), repeat=count)))
    angles = np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False)
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    force = imposed[0]
    tipping, pushing = directions @ imposed[2:4], directions @ imposed[4:]
    per_force = np.vstack([tipping, pushing[pushing.any(axis=1)]]) / (np.abs(force) + 1e-6)
    cut_offs = np.quantile(per_force, _SHARES, axis=1)
    leading = (per_force >= cut_offs[..., None]).reshape(-1, count)
    plain = [np.ones(count), np.zeros(count), force > 0, force < 0]
    starts = np.vstack([*plain, tipping > 0, pushing > 0, leading])
    return np.asarray(starts[np.sort(np.unique(starts, axis=0, return_index=True)[1])])
