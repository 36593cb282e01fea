"""A worker that dies, freezes or runs long, under real LibreOffice."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import openpyxl
import pytest

from raftxl.books import layout
from raftxl.hosts.libreoffice import profile
from tests import libreoffice

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="It needs POSIX signals")

SILENT_SECONDS = 3


@contextlib.contextmanager
def unruly(folder, **limits):
    script = Path(__file__).with_name("unruly_worker.py")
    using = libreoffice.profile_with_worker(script, folder / "pid", **limits)
    openpyxl.Workbook().save(folder / "blank.xlsx")
    office = libreoffice.Office(using)
    with contextlib.closing(office), contextlib.suppress(BrokenPipeError):
        yield office, libreoffice.Book(office, office.ask("open", (folder / "blank.xlsx").as_uri()))


def order(book, action, seconds=0):
    book["A1"] = f'=RAFT_CPT_N60("{action}";{seconds})'
    return book["A1"]


def processes():
    """Each living process's id, parent and group."""
    listing = subprocess.check_output(["ps", "-axo", "pid=,ppid=,pgid=,stat="], text=True)
    rows = [line.split() for line in listing.splitlines()]
    return [tuple(map(int, row[:3])) for row in rows if not row[3].startswith("Z")]


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.1)
    return condition()


def is_gone(office):
    return all(group != office.process.pid for _, _, group in processes())


def test_a_worker_that_dies_is_replaced_and_none_outlives_libreoffice(route, tmp_path):
    with unruly(tmp_path) as (office, book):
        first = order(book, "answer")
        assert order(book, "answer again") == first
        assert order(book, "die") == "#VALUE!"
        second = order(book, "answer")
        assert isinstance(second, float)
        assert second != first
        assert (int(second), office.process.pid) in [(pid, group) for pid, _, group in processes()]
    assert eventually(lambda: is_gone(office))


def test_a_frozen_or_endless_call_is_an_error_but_a_long_one_is_not(tmp_path):
    limits = {"max_silent_seconds": SILENT_SECONDS, "max_call_seconds": 3 * SILENT_SECONDS}
    with unruly(tmp_path, **limits) as (office, book):
        for action, seconds in (("freeze", 0), ("work", 3600)):
            worker = order(book, "work", SILENT_SECONDS + 1 if action == "freeze" else 0)
            assert isinstance(worker, float)
            assert order(book, action, seconds) == "#VALUE!"
            assert worker not in [pid for pid, _, _ in processes()]
    assert eventually(lambda: is_gone(office))


def test_the_verdict_and_the_messages_say_that_a_call_timed_out(tmp_path):
    calculation = layout.BookLayout("Trial")
    sheet, call = calculation.sheet("Trial"), '=RAFT_CPT_N60("work",in_seconds)'
    layout.inputs(sheet, layout.Input("seconds", "Time taken", 0))
    layout.result(sheet, "Result", call, name="result")
    layout.verdict(
        sheet, "it answers.", layout.SheetCheck("out_result", ">=", 0, "it is negative.")
    )
    layout.why(sheet, call)
    calculation.finish().save(tmp_path / "trial.xlsx")
    limit = {"max_call_seconds": SILENT_SECONDS}
    with unruly(tmp_path, **limit) as (office, _), office.opened(tmp_path / "trial.xlsx") as book:
        book["in_seconds"] = 3600
        assert book["out_result"] == "#VALUE!"
        said = f"RAFT_CPT_N60 was stopped. It timed out after {SILENT_SECONDS} s."
        assert book["out_verdict"].startswith(f"ERROR: {said}")
        assert book["out_why"].startswith(said)
        book["in_seconds"] = 0
        assert (book["out_verdict"], book["out_why"]) == ("PASS: it answers.", "OK")


def test_a_busy_worker_ends_when_libreoffice_is_killed(route, tmp_path):
    def keep_busy():
        with contextlib.suppress(RuntimeError):
            order(book, "work", 3600)

    with unruly(tmp_path) as (office, book):
        busy = threading.Thread(target=keep_busy, daemon=True)
        busy.start()
        assert eventually((tmp_path / "pid").exists)
        launched = [pid for pid, parent, _ in processes() if parent == office.process.pid]
        os.kill(launched[0] if sys.platform == "linux" else office.process.pid, signal.SIGKILL)
        busy.join(30)
        assert eventually(lambda: is_gone(office))


@pytest.mark.parametrize("lost", [profile.BRIDGE, profile.SETTINGS])
def test_failure_to_reach_python_is_an_error_value_that_raft_why_explains(route, tmp_path, lost):
    using = libreoffice.new_profile()
    (using / lost).unlink()
    book = openpyxl.Workbook()
    book.active.append(["=RAFT_VERSION()", '=IF(RAFT_CPT_N60(8,0.3)>=4,"OK","FAIL")'])
    book.active.append(['=RAFT_WHY("RAFT_VERSION")'])
    book.save(tmp_path / "book.xlsx")
    converted = libreoffice.convert(tmp_path / "book.xlsx", tmp_path / "out", using=using)
    cells = openpyxl.load_workbook(converted, data_only=True).active
    assert [(cell.data_type, cell.value) for cell in cells[1]] == [("e", "#VALUE!")] * 2
    assert cells["A2"].value.startswith("Python could not start")
