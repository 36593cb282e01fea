"""The whole job as a user runs it: one command to a designed workbook, and one to its report."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, seconds
from raftxl.books.demo import site as demo_site

_JOB = Path(__file__).parents[1] / "tests" / "frames"
_SETTINGS = {"overhang": 0.75, "column_size": 0.5, "fy": 500, "allowable_settlement": 75}
_SETTINGS |= {"founding_depth": demo_site.FOUNDING_DEPTH}


def _raftxl(*arguments: object) -> None:
    command = [sys.executable, "-m", "raftxl", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise AssertionError(done.stderr)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        site, book, report = (Path(folder, name) for name in ("site.ags", "job.xlsx", "job.pdf"))
        site.write_text(demo_site.ags_text(), encoding="utf-8")
        options: list[object] = ["--site", site, "--design", 3.8]
        options += ["--loads", _JOB / "reactions.csv", "--loads", _JOB / "joints.csv"]
        options += [each for pair in _SETTINGS.items() for each in ("--set", "{}={}".format(*pair))]
        designing = seconds(lambda: _raftxl("new", "raft", "-o", book, *options))
        yield Row("24 supports: reactions and site file to a raft at β = 3.8", designing)
        reporting = seconds(lambda: _raftxl("report", book, "-o", report))
        yield Row("24 supports: that workbook to its report", reporting)
        yield Row("24 supports: both commands", designing + reporting, target="a minute")
