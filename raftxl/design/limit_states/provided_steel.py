"""The steel that crosses sections. Sizes are in mm, and areas in mm² per metre.

A *mat* is the bars of one face in one direction. *Extra bars* lie between those of the bottom mats
under one load, which is the *owner* of the sections that count on them. A *piece* is a part of the
slab with one thickness and one set of mats.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from raftxl.arrays import Floats, Ints, Real
from raftxl.codes.base import Section
from raftxl.codes.slab import METRE, area_per_metre, link_ratio
from raftxl.design.job import Job
from raftxl.design.sections.family import BOTTOM, Cut, Sections
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.model.reinforcement import MATS, Bars, Reinforcement
from raftxl.notices import warn

# Sections are placed by their effective depth, so a mat that was not given takes the depth of these
# bars. Its area is still NaN.
_STAND_IN = Bars(20.0, 200.0)


@dataclass(frozen=True, eq=False)
class BarLayer:
    """Parallel bars, as arrays that broadcast against sections.

    Where there are no bars, the diameter `bar` is 0 and the spacing is infinite.
    """

    bar: Floats
    spacing: Floats
    area: Floats

    @classmethod
    def of(cls, bar: Real, spacing: Real) -> Self:
        """From diameters and spacings that broadcast together."""
        bar, spacing = np.broadcast_arrays(bar, spacing)
        return cls(bar, spacing, area_per_metre(bar, spacing))

    @classmethod
    def listed(cls, bars: list[Bars | None]) -> Self:
        """With one entry for each of `bars`, where None stands for no bars."""
        sizes = [(each.diameter, each.spacing) if each else (0, np.inf) for each in bars]
        return cls.of(*np.reshape(sizes, (-1, 2)).astype(float).T)

    def __getitem__(self, index: Any) -> Self:
        return type(self)(self.bar[index], self.spacing[index], self.area[index])


class Stack:
    """The two layers of bars that are in tension at sections, one lying on the other.

    The bars along x are outermost. A layer is as thick as its largest bar, extra bars included, and
    all its bars take that depth. The attributes broadcast to [..., section], so that a design can
    try many bars at once.

    Args:
        mats: the four mats at each section, in the order of `MATS`.
        extra: the extra bars of each section's owner.

    Attributes:
        h: the slab's thickness.
        bars: the largest diameter in the layer along x, and in that along y.
        beneath: the thickness of the x layer on which the y layer lies.
        depths: the effective depth of each layer.
        d: their mean, weighted by how much each layer counts at the section.
    """

    def __init__(self, job: Job, sections: Sections, mats: list[BarLayer], extra: BarLayer) -> None:
        layout = job.layout
        self._job, self._weights, self._mats, self.extra = job, sections.weights.T, mats, extra
        self.h = np.round([METRE * piece.thickness for piece in layout.pieces], 9)[sections.piece]
        self._is_bottom = (sections.faces == BOTTOM).T
        # The added row is for sections with no owner, which index it with `NO_LOAD`.
        runs = np.vstack([layout.runs, [False, False]])[sections.owner].T
        bottom = [np.maximum(mats[axis].bar, extra.bar * runs[axis]) for axis in (0, 1)]
        self.bars = [self._of_face(axis, bottom[axis], mats[2 + axis].bar) for axis in (0, 1)]
        self.beneath = self._of_face(1, bottom[0], mats[2].bar)
        self.depths = [
            np.maximum(self.h - job.cover - self.bars[0] / 2, 1.0),
            np.maximum(self.h - job.cover - self.beneath - self.bars[1] / 2, 1.0),
        ]
        self.d: Floats = self._weights[0] * self.depths[0] + self._weights[1] * self.depths[1]

    def area(self, axis: int, share: Real, mat_share: Real) -> Floats:
        """The area of the bars along `axis` that cross each section, as a mean over its length.

        `share` and `mat_share` are the fractions of that length which the extra bars and the mat
        cross.
        """
        mat = self._of_face(axis, self._mats[axis].area, self._mats[2 + axis].area)
        return np.asarray(mat_share * mat + share * self._is_bottom[axis] * self.extra.area)

    def section(self, shares: tuple[Real, Real], mat_share: Real, *, both_ways: bool) -> Section:
        """The strip one metre wide that a design code is given for each section.

        Args:
            shares: the fraction of each section that the extra bars cross, along x and along y.
            mat_share: the fraction that the mats cross.
            both_ways: whether the layers resist together, as in punching. The area is then from the
                code's mean of their steel ratios, which gives way to the ratio of one layer as its
                weight rises from a half to 1. Otherwise each layer counts by its weight.
        """
        x, y = (self.area(axis, shares[axis], mat_share) for axis in (0, 1))
        if both_ways:
            x, y, lead = x / self.depths[0], y / self.depths[1], self._weights[0] - self._weights[1]
            ratio = self._job.code.mean_steel_ratio(x, y)
            if lead.any():
                ratio = ratio + np.abs(lead) * (np.where(lead > 0, x, y) - ratio)
            return Section(ratio * self.d, self.d, self.h)
        along_x, mats = self._weights[0] >= 0.5, self._mats
        # The y bars lie on the x bars, so a missing mat along x leaves both unknown.
        area = self._weights[0] * x + np.where(self._weights[1] > 0, self._weights[1] * y, 0)
        spacings = (self._of_face(i, mats[i].spacing, mats[2 + i].spacing) for i in (0, 1))
        bar, spacing = np.where(along_x, *self.bars), np.where(along_x, *spacings)
        return Section(area, self.d, self.h, bar, spacing)

    def _of_face(self, axis: int, bottom: Floats, top: Floats) -> Floats:
        """`bottom` at sections whose bars along `axis` are in tension at the bottom, else `top`."""
        is_bottom = self._is_bottom[axis]
        return bottom if is_bottom.all() else np.where(is_bottom, bottom, top)


class ProvidedSteel:
    """All the bars of a raft, as arrays. It refuses bars for a load or region that is unknown.

    Attributes:
        mats: in the order of `MATS`, each [piece]. The area of a mat that was not given is NaN.
        extras, links: [load + 1]. The last entry has no bars, and is the one that `NO_LOAD` picks.
    """

    def __init__(self, job: Job, reinforcement: Reinforcement) -> None:
        _require_known(job, reinforcement)
        self.job, self.reinforcement, layout = job, reinforcement, job.layout
        self.mats = []
        for name in MATS:
            given = [reinforcement.mat(name, piece.name) for piece in layout.pieces]
            layer = BarLayer.listed([each or _STAND_IN for each in given])
            layer.area[[each is None for each in given]] = np.nan
            self.mats.append(layer)
        names = [load.name for load in layout.loads]
        self.extras = BarLayer.listed([*(reinforcement[f"extra_{each}"] for each in names), None])
        self.links = BarLayer.listed([*(reinforcement[f"links_{each}"] for each in names), None])

    def stack(self, sections: Sections) -> Stack:
        """The layers in tension at these sections."""
        mats = [mat[sections.piece] for mat in self.mats]
        return Stack(self.job, sections, mats, self.extras[sections.owner])

    def depths(self, sections: Sections) -> Floats:
        """[section]: the mean effective depth, in m."""
        return np.asarray(self.stack(sections).d / METRE)

    def section(self, cut: Cut, *, both_ways: bool) -> Section:
        """The area and depth at each of the placed sections in `cut`. See `Stack.section`."""
        shares = cut.share[:, 0], cut.share[:, 1]
        return self.stack(cut.sections).section(shares, cut.mat_share, both_ways=both_ways)

    def link_ratio(self, owner: Ints) -> Floats:
        """For each load, the area of its links' legs over the plan area that they serve."""
        return link_ratio(self.links.bar[owner], self.links.spacing[owner])


def _require_known(job: Job, reinforcement: Reinforcement) -> None:
    """Raise `RaftError` for bars whose label names an unknown load or region.

    It also warns of bars that cannot count: any given for an area.
    """
    layout = job.layout
    loads = {load.name.casefold(): index for index, load in enumerate(layout.loads)}
    regions = {region.name.casefold(): region.name for region in job.raft.regions}
    for label, bars in reinforcement.rows:
        if not bars or label in MATS:
            continue
        kind, _, name = label.partition("_")
        if kind not in ("extra", "links"):
            # A region's mat has a label such as top_x_core, so the region's name follows "x_".
            if name[2:].casefold() not in regions:
                known = suggestion(name[2:], regions.values()) if regions else ""
                raise RaftError(f"raft has {quoted(label)}, but no region of that name. {known}")
        elif name.casefold() not in loads:
            known = suggestion(name, (load.name for load in layout.loads)) if loads else ""
            raise RaftError(
                f"raft has {quoted(label)}, but no load is named {quoted(name)}. {known}"
            )
        elif layout.is_area[loads[name.casefold()]]:
            warn(f"{label} is not counted, since an area has no bars of its own. Use a region.")
