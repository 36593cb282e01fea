"""A plate batch: the time for one workbook, and the peak memory at 200 and 2,000 cases."""

import contextlib
import io
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import openpyxl
import psutil

from benchmarks.harness import Row, side_by_side
from raftxl.books.opening import filler_for
from raftxl.functions import RAFT_BETA

FEW, MANY = 200, 2_000


def measure() -> Iterator[Row]:
    yield one_workbook()
    few, many = peak_megabytes(FEW), peak_megabytes(MANY)
    work = f"Peak memory of a `plate` batch of {MANY:,} cases, on two cores"
    yield Row(work, many, "MB", f"{FEW} cases", few, "within 1.2×")


def one_workbook() -> Row:
    filler = filler_for("plate")
    filled = filler.fill(settings(0))
    assert math.isclose(saved_beta(filled.content), beta(0), rel_tol=1e-7)
    ours, theirs = side_by_side(
        lambda: filler.fill(settings(0)),
        lambda: openpyxl.load_workbook(io.BytesIO(filled.content)).save(io.BytesIO()),
        repeats=9,
    )
    peer = "openpyxl loading and saving it"
    return Row("One workbook of a `plate` batch", ours, "s", peer, theirs, "within 3×")


def peak_megabytes(count: int) -> float:
    """Of the command and its workers together. The first cases' β are checked, in both places."""
    with tempfile.TemporaryDirectory() as scratch:
        cases, out = Path(scratch, "cases.csv"), Path(scratch, "out")
        rows = [["case", *settings(0)], *([n, *settings(n).values()] for n in range(count))]
        cases.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
        command = [sys.executable, "-m", "raftxl", "batch", "plate", cases, "-o", out, "--jobs=2"]
        batch, peak = psutil.Popen(command, stdout=subprocess.DEVNULL), 0
        while batch.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in (batch, *batch.children())))
            time.sleep(0.1)
        assert batch.returncode == 0
        header, *summary = openpyxl.load_workbook(out / "summary.xlsx")["Summary"].values
        assert len(summary) == count
        for number, row in enumerate(summary[:FEW]):
            for found in (
                row[header.index("beta")],
                saved_beta((out / f"{number}.xlsx").read_bytes()),
            ):
                assert math.isclose(found, beta(number), rel_tol=1e-7)
    return peak / 2**20


def settings(number: int) -> dict[str, float]:
    """No two cases are alike, so no cache helps."""
    return {
        "thickness": 0.7 + number % 9 / 10,
        "k": 20_000 + number,
        "k.cov": (8 + number % 7) / 100,
    }


def beta(number: int) -> float:
    thickness, k, cov = settings(number).values()
    random = [["pressure", "normal", 200, 0.1], ["k", "normal", k, cov], ["E", "normal", 2e4, 0.1]]
    fixed = {"length": 20, "width": 20, "thickness": thickness, "allowable": 20}
    header = ["name", "distribution", "mean", "cov"]
    return RAFT_BETA("plate", [header, *random, *([name, None, v] for name, v in fixed.items())])


def saved_beta(content: bytes) -> float:
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    sheet, address = next(book.defined_names["out_beta"].destinations)
    return book[sheet][address.replace("$", "")].value
