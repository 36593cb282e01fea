from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Font

from raftxl.books.reporting import write_report
from raftxl.cli import main
from raftxl.errors import RaftError
from tests import libreoffice

WORKBOOKS = Path(__file__).parents[2] / "workbooks"


def edited(name, path, **values):
    book = openpyxl.load_workbook(WORKBOOKS / name)
    for key, value in values.items():
        sheet, cell = next(book.defined_names[f"in_{key}"].destinations)
        book[sheet][cell] = value
    book.save(path)
    return path


@pytest.mark.parametrize("name", ["plate", "burland", "footing", "custom"])
def test_each_template_has_two_or_three_pages(tmp_path, printed, name):
    verdict, _ = write_report(WORKBOOKS / f"{name}.xlsx", tmp_path / "report.pdf")
    pdf = printed(tmp_path / "report.pdf")
    assert len(pdf.pages) in (2, 3)
    assert verdict in pdf.pages[0]
    assert "Share of the uncertainty" in pdf.text
    assert min(pdf.sizes) >= 9


def test_the_present_inputs_are_used(tmp_path, printed):
    book = edited("plate.xlsx", tmp_path / "book.xlsx", k=16_000, project="Mill <Lane>")
    write_report(book, tmp_path / "report.pdf")
    pdf = printed(tmp_path / "report.pdf")
    assert "p/k 12.500 mm" in pdf.text  # 200 kPa on 16,000 kN/m³
    assert all("Mill <Lane>" in page for page in pdf.pages)


def test_bad_requests_write_nothing(tmp_path):
    openpyxl.Workbook().save(tmp_path / "blank.xlsx")
    for book, output, cause in [
        (edited("plate.xlsx", tmp_path / "book.xlsx", k="soft"), "a.pdf", "soft"),
        (WORKBOOKS / "plate.xlsx", "a.dxf", "no bars"),
        (WORKBOOKS / "plate.xlsx", "a.docx", "End it with .pdf"),
        (tmp_path / "blank.xlsx", "a.pdf", "not made from a template"),
    ]:
        with pytest.raises(RaftError, match=cause):
            write_report(book, tmp_path / output)
    assert not list(tmp_path.glob("a.*"))


def test_an_attached_sheet_is_set_by_its_look(tmp_path, printed):
    book, pad = tmp_path / "pad.xlsx", WORKBOOKS.parent / "examples" / "pad.xlsx"
    with pytest.raises(SystemExit, match="0"):
        main(["attach", str(pad), "-o", str(book), "--margin=B26-1", "--vary=phi=lognormal 10%"])
    write_report(book, tmp_path / "report.pdf")
    pdf = printed(tmp_path / "report.pdf")
    assert all(page.startswith("Reliability of this workbook") for page in pdf.pages)
    assert "=B24/B25" in pdf.text


def test_a_cell_keeps_its_role_when_its_font_is_changed(tmp_path, printed):
    def report(book):
        write_report(book, tmp_path / "report.pdf", force=True)
        return printed(tmp_path / "report.pdf").text

    book = openpyxl.load_workbook(WORKBOOKS / "plate.xlsx")
    book.save(tmp_path / "plate.xlsx")
    as_made = report(tmp_path / "plate.xlsx")
    for row in book.worksheets[0].iter_rows():
        for cell in (each for each in row if each.value is not None):
            cell.font = Font("Arial", 12, color="008000")
    book.save(tmp_path / "plate.xlsx")
    assert report(tmp_path / "plate.xlsx") == as_made
    resaved = libreoffice.convert(tmp_path / "plate.xlsx", tmp_path / "resaved")
    assert report(resaved) == as_made
