"""Designs with stiff walls, confirmed. `benchmarks.confirm --kind walls` runs many more."""

import pytest

from tests.plain import checker
from tests.plain.confirming import confirm
from tests.plain.layouts import LAYOUTS
from tests.plain.rafts import MATERIALS, Case, load
from tests.plain.walled import random_walled_raft


def at_thickness(case, thickness):
    return case.with_options(min_thickness=thickness, max_thickness=thickness)


def confirmed(case):
    outcome = confirm(case)
    assert (outcome.refusal, outcome.disagreements) == ("", [])
    return outcome


def findings(case):
    return checker.check(case.raft_cells, case.load_cells, case.option_text)


@pytest.mark.parametrize(
    ("seed", "thickness"),
    [
        pytest.param(6, 0.425, id="a basement box of joints"),
        pytest.param(12, 0.875, id="skew walls in wind"),
        pytest.param(24, 0.625, id="shear beside a core's short side, in a box"),
    ],
)
def test_a_design(seed, thickness):
    """The search is held near the thickness that it would choose, to save time."""
    confirmed(at_thickness(random_walled_raft(seed), thickness))


def test_shear_inside_a_ring_is_not_eased_by_the_rings_own_load():
    confirmed(at_thickness(LAYOUTS["stiff_ring_in_wind"].under("EC2 UK"), 0.475))


def test_a_design_fails_without_the_links_at_a_walls_ends():
    wall = load("W", 6, 3.5, 7, 0.25, 3600, 1200, height=6)
    case = Case(MATERIALS | {"length": 14, "width": 7, "k": 8000}, [wall], {"links": "yes"})
    design = confirmed(at_thickness(case, 0.6)).case
    weakened = findings(design.with_rows(links_W=None))["punching"]
    assert weakened.place == "part of W"
    assert weakened.utilisation > 1.1


def test_a_design_fails_if_it_ignores_the_reduced_stiffness():
    loads = [load("W", 5, 2.5, 9, 0.25, 400, 0), load("C", 5, 2.5, 0.5, 0.5, 2000, 800)]
    case = Case(MATERIALS | {"length": 10, "width": 5}, loads)
    # The design is confirmed only if each side of the column is checked alone.
    # A third of a 3.6 m wall has the shear stiffness of the whole of a 1.2 m one.
    design = confirmed(at_thickness(case.with_rows(wall_height=3.6), 0.55)).case
    worst = max(findings(design.with_rows(wall_height=1.2)).values(), key=lambda f: f.utilisation)
    assert worst.utilisation > 1.1
    assert worst.detail.endswith("walls at 0.33")
