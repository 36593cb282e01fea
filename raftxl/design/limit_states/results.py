"""One check's result, and what a list of them comes to.

A `Check` is one row of the table of checks. A figure that does not exist is NaN. *Utilisation* is
demand over capacity, with the code's factors. β is the reliability index, which has no factors: the
chance of failure is Φ(−β).
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from scipy.special import ndtr

from raftxl.arrays import Floats, first_greatest
from raftxl.design.limit_states.demand_and_capacity import DETAILING, SERVICE, ULTIMATE
from raftxl.lines import Assumption, Line, figures
from raftxl.verdict import Status, Verdict

# The status of one check. That of a whole raft is a `Verdict`.
OK, FAIL, NOT_CHECKED, NOT_APPLICABLE = "OK", "FAIL", "NOT CHECKED", "N/A"
ROUNDING = 1e-9  # a utilisation may exceed 1 by this much, and still pass
GROUPS = (ULTIMATE, SERVICE, DETAILING)  # in the order of the table
RAFT = "raft"  # the place of a check of the whole raft


class Tried(Line):
    """A line of working that names a section which did not govern, with its utilisation."""


@dataclass(frozen=True, eq=False)
class CheckReliability:
    """A check's β, and what lies behind it.

    Attributes:
        beta: NaN where it was not found.
        shares: each group of variables' share of the uncertainty, α². They add up to 1.
        design_point: each variable's likeliest value at failure. For loads and ground it is a mean.
        why: the reason that β is missing, if it is.
        on_ground: gives β for another COV of the ground's stiffness, and another scale of it in m.
    """

    beta: float
    shares: Mapping[str, float] = field(default_factory=dict)
    design_point: Mapping[str, float] = field(default_factory=dict)
    why: str = ""
    on_ground: Callable[[float, float], float] | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Check:
    """One limit state at one place.

    Attributes:
        kind: the name of its `CheckKind`. Code tells checks apart by this, and never by `title`.
        title, place: as the table shows them, such as "Flexure, top x" and "C1".
        group: ultimate, service or detailing.
        clause: the design code's, or another source.
        demand, capacity: in `unit`, with the code's factors.
        combination: the loads that govern, as text.
        where: more about its place or its case, for the table's note.
        not_checked_reason: why it could not be made, or not under every combination.
        exemption: why it does not apply.
        assumption: the cautious value on which it rests, if an input was missing.
        reliability: None if it has no β, or none was sought.
        holds_safety_factor: whether its limit already includes a factor of safety, as an allowable
            pressure does. No target β applies to such a check.
        lines: its section, as segments in the user's coordinates.
        steps: makes the lines of its working, when they are wanted.
    """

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
    not_checked_reason: str = ""
    exemption: str = ""
    assumption: Assumption | None = None
    reliability: CheckReliability | None = None
    holds_safety_factor: bool = False
    lines: Sequence[Floats] = field(default=(), repr=False)
    steps: Callable[[], Iterable[Line]] | None = field(default=None, repr=False)

    @property
    def ratio(self) -> float:
        """Demand over capacity, whether or not that settles the check.

        With a capacity of zero or less, it is infinite if the demand is above zero, and else 0.
        """
        if self.capacity <= 0:
            return math.inf if self.demand > 0 else 0.0
        return self.demand / self.capacity

    @property
    def utilisation(self) -> float:
        """The ratio, or NaN where it does not settle the check.

        A failure stands even if some combination is missing, but a pass does not. A pass on a
        cautious assumption stands, but a failure does not.
        """
        doubt = self.assumption if self.ratio > 1 + ROUNDING else self.not_checked_reason
        return math.nan if doubt else self.ratio

    @property
    def beta(self) -> float:
        return self.reliability.beta if self.reliability else math.nan

    @property
    def answers_to_beta(self) -> bool:
        """Whether a target β applies to it."""
        return self.reliability is not None and not self.holds_safety_factor

    @property
    def status(self) -> str:
        """OK, FAIL, NOT CHECKED or N/A."""
        if self.exemption:
            return NOT_APPLICABLE
        if math.isnan(self.utilisation):
            return NOT_CHECKED
        return OK if self.utilisation <= 1 + ROUNDING else FAIL

    @property
    def note(self) -> str:
        """Why the check does not apply, was not made, or has no β. Otherwise it is ""."""
        if self.assumption and self.ratio > 1 + ROUNDING:
            ratio = f"a utilisation of {self.ratio:.2f}" if self.ratio < 100 else "no resistance"
            return f"{self.title} has {ratio} on {self.assumption.value}. {self.assumption.remedy}"
        why = self.reliability.why if self.reliability else ""
        return self.exemption or self.not_checked_reason or why

    @property
    def name(self) -> str:
        """The title and the place together, by which a user picks a check."""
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
        """The working of a check that has no steps of its own."""
        return [
            Line("Demand", self.where, self.demand, self.unit),
            Line("Capacity", "", self.capacity, self.unit, self.clause),
        ]


def in_group(checks: Iterable[Check], group: str) -> list[Check]:
    """The checks of one group, less those that do not apply."""
    return [check for check in checks if check.group == group and not check.exemption]


def severity(check: Check) -> float:
    """A number by which to rank checks, the worst being the greatest.

    A pass scores its utilisation, a check that was not made 2, and a failure 2 more than its
    utilisation. One that does not apply scores −1.
    """
    if check.exemption:
        return -1.0
    if check.status == OK:
        return check.utilisation
    return 2.0 if check.status == NOT_CHECKED else 2 + check.utilisation


def most_utilised(checks: Iterable[Check]) -> Check | None:
    """The worst check by `severity`, or None if none applies."""
    return _first([check for check in checks if not check.exemption], severity)


def least_reliable(checks: Iterable[Check]) -> Check | None:
    """The check with the lowest β, or None if β was sought for none.

    A β that was sought but not found counts as the lowest of all.
    """
    sought = [check for check in checks if check.reliability]
    return _first(sought, lambda check: math.inf if math.isnan(check.beta) else -check.beta)


def _first(checks: list[Check], rank: Callable[[Check], float]) -> Check | None:
    """The check of greatest rank, or the first of any that tie."""
    return checks[int(first_greatest([*map(rank, checks)]))] if checks else None


def failure_bounds(checks: Iterable[Check]) -> tuple[float, float]:
    """Bounds on the chance of any ultimate failure: the rows' largest chance, and their sum.

    These are the simple bounds for a series system. Both are NaN if an ultimate row's β was sought
    but not found, or if none was sought.
    """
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
    """The range of x and of y that points [..., x and y] cover, as "x = 1.00–2.50, y = 3.00"."""
    ends = zip(points.reshape(-1, 2).min(axis=0), points.reshape(-1, 2).max(axis=0), strict=True)
    texts = ["–".join(dict.fromkeys(f"{round(v, 2) + 0.0:.2f}" for v in each)) for each in ends]
    return "x = {}, y = {}".format(*texts)
