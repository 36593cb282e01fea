"""β on ground that varies, under loads that differ, and for the whole raft."""

import json
import math
from pathlib import Path

import pytest
from scipy.special import ndtr, ndtri

from raftxl import functions as f
from raftxl.caching import clear_caches
from tests.design import rafts
from tests.design.rafts import ALIKE, RELEASED_SHEAR, VARIABLES, checks, raft, rigid, table

FOUR = (
    raft(length=7, width=6, thickness=0.6, k=20_000, mesh=0.75),
    table(*((f"{x},{y}", x, y, 0.4, 0.4, 600, 250) for x in (1.2, 5.8) for y in (1.2, 4.8))),
)
STOCK = "bars=12 16 20; spacings=150 300; min_thickness=0.5; max_thickness=0.9"


@pytest.mark.parametrize(("settlement", "chance"), [(49.319, 0.95), (56.848, 0.99)])
def test_twenty_columns_on_a_random_field(settlement, chance):
    """The quantiles of the greatest settlement are from 20,000 full analyses by another model.

    There the columns scatter and the uniform pressure does not. So here the columns are imposed
    load, and the pressure is a dead load with no scatter.
    """
    columns = [
        (f"{x},{y}", x, y, 0.6, 0.6, 0, 3600 * along * across)
        for x, along in ((1, 0.65), (8, 1), (15, 1), (22, 1), (29, 0.65))
        for y, across in ((1, 0.65), (7, 1), (13, 1), (19, 0.65))
    ]
    slab = {"length": 30, "width": 20, "thickness": 0.8, "E": 28_000, "k": 5000, "pressure": 20}
    slab |= {"allowable_settlement": settlement, "mesh": 1}
    variables = [VARIABLES, ["dead", "constant", 1, 0], ["imposed", "normal", 1, 0.15]]
    options = "load_correlation=0; soil_correlation=0; soil_scale=15"
    row = checks([*map(list, slab.items())], table(*columns), variables, options)[
        "Settlement", "raft"
    ]
    assert row["demand"] == pytest.approx(27.54, rel=0.01)
    assert row["beta"] == pytest.approx(ndtri(chance), abs=0.1)


@pytest.mark.parametrize(("name", "least"), [("SIX_COLUMNS", 19), ("WALLS", 7), ("BASEMENT", 30)])
def test_the_first_releases_model_gives_its_figures(name, least):
    """released.json has its utilisation and β, for every row with a β below 6.

    A row's utilisation is higher where it now has a worse section, or counts all the twist. Its β
    must then be lower. The demand has a lognormal model error with a COV of at least 0.1, and a
    greater demand only shifts the limit state along that variable's axis. So β can fall by no more
    than ln(ratio) / 0.1.
    """
    released = json.loads(Path(__file__).with_name("released.json").read_text())[name]
    slab, loads = getattr(rafts, name)
    found = checks([*slab, ["mesh", 0.5]], loads, [VARIABLES, RELEASED_SHEAR], ALIKE)
    unchanged = 0
    for title, place, utilisation, beta in released:
        row = found[title, place]
        is_same = row["utilisation"] == pytest.approx(utilisation, rel=0.015)
        unchanged += is_same
        if is_same or max(utilisation, row["utilisation"]) < 0.01:
            assert row["beta"] == pytest.approx(beta, abs=0.05), row
        else:
            ratio = row["utilisation"] / utilisation
            assert 1 < ratio < 1.25, row
            assert 0 < beta - row["beta"] < math.log(ratio) / 0.1, row
    assert unchanged >= least


@pytest.mark.parametrize("rho", [0, 0.5, 1])
def test_the_correlation_of_loads_in_closed_form(rho):
    loads = table(("A", 1, 2, 0.4, 0.4, 300, 0), ("B", 3, 2, 0.4, 0.4, 300, 0))
    slab = rigid(length=4, width=4, mesh=0.5, unit_weight=0, water_pressure=30)
    row = checks(slab, loads, None, f"load_correlation={rho}")["Flotation", "raft"]
    assert row["beta"] == pytest.approx(120 / (30 * math.sqrt(2 + 2 * rho)), abs=5e-3)


def test_uneven_ground_and_loads_lower_the_beta_of_distortion_and_no_utilisation():
    limit = "allowable_distortion=0.0005"
    even, uneven = checks(*FOUR, None, f"{limit}; {ALIKE}"), checks(*FOUR, None, limit)
    row = "Angular distortion", "raft"
    assert uneven[row]["beta"] < even[row]["beta"] - 0.2
    for key, each in even.items():
        if isinstance(key, tuple):
            assert uneven[key]["utilisation"] == pytest.approx(each["utilisation"], nan_ok=True)


def test_the_whole_raft_lies_between_its_worst_check_and_their_sum():
    found = checks(*FOUR)
    chance = ndtr(-found["Verdict"]["beta"])
    assert found["pf, lower bound"]["demand"] < chance < found["pf, upper bound"]["demand"]


def test_the_same_input_gives_the_same_beta():
    first = f.RAFT_CHECKS(*rafts.TIPPING, None, "missing=-")
    clear_caches()
    assert f.RAFT_CHECKS(*rafts.TIPPING, None, "missing=-") == first


def test_a_design_to_a_target_for_the_whole_raft_rechecks_to_its_own_figures():
    each = dict(f.RAFT_DESIGN(*FOUR, 3.5, None, f"{STOCK}; target=check"))
    rows = f.RAFT_DESIGN(*FOUR, 3.5, None, STOCK)
    whole = dict(rows)
    assert each["beta"] >= 3.5 > each["raft_beta"]
    assert whole["raft_beta"] >= 3.5
    assert whole["cost"] > each["cost"]
    clear_caches()
    found = checks(FOUR[0] + rows, FOUR[1], None, "target_beta=3.5")
    assert found["Verdict"]["beta"] == whole["raft_beta"]
    assert found["Lowest beta, ultimate"]["beta"] == whole["beta"]
    assert found["Lowest beta, service"]["beta"] == whole["service_beta"]
    assert found["Governing, ultimate"]["utilisation"] == whole["utilisation"]
    assert "The target β of 3.5 is met" in found["Verdict"]["note"]


def test_a_pass_with_a_target_needs_both():
    slab = [*rafts.PAD[0], ["mesh", 0.5]]
    met, missed = (checks(slab, rafts.PAD[1], None, f"target_beta={b}")["Verdict"] for b in (2, 7))
    assert (met["status"], missed["status"]) == ("PASS", "FAIL")
    assert "The code is met. The target β of 7 is not met" in missed["note"]
