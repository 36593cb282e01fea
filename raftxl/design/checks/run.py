"""Makes every check of a raft with given bars."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from raftxl.arrays import Floats
from raftxl.design.checks.edge_bearing import EdgeBearing, edge_checks
from raftxl.design.checks.extremes import Extreme, service_extremes
from raftxl.design.checks.families import detailing, slab
from raftxl.design.checks.families.ground import NO_STRENGTH, ground_checks
from raftxl.design.checks.families.service import service_checks
from raftxl.design.checks.families.unknown_loads import (
    has_strength,
    input_checks,
    warn_of_assumptions,
)
from raftxl.design.checks.random_edges import rated_check
from raftxl.design.checks.statics import Statics
from raftxl.design.effects.load_effects import LoadEffects
from raftxl.design.job import Job, require_loads_within_limit
from raftxl.design.limit_states import demand_and_capacity as ls
from raftxl.design.limit_states import results
from raftxl.design.limit_states.provided_steel import ProvidedSteel
from raftxl.design.limit_states.results import Check
from raftxl.design.probabilistic.random_raft import RandomRaft, Searched
from raftxl.design.probabilistic.slab import searches
from raftxl.design.sections import survey
from raftxl.design.sections.family import Family
from raftxl.design.steel import link_zones
from raftxl.design.steel.schedule import BarMark, Quantities, bar_marks, quantities
from raftxl.lines import text_table
from raftxl.model.reinforcement import Reinforcement
from raftxl.notices import collect_warnings, warn
from raftxl.reliability import system
from raftxl.reliability.system import LARGEST_BETA


@dataclass(frozen=True, eq=False, repr=False)
class Checked:
    """A raft's checks. It prints as a table.

    Attributes:
        checks: a row for each limit state and place, each with `utilisation`, `beta`, `status`
            and `working()`.
        beta: the β of any ultimate failure in the whole raft, or NaN if it is not known.
        beta_as_given: the same, without the checks that rest on an assumed strength.
        warnings: what the reader of the verdict should know.
        service: the worst of each result over every service combination, by its name.
    """

    job: Job
    reinforcement: Reinforcement
    checks: tuple[Check, ...]
    beta: float
    beta_as_given: float
    warnings: tuple[str, ...]
    combinations: dict[str, list[str]]
    link_extents: Floats = field(repr=False)  # m from each column's face
    service: dict[str, Extreme] = field(repr=False)

    @property
    def verdict(self) -> str:
        """PASS, FAIL or INCOMPLETE."""
        return results.verdict(self.checks)

    @property
    def governing(self) -> Check:
        """The most utilised ultimate check."""
        worst = results.most_utilised(results.in_group(self.checks, ls.ULTIMATE))
        assert worst
        return worst

    @property
    def omissions(self) -> tuple[str, ...]:
        """Checks that were not asked for, but that the reader of the verdict may look for."""
        if has_strength(self.job) or not self.job.limits.pressure:
            return ()
        return (NO_STRENGTH,)

    @cached_property
    def schedule(self) -> tuple[BarMark, ...]:
        """Every set of bars, with its extent and its mass in tonnes."""
        if not self.job.materials:
            return ()
        return tuple(bar_marks(self.job, self.reinforcement, self.link_extents))

    @property
    def quantities(self) -> Quantities:
        return quantities(self.job, self.schedule)

    def __repr__(self) -> str:
        header = "limit state", "place", "utilisation", "beta", "status"
        rows = [(c.title, c.place, c.utilisation, c.beta, c.status) for c in self.checks]
        ending = f"{results.describe_verdict(self.checks)} to {self.job.code.edition}"
        whole = f"β of the whole raft: {self.beta:.2f}"
        return "\n".join(
            [text_table([header, *rows]), ending, whole, *self.warnings, *self.omissions]
        )


class Analysed:
    """What the checks of one thickness share, whatever its bars. Each part is made when needed."""

    def __init__(self, job: Job, *, scatter: bool) -> None:
        self.job, self.scatter = job, scatter
        self.warnings: list[str] = []
        self._families: dict[bool, dict[str, Family]] = {}
        self._statics = Statics(job, scatter=scatter)
        with collect_warnings() as said:
            _warn_of_inputs(job)
            self.balance = list(self._statics.checks())
            self.ground = list(ground_checks(self._statics))
        self.warnings += said

    @cached_property
    def effects(self) -> LoadEffects:
        stands = all(check.status != results.FAIL for check in self.balance)
        with collect_warnings() as said:
            effects = LoadEffects(self.job, stands=stands)
        self.warnings += said
        return effects

    @cached_property
    def random(self) -> RandomRaft | None:
        return RandomRaft(self.job, self.effects) if self.scatter else None

    @cached_property
    def edges(self) -> list[EdgeBearing]:
        return edge_checks(self._statics)

    @cached_property
    def extremes(self) -> dict[str, Extreme]:
        return service_extremes(self.job, self.effects)

    @cached_property
    def service(self) -> list[Check]:
        return list(service_checks(self.job, self.effects, self.extremes, self.random))

    def families(self, *, links: bool) -> dict[str, Family]:
        if links not in self._families:
            self._families[links] = survey.families(self.job, self.effects, links=links)
        return self._families[links]

    def beta_as_rigid(self, *, assumed: bool) -> float:
        """The β of floating, overturning, sliding or failing in bearing, which no bars affect.

        With `assumed`, the checks that rest on an assumed strength count too.
        """
        checks = [*self.balance, *self.ground]
        if not any(check.reliability for check in checks if assumed or not check.assumption):
            return math.inf
        return _whole_raft(checks, self._statics.searches, [], assumed=assumed)

    def with_scatter(self) -> "Analysed":
        if self.scatter:
            return self
        other = Analysed(self.job, scatter=True)
        other.effects, other.warnings = self.effects, self.warnings
        other._families = self._families
        return other

    def checked(self, reinforcement: Reinforcement) -> Checked:
        job, effects = self.job, self.effects
        checks = [*input_checks(job), *self.balance, *self.ground, *self.service]
        of_ground, of_slab = dict(self._statics.searches), list[Searched]()
        extents = np.zeros(len(job.loads))
        with collect_warnings() as said:
            if job.materials is None:
                reason = f"Give raft the rows {job.code.concrete_row}, fy and cover."
                checks += [c for each in ls.OF_THE_SLAB for c in slab.unchecked(job, reason, each)]
                checks += detailing.unchecked(job, reason)
            else:
                steel = ProvidedSteel(job, reinforcement)
                own = slab.SlabChecks(effects, self.families(links=reinforcement.has_links), steel)
                extents = own.link_extents
                checks += [rated_check(each, steel, of_ground) for each in self.edges]
                checks += [*self._slab_checks(own, of_slab), *detailing.detailing_checks(steel)]
                checks += link_zones.link_checks(steel, extents)
            _warn_of_gaps(checks)
        warnings = tuple(dict.fromkeys([*self.warnings, *said]))
        named = {
            purpose: [str(effects.combinations[state]) for state in states]
            for purpose, states in effects.states.items()
        }
        beta = beta_as_given = _whole_raft(checks, of_ground, of_slab, assumed=True)
        if any(check.assumption and check.beta < LARGEST_BETA for check in checks):
            beta_as_given = _whole_raft(checks, of_ground, of_slab, assumed=False)
        return Checked(
            job,
            reinforcement,
            _in_order(checks, job),
            beta,
            beta_as_given,
            warnings,
            named,
            extents,
            self.extremes,
        )

    def _slab_checks(self, own: slab.SlabChecks, ultimate: list[Searched]) -> list[Check]:
        if not self.random or self.random.why:
            return own.checks({}, self.random.why) if self.random else own.checks(None)
        gaps = self.effects.gaps
        rated = [
            a
            for a in own.assessed
            if not gaps[a.limit_state.purpose] or a.limit_state.group == ls.ULTIMATE
        ]
        found = searches(self.random, rated)
        ultimate += [each for state, each in found.items() if state.group == ls.ULTIMATE]
        return own.checks(
            {
                (state, row): beta
                for state, each in found.items()
                for row, beta in each.by_row().items()
            }
        )


def check_raft(job: Job, reinforcement: Reinforcement) -> Checked:
    require_loads_within_limit(len(job.loads))
    checked = Analysed(job, scatter=True).checked(reinforcement)
    for message in checked.warnings:
        warn(message)
    return checked


def _whole_raft(
    checks: list[Check], of_ground: dict[Check, Searched], of_slab: list[Searched], *, assumed: bool
) -> float:
    """With `assumed`, the checks that rest on an assumed strength count too."""
    checks = [check for check in checks if assumed or not check.assumption]
    searched = [*(of_ground[check] for check in checks if check in of_ground), *of_slab]
    weakest = results.least_reliable(results.in_group(checks, ls.ULTIMATE))
    if not weakest or math.isnan(weakest.beta):
        return math.nan
    size = max(each.points.alpha.shape[1] for each in searched)
    # Statics have no normals for the blocks of ground, which come last.
    alphas = [
        np.pad(each.points.alpha, ((0, 0), (0, size - each.points.alpha.shape[1])))
        for each in searched
    ]
    betas = np.concatenate([each.points.beta for each in searched])
    return system.beta_of_any(betas, np.vstack(alphas))


def _warn_of_inputs(job: Job) -> None:
    warn_of_assumptions(job)
    for load, is_column in zip(job.loads, job.layout.is_column, strict=True):
        if is_column and load.kind in ("wall", "area"):
            warn(f"{load.name} is small enough to punch, so it is checked as a column.")


def _warn_of_gaps(checks: Iterable[Check]) -> None:
    for check in checks:
        if check.status == results.NOT_CHECKED:
            warn(f"Some checks were not made. {check.note}")
        elif check.reliability and check.reliability.why:
            warn(f"Some β values are missing. {check.reliability.why}")


def _in_order(checks: list[Check], job: Job) -> tuple[Check, ...]:
    """By group, then limit state, then the order of the loads."""
    groups, titles = (ls.ULTIMATE, ls.SERVICE, ls.DETAILING), [a.title for a in ls.OF_THE_SLAB]
    kinds = {each.kind: titles.index(each.title) for each in ls.OF_THE_SLAB}
    places = {load.name: index for index, load in enumerate(job.loads)}

    def rank(check: Check) -> tuple[int, int, int]:
        place = places.get(check.place, len(places)) if check.kind in kinds else 0
        return groups.index(check.group), kinds.get(check.kind, -1), place

    return tuple(sorted(checks, key=rank))
