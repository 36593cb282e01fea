"""What cannot succeed is refused before any workbook is calculated or any raft designed."""

import errno
from pathlib import Path

import pytest

import raftxl
from raftxl import RaftError
from raftxl.books.fill.filler import Filler
from raftxl.books.opening import filler_for
from raftxl.books.reporting import write_report
from raftxl.hosts.headless import Calculator

TEMPLATE = Path(__file__).parents[2] / "templates/raft.xlsx"
COMMANDS = {
    "new": lambda folder: raftxl.new("raft", folder / "a.xlsx", design="code"),
    "calc": lambda folder: raftxl.calc(TEMPLATE, folder / "a.xlsx"),
    "report": lambda folder: write_report(TEMPLATE, folder / "a.pdf"),
    "batch": lambda folder: raftxl.batch("plate", "cases.csv", folder / "cases"),
}


@pytest.fixture(autouse=True)
def no_work(monkeypatch):
    def started(*_, **__):
        pytest.fail("The work was started.")

    monkeypatch.setattr(Calculator, "calculate", started)
    monkeypatch.setattr(Filler, "_with_tables", started)


def schedule(folder, count):
    rows = (f"C{n},{1 + n % 250},{1 + n // 250},500" for n in range(count))
    (folder / "loads.csv").write_text("\n".join(["name,x,y,dead", *rows]))
    return folder / "loads.csv"


@pytest.mark.parametrize(
    ("count", "design", "limit"), [(401, None, 400), (5000, None, 400), (151, "code", 150)]
)
def test_too_many_loads(tmp_path, count, design, limit):
    settings, loads = {"overhang": 1, "column_size": 0.3}, schedule(tmp_path, count)
    with pytest.raises(RaftError, match=f"has {count:,} rows; the limit .* is {limit}"):
        raftxl.new("raft", tmp_path / "a.xlsx", settings, loads=loads, design=design)


def test_too_many_loads_in_one_case_of_a_batch():
    header = ["name", "x", "y", "diameter", "dead"]
    loads = [header, *([f"C{n}", n, 1, 0.3, 500] for n in range(401))]
    with pytest.raises(RaftError, match="is 400"):
        filler_for("raft").fill({"loads": loads})


@pytest.mark.parametrize("command", COMMANDS)
def test_a_read_only_folder(tmp_path, monkeypatch, command):
    def denied(self, **_):  # the tests may run as root, whom no permission stops
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "touch", denied)
    with pytest.raises(RaftError, match=r"Cannot write .* read-only"):
        COMMANDS[command](tmp_path)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_file_where_the_folder_should_be(tmp_path, command):
    (tmp_path / "job").write_text("")
    with pytest.raises(RaftError, match="job is a file"):
        COMMANDS[command](tmp_path / "job")
