"""Makes extra bars that were chosen load by load fit where they overlap.

The extra bars of neighbouring loads can overlap. If they have the same size and spacing they run as
one set, and otherwise they must all fit between the mat's bars. So wherever they are too crowded,
two loads are given the same bars. That is repeated until there is room everywhere.

An *option* is one choice of extra bars for a load. A *group* is the loads that have been given the
same bars, and a *place* is an area where several loads' bars overlap.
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
    """Return the option for each of `loads`, or None if none were found that fit under `budget`.

    `loads` are indices in rising order, on one piece of slab. `mats` are the two bottom mats.
    `options` and their `costs` are [option, load]. The search is greedy, so the options that it
    returns fit but may not be the cheapest that do.
    """
    each, chosen = np.arange(len(loads)), first_greatest(-costs)
    # Each load starts with its cheapest option, in a group of its own.
    group = each.copy()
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
    """Yield, for each place with no room for its bars, the positions in `loads` of those there."""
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
    """Find the two groups with different bars at one place that cost least to make alike.

    `present` lists the loads there. `group` and `chosen` give each load's group and option. Return
    the two groups' loads, and the new option for each. Both are empty if no bars suit any two.
    """
    least, best = np.inf, (present[:0], present[:0])
    for pair in itertools.combinations(np.unique(group[present]), 2):
        members = np.flatnonzero((group == pair[0]) | (group == pair[1]))
        bar, spacing = options.bar[:, members], options.spacing[:, members]
        now = chosen[members], np.arange(len(members))
        if np.ptp(bar[now]) == 0 and np.ptp(spacing[now]) == 0:
            continue
        # Try each option of the first load, and give every load the same bars. `same` is [the first
        # load's option, option, load], and marks the options with those bars. Their indices may
        # differ, since a wall's pitches can differ from a column's.
        same = (bar == bar[:, :1, None]) & (spacing == spacing[:, :1, None])
        priced = np.where(same, costs[:, members], np.inf)
        added = priced.min(axis=1).sum(axis=1) - costs[:, members][now].sum()
        cheapest = int(first_greatest(-added))
        if added[cheapest] < least:
            least, best = added[cheapest], (members, priced[cheapest].argmin(axis=0))
    return best
