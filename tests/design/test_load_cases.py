"""Kinds of load, further cases, patterns and horizontal forces, against statics."""

import pytest

from tests.design.rafts import checks, demand, rigid, table

PAD = rigid(length=4, width=4, mesh=0.5)
COLUMN = ("C", 2, 2, 0.4, 0.4, 600, 0)
WEIGHT = 24 * 0.6 * 16


def test_a_label_never_removes_a_small_loads_punching():
    plain = checks(PAD, table(COLUMN))
    for kind in ("column", "wall", "area"):
        found = checks(PAD, table(COLUMN, kind=[kind]))
        assert demand(found, "Punching at 1.5d", "C") == demand(plain, "Punching at 1.5d", "C")
        assert ("small enough to punch" in found["Verdict"]["note"]) == (kind != "column")


def test_a_long_load_is_a_wall_unless_it_is_called_a_column():
    slab, blade = rigid(length=12, width=18, mesh=0.5), ("P", 6, 9, 0.3, 6, 1000, 0)
    assert ("Punching at 1.5d", "P") not in checks(slab, table(blade))
    a, b = 0.3 + 1.59, 6 + 1.59
    expected = 1.15 * 1400 * (1 - a * b / 216) / (2 * (a + b) * 530)
    found = checks(slab, table(blade, kind=["column"]))
    assert demand(found, "Punching at 1.5d", "P") == pytest.approx(expected, rel=5e-3)


def test_an_area_has_no_checks_of_its_own_and_its_load_counts_inside_a_perimeter():
    slab, side = rigid(length=8, width=8, mesh=0.5), 1.99
    loads = table(("C", 4, 4, 0.4, 0.4, 1000, 0), ("Store", 4, 4, 4, 4, 0, 800), kind=["", "area"])
    found = checks(slab, loads)
    assert all(row["place"] != "Store" for row in found.values())
    force = 1400 * (1 - side**2 / 64) + 1.6 * 800 * side**2 * (1 / 16 - 1 / 64)
    expected = 1.15 * force / (4 * side * 530)
    assert demand(found, "Punching at 1.5d", "C") == pytest.approx(expected, rel=5e-3)


def test_every_imposed_case_acts_in_the_ultimate_and_service_loads():
    found = checks(PAD, table(COLUMN, imposed2=[200], imposed3=[100]))
    stress = 1.15 * (1.4 * 600 + 1.6 * 300) / (1.6 * 530)
    assert demand(found, "Punching at the face", "C") == pytest.approx(stress)
    pressure = (900 + WEIGHT) / 16
    assert demand(found, "Bearing pressure", "raft") == pytest.approx(pressure, rel=1e-3)


@pytest.mark.parametrize(("pattern", "relief"), [("areas", 0), ("all", 0), ("none", 1)])
def test_an_imposed_case_that_helps_is_absent(pattern, relief):
    loads = table((*COLUMN[:-1], 300), imposed2=[-100])
    found = checks(PAD, loads, None, f"pattern={pattern}")
    stress = 1.15 * (1.4 * 600 + 1.6 * (300 - 100 * relief)) / (1.6 * 530)
    assert demand(found, "Punching at the face", "C") == pytest.approx(stress)


@pytest.mark.parametrize(("pattern", "ends"), [("areas", 1), ("all", 0)])
def test_only_pattern_all_unloads_a_wall(pattern, ends):
    slab = rigid(length=10, width=3, mesh=0.5, unit_weight=0)
    walls = [("A", 1, 400, 200), ("M", 5, 1200, 600), ("B", 9, 400, 200)]
    loads = table(*((name, x, 1.5, 0.2, 3, *forces) for name, x, *forces in walls))
    end, middle = 1.4 * 400 + 1.6 * 200 * ends, 1.4 * 1200 + 1.6 * 600
    moment = ((2 * end + middle) / 10 * 4.9**2 / 2 - end * 3.9) / 3
    found = checks(slab, loads, None, f"pattern={pattern}")
    assert demand(found, "Flexure, bottom x", "M") == pytest.approx(moment, rel=0.03)


def test_each_wind_case_acts_alone_and_either_way():
    found = checks(PAD, table(COLUMN, wind_mx=[150], wind2_mx=[-250]))
    tipping = found["Overturning", "raft"]
    assert (tipping["demand"], tipping["capacity"]) == pytest.approx((350, 2 * (600 + WEIGHT)))
    assert "W2" in tipping["combination"]
    alone = checks(PAD, table(COLUMN, wind_mx=[250]))
    for key, row in alone.items():
        assert found[key]["utilisation"] == pytest.approx(row["utilisation"], 1e-3, 1e-6, True), key


@pytest.mark.parametrize(("case", "axis"), [("wind", "x"), ("dead", "y")])
def test_a_horizontal_force_adds_its_moment_at_the_underside(case, axis):
    pushed = checks(PAD, table(COLUMN, **{f"{case}_h{axis}": [200]}))
    turned = checks(PAD, table(COLUMN, **{f"{case}_m{axis}": [200 * 0.6]}))
    assert demand(pushed, "Bearing pressure", "raft") > 1.1 * (600 + WEIGHT) / 16
    # The force also slides the raft and pulls on the slab, which its moment alone does not.
    for title in ("Bearing pressure", "Settlement", "Tilt", "Overturning"):
        expected = pytest.approx(turned[title, "raft"]["utilisation"], 1e-3, 1e-6, True)
        assert pushed[title, "raft"]["utilisation"] == expected, title


@pytest.mark.parametrize(
    ("rows", "options", "load"),
    [
        ({"code": "EC2"}, None, 1.35 * 600 + 1.5 * 300),
        ({"code": "EC2"}, "equation=6.10ab", 0.85 * 1.35 * 600 + 1.5 * 300),
        ({"code": "EC2 UK"}, "equation=6.10ab", 0.925 * 1.35 * 600 + 1.5 * 300),
        ({"code": "EC2 UK", "category": "storage"}, "equation=6.10ab", 1.35 * 600 + 1.5 * 300),
    ],
)
def test_a_eurocodes_combinations(rows, options, load):
    slab = rigid(length=4, width=4, mesh=0.5, fck=30, **rows)
    found = checks(slab, table((*COLUMN[:-1], 300)), None, options)
    assert demand(found, "Punching at the face", "C") == pytest.approx(1.15 * load / (1.6 * 530))
    assert "1992" in found["Verdict"]["clause"]
