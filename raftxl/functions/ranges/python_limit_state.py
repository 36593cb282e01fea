"""A Python function as a limit state, whether or not it works on arrays.

The function returns a margin, which is below zero at failure. A key is a variable's name in lower
case, and a point is one value for each random variable.
"""

import inspect
import math
import numbers
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.formulas.terms import Scope
from raftxl.notices import warn
from raftxl.reliability.distributions import Variable

_TRIAL_POINTS = 12  # at which a call on arrays is compared with a call for each point


class PythonLimitState:
    """Calls `function` with each variable that it names as a parameter.

    It stands in for a compiled formula, and so has the same attributes. Nothing is known of what is
    inside it, so no variable is known to be `positive`, and it has no calls of RAFT_ functions
    (models) and no branches of MIN, MAX or IF (pieces) that the methods could see.

    Making one calls the function at the means, and then at a few trial points.
    """

    positive: frozenset[str] = frozenset()
    has_models = False
    piece_count = 0

    def __init__(self, function: Callable[..., Any], variables: Sequence[Variable]) -> None:
        self._function = function
        self._variables = {variable.name.casefold(): variable for variable in variables}
        self._positional, self._keywords = _parameters(function, self._variables)
        self.used = {*self._positional, *self._keywords.values()}
        for key, variable in self._variables.items():
            if variable.is_random and key not in self.used:
                warn(f"limit_state does not take {variable.name}, so its scatter has no effect.")
        self._at_one({})  # at the means an exception is the function's own fault, and is raised
        self._takes_arrays = self._works_on_arrays()

    def root(self, scope: Scope) -> Real:
        """The margin at each of the scope's points."""
        if self._takes_arrays:
            return self._at_all(scope.values)
        return self._one_by_one(scope.values)

    def _call(self, values: Mapping[str, Any]) -> Any:
        """Call the function on `values`, by key.

        A variable that is not among them is at its mean.
        """
        given = {key: values.get(key, self._variables[key].mean) for key in self.used}
        keywords = {name: given[key] for name, key in self._keywords.items()}
        return self._function(*(given[key] for key in self._positional), **keywords)

    def _at_one(self, values: Mapping[str, float]) -> float:
        """The margin at one point. A complex result, as from the root of a negative, gives NaN."""
        result = self._call(values)
        if isinstance(result, np.ndarray | np.generic) and result.size == 1:
            result = result.item()
        if isinstance(result, bool) or not isinstance(result, numbers.Complex):
            raise RaftError(
                f"limit_state returned {quoted(result)}. It must return one number, a margin "
                "that is below zero at failure, such as R - S."
            )
        return math.nan if result.imag else float(result.real)

    def _at_all(self, values: Mapping[str, Real]) -> Floats:
        """The margins [points] from one call on whole arrays."""
        # Copies, since the function may change its arguments in place.
        return np.asarray(self._call({k: np.array(v) for k, v in values.items()}), float)

    def _one_by_one(self, values: Mapping[str, Real]) -> Floats:
        """The margins [points] from one call for each point, or NaN where its arithmetic fails.

        That is wherever the function raises `ArithmeticError` or `ValueError`.
        """
        margins = []
        for point in np.array(np.broadcast_arrays(*values.values())).T.tolist():
            try:
                margins.append(self._at_one(dict(zip(values, point, strict=True))))
            except (ArithmeticError, ValueError):  # as NumPy gives NaN for a negative's root
                margins.append(math.nan)
        return np.array(margins)

    def _works_on_arrays(self) -> bool:
        """Whether one call on arrays gives the same as a call for each of a few trial points.

        It is not enough that the call succeeds. Some functions take arrays but mix the points, as
        np.max([a, b]) does.
        """
        draw = np.random.default_rng(0)
        points = {
            key: variable.from_normal(draw.uniform(-3, 3, _TRIAL_POINTS))
            for key, variable in self._variables.items()
            if variable.is_random and key in self.used
        }
        try:
            with warnings.catch_warnings(action="ignore"):
                together = self._at_all(points)
        except Exception:  # whatever it raises, it does not take arrays
            return False
        return together.shape == (_TRIAL_POINTS,) and np.allclose(
            together, self._one_by_one(points), rtol=1e-9, atol=0, equal_nan=True
        )


def _parameters(
    function: Callable[..., Any], variables: Mapping[str, Variable]
) -> tuple[list[str], dict[str, str]]:
    """How to hand the variables to the function.

    Returns:
        The keys of the variables to pass by position, and the keys of the rest by their keywords.

    A variable goes to the parameter of its name, and any `**kwargs` takes the rest. A required
    parameter that is not a variable is refused. However, the function gets all the variables by
    position, in order, if its signature cannot be read, or if it names none of them and each of its
    parameters is positional-only, is `*args` or has a default.
    """
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return list(variables), {}
    positional: list[str] = []
    keywords: dict[str, str] = {}
    by_position = all(
        p.kind in (p.POSITIONAL_ONLY, p.VAR_POSITIONAL) or p.default is not p.empty
        for p in parameters
    )
    named = any(p.name.casefold() in variables for p in parameters)
    if by_position and not named:
        return list(variables), {}
    for parameter in parameters:
        key = parameter.name.casefold()
        if parameter.kind is parameter.VAR_KEYWORD:
            taken = {*positional, *keywords.values()}
            keywords |= {v.name: k for k, v in variables.items() if k not in taken}
        elif key in variables and parameter.kind is parameter.POSITIONAL_ONLY:
            positional.append(key)
        elif key in variables:
            keywords[parameter.name] = key
        elif parameter.default is parameter.empty and parameter.kind != parameter.VAR_POSITIONAL:
            raise RaftError(
                f"limit_state takes {quoted(parameter.name)}, which is not in variables. "
                f"{suggestion(parameter.name, [each.name for each in variables.values()])}"
            )
    return positional, keywords
