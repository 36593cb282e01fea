"""For the detailer: the extents of the mats, extra bars and links, and the list of bar marks.

A *mark* is one numbered set of like bars, and its *zone* is the area that they fill. A *mat* is one
layer of parallel bars over the whole slab or a region.
"""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from reportlab.lib.colors import Color
from reportlab.platypus import KeepTogether
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats
from raftxl.design.job import Job
from raftxl.design.steel.schedule import EXTRA, LINKS, BarMark
from raftxl.report import pages
from raftxl.report.lettering import GREEN, GREY, NAVY, ORANGE
from raftxl.report.raft import outline
from raftxl.report.raft.calculation import ReportedRaft, format_input, format_number
from raftxl.report.sketch import Sketch

INTENT = (
    "This is a design intent, not a bending schedule. It has no laps, bends, chairs, edge bars or "
    "trimming bars, and bars that reach an edge must be anchored there."
)

_PLAN_HEIGHT = 318.0  # points
# Each plan is its title, and the kind and the directions of the marks that it shows.
_PLANS = (
    ("Bottom mats", "bottom", "xy"),
    ("Extra bars along x", EXTRA, "x"),
    ("Extra bars along y", EXTRA, "y"),
    ("Top mats", "top", "xy"),
    ("Links", LINKS, ""),
)
# Extra bars whose zone is at least this fraction of the plan are labelled inside it, since a label
# beside so large a zone could be taken for another's.
_LABELLED_INSIDE = 0.1
# For each face: the fraction along the typical bar at which its arrow crosses it, and the fraction
# across the zone at which that bar lies. The faces differ, so that their bars do not coincide.
_PLACES = {"bottom": (0.12, 0.27), "top": (0.19, 0.37)}


def zone_of(mark: BarMark) -> shapely.MultiPolygon:
    """A mark's zone, without any stray line that cutting it to the slab has left."""
    parts = shapely.get_parts(shapely.get_parts(mark.zone))
    return shapely.MultiPolygon([each for each in parts if each.area])


def described(mark: BarMark) -> str:
    """Such as "bottom x in pit", "extra bottom y at C1" or "links at C1"."""
    if mark.kind == LINKS:
        return f"links at {mark.place}"
    if mark.kind == EXTRA:
        return f"extra {mark.face} {mark.direction} at {mark.place}"
    return f"{mark.face} {mark.direction}" + (f" in {mark.place}" if mark.place else "")


def typical_bar(mark: BarMark) -> tuple[BaseGeometry, BaseGeometry, shapely.Point]:
    """One bar, the line across which such bars are laid, and the point where the two cross.

    All three are in the largest polygon of the mark's zone, in the plan's coordinates in m.
    """
    zone = max(zone_of(mark).geoms, key=lambda each: each.area)
    cos, sin = math.cos(math.radians(mark.angle)), math.sin(math.radians(mark.angle))
    axes = np.array([[cos, sin], [-sin, cos]])  # unit vectors along the bars and across them
    corners = shapely.get_coordinates(zone) @ axes.T
    reach = np.ptp(corners, axis=0)

    def pieces(through: Floats, axis: Floats) -> list[BaseGeometry]:
        """The parts within the zone of a line through a point, in the direction `axis`."""
        line = shapely.LineString([through - reach.sum() * axis, through + reach.sum() * axis])
        return list(shapely.get_parts(line.intersection(zone)))

    along, across = _PLACES[mark.face]
    level = (corners.min(axis=0) + across * reach) @ axes
    bar = max(pieces(level, axes[0]), key=lambda each: each.length)
    point = bar.interpolate(along, normalized=True)
    spread = min(pieces(np.array(point.coords[0]), axes[1]), key=point.distance)
    return bar, spread, point


def bar_list(schedule: Sequence[BarMark]) -> list[list[str]]:
    """The table of marks as text, with a header first and the totals last."""
    rows = [["Mark", "Bars", "Where", "Within x (m)", "Within y (m)", "Length (m)", "Weight (t)"]]
    for mark in schedule:
        x0, y0, x1, y1 = (format_number(each, 2) for each in zone_of(mark).bounds)
        extent = f"{x0} to {x1}", f"{y0} to {y1}"
        amounts = f"{mark.length:.1f}", f"{mark.mass:.3f}"
        rows.append([str(mark.mark), str(mark.bars), described(mark), *extent, *amounts])
    length, mass = (math.fsum(getattr(a, part) for a in schedule) for part in ("length", "mass"))
    return [*rows, ["Total", "", "", "", "", f"{length:.1f}", f"{mass:.3f}"]]


def cost(calculation: ReportedRaft) -> list[tuple[str, str]]:
    """One labelled row with the cost and its working, or none if the workbook has no rates."""
    if not calculation.rates:
        return []
    quantities = calculation.checked.quantities
    terms = zip(
        (quantities.concrete, quantities.steel - quantities.links, quantities.links),
        calculation.rates,
        ("m³", "t", "t of links"),
        strict=True,
    )
    used = [term for term in terms if term[0]]
    sums = " + ".join(
        f"{format_number(amount, 3)} {unit} × {format_input(rate)}" for amount, rate, unit in used
    )
    return [("Cost", f"{math.fsum(amount * rate for amount, rate, _ in used):,.0f} = {sums}")]


def for_the_detailer(calculation: ReportedRaft) -> pages.Story:
    """Section 9: a plan of each face's mats, the extra bars and the links, then the marks."""
    schedule = calculation.checked.schedule
    cover = format_input(calculation.checked.job.cover)
    story = pages.heading("9. For the detailer: design intent", _PLAN_HEIGHT + 140) + pages.prose(
        f"{INTENT} The bars along x are outermost, with {cover} "
        "mm of cover. Each plan shows one bar of each mark, and an arrow where such bars lie. "
        "A mat fills the whole slab, or its region. Where loads have extra bars of one size and "
        "spacing that would overlap, one set runs under them all."
    )
    if not calculation.verdict.passes:
        story.append(pages.banner(str(calculation.verdict), "bad", size=9))
    for title, kind, directions in _PLANS:
        if marks := [a for a in schedule if a.kind == kind and a.direction in directions]:
            sketch = bar_plan(calculation.checked.job, title, marks, (pages.WIDTH, _PLAN_HEIGHT))
            caption = sketch.caption
            if kind == LINKS:
                caption = f"Legs stand on their pitch both ways, within each outline. {caption}"
            story.append(KeepTogether([sketch.drawing, *pages.prose(caption, colour=GREY)]))
    rows = bar_list(schedule)
    story += [*pages.subheading("Bar marks", room=100), pages.table(rows, strong=[len(rows) - 1])]
    return story + pages.prose(*(f"{label}: {text}." for label, text in cost(calculation)))


def bar_plan(job: Job, title: str, marks: Sequence[BarMark], size: tuple[float, float]) -> Sketch:
    """One plan of these marks, `size` points across and high.

    Each mark has a label. Its zone is tinted, unless it is a mat of the main slab. Each mark but
    those of links also has one typical bar, with an arrow across the width over which it repeats.
    """
    sketch = Sketch(job.raft.plan.bounds, *size, above=24)
    sketch.title(title)
    outline.draw_slab(sketch, job, solid=False)
    labels = []
    for mark in marks:
        colour = {"x": NAVY, "y": ORANGE, "": GREEN}[mark.direction]
        near: BaseGeometry = zone_of(mark)
        if not mark.is_main_mat:
            tint = Color(colour.red, colour.green, colour.blue, alpha=0.08)
            sketch.draw(zone_of(mark), colour, fill=tint, weight=0.4, dashes=[2, 1.5])
        if mark.direction:
            bar, spread, crossing = typical_bar(mark)
            sketch.draw(bar, colour, weight=1.5)
            start, *_, end = shapely.get_coordinates(spread)
            sketch.arrow(start, end, colour, both=True)
            sketch.draw(crossing.buffer(2 / sketch.points_per_metre), colour)
            is_small = zone_of(mark).area < _LABELLED_INSIDE * job.raft.area
            near = zone_of(mark) if mark.kind == EXTRA and is_small else crossing
        # A wall's links may lie in several patches, far apart, and each needs the label.
        labels += [(part, f"{mark.mark}: {mark.bars}", colour) for part in shapely.get_parts(near)]
    for near, text, colour in labels:
        sketch.label(near, text, colour, bold=True)
    return sketch
