"""The cheapest bars for one piece of slab at one thickness, by branch and bound.

A *pair* is the x and y mats of one face, as two indices into the brief's catalogue of bars. A *set*
is a bottom pair with a top pair. A *requirement* is what the sections of one limit state must
resist, and bars *serve* if they meet every one. A *budget* is the cost to beat.

Once the four mats are chosen, the extra bars and links of different loads affect each other only
where they crowd, which can only add to their cost. So sets are tried in order of a lower bound on
the cost, each with the cheapest extra bars and links that serve, until that bound passes the best
found. The number of sets that are tried is limited, so a long search may miss the very cheapest.
"""

import numpy as np

from raftxl.arrays import Bools, Floats, Ints, first_greatest
from raftxl.codes.slab import METRE
from raftxl.design.checks.face_rules import Face
from raftxl.design.checks.families import meets_face_rules
from raftxl.design.job import Job
from raftxl.design.layout import NO_LOAD
from raftxl.design.limit_states.provided_steel import BarLayer
from raftxl.design.sections.family import BOTTOM, TOP
from raftxl.design.sizing.at_loads import AtLoads, Choice
from raftxl.design.sizing.brief import Brief
from raftxl.design.sizing.requirement import EFFECT, Requirement
from raftxl.design.steel.schedule import TONNES
from raftxl.model.reinforcement import MATS, Bars

# Sets are priced this many at a time. To bound the time, the search stops after this many batches,
# if it has found bars that serve.
_BATCH, _MOST_BATCHES = 24, 150
# If it has found none, it prices sets for this many batches more.
_MORE_BATCHES = 50
_NO_EXTRA = BarLayer.of(0.0, np.inf)


def _relies_only_on(face: int, requirement: Requirement) -> Bools:
    """Return whether each section counts only this face's mats, and no extra bars or links."""
    sections = requirement.sections
    return np.asarray((sections.owner == NO_LOAD) & (sections.faces == face).all(axis=1))


class BarChoice:
    """The search for the bars of the piece with index `piece`. Its costs are for steel only."""

    def __init__(self, job: Job, piece: int, requirements: list[Requirement], brief: Brief) -> None:
        self._job, self._brief, self._piece = job, brief, job.layout.pieces[piece]
        self._bars = BarLayer.listed([*brief.catalogue])
        self._piece_index = piece
        own = [each[each.sections.piece == piece] for each in requirements]

        # Sections that rely on one face's mats alone rule out some of that face's pairs at the
        # start. `_pairs` holds those that are left, for the bottom and for the top. The other
        # sections are in `_joint`, and are tested on whole sets with their extra bars.
        self._pairs = [
            self._passing_pairs([each[_relies_only_on(face, each)] for each in own])
            for face in (BOTTOM, TOP)
        ]
        joint = [each[~_relies_only_on(BOTTOM, each) & ~_relies_only_on(TOP, each)] for each in own]
        self._joint = [each for each in joint if len(each)]
        # The cost of 1 mm² per metre of bars, over the whole piece.
        self._rate = TONNES * brief.steel_rate * self._piece.shape.area

    def lower_bound(self) -> float:
        """Return a quick lower bound on the bars' cost. If it is infinite, no bars can serve."""
        if not all(map(len, self._pairs)):
            return np.inf
        loads = AtLoads(self._job, self._piece_index, self._joint, self._brief)
        lightest_top = self._cost(self._pairs[TOP][:1])[0]
        return float(self._bottom_bounds(loads).min() + lightest_top)

    def cheapest(self, budget: float) -> Choice | None:
        """Return the cheapest bars, or None if none serve for less than `budget`.

        The first search uses no links, which is faster. If links are allowed, a second search then
        tries to beat the first one's cost with them.
        """
        if not all(map(len, self._pairs)):
            return None
        best = self._search(budget, links=False)
        if self._brief.links and any(each.limit_state.takes_links for each in self._joint):
            best = self._search(best.cost if best else budget, links=True) or best
        return best

    def _search(self, budget: float, *, links: bool) -> Choice | None:
        """Return the cheapest bars under `budget`, with or without the use of links, or None."""
        loads = AtLoads(self._job, self._piece_index, self._joint, self._brief, links=links)
        bottoms, tops = self._pairs
        bottom_bounds = self._bottom_bounds(loads)

        # Drop the top pairs that could not serve with any bottom bars.
        heaviest = np.tile(bottoms[-1], (len(tops), 1))
        tops = tops[np.isfinite(loads.least_cost(self._mats(heaviest, tops), relaxed=True))]
        if not len(tops):
            return None
        top_costs = self._cost(tops)

        # Take the bottom pairs in batches, from the lowest bound up.
        best, batches = None, 0
        order = np.argsort(bottom_bounds.round(6), kind="stable")
        for start in range(0, len(order), _BATCH):
            tried = order[start : start + _BATCH]
            tried = tried[bottom_bounds[tried] + top_costs[0] < budget]
            if not len(tried) or (batches > _MOST_BATCHES and best):
                break
            batches += 1

            # Price the extra bars and links for the sections that count no top bars. That is a
            # lower bound on their cost with any top pair.
            at_loads = loads.priced(self._mats(bottoms[tried], tops[:1]), with_top=False).least
            bottom_costs = self._cost(bottoms[tried])

            # Form the sets that could be under the budget, and tighten the bound on each.
            bottom, top = np.nonzero((bottom_costs + at_loads)[:, None] + top_costs < budget)
            set_bottoms, set_tops = bottoms[tried[bottom]], tops[top]
            with_this_top = loads.least_cost(self._mats(set_bottoms, set_tops))
            bounds = bottom_costs[bottom] + top_costs[top]
            bounds += np.maximum(at_loads[bottom], with_this_top)

            # Price those sets in full, from the lowest bound up. Each success lowers the budget.
            queue = np.argsort(bounds.round(6), kind="stable")
            while len(queue := queue[bounds[queue] < budget]):
                if batches > (_MOST_BATCHES if best else _MOST_BATCHES + _MORE_BATCHES):
                    break
                batch, queue = queue[:_BATCH], queue[_BATCH:]
                batches += 1
                if found := self._best_of(loads, set_bottoms[batch], set_tops[batch], budget):
                    best, budget = found, found.cost * (1 - 1e-9)
        return best

    def _best_of(self, loads: AtLoads, bottoms: Ints, tops: Ints, budget: float) -> Choice | None:
        """Return the cheapest of these sets with its extra bars and links, if under `budget`.

        `bottoms` and `tops` are [set, axis]. Starting with the cheapest, each set's extra bars are
        made to fit where they overlap, which may add to its cost.
        """
        priced = loads.priced(self._mats(bottoms, tops), with_top=True)
        of_mats, best = self._cost(bottoms) + self._cost(tops), None
        bounds = of_mats + priced.least
        while bounds[index := int(first_greatest(-bounds))] < budget:
            bounds[index] = np.inf
            if found := loads.chosen(priced, index, budget - of_mats[index]):
                rows = self._rows(np.append(bottoms[index], tops[index])) | found.rows
                best = Choice(float(of_mats[index] + found.cost), rows)
                budget = best.cost * (1 - 1e-9)
        return best

    def _bottom_bounds(self, loads: AtLoads) -> Floats:
        """Return a lower bound on the cost of each bottom pair with its extra bars.

        The top mats are taken as the heaviest that there are, and their cost is not included.
        """
        bottoms, tops = self._pairs
        heaviest = [tops[self._bars.area[tops[:, axis]].argmax(), axis] for axis in (0, 1)]
        mats = self._mats(bottoms, np.array([heaviest]))
        return np.asarray(self._cost(bottoms) + loads.least_cost(mats))

    def _passing_pairs(self, requirements: list[Requirement]) -> Ints:
        """Return the pairs that meet the rules of detailing and these requirements of one face.

        The result is [pair, axis], lightest first.
        """
        job, every = self._job, np.arange(len(self._bars.area))
        pairs: Ints = np.stack(np.meshgrid(every, every), axis=-1).reshape(-1, 2)
        layers, h = [self._bars[each] for each in pairs.T], round(METRE * self._piece.thickness, 9)
        pairs = pairs[meets_face_rules(job, Face(h, layers, _NO_EXTRA))]
        for each in filter(len, requirements):
            pairs = pairs[self._serve(each, pairs)]
        return pairs[np.argsort(self._bars.area[pairs].sum(axis=1).round(6), kind="stable")]

    def _serve(self, requirement: Requirement, pairs: Ints) -> Bools:
        """Return whether each pair meets the requirement, with no extra bars."""
        section, fields = requirement.placed(self._job, self._mats(pairs, pairs), _NO_EXTRA)
        utilisation = requirement.utilisation(self._job, fields[EFFECT], section)
        return np.asarray((utilisation <= 1).all(axis=1))

    def _mats(self, bottom: Ints, top: Ints) -> list[BarLayer]:
        """Return the four mats of each set, each as [set, 1]. One pair may serve for every set."""
        return [self._bars[each[:, None]] for each in np.hstack(np.broadcast_arrays(bottom, top)).T]

    def _cost(self, pairs: Ints) -> Floats:
        """Return the cost of each pair's two mats over the whole piece."""
        return np.asarray(self._rate * self._bars.area[pairs].sum(axis=1))

    def _rows(self, mats: Ints) -> dict[str, Bars | None]:
        """Return one set's four mats by their labels in `raft`, such as "top_x" or "top_x_core"."""
        suffix = f"_{self._piece.name}" if self._piece.name else ""
        return {name + suffix: self._brief.catalogue[i] for name, i in zip(MATS, mats, strict=True)}
