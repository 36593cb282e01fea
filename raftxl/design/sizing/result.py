"""The outcome of a design."""

from dataclasses import dataclass

from raftxl.design.checks.checked import Checked
from raftxl.design.job import Job
from raftxl.lines import text_table
from raftxl.model.reinforcement import Reinforcement


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """The cheapest raft. It prints as a table.

    Attributes:
        checked: its checks, as `check` gives them.
        cost: in the currency of the rates.
    """

    checked: Checked
    cost: float

    @property
    def job(self) -> Job:
        return self.checked.job

    @property
    def thickness(self) -> float:
        """In m."""
        return self.job.raft.thickness

    @property
    def reinforcement(self) -> Reinforcement:
        return self.checked.reinforcement

    @property
    def concrete(self) -> float:
        """In m³."""
        return self.checked.quantities.concrete

    @property
    def steel(self) -> float:
        """In tonnes, with any links."""
        return self.checked.quantities.steel

    def __repr__(self) -> str:
        bars = [(label, str(each)) for label, each in self.reinforcement.rows if each]
        return text_table(
            [
                *(("thickness (m)", self.thickness), *bars),
                *(("concrete (m³)", self.concrete), ("steel (t)", self.steel), ("cost", self.cost)),
                ("β of the whole raft", self.checked.beta),
                (self.job.code.edition, str(self.checked.code_verdict)),
            ]
        )
