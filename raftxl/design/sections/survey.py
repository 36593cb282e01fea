"""Reads the demand at every candidate section, and keeps those that can govern."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from raftxl.arrays import Floats, Ints, greatest_in_groups, numbered
from raftxl.design.effects.load_effects import PURPOSES, LoadEffects, Worst
from raftxl.design.job import Job
from raftxl.design.sections.bearings import Bearings
from raftxl.design.sections.clusters import clusters
from raftxl.design.sections.family import BOTTOM, Cut, Family, Sections
from raftxl.design.sections.footing import WholeWidths
from raftxl.design.sections.punching import Perimeters
from raftxl.design.sections.shear_lines import ShearLines
from raftxl.design.sections.strips import Strips

_CELL = 3.0  # thicknesses: the worst section in each square of this side is kept, for β
# No steel and no links make one section in shear this much weaker than another in its row.
_CANNOT_GOVERN = 0.15
_MOST_NUMBERS = 8_000_000  # in memory at once


@dataclass(frozen=True, eq=False)
class Surveyed:
    """Sections cut at their depths, and their worst demand for each purpose."""

    family: Family
    cut: Cut
    d: Floats
    worst: dict[str, Worst]

    @property
    def sections(self) -> Sections:
        return self.cut.sections

    def effect(self, purpose: str) -> Floats:
        """The demand, as if the section's bars were surely in tension."""
        return self.family.effect(self.worst[purpose].components)

    def possible_demand(self, purpose: str) -> Floats:
        """With less fading past contraflexure, since that point moves with the ground."""
        return 0.7 * self.effect(purpose) + 0.3 * self.worst[purpose].demand


def families(job: Job, effects: LoadEffects, *, links: bool) -> dict[str, Family]:
    layout, code = job.layout, job.code
    groups = clusters(layout, effects) if len(effects.states["ultimate"]) else []
    return {
        "strips": Strips(layout),
        "widths": WholeWidths(layout),
        "bands": WholeWidths(layout, code),
        "lines": ShearLines(layout, code.shear_in_tension),
        "faces": Perimeters(layout, code, groups, at_face=True),
        "perimeters": Perimeters(layout, code, groups, links=links),
        "bearings": Bearings(layout),
    }


def measured(family: Family, effects: LoadEffects, sections: Sections, d: Floats) -> Surveyed:
    cut = family.cut(sections, d)
    purposes = PURPOSES if isinstance(family, Strips) else PURPOSES[:1]
    return Surveyed(family, cut, d, effects.worst(cut.components, family.demand, purposes))


def survey(
    family: Family,
    effects: LoadEffects,
    depths: Callable[[Sections], Floats],
    harmless: Callable[[Sections], Floats] | None = None,
) -> Sections:
    """Of sections that the same steel crosses in the same part of the slab, the worst.

    A section in shear is also left out if its demand is below what `harmless` gives.
    """
    every = family.candidates
    if isinstance(family, WholeWidths) or not len(every):
        return every
    every = every[np.argsort(every.site, kind="stable")]
    # The two faces' depths differ little, so one line serves both here.
    d = depths(replace(every, faces=np.full_like(every.faces, BOTTOM)))
    states = len(effects.combinations) * (4 if effects.patterned else 1)
    size = _MOST_NUMBERS // ((18 + family.in_plane) * (effects.parts.count + states))
    demands, possible, shares = [], [], []
    for start in range(0, len(every), size):
        found = measured(family, effects, every[start : start + size], d[start : start + size])
        if not found.worst:
            return every[:0]
        each = np.column_stack([worst.demand for worst in found.worst.values()])
        demands.append(np.where(found.cut.exists[:, None], each, -np.inf))
        possible.append(found.possible_demand(next(iter(found.worst))))
        shares.append(np.column_stack([found.cut.share, found.cut.mat_share]))
    demand, share = np.concatenate(demands), np.concatenate(shares)
    place = (every.site,) if family.both_ways else cells(family, every).T
    alike = numbered(
        *(every.row, every.piece, every.owner, every.sign, *every.faces.T),
        *(*np.round(200 * share).T, *place),
    )
    kept = np.unique([greatest_in_groups(alike, each) for each in demand.T])
    kept = kept[np.isfinite(demand[kept, 0])]
    if not isinstance(family, Strips):
        rivals = numbered(every.row[kept], every.offset[kept])
        greatest = np.full(len(kept), -np.inf)
        np.maximum.at(greatest, rivals, demand[kept, 0])
        least = np.minimum(_CANNOT_GOVERN * greatest, greatest)[rivals]
        if harmless:
            least = np.maximum(least, harmless(every[kept]))
        kept = kept[np.concatenate(possible)[kept] >= least - 1e-9]
    return every[kept]


def cells(family: Family, sections: Sections) -> Ints:
    """[section, axis]. The squares are laid from the slab's centre, to be the same in a mirror."""
    layout = family.layout
    h = np.array([piece.thickness for piece in layout.pieces])[sections.piece]
    side = np.maximum(_CELL * h, np.sqrt(layout.slab.area / 200))[:, None]
    places = np.round((sections.centre - layout.bounds.mean(axis=1)) / side, 6)
    return np.asarray(np.round(places), dtype=np.intp)
