"""The raft's first sheet: its worst results in service, and a verdict that rests on given facts."""

import pytest

from raftxl.books.opening import filler_for
from raftxl.books.reporting.raft import raft_calculation
from raftxl.hosts.headless import read_book

HEADER = ["name", "x", "y", "size_x", "size_y", "dead", "wind_mx"]
# It is stiff enough to settle as a rigid body, and with its own weight the load is 1,600 kN.
BASE = {"length": 4, "width": 4, "thickness": 1.5, "unit_weight": 25, "mesh": 0.25}
BASE |= dict.fromkeys(("bottom_x", "bottom_y", "top_x", "top_y"), "T25@150")
GROUND = {"k": 20_000, "allowable_pressure": 400, "allowable_settlement": 50}


@pytest.fixture(scope="module")
def filler():
    return filler_for("raft")


def base(moment=0):
    return BASE | {"loads": [HEADER, ["A", 2, 2, 1, 1, 1000, moment]]}


def verdict(filler, settings):
    return filler.ranges_for(settings, ["out_verdict"]).named("out_verdict")


def test_the_results_in_service_count_the_wind(filler):
    """At an eccentricity of 1 m the pressure is a triangle, 3 m long."""
    results = filler.fill(base(1600) | GROUND, write=False).results
    peak = 2 * 1600 / (3 * 4)
    expected = {"max_pressure": peak, "max_settlement": peak / 20, "contact": 0.75}
    expected |= {"tilt": peak / 20_000 / 3, "differential": peak / 20 * 4 / 3}
    assert {name: results[name] for name in expected} == pytest.approx(expected, rel=0.04)


def test_a_raft_that_floats_fails_unless_it_is_drained(filler):
    wet = base() | GROUND | {"founding_depth": 12}  # and so the water is at the surface
    filled = filler.fill(wet, write=False)
    assert filled.error is None
    assert filled.results["verdict"].startswith("FAIL: Flotation")
    assert verdict(filler, wet | {"underdrained": "yes"}).startswith("PASS")


def test_a_check_that_was_not_made_is_incomplete(filler):
    assert verdict(filler, base() | GROUND | {"top_x": None}).startswith("INCOMPLETE")


def test_no_job_passes_on_the_examples_ground(filler):
    filled = filler.fill(base())
    said = filled.results["verdict"]
    assert said.startswith("INCOMPLETE")
    assert "k 20000 kN/m³, allowable_pressure 200 kPa" in said
    assert str(raft_calculation(read_book(filled.content), "base").verdict) == said
    assert verdict(filler, base() | {"confirmed": "yes"}).startswith("PASS")
    strong = {"k": 25_000, "phi": 35, "soil_weight": 19, "founding_depth": 1.5, "water_depth": 9}
    assert verdict(filler, base() | strong).startswith("PASS")
    assert verdict(filler, base() | {"allowable_settlement": 1}).startswith("FAIL")


def test_no_job_passes_on_the_examples_loads(filler):
    assert "example of the loads" in verdict(filler, GROUND | {"length": 12.2})
    assert verdict(filler, GROUND).startswith("PASS: the typed raft of the template's example")
