"""The elastic template, filled and calculated."""

import pytest

from raftxl.books.opening import filler_for


def test_the_elastic_template_shows_why_a_surface_must_be_refitted():
    results = filler_for("elastic").fill({}).results
    assert results["settlement"] == pytest.approx(10.935, rel=1e-3)
    assert [results["beta"], results["surface_beta"]] == pytest.approx([4.81, 4.81], abs=0.01)
    assert results["first_surface_beta"] > 7


def test_a_blank_depth_is_a_half_space():
    results = filler_for("elastic").fill({"soil_depth": None}).results
    assert results["settlement"] == pytest.approx(12.145, rel=1e-3)
    assert results["verdict"].startswith("PASS")
