"""A compiled formula is a tree of terms, each of which evaluates over arrays.

Calling a *term* with a *scope* gives its value at each of the scope's points: an array [point], or
one number if that is the same at every point. A *point* is one set of values of the variables. NaN
stands for an error value.

MIN, MAX, ABS, IF and MATCH put corners or jumps into a formula, where a gradient search for β goes
astray. Each is a *switch*: a term that equals one of its *options*. A switch is *free* when it
chooses as the spreadsheet would, and *held* when it is made to give one option everywhere. A
*piece* says which option each switch is held to, and so is a smooth version of the formula. The
piece's *guards* are values that are all negative where free switches would choose those options.
"""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from raftxl.arrays import Ints, Real
from raftxl.formulas.library import FUNCTIONS, Operation, text_code

# The most combinations of its parts' pieces that a term forms. Beyond this, the pieces hold the
# switches of one part at a time. It is a limit on the work, set by judgement.
_MOST_COMBINED = 32

Piece = dict["Switch", int]  # the option that each switch is held to


@dataclass
class Scope:
    """What one evaluation sees, and the lists in which it can report on the switches.

    Attributes:
        values: each variable's values [point], by its name in lower case.
        checking: true if the values are one case that the user typed. RAFT_ functions then refuse
            absurd arguments, and IF evaluates only the branch that it takes.
        piece: the index of the piece to evaluate at each point [point]. None leaves every switch
            free.
        guards: if a list is given, held switches add their guards to it. All of the points must
            then be on one piece.
        taken: if a dictionary is given, each switch that can be held records in it the indices of
            the options that it takes at one or more of the points.
    """

    values: Mapping[str, Real]
    checking: bool = False
    piece: Ints | None = None
    guards: list[Real] | None = None
    taken: dict["Switch", list[int]] | None = None


class Term:
    """A compiled part of a formula.

    `parts` are the terms that it is calculated from, and `may_be_text` says whether its value may
    be the code of a text. `texts` are the texts, typed in cells or formulas, that it may give.
    """

    parts: Sequence["Term"] = ()
    may_be_text = False
    texts: Sequence["TextConstant"] = ()

    def __call__(self, scope: Scope) -> Any:
        raise NotImplementedError

    def pieces(self) -> list[Piece]:
        """The ways to hold this term's switches so that it is smooth, or [{}] if it has none.

        They are all the combinations of its parts' pieces. If those would be more than
        `_MOST_COMBINED`, each part's pieces are listed on their own, and leave the other parts'
        switches free.
        """
        choices = [found for part in self.parts if (found := part.pieces()) != [{}]]
        if len(choices) == 1:
            return choices[0]
        if math.prod(map(len, choices)) > _MOST_COMBINED:
            return [piece for choice in choices for piece in choice]
        return [
            {switch: option for piece in chosen for switch, option in piece.items()}
            for chosen in itertools.product(*choices)
        ]


class Constant(Term):
    """A value that depends on no variable."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __call__(self, scope: Scope) -> Any:
        return self.value


class TextConstant(Constant):
    """Text, whose `value` is the number that stands for it in an array."""

    may_be_text = True

    def __init__(self, text: str) -> None:
        self.text, self.value = text, text_code(text)
        self.texts = [self]


class Logical(Constant):
    """TRUE or FALSE in a cell, which SUM and its like pass over."""


# An empty cell counts as 0 in arithmetic. Functions that pass over it test `term is BLANK`.
BLANK = Constant(np.float64(0))
ERROR = Constant(np.float64("nan"))


class VariableTerm(Term):
    """A variable, whose values are in the scope under `key`."""

    def __init__(self, key: str) -> None:
        self.key = key

    def __call__(self, scope: Scope) -> Any:
        return scope.values[self.key]


class Sequential(Term):
    """Binary operations from left to right, as in a + b − c, with one between each two parts."""

    def __init__(self, parts: Sequence[Term], operations: Sequence[Operation]) -> None:
        self.parts, self.operations = parts, operations
        self._steps = list(zip(operations, parts[1:], strict=True))

    def __call__(self, scope: Scope) -> Any:
        value = self.parts[0](scope)
        for operation, part in self._steps:
            value = operation(value, part(scope))
        return value


class Applied(Term):
    """A function of arrays, applied to the values of `parts`. `text` says that it may give text."""

    def __init__(self, operation: Operation, parts: Sequence[Term], text: bool = False) -> None:
        self.operation, self.parts, self.may_be_text = operation, parts, text
        self.texts = texts_of(parts) if text else ()

    def __call__(self, scope: Scope) -> Any:
        return self.operation(*[part(scope) for part in self.parts])


class Switch(Term):
    """A term that equals one of its options, and can be held to any of them."""

    options: Sequence[Term]
    # The option that it is held to in each piece of the whole formula [piece], where −1 leaves it
    # free. It is empty if no piece holds this switch. `hold` sets it.
    held: Ints

    def pieces(self) -> list[Piece]:
        """This switch held to each option in turn, joined with each piece of that option."""
        return [
            {self: index} | piece
            for index, option in enumerate(self.options)
            for piece in option.pieces()
        ]

    def _select(
        self, scope: Scope, free: Any, options: list[Any], guards: Callable[[int], list[Real]]
    ) -> Any:
        """The switch's value at each point: its held option if it has one, and otherwise `free`.

        This also adds to the scope's `taken` and `guards`, if it has them.

        Args:
            free: the value that the spreadsheet would give.
            options: the value of each option.
            guards: takes an option's index, and gives values that are negative where that option is
                the one that the free switch takes.
        """
        if scope.taken is not None:
            scope.taken[self] = [i for i, value in enumerate(options) if np.any(value == free)]
        if scope.piece is None or not len(self.held):
            return free
        held = self.held[scope.piece]
        if scope.guards is not None and held[0] >= 0:
            scope.guards += guards(int(held[0]))
        for index, value in enumerate(options):
            free = np.where(held == index, value, free)
        return free


class MinOrMax(Switch):
    """MIN (`sense` −1) or MAX (+1)."""

    def __init__(self, parts: Sequence[Term], sense: int) -> None:
        self.parts = self.options = parts
        self.sense = sense

    def __call__(self, scope: Scope) -> Any:
        values = self._values(scope)
        free = FUNCTIONS["MAX" if self.sense > 0 else "MIN"].apply(*values)

        def guards(held: int) -> list[Real]:
            """One for each other option, which is negative where the held option beats it."""
            others = [value for index, value in enumerate(values) if index != held]
            return [self.sense * (other - values[held]) for other in others]

        return self._select(scope, free, values, guards)

    def _values(self, scope: Scope) -> list[Any]:
        return [part(scope) for part in self.parts]


class Absolute(MinOrMax):
    """ABS, as the greater of a term (option 0) and its negative (option 1)."""

    def __init__(self, part: Term) -> None:
        super().__init__([part], 1)

    def pieces(self) -> list[Piece]:
        inner = self.parts[0].pieces()[:_MOST_COMBINED]
        return [{self: index} | piece for index in (0, 1) for piece in inner]

    def _values(self, scope: Scope) -> list[Any]:
        value = self.parts[0](scope)
        return [value, -value]


class Conditional(Switch):
    """IF, whose parts are the condition, the value if true (option 0) and if false (option 1).

    `excess` is a term that is negative where the condition is true, such as a − b for a < b. If
    the condition is not a single inequality, `excess` is None and the switch has no guards.
    """

    def __init__(self, parts: Sequence[Term], excess: Term | None) -> None:
        self.parts, self.options, self.excess = parts, parts[1:], excess
        self.may_be_text = any(option.may_be_text for option in self.options)
        self.texts = texts_of(self.options)

    def __call__(self, scope: Scope) -> Any:
        condition = self.parts[0](scope)
        if scope.checking:  # the branch not taken may hold anything
            return condition if np.isnan(condition) else self.options[int(condition == 0)](scope)
        values = [option(scope) for option in self.options]

        def guards(held: int) -> list[Real]:
            """`excess` for option 0, or its negative for option 1, with its own switches free."""
            sign = 1 if held == 0 else -1
            return [sign * self.excess(Scope(scope.values))] if self.excess else []

        return self._select(scope, FUNCTIONS["IF"].apply(condition, *values), values, guards)


def texts_of(options: Sequence[Term]) -> list[TextConstant]:
    """The texts that any of these terms may give, each once."""
    return list({text.value: text for option in options for text in option.texts}.values())


def applied(operation: Operation, *parts: Term, text: bool = False) -> Term:
    """The operation on these parts, worked out now if they are all constants."""
    term = Applied(operation, parts, text)
    return constant(term(Scope({}))) if all(isinstance(p, Constant) for p in parts) else term


def constant(value: Any) -> Constant:
    """The term for a number, or `ERROR` if it is not finite."""
    value = np.float64(value)
    return Constant(value) if math.isfinite(value) else ERROR


def of_cell(value: float | str | bool | None) -> Constant:
    """The term for what a cell holds. An empty cell gives `BLANK`."""
    if isinstance(value, str):
        return TextConstant(value)
    if isinstance(value, bool):
        return Logical(np.float64(value))
    return BLANK if value is None else constant(value)


def hold(switches: Sequence[Switch], pieces: Sequence[Piece]) -> None:
    """Set each switch's `held`, which is the option that it is held to in each piece."""
    for switch in switches:
        held = [piece.get(switch, -1) for piece in pieces]
        switch.held = np.array(held if max(held, default=-1) >= 0 else [], np.intp)
