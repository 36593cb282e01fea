"""The outcome of all of a raft's checks."""

from dataclasses import dataclass, field
from functools import cached_property

from raftxl.arrays import Floats
from raftxl.design.checks.extremes import Extreme
from raftxl.design.checks.wall_forces import WallForces
from raftxl.design.job import Job
from raftxl.design.limit_states import results
from raftxl.design.limit_states.demand_and_capacity import ULTIMATE
from raftxl.design.limit_states.results import Check
from raftxl.design.steel.schedule import BarMark, Quantities, bar_marks, quantities
from raftxl.lines import text_table
from raftxl.model.reinforcement import Reinforcement
from raftxl.verdict import Verdict


@dataclass(frozen=True, eq=False, repr=False)
class Checked:
    """A raft's checks. It prints as a table.

    Attributes:
        checks: a row for each limit state and place, each with `utilisation`, `beta`, `status`
            and `working()`.
        beta: the β of any ultimate failure in the whole raft, or NaN if it is not known.
        beta_as_given: the same, without the checks that rest on an assumed strength.
        warnings: what the reader of the verdict should know.
        omissions: checks that were not asked for, but that the reader of the verdict may look for.
        combinations: the text of each one that was analysed, by purpose, such as "ultimate".
        link_extents: how far links run from each load, and then from each wall's end or peak, in m.
        service: the worst of each result over every service combination, by its name.
        walls: the greatest moment and shear in each wall that has a height.
    """

    job: Job
    reinforcement: Reinforcement
    checks: tuple[Check, ...]
    beta: float
    beta_as_given: float
    warnings: tuple[str, ...]
    omissions: tuple[str, ...]
    combinations: dict[str, list[str]]
    link_extents: Floats = field(repr=False)
    service: dict[str, Extreme] = field(repr=False)
    walls: tuple[WallForces, ...] = field(repr=False)

    @property
    def verdict(self) -> str:
        """PASS, FAIL or INCOMPLETE."""
        return self.code_verdict.status.value

    @property
    def code_verdict(self) -> Verdict:
        """The verdict with its reason. It takes no account of any target β."""
        return results.code_verdict(self.checks)

    @property
    def governing(self) -> Check:
        """The worst ultimate check. One that was not made counts as worse than any that passes."""
        worst = results.most_utilised(results.in_group(self.checks, ULTIMATE))
        assert worst
        return worst

    @cached_property
    def schedule(self) -> tuple[BarMark, ...]:
        """Every set of bars, with its extent and its mass in tonnes."""
        if not self.job.materials:
            return ()
        return tuple(bar_marks(self.job, self.reinforcement, self.link_extents))

    @property
    def quantities(self) -> Quantities:
        """The volume of concrete in m³, and the mass of steel in tonnes."""
        return quantities(self.job, self.schedule)

    def __repr__(self) -> str:
        header = "limit state", "place", "utilisation", "beta", "status"
        rows = [(c.title, c.place, c.utilisation, c.beta, c.status) for c in self.checks]
        ending = f"{self.code_verdict} to {self.job.code.edition}"
        whole = f"β of the whole raft: {self.beta:.2f}"
        return "\n".join(
            [text_table([header, *rows]), ending, whole, *self.warnings, *self.omissions]
        )
