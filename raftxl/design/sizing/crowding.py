"""Makes extra bars that were chosen load by load fit where they overlap.

Like bars run as one set, so where unlike sets are too crowded, two loads are given the same bars.
That is repeated until every place has room.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from raftxl.arrays import Floats, Ints, first_greatest
from raftxl.codes.slab import METRE
from raftxl.design.checks.face_rules import all_met
from raftxl.design.checks.families import detailing
from raftxl.design.job import Job
from raftxl.design.limit_states.provided_steel import BarLayer
from raftxl.design.steel.overlaps import Overlaps


def uncrowded(
    job: Job, loads: Ints, mats: list[BarLayer], options: BarLayer, costs: Floats, budget: float
) -> Ints | None:
    """The option for each of `loads`, or None if none were found that fit for under `budget`.

    `mats` are the two bottom mats, and `options` and their `costs` are [option, load].
    """
    each, chosen = np.arange(len(loads)), first_greatest(-costs)
    group = each.copy()  # the same number for loads that have been given the same bars
    while costs[chosen, each].sum() < budget:
        places = list(_crowded(job, loads, mats, options[chosen, each]))
        if not places:
            return chosen
        changed = np.zeros(len(loads), dtype=bool)
        for present in places:
            # A change may have mended this place too, which the next round will show.
            if changed[present].any():
                continue
            members, option = _cheapest_pairing(present, group, chosen, options, costs)
            if not len(members):
                return None
            chosen[members], group[members], changed[members] = option, group[members[0]], True
    return None


def _crowded(job: Job, loads: Ints, mats: list[BarLayer], extras: BarLayer) -> Iterator[Ints]:
    """For each place that has no room for its bars, the positions in `loads` of those there."""
    if (extras.bar > 0).sum() < 2:
        return
    h = METRE * job.layout.h[loads[0]]
    for axis, mat in enumerate(mats):
        overlaps = Overlaps(job, axis, loads, extras)
        present, sets = overlaps.crowds()
        if len(present):
            fits = all_met([detailing.packing_rules(job, h, mat, sets)])
            positions = np.searchsorted(loads, overlaps.loads)
            yield from (positions[place] for place in present[~fits])


def _cheapest_pairing(
    present: Ints, group: Ints, chosen: Ints, options: BarLayer, costs: Floats
) -> tuple[Ints, Ints]:
    """Of the groups at one place, the two unlike ones that cost least to make alike.

    The results are their loads and the option for each. They are empty if no bars suit any two.
    """
    least, best = np.inf, (present[:0], present[:0])
    for pair in itertools.combinations(np.unique(group[present]), 2):
        members = np.flatnonzero((group == pair[0]) | (group == pair[1]))
        bar, spacing = options.bar[:, members], options.spacing[:, members]
        now = chosen[members], np.arange(len(members))
        if np.ptp(bar[now]) == 0 and np.ptp(spacing[now]) == 0:
            continue
        # [the first load's option, option, load]. A wall's pitches can differ from a column's.
        same = (bar == bar[:, :1, None]) & (spacing == spacing[:, :1, None])
        priced = np.where(same, costs[:, members], np.inf)
        added = priced.min(axis=1).sum(axis=1) - costs[:, members][now].sum()
        cheapest = int(first_greatest(-added))
        if added[cheapest] < least:
            least, best = added[cheapest], (members, priced[cheapest].argmin(axis=0))
    return best
