"""Workbooks and tables whose look changes what their numbers mean."""

import openpyxl
import pytest
from lxml import etree
from openpyxl.workbook.defined_name import DefinedName

import raftxl
from raftxl.books.opening import filler_for
from tests.headless.workbooks import workbook


def own(tmp_path, number_format="General", label="Efficiency (%)"):
    book = workbook({"A1": label, "B1": 0.8, "B2": "=B1"}, {"share": "S!$B$1", "out": "S!$B$2"})
    book["S"]["B1"].number_format = number_format
    return book, tmp_path / "own.xlsx"


def filled(book, path, value):
    book.save(path)
    return filler_for(path).fill({"share": value})


@pytest.mark.parametrize(
    ("number_format", "held"), [("0%", 0.7), ("0.0 %", 0.7), ("General", 70), ('0"%"', 70)]
)
def test_a_percentage_is_stored_as_its_cell_shows_it(tmp_path, number_format, held):
    assert filled(*own(tmp_path, number_format), "70%").results["out"] == pytest.approx(held)


def test_a_bare_number_for_a_percent_formatted_cell_is_ambiguous(tmp_path):
    with pytest.raises(raftxl.RaftError, match="ambiguous"):
        filled(*own(tmp_path, "0%"), 70)


def test_a_name_on_merged_cells_is_one_input(tmp_path):
    book, path = own(tmp_path, label="Share")
    book["S"].merge_cells("B1:C1")
    book.defined_names["share"].attr_text = "S!$B$1:$C$1"
    assert filled(book, path, 7).results["out"] == 7


def test_the_same_name_on_another_sheet_is_warned_of(tmp_path):
    book, path = own(tmp_path, label="Share")
    copy = book.copy_worksheet(book["S"])
    copy.defined_names["share"] = DefinedName("share", attr_text=f"'{copy.title}'!$B$1")
    assert "has that name too" in filled(book, path, 7).warnings[0]


def test_a_cov_under_a_percent_heading(tmp_path, margin):
    cases = openpyxl.Workbook()
    for row in (["case", "S.cov (%)"], ["shown", 0.05], ["plain", 5], ["doubtful", 0.05]):
        cases.active.append(row)
    cases.active["B2"].number_format = "0%"
    cases.save(tmp_path / "cases.xlsx")
    shown, plain, doubtful = raftxl.batch(margin, tmp_path / "cases.xlsx", tmp_path / "out").cases
    assert [shown.results["beta"], plain.results["beta"]] == pytest.approx([4, 4])
    assert "ambiguous" in doubtful.error


def test_a_summary_alone_warns_of_an_older_workbook(tmp_path, margin):
    cases, out = tmp_path / "cases.csv", tmp_path / "out"
    cases.write_text("case,R\nA,100\n")
    raftxl.batch(margin, cases, out)
    cases.write_text("case,R\nA,85\n")
    (warning,) = raftxl.batch(margin, cases, out, resume=True, summary_only=True).warnings
    assert "A.xlsx is not from this run" in warning


def test_a_studys_warnings_do_not_leak_from_a_batch(tmp_path):
    (tmp_path / "cases.csv").write_text("case,k\nA,24000\n")
    batch = raftxl.batch("plate", tmp_path / "cases.csv", tmp_path / "out", summary_only=True)
    assert batch.warnings == []


def test_one_correlation_needs_no_header(tmp_path):
    (tmp_path / "rho.csv").write_text("R,G,-0.5\n")
    custom = filler_for("custom")
    from_file = custom.fill({"correlation": tmp_path / "rho.csv"}).results["beta"]
    assert from_file == custom.fill({"correlation": [["R", "G", -0.5]]}).results["beta"] < 4


def test_a_full_temporary_folder_gives_one_line(run, monkeypatch):
    def full(*_):
        raise etree.SerialisationError("IO_ENOSPC")

    monkeypatch.setattr(openpyxl.Workbook, "save", full)
    status, _, (line,) = run("new", "custom", "-o", "out.xlsx")
    assert status == 1
    assert "disk full" in line
