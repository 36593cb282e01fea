"""An invented cone sounding for the worked example. It is no record of any site."""

import math

from raftxl.books.common import strata
from raftxl.books.templates.burland.ground import HEADER

SETTINGS: dict[str, float | str] = {
    "test": "CPT",
    "source": "Invented for this example by a formula. These are not measurements.",
    "width": 2,
    "pressure": 120,
}

_STEP, _DEEPEST = 0.05, 10.0  # m between readings, and to the last one
STRATA = (strata.HEADER, ("Invented CPT", 0, _DEEPEST, "sand", "Invented for this example"))


def readings() -> list[list[object]]:
    """Return the sounding as the template's table of readings, header first."""
    depths = [round(_STEP * number, 2) for number in range(1, round(_DEEPEST / _STEP) + 1)]
    rows: list[list[object]] = [["Invented CPT", depth, _cone(depth), None] for depth in depths]
    return [[*HEADER], *rows]


def _cone(depth: float) -> float:
    """Return a cone resistance qc in MPa, at a depth in m.

    It imitates sand that gets denser with depth, in beds, with a looser band near 4.5 m.
    """
    trend = 3 + 4.5 * math.sqrt(depth) - 4 * math.exp(-(((depth - 4.5) / 0.5) ** 2))
    beds = (
        0.16 * math.sin(5.3 * depth) + 0.11 * math.sin(13.7 * depth) + 0.06 * math.sin(31 * depth)
    )
    return round(trend * math.exp(beds), 2)
