"""New loads for a saved workbook, which keep what the user typed in its table.

Three things are compared for each load: what the files gave last time, what the workbook holds,
and what the files give now. A typed entry stays unless the files have changed that entry. The
exception is a force, which is the files' whenever they give one.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from raftxl.books.migration import old_formats
from raftxl.books.rafts.saved_loads import (
    NO_SHIFT,
    SavedLoad,
    SavedLoads,
    Shift,
    Values,
    common_move,
    earlier_shift,
    matched,
    moved,
)
from raftxl.cells import Cell
from raftxl.errors import quoted
from raftxl.formulas.addresses import Address
from raftxl.notices import warn

_SIZE, _PLACE = "size", "place"
# The headings that make one entry together. Any other is an entry by itself.
_ENTRY_OF = dict.fromkeys(("size_x", "size_y", "diameter", "angle"), _SIZE)
_ENTRY_OF |= dict.fromkeys(("x", "y"), _PLACE)
_NOT_FORCES = (_SIZE, _PLACE, "name", "veff", "kind")
_MOST_NAMED = 20


@dataclass(frozen=True)
class RevisedTable:
    """Each load keeps its row, so that comments and references stay with it.

    `rows` is empty where a load has gone. `formulas` has, for each row, the saved cells whose
    formulas go on giving its values.
    """

    rows: Sequence[Values]
    formulas: Sequence[Mapping[str, Address]]


class Revision:
    """`given` are the loads as the files have them, before they are placed or sized."""

    def __init__(
        self, saved: SavedLoads, given: Sequence[Values], column_size: float | None
    ) -> None:
        saved = _with_typed_shift(saved)
        self.shift = earlier_shift(saved, given)
        self._saved, self._given, self._column_size = saved, given, column_size
        shifted = [moved(each, self.shift) for each in given]
        pairs = matched(shifted, [each.origin for each in saved.loads])
        self._earlier = {at: saved.loads[other] for at, other in pairs.items()}
        self._kept: list[str] = []
        self._replaced: list[str] = []

    @property
    def sizes(self) -> dict[str, dict[str, float]]:
        """By the loads' names, the sizes that serve where nothing gives new ones."""
        if self._column_size:
            return {}
        return {
            str(self._given[at]["name"]): {
                heading: value
                for heading, value in _entry(load.origin, _SIZE).items()
                if isinstance(value, float)
            }
            for at, load in self._earlier.items()
        }

    @property
    def completes_the_loads(self) -> bool:
        """Whether the workbook has a shift for the given loads, or sizes that they lack."""
        lacks_sizes = any(not _entry(self._given[at], _SIZE) for at in self._earlier)
        return lacks_sizes or self.shift != NO_SHIFT

    def as_imported(self, placed: Sequence[Values], *, has_plan: bool) -> list[Values]:
        """The placed loads, less any size that only the workbook gave and that may be typed."""
        loads = list(placed)
        for at, saved in self._earlier.items():
            has_source = has_plan or self._column_size or _entry(self._given[at], _SIZE)
            if not has_source and self._before(saved, _SIZE) != _entry(loads[at], _SIZE):
                loads[at] = _without(loads[at], _SIZE)
        return loads

    def table(self, placed: Sequence[Values], shift: Shift) -> RevisedTable:
        """`placed` are the given loads on the raft, moved by `shift`. Warnings list the changes."""
        rows = {saved.row: self._merged(placed[at], saved) for at, saved in self._earlier.items()}
        others = [each for each in self._saved.loads if each.row not in rows]
        # Loads that were typed in belong with the same building's files, and not with another's.
        if self._saved.last_import and 2 * len(rows) >= len(placed):
            further = (shift[0] - self.shift[0], shift[1] - self.shift[1])
            typed = [each for each in others if each.imported is None]
            rows |= {each.row: moved(each.values, further) for each in typed}
            self._kept += [f"the load {_name(each.values)}" for each in typed]
        taken = {each.row for each in self._saved.loads} if rows else set()
        free = (row for row in itertools.count() if row not in taken)
        added = [load for at, load in enumerate(placed) if at not in self._earlier]
        gone = [each.values for each in others if each.row not in rows]
        _say("What was typed in the loads is kept", self._kept)
        _say("The files replace", self._replaced)
        _say("These loads are not in the files, and are left out", [*map(_name, gone)])
        _say("These loads are new", [*map(_name, added)] if rows else [])
        formulas = {each.row: _formulas(each, rows.get(each.row, {})) for each in self._saved.loads}
        rows |= dict(zip(free, added, strict=False))
        numbers = range(max(rows) + 1)
        return RevisedTable(
            [rows.get(row, {}) for row in numbers], [formulas.get(row, {}) for row in numbers]
        )

    def _merged(self, new: Values, saved: SavedLoad) -> Values:
        merged = new
        for entry in dict.fromkeys(map(_entry_of, saved.values)):
            held, now = _entry(saved.values, entry), _entry(new, entry)
            if held == now:
                continue
            before = self._before(saved, entry)
            is_typed = held != before or not held.keys().isdisjoint(saved.formulas)
            words = f"the {entry} of {_name(saved.values)}"
            if is_typed and self._stays(entry, before, now):
                kept = {key: value for key, value in saved.values.items() if key in held}
                merged = {**_without(merged, entry), **kept}
                self._kept.append(words)
            elif is_typed or entry in _NOT_FORCES:
                self._replaced.append(f"{words} (it was {', '.join(map(_shown, held.values()))})")
        return merged

    def _before(self, saved: SavedLoad, entry: str) -> Values | None:
        """What the files gave last time, or None if that is not known."""
        if saved.imported is not None:
            return _entry(saved.imported, entry)
        size = old_formats.column_size_in(self._saved.notes) if entry == _SIZE else None
        return _square(size) if size else None

    def _stays(self, entry: str, before: Values | None, now: Values) -> bool:
        """Whether a typed entry is kept."""
        if entry not in _NOT_FORCES:
            return before is not None and not any([*before.values(), *now.values()])
        is_default = entry == _SIZE and self._column_size and now == _square(self._column_size)
        return not now or now == before or bool(is_default)


def _with_typed_shift(saved: SavedLoads) -> SavedLoads:
    """A user who has moved all the supports together has given the frame a new place."""
    last = saved.last_import
    imported = [each for each in saved.loads if each.imported]
    move = common_move([each.origin for each in imported], [each.values for each in imported])
    if last is None or not saved.are_reactions or move is None or move == NO_SHIFT:
        return saved
    loads = [
        replace(each, imported=moved(each.imported, move)) if each.imported else each
        for each in saved.loads
    ]
    shift = (last.shift[0] + move[0], last.shift[1] + move[1])
    return replace(saved, loads=loads, last_import=replace(last, shift=shift))


def _entry_of(heading: str) -> str:
    """A force is given either as a total or per metre."""
    return _ENTRY_OF.get(heading, heading.removesuffix("_per_m"))


def _entry(load: Values, entry: str) -> Values:
    """Rounded, since a spreadsheet program may save fewer digits than it was given."""
    return {
        heading: round(value, 6) if isinstance(value, float) else value
        for heading, value in load.items()
        if _entry_of(heading) == entry
    }


def _without(load: Values, entry: str) -> Values:
    return {heading: value for heading, value in load.items() if _entry_of(heading) != entry}


def _square(size: float) -> Values:
    return dict.fromkeys(("size_x", "size_y"), round(size, 6))


def _formulas(saved: SavedLoad, load: Values) -> dict[str, Address]:
    cells = saved.formulas.items()
    return {heading: cell for heading, cell in cells if load.get(heading) == saved.values[heading]}


def _name(load: Values) -> str:
    return quoted(load["name"])


def _shown(value: Cell) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _say(opening: str, items: Sequence[str]) -> None:
    if items:
        rest = f" and {len(items) - _MOST_NAMED} more" if len(items) > _MOST_NAMED else ""
        warn(f"{opening}: {', '.join(items[:_MOST_NAMED])}{rest}.")
