"""The stress on the concrete directly under a column or wall."""

import math

import pytest

from raftxl.design.checks.run import Checker
from raftxl.design.sections.bearings import Bearings
from raftxl.errors import NoAnswer
from tests.design.jobs import job_of
from tests.design.rafts import VARIABLES, checks, design, raft, table

SLAB = {"length": 6, "width": 6, "thickness": 1.5, "k": 60_000, "mesh": 1, "fck": 30, "fy": 500}
PLATE = ("P", 3, 3, 0.2, 0.2, 1500, 0)


def bearing(loads, **rows):
    job, bars = job_of(raft(**SLAB | rows), loads)
    found = Checker(job, scatter=False).checked(bars)
    return next(check for check in found.checks if check.kind == "bearing stress"), found


@pytest.mark.parametrize(
    ("code", "factor", "strength"), [("BS 8110", 1.4, 42), ("EC2", 1.35, 60), ("EC2 UK", 1.35, 51)]
)
def test_a_small_plate_has_three_times_the_concretes_strength(code, factor, strength):
    check, _ = bearing(table(PLATE), code=code)
    assert (check.demand, check.capacity) == pytest.approx((factor * 37.5, strength))


@pytest.mark.parametrize(
    ("rows", "others", "spread"),
    [
        ({"thickness": 0.3}, [], 2.5),
        ({"length": 3.2}, [], 2),
        ({"opening_duct": "box 3.15 2.5 4 3.5"}, [], 1.5),
        ({}, [("Q", 3.4, 3, 0.2, 0.2, 1500, 0)], 2),
        ({}, [("Q", 3.4, 3, 0.2, 0.2, 10, 0)], 3),
        ({"opening_duct": "box 3.2 3.2 4 4"}, [], 2),
        ({"opening_duct": "4.4 2; 4.4 4.4; 2 4.4"}, [], 2),
        ({"region_bay": "box 3.27 3.27 5 5", "thickness_bay": 0.3}, [], 2.7),
        ({}, [("Q", 3.4, 3.4, 0.2, 0.2, 1500, 0)], 2),
    ],
    ids=[
        *("depth", "edge", "opening", "neighbour", "light neighbour"),
        *("corner", "skew edge", "corner of a thinner bay", "neighbour on the diagonal"),
    ],
)
def test_what_limits_the_spread(rows, others, spread):
    job, _ = job_of(raft(**SLAB | rows), table(PLATE, *others))
    assert Bearings(job.layout).candidates.offset[0] == pytest.approx(spread)


def test_a_turned_plate_spreads_until_its_corner_meets_an_edge():
    job, _ = job_of(raft(**SLAB | {"length": 3.3}), table(PLATE, angle=[45]))
    assert Bearings(job.layout).candidates.offset[0] == pytest.approx(0.3 / (0.1 * math.sqrt(2)))


def test_a_round_plate_spreads_as_a_circle():
    loads = table(("P", 3, 3, None, None, 1500, 0), diameter=[0.2])
    job, _ = job_of(raft(**SLAB | {"opening_duct": "box 3.2 3.2 4 4"}), loads)
    spread = Bearings(job.layout).candidates.offset[0]
    assert spread == pytest.approx(2 * math.sqrt(2), rel=0.002)


def test_a_moment_at_the_kern_of_the_plastic_section_doubles_the_stress():
    """With e a quarter of the side, half of the area is centred on the load."""
    column = ("C", 3, 3, 0.4, 0.3, 1000, 0)
    check, _ = bearing(table(column, dead_mx=[100], dead_hx=[50]))
    assert check.demand == pytest.approx(2 * 1.4 / 0.12)
    check, _ = bearing(table(column, dead_my=[100], angle=[90]))
    assert check.demand == pytest.approx(2 * 1.4 / 0.12)


def test_a_larger_moment_is_held_down_by_bars():
    """The pressed half's centre is 260 mm from the bars, which are 160 mm from the column's."""
    check, _ = bearing(table(("C", 3, 3, 0.4, 0.3, 1000, 0), dead_mx=[300]))
    compression = 1.4 * (300 + 1000 * 0.16) / 0.26
    assert check.demand == pytest.approx(compression / (0.2 * 0.3) / 1000)
    assert pytest.approx(check.demand) in [line.value for line in check.working()]


def test_a_column_within_a_wall_adds_to_it():
    check, _ = bearing(table(("C", 3, 3, 0.3, 0.3, 900, 0), ("W", 3, 3, 4, 0.3, 2400, 0)))
    assert (check.place, check.demand) == ("C", pytest.approx(1.4 * (10 + 2)))


def test_a_column_at_an_edge_states_the_starter_bars_that_it_needs():
    check, found = bearing(table(("E", 0.15, 3, 0.3, 0.3, 1400, 0)), code="EC2 UK", pressure=200)
    needed = (1.35 * 1400e3 - 17 * 300**2) / (400 - 17)
    assert check.status == "OK"
    assert f"{needed:,.0f} mm² of starter bars" in check.where
    assert any(f"E ({needed:,.0f} mm²)" in text for text in found.warnings)


def test_beta_in_closed_form():
    """With the load fixed, the margin is a product of lognormal variables."""
    fixed = [VARIABLES, ["dead", "constant", 1, ""]]
    found = checks(raft(**SLAB), table(PLATE), fixed)["Bearing stress", "P"]
    concrete, force = math.log(1 + 0.15**2), math.log(1 + 0.1**2)
    median_fcu = 35 * math.exp(1.645 * math.sqrt(concrete))
    margin = math.log(3 * 0.6 * median_fcu * 1.2 / 37.5) - concrete / 2 + force / 2
    assert found["beta"] == pytest.approx(margin / math.sqrt(2 * concrete + force), abs=0.02)


def test_a_design_names_it_where_no_thickness_helps():
    with pytest.raises(NoAnswer, match=r"Bearing stress \(P\) is 52.5 MPa against 42 MPa"):
        design(raft(**SLAB), table(PLATE), None, None, "bars=20 32; spacings=150")


def test_a_design_to_the_whole_rafts_beta_leaves_it_the_share_that_it_takes():
    """Its β is above the target, but below what each check would be sized to."""
    slab = raft(**SLAB | {"length": 3, "width": 3})
    loads, options = table(("P", 1.5, 1.5, 0.2, 0.2, 1150, 0)), "bars=16 25; spacings=150"
    own = checks(slab, loads)["Bearing stress", "P"]["beta"]
    assert design(slab, loads, own - 0.1, None, options)["raft_beta"] >= own - 0.1
    with pytest.raises(NoAnswer, match="Bearing stress"):
        design(slab, loads, own + 0.1, None, options)
