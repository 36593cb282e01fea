"""Which of a spreadsheet's own functions raftxl's workbooks call."""

import re
from pathlib import Path

import pytest
from pyopenvba.formula._prefixes import _NEWER as SINCE_EXCEL_2010

import raftxl
from raftxl.books.demo import site as demo_site
from raftxl.books.migration.rebuilding import up_to_date
from raftxl.books.templates import find_template, template_names
from raftxl.hosts.headless import read_book
from raftxl.notices import collect_warnings
from raftxl.xlsx.saving import workbook_bytes

RELEASED = Path(__file__).parents[1] / "fixtures/released"
# Excel calculates these, and all that depends on them, after each edit in any open workbook.
VOLATILE = {
    *("CELL", "FORMULATEXT", "INDIRECT", "INFO", "NOW", "OFFSET", "RAND", "RANDARRAY"),
    *("RANDBETWEEN", "SHEET", "SHEETS", "TODAY"),
}
# The manual asks for Excel 2013. List a newer function here only if that version has it.
NEWER_FUNCTIONS_IN_USE = {"_xlfn.IFNA"}
# The formulas of cells and charts, of names, of conditional formats and of validations.
FORMULAS = ("{*}f", "{*}definedName", "{*}formula", "{*}formula1", "{*}formula2")


def functions_in(book):
    """Each function that the file calls anywhere, spelt as it is there."""
    parts = (name for name in book.package.parts if name.endswith(".xml"))
    formulas = {each.text or "" for name in parts for each in book.package.xml(name).iter(FORMULAS)}
    code = (re.sub(r""""[^"]*"|'[^']*'""", "", formula) for formula in formulas)
    return {name for each in code for name in re.findall(r"([\w.]+)\(", each)}


def volatile(functions):
    return {name.removeprefix("_xlfn.").upper() for name in functions} & VOLATILE


def require_plain(functions):
    assert "RAFT_VERSION" in functions
    assert not volatile(functions)
    newer = {name for name in functions if name.startswith("_xl") or name in SINCE_EXCEL_2010}
    assert newer <= NEWER_FUNCTIONS_IN_USE


@pytest.mark.parametrize("name", template_names())
def test_a_template_calls_nothing_volatile_or_newer_than_excel_2013(name):
    require_plain(functions_in(read_book(workbook_bytes(find_template(name).lay_out()))))


def test_nor_does_a_raft_with_a_ground_sheet(tmp_path):
    site = tmp_path / "site.ags"
    site.write_text(demo_site.ags_text(), encoding="utf-8")
    settings = {"founding_depth": demo_site.FOUNDING_DEPTH}
    made = raftxl.new("raft", tmp_path / "raft.xlsx", settings, site=site)
    book = read_book(made.path.read_bytes())
    assert "Ground" in book.sheets
    require_plain(functions_in(book))


@pytest.mark.parametrize(
    ("saved", "had"),
    [
        ("raft.xlsx", set()),
        ("0.2/raft_site.xlsx", {"FORMULATEXT"}),
        ("0.2/plate.xlsx", {"FORMULATEXT"}),
    ],
)
def test_nor_does_a_released_workbook_once_it_is_up_to_date(saved, had):
    old = read_book((RELEASED / saved).read_bytes())
    assert volatile(functions_in(old)) == had
    with collect_warnings() as warnings:
        new = up_to_date(old)
    require_plain(functions_in(new))
    assert not [each for each in warnings if "of yours" in each]
