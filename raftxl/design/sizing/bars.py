"""The cheapest bars for one piece of slab at one thickness.

Once the four mats are chosen, the extra bars and links of different loads affect each other only
where they crowd, which can only add to their cost. So mats are tried in order of a lower bound on
the cost, each with the cheapest extra bars and links that serve, until that bound passes the best
found.
"""

import numpy as np

from raftxl.arrays import Bools, Floats, Ints, first_greatest
from raftxl.codes.slab import METRE
from raftxl.design.checks.face_rules import Face
from raftxl.design.checks.families import meets_face_rules
from raftxl.design.job import Job
from raftxl.design.layout import NO_LOAD
from raftxl.design.limit_states import demand_and_capacity as ls
from raftxl.design.limit_states.provided_steel import BarLayer
from raftxl.design.sections.family import BOTTOM, TOP
from raftxl.design.sizing.at_loads import AtLoads, Choice
from raftxl.design.sizing.brief import Brief
from raftxl.design.sizing.requirement import Requirement
from raftxl.design.steel.schedule import TONNES
from raftxl.model.reinforcement import MATS, Bars

_BATCH, _MOST_BATCHES = 24, 150
_NO_EXTRA = BarLayer.of(0.0, np.inf)


class BarChoice:
    def __init__(self, job: Job, piece: int, requirements: list[Requirement], brief: Brief) -> None:
        self._job, self._brief, self._piece = job, brief, job.layout.pieces[piece]
        self._bars = BarLayer.listed([*brief.catalogue])
        own = [each[each.sections.piece == piece] for each in requirements]
        faces = [(each.sections.faces.sum(axis=1), each.sections.owner == NO_LOAD) for each in own]
        self._pairs = [
            self._sound_pairs(
                [
                    a[alone & (total == 2 * face)]
                    for a, (total, alone) in zip(own, faces, strict=True)
                ]
            )
            for face in (BOTTOM, TOP)
        ]
        joint = [a[~alone | (total == 1)] for a, (total, alone) in zip(own, faces, strict=True)]
        self._joint = [each for each in joint if len(each)]
        self._rate = TONNES * brief.steel_rate * self._piece.shape.area
        self._index = piece

    def lower_bound(self) -> float:
        if not all(map(len, self._pairs)):
            return np.inf
        floors = self._floors(AtLoads(self._job, self._index, self._joint, self._brief))
        return float(floors.min() + self._cost(self._pairs[TOP][:1])[0])

    def cheapest(self, budget: float) -> Choice | None:
        """None if no bars serve for less than `budget`. Links are tried once the rest is known."""
        if not all(map(len, self._pairs)):
            return None
        best = self._search(budget, links=False)
        if self._brief.links and any(each.limit_state is ls.PUNCHING for each in self._joint):
            best = self._search(best.cost if best else budget, links=True) or best
        return best

    def _search(self, budget: float, *, links: bool) -> Choice | None:
        loads = AtLoads(self._job, self._index, self._joint, self._brief, links=links)
        bottoms, tops = self._pairs
        floors, best, batches = self._floors(loads), None, 0
        heaviest = np.tile(bottoms[-1], (len(tops), 1))
        tops = tops[np.isfinite(loads.least_cost(self._mats(heaviest, tops), relaxed=True))]
        top_costs = self._cost(tops)
        order = np.argsort(floors.round(6), kind="stable")
        for start in range(0, len(order) * bool(len(tops)), _BATCH):
            tried = order[start : start + _BATCH]
            tried = tried[floors[tried] + top_costs[0] < budget]
            if not len(tried) or (batches > _MOST_BATCHES and best):
                break
            # What the bottom costs with a perfect top bounds what it costs with any.
            alone = loads.priced(self._mats(bottoms[tried], tops[:1]), with_top=False).least
            mats = self._cost(bottoms[tried])
            bottom, top = np.nonzero((mats + alone)[:, None] + top_costs < budget)
            sets = bottoms[tried[bottom]], tops[top]
            bounds = mats[bottom] + top_costs[top]
            bounds += np.maximum(alone[bottom], loads.least_cost(self._mats(*sets)))
            queue, batches = np.argsort(bounds.round(6), kind="stable"), batches + 1
            while len(queue := queue[bounds[queue] < budget]) and batches <= _MOST_BATCHES + 50 * (
                not best
            ):
                batch, queue, batches = queue[:_BATCH], queue[_BATCH:], batches + 1
                if found := self._best_of(loads, sets[0][batch], sets[1][batch], budget):
                    best, budget = found, found.cost * (1 - 1e-9)
        return best

    def _best_of(self, loads: AtLoads, bottoms: Ints, tops: Ints, budget: float) -> Choice | None:
        """The cheapest of these sets of mats with its extra bars and links, if under `budget`."""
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

    def _floors(self, loads: AtLoads) -> Floats:
        """[bottom pair]: the least that it and its extra bars can cost, under the heaviest top."""
        bottoms, tops = self._pairs
        heaviest = [tops[self._bars.area[tops[:, axis]].argmax(), axis] for axis in (0, 1)]
        mats = self._mats(bottoms, np.array([heaviest]))
        return np.asarray(self._cost(bottoms) + loads.least_cost(mats))

    def _sound_pairs(self, requirements: list[Requirement]) -> Ints:
        """[pair, axis]: the mats of one face that serve with no extra bars, the lightest first."""
        job, every = self._job, np.arange(len(self._bars.area))
        pairs: Ints = np.stack(np.meshgrid(every, every), axis=-1).reshape(-1, 2)
        layers, h = [self._bars[each] for each in pairs.T], round(METRE * self._piece.thickness, 9)
        pairs = pairs[meets_face_rules(job, Face(h, layers, _NO_EXTRA))]
        for each in filter(len, requirements):
            pairs = pairs[self._serve(each, pairs)]
        return pairs[np.argsort(self._bars.area[pairs].sum(axis=1).round(6), kind="stable")]

    def _serve(self, requirement: Requirement, pairs: Ints) -> Bools:
        section, fields = requirement.placed(self._job, self._mats(pairs, pairs), _NO_EXTRA)
        return np.asarray((requirement.utilisation(self._job, fields[0], section) <= 1).all(axis=1))

    def _mats(self, bottom: Ints, top: Ints) -> list[BarLayer]:
        """Each is [set, 1]."""
        return [self._bars[each[:, None]] for each in np.hstack(np.broadcast_arrays(bottom, top)).T]

    def _cost(self, pairs: Ints) -> Floats:
        return np.asarray(self._rate * self._bars.area[pairs].sum(axis=1))

    def _rows(self, mats: Ints) -> dict[str, Bars | None]:
        suffix = f"_{self._piece.name}" if self._piece.name else ""
        return {name + suffix: self._brief.catalogue[i] for name, i in zip(MATS, mats, strict=True)}
