"""Corrects an SPT's blow count N to N60, the count for a hammer that delivers 60% of its energy."""

import re
from collections.abc import Sequence

from raftxl.readers.site.blows import Blows
from raftxl.readers.site.survey import Survey
from raftxl.readers.tables.rows import Row

# The energy ratio that N60 refers to, in per cent.
STANDARD = 60.0

_LEAST, _MOST = 20.0, 100.0  # per cent: the span of real hammers, generously (assumed)
# A file's own N60 may exceed N × energy / 60 by this many blows, through rounding.
_ROUNDING = 1.0
_FIGURE = re.compile(r"[>≥]? ?(\d{1,3}(?:[.,]\d+)?) ?[%*+]?", re.ASCII)
# An energy ratio in a line of text. The group is its figure.
_STATED = re.compile(
    r"(?i)\b(?:energy(?: ratio)?|hammer efficiency|er|etr)\b[^\d]{0,20}(\d+(?:[.,]\d+)?)"
)


def read_energy(text: str, survey: Survey) -> float | None:
    """An energy ratio in per cent, from "72", "72%" or "0.72".

    Other text gives None, and so does 0, which programs write for a blank. A ratio that is not
    credible gives None with a note.
    """
    figure = _figure(text)
    if not figure:
        return None
    percent = 100 * figure if figure <= 1 else figure
    if _LEAST <= percent <= _MOST:
        return percent
    survey.note(f"A hammer's energy ratio of {text} is not credible, so it is not used.")
    return None


def stated_energy(rows: Sequence[Row], survey: Survey) -> float | None:
    """The energy ratio in per cent, from a line such as "Hammer energy ratio:, 72, %".

    Of several, the lowest is taken, since it gives the lowest N60. With none, the result is None.
    """
    lines = (_STATED.search(" ".join(row.texts)) for row in rows)
    energies = (read_energy(line[1], survey) for line in lines if line)
    return min(filter(None, energies), default=None)


def standard_blows(
    counted: Blows | None, n60: str, energy: float | None, survey: Survey
) -> Blows | None:
    """A test's N60: the file's own if it has one, or else N × energy / 60.

    `counted` is the test's N, `n60` the text of its N60 cell, and `energy` the hammer's energy
    ratio in per cent. The file's N60 is not used if it exceeds N × energy / 60, where an unknown
    energy is taken as 100. With neither a usable N60 nor an energy, N is returned as it is.
    `survey` gets a note of each N60 that is used or rejected, and of any correction.
    """
    stated, count = _figure(n60), counted.N if counted else None
    refusal = bool(counted and counted.refusal) or n60.startswith((">", "≥"))
    if stated and count is not None and stated > count * (energy or _MOST) / STANDARD + _ROUNDING:
        survey.note("An N60 that is more than its N and energy allow is not used.")
    elif stated or (stated == 0 and counted is None):  # beside a count, 0 stands for a blank
        survey.note("The readings are N60 where the file gives it.")
        return Blows(stated, refusal)
    if count and energy and energy != STANDARD:
        survey.note("N is corrected to N60 where the file gives the hammer's energy ratio.")
        return Blows(round(count * energy / STANDARD, 2), refusal)
    return counted


def _figure(text: str) -> float | None:
    """The number in a cell such as "72", "72%" or ">50", or None if it holds anything else."""
    found = _FIGURE.fullmatch(text)
    return float(found[1].replace(",", ".")) if found else None
