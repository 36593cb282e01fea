"""What a user adds to a workbook is there after it is laid out afresh, or is named as lost."""

import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.formatting.rule import FormulaRule
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink

from raftxl.books.migration.rebuilding import up_to_date
from raftxl.books.opening import filler_for
from raftxl.books.rafts.edits import DesignedRows
from raftxl.hosts.headless import read_book
from raftxl.notices import collect_warnings
from raftxl.xlsx.annotations import chart_titles, tabs_of
from tests.sheets.calculated import load, saved
from tests.sheets.test_migration import SECOND, cell

pytestmark = pytest.mark.filterwarnings("ignore:Sparkline")  # as these tests read with openpyxl

OWN_ADDITIONS = SECOND / "edited/own_additions.xlsx"
TEXT_BOX = """<twoCellAnchor>
<from><col>11</col><colOff>0</colOff><row>2</row><rowOff>0</rowOff></from>
<to><col>14</col><colOff>0</colOff><row>6</row><rowOff>0</rowOff></to>
<sp macro="" textlink="{link}" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">
<nvSpPr><cNvPr id="7" name="TextBox 1"/><cNvSpPr txBox="1"/></nvSpPr>
<spPr><a:prstGeom prst="rect"/></spPr>
<txBody><a:bodyPr/><a:p><a:r><a:t>Agreed with the checker</a:t></a:r></a:p></txBody>
</sp><clientData/></twoCellAnchor></wsDr>"""
EXTENSIONS = """<controls/><extLst><ext uri="{{05C60535-1F16-4fd2-B633-F4F36F0B64E0}}">
<sparklineGroups xmlns="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"
xmlns:xm="http://schemas.microsoft.com/office/excel/2006/main"><sparklineGroup><sparklines>
<sparkline><xm:f>{cells}</xm:f><xm:sqref>C1</xm:sqref></sparkline>
</sparklines></sparklineGroup></sparklineGroups></ext></extLst></worksheet>"""


def address(book, name):
    return book.defined_names[name].attr_text


def with_text_replaced(content, changes):
    """For what openpyxl cannot write. `changes` go from a part to its old and its new text."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            before, after = changes.get(name, ("", ""))
            new.writestr(name, old.read(name).replace(before.encode(), after.encode()))
    return buffer.getvalue()


def drawing_of(book, tab):
    (part,) = book.package.related(tabs_of(book)[tab], "drawing")
    return part


def charted(book, tab):
    """The cells that each chart on the tab reads."""
    charts = book.package.related(drawing_of(book, tab), "chart")
    return [[each.text for each in book.package.xml(part).iter("{*}f")] for part in charts]


def chart_of(sheet, column, top, bottom, title):
    chart = BarChart()
    chart.title = title
    chart.add_data(Reference(sheet, column, top, column, bottom))
    return chart


@pytest.fixture(scope="module")
def migrated():
    """A raft of release 0.2 with many additions. Today its cover is in another row."""
    old = openpyxl.load_workbook(SECOND / "raft.xlsx")
    sheet, cover = old["Raft"], cell(old, "in_cover")
    mine, where = old.create_sheet("Mine"), address(old, "in_cover")
    sheet["T3"], sheet["T5"], mine["A1"] = 1, 2, "=SUM(Raft!T2:T6)"
    mine["A2"].hyperlink = Hyperlink("A2", location=where)
    mine.conditional_formatting.add("A3", FormulaRule(formula=[f"{where}>1"]))
    mine.add_data_validation(DataValidation("decimal", formula1="0", formula2=where, sqref="A4"))
    mine.defined_names["stiffness"] = DefinedName("stiffness", attr_text=where)
    sheet.defined_names["local"] = DefinedName("local", attr_text="Raft!$T$3")
    sheet.add_chart(chart_of(sheet, 3, cover.row, cover.row, "Beside"), "V1")
    mine.add_chart(chart_of(sheet, 3, cover.row, cover.row, "On mine"), "E1")
    mine.add_chart(chart_of(sheet, 1, 1, 40, "Of the whole page"), "E20")
    old.create_chartsheet("Picture").add_chart(chart_of(sheet, 3, cover.row, cover.row, "Alone"))
    book = read_book(saved(old))
    link = where.partition("!")[2]
    content = with_text_replaced(
        saved(old),
        {
            drawing_of(book, "Raft"): ("</wsDr>", TEXT_BOX.format(link=link)),
            book.sheets["Mine"]: ("</worksheet>", EXTENSIONS.format(cells=where)),
        },
    )
    with collect_warnings() as warnings:
        book = up_to_date(read_book(content))
    return book, load(book.package.to_bytes(), values=False), " ".join(warnings)


def test_a_text_box_stays_and_shows_the_same_cell(migrated):
    book, new, _ = migrated
    drawing = book.package.xml(drawing_of(book, "Raft"))
    assert [each.text for each in drawing.iter("{*}t")] == ["Agreed with the checker"]
    assert drawing.find(".//{*}sp").get("textlink") == address(new, "in_cover")
    numbers = [each.get("id") for each in drawing.iter("{*}cNvPr")]
    assert len(set(numbers)) == len(numbers) == 2


def test_charts_on_the_users_tabs_follow_their_cells_or_are_named(migrated):
    book, new, said = migrated
    assert charted(book, "Mine") == charted(book, "Picture") == [[address(new, "in_cover")]]
    assert charted(book, "Raft") == charted(book, "Mine")
    assert 'Your chart "Of the whole page" on Mine is left out' in said


def test_rules_names_links_and_sparklines_follow_their_cells(migrated):
    book, new, _ = migrated
    mine, where = new["Mine"], address(new, "in_cover")
    (block,) = mine.conditional_formatting
    assert block.rules[0].formula == [f"{where}>1"]
    assert mine.data_validations.dataValidation[0].formula2 == where
    assert mine["A2"].hyperlink.location == mine.defined_names["stiffness"].attr_text == where
    assert book.package.xml(book.sheets["Mine"]).findtext(".//{*}sparkline/{*}f") == where
    assert new["Raft"].defined_names["local"].attr_text == "'Raft'!$T$3"


def test_a_range_of_the_users_cells_may_hold_blanks(migrated):
    assert migrated[1]["Mine"]["A1"].value == "=SUM('Raft'!$T$2:$T$6)"


def test_what_cannot_be_carried_is_named(migrated):
    assert "The sheet Mine has lost its buttons and other controls." in migrated[2]


def test_notes_stay_beside_their_inputs():
    old = openpyxl.load_workbook(SECOND / "raft.xlsx")
    before = cell(old, "in_cover")
    before.offset(0, 8).value = "To suit the exposure class"
    before.offset(0, 9).comment = Comment("Ask the architect", "")
    cell(old, "in_method").offset(0, 2).value = "The checker wants a plate"  # over our remark
    with collect_warnings():
        new = load(up_to_date(read_book(saved(old))).package.to_bytes(), values=False)
    after = cell(new, "in_cover")
    assert after.row != before.row
    assert after.offset(0, 8).value == "To suit the exposure class"
    assert after.offset(0, 9).comment.text == "Ask the architect"
    assert cell(new, "in_method").offset(0, 2).value == "The checker wants a plate"


def test_new_loads_leave_comments_links_charts_and_pictures():
    loads = [["name", "x", "y", "diameter", "dead", "imposed3"], ["Z", 4, 3, 0.4, 90, 5]]
    with collect_warnings():
        book = filler_for(OWN_ADDITIONS).form_for({"loads": loads}).book
    new = load(book.package.to_bytes(), values=False)
    k = cell(new, "in_k")
    assert k.comment.text == "NOTE_k from GI report p14"
    assert k.offset(0, 7).comment.text == "NOTE_own"
    old = openpyxl.load_workbook(OWN_ADDITIONS)
    assert k.hyperlink.target == cell(old, "in_k").hyperlink.target
    top = int(re.findall(r"\d+", address(new, "in_loads"))[0]) + 1
    for tab in ("Raft", "Mine"):
        assert charted(book, tab) == [[f"'Loads'!$F${top}:$F${top + 2}"]]
        assert len(new[tab]._images) == 1
    assert len(chart_titles(book, "Plan")) == 1


def test_a_design_names_the_formula_that_it_replaces():
    design = [("thickness", 0.6), ("top_x", "T16@200")]
    with collect_warnings() as warnings:
        filler_for(OWN_ADDITIONS)._edited({"design": DesignedRows(design)})
    (said,) = (each for each in warnings if "replaces the formula" in each)
    assert re.fullmatch(r"The value given for thickness replaces the formula in Raft!C\d+\.", said)
