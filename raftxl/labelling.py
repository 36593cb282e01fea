"""Finds places for a drawing's labels, so that none overprints another or hides a load.

The sheet's plan, the report's plans and the DXF all use it. Shapes and sizes are in any one unit,
which is the drawing's own. A *box* is its left, bottom, right and top. A *leader* is the line that
ties a label to its shape, when the two could not stand side by side.
"""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Bools, Floats

# The directions in which a label is tried, in order: above, below, right, left and the corners.
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
# These two are in heights of a line of text.
_GAPS = (0.1, 0.9, 2.0, 3.2)  # between a shape and its label. All but the first need a leader.
_ELBOW_ROOM = 0.4  # a label this near to another shape could be taken for that shape's
_SLENDER = 12  # a shape whose perimeter is this many times its width is labelled along its edge
_MOST_STATIONS = 48  # the places that are tried along the edge of a slender shape


@dataclass(frozen=True)
class Spot:
    """Where a label stands: its box, and the ends [end, x and y] of its leader if it has one."""

    box: Floats
    leader: Floats | None = None


class Labeller:
    """Hands out the free places on one drawing, to the labels in the order in which they ask.

    Args:
        line: the height of one line of text.
        limits: the box within which all labels must stay.
    """

    def __init__(
        self, line: float, limits: Sequence[float] = (-math.inf, -math.inf, math.inf, math.inf)
    ) -> None:
        self._line, self._limits = line, np.array(limits)
        self._shapes: list[BaseGeometry] = []
        self._tree = shapely.STRtree(self._shapes)
        self._taken = np.empty((0, 4))  # the boxes of the labels so far

    def keep_clear(self, *shapes: BaseGeometry) -> None:
        """Keep later labels off these shapes. The inside of a ring or an outline stays free."""
        self._shapes += shapes
        self._tree = shapely.STRtree(self._shapes)

    def claim(self, box: ArrayLike) -> Spot | None:
        """Take that very box for a label, or return None if it is not free."""
        boxes = np.array([box], dtype=float)
        return self._take(boxes[0]) if self._are_free(boxes)[0] else None

    def place(self, near: BaseGeometry, size: ArrayLike, *, inside: bool = False) -> Spot | None:
        """Take a place beside the shape `near`, or return None if none is free.

        `size` is the label's width and height. Each side of the shape is tried close to it, and
        then further off with a leader. With `inside`, the label is first tried on the shape itself.
        """
        half = np.asarray(size, dtype=float) / 2
        if inside:
            near = near.representative_point()
            if spot := self.claim(np.tile(near.coords[0], 2) + np.append(-half, half)):
                return spot
        starts, sides = self._starts(near)
        for gap in _GAPS:
            middles = starts + sides * (half + gap * self._line)
            boxes = np.hstack([middles - half, middles + half])
            free = np.flatnonzero(self._are_free(boxes))
            if not len(free):
                continue
            best = free[np.argmin(self._are_crowded(boxes[free], near))]
            box, start = boxes[best], starts[best]
            leader = np.array([start, np.clip(start, box[:2], box[2:])])
            return self._take(box, leader if gap > _GAPS[0] else None)
        return None

    def _take(self, box: Floats, leader: Floats | None = None) -> Spot:
        self._taken = np.vstack([self._taken, box])
        return Spot(box, leader)

    def _starts(self, near: BaseGeometry) -> tuple[Floats, Floats]:
        """The points from which a label may stand off, best first, and the direction from each.

        Both are [trial, x and y]. Most shapes are labelled round their bounding box. That of a skew
        wall or a ring is mostly empty, and a long wall's ends often meet others. So a slender shape
        is labelled along its own edge instead, as near to its middle as may be.
        """
        width = 2 * near.area / near.length if near.area else math.inf  # if it were a strip
        if near.length < _SLENDER * width:
            low, high = np.reshape(near.bounds, (2, 2))
            return (low + high) / 2 + _SIDES * (high - low) / 2, _SIDES
        edge, middle = near.boundary, near.centroid
        spaced = edge.interpolate(np.arange(_MOST_STATIONS) / _MOST_STATIONS, normalized=True)
        # A point just to each side of the middle finds the middle of each long side.
        beside = shapely.points(middle.coords[0] + _SIDES[:4] * width)
        first = edge.interpolate(edge.project(beside))
        stations = np.append(first, spaced[np.argsort(middle.distance(spaced), kind="stable")])
        starts = np.repeat(shapely.get_coordinates(stations), len(_SIDES), axis=0)
        return starts, np.tile(_SIDES, (len(stations), 1))

    def _are_free(self, boxes: Floats) -> Bools:
        """Whether each of the boxes [trial, 4] is within the limits, and clear of all else."""
        low, high = boxes[:, None, :2], boxes[:, None, 2:]
        overlaps = np.all((self._taken[:, :2] < high) & (self._taken[:, 2:] > low), axis=2)
        is_within = np.all((low >= self._limits[:2]) & (high <= self._limits[2:]), axis=(1, 2))
        free: Bools = is_within & ~overlaps.any(axis=1)
        free[self._tree.query(shapely.box(*boxes.T), "intersects")[0]] = False
        return free

    def _are_crowded(self, boxes: Floats, own: BaseGeometry) -> Bools:
        """Whether each box is close to a shape other than the one that its label is for."""
        room = _ELBOW_ROOM * self._line
        trials, shapes = self._tree.query(shapely.box(*boxes.T), "dwithin", room)
        return np.isin(np.arange(len(boxes)), trials[~own.equals(self._tree.geometries[shapes])])


def generous_width(text: str) -> float:
    """The width of a line of text over its font's size, where another program chooses the font.

    A machine that lacks the font that was asked for may use one as wide as DejaVu Sans.
    """

    def width(letter: str) -> float:
        if letter in "mwMW%@" or unicodedata.east_asian_width(letter) in "WF":
            return 1.0
        return 0.42 if letter in " fijlrtI.,:;-()" else 0.78 if letter.isupper() else 0.64

    return sum(map(width, text))
