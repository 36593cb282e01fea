"""Reads the raft's outline, openings and columns from the layers of a DXF drawing.

Those three are the "roles" that a layer may have. A "scale" is the size of the drawing's unit in m.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import shapely
from shapely import LineString, Polygon

from raftxl.arrays import Floats
from raftxl.errors import RaftError, quoted
from raftxl.model.schedule import ListedShape
from raftxl.model.shapes import Shape
from raftxl.notices import collect_warnings, warn
from raftxl.readers.frames.cases import listed
from raftxl.readers.frames.columns import THICKEST_WALL, DrawnColumn, columns_of
from raftxl.readers.frames.drawing import Drawing, read_drawing
from raftxl.readers.frames.layers import layer_roles, note_unread_layers
from raftxl.readers.frames.plan_unit import Evidence, likeliest_scale, settle_unit, unit_name
from raftxl.readers.frames.shapes import (
    DrawnShape,
    Shapes,
    coincide,
    column_shapes,
    sides,
    slab_shapes,
)
from raftxl.readers.frames.shifts import centres_of
from raftxl.readers.frames.tracing import GAP, Tracing, extent, trace
from raftxl.readers.frames.walls.drawn import DrawnWall, drawn_walls
from raftxl.units import conversion


@dataclass(frozen=True)
class Plan:
    """What a drawing shows of a raft, in m.

    Attributes:
        name: the drawing's file name, for messages.
        slab: its outline with the openings cut out.
        sides: its length and width, if it is a rectangle from the origin, and otherwise empty.
        shapes: its outline, unless it has `sides`, and then its openings.
        lines: every line and boundary on the layers of columns and walls.
    """

    name: str
    slab: Polygon
    columns: tuple[DrawnColumn, ...]
    sides: Mapping[str, float]
    shapes: tuple[ListedShape, ...]
    notes: tuple[str, ...]
    lines: tuple[LineString, ...] = ()

    @cached_property
    def walls(self) -> list[DrawnWall]:
        """The walls that its lines could mean. They are sought only if some load needs them."""
        return drawn_walls(self.lines, self.columns, self.slab)


def read_plan(
    path: Path,
    unit: str | None = None,
    layers: Mapping[str, Sequence[str]] | None = None,
    loads_at: Floats | None = None,
) -> Plan:
    """The plan in the drawing's own coordinates, in m.

    `unit` is the drawing's unit. If it is not given, the one that the file states is checked
    against the drawing's sizes and against `loads_at`, the loads' x and y in m, of shape (loads,
    2). `layers` has the layers that the user chose for each role. Warnings are gathered in the
    plan's `notes`.
    """
    with collect_warnings() as notes:
        drawing = read_drawing(path)
        roles = layer_roles(drawing, layers or {})
        entities = {
            role: [each for name in names for each in drawing.layers[name]]
            for role, names in roles.items()
        }

        @cache
        def traced(role: str, scale: float) -> Tracing:
            return trace(entities[role], scale, path.name, walls=role == "columns")

        @cache
        def shapes_of(role: str, scale: float) -> Shapes:
            """The closed shapes on this role's layers, if the drawing's unit is `scale` m."""
            tracing = traced(role, scale)
            return column_shapes(tracing) if role == "columns" else slab_shapes(tracing)

        if not unit:
            corners = extent(entities["outline"], path.name)
            evidence = _evidence(drawing, corners, shapes_of, loads_at)
            unit = settle_unit(drawing.unit, evidence, path.name)
        if not (scale := conversion(unit, "m")):
            raise RaftError(f"--plan-unit is {quoted(unit)}. Give mm, cm, m, in or ft.")
        for role, names in roles.items():
            _check_lines(shapes_of(role, scale), role, f"{listed(names)} in {path.name}", scale)
        found = {role: shapes_of(role, scale).found for role in roles}
        outline = _outline(drawing, roles, found)
        openings = _openings(drawing, outline, found["openings"])
        columns = columns_of(_on_raft(outline.polygon, found["columns"]))
        used = "; ".join(f"{role} from {listed(names)}" for role, names in roles.items() if names)
        warn(f"{path.name} is read in {unit_name(unit)}: {used}.")
        note_unread_layers(drawing, roles)
    slab = outline.polygon.difference(shapely.union_all([each.polygon for each in openings]))
    if not isinstance(slab, Polygon) or slab.is_empty:
        raise RaftError(f"The openings in {path.name} cut the slab apart. Check their layer.")
    rectangle = _sides_from_origin(outline)
    shapes = [] if rectangle else [_listed_shape("outline", outline)]
    shapes += [_listed_shape(f"opening_{number}", each) for number, each in enumerate(openings, 1)]
    lines = _lines_within(outline, traced("columns", scale))
    return Plan(path.name, slab, columns, rectangle, tuple(shapes), tuple(notes), lines)


def _evidence(
    drawing: Drawing,
    corners: Floats,
    shapes_of: Callable[[str, float], Shapes],
    loads_at: Floats | None,
) -> Evidence:
    """What the drawing's unit is to be judged by. `corners` are the outline's bounds in that unit.

    The columns are found at a first guess of the scale, and then put back into the drawing's unit.
    """
    scale = likeliest_scale(drawing.unit, corners)
    shapes = _on_raft(shapely.box(*(corners * scale).flat), shapes_of("columns", scale).found)
    centres = centres_of([each.polygon for each in shapes])
    widths = np.array([min(map(abs, sides(each.polygon))) for each in shapes])
    loads = np.empty((0, 2)) if loads_at is None else loads_at
    return Evidence(corners, centres / scale, widths / scale, loads)


def _check_lines(shapes: Shapes, role: str, where: str, scale: float) -> None:
    """Refuse a line that does not close or that crosses itself. Among columns, only warn of it."""
    faults = [(line.coords[0], "does not close") for line in shapes.loose[:1]]
    faults += [(each.exterior.coords[0], "crosses itself") for each in shapes.crossed[:1]]
    if faults:
        (x, y), fault = faults[0]
        message = f"A line from ({x / scale:.7g}, {y / scale:.7g}) on {where} {fault}."
        if role != "columns":
            raise RaftError(f"{message} Mend it, or move it to another layer.")
        warn(f"{message} No column's size is taken from such lines.")


def _outline(
    drawing: Drawing, roles: Mapping[str, Sequence[str]], found: Mapping[str, Sequence[DrawnShape]]
) -> DrawnShape:
    """The raft's outline, which is the largest shape on its layer.

    Another shape on that layer is refused if it reaches outside the outline. One inside is refused
    unless it repeats an opening or a column, or the layer was also chosen for one of those roles.
    """
    where = f"{listed(roles['outline'])} in {drawing.name}"
    if not found["outline"]:
        raise RaftError(f"There is no closed shape on {where}. Draw the outline as a polyline.")
    outline, *others = sorted(found["outline"], key=lambda each: -each.polygon.area)
    reach = outline.polygon.buffer(GAP)
    shapely.prepare(reach)
    if outside := [each for each in others if not reach.covers(each.polygon)]:
        raise RaftError(f"There are {len(outside) + 1} separate outlines on {where}. Keep one.")
    if {*roles["outline"]} & {*roles["openings"], *roles["columns"]}:
        return outline
    # A hatch of the slab goes round the openings and columns, which their own layers explain.
    explained = shapely.STRtree([each.polygon for each in (*found["openings"], *found["columns"])])
    unexplained = [
        polygon
        for polygon in (each.polygon for each in others)
        if not any(coincide(polygon, explained.geometries[at]) for at in explained.query(polygon))
    ]
    if unexplained:
        raise RaftError(
            f"There are {len(unexplained)} shapes inside the outline on {where}. Say what they "
            f'are with --layer "openings={roles["outline"][0]}" or columns=, or move them.'
        )
    return outline


def _openings(
    drawing: Drawing, outline: DrawnShape, shapes: Sequence[DrawnShape]
) -> list[DrawnShape]:
    """The shapes that are openings in the raft, with a warning for any that lie off it."""
    shapes = [each for each in shapes if not coincide(outline.polygon, each.polygon)]
    inside = _on_raft(outline.polygon, shapes)
    if len(inside) < len(shapes):
        warn(f"{len(shapes) - len(inside)} openings in {drawing.name} are off the raft.")
    return inside


def _on_raft(outline: Polygon, shapes: Sequence[DrawnShape]) -> list[DrawnShape]:
    """The shapes that reach inside the outline, but for the outline itself."""
    inside = outline.buffer(-1e-6)
    shapely.prepare(inside)
    reaching = (each for each in shapes if inside.intersects(each.polygon))
    return [each for each in reaching if not coincide(outline, each.polygon)]


def _lines_within(outline: DrawnShape, tracing: Tracing) -> tuple[LineString, ...]:
    """The lines and the areas' boundaries that come near the raft."""
    lines = [*tracing.lines, *shapely.get_rings([*tracing.areas, *tracing.faces] or None)]
    near = shapely.STRtree(lines).query(outline.polygon, "dwithin", THICKEST_WALL)
    return tuple(lines[at] for at in sorted(near))


def _sides_from_origin(outline: DrawnShape) -> dict[str, float]:
    """The length and width of a rectangle with its corner at the origin; empty for any other."""
    x0, y0, x1, y1 = _rounded(outline.polygon.bounds)
    return {"length": x1, "width": y1} if x0 == y0 == 0 and _is_box(outline) else {}


def _is_box(shape: DrawnShape) -> bool:
    """Whether the shape is a rectangle with its sides along x and y."""
    return math.isclose(shape.polygon.area, shape.polygon.envelope.area, rel_tol=1e-7)


def _listed_shape(name: str, shape: DrawnShape) -> ListedShape:
    """The shape as the workbook is to list it: as a circle, or by as few corners as will do."""
    if shape.radius:
        x, y, radius = _rounded((*shape.polygon.centroid.coords[0], shape.radius))
        return ListedShape.circle(name, (x, y), radius)
    if _is_box(shape):
        x0, y0, x1, y1 = _rounded(shape.polygon.bounds)
        return ListedShape(name, Shape.box(x0, y0, x1, y1, name).corners)
    corners = shapely.get_coordinates(shape.polygon.simplify(1e-4))[:-1].tolist()
    return ListedShape(name, Shape(map(_rounded, corners), name).corners)


def _rounded(lengths: Iterable[float]) -> list[float]:
    """Lengths in m, to a tenth of a millimetre, and with no minus sign on a zero."""
    return [round(float(length), 4) + 0.0 for length in lengths]
