"""One thickness: its cheapest bars, and their confirmation by the full checks.

A *trial* first makes the checks that need no bars. If one fails, that is its *obstacle*. Otherwise
it gathers its *requirements*, which say what each section must resist, and `choose` finds the
cheapest bars that meet them.

The requirements are a close likeness of the checks, but are not exact. So `confirm` runs the full
checks, raises the demands that fell short, and chooses again until all pass.

A check's *shortfall* is how far it is from being met, as a fraction of its demand. The *rigid*
checks are those of the raft as one body, such as flotation, bearing and sliding.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from raftxl.analysis.spacing import TooLarge
from raftxl.arrays import Floats
from raftxl.design.checks.checked import Checked
from raftxl.design.checks.families import FAMILY_OF
from raftxl.design.checks.families.balance import FLOTATION
from raftxl.design.checks.family import MendedBy
from raftxl.design.checks.run import Checker
from raftxl.design.checks.subjects import Analysed, Reinforced
from raftxl.design.job import Job
from raftxl.design.limit_states.assessed import OTHER_GROUPS
from raftxl.design.limit_states.demand_and_capacity import BEARING_STRESS, ULTIMATE
from raftxl.design.limit_states.results import Check, in_group, least_reliable
from raftxl.design.sizing.at_edges import edge_requirements
from raftxl.design.sizing.bars import BarChoice
from raftxl.design.sizing.brief import PER_BETA, Brief
from raftxl.design.sizing.gathering import Requirements
from raftxl.design.sizing.requirement import Requirement
from raftxl.model.reinforcement import MATS, Bars, Reinforcement
from raftxl.reliability.system import LARGEST_BETA

# The kinds of check that more steel can mend.
MENDED_BY_BARS = tuple(
    kind for kind, family in FAMILY_OF.items() if family.mended_by is MendedBy.MORE_STEEL
)
# The kinds that need the analysis but no bars, such as settlement.
_IN_SERVICE = tuple(kind for kind, family in FAMILY_OF.items() if family.needs is Analysed)
# The most times that bars are checked in full for one thickness.
_MOST_ROUNDS = 8
# The failures that no bars affect must together have a β this far above the target, since the slab
# needs some chance of failure too.
_ROOM_FOR_THE_SLAB = 0.01
# If the whole raft's β is within this of its target, lighter bars are not worth seeking.
_ENOUGH_OVER = 0.06


@dataclass(frozen=True)
class Obstacle:
    """Why a thickness does not serve.

    Attributes:
        text: a sentence for the user.
        by: how far it falls short, which ranks thicknesses. It is infinite where there is no
            measure.
        kind: the kind of check that fails. It is "" if no bars serve, and "raft" if only the whole
            raft's β is too low.
    """

    text: str
    by: float
    kind: str = ""


class Trial:
    """The design at one thickness, which is that of `job`.

    Attributes:
        beta: the β that each ultimate check of the slab is sized for, or None for the code alone.
        requirements: what the sections must resist. It is empty if an obstacle came first.
        obstacle: why this thickness does not serve, if that is known.
        cost: that of the concrete and the chosen bars. It is infinite until bars are found.
        least: a lower bound on the cost. After a search that found nothing, it is that search's
            budget.
        checked: the full checks, once they have confirmed the bars.
    """

    def __init__(
        self, job: Job, brief: Brief, beta: float | None, *, service_first: bool = False
    ) -> None:
        """Make the checks that need no bars, cheapest first, and gather the requirements.

        With `service_first` the checks in service are among them. A raft that fails those is then
        spared the survey of its sections.
        """
        self.job, self._brief, self.beta = job, brief, beta
        self.cost, self.least = math.inf, 0.0
        self.checked: Checked | None = None
        self.requirements: list[Requirement] = []
        self._reinforcement = Reinforcement()
        # The factor by which `confirm` has raised the demand, for each kind of check and place.
        self._raised: dict[tuple[str, str], float] = defaultdict(lambda: 1.0)
        self.obstacle = self._worst(self._checker.rigid_rows)
        self.obstacle = self.obstacle or self._short_as_rigid(assumed=False)
        if not self.obstacle:
            self.obstacle = self._unanalysed()
        if not self.obstacle and service_first:
            self.check_service()
        if not self.obstacle:
            self.requirements = self._required(beta)
            self.obstacle = self._short_in_bearing_stress()

    def _unanalysed(self) -> Obstacle | None:
        """Return why the raft cannot be analysed at this thickness, or None if it can.

        The obstacle is given the kind of flotation, so that the search tries a thicker raft.
        """
        try:
            gaps, random = self._checker.analysed.effects.gaps, self._checker.analysed.random
        except TooLarge as error:
            return Obstacle(str(error), math.inf, FLOTATION.name)
        gap = max(gaps.values()) or (random.why if random else "")
        return Obstacle(gap, math.inf, FLOTATION.name) if gap else None

    def choose(self, budget: float) -> None:
        """Look for the cheapest bars that bring the whole cost under `budget`, and set `cost`."""
        job, brief = self.job, self._brief
        raised = [each.scaled(self._factors(each)) for each in self.requirements]
        cost, rows = brief.concrete_rate * job.raft.volume, dict[str, Bars | None]()
        self.cost, self.least = math.inf, budget
        for piece in range(len(job.layout.pieces)):
            choice = BarChoice(job, piece, raised, brief).cheapest(budget - cost)
            if choice is None:
                if math.isinf(budget):
                    self.obstacle = self.obstacle or Obstacle("No bars serve.", math.inf)
                return
            cost += choice.cost
            # A region that straddles a step has one set of mats, so the heavier stands.
            for label, bars in choice.rows.items():
                earlier = rows.get(label)
                if not (earlier and bars and earlier.area > bars.area):
                    rows[label] = bars
        self.cost = self.least = cost
        self._reinforcement = Reinforcement(rows)

    @property
    def fails_in_service(self) -> bool:
        """Whether its obstacle is a check in service that no bars affect, such as settlement."""
        return bool(self.obstacle and self.obstacle.kind in _IN_SERVICE)

    @property
    def unmet_assumption(self) -> Obstacle | None:
        """A rigid check, or their joint β, that fails on a strength which had to be assumed."""
        for check in filter(_needs_weight, self._checker.rigid_rows):
            if not self._brief.shortfall(check) <= 0:
                return self._obstacle(check)
        return self._short_as_rigid(assumed=True)

    def check_service(self) -> None:
        """Make the service checks that no bars affect, and rule the trial out if one fails."""
        if obstacle := self._worst(self._checker.analysed_rows):
            self.obstacle, self.cost = obstacle, math.inf

    def confirm(self) -> None:
        """Check the bars in full, and choose again with corrected demands until they pass.

        If the whole raft's β passes with much to spare, lighter bars are tried too. This sets
        `checked` and `cost` to the cheapest that passed, or else sets an obstacle.
        """
        # `passed` holds the cost, the β of each check and the results of the best bars so far.
        passed: tuple[float, float | None, Checked] | None = None
        known: dict[Reinforcement, Checked] = {}
        for _ in range(_MOST_ROUNDS):
            if self._reinforcement not in known:
                known[self._reinforcement] = self._checker.checked(self._reinforcement)
            checked = known[self._reinforcement]
            short = self._unmet(checked.checks)
            spare = self._spare(checked)
            if not short and spare >= 0:
                if is_cheaper := (not passed or self.cost < passed[0]):
                    passed = self.cost, self.beta, checked
                if spare < _ENOUGH_OVER or self.beta == self._brief.target_beta or not is_cheaper:
                    break
            elif passed:
                break
            if not self._correct_requirements(short, spare):
                break
            self.choose(math.inf)
            if math.isinf(self.cost):
                break
        if passed:
            self.cost, self.beta, self.checked = passed
            self.obstacle = None
        else:
            whole = Obstacle(
                f"The whole raft has β = {checked.beta:.2f}, below its target.", -spare, "raft"
            )
            self.cost, self.obstacle = math.inf, self._worst(short) or whole

    def with_betas(self) -> Checked:
        """Return the confirmed checks with their β, which a design to the code still lacks."""
        assert self.checked
        if self._checker.scatter:
            return self.checked
        return self._checker.with_scatter().checked(self.checked.reinforcement)

    def beyond_steel(self) -> str:
        """Return a sentence on why no bars serve, from the worst check with the heaviest mats."""
        heaviest = max(self._brief.catalogue, key=lambda bars: bars.area)
        checks = self._checker.checked(Reinforcement(dict.fromkeys(MATS, heaviest))).checks
        worst = self._worst(each for each in checks if FAMILY_OF[each.kind].needs is Reinforced)
        weakest = least_reliable(in_group(checks, ULTIMATE))
        if worst:
            return f"With {heaviest} throughout: {worst.text}"
        if weakest and self.beta and weakest.beta < self.beta:
            return (
                f"With {heaviest} throughout, {weakest.name} has β = {weakest.beta:.2f}. Each "
                f"check needs about {self.beta:.1f} for the whole raft to meet its target."
            )
        return "No bars serve."

    def release(self) -> None:
        """Free the analyses, which are made again if this thickness comes to win."""
        for name in ("_checker", "_slab_requirements"):
            vars(self).pop(name, None)

    @cached_property
    def _checker(self) -> Checker:
        """The checks of this thickness. They find β only if the brief has a target."""
        return Checker(self.job, scatter=bool(self._brief.target_beta))

    @cached_property
    def _slab_requirements(self) -> Requirements:
        """The slab's requirements, ready to be given for any β."""
        return Requirements(self._checker.analysed, self._brief)

    def _required(self, beta: float | None) -> list[Requirement]:
        """Return the requirements of the slab and of its edges, with each sized for `beta`."""
        found = self._slab_requirements.at(beta)
        for edges in self._checker.analysed.edges:
            found += edge_requirements(edges, self._brief, beta)
        return found

    def _short_as_rigid(self, *, assumed: bool) -> Obstacle | None:
        """Return an obstacle if the rigid checks together use up the whole raft's target β.

        `assumed` says whether checks that rest on an assumed strength are counted.
        """
        target, checker = self._brief.target_beta, self._checker
        if not target or not self._brief.is_for_whole_raft:
            return None
        beta = checker.beta_as_rigid(assumed=assumed)
        if not beta < target + _ROOM_FOR_THE_SLAB:
            return None
        checks = checker.rigid_rows
        weakest = least_reliable(each for each in checks if assumed or not each.assumption)
        assert weakest
        text = (
            f"As a rigid body the raft has β = {beta:.2f}, which leaves the slab no room within "
            f"a target of {target:g}. The weakest check is {weakest.name}"
        )
        by = PER_BETA * (target + _ROOM_FOR_THE_SLAB - beta)
        return Obstacle(_ended(text, weakest), by, weakest.kind)

    def _short_in_bearing_stress(self) -> Obstacle | None:
        """Return an obstacle if crushing under the loads and the rigid checks use up the target."""
        target = self._brief.target_beta
        if not target or not self._brief.is_for_whole_raft:
            return None
        own = self._slab_requirements.beta_in_bearing_stress
        # Below the target no bars serve anyway, and that message names the load.
        if not target <= own < LARGEST_BETA:
            return None
        by = target + _ROOM_FOR_THE_SLAB + float(ndtri(self._chance_beyond_bars()))
        text = (
            f"Bearing stress under the loads has β = {own:.2f}, which leaves the slab no room "
            f"within a target of {target:g}."
        )
        return Obstacle(text, PER_BETA * by, BEARING_STRESS.kind) if by > 0 else None

    def _chance_beyond_bars(self) -> float:
        """Return the probability of the failures that no bars affect: rigid ones, and crushing."""
        rigid = self._checker.beta_as_rigid(assumed=not self.unmet_assumption)
        return float(ndtr(-rigid) + ndtr(-self._slab_requirements.beta_in_bearing_stress))

    def _slab_shortfall(self, spare: float) -> float:
        """Return how much to raise each check's β, to put the whole raft a little over its target.

        `spare` is how far it is over now. The result is negative if the bars can be lighter.
        """
        target = self._brief.target_beta
        assert target
        fixed = self._chance_beyond_bars()
        wanted, found = ndtr(-target - np.array([_ENOUGH_OVER / 2, spare]))
        # The bars answer for the chance of failure that the other modes leave over, and for at
        # least a thirtieth of the whole.
        wanted, found = (max(each - fixed, each / 30) for each in (wanted, found))
        return float(ndtri(found) - ndtri(wanted))

    def _spare(self, checked: Checked) -> float:
        """Return how far the whole raft's β is above its target.

        It is 0 if there is no such target to meet, and −1 if that β is not known.
        """
        target = self._brief.target_beta
        if not target or not self._brief.is_for_whole_raft or self.unmet_assumption:
            return 0.0
        return checked.beta - target if math.isfinite(checked.beta) else -1.0

    def _correct_requirements(self, short: list[Check], spare: float) -> bool:
        """Correct the requirements after a full check. Return False if bars cannot mend it.

        The demand is raised at each check in `short`. The β of each check is moved up or down if
        the whole raft's has too little or too much to `spare`.
        """
        if any(check.kind not in MENDED_BY_BARS for check in short):
            return False
        for check in short:
            by = np.nan_to_num(self._brief.shortfall(check), nan=0.05)
            key = check.kind, check.place
            # A second miss means that the first raise was lost in the steps between bars, so the
            # earlier factor is squared.
            self._raised[key] = self._raised[key] ** 2 * (1 + min(by, 0.5) + 0.002)
        if self.beta and self._brief.target_beta and not 0 <= spare < _ENOUGH_OVER:
            self.beta = max(self.beta + self._slab_shortfall(spare), self._brief.target_beta)
            self.requirements = self._required(self.beta)
        return True

    def _factors(self, each: Requirement) -> Floats:
        """Return the factor by which each section's demand has been raised.

        A group of columns with no raise of its own takes that of the row "other groups".
        """
        kind, raised = each.limit_state.kind, self._raised
        groups = raised.get((kind, OTHER_GROUPS), 1.0)
        factors = [
            raised.get((kind, place), groups if is_group else 1.0)
            for place, is_group in zip(each.place, each.is_group, strict=True)
        ]
        return np.array(factors)

    def _unmet(self, checks: Iterable[Check]) -> list[Check]:
        """Return the checks that are not met, worst first, apart from those of `_needs_weight`."""
        shortfalls = [
            (self._brief.shortfall(each_check), each_check)
            for each_check in checks
            if not _needs_weight(each_check)
        ]
        short = [(np.nan_to_num(by, nan=1e-9), check) for by, check in shortfalls if not by <= 0]
        return [check for _, check in sorted(short, key=lambda each: -each[0])]

    def _worst(self, checks: Iterable[Check]) -> Obstacle | None:
        """Return the worst of these checks as an obstacle, or None if all are met."""
        if not (short := self._unmet(checks)):
            return None
        return self._obstacle(short[0])

    def _obstacle(self, check: Check) -> Obstacle:
        """Return the obstacle for a check that is not met, with its figures in words."""
        by = self._brief.shortfall(check)
        if check.assumption and check.ratio > 1:
            return Obstacle(check.note, check.ratio - 1, check.kind)
        if math.isnan(by):
            return Obstacle(
                f"{check.name} could not be checked. {check.note}", math.inf, check.kind
            )
        unit = f" {check.unit}" if check.unit else ""
        text = f"{check.name} is {check.demand:.4g}{unit} against {check.capacity:.4g}{unit}"
        if self._brief.beta_shortfall(check) > 0:
            target = self._brief.beta_for(check.group)
            text += f", and has β = {check.beta:.2f}, below its target of {target:g}"
        return Obstacle(_ended(text, check), by, check.kind)


def _ended(text: str, check: Check) -> str:
    """Finish a sentence about a check, adding any assumption that it rests on and the remedy."""
    if check.assumption:
        return f"{text}, on {check.assumption.value}. {check.assumption.remedy}"
    return f"{text}."


def _needs_weight(check: Check) -> bool:
    """Return whether a check rests on an assumed strength, and no bars could mend it.

    Such a check does not steer the search. The user is asked for the true strength instead.
    """
    return check.assumption is not None and check.kind not in MENDED_BY_BARS
