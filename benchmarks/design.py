"""A six-storey building's raft, checked and designed from the cells, beside a bare factorisation.

Each figure is the CPU time of one call in a process of its own, so that its peak memory is its own.
The banded Cholesky factorisation, of 101 × 101 nodes, is timed in that same process.
"""

import csv
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import cholesky_banded

from benchmarks.harness import Row
from benchmarks.memory import peak_megabytes
from raftxl import functions
from raftxl.caching import clear_caches
from raftxl.notices import collect_warnings

Table = list[list[Any]]

_TARGET_BETA = 3.8
CHOLESKY = "A bare banded Cholesky"
_SLAB = {"length": 30, "width": 18, "E": 28_000, "unit_weight": 24}
_SLAB |= {"fcu": 35, "fy": 500, "cover": 50, "allowable_pressure": 200, "allowable_settlement": 50}
_SPRINGS = {"k": 5_800}
_LAYERS = {"Es": 40, "soil_poisson": 0.3, "soil_depth": 5}
_LAYERS |= {"Es2": 70, "soil_poisson2": 0.3, "soil_depth2": 14}
_LAYERS |= {"Es3": 120, "soil_poisson3": 0.3, "soil_depth3": 35}
_LAYERS |= {"allowable_pressure": 500}  # on elastic ground the pressure peaks at the corners
_WET = _SPRINGS | {"water_pressure": 56}  # so that it lifts under 1.0G + 1.4U
# Each with the most factorisations that it may cost, where there is a limit.
_WORKS = {
    "design to the code": 0,
    "every check with its β": 12,
    f"design to β = {_TARGET_BETA}": 60,
}


def measure() -> Iterator[Row]:
    building = _building()
    for name, ground, allowed in (
        ("The building", _SPRINGS, 1),
        ("On three elastic layers", _LAYERS, 3),
        ("With groundwater and lift-off", _WET, 3),
    ):
        for (work, most), run in zip(_WORKS.items(), _runs(_SLAB | ground, building), strict=True):
            target = f"within {most * allowed}×" if most else ""
            yield Row(f"{name}: {work}", run["seconds"], "s", CHOLESKY, run["cholesky"], target)
    yield from _hundred_columns()


def _hundred_columns() -> Iterator[Row]:
    few, many = _runs(*_grid(6, 4)), _runs(*_grid(10, 10))
    for work, small, large in zip(_WORKS, few, many, strict=True):
        peer = "24 columns"
        yield Row(
            f"100 columns: {work}", large["seconds"], "s", peer, small["seconds"], "within 8×"
        )
        yield Row("The same, peak memory", large["memory"], "MB", target="2,000 MB")


def _runs(slab: dict[str, Any], loads: Table) -> Iterator[dict[str, Any]]:
    """In the order of `_WORKS`. A figure counts only if its result is sound."""
    raft = [[*row] for row in slab.items()]
    yield (designed := run_alone("RAFT_DESIGN", raft, loads))
    raft_with_bars = raft + designed["rows"]
    checked = run_alone("RAFT_CHECKS", raft_with_bars, loads)
    if "PASS" not in checked["rows"][-1]:
        raise AssertionError("The design to the code fails its checks")
    if "water_pressure" in slab:
        with collect_warnings(wanted=False):
            lifting = functions.RAFT_RESULT(
                "contact", raft_with_bars, loads, None, None, "G + 1.4U"
            )
        if not lifting < 1:
            raise AssertionError("The raft in groundwater does not lift")
    yield checked
    reliable = run_alone("RAFT_DESIGN", raft, loads, _TARGET_BETA)
    if not dict(reliable["rows"])["beta"] >= _TARGET_BETA:
        raise AssertionError("The design misses its target")
    yield reliable


def _building() -> Table:
    """Twenty columns and a core of four walls, with wind."""
    with Path(__file__).with_name("building.csv").open(encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return [[*header], *([name, *map(float, rest)] for name, *rest in rows)]


def _grid(across: int, up: int) -> tuple[dict[str, Any], Table]:
    """Columns 6 m apart, with the building's ground and its wind."""
    loads: Table = [["name", "x", "y", "size_x", "size_y", "dead", "imposed", "wind", "wind_my"]]
    for i, j in np.ndindex(across, up):
        share = (0.65 if i in (0, across - 1) else 1) * (0.65 if j in (0, up - 1) else 1)
        wind = 45 * ((j == up - 1) - (j == 0))
        place = 0.75 + 6 * i, 0.75 + 6 * j
        loads.append([f"C{i}-{j}", *place, 0.5, 0.5, 1800 * share, 530 * share, wind, 22])
    return _SLAB | _SPRINGS | {"length": 6 * across - 4.5, "width": 6 * up - 4.5}, loads


def run_alone(*call: object) -> dict[str, Any]:
    """Call a function, by its name and arguments, in a process of its own. Return the figures."""
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks.design"],
        input=json.dumps(call),
        cwd=Path(__file__).parent.parent,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return dict(json.loads(done.stdout))


def _cholesky() -> float:
    band = np.full((3 * 101 + 6, 3 * 101**2), -1.0, order="F")
    band[0] = 2 * len(band)
    start = time.process_time()
    cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False)
    return time.process_time() - start


def _time_one_call() -> None:
    name, raft, loads, *others = json.load(sys.stdin)
    with collect_warnings(wanted=False):
        # A small raft first, so that no import is timed.
        pad = [
            [*row] for row in (_SLAB | _SPRINGS | {"length": 2, "width": 2, "pressure": 10}).items()
        ]
        functions.RAFT_DESIGN(pad, None, None, None, "max_thickness=0.2")
        clear_caches()
        start = time.process_time()
        rows = getattr(functions, name)(raft, loads, *others)
        figures = {"seconds": time.process_time() - start, "memory": peak_megabytes()}
    cholesky = float(np.median([_cholesky() for _ in range(5)]))
    print(json.dumps({**figures, "cholesky": cholesky, "rows": rows}))


if __name__ == "__main__":
    _time_one_call()
