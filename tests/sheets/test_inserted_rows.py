"""A row that a user inserts is either read, or named by a verdict that is not PASS."""

import pytest

from raftxl.books.fill.named_ranges import calculated_for
from raftxl.books.migration.rebuilding import up_to_date
from raftxl.books.opening import filler_for
from raftxl.hosts.headless import Calculation, read_book, references, write_book
from raftxl.notices import collect_warnings
from tests import libreoffice
from tests.sheets.calculated import product
from tests.sheets.test_migration import SECOND

ROW_ABOVE = SECOND / "edited/row_above.xlsx"  # water_pressure is 200 in a row just above k


@pytest.fixture(scope="module")
def blank():
    return filler_for("raft").form.book


def left_out(book, edits):
    return calculated_for(book, ["calc_incomplete"], edits).named("calc_incomplete")


def test_the_template_has_no_such_row(blank):
    assert left_out(blank, {}) == ""


@pytest.mark.parametrize(
    ("above", "rows_up", "name"),
    [
        ("k", 1, "water_pressure"),  # just outside the range
        ("k", 1, "Es2"),
        ("k", 3, "extra_B2"),  # above the heading
        ("length", 1, "water_pressure"),  # within the range, but its own row comes later
        ("length", 1, "Water pressure (kPa)"),
    ],
)
def test_a_row_that_is_not_read_is_named(blank, above, rows_up, name):
    """A row between two blocks of inputs is to the formulas as an inserted one is."""
    value = references.named_area(blank, f"in_{above}").corner.moved(-rows_up)
    said = left_out(blank, {value.moved(right=-1): name, value: 200.0})
    assert name.casefold()[:5] in said.casefold()
    assert "is not read" in said


def test_a_further_row_among_the_inputs_is_read(blank):
    value = references.named_area(blank, "in_length").corner.moved(-1)
    assert left_out(blank, {value.moved(right=-1): "Es2", value: 40.0}) == ""


def migrated(content):
    with collect_warnings() as warnings:
        book = up_to_date(read_book(content))
    found = calculated_for(book, ["in_water_pressure", "calc_incomplete"])
    assert found.named("calc_incomplete") == ""
    return book, found.named("in_water_pressure"), " ".join(warnings)


def test_the_row_of_a_released_workbook_is_used():
    _, water_pressure, said = migrated(ROW_ABOVE.read_bytes())
    assert water_pressure == 200
    assert "The inserted row water_pressure in Raft!B29 was not being read" in said
    assert "Kept cells" not in said


def test_of_two_typed_values_the_one_in_use_stays_and_the_other_is_kept():
    old = read_book(ROW_ABOVE.read_bytes())
    typed = Calculation(old, {references.named_area(old, "in_water_pressure").corner: 30.0})
    book, water_pressure, said = migrated(write_book(old, typed))
    assert water_pressure == 30
    assert "The inserted row water_pressure in Raft!B29 is not used" in said
    assert 200 in [value for at, value in book.constants.items() if at.sheet == "Kept cells"]


def test_a_row_inserted_in_libreoffice_takes_away_the_pass(tmp_path, blank):
    k = references.named_area(blank, "in_k").corner
    (tmp_path / "raft.xlsx").write_bytes(product("templates/raft.xlsx"))
    with libreoffice.opened(tmp_path / "raft.xlsx") as book:
        assert book["out_verdict"].startswith("PASS")
        book.insert_row("in_k")
        book[str(k.moved(right=-1))], book[str(k)] = "water_pressure", 200
        assert book["out_verdict"].startswith("INCOMPLETE: The inserted row water_pressure")
