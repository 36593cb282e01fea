"""Where lines for beam shear meet the stiff walls that support the slab.

The slab cannot shear along a line through a stiff wall without shearing the wall. So a line ends at
the wall's face, and each *stretch* between walls is checked by itself. Slab that is close to such
walls passes its load straight to them, and its check fades out.

A line lies at a *station* along its unit normal, and spans a *window* along its tangent. Those two
vectors are its *frame*. d is the effective depth, and h the thickness. Lengths are in m. The
distances at which the checks fade are by judgement, and are not from a code.
"""

import numpy as np
import shapely

from raftxl.arrays import Bools, Floats, Ints
from raftxl.design import geometry
from raftxl.design.layout import Layout

# In effective depths. A stretch that ends on walls is not checked if each of them has only the
# first length of it to support, and is checked in full from the second.
_ACROSS_A_TOE = 1.0, 2.0
# In effective depths. A line is not checked if all of it is within the first distance of stiff
# walls, and is checked in full if any of it is as far away as the second.
_BESIDE_A_WALL = 0.5, 1.0
# In thicknesses. The slab hands its moment over to a wall within this length of the wall's end, or
# within half the wall's height if that is less.
_HANDING_OVER = 1.5
# The points at which a segment's distance from the walls is measured, as fractions of its length.
_SAMPLES = np.linspace(0, 1, 17)


class Supports:
    """The stiff walls of a raft, as the lines for beam shear see them.

    Attributes:
        edges: by piece, the sides of its slab less what lies under stiff walls, like `Piece.edges`.
    """

    def __init__(self, layout: Layout) -> None:
        stiff = np.array([load.is_stiff for load in layout.loads], dtype=bool)
        self._walls = shapely.union_all(layout.footprints[stiff])
        widths = [load.centre_line.width for load in layout.loads if load.is_stiff]
        self._widest = max(widths, default=0.0)
        self._lowest = min((load.height for load in layout.loads if load.height), default=0.0)
        self.edges = [piece.edges for piece in layout.pieces]
        if stiff.any():
            free = (shapely.difference(piece.shape, self._walls) for piece in layout.pieces)
            self.edges = [geometry.segments_of(geometry.inset(shape))[0] for shape in free]
            # Only walls divide a line into stretches, so this shape has no openings or free edges.
            everywhere = shapely.buffer(layout.slab.envelope, np.ptp(layout.bounds, axis=1).sum())
            self._faces = geometry.segments_of(
                shapely.difference(everywhere.envelope, self._walls)
            )[0]
            shapely.prepare(self._walls)

    def split(
        self, frame: Floats, stations: Floats, windows: Floats, h: float
    ) -> tuple[Ints, Floats]:
        """Divide lines at the walls. Return the index of each stretch's line, and its window.

        `windows` is [line, low and high end]. A stretch's window runs on under the wall at its end,
        because the force that the wall passes down near the line goes straight to the ground, as a
        column's does. The stretches on its two sides share that force by their lengths.
        """
        if self._walls.is_empty:
            return np.arange(len(stations)), windows
        line, stretch = geometry.clip_lines(self._faces, frame[0], frame[1], stations, windows)
        size, wider = np.diff(stretch)[:, 0], stretch.copy()
        for end, step in enumerate((-1, 1)):
            # The stretches of a line come in order, so the next on this side is a step away.
            beside = np.clip(np.arange(len(line)) + step, 0, max(len(line) - 1, 0))
            shared = (line[beside] == line) & (beside != np.arange(len(line)))
            beyond = np.where(shared, stretch[beside, 1 - end], windows[line, end])
            # A line may run a long way under a wall, of which only the nearest h counts.
            under = np.minimum(np.abs(beyond - stretch[:, end]), h)
            wider[:, end] += step * under * size / (size + shared * size[beside])
        return line, wider

    def to_run_through(self, frame: Floats, stations: Floats, windows: Floats, h: float) -> Bools:
        """Return which of some lines right across the slab must be checked through the walls.

        They are those of which nothing else would be checked in full. Lines near a wall's end are
        left out. There the slab hands its moment over to the wall, and the two act as one block.
        """
        nearby = stations + min(self._lowest / 2, _HANDING_OVER * h) * np.array([[-1], [0], [1]])
        toes = [self._leave_only_toes(frame, each, windows, h) for each in nearby]
        return np.asarray(np.all(toes, axis=0))

    def _leave_only_toes(self, frame: Floats, stations: Floats, windows: Floats, h: float) -> Bools:
        """Return whether walls cut each line into stretches that are all short enough to fade out.

        A line that runs along a wall, and not across it, does not count.
        """
        if self._walls.is_empty:
            return np.zeros(len(stations), dtype=bool)
        line, stretch = geometry.clip_lines(self._faces, frame[0], frame[1], stations, windows)
        size, whole = np.diff(stretch)[:, 0], np.diff(windows)[:, 0]
        longest, under = np.zeros(len(stations)), whole - np.bincount(line, size, len(stations))
        np.maximum.at(longest, line, size)
        # Count the walls that it meets by its stretches. None is crossed for over twice its width.
        crossings = np.bincount(line, minlength=len(stations)) + 1
        crosses = (under > 1e-6) & (under < 2 * self._widest * crossings)
        return np.asarray(crosses & (longest < 2 * _ACROSS_A_TOE[1] * h))

    def degree(self, segments: Floats, line: Ints, d: Floats) -> Floats:
        """Return how far each line is checked, from 0 to 1, given how close it lies to the walls.

        `segments` is [segment, start and end, x and y], and `line` gives the line that each is part
        of. `d` is by line.
        """
        if self._walls.is_empty:
            return np.ones(len(d))
        # A short stretch across a toe or a shaft spans onto the walls at its ends. Its mean shear
        # would be mostly the twisting shear of a free edge, which such a stub cannot fail in.
        length = np.bincount(line, geometry.lengths(segments), len(d))
        short = (length < 2 * _ACROSS_A_TOE[1] * d)[line]
        on_wall = shapely.dwithin(self._walls, shapely.points(segments[short]), 1e-3)
        ends = np.bincount(line[short], on_wall.sum(axis=1), len(d)).clip(max=2)
        across = np.where(ends, geometry.ramp(length / ends.clip(1) / d, *_ACROSS_A_TOE), 1.0)

        # Most segments are clear of the walls at their middles, and need no more points tried.
        depth = d[line]
        distance = _BESIDE_A_WALL[1] * depth
        near = shapely.distance(self._walls, shapely.points(segments.mean(axis=1))) < distance
        points = segments[near, :1] + _SAMPLES[:, None] * np.diff(segments[near], axis=1)
        distance[near] = shapely.distance(self._walls, shapely.points(points)).max(axis=1)
        beside = np.zeros(len(d))
        np.maximum.at(beside, line, geometry.ramp(distance / depth, *_BESIDE_A_WALL))
        return np.minimum(across, beside)
