"""The cheapest extra bars and links at each load, for given mats.

A *set* is one choice of all four mats, in the order bottom x, bottom y, top x and top y. An
*option* is one choice of extra bars for a load. They are on the pitch of the bottom mat or twice
it, so that they fall between its bars. Option 0 is no extra bars.

Many sets are priced at once, in arrays [set, option, load]. A load's index there is its *slot*. The
last slot stands for no load, and holds the sections that have no extra bars.

Each load's bars are priced in full, though like sets that overlap are later laid and costed once.
Bars and spacings are in mm, and areas in mm² per metre.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from raftxl.arrays import Bools, Floats, Ints
from raftxl.codes.base import Section
from raftxl.codes.slab import METRE, link_ratio
from raftxl.design.checks.face_rules import Face
from raftxl.design.checks.families import meets_face_rules
from raftxl.design.job import Job
from raftxl.design.limit_states.demand_and_capacity import PUNCHING
from raftxl.design.limit_states.provided_steel import BarLayer
from raftxl.design.sections.family import BOTTOM
from raftxl.design.sizing.brief import Brief
from raftxl.design.sizing.crowding import uncrowded
from raftxl.design.sizing.requirement import (
    CODE_EFFECT,
    EFFECT,
    LINK_SHARE,
    MAT_SHARE,
    SHARE_X,
    Requirement,
)
from raftxl.design.steel import link_zones
from raftxl.design.steel.schedule import TONNES, extra_zones
from raftxl.model.reinforcement import Bars

# mm. No larger bar is used as a link, unless the brief has none this small.
_LARGEST_LINK = 20.0
# t/m³.
_STEEL_DENSITY = 7.85
# In punching, a layer's steel ratio is over its own depth and not the mean. So the lower bound lets
# each layer count for this much more.
_EITHER_DEPTH = 1.02


@dataclass(frozen=True, eq=False)
class Priced:
    """Every option for the extra bars, with the links that it needs and the cost of both.

    Attributes:
        mats: the four mats, each as [set, 1, 1].
        extras: [set, option, load]. The extra bars.
        links: [set, option, load]. The index of the links among those allowed, or −1 for none.
        costs: [set, option, load]. It is infinite where an option does not serve.
    """

    mats: list[BarLayer]
    extras: BarLayer
    links: Ints
    costs: Floats

    @property
    def least(self) -> Floats:
        """The cost for each set, if every load takes its cheapest option, crowded or not."""
        return np.asarray(self.costs.min(axis=1).sum(axis=1))


@dataclass(frozen=True)
class Choice:
    """Some bars and their cost. `rows` holds them by their label in `raft`, such as "extra_C1"."""

    cost: float
    rows: dict[str, Bars | None]


class AtLoads:
    """Prices and chooses the extra bars and links for the loads on one piece of slab.

    `requirements` are what the piece's sections must resist. `links` overrides the brief's choice
    of whether punching links may be used.
    """

    def __init__(
        self,
        job: Job,
        piece: int,
        requirements: list[Requirement],
        brief: Brief,
        *,
        links: bool | None = None,
    ) -> None:
        layout = job.layout
        self._job, self._brief = job, brief
        self._h = round(METRE * layout.pieces[piece].thickness, 9)
        self._loads = np.flatnonzero((layout.piece == piece) & ~layout.is_area)
        self._runs = np.vstack([layout.runs[self._loads], [False, False]])
        self._slots = np.full(len(layout.loads) + 1, len(self._loads))
        self._slots[self._loads] = np.arange(len(self._loads))
        # Sort each requirement's sections by their owner's slot, as `_by_load` needs.
        self._requirements = [
            item[np.argsort(self._slots[item.sections.owner], kind="stable")]
            for item in requirements
        ]
        self._sizes = np.array(brief.bars)
        # The rate is [size of bar, load]: the cost of 1 mm²/m of extra bars, with their anchorage.
        slot, axis = np.nonzero(self._runs)
        areas = shapely.area(extra_zones(job, self._loads[slot], axis, self._sizes[:, None]))
        self._cost_per_area = TONNES * brief.steel_rate * areas @ np.eye(len(self._runs))[slot]
        self._links = self._link_options() if (brief.links if links is None else links) else []
        self._ratios = np.array([link_ratio(item.diameter, item.spacing) for item in self._links])
        self._link_costs = self._costs_of_links() if self._links else np.zeros((0, 0))
        # The least area of steel that each section could pass with, given the heaviest links.
        self._needs = [
            each.least_area(job, brief, self._most_links(each)) for each in self._requirements
        ]

    def least_cost(self, mats: list[BarLayer], *, relaxed: bool = False) -> Floats:
        """Return a quick lower bound on the cost of the extra bars, for each set of mats.

        Each load is charged for the most steel that any of its sections lacks. The result is
        infinite where no extra bars could make that up.

        With `relaxed`, the bottom mats are taken as the heaviest that there are. A finite result
        then only shows that some bottom bars might serve with these top mats.
        """
        wanted = np.zeros((len(mats[0].area), len(self._runs)))
        heaviest = max(each.area for each in self._brief.catalogue)
        areas = [
            np.full_like(mat.area, heaviest) if relaxed and index < 2 else mat.area
            for index, mat in enumerate(mats)
        ]
        for each, need in zip(self._requirements, self._needs, strict=True):
            sections, best = each.sections, each.ends.max(axis=0)
            weights = sections.weights * (_EITHER_DEPTH if each.both_ways else 1)
            is_bottom = sections.faces == BOTTOM
            # How much each mat counts at each section, [mat, section], and how much the extra bars
            # do.
            layers = np.hstack([weights * is_bottom, weights * ~is_bottom]).T * best[MAT_SHARE]
            share = (weights * is_bottom * best[SHARE_X:MAT_SHARE].T).sum(axis=1)
            lacking = (need - np.hstack(areas) @ layers) / np.maximum(share, 1e-9)
            wanted = np.maximum(wanted, self._by_load(each, lacking, np.maximum, 0.0))

        # Extra bars come no lighter than the smallest at the widest pitch, and no heavier than the
        # largest at the closest.
        pitches = self._pitches(mats)
        widest = np.nan_to_num(pitches, nan=1e-9).max(axis=1)
        closest = np.nan_to_num(pitches, nan=np.inf).min(axis=1)
        lightest = METRE * np.pi * self._sizes[0] ** 2 / 4 / widest
        thickest = METRE * np.pi * self._sizes[-1] ** 2 / 4 / closest
        if relaxed:
            lightest, thickest = np.zeros(1), heaviest * self._runs.any(axis=1)
        cost = np.where(wanted > 0, np.clip(wanted, lightest, 1e30) * self._cost_per_area[0], 0)
        return np.asarray(np.where(wanted > thickest, np.inf, cost).sum(axis=1))

    def priced(self, mats: list[BarLayer], *, with_top: bool) -> Priced:
        """Test and price every option at every load, for each set of mats.

        Without `with_top`, sections that count on any top bars are left out.
        """
        job, extras = self._job, self._options(mats)
        mats = [mat[..., None] for mat in mats]
        meets_rules = meets_face_rules(job, Face(self._h, mats[:2], extras, self._runs * 1.0))
        plan = np.vstack([0 * self._cost_per_area[0], self._cost_per_area, self._cost_per_area])
        fits = (meets_rules | ~self._runs.any(axis=1)) & ~np.isnan(extras.spacing)
        cost, link = np.where(fits, extras.area * plan, np.inf), np.full(fits.shape, -1)
        for each in self._requirements:
            each = each if with_top else each[(each.sections.faces == BOTTOM).all(axis=1)]
            if not len(each):
                continue
            section, read = each.placed(job, mats, extras[..., self._slots[each.sections.owner]])
            passes = each.utilisation(job, read[EFFECT], section) <= 1
            serves = self._by_load(each, passes, np.logical_and, True)
            # An option that fails costs infinitely more, unless links can mend it.
            more = np.full(cost.shape, np.inf)
            if self._links and each.limit_state is PUNCHING:
                link, more = self._with_links(each, section, read, passes)
                link = np.where(serves, -1, link)
            cost = cost + np.where(serves, 0, more)
        return Priced(mats, extras, link, cost)

    def chosen(self, priced: Priced, index: int, budget: float) -> Choice | None:
        """Return the extra bars and links for the set of mats at `index`.

        They are the cheapest found that also fit where they overlap. The result is None if none
        were found for under `budget`.
        """
        mats = [mat[index, 0, 0] for mat in priced.mats[:2]]
        extras, costs = priced.extras[index, :, :-1], priced.costs[index, :, :-1]
        options = uncrowded(self._job, self._loads, mats, extras, costs, budget)
        if options is None:
            return None
        rows: dict[str, Bars | None] = {}
        for slot, option in enumerate(options.tolist()):
            name = self._job.layout.loads[self._loads[slot]].name
            extra, link = extras[option, slot], priced.links[index, option, slot]
            rows[f"extra_{name}"] = (
                Bars(float(extra.bar), float(extra.spacing)) if extra.bar else None
            )
            rows[f"links_{name}"] = self._links[link] if link >= 0 else None
        return Choice(float(costs[options, np.arange(len(options))].sum()), rows)

    def _pitches(self, mats: list[BarLayer]) -> Floats:
        """Return the two pitches that each load's extra bars may have, as [set, 2, load] in mm.

        They are the wider pitch of the bottom mats that they lie in, and twice that. One is NaN if
        the brief does not list it, or if it is not once or twice the closer mat's pitch.
        """
        x, y = (np.where(self._runs[:, axis], mats[axis].spacing, np.nan) for axis in (0, 1))
        wider, closer = np.fmax(x, y)[:, None], np.fmin(x, y)[:, None]
        pitches = wider * np.array([[1], [2]])
        suits = np.isin(pitches, self._brief.spacings) & np.isin(pitches / closer, (1, 2))
        return np.where(suits, pitches, np.nan)

    def _options(self, mats: list[BarLayer]) -> BarLayer:
        """Return the extra bars [set, option, load]: none, and then every size at each pitch."""
        pitches = self._pitches(mats).repeat(len(self._sizes), axis=1)
        spacing = np.concatenate([np.full_like(pitches[:, :1], np.inf), pitches], axis=1)
        return BarLayer.of(np.concatenate([[0], self._sizes, self._sizes])[:, None], spacing)

    def _by_load(
        self, each: Requirement, values: Floats | Bools, join: np.ufunc, absent: float
    ) -> Floats:
        """Reduce `values` [..., section] to [..., load], with `join` over each load's sections.

        A load that owns none of the requirement's sections gets `absent`.
        """
        slots, starts = np.unique(self._slots[each.sections.owner], return_index=True)
        joined = np.full((*values.shape[:-1], len(self._runs)), absent, dtype=values.dtype)
        joined[..., slots] = join.reduceat(values, starts, axis=-1)
        return np.asarray(joined)

    def _with_links(
        self, each: Requirement, section: Section, read: list[Floats], passes: Bools
    ) -> tuple[Ints, Floats]:
        """Return the lightest links that meet a punching requirement, and their cost.

        Both are [set, option, load]. The cost is infinite where no links serve. `section` and
        `read` are as `Requirement.placed` returns them, and `passes` says which sections need no
        links.
        """
        job, offset, slots = self._job, each.sections.offset, self._slots[each.sections.owner]
        # The code's own demand sets how far the links run, even in a design to a target β.
        if each.values:
            passes = each.utilisation(job, read[CODE_EFFECT], section, code=True) <= 1
        last = link_zones.last_reinforced(
            job.code, self._by_load(each, offset * ~passes, np.maximum, 0.0)
        )
        share = read[LINK_SHARE] * (offset <= last[..., slots])

        # Bisect the list of links, which is in order of weight.
        low, high = np.zeros(last.shape, np.intp), np.full(last.shape, len(self._links))
        while (low < high).any():
            middle = np.minimum((low + high) // 2, len(self._links) - 1)
            ratio = self._ratios[middle][..., slots] * share
            passing = each.utilisation(job, read[EFFECT], section, ratio) <= 1
            serves = self._by_load(each, passing, np.logical_and, True)
            low, high = np.where(serves, low, middle + 1), np.where(serves, middle, high)
        extent = np.searchsorted(job.code.punching.offsets, last - 1e-9)
        rate = self._link_costs[extent, np.arange(len(self._runs))]
        return high, np.append(self._ratios, np.inf)[high] * rate

    def _link_options(self) -> list[Bars]:
        """Return the links that meet the code's detailing at the least depth, lightest first."""
        job, largest = self._job, max(_LARGEST_LINK, self._sizes[0])
        section = Section(0.0, self._h - job.cover - self._sizes[-1], self._h)

        def meets_rules(links: Bars) -> bool:
            rules = job.code.link_rules(links.diameter, links.spacing, section, job.strengths)
            return all(demand <= limit for demand, limit, _ in rules.values())

        small = [each for each in self._brief.catalogue if each.diameter <= largest]
        return sorted(filter(meets_rules, small), key=lambda each: each.diameter / each.spacing)

    def _costs_of_links(self) -> Floats:
        """Return the cost of links, as [last reinforced perimeter, load], for a link ratio of 1.

        The link ratio is the area of the legs over the plan area that they serve. Only a column may
        have links, so the cost is infinite for any other load.
        """
        job, offsets = self._job, np.array(self._job.code.punching.offsets)
        extents = link_zones.extents(job, link_zones.last_reinforced(job.code, offsets)[:, None])
        costs = np.full((len(offsets), len(self._runs)), np.inf)
        for slot, load in enumerate(self._loads.tolist()):
            if job.layout.is_column[load]:
                areas = {
                    each: link_zones.zone(job, load, each).area for each in set(extents[:, load])
                }
                costs[:, slot] = [
                    areas[each] * link_zones.leg_length(job, load) for each in extents[:, load]
                ]
        return np.asarray(costs * _STEEL_DENSITY * self._brief.rate_for_links)

    def _most_links(self, each: Requirement) -> Floats:
        """Return the greatest link ratio that each section could have: 0 except in punching."""
        ratio = self._ratios.max(initial=0) * (each.limit_state is PUNCHING)
        return np.asarray(ratio * each.ends[:, LINK_SHARE].max(axis=0))
