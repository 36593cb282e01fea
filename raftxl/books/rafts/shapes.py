"""Gathers a raft's shapes for the sheet's table of corners.

The shapes are the outline, the openings and the regions. They come from three places, and each
replaces any of its name from those before it: the workbook itself, a drawn plan, and settings such
as `opening_lift="box 3 3 5 5"`. Shapes are held by their *keys*, as `key_of` gives them.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from raftxl.books.fill.form import Form
from raftxl.books.fill.inputs import key_of
from raftxl.books.fill.named_ranges import calculated_for, sound_rows
from raftxl.books.templates.raft import plan as plan_sheet
from raftxl.cells import to_cell
from raftxl.model.raft_rows import ROWS
from raftxl.model.schedule import ListedShape
from raftxl.notices import warn

SIDES = ("length", "width")  # the inputs that give a raft with no outline its size

_SHAPE = re.compile(r"outline|(opening|region)_.+")
_DRAWN_OPENING = re.compile(r"opening_[0-9]+")  # as a plan names them


def with_corners(
    settings: Mapping[str, object],
    form: Form,
    drawn: Sequence[ListedShape] | None,
    *,
    has_new_edge: bool,
) -> dict[str, object]:
    """The settings, with the table `corners` in place of those that describe shapes.

    That table is left out if no shape has changed.

    Args:
        drawn: the shapes of a new plan, or None if there is no new plan.
        has_new_edge: whether a plan or an overhang says where the raft ends, so that the
            workbook's own outline goes.
    """
    rest = dict(settings)
    saved = _saved_shapes(form)

    # The new shapes. A blank setting gives None, which removes the shape of that name.
    given: dict[str, ListedShape | None] = {shape.name: shape for shape in drawn or ()}
    for name in settings:
        if _SHAPE.fullmatch(key := key_of(name)):
            text = to_cell(rest.pop(name))
            given[key] = ListedShape.parse(name.strip(), str(text)) if text else None

    # Start from the saved shapes that stay. A replaced region keeps its own thickness and so on.
    shapes = dict(saved) if drawn is None else _kept_beside_a_plan(saved, given)
    if has_new_edge:
        shapes.pop("outline", None)
    for key, shape in given.items():
        old = shapes.pop(key, None)
        if shape:
            shapes[key] = replace(shape, own=old.own) if old else shape
        if typed := form.find(key):  # a row of `raft` with that name would override the table
            rest[typed.name] = None

    # A region's own values, such as thickness_core, go beside its corners.
    for name in settings:
        heading, _, region_name = key_of(name).partition("_")
        region = shapes.get(key := f"region_{region_name}")
        if region and heading in plan_sheet.OWN_HEADINGS and not form.find(name):
            value = ROWS[heading].optional().read(to_cell(rest.pop(name)), name)
            own = {**region.own, heading: value}
            shapes[key] = replace(region, own={h: v for h, v in own.items() if v is not None})

    if shapes == saved:
        return rest
    if "outline" in shapes:  # it gives the raft's size, so blank the length and width unless set
        rest = dict.fromkeys(SIDES) | rest
    return rest | {"corners": plan_sheet.table_of(shapes.values())}


def _kept_beside_a_plan(
    saved: Mapping[str, ListedShape], given: Mapping[str, ListedShape | None]
) -> dict[str, ListedShape]:
    """The saved shapes that outlast a new plan.

    They are the regions, and those openings that the user named and that no drawn opening touches.
    A warning names each such opening that is replaced.
    """
    drawn = [each.polygon for key, each in given.items() if each and _DRAWN_OPENING.fullmatch(key)]
    kept = {}
    for key, shape in saved.items():
        if key == "outline" or _DRAWN_OPENING.fullmatch(key):
            continue
        if key.startswith("opening_") and any(shape.polygon.intersects(each) for each in drawn):
            warn(f"The plan draws an opening where {shape.name} was, and so replaces it.")
        else:
            kept[key] = shape
    return kept


def _saved_shapes(form: Form) -> dict[str, ListedShape]:
    """The shapes in the workbook's table of corners, by key. Any formulas there are calculated."""
    table = form.tables.get("corners")
    if table is None:  # its defined name has been deleted
        return {}
    if any(map(table.body.holds, form.book.formulas)):
        body = sound_rows(calculated_for(form.book, ["in_corners"]), "in_corners")[1:]
    else:
        body = form.contents(table.body)
    return plan_sheet.shapes_in(body, key_of)
