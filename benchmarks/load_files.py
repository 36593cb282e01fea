"""Reading schedules and reactions: how the time grows with the number of loads."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Row, side_by_side
from raftxl.books.fill.form import Form
from raftxl.books.opening import filler_for
from raftxl.books.rafts.load_files import schedule_rows
from raftxl.readers.frames import read_reactions

_FEW, _MANY = 5_000, 50_000


def measure() -> Iterator[Row]:
    form = filler_for("raft").form
    with tempfile.TemporaryDirectory() as folder:
        for work, lines in (("A schedule", _schedule), ("Reactions", _reactions)):
            reads = []
            for count in (_FEW, _MANY):
                path = Path(folder, f"{count}.csv")
                path.write_text("\n".join(lines(count)))
                reads.append(partial(_read, path, count, form))
            few, many = side_by_side(*reads, repeats=3)
            yield Row(f"{work} of {_MANY:,} loads", many, "s", f"{_FEW:,}", few, "within 15×")


def _read(path: Path, count: int, form: Form) -> None:
    """It calls the readers themselves, since a workbook takes far fewer loads."""
    reactions = read_reactions([path])
    found = len(reactions.loads) if reactions else len(schedule_rows(path, form)) - 1
    if found != count:
        raise AssertionError(f"{found} of {count} loads were read")


def _schedule(count: int) -> Iterator[str]:
    yield "name,x,y,size_x,size_y,dead,imposed"
    for at in range(count):
        yield f"C{at},{at % 250},{at // 250},0.4,0.4,{500 + at / 100:.2f},200"


def _reactions(count: int) -> Iterator[str]:
    yield "Joint,Case,FX (kN),FY (kN),FZ (kN)"
    for at in range(count):
        yield f"{at},Dead,0,0,{500 + at / 100:.2f}"
        yield f"{at},Live,0,0,200"
    yield "Joint,X (m),Y (m),Z (m)"
    for at in range(count):
        yield f"{at},{at % 250},{at // 250},0"
