"""The raft's Ground sheet, in a workbook that holds only the rows that it gives."""

import math
import statistics

import pytest
from scipy.stats import t as student

import raftxl
from raftxl.books import layout
from raftxl.books.demo import site as demo_site
from raftxl.books.layout import Input
from raftxl.books.opening import filler_for
from raftxl.books.template import Template
from raftxl.books.templates.raft.ground import add_ground
from raftxl.books.templates.raft.ground.site import read_ground
from raftxl.ground.layering import choose_layers
from raftxl.notices import collect_warnings

SAND, CLAY = [18, 22, 20, 24], [26, 30, 28, 25, 31, 34]
LOG = "Water level (m):,2\nDepth (m),N,Description\n0,,MADE GROUND\n" + "".join(
    f"{depth},{n},{'Dense SAND' if depth < 5 else 'Stiff CLAY'}\n"
    for depth, n in enumerate(SAND + CLAY, 1)
)


def sheet_for(path, holes=()):
    """A function from settings to the workbook's inputs and results."""
    with collect_warnings():
        site = read_ground(path, holes)

    def build():
        book = layout.BookLayout("Raft")
        first, link = book.sheet("Raft"), add_ground(book, site)
        plan = [Input("length", "", 8), Input("width", "", 5), Input("k", "")]
        layout.pairs(first, "raft", [*plan, *link.rows])
        return book.finish()

    filler = filler_for(Template("ground", "", build, ()))

    def fill(**settings):
        filled = filler.fill({"founding_depth": 1.5} | settings, write=False)
        return filled.inputs | filled.results

    return fill


@pytest.fixture
def sheet(tmp_path):
    def sheet(text):
        (tmp_path / "site.csv").write_text(text, encoding="utf-8")
        return sheet_for(tmp_path / "site.csv")

    return sheet


def cautious(blows):
    count = len(blows)
    return (
        statistics.mean(blows) - student.ppf(0.95, count - 1) * statistics.stdev(blows) / count**0.5
    )


def friction_angle(blows):
    return 27.1 + 0.3 * blows - 0.00054 * blows**2


def tan(degrees):
    return math.tan(math.radians(degrees))


def test_sand_over_clay_by_hand(sheet):
    found = sheet(LOG)()
    phi = friction_angle(21) - 1  # the characteristic N of 18 takes off only 0.85°
    scatter = statistics.stdev(CLAY) / 29
    expected = {
        "water_depth": 2,
        "Es": 21,
        "soil_depth": 3.5,
        "phi": phi,
        "Es2": 0.45 * 29 * 1.2 * 0.6 / 0.8,
        "soil_depth2": 8.95,
        "cu2": 4.5 * cautious(CLAY),
        "ground_cu_mean": 29 / cautious(CLAY),
        "ground_cu_cov": math.sqrt(scatter**2 * (1 + 1 / 6) + 0.15**2),
        "ground_phi_mean": tan(phi + 1) / tan(phi),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    assert [found[name] for name in ("cu", "phi2", "Es3", "ground_missing")] == [""] * 4


def sand(*blows):
    return "Depth (m),N,Soil\n" + "".join(f"{z},{n},sand\n" for z, n in enumerate(blows))


def test_medium_dense_sand_has_a_cautious_angle(sheet):
    blows = [22, 30, 20, 32, 24, 28]
    fill = sheet(sand(*blows))
    assert fill()["phi"] == pytest.approx(friction_angle(cautious(blows)))
    assert 33 < fill()["phi"] < 34.5  # Peck's chart has 35° at the mean N of 26
    assert "limit" not in fill()["ground_warning"]
    deep = fill(layer1_bottom=40, water_depth=50)  # σ′ is 360 kPa
    assert deep["phi"] == pytest.approx(friction_angle(26 / 3.6**0.5) - 1)


def test_a_limit_that_binds_is_named(sheet):
    fill = sheet(sand(70, 72, 71, 70))
    assert fill()["phi"] == 39
    assert "φ′ is set by its upper limit" in fill()["ground_warning"]
    assert "N is cut to its upper limit in layer 1" in fill()["ground_warning"]
    assert "φ′ is set" not in fill(layer1_phi=36)["ground_warning"]


def test_a_cone_in_sand_has_a_cautious_angle(sheet):
    rows = "".join(f"{n / 10},10,50\n" for n in range(61))
    found = sheet("Depth (m),qc (MPa),fs (kPa)\n" + rows)(layer1_soil="sand")
    assert found["phi"] == pytest.approx(36.5 - 1)


def test_the_sheet_says_how_the_checks_number_its_layers(tmp_path):
    (tmp_path / "site.csv").write_text(LOG)
    names = [f"calc_layer{number}_place" for number in (1, 2, 3)]
    filler = filler_for("raft", tables={"site": read_ground(tmp_path / "site.csv")})
    found = filler.ranges_for({"founding_depth": 1.5}, names)
    assert [found.named(name) for name in names] == ["", 1, 2]


def test_mv_with_a_high_poissons_ratio_is_warned_of(sheet):
    assert "ν is over 0.35 in layer 3" in sheet(LOG)(layer3_poisson=0.45)["ground_warning"]


def test_a_cone_in_clay_by_hand(sheet):
    rows = "".join(f"{n / 10},1.5,60\n" for n in range(101))
    found = sheet("Depth (m),qc (MPa),fs (kPa)\n" + rows)(layer1_bottom=10, layer1_soil="clay")
    net = 1500 - 18 * 5
    assert found["cu"] == pytest.approx(net / 15)
    assert found["layer1_mv"] == pytest.approx(1000 / (14 * net))
    assert "no water level" in found["ground_warning"]


def test_the_layers_follow_the_founding_depth(sheet):
    fill = sheet(LOG)
    deep = fill(founding_depth=6)
    assert (deep["soil_depth"], deep["phi"], deep["Es2"]) == (7.5, "", "")
    assert "stop short" in deep["ground_warning"]
    assert "founding_depth" in fill(founding_depth=None)["ground_missing"]
    shallow = fill(founding_depth=0.5)
    assert shallow["Es"] == ""
    assert "layer 1 (fill)" in shallow["ground_missing"]
    assert "made ground" in shallow["ground_warning"]
    typed = fill(founding_depth=0.5, layer1_Es=5, layer1_phi=28)
    assert (typed["Es"], typed["phi"], typed["ground_missing"]) == (5, 28, "")


def test_holes_far_too_short_need_an_answer(sheet):
    fill = sheet(LOG)
    assert "below_holes" in fill(length=40, width=30)["ground_missing"]
    assert fill(length=40, width=30, below_holes="yes")["ground_missing"] == ""


def test_a_last_layer_that_is_said_to_end_is_not_extended(sheet):
    fill = sheet(LOG)
    assert fill(length=12, width=10)["ground_missing"] == ""
    assert (
        "below the holes is unknown"
        in fill(length=12, width=10, below_holes="no")["ground_missing"]
    )
    assert fill(influence_depth=8, below_holes="no")["ground_missing"] == ""


def test_deep_peat_is_not_taken_as_rigid(sheet):
    fill = sheet(LOG.replace("10,34,Stiff CLAY", "10,2,PEAT"))
    assert "Deep peat" in fill()["ground_missing"]
    typed = fill(layer4_Es=0.5, layer4_cu=10)
    assert (typed["ground_missing"], typed["Es3"]) == ("", 0.5)


@pytest.mark.parametrize(
    ("text", "missing", "warning"),
    [
        (LOG.replace("6,30,Stiff CLAY", "6,2,PEAT"), "(peat)", "there is peat"),
        (LOG.replace("5,26,Stiff", "5,,Soft"), "no readings", "no readings in layer 3"),
        ("Depth (m),N\n1,9\n3,12\n6,11\n9,12\n", "soil is unknown", "nothing of the soil"),
    ],
    ids=["peat", "no readings", "no log"],
)
def test_no_value_is_invented(sheet, text, missing, warning):
    found = sheet(text)()
    assert missing in found["ground_missing"]
    assert warning in found["ground_warning"]


def test_a_step_in_the_readings_splits_a_stratum(read):
    rows = [f"{z},{n},sand" for z, n in enumerate([5, 6, 4, 5, 25, 28, 24, 30])]
    layers = choose_layers(read("\n".join(["Depth (m),N,Soil", *rows])).holes[0])
    assert [layer.bottom for layer in layers] == [3.5, 7.45]


def test_the_demonstration_site_is_complete(sheet):
    found = sheet(demo_site.ags_text())(
        founding_depth=demo_site.FOUNDING_DEPTH, length=30, width=18
    )
    assert found["ground_missing"] == ""
    assert "short" not in found["ground_warning"]
    assert "--" not in found["ground_warning"]


# Each layer's bottom, soil and mean N, read from the file's own GEOL and ISPT rows.
LOGS = {
    ("ags3_spt_19684.ags", "BH01"): [
        (1.45, "fill", 58),
        (3.55, "sand", 61),
        (12.05, "clay", 173 / 6),
    ],
    ("ags4_spt_F7428.ags", "BH3"): [
        (0.5, "fill", ""),
        (3.3, "sand", 19 / 3),
        (3.6, "clay", ""),
        (4.9, "peat", 15.5),
    ],
    ("ags4_spt_southwark.ags", "18411298"): [
        (2, "fill", ""),
        (6.2, "peat", ""),
        (9.2, "sand", ""),
        (33, "clay", ""),
        (44.6, "clay", 303 / 4),
    ],
}


@pytest.mark.parametrize(("name", "hole"), LOGS)
def test_real_logs(real_files, name, hole):
    found = sheet_for(next(path for path in real_files if path.name == name), [hole])()
    for number, expected in enumerate(LOGS[name, hole], 1):
        layer = tuple(found[f"layer{number}_{line}"] for line in ("bottom", "soil", "mean"))
        assert layer == pytest.approx(expected)


def test_a_raft_on_a_log_of_soft_clay_fails_in_bearing(tmp_path):
    site = tmp_path / "soft.csv"
    site.write_text(
        "Depth (m),N,Soil\n" + "".join(f"{z},{2 + z % 2},Soft CLAY\n" for z in range(8))
    )
    loads = [["name", "x", "y", "size_x", "size_y", "dead"], ["A", 1.5, 1.5, 0.5, 0.5, 700]]
    settings = {"length": 3, "width": 3, "founding_depth": 1, "allowable_settlement": 1000}
    report = raftxl.new("raft", tmp_path / "raft.xlsx", settings | {"loads": loads}, site=site)
    assert report.results["verdict"].startswith("FAIL: Bearing resistance")


def test_incomplete_ground_says_how_to_go_on(tmp_path):
    site, book = tmp_path / "peat.csv", tmp_path / "raft.xlsx"
    site.write_text(LOG.replace("6,30,Stiff CLAY", "6,2,PEAT"))
    with pytest.raises(raftxl.RaftError, match=r"\(peat\).*Leave out --design"):
        raftxl.new("raft", book, {"founding_depth": 1}, site=site, design="code")
    report = raftxl.new("raft", book, {"founding_depth": 1}, site=site)
    assert report.results["verdict"].startswith("INCOMPLETE")
    assert not [each for each in report.warnings if "In raft" in each]
