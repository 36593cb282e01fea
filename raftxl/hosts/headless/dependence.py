"""Finds the formulas that depend on given cells, directly or through others."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from raftxl.formulas.addresses import Address, Area


class Readers:
    """An index from cells to the formulas that read them.

    `reads` gives the areas that each formula's cell reads. `spread` uses up the index of ranges, so
    a second call will not find again the readers of a range that the first call reached.
    """

    def __init__(self, reads: Mapping[Address, Sequence[Area]]) -> None:
        self._readers: dict[Area, list[Address]] = defaultdict(list)
        for cell, areas in reads.items():
            for area in areas:
                self._readers[area].append(cell)
        self._ranges: dict[str, list[Area]] = defaultdict(list)
        for area in self._readers:
            if area.size > 1:
                self._ranges[area.sheet].append(area)
        # For each sheet, the top, left, bottom and right of its ranges, as [4, range].
        self._bounds = {
            sheet: np.array([(a.top, a.left, a.bottom, a.right) for a in areas]).T
            for sheet, areas in self._ranges.items()
        }

    def spread(self, origins: dict[Address, Address]) -> None:
        """Add to `origins` every cell that depends on a cell already in it.

        `origins` maps each affected cell to the cell where the effect began. A new cell is given
        the origin of the cell through which it was reached.
        """
        waiting = list(origins)
        for cell in waiting:
            for area in (Area.at(cell), *self._take_ranges(cell)):
                for reader in self._readers.get(area, ()):
                    if reader not in origins:
                        origins[reader] = origins[cell]
                        waiting.append(reader)

    def _take_ranges(self, cell: Address) -> list[Area]:
        """The ranges that hold `cell`. Each range is returned only once, and then struck out."""
        if cell.sheet not in self._bounds:
            return []
        top, left, bottom, right = self._bounds[cell.sheet]
        in_rows = (top <= cell.row) & (cell.row <= bottom)
        found = np.flatnonzero(in_rows & (left <= cell.column) & (cell.column <= right))
        bottom[found] = 0  # no cell lies above row 1, so these are never found again
        return [self._ranges[cell.sheet][index] for index in found]
