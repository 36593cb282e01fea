"""Helpers that build sparse matrices, and that split many columns into blocks to bound memory.

A *part* is one set of loads among several that are solved together, and is one column of results.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias, cast, overload

import numpy as np
from scipy.sparse import csr_array

from raftxl.arrays import Floats, Ints

# A linear map that is applied to every part at once, such as from a field's values [value, part] to
# readings of it [reading, part].
Reader: TypeAlias = Callable[[Floats], Floats]

# About the most numbers in one block of parts, which is 16 MB.
_BLOCK = 2_000_000


class Sparse(Protocol):
    """What is used of SciPy's sparse arrays, whose own types cannot tell what a product gives."""

    @property
    def shape(self) -> tuple[int, int]: ...
    @property
    def T(self) -> "Sparse": ...
    @overload
    def __matmul__(self, other: Floats, /) -> Floats: ...
    @overload
    def __matmul__(self, other: "Sparse", /) -> "Sparse": ...
    def __add__(self, other: "Sparse", /) -> "Sparse": ...
    def __getitem__(self, key: slice | Ints, /) -> "Sparse": ...
    def dot(self, other: Floats, /) -> Floats: ...
    def multiply(self, other: Floats, /) -> "Sparse": ...
    def sum_duplicates(self) -> None: ...
    def toarray(self, order: str = ...) -> Floats: ...


def sparse(given: Any, shape: tuple[int, int] | None = None) -> Sparse:
    """A sparse matrix compressed by rows, from whatever SciPy's `csr_array` takes."""
    return cast(Sparse, csr_array(given, shape=shape))


def scattered(rows: Ints, columns: Ints, values: Floats, shape: tuple[int, int]) -> Sparse:
    """A sparse matrix with each value added in at its row and column. The three broadcast."""
    entries, *places = (each.ravel() for each in np.broadcast_arrays(values, rows, columns))
    return sparse((entries, tuple(places)), shape)


def weighted_rows(columns: Ints, weights: Floats, width: int) -> Sparse:
    """A sparse matrix of `width` columns, whose row i has `weights[i]` in `columns[i]`."""
    return summed_rows(np.arange(len(columns)), columns, weights, (len(columns), width))


def summed_rows(rows: Ints, columns: Ints, weights: Floats, shape: tuple[int, int]) -> Sparse:
    """A sparse matrix with `weights[i]` added in at `columns[i]` of the row `rows[i]`.

    `rows` must be sorted. Repeated entries are left apart, which is quicker to build. They add up
    all the same, and `sum_duplicates` merges them.
    """
    each = int(np.prod(columns.shape[1:]))
    starts = each * np.searchsorted(rows, np.arange(shape[0] + 1))
    return sparse((weights.ravel(), columns.ravel(), starts), shape)


def blocks(parts: int, size: int, least: int = 8) -> list[slice]:
    """Split `parts` columns, of `size` numbers each, into slices of about `_BLOCK` numbers.

    Every slice but the last has at least `least` columns, even if that makes it larger.
    """
    step = max(_BLOCK // size, least)
    return [slice(start, min(start + step, parts)) for start in range(0, parts, step)]
