import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from raftxl.errors import RaftError
from raftxl.readers.site import survey
from raftxl.readers.site.choices import Choices
from raftxl.site.reading import read_content, read_site

_INCREMENTS = [f"{name}{number}" for name in ("INC", "PEN") for number in range(1, 7)]
_SPT = ["NVAL", "SEAT", "MAIN", "NPEN", "REP", "REM", *_INCREMENTS]


def quoted(*rows):
    return "".join(",".join(f'"{cell}"' for cell in row) + "\r\n" for row in rows)


def ags4_spt(**fields):
    return quoted(
        ["GROUP", "ISPT"],
        ["HEADING", "LOCA_ID", "ISPT_TOP", *(f"ISPT_{name}" for name in _SPT)],
        ["UNIT", "", "m", *[""] * len(_SPT)],
        ["DATA", "BH1", "1.50", *(fields.get(name, "") for name in _SPT)],
    )


def increments(counts, lengths):
    return dict(zip(_INCREMENTS, [*counts, *lengths], strict=True))


AGS4 = quoted(
    ["GROUP", "PROJ"],
    ["HEADING", "PROJ_ID"],
    ["DATA", "too", "many"],
    [],
    ["GROUP", "SCPT"],
    ["HEADING", "LOCA_ID", "SCPT_DPTH", "SCPT_RES", "SCPT_REM"],
    ["UNIT", "", "m", "kPa", ""],
    ["TYPE", "ID", "2DP", "0DP", "X"],
    ["DATA", "C1", "0.5", "1250", "two\r\nlines"],
    [],
    ["DATA", "C1", "0.75", "", ""],
    ["DATA", "C1", "1.0", "8000", ""],
)
AGS3 = (
    '"**STCN"\n"*HOLE_ID","*STCN_DPTH",\n"*?STCN_REM","*STCN_RES"\n'
    '"<UNITS>","m",\n"","kN/m2"\n"C1","0.5","a long",""\n"<CONT>",""," remark","1250"\n'
    '"C1","0.75","",""\n"C1","1.0","","8000"\n'
)
GEF = (
    "#GEFID = 1,1,0\n#TESTID = C1\n#COLUMNINFO = 1, m, length, 1\n"
    "#COLUMNINFO = 2, MPa, friction, 3\n#COLUMNINFO = 3, kPa, cone, as measured, 2\n"
    "#COLUMNVOID = 3, 777\n#COLUMNSEPARATOR = ;\n#RECORDSEPARATOR = !\n"
    "#PROCEDURECODE = GEF-CPT-Report, 1, 0, 0\n#EOH =\n-0.5;;1250;!\n-0.75;1;777;!\n-1;2;8e3;!\n"
)
BRO = """<?xml version="1.0" encoding="UTF-8"?>
<registrationRequest xmlns="urn:a" xmlns:c="urn:c" xmlns:s="urn:s"><sourceDocument><CPT>
<objectIdAccountableParty>C1</objectIdAccountableParty><conePenetrometerSurvey>
<c:conePenetrationTest><c:cptResult>
<s:encoding><s:TextEncoding decimalSeparator="." tokenSeparator="," blockSeparator=";"/>
</s:encoding>
<c:values>1.0,-999999,8.0;
0.75,-999999,-999999;0.5,-999999,1.25;</c:values></c:cptResult></c:conePenetrationTest>
<c:parameters><c:penetrationLength>ja</c:penetrationLength><c:depth>nee</c:depth>
<c:coneResistance>ja</c:coneResistance></c:parameters>
</conePenetrometerSurvey></CPT></sourceDocument></registrationRequest>"""
FORMATS = {"AGS4": AGS4, "AGS3": AGS3, "GEF": GEF, "BRO-XML": BRO}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("format", FORMATS)
def test_each_format_is_known_by_its_content(read, format, encoding):
    site = read(FORMATS[format].encode(encoding))
    (hole,) = site.holes
    assert (site.format, hole.name, hole.kind) == (format, "C1", "CPT")
    assert (hole.depth, hole.value) == ((0.5, 1), (1.25, 8))
    assert [each.count for each in site.skipped] == [1]


@pytest.mark.parametrize(
    ("fields", "blows", "refusal"),
    [
        ({"NVAL": 0}, 0, False),
        ({"MAIN": 0, "NPEN": 450}, 0, False),
        ({"NVAL": 23, "NPEN": 300}, 23, False),
        ({"NVAL": 23, "NPEN": 0.45}, 23, False),
        ({"NVAL": 62, "NPEN": 450}, 62, False),
        ({"MAIN": 18, "NPEN": 450}, 18, False),
        ({"REP": "N=12 (1,2/3,3,3,3)"}, 12, False),
        (
            {"NVAL": 40, "NPEN": 400, **increments([20, 5, *[10] * 4], [75, 25, *[75] * 4])},
            40,
            False,
        ),
        ({"NVAL": 79, "NPEN": 40}, 79, True),
        ({"MAIN": 50}, 50, True),
        ({"NVAL": 0, "MAIN": 50, "NPEN": 260}, 50, True),
        ({"NVAL": 50, "REP": "50 (5,8/50 for 200mm)"}, 50, True),
        ({"NVAL": 50, "REM": "Refusal on a cobble"}, 50, True),
        ({"NVAL": ">50"}, 50, True),
        ({"SEAT": 25, "MAIN": 0, "NPEN": 10}, 25, True),
        (increments([5, 9, 20, 30, "", ""], [75, 75, 75, 40, "", ""]), 50, True),
    ],
)
def test_an_ags_record_gives_its_blows_and_whether_it_was_refused(read, fields, blows, refusal):
    (hole,) = read(ags4_spt(**fields)).holes
    assert (hole.value, hole.refusal) == ((blows,), (refusal,))


def test_an_empty_ags_record_is_not_zero(read):
    with pytest.raises(RaftError, match="Skipped 1 row with a blank N"):
        read(ags4_spt())


def test_a_repeated_group_and_a_faulty_row_lose_nothing_in_silence(read):
    site = read(ags4_spt(NVAL=5) + quoted(["DATA", "BH1", "3"]) + ags4_spt(NVAL=7))
    assert site.holes[0].value == (5, 7)
    assert site.skipped[0].rows == (5,)


def test_predrilling_is_reported(read):
    site = read(GEF.replace("#EOH", "#MEASUREMENTVAR = 13, 0.8, m, predrilled\n#EOH"))
    assert "predrilled to 0.8 m" in site.notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (AGS4[: AGS4.index('"GROUP","SCPT')], "no SPT or CPT readings"),
        (GEF.replace("kPa", "kN"), '"kN", an unknown unit'),
        (GEF.replace("GEF-CPT", "GEF-BORE"), "not of a cone sounding"),
        (GEF[:100], "no #EOH"),
        (BRO[:400], "damaged XML"),
        ("<a><b/></a>", "no BRO cone sounding"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        (
            "Hole,Depth (m),N\n" + "".join(f"B{n},1,5\n" for n in range(survey.MAX_HOLES + 1)),
            "limit of 5,000 holes",
        ),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_named(read, text, cause):
    with pytest.raises(RaftError, match=cause):
        read(text)


def test_the_real_files(real_files):
    for path, entry in real_files.items():
        holes = read_site(path).holes
        if entry["format"].startswith(("AGS", "GEF", "BRO")):
            assert [hole.name for hole in holes] == list(entry["holes"])
        for hole, expected in zip(holes, entry["holes"].values(), strict=True):
            assert (hole.kind, len(hole.depth)) == (expected["kind"], expected["n"])
            assert (hole.depth[0], hole.depth[-1]) == (expected["z_min"], expected["z_max"])
            if hole.kind == "SPT":
                assert list(hole.value) == expected["N"]
            else:
                mean = sum(hole.value) / len(hole.value)
                assert mean == pytest.approx(expected["mean_qc_MPa"], abs=1e-5)


SAMPLES = [
    *FORMATS.values(),
    ags4_spt(NVAL=50, REP="50/75mm"),
    "Hole,Depth,N,Remarks\n,m,,\nA,1-1.45,5,\nA,2,50/75,refusal\n",
    "Title\n Depth   Cone\n     m    MPa\n  0.50   1.25\n  1.00\n",
]
PIECES = [*',;"\n\t -=#*0', "", "1e999", "nan", "9" * 30, "²", "<CONT>", "DATA", "1,250"]


@settings(max_examples=400, derandomize=True, deadline=None)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(PIECES)), max_size=4),
    st.sampled_from([(), (), ("depth=1", "N=2"), ("3",), ("hole=9",)]),
)
def test_any_damage_gives_readings_or_a_clear_error(text, edits, columns):
    for place, length, piece in edits:
        start = int(place * len(text))
        text = text[:start] + piece + text[start + length :]
    try:
        site = read_content(text.encode(), "site.dat", Choices.parse((), columns))
    except RaftError:
        return
    for hole in site.holes:
        assert 0 <= hole.depth[0] <= hole.depth[-1] <= 500
        assert all(-1 < value < 1000 for value in hole.value)


def test_an_ags4_row_with_a_damaged_descriptor_is_skipped():
    lines = ['"GROUP","ISPT"', '"HEADING","LOCA_ID","ISPT_TOP","ISPT_NVAL"', '"UNIT","","m",""']
    lines += ['"DATA","BH1","1.0","12"', 'DA"TA,"BH1","2.0","14"']
    (hole,) = read_content("\n".join(lines).encode(), "site.ags", Choices.parse((), ())).holes
    assert list(hole.value) == [12]
