"""Sheets that are chosen from a workbook, and the tables elsewhere that change their meaning."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from raftxl.books.opening import filler_for
from raftxl.books.rafts.load_files import Sources, read_loads
from raftxl.errors import RaftError
from raftxl.notices import collect_warnings

FAULTS = Path(__file__).parent / "faults"
BOOK = FAULTS / "chosen_sheet.xlsx"
REACTIONS = ["Joint;OutputCase;F3", "Text;Text;KN", "1;DEAD;500", "2;DEAD;300"]
BARE = [REACTIONS[0], *REACTIONS[2:]]
JOINTS = ["Joint;X (m);Y (m)", "1;0;0", "2;6;0", "3;6;6"]
SAP_AXES = ["Joint;AngleA;AngleB;AngleC;AdvanceAxes", "Text;Degrees;Degrees;Degrees;Yes/No"]


@pytest.fixture(scope="module")
def totals():
    form = filler_for("raft").form

    def totals(*files, sheet=None):
        with collect_warnings() as notes:
            loads = read_loads(files, Sources(files, sheet=sheet), form).loads
        totals.notes = " ".join(notes)
        kinds = [kind for kind in ("dead", "imposed") if kind in loads[0]]
        return [sum(load[kind] for load in loads) for kind in kinds]

    return totals


@pytest.fixture
def workbook(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        for name, lines in sheets.items():
            sheet = book.create_sheet(name)
            for line in lines:
                sheet.append(line.split(";"))
        book.save(tmp_path / "model.xlsx")
        return tmp_path / "model.xlsx"

    return workbook


@pytest.mark.parametrize(
    "choices", [["Rev B", "Joints"], ["joints", "2"], ["Rev B+Joints"], ["Rev B"]], ids=str
)
def test_a_chosen_sheet_of_reactions_is_read(totals, choices):
    assert totals(*(f"{BOOK}#{each}" for each in choices)) == [2000, 800]


def test_the_option_chooses_a_sheet_too(totals):
    assert totals(BOOK, sheet="Rev A") == [1800, 800]


@pytest.mark.parametrize("choice", ["", "#Rev A+Rev B"])
def test_two_revisions_must_be_chosen_between(totals, choice):
    with pytest.raises(RaftError, match=r'two reactions.*"chosen_sheet.xlsx#Rev B"'):
        totals(f"{BOOK}{choice}")


def test_a_misspelt_sheet_is_named(totals):
    with pytest.raises(RaftError, match='no sheet "Joint". Did you mean "Joints"'):
        totals(f"{BOOK}#Rev B", f"{BOOK}#Joint")


def test_a_name_may_hold_the_mark(totals, tmp_path):
    (tmp_path / "job").write_text("Another file")
    book = shutil.copy(BOOK, tmp_path / "job#2.xlsx")
    text = shutil.copy(FAULTS / "modal_cases.csv", tmp_path / "job#2.csv")
    assert totals(f"{book}#Rev B") == totals(book, sheet="Rev B") == totals(text) == [2000, 800]


def test_positions_that_are_chosen_replace_the_others(totals, workbook):
    path = workbook(R=REACTIONS, Old=[*JOINTS[:2], "2;5;0"], New=JOINTS)
    assert totals(f"{path}#R+New") == [800]
    with pytest.raises(RaftError, match="two positions"):
        totals(f"{path}#R")


def test_a_schedule_beside_reactions_is_added_only_if_it_is_chosen(totals, workbook):
    path = workbook(R=REACTIONS, J=JOINTS, Plant=["name;x;y;dead", "Tank;3;3;50"])
    assert totals(path) == [800]
    assert 'sheet "Plant" is not read' in totals.notes
    assert totals(f"{path}#R+Plant") == totals(path, f"{path}#Plant") == [850]
    assert "not read" not in totals.notes


def test_a_turned_joint_is_refused_by_name(totals):
    with pytest.raises(RaftError, match='local axes of joint "2" are turned'):
        totals(FAULTS / "sap_local_axes.csv")


@pytest.mark.parametrize(
    "axes",
    [
        [*SAP_AXES, "1;0;0;0;No", "2;0;0;-30;No"],
        [*SAP_AXES, "2;0;0;0;Yes"],
        ["TABLE:  Joint Local Axes Assignments 2 - Advanced", "Joint;LocalPlane", "2;31"],
        ["TABLE:  Joint Assignments - Local Axes", "Story;Label;Angle", ";;deg", "Base;2;45"],
    ],
    ids=range(4),
)
def test_local_axes_count_wherever_they_stand(totals, workbook, tmp_path, axes):
    path = workbook(R=REACTIONS, J=JOINTS, Axes=axes)
    for choice in ("", "#R", "#R+J"):
        with pytest.raises(RaftError, match='axes of joint "2" are'):
            totals(f"{path}{choice}")
    (tmp_path / "axes.csv").write_text("\n".join(axes))
    with pytest.raises(RaftError, match='axes of joint "2" are'):
        totals(workbook(R=REACTIONS, J=JOINTS), tmp_path / "axes.csv")


@pytest.mark.parametrize(
    "axes",
    [
        [*SAP_AXES, "2;0;0.0;0;No"],
        [*SAP_AXES, "3;90;0;0;No"],
        ["TABLE:  Frame Assignments - Local Axes", "Story;Label;Angle", "Story1;2;90"],
    ],
    ids=["not turned", "no support", "a member"],
)
def test_other_axes_change_nothing(totals, workbook, axes):
    assert totals(workbook(R=REACTIONS, J=JOINTS, Axes=axes)) == [800]


@pytest.mark.parametrize(
    "other",
    [
        ["TABLE:  Program Control", "ProgramName;CurrUnits", "Text;Text", "SAP2000;Kip, in, F"],
        ["TABLE:  Program Control", "ProgramName;CurrUnits", "SAP2000;N, m, C"],
        ["Units: tonf, m"],
        ["All reactions are in kips"],
        ["Joint;OutputCase;F3 (kip)", "1;LIVE;20"],
    ],
    ids=range(5),
)
def test_other_units_elsewhere_cast_doubt_on_a_column_with_none(totals, workbook, other):
    with pytest.raises(RaftError, match=r'has no unit.*sheet "Other"'):
        totals(f"{workbook(R=BARE, J=JOINTS, Other=other)}#R+J")
    assert totals(f"{workbook(R=REACTIONS, J=JOINTS, Other=other)}#R+J") == [800]


@pytest.mark.parametrize("other", [["Name;CurrUnits", "SAP2000;KN, m, C"], ["Units in kN and m"]])
def test_the_usual_units_elsewhere_cast_none(totals, workbook, other):
    assert totals(workbook(R=BARE, J=JOINTS, Other=other)) == [800]


def test_a_note_of_other_forces_casts_doubt_on_a_schedule_too(totals, workbook):
    loads = ["name;x;y;dead", "A1;1;1;50"]
    with pytest.raises(RaftError, match=r'"kips" in row 1 of .*"Notes" may or may not'):
        totals(f"{workbook(Notes=['All loads in kips'], Loads=loads)}#Loads")
    assert totals(workbook(Notes=["Units: kN, mm"], Loads=loads)) == [50]
    loads[0] += " (kN)"
    assert totals(workbook(Notes=["All loads in kips"], Loads=loads)) == [50]
