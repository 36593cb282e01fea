"""Reads the `correlation` argument, which gives Pearson coefficients in one of three forms.

A bare matrix has only numbers, in the order of the variables table. A labelled matrix has names
above it, beside it or both. A list of pairs has two names and a coefficient in each row. Each form
is first turned into entries: the indices of two variables, and the cell that correlates them.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from raftxl.arrays import Floats
from raftxl.cells import Cell, Rows, is_blank, read_number, read_text, require
from raftxl.errors import ErrorValue, RaftError, quoted, suggestion
from raftxl.functions.arguments import Range

CORRELATION = Range(
    "correlation", "Matrix of Pearson coefficients, or rows of name, name, coefficient"
).optional()

_Entry = tuple[int, int, Cell]


def read_correlation(rows: Rows | None, names: Sequence[str]) -> Floats | None:
    """The symmetric matrix [name, name], or None if `rows` is None.

    It has 1 on its diagonal, and 0 for each pair that has no coefficient.
    """
    if rows is None:
        return None
    matrix = np.full((len(names), len(names)), np.nan)
    np.fill_diagonal(matrix, 1)
    for i, j, cell in _entries(rows, names):
        if cell is None:
            continue
        what = f"The correlation of {names[i]} with {'itself' if i == j else names[j]}"
        value = read_number(cell, what)
        if i == j and abs(value - 1) > 1e-9:
            raise RaftError(f"{what} is {value:g}, but it must be 1.")
        if abs(value) > 1 + 1e-9:
            raise RaftError(f"{what} is {value:g}, but it must be from -1 to 1.")
        if abs(matrix[i, j] - value) > 1e-9:
            raise RaftError(f"{what} is given as both {matrix[i, j]:g} and {value:g}. Keep one.")
        matrix[i, j] = value
    return _symmetric(matrix, names)


def _symmetric(matrix: Floats, names: Sequence[str]) -> Floats:
    """The full matrix, from one that has NaN for each blank and may fill only one triangle."""
    # A triangle with only zeros and blanks is taken as unused, so its zeros contradict nothing.
    if not np.tril(np.nan_to_num(matrix), -1).any():
        matrix[np.tril_indices(len(matrix), -1)] = np.nan
    elif not np.triu(np.nan_to_num(matrix), 1).any():
        matrix[np.triu_indices(len(matrix), 1)] = np.nan
    for i, j in np.argwhere(np.abs(matrix - matrix.T) > 1e-9):
        raise RaftError(
            f"The correlation of {names[i]} with {names[j]} is given as both {matrix[i, j]:g} "
            f"and {matrix[j, i]:g}. The matrix must be symmetric; one triangle is enough."
        )
    return np.asarray(np.nan_to_num(np.fmax(matrix, matrix.T)))


def _entries(rows: Rows, names: Sequence[str]) -> Iterator[_Entry]:
    """Tell which of the three forms the range has, and give its entries."""
    for cell in (cell for row in rows for cell in row if isinstance(cell, ErrorValue)):
        require(cell, "correlation")
    if not any(_is_label(cell) for row in rows for cell in row):
        return _bare(rows, len(names))
    index = {name.casefold(): i for i, name in enumerate(names)}

    def place(cell: Cell) -> int:
        name = read_text(cell, "A name in correlation")
        if (key := _key(name)) not in index:
            raise RaftError(
                f"correlation names {quoted(name)}, which is not in variables. "
                f"{suggestion(name, names)}"
            )
        return index[key]

    def is_caption(row: list[Cell]) -> bool:
        """A title, or the heading of a list of pairs: neither a variable's name nor a number."""
        return all(cell is None or (_is_label(cell) and _key(cell) not in index) for cell in row)

    table = list(itertools.dropwhile(is_caption, rows))
    filled = [row for row in table if not is_blank([row])]
    if not filled and max(sum(cell is not None for cell in row) for row in rows) < 3:
        raise RaftError(
            "correlation holds only text, but it must be a matrix or rows of name, name, "
            "coefficient. If these are options, skip correlation with two commas."
        )
    if not filled:
        return iter(())
    if not any(_is_label(cell) for row in filled for cell in row):
        return _bare(filled, len(names))
    # In a list of pairs each row starts with two names. So does the top row of a labelled matrix,
    # but none of its other rows.
    packed = [[cell for cell in row if cell is not None] for row in filled]
    is_pair = [len(row) > 1 and _is_label(row[0]) and _is_label(row[1]) for row in packed]
    if all(is_pair) or any(is_pair[1:]):
        return _pairs(_without_margin(filled), place)
    return _labelled(_without_margin(table), place)  # with its blank rows, which count in a matrix


def _key(name: Cell) -> str:
    """A variable's name in lower case, without the $ signs of an address such as $B$2."""
    return str(name).casefold().replace("$", "")


def _without_margin(table: Rows) -> Rows:
    """The table less any blank columns on its left."""
    left = min(i for row in table for i, cell in enumerate(row) if cell is not None)
    return [row[left:] for row in table]


def _is_label(cell: Cell) -> bool:
    """Whether a cell holds a name, which may be an address such as $B$2, and not a number."""
    return isinstance(cell, str) and cell.lstrip("$")[:1].isalpha()


def _bare(rows: Rows, count: int) -> Iterator[_Entry]:
    """The entries of a matrix with no names. It must be `count` square, with only blanks beyond."""
    beyond = [row[count:] for row in rows] + rows[count:]
    if min(len(rows), len(rows[0])) < count or not is_blank(beyond):
        raise RaftError(
            f"correlation is {len(rows)} × {len(rows[0])}, but variables has {count} rows, "
            f"constants included. Make it {count} × {count}, or label it with names."
        )
    return ((i, j, rows[i][j]) for i in range(count) for j in range(count))


def _pairs(table: Rows, place: Callable[[Cell], int]) -> Iterator[_Entry]:
    """The entries of rows of name, name and coefficient. `place` gives the index of a name."""
    for first, second, coefficient, *_ in ([*row, None, None] for row in table):
        i, j = sorted((place(first), place(second)))
        require(coefficient, f"The correlation of {first} with {second}")
        yield i, j, coefficient


def _labelled(table: Rows, place: Callable[[Cell], int]) -> Iterator[_Entry]:
    """The entries of a matrix with names above it, beside it, or both.

    `place` gives a name's index.
    """
    # The first row is a heading if it holds only names: several, or one that is not in the first
    # column. Names that are given on one side only serve for the other too.
    labels = sum(map(_is_label, table[0]))
    has_top_names = labels == sum(cell is not None for cell in table[0]) and (
        labels > 1 or not table[0][0]
    )
    body = table[1:] if has_top_names else table
    has_side_names = any(_is_label(row[0]) for row in body)
    first_column = 1 if has_side_names else 0
    down = [row[0] for row in body] if has_side_names else table[0]
    across = table[0][first_column:] if has_top_names else down
    for i, row in enumerate(body):
        for j, cell in enumerate(row[first_column:]):
            if cell is None:
                continue
            if i >= len(down) or j >= len(across):
                raise RaftError("correlation has more coefficients than names. Label them all.")
            yield place(down[i]), place(across[j]), cell
