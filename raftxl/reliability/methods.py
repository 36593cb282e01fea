"""Finds β for the cases of a limit state, by the method that the settings name.

A *case* is one set of numbers for the variables, such as one cell of a sweep, and is given as a
`Joint`. Each key of `METHODS` has a method `_CaseGroup._by_<key>`. A new method needs both, and may
also belong in the lists in `Settings` and in `_CaseGroup._warn_of_doubts`. docs/reliability.md says
when to use each method, and when it refuses to answer.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from raftxl.arrays import Bools, Floats
from raftxl.errors import NoAnswer, RaftError
from raftxl.notices import warn, warnings_wanted
from raftxl.reliability import auto, doubts, rare_events, screening, undefined
from raftxl.reliability.estimate import FARTHEST_SAMPLED, Estimate, Sampling, SingleLimitState
from raftxl.reliability.fosm import fosm
from raftxl.reliability.genetic import genetic_start
from raftxl.reliability.joint import Joint
from raftxl.reliability.monte_carlo import monte_carlo
from raftxl.reliability.problem import Cases, OutOfTime, Problem
from raftxl.reliability.response_surface import refitted_design_point
from raftxl.reliability.search import DesignPoints, NeverCrossed, find_design_points
from raftxl.reliability.sorm import sorm
from raftxl.reliability.surface import lengths

# What the user types after method=, and the name under which each is reported.
METHODS = {
    "auto": "auto",
    "form": "FORM",
    "fosm": "FOSM",
    "sorm": "SORM",
    "mc": "Monte Carlo",
    "is": "importance sampling",
    "subset": "subset simulation",
    "rsm": "response surface",
}


@dataclass(frozen=True)
class Settings:
    """How to find β. `genetic` starts the search from the result of a genetic algorithm."""

    method: str = "auto"  # a key of METHODS
    genetic: bool = False
    sampling: Sampling = field(default_factory=Sampling)

    def __post_init__(self) -> None:
        if self.genetic and self.method in ("fosm", "mc", "rsm"):
            raise RaftError(f"method={self.method} has no search, so leave out search=genetic.")

    @property
    def samples(self) -> bool:
        """Whether the method is purely one of sampling."""
        return self.method in ("mc", "is", "subset")

    def title(self, estimate: Estimate) -> str:
        """The name, for the user, of the method that gave `estimate`."""
        method = estimate.method if self.method == "auto" else self.method
        return METHODS[method] + (", genetic search" if self.genetic else "")


def solve(limit_state: Problem, joint: Joint, settings: Settings) -> Estimate:
    """The `Estimate` for one case. If no warnings are wanted, it skips the tests that give them."""
    (outcome,) = solve_cases(limit_state, [joint], settings, diagnose=warnings_wanted())
    if isinstance(outcome, RaftError):
        raise outcome
    return outcome


def solve_cases(
    limit_state: Problem, joints: Sequence[Joint], settings: Settings, *, diagnose: bool = False
) -> list[Estimate | RaftError]:
    """For each case, its `Estimate` or else the error that it met.

    Cases with the same random variables are searched together, which is much quicker. `diagnose`
    runs the further tests whose only result is a warning.
    """
    groups: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for index, joint in enumerate(joints):
        groups[joint.factor is None, *joint.random].append(index)
    outcomes: dict[int, Estimate | RaftError] = {}
    for members in groups.values():
        group = _CaseGroup(limit_state, [joints[index] for index in members], settings, diagnose)
        for case, index in enumerate(members):
            try:
                outcomes[index] = group.estimate(case)
            except OutOfTime:
                raise
            except RaftError as error:
                outcomes[index] = error
    return [outcomes[index] for index in range(len(joints))]


class _CaseGroup:
    """Cases with the same random variables, whose design points are found in one search.

    A `case` here is an index into `joints`.
    """

    def __init__(
        self, limit_state: Problem, joints: list[Joint], settings: Settings, diagnose: bool
    ) -> None:
        self.limit_state, self.joints, self.settings = limit_state, joints, settings
        self.diagnose, self.dimension = diagnose, joints[0].dimension
        self.cases = Cases(limit_state, joints)
        self._found: DesignPoints | RaftError | None = None

    @property
    def found(self) -> DesignPoints:
        """The design points of all the cases. The search is made once, and only if needed."""
        if self._found is None:
            try:
                self._found = self._search()
            except RaftError as error:  # a model refused its input, so no case has an answer
                self._found = error
        if isinstance(self._found, RaftError):
            raise self._found
        return self._found

    def _search(self) -> DesignPoints:
        """Search for every case's design points, from genetic starts if those were asked for."""
        starts, count, seed = None, len(self.joints), self.settings.sampling.seed
        if self.settings.genetic:
            starts = np.array(
                [genetic_start(self._g(c), self.dimension, seed) for c in range(count)]
            )
        pieces = self.cases if self.cases.count else None
        return find_design_points(self.cases, self.dimension, count, pieces=pieces, starts=starts)

    def estimate(self, case: int) -> Estimate:
        """One case's result by the method in the settings, with its warnings if diagnosing."""
        method = self.settings.method
        estimate: Estimate = getattr(self, f"_by_{method}")(case)
        if self.diagnose:
            self._warn_of_doubts(case, estimate)
        return estimate

    def _warn_of_doubts(self, case: int, estimate: Estimate) -> None:
        """Give whichever warnings of `doubts` bear on the method that was used."""
        method, g = self.settings.method, self._g(case)
        if method in ("form", "rsm"):
            doubts.warn_of_doubts(g, self.found.points(case), estimate.beta)
        elif method in ("auto", "sorm", "fosm"):
            doubts.warn_of_undefined(g, self.dimension, estimate.beta)
        if method == "auto" and estimate.method == "form":
            doubts.warn_of_caution(self._continued(case), self.found.points(case), estimate.beta)
        if method != "auto" and not self.settings.samples:
            doubts.warn_of_steps(self.limit_state.stepped_lookups())
        for key, variable in zip(self.limit_state.keys, self.joints[case].variables, strict=True):
            is_normal = variable.is_random and variable.distribution == "normal"
            if is_normal and key in self.limit_state.positive:
                doubts.warn_of_impossible(variable.name, variable.mean, variable.sd, estimate.pf)

    def _g(self, case: int) -> SingleLimitState:
        """One case's limit state, as a function of points u [point, dimension]."""
        return lambda u: self.cases(u, np.full(len(u), case))

    def _continued(self, case: int, *, keep_unknown: bool = False) -> SingleLimitState:
        """As `_g`, but with values given to undefined points. See `undefined.continued`."""
        return lambda u: undefined.continued(
            self.cases, u, np.full(len(u), case), keep_unknown=keep_unknown
        )

    @cached_property
    def _form_stands(self) -> Bools:
        """By case, whether FORM's β needs no full run of sampling."""
        stands = np.abs(self.found.beta) > FARTHEST_SAMPLED
        case = np.flatnonzero(np.abs(self.found.beta) <= FARTHEST_SAMPLED)
        g = partial(undefined.continued, self.cases, keep_unknown=True)
        stands[case] = screening.cleared(g, self.found, case, self.settings.sampling.seed)
        return stands

    def _by_auto(self, case: int) -> Estimate:
        """FORM's β, unless sampling shows that to be too high, or the search did not converge."""
        if self._form_stands[case]:
            return self._by_form(case)
        g, points, sampling = self._continued(case), self._points(case), self.settings.sampling
        error = self.found.error(case)
        if error is None:
            estimate = auto.form_or_sampled(g, self._by_form(case), points, sampling)
        elif isinstance(error, NeverCrossed) or np.isnan(self.found.surface.at_origin[case]):
            raise error
        else:
            estimate = auto.without_form(g, points, error, sampling)
        with_unknown = self._continued(case, keep_unknown=True)
        least = estimate.beta - screening.TOLERANCE
        undefined.refuse_unknown(with_unknown, self.dimension, estimate.beta, least)
        return estimate

    def _by_form(self, case: int) -> Estimate:
        """The first-order method: β is the distance to the nearest design point."""
        if error := self.found.error(case):
            raise error
        found = self.found
        return Estimate(float(found.beta[case]), found.u[case], found.direction[case])

    def _by_fosm(self, case: int) -> Estimate:
        """The first-order second-moment index, with a warning if FORM's differs by over 0.1."""
        beta, values, alphas = fosm(self.limit_state.at, self.joints[case])
        if self.diagnose and not abs(self.found.beta[case] - beta) <= 0.1:
            form = self.found.error(case) or f"FORM gives β = {self.found.beta[case]:.3f}."
            warn(
                "FOSM ignores the distributions' shapes and depends on how the limit state is "
                f"written. {form}"
            )
        return Estimate(beta, linearised=(values, alphas))

    def _by_sorm(self, case: int) -> Estimate:
        """FORM's β, corrected for the curvature at the design points."""
        form = self._by_form(case)
        return replace(form, beta=sorm(self._g(case), self.found.points(case), form.beta))

    def _by_rsm(self, case: int) -> Estimate:
        """The β of a refitted quadratic response surface, refused if over 0.05 from FORM's."""
        form = self._by_form(case)
        point = refitted_design_point(self._g(case), self.dimension)
        beta = float(np.copysign(lengths(point), form.beta))
        if abs(beta - form.beta) > 0.05:
            raise NoAnswer(
                f"The response surface settles at β = {beta:.3f}, but the limit state itself has "
                f"its design point at β = {form.beta:.3f}. Use method=form."
            )
        return Estimate(beta, point, point / beta if abs(beta) > 1e-3 else form.direction)

    def _by_mc(self, case: int) -> Estimate:
        """Plain Monte Carlo. It needs no design point, so one is sought only when diagnosing."""
        estimate = monte_carlo(self.limit_state.at, self.joints[case], self.settings.sampling)
        return self._with_design_point(estimate, case) if self.diagnose else estimate

    def _by_is(self, case: int) -> Estimate:
        """Importance sampling about all the design points."""
        beta, points = self._by_form(case).beta, self._points(case)
        estimate = rare_events.importance_sampling(
            self._g(case), points, beta, self.settings.sampling
        )
        return self._with_design_point(estimate, case)

    def _by_subset(self, case: int) -> Estimate:
        """Subset simulation, checked against any design points that the search found."""
        estimate = rare_events.subset_simulation(
            self._g(case), self.dimension, self._points(case), self.settings.sampling
        )
        return self._with_design_point(estimate, case)

    def _points(self, case: int) -> Floats:
        """The case's design points as [point, dimension], nearest first. There may be none."""
        return self.found.points(case).u.reshape(-1, self.dimension)

    def _with_design_point(self, estimate: Estimate, case: int) -> Estimate:
        """A sampled estimate, with FORM's design point added if the search found one."""
        if self.found.error(case):
            return estimate
        return replace(estimate, point=self.found.u[case], direction=self.found.direction[case])
