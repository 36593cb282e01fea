"""An invented site investigation for the demonstration. It is no record of any site."""

import math
from collections.abc import Sequence

FOUNDING_DEPTH = 1.5  # m

_HOLES = ("BH1", "BH2", "BH3")
_WATER, _DEEPEST = 4.0, 30.5  # m: the depths of the groundwater and of the holes
# The top and base of each stratum in m, and its description.
_STRATA = (
    (0.0, 0.6, "MADE GROUND: gravel and brick"),
    (0.6, 6.5, "Dense brown fine to coarse SAND"),
    (6.5, 17.0, "Very dense brown sandy GRAVEL"),
    (17.0, _DEEPEST, "Very stiff grey CLAY"),
)
_BLOWS = (0, 40, 56, 54)  # the mean N of each stratum


def ags_text() -> str:
    """An AGS4 file of three boreholes, with their strata, water and an SPT every 1.5 m."""
    depths = [1.5 * number for number in range(1, 21)]
    groups = [
        _group(
            "PROJ", {"PROJ_ID": "", "PROJ_NAME": ""}, [("INVENTED", "Invented: not measurements")]
        ),
        _group("LOCA", {"LOCA_ID": "", "LOCA_FDEP": "m"}, [(hole, _DEEPEST) for hole in _HOLES]),
        _group(
            "GEOL",
            {"LOCA_ID": "", "GEOL_TOP": "m", "GEOL_BASE": "m", "GEOL_DESC": ""},
            [
                (hole, top, base, f"{text} (invented)")
                for hole in _HOLES
                for top, base, text in _STRATA
            ],
        ),
        _group("WSTG", {"LOCA_ID": "", "WSTG_DPTH": "m"}, [(hole, _WATER) for hole in _HOLES]),
        _group(
            "ISPT",
            {"LOCA_ID": "", "ISPT_TOP": "m", "ISPT_NVAL": ""},
            [
                (hole, depth, _blows(depth, index))
                for index, hole in enumerate(_HOLES)
                for depth in depths
            ],
        ),
    ]
    return "\n".join(groups)


def _blows(depth: float, hole: int) -> int:
    """The SPT's N at a depth in m, in the hole of that index.

    It is the stratum's mean, varied by up to 16% along a sine wave. That looks like scatter, but is
    the same on every run. The wave's constants are arbitrary.
    """
    mean = next(n for n, (_, base, _) in zip(_BLOWS, _STRATA, strict=True) if depth < base)
    return round(mean * (1 + 0.16 * math.sin(2.9 * depth + 2.1 * hole)))


def _group(name: str, units: dict[str, str], rows: Sequence[Sequence[object]]) -> str:
    """One group of an AGS4 file. `units` gives the unit of each of its headings, in order."""
    types = [{float: "2DP", int: "0DP"}.get(type(cell), "X") for cell in rows[0]]
    lines: list[Sequence[object]] = [
        ("GROUP", name),
        ("HEADING", *units),
        ("UNIT", *units.values()),
        ("TYPE", *types),
        *(("DATA", *row) for row in rows),
    ]
    texts = ([f"{c:.2f}" if type(c) is float else c for c in line] for line in lines)
    return "".join(",".join(f'"{cell}"' for cell in line) + "\n" for line in texts)
