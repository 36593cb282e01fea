"""From the entries of a log to its strata."""

from collections.abc import Sequence
from typing import NamedTuple

from raftxl.ground.holes import Stratum
from raftxl.ground.soils import soil_of

_LONGEST_SAMPLE = 0.65  # m


class LogEntry(NamedTuple):
    """One of the depths, in m, may be missing."""

    top: float | None
    bottom: float | None
    description: str


def strata_of(entries: Sequence[LogEntry], reached: float) -> tuple[Stratum, ...]:
    """An entry with no bottom, or one that describes a sample, holds down to the next entry."""
    ordered = sorted(
        dict.fromkeys(entries), key=lambda e: (e.bottom if e.top is None else e.top) or 0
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
        if strata and strata[-1].description == description and top <= strata[-1].bottom <= bottom:
            top = strata.pop().top
        if bottom > top:
            strata.append(Stratum(top, bottom, description, soil_of(description)))
    return tuple(strata)
