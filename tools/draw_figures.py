"""Draws the manual's figures from real checks. Run as `python -m tools.draw_figures`.

It needs Poppler's pdftoppm, which the product itself does not.
"""

import subprocess
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import shapely
from reportlab.graphics import renderPDF
from reportlab.graphics.shapes import Drawing, Group
from reportlab.lib.colors import Color

from raftxl.design.checks.checked import Checked
from raftxl.design.library import check
from raftxl.design.limit_states.results import Check
from raftxl.model.ground import Springs
from raftxl.model.limits import Limits
from raftxl.model.loads import Load
from raftxl.model.raft import Raft
from raftxl.model.reinforcement import MATS, Materials, Reinforcement
from raftxl.notices import collect_warnings
from raftxl.report.lettering import GREEN, GREY, INK, NAVY, ORANGE, RED
from raftxl.report.raft import bars, outline
from raftxl.report.sketch import Sketch

FIGURES = Path(__file__).parents[1] / "docs" / "figures"

_PANEL = 300.0, 255.0  # points
_RAFT = Raft(
    thickness=0.6,
    E=28_000,
    ground=Springs(20_000),
    unit_weight=24,
    outline="0 0; 14 0; 14 6; 9 6; 9 10; 0 10",
    openings={"pit": "box 6.1 3.6 7.1 5"},
)
_LOADS = (
    Load("corner", 0.5, 0.5, 0.4, 0.4, dead=350, imposed=100),
    Load("edge", 6.5, 0.5, 0.4, 0.4, dead=700, imposed=200),
    Load("pit", 5, 4.3, 0.4, 0.4, dead=1100, imposed=350),
    Load("inner", 11.3, 3, 0.4, 0.4, dead=1500, imposed=500),
    Load("wall", 3.5, 8, 4, 0.25, dead=1300, imposed=400),
)


def checked(code: str, **more: str) -> Checked:
    materials = Materials(fcu=37, fck=30, fy=500, cover=50)
    reinforcement = Reinforcement(dict.fromkeys(MATS, "T20@200") | more)
    with collect_warnings():
        return check(_RAFT, _LOADS, materials, reinforcement, code=code, limits=Limits(200, 25))


def sections(
    found: Checked, title: str, *groups: tuple[str, Color, Callable[[Check], bool]]
) -> Drawing:
    """The governing section of each row of the checks, in the colour of its first group."""
    sketch = Sketch(_RAFT.plan.bounds, *_PANEL, above=24, below=14)
    sketch.title(title)
    outline.draw_slab(sketch, found.job)
    outline.keep_loads_clear(sketch, found.job)
    for each in found.checks:
        if colours := [colour for _, colour, holds in groups if holds(each)]:
            sketch.draw(outline.lines_of(each.lines), colours[0], weight=1.3)
            for segment in each.lines:
                sketch.keep_clear(shapely.LineString(segment))
    for load in _LOADS:
        sketch.label(load.footprint, load.name, GREY)
    sketch.key([(name, colour) for name, colour, _ in groups], lines=True)
    return sketch.drawing


def strips(found: Checked, axis: str) -> Drawing:
    bottom, top = (f"Flexure, {face} {axis}" for face in ("bottom", "top"))
    return sections(
        found,
        f"Governing strips for the bars along {axis}",
        ("bottom mat", GREEN, lambda each: each.title == bottom and each.place == "mat"),
        ("bottom, at a load", NAVY, lambda each: each.title == bottom),
        ("top mat", ORANGE, lambda each: each.title == top),
    )


def shear_lines(found: Checked, axis: str) -> Drawing:
    title = f"Beam shear, {axis}"
    return sections(
        found,
        f"Governing lines for beam shear along {axis}",
        ("anywhere in the mat", GREEN, lambda each: each.title == title and each.place == "mat"),
        ("at a load", NAVY, lambda each: each.title == title),
    )


def perimeters(found: Checked) -> Drawing:
    names = [load.name for load in _LOADS]

    def own(each: Check) -> bool:
        return each.kind == "punching" and each.place in names

    reach = f"{found.job.code.punching.basic:g}d"
    return sections(
        found,
        f"Governing perimeters, {found.job.code.name}",
        (f"beyond {reach}", ORANGE, lambda each: own(each) and "beyond" in each.title),
        (f"up to {reach}", NAVY, own),
    )


def links_and_extra_bars() -> Iterator[Drawing]:
    links = dict.fromkeys(("links_inner", "links_edge"), "T10@200")
    found = checked("BS 8110", extra_inner="T20@200", extra_wall="T16@200", **links)
    for title, kind in (
        ("Extra bottom bars, with their anchorage", "extra"),
        ("Links, as far out as the checks ask", "links"),
    ):
        marks = [each for each in found.schedule if each.kind == kind]
        yield bars.bar_plan(found.job, title, marks, _PANEL).drawing


def signs_in_plan() -> Drawing:
    sketch = Sketch((-1, -1, 12, 8), *_PANEL, axes=False, above=20)
    sketch.title("In plan")
    sketch.draw(shapely.box(0, 0, 10, 6.5), INK, outline.CONCRETE, 0.9)
    sketch.draw(column := shapely.box(3.1, 2.1, 3.9, 2.9), INK, GREY)
    for start, end, text, colour in (
        ((0, 0), (11.2, 0), "x", INK),
        ((0, 0), (0, 7.4), "y", INK),
        ((3.9, 2.5), (7, 2.5), "+mx and +hx move\nthe resultant along x", NAVY),
        ((3.5, 2.9), (3.5, 4.6), "+my and +hy\nmove it along y", ORANGE),
    ):
        sketch.arrow(start, end, colour)
        sketch.label(shapely.Point(end).buffer(0.15), text, colour)
    for place, text in (((5, -0.9), "length"), ((10.9, 4.5), "width"), ((0, -0.9), "origin")):
        sketch.label(shapely.Point(place), text, GREY)
    sketch.label(shapely.Point(column.centroid.x, 1.2), "a load, centred on (x, y)", GREY)
    return sketch.drawing


def signs_in_section() -> Drawing:
    sketch = Sketch((-1, -4.5, 12, 4.5), *_PANEL, axes=False, above=20)
    sketch.title("In section")
    x = np.linspace(0, 11, 45)
    top = 0.8 - 0.7 * np.sin(np.pi * x / 11)
    faces = [np.column_stack([x, top - depth]) for depth in (0, 1)]
    sketch.draw(shapely.LineString([(0, 1.3), (11, 1.3)]), GREY, dashes=[3, 2])
    sketch.draw(shapely.Polygon([*faces[0], *faces[1][::-1]]), INK, outline.CONCRETE, 0.9)
    sketch.draw(shapely.LineString(faces[1][12:33] + np.array([0, 0.2])), RED, weight=1.4)
    sketch.arrow((5.5, 3), (5.5, top[22]), NAVY)
    sketch.arrow((9, 1.3), (9, top[36]), ORANGE)
    for along, level in faces[1][2::5]:
        sketch.arrow((along, level - 1), (along, level), GREEN)
    for place, text, colour in (
        ((5.5, 3), "+ load", NAVY),
        ((9, 1.4), "+ settlement", ORANGE),
        ((1.5, -2.4), "+ soil pressure", GREEN),
        ((7.5, -3.3), "+ moment: tension\nat the bottom face", RED),
    ):
        sketch.label(shapely.Point(place), text, colour)
    return sketch.drawing


def save(name: str, panels: Sequence[Drawing]) -> None:
    height = max(each.height for each in panels)
    figure = Drawing(sum(each.width for each in panels) + 12, height + 12)
    for at, panel in enumerate(panels):
        place = (1, 0, 0, 1, 6 + at * panel.width, 6 + height - panel.height)
        figure.add(Group(*panel.contents, transform=place))
    command = ["pdftoppm", "-png", "-r", "120", "-singlefile", "-", str(FIGURES / name)]
    subprocess.run(command, input=renderPDF.drawToString(figure), check=True)


def main() -> None:
    FIGURES.mkdir(exist_ok=True)
    british, european = checked("BS 8110"), checked("EC2")
    save("axes-and-signs", [signs_in_plan(), signs_in_section()])
    save("strips", [strips(british, axis) for axis in "xy"])
    save("shear-lines", [shear_lines(british, axis) for axis in "xy"])
    save("perimeters", [perimeters(british), perimeters(european)])
    save("links-and-extra-bars", list(links_and_extra_bars()))


if __name__ == "__main__":
    main()
