"""Puts loads on a plan, or a rectangle round them, and gives them the sizes that they lack.

The frame and the drawing may have different origins. The "shift" is the x and y, in m, that are
added to every load's position to bring them together.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from raftxl.arrays import Floats
from raftxl.errors import RaftError
from raftxl.model.schedule import SIZE_HEADINGS, Point, ScheduledLoad
from raftxl.notices import collect_warnings, warn
from raftxl.readers.frames.cases import listed
from raftxl.readers.frames.columns import drawn_sizes
from raftxl.readers.frames.plan import Plan
from raftxl.readers.frames.shifts import column_shifts

# Lengths in m are rounded to this many decimals, to remove the rounding error of a change of unit.
_LENGTH_DIGITS = 9
# An overhang or a column's side above these, in m, is taken to have been given in mm by mistake.
_GREATEST_OVERHANG, _GREATEST_COLUMN = 50, 10
# A load's centre must be more than this many m inside the slab's edges to be on the slab.
_EDGE_MARGIN = 0.01


@dataclass(frozen=True)
class Placed:
    """Loads that stand on a raft, each with a size.

    Attributes:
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
    *,
    earlier_shift: Point | None = None,
    earlier_sizes: Mapping[str, Mapping[str, float]] | None = None,
) -> Placed:
    """Move the loads onto the `plan`, or put a rectangle round them, and give each a size.

    `overhang` is in m, from the outer loads' centres. `column_size` is the side in m of any load
    that has no other size.

    `earlier_shift` is the shift of the last import, and is used if neither the plan's columns nor
    `overhang` give one. `earlier_sizes` has that import's sizes by the load's name. A load keeps
    its own size. Failing that it takes the plan's, then its earlier one, and lastly `column_size`.
    """
    for name, value, most in (
        ("overhang", overhang, _GREATEST_OVERHANG),
        ("column_size", column_size, _GREATEST_COLUMN),
    ):
        if value is not None and not 0 < value <= most:
            hint = ", which looks like mm" if value > most else ""
            raise RaftError(f"{name} is {value:g}{hint}. Give it in m, above 0 and up to {most}.")
    names, points = [load.name for load in loads], load_positions(loads)
    sides: Mapping[str, float] = {}
    sized = [_with_sizes(load, {}) for load in loads]
    with collect_warnings() as notes:
        shift = np.array(earlier_shift or (0.0, 0.0))
        if plan:
            shift, sides = _shift_onto(plan, points, names, overhang, shift), plan.sides
            unsized = {at: load.name for at, load in enumerate(loads) if not load.has_size}
            for at, sizes in drawn_sizes(plan.columns, points + shift, unsized, plan.name).items():
                sized[at] = _with_sizes(sized[at], sizes)
        elif overhang:
            length, width = (np.ptp(points, axis=0) + 2 * overhang).round(6).tolist()
            shift, sides = overhang - points.min(axis=0), {"length": length, "width": width}
            warn(f"The raft is the rectangle {overhang:g} m beyond the outer loads' centres.")
        if shift.round(6).any():
            warn(f"The loads are moved by {shift[0]:.10g} m in x and {shift[1]:.10g} m in y.")
        sized = _all_sized(sized, earlier_sizes or {}, column_size)
    along_x, along_y = shift.tolist()
    moved = [load.moved((along_x, along_y)) for load in sized]
    along_x, along_y = (shift.round(6) + 0.0).tolist()
    return Placed(moved, sides, (*(plan.notes if plan else ()), *notes), (along_x, along_y))


def load_positions(loads: Sequence[ScheduledLoad]) -> Floats:
    """The x and y of each load in m, as an array of shape (loads, 2)."""
    return np.array([[round(each, _LENGTH_DIGITS) for each in load.place] for load in loads])


def _shift_onto(
    plan: Plan, points: Floats, names: Sequence[str], overhang: float | None, earlier: Floats
) -> Floats:
    """The shift from the frame's origin to the drawing's, which puts every load on the slab.

    `points` are the loads' positions in m, of shape (loads, 2), and the result has shape (2,).
    `earlier` is the shift of the last import, or zeros. If no shift will do, the loads are refused.
    """
    inside = plan.slab.buffer(-_EDGE_MARGIN)
    shapely.prepare(inside)

    def off_slab(shift: Floats) -> list[str]:
        """The names of the loads that this shift leaves off the slab, or on its very edge."""
        return list(np.array(names)[~shapely.contains_xy(inside, *(points + shift).T)].tolist())

    # The drawn columns and the overhang may each suggest a shift. List those to try, best first.
    by_columns = column_shifts(plan.columns, points)
    if len(by_columns) > 1:
        by_columns = [shift for shift in by_columns if not off_slab(shift)]
    corner = np.array(plan.slab.bounds[:2])
    by_overhang = [corner + overhang - points.min(axis=0)] if overhang else []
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


def _all_sized(
    loads: Sequence[ScheduledLoad],
    earlier_sizes: Mapping[str, Mapping[str, float]],
    column_size: float | None,
) -> list[ScheduledLoad]:
    """Give each load that has no size its earlier one, or else a square of `column_size`."""
    loads = [
        load if load.has_size else _with_sizes(load, earlier_sizes.get(load.name, {}))
        for load in loads
    ]
    lacking = dict.fromkeys(load.name for load in loads if not load.has_size)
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
    return [load if load.has_size else _with_sizes(load, square) for load in loads]
