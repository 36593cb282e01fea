"""The lines in which a calculation is shown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from raftxl.arrays import Real


@dataclass(frozen=True)
class Line:
    """One step of a calculation, for a checker with a calculator."""

    step: str
    working: str
    value: float | str = ""
    unit: str = ""
    clause: str = ""


@dataclass(frozen=True)
class Assumption:
    """A cautious value that stands in for a missing input. It can show a pass, but no failure."""

    value: str  # as a phrase, such as "an assumed φ′ of 20°"
    remedy: str  # a sentence that names the input to give


def figures(value: Real) -> str:
    """Four figures, and never an exponent."""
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
