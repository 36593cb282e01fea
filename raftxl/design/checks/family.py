"""How a family of checks is declared.

A *row* is one `Check`: one limit state at one place. Rows of the same *kind* differ only in their
place, as the punching of each column does. A *family* is the kinds that one piece of code works
out together. The table, the verdict, the design, the sheet, the report and the manual know a check
only through these declarations, so none of them keeps a list of its own.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic, TypeVar

from raftxl.design.checks.face_rules import FaceRules
from raftxl.design.checks.kinds import CheckKind
from raftxl.design.job import Job
from raftxl.design.limit_states.results import Check
from raftxl.model.input_spec import InputSpec

Subject = TypeVar("Subject")


class MendedBy(Enum):
    """What the search for least cost does about a row that is not met."""

    # It looks for the range of thickness over which the row is met.
    THICKNESS = auto()
    # It tries thicker rafts, however far the row is from being met.
    WEIGHT = auto()
    # It raises the row's demand, and chooses the bars again. See `sizing.requirement`.
    MORE_STEEL = auto()


@dataclass(frozen=True)
class UtilisationPlan:
    """A plan in the report, on which the worst section of these kinds is drawn at each place."""

    title: str
    kinds: tuple[str, ...]  # by name
    has_perimeters: bool = False  # whether its sections run round loads, and round groups of them


def _nothing(job: Job) -> Iterable[str]:
    return ()


@dataclass(frozen=True, eq=False, kw_only=True)
class CheckFamily(Generic[Subject]):
    """Checks that are worked out together. `families.FAMILIES` lists every one.

    Attributes:
        kinds: its kinds of check, in the order of the table.
        needs: the class of what its rows are made from, which is `Statics`, `Analysed` or
            `Reinforced`. Each of these costs more than the last, so a design tries them in turn.
            Rows that need no bars are made once for each thickness.
        rows: makes its rows from an instance of `needs`. It may also `warn`.
        inputs: the entries of the input range `raft`, and the options, that exist for these checks.
            The manual lists them beside the checks.
        missing_inputs: yields a sentence for each missing input that leaves one of its rows NOT
            CHECKED whatever the thickness. A design then raises an error before its search starts.
        omissions: yields a sentence for each check that was not asked for, but that the reader
            of the verdict may look for.
        most_rows: how many rows the worksheet leaves room for, apart from those at loads.
        most_rows_per_load: how many more it leaves room for at each load. If this is above 0, the
            family's rows are sorted in the order of the loads.
        mended_by: what a design does about a row that is not met.
        face_rules: any rules that the bars of each face must meet, whatever the loads. A design
            then considers only bars that meet them.
        plans: the plans of utilisation that the report draws for it.
    """

    kinds: tuple[CheckKind, ...]
    needs: type[Subject]
    rows: Callable[[Subject], Iterable[Check]]
    most_rows: int
    most_rows_per_load: int = 0
    inputs: tuple[InputSpec, ...] = ()
    missing_inputs: Callable[[Job], Iterable[str]] = _nothing
    omissions: Callable[[Job], Iterable[str]] = _nothing
    mended_by: MendedBy = MendedBy.THICKNESS
    face_rules: FaceRules | None = None
    plans: tuple[UtilisationPlan, ...] = ()

    def unchecked(self, job: Job, reason: str) -> list[Check]:
        """NOT CHECKED rows with this reason, for when the family cannot be worked out at all.

        There is one for each kind that is `always_listed`.
        """
        return [kind.unchecked(job, reason) for kind in self.kinds if kind.always_listed]
