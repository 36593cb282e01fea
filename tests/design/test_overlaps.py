"""Sets of extra bars that lie in the same place."""

import math

import numpy as np
import pytest
import shapely

from raftxl.design.checks.families.detailing import detailing_checks
from raftxl.design.limit_states.provided_steel import BarLayer, ProvidedSteel
from raftxl.design.sizing.crowding import uncrowded
from raftxl.design.steel.overlaps import Overlaps
from raftxl.design.steel.schedule import bar_marks, extra_zones
from tests.design.jobs import job_of
from tests.design.rafts import checks, design, raft, table

SLAB = {"length": 9, "width": 6, "thickness": 0.7, "k": 30_000, "code": "EC2 UK", "fck": 32}
SLAB |= {"fy": 500, "bottom_x": "T20@100", "bottom_y": "T20@100"}
A, B = ("A", 3.7, 3, 0.4, 0.4, 1000, 0), ("B", 5.3, 3, 0.4, 0.4, 1000, 0)
C, WALL = ("C", 4.5, 4, 0.4, 0.4, 1000, 0), ("W", 6, 3, 0.25, 4, 1000, 0)


def rule(kind, loads, **rows):
    steel = ProvidedSteel(*job_of(raft(**SLAB | rows), table(*loads)))
    return next(check for check in detailing_checks(steel) if check.kind == kind)


def test_like_bars_run_as_one_set_under_both_columns():
    rows = {"extra_A": "T20@100", "extra_B": "T20@100"}
    assert rule("narrowest gap", [A, B], **rows).capacity == pytest.approx(30)
    job, bars = job_of(raft(**SLAB | rows), table(A, B))
    along_x, along_y = (m for m in bar_marks(job, bars, [0, 0]) if m.name.startswith("extra"))
    assert (along_x.name, along_y.name) == ("extra_A + B x", "extra_A + B y")
    # Along x they run from 2.25h + 40φ + h before A to as far past B, over a width of 0.4 m + 3h.
    assert along_x.length == pytest.approx((2.0 + 2 * (1.575 + 0.8 + 0.7)) * 2.5 / 0.1)
    assert along_y.length == pytest.approx(6 * (2.0 + 2.1) / 0.1)


@pytest.mark.parametrize(
    ("loads", "extras", "gap"),
    [
        ([A, B], {"A": "T20@100", "B": "T16@100"}, (100 - 56) / 3),
        ([A, B], {"A": "T20@200", "B": "T16@200"}, (100 - 40) / 2),
        ([A, B, C], {"A": "T20@100", "B": "T16@100", "C": "T12@100"}, (100 - 68) / 4),
        ([A, B, C], {"A": "T20@100", "B": "T16@100", "C": "T20@100"}, (100 - 56) / 3),
        ([A, WALL], {"A": "T20@100", "W": "T16@100"}, (100 - 56) / 3),
        ([A], {"A": "T32@200"}, (100 - 52) / 2),
    ],
)
def test_unlike_sets_must_all_fit_between_the_bars_of_the_mat(loads, extras, gap):
    rows = {f"extra_{name}": bars for name, bars in extras.items()}
    assert rule("narrowest gap", loads, **rows).capacity == pytest.approx(gap)


def test_sets_that_do_not_meet_are_checked_apart():
    far = ("B", 15, *B[2:])
    rows = {"length": 18, "extra_A": "T20@100", "extra_B": "T16@100"}
    assert rule("narrowest gap", [A, far], **rows).capacity == pytest.approx(30)


def test_unlike_sets_count_together_toward_the_most_steel():
    check = rule("maximum steel", [A, B], extra_A="T20@100", extra_B="T16@100")
    assert check.demand == pytest.approx(10 * math.pi * (100 + 100 + 64))
    assert check.place == "bottom x at A + B"


@pytest.mark.parametrize("seed", range(4))
def test_the_crowds_are_those_that_the_drawn_zones_give(seed):
    """None is missed. Beside skew walls a crowd may gain a set that meets only some of it."""
    random = np.random.default_rng(seed)
    sizes = [(0.4, 0.4)] * 5 + [(3, 0.25)] * 3
    loads = [(f"L{i}", *random.uniform(6, 18, 2), *size, 500, 0) for i, size in enumerate(sizes)]
    rows = {f"extra_L{i}": f"T{10 + i}@200" for i in range(8)} | {"length": 24, "width": 24}
    angles = [0] * 5 + [*random.uniform(10, 80, 3)]
    steel = ProvidedSteel(*job_of(raft(**SLAB | rows), table(*loads, angle=angles)))
    every, points = np.arange(8), random.uniform(0, 24, (2, 20_000, 1))
    for axis in (0, 1):
        zones = extra_zones(steel.job, every, axis, steel.extras.bar[:-1])
        found = Overlaps(steel.job, axis, every, steel.extras[:-1]).crowds()[0]
        drawn = np.unique(shapely.contains_xy(zones, *points), axis=0)
        assert all((found >= crowd).all(axis=1).any() for crowd in drawn if crowd.sum() > 1)
        for crowd in found:
            assert shapely.intersects(zones[crowd, None], zones[crowd]).all(axis=1).sum() >= 2


def test_crowded_neighbours_are_given_the_cheapest_bars_that_suit_both():
    """A needs T20, B needs T16, and C can do with T12. Only A and B overlap."""
    job, _ = job_of(raft(**SLAB | {"length": 18}), table(A, B, ("C", 15, *B[2:])))
    options = BarLayer.of(np.array([[12.0], [16], [20], [25]]), np.full(3, 100.0))
    costs = np.where(options.bar >= [20, 16, 12], options.area, np.inf)
    mats = [BarLayer.of(20.0, 100.0)] * 2
    assert uncrowded(job, np.arange(3), mats, options, costs, np.inf).tolist() == [2, 2, 0]
    assert uncrowded(job, np.arange(3), mats, options, costs, costs.min(axis=0).sum() + 1) is None


def test_a_design_gives_a_column_at_the_end_of_a_wall_bars_that_fit():
    """Chosen one by one they would be T10@100 and T20@200, which crowd a mat of T20@100."""
    loads = table(("W", 4, 5, 4, 0.25, 2000, 600), ("C", 6.3, 5, 0.4, 0.4, 1800, 720))
    slab = raft(length=10, width=10, k=20_000, fy=500)
    chosen = design(slab, loads, None, None, "min_thickness=1.05; max_thickness=1.05")
    assert checks([*slab, *map(list, chosen.items())], loads)["Verdict"]["status"] == "PASS"
