"""Turns a raft's files of loads, and its drawn plan, into settings for its workbook.

The loads are read (`load_files`), placed on the plan and given sizes (`readers.frames`), and merged
with those that the workbook already has (`revising`). The plan's shapes join the workbook's own
(`shapes`). The *notes*, which are the warnings from reading and merging the loads and from reading
the plan, are also written in the input `file_notes`. So the workbook says where its loads came
from.
"""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from raftxl.books.fill.form import Form
from raftxl.books.fill.inputs import key_of
from raftxl.books.rafts.load_files import GivenLoads, Sources, read_loads
from raftxl.books.rafts.revising import LoadTable, Revision
from raftxl.books.rafts.saved_loads import NO_SHIFT, SavedLoads, read_saved_loads, saved_notes
from raftxl.books.rafts.shapes import SIDES, with_corners
from raftxl.books.templates.raft.imported import Imported, last_import
from raftxl.cells import to_cell
from raftxl.design.job import require_loads_within_limit
from raftxl.errors import RaftError
from raftxl.model.input_spec import Number
from raftxl.model.schedule import ScheduledLoad, count_of
from raftxl.notices import collect_warnings, warn
from raftxl.readers import frames

# Three settings that are not inputs of the workbook, but serve only to place and size the loads.
_OVERHANG = Number("overhang", "", unit="m", low=0.01, high=50).optional()
_COLUMN_SIZE = Number("column_size", "", unit="m", low=0.01, high=10).optional()
_WALL_WIDTH = Number("wall_width", "", unit="m", low=0.01, high=3).optional()


def settings_from(
    sources: Sources,
    settings: Mapping[str, object],
    form: Form,
    *,
    is_blank: bool,
    to_design: bool = False,
) -> dict[str, object]:
    """The user's `settings`, together with those that the files in `sources` give.

    Args:
        form: the workbook that is to be filled.
        is_blank: whether that is the template itself, whose loads and size are only an example.
        to_design: whether the raft is to be designed, which lowers the limit on its loads.
    """
    # Take out the settings that are handled here, and refuse options that do not go together.
    rest = dict(settings)
    overhang = _OVERHANG.read(to_cell(_take(rest, _OVERHANG.name)))
    column_size = _COLUMN_SIZE.read(to_cell(_take(rest, _COLUMN_SIZE.name)))
    wall_width = _WALL_WIDTH.read(to_cell(_take(rest, _WALL_WIDTH.name)))
    typed_loads = _take(rest, "loads")
    if typed_loads is not None and sources.loads:
        raise RaftError("The loads are given by both --loads and --set loads=. Keep one.")
    if (sources.plan_unit or sources.layers) and not sources.plan:
        raise RaftError("--plan-unit and --layer apply to a drawing. Give --plan.")

    # Read the files. Place any new loads, merge them with the saved ones, and record this import.
    last = last_import(form.book)
    earlier_cases = last.cases if last else ()
    from_files: dict[str, object] = {}
    with collect_warnings() as notes:
        files = [*sources.loads] if typed_loads is None else [typed_loads]
        given = read_loads(files, sources, form, earlier_cases)
        is_revised = not is_blank and (given.loads or sources.plan)
        saved = read_saved_loads(form) if is_revised else SavedLoads()
        plan = _read_plan(sources, given.loads or [each.values for each in saved.loads])
        sides = plan.sides if plan else {}
        if given.loads:
            revision = Revision(saved, given.loads, column_size)
            if not (plan or wall_width or revision.walls):  # then no more joints will be joined
                require_loads_within_limit(count_of(given.loads), to_design=to_design)
            placed = _placed(given, revision, plan, overhang, column_size, wall_width)
            sides = placed.sides
            _warn_of([*placed.notes, *given.notes])
            from_files["loads"] = table = revision.table(placed.loads, placed.shift)
            require_loads_within_limit(count_of(table.rows), to_design=to_design)
            cases = frames.parse_cases(earlier_cases) | frames.parse_cases(sources.cases)
            from_files["imported"] = Imported(
                revision.as_imported(placed.loads, has_plan=bool(plan)),
                placed.shift,
                " ".join(notes),
                [f"{name}={meaning}" for name, meaning in cases.items()],
            )
            from_files |= _without_stray_bars(form, saved, table)
        elif overhang or column_size or wall_width:
            raise RaftError(
                "wall_width, overhang and column_size complete a table of loads. Give --loads."
            )
        elif plan:
            _warn_of(plan.notes)
    _warn_of(notes)

    # Settle the raft's size and shapes. The user's own settings override those from the files.
    edge_from = "--plan" if plan else "overhang" if overhang else None
    _require_one_edge(rest, edge_from, is_needed=is_blank and bool(given.case_totals))
    if given.case_totals:
        from_files["cases"] = given.case_totals
    if notes or given.loads:
        kept = _notes_kept(form, last, has_new_loads=bool(given.loads))
        from_files["file_notes"] = " ".join([kept, *notes]).strip()
    drawn = plan.shapes if plan else None
    return with_corners({**from_files, **sides, **rest}, form, drawn, has_new_edge=bool(edge_from))


def _take(settings: dict[str, object], key: str) -> object:
    """Remove the setting with that key, however it is spelt, and return its value or None."""
    return next((settings.pop(name) for name in list(settings) if key_of(name) == key), None)


def _read_plan(sources: Sources, loads: Sequence[ScheduledLoad]) -> frames.Plan | None:
    """The drawn plan, or None. Unless given, its unit is checked against where `loads` stand."""
    if not sources.plan:
        return None
    layers = frames.parse_layers(sources.layers)
    positions = frames.load_positions(loads) if loads else None
    return frames.read_plan(Path(sources.plan), sources.plan_unit, layers, positions)


def _placed(
    given: GivenLoads,
    revision: Revision,
    plan: frames.Plan | None,
    overhang: float | None,
    column_size: float | None,
    wall_width: float | None,
) -> frames.Placed:
    """The loads in the raft's coordinates, with their sizes and the walls that they make.

    A schedule that has all its sizes is returned as it is, unless the options or the saved workbook
    shift it.
    """
    has_options = plan or overhang or column_size or wall_width
    has_sizes = all(load.has_size or load.is_spread for load in given.loads)
    if has_sizes and not (has_options or given.case_totals or revision.shift != NO_SHIFT):
        return frames.Placed(given.loads, sides={}, notes=(), shift=NO_SHIFT)
    return frames.place_loads(
        given.loads,
        plan,
        overhang,
        column_size,
        wall_width,
        earlier_shift=revision.shift,
        earlier_sizes=revision.sizes,
        earlier_walls=revision.walls,
        earlier_columns=revision.columns_in_walls,
    )


def _require_one_edge(
    settings: Mapping[str, object], edge_from: str | None, *, is_needed: bool
) -> None:
    """Refuse a raft whose size is given twice, or not at all where it `is_needed`.

    `edge_from` names the option that has already given the size, if one has. A size is needed for
    reactions on the blank template, since they would otherwise stand on its example raft.
    """
    typed = {key_of(name) for name, value in settings.items() if to_cell(value) is not None}
    if edge_from and (clash := typed & {"outline", *SIDES}):
        raise RaftError(f"Both {edge_from} and {min(clash)} give the raft's size. Keep one.")
    if is_needed and not (edge_from or "outline" in typed or typed >= {*SIDES}):
        raise RaftError(
            "The reactions do not say where the raft ends. Give --set overhang= (m beyond the "
            "outer columns' centres), or --plan, or --set length= and width=."
        )


def _notes_kept(form: Form, last: Imported | None, *, has_new_loads: bool) -> str:
    """What stays of the workbook's `file_notes`.

    The notes of the `last` import go when its loads do, but whatever the user has added stays. If
    there are new loads and no record of that import, nothing stays.
    """
    notes = saved_notes(form)
    if not has_new_loads:
        return notes
    if last is None:  # the user's words cannot be told apart from raftxl's
        return ""
    for sentence in filter(None, re.split(r"(?<=\.) ", last.notes)):
        notes = notes.replace(sentence, "", 1)
    return " ".join(notes.split())


def _without_stray_bars(form: Form, saved: SavedLoads, table: LoadTable) -> dict[str, None]:
    """Settings that clear the extra bars and links of the saved loads that are not in `table`.

    A warning names each row that is cleared.
    """
    staying = {key_of(load.name) for load in table.rows if load}
    gone = [each.values.name for each in saved.loads if key_of(each.values.name) not in staying]
    cleared: dict[str, None] = {}
    for label in (f"{kind}_{name}" for name in gone for kind in ("extra", "links")):
        row = form.find(label)
        if row and form.tables["raft"].area.holds(row.cell) and row.cell in form.book.constants:
            warn(
                f"{label} is cleared, as its load has gone. It was {form.book.constants[row.cell]}."
            )
            cleared[label] = None
    return cleared


def _warn_of(notes: Sequence[str]) -> None:
    for note in notes:
        warn(note)
