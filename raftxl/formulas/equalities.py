"""Finds a test for equality that is made of a quantity with continuous scatter.

IF(fck=25, 0.36, 0.48) gives 0.36 on the sheet, but 0.48 in every sample once fck is random. Such a
test is found by evaluating it, so it need not be written with "=". A *test* is a comparison, a
logical function, IF, IFERROR or an exact lookup. It is *isolated* at a point if its result there
differs from its results at trial points close by. An isolated result has zero probability, so β
would belong to a different calculation from the one that the user sees.

The points tried are the means, the values typed on the sheet, and the *meeting points*: those
within the variables' reach at which a quantity equals a number that it is compared with.

A *step* is one compiled cell, a *term* is a compiled part of its formula, and a *scope* holds the
values at which terms are evaluated. A variable's *key* is its name in lower case.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from raftxl.arrays import Floats
from raftxl.formulas.library import COMPARISONS, FUNCTIONS
from raftxl.formulas.lookups import Match
from raftxl.formulas.program import Step
from raftxl.formulas.terms import Applied, Conditional, Constant, Scope, Sequential, Term

# The numbers below are set by judgement.
# The close trial points lie this many standard deviations from their centre.
_CLOSE = 1e-3
# The further ones lie this many times as far, which tells a jump from a steady change.
_FURTHER = 10
# A variable is taken to reach this many standard deviations from its mean.
_REACH = 4.0
# Two branches agree within this relative tolerance, since 5.14 is often written for 2 + π.
_AGREEMENT = 1e-3
# These three limit the work: the directions tried beside the axes, the meeting points tried, and
# the iterations spent in finding each.
_RANDOM_DIRECTIONS = 32
_MOST_MEETING_POINTS = 8
_NEWTON_STEPS = 8

_EQUALITIES = {COMPARISONS["="], COMPARISONS["<>"]}
_IFERROR = FUNCTIONS["IFERROR"].apply
# These treat any number but zero as TRUE, so they too can be tests for equality (with zero).
_LOGICAL = {FUNCTIONS[name].apply for name in ("AND", "OR", "NOT", "XOR")}

Point = Mapping[str, Any]  # a value, or an array of them, for each input


class Isolated(NamedTuple):
    """A test whose result at some point is unlike its result all around that point."""

    label: str  # of the cell that holds the test
    key: str  # of a random variable that the test depends on


class Tests:
    """The conditions, comparisons and exact lookups of a limit state.

    `steps` are in the order in which they are evaluated. The object is false if they hold no test.
    `has_equalities` says whether any test is an outright =, <> or exact lookup.
    """

    def __init__(self, steps: Sequence[Step]) -> None:
        self._steps = steps
        self._testing = [step for step in steps if any(map(_is_test, step.terms))]
        self._compared = [
            pair for step in self._testing for term in step.terms for pair in _compared(term)
        ]
        self.has_equalities = any(_is_equality(t) for step in self._testing for t in step.terms)

    def __bool__(self) -> bool:
        return bool(self._testing)

    def first_isolated(
        self, means: Point, typed: Point, sds: Mapping[str, float]
    ) -> Isolated | None:
        """The first test that is isolated at one of the points tried, or None.

        Args:
            means: the mean of every input, by key.
            typed: the values on the sheet, for those inputs that have one.
            sds: the standard deviation of each random input.
        """
        # A zero on the sheet is taken to mean that a load is absent, so its mean is used instead.
        on_sheet = {key: typed[key] for key in sds if typed.get(key, 0) not in (0, means[key])}
        points = [means, {**means, **on_sheet}] if on_sheet else [means]
        for point in points:
            if found := self._isolated_at(point, sds, allow_singular=False):
                return found
        for point in self._meeting_points(means, sds):
            if found := self._isolated_at(point, sds, allow_singular=True):
                return found
        return None

    def _scope(self, inputs: Point) -> Scope:
        """A scope that holds the inputs, and the value of every step at those inputs."""
        values = dict(inputs)
        scope = Scope(values)
        for step in self._steps:
            values[step.name] = step.term(scope)
        return scope

    def _isolated_at(
        self, point: Point, sds: Mapping[str, float], *, allow_singular: bool
    ) -> Isolated | None:
        """The first test that is isolated at this point, or None.

        An IF whose branches agree does no harm, so its condition is passed over. With
        `allow_singular`, so is an IF that only avoids a point where a formula has no value.
        """
        around = _Surroundings(sds)
        scope = self._scope(around.points(point))
        for step in self._testing:
            waiting, seen = [step.term], set()
            while waiting:
                if (term := waiting.pop()) in seen:
                    continue
                seen.add(term)
                if _is_test(term) and (key := around.isolating_key(term(scope))):
                    if not (allow_singular and _avoids_singularity(term, scope)):
                        return Isolated(step.label, key)
                elif not (
                    _is_choice(term)
                    and around.isolating_key(term.parts[0](scope))
                    and _branches_agree(term, self._scope(around.along_axes(point)))
                ):
                    waiting += term.parts
        return None

    def _meeting_points(self, means: Point, sds: Mapping[str, float]) -> Iterator[Point]:
        """Yield the points where a quantity equals a number that it is compared with.

        Only the nearest few are yielded, nearest first. Each is sought from the means by Newton's
        method, moving only the variable that changes the quantity most. The last iterate is yielded
        whether or not it has converged.
        """
        if not self._compared:
            return
        around = _Surroundings(sds)
        scope, reached = self._scope(around.points(means)), []
        for quantity, number in self._compared:
            key, at_means, per_sd = around.steepest(quantity(scope))
            if per_sd and (distance := abs((number - at_means) / per_sd)) <= _REACH:
                reached.append((distance, quantity, number, key))
        reached.sort(key=lambda each: each[0])
        for _, quantity, number, key in reached[:_MOST_MEETING_POINTS]:
            value, step = means[key], _CLOSE * sds[key]
            for _ in range(_NEWTON_STEPS):
                here, beside = quantity(self._scope({**means, key: value + np.array([0, step])}))
                if here == number:
                    break
                value = value + (number - here) * step / (beside - here)
            yield {**means, key: value}


class _Surroundings:
    """Lays out trial points around a centre, and reads the values that a term takes at them.

    The points are in this order: the centre, one close to it in each direction, and one further
    along each direction. The directions run up each variable's axis, then down each, and then at
    random. Distances are in standard deviations, which `sds` gives by key.
    """

    def __init__(self, sds: Mapping[str, float]) -> None:
        self._sds, self._keys = sds, list(sds)
        axes = np.eye(len(sds))
        others = np.random.default_rng(0).standard_normal((_RANDOM_DIRECTIONS, len(sds)))
        others /= np.linalg.norm(others, axis=1, keepdims=True)
        close = _CLOSE * np.vstack([axes, -axes, others])
        self._offsets = np.vstack([np.zeros(len(sds)), close, _FURTHER * close])

    def points(self, centre: Point) -> Point:
        """Each random input's values at all of the trial points around `centre`."""
        return self._moved(centre, self._offsets)

    def along_axes(self, centre: Point) -> Point:
        """The centre, and then the points where one variable alone is at the end of its reach."""
        axes = _REACH * np.eye(len(self._keys))
        return self._moved(centre, np.vstack([np.zeros(len(axes)), axes, -axes]))

    def _moved(self, centre: Point, offsets: Floats) -> Point:
        """The inputs at `offsets` [point, variable] from the centre, in standard deviations."""
        columns = zip(self._keys, offsets.T, strict=True)
        return {**centre, **{key: centre[key] + self._sds[key] * u for key, u in columns}}

    def isolating_key(self, values: Any) -> str | None:
        """The key of a variable along which the centre's value is isolated, or else None.

        `values` are a term's values at the trial points. The centre is isolated if they jump on
        both sides of it along that variable's axis, and also in every random direction. The test on
        the axes rules out a corner of inequalities, such as AND(x>=2, y>=3). The random directions
        rule out a tie, such as the second largest of three equal loads.
        """
        centre, close, further = self._split(values)
        if close[-1] == centre or not np.isfinite(centre):  # most tests are dismissed here
            return None
        # A smooth value changes nine times as much from the close point to the further one as from
        # the centre to the close point. It has jumped if the change from the centre is over half
        # of the other, and is more than rounding error.
        steady = np.maximum(np.abs(further - close) / 2, 1e-9 * abs(centre))
        jumps = np.isnan(close) | (np.abs(close - centre) > steady)
        count = len(self._keys)
        both_sides = jumps[:count] & jumps[count : 2 * count]
        is_isolated = both_sides.any() and jumps[2 * count :].all()
        return self._keys[int(both_sides.argmax())] if is_isolated else None

    def steepest(self, values: Any) -> tuple[str, float, float]:
        """The key of the variable that changes `values` most, the centre's value, and the slope.

        The slope is per standard deviation of that variable. It counts as zero unless the value
        rises on one side and falls on the other, which a value that goes in steps does not.
        """
        centre, close, _ = self._split(values)
        up, down = (close[: 2 * len(self._keys)] - centre).reshape(2, -1)
        slopes = np.where(up * down < 0, up / _CLOSE, 0.0)
        index = int(np.abs(slopes).argmax())
        return self._keys[index], centre, slopes[index]

    def _split(self, values: Any) -> tuple[float, Floats, Floats]:
        """The value at the centre, those close to it [direction], and those further [direction]."""
        values = np.zeros(len(self._offsets)) + values
        close, further = values[1:].reshape(2, -1)
        return values[0], close, further


def _is_equality(term: Term) -> bool:
    """Whether the term is =, <> or an exact lookup."""
    if isinstance(term, Match):
        return term.sense == 0
    return isinstance(term, Sequential) and term.operations[0] in _EQUALITIES


def _is_choice(term: Term) -> bool:
    """Whether the term is IF or IFERROR, whose first part decides which part it gives."""
    return isinstance(term, Conditional) or (
        isinstance(term, Applied) and term.operation is _IFERROR
    )


def _is_test(term: Term) -> bool:
    """Whether the term is a comparison, a logical function, a choice or an exact lookup."""
    if isinstance(term, Sequential):
        return term.operations[0] in COMPARISONS.values()
    is_logical = isinstance(term, Applied) and term.operation in _LOGICAL
    return is_logical or _is_choice(term) or _is_equality(term)


def _branches_agree(choice: Term, scope: Scope) -> bool:
    """Whether a choice makes no difference, as in IF(B=L, 1.3, 1+0.3*B/L).

    Its two branches are compared at those of the scope's points where its condition has the same
    value as at the first point, and both branches are finite.
    """
    values = np.broadcast_arrays(*(part(scope) for part in choice.parts))
    decider, (one, other) = values[0], values[-2:]
    compared = (decider == decider[0]) & np.isfinite(one) & np.isfinite(other)
    return bool(np.isclose(one, other, rtol=_AGREEMENT, atol=1e-12)[compared].all())


def _avoids_singularity(term: Term, scope: Scope) -> bool:
    """Whether a choice avoids a point where a formula has no value, as IF(x=1, 0, 1/(x-1)) does.

    The point is the first of the scope's.
    """
    return _is_choice(term) and not all(np.isfinite(np.ravel(p(scope))[0]) for p in term.parts)


def _compared(term: Term) -> list[tuple[Term, float]]:
    """Each quantity that the term tests for equality with a fixed number, and that number.

    Zero is left out, since a test for it asks whether something is absent or can be divided by.
    """
    if not _is_equality(term):
        return []
    first, *others = term.parts
    pairs = [(first, other) for other in others] + [(other, first) for other in others]
    return [
        (quantity, number.value)
        for quantity, number in pairs
        if isinstance(number, Constant) and not isinstance(quantity, Constant)
        if number.value and not number.may_be_text
    ]
