"""Punching links: given, chosen and taken away."""

import math

import numpy as np
import pytest
import shapely

from raftxl import functions as f
from raftxl.design.geometry import share_in_boxes
from tests.design.rafts import checked, checks, raft, rigid, table

COLUMN = table(("C", 5, 5, 0.6, 0.6, 1500, 500))
SLAB = {"length": 10, "width": 10, "mesh": 0.5, "fck": 30, "thickness": 0.5}
FIRST = {"BS 8110": "Punching at 1.5d", "EC2 UK": "Punching within 2d"}


@pytest.mark.parametrize("code", FIRST)
def test_links_raise_the_strength_and_the_beta_of_punching_alone(code):
    bare, linked = (
        checks(rigid(**SLAB, code=code, links_C=a), COLUMN) for a in ("none", "T12@150")
    )
    row = FIRST[code], "C"
    assert linked[row]["utilisation"] < 0.8 * bare[row]["utilisation"]
    assert linked[row]["beta"] > bare[row]["beta"] + 0.5
    for key in [("Beam shear, x", "C"), ("Flexure, bottom x", "C"), ("Punching at the face", "C")]:
        assert linked[key]["utilisation"] == pytest.approx(bare[key]["utilisation"])
    assert any(row["note"].startswith("Links run to") for row in linked.values())


def test_no_links_carry_more_than_twice_the_concrete():
    row = checks(rigid(**SLAB, links_C="T20@75"), COLUMN)["Punching at 1.5d", "C"]
    strength = f.RAFT_SHEAR_STRENGTH(math.pi * 500, 1000, 430, 35, 1.25, True)
    assert row["capacity"] == pytest.approx(2 * strength, rel=1e-3)


@pytest.mark.parametrize("code", FIRST)
def test_links_too_far_apart_fail_their_rules(code):
    found = checks(rigid(**SLAB, code=code, links_C="T20@400"), COLUMN)
    assert found["Governing, detailing"]["status"] == "FAIL"
    assert "links" in found["Governing, detailing"]["place"]


def test_the_mass_of_links_is_that_of_their_legs():
    found = checked(rigid(**SLAB, links_C="T12@150"), COLUMN)
    legs = (0.6 + 2 * found.link_extents[0]) ** 2 / 0.15**2
    assert found.link_extents[0] >= 1.5 * 0.43
    assert found.quantities.links == pytest.approx(legs * 0.4 * math.pi * 0.006**2 * 7.85)


@pytest.mark.parametrize("code", FIRST)
def test_links_lower_the_cost_of_a_heavy_raft_and_it_fails_without_them(code):
    slab = raft(length=9, width=9, k=150_000, mesh=1.5, code=code, fck=30, allowable_pressure=900)
    loads = table(("C", 4.5, 4.5, 0.7, 0.7, 2600, 900))
    stock = "bars=12 25; spacings=125; min_thickness=0.6; max_thickness=1.1"
    bare = dict(f.RAFT_DESIGN(slab, loads, None, None, stock))
    rows = f.RAFT_DESIGN(slab, loads, None, None, f"{stock}; links=yes")
    assert dict(rows)["cost"] < bare["cost"]
    assert checks(slab + rows, loads)["Verdict"]["status"] == "PASS"
    removed = checks([*slab, *rows, ["links_C", "none"]], loads)
    assert removed[FIRST[code], "C"]["status"] == "FAIL"


def test_links_that_cost_too_much_are_not_chosen():
    slab, loads = (
        raft(length=3, width=3, k=20_000, mesh=0.5),
        table(("C", 1.5, 1.5, 0.4, 0.4, 900, 500)),
    )
    stock = "bars=12 16 20; spacings=150 300"
    bare, dear = (
        dict(f.RAFT_DESIGN(slab, loads, None, None, stock + more))
        for more in ("", "; links=yes; links_rate=1e7")
    )
    assert (dear["cost"], dear["links_C"]) == (bare["cost"], "none")


def test_a_length_of_perimeter_among_several_columns_links_counts_once():
    rng = np.random.default_rng(0)
    segments = rng.uniform(0, 4, (300, 2, 2))
    zones = np.sort(rng.uniform(0, 4, (300, 4, 2, 2)), axis=-1)
    counted = rng.random((300, 4)) < 0.8
    expected = []
    for segment, boxes, is_counted in zip(segments, zones, counted, strict=True):
        linked = shapely.union_all([shapely.box(*box.T.ravel()) for box in boxes[is_counted]])
        line = shapely.LineString(segment)
        expected.append(line.intersection(linked).length / line.length)
    assert share_in_boxes(segments, zones, counted) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("code", FIRST)
def test_a_thickening_is_checked_for_punching_with_no_loads_at_all(code):
    slab = raft(**SLAB, k=20_000, code=code, pressure=20, region_r="box 4 4 6 6", thickness_r=0.8)
    feather = table(("F", 1, 1, 0.4, 0.4, 0.001, 0))
    row = FIRST[code], "round r"
    bare, with_feather = (checks(slab, loads)[row] for loads in (None, feather))
    assert bare["utilisation"] == pytest.approx(with_feather["utilisation"], rel=0.05)
