"""Small bounded caches, for calculations that many cells of a sheet repeat with the same arguments.

A call that is answered from a cache must behave like a fresh one. So the cache keeps the warnings
that the call gave, and any `RaftError` that it raised, as well as its result.
"""

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from raftxl.errors import RaftError
from raftxl.notices import collect_warnings, warn

P = ParamSpec("P")
T = TypeVar("T")

_clearers: list[Callable[[], None]] = []


class _Call:
    """A call's arguments, as a cache key.

    A range of cells is a list, which cannot be hashed, so with `by_text` the key is the arguments'
    `repr`. Otherwise it is the arguments and their types, so that 1, 1.0 and True differ.
    """

    def __init__(self, args: tuple[Any, ...], kwargs: dict[str, Any], by_text: bool) -> None:
        self.args, self.kwargs = args, kwargs
        values = (*args, *kwargs.values())
        self.key = (repr(values) if by_text else (values, *map(type, values)), *kwargs)

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Call) and self.key == other.key


def remembered(size: int, *, by_text: bool = False) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """A decorator that caches a function's last `size` calls, as `lru_cache` does.

    Unlike `lru_cache`, a repeated call gives the first call's warnings again, and raises its
    `RaftError` again. The result is not copied, so callers must not change it.

    `by_text` compares arguments by their `repr`. That suits cells and lists of cells, but not NumPy
    arrays, whose `repr` is rounded and shortened.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @functools.lru_cache(maxsize=size)
        def outcome(call: _Call) -> tuple[Any, list[str]]:
            """The call's result, or else its error, and the warnings that it gave."""
            with collect_warnings() as messages:
                try:
                    return function(*call.args, **call.kwargs), messages
                except RaftError as error:
                    # A copy, since the traceback would keep the failed call's arrays alive.
                    return type(error)(*error.args), messages

        @functools.wraps(function)
        def recall(*args: P.args, **kwargs: P.kwargs) -> T:
            result: T
            result, messages = outcome(_Call(args, kwargs, by_text))
            for message in messages:
                warn(message)
            if isinstance(result, RaftError):
                raise type(result)(*result.args)
            return result

        _clearers.append(outcome.cache_clear)
        return recall

    return decorate


def clear_caches() -> None:
    """Empty every `remembered` cache, so that the next call does its work afresh."""
    for clear in _clearers:
        clear()
