"""Chooses, from the walls that a drawing could mean, those that the joints show to be in the frame.

A wall that the frame does not have, such as a partition, must not be taken for one that it has. It
would spread loads that are really concentrated, and with a height it would stiffen the slab.

`points` are the joints' places, and `is_loose` says which of them have no size.
"""

from collections.abc import Sequence

import numpy as np

from raftxl.arrays import Bools
from raftxl.model.loads import WALL_ASPECT
from raftxl.notices import warn
from raftxl.readers.frames.walls.drawn import DrawnWall
from raftxl.readers.frames.walls.geometry import (
    PlanWall,
    Points,
    RingWall,
    StraightWall,
    run_together,
)
from raftxl.readers.frames.walls.rows import WIDEST_SPACING

# m. Two walls are equally well centred on a joint if they are so to within about this.
_AS_CENTRED = 0.02
# A ring stands on at least this many joints.
_FEWEST_IN_A_RING = 3
# One wall's elements may be this many times as long as its neighbours', in the same mesh.
_COARSEST = 1.75


def supported_walls(drawn: Sequence[DrawnWall], points: Points, is_loose: Bools) -> list[PlanWall]:
    """The walls that stand on the joints, with those that should run through a corner first.

    They are not yet butted together.
    """
    likeliest = _likeliest(drawn, points[is_loose])
    holding = {each: each.room.holds(points) for each in likeliest}
    several = {each: held for each, held in holding.items() if _stands_on(each.wall, points[held])}
    walls_at = sum(several.values(), np.zeros(len(points), dtype=int))
    # A wall is meshed in the frame if it has joints of its own as well as those at its ends. For
    # each joint, `mesh` is the widest spacing in any meshed wall that holds it, or else 0.
    is_in_one_wall = is_loose & (walls_at == 1)
    mesh = np.zeros(len(points))
    for each, held in several.items():
        if held.sum() > 2 and is_in_one_wall[held].any():
            mesh[held] = np.maximum(mesh[held], _widest_spacing(each.wall, points[held]))
    chosen = []
    for each, held in holding.items():
        if each in several:
            # One that only borrows the joints of meshed walls would have been meshed like them.
            is_borrowed = mesh[held].all() and not is_in_one_wall[held].any()
            longest_element = max(_COARSEST * mesh[held].max(), WIDEST_SPACING)
            is_unmeshed = _widest_spacing(each.wall, points[held]) > longest_element
            is_in_frame = not (is_borrowed and is_unmeshed)
        else:
            is_in_frame = not walls_at[held].any() and _can_spread(each.wall, points[held])
        if is_in_frame:
            chosen.append(_reaching(each, points[held]))
    return sorted(chosen, key=_precedence)


def _likeliest(drawn: Sequence[DrawnWall], joints: Points) -> list[DrawnWall]:
    """The walls that some joint prefers to every other wall that runs the same way through it.

    A joint prefers the wall on which it is best centred, then one that need not be carried on to
    reach it, and then the narrowest. So neither a footing round a wall, nor the strip between a
    face and a drawn centre line, is taken for the wall.
    """
    ranked: dict[int, list[tuple[int, bool, float, int]]] = {}
    for at, each in enumerate(drawn):
        held = np.flatnonzero(each.room.holds(joints))
        is_within, offsets = each.wall.holds(joints[held]), each.wall.offsets(joints[held])
        for joint, within, offset in zip(held.tolist(), is_within, offsets, strict=True):
            rank = (round(offset / _AS_CENTRED), not within, each.wall.width, at)
            ranked.setdefault(joint, []).append(rank)
    preferred = set()
    for ranks in ranked.values():
        order = [at for *_, at in sorted(ranks)]
        for place, at in enumerate(order):
            if not any(run_together(drawn[at].wall, drawn[other].wall) for other in order[:place]):
                preferred.add(at)
    return [drawn[at] for at in sorted(preferred)]


def _stands_on(wall: PlanWall, joints: Points) -> bool:
    """Whether these joints, which the wall holds, are enough to support a wall of its shape."""
    if isinstance(wall, RingWall):
        return len(joints) >= _FEWEST_IN_A_RING
    return bool(joints.size and np.ptp(wall.local(joints).real) > wall.width / 2)


def _widest_spacing(wall: PlanWall, joints: Points) -> float:
    """The greatest distance between neighbouring joints. Those of a ring are taken to be even."""
    if isinstance(wall, RingWall):
        return wall.length / len(joints)
    return float(np.diff(np.sort(wall.local(joints).real)).max())


def _can_spread(wall: PlanWall, joints: Points) -> bool:
    """Whether a wall could carry a load at the one place where these joints are.

    Outside the wall's middle third, the load could be spread only by pulling on the far end. Such a
    joint is more likely to be a column that is not drawn.
    """
    if isinstance(wall, RingWall) or not joints.size or wall.length <= WALL_ASPECT * wall.width:
        return False
    return bool(abs(wall.local(joints).real.mean() - wall.length / 2) <= wall.length / 6)


def _reaching(drawn: DrawnWall, joints: Points) -> PlanWall:
    """The wall, with its ends suited to the joints that it holds.

    It is carried on past a joint that stands in a column or a wall at its end. If it is drawn far
    beyond its last joint, the frame has no wall there, so it ends at that joint.
    """
    wall, room = drawn.wall, drawn.room
    if not (isinstance(wall, StraightWall) and isinstance(room, StraightWall)):
        return wall
    along = np.sort(wall.local(joints).real)
    first, last = along[0] - wall.width / 2, along[-1] + wall.width / 2
    spacing = _widest_spacing(wall, joints) if _stands_on(wall, joints) else wall.length
    furthest = max(spacing, WIDEST_SPACING)
    is_cut_at_start, is_cut_at_end = first > furthest, wall.length - last > furthest
    if is_cut_at_start or is_cut_at_end:
        warn("A wall that is drawn far beyond its last joint is ended at that joint.")
    low, high = wall.local(room.extremes).real
    return wall.between(
        first if is_cut_at_start else max(min(first, 0.0), low),
        last if is_cut_at_end else min(max(last, wall.length), high),
    )


def _precedence(wall: PlanWall) -> tuple[float, ...]:
    """A key that puts rings first, then the thicker walls, and then the longer."""
    if isinstance(wall, RingWall):
        return (0,)
    return 1, -round(wall.width, 2), -round(wall.length, 2), round(abs(wall.direction.imag), 3)
