"""Schedules and tables of cases that were once misread, and others of each kind."""

from pathlib import Path

import openpyxl
import pytest

import raftxl
from raftxl.books.batch.cases import CaseTable
from raftxl.books.fill.input_tables import on_sheet
from raftxl.books.opening import filler_for
from raftxl.books.rafts.load_files import schedule_rows
from raftxl.errors import ErrorValue, RaftError
from raftxl.functions.ranges.loads_range import load_rows
from raftxl.notices import collect_warnings
from raftxl.readers.tables.table import read_sheets

FAULTS = Path(__file__).parent / "faults"
KIP = 4.4482216152605
LOADS = "name,x,y,size_x,size_y,dead,imposed\nA1,2,2,0.5,0.5,700,300\nB1,9,2,0.5,0.5,700,300\n"


@pytest.fixture(scope="module")
def form():
    return filler_for("raft").form


@pytest.fixture(scope="module")
def plate():
    return filler_for("plate")


@pytest.fixture
def written(tmp_path):
    def written(text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return tmp_path / "table.csv"

    return written


def loads(form, path):
    return {row.name: row.values for row in load_rows(schedule_rows(path, form))}


def cases(plate, path):
    with collect_warnings() as warnings:
        return list(CaseTable(path, None, plate, {})), warnings


def test_a_unit_over_a_group_of_columns_applies_to_them_all(form):
    first = loads(form, FAULTS / "loads_unit_above_kips.csv")["A1"]
    assert [first[name] for name in ("y", "dead", "imposed")] == pytest.approx(
        [2, 700 * KIP, 300 * KIP]
    )


def test_a_unit_over_a_case_column_applies(plate):
    (case,), _ = cases(plate, FAULTS / "cases_unit_above_feet.csv")
    assert (case.settings["length"], case.settings["width"]) == ("30.0 ft", "30.0 ft")


def test_tonnes_are_named(form):
    with pytest.raises(RaftError, match='dead is labelled "t"'):
        loads(form, FAULTS / "loads_unit_row_tonnes.csv")


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("All loads in kips\n" + LOADS, "kips"),
        ("Units:,kip,ft\n" + LOADS, "kip"),
        ("Column loads (tonnes)\nTower\nLevel 0\n" + LOADS, "tonnes"),
        (LOADS + "Note: loads are in MN.\n", "MN"),
        (",,,,,(kips),\n" + LOADS, "kips"),
        (",,,,,t,t\n" + LOADS, "t"),
        (",,,,,Loads [t],\n" + LOADS, "t"),
    ],
    ids=lambda text: text[:12],
)
def test_a_unit_stated_elsewhere_is_never_dropped(form, written, text, unit):
    with pytest.raises(RaftError, match=f'"{unit}"'), collect_warnings():
        loads(form, written(text))


@pytest.mark.parametrize("title", ["Loads in kN and sizes in m", "Raft 600 mm thick, Block (A)"])
def test_a_title_that_changes_nothing_is_passed_over(form, written, title):
    assert loads(form, written(f"{title}\n{LOADS}"))["A1"]["dead"] == 700


def test_one_of_two_revisions_must_be_chosen(form):
    path = FAULTS / "loads_two_revisions.xlsx"
    with pytest.raises(RaftError, match=r'"Rev A \(superseded\)", "Rev B"'):
        loads(form, path)
    assert (
        loads(form, Path(on_sheet({"loads": path}, form, "Rev B")["loads"]))["A1"]["dead"] == 2500
    )


def test_walls_on_a_second_sheet_are_not_left_out(form, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Columns"
    for line in LOADS.split():
        book.active.append(line.split(","))
    walls = book.create_sheet("Walls")
    walls.append(["Name", "x", "y", "size_x", "size_y", "dead_per_m"])
    walls.append(["W1", 6, 6, 4, 0.25, 200])
    book.save(tmp_path / "loads.xlsx")
    with pytest.raises(RaftError, match=r"loads.xlsx#Columns\+Walls"):
        loads(form, tmp_path / "loads.xlsx")
    found = loads(form, tmp_path / "loads.xlsx#Columns+Walls")
    assert (list(found), found["W1"]["dead_per_m"]) == (["A1", "B1", "W1"], 200)


def test_a_total_and_a_footer_are_no_cases_and_the_summary_says_so(tmp_path):
    path = FAULTS / "cases_total_then_footer.csv"
    report = raftxl.batch("plate", path, tmp_path, jobs=1, summary_only=True)
    assert [case.case for case in report.cases] == ["North", "South"]
    _, total, footer = (text for (text,) in openpyxl.load_workbook(report.summary)["Notes"].values)
    assert "row 4" in total
    assert "Prepared by AB" in footer


def test_a_saved_raft_takes_the_schedules_that_the_template_takes():
    saved = filler_for(Path(__file__).parents[1] / "fixtures/released/raft.xlsx")
    form = saved.form_for({"loads": FAULTS / "loads_gk_qk.csv"})
    rows = load_rows(form.contents(form.tables["loads"].area))
    assert [(row.values["dead"], row.values["imposed"]) for row in rows] == [
        (1700, 300),
        (700.5, 300),
        (900, 1350),
    ]


@pytest.mark.parametrize(
    ("ending", "more"),
    [
        ("Average,0.85\nMax,0.9\n", []),
        ("Subtotal,1.7\nC,1\nTotal,2.7\nChecked by:,CD\nPage 1 of 1\n", ["C"]),
        ("\nA. Smith\n", []),
        ("Max,1.2\n", ["Max"]),
        ("Base\n", ["Base"]),
    ],
)
def test_statistics_and_notes_are_told_from_cases(plate, written, ending, more):
    found, _ = cases(plate, written(f"case,thickness\nA,0.8\nB,0.9\n{ending}"))
    assert [case.name for case in found] == ["A", "B", *more]


def test_a_central_european_code_page_is_read_on_its_own_computer(plate, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1250")
    found, warnings = cases(plate, FAULTS / "cases_cp1250.csv")
    assert [case.name for case in found] == ["Płyta łącznika", "Ściana"]
    assert not warnings


def test_another_computers_code_page_keeps_its_numbers_and_is_warned_of(plate, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    found, warnings = cases(plate, FAULTS / "cases_cp1250.csv")
    assert [case.settings["thickness"] for case in found] == [0.8, 0.9]
    assert 'If "P³yta" is misspelt, save it as CSV UTF-8' in warnings[0]


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_workbooks_keep_places_percentages_and_errors(suffix):
    """Both were saved by LibreOffice. An error that came as a blank would be a load left out."""
    content = (FAULTS / f"kinds_of_cell.{suffix}").read_bytes()
    shown, hidden = read_sheets(content, "file", lambda texts: 0)
    (row,) = shown.rows
    assert (row.number, row.cells[:3], row.cells[6:]) == (2, (None, "a", "15%"), ("2024-01-02", 6))
    assert all(isinstance(cell, ErrorValue) for cell in row.cells[3:5])
    assert (shown.hidden, hidden.hidden) == (False, True)
    with pytest.raises(RaftError, match="damaged"):
        read_sheets(content[:1500], "file", lambda texts: 0)
