"""The outcome of a whole calculation, as data: a status and the reasons for it.

Code asks a `Verdict` for its `status`, and never looks into its sentence. A workbook's formulas
write the same sentence into a cell, and `Verdict.in_cell` is the one place that reads it back.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Self

_AFTER_STATUS = ": "


class Status(StrEnum):
    """The first word of a verdict."""

    PASS = "PASS"  # every check was made, and is met
    FAIL = "FAIL"  # some check is not met
    INCOMPLETE = "INCOMPLETE"  # none is known to fail, but some check could not be made
    ERROR = "ERROR"  # only in a workbook, whose cells could not be calculated at all


@dataclass(frozen=True)
class Verdict:
    """A status, and why. It prints as a sentence, such as "FAIL: Punching (C1) at ...".

    Attributes:
        reasons: sentences, the most important first. Full stops are put between them, so only
            the last may have one of its own.
    """

    status: Status
    reasons: tuple[str, ...] = ()

    @classmethod
    def in_cell(cls, value: object) -> Self | None:
        """The verdict that a workbook's cell shows, or None if it starts with no status."""
        if not isinstance(value, str):
            return None
        for status in Status:
            if value.startswith(status):
                reason = value.removeprefix(status).removeprefix(_AFTER_STATUS).strip()
                return cls(status, (reason,) if reason else ())
        return None

    @property
    def passes(self) -> bool:
        return self.status is Status.PASS

    @property
    def reason(self) -> str:
        """All the reasons as one text, or "" if there are none."""
        return ". ".join(self.reasons)

    def __str__(self) -> str:
        return f"{self.status}{_AFTER_STATUS}{self.reason}" if self.reasons else str(self.status)
