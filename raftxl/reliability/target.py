"""Finds the value of a parameter at which β meets a target.

β is found on a coarse grid between two bounds. The first *bracket*, a pair of neighbours on either
side of the target, is then narrowed. A value's *excess* is its β less the target. The answer errs
on the safe side. Its excess is just above zero, or up to `_SAMPLED_JUMP` where β jumps past the
target.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from raftxl.errors import NoAnswer, RaftError
from raftxl.notices import collect_warnings, warn
from raftxl.reliability.problem import OutOfTime
from raftxl.reliability.search import NeverCrossed

# It takes several values of the parameter, and gives each one's β or the error that it met.
Betas = Callable[[Sequence[float]], list[float | RaftError]]

# How many values are tried first, for an exact β and for a sampled one.
_GRID, _SAMPLED_GRID = 9, 5
# The most steps in narrowing a bracket.
_STEPS = 60
# How far above the target β may end. A sampled β has noise of about half its tolerance.
_TOLERANCE, _SAMPLED_TOLERANCE = 2e-7, 0.02
# A β that is below the target by no more than this counts as meeting it.
_ROUNDING = 1e-12
# How far above the target β may end where it jumps past it. It jumps by 0.1 where auto turns from
# FORM to sampling.
_JUMP, _SAMPLED_JUMP = 1e-3, 0.2


class _TriedValue(NamedTuple):
    """A value of the parameter, and its β less the target. That is NaN if it has no β."""

    value: float
    excess: float


def reach_target(
    betas: Betas, name: str, target: float, low: float, high: float, *, sampled: bool
) -> float:
    """A value from `low` to `high` whose β is just above the target, and never below it.

    `betas` gives the β, or the error, of each of several values. `name` is the parameter's, for
    messages. `sampled` says that β is rough and costly, so that the tolerance is wider. Raises
    `NoAnswer` if the bounds do not bracket the target, or if β jumps far past it. If the grid shows
    several brackets, it warns and uses the lowest.
    """
    # Space the grid by equal ratios if the bounds are far apart in ratio.
    spacing = np.geomspace if low > 0 and high > 20 * low else np.linspace
    grid = spacing(low, high, _SAMPLED_GRID if sampled else _GRID).tolist()
    outcomes = betas(grid)
    trials = [
        _TriedValue(value, _excess(each, target))
        for value, each in zip(grid, outcomes, strict=True)
    ]
    known = [trial for trial in trials if not math.isnan(trial.excess)]
    if not known:
        raise next(each for each in outcomes if isinstance(each, RaftError))
    tolerance = _SAMPLED_TOLERANCE if sampled else _TOLERANCE
    for value, excess in (trials[0], trials[-1]):
        if -_ROUNDING <= excess <= tolerance:
            return float(value)
    brackets = _brackets(known) or _brackets_beside_errors(betas, target, trials)
    if not brackets or trials[0].excess * trials[-1].excess > 0:
        raise _not_bracketed(name, target, (low, high), (outcomes[0], outcomes[-1]), brackets)
    if len(brackets) > 1:
        warn(f"β meets the target at more than one {name}; this is the lowest.")
    widest_jump = _SAMPLED_JUMP if sampled else _JUMP
    return _refine(betas, name, target, brackets[0], tolerance, widest_jump)


def reach_target_by_auto(
    form: Betas, auto: Betas, name: str, target: float, low: float, high: float
) -> float:
    """As `reach_target`, for the method auto, whose β is FORM's unless sampling lowers it.

    FORM's β is exact and cheap, so the value is first found with `form`. Only if `auto` falls short
    of the target there is the search made again with `auto`.
    """
    try:
        with collect_warnings() as warnings:
            value = reach_target(form, name, target, low, high, sampled=False)
    except OutOfTime:
        raise
    except NoAnswer:
        pass  # sampling may lower a bound's β to below the target, or find one where FORM cannot
    else:
        if _excess(auto([value])[0], target) >= -_ROUNDING:
            for message in warnings:
                warn(message)
            return value
    return reach_target(auto, name, target, low, high, sampled=True)


def _excess(outcome: float | RaftError, target: float) -> float:
    """β less the target. It is ±∞ if the limit state is never crossed, and NaN for other errors."""
    if isinstance(outcome, RaftError):
        return outcome.beta if isinstance(outcome, NeverCrossed) else math.nan
    return outcome - target


def _brackets(trials: Sequence[_TriedValue]) -> list[tuple[_TriedValue, _TriedValue]]:
    """The pairs of neighbours of which one meets the target and the other does not."""
    return [(a, b) for a, b in itertools.pairwise(trials) if (a.excess < 0) != (b.excess < 0)]


def _brackets_beside_errors(
    betas: Betas, target: float, trials: Sequence[_TriedValue]
) -> list[tuple[_TriedValue, _TriedValue]]:
    """Seek a bracket by bisection between a value that has a β and a neighbour that has none.

    The target may be met in that gap, which the grid cannot show.
    """
    for pair in itertools.pairwise(trials):
        good, bad = pair if math.isnan(pair[1].excess) else pair[::-1]
        if math.isnan(good.excess) or not math.isnan(bad.excess):
            continue
        for _ in range(12):
            value = (good.value + bad.value) / 2
            middle = _TriedValue(value, _excess(betas([value])[0], target))
            if math.isnan(middle.excess):
                bad = middle
            elif found := _brackets([good, middle]):
                return found
            else:
                good = middle
    return []


def _refine(
    betas: Betas,
    name: str,
    target: float,
    bracket: tuple[_TriedValue, _TriedValue],
    tolerance: float,
    widest_jump: float,
) -> float:
    """Narrow a bracket to a value whose β is above the target by no more than `tolerance`.

    The method is false position in Anderson and Björck's form, with bisection where a β is
    infinite. If β jumps past the target, the safe side of the jump is returned, unless its excess
    is over `widest_jump`.
    """
    for value, excess in bracket:
        if 0 <= excess <= tolerance:
            return value
    # From here an excess is measured from the middle of the band that is accepted.
    aim = target + tolerance / 2
    a, b = (_TriedValue(value, excess - tolerance / 2) for value, excess in bracket)
    # b is the newest trial, and a is on the other side of the target. `weight` is a's excess,
    # scaled down each time that a is kept, so that the bracket closes from both ends.
    weight = a.excess
    for _ in range(_STEPS):
        finite = math.isfinite(weight - b.excess)
        if finite:
            value = b.value - b.excess * (b.value - a.value) / (b.excess - weight)
        else:
            value = (a.value + b.value) / 2
        (outcome,) = betas([value])
        excess = _excess(outcome, aim)
        if isinstance(outcome, RaftError) and math.isnan(excess):
            raise type(outcome)(f"At {name} = {value:.6g}: {outcome}")
        if abs(excess) <= tolerance / 2:
            return value
        if (excess < 0) != (b.excess < 0):
            a, weight = b, b.excess
        else:
            shrink = 1 - excess / b.excess if finite else 0.5
            weight *= shrink if shrink > 0.05 else 0.5
        b = _TriedValue(value, excess)
        if abs(b.value - a.value) <= 1e-3 * tolerance * abs(value):
            break
    safe = max(a, b, key=lambda trial: trial.excess)
    if safe.excess <= widest_jump:
        return safe.value
    raise NoAnswer(
        f"β jumps past the target {target:g} at {name} = {safe.value:.6g}, from "
        f"{min(a.excess, b.excess) + aim:.3f} to {safe.excess + aim:.3f}, so no value "
        "meets it exactly."
    )


def _not_bracketed(
    name: str,
    target: float,
    bounds: tuple[float, float],
    outcomes: tuple[float | RaftError, float | RaftError],
    brackets: Sequence[tuple[_TriedValue, _TriedValue]],
) -> NoAnswer:
    """The error for bounds that are both on one side of the target, saying what each gives."""
    gives = [
        f"{name} = {bound:g} gives "
        + (f"no β ({each})" if isinstance(each, RaftError) else f"β = {each:.3f}")
        for bound, each in zip(bounds, outcomes, strict=True)
    ]
    remedy = "Widen low and high."
    if brackets:
        (start, _), (end, _) = brackets[0]
        remedy = f"β rises and falls between them, and first meets it from {start:g} to {end:g}."
    return NoAnswer(f"The bounds do not bracket β = {target:g}: {' and '.join(gives)}. {remedy}")
