"""The registry of worksheet functions, which every host and the manual read.

A function is declared once, by decorating its *body* with `function` or `scalar_function`. That
enters it in `FUNCTIONS` under the body's name. A *host* is what calls the functions from cells:
Excel's add-in, LibreOffice's or the headless calculator.
"""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from raftxl.cells import Result, Rows, to_rows
from raftxl.errors import RaftError
from raftxl.functions.broadcast import call_over_ranges
from raftxl.model.input_spec import InputSpec, Number

FUNCTIONS: dict[str, "Function"] = {}


class Function:
    """A worksheet function. Call it with what cells would give. Making one registers it.

    Attributes:
        body: the Python function that calculates, from arguments that are read and checked.
        category: the heading under which the function is listed.
        arguments: the declaration of each argument, in order.
        summary, details: the first paragraph of the body's docstring, and the rest of it.
    """

    def __init__(
        self, body: Callable[..., Any], category: str, arguments: Sequence[InputSpec]
    ) -> None:
        self.body = body
        self.category = category
        self.arguments = tuple(arguments)
        self.name = self.__name__ = body.__name__
        self.__doc__ = inspect.cleandoc(body.__doc__ or "")
        summary, _, self.details = self.__doc__.partition("\n\n")
        self.summary = " ".join(summary.split())
        self.__signature__ = inspect.Signature([_parameter(each) for each in arguments])
        FUNCTIONS[self.name] = self

    def __repr__(self) -> str:
        return f"{self.name}{self.__signature__}"

    def __reduce__(self) -> tuple[Callable[[str], "Function"], tuple[str]]:
        """Pickle by name, so that another process finds the function in its own registry."""
        return _look_up, (self.name,)

    def __call__(self, *values: object, **named: object) -> Any:
        if named:
            bound = self.__signature__.bind_partial(*values, **named).arguments
            values = tuple(bound.get(argument.name) for argument in self.arguments)
        return self.call(values)

    def call(self, values: Sequence[object], *, skipped_is_zero: bool = False) -> Result:
        """The result for these arguments, each a value, rows of values, or None if it is left out.

        Every host calls this. One that delivers `f(1,,3)` as `f(1,0,3)`, as LibreOffice does,
        sets `skipped_is_zero`. Bad input raises `RaftError`.
        """
        missing = len(self.arguments) - len(values)
        if any(value is not None for value in values[len(self.arguments) :]):
            raise RaftError(
                f"{self.name} takes at most {len(self.arguments)} arguments, not {len(values)}."
            )
        if skipped_is_zero:
            self._refuse_doubtful_zero(values)
        padded = [*values, *[None] * missing]
        ranges = [to_rows(v, a.name) for a, v in zip(self.arguments, padded, strict=False)]
        with np.errstate(all="ignore"):
            return self._calculate(ranges)

    def _calculate(self, ranges: list[Rows]) -> Result:
        """Read each argument from its cells, and call the body. Subclasses do this differently."""
        values = [a.read_range(rows) for a, rows in zip(self.arguments, ranges, strict=True)]
        result: Result = self.body(*values)
        return result

    def _refuse_doubtful_zero(self, values: Sequence[object]) -> None:
        """Refuse a 0 that may be a skipped argument, where the two would give different results.

        The last argument given cannot have been skipped.
        """
        for argument, value in zip(self.arguments, values[:-1], strict=False):
            doubtful = isinstance(argument, Number) and argument.doubtful_zero
            if doubtful and isinstance(value, int | float) and value == 0:
                raise RaftError(
                    f"{argument.name} is 0 or was skipped, and this program cannot tell which. "
                    'Type its value; for a true zero type "0", in quotes.'
                )


class ScalarFunction(Function):
    """A function of single values, which runs over ranges and can be used in a limit state.

    See `scalar_function` for what its body and its `check` are given.
    """

    def __init__(
        self,
        body: Callable[..., Any],
        category: str,
        arguments: Sequence[InputSpec],
        check: Callable[..., None] | None,
    ) -> None:
        super().__init__(body, category, arguments)
        self.check = check

    def _calculate(self, ranges: list[Rows]) -> Result:
        return call_over_ranges(self.name, self.body, self.arguments, self.check, ranges)


def function(category: str, *arguments: InputSpec) -> Callable[[Callable[..., Any]], Function]:
    """Declare a function that takes its ranges whole.

    The body's name is the function's, and its docstring the help: a summary of at most 255
    characters, then details. It gets the arguments in order, read and checked.
    """
    return lambda body: Function(body, category, arguments)


def scalar_function(
    category: str, *arguments: InputSpec, check: Callable[..., None] | None = None
) -> Callable[[Callable[..., Any]], ScalarFunction]:
    """Declare a function whose body is a pure NumPy model.

    The body gets each `Number` as a float or an array, or as None if it is left out and has no
    default. In a limit state those may lie far outside their ranges, so the body should give NaN
    where it is undefined. `check` gets one case that a user typed, by keyword as plain values, and
    may raise or `warn`.
    """
    return lambda body: ScalarFunction(body, category, arguments, check)


def _look_up(name: str) -> Function:
    return FUNCTIONS[name]


def _parameter(argument: InputSpec) -> inspect.Parameter:
    """An argument as a parameter of a Python signature, for `help` and for calls by keyword."""
    default = inspect.Parameter.empty if argument.required else argument.default
    return inspect.Parameter(
        argument.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=default
    )
