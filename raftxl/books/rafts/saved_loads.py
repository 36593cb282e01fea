"""Reads the loads of a saved workbook, and matches the loads of one list with those of another.

A load is *imported* if files gave it, and otherwise *typed*. The workbook keeps a hidden *record*
of its last import. A *shift* is the (x, y), in m, that was added to the files' positions to put the
loads on the raft. The *notes* are the text in the workbook's input `file_notes`.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from scipy.spatial import KDTree

from raftxl.books.fill.form import Form
from raftxl.books.fill.named_ranges import calculated_for, sound_rows
from raftxl.books.migration import import_notes
from raftxl.books.templates.raft.imported import Imported, last_import
from raftxl.books.templates.raft.loads import OPENING
from raftxl.books.templates.raft.schedule import read_schedule
from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address
from raftxl.functions.ranges.load_headings import standard_heading
from raftxl.functions.ranges.loads_range import load_rows
from raftxl.model.schedule import Point, ScheduledLoad
from raftxl.notices import collect_warnings, warn

NO_SHIFT: Point = (0.0, 0.0)
_SAME_PLACE = 0.05  # m: two loads this near to each other are taken to stand in one place


@dataclass(frozen=True)
class SavedLoad:
    """One load in a saved workbook.

    Attributes:
        row: its row in the table, counted from 0 below the header.
        values: what that row holds now.
        formulas: those of its cells that hold a formula, by heading.
        imported: what the last import gave for it. None if it was typed, or if that is not known.
    """

    row: int
    values: ScheduledLoad
    formulas: Mapping[str, Address]
    imported: ScheduledLoad | None = None

    @property
    def origin(self) -> ScheduledLoad:
        """The load as the last import gave it, or else as the workbook holds it."""
        return self.imported or self.values


@dataclass(frozen=True)
class SavedLoads:
    """The loads of a saved workbook, and what is known of where they came from.

    Attributes:
        last_import: None if the workbook has no record of it that fits these loads.
        are_reactions: whether they came from a frame program's reactions.
        noted_shift, noted_column_size: the shift, and the size in m that was given to loads with
            none, as far as the notes tell them. They are sought only if there is no record.
    """

    loads: Sequence[SavedLoad] = ()
    last_import: Imported | None = None
    are_reactions: bool = False
    noted_shift: Point | None = None
    noted_column_size: float | None = None


def read_saved_loads(form: Form) -> SavedLoads:
    """The workbook's loads, each with what the last import gave for it, if the record fits them.

    If it does not, any of the template's example loads that remain are left out. A table that
    cannot be read gives no loads, and a warning.
    """
    try:
        loads = _loads_of(form)
    except RaftError as error:  # new loads are the way to mend such a table
        warn(f"Nothing is kept of the workbook's own loads, which cannot be read. {error}")
        return SavedLoads()
    are_reactions = bool(form.book.definition("out_cases"))
    last = last_import(form.book)
    pairs = matched([each.values for each in loads], last.loads if last else ())
    # If most of the loads are not in the record, another schedule has been pasted in since.
    if last and 2 * len(pairs) >= len(loads):
        loads = [
            replace(load, imported=last.loads[pairs[index]]) if index in pairs else load
            for index, load in enumerate(loads)
        ]
        return SavedLoads(loads, last, are_reactions)
    examples, notes = read_schedule(OPENING), saved_notes(form)
    return SavedLoads(
        [load for load in loads if load.values not in examples],
        are_reactions=are_reactions,
        noted_shift=import_notes.shift_in(notes),
        noted_column_size=import_notes.column_size_in(notes),
    )


def saved_notes(form: Form) -> str:
    """What the workbook's input `file_notes` holds."""
    notes = form.find("file_notes")
    return str(form.book.constants.get(notes.cell) or "") if notes else ""


def matched(loads: Sequence[ScheduledLoad], others: Sequence[ScheduledLoad]) -> dict[int, int]:
    """For each of `loads` that is also among the `others`, a map from its index to its index there.

    Loads are matched by name, and each at most once. But a frame program may number its joints
    afresh. So if more than half of the longer list share their places with the other list, loads
    are matched first by name and place together, then by place, and last by name.
    """
    other_names = [each.name.casefold() for each in others]
    by_name = [
        (index, other)
        for index, name in enumerate(load.name.casefold() for load in loads)
        for other, other_name in enumerate(other_names)
        if name == other_name
    ]
    by_place = _same_places(loads, others)
    if 2 * len({index for index, _ in by_place}) <= max(len(loads), len(others)):
        by_place = []
    by_both = sorted({*by_name} & {*by_place})
    pairs: dict[int, int] = {}
    for index, other in (*by_both, *by_place, *by_name):
        if index not in pairs and other not in pairs.values():
            pairs[index] = other
    return pairs


def earlier_shift(saved: SavedLoads, given: Sequence[ScheduledLoad]) -> Point:
    """The shift that takes the loads `given` by new files to where the workbook has its own.

    It is the last import's. With no record of that, it is the move that most reactions have made,
    or else the one in the notes. It is (0, 0) if the new loads fit the saved ones better without
    it, or if they share neither a name nor a place with them.
    """
    origins = [each.origin for each in saved.loads]
    if saved.last_import:
        shift = saved.last_import.shift
    else:
        move = common_move(given, origins) if saved.are_reactions else None
        shift = move or saved.noted_shift or NO_SHIFT
    names = {each.name.casefold() for each in origins}
    shares_names = any(each.name.casefold() in names for each in given)
    fits_with_shift = len(_same_places([each.moved(shift) for each in given], origins))
    is_already_placed = len(_same_places(given, origins)) > fits_with_shift
    is_another_building = not (fits_with_shift or shares_names)
    return NO_SHIFT if is_already_placed or is_another_building else shift


def common_move(before: Sequence[ScheduledLoad], after: Sequence[ScheduledLoad]) -> Point | None:
    """The (x, y) in m that takes most loads from `before` to their namesakes in `after`, or None.

    More than half of the loads that have a namesake, and at least two, must make that same move.
    """
    places = {each.name.casefold(): each.place for each in after}
    moves = Counter(
        (round(there[0] - each.place[0], 6), round(there[1] - each.place[1], 6))
        for each in before
        if (there := places.get(each.name.casefold()))
    )
    for move, count in moves.most_common(1):
        if count > max(moves.total() / 2, 1):
            return move
    return None


def _same_places(
    loads: Sequence[ScheduledLoad], others: Sequence[ScheduledLoad]
) -> list[tuple[int, int]]:
    """The indices of each pair of a load and one of the `others` that stand in one place.

    A wall by its ends, or a ring, is not paired with a joint or a column at its centre.
    """
    if not (loads and others):
        return []
    tree = KDTree([each.place for each in others])
    return [
        (index, other)
        for index, load in enumerate(loads)
        for other in tree.query_ball_point(load.place, _SAME_PLACE, return_sorted=True)
        if _is_line(load) == _is_line(others[other])
    ]


def _is_line(load: ScheduledLoad) -> bool:
    return load.is_by_ends or "width" in load


def _loads_of(form: Form) -> list[SavedLoad]:
    """The loads in the workbook's table, with any formulas there calculated."""
    book, area = form.book, form.tables["loads"].area
    rows = sound_rows(calculated_for(book, ["in_loads"]), "in_loads")
    headings = [standard_heading(cell).name for cell in rows[0]]
    with collect_warnings(wanted=False):  # whoever uses the table gives its warnings
        found = load_rows(rows, needs_sizes=False)
    loads = []
    for row in found:
        load, index = row.scheduled, row.number - 1  # the header has the index 0
        cells = zip(headings, area.row(index).cells(), rows[index], strict=False)
        # Keep only the formulas whose results are the load's own values. One that stands under a
        # heading in other units would be wrong under the standard heading.
        formulas = {
            heading: cell
            for heading, cell, shown in cells
            if cell in book.formulas and shown is not None and shown == load.get(heading)
        }
        loads.append(SavedLoad(index - 1, load, formulas))
    return loads
