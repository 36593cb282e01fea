"""Joins the entries of a borehole's log into strata, each with a top, a bottom and a soil."""

from collections.abc import Sequence
from typing import NamedTuple

from raftxl.ground.holes import Stratum
from raftxl.ground.soils import soil_of

# An entry that is no thicker than this, in m, describes a sample and not a whole stratum.
_LONGEST_SAMPLE = 0.65


class LogEntry(NamedTuple):
    """One description in a log. Its depths are in m, and one of them may be missing."""

    top: float | None
    bottom: float | None
    description: str


def strata_of(entries: Sequence[LogEntry], reached: float) -> tuple[Stratum, ...]:
    """The strata, from the top down.

    An entry with no top starts where the last ended. One with no bottom holds down to the next
    entry. The last entry, if it has no bottom, ends at the depth `reached`, in m, and is dropped if
    its top is no higher than that.

    `reached` is 0 for a log that gives whole strata, as in AGS, and thin entries are then kept
    thin. Otherwise a thin entry is taken to describe a sample, and holds down to the next entry
    too.
    """
    ordered = sorted(
        dict.fromkeys(entries),
        key=lambda entry: (entry.bottom if entry.top is None else entry.top) or 0,
    )
    strata: list[Stratum] = []
    for at, (top, bottom, description) in enumerate(ordered):
        if top is None:
            top = strata[-1].bottom if strata else 0.0
        tops = (ordered[n].top for n in range(at + 1, len(ordered)))
        below = next((each for each in tops if each is not None and each > top), None)
        if bottom is None or bottom <= top:
            bottom = reached if below is None else below
        elif below is not None and reached and bottom - top <= _LONGEST_SAMPLE:
            bottom = max(bottom, below)
        # An entry that repeats the description above it only extends that stratum.
        if strata and strata[-1].description == description and top <= strata[-1].bottom <= bottom:
            top = strata.pop().top
        if bottom > top:
            strata.append(Stratum(top, bottom, description, soil_of(description)))
    return tuple(strata)
