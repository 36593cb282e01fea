"""Several holes in the raft's Ground sheet: the weakest governs, and none gives a worse result."""

import random

import pytest

import raftxl
from raftxl.books.opening import filler_for
from raftxl.books.templates.raft.ground import site as ground_site
from tests.site.samples import FAULTS, boreholes
from tests.site.test_ground_sheet import cautious, friction_angle, sheet_for

SUFFIXES = ["", *map(str, range(2, 9))]
ROWS = [
    name + suffix
    for name in ("Es", "soil_poisson", "soil_depth", "phi", "cu")
    for suffix in SUFFIXES
]
SCATTER = [f"ground_{name}" for name in ("soil_cov", "phi_mean", "phi_cov", "cu_mean", "cu_cov")]


@pytest.fixture
def sheet(tmp_path):
    def sheet(text, *holes):
        (tmp_path / "site.csv").write_text(text)
        return sheet_for(tmp_path / "site.csv", holes)

    return sheet


@pytest.fixture(scope="module")
def first_books(tmp_path_factory):
    """A workbook of each template on two good holes."""
    folder = tmp_path_factory.mktemp("books")
    site = folder / "first.csv"
    site.write_text(boreholes(**{name: [("sand", [30] * 3), ("clay", [30] * 3)] for name in "AB"}))
    for template in ("raft", "burland"):
        raftxl.new(template, folder / f"{template}.xlsx", site=site)
    return folder


def handed(found):
    """What the Ground sheet gives to the checks."""
    return {name: found.get(name) or 0 for name in (*ROWS, *SCATTER)}


def at_depth(found, name, depth):
    """The value of a row at so many m below the base."""
    suffix = next(each for each in SUFFIXES if found[f"soil_depth{each}"] > depth)
    return found[name + suffix]


def test_the_weak_hole_gives_what_it_gives_alone():
    path = FAULTS / "holes_disagree.ags"
    both, weak = sheet_for(path), sheet_for(path, ["BH2"])
    for settings in ({"founding_depth": 1}, {"founding_depth": 7}, {"length": 30, "width": 20}):
        assert handed(both(**settings)) == pytest.approx(handed(weak(**settings)))
    found = both(founding_depth=1)
    assert (found["Es"], found["Es2"]) == pytest.approx((30 / 4, 76 / 6))
    assert "The weakest hole governs: BH2 in layer 2, BH2 in layer 3." in found["ground_warning"]
    assert "workbook" not in found["ground_warning"]


def test_a_raft_settles_as_on_the_weak_hole_and_keeps_its_sheets(tmp_path):
    loads = [["name", "x", "y", "size_x", "size_y", "dead"], ["A", 2, 2, 0.5, 0.5, 1500]]
    settings = {"length": 4, "width": 4, "founding_depth": 1, "loads": loads}
    site = FAULTS / "holes_disagree.ags"
    both = raftxl.new("raft", tmp_path / "both.xlsx", settings, site=site).results
    weak = raftxl.new("raft", tmp_path / "weak.xlsx", settings, site=site, holes=["BH2"]).results
    for name in ("max_settlement", "utilisation", "beta", "verdict"):
        assert both[name] == pytest.approx(weak[name])
    laid_out_afresh = filler_for(tmp_path / "both.xlsx").ranges_for({"room": 100}, ["in_Es"])
    assert laid_out_afresh.named("in_Es") == 7.5


@pytest.mark.parametrize(
    "holes",
    [
        {"A": [("sand", [30] * 6)], "B": [("sand", [7] * 6)]},
        {"A": [("sand", [7] * 9)]},
        {"A": [("sand", [7] * 9), ("gravel", [40] * 3), ("rock", [50] * 3)], "B": [("sand", [9])]},
    ],
    ids=["as many readings", "fewer strata", "more strata"],
)
@pytest.mark.parametrize(("template", "name"), [("raft", "in_Es"), ("burland", "out_N")])
def test_nothing_of_the_old_holes_outlives_a_new_site_file(first_books, holes, template, name):
    site, book = first_books / "second.csv", first_books / "second.xlsx"
    site.write_text(boreholes(**holes))
    raftxl.new(first_books / f"{template}.xlsx", book, site=site, force=True)
    found = filler_for(book).ranges_for({"founding_depth": 1}, [name, "in_strata"])
    assert found.named(name) == 7
    assert {row[3] for row in found.named("in_strata")[1:] if row[0]} == {
        soil for runs in holes.values() for soil, _ in runs
    }


def test_holes_at_different_levels_are_not_pooled():
    path = FAULTS / "ags4_levels.ags"
    found = sheet_for(path)()
    assert handed(found) == pytest.approx(handed(sheet_for(path, ["BH1"])()))
    assert found["water_depth"] == 2
    assert "6.0 m apart in level" in found["ground_warning"]


def test_holes_that_are_weak_at_different_depths(sheet):
    text = boreholes(A=[("sand", [6] * 5 + [30] * 7)], B=[("sand", [25] * 5 + [9] * 7)])
    found = sheet(text)()
    assert (found["Es"], found["soil_depth"], found["Es2"]) == (6, 3, 9)
    assert "A in layer 1, B in layer 2" in found["ground_warning"]


def test_one_hole_is_the_softest_and_another_the_weakest(sheet):
    scattered = [6, 40, 6, 38, 8, 41, 7, 36]
    found = sheet(boreholes(A=[("clay", [20] * 8)], B=[("clay", scattered)]))(founding_depth=0)
    assert found["Es"] == pytest.approx(0.45 * 20 * 0.9)
    assert found["cu"] == pytest.approx(4.5 * cautious(scattered))
    assert found["ground_cu_cov"] > 0.7
    assert "A and B in layer 1" in found["ground_warning"]


def test_a_softer_but_stronger_hole_does_not_raise_the_mean_strength(sheet):
    # A's low friction makes it the softer, though its greater qc makes it the stronger.
    rows = [
        f"{name},{n / 5},{qc},{fs}"
        for name, qc, fs in (("A", 9, 12), ("B", 5.5, 45))
        for n in range(1, 51)
    ]
    text = "\n".join(["Hole,Depth (m),qc (MPa),fs (kPa)", *rows])
    both, weak = sheet(text)(founding_depth=1), sheet(text, "B")(founding_depth=1)
    assert both["Es"] < weak["Es"]
    for name in ("phi", "ground_phi_mean"):
        assert both[name] == pytest.approx(weak[name])


def test_a_loose_sand_in_one_hole_and_a_stiff_clay_in_another(sheet):
    found = sheet(boreholes(A=[("sand", [4] * 9)], B=[("clay", [30] * 9)]))()
    # The sand's Es at the clay's ν, for the same settlement of deep ground.
    assert found["Es"] == pytest.approx(4 * (1 - 0.2**2) / (1 - 0.3**2))
    assert (found["cu"], found["phi"]) == (4.5 * 30, "")


def test_a_short_hole_is_carried_down_if_it_would_be_alone(sheet):
    fill = sheet(boreholes(A=[("sand", [5] * 6)], B=[("sand", [30] * 40)]))
    assert at_depth(fill(), "Es", 7) == 5  # it reaches 3.5 of the 7.5 m that matter
    wide = fill(length=20, width=20)
    assert (at_depth(wide, "Es", 2), at_depth(wide, "Es", 7)) == (5, 30)
    assert at_depth(fill(founding_depth=8), "Es", 1) == 30


def test_a_soft_clay_with_no_readings_takes_none_from_a_stiff_one(sheet):
    soft = [("Stiff CLAY", [20] * 3), ("Very soft CLAY", [""] * 2), ("Stiff CLAY", [20] * 5)]
    found = sheet(boreholes(A=soft, B=[("Stiff CLAY", [25] * 10)]))()
    assert "no readings above zero in layer 2" in found["ground_missing"]


def test_typed_values_still_serve(sheet):
    fill = sheet(boreholes(A=[("", [10] * 9)], B=[("", [20] * 9)]))
    assert "soil is unknown" in fill()["ground_missing"]
    sand = fill(layer1_soil="sand")
    assert (sand["Es"], sand["phi"]) == pytest.approx((10, friction_angle(10) - 1))
    assert fill(layer1_soil="sand", layer1_Es=50)["Es"] == 50
    assert fill(layer1_soil="sand", layer1_mean=8)["Es"] == 8
    assert fill(layer1_soil="clay", layer1_mv=0.05)["Es"] == pytest.approx(0.9 / 0.05)


def test_two_soundings(sheet):
    rows = [
        f"{name},{n / 10},{qc if n < 50 else 12},{30 if n < 50 else 60}"
        for name, qc in (("A", 1.1), ("B", 0.7))
        for n in range(1, 120)
    ]
    text = "\n".join(["Hole,Depth (m),qc (MPa),fs (kPa)", *rows])
    assert handed(sheet(text)()) == pytest.approx(handed(sheet(text, "B")()))


@pytest.mark.parametrize("seed", range(4))
def test_no_hole_alone_is_softer_or_weaker_at_any_depth(sheet, seed):
    chance = random.Random(seed)

    def run():
        mean = chance.uniform(8, 35)
        blows = [round(mean * chance.uniform(0.7, 1.3)) for _ in range(chance.randint(4, 6))]
        return chance.choice(["sand", "gravel", "clay"]), blows

    text = boreholes(**{name: [run() for _ in range(3)] for name in "ABC"})
    together, alone = sheet(text), [sheet(text, name) for name in "ABC"]
    for base in (1.5, 4.2):
        found = together(founding_depth=base)
        assert found["ground_missing"] == ""
        for hole in (each(founding_depth=base) for each in alone):
            for depth in (0.07 + 0.5 * step for step in range(14)):
                ours, its = (
                    {
                        name: at_depth(each, name, depth)
                        for name in ("Es", "soil_poisson", "phi", "cu")
                    }
                    for each in (found, hole)
                )
                stiffness = [each["Es"] / (1 - each["soil_poisson"] ** 2) for each in (ours, its)]
                assert stiffness[0] <= stiffness[1] + 1e-9
                assert (ours["phi"] or 20) <= (its["phi"] or 20) + 1e-9
                assert not its["cu"] or ours["cu"] <= its["cu"] + 1e-9


def test_too_many_holes_are_refused(sheet):
    holes = {f"B{n}": [("sand", [9])] for n in range(ground_site.MAX_HOLES + 1)}
    with pytest.raises(raftxl.RaftError, match="near the raft with --hole"):
        sheet(boreholes(**holes))
