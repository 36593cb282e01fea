"""The cheapest raft over the whole range of thickness.

A thickness is passed over only on a bound: the cost of its concrete and its least steel, or the
cheapest bars for the least demands that a neighbouring thickness leaves possible. A check that no
bars affect is taken to be met over one unbroken range of thickness. A design to the whole raft's β
also passes over a thickness on an estimate, as `trend` explains.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from raftxl.codes import DEFAULT_CODE
from raftxl.design.checks.families import FAMILY_OF, KINDS, missing_inputs
from raftxl.design.checks.families.cover import bars_within_cover
from raftxl.design.checks.family import MendedBy
from raftxl.design.job import Job, require_loads_within_limit
from raftxl.design.sizing import bounds
from raftxl.design.sizing.brief import Brief
from raftxl.design.sizing.result import Design
from raftxl.design.sizing.trend import NEAR, Trend
from raftxl.design.sizing.trial import MENDED_BY_BARS, Trial
from raftxl.errors import NoAnswer, RaftError
from raftxl.notices import collect_warnings, warn
from raftxl.progress import report_progress
from raftxl.verdict import Status

STEPS_PER_METRE = 40  # 25 mm
_FIRST_STRIDE, _LEAP = 4, 1.5
_TYPICAL_STRESS = 420.0  # kPa of punching shear, for the first guess
_CODES_BETA, _THICKER_PER_BETA = 2.8, 0.1  # likewise: what a code gives, and what more β needs
# At first, the whole raft's chance of failure is shared among so many checks, for one load.
_WAYS_TO_FAIL, _PER_LOAD = 2.0, 0.6  # and their number grows with this power of the loads
# The search starts again if each check's β then has to move by more, or the cost to rise by more.
_SETTLED, _DEARER = 0.25, 1.04
_WORTH_TRYING = 0.005  # the share of the cost that an estimate must promise to save
# Bars are looked for up to this much of the best cost, in case the best is not confirmed.
_NEARLY = 1.01
_MENDED_BY_WEIGHT = (
    "",  # no bars serve
    *(kind for kind, family in FAMILY_OF.items() if family.mended_by is MendedBy.WEIGHT),
)


def cheapest_raft(job: Job, brief: Brief) -> Design:
    require_loads_within_limit(len(job.loads), to_design=True)
    if missing := missing_inputs(job):
        raise RaftError(f"No design could be shown to pass. {' '.join(missing)}")
    brief = replace(brief, bars=bars_within_cover(job, brief.bars))
    search = _ThicknessSearch(job, brief)
    with collect_warnings(wanted=False):  # those of the thicknesses that are not chosen
        step, trial = search.cheapest()
        if unmet := trial.unmet_assumption:
            raise NoAnswer(
                f"The cheapest raft is {trial.job.raft.thickness:g} m thick, but it cannot be "
                f"shown to pass. {unmet.text}"
            )
        checked = trial.with_betas()
    for message in checked.warnings:
        warn(message)
    if step in (search.steps[0], search.steps[-1]) and brief.min_thickness < brief.max_thickness:
        limit = "min_thickness" if step == search.steps[0] else "max_thickness"
        warn(f"The design is at the end of the range searched, which {limit} sets.")
    if checked.code_verdict.status is Status.FAIL:
        warn(f"This design does not comply with {job.code.name}. {checked.code_verdict}.")
    amounts = checked.quantities
    steel = (
        brief.steel_rate * (amounts.steel - amounts.links) + brief.rate_for_links * amounts.links
    )
    return Design(checked, brief.concrete_rate * amounts.concrete + steel)


class _ThicknessSearch:
    """Thicknesses are counted in steps of 25 mm."""

    def __init__(self, job: Job, brief: Brief) -> None:
        self._job, self._brief = job, brief
        self._trials: dict[int, Trial] = {}
        self._bounds: dict[tuple[int, int], float] = {}
        self._estimates: dict[tuple[int, int], float] = {}
        self._beta = brief.target_beta
        self._trend: Trend | None = None
        if brief.is_for_whole_raft and self._beta:
            ways = _WAYS_TO_FAIL * max(len(job.loads), 1) ** _PER_LOAD
            self._beta = float(-ndtri(ndtr(-self._beta) / ways))
        heaviest = max(bars.area for bars in brief.catalogue)
        first = math.ceil(brief.min_thickness * STEPS_PER_METRE - 1e-6)
        steps = range(first, math.floor(brief.max_thickness * STEPS_PER_METRE + 1e-6) + 1)
        self.steps = [
            step
            for step in steps
            if bounds.minimum_steel(job, brief, step / STEPS_PER_METRE) <= heaviest
        ]
        if not self.steps:
            raise NoAnswer(
                f"No step of 25 mm from {brief.min_thickness:g} to {brief.max_thickness:g} m can "
                "have its minimum steel from these bars. Widen the range, or allow heavier bars."
            )

    def cheapest(self) -> tuple[int, Trial]:
        while True:
            if math.isinf(self._least):
                self._stride(self._first_feasible())
            for direction in (1, -1):
                self._descend(direction)
            for direction in (1, -1):
                self._sweep(self._best, direction)
            step, trial = self._best, self._trials[self._best]
            if trial.checked or self._confirm(trial):
                return step, trial

    @property
    def _best(self) -> int:
        return min(self._trials, key=lambda step: (round(self._trials[step].cost, 6), step))

    @property
    def _least(self) -> float:
        return min((trial.cost for trial in self._trials.values()), default=math.inf)

    def _confirm(self, trial: Trial) -> bool:
        """Check a trial in full. True if that ends the search, with no other trial to compare."""
        report_progress(f"Confirming {trial.job.raft.thickness:g} m")
        expected = trial.cost
        trial.check_service()
        if not trial.obstacle:
            trial.confirm()
        if not (trial.checked and self._brief.is_for_whole_raft and trial.beta and self._beta):
            return False
        # The confirmation shows how far each check must be above the whole raft. If that is about
        # as was guessed, the other thicknesses would gain or lose as this one has.
        others = [each for each in self._trials.values() if each is not trial]
        is_as_guessed = abs(trial.beta - self._beta) < _SETTLED and trial.cost < _DEARER * expected
        if is_as_guessed and not any(each.checked for each in others):
            return True
        self._beta, self._bounds, self._estimates = trial.beta, {}, {}
        self._trials = {
            step: each
            for step, each in self._trials.items()
            if each.checked or (each.obstacle and each.obstacle.kind) or each.beta == self._beta
        }
        return False

    def _first_feasible(self) -> int:
        guess = _first_guess(self._job) * (0.8 if self._brief.links else 1)
        guess *= math.exp(_THICKER_PER_BETA * ((self._beta or _CODES_BETA) - _CODES_BETA))
        nearest = step = self._approach(self._clipped(round(guess * STEPS_PER_METRE)))
        # The approach can stall in a hollow, so thicker rafts are sampled before giving up.
        while math.isinf(self._at(nearest).cost) and step < self.steps[-1]:
            step = self._clipped(math.ceil(_LEAP * step))
            if self._distance(step) < self._distance(nearest):
                nearest = self._approach(step)
        if math.isinf(self._at(nearest).cost) and len(self.steps) == 1:
            # With the thickness given, one check may be unable to reach the β that was guessed for
            # all of them. The raft can still serve, so that β is then found from below.
            is_only_a_guess = self._beta != self._brief.target_beta
            if is_only_a_guess:
                self._beta, self._trials = self._brief.target_beta, {}
        if math.isinf(self._at(nearest).cost):
            raise NoAnswer(self._no_design(nearest))
        return nearest

    def _approach(self, here: int) -> int:
        """Stride toward the thickness that comes nearest, until one serves or none is nearer."""
        stride = _FIRST_STRIDE
        while stride and math.isinf(self._at(here).cost):
            around = [self._clipped(here + stride), self._clipped(here - stride)]
            step = next((s for s in around if self._distance(s) < self._distance(here)), None)
            here, stride = (here, stride // 2) if step is None else (step, 2 * stride)
        return here

    def _distance(self, step: int) -> tuple[int, float]:
        """Least where a design is nearest."""
        obstacle = self._at(step).obstacle
        if obstacle is None:
            return 0, 0.0
        return (2, -float(step)) if obstacle.kind in _MENDED_BY_WEIGHT else (1, obstacle.by)

    def _stride(self, start: int) -> None:
        """Find a good design early, since its cost bounds the rest."""
        stride = max(2, start // 8)
        if not self._descend(stride):
            self._descend(-stride)

    def _descend(self, stride: int) -> bool:
        """Go on from the best thickness while the cost falls. False if it did not fall at all."""
        start = step = self._best
        while (onward := self._clipped(step + stride)) != step:
            is_ruled_out = onward not in self._trials and self._bound(onward) >= self._least
            if is_ruled_out or self._at(onward).cost > self._least:
                break
            step = onward
        return step != start

    def _sweep(self, start: int, direction: int) -> None:
        for step in [each for each in self.steps[::direction] if (each - start) * direction > 0]:
            if (
                direction > 0
                and bounds.with_minimum_steel(self._at_step(step), self._brief) >= self._least
            ):
                return
            if step not in self._trials and (bound := self._bound(step)) >= self._least:
                if direction < 0 and math.isinf(bound):
                    return
                continue
            obstacle = self._at(step).obstacle
            if obstacle and obstacle.kind not in ("", "raft", *MENDED_BY_BARS):
                return

    def _at(self, step: int) -> Trial:
        failed = [other for other, each in self._trials.items() if each.fails_in_service]
        if step not in self._trials:
            report_progress(f"Trying {step / STEPS_PER_METRE:g} m")
            job, doubted = self._at_step(step), step > min(failed, default=step)
            self._trials[step] = Trial(job, self._brief, self._beta, service_first=doubted)
        trial, least = self._trials[step], self._least
        if not trial.obstacle and math.isinf(trial.cost) and trial.least < least:
            trial.choose(_NEARLY * least)
            # β in service is costly. While none fails there, only the first and the winner need it.
            if trial.cost < least and (math.isinf(least) or failed or not self._beta):
                trial.check_service()
        for other, each in self._trials.items():
            if other != self._best:
                each.release()
        return trial

    def _bound(self, step: int) -> float:
        """No design of this thickness costs less, or none that is worth analysing it for."""
        known = [each for each, trial in self._trials.items() if trial.requirements]
        thicker = min((each for each in known if each > step), default=0)
        thinner = max((each for each in known if each < step), default=0)
        bound = bounds.with_minimum_steel(self._at_step(step), self._brief)
        if bound < self._least and (estimate := self._estimate(step, known)):
            return estimate
        # Where uplift bends the slab, its own weight can take the moments away faster.
        for other in (thicker, 0 if self._job.raft.water_pressure else thinner):
            if other and bound < self._least:
                if (step, other) not in self._bounds:
                    self._bounds[step, other] = bounds.from_neighbour(
                        self._at_step(step), self._trials[other], self._brief, self._least
                    )
                bound = max(bound, self._bounds[step, other])
        return bound

    def _estimate(self, step: int, known: list[int]) -> float | None:
        """For a design to the whole raft's β, near a thickness that has been analysed."""
        alike = [each for each in known if self._trials[each].beta == self._beta]
        alike.sort(key=lambda each: (abs(each - step), -each))
        if not self._brief.is_for_whole_raft or not alike:
            return None
        if self._trend is None and len(alike) > 1:
            self._trend = Trend(self._trials[alike[0]], self._trials[alike[1]], self._brief)
        nearest = alike[0]
        if self._trend is None or max(step, nearest) > NEAR * min(step, nearest):
            return None
        if (step, nearest) not in self._estimates:
            budget = (1 - _WORTH_TRYING) * self._least
            cost = self._trend.cost(self._at_step(step), self._trials[nearest], budget)
            self._estimates[step, nearest] = cost if cost < budget else self._least
        return self._estimates[step, nearest]

    def _at_step(self, step: int) -> Job:
        return self._job.with_thickness(step / STEPS_PER_METRE)

    def _clipped(self, step: int) -> int:
        return min(max(step, self.steps[0]), self.steps[-1])

    def _no_design(self, nearest: int) -> str:
        trial = self._at(nearest)
        assert trial.obstacle
        low, high = (step / STEPS_PER_METRE for step in (self.steps[0], self.steps[-1]))
        text, remedy = trial.obstacle.text, "Enlarge the raft, or ease that limit."
        if trial.obstacle.kind in _MENDED_BY_WEIGHT:
            text = text if trial.obstacle.kind else trial.beyond_steel()
            remedy = (
                "Enlarge the raft or the columns, or allow more thickness or stronger materials."
            )
            if len(self._job.raft.pieces) > 1:
                remedy += (
                    " A region keeps its given thickness, so thicken it if the fault is there."
                )
        elif kind := KINDS.get(trial.obstacle.kind):
            remedy = kind.remedy or remedy
        return (
            f"No raft from {low:g} to {high:g} m thick serves. The nearest is "
            f"{nearest / STEPS_PER_METRE:g} m. {text} {remedy}"
        )


def _first_guess(job: Job) -> float:
    """The thickness in m at which the heaviest column just fails to punch through."""
    layout, depth = job.layout, 0.2
    on_main = [not layout.pieces[piece].name for piece in layout.piece]
    # This is only a first guess, so one code's factors serve for all.
    ultimate = DEFAULT_CODE.ultimate_combination(job.cases)
    for index in np.flatnonzero(layout.is_column & np.array(on_main, dtype=bool)):
        force = abs(layout.loads[index].combined(ultimate).force)
        half = layout.sizes[index].sum() / 12  # v (u0 + 12 d) d = V
        depth = max(depth, math.sqrt(half**2 + force / (12 * _TYPICAL_STRESS)) - half)
    return depth + 0.05
