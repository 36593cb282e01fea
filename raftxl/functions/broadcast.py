"""Runs a scalar function over ranges, element by element, as Excel runs its own functions."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from raftxl.cells import Cell, Result, Rows
from raftxl.errors import ErrorValue, NoAnswer, RaftError
from raftxl.model.input_spec import InputSpec
from raftxl.notices import warn

MAX_RESULT_CELLS = 250_000


def call_over_ranges(
    name: str,
    model: Callable[..., Any],
    arguments: Sequence[InputSpec],
    check: Callable[..., None] | None,
    ranges: list[Rows],
) -> Result:
    """The result for each element of the ranges, as rows, or one number if all are single cells.

    A *case* is one element, with a value for each argument. A single row or column is repeated to
    match the larger ranges. A case with a bad cell gives an error value in its own place. If every
    case is an error, the first error is raised.

    Args:
        name: the function's name, for messages.
        model: calculates from a value or an array [case] for each argument, and gives NaN where
            there is no answer.
        arguments: the declarations, which read and check each cell.
        check: if given, it is called by keyword on each case, and may raise an error or warn.
        ranges: the cells of each argument.
    """
    height, width = _common_shape(arguments, ranges)
    names = [argument.name for argument in arguments]
    outcomes: dict[int, float | RaftError] = {}
    # Read and check each case. Cases that differ only in their numbers, and not in their words,
    # flags or blanks, form a group, which goes to the model in one call on arrays.
    groups: dict[tuple[object, ...], dict[int, list[Any]]] = defaultdict(dict)
    for index in range(height * width):
        row, column = divmod(index, width)
        try:
            values = [
                argument.read(rows[row % len(rows)][column % len(rows[0])])
                for argument, rows in zip(arguments, ranges, strict=True)
            ]
            if check:
                check(**dict(zip(names, values, strict=True)))
        except RaftError as error:
            outcomes[index] = error.with_traceback(None)
        else:
            group = tuple(float if isinstance(value, float) else value for value in values)
            groups[group][index] = values
    # Calculate each group, and put its answers back in their places.
    undefined = NoAnswer(f"{name} has no answer for these values.")
    for cases in groups.values():
        answers = model(*map(_as_model_input, zip(*cases.values(), strict=True)))
        for index, answer in zip(cases, np.broadcast_to(answers, len(cases)).tolist(), strict=True):
            outcomes[index] = float(answer) if math.isfinite(answer) else undefined
    rows = lay_out([outcomes[index] for index in range(height * width)], width)
    return rows if height * width > 1 else float(rows[0][0])  # type: ignore[arg-type]


def lay_out(outcomes: Sequence[float | RaftError], width: int) -> Rows:
    """The outcomes in rows of `width`, with an error value for each one that is an error.

    If all are errors, the first is raised. If only some are, a warning quotes the first.
    """
    errors = [(i, each) for i, each in enumerate(outcomes) if isinstance(each, RaftError)]
    if len(errors) == len(outcomes):
        raise errors[0][1]
    if errors:
        row, column = divmod(errors[0][0], width)
        warn(
            f"{len(errors)} of {len(outcomes)} results are errors. The first, in row {row + 1}, "
            f"column {column + 1}: {errors[0][1]}"
        )
    flat: list[Cell] = [ErrorValue.of(v) if isinstance(v, RaftError) else v for v in outcomes]
    return [flat[start : start + width] for start in range(0, len(flat), width)]


def _as_model_input(values: tuple[Any, ...]) -> Any:
    """One argument's values in a group of cases, as an array if they differ, or else one value."""
    if isinstance(values[0], float) and len(set(values)) > 1:
        return np.array(values)
    return np.float64(values[0]) if isinstance(values[0], float) else values[0]


def _common_shape(arguments: Sequence[InputSpec], ranges: list[Rows]) -> tuple[int, int]:
    """The result's height and width. Ranges that do not fit together are refused."""
    height = max(len(rows) for rows in ranges)
    width = max(len(rows[0]) for rows in ranges)
    for argument, rows in zip(arguments, ranges, strict=True):
        if len(rows) not in (1, height) or len(rows[0]) not in (1, width):
            raise RaftError(
                f"{argument.name} is {len(rows)} × {len(rows[0])} cells, but other arguments "
                f"make the result {height} × {width}. Give ranges of one size."
            )
    if height * width > MAX_RESULT_CELLS:
        raise RaftError(
            f"The result would have {height * width:,} cells; the limit is {MAX_RESULT_CELLS:,}."
        )
    return height, width
