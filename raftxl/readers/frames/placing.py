"""Puts loads on a plan, or a rectangle round them, and gives them the sizes that they lack."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from raftxl.arrays import Floats
from raftxl.errors import RaftError, quoted
from raftxl.notices import collect_warnings, warn
from raftxl.readers.frames.cases import listed
from raftxl.readers.frames.columns import drawn_sizes
from raftxl.readers.frames.plan import Plan
from raftxl.readers.frames.shifts import column_shifts
from raftxl.readers.tables.headings import split_heading
from raftxl.readers.tables.labels import is_total
from raftxl.readers.tables.rows import Value
from raftxl.units import conversion, parse_number, typed_unit

_LENGTHS = {"x": "x", "y": "y", "sizex": "size_x", "sizey": "size_y", "diameter": "diameter"}
_OTHERS = dict.fromkeys(("name", "label", "column", "mark"), "name") | {"angle": "angle"}


@dataclass(frozen=True)
class Placed:
    loads: list[list[Value]]  # header first
    raft: Mapping[str, str | float]
    notes: tuple[str, ...]
    shift: tuple[float, float]  # m added to the loads' positions


def place_loads(
    rows: Sequence[Sequence[Value]],
    plan: Plan | None = None,
    overhang: float | None = None,
    column_size: float | None = None,
    *,
    earlier_shift: tuple[float, float] | None = None,
    earlier_sizes: Mapping[str, Mapping[str, float]] | None = None,
) -> Placed:
    """`rows` has its header first. `overhang` is in m, from the outer loads' centres.

    The shift of an earlier import, and its sizes by the load's name, serve where the table, the
    plan and `overhang` do not settle them.
    """
    for name, value, most in (("overhang", overhang, 50), ("column_size", column_size, 10)):
        if value is not None and not 0 < value <= most:
            slip = ", which looks like mm" * (value > most)
            raise RaftError(f"{name} is {value:g}{slip}. Give it in m, above 0 and up to {most}.")
    header, loads = _read(rows)
    names, points = _names_and_points(loads)
    raft: Mapping[str, str | float] = {}
    with collect_warnings() as notes:
        shift = np.array(earlier_shift or (0.0, 0.0))
        if plan:
            shift, raft = _shift_onto(plan, points, names, overhang, shift), plan.raft_rows
            unsized = {at: names[at] for at, load in enumerate(loads) if not _has_size(load)}
            for at, sizes in drawn_sizes(plan.columns, points + shift, unsized, plan.name).items():
                loads[at].update(sizes)
        elif overhang:
            length, width = (np.ptp(points, axis=0) + 2 * overhang).round(6).tolist()
            shift, raft = overhang - points.min(axis=0), {"length": length, "width": width}
            warn(f"The raft is the rectangle {overhang:g} m beyond the outer loads' centres.")
        if shift.round(6).any():
            warn(f"The loads are moved by {shift[0]:.10g} m in x and {shift[1]:.10g} m in y.")
        _fill_sizes(names, loads, earlier_sizes or {}, column_size)
    for load, point in zip(loads, (points + shift).round(6).tolist(), strict=True):
        load["x"], load["y"] = point
    added = [key for key in ("size_x", "size_y", "diameter", "angle") if key not in header]
    at = max(header.index(key) for key in header if key in _LENGTHS.values()) + 1
    header[at:at] = [key for key in added if "size" in key or any(key in each for each in loads)]
    titles: list[Value] = [key.partition("\n")[0] for key in header]
    table = [titles, *([load.get(key) for key in header] for load in loads)]
    along_x, along_y = (shift.round(6) + 0.0).tolist()
    return Placed(table, raft, (*(plan.notes if plan else ()), *notes), (along_x, along_y))


def load_positions(rows: Sequence[Sequence[Value]]) -> Floats:
    """The x and y of each load in m, from a table with its header first."""
    return _names_and_points(_read(rows)[1])[1]


def _names_and_points(loads: Sequence[Mapping[str, Value]]) -> tuple[list[str], Floats]:
    names = [str(load.get("name") or f"row {at}") for at, load in enumerate(loads, 2)]
    for name, load in zip(names, loads, strict=True):
        if load.get("x") is None or load.get("y") is None:
            raise RaftError(f"The load {quoted(name)} has no x or no y. Give it both.")
    return names, np.array([[load["x"], load["y"]] for load in loads], dtype=float)


def _read(rows: Sequence[Sequence[Value]]) -> tuple[list[str], list[dict[str, Value]]]:
    """Each row by heading, with its lengths in m. Other columns keep their headings."""
    header: list[str] = []
    units = {}
    for at, cell in enumerate(rows[0]):
        name, unit = split_heading(str(cell or ""))
        key = (_LENGTHS | _OTHERS).get(re.sub(r"[\s_-]", "", name).casefold())
        # The index keeps two columns of one heading apart.
        header.append(key if key and key not in header else f"{cell or ''}\n{at}")
        if header[-1] in _LENGTHS.values():
            units[header[-1]] = unit or "m"
    if not {"x", "y"} <= units.keys():
        raise RaftError("The loads have no columns headed x and y. Add them.")
    loads = [dict(zip(header, row, strict=False)) for row in rows[1:] if any(row)]
    loads = [load for load in loads if not is_total(str(load.get("name")))]
    if not loads:
        raise RaftError("The loads have no rows below their header.")
    for load in loads:
        load |= {key: _length(load.get(key), key, unit) for key, unit in units.items()}
    return header, loads


def _length(cell: Value, heading: str, unit: str) -> float | None:
    if cell is None:
        return None
    text = str(cell)
    if (size := conversion(unit, "m")) is None:
        raise RaftError(f"{heading} of the loads is labelled {quoted(unit)}, but it needs m.")
    length = parse_number(text, "m", what=f"{heading} of a load")
    return round(length if typed_unit(text) else length * size, 9)


def _shift_onto(
    plan: Plan, points: Floats, names: Sequence[str], overhang: float | None, earlier: Floats
) -> Floats:
    """From the frame's origin to the drawing's: the first shift that puts all loads on the slab."""
    inside = plan.slab.buffer(-0.01)
    shapely.prepare(inside)

    def off_slab(shift: Floats) -> list[str]:
        return list(np.array(names)[~shapely.contains_xy(inside, *(points + shift).T)].tolist())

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


def _has_size(load: Mapping[str, Value]) -> bool:
    return any(load.get(key) is not None for key in ("size_x", "size_y", "diameter"))


def _fill_sizes(
    names: Sequence[str],
    loads: Sequence[dict[str, Value]],
    earlier_sizes: Mapping[str, Mapping[str, float]],
    column_size: float | None,
) -> None:
    for name, load in zip(names, loads, strict=True):
        if not _has_size(load):
            load.update(earlier_sizes.get(name, {}))
    lacking = {name: load for name, load in zip(names, loads, strict=True) if not _has_size(load)}
    if lacking and column_size is None:
        raise RaftError(
            f"The loads {listed(lacking)} have no size. Give --set column_size= in m, columns "
            "size_x and size_y beside their positions, or a --plan that draws them."
        )
    for load in loads:
        if not _has_size(load):
            load.update(size_x=column_size, size_y=column_size)
    if lacking:
        which = "Every load is" if len(lacking) == len(loads) else f"{listed(lacking)}: each is"
        warn(f"{which} taken as a column {column_size:g} m square. Give any wall its own size.")
