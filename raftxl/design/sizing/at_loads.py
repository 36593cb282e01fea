"""The cheapest extra bars and links at each load, for given mats.

A *set* is one choice of all four mats, in the order bottom x, bottom y, top x and top y. An
*option* is one choice of extra bars for a load. They are on the pitch of the bottom mat or twice
it, so that they fall between its bars. Option 0 is no extra bars.

Many sets are priced at once, in arrays [set, option, load]. A load's index there is its *slot*. The
last slot stands for no load, and holds the sections on which no load's extra bars count. Bars
*serve* if every section passes with them. A *link ratio* is the area of the links' legs over the
plan area that they serve. A load's links are of one size, over those of its *zones* that have any
(see `link_zones`).

Each load's extra bars are priced in full here. Where equal bars of two loads overlap, the final
schedule lays them once, so it can cost less.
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
from raftxl.design.layout import NO_LOAD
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


def _reduced(
    values: Floats | Bools, groups: Ints, count: int, join: np.ufunc, absent: float
) -> Floats:
    """Reduce `values` [..., item] to [..., group] with `join`. A group with no item gets `absent`.

    `groups` gives each item's group, from 0 to `count` − 1, and must never fall.
    """
    present, starts = np.unique(groups, return_index=True)
    joined = np.full((*values.shape[:-1], count), absent, dtype=values.dtype)
    joined[..., present] = join.reduceat(values, starts, axis=-1)
    return np.asarray(joined)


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
        # `_runs` is [slot, axis]: whether extra bars run that way. `_slots` turns a load's index
        # into its slot. Its last entry is the one that NO_LOAD, which is −1, picks.
        self._runs = np.vstack([layout.runs[self._loads], [False, False]])
        self._slots = np.full(len(layout.loads) + 1, len(self._loads))
        self._slots[self._loads] = np.arange(len(self._loads))
        # The zones of links are listed in the order of their owners' slots, and end with one for no
        # load. `_zone_numbers` turns a zone's own number into its position in that list.
        zone_slots = self._slots[np.append(link_zones.owners(layout), NO_LOAD)]
        order = np.argsort(zone_slots[:-1], kind="stable")
        self._zones = np.append(order[zone_slots[order] < len(self._loads)], NO_LOAD)
        self._zone_slots = zone_slots[self._zones]
        self._zone_numbers = np.full(len(zone_slots), len(self._zones) - 1)
        self._zone_numbers[self._zones] = np.arange(len(self._zones))
        # Sort each requirement's sections by zone, and so by slot, as `_reduced` needs.
        self._requirements = [
            item[np.argsort(self._zones_of(item), kind="stable")] for item in requirements
        ]
        self._sizes = np.array(brief.bars)
        # `_cost_per_area` is [size of bar, slot]: the cost of 1 mm²/m of extra bars, with their
        # anchorage. The last product adds up each load's bars along x and along y.
        slot, axis = np.nonzero(self._runs)
        areas = shapely.area(extra_zones(job, self._loads[slot], axis, self._sizes[:, None]))
        self._cost_per_area = TONNES * brief.steel_rate * areas @ np.eye(len(self._runs))[slot]
        self._links = self._link_options() if (brief.links if links is None else links) else []
        self._link_ratios = np.array(
            [link_ratio(item.diameter, item.spacing) for item in self._links]
        )
        self._link_costs = self._rates_of_links() if self._links else np.zeros((0, 0))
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
        # Find the area of extra bars that each load needs, as [set, slot].
        wanted = np.zeros((len(mats[0].area), len(self._runs)))
        heaviest = max(each.area for each in self._brief.catalogue)
        areas = [
            np.full_like(mat.area, heaviest) if relaxed and index < 2 else mat.area
            for index, mat in enumerate(mats)
        ]
        for requirement, need in zip(self._requirements, self._needs, strict=True):
            sections, greatest = requirement.sections, requirement.ends.max(axis=0)
            weights = sections.weights * (_EITHER_DEPTH if requirement.both_ways else 1)
            is_bottom = sections.faces == BOTTOM
            # Find the most that each mat counts, as [mat, section], and the extra bars [section].
            of_mats = np.hstack([weights * is_bottom, weights * ~is_bottom]).T * greatest[MAT_SHARE]
            of_extras = (weights * is_bottom * greatest[SHARE_X:MAT_SHARE].T).sum(axis=1)
            lacking = (need - np.hstack(areas) @ of_mats) / np.maximum(of_extras, 1e-9)
            wanted = np.maximum(wanted, self._by_load(requirement, lacking, np.maximum, absent=0.0))

        # Extra bars come no lighter than the smallest at the widest pitch, and no heavier than the
        # largest at the closest.
        pitches = self._pitches(mats)
        widest = np.nan_to_num(pitches, nan=1e-9).max(axis=1)
        closest = np.nan_to_num(pitches, nan=np.inf).min(axis=1)
        least_area = METRE * np.pi * self._sizes[0] ** 2 / 4 / widest
        most_area = METRE * np.pi * self._sizes[-1] ** 2 / 4 / closest
        if relaxed:
            least_area, most_area = np.zeros(1), heaviest * self._runs.any(axis=1)
        # They are priced at the rate of the smallest bar, which has the shortest anchorage.
        cost = np.where(wanted > 0, np.clip(wanted, least_area, 1e30) * self._cost_per_area[0], 0)
        return np.asarray(np.where(wanted > most_area, np.inf, cost).sum(axis=1))

    def priced(self, mats: list[BarLayer], *, with_top: bool) -> Priced:
        """Test and price every option at every load, for each set of mats.

        Without `with_top`, sections that count on any top bars are left out.
        """
        job, extras = self._job, self._options(mats)
        mats = [mat[..., None] for mat in mats]

        # Price the extra bars that meet the rules of detailing. The rates are [option, slot], in
        # the order of `_options`.
        meets_rules = meets_face_rules(job, Face(self._h, mats[:2], extras, self._runs * 1.0))
        rates = np.vstack([0 * self._cost_per_area[0], self._cost_per_area, self._cost_per_area])
        fits = (meets_rules | ~self._runs.any(axis=1)) & ~np.isnan(extras.spacing)
        cost, link = np.where(fits, extras.area * rates, np.inf), np.full(fits.shape, -1)

        # Test each requirement, with every section given the extra bars of its owner. Several may
        # need links, so keep the heaviest for each load, and each zone's last failing offset.
        failing = np.zeros((*fits.shape[:-1], len(self._zones)))
        for whole in self._requirements:
            each = whole if with_top else whole[(whole.sections.faces == BOTTOM).all(axis=1)]
            if not len(each):
                continue
            section, fields = each.placed(job, mats, extras[..., self._slots[each.sections.owner]])
            passes = each.utilisation(job, fields[EFFECT], section) <= 1
            serves = self._by_load(each, passes, np.logical_and, absent=True)
            # An option that fails gets an infinite cost, unless links can mend it.
            if self._links and each.limit_state.takes_links:
                lightest, farthest = self._with_links(each, section, fields, passes)
                link = np.maximum(link, np.where(serves, -1, lightest))
                failing = np.maximum(failing, farthest)
            else:
                cost = np.where(serves, cost, np.inf)
        if self._links:
            cost = cost + self._cost_of_links(link, failing)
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
        self, requirement: Requirement, values: Floats | Bools, join: np.ufunc, *, absent: float
    ) -> Floats:
        """Reduce `values` [..., section] to [..., load], with `join` over each load's sections.

        A load that owns none of the requirement's sections gets `absent`.
        """
        slots = self._slots[requirement.sections.owner]
        return _reduced(values, slots, len(self._runs), join, absent)

    def _zones_of(self, requirement: Requirement) -> Ints:
        """Return the position of each section's zone in `_zones`."""
        return self._zone_numbers[link_zones.of_sections(self._job.layout, requirement.sections)]

    def _with_links(
        self, requirement: Requirement, section: Section, fields: list[Floats], passes: Bools
    ) -> tuple[Ints, Floats]:
        """Return the index of the lightest links that meet a punching requirement, and their reach.

        The index is [set, option, load], and is past the end of the list where no links serve. The
        reach is [set, option, zone], as the offset of the last perimeter that fails without links.
        `section` and `fields` are as `Requirement.placed` returns them, and `passes` says which
        sections need no links.
        """
        job, offset = self._job, requirement.sections.offset
        slots, zones = self._slots[requirement.sections.owner], self._zones_of(requirement)
        # Find the offset of each zone's last perimeter with links. The code's own demand sets how
        # far the links run, even in a design to a target β.
        if requirement.values:
            passes = requirement.utilisation(job, fields[CODE_EFFECT], section, code=True) <= 1
        last_failing = _reduced(offset * ~passes, zones, len(self._zones), np.maximum, 0.0)
        last = link_zones.last_reinforced(job, self._zones, last_failing)
        share = fields[LINK_SHARE] * (offset <= last[..., zones])

        # Bisect the list of links, which is in order of weight.
        shape = (*last.shape[:-1], len(self._runs))
        low, high = np.zeros(shape, np.intp), np.full(shape, len(self._links))
        while (low < high).any():
            middle = np.minimum((low + high) // 2, len(self._links) - 1)
            ratio = self._link_ratios[middle][..., slots] * share
            passing = requirement.utilisation(job, fields[EFFECT], section, ratio) <= 1
            serves = self._by_load(requirement, passing, np.logical_and, absent=True)
            low, high = np.where(serves, low, middle + 1), np.where(serves, middle, high)
        return high, last_failing

    def _cost_of_links(self, link: Ints, last_failing: Floats) -> Floats:
        """Return the cost [set, option, load] of links, given as `_with_links` gives them."""
        last = link_zones.last_reinforced(self._job, self._zones, last_failing)
        last_index = np.searchsorted(self._job.code.punching.offsets, last - 1e-9)
        rates = self._link_costs[last_index, np.arange(len(self._zones))] * (last > 0)
        rate = _reduced(rates, self._zone_slots, len(self._runs), np.add, 0.0)
        # An index of −1 stands for no links, and picks the added ratio of 0.
        cost = np.append(self._link_ratios, [0.0, 0.0])[link] * rate
        return np.where(link < len(self._links), cost, np.inf)

    def _link_options(self) -> list[Bars]:
        """Return the links that meet the code's detailing at the least depth, lightest first."""
        job, largest = self._job, max(_LARGEST_LINK, self._sizes[0])
        section = Section(0.0, self._h - job.cover - self._sizes[-1], self._h)

        def meets_rules(links: Bars) -> bool:
            rules = job.code.link_rules(links.diameter, links.spacing, section, job.strengths)
            return all(demand <= limit for demand, limit, _ in rules.values())

        small = [each for each in self._brief.catalogue if each.diameter <= largest]
        return sorted(filter(meets_rules, small), key=lambda each: each.diameter / each.spacing)

    def _rates_of_links(self) -> Floats:
        """Return the cost of links, as [last reinforced perimeter, zone], for a link ratio of 1.

        The first index is into the code's offsets. The final zone is that of no load, and has none.
        """
        job, zones = self._job, self._zones[:-1]
        offsets, owners = np.array(job.code.punching.offsets), link_zones.owners(job.layout)
        last = link_zones.last_reinforced(job, zones, offsets[:, None])
        extents, volumes = (
            link_zones.extents(job, zones, last),
            np.zeros((len(last), len(zones) + 1)),
        )
        for index, zone in enumerate(zones.tolist()):
            areas = {
                each: link_zones.outline(job, zone, each).area for each in set(extents[:, index])
            }
            leg = link_zones.leg_length(job, int(owners[zone]))
            volumes[:, index] = [areas[each] * leg for each in extents[:, index]]
        return np.asarray(volumes * _STEEL_DENSITY * self._brief.rate_for_links)

    def _most_links(self, requirement: Requirement) -> Floats:
        """Return the greatest link ratio that each section could have: 0 except in punching."""
        ratio = self._link_ratios.max(initial=0) * requirement.limit_state.takes_links
        return np.asarray(ratio * requirement.ends[:, LINK_SHARE].max(axis=0))
