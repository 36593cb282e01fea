"""A user who goes on working in a real LibreOffice window while a raft's checks run.

Each round is run on both routes to Python, in a LibreOffice of its own. To run it ten times:

    RAFTXL_TYPING_ROUNDS=5 pytest tests/hosts/test_typing.py
"""

import contextlib
import os
import shutil
import sys
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.cell_range import CellRange

import raftxl
from raftxl.books.templates.raft.examples import FOOTING
from tests.hosts.window import Window, screen

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It needs an X server")

ROUNDS = int(os.environ.get("RAFTXL_TYPING_ROUNDS", "1"))
PROJECT_BOX = 150, 193  # pixels from the screen's top left corner
FINAL = {
    "checked": "AB",
    "project": "Mill Lane",
    "section_x": 1.25,
    "by": "CD",
    "fcu": 40,
    "job": "J42",
    "thickness": 0.8,
}


@pytest.fixture(scope="module")
def jobs(tmp_path_factory):
    """The workbook that the user opens, and the same with the final inputs given to `new`."""
    folder = tmp_path_factory.mktemp("typing")
    settings = {**FOOTING.settings, "run": "no"}
    first = raftxl.new("raft", folder / "first.xlsx", settings)
    final = raftxl.new(first.path, folder / "final.xlsx", FINAL)
    assert final.results["verdict"] != first.results["verdict"]
    return first.path, final.path


@pytest.fixture
def display(monkeypatch):
    with screen() as name:
        monkeypatch.setenv("DISPLAY", name)
        monkeypatch.setenv("SAL_USE_VCLPLUGIN", "gen")  # plain X11, whose layout PROJECT_BOX suits
        yield


def typed_cells(path):
    """Every cell that holds no formula, so that an entry in the wrong place is seen too."""
    found = {}
    for sheet in openpyxl.load_workbook(path):
        cells = [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]
        found |= {(sheet.title, c.coordinate): c.value for c in cells if c.data_type != "f"}
        for array in sheet.array_formulae.values():
            for row, column in CellRange(array).cells:
                found.pop((sheet.title, sheet.cell(row, column).coordinate), None)
    return found


def verdict(path):
    book = openpyxl.load_workbook(path, data_only=True)
    ((sheet, address),) = book.defined_names["out_verdict"].destinations
    return book[sheet][address].value


@pytest.mark.parametrize("round_number", range(1, ROUNDS + 1))
def test_no_entry_is_lost_while_the_checks_run(jobs, display, route, tmp_path, round_number):
    first, final = jobs
    path = Path(shutil.copy(first, tmp_path / "job.xlsx"))
    with contextlib.closing(Window(path)) as window:
        # The file is calculated before any cell is shown, so these keys must change nothing.
        window.wait_for_checks()
        window.take_focus()
        window.type_line("Too soon")
        window.release_checks()
        window.wait_for_sheet()

        # Going to the top of the sheet paints the verdict, and that starts the checks.
        window.hold_checks()
        window.enter("in_thickness", 0.5)
        window.go_to("in_checked")
        window.wait_for_checks()
        window.type_line(FINAL["checked"])
        window.click(*PROJECT_BOX)
        window.type_line(FINAL["project"])
        window.press("ctrl+Next", "ctrl+Next", "ctrl+Prior")  # through the sheets
        window.enter("in_section_x", FINAL["section_x"])
        window.press("ctrl+s")
        window.enter("in_by", FINAL["by"])

        # The rest is typed as the checks end, and as they start again.
        window.release_checks()
        for name in ("fcu", "job", "thickness"):
            window.enter(f"in_{name}", FINAL[name])
        window.press("ctrl+s", "ctrl+q")
        assert window.exit_status() == 0
    assert typed_cells(path) == typed_cells(final)
    assert verdict(path) == verdict(final)
