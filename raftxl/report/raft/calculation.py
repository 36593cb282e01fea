"""What a raft's report is written from, and how it prints numbers and picks checks."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from raftxl.design.checks.checked import Checked
from raftxl.design.limit_states.results import FAIL, NOT_CHECKED, Check
from raftxl.lines import figures
from raftxl.report.pages import Tone
from raftxl.verdict import Verdict

Rows: TypeAlias = Sequence[Sequence[object]]

HIGHEST_BETA = 10.0  # the search for β stops here, so this stands for 10 or more


@dataclass(frozen=True)
class ReportedRaft:
    """A checked raft, with what its workbook says beside the checks.

    Attributes:
        checked: the job and its checks.
        verdict: it allows for any target β, and for any input that the workbook knows is missing.
        heading: the project, the job number and the like, for the top of each page.
        warnings: those to list on the first page and on the DXF.
        notes: where the inputs came from.
        tables: those of the random `variables` and the frame's load `cases`, each with its header.
        rates: for concrete per m³, and for bars and for links per tonne.
    """

    checked: Checked
    verdict: Verdict
    heading: Mapping[str, str] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    tables: Mapping[str, Rows] = field(default_factory=dict)
    rates: Sequence[float] = ()


def format_number(value: object, decimals: int | None = None) -> str:
    """A number as text, to four figures unless `decimals` are asked for.

    NaN is a dash, None is blank, and any value that is not a number is its own text.
    """
    if not isinstance(value, int | float) or isinstance(value, bool):
        return "" if value is None else str(value)
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    text = (
        figures(round(value, 8) + 0.0)
        if decimals is None
        else f"{round(value, decimals) + 0.0:.{decimals}f}"
    )
    return text.replace("-", "−")


def format_input(value: float | None) -> str:
    """An input as text, with the figures that were typed, up to six decimals. None is blank."""
    return "" if value is None else f"{round(value, 6) + 0.0:.12g}".replace("-", "−")


def format_rows(rows: Rows) -> list[list[str]]:
    return [[format_number(cell) for cell in row] for row in rows]


def format_beta(beta: float) -> str:
    """β to two decimals, or "≥ 10" where the search stops."""
    return f"≥ {HIGHEST_BETA:g}" if beta >= HIGHEST_BETA else format_number(beta, 2)


def format_ratio(check: Check) -> str:
    """A check's utilisation to three decimals. A failure never rounds down to 1.000."""
    return format_number(
        max(check.utilisation, 1.001) if check.status == FAIL else check.utilisation, 3
    )


def tones(checks: Iterable[Check]) -> dict[int, Tone]:
    """The colour of each row that fails or was not checked, by its number counted from 1."""
    by_status: dict[str, Tone] = {FAIL: "bad", NOT_CHECKED: "warning"}
    return {at: by_status[c.status] for at, c in enumerate(checks, 1) if c.status in by_status}


def by_kind(checks: Iterable[Check]) -> dict[str, list[Check]]:
    """The checks of each kind, by the kind's name, in their own order."""
    kinds: dict[str, list[Check]] = {}
    for check in checks:
        kinds.setdefault(check.kind, []).append(check)
    return kinds
