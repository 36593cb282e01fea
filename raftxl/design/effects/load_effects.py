"""The raft analysed under each of the code's combinations, and the worst demand at any section."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from raftxl.analysis.model import Model
from raftxl.analysis.solution import Solution
from raftxl.arrays import Floats, Ints, first_greatest
from raftxl.codes.base import Purpose
from raftxl.design.effects import balance, load_cases
from raftxl.design.effects.load_cases import MOST_LISTED, Factored, LoadPart
from raftxl.design.layout import Layout
from raftxl.errors import NoAnswer, NoEquilibrium, RaftError
from raftxl.model.combination import Combination
from raftxl.model.load_kinds import DEAD
from raftxl.notices import warn

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from raftxl.design.job import Job

MAX_LIFTED_CELLS = 6_000_000  # soil cells, summed over the combinations in which the raft lifts
PURPOSES: tuple[Purpose, ...] = ("ultimate", "service", "cracking")
_RESERVE = 0.05  # of what holds the raft down, where a combination must be eased to stand
_WORST_PATTERNS = 3  # for each result, since the points that rank the patterns can miss a peak
_MOST_POINTS = 1_500
_PROBES = [("pressure", -1), *itertools.product(("mx", "my", "mxy", "vx", "vy"), (1, -1))]

Demand: TypeAlias = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Parts:
    """Analyses side by side, with the loads that each carries."""

    solution: Solution
    actions: Floats  # [load, (force, mx, my), part]
    pressures: Floats  # [raft's piece, part]
    at_top: Floats  # [load, (force, mx, my, hx, hy), part], on top of the slab

    @classmethod
    def of(
        cls,
        model: Model,
        layout: Layout,
        parts: Sequence[LoadPart],
        reactions: "csr_array | None" = None,
    ) -> "Parts":
        """In full contact. Each column of `reactions` is a further part that has no load."""
        solution = model.linear([part.loading(layout) for part in parts], reactions)
        actions, pressures = load_cases.part_actions(layout, parts)
        more = (0, 0 if reactions is None else reactions.shape[1])
        return cls(
            solution,
            np.pad(actions[:, :3], [(0, 0)] * 2 + [more]),
            np.pad(pressures, [(0, 0), more]),
            np.pad(load_cases.top_actions(layout, parts), [(0, 0)] * 2 + [more]),
        )

    @property
    def count(self) -> int:
        return int(self.pressures.shape[1])


@dataclass(frozen=True, eq=False)
class Worst:
    """At each section: the greatest demand, and the combination and components that give it."""

    demand: Floats
    state: Ints
    components: Floats
    absent: Floats  # [section, part]: 1 where a pattern leaves that part off


class LoadEffects:
    """`states` holds each purpose's combinations, and `gaps` why any could not be solved."""

    def __init__(self, job: "Job", *, stands: bool) -> None:
        """With `stands` the raft has passed the code's checks of flotation and overturning."""
        self.layout = layout = job.layout
        self.model = Model(layout.raft, layout.loads, detail="checks", frame=job.frame)
        self.load_parts = load_cases.load_parts(layout, job.pattern)
        self.parts = Parts.of(self.model, layout, self.load_parts)
        self.is_patterned = np.array([part.kind.patterned for part in self.load_parts])
        self._patterned_kinds = load_cases.patterned_kinds(self.load_parts)
        self.patterned = job.pattern != "none" and self.is_patterned.sum() > MOST_LISTED
        self._holding = balance.holding_down(layout, self.load_parts)
        self.combinations: list[Factored] = []
        self.lifted: dict[int, Parts] = {}
        self.states: dict[str, Ints] = {}
        self.gaps: dict[str, str] = {}
        self._is_eased = stands and not layout.raft.tension
        for purpose in PURPOSES:
            factors = job.combinations(purpose)
            self.states[purpose], self.gaps[purpose] = np.zeros(0, np.intp), ""
            self._solve_each(purpose, load_cases.combined(self.load_parts, factors, job.pattern))
            if self.patterned and self._may_lift(purpose):
                self._solve_each(purpose, self._lifting_patterns(purpose))
        self.model.release()

    def mix(self, states: Ints) -> Floats:
        """[part, state]"""
        factors = [self.combinations[state].factors for state in states]
        return np.reshape(factors, (len(states), len(self.load_parts))).T

    @property
    def heaviest(self) -> Floats:
        """[part]: the factors of the first combination with the most patterned load."""

        def patterned_load(combination: Factored) -> float:
            return sum(combination.factor_on(kind) for kind in self._patterned_kinds)

        return np.array(max(self.combinations, key=patterned_load).factors)

    def solution(self, combination: Factored) -> Solution:
        """The raft under any combination, lifted if it must be. `NoAnswer` if it cannot stand."""
        if combination in self.combinations:
            if lifted := self.lifted.get(self.combinations.index(combination)):
                return lifted.solution
        elif self._lifts(combination):
            return self.model.solve(combination.loading(self.layout))
        return self.parts.solution.combined(combination.factors)

    def worst_patterns(
        self, components: Callable[[Parts], Floats], demand: Demand, purpose: str
    ) -> list[Factored]:
        """The few combinations, each with its pattern, that give the greatest demands."""
        worst, found = self.worst(components, demand, [purpose])[purpose], dict[Factored, None]()
        for section in np.argsort(-worst.demand.astype(np.float32), kind="stable").tolist():
            found[self._governing(worst, section)] = None
            if len(found) == _WORST_PATTERNS:
                break
        return list(found)

    def worst(
        self, components: Callable[[Parts], Floats], demand: Demand, purposes: Sequence[str]
    ) -> dict[str, Worst]:
        """For each of `purposes` that has a combination."""
        linear, found = components(self.parts), dict[str, Worst]()
        patterns = self.patterns(linear, demand) if self.patterned else []
        lifted: dict[int, Floats] = {}
        done: dict[bytes, Worst] = {}
        for purpose in purposes:
            states = self.states[purpose]
            if len(states) and states.tobytes() not in done:
                each = linear.reshape(-1, linear.shape[-1]) @ self.mix(states)
                each = each.reshape(*linear.shape[:2], len(states))
                for column, state in enumerate(states.tolist()):
                    if state in self.lifted:
                        if state not in lifted:
                            lifted[state] = components(self.lifted[state])[..., 0]
                        each[..., column] = lifted[state]
                done[states.tobytes()] = self._greatest(each, states, linear, patterns, demand)
            if len(states):
                found[purpose] = done[states.tobytes()]
        return found

    def describe(self, worst: Worst, section: int) -> str:
        return self._governing(worst, section).text

    def _governing(self, worst: Worst, section: int) -> Factored:
        combination = self.combinations[int(worst.state[section])]
        if not worst.absent[section].any():
            return combination
        factors = np.array(combination.factors) * (1 - worst.absent[section])
        return replace(combination, factors=tuple(factors.tolist()))

    def _greatest(
        self, each: Floats, states: Ints, linear: Floats, patterns: list[Floats], demand: Demand
    ) -> Worst:
        factors = self.mix(states)
        # Loads are left off only from combinations that have no pattern yet. In those, each
        # patterned kind has one factor on all of its parts.
        of_kinds = [load_cases.of_kind(self.load_parts, kind) for kind in self._patterned_kinds]
        is_whole = factors[self.is_patterned].any(axis=0)
        for own in of_kinds:
            is_whole &= factors[own].all(axis=0) | ~factors[own].any(axis=0)
        loaded = np.flatnonzero(is_whole)
        options = []
        for left_off in patterns:
            option = each[..., loaded]
            for own in of_kinds:
                unfactored = linear @ (left_off * own)[..., None]
                option = option - unfactored * factors[own].max(axis=0)[loaded]
            options.append(option)
        nothing = np.zeros(linear.shape[::2])
        each = np.concatenate([each, *options], axis=-1) if options else each
        demands, rows = demand(each), np.arange(len(each))
        best = first_greatest(demands, axis=1)
        state = np.concatenate([states, np.tile(states[loaded], len(patterns))])[best]
        pattern = np.repeat(
            np.arange(len(patterns) + 1), [len(states)] + [len(loaded)] * len(patterns)
        )
        absent = np.array([nothing, *patterns])[pattern[best], rows]
        return Worst(demands[rows, best], state, each[rows, :, best], absent)

    def patterns(self, linear: Floats, demand: Demand) -> list[Floats]:
        """[section, part]: the imposed parts to leave off, found from three starts.

        Demand is nearly linear in the loads, so a part is left off where it lowers the demand.
        """
        heaviest, none = self.heaviest, np.zeros(linear.shape[::2])
        found: list[Floats] = []
        for absent in (none, none + self.is_patterned, None):
            # The third start is the opposite of the first answer, for a twist of the other sign.
            absent = self.is_patterned - found[0] if absent is None else absent
            for _ in range(2):
                at = linear @ (heaviest * (1 - absent))[..., None]
                step = 1e-6 * (np.abs(at).max(axis=1, keepdims=True) + 1e-9)
                slopes = demand(at + step * np.eye(linear.shape[1])) - demand(at)
                absent = ((slopes[:, None] @ linear)[:, 0] < 0) * self.is_patterned * 1.0
            found.append(absent)
        return found

    def _standing(self, combination: Factored) -> Factored:
        """A code may factor loads for strength beyond what it asks the raft's weight to hold."""
        holding = self._holding * combination.factors
        if (holding.sum(axis=1) > 1e-3 * holding[:, 0]).all() or (holding[:, 0] <= 0).any():
            return combination
        needed = (-holding[:, 1:].sum(axis=1) / holding[:, 0]).max() / (1 - _RESERVE)
        eased = combination.with_dead(round(combination.factors[0] * needed + 5e-4, 3))
        warn(
            f"The raft passes flotation and overturning, but cannot stand under {combination}. "
            f"Its slab is checked under {eased} instead."
        )
        return eased

    def _may_lift(self, purpose: str) -> bool:
        """Whether any pattern at all would pull on the ground."""
        if self.layout.raft.tension or not len(self.states[purpose]):
            return False
        forces = self.parts.solution.cell_forces
        least = np.where(self.is_patterned, forces.clip(max=0), forces)
        return bool((least @ self.mix(self.states[purpose])).min() < 0)

    def _lifting_patterns(self, purpose: str) -> list[Factored]:
        """The patterns that lift the raft, of those worst for its bending, shear and contact.

        There are too many patterns to analyse each one, so their effects are added up. That does
        not hold once the raft lifts, so these are analysed by themselves as well.
        """
        centres = self.model.cell_centres
        points = centres[:: -(-len(centres) // _MOST_POINTS)]
        found: list[Factored] = []
        for quantity, sign in _PROBES:

            def read(parts: Parts, quantity: str = quantity, sign: int = sign) -> Floats:
                return sign * parts.solution.at([quantity], points)

            found += self.worst_patterns(read, lambda components: components[:, 0], purpose)
        # A lighter raft lifts more, so each is also tried with the least dead load of its like.
        listed = [self.combinations[state].combination for state in self.states[purpose].tolist()]
        for each in list(found):
            alike = [other for other in listed if _differ_in_dead_alone(other, each.combination)]
            on_dead = (other.factor_on(DEAD) for other in alike)
            found.append(each.with_dead(min(on_dead, default=each.factor_on(DEAD))))
        return [each for each in dict.fromkeys(found) if self._lifts(each)]

    def _solve_each(self, purpose: str, wanted: list[Factored]) -> None:
        solved = self.states[purpose].tolist()
        for combination in map(self._standing, wanted) if self._is_eased else wanted:
            try:
                solved.append(self._solve(combination))
            except NoAnswer as error:
                self.gaps[purpose] = self.gaps[purpose] or _gap(error, combination)
        self.states[purpose] = np.array(list(dict.fromkeys(solved)), dtype=np.intp)

    def _lifts(self, combination: Factored) -> bool:
        forces = self.parts.solution.cell_forces @ combination.factors
        pulls = forces.clip(max=0).sum() < -1e-7 * np.abs(forces).sum()
        return bool(pulls and not self.layout.raft.tension)

    def _solve(self, combination: Factored) -> int:
        if combination in self.combinations:
            return self.combinations.index(combination)
        if self._lifts(combination):
            factors, cells = np.array(combination.factors)[:, None], len(self.model.cell_areas)
            if (len(self.lifted) + 1) * cells > MAX_LIFTED_CELLS:
                raise RaftError(
                    f"The raft lifts in too many combinations for a mesh of {cells:,} soil "
                    f"cells; the limit is {MAX_LIFTED_CELLS:,} over all of them. Use a larger mesh "
                    "or fewer load cases, or take the raft in parts."
                )
            solution = self.model.solve(combination.loading(self.layout))
            loads = self.parts.actions, self.parts.pressures, self.parts.at_top
            self.lifted[len(self.combinations)] = Parts(solution, *(a @ factors for a in loads))
        self.combinations.append(combination)
        return len(self.combinations) - 1


def _differ_in_dead_alone(first: Combination, second: Combination) -> bool:
    return first.with_factors({DEAD.name: second.factor_on(DEAD)}) == second


def _gap(error: NoAnswer, combination: Factored) -> str:
    """Why a combination could not be solved, naming it with its pattern of loads."""
    message = str(error)
    reason = error.reason if isinstance(error, NoEquilibrium) else message[0].lower() + message[1:]
    return str(NoEquilibrium(reason, str(combination)))
