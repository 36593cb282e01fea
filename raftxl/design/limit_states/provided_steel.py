"""The steel that crosses sections. Sizes are in mm, and areas in mm² per metre."""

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

_STAND_IN = Bars(20.0, 200.0)  # places the sections of a mat that was not given


@dataclass(frozen=True, eq=False)
class BarLayer:
    """Sizes and spacings that broadcast against sections. No bars are 0 mm and endlessly apart."""

    bar: Floats
    spacing: Floats
    area: Floats

    @classmethod
    def of(cls, bar: Real, spacing: Real) -> Self:
        bar, spacing = np.broadcast_arrays(bar, spacing)
        return cls(bar, spacing, area_per_metre(bar, spacing))

    @classmethod
    def listed(cls, bars: list[Bars | None]) -> Self:
        sizes = [(each.diameter, each.spacing) if each else (0, np.inf) for each in bars]
        return cls.of(*np.reshape(sizes, (-1, 2)).astype(float).T)

    def __getitem__(self, index: Any) -> Self:
        return type(self)(self.bar[index], self.spacing[index], self.area[index])


class Stack:
    """The two layers in tension at sections. `mats` are in the order of `MATS`.

    The bars along x are outermost. A layer is as thick as its largest bar, extra bars included,
    and all its bars take that depth.
    """

    def __init__(self, job: Job, sections: Sections, mats: list[BarLayer], extra: BarLayer) -> None:
        layout = job.layout
        self._job, self._weights, self._mats, self.extra = job, sections.weights.T, mats, extra
        self.h = np.round([METRE * piece.thickness for piece in layout.pieces], 9)[sections.piece]
        self._is_bottom = (sections.faces == BOTTOM).T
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
        mat = self._of_face(axis, self._mats[axis].area, self._mats[2 + axis].area)
        return np.asarray(mat_share * mat + share * self._is_bottom[axis] * self.extra.area)

    def section(self, shares: tuple[Real, Real], mat_share: Real, *, both_ways: bool) -> Section:
        x, y = (self.area(axis, shares[axis], mat_share) for axis in (0, 1))
        if both_ways:
            ratio = self._job.code.mean_steel_ratio(x / self.depths[0], y / self.depths[1])
            return Section(ratio * self.d, self.d, self.h)
        along_x, mats = self._weights[0] >= 0.5, self._mats
        # The y bars lie on the x bars, so a missing mat along x leaves both unknown.
        area = self._weights[0] * x + np.where(self._weights[1] > 0, self._weights[1] * y, 0)
        spacings = (self._of_face(i, mats[i].spacing, mats[2 + i].spacing) for i in (0, 1))
        bar, spacing = np.where(along_x, *self.bars), np.where(along_x, *spacings)
        return Section(area, self.d, self.h, bar, spacing)

    def _of_face(self, axis: int, bottom: Floats, top: Floats) -> Floats:
        is_bottom = self._is_bottom[axis]
        return bottom if is_bottom.all() else np.where(is_bottom, bottom, top)


class ProvidedSteel:
    """One set of bars. A missing mat's area is NaN, and the last of the extras is none."""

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
        mats = [mat[sections.piece] for mat in self.mats]
        return Stack(self.job, sections, mats, self.extras[sections.owner])

    def depths(self, sections: Sections) -> Floats:
        """In m."""
        return np.asarray(self.stack(sections).d / METRE)

    def section(self, cut: Cut, *, both_ways: bool) -> Section:
        shares = cut.share[:, 0], cut.share[:, 1]
        return self.stack(cut.sections).section(shares, cut.mat_share, both_ways=both_ways)

    def link_ratio(self, owner: Ints) -> Floats:
        return link_ratio(self.links.bar[owner], self.links.spacing[owner])


def _require_known(job: Job, reinforcement: Reinforcement) -> None:
    layout = job.layout
    loads = {load.name.casefold(): index for index, load in enumerate(layout.loads)}
    regions = {region.name.casefold(): region.name for region in job.raft.regions}
    for label, bars in reinforcement.rows:
        if not bars or label in MATS:
            continue
        kind, _, name = label.partition("_")
        if kind not in ("extra", "links"):
            if name[2:].casefold() not in regions:
                known = suggestion(name[2:], regions.values()) if regions else ""
                raise RaftError(f"raft has {quoted(label)}, but no region of that name. {known}")
        elif name.casefold() not in loads:
            known = suggestion(name, (load.name for load in layout.loads)) if loads else ""
            raise RaftError(
                f"raft has {quoted(label)}, but no load is named {quoted(name)}. {known}"
            )
        elif layout.is_area[index := loads[name.casefold()]]:
            warn(f"{label} is not counted, since an area has no bars of its own. Use a region.")
        elif kind == "links" and layout.is_wall[index]:
            warn(f"{label} is not counted, since links serve only in punching round a column.")
