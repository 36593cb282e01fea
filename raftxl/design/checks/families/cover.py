"""The least cover that the ground and the bars need. Sizes are in mm.

The one cover that is given serves both faces. It is checked for the underside, which is cast on the
ground or on blinding, and for the bars' size. Exposure and fire are not checked. The bars of the
inner layer must meet the same rule as the outer, since they have no more cover at the slab's sides.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from raftxl.design.checks.family import CheckFamily
from raftxl.design.checks.kinds import CheckKind
from raftxl.design.checks.subjects import Reinforced
from raftxl.design.job import Job
from raftxl.design.limit_states.demand_and_capacity import DETAILING
from raftxl.design.limit_states.provided_steel import ProvidedSteel
from raftxl.design.limit_states.results import Check
from raftxl.errors import NoAnswer
from raftxl.lines import Line
from raftxl.model.reinforcement import BLINDING, COVER

LEAST_COVER = CheckKind("cover", "Cover", DETAILING, "mm")
ON_BLINDING, ON_SOIL = 40.0, 75.0  # the least cover for concrete that is cast on each


def _rows(raft: Reinforced) -> Iterator[Check]:
    """The one row, whose demand is the least cover allowed and whose capacity is that given."""
    job, bar = raft.job, _largest_bar(raft.steel)
    least = max(_for_the_ground(job), _for_a_bar(job, bar))
    yield LEAST_COVER.row(
        job,
        demand=least,
        capacity=job.cover,
        where=_assumption(job),
        steps=partial(_working, job, bar, least),
    )


FAMILY = CheckFamily(
    kinds=(LEAST_COVER,), needs=Reinforced, rows=_rows, most_rows=1, inputs=(COVER, BLINDING)
)


def bars_within_cover(job: Job, bars: Sequence[float]) -> tuple[float, ...]:
    """Those of these bar sizes that the cover allows. Raises `NoAnswer` if it allows none."""
    least = max(_for_the_ground(job), _for_a_bar(job, min(bars)))
    if job.cover < least:
        raise NoAnswer(
            f"No bars can serve, since cover is {job.cover:g} mm and the check Cover needs at "
            f"least {least:g} mm. {_assumption(job)} Give more cover."
        )
    return tuple(bar for bar in bars if _for_a_bar(job, bar) <= job.cover)


def _has_blinding(job: Job) -> bool:
    assert job.materials
    return job.materials.blinding


def _for_the_ground(job: Job) -> float:
    """The least cover for concrete cast on blinding, or against the soil."""
    return ON_BLINDING if _has_blinding(job) else ON_SOIL


def _for_a_bar(job: Job, bar: float) -> float:
    """The least cover for a bar of this diameter: its size, and the code's allowance for error."""
    return bar + job.code.cover_deviation


def _assumption(job: Job) -> str:
    """The sentence that says what the slab is taken to be cast on."""
    if _has_blinding(job):
        return f"A layer of blinding is assumed. Without it the cover must be {ON_SOIL:g} mm."
    return "The slab is cast against the soil, with no blinding."


def _largest_bar(steel: ProvidedSteel) -> float:
    """The greatest diameter among the mats, the extra bars and the links that count."""
    layout = steel.job.layout
    sizes = [mat.bar[~np.isnan(mat.area)] for mat in steel.mats]
    sizes += [steel.extras.bar[:-1][~layout.is_area], steel.links.bar[:-1][~layout.is_area]]
    return float(np.concatenate(sizes).max(initial=0))


def _working(job: Job, bar: float, least: float) -> Iterator[Line]:
    """The check line by line, for the largest `bar` and the `least` cover that was found."""
    clause = job.code.clauses[LEAST_COVER.name]
    yield Line("For the ground", _assumption(job), _for_the_ground(job), "mm", clause)
    sums = "its size"
    if job.code.cover_deviation:
        sums = f"its size and the deviation = {bar:g} + {job.code.cover_deviation:g}"
    yield Line("For the largest bar", sums, _for_a_bar(job, bar), "mm", clause)
    yield Line("Least cover", "the greater of these", least, "mm")
    yield Line("Cover given", "at both faces", job.cover, "mm")
