"""Reading a DXF and placing its loads: how the time grows with the size of the drawing."""

import math
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import ezdxf

from benchmarks.harness import Row
from raftxl.model.schedule import ScheduledLoad
from raftxl.readers.frames import load_positions, place_loads, read_plan

_SMALL, _LARGE = 250, 2_500  # columns
_SPACING, _SIDE = 4_000, 400  # mm
_REPEATS = 3
_COLUMNS = {"layer": "COLUMNS"}

Draw = Callable[[Any, int, int], None]  # a column, in a model space at x and y


def _square(x: float, y: float, side: float = _SIDE) -> list[tuple[float, float]]:
    return [(x + u * side / 2, y + v * side / 2) for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


def _loose_lines(space: Any, x: int, y: int) -> None:
    corners = _square(x, y)
    for at, corner in enumerate(corners):
        space.add_line(corners[at - 1], corner, dxfattribs=_COLUMNS)


def _lines_tied_together(space: Any, x: int, y: int) -> None:
    _loose_lines(space, x, y)
    space.add_line((x - _SPACING / 2, y), (x + _SPACING / 2, y), dxfattribs=_COLUMNS)
    space.add_line((x, y - _SPACING / 2), (x, y + _SPACING / 2), dxfattribs=_COLUMNS)


def _hatch_on_a_base(space: Any, x: int, y: int) -> None:
    space.add_hatch(dxfattribs=_COLUMNS).paths.add_polyline_path(_square(x, y))
    for side in (_SIDE, 3 * _SIDE):
        space.add_lwpolyline(_square(x, y, side), close=True, dxfattribs=_COLUMNS)


def _own_block(space: Any, x: int, y: int) -> None:
    block = space.doc.blocks.new(f"COLUMN_{x}_{y}")
    block.add_lwpolyline(_square(0, 0), close=True)
    block.add_circle((0, 0), _SIDE)
    space.add_blockref(block.name, (x, y), dxfattribs=_COLUMNS)


_WAYS = {
    "four loose lines each": _loose_lines,
    "loose lines, tied together by centre lines": _lines_tied_together,
    "a hatch, its boundary and a base each": _hatch_on_a_base,
    "a block of its own each": _own_block,
}


def _job(path: Path, count: int, draw: Draw) -> Callable[[], float]:
    """Writes the drawing, and gives what times its reading. The frame has another origin."""
    across = math.ceil(math.sqrt(count))
    places = [(at % across * _SPACING, at // across * _SPACING) for at in range(count)]
    document = ezdxf.new(units=ezdxf.units.MM)
    middle = (across - 1) * _SPACING / 2
    outline = _square(middle, middle, (across + 1) * _SPACING)
    document.modelspace().add_lwpolyline(outline, close=True, dxfattribs={"layer": "RAFT"})
    for place in places:
        draw(document.modelspace(), *place)
    document.saveas(path)
    loads = [
        ScheduledLoad({"name": f"C{at}", "x": x / 1000 + 1.5, "y": y / 1000 + 1.5})
        for at, (x, y) in enumerate(places)
    ]

    def cpu_seconds() -> float:
        start = time.process_time()
        placed = place_loads(loads, read_plan(path, loads_at=load_positions(loads)))
        spent = time.process_time() - start
        found = [(*load.place, load["size_x"], load["size_y"]) for load in placed.loads]
        if found != [(x / 1000, y / 1000, 0.4, 0.4) for x, y in places]:
            raise AssertionError(f"The loads are not on the columns of {path.name}.")
        return spent

    return cpu_seconds


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for name, draw in _WAYS.items():
            jobs = [_job(Path(folder, f"{count}.dxf"), count, draw) for count in (_SMALL, _LARGE)]
            runs = [[job() for job in jobs] for _ in range(_REPEATS)]
            small, large = (min(times) for times in zip(*runs, strict=True))
            work = f"A DXF of {_LARGE:,} loaded columns: {name}"
            yield Row(work, large, peer=f"{_SMALL} columns", theirs=small, target="at most 15×")
