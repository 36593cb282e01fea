"""The lines in which a calculation is shown to its checker, and the text of their figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Real


@dataclass(frozen=True)
class Line:
    """One step of a calculation, set out so that an engineer can repeat it with a calculator.

    Attributes:
        step: what is being found.
        working: the formula, with the numbers put in.
        value: the result, in `unit`.
        clause: where the design code gives the rule, if it does.
    """

    step: str
    working: str
    value: float | str = ""
    unit: str = ""
    clause: str = ""


@dataclass(frozen=True)
class Assumption:
    """A cautious value that stands in for a missing input.

    It is chosen to be on the safe side, so a check that passes with it is accepted. A check that
    fails with it may still pass with the real value.
    """

    value: str  # as a phrase, such as "an assumed φ′ of 20°"
    remedy: str  # a sentence that names the input to give


def figures(value: Real) -> str:
    """A number as text with no exponent: four significant figures, or whole from 10,000 up."""
    number = float(value)
    if abs(number) < 1e4:
        return np.format_float_positional(number, 4, fractional=False, trim="-")
    return f"{number:.0f}"


def text_table(rows: Sequence[Sequence[object]]) -> str:
    """Rows as aligned columns, for a result that prints itself. A missing figure is a dash."""

    def text(cell: object) -> str:
        if isinstance(cell, float):
            return "–" if math.isnan(cell) else figures(cell)
        return str(cell)

    cells = [[text(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
