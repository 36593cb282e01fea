"""Every workbook that a release shipped, and each that a user edited, opens whole and calculates.

`fixtures/released` holds the templates of release 0.1 (commit fdf5c03), with its worked examples
under `examples`. Its folder `0.2` holds the same of release 0.2 (commit 4a878e4), byte for byte.
Each also has, under `batch`, the folder that the release wrote for two cases of `custom`.
"""

import re
from collections import Counter

import pytest

import raftxl
from raftxl.books.attach import attach
from raftxl.books.fill.form import Form
from raftxl.books.reporting import write_report
from raftxl.errors import ErrorValue
from raftxl.hosts.book_format import FORMAT, FORMAT_NAME
from raftxl.hosts.headless import calculate_bytes, read_book, references
from raftxl.verdict import Status, Verdict
from tests.sheets.calculated import load, named
from tests.sheets.test_migration import BLANKS, SECOND, cell
from tests.sheets.test_released import RELEASED

RELEASES = (RELEASED, SECOND)
EXAMPLES = ("burland", "custom", "elastic", "footing", "plate", "raft_building", "raft_footing")
EDITED = ("dead_edit", "deleted_design", "es_over", "first_import", "own_additions")
FROM_TEMPLATES = [
    *BLANKS,
    *(release / f"examples/{name}.xlsx" for release in RELEASES for name in EXAMPLES),
    *(release / f"batch/{name}.xlsx" for release in RELEASES for name in ("low", "high")),
    *(SECOND / f"edited/{name}.xlsx" for name in EDITED),
]
ATTACHED = RELEASED.parent / "attach"


def short_name(path):
    return path.relative_to(RELEASED.parent).as_posix()


def calculated(path, folder):
    """The file that `raftxl calc` writes, and all that it warned of."""
    report = raftxl.calc(path, folder / "new.xlsx")
    assert report.failures == {}
    return report.path.read_bytes(), report.warnings


def result(content, name):
    book = read_book(content)
    return book.saved[references.named_area(book, name).corner]


def error_cells(content):
    results = read_book(content).saved
    return [str(cell) for cell, value in results.items() if isinstance(value, ErrorValue)]


def inputs_by_name(content):
    """What each input that `--set` takes holds: a value, None, or "a formula"."""
    book = read_book(content)
    return {
        each.name: "a formula" if each.cell in book.formulas else book.constants.get(each.cell)
        for each in Form(book).inputs.values()
    }


def table_rows(content):
    """The filled rows of each table of data, such as the loads, with their values by heading."""
    form = Form(read_book(content))
    tables = {}
    for name, table in form.tables.items():
        if not table.columns:  # the rows of any other table are among the inputs by name
            header, *rows = form.contents(table.area)
            filled = [
                {h: v for h, v in zip(header, row, strict=True) if v is not None} for row in rows
            ]
            tables[name] = [row for row in filled if row]
    return tables


def typed_values(content):
    """How often each value is typed in the cells that are shaded as inputs, named or not."""
    book = load(content, values=False)
    shade = cell(book, "in_project").fill.fgColor.rgb[2:]
    cells = (each for sheet in book for each in sheet._cells.values() if each.data_type != "f")
    inputs = (each for each in cells if str(each.fill.fgColor.rgb)[2:] == shade)
    return Counter(each.value for each in inputs if each.value is not None)


def inputs_said_to_change(said):
    """The words of the warnings that name an input which took a new default or an inserted row."""
    about_inputs = (w for w in said if "held an earlier default" in w or "is now used" in w)
    return set(re.findall(r"\w+(?:\.cov)?", " ".join(about_inputs)))


def require_inputs_kept(old, new, said):
    """Each input of the `old` file is in the `new` one, unless a warning says that it changed."""
    assert read_book(new).definition(FORMAT_NAME) == str(FORMAT)

    before, after = inputs_by_name(old), inputs_by_name(new)
    assert before.keys() <= after.keys()
    changed = [name for name in before if after[name] != before[name]]
    listed = inputs_said_to_change(said)
    assert [name for name in changed if not {name, f"mean_{name}"} & listed] == []
    assert table_rows(old).items() <= table_rows(new).items()

    # This takes in the inputs that have no name, such as those of the studies and of the ground.
    renewed = Counter(before[name] for name in changed if name in listed)
    lost = typed_values(old) - typed_values(new) - renewed
    if any("readings are marked as not used" in warning for warning in said):
        del lost["yes"]
    assert lost == Counter()


@pytest.mark.parametrize("path", FROM_TEMPLATES, ids=short_name)
def test_a_templates_workbook_keeps_its_inputs_and_gives_a_verdict(path, tmp_path):
    new, said = calculated(path, tmp_path)
    require_inputs_kept(path.read_bytes(), new, said)
    assert error_cells(new) == []
    assert Verdict.in_cell(result(new, "out_verdict")).status in (Status.PASS, Status.FAIL)


@pytest.mark.parametrize("release", RELEASES, ids=short_name)
def test_a_batchs_summary_keeps_its_rows(release, tmp_path):
    path = release / "batch/summary.xlsx"
    new, _ = calculated(path, tmp_path)
    assert read_book(new).constants == read_book(path.read_bytes()).constants


def test_a_raft_that_was_kept_as_values_can_still_be_reported(tmp_path):
    load((RELEASED / "examples/raft_footing.xlsx").read_bytes()).save(tmp_path / "values.xlsx")
    verdict, _ = write_report(tmp_path / "values.xlsx", tmp_path / "report.pdf")
    assert Verdict.in_cell(verdict).passes


def test_the_raft_whose_inserted_row_makes_it_float_fails(tmp_path):
    """Its water pressure of 200 kPa leaves it with no settlements, so those cells are errors."""
    path = SECOND / "edited/row_above.xlsx"
    new, said = calculated(path, tmp_path)
    require_inputs_kept(path.read_bytes(), new, said)
    assert Verdict.in_cell(result(new, "out_verdict")).status is Status.FAIL


def test_a_workbook_with_an_attached_sheet_gives_the_beta_that_it_had(tmp_path):
    path = ATTACHED / "attached_notes.xlsx"
    old, (new, _) = path.read_bytes(), calculated(path, tmp_path)
    assert read_book(new).constants == read_book(old).constants
    assert error_cells(new) == []
    assert result(new, "out_beta") == pytest.approx(result(old, "out_beta"), abs=1e-3)
    assert Verdict.in_cell(result(new, "out_verdict")).passes


def test_one_whose_margin_has_changed_since_says_so_and_calculates_once_attached_again(tmp_path):
    path = ATTACHED / "attached_ref.xlsx"
    stale, _ = calculated(path, tmp_path)
    assert read_book(stale).constants == read_book(path.read_bytes()).constants
    assert Verdict.in_cell(result(stale, "out_verdict")).status is Status.ERROR
    assert "Run raftxl attach again" in result(stale, "out_why")

    new, _ = calculate_bytes(attach(stale, None, [], path.name).content)
    assert error_cells(new) == []
    assert Verdict.in_cell(result(new, "out_verdict")).status in (Status.PASS, Status.FAIL)


@pytest.mark.parametrize("release", RELEASES, ids=short_name)
def test_a_self_test_still_passes_where_it_does_not_ask_for_its_own_version(release, tmp_path):
    """It has no inputs, so it is not laid out afresh. Some of its cells are meant to be errors."""
    new, _ = calculated(release / "examples/self-test.xlsx", tmp_path)
    book = load(new)
    failed = [row[0].value for row in book["Checks"] if row[-1].value == "FAIL"]
    assert failed == ["raftxl's version"]
    assert re.fullmatch(r"FAIL: 1 of \d+ checks fail", named(book, "out_verdict"))
