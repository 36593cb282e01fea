"""Rotates a raft and its loads into the axes of its bars, with the origin at its box's corner.

The user's axes are those in which the plan was typed, perhaps a national grid. The checks need the
bars to run along x and y, so they work in the bars' axes. A `Frame` converts between the two.
The *box* is the raft's bounding box in the bars' axes, and the origin is at its least x and y.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats
from raftxl.model.loads import Action, Load, turn
from raftxl.model.placement import placed, within
from raftxl.model.raft import Raft
from raftxl.model.shapes import SNAP, Shape
from raftxl.notices import collect_warnings, warn

G = TypeVar("G", bound=BaseGeometry)

_DECIMALS = 7  # turned coordinates in m are rounded to this many, to remove floating-point noise

# These three decide when `warn_if_turned` warns. They are matters of judgement.
_LEAST_RECTANGULARITY = 0.7  # on a scale from 0 for a circle to 1 for a rectangle
_ALIGNED = 2  # degrees: an edge this near to x or y counts as running along it
_MOST_ALONG_AXES = 0.25  # the fraction of the perimeter that may run along x or y


@dataclass(frozen=True)
class Frame:
    """Axes turned anticlockwise by `angle` degrees, with their origin at the user's (x, y)."""

    angle: float = 0.0
    x: float = 0.0
    y: float = 0.0

    def to_user(self, points: ArrayLike) -> Floats:
        """Points [..., 2] in these axes, as the user's coordinates."""
        return np.asarray(np.asarray(points, dtype=float) @ self.axes + (self.x, self.y))

    def from_user(self, points: ArrayLike) -> Floats:
        """Points [..., 2] in the user's coordinates, as coordinates in these axes."""
        return np.asarray((np.asarray(points, dtype=float) - (self.x, self.y)) @ self.axes.T)

    def geometry_to_user(self, geometry: G) -> G:
        return shapely.transform(geometry, self.to_user)

    @property
    def axes(self) -> Floats:
        """Each row is one of these axes, as a unit vector in the user's."""
        along = turn(self.angle)
        return np.array([[along.real, along.imag], [-along.imag, along.real]])


def in_bar_axes(raft: Raft, loads: Iterable[Load]) -> tuple[Raft, tuple[Load, ...], Frame]:
    """The raft and its loads with the bars along x and y, and the frame of those axes.

    The loads are checked to lie on the slab. An outline that is a rectangle in the bars' axes is
    replaced by `length` and `width`.
    """
    loads = placed(loads, raft)
    frame = Frame()
    if raft.outline or raft.openings or raft.bar_angle:
        # The origin is at the least x and the least y of the slab's edge, in the turned axes.
        edge = shapely.get_coordinates(raft.plan.exterior)
        turned = Frame(raft.bar_angle, *edge[0])
        frame = Frame(raft.bar_angle, *turned.to_user(turned.from_user(edge).min(axis=0)).tolist())
        with collect_warnings(wanted=False):  # any warnings were given when the raft was made
            raft = _raft_in(frame, raft)
    loads = tuple(_load_in(frame, load) for load in loads)
    if raft.outline is None:
        loads = tuple(within(load, raft.length, raft.width) for load in loads)
    return raft, loads, frame


def warn_if_turned(raft: Raft) -> None:
    """Warn if the outline is mostly rectangular but is turned, while the bars run along x and y."""
    if raft.outline is None:
        return
    edges = np.diff(shapely.get_coordinates(raft.outline.polygon) @ [1, 1j])  # each as dx + i dy
    lengths = np.abs(edges)
    # Four times an edge's angle is the same for all the sides of a rectangle. So the mean of those
    # directions has a length near 1 for a rectangular plan, and its angle gives the plan's turn.
    mean = np.average(np.exp(4j * np.angle(edges)), weights=lengths)
    angle = math.degrees(np.angle(mean)) / 4
    is_rectangular = abs(mean) > _LEAST_RECTANGULARITY
    along_axes = np.abs(np.sin(2 * np.angle(edges))) < math.sin(math.radians(2 * _ALIGNED))
    share_along_axes = np.average(along_axes, weights=lengths)
    if is_rectangular and abs(angle) > _ALIGNED and share_along_axes < _MOST_ALONG_AXES:
        warn(
            f"The outline is turned by about {angle:.3g}°, but the bars run along x and y. If they "
            f"follow the edges, give bar_angle as {angle:.3g}; if not, give it as 0."
        )


def _raft_in(frame: Frame, raft: Raft) -> Raft:
    """The raft with all its shapes in the frame's axes.

    An outline that is a plain box is dropped.
    """

    def moved(shape: Shape) -> Shape:
        return Shape((np.round(frame.from_user(shape.corners), _DECIMALS) + 0.0).tolist())

    outline = moved(raft.outline or Shape.box(0, 0, raft.length, raft.width))
    x0, y0, length, width = outline.polygon.bounds
    box = shapely.box(0, 0, length, width)
    is_box = max(abs(x0), abs(y0)) <= SNAP and outline.polygon.covers(box.buffer(-SNAP))
    return replace(
        raft,
        length=length,
        width=width,
        outline=None if is_box else outline,
        openings=tuple(replace(each, shape=moved(each.shape)) for each in raft.openings),
        regions=tuple(replace(each, shape=moved(each.shape)) for each in raft.regions),
        bar_angle=0.0,
    )


def _load_in(frame: Frame, load: Load) -> Load:
    """The load in the frame's axes, with its moments and horizontal forces turned too.

    Its angle is brought within ±45° by quarter turns, each of which swaps `size_x` and `size_y`.
    The angle becomes 0 for a round load, or if it moves the end of the longer side by no more than
    `SNAP`.
    """
    if frame == Frame() and not load.angle:
        return load

    def turned(_case: str, action: Action) -> Action:
        moments, horizontal_forces = (
            np.array([[action.mx, action.my], [action.hx, action.hy]]) @ frame.axes.T
        ).tolist()
        return Action(action.force, *moments, *horizontal_forces)

    def centre_of(each: Load) -> dict[str, float]:
        x, y = np.round(frame.from_user((each.x, each.y)), _DECIMALS).tolist()
        return {"x": x, "y": y}

    quarters = round((load.angle - frame.angle) / 90)
    angle = load.angle - frame.angle - 90 * quarters
    if load.diameter or abs(math.radians(angle)) * max(load.size_x, load.size_y) <= SNAP:
        angle = 0.0
    size_x, size_y = (load.size_y, load.size_x) if quarters % 2 else (load.size_x, load.size_y)
    joints = tuple(joint.moved(**centre_of(joint)) for joint in load.joints)
    moved = load.moved(**centre_of(load), size_x=size_x, size_y=size_y, angle=angle, joints=joints)
    return moved.with_each_action(turned)
