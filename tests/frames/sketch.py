"""A raft of 12 by 7 m for the tests to draw on, and the loads that stand on it."""

import ezdxf

from raftxl.model.schedule import ListedShape, ScheduledLoad
from raftxl.readers.frames import load_positions, place_loads, read_plan

PLACES = [(x, y) for x in (1000, 6000, 11000) for y in (1000, 6000)]  # mm
COLUMNS = {"layer": "COLUMNS"}
OPENINGS = {"layer": "OPENINGS"}
SIZES = ("size_x", "size_y", "diameter", "angle")


def rectangle(x, y, across, up=None):
    """Its corners, from its centre and its sides."""
    dx, dy = across / 2, (up or across) / 2
    return [(x - dx, y - dy), (x + dx, y - dy), (x + dx, y + dy), (x - dx, y + dy)]


def outline(space, corners, layer="COLUMNS", **settings):
    return space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer, **settings})


def lines(space, corners, layer="COLUMNS"):
    for start, end in zip(corners, [*corners[1:], corners[0]], strict=True):
        space.add_line(start, end, dxfattribs={"layer": layer})


def raft(version="R2010"):
    """The document and its model space, in mm."""
    document = ezdxf.new(version, units=4)
    corners = rectangle(6000, 3500, 12000, 7000)
    document.modelspace().add_polyline2d(corners, close=True, dxfattribs={"layer": "RAFT"})
    return document, document.modelspace()


def loads_at(places, origin=(0, 0)):
    """Loads in m, from places in mm and the frame's origin in the drawing."""
    rows = [
        [f"C{number}", (x - origin[0]) / 1000, (y - origin[1]) / 1000]
        for number, (x, y) in enumerate(places, 1)
    ]
    return scheduled(["name", "x", "y"], *rows)


def scheduled(header, *rows):
    return [ScheduledLoad(dict(zip(header, row, strict=True))) for row in rows]


def listed(**texts):
    return tuple(ListedShape.parse(name, text) for name, text in texts.items())


def saved(document, folder, **options):
    document.saveas(folder / "plan.dxf", **options)
    return folder / "plan.dxf"


def placed_on(path, loads, unit=None, **options):
    return place_loads(loads, read_plan(path, unit, loads_at=load_positions(loads)), **options)


def sizes_of(placed):
    return [{key: load[key] for key in SIZES if load.get(key)} for load in placed.loads]


def sides(across, up=None):
    return {"size_x": across, "size_y": up or across}
