"""The highest groundwater that a file records, wherever it records it."""

import pytest

from raftxl.errors import RaftError
from raftxl.site.reading import read_site
from tests.site.samples import FAULTS, ags3_group, group
from tests.site.test_formats import BRO

STRIKE = group("WSTG", "WSTG_DPTH", "A,8") + group("ISPT", "ISPT_TOP,ISPT_NVAL", "A,1,7")
AGS3_STRIKE = ags3_group("WSTK", "WSTK_DEP", "A,8") + ags3_group(
    "ISPT", "ISPT_TOP,ISPT_NVAL", "A,1,7"
)
LEVEL = group("LOCA", "LOCA_GL", "A,25")
TESTS = "Depth (m),N\n1,7\n2,9\n"


def monitored(*rows, instrument="EPIE"):
    """Readings of an instrument whose tip is 10 m down."""
    headings = "MONG_ID,MONG_DIS,MOND_TYPE,MOND_RDNG,MOND_UNIT"
    readings = group("MOND", headings, *(f"A,P1,10,{row}" for row in rows))
    return readings + group("MONG", "MONG_ID,MONG_DIS,MONG_TYPE", f"A,P1,10,{instrument}")


@pytest.mark.parametrize(
    ("name", "depth", "note"),
    [
        ("ags4_standpipe.ags", 0.5, ""),
        ("ags4_artesian.ags", -0.5, "0.5 m above the ground"),
        ("gef_negative_water.gef", 1.5, "a level or a depth"),
    ],
)
def test_the_files_whose_water_was_missed(name, depth, note):
    site = read_site(FAULTS / name)
    assert (site.water, site.holes[0].water) == (depth, depth)
    assert note in " ".join(site.notes)


@pytest.mark.parametrize(
    ("more", "depth"),
    [
        (monitored("WDEP,2.5,m", "WDEP,Dry,m", "WDEP,1.5,-"), 1.5),
        (monitored("WDEP,-1.00,m"), -1),
        (monitored("WDEP,+0.3,m"), -0.3),
        (monitored("WDEP,750,mm"), 0.75),
        (monitored("WDEP,10,ft"), 3.048),
        (monitored("WDEP,1.2 m bgl,"), 1.2),
        (monitored("WDEP,Artesian,m"), 0),
        (monitored("WDEP,-999,m", "WDEP,-9.99,m"), 8),
        (monitored("GCD,0.1,%", "GFLO,-0.2,l/hr", "DBSE,3,m", "DSPA,0.01,m", "BAR,990,mbar"), 8),
        (monitored("WHD,7.5,m"), 2.5),
        (monitored("WHD,11,m"), -1),
        (monitored("HEAD,10,m", "WHD,0,m"), 8),
        (monitored("PRES,49.05,kPa"), 5),
        (monitored("PRES,90,kPa", "LEV,24,m", instrument="EPCE") + LEVEL, 8),
        (monitored("PRES,101.3,kPa", instrument="SP"), 8),
        (monitored("WLEV,23.5,mAOD") + LEVEL, 1.5),
        (monitored("LEV,23.5,m") + LEVEL, 1.5),
        (monitored("WLEV,23.5,mAOD"), 0),
        (monitored("WDEP,4,fathoms"), 0),
        (group("PTIM", "PTIM_WAT", "A,Dry", "A,2.2"), 2.2),
        (group("ISPT", "ISPT_TOP,ISPT_NVAL,ISPT_WAT", "A,5,9,3.1"), 3.1),
        (group("SAMP", "SAMP_WDEP", "A,0.00", "A,4.5"), 4.5),
        (group("IPRG", "IPRG_PRWL,IPRG_SWAL", "A,6,0.1"), 6),
        (group("ISAT", "ISAT_DPTH", "A,0.2"), 8),
        (group("SCPG", "SCPG_WAT", "CPT1,5", units="ft"), 1.524),
    ],
)
def test_ags4(read, more, depth):
    assert read(STRIKE + more).water == pytest.approx(depth)


@pytest.mark.parametrize(
    ("more", "depth"),
    [
        (ags3_group("?MONR", "?MONP_DIS,?MONR_WDEP", "A,10,DRY", "A,10,-0.75"), -0.75),
        (ags3_group("MONR", "MONP_DIS,MONR_WDEP,MONR_WHD", "A,10,,6.5"), 3.5),
        (ags3_group("POBS", "PREF_TDEP,POBS_DEP,POBS_HEAD", "A,12.7,,10.55"), 2.15),
        (ags3_group("PTIM", "PTIM_DEP,PTIM_WAT", "A,1,4"), 4),
    ],
)
def test_ags3(read, more, depth):
    assert read(AGS3_STRIKE + more).water == pytest.approx(depth)


def test_the_record_that_governs_is_named(read):
    assert read(STRIKE + monitored("WDEP,2.5,m")).water_source == "A, MOND WDEP"


@pytest.mark.parametrize(
    ("ground", "given", "depth"),
    [(12, "2.0, m", 2), (12, "11.2, m", 0.8), (-1, "-1.6, m", 0.6), (12, "12.4, m", -0.4),
     (12, "150, cm", 1.5), (12, "-9999, m", None)],
)  # fmt: skip
def test_gef(read, ground, given, depth):
    text = (FAULTS / "gef_negative_water.gef").read_text()
    text = text.replace("12.00\n#M", f"{ground}\n#M").replace("-1.500000, m", given)
    assert read(text).water == pytest.approx(depth)


@pytest.mark.parametrize("depth", [1.2, -0.3])
def test_bro(read, depth):
    water = f"<groundwaterLevel>{depth}</groundwaterLevel>"
    more = f"<additionalInvestigation>{water}</additionalInvestigation>"
    assert read(BRO.replace("</CPT>", f"{more}</CPT>")).water == depth


@pytest.mark.parametrize(
    ("content", "depth"),
    [
        ("Water strike (m),6\nStanding water level (m),2\n" + TESTS, 2),
        ("Water struck at 8 m and rose to 2.5 m in 1 hour\n" + TESTS, 2.5),
        ("Groundwater level 12/03/2024:,1.5\n" + TESTS, 1.5),
        ("Depth to water (ft):,10\n" + TESTS, 3.048),
        ("Depth to water:,-0.5\n" + TESTS, -0.5),
        ("Water level:,0.5 m above ground\n" + TESTS, -0.5),
        ("Ground level:,25.0 mAOD\nWater level:,23.0 mAOD\n" + TESTS, 2),
        ("Water level:,23.0 mAOD\nWater strike:,6 m\n" + TESTS, 0),
        ("Groundwater not encountered to 15 m\n" + TESTS, None),
        ("No groundwater to 15 m\n" + TESTS, None),
        ("Hole,GWL (m),Rig\nA,1.8,2\n\n" + TESTS, 1.8),
        (TESTS + "Water level (m):,1.2\n", 1.2),
        ("Depth (m),N,Water level (m)\n1,7,Dry\n2,9,1.7\n3,9,1.9\n", 1.7),
        ("Depth (m),N,Water content (%),Water pressure (kPa)\n1,7,20,0\n2,9,22,5\n", None),
        ("Depth (m),N,Remarks\n1,7,\n2,9,Water strike at 1.6m\n", 1.6),
        ("Depth (m),N,GL (mOD),Water level (mOD)\n1,7,25,22\n2,9,25,22.5\n", 2.5),
        ("Hole,A\nWater level,4\n" + TESTS + "\nHole,B\nWater level,1\n" + TESTS, 1),
        (
            {
                "SPT": [["Hole", "Depth (m)", "N"], ["A", 1, 7], ["B", 1, 9]],
                "Standpipes": [["Hole", "Depth to water (m)"], ["A", 3], ["B", 0.9]],
            },
            0.9,
        ),
    ],
)
def test_tables(read, content, depth):
    assert read(content).water == pytest.approx(depth)


@pytest.mark.parametrize(
    ("lines", "depth"),
    [
        ([["Water level:", 10]], 3.048),
        ([["Ground level:", 100], ["Water elevation:", 90]], 3.048),
        ([["Hole", "Depth to water"], ["A", 10]], 3.048),
    ],
)
def test_another_sheet_takes_the_unit_of_the_depths(read, lines, depth):
    site = read({"SPT": [["Depth (ft)", "N"], [5, 7], [10, 9]], "Notes": lines})
    assert site.water == pytest.approx(depth)
    assert "has no unit" in " ".join(site.notes)


@pytest.mark.parametrize(
    "other",
    [[["Depth (m)", "N"], [1, 7], [2, 9]], [["Top (m)", "Base (m)", "Soil"], [0, 4, "Sand"]]],
)
def test_water_needs_its_own_unit_among_depths_in_several(read, other):
    sheets = {"A": [["Depth (ft)", "N"], [5, 7], [10, 9]], "B": other}
    assert read({**sheets, "Notes": [["Water level:", "10 m"]]}).water == 10
    with pytest.raises(RaftError, match="several units"):
        read({**sheets, "Notes": [["Water level:", 10]]})


def gef(ground, given):
    text = (FAULTS / "gef_negative_water.gef").read_text()
    return text.replace("12.00\n#M", f"{ground}\n#M").replace("-1.500000, m", given)


def levels(ground, *waters):
    lines = [f"Ground level,{ground} mAOD", *(f"Water level,{each} mAOD" for each in waters)]
    return "\n".join([*lines, TESTS])


@pytest.mark.parametrize(
    ("content", "depth"),
    [
        (levels(100.5, 99.0), 1.5),
        (levels(100.5, 99.9), 0.6),
        (levels(99.0, 97.5), 1.5),
        (levels(-7, -9), 2),
        (levels(25, 999, 23), 2),
        (levels(25, -9.99), None),
        (levels(99, 23), 0),
        ("Water level,99 mAOD\n" + TESTS, 0),
        ("Water level,99 cm\n" + TESTS, 0.99),
        (STRIKE + monitored("WLEV,99.0,mAOD") + group("LOCA", "LOCA_GL", "A,100.5"), 1.5),
        (STRIKE + monitored("WDEP,999,mm"), 0.999),
        (STRIKE + monitored("PRES,99,kPa"), 10 - 99 / 9.81),
        (gef(100.5, "99.0, m"), 1.5),
        (gef(99.0, "97.5, m"), 1.5),
    ],
)
def test_nines_that_can_be_true_are_read_with_a_note(read, content, depth):
    site = read(content)
    assert site.water == pytest.approx(depth, abs=1e-6)
    assert "code for no reading" in " ".join(site.notes)


@pytest.mark.parametrize(("ground", "depth"), [(0.5, 0), (-1.2, -1.2), (-9999, 0)])
def test_a_zero_in_gef_is_read_with_a_note(read, ground, depth):
    site = read(gef(ground, "0.00, m"))
    assert site.water == depth
    assert "not measured" in " ".join(site.notes)


@pytest.mark.parametrize(
    "line",
    [
        "Groundwater not struck until 2.0 m",
        "Groundwater,not struck until 2.0 m",
        "Groundwater not struck until 3.0 m,rose to 2.0 m",
        "Water was not encountered until a depth of 2.0 m",
        "No water until 2.0 m",
        "No groundwater above 2.0 m",
        "Dry until 2.0 m",
        "No water added. Groundwater at 2.0 m",
        "No water return. Groundwater at 2.0 m",
        "Groundwater: dry to 1.5 m but struck at 2.0 m",
        "No groundwater during boring; standing at 2.0 m after 24 hours",
        "Water strike:,None,Standing water level:,2.0",
        "Water level (no casing):,2.0",
        "Groundwater not stabilised at 2.0 m",
    ],
)
def test_a_denial_does_not_hide_water(read, line):
    assert read(f"{line}\n{TESTS}").water == 2


@pytest.mark.parametrize(
    ("line", "is_noted"),
    [
        ("No groundwater struck to 15 m", False),
        ("No groundwater or standing water to 15 m", False),
        ("Groundwater not encountered before the hole ended at 15 m", True),
        ("Groundwater not encountered. Hole ended at 15 m", True),
    ],
)
def test_a_dry_hole_stays_dry(read, line, is_noted):
    site = read(f"{line}\n{TESTS}")
    assert site.water is None
    assert ("no water was found" in " ".join(site.notes)) == is_noted
