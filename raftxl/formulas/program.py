"""A compiled chain: steps that are worked out in turn, each once, over arrays."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from raftxl.errors import RaftError
from raftxl.formulas import terms
from raftxl.formulas.lookups import Match, Pick
from raftxl.formulas.terms import MinOrMax, Piece, Scope, Switch, Term, VariableTerm

_MOST_COMBINED = 5  # with more switches than this, each is held alone
_MOST_CONDITIONS = 3  # nearest the margin; the search's own probes look across the others
_MOST_PIECES = 32


class Step:
    """One cell. `name` is that of its value in a scope, and no variable can have it."""

    def __init__(self, label: str, name: str, term: Term, interpolates: bool = False) -> None:
        self.label, self.name, self.term, self.interpolates = label, name, term, interpolates
        self.terms = list(_within(term))
        self.reads = {t.key for t in self.terms if isinstance(t, VariableTerm | CellValue)}
        self.pieces: list[Piece] = [{}]


class CellValue(Term):
    """What an earlier step gave."""

    def __init__(self, step: Step) -> None:
        self.step, self.key, self.may_be_text = step, step.name, step.term.may_be_text

    def __call__(self, scope: Scope) -> Any:
        value = scope.values[self.key]
        if isinstance(value, RaftError):
            raise value
        return value

    def pieces(self) -> list[Piece]:
        return self.step.pieces


class Program(Term):
    """The steps that `margin` needs. `given` holds the inputs that stay fixed."""

    def __init__(self, steps: Sequence[Step], margin: Term, given: Mapping[str, Any]) -> None:
        self._given, self._margin = given, Step("the margin", "=", margin)
        needed = {"="}
        self._steps: list[
            tuple[Step, set[str]]
        ] = []  # each with the values that it is last to read
        for step in [self._margin, *reversed(steps)]:
            if step.name in needed:
                self._steps.append((step, step.reads - needed))
                needed |= step.reads
        self._steps.reverse()
        self.inputs = needed - {step.name for step, _ in self._steps}

    @property
    def steps(self) -> list[Step]:
        """In working order, with the margin last."""
        return [step for step, _ in self._steps]

    def __call__(self, scope: Scope) -> Any:
        values: dict[str, Any] = {**self._given, **scope.values}
        scope = replace(scope, values=values)
        for step, spent in self._steps:
            if step.name not in values:
                values[step.name] = (
                    self._checked(step, scope) if scope.checking else step.term(scope)
                )
            for name in spent:  # sampling a long chain would otherwise fill the memory
                del values[name]
        if isinstance(values["="], RaftError):
            raise values["="]
        return values["="]

    def _checked(self, step: Step, scope: Scope) -> Any:
        """A model's refusal counts only if a later step reads the cell."""
        try:
            return step.term(scope)
        except RaftError as error:
            is_passed_on = any(scope.values[name] is error for name in step.reads)  # type: ignore[comparison-overlap]
            return error if is_passed_on else type(error)(f"{step.label}: {error}")

    def hold_switches(self, probes: Callable[[], Mapping[str, Any]]) -> int:
        """Choose the smooth pieces for the search to start from, and give their number.

        Each costs a search. So where there are many, a piece is made only for a switch that
        changes among the `probes`, which are values of the inputs far out in every direction.
        """
        found = (
            t for step, _ in reversed(self._steps) for t in step.terms if isinstance(t, Switch)
        )
        switches = list(dict.fromkeys(found))
        if len(switches) > _MOST_COMBINED:
            taken: dict[Switch, list[int]] = {}
            with np.errstate(all="ignore"):
                self(Scope(probes(), taken=taken))
            changing = [switch for switch in switches if len(taken.get(switch, ())) > 1]
            modes = [switch for switch in changing if isinstance(switch, MinOrMax)]
            others = [switch for switch in changing if not isinstance(switch, MinOrMax)]
            chosen = [*modes, *others[:_MOST_CONDITIONS]]
            pieces = [{}, *({switch: index} for switch in chosen for index in taken[switch])]
        elif switches:
            for step, _ in self._steps:
                distinct = {frozenset(piece.items()): piece for piece in step.term.pieces()}
                step.pieces = list(distinct.values())[:_MOST_PIECES]
            pieces = self._margin.pieces
        else:
            pieces = [{}]
        pieces = pieces[:_MOST_PIECES] if any(pieces) else []
        terms.hold(switches, pieces)
        return len(pieces)

    def stepped_lookups(self, means: Mapping[str, Any]) -> list[str]:
        """The cells in which a lookup on a variable makes the margin jump."""
        lookups = [(s, t) for s, _ in self._steps for t in s.terms if isinstance(t, Match)]
        stepped = [step.label for step, match in lookups if self._jumps(step, match, means)]
        picks = [s.label for s, _ in self._steps if any(isinstance(t, Pick) for t in s.terms)]
        return list(dict.fromkeys(stepped if lookups else picks))

    def _jumps(self, step: Step, match: Match, means: Mapping[str, Any]) -> bool:
        """Interpolation looks a key up too, but is continuous across the table's entries."""
        if not (match.is_fixed and match.sense):
            return True
        if not isinstance(match.key, VariableTerm | CellValue):
            return not step.interpolates
        entries = match.steps[1:] * match.sense
        keys = entries + np.array([[-1e-9], [1e-9]]) * (np.abs(entries) + 1e-3)
        with np.errstate(all="ignore"), contextlib.suppress(RaftError):
            margins = self(Scope({**means, match.key.key: keys.ravel()}))
            before, after = np.broadcast_to(margins, keys.size).reshape(2, -1)
            scale = np.nanmax(np.abs([*before, *after, 0.0]))
            return bool((np.abs(after - before) > 1e-6 * scale).any())
        return True


def _within(term: Term) -> Iterator[Term]:
    waiting, seen = [term], set()
    while waiting:
        if (term := waiting.pop()) not in seen:
            seen.add(term)
            yield term
            waiting += term.parts
