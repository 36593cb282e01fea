"""Walls that stiffen a raft, against a Ritz plate and the closed form for a beam on springs."""

import json
import math
from functools import partial
from pathlib import Path

from raftxl.functions import RAFT_RESULT
from tests.references import CLOSED_FORM, INDEPENDENT, Reference

HEADINGS = ["name", "x", "y", "size_x", "size_y", "x1", "y1", "x2", "y2", "width", "height", "dead"]


def wall(name, x1, y1, x2, y2, width, height, dead):
    return [name, None, None, None, None, x1, y1, x2, y2, width, height, dead]


def column(name, x, y, dead, size=0.5):
    return [name, x, y, size, size, *[None] * 6, dead]


def result(quantity, raft, loads, *point):
    return RAFT_RESULT(quantity, [[*row] for row in raft.items()], [HEADINGS, *loads], *point)


def loads_of(case):
    return [[row.get(key) for key in HEADINGS] for row in (*case["walls"], *case["columns"])]


_FILE = Path(__file__).parents[1] / "fixtures" / "walls.json"
CASES = {case["id"]: case for case in json.loads(_FILE.read_text(encoding="utf-8"))["cases"]}

# A strip under a wall, so long that its ends do not feel the load at its middle.
STRIP = {"length": 60, "width": 0.8, "thickness": 0.3, "E": 30_000, "k": 100_000, "tension": True}
ON_STRIP = [wall("W", 0, 0.4, 60, 0.4, 0.25, 3, 0), column("C", 30, 0.4, 1000, size=0.25)]


def endless_beam(share=1.0):
    """The settlement in mm and the moment in kNm under the load, with this share of the stiffness.

    They are those of an endless Timoshenko beam on springs of stiffness k, under a force P. With
    a = EI/GA and r = √(ka + 2√(EI k)), they are P(1/√k + a/√EI)/2r and P√EI/2r. The strip's own EI
    is 0.3% of the wall's, and is left out.
    """
    force, springs = 1000, 100_000 * 0.8
    bending, shear = share * 30e6 * 0.25 * 3**3 / 12, share * 30e6 / 2.4 * 5 / 6 * 0.25 * 3
    ratio = bending / shear
    root = math.sqrt(springs * ratio + 2 * math.sqrt(bending * springs))
    settlement = force * (1 / math.sqrt(springs) + ratio / math.sqrt(bending)) / (2 * root)
    return 1000 * settlement, force * math.sqrt(bending) / (2 * root)


def _of_cases():
    for case, given in CASES.items():
        raft, loads = given["raft"], loads_of(given)
        source = "A Ritz plate, and plate and beam elements" if "k" in raft else "A Ritz plate"
        for (x, y), expected in zip(given["points"], given["settlement"], strict=True):
            calculate = partial(result, "settlement", raft, loads, x, y)
            words = f"{case}: settlement at x = {x}, y = {y} (mm)"
            yield Reference(
                "RAFT_RESULT", words, INDEPENDENT, source, expected, 0.03 * expected, calculate
            )
        for name, expected in given["wall_moment"].items():
            calculate = partial(result, f"wall_moment_{name}", raft, loads)
            words = f"{case}: moment in {name} (kNm)"
            yield Reference(
                "RAFT_RESULT", words, INDEPENDENT, source, expected, 0.08 * expected, calculate
            )


def _of_strip():
    settlement, moment = endless_beam()
    for words, expected, calculate in (
        ("settlement (mm)", settlement, partial(result, "settlement", STRIP, ON_STRIP, 30, 0.4)),
        ("moment in the wall (kNm)", moment, partial(result, "wall_moment_W", STRIP, ON_STRIP)),
    ):
        case = f"a wall on a narrow strip, under a point load: {words}"
        source = "An endless Timoshenko beam on springs"
        yield Reference(
            "RAFT_RESULT", case, CLOSED_FORM, source, expected, 0.03 * expected, calculate
        )


REFERENCES = [*_of_cases(), *_of_strip()]
