"""The raft analysed under each of the code's combinations, and the worst demand at any section.

A *part* is one load case on some of the loads. Each is analysed once with the slab in full contact,
and a combination is the sum of its factored parts. That does not hold if the raft lifts, so such a
combination is analysed by itself. A *pattern* is a choice of which parts of the imposed load are
present, and a *state* is the index of a combination, with its pattern, that has been solved. A
*purpose* is what a list of combinations is for, and is one of `PURPOSES`. A *section* is any strip,
line, perimeter or point at which a result is wanted.

A raft with stiff walls is analysed twice: with the walls' full stiffness, and with their *reduced*
one. Each combination is then two states, and the worse counts like any other.

A caller says what it wants at its sections by two functions. `components` reads from a `Parts` the
quantities that are linear in the loads, as [section, component, part]. `demand` turns an array
[section, component, ...] of those into the demands [section, ...].
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from raftxl.analysis.model import Model
from raftxl.analysis.solution import Solution
from raftxl.arrays import Floats, Ints, first_greatest
from raftxl.codes.base import Purpose
from raftxl.design.effects import balance, load_cases
from raftxl.design.effects.envelope import Demand, Envelope
from raftxl.design.effects.load_cases import MOST_LISTED, Factored
from raftxl.design.effects.parts import Parts
from raftxl.errors import NoAnswer, NoEquilibrium, RaftError
from raftxl.model.combination import Combination
from raftxl.model.load_kinds import DEAD
from raftxl.notices import warn

if TYPE_CHECKING:
    from raftxl.design.job import Job

# The most soil cells that are stored, summed over the combinations in which the raft lifts.
MAX_LIFTED_CELLS = 6_000_000
PURPOSES: tuple[Purpose, ...] = ("ultimate", "service", "cracking")
# Where the factor on dead load must be raised for the raft to stand, this share of the raised dead
# load is more than equilibrium needs. It is chosen by judgement.
_RESERVE = 0.05
# How many patterns are kept for each result. They are ranked at a few points, which can miss a
# peak, so one is not enough.
_WORST_PATTERNS = 3
_MOST_POINTS = 1_500  # the most points at which patterns are ranked, in the search for lift-off
# The results, each with the sign that is adverse, whose worst patterns are tried for lift-off.
_PROBES = [("pressure", -1), *itertools.product(("mx", "my", "mxy", "vx", "vy"), (1, -1))]


@dataclass(frozen=True, eq=False)
class Worst:
    """The greatest demand at each section, and what gives it.

    Attributes:
        demand: [section].
        state: [section]: the index of its combination in `LoadEffects.combinations`.
        components: [section, component], under that combination and pattern.
        absent: [section, part]: 1 for each part that the section's own pattern leaves off.
    """

    demand: Floats
    state: Ints
    components: Floats
    absent: Floats

    def or_worse(self, other: "Worst") -> "Worst":
        """At each section, this or the other, whichever has the greater demand."""
        is_worse = first_greatest(np.column_stack([self.demand, other.demand]), axis=1) == 1
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Worst(*(np.where(is_worse, theirs.T, ours.T).T for ours, theirs in pairs))


class LoadEffects:
    """A job's raft, solved under all of its code's combinations for the slab.

    Attributes:
        load_parts: the parts of the loads.
        analyses: the analysis of each of them in full contact, by whether the walls' stiffness is
            reduced. With no stiff wall there is only the one for False.
        model, parts: the model and that analysis, with any walls at their full stiffness.
        is_patterned: [part]: whether it is of a kind that may be absent in patterns.
        patterned: whether there are too many patterns to list, so that each section must search for
            its own worst.
        combinations: every combination that has been solved. A state is an index into this.
        lifted: by state, the analysis of each combination under which the raft lifts.
        states: by purpose, the states to check.
        gaps: by purpose, why one of its combinations could not be solved, or "" if all were.
    """

    def __init__(self, job: "Job", *, stands: bool) -> None:
        """Solve every combination.

        `stands` says that the raft passed flotation and overturning. A combination with no
        equilibrium is then given more dead load, with a warning. See `_standing`.
        """
        self.layout = layout = job.layout
        self.model = Model(layout.raft, layout.loads, detail="checks", frame=job.frame)
        self.load_parts = load_cases.load_parts(layout, job.pattern)
        self._models = self.model.with_each_stiffness()
        self.analyses = {
            reduced: Parts.of(model, layout, self.load_parts)
            for reduced, model in self._models.items()
        }
        self.parts = self.analyses[False]
        self.is_patterned = np.array([part.kind.patterned for part in self.load_parts])
        patterned_kinds = load_cases.patterned_kinds(self.load_parts)
        self._of_patterned_kinds = [load_cases.of_kind(self.load_parts, a) for a in patterned_kinds]
        self.patterned = job.pattern != "none" and self.is_patterned.sum() > MOST_LISTED
        self._holding = balance.holding_down(layout, self.load_parts)
        self.combinations: list[Factored] = []
        self._state_of: dict[Factored, int] = {}
        self._factors = np.zeros((len(self.load_parts), 0))  # [part, state]
        self.lifted: dict[int, Parts] = {}
        self.states: dict[str, Ints] = {}
        self.gaps: dict[str, str] = {}
        self._may_add_dead_load = stands and not layout.raft.tension
        for purpose in PURPOSES:
            of_code = job.combinations(purpose)
            self.states[purpose], self.gaps[purpose] = np.zeros(0, np.intp), ""
            listed = load_cases.combined(self.load_parts, of_code, job.pattern)
            self._solve_each(purpose, self._with_each_stiffness(listed))
            if self.patterned and self._may_lift(purpose):
                self._solve_each(purpose, self._lifting_patterns(purpose))
        for model in self._models.values():
            model.release()

    def load_factors(self, states: Ints) -> Floats:
        """[part, state]: the factors of these states."""
        return self._factors[:, states]

    @property
    def heaviest(self) -> Floats:
        """[part]: the factors of the combination with the greatest factor on patterned load.

        In a tie it is the first.
        """
        factors = self._factors
        patterned_load = sum(factors[own].max(axis=0) for own in self._of_patterned_kinds)
        return factors[:, np.argmax(patterned_load)]

    def solution(self, combination: Factored) -> Solution:
        """The raft solved under any combination, with lift-off where that occurs.

        Raises `NoAnswer` if the raft floats or overturns.
        """
        if combination in self._state_of:
            if lifted := self.lifted.get(self._state_of[combination]):
                return lifted.solution
        elif self._lifts(combination):
            return self._models[combination.reduced].solve(combination.loading(self.layout))
        return self.analyses[combination.reduced].solution.combined(combination.factors)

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
        """The greatest demand at each section, for each of `purposes` that has a combination.

        `components` and `demand` are the two functions that the module's docstring describes.
        """
        found: dict[str, Worst] = {}
        for reduced in self.analyses:
            for purpose, worst in self._worst_with(reduced, components, demand, purposes).items():
                found[purpose] = found[purpose].or_worse(worst) if purpose in found else worst
        return found

    def _worst_with(
        self,
        reduced: bool,
        components: Callable[[Parts], Floats],
        demand: Demand,
        purposes: Sequence[str],
    ) -> dict[str, Worst]:
        """As `worst`, but among only the states with one stiffness of the walls."""
        linear, found = components(self.analyses[reduced]), dict[str, Worst]()
        patterns = self.patterns(linear, demand) if self.patterned else []
        lifted: dict[int, Floats] = {}  # the components of each state in which the raft lifts
        done: dict[bytes, Worst] = {}  # by their states, which two purposes may have in common
        for purpose in purposes:
            states = self._states_with(reduced, purpose)
            if len(states) and states.tobytes() not in done:
                true: dict[int, Floats] = {}
                for column, state in enumerate(states.tolist()):
                    if state in self.lifted:
                        if state not in lifted:
                            lifted[state] = components(self.lifted[state])[..., 0]
                        true[column] = lifted[state]
                envelope = Envelope(self.load_factors(states), self._of_patterned_kinds)
                demands, governing, *rest = envelope.greatest(linear, true, patterns, demand)
                done[states.tobytes()] = Worst(demands, states[governing], *rest)
            if len(states):
                found[purpose] = done[states.tobytes()]
        return found

    def describe(self, worst: Worst, section: int) -> str:
        """The text of the combination and pattern that govern one section."""
        return self._governing(worst, section).text

    def factors_by_stiffness(self, purpose: str) -> list[tuple[Parts, Floats]]:
        """Each of `analyses`, with the factors [part, state] of this purpose's states in it."""
        return [
            (parts, self.load_factors(self._states_with(reduced, purpose)))
            for reduced, parts in self.analyses.items()
        ]

    def _states_with(self, reduced: bool, purpose: str) -> Ints:
        """A purpose's states in which the walls have one stiffness."""
        states = self.states[purpose]
        return states[[self.combinations[state].reduced == reduced for state in states.tolist()]]

    def _with_each_stiffness(self, combinations: list[Factored]) -> list[Factored]:
        """The combinations with the walls' full stiffness, and then again with any reduced one."""
        return [replace(each, reduced=a) for a in self.analyses for each in combinations]

    def _governing(self, worst: Worst, section: int) -> Factored:
        """The combination that governs one section, less the parts that its pattern leaves off."""
        combination = self.combinations[int(worst.state[section])]
        if not worst.absent[section].any():
            return combination
        factors = np.array(combination.factors) * (1 - worst.absent[section])
        return replace(combination, factors=tuple(factors.tolist()))

    def patterns(self, linear: Floats, demand: Demand) -> list[Floats]:
        """Three guesses at each section's worst pattern, as [section, part] with 1 for absent.

        `linear` is [section, component, part]. The demand is nearly linear in the loads, so a part
        is left off if the demand falls as that part grows, under the factors of `heaviest`. That
        slope depends on the pattern, so it is found a second time with the new pattern. The three
        guesses start from all parts present, all absent, and the opposite of the first guess.
        """
        heaviest, none = self.heaviest, np.zeros(linear.shape[::2])
        found: list[Floats] = []
        for absent in (none, none + self.is_patterned, None):
            # The third start is the opposite of the first answer, for a twist of the other sign.
            absent = self.is_patterned - found[0] if absent is None else absent
            for _ in range(2):
                # Nudge each component in turn, and then apply the chain rule to reach the parts.
                components = linear @ (heaviest * (1 - absent))[..., None]
                step = 1e-6 * (np.abs(components).max(axis=1, keepdims=True) + 1e-9)
                slopes = demand(components + step * np.eye(linear.shape[1])) - demand(components)
                helps = (slopes[:, None] @ linear)[:, 0] < 0
                absent = helps * self.is_patterned * 1.0
            found.append(absent)
        return found

    def _standing(self, combination: Factored) -> Factored:
        """The combination, with more dead load if the raft could not otherwise stand under it.

        A code's factors for strength may be harsher than its factors for stability. A raft that
        passes flotation and overturning can then have no equilibrium under a combination for
        strength, and yet its slab must be checked. A warning says what was changed.
        """
        holding = self._holding * combination.factors  # [mode, part], as in `balance.holding_down`
        # Part 0 is the dead load. Nothing is done if the raft stands, or if more would not help.
        if (holding.sum(axis=1) > 1e-3 * holding[:, 0]).all() or (holding[:, 0] <= 0).any():
            return combination
        needed = (-holding[:, 1:].sum(axis=1) / holding[:, 0]).max() / (1 - _RESERVE)
        # The new factor is rounded up to three decimals.
        eased = combination.with_dead(round(combination.factors[0] * needed + 5e-4, 3))
        warn(
            f"The raft passes flotation and overturning, but cannot stand under {combination}. "
            f"Its slab is checked under {eased} instead."
        )
        return eased

    def _may_lift(self, purpose: str) -> bool:
        """Whether some pattern of this purpose's combinations could lift the raft off the ground.

        At each soil cell, it counts only those patterned parts that reduce the cell's force.
        """
        if self.layout.raft.tension or not len(self.states[purpose]):
            return False
        forces = np.vstack([parts.solution.cell_forces for parts in self.analyses.values()])
        least = np.where(self.is_patterned, forces.clip(max=0), forces)
        return bool((least @ self.load_factors(self.states[purpose])).min() < 0)

    def _lifting_patterns(self, purpose: str) -> list[Factored]:
        """The patterns that lift the raft, among those worst for its bending, shear and contact.

        There are too many patterns to analyse each one, so their effects are added up. That does
        not hold once the raft lifts, so the ones found here are analysed by themselves as well.
        """
        centres = self.model.cell_centres
        points = centres[:: math.ceil(len(centres) / _MOST_POINTS)]
        found: list[Factored] = []
        for quantity, sign in _PROBES:

            def read(parts: Parts, quantity: str = quantity, sign: int = sign) -> Floats:
                return sign * parts.solution.at([quantity], points)

            found += self.worst_patterns(read, lambda components: components[:, 0], purpose)
        # A lighter raft lifts more, so each is also tried with the least factor on dead load that
        # the code pairs with its other factors.
        listed = [self.combinations[state].combination for state in self.states[purpose].tolist()]
        for each in list(found):
            alike = [other for other in listed if _differ_in_dead_alone(other, each.combination)]
            on_dead = (other.factor_on(DEAD) for other in alike)
            found.append(each.with_dead(min(on_dead, default=each.factor_on(DEAD))))
        return [a for a in dict.fromkeys(self._with_each_stiffness(found)) if self._lifts(a)]

    def _solve_each(self, purpose: str, wanted: list[Factored]) -> None:
        """Solve these combinations, and add them to the purpose's states.

        One that has no answer is left out, and the first such one is named in `gaps`.
        """
        solved = self.states[purpose].tolist()
        for combination in map(self._standing, wanted) if self._may_add_dead_load else wanted:
            try:
                solved.append(self._solve(combination))
            except NoAnswer as error:
                self.gaps[purpose] = self.gaps[purpose] or _gap(error, combination)
        self.states[purpose] = np.array(list(dict.fromkeys(solved)), dtype=np.intp)

    def _lifts(self, combination: Factored) -> bool:
        """Whether the slab in full contact would pull on ground that can take no tension."""
        forces = self.analyses[combination.reduced].solution.cell_forces @ combination.factors
        pulls = forces.clip(max=0).sum() < -1e-7 * np.abs(forces).sum()
        return bool(pulls and not self.layout.raft.tension)

    def _solve(self, combination: Factored) -> int:
        """The combination's state. If it is new it is added, and analysed if the raft lifts.

        Raises `NoAnswer` if it has no solution, and `RaftError` beyond `MAX_LIFTED_CELLS`.
        """
        if combination in self._state_of:
            return self._state_of[combination]
        if self._lifts(combination):
            cells = len(self.model.cell_areas)
            if (len(self.lifted) + 1) * cells > MAX_LIFTED_CELLS:
                raise RaftError(
                    f"The raft lifts in too many combinations for a mesh of {cells:,} soil "
                    f"cells; the limit is {MAX_LIFTED_CELLS:,} over all of them. Use a larger mesh "
                    "or fewer load cases, or take the raft in parts."
                )
            solution = self._models[combination.reduced].solve(combination.loading(self.layout))
            lifted = self.parts.under(np.array(combination.factors), solution)
            self.lifted[len(self.combinations)] = lifted
        self._state_of[combination] = len(self.combinations)
        self.combinations.append(combination)
        self._factors = np.column_stack([self._factors, combination.factors])
        return self._state_of[combination]


def _differ_in_dead_alone(first: Combination, second: Combination) -> bool:
    return first.with_factors({DEAD.name: second.factor_on(DEAD)}) == second


def _gap(error: NoAnswer, combination: Factored) -> str:
    """Why a combination could not be solved, naming it with its pattern of loads."""
    message = str(error)
    reason = error.reason if isinstance(error, NoEquilibrium) else message[0].lower() + message[1:]
    return str(NoEquilibrium(reason, str(combination)))
