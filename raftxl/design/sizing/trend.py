"""An estimate of the cost at a thickness, from how the demands changed between two others.

A lower bound on the cost must hold for any raft, so it is loose. Where the cost changes little with
thickness, it leaves many thicknesses to analyse. A design to the whole raft's β uses these
estimates instead, close to a thickness that it has analysed. Such a design cannot be exactly the
cheapest in any case, since that β jumps with each change of bars.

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
# No demand is taken to change faster than this power of the thickness. A faster change is put down
# to a different section governing at that place.
_STEEPEST = 2.0

# The key that matches a demand in one trial with that in another. It holds the limit state's kind,
# whether the requirement is for β, the place, the face of the x bars, that of the y bars, and how
# much the x bars count at the section, from 0 to 4 quarters.
_Key = tuple[str, bool, str, int, int, int]


class Trend:
    """The power p of the thickness with which the demand at each place changes.

    The first trial's requirements are carried over to the second's depth. Then p is
    ln(s2/s1)/ln(h2/h1), where s is a place's utilisation with the least steel in each of the two,
    and h is each trial's thickness.
    """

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
