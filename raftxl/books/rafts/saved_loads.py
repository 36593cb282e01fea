"""The loads of a saved workbook, each with what the last import gave for it."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias, cast

from raftxl.books.migration import old_formats
from raftxl.books.rafts.reading import calculated_for, sound_rows
from raftxl.books.templates.raft import imported as record
from raftxl.books.templates.raft.imported import Imported
from raftxl.books.templates.raft.loads import OPENING
from raftxl.cells import Cell, Rows, to_rows
from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address
from raftxl.functions.ranges.loads_range import load_rows, standard_heading
from raftxl.hosts.headless import Book, references
from raftxl.notices import collect_warnings, warn

# One load by the standard headings, its name and kind among them. A blank is left out.
Values: TypeAlias = Mapping[str, Cell]
Shift: TypeAlias = tuple[float, float]

NO_SHIFT: Shift = (0.0, 0.0)
_SAME_PLACE = 0.05  # m


@dataclass(frozen=True)
class SavedLoad:
    row: int  # in the table's body, counted from 0
    values: Values
    formulas: Mapping[str, Address]  # the cells that hold one, by heading
    imported: Values | None = None  # None if the load was typed, or if its import is not known

    @property
    def origin(self) -> Values:
        """The name and place by which its files know it."""
        return self.imported or self.values


@dataclass(frozen=True)
class SavedLoads:
    """`last_import` is None where the workbook has no record of where its loads came from."""

    loads: Sequence[SavedLoad] = ()
    last_import: Imported | None = None
    notes: str = ""  # what file_notes holds now
    are_reactions: bool = False


def read_saved_loads(book: Book) -> SavedLoads:
    """The template's example loads are nobody's, so they are left out."""
    try:
        loads = _loads_of(book)
    except RaftError as error:  # new loads are the way to mend such a table
        warn(f"Nothing is kept of the workbook's own loads, which cannot be read. {error}")
        return SavedLoads()
    last = last_import(book)
    given = values_in(last.loads) if last else []
    pairs = matched([each.values for each in loads], given)
    if 2 * len(pairs) < len(loads):  # another schedule has been pasted in since
        last, pairs = None, {}
    examples = [] if last else values_in(to_rows(OPENING))
    loads = [
        replace(load, imported=given[pairs[index]]) if index in pairs else load
        for index, load in enumerate(loads)
        if load.values not in examples
    ]
    notes = _cells_of(book, "in_file_notes")[0][0]
    return SavedLoads(loads, last, str(notes or ""), bool(book.definition("out_cases")))


def last_import(book: Book) -> Imported | None:
    """None if there was none, if an earlier raftxl made it, or if its record has been cleared."""
    loads = _cells_of(book, record.LOADS)
    match _cells_of(book, record.FACTS):
        case [[float(along_x), float(along_y), notes, cases]]:
            try:
                values_in(loads)
            except RaftError:
                return None
            options = str(cases or "").splitlines()
            return Imported(loads, (along_x, along_y), str(notes or ""), options)
    return None


def values_in(rows: Rows) -> list[Values]:
    """A table's loads, which need have no sizes yet. Whoever uses the table gives its warnings."""
    with collect_warnings(wanted=False):
        return [row.cells for row in load_rows(rows, needs_sizes=False)]


def matched(loads: Sequence[Values], others: Sequence[Values]) -> dict[int, int]:
    """For each of `loads` that is among the `others`, its index there.

    A load is known by its name. But a frame program may number its joints afresh, so if most
    loads stand where others do, the place counts for more than the name.
    """
    by_name = [
        (at, other)
        for at, load in enumerate(loads)
        for other, each in enumerate(others)
        if str(load["name"]).casefold() == str(each["name"]).casefold()
    ]
    by_place = same_places(loads, others)
    if 2 * len({at for at, _ in by_place}) <= max(len(loads), len(others)):
        by_place = []
    pairs: dict[int, int] = {}
    for at, other in (*sorted({*by_name} & {*by_place}), *by_place, *by_name):
        if at not in pairs and other not in pairs.values():
            pairs[at] = other
    return pairs


def same_places(loads: Sequence[Values], others: Sequence[Values]) -> list[tuple[int, int]]:
    places = [place_of(each) for each in others]
    return [
        (at, other)
        for at, place in enumerate(map(place_of, loads))
        for other, there in enumerate(places)
        if math.dist(place, there) <= _SAME_PLACE
    ]


def earlier_shift(saved: SavedLoads, given: Sequence[Values]) -> Shift:
    """What takes the files' positions, which are `given`, to where the workbook has its loads."""
    last, origins = saved.last_import, [each.origin for each in saved.loads]
    shift = last.shift if last else old_formats.shift_in(saved.notes) or NO_SHIFT
    if saved.are_reactions and not last:
        shift = common_move(given, origins) or shift
    names = {str(each["name"]).casefold() for each in origins}
    shares_names = any(str(each["name"]).casefold() in names for each in given)
    with_shift = len(same_places([moved(each, shift) for each in given], origins))
    # The files may be another building's, or may have been copied from the workbook's own table.
    if len(same_places(given, origins)) > with_shift or not (with_shift or shares_names):
        return NO_SHIFT
    return shift


def common_move(before: Sequence[Values], after: Sequence[Values]) -> Shift | None:
    """The one move that takes most loads, and at least two, to their namesakes."""
    places = {str(each["name"]).casefold(): place_of(each) for each in after}
    moves = Counter(
        (round(there[0] - place_of(each)[0], 6), round(there[1] - place_of(each)[1], 6))
        for each in before
        if (there := places.get(str(each["name"]).casefold()))
    )
    for move, count in moves.most_common(1):
        if count > max(moves.total() / 2, 1):
            return move
    return None


def place_of(load: Values) -> Shift:
    return cast(Shift, (load["x"], load["y"]))  # every load that has been read has both


def moved(load: Values, shift: Shift) -> Values:
    x, y = place_of(load)
    return {**load, "x": round(x + shift[0], 6), "y": round(y + shift[1], 6)}


def _loads_of(book: Book) -> list[SavedLoad]:
    area = references.named_area(book, "in_loads")
    assert area is not None
    rows = sound_rows(calculated_for(book, ["in_loads"]), "in_loads")
    headings = [standard_heading(cell)[0] for cell in rows[0]]
    with collect_warnings(wanted=False):
        found = load_rows(rows, needs_sizes=False)
    loads = []
    for load in found:
        values, index = load.cells, load.number - 1
        cells = zip(headings, area.row(index).cells(), rows[index], strict=False)
        # A formula under a heading in other units could not go under the standard one.
        formulas = {
            heading: cell
            for heading, cell, shown in cells
            if cell in book.formulas and shown is not None and shown == values.get(heading)
        }
        loads.append(SavedLoad(index - 1, values, formulas))
    return loads


def _cells_of(book: Book, name: str) -> Rows:
    area = references.named_area(book, name)
    return [[book.constants.get(cell) for cell in row] for row in area.rows()] if area else [[None]]
