"""The cheapest extra bars and links at each load, for given mats.

Extra bars are on the pitch of the mat or twice it, so that they fall between its bars.
Arrays are [set of mats, option for the extra bars, load], and the last load is none.
Each load's bars are priced in full, though like sets that overlap are then laid and costed once.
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
from raftxl.design.limit_states import demand_and_capacity as ls
from raftxl.design.limit_states.provided_steel import BarLayer
from raftxl.design.sections.family import BOTTOM
from raftxl.design.sizing import requirement as fields
from raftxl.design.sizing.brief import Brief
from raftxl.design.sizing.crowding import uncrowded
from raftxl.design.sizing.requirement import Requirement
from raftxl.design.steel import link_zones
from raftxl.design.steel.schedule import TONNES, extra_zones
from raftxl.model.reinforcement import Bars

_LARGEST_LINK = 20.0  # mm
_STEEL_DENSITY = 7.85  # t/m³
_EITHER_DEPTH = 1.02  # in punching a layer's ratio is over its own depth, not the mean


@dataclass(frozen=True, eq=False)
class Priced:
    """Every option for the extra bars, with the links that it needs and the cost of both."""

    mats: list[BarLayer]
    extras: BarLayer
    links: Ints  # among the options for links, or −1 for none
    costs: Floats  # endless where an option does not serve

    @property
    def least(self) -> Floats:
        """For each set of mats, with each load's cheapest option whatever its neighbours have."""
        return np.asarray(self.costs.min(axis=1).sum(axis=1))


@dataclass(frozen=True)
class Choice:
    cost: float
    rows: dict[str, Bars | None]


class AtLoads:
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
        self._requirements = [
            a[np.argsort(self._slots[a.sections.owner], kind="stable")] for a in requirements
        ]
        self._sizes = np.array(brief.bars)
        slot, axis = np.nonzero(self._runs)
        areas = shapely.area(extra_zones(job, self._loads[slot], axis, self._sizes[:, None]))
        self._plan = TONNES * brief.steel_rate * areas @ np.eye(len(self._runs))[slot]
        self._links = self._link_options() if (brief.links if links is None else links) else []
        self._ratios = np.array([link_ratio(a.diameter, a.spacing) for a in self._links])
        self._link_costs = self._costs_of_links() if self._links else np.zeros((0, 0))
        self._needs = [
            each.least_area(job, brief, self._most_links(each)) for each in self._requirements
        ]

    def least_cost(self, mats: list[BarLayer], *, relaxed: bool = False) -> Floats:
        """[set]: a lower bound. `relaxed` only asks whether any bottom bars could serve the top."""
        wanted = np.zeros((len(mats[0].area), len(self._runs)))
        heaviest = max(each.area for each in self._brief.catalogue)
        areas = [
            np.full_like(m.area, heaviest) if relaxed and i < 2 else m.area
            for i, m in enumerate(mats)
        ]
        for each, need in zip(self._requirements, self._needs, strict=True):
            sections, best = each.sections, each.ends.max(axis=0)
            weights = sections.weights * (_EITHER_DEPTH if each.both_ways else 1)
            is_bottom = sections.faces == BOTTOM
            layers = (
                np.hstack([weights * is_bottom, weights * ~is_bottom]).T * best[fields.MAT_SHARE]
            )
            share = (weights * is_bottom * best[fields.SHARE_X : fields.MAT_SHARE].T).sum(axis=1)
            lacking = (need - np.hstack(areas) @ layers) / np.maximum(share, 1e-9)
            wanted = np.maximum(wanted, self._by_load(each, lacking, np.maximum, 0.0))
        pitches = self._pitches(mats)
        lightest = (
            METRE * np.pi * self._sizes[0] ** 2 / 4 / np.nan_to_num(pitches, nan=1e-9).max(axis=1)
        )
        thickest = (
            METRE
            * np.pi
            * self._sizes[-1] ** 2
            / 4
            / np.nan_to_num(pitches, nan=np.inf).min(axis=1)
        )
        if relaxed:
            lightest, thickest = np.zeros(1), heaviest * self._runs.any(axis=1)
        cost = np.where(wanted > 0, np.clip(wanted, lightest, 1e30) * self._plan[0], 0)
        return np.asarray(np.where(wanted > thickest, np.inf, cost).sum(axis=1))

    def priced(self, mats: list[BarLayer], *, with_top: bool) -> Priced:
        """Without `with_top`, sections that count on the top bars are left out."""
        job, extras = self._job, self._options(mats)
        mats = [mat[..., None] for mat in mats]
        meets_rules = meets_face_rules(job, Face(self._h, mats[:2], extras, self._runs * 1.0))
        plan = np.vstack([0 * self._plan[0], self._plan, self._plan])
        fits = (meets_rules | ~self._runs.any(axis=1)) & ~np.isnan(extras.spacing)
        cost, link = np.where(fits, extras.area * plan, np.inf), np.full(fits.shape, -1)
        for each in self._requirements:
            each = each if with_top else each[(each.sections.faces == BOTTOM).all(axis=1)]
            if not len(each):
                continue
            section, read = each.placed(job, mats, extras[..., self._slots[each.sections.owner]])
            passes = each.utilisation(job, read[fields.EFFECT], section) <= 1
            serves = self._by_load(each, passes, np.logical_and, True)
            more = np.full(cost.shape, np.inf)
            if self._links and each.limit_state is ls.PUNCHING:
                link, more = self._with_links(each, section, read, passes)
                link = np.where(serves, -1, link)
            cost = cost + np.where(serves, 0, more)
        return Priced(mats, extras, link, cost)

    def chosen(self, priced: Priced, index: int, budget: float) -> Choice | None:
        """For one set of mats: bars that also fit where they overlap, if under `budget`."""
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
        """[set, once and twice, load]: NaN where that is not listed, or misses a mat's bars."""
        x, y = (np.where(self._runs[:, axis], mats[axis].spacing, np.nan) for axis in (0, 1))
        wider, closer = np.fmax(x, y)[:, None], np.fmin(x, y)[:, None]
        pitches = wider * np.array([[1], [2]])
        suits = np.isin(pitches, self._brief.spacings) & np.isin(pitches / closer, (1, 2))
        return np.where(suits, pitches, np.nan)

    def _options(self, mats: list[BarLayer]) -> BarLayer:
        """The first option is no extra bars."""
        pitches = self._pitches(mats).repeat(len(self._sizes), axis=1)
        spacing = np.concatenate([np.full_like(pitches[:, :1], np.inf), pitches], axis=1)
        return BarLayer.of(np.concatenate([[0], self._sizes, self._sizes])[:, None], spacing)

    def _by_load(
        self, each: Requirement, values: Floats | Bools, join: np.ufunc, absent: float
    ) -> Floats:
        """[..., load] from [..., section]."""
        slots, starts = np.unique(self._slots[each.sections.owner], return_index=True)
        joined = np.full((*values.shape[:-1], len(self._runs)), absent, dtype=values.dtype)
        joined[..., slots] = join.reduceat(values, starts, axis=-1)
        return np.asarray(joined)

    def _with_links(
        self, each: Requirement, section: Section, read: list[Floats], passes: Bools
    ) -> tuple[Ints, Floats]:
        """The lightest links that serve, by halving the list, and their cost."""
        job, offset, slots = self._job, each.sections.offset, self._slots[each.sections.owner]
        if each.values:
            passes = each.utilisation(job, read[fields.CODE_EFFECT], section, code=True) <= 1
        last = link_zones.last_reinforced(
            job.code, self._by_load(each, offset * ~passes, np.maximum, 0.0)
        )
        share = read[fields.LINK_SHARE] * (offset <= last[..., slots])
        low, high = np.zeros(last.shape, np.intp), np.full(last.shape, len(self._links))
        while (low < high).any():
            middle = np.minimum((low + high) // 2, len(self._links) - 1)
            ratio = self._ratios[middle][..., slots] * share
            passing = each.utilisation(job, read[fields.EFFECT], section, ratio) <= 1
            serves = self._by_load(each, passing, np.logical_and, True)
            low, high = np.where(serves, low, middle + 1), np.where(serves, middle, high)
        extent = np.searchsorted(job.code.punching.offsets, last - 1e-9)
        rate = self._link_costs[extent, np.arange(len(self._runs))]
        return high, np.append(self._ratios, np.inf)[high] * rate

    def _link_options(self) -> list[Bars]:
        """Those that keep the rules of detailing at the least depth, the lightest first."""
        job, largest = self._job, max(_LARGEST_LINK, self._sizes[0])
        section = Section(0.0, self._h - job.cover - self._sizes[-1], self._h)
        return sorted(
            (
                each
                for each in self._brief.catalogue
                if each.diameter <= largest
                and all(
                    demand <= limit
                    for demand, limit, _ in job.code.link_rules(
                        each.diameter, each.spacing, section, job.strengths
                    ).values()
                )
            ),
            key=lambda each: each.diameter / each.spacing,
        )

    def _costs_of_links(self) -> Floats:
        """[last reinforced perimeter, load], for legs that would fill the whole plan area."""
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
        ratio = self._ratios.max(initial=0) * (each.limit_state is ls.PUNCHING)
        return np.asarray(ratio * each.ends[:, fields.LINK_SHARE].max(axis=0))
