"""Checks that loads lie on the raft, and moves any that overhang it by a rounding error."""

from collections.abc import Iterable

from raftxl.errors import RaftError, quoted
from raftxl.model.loads import MAX_LOADS, Load
from raftxl.model.plan import place_off
from raftxl.model.raft import Raft
from raftxl.model.shapes import SNAP
from raftxl.model.walls import MAX_JOINTS, with_whole_walls


def placed(loads: Iterable[Load], raft: Raft) -> tuple[Load, ...]:
    """The loads, each as `on_raft` returns it, and with each wall made whole.

    Repeated names and too many loads are refused.
    """
    by_name: dict[str, Load] = {}
    for load in loads:
        if not isinstance(load, Load):
            raise RaftError(f"loads holds {quoted(load)}, which is not a Load.")
        if load.name.casefold() in by_name:
            raise RaftError(f"The name {quoted(load.name)} is used twice. Give each load its own.")
        by_name[load.name.casefold()] = on_raft(load, raft, f"The load {quoted(load.name)}")
    joints = sum(not load.has_size for load in by_name.values())
    for count, things, most in (
        (len(by_name) - joints, "loads", MAX_LOADS),
        (joints, "joints of walls", MAX_JOINTS),
    ):
        if count > most:
            raise RaftError(f"There are {count:,} {things}; the limit is {most:,}.")
    return with_whole_walls(list(by_name.values()), raft)


def on_raft(load: Load, raft: Raft, subject: str) -> Load:
    """The load, which is refused if it is off the slab. `subject` names it in the message.

    One that overhangs a rectangular raft by no more than `SNAP` is moved onto it. A joint
    with no size is passed, since its load goes to its wall.
    """
    if not load.has_size:
        return load
    if raft.outline or raft.openings:
        if where := place_off(load.footprint, raft.plan):
            holes = [a.name for a in raft.openings if a.shape.polygon.intersects(load.footprint)]
            over = f", over opening_{holes[0]}" if holes else ""
            raise RaftError(
                f"{subject} is off the raft at {where}{over}. x and y are its centre, and they and "
                "its sizes are in m."
            )
        return load
    x0, x1, y0, y1 = load.bounds
    for axis, low, high, side in (("x", x0, x1, raft.length), ("y", y0, y1, raft.width)):
        if low < -SNAP or high > side + SNAP:
            raise RaftError(
                f"{subject} is off the raft: it runs from {axis} = {low:.6g} to {high:.6g} m, and "
                f"the raft from 0 to {side:.10g} m. x and y are its centre, and they and its sizes "
                "are in m."
            )
    return within(load, raft.length, raft.width)


def within(load: Load, length: float, width: float) -> Load:
    """The load, moved just far enough to lie within 0 ≤ x ≤ `length` and 0 ≤ y ≤ `width`, in m.

    One that is too long to fit is centred, and is also trimmed unless it is round or at an angle.
    This is for an overhang that comes from rounding: the caller must refuse a larger one.
    """
    x0, x1, y0, y1 = load.bounds
    if x0 >= 0 and y0 >= 0 and x1 <= length and y1 <= width:
        return load
    x = length / 2 if x1 - x0 > length else load.x - min(x0, 0.0) - max(x1 - length, 0.0)
    y = width / 2 if y1 - y0 > width else load.y - min(y0, 0.0) - max(y1 - width, 0.0)
    if load.angle or load.diameter:
        return load.moved(x=x, y=y)
    return load.moved(x=x, y=y, size_x=min(load.size_x, length), size_y=min(load.size_y, width))
