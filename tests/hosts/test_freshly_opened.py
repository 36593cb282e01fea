"""Workbooks just opened in real LibreOffice, with no hard recalculation first."""

import contextlib
from pathlib import Path

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

import raftxl
from raftxl.books.templates import template_names
from raftxl.hosts import diagnosis
from raftxl.hosts.book_format import FORMAT
from raftxl.hosts.libreoffice import events, profile
from tests import libreoffice

TEMPLATES = Path(__file__).parents[2] / "templates"
RELEASED = Path(__file__).parents[1] / "fixtures/released"
# An edit to each template that turns its PASS into a FAIL.
EDITS = {
    "burland": ("in_target_beta", 7),
    "custom": ("in_target_beta", 7),
    "elastic": ("in_allowable", 5),
    "footing": ("in_target_beta", 7),
    "plate": ("in_k", 9000),
    "raft": ("in_thickness", 0.7),
    "raft_site": ("in_thickness", 0.4),
}


def office_with(change):
    using = libreoffice.new_profile()
    change(using)
    return contextlib.closing(libreoffice.Office(using))


def unbind(using):
    options = using / profile.OPTIONS
    options.write_bytes(options.read_bytes().replace(b"RaftxlOpened", b"Absent"))


@pytest.fixture(scope="module")
def unbound():
    """A LibreOffice that has the functions but does not run the add-in as a workbook opens."""
    with office_with(unbind) as office:
        yield office


def to_rounding(cell):
    """A cell that an edit does not reach keeps the last digits of the processor that saved it."""
    return pytest.approx(cell, rel=1e-6) if isinstance(cell, float) else cell


def require_fresh_after_an_edit(opened, path):
    with opened(path) as book:
        name, value = EDITS[path.stem]
        book[name] = value
        assert book["out_verdict"].startswith("FAIL")
        shown = book.everything()
        book.recalculate()
        assert shown == {
            sheet: [[*map(to_rounding, row)] for row in rows]
            for sheet, rows in book.everything().items()
        }


@pytest.mark.parametrize("name", template_names())
def test_a_template_follows_its_first_edit_by_itself(unbound, name):
    require_fresh_after_an_edit(unbound.opened, TEMPLATES / f"{name}.xlsx")


def test_a_raft_with_a_ground_sheet_follows_its_first_edit_by_itself(unbound, tmp_path):
    """It was saved with FORMULATEXT, and its Ground sheet is kept as it is brought up to date."""
    raftxl.calc(RELEASED / "0.2/raft_site.xlsx", tmp_path / "raft_site.xlsx")
    require_fresh_after_an_edit(unbound.opened, tmp_path / "raft_site.xlsx")


@pytest.mark.parametrize("name", ["plate", "raft"])
def test_the_add_in_makes_a_released_workbook_follow_its_first_edit(name):
    require_fresh_after_an_edit(libreoffice.opened, RELEASED / f"{name}.xlsx")


def test_a_released_workbook_says_how_to_update_it_until_it_is(tmp_path):
    for old in (RELEASED / "custom.xlsx", RELEASED / "0.2/custom.xlsx"):
        with libreoffice.opened(old, hidden=False) as book:
            assert book.has_notice()
            book["in_target_beta"] = 3.3
            book.save(tmp_path / "old.xlsx")
    assert "method was form" in str(
        raftxl.calc(tmp_path / "old.xlsx", tmp_path / "a.xlsx").warnings
    )
    with libreoffice.opened(tmp_path / "a.xlsx", hidden=False) as book:
        assert not book.has_notice()
        assert (book["in_method"], book["in_target_beta"]) == ("auto", 3.3)
        book["in_method"] = "form"
        book.save(tmp_path / "b.xlsx")
    assert raftxl.calc(tmp_path / "b.xlsx", tmp_path / "c.xlsx").warnings == []


def test_a_workbook_that_states_another_format_has_the_notice_too(tmp_path):
    book = openpyxl.load_workbook(TEMPLATES / "custom.xlsx")
    book.defined_names["calc_format"].attr_text = str(FORMAT - 1)
    book.save(tmp_path / "other.xlsx")
    with libreoffice.opened(tmp_path / "other.xlsx", hidden=False) as opened:
        assert opened.has_notice()


def test_with_no_add_in_no_verdict_passes():
    with office_with(profile.uninstall) as office:
        for path in TEMPLATES.glob("*.xlsx"):
            with office.opened(path) as book:
                assert (
                    "ERROR: there is no verdict, because the raftxl add-in" in book["out_verdict"]
                )


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_a_template_saved_by_libreoffice_still_calculates_as_it_opens(unbound, tmp_path, suffix):
    with unbound.opened(TEMPLATES / "plate.xlsx") as book:
        saved = book.save(tmp_path / f"plate{suffix}")
    with unbound.opened(saved) as book:
        book["in_k"] = 9000
        assert book["out_verdict"].startswith("FAIL")
    with office_with(profile.uninstall) as office, office.opened(saved) as book:
        assert book["out_verdict"].startswith("ERROR: there is no verdict")


def test_the_first_call_restores_the_event_if_libreoffice_has_written_over_it(tmp_path):
    using = libreoffice.new_profile()
    options = using / profile.OPTIONS
    options.write_bytes(events.without_binding(options.read_bytes()))
    assert not profile.is_current(using)
    diagnosis.trial_cell(using, tmp_path)
    assert profile.is_current(using)


def test_an_event_that_the_user_has_taken_is_left_to_them():
    theirs = events.with_binding(b"<oor:items>\n</oor:items>", Path()).replace(b"raftxl", b"mine")
    both = events.with_binding(theirs, Path())
    assert (both.count(b"OnLoadFinished"), both.count(b"OnViewCreated")) == (1, 1)
    assert events.without_binding(both) == theirs


def test_a_print_area_that_has_moved_is_the_one_saved(tmp_path):
    made = openpyxl.Workbook()
    made.active.append(["=RAFT_VERSION()", 3, '="A1:B"&B1'])
    made.active.print_area = "A1:B3"
    made.defined_names.add(DefinedName("calc_print_sheet", attr_text="Sheet!$C$1"))
    made.save(tmp_path / "short.xlsx")
    with libreoffice.opened(tmp_path / "short.xlsx") as book:
        book["B1"] = 9
        book.save(tmp_path / "long.xlsx")
    assert openpyxl.load_workbook(tmp_path / "long.xlsx").active.print_area.endswith("$B$9")
