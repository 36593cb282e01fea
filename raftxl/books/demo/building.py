"""The whole job on an invented L-shaped building: its input files, its design and its report.

The building has five storeys, on a grid of four bays by three with two bays left out of one corner.
"""

import io
import itertools
from collections.abc import Callable, Iterator
from pathlib import Path

from raftxl.books import api
from raftxl.books.demo import site as demo_site
from raftxl.books.rafts.designing import describe
from raftxl.output import write_whole

BOOK, REPORT, BAR_PLAN = (f"l_building{suffix}" for suffix in (".xlsx", ".pdf", ".dxf"))
SETTINGS = {
    "project": "An invented office",
    "subject": "Raft for an L-shaped building",
    "code": "EC2 UK",
    "fck": 32,
    "fy": 500,
    "E": 33_000,
    "founding_depth": demo_site.FOUNDING_DEPTH,
    "allowable_settlement": 75,
    "min_thickness": 0.55,
    "max_thickness": 1,
    "confirmed": "all",
}

_BAY = 5.5  # m: the spacing of the grid
_COLUMN = 0.5  # m: the side of a column
_OVERHANG = 0.9  # m: how far the slab reaches beyond the grid
_FLOORS = {"Dead": 5 * 7.0, "SDL": 5 * 1.5, "Live": 5 * 2.5}  # kPa, for five storeys
_WIND_ROCKING = 4.0  # kN of vertical reaction for each m along y from the columns' centroid
_WIND_SHEAR = 12.0  # kN along y on each column
# Each bay, counted along x and y.
_BAYS = [(i, j) for i in range(4) for j in range(3) if i < 2 or j < 2]
# Each column's x and y in m, and how many bays it touches.
_COLUMNS = {
    f"{'ABCDE'[i]}{j + 1}": (i * _BAY, j * _BAY, bays)
    for i, j in itertools.product(range(5), range(4))
    if (bays := sum((i - a, j - b) in _BAYS for a in (0, 1) for b in (0, 1)))
}


def _reactions() -> bytes:
    """A CSV file of support reactions, as a frame program exports them.

    Each column carries a quarter of each bay that it touches. The wind rocks the building along y.
    """
    lines = ["TABLE:  Joint Reactions", "Label,Output Case,FX,FY,FZ,MX,MY", ",,kN,kN,kN,kN-m,kN-m"]
    middle = sum(y for _, y, _ in _COLUMNS.values()) / len(_COLUMNS)
    for name, (_, y, bays) in _COLUMNS.items():
        area = bays * _BAY**2 / 4
        lines += [f"{name},{case},0,0,{load * area:.1f},0,0" for case, load in _FLOORS.items()]
        lines.append(f"{name},Wind Y,0,{-_WIND_SHEAR:g},{_WIND_ROCKING * (y - middle):.1f},20,0")
    return "\n".join([*lines, ""]).encode()


def _joints() -> bytes:
    """A CSV file of the supports' positions."""
    lines = (f"{name},{x:g},{y:g},0" for name, (x, y, _) in _COLUMNS.items())
    return "\n".join(["Label,X,Y,Z", ",m,m,m", *lines, ""]).encode()


def _plan() -> bytes:
    """A DXF drawing in m, with layers for the slab's outline, one opening and the columns."""
    import shapely
    from ezdxf import filemanagement, units

    bays = [shapely.box(i * _BAY, j * _BAY, (i + 1) * _BAY, (j + 1) * _BAY) for i, j in _BAYS]
    slab = shapely.union_all(bays).buffer(_OVERHANG, join_style="mitre").simplify(0.001)
    columns = (shapely.Point(x, y) for x, y, _ in _COLUMNS.values())
    shapes = [("OUTLINE", slab), ("OPENINGS", shapely.box(7.5, 7.5, 9, 9))]
    shapes += [("COLUMNS", each.buffer(_COLUMN / 2, cap_style="square")) for each in columns]
    drawing = filemanagement.new(units=units.M)
    for layer, shape in shapes:
        corners = shapely.get_coordinates(shape)[:-1].tolist()
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue().encode()


# Each input file, and the function that makes it.
INPUTS: dict[str, Callable[[], bytes]] = {
    "inputs/reactions.csv": _reactions,
    "inputs/joints.csv": _joints,
    "inputs/plan.dxf": _plan,
    "inputs/site.ags": lambda: demo_site.ags_text().encode(),
}
FILE_NAMES = (*INPUTS, BOOK, REPORT, BAR_PLAN)


def write_building(
    folder: Path, *, force: bool = False, progress: Callable[[str], None] | None = None
) -> Iterator[str]:
    """Write the inputs, the designed workbook, its bar plan and its report, with lines to print."""
    from raftxl.books.reporting import write_report

    for name, make in INPUTS.items():
        write_whole(folder / name, make(), force=force)
    reactions, joints, plan, site = (folder / name for name in INPUTS)
    yield f"{folder / BOOK}: designing an L-shaped building from the files in {reactions.parent}"
    job = api.new(
        "raft",
        folder / BOOK,
        SETTINGS,
        loads=[reactions, joints],
        plan=plan,
        site=site,
        design="code",
        progress=progress,
        force=force,
    )
    yield from describe(job.design)
    yield f"    {job.results['verdict']}"
    for name, what in ((BAR_PLAN, "its bars, for a detailer"), (REPORT, "its report")):
        write_report(folder / BOOK, folder / name, force=force)
        yield f"{folder / name}: {what}"
    yield ""
    yield f"Open {folder / REPORT} first. It needs only a PDF reader."
    yield "Before you open a workbook, install the add-in with: raftxl install"
