"""Whatever a sheet warns of reaches the report and the terminal."""

import io
import re

import ezdxf
import openpyxl
import pytest

from raftxl.books.demo import site
from raftxl.books.opening import filler_for
from raftxl.books.reporting import write_report
from raftxl.books.reporting.sheet_warnings import message_cells
from raftxl.books.reporting.sheets import site_pages
from raftxl.books.templates import raft, template_names
from raftxl.books.templates.raft.ground.site import read_ground
from raftxl.books.templates.raft.overrides import OVERRIDDEN
from raftxl.cli import main
from raftxl.design.checks.families.ground import NO_STRENGTH
from raftxl.formulas.addresses import Area
from raftxl.hosts.headless import read_book, references
from raftxl.notices import collect_warnings
from raftxl.report import pages
from raftxl.xlsx.saving import workbook_bytes
from tests.report.editing import EDITED, blank, typed

TOTALS = "The totals of the loads table are no longer those of the reactions."
NOT_USED = "These values of the Ground sheet are overridden, and not used:"
PAD = [["name", "x", "y", "size_x", "size_y", "dead"], ["A", 6, 4, 0.4, 0.4, 900]]


@pytest.fixture(scope="module")
def with_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "site.ags").write_text(site.ags_text())
    with collect_warnings():
        content = workbook_bytes(raft.TEMPLATE.lay_out(site=read_ground(folder / "site.ags")))
    (folder / "job.xlsx").write_bytes(typed(content, {"in_founding_depth": 1.5}))
    return folder / "job.xlsx"


def test_a_released_workbooks_changed_total_is_reported(tmp_path, printed):
    _, warnings = write_report(EDITED / "dead_edit.xlsx", tmp_path / "out.pdf")
    assert f"Loads sheet: {TOTALS}" in warnings
    assert TOTALS in printed(tmp_path / "out.pdf").pages[0]


def test_every_sheets_warnings_reach_the_bar_plan_and_the_terminal(tmp_path, capsys):
    cases = [("DL", "dead", 600, ""), ("SDL", "dead", 400, "")]
    content = workbook_bytes(raft.TEMPLATE.lay_out(loads=PAD, cases=cases))
    (tmp_path / "job.xlsx").write_bytes(typed(content, {"in_mesh": 1, "in_combination": "2Z"}))
    with pytest.raises(SystemExit, match="0"):
        main(["report", str(tmp_path / "job.xlsx"), "-o", str(tmp_path / "bars.dxf")])
    lines = capsys.readouterr().err.splitlines()
    notes = [each.dxf.text for each in ezdxf.readfile(tmp_path / "bars.dxf").query("TEXT")]
    for words in (TOTALS, "example values are still in use", "2Z", NO_STRENGTH):
        assert sum(words in line for line in lines) == 1, words
        assert sum(words in note for note in notes) == 1, words


def test_a_smaller_templates_warning_is_given_once(tmp_path, printed):
    (tmp_path / "job.xlsx").write_bytes(typed(blank("plate"), {"in_k": 500}))
    _, warnings = write_report(tmp_path / "job.xlsx", tmp_path / "out.pdf")
    assert sum("The supported edges hold this raft up" in each for each in warnings) == 1
    assert printed(tmp_path / "out.pdf").text.count("The supported edges hold this raft up") == 1


@pytest.mark.parametrize("template", template_names())
def test_each_row_that_can_turn_to_a_warning_has_its_role(template, with_site):
    content = with_site.read_bytes() if template == "raft" else blank(template)
    book = read_book(content)
    declared = {(cell.sheet, cell.row) for cell in message_cells(book).values()}
    if missing := references.named_area(book, "out_ground_missing"):  # it is the verdict's reason
        declared.add((missing.sheet, missing.top))
    coloured = {
        (sheet.title, Area.parse(sheet.title, str(cells.sqref)).top)
        for sheet in openpyxl.load_workbook(io.BytesIO(content))
        for cells in sheet.conditional_formatting
        if any(re.fullmatch(r'\$[A-Z]+\$\d+<>"(OK)?"', "".join(a.formula)) for a in cells.rules)
    }
    assert coloured == declared


def test_a_released_workbooks_overridden_stiffness_is_not_passed_off(tmp_path, printed):
    _, warnings = write_report(EDITED / "es_over.xlsx", tmp_path / "out.pdf")
    # The weaker of its two holes has N of 22, 29, 28 and 22 in that layer, and Es is N there.
    pdf, unused = printed(tmp_path / "out.pdf"), f"{NOT_USED} Es = 25.25 MPa (layer 2)."
    assert any(each.startswith(unused) for each in warnings)
    assert unused in pdf.pages[0]
    assert "Elastic, Es = 77" in pdf.pages[0]
    assert f"From the site investigation {unused}" in pdf.text


@pytest.mark.parametrize(
    ("settings", "unused"),
    [
        ({}, ""),
        ({"layer2_Es": 77}, ""),  # the Ground sheet's own cell, whose value is then used
        ({"k": 20_000}, ""),  # the Ground sheet warns of this itself
        ({"Es": 77}, "Es = "),
        ({"Es": None}, "Es = "),
        ({"soil_weight2": 10}, "soil_weight2 = "),
        ({"soil.cov": 0.05}, "COV of soil = "),
        ({"mean_phi": 2}, "mean of phi = "),
    ],
)
def test_the_sheet_names_each_overridden_value(with_site, settings, unused):
    with collect_warnings():
        said = filler_for(with_site).ranges_for(settings, [OVERRIDDEN]).named(OVERRIDDEN) or ""
    assert said.startswith(f"{NOT_USED} {unused}") if unused else said == ""
    assert said.count("=") == bool(unused)


def test_a_spare_row_overrides_the_ground_and_its_page_says_so(with_site, printed):
    spare = references.named_area(read_book(with_site.read_bytes()), "calc_spare")
    label, value = next(spare.rows())
    content = typed(with_site.read_bytes(), {str(label): "Es (MPa)", str(value): 77})
    story = site_pages(read_book(content), content)
    assert f"{NOT_USED} Es = " in printed(io.BytesIO(pages.as_pdf(story, "Title", {}))).pages[0]


@pytest.mark.parametrize(("value", "count"), [("A late note", 1), ('=""', 0)])
def test_a_report_says_when_it_leaves_out_rows(tmp_path, printed, value, count):
    sheet = references.named_area(read_book(blank("plate")), "out_verdict").sheet
    (tmp_path / "job.xlsx").write_bytes(typed(blank("plate"), {f"{sheet}!B2001": value}))
    _, warnings = write_report(tmp_path / "job.xlsx", tmp_path / "out.pdf")
    assert sum("below row 2,000" in each for each in warnings) == count
    assert printed(tmp_path / "out.pdf").text.count("below row 2,000") == count
