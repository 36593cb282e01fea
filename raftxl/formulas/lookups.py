"""VLOOKUP, INDEX, MATCH and their like, where the key or the table may depend on a variable.

A *term* is a compiled part of a formula. Lookups use two kinds: `Match` finds the *place* of a
key in a row or column, counting from 1, and `Pick` takes the cell at a place. The functions in
`LOOKUPS` are builders: each takes the compiler and the parsed arguments of a call, and returns a
term, or a block (a grid of terms).
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from raftxl.errors import BadFormula, quoted
from raftxl.formulas.blocks import Block, Value
from raftxl.formulas.compiler import Builders, Compiler
from raftxl.formulas.library import LEAST_TEXT, is_text
from raftxl.formulas.terms import (
    BLANK,
    ERROR,
    Constant,
    Scope,
    Switch,
    Term,
    TextConstant,
    applied,
    constant,
    texts_of,
)
from raftxl.formulas.tree import Node

# The search for β tries a table's rows one by one only if there are no more than this.
_MOST_HELD = 32


class Match(Switch):
    """The place, from 1, of the entry that matches a key, or NaN if none does.

    It is a switch, since the place jumps as the key varies. The search for β can hold it to each
    place in turn, but only if the match is approximate and the entries are constants and few.

    Args:
        entries: the term at each place that is not blank. Of equal entries, the one that comes last
            in this dictionary is matched.
        sense: as in MATCH. 0 wants an equal entry, 1 the greatest that is not above the key, and −1
            the least that is not below it. Only 0 matches a key that is text.

    Attributes:
        is_fixed: whether every entry is a constant.
        sorted_entries: the constant entries in rising order, negated first if `sense` is −1.
        places: the place of each of those.
    """

    def __init__(self, key: Term, entries: dict[int, Term], sense: int) -> None:
        self.key, self.entries, self.sense = key, entries, sense
        self.parts = [key, *entries.values()]
        fixed = {
            sense * entry.value if sense else entry.value: place
            for place, entry in entries.items()
            if isinstance(entry, Constant)
        }
        self.is_fixed = all(isinstance(entry, Constant) for entry in entries.values())
        self.sorted_entries = np.array(sorted(fixed))
        self.places = np.array([fixed[entry] for entry in self.sorted_entries], float)
        can_hold = self.is_fixed and sense and len(fixed) <= _MOST_HELD
        self.options = [constant(place) for place in self.places] if can_hold else []

    def pieces(self) -> list[dict[Switch, int]]:
        """One piece for each place if the match can be held, or else the pieces of its key."""
        return super().pieces() or self.key.pieces()

    def __call__(self, scope: Scope) -> Any:
        key = self.key(scope)
        if self.sense and self.key.may_be_text:
            key = np.where(is_text(key), np.nan, key)
        key = key * (self.sense or 1)
        if not self.is_fixed:
            return self._among_varying(key, scope)
        below = np.searchsorted(self.sorted_entries, key, "right") - 1
        found = (below >= 0) & (
            (self.sorted_entries[below] <= key) if self.sense else self.sorted_entries[below] == key
        )
        free = np.where(found, self.places[below], np.nan)
        if not self.options:
            return free

        def guards(index: int) -> list[Any]:
            """Both are negative while the key lies between this entry and the next, if any."""
            entry, *following = self.sorted_entries[index : index + 2]
            return [entry - key, *(key - each for each in following)]

        return self._select(scope, free, list(self.places), guards)

    def _among_varying(self, key: Any, scope: Scope) -> Any:
        """The place at each point when the entries vary too. `key` is negated if `sense` is −1."""
        found: Any = np.nan
        best: Any = -np.inf
        for place, entry in self.entries.items():
            value = entry(scope) * (self.sense or 1)
            better = (value <= key) & (value >= best) if self.sense else value == key
            found, best = np.where(better, place, found), np.where(better, value, best)
        return found


class Pick(Term):
    """The cell of a block at a place that depends on a variable, or NaN if that is outside it.

    Places count from 1, row by row.
    """

    def __init__(self, place: Term, options: Block) -> None:
        self.place, self.options, self._terms = place, options, options.terms
        self.parts = [place, *(term for term in self._terms if not isinstance(term, Constant))]
        self.may_be_text = any(term.may_be_text for term in self._terms)
        self.texts = texts_of(self._terms)
        # Index 0 holds the error for a place outside the block.
        self._fixed = np.array([np.nan, *(getattr(t, "value", np.nan) for t in self._terms)])
        self._varying = [
            (i, t) for i, t in enumerate(self._terms, 1) if not isinstance(t, Constant)
        ]

    def __call__(self, scope: Scope) -> Any:
        place = np.floor(self.place(scope))
        place = np.where((place >= 1) & (place <= len(self._terms)), place, 0).astype(int)
        value = self._fixed[place]
        for index, term in self._varying:
            value = np.where(place == index, term(scope), value)
        return value


def fixed(compiler: Compiler, nodes: Sequence[Node], index: int, default: float) -> int:
    """The whole number in argument `index` (from 0), or `default` if the call has too few.

    It is for an argument that says how a function works, such as a match mode. The argument is
    refused if it is an error value or depends on a variable.
    """
    term = compiler.number(nodes[index]) if index < len(nodes) else constant(default)
    if not isinstance(term, Constant) or np.isnan(term.value):
        raise BadFormula(f"Argument {index + 1} of a function in {compiler.what} must be fixed.")
    return int(term.value)


def pick(place: Term, line: Block) -> Value:
    """The cell at a place, from 1, in a row or a column.

    A fixed place gives a block of one cell, which keeps its address, or `ERROR` if it is outside. A
    place that varies gives a `Pick`.
    """
    if not isinstance(place, Constant):
        return Pick(place, line)
    if not 1 <= place.value < line.height * line.width + 1:
        return ERROR
    row, column = divmod(int(place.value) - 1, line.width)
    return line.row(row).column(column)


def _match(
    compiler: Compiler, key: Term, line: Block, sense: int, *, is_sorted: bool = True
) -> Term:
    """The term for the place of `key` in a row or a column. `sense` is as in `Match`.

    With `is_sorted`, an approximate match requires fixed entries to be in order, as MATCH does and
    XMATCH does not. An approximate match seeks a number among the numbers and a text among the
    texts, as in Excel. But the codes of texts are not in alphabetical order, so a text is refused
    if it would have to be matched with its neighbour in the alphabet.
    """
    entries = {place: term for place, term in enumerate(line.terms, 1) if term is not BLANK}
    if not sense:
        return _match_among(compiler, key, entries, sense, is_sorted)
    numbers = {p: t for p, t in entries.items() if getattr(t, "value", 0) < LEAST_TEXT}
    labels = {p: t for p, t in entries.items() if t.may_be_text or is_text(getattr(t, "value", 0))}
    listed = {label.value for label in labels.values() if isinstance(label, Constant)}
    # Empty text comes before all other text, so with a `sense` of 1 it has no neighbour.
    sought = [t for t in key.texts if labels and (t.text or sense < 0 or t.value in listed)]
    if missing := [text for text in sought if text.value not in listed]:
        raise BadFormula(
            f"{compiler.what} looks for the nearest entry to the text {quoted(missing[0].text)}, "
            "which its table lacks, and a chain cannot put texts in order. Add that text to the "
            "table, test for it with IF, or ask for an exact match."
        )
    places = [] if isinstance(key, TextConstant) else [(numbers, sense)]
    places += [(labels, 0)] if sought else []
    found = [_match_among(compiler, key, among, how, is_sorted) for among, how in places]
    found = [term for term in found if term is not ERROR] or [ERROR]
    # The key is a number or a text at each point, so at most one of two places is not NaN.
    return found[0] if len(found) == 1 else applied(np.fmax, *found)


def _match_among(
    compiler: Compiler, key: Term, entries: dict[int, Term], sense: int, is_sorted: bool
) -> Term:
    """The place of `key` among `entries`. A match that varies joins the compiler's switches."""
    if not sense or not is_sorted:  # of equal entries the first is wanted, and Match keeps the last
        entries = dict(reversed(entries.items()))
    if not entries:
        return ERROR
    match = Match(key, entries, sense)
    if match.is_fixed and sense and is_sorted and (np.diff(match.places) < 0).any():
        raise BadFormula(
            f"{compiler.what} looks for the nearest value in a table that is not in order."
        )
    if match.is_fixed and isinstance(key, Constant):
        return constant(match(Scope({})))
    # Reuse an identical match, since interpolation looks one key up several times.
    for other in compiler.switches:
        same = isinstance(other, Match) and (other.key, other.sense) == (key, sense)
        if isinstance(other, Match) and same and other.entries == entries:
            return other
    compiler.switches.append(match)
    return match


def _table_lookup(compiler: Compiler, nodes: Sequence[Node], name: str) -> Value:
    """VLOOKUP or HLOOKUP, as `name` says."""
    compiler.check_count(name, nodes, 3, 4)
    table, across = compiler.block(nodes[1]), compiler.number(nodes[2])
    keys = table.column(0) if name == "VLOOKUP" else table.row(0)
    key = compiler.term(nodes[0])
    is_approximate = fixed(compiler, nodes, index=3, default=1)
    along = _match(compiler, key, keys, sense=1 if is_approximate else 0)
    return _cell(table, along, across) if name == "VLOOKUP" else _cell(table, across, along)


def _cell(table: Block, row: Term, column: Term) -> Value:
    """The cell of a table at a row and a column, each of which counts from 1 and may vary."""
    if isinstance(column, Constant):
        inside = 1 <= column.value < table.width + 1
        return pick(row, table.column(int(column.value) - 1)) if inside else ERROR
    if isinstance(row, Constant):
        inside = 1 <= row.value < table.height + 1
        return pick(column, table.row(int(row.value) - 1)) if inside else ERROR

    def place(i: Any, j: Any) -> Any:
        inside = (i >= 1) & (j >= 1) & (j < table.width + 1)
        return np.where(inside, (np.floor(i) - 1) * table.width + np.floor(j), np.nan)

    return Pick(applied(place, row, column), table)


def _index(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    """INDEX. A row of 0 gives the whole column, and a column of 0 gives the whole row."""
    compiler.check_count("INDEX", nodes, 2, 3)
    table = compiler.block(nodes[0])
    row, column = (compiler.number(node) for node in (*nodes, None)[1:3])
    if len(nodes) == 2 and table.height == 1:
        row, column = column, row
    whole_column, whole_row = (isinstance(t, Constant) and t.value == 0 for t in (row, column))
    if whole_row and whole_column:
        return table
    rows = [constant(i + 1) for i in range(table.height)] if whole_column else [row]
    columns = [constant(j + 1) for j in range(table.width)] if whole_row else [column]
    if len(rows) == len(columns) == 1:
        return _cell(table, rows[0], columns[0])
    cells = [[_cell(table, i, j) for j in columns] for i in rows]
    return Block([[c.rows[0][0] if isinstance(c, Block) else c for c in line] for line in cells])


def _match_call(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    """MATCH."""
    compiler.check_count("MATCH", nodes, 2, 3)
    sense = int(np.sign(fixed(compiler, nodes, index=2, default=1)))
    return _match(compiler, compiler.term(nodes[0]), compiler.block(nodes[1]), sense)


def _x_place(compiler: Compiler, nodes: Sequence[Node], modes: Sequence[Node]) -> Term:
    """The place that XMATCH or XLOOKUP finds. `modes` are its match mode and its search mode."""
    mode = fixed(compiler, modes, index=0, default=0)
    order = fixed(compiler, modes, index=1, default=1)
    if mode not in (-1, 0, 1) or order == -1:
        raise BadFormula(
            f"{compiler.what} looks up by wildcard or from the end, which a chain cannot."
        )
    key, line = compiler.term(nodes[0]), compiler.block(nodes[1])
    # The match mode has the opposite sign to that of MATCH: −1 asks for the next smaller entry.
    return _match(compiler, key, line, sense=-mode, is_sorted=False)


def _xmatch(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    compiler.check_count("XMATCH", nodes, 2, 4)
    return _x_place(compiler, nodes, nodes[2:])


def _xlookup(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    compiler.check_count("XLOOKUP", nodes, 3, 6)
    place, results = _x_place(compiler, nodes, nodes[4:]), compiler.block(nodes[2])
    if min(results.height, results.width) > 1:
        raise BadFormula(f"XLOOKUP in {compiler.what} gives several cells. Use INDEX and MATCH.")
    found = pick(place, results)
    if len(nodes) < 4 or nodes[3] is None:
        return found
    term = found.rows[0][0] if isinstance(found, Block) else found
    return compiler.conditional(None, [applied(np.isnan, place), compiler.term(nodes[3]), term])


def _lookup(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    """LOOKUP, which searches along the table's longer side."""
    compiler.check_count("LOOKUP", nodes, 2, 3)
    table = compiler.block(nodes[1])
    if table.width > table.height:
        keys, last = table.row(0), table.row(table.height - 1)
    else:
        keys, last = table.column(0), table.column(table.width - 1)
    place = _match(compiler, compiler.term(nodes[0]), keys, sense=1)
    return pick(place, compiler.block(nodes[2]) if len(nodes) > 2 else last)


def _choose(compiler: Compiler, nodes: Sequence[Node]) -> Value:
    compiler.check_count("CHOOSE", nodes, 2, 255)
    place = compiler.number(nodes[0])
    if isinstance(place, Constant):
        return compiler.value(nodes[int(place.value)]) if 1 <= place.value < len(nodes) else ERROR
    return Pick(place, Block([[compiler.term(node) for node in nodes[1:]]]))


LOOKUPS: Builders = {
    "CHOOSE": _choose,
    "HLOOKUP": lambda compiler, nodes: _table_lookup(compiler, nodes, "HLOOKUP"),
    "INDEX": _index,
    "LOOKUP": _lookup,
    "MATCH": _match_call,
    "VLOOKUP": lambda compiler, nodes: _table_lookup(compiler, nodes, "VLOOKUP"),
    "XLOOKUP": _xlookup,
    "XMATCH": _xmatch,
}
