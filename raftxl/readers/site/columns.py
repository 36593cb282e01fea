"""Decides which column of a site table is the depth, the reading and the hole.

A "role" is what a column could hold, such as "depth", "qc" or "N". Its "rank" says how well the
heading fits the role, and 0 is best. A set of candidates, usually called `found`, is a dict from a
column's index to its rank. An SPT's "increments" are the blows for each 75 or 150 mm, from which
its N is added up. Where two columns fit the depth or the reading equally, a `RaftError` asks the
user to choose.

A rank is the index of the pattern that the heading matches, in its role's list in `headings`.
WEAKER or half of it is added where only part of the heading matches.
"""

from collections.abc import Sequence
from itertools import pairwise

from raftxl.errors import RaftError, quoted
from raftxl.ground.holes import Kind
from raftxl.readers.site import measures
from raftxl.readers.site.choices import UNITS, Choices
from raftxl.readers.site.headings import (
    WEAKER,
    SiteHeading,
    is_n60,
    is_test_depth,
    key,
    read_heading,
)
from raftxl.readers.site.increments import SEATING, increment_columns
from raftxl.readers.site.records import FrictionColumn
from raftxl.readers.tables.numbers import is_number
from raftxl.readers.tables.table import Table

_VALUE_ROLES = ("qc", "N", "value")
# Two columns give one quantity in different units if their converted totals agree within this
# share. It is a matter of judgement, and allows for rounded conversions.
_SAME_TOTAL = 0.05


def candidates(role: str, headings: Sequence[SiteHeading], choices: Choices) -> dict[int, int]:
    """The columns that could play a role, each with its rank. The role "value" is qc or N.

    A column that the user has named is the only candidate. Increments are candidates only where
    nothing else is, and then the first stands for them all.
    """
    roles = _VALUE_ROLES if role == "value" else (role,)
    if chosen := next((choices.columns[each] for each in roles if each in choices.columns), None):
        return _named(chosen, headings)
    ranks = {
        column: [heading.ranks[each] for each in roles if each in heading.ranks]
        for column, heading in enumerate(headings)
    }
    found = {column: min(each) for column, each in ranks.items() if each}
    if role != "value" or not (parts := _parts_of_n(headings)):
        return found
    return {at: rank for at, rank in found.items() if at not in parts} or {parts[0]: 0}


def _parts_of_n(headings: Sequence[SiteHeading]) -> list[int]:
    """The columns of increments, or the one that lists them, as "Blows/6in" does."""
    increments = increment_columns(headings)
    if len(increments) in SEATING:
        return increments
    return [at for at, heading in enumerate(headings) if heading.ranks.get("record") == 0]


def _named(chosen: str, headings: Sequence[SiteHeading]) -> dict[int, int]:
    """The columns that a heading or a number from 1, as given with --column, could mean."""
    if chosen.isascii() and chosen.isdigit():
        number = int(chosen[:9])
        return {number - 1: 0} if 0 < number <= len(headings) else {}
    wanted = key(chosen)
    found = {}
    for column, heading in enumerate(headings):
        text, unit = key(heading.text), key(heading.unit)
        if wanted and wanted in (text, text + unit):
            found[column] = 0
        elif wanted and wanted == text.removesuffix(unit):
            found[column] = 1  # the heading without its unit is the weaker match
    return found


class Chooser:
    """Chooses among a table's columns, by their headings and what is under them."""

    def __init__(self, table: Table, headings: Sequence[SiteHeading], choices: Choices) -> None:
        self.table, self.headings, self.choices = table, headings, choices

    def depth(self) -> int:
        """The column of the tests' depths. A log may give the depths of its layers as well."""
        found = self._filled(candidates("depth", self.headings, self.choices))
        tests = {at: rank for at, rank in found.items() if is_test_depth(self.headings[at])}
        # The first two patterns for a depth match headings such as "Depth" and "From". Beside a
        # column of soils either may be the layer's depth, so they are given the same rank.
        plain = [at for at, rank in found.items() if rank % WEAKER < 2]
        if not tests and plain and any("soil" in heading.ranks for heading in self.headings):
            found = dict.fromkeys(plain, 0)
        return self._best("depth", tests or found)

    def friction(self) -> FrictionColumn | None:
        """The column of sleeve friction, or else of friction ratio, if either can be used."""
        for role in ("fs", "Rf"):
            for column in self._filled(candidates(role, self.headings, self.choices)):
                unit = self.headings[column].unit
                factor = measures.friction_factor(unit, self.table.sheet.source)
                if factor or role == "Rf":
                    return FrictionColumn(column, factor)
        return None

    def value(self) -> tuple[int, Kind]:
        """The column of readings, and whether they are an SPT's N or a cone's qc."""
        found = self._filled(candidates("value", self.headings, self.choices))
        for role in ("qc", "N"):
            if role in self.choices.columns:
                return self._best(role, found), "CPT" if role == "qc" else "SPT"
        # With no column of N, the first column of increments stands for them all.
        if found and not self.is_reading(min(found)):
            return min(found), "SPT"
        likely = {at: rank for at, rank in found.items() if not self._holds_something_else(at)}
        found = likely or found
        cones = {at: rank for at, rank in found.items() if self._kind(at) == "CPT"}
        # An N60 beside qc is taken to be derived from it, but a plain N is another test. A plain N
        # matches the first pattern of its role, so its rank is a multiple of half of WEAKER.
        tests = [at for at in found if at not in cones and found[at] % (WEAKER // 2) == 0]
        if cones and tests:
            raise self._ambiguous("readings", [*cones, *tests], "qc=HEADING or --column N")
        column = self._best("qc" if cones else "N", cones or found)
        if not cones and "value" not in self.choices.columns and self._is_increment(column):
            raise RaftError(
                f"{self.table.sheet.source} gives the blows of each increment, but no N. "
                "Add a column N with the sum of the last two."
            )
        return column, self._kind(column)

    def is_reading(self, column: int) -> bool:
        """Whether the column holds readings, rather than the blows that add up to one."""
        is_chosen = any(role in self.choices.columns for role in _VALUE_ROLES)
        return is_chosen or column not in _parts_of_n(self.headings)

    def n60(self) -> int | None:
        """The column of N60, unless the user has named the column of readings."""
        if any(role in self.choices.columns for role in _VALUE_ROLES):
            return None
        return next((at for at, heading in enumerate(self.headings) if is_n60(heading)), None)

    def hole(self) -> int | None:
        """The column that names each row's hole, if there is one.

        A vague heading such as "ID" counts only if its cells mostly repeat from row to row.
        """
        found = candidates("hole", self.headings, self.choices)
        if "hole" in self.choices.columns:
            if not found:
                raise self._ambiguous("hole", range(len(self.headings)), "hole")
        else:
            found = {at: rank for at, rank in found.items() if not rank or self._mostly_repeats(at)}
        found = self._filled(found)
        return min(found, key=lambda column: found[column], default=None)

    def _kind(self, column: int) -> Kind:
        """Whether the column is an SPT's or a cone's, by its heading or its unit.

        Raises a `RaftError` if neither shows which.
        """
        heading = self.headings[column]
        in_stress = measures.factor(heading.unit, "MPa") is not None
        if "N" in heading.ranks and not in_stress:
            return "SPT"
        if "qc" in heading.ranks or in_stress or "qc" in self.choices.units:
            return "CPT"
        if "N" in read_heading(heading.text.split()).ranks:
            return "SPT"
        name = quoted(heading.text or column + 1)
        raise RaftError(
            f"Nothing shows whether column {name} of {self.table.sheet.source} is qc or N. "
            f"Use --column qc={name} or --column N={name}."
        )

    def _best(self, role: str, found: dict[int, int]) -> int:
        """The best-ranked column. A tie is refused, unless it is one quantity in several units."""
        found = self._filled(found)
        best = [column for column, rank in found.items() if rank == min(found.values())]
        if len(best) > 1 and not self._one_quantity(role, best):
            raise self._ambiguous(role, best, role)
        # Of one quantity in several units, prefer the column that is in m or MPa already.
        metric = (at for at in best if measures.factor(self.headings[at].unit, UNITS[role]) == 1)
        return best[0] if len(best) == 1 else next(metric, best[0])

    def _one_quantity(self, role: str, columns: list[int]) -> bool:
        """Whether the columns give the same values in different units, as m beside ft."""
        wanted = UNITS.get(role, "")
        factors = {at: measures.factor(self.headings[at].unit, wanted) or 0.0 for at in columns}
        if 0 in factors.values() or len(set(factors.values())) < len(columns):
            return False
        totals = []
        for at, factor in factors.items():
            cells = (self.table.value(row, at) for row in self.table.rows)
            totals.append(factor * sum(cell for cell in cells if type(cell) is float))
        return max(totals) - min(totals) <= _SAME_TOTAL * abs(max(totals))

    def _filled(self, found: dict[int, int]) -> dict[int, int]:
        """The candidates that have anything under them, or all of them if none has."""
        filled = {at: rank for at, rank in found.items() if self._texts(at)}
        return filled or found

    def _texts(self, column: int) -> list[str]:
        return [text for row in self.table.rows if (text := row.text(column))]

    def _holds_something_else(self, column: int) -> bool:
        """Whether a column that is headed like readings holds something else.

        "N" also heads northings and row numbers, and "Qt" with no unit is a ratio. A column of
        blows that holds only text, such as "4,5/5,6,6,6", is passed over too if the table has a
        column of N.
        """
        name, texts = key(self.headings[column].text), self._texts(column)
        counts_rows = len(texts) > 1 and texts == [str(n + 1) for n in range(len(texts))]
        if name == "n":
            return counts_rows or self._has_heading("e", "easting")
        if "record" in self.headings[column].ranks and self._has_heading("n", "nvalue", "sptn"):
            return not any(is_number(row.cell(column)) for row in self.table.rows)
        return name == "qt" and not self.headings[column].unit

    def _is_increment(self, column: int) -> bool:
        """Whether a column that is headed like N holds only one increment.

        That is so of N30 beside N15 or N45, and of the first of three columns under one heading.
        """
        if key(self.headings[column].text) == "n30":
            return self._has_heading("n15", "n45")
        unheaded = [
            at for at in (column + 1, column + 2) if not any(self.table.headings[at : at + 1])
        ]
        return len([at for at in unheaded if any(map(str.isdecimal, self._texts(at)))]) == 2

    def _has_heading(self, *names: str) -> bool:
        """Whether any heading is one of these, which are spelt as `key` leaves them."""
        return any(key(heading.text) in names for heading in self.headings)

    def _mostly_repeats(self, column: int) -> bool:
        """Whether the column's text mostly repeats from row to row, as a hole's name does."""
        texts = self._texts(column)
        changes = sum(upper != lower for upper, lower in pairwise(texts))
        return 2 * changes < len(self.table.rows) - 1

    def _ambiguous(self, what: str, columns: Sequence[int], option: str) -> RaftError:
        """The error for several columns that could be `what`. `option` is the role for --column."""
        listed = ", ".join(f"{at + 1} {quoted(self.headings[at].text)}" for at in columns[:12])
        return RaftError(
            f"The column for the {what} in {self.table.sheet.source} is ambiguous: {listed}. "
            f"Use --column {option}=HEADING, or give the column's number."
        )
