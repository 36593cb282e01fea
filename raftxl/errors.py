"""The errors a user can meet, raised or as a value inside a table.

Code that must tell one error from another asks for its class, and never reads its message. So
each kind of error that some caller treats specially has a class, here or beside its only use.
"""

import difflib
import math
from collections.abc import Iterable
from typing import Self


class RaftError(Exception):
    """Bad input. The message names the argument or row, the value and the remedy."""

    code = "#VALUE!"  # what the cell shows


class BlankInput(RaftError):
    """A value that is needed was left blank, as it is in the spare rows of a table."""


class ErrorInInput(RaftError):
    """An argument holds a spreadsheet error, so the true cause lies in another cell."""


class BadFormula(RaftError):
    """A formula that cannot be read or compiled. The message already says which formula."""


class NoAnswer(RaftError):
    """Sound input that has no answer, such as a search that finds no failure."""

    code = "#NUM!"


class NoEquilibrium(NoAnswer):
    """The raft cannot be analysed under one combination, as when it floats or overturns.

    Args:
        reason: what goes wrong and its remedy, worded to follow "Under 1.4G + 1.6Q".
        combination: the combination's text. A caller that knows it better can raise another.
    """

    def __init__(self, reason: str, combination: str = "this combination") -> None:
        super().__init__(reason, combination)
        self.reason, self.combination = reason, combination

    def __str__(self) -> str:
        return f"Under {self.combination} {self.reason}"


class ErrorValue(float):
    """A cell that holds an error. It is NaN, so it passes no comparison and suits NumPy."""

    code: str
    message: str

    def __new__(cls, code: str = "#NUM!", message: str = "") -> Self:
        value = super().__new__(cls, math.nan)
        value.code, value.message = code, message
        return value

    @classmethod
    def of(cls, error: RaftError) -> Self:
        return cls(error.code, str(error))

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        return type(self), (self.code, self.message)

    def __repr__(self) -> str:
        return self.code


def quoted(value: object, longest: int = 60) -> str:
    """A user's value as a message shows it: on one line, and cut short if long."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float) and not isinstance(value, ErrorValue):
        return f"{value:.10g}"
    if not isinstance(value, str):
        return repr(value)[:longest]
    text = " ".join(value[: 4 * longest].split())
    return f'"{text}"' if len(text) <= longest else f'"{text[:longest]}…"'


def suggestion(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: its nearest match, or else the choices."""
    names = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word[:100].casefold(), names, n=1)
    if nearest:
        return f'Did you mean "{names[nearest[0]]}"?'
    listed = list(names.values())
    return f"Use one of: {', '.join(listed[:30])}{', …' if len(listed) > 30 else ''}."
