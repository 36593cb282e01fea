"""A compiled chain of cells: steps that are evaluated in turn, each once, over arrays.

A *step* is one cell whose formula depends on a variable, and the last step is the *margin*. A
*term* is a compiled part of a formula, and a *scope* holds the values that terms read. A *switch*
is a term that chooses among options, as MIN and IF do. A *piece* is a smooth version of the margin,
in which some switches are each held to one option (see `terms`).
"""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from raftxl.errors import RaftError
from raftxl.formulas import terms
from raftxl.formulas.lookups import Match, Pick
from raftxl.formulas.terms import MinOrMax, Piece, Scope, Switch, Term, VariableTerm

# The next three numbers limit the work, and are set by judgement.
# With more switches than this, each piece holds just one switch, and not a combination of them.
_MOST_COMBINED = 5
# Of the IFs and lookups, only this many, the last to be evaluated, are then held. A failure beyond
# any of the others is left for `reliability.probes` to find.
_MOST_CONDITIONS = 3
# The most pieces that are kept. Each costs one search for β.
_MOST_PIECES = 32
# A change in the margin counts as a jump if it exceeds this fraction of the largest margin found.
_LEAST_JUMP = 1e-6


class Step:
    """One compiled cell.

    Attributes:
        label: its address or name, as messages show it.
        name: the name of its value in a scope. It starts with "=", so no variable can have it.
        term: its formula.
        interpolates: whether the formula calls FORECAST or TREND.
        terms: `term` and every term within it.
        reads: the names of the variables and the earlier steps that it uses.
        pieces: the smooth pieces of its formula, once `Program.hold_switches` has found them.
    """

    def __init__(self, label: str, name: str, term: Term, interpolates: bool = False) -> None:
        self.label, self.name, self.term, self.interpolates = label, name, term, interpolates
        self.terms = list(_within(term))
        self.reads = {t.key for t in self.terms if isinstance(t, VariableTerm | CellValue)}
        self.pieces: list[Piece] = [{}]


class CellValue(Term):
    """A reference to an earlier step, whose value it takes from the scope."""

    def __init__(self, step: Step) -> None:
        self.step, self.key, self.may_be_text = step, step.name, step.term.may_be_text
        self.texts = step.term.texts

    def __call__(self, scope: Scope) -> Any:
        value = scope.values[self.key]
        if isinstance(value, RaftError):
            raise value
        return value

    def pieces(self) -> list[Piece]:
        return self.step.pieces


class Program(Term):
    """The term for a whole chain. It keeps only those of `steps` that `margin` needs.

    `given` has the values of the inputs that stay fixed. The attribute `inputs` names all of the
    inputs that the steps read.
    """

    def __init__(self, steps: Sequence[Step], margin: Term, given: Mapping[str, Any]) -> None:
        self._given, self._margin = given, Step("the margin", "=", margin)
        needed = {"="}
        # Each step, with the names of the values that no later step reads.
        self._steps: list[tuple[Step, set[str]]] = []
        for step in [self._margin, *reversed(steps)]:
            if step.name in needed:
                self._steps.append((step, step.reads - needed))
                needed |= step.reads
        self._steps.reverse()
        self.inputs = needed - {step.name for step, _ in self._steps}

    @property
    def steps(self) -> list[Step]:
        """The steps in the order in which they are evaluated, with the margin last."""
        return [step for step, _ in self._steps]

    def __call__(self, scope: Scope) -> Any:
        values: dict[str, Any] = {**self._given, **scope.values}
        scope = replace(scope, values=values)
        for step, no_longer_needed in self._steps:
            if step.name not in values:
                values[step.name] = (
                    self._checked(step, scope) if scope.checking else step.term(scope)
                )
            for name in no_longer_needed:  # sampling a long chain would otherwise fill the memory
                del values[name]
        if isinstance(values["="], RaftError):
            raise values["="]
        return values["="]

    def _checked(self, step: Step, scope: Scope) -> Any:
        """A step's value, or the error with which a RAFT_ function in it refused its arguments.

        The error is returned and not raised, because it counts only if a later step reads the cell.
        Its message is given the label of the cell where it first arose.
        """
        try:
            return step.term(scope)
        except RaftError as error:
            is_passed_on = any(scope.values[name] is error for name in step.reads)  # type: ignore[comparison-overlap]
            return error if is_passed_on else type(error)(f"{step.label}: {error}")

    def hold_switches(self, probes: Callable[[], Mapping[str, Any]]) -> int:
        """Choose the smooth pieces for the search for β, and return their number (0 for none).

        This sets each switch's `held`. With few switches, the pieces are the combinations of their
        options. With many, each piece holds one switch, and a switch is held only if its option
        changes among the trial points. `probes` gives the inputs' values at those points, which lie
        far out in many directions. Only the first `_MOST_PIECES` pieces are kept.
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
            extremes = [switch for switch in changing if isinstance(switch, MinOrMax)]
            others = [switch for switch in changing if not isinstance(switch, MinOrMax)]
            chosen = [*extremes, *others[:_MOST_CONDITIONS]]
            # The first piece holds no switch, and so is the true margin.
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
        """The labels of the cells in which a lookup on a variable may make the margin jump.

        `means` has the mean of each input. A cell is listed if it has a `Match` that makes the
        margin jump, or if it picks by an index that varies other than through a `Match`.
        """
        lookups = [(s, t) for s, _ in self._steps for t in s.terms if isinstance(t, Match)]
        stepped = [step.label for step, match in lookups if self._jumps(step, match, means)]
        return list(dict.fromkeys([*stepped, *self._unmatched_picks()]))

    def _unmatched_picks(self) -> Iterator[str]:
        """Yield each cell where INDEX, CHOOSE or OFFSET picks by an index that no `Match` gives.

        An index that varies only through a `Match` is left out, since `_jumps` judges that.
        """
        varying = self.inputs - self._given.keys()

        def varies(term: Term) -> bool:
            found = _within(term, closed=Match)
            return any(isinstance(t, VariableTerm | CellValue) and t.key in varying for t in found)

        for step in self.steps:
            if any(isinstance(term, Pick) and varies(term.place) for term in step.terms):
                yield step.label
            if varies(step.term):
                varying.add(step.name)

    def _jumps(self, step: Step, match: Match, means: Mapping[str, Any]) -> bool:
        """Whether the margin may jump as the key of `match` crosses an entry of its table.

        Interpolation looks a key up too, but is continuous. To tell the two apart, the margin is
        compared just below and just above each entry but the first, with the other inputs at their
        means. That needs a key that is a bare variable or cell. With any other key, the margin is
        taken to jump unless the step calls FORECAST or TREND. An exact match, or a table that
        varies, always counts as a jump.
        """
        if not (match.is_fixed and match.sense):
            return True
        if not isinstance(match.key, VariableTerm | CellValue):
            return not step.interpolates
        entries = match.sorted_entries[1:] * match.sense
        # Keys just below and just above each entry [2, entry]. Adding 1e-3 keeps the two keys
        # apart where an entry is zero.
        keys = entries + np.array([[-1e-9], [1e-9]]) * (np.abs(entries) + 1e-3)
        with np.errstate(all="ignore"), contextlib.suppress(RaftError):
            margins = self(Scope({**means, match.key.key: keys.ravel()}))
            before, after = np.broadcast_to(margins, keys.size).reshape(2, -1)
            scale = np.nanmax(np.abs([*before, *after, 0.0]))
            return bool((np.abs(after - before) > _LEAST_JUMP * scale).any())
        return True


def _within(term: Term, closed: type[Term] = CellValue) -> Iterator[Term]:
    """Yield the term and every term within it, each once.

    Earlier steps are not entered, and nor is a term of the class `closed`.
    """
    waiting, seen = [term], set()
    while waiting:
        if (term := waiting.pop()) not in seen:
            seen.add(term)
            yield term
            waiting += () if isinstance(term, closed) else term.parts
