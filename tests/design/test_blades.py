"""A column that lengthens into a wall changes its checks and its cost by degrees."""

import numpy as np
import pytest
import shapely

from raftxl.design.steel.schedule import bar_marks
from tests.design.jobs import job_of
from tests.design.rafts import MATS, checks, demand, design, raft, rigid, table

SQUARE = {"length": 9, "width": 9, "k": 60_000, "allowable_pressure": 500}
KINDS = ("Flexure, bottom x", "Flexure, bottom y", "Flexure, top", "Beam shear", "Punching")


def blade(length, width=0.25, y=4.5, **columns):
    return table(("W", 4.5, y, length, width, 2500, 1000), **columns)


def test_a_blade_20_mm_longer_costs_about_the_same():
    slab = [row for row in raft(**SQUARE, allowable_settlement=25) if row[0] not in MATS]
    shorter, longer = (design(slab, blade(length))["cost"] for length in (2.0, 2.02))
    assert longer == pytest.approx(shorter, rel=0.05)


def greatest(slab, loads):
    """The greatest utilisation of each of `KINDS`."""
    found = dict.fromkeys(KINDS, 0.0)
    for key, row in checks(slab, loads).items():
        for kind in KINDS:
            if isinstance(key, tuple) and key[0].startswith(kind) and row["status"] != "N/A":
                found[kind] = max(found[kind], row["utilisation"])
    return found


@pytest.mark.parametrize(
    ("length", "form"),
    [
        *((length, {}) for length in (2.0, 2.995, 3.995, 5.995)),
        (2.8, {"width": 0.7}),
        (2.995, {"width": 0.7, "angle": [20]}),
        (2.0, {"angle": [30]}),
        (2.0, {"y": 1.0}),
        (3.995, {"y": 1.0}),
        (2.0, {"height": [3.5]}),
    ],
)
def test_no_check_jumps_where_a_rule_begins_or_ends(length, form):
    # A mat's strip is a whole number of steps long. At 0.7 m, that number is on a tie.
    slab = raft(**SQUARE, thickness=0.72, extra_W="T25@200")
    before, after = (greatest(slab, blade(each, **form)) for each in (length, length + 0.005))
    assert after == pytest.approx(before, rel=0.025, abs=0.005)


@pytest.mark.parametrize(("length", "share"), [(2.02, 1), (4, 1), (5, 0.5)])
def test_a_short_wall_has_a_columns_perimeters(length, share):
    """By statics, on a rigid slab whose mean d is 530 mm."""
    found = checks(rigid(length=12, width=18, mesh=0.5), table(("P", 6, 9, 0.3, length, 1000, 0)))
    a, b = 0.3 + 3 * 0.53, length + 3 * 0.53
    expected = 1.15 * 1400 * (1 - a * b / 216) / (2 * (a + b) * 530)
    assert demand(found, "Punching at 1.5d", "P") == pytest.approx(share * expected, rel=5e-3)


@pytest.mark.parametrize(("length", "angle"), [(2.02, 0), (3, 0), (3.9, 0), (4, 0), (2.5, 30)])
def test_extra_bars_count_only_where_the_schedule_has_them(length, angle):
    slab = raft(**SQUARE, thickness=0.7, extra_W="T25@200")
    job, bars = job_of(slab, blade(length, angle=[angle]))
    zones = {m.direction: m.zone for m in bar_marks(job, bars, np.zeros(1)) if m.kind == "extra"}
    assert set(zones) == ({"x", "y"} if length < 4 else {"y"})
    points = np.random.default_rng(0).uniform(0, 9, (2000, 2))
    specks = np.stack([points, points + 1e-6], axis=1)
    for axis, direction in enumerate("xy"):
        counted = job.layout.share_of_extras(specks, np.zeros(len(points), int), axis) > 0
        assert counted.any() == (direction in zones)
        assert shapely.intersects_xy(zones.get(direction), *points[counted].T).all()
