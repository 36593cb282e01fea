"""Past a stated limit the refusal is quick and clear, under a cap on memory and processor time."""

import math
import subprocess
import sys
import zipfile

import pytest

from raftxl import RaftError
from raftxl.functions import RAFT_BETA, RAFT_SWEEP
from raftxl.functions.ranges import limit_state
from tests.reliability.examples import pair

CAPS = """
import resource
resource.setrlimit(resource.RLIMIT_DATA, (1 << 30,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
"""
WHY = """
from raftxl.functions import RAFT_WHY
from tests.reliability.examples import pair, standard
table = pair("normal")
raft = [*zip("length width thickness E k fcu fy cover".split(), [99, 99, 1, 3e4, 2e4, 30, 460, 50])]
def columns(count):
    rows = [[f"C{{i}}", 1 + i % 97, 1 + i // 97 % 97, 0.4, 0.4, 500] for i in range(count)]
    return [["name", "x", "y", "size_x", "size_y", "dead"], *rows]
def scattered(count):
    rows = [[f"C{{i}}", 1 + i * 4.9 % 97, 1 + i * 0.24, 0.2, 0.2, 500] for i in range(count)]
    return [*columns(0), *rows]
on_clay = [["E", 3e4], ["Es", 50], ["soil_poisson", 0.2]]
print(RAFT_WHY({}))
"""
COMMAND = "from raftxl.cli import main; main()"

needs_caps = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's setrlimit")


def capped(code, folder, *arguments):
    command = [sys.executable, "-X", "utf8", "-c", CAPS + code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=folder, check=False)


@needs_caps
@pytest.mark.parametrize(
    ("arguments", "limit"),
    [
        ('"BETA", "R" + "+S" * 10**6, table', "32,767"),
        ('"BETA", "(" * 9000 + "R" + ")" * 9000, table', "more than 64"),
        ('"BETA", "SUM(A1:ZZZ9999999)", table', "more than 500"),
        ('"BETA", "3 - x0", standard(10**4)', "more than 200"),
        ('"BETA", "3 - x0", [[None] * 10**4] * 10**6', "1,000,000"),
        ('"BETA", "R - S", table, None, "method=mc; samples=1e12"', "100000000"),
        ('"SWEEP", "R - S", table, "R", range(10**4), "S", range(10**4)', "20,000"),
        ('"SPT_ADJUST", [[1]] * 10**4, [["sand"] * 10**4]', "250,000"),
        ('"RESULT", "contact", [*raft, ["mesh", 0.02]], columns(4)', "80,000"),
        ('"RESULT", "contact", raft, columns(10**4)', "2,000"),
        ('"CHECKS", raft, columns(1000)', "400"),
        ('"CHECKS", raft, scattered(390)', "120,000"),
        ('"RESULT", "mx", [*raft[:2], ["thickness", 0.2], *on_clay], columns(4)', "6,400"),
        ('"DESIGN", raft, columns(1000)', "150"),
    ],
)
def test_a_cell_is_refused_under_caps(arguments, limit, pytestconfig):
    done = capped(WHY.format(arguments), pytestconfig.rootpath)
    assert limit in done.stdout, done.stderr


@pytest.fixture(scope="module")
def oversized(tmp_path_factory):
    folder = tmp_path_factory.mktemp("oversized")
    with (folder / "large.xlsx").open("wb") as file:
        file.truncate(2 << 30)
    with (
        zipfile.ZipFile(folder / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
        book.open("xl/workbook.xml", "w") as part,
    ):
        for _ in range(420):
            part.write(bytes(1 << 20))
    return folder


@needs_caps
@pytest.mark.parametrize(("file", "limit"), [("large.xlsx", "100 MB"), ("packed.xlsx", "400 MB")])
@pytest.mark.parametrize("command", ["site {}", "calc {} -o out.xlsx", "batch plate {} -o out"])
def test_a_file_is_refused_under_caps(oversized, command, file, limit):
    done = capped(COMMAND, oversized, *command.format(file).split())
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1), done.stderr
    assert limit in done.stderr


def test_the_deepest_nesting_allowed_works():
    text = "R - " + "MAX(-1E9,0+1*" * 64 + "S" + ")" * 64
    assert RAFT_BETA(text, pair("normal")) == pytest.approx(100 / math.hypot(20, 30))


def test_a_calculation_past_its_time_is_an_error(monkeypatch):
    monkeypatch.setattr(limit_state, "MAX_SECONDS", -1)
    with pytest.raises(RaftError, match="was stopped"):
        RAFT_SWEEP("R - S", pair("normal"), "R", [123, 234])
