"""Reads the beam shear on arcs, as the mean over the short straight lines that are their steps.

Each step is an ordinary line of `shear_lines`, and is moved, clipped and corrected as such.
An arc's *site* is the index of its first step among those lines. `arcs` says where they lie.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from raftxl.arrays import Columns, Floats, Ints, numbered
from raftxl.design import geometry
from raftxl.design.effects.parts import Parts
from raftxl.design.layout import NO_LOAD, Layout
from raftxl.design.sections.family import Cut, Sections

# The index of the component that is a nearby load's whole force over the length of the line.
_FANNING = 1


@dataclass(frozen=True, eq=False)
class ShearArcs(Columns):
    """A table of arcs, in the order of their sites.

    Attributes:
        lines: [arc, step]. The indices of its steps among the family's lines.
        counts: [arc]. How far it counts, from 0 to 1, as its wall's checks fade in.
    """

    lines: Ints
    counts: Floats


class ArcCut(Cut):
    """Sections of which some may be arcs. Any other is taken as an arc of one step.

    Args:
        cut_lines: places sections that are straight lines, for their effective depths.
        segments_at: gives the whole segments of some lines, for their effective depths.
    """

    def __init__(
        self,
        layout: Layout,
        arcs: ShearArcs,
        sections: Sections,
        d: Floats,
        cut_lines: Callable[[Sections, Floats], Cut],
        segments_at: Callable[[Ints, Floats], Floats],
    ) -> None:
        super().__init__(sections)
        is_arc = np.isin(sections.site, arcs.lines[:, 0])
        own = arcs[np.searchsorted(arcs.lines[:, 0], sections.site[is_arc])]
        self.counts[is_arc] = own.counts

        # List the pairs of a section and one of its lines. Arcs that overlap share steps, which are
        # cut once. Their owners may differ, so a step is cut with none.
        straight, curved = np.flatnonzero(~is_arc), np.flatnonzero(is_arc)
        section = np.concatenate([straight, curved.repeat(own.lines.shape[1])])
        site = np.concatenate([sections.site[straight], own.lines.ravel()])
        is_step = is_arc[section]
        owner = np.where(is_step, NO_LOAD, sections.owner[section])
        pairs = replace(sections[section], site=site, owner=owner)
        alike = numbered(site, owner, pairs.sign, pairs.faces[:, 0], d[section])
        first = np.unique(alike, return_index=True)[1]
        self._lines = cut_lines(pairs[first], d[section[first]])

        # Each step that exists counts by its length.
        whole = segments_at(site, d[section])
        lengths = np.where(is_step, geometry.lengths(whole), 1.0) * self._lines.exists[alike]
        total = np.bincount(section, lengths, len(sections))
        weights = lengths / np.maximum(total, 1e-9)[section]
        self.exists = total > 0
        self._mean = csr_array((weights, (section, alike)), (len(sections), len(first)))
        self._mean.eliminate_zeros()

        shares = self._lines.share[alike]
        for axis in (0, 1):
            owners = sections.owner[section[is_step]]
            shares[is_step, axis] = layout.share_of_extras(whole[is_step], owners, axis)
            self.share[:, axis] = np.bincount(section, weights * shares[:, axis], len(sections))

    def components(self, parts: Parts) -> Floats:
        """Return [section, component, part] in kN/m, in the order that `ShearLines` describes."""
        each = self._lines.components(parts)
        means = np.asarray(self._mean @ each.reshape(len(each), -1)).reshape(-1, *each.shape[1:])
        # A load's force fans out over the whole arc, and not over each step afresh.
        means[:, _FANNING] = self._mean.power(2) @ each[:, _FANNING]
        return np.asarray(means * self.counts[:, None, None])

    def segments(self, index: int) -> Floats:
        lines = self._mean.indices[self._mean.indptr[index] : self._mean.indptr[index + 1]]
        return np.concatenate([np.zeros((0, 2, 2)), *map(self._lines.segments, lines)])
