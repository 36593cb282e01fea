"""The plan to scale, the contour plots, and the plans of utilisation.

A *family* is a group of related checks, such as those of punching, and `FAMILIES` lists them. A
check's *place* is the name of what it checks: a load such as "C1", a group of columns or a mat.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from reportlab.lib.colors import Color
from reportlab.platypus import Flowable, KeepTogether, Spacer

from raftxl.design.checks.checked import Checked
from raftxl.design.checks.extremes import UNITS
from raftxl.design.checks.families import FAMILIES
from raftxl.design.job import Job
from raftxl.design.limit_states.results import FAIL, ROUNDING, Check, severity
from raftxl.report import pages
from raftxl.report.contours import KEY_HEIGHT, Grid, draw_contours
from raftxl.report.in_service import IN_SERVICE
from raftxl.report.lettering import GREEN, GREY, NAVY, ORANGE, RED
from raftxl.report.raft import fields, outline, walls
from raftxl.report.raft.calculation import format_input, format_number
from raftxl.report.sketch import Sketch

_PLAN_HEIGHT = 440.0  # points
_HALF_PAGE = 300.0  # points: the height of a plot, so that two fit on a page
_GROUPS_DRAWN = 3  # the most perimeters around groups of loads; more would hide each other
# Each band of utilisation is its upper limit, its words in the key, and its colour.
_BANDS = (
    (0.6, "up to 0.6", GREEN),
    (0.9, "to 0.9", NAVY),
    (1 + ROUNDING, "to 1", ORANGE),
    (math.inf, "over 1: fails", RED),
)


def plan(checked: Checked) -> pages.Story:
    """Section 4: the slab and its loads to scale, and the corners of each shape."""
    job, raft = checked.job, checked.job.raft
    sketch = Sketch(raft.plan.bounds, pages.WIDTH, _PLAN_HEIGHT)
    outline.draw_slab(sketch, job)
    outline.keep_loads_clear(sketch, job)
    for load in outline.by_turn(job):
        sketch.label(load.footprint, load.name, inside=load.kind == "area")
    for opening in raft.openings:
        sketch.label(opening.shape.polygon, f"opening {opening.name}", GREY)
    for region in raft.regions:
        words = region.name
        if region.thickness:
            words += f", {format_input(region.thickness)} m"
        if region.k:
            words += f", k {format_input(region.k)}"
        sketch.label(region.shape.polygon, words, NAVY)

    shapes = [("Outline", raft.outline)] if raft.outline else []
    shapes += [(f"Opening {each.name}", each.shape) for each in raft.openings]
    shapes += [(f"Region {each.name}", each.shape) for each in raft.regions]
    caption = sketch.caption
    if raft.bar_angle:
        caption += f" The bars called x run at {format_input(raft.bar_angle)}° to the x axis."
    story = [*pages.heading("4. Plan", sketch.drawing.height + 60), sketch.drawing]
    story += pages.prose(caption, colour=GREY)
    if shapes:
        rows = [
            [
                name,
                "; ".join(
                    f"({format_number(x, 3)}, {format_number(y, 3)})" for x, y in shape.corners
                ),
            ]
            for name, shape in shapes
        ]
        story.append(pages.table([["Shape", "Corners (m)"], *rows]))
    return story


def contour_plots(checked: Checked) -> pages.Story:
    """Section 5: the worst results in service, the walls' forces, and a plot of each field.

    A red dot marks each field's greatest signed value among the points plotted. A negative value
    of greater magnitude is not marked, but the caption gives both ends of the range.
    """
    job = checked.job
    grid = Grid(job.raft.plan, np.reshape([(each.x, each.y) for each in job.loads], (-1, 2)))
    story = pages.heading("5. Settlement, pressure and moments", _HALF_PAGE + 160)
    story += [_in_service(checked), *walls.forces(checked), Spacer(0, 8)]
    for plot in fields.plots(checked, grid.points):
        if plot.values is None:
            story += pages.prose(f"{plot.title}: not drawn. {plot.words}")
            continue
        sketch = Sketch(job.raft.plan.bounds, pages.WIDTH, _HALF_PAGE, above=18, below=KEY_HEIGHT)
        draw_contours(sketch, grid, plot.values, plot.title)
        outline.draw_slab(sketch, job, filled=False, solid=False)
        greatest_at = grid.points[np.argmax(plot.values)]
        if np.ptp(plot.values) > 1e-6 * np.abs(plot.values).max():  # no dot if it is uniform
            dot = shapely.Point(greatest_at).buffer(1.5 / sketch.points_per_metre)
            sketch.draw(dot, stroke=None, fill=RED)
            sketch.label(
                shapely.Point(greatest_at),
                format_number(plot.values.max(), plot.decimals),
                RED,
                bold=True,
            )
        low, high = (
            format_number(each, plot.decimals) for each in (plot.values.min(), plot.values.max())
        )
        words = f"{plot.words} From {low} to {high} at the points plotted. {sketch.caption}"
        story.append(KeepTogether([sketch.drawing, *pages.prose(words, colour=GREY)]))
    return story


def _in_service(checked: Checked) -> Flowable:
    """The table of the worst results in service.

    If a combination could not be analysed, the worst is not known. The value is then a dash, and
    the reason stands in the column Place.
    """
    rows = [["The worst in service", "Value", "Unit", "Combination", "Place"]]
    for name, worst in checked.service.items():
        label, decimals = IN_SERVICE[name]
        value, unit, where = worst.value, UNITS[name], worst.where
        if worst.why_missing:
            value, where = math.nan, worst.why_missing
        if name == "contact":
            value, unit = 100 * value, "%"
        rows.append([label, format_number(value, decimals), unit, worst.combination, where])
    return pages.table(rows)


def utilisation(checked: Checked) -> pages.Story:
    """Section 6: plans of the sections that govern, coloured by their utilisation."""
    drawn = [
        each for each in checked.checks if len(each.lines) and not math.isnan(each.utilisation)
    ]
    drawn.sort(key=severity, reverse=True)
    story = pages.heading("6. Utilisation in plan", _HALF_PAGE + 60)
    plans: pages.Story = []
    for title, checks, words in _plans(checked.job, drawn):
        if checks:
            sketch = _utilisation_plan(checked.job, title, checks)
            caption = f"The governing {words}, with the utilisation. {sketch.caption}"
            plans.append(KeepTogether([sketch.drawing, *pages.prose(caption, colour=GREY)]))
    return story + (plans or pages.prose("No section of the slab was checked."))


def _plans(job: Job, worst_first: Sequence[Check]) -> Iterator[tuple[str, list[Check], str]]:
    """The title, the checks and the caption's words for each plan that a family of checks declares.

    A plan of perimeters becomes three: for columns, for walls, and for groups and thickenings. The
    many perimeters of a core would hide each other, so each wall shows only its worst.
    """
    columns = {load.name for load in job.loads if not load.is_wall}
    for wanted in (each for family in FAMILIES for each in family.plans):
        checks = _worst_of_each_place(worst_first, *wanted.kinds)
        if not wanted.has_perimeters:
            yield wanted.title, checks, "section of each place"
            continue
        at_walls: dict[str, Check] = {}
        around_groups = []
        for check in (each for each in checks if each.place not in columns):
            if wall := _wall_at(job, check.place):
                at_walls.setdefault(wall, check)
            else:
                around_groups.append(check)
        around_columns = [each for each in checks if each.place in columns]
        yield wanted.title, around_columns, "perimeter of each load"
        yield f"{wanted.title} at walls", [*at_walls.values()], "perimeter of each wall"
        yield (
            f"{wanted.title} round groups of loads and thickenings",
            around_groups[:_GROUPS_DRAWN],
            f"perimeters, at most {_GROUPS_DRAWN}",
        )


def _wall_at(job: Job, place: str) -> str | None:
    """The wall that a place such as "W1", "W1, end A" or "W1 + W2, corner" names first, if any."""
    whose = place.rpartition(", ")[0] + " + "
    walls = (load.name for load in job.loads if load.is_wall)
    return next((name for name in walls if place == name or whose.startswith(f"{name} + ")), None)


def _worst_of_each_place(worst_first: Sequence[Check], *kinds: str) -> list[Check]:
    """Among the checks of these kinds, the first at each place."""
    worst: dict[str, Check] = {}
    for check in (each for each in worst_first if each.kind in kinds):
        worst.setdefault(check.place, check)
    return list(worst.values())


def _colour(check: Check) -> Color:
    """The colour of the band in which the check's utilisation lies."""
    return next(colour for limit, _, colour in _BANDS if check.utilisation <= limit)


def _utilisation_plan(job: Job, title: str, worst_first: Sequence[Check]) -> Sketch:
    """One plan, with each check's section drawn and labelled. The worst is bold and on top."""
    sketch = Sketch(job.raft.plan.bounds, pages.WIDTH, _HALF_PAGE, above=24, below=14)
    sketch.title(title)
    outline.draw_slab(sketch, job)
    outline.keep_loads_clear(sketch, job)
    for check in reversed(worst_first):
        sketch.draw(
            outline.lines_of(check.lines),
            _colour(check),
            weight=1.8 if check is worst_first[0] else 0.9,
        )
    # A wall's section may lie anywhere along it, so its label stands by the section itself.
    footprints = {each.name: each.footprint for each in job.loads if not each.is_wall}
    for check in worst_first:
        own = footprints.get(check.place)
        # A failure must not be rounded down to 1.00.
        ratio = format_number(
            max(check.utilisation, 1.01) if check.status == FAIL else check.utilisation, 2
        )
        near = own or outline.lines_of(check.lines).interpolate(0.5, normalized=True)
        sketch.label(near, f"{check.place}: {ratio}", _colour(check), bold=check is worst_first[0])
    sketch.key([(text, colour) for _, text, colour in _BANDS], lines=True)
    return sketch
