"""Puts loads on a plan, or a rectangle round them, and gives them the sizes or walls they lack.

The frame and the drawing may have different origins. The "shift" is the x and y, in m, that are
added to every load's position to bring them together.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from raftxl.arrays import Floats
from raftxl.errors import RaftError, quoted
from raftxl.model.schedule import SIZE_HEADINGS, Point, ScheduledLoad
from raftxl.notices import collect_warnings, warn
from raftxl.readers.frames.cases import listed
from raftxl.readers.frames.columns import DrawnSizes, drawn_sizes, note_sizes
from raftxl.readers.frames.plan import Plan
from raftxl.readers.frames.shifts import column_shifts
from raftxl.readers.frames.walls.among_columns import is_a_core, is_in_wall
from raftxl.readers.frames.walls.geometry import RingWall, as_xy
from raftxl.readers.frames.walls.given import is_column, wall_of
from raftxl.readers.frames.walls.joining import join_walls
from raftxl.readers.frames.walls.left_out import note_left_out
from raftxl.readers.frames.walls.shifts import with_wall_shifts

# Lengths in m are rounded to this many decimals, to remove the rounding error of a change of unit.
_LENGTH_DIGITS = 9
# An overhang, a column's side or a wall's width above these, in m, is taken to have been given in
# mm by mistake.
_GREATEST_OVERHANG, _GREATEST_COLUMN, _GREATEST_WALL = 50, 10, 3
# A load's centre must be more than this many m inside the slab's edges to be on the slab.
_EDGE_MARGIN = 0.01


@dataclass(frozen=True)
class Placed:
    """Loads that stand on a raft, each with a size or a wall.

    Attributes:
        loads: those that were given, in their order, and then any walls that their joints make,
            and then any shares of the joints at those walls' junctions.
        sides: the raft's "length" and "width" in m, if it is a rectangle from the origin that the
            plan or the overhang gives. Otherwise it is empty.
        notes: the warnings that reading the plan and placing the loads gave.
        shift: what was added to the loads' positions, in m.
    """

    loads: Sequence[ScheduledLoad]
    sides: Mapping[str, float]
    notes: tuple[str, ...]
    shift: Point


def place_loads(
    loads: Sequence[ScheduledLoad],
    plan: Plan | None = None,
    overhang: float | None = None,
    column_size: float | None = None,
    wall_width: float | None = None,
    *,
    earlier_shift: Point | None = None,
    earlier_sizes: Mapping[str, Mapping[str, float]] | None = None,
    earlier_walls: Sequence[ScheduledLoad] = (),
    earlier_columns: Collection[str] = (),
) -> Placed:
    """Move the loads onto the `plan`, or put a rectangle round them, and size or join each.

    `overhang` is in m, from the outer loads' centres and the walls' centre lines. `column_size` is
    the side in m of any load that has no other size, and `wall_width` is the width in m of any wall
    that has no other.

    A load keeps its own size. Failing that it takes that of a drawn column, or joins a wall, or
    takes its earlier size, and lastly takes `column_size`.

    Args:
        earlier_shift: that of the last import. It is used if neither the plan nor `overhang` gives
            one.
        earlier_sizes: that import's sizes, by the load's name.
        earlier_walls: the rows that it made for walls, in the files' own positions.
        earlier_columns: the names of its columns within walls, which do not become mere joints.
    """
    for name, value, most in (
        ("overhang", overhang, _GREATEST_OVERHANG),
        ("column_size", column_size, _GREATEST_COLUMN),
        ("wall_width", wall_width, _GREATEST_WALL),
    ):
        if value is not None and not 0 < value <= most:
            hint = ", which looks like mm" if value > most else ""
            raise RaftError(f"{name} is {value:g}{hint}. Give it in m, above 0 and up to {most}.")
    rows = [_with_width(_with_sizes(load, {}), wall_width) for load in loads]
    sides, earlier_sizes = plan.sides if plan else {}, earlier_sizes or {}
    with collect_warnings() as notes:
        # The rows stay in the files' own positions until the end.
        shift = np.array(earlier_shift or (0.0, 0.0))
        if plan:
            shift = _shift_onto(plan, rows, overhang, shift)
            drawn = _sizes_on(plan, rows, shift)
            rows = [_with_sizes(row, drawn.sizes.get(at, {})) for at, row in enumerate(rows)]
        rows = _with_earlier_sizes(rows, earlier_sizes, among=earlier_columns)
        sized_later = [name for name, sizes in earlier_sizes.items() if sizes]
        rows = join_walls(rows, plan, complex(*shift), wall_width, earlier_walls, sized_later)
        if plan:
            note_sizes(drawn, rows)
            note_left_out(plan, rows, complex(*shift), drawn.unloaded)
        elif overhang:
            shift, sides = _rectangle_round(rows[: len(loads)], rows[len(loads) :], overhang)
        if shift.round(6).any():
            warn(f"The loads are moved by {shift[0]:.10g} m in x and {shift[1]:.10g} m in y.")
        rows = _all_sized(_with_earlier_sizes(rows, earlier_sizes), column_size)
    along_x, along_y = shift.tolist()
    moved = [row.moved((along_x, along_y)) for row in rows]
    along_x, along_y = (shift.round(6) + 0.0).tolist()
    return Placed(moved, sides, (*(plan.notes if plan else ()), *notes), (along_x, along_y))


def load_positions(loads: Sequence[ScheduledLoad]) -> Floats:
    """The x and y of each load in m, as an array of shape (loads, 2)."""
    return np.array([[round(each, _LENGTH_DIGITS) for each in load.place] for load in loads])


def _outermost(loads: Sequence[ScheduledLoad]) -> Floats:
    """The least and the greatest x and y that `overhang` is measured from, of shape (2, 2).

    They take in the loads' centres, and the centre lines of rings and of walls given by their ends.
    """
    lines = [as_xy(wall.extremes) for wall in map(wall_of, loads) if wall]
    points = np.concatenate([load_positions(loads), *lines])
    return np.array([points.min(axis=0), points.max(axis=0)])


def _rectangle_round(
    loads: Sequence[ScheduledLoad], made: Sequence[ScheduledLoad], overhang: float
) -> tuple[Floats, dict[str, float]]:
    """The shift and the sides of the raft that reaches `overhang` beyond the loads.

    It is made larger where a wall would otherwise stand out over its edge. `made` are the walls
    that the joints among the loads have made, which reach a little past those at their corners.
    """
    low, high = _outermost(loads)
    low, high = low - overhang, high + overhang
    walls = [wall.footprint for wall in map(wall_of, [*loads, *made]) if wall]
    if walls:
        corners = shapely.total_bounds(walls).reshape(2, 2)
        low, high = np.minimum(low, corners[0]), np.maximum(high, corners[1])
    beyond = "centres and the walls' centre lines" if walls else "centres"
    warn(f"The raft is the rectangle {overhang:g} m beyond the outer loads' {beyond}.")
    length, width = (high - low).round(6).tolist()
    return -low, {"length": length, "width": width}


def _sizes_on(plan: Plan, loads: Sequence[ScheduledLoad], shift: Floats) -> DrawnSizes:
    """The sizes that the plan gives. A load that already names its wall takes only a column's."""
    unsized = {at for at, load in enumerate(loads) if not load.has_size}
    points = load_positions(loads) + shift
    drawn = drawn_sizes(plan.columns, points, unsized, plan.name)
    sizes = {
        at: own
        for at, own in drawn.sizes.items()
        if not loads[at].joint_of or is_column(_with_sizes(loads[at], own))
    }
    # A joint at the centre of a core must not take the whole core's outline for its size.
    sizes = {
        at: own
        for at, own in sizes.items()
        if not is_a_core(_with_sizes(loads[at], own).moved(tuple(shift)), plan, points)
    }
    # The joints of a finely meshed wall may lie within a column. It is still its own load's.
    for at, column in drawn.shared.items():
        if is_column(_with_sizes(loads[at], column.sizes)) and is_in_wall(column, plan):
            sizes[at] = column.sizes
    return replace(drawn, sizes=sizes)


def _shift_onto(
    plan: Plan, loads: Sequence[ScheduledLoad], overhang: float | None, earlier: Floats
) -> Floats:
    """The shift from the frame's origin to the drawing's, which puts every load on the slab.

    The result has shape (2,). `earlier` is the shift of the last import, or zeros. If no shift will
    do, the loads are refused.
    """
    names, points = [load.name for load in loads], load_positions(loads)
    # A ring may stand round an opening, so a point of its wall is tested in place of its centre.
    tested = points.copy()
    for at, wall in enumerate(map(wall_of, loads)):
        if isinstance(wall, RingWall):
            tested[at] = as_xy(wall.extremes)[0]
    inside = plan.slab.buffer(-_EDGE_MARGIN)
    shapely.prepare(inside)

    def off_slab(shift: Floats) -> list[str]:
        """The names of the loads that this shift leaves off the slab, or on its very edge."""
        return list(np.array(names)[~shapely.contains_xy(inside, *(tested + shift).T)].tolist())

    # The drawing and the overhang may each suggest a shift. List those to try, best first.
    by_columns = with_wall_shifts(column_shifts(plan.columns, points), plan, points)
    if len(by_columns) > 1:
        by_columns = [shift for shift in by_columns if not off_slab(shift)]
    corner = np.array(plan.slab.bounds[:2])
    by_overhang = [corner + overhang - _outermost(loads)[0]] if overhang else []
    if len(by_columns) == 1:
        shifts = [*by_columns, *by_overhang]
    elif earlier.any():
        shifts = [*by_overhang, earlier, np.zeros(2)]
    elif by_columns and min(len(points), len(plan.columns)) > 2:
        # The loads belong on the columns, so it would be wrong to leave them where they are.
        if not by_overhang:
            raise RaftError(
                f"The loads fit the columns of {plan.name} in more than one place. Give both one "
                "origin, or give --set overhang= from the left and bottom edges."
            )
        shifts = by_overhang
    else:
        shifts = [np.zeros(2), *by_overhang]
    shift = next((shift for shift in shifts if not off_slab(shift)), None)
    if shift is None:
        # The slab's bounds are in x and y, and the loads' in u and v.
        x0, y0, x1, y1 = plan.slab.bounds
        (u0, v0), (u1, v1) = points.min(axis=0), points.max(axis=0)
        is_too_small = u1 - u0 > x1 - x0 or v1 - v0 > y1 - y0
        remedy = (
            "No shift can mend that. Check the loads' unit, and the drawing's with --plan-unit."
            if is_too_small
            else "Give both one origin, draw the columns, or give --set overhang= from the left "
            "and bottom edges."
        )
        raise RaftError(
            f"The loads {listed(off_slab(shifts[0]))} are not on the slab of {plan.name}. It runs "
            f"from ({x0:.7g}, {y0:.7g}) to ({x1:.7g}, {y1:.7g}) m, and the loads from "
            f"({u0:.7g}, {v0:.7g}) to ({u1:.7g}, {v1:.7g}). {remedy}"
        )
    if by_overhang and shift is not by_overhang[0]:
        warn(f"overhang is not used, since {plan.name} shows where the loads are.")
    return shift


def _with_sizes(load: ScheduledLoad, sizes: Mapping[str, float]) -> ScheduledLoad:
    """The load with `sizes` added to its own, replacing any under the same headings.

    The sizes are put first among its keys, so that they stand together when it is written to a
    table.
    """
    own = {key: round(float(load[key]), _LENGTH_DIGITS) for key in SIZE_HEADINGS if key in load}
    all_sizes = own | {heading: float(size) for heading, size in sizes.items()}
    return ScheduledLoad({**all_sizes, **load, **all_sizes})


def _with_width(load: ScheduledLoad, wall_width: float | None) -> ScheduledLoad:
    """The load, with `wall_width` if it is a wall by its ends that has no width of its own."""
    if not load.is_by_ends or load.has_size:
        return load
    if wall_width is None:
        raise RaftError(
            f"The wall {quoted(load.name)} has no width. Give it one under the heading width, or "
            "give --set wall_width= in m."
        )
    warn(f"Each wall that has its ends but no width is taken as {wall_width:g} m wide.")
    return _with_sizes(load, {"width": wall_width})


def _with_earlier_sizes(
    loads: Sequence[ScheduledLoad],
    sizes: Mapping[str, Mapping[str, float]],
    among: Collection[str] | None = None,
) -> list[ScheduledLoad]:
    """Give their earlier sizes to the loads that need one, or only to those named `among` them."""
    return [
        _with_sizes(load, sizes.get(load.name, {}))
        if _needs_size(load) and (among is None or load.name in among)
        else load
        for load in loads
    ]


def _needs_size(load: ScheduledLoad) -> bool:
    return not (load.has_size or load.is_spread)


def _all_sized(loads: list[ScheduledLoad], column_size: float | None) -> list[ScheduledLoad]:
    """Give each load that still needs a size a square of `column_size`."""
    lacking = dict.fromkeys(load.name for load in loads if _needs_size(load))
    if not lacking:
        return loads
    if column_size is None:
        raise RaftError(
            f"The loads {listed(lacking)} have no size. Give --set column_size= in m, columns "
            "size_x and size_y beside their positions, or a --plan that draws them."
        )
    which = "Every load is" if len(lacking) == len(loads) else f"{listed(lacking)}: each is"
    warn(f"{which} taken as a column {column_size:g} m square. Give any wall its own size.")
    square = {"size_x": column_size, "size_y": column_size}
    return [_with_sizes(load, square) if _needs_size(load) else load for load in loads]
