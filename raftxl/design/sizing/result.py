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
        """The job, with the thickness that was chosen."""
        return self.checked.job

    @property
    def thickness(self) -> float:
        """The main slab's thickness, in m."""
        return self.job.raft.thickness

    @property
    def reinforcement(self) -> Reinforcement:
        """The mats, and each load's extra bars and links."""
        return self.checked.reinforcement

    @property
    def concrete(self) -> float:
        """The volume of concrete, in m³."""
        return self.checked.quantities.concrete

    @property
    def steel(self) -> float:
        """The mass of steel with any links, in tonnes."""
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
