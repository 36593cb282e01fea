"""An estimate of the cost at a thickness, from how the demands changed between two others.

A true bound must allow for any raft, so on a flat curve of cost it leaves many thicknesses to
analyse. A design to the whole raft's β is not exact to the last per cent anyway, since that β moves
in steps with the bars. It uses these estimates instead, close to a thickness that it has analysed.

A *trial* is an analysed thickness, and its *requirements* say what each section must resist. A
*place* is a load, a group of columns or a mat.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from raftxl.design.job import Job
from raftxl.design.sizing import bounds
from raftxl.design.sizing.brief import Brief
from raftxl.design.sizing.requirement import Requirement
from raftxl.design.sizing.trial import Trial

# The greatest ratio of thicknesses over which a trend is followed.
NEAR = 1.16
# No demand is taken to change faster than this power of the thickness. One that seems to has really
# moved to another section.
_STEEPEST = 2.0

# What matches a demand in one trial with that in another: the limit state's kind, whether it is for
# β, the place, the faces of the x and y bars, and how far it faces along x, in quarters.
_Key = tuple[str, bool, str, int, int, int]


class Trend:
    """The power of the thickness with which the demand at each place changes."""

    def __init__(self, first: Trial, second: Trial, brief: Brief) -> None:
        """Fit the powers to two trials, which must have been sized for the same β."""
        self._brief = brief
        carried = bounds.carried_over(second.job, first)
        before, after = (
            self._severities(second.job, each) for each in (carried, second.requirements)
        )
        span = math.log(second.job.raft.thickness / first.job.raft.thickness)
        self._powers = {
            key: float(np.clip(math.log(after[key] / before[key]) / span, -_STEEPEST, _STEEPEST))
            for key in before.keys() & after.keys()
        }

    def cost(self, job: Job, trial: Trial, budget: float) -> float:
        """Return the likely cost at the job's thickness, from a trial near it.

        The search for bars stops once the cost is known to reach `budget`.
        """
        ratio = job.raft.thickness / trial.job.raft.thickness
        requirements = []
        for each in bounds.carried_over(job, trial):
            # Where there is no power, because only one of the two trials had that place, the demand
            # takes the least that it could fall to.
            eased = bounds.easing(job, trial, each)
            powers = [self._powers.get(key) for key in _keys(each)]
            factors = [eased if power is None else ratio**power for power in powers]
            requirements.append(each.scaled(np.array(factors)))
        return bounds.least_cost(job, requirements, self._brief, budget)

    def _severities(self, job: Job, requirements: Iterable[Requirement]) -> dict[_Key, float]:
        """Return the greatest utilisation with the least steel, by key, where it is finite."""
        found: dict[_Key, float] = {}
        for each in requirements:
            severities = each.severity(job, self._brief).max(axis=0).tolist()
            for key, severity in zip(_keys(each), severities, strict=True):
                if found.get(key, 0.0) < severity < math.inf:
                    found[key] = severity
        return found


def _keys(requirement: Requirement) -> Iterator[_Key]:
    """Yield the key of each of a requirement's sections."""
    sections = requirement.sections
    along_x = np.round(4 * sections.weights[:, 0]).astype(int).tolist()
    for place, faces, quarters in zip(
        requirement.place, sections.faces.tolist(), along_x, strict=True
    ):
        yield (
            requirement.limit_state.kind,
            requirement.values is not None,
            place,
            faces[0],
            faces[1],
            quarters,
        )
