"""The bar plan as a layered DXF, in m and in the user's own coordinates.

Throughout, `space` is ezdxf's model space, and a colour is one of AutoCAD's numbers.
"""

import io
from collections.abc import Sequence
from typing import Any

import shapely
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from raftxl.design.job import Job
from raftxl.design.steel.schedule import BarMark
from raftxl.labelling import Labeller, generous_width
from raftxl.model.loads import Load
from raftxl.report.raft import bars, outline
from raftxl.report.raft.calculation import ReportedRaft, format_input

_METRES = 6  # DXF's code for the unit, in its header $INSUNITS
_COLOURS = {"bottom": 5, "top": 1, "extra": 30, "links": 3}  # AutoCAD's numbers
_BLACK, _GREY = 7, 8
_LETTER = 0.15  # m: the height of text, which is 3 mm at 1:50
# In m: the size of a font whose capitals are that high, and the height of its whole line.
_EM, _LINE = 1.4 * _LETTER, 1.6 * _LETTER


def bar_plan_dxf(calculation: ReportedRaft) -> bytes:
    """The file's bytes: the bars, the slab and its loads, with notes below and a list beside."""
    job, schedule = calculation.checked.job, calculation.checked.schedule
    document = new("R2010", units=_METRES)
    document.styles.get("Standard").dxf.font = "arial.ttf"
    space = document.modelspace()
    # The bars, the slab's shapes and the loads.
    labeller = Labeller(_LINE)
    for mark in schedule:
        labeller.keep_clear(_mark(space, mark))
    _outline(space, job.raft.plan.exterior, "RAFT-OUTLINE", _BLACK)
    for opening in job.raft.openings:
        _outline(space, opening.shape.polygon, "OPENINGS", _BLACK)
    for region in job.raft.regions:
        _outline(space, region.shape.polygon, "REGIONS", _GREY)
    for load in job.loads:
        _load(space, load)
    unlabelled = _add_names(space, labeller, job)
    # The notes start 1 m below the plan, and the list of marks 2 m to its right.
    x0, y0, x1, y1 = job.raft.plan.bounds
    heading = " · ".join(filter(None, calculation.heading.values()))
    thickness, cover = format_input(job.raft.thickness), format_input(job.cover)
    notes = [heading, bars.INTENT, f"{job.code.edition}. {calculation.verdict}"]
    notes += [f"Dimensions in m. {thickness} m thick, cover {cover} mm, x bars outermost."]
    notes += [f"There is no room for the names {', '.join(unlabelled)}."] if unlabelled else []
    for at, note in enumerate([*filter(None, notes), *calculation.warnings]):
        _text(space, (x0, y0 - 1 - 2 * _LETTER * at), note, "TEXT")
    _list(space, bars.bar_list(schedule), x1 + 2, y1)
    document.set_modelspace_vport(1.2 * max(x1 - x0, y1 - y0), ((x0 + x1) / 2, (y0 + y1) / 2))
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue().encode("utf-8")


def _on_layer(space: Any, layer: str, colour: int = _BLACK) -> dict[str, str]:
    """The attributes that put an entity on a layer, which is made in `colour` if it is new."""
    if layer not in space.doc.layers:
        space.doc.layers.add(layer, color=colour)
    return {"layer": layer}


def _outline(space: Any, geometry: BaseGeometry, layer: str, colour: int) -> None:
    """Draw each ring of a shape as a closed polyline."""
    for part in shapely.get_parts(geometry):
        for ring in shapely.get_rings(part) if part.area else [part]:
            corners = shapely.get_coordinates(ring)[:-1].tolist()
            space.add_lwpolyline(corners, close=True, dxfattribs=_on_layer(space, layer, colour))


def _load(space: Any, load: Load) -> None:
    """Draw a load's footprint on the layer for its kind. A ring is two circles."""
    layer = "LOADED-AREAS" if load.kind == "area" else "WALLS" if load.is_wall else "COLUMNS"
    if not load.diameter:
        _outline(space, load.footprint, layer, _GREY)
        return
    for beyond in (load.width, -load.width) if load.width else (0,):
        radius = (load.diameter + beyond) / 2
        space.add_circle((load.x, load.y), radius, _on_layer(space, layer, _GREY))


def _add_names(space: Any, labeller: Labeller, job: Job) -> list[str]:
    """Name each load and region where that covers nothing, and return any that had no room."""
    labeller.keep_clear(*outline.solid_footprints(job))
    names = [(each.name, each.footprint, each.kind == "area") for each in outline.by_turn(job)]
    for region in job.raft.regions:
        thickness = f", {format_input(region.thickness)} m thick" if region.thickness else ""
        names.append((region.name + thickness, region.shape.polygon, True))
    unlabelled = []
    for words, shape, inside in names:
        spot = labeller.place(shape, (_EM * generous_width(words), _LINE), inside=inside)
        if spot is None:
            unlabelled.append(words)
            continue
        _text(space, spot.box[:2].tolist(), words, "TEXT")
        if spot.leader is not None:
            space.add_line(*spot.leader.tolist(), _on_layer(space, "TEXT"))
    return unlabelled


def _text(
    space: Any, at: Sequence[float], words: str, layer: str, angle: float = 0.0
) -> shapely.Polygon:
    """Write one line with its bottom left corner `at` a point, turned by `angle` degrees.

    Returns the rectangle that it may cover.
    """
    x, y = at
    covered = shapely.box(x, y, x + _EM * generous_width(words), y + _LINE)
    # In a DXF "%%" and "^" begin codes, so each is written as the code for itself.
    words = " ".join(words.split())[:1000].replace("^", "^ ")
    words = words.replace("%", "%%%") if "%%" in words else words
    text = space.add_text(words, height=_LETTER, rotation=angle, dxfattribs=_on_layer(space, layer))
    text.set_placement((x, y), align=TextEntityAlignment.BOTTOM_LEFT)
    return affinity.rotate(covered, angle, origin=(x, y))


def _mark(space: Any, mark: BarMark) -> BaseGeometry:
    """Draw one mark on the layer for its kind and direction, and return what its label covers.

    That is its zone and its label and, except for links, one typical bar and the line across which
    such bars are laid.
    """
    kind, direction = mark.kind, mark.direction
    layer = "-".join(filter(None, ("BARS", kind, direction))).upper()
    _outline(space, bars.zone_of(mark), layer, _COLOURS[kind])
    words = f"{mark.mark}: {mark.bars} {mark.face if direction else 'links'}"
    if not direction:
        patches = bars.zone_of(mark).geoms  # a wall's links may lie in several
        return shapely.union_all([_text(space, each.bounds[:2], words, layer) for each in patches])
    bar, spread, crossing = bars.typical_bar(mark)
    ends = shapely.get_coordinates(bar)[[0, -1]].tolist()
    width = {"const_width": mark.bars.diameter / 1000}
    space.add_lwpolyline(ends, dxfattribs=_on_layer(space, layer) | width)
    space.add_line(*shapely.get_coordinates(spread)[[0, -1]].tolist(), _on_layer(space, layer))
    space.add_circle(crossing.coords[0], _LETTER / 3, _on_layer(space, layer))
    readable_angle = 90 - (90 - mark.angle) % 180  # along the bar, but within −90° to 90°
    return _text(space, crossing.coords[0], words, layer, readable_angle)


def _list(space: Any, rows: Sequence[Sequence[str]], left: float, top: float) -> None:
    """Write a table of text, column by column, from its top left corner."""
    for column in zip(*rows, strict=True):
        for at, words in enumerate(column, 1):
            if words:
                _text(space, (left, top - 2 * _LETTER * at), words, "BAR-LIST")
        # A letter is taken as 0.8 of its height wide, and the columns are two heights apart.
        left += _LETTER * (0.8 * max(map(len, column)) + 2)
