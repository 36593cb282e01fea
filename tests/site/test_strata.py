import math

import pytest

from raftxl.ground.soils import soil_of
from raftxl.readers.site.cone_soil import behaviour_index
from raftxl.site.reading import read_site

DESCRIPTIONS = {
    "fill": ["MADE GROUND: clayey SAND", "TOPSOIL: firm clay", "Brown SAND (Fill)", "Sand fill"],
    "peat": ["Dark brown clayey PEAT", "SAND with bands of PEAT", "Torf, sandig", "Pt"],
    "clay": [
        "Stiff sandy CLAY with a little GRAVEL",
        "boulder clay",
        "sand and clay",
        "CH",
        "saCl",
    ],
    "silt": ["Soft clayey very sandy SILT", "SANDY SILT WITH GRAVEL", "Schluff, tonig"],
    "sand": [
        "Very dense clayey SAND locally sandy clay.",
        "Dense SAND. Gravel is of mudstone. (LONDON CLAY)",
        "silty sand with pockets of clay",
        "SAND and GRAVEL",
        "Interbedded SANDSTONE and SAND",
        "SP-SM",
        "Zand, kleiig",
    ],
    "gravel": ["Dense sandstone GRAVEL with a little clay matrix", "sandy chalk gravel", "COBBLES"],
    "chalk": ["Structureless CHALK composed of sandy SILT"],
    "rock": ["Weak MUDSTONE", "SANDSTONE recovered as sandy GRAVEL"],
    "unknown": ["No recovery", "Alluvium", ""],
}


@pytest.mark.parametrize(
    ("soil", "text"), [(soil, text) for soil, texts in DESCRIPTIONS.items() for text in texts]
)
def test_a_description_names_its_main_soil(soil, text):
    assert soil_of(text) == soil


def strata(hole):
    return [(each.top, each.bottom, each.soil) for each in hole.strata]


AGS = """"GROUP","GEOL"
"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE","GEOL_DESC"
"UNIT","","ft","ft",""
"DATA","A","5","10","Soft PEAT"
"DATA","A","0","5","Loose SAND"
"DATA","PIT","0","2","MADE GROUND"
"GROUP","WSTD"
"HEADING","LOCA_ID","WSTG_DPTH","WSTD_POST"
"UNIT","","m","m"
"DATA","A","2.5","1.9"
"GROUP","ISPT"
"HEADING","LOCA_ID","ISPT_TOP","ISPT_NVAL"
"UNIT","","m",""
"DATA","A","1","7"
"""


def test_ags_gives_strata_and_the_highest_water(read):
    site = read(AGS)
    assert strata(site.holes[0]) == [(0, 1.524, "sand"), (1.524, 3.048, "peat")]
    assert (site.water, list(site.logs)) == (1.9, ["PIT"])


def test_faulty_strata_are_noted_and_spoil_no_reading(read):
    site = read(AGS.replace('"ft","ft"', '"rods","rods"'))
    assert (site.holes[0].value, site.holes[0].strata) == ((7,), ())
    assert "GEOL" in site.notes[0]


def test_a_description_beside_each_test_holds_down_to_the_next(read):
    rows = "A,1,9,Sand\nA,2,8,Sand\nA,3,2,Peat\nB,1,5,Clay\n"
    site = read(f"Water level (m):,2.1\nHole,Depth (m),N,Type\n{rows}")
    assert [strata(hole) for hole in site.holes] == [
        [(1, 3, "sand"), (3, 3.45, "peat")],
        [(1, 1.45, "clay")],
    ]
    assert site.water == 2.1


def test_strata_on_a_sheet_of_their_own(read):
    tests = [["Hole", "Depth (m)", "N"], ["A", 1, 9]]
    log = [["Hole", "From (m)", "To (m)", "Description"], ["A", 0, 2, "SAND"], [None, 2, 7, "CLAY"]]
    assert strata(read({"SPT": tests, "Log": log}).holes[0]) == [(0, 2, "sand"), (2, 7, "clay")]


@pytest.mark.parametrize(("heading", "ratio"), [("fs (kPa)", False), ("Rf (%)", True)])
def test_a_cones_friction_gives_its_strata(read, heading, ratio):
    soils = [(12, 0.6)] * 20 + [(0.9, 4)] * 20 + [(0.3, 9)] * 21
    rows = [
        f"{2 + n / 10:.1f},{qc},{rf if ratio else 10 * qc * rf}" for n, (qc, rf) in enumerate(soils)
    ]
    (hole,) = read("\n".join([f"Depth (m),qc (MPa),{heading}", *rows])).holes
    assert strata(hole) == [(2, 4, "sand"), (4, 6, "clay"), (6, 8, "peat")]


def test_the_behaviour_index_of_a_clay_by_hand(read):
    (hole,) = read("Depth (m),qc (MPa),fs (kPa)\n10,1,30\n").holes
    net, effective = 1000 - 180, 180 - 98.1  # in clay the exponent is 1
    expected = math.hypot(3.47 - math.log10(net / effective), 1.22 + math.log10(3000 / net))
    assert behaviour_index(hole)[0] == pytest.approx(expected)


def test_python_ags4_reads_the_same_tests_and_strata(real_files):
    ags4 = pytest.importorskip("python_ags4.AGS4")
    for path in (each for each in real_files if each.name.startswith("ags4_spt")):
        groups = ags4.AGS4_to_dict(path, encoding="utf-8-sig")[0]
        for hole in read_site(path).holes:
            for group, column, ours in [
                ("ISPT", "ISPT_TOP", hole.depth),
                ("GEOL", "GEOL_BASE", [each.bottom for each in hole.strata]),
            ]:
                rows = zip(groups[group]["LOCA_ID"], groups[group][column], strict=True)
                assert list(ours) == [float(cell) for name, cell in rows if name == hole.name]


def test_pygef_reads_the_same_cone_and_friction(real_files):
    pygef = pytest.importorskip("pygef")
    for path in (each for each in real_files if each.name in ("gef_cpt3.gef", "bro_example.xml")):
        data, (hole,) = pygef.read_cpt(str(path)).data, read_site(path).holes
        assert sum(hole.value) == pytest.approx(data["coneResistance"].sum())
        assert sum(filter(None, hole.friction)) == pytest.approx(data["localFriction"].sum())
