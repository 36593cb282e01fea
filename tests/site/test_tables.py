import pytest

from raftxl.errors import RaftError

CLEAN = "Depth (m),fs (kPa),qc (MN/m²)\n0.5,10,1.25\n1,20,8\n1.5,30,12.125\n"
READINGS = {0.5: 1.25, 1: 8, 1.5: 12.125}
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def readings(site):
    (hole,) = site.holes
    return dict(zip(hole.depth, hole.value, strict=True))


def by_hole(site):
    return {hole.name: list(hole.value) for hole in site.holes}


def under(heading, rows="0.5,1.25\n1,8\n1.5,12.125\n"):
    return f"{heading}\n{rows}"


SAME = {
    "clean": CLEAN,
    **{code: CLEAN.encode(code) for code in ["utf-8-sig", "utf-16", "cp1252"]},
    "semicolons": SEMICOLONS,
    "title": "Mill Lane, depth and qc\n" + SEMICOLONS,
    "preamble": "Depth,20.0,Cone,1706\nWater level,0.94\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "upper case": CLEAN.upper(),
    "negative, unsorted": under("Depth [m],qc [MPa]", "-1,8\n-0.5,1.25\n-1.5,12.125\n"),
    "any order": "qc_MPa,No,depth_m\n1.25,1,0.5\n8,2,1\n12.125,3,1.5\n",
    "row numbers headed N": "N,Depth (m),qc (MPa)\n1,0.5,1.25\n2,1,8\n3,1.5,12.125\n",
    "derived columns": "Depth m,qt MPa,qc MPa,N60\n0.5,2,1.25,3\n1,9,8,20\n1.5,13,12.125,30\n",
    "m beside ft": "Depth (ft),Depth (m),qc (MPa)\n1.64,0.5,1.25\n3.28,1,8\n4.92,1.5,12.125\n",
    "kPa, cm": under("Depth (cm),qc (kPa)", "50,1250\n100,8000\n150,12125\n"),
    "units below": under("Tiefe,Conus\n(m),(MPa)"),
    "bare units below": under("z,qc\nm,MPa"),
    "three lines": under("Test,Cone\nDepth,Resistance\nm bgl,MPa"),
    "French": under("Profondeur (m),Résistance de pointe (MPa)"),
    "Spanish": under("Profundidad (m),Resistencia por punta [MPa]"),
    "Polish": under("Głębokość [m],qc [MPa]"),
    "German": under("Tiefe in m,Spitzendruck in MN/m2"),
    "symbols": under("Depth z (m),Cone resistance (qc) (MPa)"),
    "page header": CLEAN.replace("1,20", "Page 2\nDepth (m),fs (kPa),qc (MN/m²)\n1,20"),
    "spaces": "# Depth (m) Tip resistance (MPa)\n0.5 1.25\n1 8\n1.5 12.125\n",
    "spaces and commas": "Depth(m) qc(MPa)\n0,5 1,25\n1 8\n1,5 12,125\n",
    "fixed width": (
        " Cone   :Cone resistance [MPa]\n Serial :1701 2588\n\n"
        " Rec   Depth   Friction    Pore 2      Cone\n"
        "  No       m        MPa       MPa       MPa\n"
        " ------------------------------------------\n"
        "   1   0.500                         1.2500\n"
        "   2   1.000               0.0007    8.0000\n"
        "   3   1.500     0.0020    0.0008   12.1250\n"
    ),
    "fixed width, an empty column": (
        "Depth (m)  fs (MPa)  qc (MPa)  u (MPa)\n"
        "     0.50               1.250      0.1\n"
        "     1.00               8.000\n"
        "     1.50              12.125      0.3\n"
    ),
    "workbook": {
        "Cover": [["Report"]],
        "Data": [[], [None, "Depth", "qc"], [None, "m", "MPa"]]
        + [[None, *pair] for pair in READINGS.items()],
    },
    "AGS as a workbook": {
        "SCPT": [
            ["HEADING", "LOCA_ID", "SCPT_DPTH", "SCPT_RES"],
            ["UNIT", None, "m", "MN/m2"],
            ["TYPE", "ID", "2DP", "3DP"],
        ]
        + [["DATA", "A", str(depth), str(qc)] for depth, qc in READINGS.items()]
    },
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_table_in_any_form(read, form):
    site = read(SAME[form])
    assert readings(site) == READINGS
    assert not site.skipped


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.encode("cp850"), "an unknown unit for it. Use --unit qc"),
        (under("Głębokość [m],qc [MPa]").encode("cp1250"), "save it as CSV UTF-8"),
        ("Depth (m),qc (MPa),fs (kN/m?)\n1,2,30\n", "sleeve friction in .* save that as UTF-8"),
    ],
)
def test_a_heading_that_was_garbled_in_saving_is_refused(read, monkeypatch, content, words):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    with pytest.raises(RaftError, match=words):
        read(content)


@pytest.mark.parametrize(
    ("unit", "qc"), [("tsf", 9.57605), ("kg/cm²", 9.80665), ("bar", 10), ("psi", 0.689476)]
)
def test_units_are_converted(read, unit, qc):
    site = read(f"Depth (ft),Tip ({unit})\n10,100\n")
    assert readings(site) == pytest.approx({3.048: qc}, rel=1e-6)


def test_every_skipped_row_is_counted(read):
    rows = "0,-9999\n1,\n2,n/a\n3,5\n4,-32768\n5,-0.01\n-999,4\nEnd of test\n6,1,5\n"
    site = read(under("Depth (m),qc (MPa)", rows))
    assert readings(site) == {3: 5, 5: -0.01}
    assert {each.reason: each.rows for each in site.skipped} == {
        "a void code": (2, 6, 8),
        "a blank qc": (3,),
        "text in place of qc": (4,),
        "no depth": (9,),
        "cells that do not match the headings": (10,),
    }


@pytest.mark.parametrize(
    ("text", "cause", "options"),
    [
        (under("Depth (m),qc"), "no unit for qc.*--unit", {"unit": ["MPa"]}),
        (under("Depth (m),qc (volts)"), '"volts", an unknown unit', {"unit": ["qc=MPa"]}),
        (under("Depth,qc\nchains,MPa"), '"chains", an unknown unit', {"unit": ["depth=m"]}),
        (under("Depth (m) (NAP),qc (MPa)"), "no readings", {"column": ["depth=1"]}),
        ("Water at 3 ft\n" + under("Depth,qc (MPa)"), "no unit for depth", {"unit": ["m"]}),
        (
            under("Depth (m),qc (MPa)", "0.5,1250\n1,8000\n1.5,12125\n"),
            "looks like kPa",
            {"unit": ["kPa"]},
        ),
        (under("Depth (m),Sensor (MPa)"), 'Row 1 has .*"Sensor', {"column": ["sensor"]}),
        (under("Level (m),qc (MPa)"), "--column depth=", {"column": ["depth=level"]}),
        (
            under("Depth (m),qc (MPa),qc (MPa)", "0.5,9,1.25\n1,9,8\n1.5,9,12.125\n"),
            "ambiguous: 2 .*, 3 ",
            {"column": ["qc=3"]},
        ),
        (
            under("Depth (m),N,qc (MPa)", "0.5,9,1.25\n1,9,8\n1.5,9,12.125\n"),
            "ambiguous",
            {"column": ["qc"]},
        ),
        (
            "0.5\t1.25\t7\n1\t8\t7\n1.5\t12.125\t7\n",
            "no readings",
            {"column": ["depth=1", "qc=2"], "unit": ["m,MPa"]},
        ),
        (
            {
                "Raw": [["Depth (m)", "qc (mV)"], [1, 2]],
                "Final": [["Depth (m)", "qc (MPa)"], *READINGS.items()],
            },
            "use --sheet",
            {"sheet": "final"},
        ),
    ],
)
def test_a_doubt_is_named_and_an_option_settles_it(read, text, cause, options):
    with pytest.raises(RaftError, match=cause):
        read(text)
    assert readings(read(text, **options)) == READINGS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Depth (m),qc (MPa)\n", "no SPT or CPT readings"),
        ("Depth (m),qc (MPa)\n1,-9999\n", "no SPT or CPT readings. Skipped 1 row"),
        ("Depth (m),qc (MPa)\n2,5\n1,5\n0,5\n-1,5\n", "look like levels"),
        ("Depth (m);qc (kPa)\n1;8.500\n", "row 2 .* ambiguous"),
        ("Depth,N\n2.5,4\n5,8\n10,9\n", "no unit for depth"),
        ("X,Y,Z,N\n1,2,35.5,7\n1,2,34,11\n", "as a level does"),
        ("Depth (m),Blow counts,,,Soil\n1.5,2,3,4,sand\n", "each increment"),
        ("Depth (m),(N1)60\n1,20\n", "no readings"),
        ("Depth (m),N (corrected)\n1,20\n", "no readings"),
        ("Depth (m),Blows (per 100 mm)\n1,20\n", "no readings"),
    ],
)
def test_what_cannot_be_trusted_is_refused(read, text, cause):
    with pytest.raises(RaftError, match=cause):
        read(text)


def test_an_assumption_is_reported(read):
    assert "taken as m" in read("Depth,N\n1,4\n2,8\n").notes[0]
    assert '"qt (MPa)"' in read(under("Depth (m),qt (MPa)")).notes[0]
    assert "dynamic probe" in read("Depth (m),Blows\n0.1,1\n0.2,3\n0.3,4\n0.4,5\n").notes[0]
    assert "occur twice" in read("Pit,Depth (m),N\nA,1,4\nA,2,8\nB,1,5\nB,2,9\n").notes[0]


@pytest.mark.parametrize(
    "content",
    [
        "Borehole,Depth (m),SPT N\nA,1,0\nB,1,5\nA,2,8\nB,2,9\n",
        "BH No.,From (m),To (m),N-value\nA,1,1.45,0\n,2,2.45,8\nB,1,1.45,5\n,2,2.45,9\n",
        "ID,Depth (m),N,(N1)60\nA,1.00-1.45,0,0\nA,2.00-2.45,8,7\nB,1,5,4\nB,2,9,8\n",
        "A\nDepth (m),N\n1,0\n2,8\n\nB\nDepth (m),N\n1,5\n2,9\n",
        "BH,Depth,SPT,,,\n,(m),15,30,45,N\nA,1,0,0,0,0\nA,2,3,4,4,8\nB,1,1,2,3,5\nB,2,3,4,5,9\n",
        "Hole,E,N,Depth,SPT\nA,45,81,1 m,0\nA,45,81,2m,8\nB,46,82,1 m,5\nB,46,82,2 m,9\n",
        "Hole,A\nDepth (m),N\n1,0\n2,8\nHole,B\n1,5\n2,9\n",
        {"A": [["Depth (m)", "N"], [1, 0], [2, 8]], "B": [["Depth (m)", "N"], [1, 5], [2, 9]]},
        "Hole  Depth (m)   N  Description\n"
        "A          1.00   0  Very loose SAND, 20 mm stones\n"
        "A          2.00   8  Loose SAND\n"
        "B          1.00   5\n"
        "B          2.00   9  Gravel\n",
    ],
)
def test_holes_are_told_apart_and_zero_is_a_reading(read, content):
    assert by_hole(read(content)) == {"A": [0, 8], "B": [5, 9]}


@pytest.mark.parametrize("first", ["A,,12", "A,surface,none"])
def test_a_first_row_with_no_depth_is_no_heading(read, first):
    site = read(f"Hole,Depth (m),N\n{first}\nA,2,8\n")
    assert (readings(site), site.skipped[0].rows) == ({2: 8}, (2,))


def test_a_table_below_is_not_taken_for_readings(read):
    site = read(CLEAN + "Time (s),Cone,u (kPa)\n10,1,50\n")
    assert (readings(site), site.skipped[0].rows) == (READINGS, (5, 6))


def test_a_short_drive_is_a_refusal(read):
    site = read("Depth (m),N,Penetration (mm)\n1.5,7,300\n3,50,120\n")
    assert site.holes[0].refusal == (False, True)


def test_a_refusal_is_kept_and_marked(read):
    site = read(
        "Depth (m),N,Remarks\n1,12,no refusal\n2,50/75mm,\n3,R,\n4,60,Refusal\n5,,refusal\n"
    )
    assert site.holes[0].value == (12, 50, 50, 60, 50)
    assert site.holes[0].refusal == (False, True, True, True, True)
    assert "taken as N = 50" in site.notes[0]


@pytest.mark.parametrize("label", ["Total", "AVERAGE:", "BH1 Average", "Mean N", "Mittelwert"])
def test_a_row_of_statistics_is_no_reading(read, label):
    site = read(f"Hole,Depth (m),SPT N\nBH1,1.5,12\n,3,20\n{label},2.25,16\nMaxwell 2,1.5,9\n")
    assert by_hole(site) == {"BH1": [12, 20], "Maxwell 2": [9]}
    assert [list(each.rows) for each in site.skipped] == [[4]]


def test_a_remark_beside_a_reading_does_not_make_it_a_statistic(read):
    assert readings(read("Depth (m),SPT N,Remark\n1.5,12,min\n3,20,max\n")) == {1.5: 12, 3: 20}


def test_an_average_with_no_depth_still_parts_stacked_holes(read):
    site = read("Depth (m),SPT N\n1.5,12\n3,20\nAverage,16\n1.5,5\n3,9\nAverage,7\n")
    assert list(by_hole(site).values()) == [[12, 20], [5, 9]]
