"""A *revision*: new loads for a saved workbook, which keep what its user typed in the table.

An *entry* is one thing that is known of a load: its size or its place, each of which has several
headings, or the value under any other heading. Three versions of each entry are compared: what the
files gave last time, what the workbook holds, and what the files give now. An entry is *typed* if
the first two differ, if the first is not known, or if the entry is a formula.

A typed entry stays if the files now give nothing for it, or give what they gave last time. A force
or a moment is stricter: a typed one stays only if the files are known to have given nothing or zero
for it, both last time and now.

The workbook's *record* of its last import says what the files gave last time. A *shift* is the
(x, y), in m, that is added to the files' positions to put the loads on the raft.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from raftxl.books.migration.carrying import LoadFormulas
from raftxl.books.rafts.saved_loads import (
    NO_SHIFT,
    SavedLoad,
    SavedLoads,
    common_move,
    earlier_shift,
    matched,
)
from raftxl.errors import quoted
from raftxl.model.load_kinds import is_action_heading
from raftxl.model.schedule import PLACE_HEADINGS, SIZE_HEADINGS, Point, ScheduledLoad
from raftxl.notices import warn

_Values: TypeAlias = Mapping[str, float | str]  # those of one entry, by heading

_SIZE, _PLACE = "size", "place"
_ENTRY_OF = dict.fromkeys(SIZE_HEADINGS, _SIZE) | dict.fromkeys(PLACE_HEADINGS, _PLACE)
_MOST_NAMED = 20  # how many changes one warning lists


@dataclass(frozen=True)
class LoadTable:
    """The loads that a workbook's table is to hold. It serves as the setting `loads`.

    Attributes:
        rows: the load in each row. A revision keeps each load in its row, so that comments and
            references stay with it, and has None where a load has gone.
        formulas: the saved formulas that go on giving some of those values.
    """

    rows: Sequence[ScheduledLoad | None]
    formulas: LoadFormulas = field(default_factory=dict)


class Revision:
    """Compares the loads of new files with a workbook's own, of which there may be none.

    Args:
        given: the loads as the files have them, before they are placed or sized.
        column_size: the side in m that the user gives now for loads with no size, if any.

    Attributes:
        shift: the one that takes the files' positions to where the workbook has its loads.
    """

    def __init__(
        self, saved: SavedLoads, given: Sequence[ScheduledLoad], column_size: float | None
    ) -> None:
        saved = _with_typed_shift(saved)
        self.shift = earlier_shift(saved, given)
        self._saved, self._given, self._column_size = saved, given, column_size
        shifted = [each.moved(self.shift) for each in given]
        supports = _supports(saved, given)
        pairs = matched(shifted, [each.origin for each in supports])
        # For each given load that the workbook already has, by its index, that saved load.
        self._earlier = {index: supports[other] for index, other in pairs.items()}
        # The walls that the last import made, by their names. Another building's are of no use.
        paired = {each.row for each in self._earlier.values()}
        is_same_building = 2 * len(pairs) >= len(given)
        self._saved_walls = {
            each.origin.name: each
            for each in saved.loads
            if is_same_building and each.row not in paired and _is_made_wall(each.imported)
        }
        # The words for each typed thing that is kept, and for each thing that is replaced.
        self._kept: list[str] = []
        self._replaced: list[str] = []

    @property
    def sizes(self) -> dict[str, dict[str, float]]:
        """The saved sizes, in m, for loads that get no new ones, by the load's name and by heading.

        A `column_size` sizes those loads instead. Only the columns within walls are then listed,
        with that size, since they would otherwise be taken for joints.
        """
        if self._column_size:
            return {name: _square(self._column_size) for name in self.columns_in_walls}
        return {
            self._given[index].name: {
                heading: value
                for heading, value in _values_of(load.origin, _SIZE).items()
                if isinstance(value, float)
            }
            for index, load in self._earlier.items()
        }

    @property
    def columns_in_walls(self) -> list[str]:
        """The names of the given loads that the last import had as columns within walls."""
        return [
            self._given[index].name
            for index, load in self._earlier.items()
            if load.origin.joint_of and load.origin.has_size
        ]

    @property
    def walls(self) -> list[ScheduledLoad]:
        """The walls that the last import made from joints, in the files' own positions.

        They are those that it gave no load, and that the files do not list.
        """
        back = (-self.shift[0], -self.shift[1])
        return [each.origin.moved(back) for each in self._saved_walls.values()]

    def as_imported(
        self, placed: Sequence[ScheduledLoad], *, has_plan: bool
    ) -> list[ScheduledLoad]:
        """The `placed` loads as the record of this import is to hold them.

        A size that only the workbook gave, and that its user may have typed, is left out. The next
        revision would otherwise believe that the files gave it, and might replace it.
        """
        loads = list(placed)
        for index, saved in self._earlier.items():
            has_source = has_plan or self._column_size or _values_of(self._given[index], _SIZE)
            if not has_source and self._last_given(saved, _SIZE) != _values_of(loads[index], _SIZE):
                loads[index] = _with_entry(loads[index], _SIZE, {})
        return loads

    def table(self, placed: Sequence[ScheduledLoad], shift: Point) -> LoadTable:
        """The workbook's new table of loads. Warnings list what is kept, replaced, gone and new.

        `placed` are the given loads once they are on the raft, followed by the walls that their
        joints make and by the shares of those joints. `shift` is what put them there.
        """
        made = range(len(self._given), len(placed))
        earlier = self._earlier | {
            at: self._saved_walls[placed[at].name]
            for at in made
            if placed[at].name in self._saved_walls
        }
        earlier |= self._earlier_shares(placed)
        # The loads that are both saved and given keep their rows.
        rows = {saved.row: self._merged(placed[index], saved) for index, saved in earlier.items()}
        # If the user has renamed a wall, its joints must follow it.
        names = {placed[index].name: rows[saved.row].name for index, saved in earlier.items()}
        rows = {row: _following(load, names) for row, load in rows.items()}
        not_given = [each for each in self._saved.loads if each.row not in rows]

        # So do the loads that the user added, if the files are of the same building. They are taken
        # to be if at least half of their loads are saved ones.
        if self._saved.last_import and 2 * len(rows) >= len(placed):
            further = (shift[0] - self.shift[0], shift[1] - self.shift[1])
            typed = [each for each in not_given if each.imported is None]
            rows |= {each.row: each.values.moved(further) for each in typed}
            self._kept += [f"the load {quoted(each.values.name)}" for each in typed]

        # New walls come before their joints, where they will be seen. A share follows its joint.
        joint_at = {load.name: at for at, load in enumerate(self._given)}
        order = sorted(
            range(len(placed)),
            key=lambda at: joint_at.get(placed[at].shared_from, -1) if at in made else at,
        )
        added = [_following(placed[index], names) for index in order if index not in earlier]
        gone = [each.values for each in not_given if each.row not in rows]
        _warn_of("What was typed in the loads is kept", self._kept)
        _warn_of("The files replace", self._replaced)
        _warn_of("These loads are not in the files, and are left out", _names(gone))
        if rows:
            _warn_of("These loads are new", _names(added))

        # A formula stays as long as the value that it gave does.
        formulas = {
            (each.row, heading): cell
            for each in self._saved.loads
            for heading, cell in each.formulas.items()
            if each.row in rows and rows[each.row].get(heading) == each.values[heading]
        }

        # A new load never takes the row of one that has gone, unless they have all gone.
        taken = {each.row for each in self._saved.loads} if rows else set()
        free = (row for row in itertools.count() if row not in taken)
        rows |= dict(zip(free, added, strict=False))
        return LoadTable([rows.get(row) for row in range(max(rows) + 1)], formulas)

    def _earlier_shares(self, placed: Sequence[ScheduledLoad]) -> dict[int, SavedLoad]:
        """The saved row of each share among `placed` that has one, by its index.

        It is the same wall's share of the same joint, though that joint may have a new number.
        """
        taken = {each.row for each in self._earlier.values()}
        saved = {each.origin.name: each for each in self._saved.loads if each.row not in taken}
        joints = {self._given[at].name: each.origin for at, each in self._earlier.items()}
        return {
            at: saved[name]
            for at, share in enumerate(placed)
            if at >= len(self._given)
            and share.shared_from in joints
            and (name := joints[share.shared_from].name_in(share.joint_of)) in saved
        }

    def _merged(self, new: ScheduledLoad, saved: SavedLoad) -> ScheduledLoad:
        """The `new` load with those typed entries of the `saved` one that stay.

        It adds to `_kept` and `_replaced`, for the warnings.
        """
        merged = new
        for entry in dict.fromkeys(map(_entry_of, saved.values)):
            held, now = _values_of(saved.values, entry), _values_of(new, entry)
            if held == now:
                continue
            before = self._last_given(saved, entry)
            is_typed = held != before or not held.keys().isdisjoint(saved.formulas)
            words = f"the {entry} of {quoted(saved.values.name)}"
            if is_typed and self._typed_entry_stays(entry, before, now):
                unrounded = {heading: saved.values[heading] for heading in held}
                merged = _with_entry(merged, entry, unrounded)
                self._kept.append(words)
            elif is_typed or not is_action_heading(
                entry
            ):  # new forces are expected, and are not listed
                self._replaced.append(f"{words} (it was {', '.join(map(_shown, held.values()))})")
        # A load that the user made into a joint of a wall does not get back the size that it had.
        is_typed_joint = saved.values.is_spread and saved.origin.has_size
        if is_typed_joint and merged.joint_of == saved.values.joint_of != new.joint_of:
            merged = _with_entry(merged, _SIZE, {})
        return merged

    def _last_given(self, saved: SavedLoad, entry: str) -> _Values | None:
        """What the files gave for that entry last time, or None if that is not known."""
        if saved.imported is not None:
            return _values_of(saved.imported, entry)
        size = self._saved.noted_column_size
        return _square(size) if size and entry == _SIZE else None

    def _typed_entry_stays(self, entry: str, before: _Values | None, now: _Values) -> bool:
        """Whether a typed entry is kept, given what the files gave `before` and give `now`."""
        if is_action_heading(entry):
            return before is not None and not any([*before.values(), *now.values()])
        # A size from column_size is only a default, so a typed size overrides it.
        is_stand_in = entry == _SIZE and self._column_size and now == _square(self._column_size)
        return not now or now == before or bool(is_stand_in)


def _with_typed_shift(saved: SavedLoads) -> SavedLoads:
    """The saved loads, with any move that the user gave to most supports added to the shift.

    Such a user has given the frame a new place on the raft, so the loads' new places do not count
    as typed entries. This applies only to reactions whose import is on record.
    """
    last = saved.last_import
    imported = [each for each in saved.loads if each.imported]
    move = common_move([each.origin for each in imported], [each.values for each in imported])
    if last is None or not saved.are_reactions or move is None or move == NO_SHIFT:
        return saved
    loads = [
        replace(each, imported=each.imported.moved(move)) if each.imported else each
        for each in saved.loads
    ]
    shift = (last.shift[0] + move[0], last.shift[1] + move[1])
    return replace(saved, loads=loads, last_import=replace(last, shift=shift))


def _supports(saved: SavedLoads, given: Sequence[ScheduledLoad]) -> list[SavedLoad]:
    """The saved loads that the `given` ones could be, which are not those that an import made.

    A share stands at its joint's place, and would otherwise be taken for that joint. But files that
    give walls or joints of their own may list such rows too.
    """
    if any(load.joint_of or "width" in load for load in given):
        names = {load.name for load in given}
        return [
            each for each in saved.loads if not each.origin.shared_from or each.origin.name in names
        ]
    return [
        each
        for each in saved.loads
        if not (each.origin.shared_from or _is_made_wall(each.imported))
    ]


def _is_made_wall(load: ScheduledLoad | None) -> bool:
    """Whether an imported load is a wall with no forces of its own, as one made from joints is."""
    if load is None or "width" not in load:
        return False
    return not any(value for heading, value in load.items() if is_action_heading(heading))


def _following(load: ScheduledLoad, names: Mapping[str, str]) -> ScheduledLoad:
    """The load, as a joint of its wall under the name that `names` gives for that wall."""
    if load.joint_of not in names:
        return load
    return ScheduledLoad({**load, "joint_of": names[load.joint_of]})


def _entry_of(heading: str) -> str:
    """The name of the entry that a heading belongs to. "dead" and "dead_per_m" are one entry."""
    return _ENTRY_OF.get(heading, heading.removesuffix("_per_m"))


def _values_of(load: ScheduledLoad, entry: str) -> _Values:
    """The load's values for one entry. They are rounded, as a spreadsheet may save fewer digits."""
    return {
        heading: round(value, 6) if isinstance(value, float) else value
        for heading, value in load.items()
        if _entry_of(heading) == entry
    }


def _with_entry(load: ScheduledLoad, entry: str, values: _Values) -> ScheduledLoad:
    """The load with `values` in place of all that it had for that entry."""
    others = {heading: value for heading, value in load.items() if _entry_of(heading) != entry}
    return ScheduledLoad({**others, **values})


def _square(side: float) -> dict[str, float]:
    """The size of a square column."""
    return dict.fromkeys(("size_x", "size_y"), round(side, 6))


def _names(loads: Sequence[ScheduledLoad]) -> list[str]:
    return [quoted(load.name) for load in loads]


def _shown(value: float | str) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _warn_of(opening: str, items: Sequence[str]) -> None:
    """Give one warning that lists the items, unless there are none."""
    if items:
        rest = f" and {len(items) - _MOST_NAMED} more" if len(items) > _MOST_NAMED else ""
        warn(f"{opening}: {', '.join(items[:_MOST_NAMED])}{rest}.")
