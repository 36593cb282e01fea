"""Takes out of a wall's load the tension that spreading its joints would otherwise invent.

A joint's force is moved to the middle of its stretch, and the moment so lost is put back as a load
that varies linearly along the wall. Where the joints are few or bunched, that load would pull on a
wall whose joints all push. The wall is then treated as an eccentric footing is: the part that would
pull carries nothing, and the linear variation over the rest gives the same force and moment.

A *slice* is one of the equal lengths into which each patch is cut for this purpose.
"""

import numpy as np

from raftxl.arrays import Floats

SLICES = 16  # in each patch

# Where some joints pull, as under wind, the wall may pull this many times as hard as the worst of
# them. Two equal and opposite end joints need 2.5, so such a case keeps its linear variation.
_PULL_ALLOWED = 4.0
# m. A load is gathered no nearer than this to the wall's end. A joint may stand nearer, or outside
# the wall, and the rest of its moment then acts on the length that carries it.
_NEAREST_TO_END = 0.1
_MOST_STEPS = 100
_TOLERANCE = 1e-10  # of the force, and of the force times a metre


def relief(given: Floats, linear: Floats, lengths: Floats, places: Floats) -> tuple[Floats, Floats]:
    """What must be added to each slice of a wall to rid one case of invented tension.

    The force and the moment that are added each sum to nothing over the wall. They are all zeros if
    there is no such tension, and grow from there with no step.

    Args:
        given: [slice], the kN on each when the joints are spread evenly over their stretches.
        linear: [slice], the same once the lost moment has been put back linearly.
        lengths: [slice], in m.
        places: [slice, x and y], of their centres from the wall's, in m.

    Returns:
        The force [slice] in kN, and the moments [slice, mx and my] in kNm.
    """
    # Measure each force in the sense of the total, and from the least that it may be.
    sense = 1.0 if given.sum() >= 0 else -1.0
    least = _PULL_ALLOWED * min((sense * given / lengths).min(), 0.0) * lengths
    spare = sense * linear - least
    total = spare.sum()
    if total <= 0 or spare.min() >= -_TOLERANCE * total:
        return np.zeros(len(lengths)), np.zeros((len(lengths), 2))

    resultant, reach = spare @ places / total, np.linalg.norm(places, axis=1).max()
    furthest = max(reach - _NEAREST_TO_END, reach / 2)
    within = resultant * furthest / max(np.linalg.norm(resultant), furthest)
    shares = _pushing_only(spare / total, lengths, places, within)
    forces = sense * (total * shares - spare)
    return forces, -np.outer(shares, forces @ places)


def _pushing_only(shares: Floats, lengths: Floats, places: Floats, resultant: Floats) -> Floats:
    """The `shares` [slice] with a linear load added, and with none left below zero.

    They sum to 1, and their centroid is at `resultant`. The linear load is found by Newton's
    method, each step of which takes the slices that then push to be the whole wall.
    """
    terms = np.column_stack([np.ones(len(places)), places - resultant])
    for _ in range(_MOST_STEPS):
        pushing = np.maximum(shares, 0.0)
        lacking = np.array([1.0, 0.0, 0.0]) - pushing @ terms
        if np.abs(lacking).max() < _TOLERANCE:
            break
        moments_of_area = terms.T * (lengths * (shares > 0)) @ terms
        step = np.linalg.lstsq(moments_of_area, lacking, rcond=1e-12)[0]
        shares = shares + lengths * (terms @ step)
    return np.asarray(pushing / pushing.sum())
