"""A raft's loads and plan, from their files into the template and into saved workbooks."""

import csv
import math
from pathlib import Path

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from raftxl import RaftError
from raftxl.books.fill.named_ranges import calculated_for, sound_rows
from raftxl.books.layout import measure, styles
from raftxl.books.opening import filler_for
from raftxl.books.rafts.sources import Sources, settings_from
from raftxl.books.templates.raft import checks
from raftxl.functions import RAFT_CHECKS
from raftxl.functions.ranges.loads_range import load_rows
from raftxl.functions.results import plan_table

TESTS = Path(__file__).parents[1]
RELEASED = TESTS / "fixtures/released/raft.xlsx"
REACTIONS = [TESTS / "frames/reactions.csv", TESTS / "frames/joints.csv"]
HEADER = ["name", "x", "y", "size_x", "size_y", "dead"]
MANY = [HEADER, *([f"C{n}", 1 + n % 10, 1 + n // 10 * 0.8, 0.3, 0.3, 100] for n in range(80))]


@pytest.fixture(scope="module")
def blank():
    return filler_for("raft")


def settings_for(filler, settings, **sources):
    return settings_from(Sources(**sources), settings, filler.form, is_blank=bool(filler.template))


def ranges(filler, settings, *names):
    found = filler.ranges_for(settings, names)
    return [sound_rows(found, name) for name in names]


def pairs(rows):
    return {name: value for name, value in dict(map(tuple, rows)).items() if value is not None}


def test_every_released_name_is_still_defined(blank):
    released = openpyxl.load_workbook(RELEASED, read_only=True).defined_names
    promised = [name for name in released if name.startswith(("in_", "out_"))]
    assert [name for name in promised if not blank.form.book.definition(name)] == []


def test_the_example_values_still_in_use_are_named(blank):
    def warning(**settings):
        return blank.ranges_for(settings, ["calc_warnings"]).named("calc_warnings") or ""

    for words in ("the loads", "thickness 0.9 m", "top_y T20@150", "fy 460", "settlement 25 mm"):
        assert words in warning()
    own = warning(loads=MANY[:3], thickness=0.6, fy=460, code="EC2", Es=30, confirmed="E")
    assert "cover 50 mm" in own
    for words in ("loads", "thickness", "fy", "fcu", " k ", " E "):
        assert words not in own
    assert "T20@150" not in warning(use="designed")
    assert warning(confirmed="all") == warning(confirmed="yes") == ""


def test_the_units_of_the_checks_fit_their_column():
    assert measure.count_lines("mm²/m", checks._WIDTHS[4], styles.RESULT.size) == 1


def test_reactions_give_the_hand_made_schedule_and_its_totals(blank):
    given = settings_for(blank, {"overhang": "750 mm", "column_size": 0.5}, loads=REACTIONS)
    raft, loads, cases = ranges(blank, given, "in_raft", "in_loads", "out_cases")
    assert (pairs(raft)["length"], pairs(raft)["width"]) == (30, 18)
    found = {(row.values["x"], row.values["y"]): row.values for row in load_rows(loads)}
    by_hand = list(csv.DictReader((TESTS / "frames/loads.csv").read_text().splitlines()))
    for row in by_hand[:20]:
        values = found[float(row["x (mm)"]) / 1000, float(row["y (mm)"]) / 1000]
        for case in ("dead", "imposed", "wind", "dead_mx", "wind_my"):
            assert values[case] == pytest.approx(float(row[case]), abs=0.11)
    dead = sum(float(row["dead"]) for row in by_hand)
    name, taken, _, alike, in_table = (cell for cell in cases[2] if cell is not None)
    assert (name, taken) == ("SDL", "dead")
    assert [alike, in_table] == pytest.approx([dead, dead], abs=0.5)
    assert "0.5 m square" in given["file_notes"]


@pytest.mark.parametrize(
    ("settings", "sources", "cause"),
    [
        ({"column_size": 0.5}, {"loads": REACTIONS}, "where the raft ends"),
        ({"overhang": 1}, {"loads": REACTIONS}, "column_size"),
        ({"overhang": 1, "column_size": 0.5, "length": 9}, {"loads": REACTIONS}, "Keep one"),
        ({"overhang": 1}, {}, "Give --loads"),
        ({"loads": MANY}, {"cases": ["A=dead"]}, "gives none"),
        ({}, {"loads": REACTIONS[:1] * 2}, "twice"),
        ({"outline": "0 0; 4 4; 4 0; 0 4"}, {}, "cross"),
    ],
)
def test_what_the_files_lack_is_asked_for(blank, settings, sources, cause):
    with pytest.raises(RaftError, match=cause):
        settings_for(blank, settings, **sources)


def test_schedules_in_different_units_are_joined(blank, tmp_path):
    (tmp_path / "a.csv").write_text("name,x,y,size_x,size_y,dead\nA,1,2,0.4,0.4,500\n")
    (tmp_path / "b.csv").write_text(
        "mark,x (mm),y,diameter,Gk (MN),kind\nB,3000,2,0.5,0.7,column\n"
    )
    given = settings_for(blank, {}, loads=[tmp_path / "a.csv", tmp_path / "b.csv"])
    second = {"name": "B", "kind": "column", "x": 3, "y": 2, "diameter": 0.5, "dead": 700}
    assert dict(given["loads"].rows[1]) == pytest.approx(second)


def test_loads_with_no_names_in_two_schedules_are_told_apart(blank, tmp_path):
    files = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for x, path in enumerate(files, 1):
        path.write_text(f"x,y,diameter,dead\n{x},2,0.4,500\n")
    loads = settings_for(blank, {}, loads=files)["loads"].rows
    assert [load.name for load in loads] == ["row 2", "row 3"]


def test_a_region_with_new_corners_keeps_a_thickness_typed_beside_any_of_them(blank):
    corners = [["shape", "x", "y", "thickness", "k"], ["region_core", 5, 3, None, None]]
    corners += [[None, 7, 3, 0.5, None], [None, 7, 5, None, None]]
    form = blank.form_for({"corners": corners})
    given = settings_from(Sources(), {"region_core": "box 4 3 7 5"}, form, is_blank=False)
    assert given["corners"][1] == ["region_core", 4, 3, 0.5, None]


def test_shapes_pass_through_the_table_of_corners(blank):
    shapes = {"outline": "0 0; 12 0; 12 8.5; 0 8.5", "opening_sump": "circle 3 4 0.6"}
    shapes |= {"region_core": "box 5 3 7 5", "thickness_core": "1200 mm"}
    given = settings_for(blank, shapes)
    assert given.keys() == {"corners", "length", "width"}
    raft = pairs(ranges(blank, given, "in_raft")[0])
    assert "length" not in raft
    assert {name: raft[name] for name in shapes} == shapes | {
        "region_core": "5 3; 7 3; 7 5; 5 5",
        "thickness_core": 1.2,
    }


def test_a_pasted_schedule_is_read_whole_or_not_passed(blank):
    table = blank.form.tables["loads"].area
    pasted = [["mark", "y", "x", "size_x", "size_y", "dead", "wind_my"], ["A", 1, 2, 1, 1, 5, 7]]
    edits = dict.fromkeys(table.below().cells())
    for cells, row in zip(table.rows(), pasted, strict=False):
        edits |= dict(zip(cells, row, strict=False))
    found = calculated_for(blank.form.book, ["in_loads", "calc_incomplete"], edits)
    (load,) = load_rows(sound_rows(found, "in_loads"))
    assert (load.values["x"], load.values["wind_my"]) == (2, 7)
    assert not found.named("calc_incomplete")
    edits[table.corner.moved(table.height)] = "One too many"
    found = calculated_for(blank.form.book, ["calc_incomplete"], edits)
    assert "outside their table" in found.named("calc_incomplete")


def test_the_plan_has_one_scale_and_says_what_it_leaves_out():
    raft = [["outline", "100 50; 140 50; 140 60; 100 60"]]
    loads = [[*HEADER, "angle"], ["W", 120, 55, 6, 0.3, 1, 90], ["C", 104, 55, 1, 1, 9, None]]
    table = RAFT_CHECKS(raft, loads, None, "show=plan")
    assert table[1:4] == [["origin", 100, 50], ["size", 40, 10], ["heaviest", 104, 55]]

    def extent(first, count):
        _, xs, ys = zip(*table[first : first + count], strict=True)
        return max(xs) - min(xs), max(ys) - min(ys)

    across, up = extent(8, 5)
    assert across / up == pytest.approx(4, rel=1e-3)
    wall = [row[0] for row in table].index("W")
    assert extent(wall, 5) == pytest.approx((0.3 / 40 * across, 6 / 10 * up), rel=1e-2)
    assert math.dist(table[5][1:], table[6][1:]) == pytest.approx(across / 8, rel=1e-3)
    assert table[4][0] == "5 m"
    assert "no room for the last 1" in plan_table.plan_table(raft, loads, len(table) - 1)[0][0]


def test_a_saved_raft_takes_any_schedule_that_the_template_takes(tmp_path):
    (tmp_path / "loads.csv").write_text(
        "Mark,X (mm),Y,size x,size y,Gk (kN),Qk\nA,900,1,.4,.4,5,2\n"
    )
    saved = filler_for(RELEASED)
    given = {"loads": tmp_path / "loads.csv"}
    (load,) = load_rows(ranges(saved, given, "in_loads")[0])
    assert [load.values[each] for each in ("x", "dead", "imposed")] == [0.9, 5, 2]


def edited(path, formula):
    """The released template, with a user's own changes and sheet."""
    book = openpyxl.load_workbook(RELEASED)
    book["Raft"]["C22"], book["Raft"]["C23"] = 1.1, "=Plan!A1*15000"  # thickness and E
    book["Raft"]["B56"], book["Raft"]["C56"] = "extra_C7", "T16@150"
    book["Basis"]["C25"] = 1.3  # the mean of shear_model
    book["Raft"]["K40"] = "A note"
    book.defined_names["note"] = DefinedName("note", attr_text="Raft!$K$40")
    own = book.create_sheet("Plan")
    own["A1"], own["A2"], own["A3"] = 2, formula, "=SUM(Loads!F5:F32)"
    book.defined_names["own"] = DefinedName("own", attr_text="Plan!$A$1:$A$3")
    book.save(path)
    return filler_for(path)


def test_a_released_workbook_grows_and_keeps_its_users_work(tmp_path):
    saved = edited(tmp_path / "old.xlsx", "=Raft!C22*1000")
    names = ("in_raft", "in_loads", "in_variables", "own", "note")
    raft, loads, variables, own, note = ranges(saved, {"loads": MANY}, *names)
    assert len(load_rows(loads)) == 80
    assert pairs(raft).items() >= {"thickness": 1.1, "E": 30_000, "extra_C7": "T16@150"}.items()
    assert own == [[2], [pytest.approx(1100)], [8000]]
    assert note == [["A note"]]
    means = {row[1]: row[2] for row in variables}
    assert means["shear_model"] == means["punching_model"] == 1.3  # as it was checked before


def test_growing_never_leaves_a_formula_pointing_at_the_wrong_cell(tmp_path):
    with pytest.raises(RaftError, match=r"Plan!A2 refers to Checks!A8"):
        edited(tmp_path / "old.xlsx", "=Checks!A8")
