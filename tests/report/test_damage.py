"""A report is whole or is refused, and never repeats what is typed over a result."""

import io
from dataclasses import replace

import openpyxl
import pytest

import raftxl
from raftxl.books import damage
from raftxl.books.migration.rebuilding import with_room
from raftxl.books.reporting import write_report
from raftxl.books.templates import template_names
from raftxl.cli import main
from raftxl.errors import RaftError
from raftxl.hosts.headless import read_book, references
from raftxl.xlsx.saving import workbook_bytes
from tests import libreoffice
from tests.report.editing import (
    EDITED,
    RELEASED,
    blank,
    renamed,
    typed,
    without_name,
    without_sheet,
)

TOO_THIN = {"in_thickness": 0.25, "in_mesh": 1}


@pytest.fixture
def report(tmp_path, printed):
    """Gives the verdict, the warnings as one text, and the PDF."""

    def write(content):
        (tmp_path / "job.xlsx").write_bytes(content)
        verdict, warnings = write_report(tmp_path / "job.xlsx", tmp_path / "job.pdf", force=True)
        return verdict, " ".join(warnings), printed(tmp_path / "job.pdf")

    return write


@pytest.mark.parametrize("output", ["out.pdf", "out.dxf"])
def test_a_deleted_design_sheet_is_named(tmp_path, output):
    (tmp_path / "today.xlsx").write_bytes(without_sheet(blank("raft"), "Design"))
    for book in (EDITED / "deleted_design.xlsx", tmp_path / "today.xlsx"):
        with pytest.raises(RaftError, match=r"has lost its sheet Design\."):
            write_report(book, tmp_path / output)
    assert not (tmp_path / output).exists()


@pytest.mark.parametrize("template", template_names())
def test_the_loss_of_any_sheet_or_name_is_found(template):
    book = read_book(blank(template))
    damage.refuse_if_incomplete(book, "job.xlsx")
    assert damage.overwritten(book) == []
    for tab in book.sheets:
        others = {name: part for name, part in book.sheets.items() if name != tab}
        with pytest.raises(RaftError, match=rf"its sheet {tab}\."):
            damage.refuse_if_incomplete(replace(book, sheets=others), "job.xlsx")
    for key, (name, _) in book.names.items():
        if name.startswith(("in_", "out_")):
            others = {each: value for each, value in book.names.items() if each != key}
            with pytest.raises(RaftError, match=rf"has lost {name}:"):
                damage.refuse_if_incomplete(replace(book, names=others), "job.xlsx")


@pytest.mark.parametrize(
    "path",
    [*RELEASED.glob("*.xlsx"), *RELEASED.glob("0.2/*.xlsx")],
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_a_sound_workbook_of_an_earlier_release_has_lost_nothing(path):
    book = read_book(path.read_bytes())
    damage.refuse_if_incomplete(book, path.name)
    assert damage.overwritten(book) == []


@pytest.mark.parametrize(
    ("file", "name"),
    [("plate", "in_target_beta"), ("plate", "in_k"), ("raft", "calc_design"), ("raft", "in_raft")],
)
def test_a_lost_name_is_named_in_either_format(report, file, name):
    for content in (blank(file), (RELEASED / f"0.2/{file}.xlsx").read_bytes()):
        with pytest.raises(RaftError, match=f"has lost {name}:"):
            report(without_name(content, name))


def test_no_example_takes_the_place_of_an_input_that_has_lost_its_name(tmp_path):
    content = (RELEASED / "0.2/plate.xlsx").read_bytes()
    (tmp_path / "job.xlsx").write_bytes(without_name(content, "in_target_beta"))
    with pytest.raises(RaftError, match="lost the defined name of in_target_beta"):
        raftxl.calc(tmp_path / "job.xlsx", tmp_path / "out.xlsx")


@pytest.mark.parametrize("tab", ["Ground", "Strata", "Readings"])
def test_an_earlier_rafts_ground_sheets_are_needed(report, tab):
    content = (RELEASED / "0.2/raft_site.xlsx").read_bytes()
    with pytest.raises(RaftError, match=r"has lost .*(ground|strata)"):
        report(without_sheet(content, tab))


def test_renamed_sheets_are_still_printed(report):
    content = blank("burland")
    whole = report(content)[2].text
    content = renamed(renamed(content, "Working", "Steps"), "Calculation", "Pad 1")
    assert report(content)[2].text == whole.replace("Working", "Steps", 1)


def test_a_rafts_report_needs_no_maps_and_no_tab_names(report):
    content = without_sheet(typed(blank("raft"), TOO_THIN), "Maps")
    verdict, _, pdf = report(renamed(content, "Design", "Options"))
    assert verdict.startswith("FAIL")
    assert "3. Loads" in pdf.text
    assert "Punching" in pdf.text.partition("Appendix:")[2]


@pytest.mark.parametrize("text", ["PASS: by inspection", '="PASS: by inspection"'])
def test_a_rafts_typed_verdict_is_not_repeated(report, text):
    content = typed(blank("raft"), TOO_THIN | {"out_verdict": text, "out_utilisation": 0.5})
    verdict, warnings, pdf = report(content)
    cell = references.named_area(read_book(content), "out_verdict").corner
    assert verdict.startswith("FAIL")
    assert "by inspection" not in pdf.text
    assert f"formula is typed over in {cell}, Checks!" in warnings
    assert f"formula is typed over in {cell}" in pdf.pages[0]


def test_an_earlier_workbooks_typed_verdict_is_not_repeated(report):
    content = (RELEASED / "0.2/plate.xlsx").read_bytes()
    verdict, _, pdf = report(typed(content, {"in_k": 3000, "out_verdict": "PASS: by inspection"}))
    assert verdict.startswith("FAIL")
    assert "by inspection" not in pdf.text


@pytest.mark.parametrize(
    ("template", "name", "value"),
    [
        ("plate", "out_verdict", "PASS"),
        ("plate", "out_beta", 9),
        ("plate", "out_settlement", "=in_k/1000"),
        ("burland", "out_soil_warning", None),
        ("raft", "calc_not_given", None),
        ("raft", "calc_options", "pattern=none"),
        ("raft", "out_example_warning", None),
    ],
)
def test_no_report_rests_on_a_formula_that_is_typed_over(report, template, name, value):
    content = typed(blank(template), {name: value})
    cell = references.named_area(read_book(content), name).corner
    with pytest.raises(RaftError, match=f"typed over or deleted in .*{cell}"):
        report(content)


def test_a_line_of_working_with_no_name_is_guarded_too():
    book = read_book(blank("footing"))
    named = [references.named_area(book, name) for _, name in book.names if "block" not in name]
    cell = next(
        cell
        for cell in book.formulas
        if cell.sheet == "Working" and cell.row > 2 and not any(a and a.holds(cell) for a in named)
    )
    assert damage.overwritten(read_book(typed(blank("footing"), {str(cell): 0.5}))) == [cell]


def test_an_input_that_opens_as_a_formula_may_be_typed_over():
    content = typed(blank("raft"), {"in_gamma_s": 1.15, "in_mean_fy": 540})
    assert damage.overwritten(read_book(content)) == []


def test_values_in_place_of_formulas_are_not_reported_as_a_calculation(report, tmp_path):
    (tmp_path / "plate.xlsx").write_bytes(blank("plate"))
    record = raftxl.calc(tmp_path / "plate.xlsx", tmp_path / "record.xlsx", values=True).path
    with pytest.raises(RaftError, match="values in place of its formulas"):
        report(record.read_bytes())


def test_an_attached_sheets_typed_verdict_is_refused(report, tmp_path):
    book, pad = tmp_path / "pad.xlsx", RELEASED.parents[2] / "examples/pad.xlsx"
    with pytest.raises(SystemExit, match="0"):
        main(["attach", str(pad), "-o", str(book), "--margin=B26-1", "--vary=phi=lognormal 10%"])
    with pytest.raises(RaftError, match="typed over or deleted in Reliability!A"):
        report(typed(book.read_bytes(), {"out_verdict": "PASS"}))


def test_a_workbook_that_is_laid_out_afresh_has_a_true_record():
    grown = with_room(read_book(without_sheet(blank("raft"), "Maps")), {"room": 70})
    damage.refuse_if_incomplete(grown, "job.xlsx")
    assert damage.overwritten(grown) == []


def test_a_sheet_removed_by_a_script_is_named(report):
    workbook = openpyxl.load_workbook(io.BytesIO(blank("plate")))
    del workbook["Methods"]  # this leaves its names as they were
    with pytest.raises(RaftError, match="its sheet Methods"):
        report(workbook_bytes(workbook))


@pytest.mark.parametrize("template", ["burland", "raft"])
def test_libreoffice_keeps_the_record_through_edits(tmp_path, template):
    (tmp_path / "new.xlsx").write_bytes(blank(template))
    with libreoffice.opened(tmp_path / "new.xlsx") as book:
        book.rename("Working", "Steps 1")
        book.insert_row("out_contact" if template == "raft" else "out_pf")
        book["out_verdict"] = "PASS"
        saved = read_book(book.save(tmp_path / "saved.xlsx").read_bytes())
    damage.refuse_if_incomplete(saved, "saved.xlsx")
    assert damage.present_tabs(saved)["Working"] == "Steps 1"
    assert damage.overwritten(saved) == [references.named_area(saved, "out_verdict").corner]
