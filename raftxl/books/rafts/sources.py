"""A raft's loads, plan and ground, from the files that they arrive in to settings for its sheet."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from raftxl.books.fill.form import Form
from raftxl.books.fill.inputs import key_of
from raftxl.books.rafts.load_files import Sources, read_loads
from raftxl.books.rafts.reading import calculated_for, sound_rows
from raftxl.books.rafts.revising import RevisedTable, Revision
from raftxl.books.rafts.saved_loads import (
    NO_SHIFT,
    SavedLoads,
    last_import,
    read_saved_loads,
    values_in,
)
from raftxl.books.templates.raft import plan as plan_sheet
from raftxl.books.templates.raft.imported import Imported
from raftxl.books.templates.raft.loads import table_of
from raftxl.cells import Cell, Rows, to_cell, to_rows
from raftxl.design.job import require_loads_within_limit
from raftxl.errors import RaftError
from raftxl.functions.arguments import Number
from raftxl.functions.ranges.loads_range import load_rows
from raftxl.functions.ranges.raft_range import ROWS
from raftxl.model.shapes import Shape
from raftxl.notices import collect_warnings, warn
from raftxl.readers import frames
from raftxl.readers.tables.labels import is_total

_PLACING = (Number("overhang", "", "m", 0.01, 50), Number("column_size", "", "m", 0.01, 10))
_SHAPE = re.compile(r"outline|(opening|region)_.+")
_DRAWN_OPENING = re.compile(r"opening_[0-9]+")  # as a plan names them
_SIDES = ("length", "width")


def settings_from(
    sources: Sources,
    settings: Mapping[str, object],
    form: Form,
    *,
    is_blank: bool,
    to_design: bool = False,
) -> dict[str, object]:
    """`settings` with what the files give. The blank template's raft never stands in for a plan."""
    rest = dict(settings)
    overhang, column_size = (
        each.optional().read(to_cell(_take(rest, each.name))) for each in _PLACING
    )
    typed = _take(rest, "loads")
    if typed is not None and sources.loads:
        raise RaftError("The loads are given by both --loads and --set loads=. Keep one.")
    if (sources.plan_unit or sources.layers) and not sources.plan:
        raise RaftError("--plan-unit and --layer apply to a drawing. Give --plan.")
    found: dict[str, object] = {}
    with collect_warnings() as notes:
        last = last_import(form.book)
        earlier_cases = last.cases if last else ()
        files = [*sources.loads] if typed is None else [typed]
        rows, cases = read_loads(files, sources, form, earlier_cases)
        require_loads_within_limit(_count_loads(rows), to_design=to_design)
        is_revised = not is_blank and (rows or sources.plan)
        saved = read_saved_loads(form.book) if is_revised else SavedLoads()
        plan, raft = None, {}
        if sources.plan:
            layers = frames.parse_layers(sources.layers)
            # The drawing's unit is held against the new loads, or else against the saved ones.
            known = rows or (saved.loads and table_of([each.values for each in saved.loads]))
            loads_at = frames.load_positions(known) if known else None
            plan = frames.read_plan(Path(sources.plan), sources.plan_unit, layers, loads_at)
            raft = dict(plan.raft_rows)
        if rows:
            revision = Revision(saved, values_in(rows) if saved.loads else [], column_size)
            shift = NO_SHIFT
            if plan or overhang or column_size or cases or revision.completes_the_loads:
                placed = frames.place_loads(
                    *(rows, plan, overhang, column_size),
                    earlier_shift=revision.shift,
                    earlier_sizes=revision.sizes,
                )
                rows, raft, shift = to_rows(placed.loads), dict(placed.raft), placed.shift
                _say(placed.notes)
            loads = [row.cells for row in load_rows(rows)]
            revised = revision.table(loads, shift)
            as_imported = table_of(revision.as_imported(loads, has_plan=bool(plan)))
            found["loads"] = table_of([load for load in revised.rows if load])
            chosen = frames.parse_cases(earlier_cases) | frames.parse_cases(sources.cases)
            options = [f"{name}={target}" for name, target in chosen.items()]
            found["imported"] = Imported(as_imported, shift, " ".join(notes), options)
            found |= {"revised": revised} if saved.loads else {}
            found |= _without_stray_bars(form, saved, revised)
        elif overhang or column_size:
            raise RaftError("overhang and column_size complete a table of loads. Give --loads.")
        elif plan:
            _say(plan.notes)
    _say(notes)
    given = {key_of(name) for name, value in rest.items() if to_cell(value) is not None}
    if clash := raft and given & {"outline", *_SIDES}:
        source = "--plan" if plan else "overhang"
        raise RaftError(f"Both {source} and {min(clash)} give the raft's size. Keep one.")
    if cases and is_blank and not (raft or "outline" in given or given >= {*_SIDES}):
        raise RaftError(
            "The reactions do not say where the raft ends. Give --set overhang= (m beyond the "
            "outer columns' centres), or --plan, or --set length= and width=."
        )
    found |= {"cases": cases} if cases else {}
    if notes or (rows and form.find("file_notes")):
        kept = _notes_kept(form, last, has_new_loads=bool(rows))
        found["file_notes"] = " ".join([kept, *notes]).strip()
    return _with_corners(found | raft | rest, form, whole_plan=bool(plan), is_placed=bool(raft))


def _take(settings: dict[str, object], key: str) -> object:
    return next((settings.pop(name) for name in list(settings) if key_of(name) == key), None)


def _notes_kept(form: Form, last: Imported | None, *, has_new_loads: bool) -> str:
    """The notes on old loads go with them, but not what the user has added to those notes."""
    cell = form.find("file_notes")
    notes = str(form.book.constants.get(cell.cell) or "") if cell else ""
    if not has_new_loads:
        return notes
    if last is None:  # nothing tells the user's words from raftxl's
        return ""
    for sentence in filter(None, re.split(r"(?<=\.) ", last.notes)):
        notes = notes.replace(sentence, "", 1)
    return " ".join(notes.split())


def _without_stray_bars(form: Form, saved: SavedLoads, revised: RevisedTable) -> dict[str, None]:
    """Settings that clear the extra bars and links of the loads that have gone."""
    staying = {key_of(str(load["name"])) for load in revised.rows if load}
    gone = [name for each in saved.loads if key_of(name := str(each.values["name"])) not in staying]
    cleared: dict[str, None] = {}
    for label in (f"{kind}_{name}" for name in gone for kind in ("extra", "links")):
        row = form.find(label)
        if row and form.tables["raft"].area.holds(row.cell) and row.cell in form.book.constants:
            warn(
                f"{label} is cleared, as its load has gone. It was {form.book.constants[row.cell]}."
            )
            cleared[label] = None
    return cleared


def _count_loads(rows: Rows) -> int:
    """The header, a row of units and blank rows hold no number, and a total is no load."""
    filled = (row for row in rows if any(isinstance(cell, float) for cell in row))
    return sum(not is_total(str(row[0])) for row in filled)


def _say(notes: Sequence[str]) -> None:
    for note in notes:
        warn(note)


def _with_corners(
    settings: dict[str, object], form: Form, *, whole_plan: bool, is_placed: bool
) -> dict[str, object]:
    """Shapes go to the table of corners, each in place of any shape of its name."""
    rest, shapes = dict(settings), _saved_shapes(form)
    before = dict(shapes)
    if whole_plan:
        shapes = _beside_a_new_plan(shapes, settings)
    if is_placed:
        shapes.pop("outline", None)
    for name in settings:
        if _SHAPE.fullmatch(key := key_of(name)):
            text = to_cell(rest.pop(name))
            own = shapes.pop(key, [[None] * 5])[0][3:]
            shapes |= {key: _corner_rows(name.strip(), str(text), own)} if text else {}
            rest |= {name: None} if form.find(name) else {}  # a spare row would replace it
    for name in settings:
        heading, _, region = key_of(name).partition("_")
        rows = shapes.get(f"region_{region}")
        if rows and heading in plan_sheet.HEADINGS[3:] and not form.find(name):
            column = plan_sheet.HEADINGS.index(heading)
            value = ROWS[heading].optional().read(to_cell(rest.pop(name)), name)
            rows = [[*row[:column], None, *row[column + 1 :]] for row in rows]
            rows[0][column] = value
            shapes[f"region_{region}"] = rows
    if shapes == before:
        return rest
    if "outline" in shapes:
        rest = dict.fromkeys(_SIDES) | rest
    header: list[Cell] = [*plan_sheet.HEADINGS]
    return rest | {"corners": [header, *(row for rows in shapes.values() for row in rows)]}


def _beside_a_new_plan(shapes: Mapping[str, Rows], plan: Mapping[str, object]) -> dict[str, Rows]:
    """The saved shapes that stay: the regions, and the typed openings that it does not draw."""
    drawn = [
        Shape.parse(str(text), name).polygon
        for name, text in plan.items()
        if _DRAWN_OPENING.fullmatch(name) and text
    ]
    kept = {}
    for key, rows in shapes.items():
        if key == "outline" or _DRAWN_OPENING.fullmatch(key):
            continue
        corners = "; ".join(" ".join(str(c) for c in row[1:3] if c is not None) for row in rows)
        is_opening = key.startswith("opening_")
        if is_opening and any(Shape.parse(corners, key).polygon.intersects(each) for each in drawn):
            warn(f"The plan draws an opening where {rows[0][0]} was, and so replaces it.")
        else:
            kept[key] = rows
    return kept


def _corner_rows(name: str, text: str, own: Sequence[Cell]) -> Rows:
    corners = Shape.parse(text, name).corners
    if text.casefold().startswith("circle"):
        return [[name, text, None, *own]]
    later: Rows = [[None, x, y, None, None] for x, y in corners[1:]]
    return [[name, *corners[0], *own], *later]


def _saved_shapes(form: Form) -> dict[str, Rows]:
    table = form.tables.get("corners")
    if table is None:
        return {}
    found = calculated_for(form.book, ["in_corners"]) if _has_formulas(form) else None
    shapes: dict[str, Rows] = {}
    name = "outline"
    for row in sound_rows(found, "in_corners")[1:] if found else form.contents(table.body):
        name = str(row[0] or name)
        if any(cell is not None for cell in row):
            rows = shapes.setdefault(key_of(name), [])
            rows.append([None if rows else name, *row[1:]])
    return shapes


def _has_formulas(form: Form) -> bool:
    return any(map(form.tables["corners"].body.holds, form.book.formulas))
