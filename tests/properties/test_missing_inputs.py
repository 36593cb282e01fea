"""Leaving an input out must never turn a FAIL into a PASS."""

import numpy as np

from raftxl.design.checks.run import Checker
from tests.design.jobs import job_of
from tests.design.rafts import raft, table
from tests.properties.seeds import seeds

LEFT_OUT = (
    ["unit_weight"],
    ["water_depth"],
    ["phi", "cu"],
    ["phi2", "cu2"],
    ["phi2", "cu2", "soil_weight2"],
)


def random_footing(seed):
    """The rows of a footing on two layers, and its column for any multiple of the load."""
    random = np.random.default_rng(seed)
    rows = {"length": 3, "width": 2.5, "thickness": 0.9, "mesh": 0.5, "fck": 30}
    rows |= {"code": ("BS 8110", "EC2", "EC2 UK")[seed % 3], "allowable_pressure": 2000}
    rows |= {"founding_depth": random.uniform(0.5, 2), "water_depth": random.uniform(0, 3)}
    rows |= {"soil_depth": random.uniform(0.5, 1.5), "soil_weight": 19, "soil_weight2": 18}
    for layer in ("", "2"):
        rows[f"phi{layer}"] = random.uniform(21, 32)
        rows[f"cu{layer}"] = random.uniform(20, 60) if random.random() < 0.5 else None
    stiffness = {"Es": 80, "Es2": 60, "soil_poisson": 0.3, "soil_poisson2": 0.3}
    rows |= stiffness if seed % 2 else {"k": 60_000}
    wind = random.uniform(0, 8)
    return rows, lambda by: table(
        ("C", 1.5, 1.25, 0.6, 0.6, 200 * by, 80 * by), wind_hx=[wind * by]
    )


def verdict(rows, loads):
    job, bars = job_of(raft(**rows), loads)
    return Checker(job, scatter=False).checked(bars).verdict


@seeds(*range(6))
def test_leaving_an_input_out_never_turns_fail_into_pass(seed):
    """The load is raised until the footing only just fails, where any relief would show."""
    rows, loads = random_footing(seed)
    passing, failing = 0.1, 20.0
    assert (verdict(rows, loads(passing)), verdict(rows, loads(failing))) == ("PASS", "FAIL")
    while failing > 1.05 * passing:
        middle = (passing * failing) ** 0.5
        if verdict(rows, loads(middle)) == "FAIL":
            failing = middle
        else:
            passing = middle
    for names in LEFT_OUT:
        assert verdict(rows | dict.fromkeys(names), loads(failing)) != "PASS", names
