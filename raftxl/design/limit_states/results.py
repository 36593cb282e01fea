"""The outcome of a raft's checks. A figure that does not exist is NaN, which passes no test."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from scipy.special import ndtr

from raftxl.arrays import Floats, first_greatest
from raftxl.design.limit_states.demand_and_capacity import DETAILING, SERVICE, ULTIMATE
from raftxl.lines import Assumption, Line, figures
from raftxl.verdict import Status, Verdict

OK, FAIL, NOT_CHECKED, NOT_APPLICABLE = "OK", "FAIL", "NOT CHECKED", "N/A"
ROUNDING = 1e-9  # a utilisation may pass 1 by this much
GROUPS = (ULTIMATE, SERVICE, DETAILING)  # in the order of the table
RAFT = "raft"


class Tried(Line):
    """A line of working that names a section which did not govern, with its utilisation."""


@dataclass(frozen=True, eq=False)
class CheckReliability:
    """A check's β, which is NaN where `why` says that it was not found.

    `shares` are the parts of the uncertainty by group, which add up to 1. `design_point` has each
    variable's likeliest value at failure; for the loads and the ground it is a mean.
    """

    beta: float
    shares: Mapping[str, float] = field(default_factory=dict)
    design_point: Mapping[str, float] = field(default_factory=dict)
    why: str = ""
    # β for another COV and scale of the ground's stiffness.
    on_ground: Callable[[float, float], float] | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Check:
    """One limit state at one place."""

    kind: str
    title: str
    place: str
    group: str
    clause: str
    unit: str = ""
    demand: float = math.nan
    capacity: float = math.nan
    combination: str = ""
    where: str = ""
    not_checked_reason: str = ""  # why it could not be made, or not under every combination
    exemption: str = ""  # why it does not apply
    assumption: Assumption | None = None
    reliability: CheckReliability | None = None
    holds_safety_factor: bool = False  # whether its limit does, so that no target β applies to it
    lines: Sequence[Floats] = field(default=(), repr=False)  # its section, as the user's (x, y)
    steps: Callable[[], Iterable[Line]] | None = field(default=None, repr=False)

    @property
    def ratio(self) -> float:
        """Demand over capacity, whether or not that settles the check."""
        if self.capacity <= 0:
            return math.inf if self.demand > 0 else 0.0
        return self.demand / self.capacity

    @property
    def utilisation(self) -> float:
        """The ratio, or NaN where it does not settle the check.

        A failure stands even if some combination is missing, but a pass does not. A pass on a
        cautious assumption stands, but a failure does not.
        """
        is_open = self.assumption if self.ratio > 1 + ROUNDING else self.not_checked_reason
        return math.nan if is_open else self.ratio

    @property
    def beta(self) -> float:
        return self.reliability.beta if self.reliability else math.nan

    @property
    def answers_to_beta(self) -> bool:
        """Whether a target β applies to it."""
        return self.reliability is not None and not self.holds_safety_factor

    @property
    def status(self) -> str:
        if self.exemption:
            return NOT_APPLICABLE
        if math.isnan(self.utilisation):
            return NOT_CHECKED
        return OK if self.utilisation <= 1 + ROUNDING else FAIL

    @property
    def note(self) -> str:
        """Why a figure is missing, if one is."""
        if self.assumption and self.ratio > 1 + ROUNDING:
            ratio = f"a utilisation of {self.ratio:.2f}" if self.ratio < 100 else "no resistance"
            return f"{self.title} has {ratio} on {self.assumption.value}. {self.assumption.remedy}"
        why = self.reliability.why if self.reliability else ""
        return self.exemption or self.not_checked_reason or why

    @property
    def name(self) -> str:
        return f"{self.title} ({self.place})" if self.place else self.title

    def working(self) -> list[Line]:
        """The calculation line by line, and then the other sections that were tried."""
        lines = [
            Line("Check", self.name, clause=self.clause),
            *self.calculation(),
            Line("Result", self.note, self.status),
        ]
        return sorted(lines, key=lambda line: isinstance(line, Tried))

    def calculation(self) -> list[Line]:
        """The working with no heading and no result. It is empty if the check has no figures."""
        if math.isnan(self.demand + self.capacity):
            return []
        lines = [Line("Combination", self.combination)] if self.combination else []
        lines += self.steps() if self.steps else self._figures()
        ratio = f"{figures(self.demand)} / {figures(self.capacity)}"
        return [*lines, Line("Utilisation", ratio, self.ratio)]

    def _figures(self) -> list[Line]:
        return [
            Line("Demand", self.where, self.demand, self.unit),
            Line("Capacity", "", self.capacity, self.unit, self.clause),
        ]


def in_group(checks: Iterable[Check], group: str) -> list[Check]:
    return [check for check in checks if check.group == group and not check.exemption]


def severity(check: Check) -> float:
    """Failures rank above checks that were not made, and those above passes."""
    if check.exemption:
        return -1.0
    if check.status == OK:
        return check.utilisation
    return 2.0 if check.status == NOT_CHECKED else 2 + check.utilisation


def most_utilised(checks: Iterable[Check]) -> Check | None:
    return _first([check for check in checks if not check.exemption], severity)


def least_reliable(checks: Iterable[Check]) -> Check | None:
    """A check whose β is missing, else that with the lowest."""
    rated = [check for check in checks if check.reliability]
    return _first(rated, lambda check: math.inf if math.isnan(check.beta) else -check.beta)


def _first(checks: list[Check], rank: Callable[[Check], float]) -> Check | None:
    return checks[int(first_greatest([*map(rank, checks)]))] if checks else None


def failure_bounds(checks: Iterable[Check]) -> tuple[float, float]:
    """The largest of the ultimate rows' chances of failure, and their sum."""
    chances = [float(ndtr(-c.beta)) for c in in_group(checks, ULTIMATE) if c.reliability]
    if not chances or math.isnan(sum(chances)):
        return math.nan, math.nan
    return max(chances), min(sum(chances), 1.0)


def code_verdict(checks: Sequence[Check]) -> Verdict:
    """Whether the design code is met, with the worst check as the reason if it is not.

    A failure outweighs a check that was not made, and β plays no part.
    """
    worst = most_utilised(checks)
    statuses = [check.status for check in checks]
    if worst and FAIL in statuses:
        reason = worst.name
        if math.isfinite(worst.utilisation):
            reason += f" at a utilisation of {worst.utilisation:.3f}"
        if others := statuses.count(FAIL) - 1:
            reason += f", and {others} more"
        return Verdict(Status.FAIL, (reason,))
    if worst and NOT_CHECKED in statuses:
        return Verdict(Status.INCOMPLETE, (f"{worst.name} was not checked",))
    return Verdict(Status.PASS)


def describe_place(points: Floats) -> str:
    """The range of x and of y that points cover."""
    ends = zip(points.reshape(-1, 2).min(axis=0), points.reshape(-1, 2).max(axis=0), strict=True)
    texts = ["–".join(dict.fromkeys(f"{round(v, 2) + 0.0:.2f}" for v in each)) for each in ends]
    return "x = {}, y = {}".format(*texts)
