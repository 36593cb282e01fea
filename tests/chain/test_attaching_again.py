"""Attaching again keeps the user's work, moves their references, and leaves no stale value."""

import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.hyperlink import Hyperlink

from raftxl.books.attach import attach
from raftxl.hosts.headless import calculate_bytes, read_book, references
from raftxl.notices import collect_warnings
from tests import libreoffice
from tests.sheets.calculated import load, named, saved

RELEASED = Path(__file__).parents[1] / "fixtures" / "attach"
NEW_DEFAULT = 'The method was "form", the earlier default, and is now "auto".'

# R − S has β = 100 / √(30² + 40²) = 2, and fails likeliest at R = S = 164. With T, which comes
# between them on the sheet, β = 90 / 50 and the design point of R is 200 − 0.6 × 1.8 × 30.
VARY = ["B1=normal 15%", "B3=normal 40%"]
WITH_T = "Calc!B1-Calc!B2-Calc!B3*Calc!B4"
R_ROW, S_ROW, K_ROW = 27, 28, 29  # in the table of variables


def again(content, margin=None, vary=()):
    with collect_warnings() as warnings:
        return attach(content, margin, vary, "book"), warnings


def edited(content, part, old, new):
    """The file with a change that openpyxl cannot make."""
    source, target = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(target, "w") as archive:
        for name in source.namelist():
            text = source.read(name)
            if name == part:
                text, count = re.subn(old.encode(), new.encode(), text)
                assert count
            archive.writestr(name, text)
    return target.getvalue()


def calculation():
    book = openpyxl.Workbook()
    book.active.title = "Calc"
    for row in [("R", 200), ("T", 10), ("S", 100), ("k", 1)]:
        book.active.append(row)
    return book


@pytest.fixture(scope="module")
def first():
    return attach(saved(calculation()), "B1-B3*B4", VARY, "book").content


@pytest.fixture
def book(first):
    return load(first, values=False)


def result_row(book, index):
    """The row of a variable in the result in full."""
    return references.named_area(read_book(saved(book)), "out_form").top + 9 + index


def test_a_note_is_kept_and_what_reads_beta_is_fresh():
    content = (RELEASED / "attached_notes.xlsx").read_bytes()
    before = load(content)["Reliability"]
    attached, warnings = again(content, vary=["phi=lognormal 15%", "coh=lognormal 30%"])
    book = load(attached.content)
    assert before["M27"].value
    assert book["Reliability"]["M27"].value == before["M27"].value
    assert [c.comment.text for row in book["Reliability"] for c in row if c.comment] == [
        c.comment.text for row in before for c in row if c.comment
    ]
    assert [book["Pad"][a1].value for a1 in ("B28", "B29")] == [pytest.approx(3.093, abs=5e-4)] * 2
    assert warnings == [NEW_DEFAULT]
    assert book["Reliability"]["E11"].value == "auto is FORM, checked by sampling"


def test_a_reference_follows_the_design_point():
    attached, warnings = again((RELEASED / "attached_ref.xlsx").read_bytes())
    assert load(attached.content)["Pad"]["B28"].value == pytest.approx(21.12, abs=0.005)
    recalculated = calculate_bytes(attached.content)[1]
    assert recalculated.value("Pad", "B28") == pytest.approx(21.12, abs=0.005)
    assert recalculated.changes() == {}
    assert warnings == [NEW_DEFAULT]


def test_attaching_an_untouched_sheet_changes_no_cell(first):
    attached, warnings = again(first)
    before, after = read_book(first), read_book(attached.content)
    assert (after.constants, after.formulas, after.names) == (
        before.constants,
        before.formulas,
        before.names,
    )
    assert warnings == []


def test_the_users_own_work_moves_with_its_rows(book):
    sheet, row = book["Reliability"], result_row(book, 0)
    sheet["A1"], sheet["K27"], sheet["K1"] = "Pad P3", "=from the tests", 0.15
    sheet["K27"].data_type = "s"
    sheet[f"K{row}"] = f"=B{row}/$C${R_ROW}"
    sheet[f"L{row}"] = ArrayFormula(f"L{row}:L{row + 1}", f"=2*C{row}:C{row + 1}")
    sheet[f"B{row}"].comment = Comment("Agreed with the checker", "AB")
    sheet[f"B{row}"].fill = PatternFill("solid", fgColor="FFFF00")
    sheet[f"M{row}"].hyperlink = "report.pdf"
    sheet.merge_cells(f"N{row}:O{row}")
    sheet.conditional_formatting.add(f"K{row}", FormulaRule([f"K{row}<1"]))
    sheet.add_data_validation(DataValidation("list", formula1='"a,b"', sqref=f"P{row}"))
    sheet.column_dimensions["K"].width = 33
    sheet["A300"] = "Signed"
    chart = BarChart()
    chart.add_data(Reference(sheet, 3, row, 3, row + 1))
    sheet.add_chart(chart, f"R{row}")

    attached, warnings = again(saved(book), WITH_T)
    after = load(attached.content)
    sheet, row = after["Reliability"], row + 1
    assert warnings == []
    assert [sheet[a1].value for a1 in ("A1", "K27", "K1")] == ["Pad P3", "=from the tests", 0.15]
    assert sheet[f"K{row}"].value == pytest.approx((200 - 0.6 * 1.8 * 30) / 200)
    assert [sheet[f"L{row + i}"].value for i in (0, 1)] == pytest.approx([1.2, -1.6])
    assert sheet[f"B{row}"].comment.text == "Agreed with the checker"
    assert sheet[f"B{row}"].fill.fgColor.rgb == "00FFFF00"
    assert sheet[f"M{row}"].hyperlink.target == "report.pdf"
    assert f"N{row}:O{row}" in map(str, sheet.merged_cells.ranges)
    assert sheet.conditional_formatting[f"K{row}"][0].formula == [f"K{row}<1"]
    assert f"P{row}" in [str(rule.sqref) for rule in sheet.data_validations.dataValidation]
    assert sheet.column_dimensions["K"].width == 33
    assert sheet["A303"].value == "Signed"  # below a variable, its result and its cell in the chain
    _, _, chart = sorted(sheet._charts, key=lambda chart: chart.anchor._from.col)
    assert chart.anchor._from.row + 1 == row
    points = chart.series[0].val.numRef
    assert points.f == f"'Reliability'!$C${row}:$C${row + 1}"
    assert [float(point.v) for point in points.numCache.pt] == pytest.approx([0.6, -0.8])
    archive = zipfile.ZipFile(io.BytesIO(attached.content))
    (boxes,) = (archive.read(name) for name in archive.namelist() if name.endswith(".vml"))
    assert re.search(rb"Row>(\d+)<", boxes)[1] == b"%d" % (row - 1)


def test_references_from_elsewhere_follow(book):
    calc, row = book["Calc"], result_row(book, 0)
    calc["D1"], calc["D2"] = f"=Reliability!B{row}", "=out_design_R"
    calc["D3"] = f"=COUNT(Reliability!$B{row}:B${row + 4})+COUNT(Reliability!Z:Z)"
    calc["D4"], calc["D5"] = f"=reliability!C{row}", "=0"
    calc["E1"].hyperlink = Hyperlink("E1", location=f"Reliability!B{row}")
    calc.conditional_formatting.add("D1", FormulaRule([f"Reliability!$B${row}>0"]))
    book.defined_names["out_design_R"] = DefinedName(
        "out_design_R", attr_text=f"Reliability!$B${row}"
    )
    chart = BarChart()
    chart.add_data(Reference(book["Reliability"], 2, row))
    calc.add_chart(chart)
    content = edited(
        saved(book),
        "xl/worksheets/sheet1.xml",
        "<f>relia",
        '<f t="shared" ref="D4:D5" si="0">relia',
    )
    content = edited(content, "xl/worksheets/sheet1.xml", "<f>0</f>", '<f t="shared" si="0"/>')

    attached, warnings = again(content, WITH_T)
    calc, design_point = load(attached.content)["Calc"], 200 - 0.6 * 1.8 * 30
    assert warnings == []
    assert [calc[f"D{each}"].value for each in range(1, 6)] == pytest.approx(
        [design_point, design_point, 4, 0.6, -0.8]
    )
    formulas = load(attached.content, values=False)["Calc"]
    assert formulas["D3"].value.startswith(f"=COUNT(Reliability!$B{row + 1}:B${row + 6})")
    assert calc["E1"].hyperlink.location == f"Reliability!B{row + 1}"
    assert calc.conditional_formatting["D1"][0].formula == [f"Reliability!$B${row + 1}>0"]
    (point,) = calc._charts[0].series[0].val.numRef.numCache.pt
    assert float(point.v) == pytest.approx(design_point)


def test_an_input_typed_as_a_formula_follows_its_cells(book):
    sheet, row = book["Reliability"], result_row(book, 0)
    sheet[f"K{row}"], sheet[f"F{R_ROW}"] = 15, f"=K{row}/100"
    sheet[f"C{S_ROW}"] = f"=D{S_ROW}*1"
    attached, warnings = again(saved(book), WITH_T)
    assert (attached.beta, warnings) == (pytest.approx(1.8), [])


def test_what_is_beside_a_row_that_goes_is_set_aside_and_named(book):
    sheet, calc = book["Reliability"], book["Calc"]
    sheet[f"K{K_ROW}"], sheet[f"K{S_ROW}"] = 7, 1
    sheet[f"C{K_ROW}"].comment = Comment("From the brief", "AB")
    calc["D1"], calc["D2"] = f"=Reliability!K{K_ROW}", f"=Reliability!C{K_ROW}"
    calc["D3"] = f"=SUM(Reliability!K{S_ROW}:K{K_ROW})"
    calc["D4"] = f'=INDIRECT("Reliability!K{S_ROW}")'
    attached, warnings = again(calculate_bytes(saved(book))[0], "Calc!B1-Calc!B3")
    after = load(attached.content)
    place = int(re.match(rf"Row {K_ROW} of Reliability .* now in row (\d+)", warnings[0])[1])
    assert after["Reliability"][f"K{place}"].value == 7
    assert after["Reliability"][f"C{place}"].comment.text == "From the brief"
    assert [after["Calc"][a1].value for a1 in ("D1", "D2")] == [7, "#REF!"]
    assert [message.split()[0] for message in warnings[1:]] == ["Calc!D2", "Calc!D3", "Calc!D4"]
    assert again(attached.content)[1] == []


def test_an_edit_that_cannot_be_kept_is_named(book):
    sheet = book["Reliability"]
    sheet["C16"], sheet["C17"], sheet["E30"], sheet["F30"] = 4.5, "=1-out_beta", "gumbel", 0.3
    sheet["A63"] = 123  # one of the means at which β is charted
    attached, warnings = again(saved(book))
    assert attached.beta == pytest.approx(2)
    left_out, number, formula = warnings
    assert re.match('The variable in row 30.*left out.*"gumbel", cov 0.3', left_out)
    assert number.startswith("Reliability!C16 held 4.5, which is not kept")
    assert formula.startswith('Reliability!C17 held "=1-out_beta", which is not kept')
    assert named(load(attached.content), "out_sweep")[3] == [
        pytest.approx(23 / (18.45**2 + 40**2) ** 0.5)
    ]


def test_a_column_inserted_among_the_variables_is_not_read_as_their_scatter(book):
    sheet = book["Reliability"]
    sheet.move_range("F26:I31", cols=1)
    sheet["F26"], sheet[f"F{R_ROW}"] = "Tests", 12
    book.defined_names["in_variables"].attr_text = "Reliability!$A$26:$J$31"
    book["Calc"]["D1"] = f"=Reliability!G{R_ROW}"
    attached, warnings = again(saved(book))
    after = load(attached.content)
    assert (attached.beta, warnings) == (pytest.approx(2), [])
    assert [after["Reliability"][a1].value for a1 in ("J26", "J27", "F2")] == ["Tests", 12, "By"]
    assert after["Calc"]["D1"].value == 0.15


def test_a_macro_that_reads_beta_loses_its_saved_value_and_is_named(book):
    book["Calc"]["D1"], book["Calc"]["D2"] = "=Doubled(out_beta)", "=[1]Rates!A1*out_beta"
    content = edited(saved(book), "xl/worksheets/sheet1.xml", r"</f><v ?(/>|></v>)", "</f><v>4</v>")
    attached, warnings = again(content, WITH_T)
    assert [load(attached.content)["Calc"][a1].value for a1 in ("D1", "D2")] == [None, None]
    assert "can calculate Calc!D1, Calc!D2" in warnings[0]


def test_the_first_attach_leaves_no_stale_value():
    book = calculation()
    for row, formula in enumerate(["=B1-B3", "=D1*2", "=out_beta", "=NOW()"], 1):
        book["Calc"][f"D{row}"] = formula
    content = edited(saved(book), "xl/worksheets/sheet1.xml", r"</f><v ?(/>|></v>)", "</f><v>7</v>")
    calc = load(attach(content, "D1", VARY, "book").content)["Calc"]
    assert [calc[f"D{row}"].value for row in range(1, 5)] == pytest.approx([100, 200, 2, 7])


def test_a_deleted_sheet_gives_its_names_back(book):
    del book["Reliability"]
    for name in book.defined_names.values():
        name.attr_text = name.attr_text.replace("'Reliability'!", "#REF!")
    book["Calc"]["D1"] = "=out_beta"
    attached, warnings = again(saved(book), "B1-B3", VARY)
    assert (load(attached.content)["Calc"]["D1"].value, warnings) == (pytest.approx(2), [])


def test_a_sheet_with_rows_inserted_in_libreoffice(first, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(first)
    with libreoffice.opened(tmp_path / "a.xlsx") as book:
        book.insert_row("out_pf")
        book["Reliability!A17"], book["Reliability!C17"] = "β less a half", "=C16-0.5"
        book["Calc!D1"] = "=$Reliability.C17"
        book.save(tmp_path / "b.xlsx")
    attached, warnings = again((tmp_path / "b.xlsx").read_bytes(), WITH_T)
    (warning,) = warnings
    after, place = load(attached.content), re.match(r"Row 17 .* now in row (\d+)", warning)[1]
    assert after["Reliability"][f"A{place}"].value == "β less a half"
    assert after["Calc"]["D1"].value == pytest.approx(1.8 - 0.5)


@pytest.mark.parametrize(
    "formula", ["=IF(ISBLANK(Calc!B9),160,Calc!B9)", f"=IF(ISBLANK(D{R_ROW}),0,D{R_ROW}-40)"]
)
def test_a_typed_mean_that_mentions_isblank_is_kept(book, formula):
    book["Reliability"].cell(R_ROW, 3).value = formula
    attached, _ = again(saved(book))
    assert attached.beta == pytest.approx(60 / (24**2 + 40**2) ** 0.5, abs=0.005)
    assert load(attached.content, values=False)["Reliability"].cell(R_ROW, 3).value == formula


def test_an_edited_end_of_the_sweep_is_kept(book):
    cell = book["Reliability"][references.named_area(read_book(saved(book)), "in_low").corner.a1]
    cell.value = cell.value.replace("0.2*", "0.5*")
    after = load(again(saved(book))[0].content, values=False)
    assert after["Reliability"][cell.coordinate].value == cell.value
