"""Accurate results on a raft whose one mesh is too coarse at the loads.

The plan is halved again and again into *tiles*. A *close-up* is the whole raft solved once more, on
triangles that are fine in one tile and grow quickly outside it. It is made only when a result in
that tile is asked for. The tiles do not depend on what is asked, so a point always gives the same
answer. The *elastic length* is the distance over which the slab spreads a load.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from raftxl.analysis.model import Model
from raftxl.analysis.solution import QUANTITIES, Peaks, Solution
from raftxl.analysis.spacing import Box, TooLarge, elastic_length_of
from raftxl.arrays import Floats, Ints
from raftxl.caching import remembered
from raftxl.model.combination import Combination
from raftxl.model.fields import unchecked
from raftxl.model.frame import Frame
from raftxl.model.loads import Load
from raftxl.model.raft import Raft
from raftxl.progress import report_progress

if TYPE_CHECKING:
    from raftxl.analysis.triangles.sizes import Sizes

# The most tiles that one request may touch, since each takes seconds to solve.
MAX_CLOSE_UPS = 32

# A tile is halved if its mesh would have more corners than this, which is about 25,000 nodes.
_CORNERS_IN_A_TILE = 2_800
# The mesh stays fine for this many slab thicknesses beyond a tile, or one elastic length if less.
_MARGIN = 2.0


@dataclass(frozen=True, eq=False)
class CloseUps:
    """Reads the solution `whole` where its mesh is fine enough, and a close-up where it is not.

    `whole` is the raft under `combination` of `loads`. `frame` serves only for messages.
    """

    whole: Solution
    loads: tuple[Load, ...]
    combination: Combination
    frame: Frame

    def at(self, quantities: Sequence[str], points: Floats) -> Floats:
        """The quantities at `points` [point, 2], as [point, quantity] in `Solution`'s units.

        If `whole` is too coarse for any one of the quantities, all are read from close-ups. Raises
        `TooLarge` if that would take more than `MAX_CLOSE_UPS`.
        """
        if not set(quantities) & set(self.whole.slab.unresolved):
            return self.whole.at(quantities, points)[:, :, 0]
        tiles = list(self._tiles(points))
        if len(tiles) > MAX_CLOSE_UPS:
            raise TooLarge(
                f"These points lie in {len(tiles):,} parts of the raft that each need a fine mesh "
                f"of their own; the limit is {MAX_CLOSE_UPS}. Map a smaller area at a time."
            )
        found = np.empty((len(points), len(quantities)))
        for tile, inside in tiles:
            found[inside] = self._solved(tile).at(quantities, points[inside])[:, :, 0]
        return found

    def peaks(self) -> Peaks:
        """The greatest settlement, pressure and angular distortion, each with its place.

        They come from `whole`, unless it is too coarse for settlement. Then each is sought again in
        the close-up of the tile where `whole` puts it. Other tiles are not searched.
        """
        rough = self.whole.peaks()
        if "settlement" not in self.whole.slab.unresolved:
            return rough
        tiles = [next(self._tiles(np.array([peak.place])))[0] for peak in rough]
        return Peaks(
            *(self._solved(tile).peaks(within=self._focus(tile))[n] for n, tile in enumerate(tiles))
        )

    @cached_property
    def _raft(self) -> Raft:
        """The raft without the user's size of mesh, so that a close-up is graded at the loads.

        Raises `TooLarge` for the method "grid", since close-ups are made of triangles.
        """
        if self.whole.raft.method == "grid":
            raise TooLarge(
                'method is "grid", and no grid within the limit of nodes is fine enough at these '
                'loads. Use "plate".'
            )
        return unchecked(self.whole.raft, mesh=None)

    @cached_property
    def _sizes(self) -> "Sizes":
        """The sizes that the triangles would have if the whole raft were meshed finely."""
        from raftxl.analysis.triangles.sizes import main_elastic_length, sizes_for

        return sizes_for(self._raft, self.loads, "result", main_elastic_length(self._raft))

    @cached_property
    def _margin(self) -> float:
        """How far beyond a tile the mesh stays fine, in m."""
        return min(_MARGIN * self._raft.thickness, elastic_length_of(self._raft))

    def _focus(self, tile: Box) -> Box:
        """The tile with its margin all round, which is where its close-up is fine."""
        x0, y0, x1, y1 = tile
        return x0 - self._margin, y0 - self._margin, x1 + self._margin, y1 + self._margin

    def _tiles(self, points: Floats) -> Iterator[tuple[Box, Ints]]:
        """Each tile that holds some of the points, with the indices of those points.

        A tile is halved across its longer side until a fine mesh of it is small enough, or until
        that side is under four times the margin.
        """
        from raftxl.analysis.triangles.sizes import likely_count

        plan = self._raft.plan
        waiting: list[tuple[Box, Ints]] = [(plan.bounds, np.arange(len(points)))]
        while waiting:
            tile, inside = waiting.pop()
            x0, y0, x1, y1 = tile
            if not len(inside):
                continue
            count = likely_count(replace(self._sizes, focus=self._focus(tile)), plan)
            if count <= _CORNERS_IN_A_TILE or max(x1 - x0, y1 - y0) < 4 * self._margin:
                yield tile, inside
                continue
            x, y = (x0 + x1) / 2, (y0 + y1) / 2
            if x1 - x0 >= y1 - y0:
                first, second, before = (x0, y0, x, y1), (x, y0, x1, y1), points[inside, 0] < x
            else:
                first, second, before = (x0, y0, x1, y), (x0, y, x1, y1), points[inside, 1] < y
            waiting += [(first, inside[before]), (second, inside[~before])]

    def _solved(self, tile: Box) -> Solution:
        """The close-up of one tile."""
        return _close_up(self._raft, self.loads, self.combination, self.frame, self._focus(tile))


@remembered(MAX_CLOSE_UPS)
def _close_up(
    raft: Raft, loads: tuple[Load, ...], combination: Combination, frame: Frame, focus: Box
) -> Solution:
    """Solve the raft with a mesh that is fine only in `focus`."""
    report_progress("Refining the mesh on a part of the raft")
    solution = Model(raft, loads, frame=frame, focus=focus).solve(combination)
    # The fields take far less memory than the matrices that give them, so they are all kept.
    solution.at(QUANTITIES, solution.slab.result_points[:1])
    solution.slab.release()
    return solution
