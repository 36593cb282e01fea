"""One table of loads from the files that hold them: reactions, positions and schedules."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from raftxl.books.fill import input_tables
from raftxl.books.fill.form import Form
from raftxl.books.fill.inputs import with_unit
from raftxl.books.templates.raft.loads import table_of
from raftxl.cells import Cell, Rows, is_range, to_rows
from raftxl.errors import RaftError
from raftxl.functions.ranges.loads_range import load_rows, standard_heading
from raftxl.notices import warn
from raftxl.readers import frames


@dataclass(frozen=True)
class Sources:
    """As the options of `raftxl new` give them."""

    loads: Sequence[str | os.PathLike[str]] = ()
    cases: Sequence[str] = ()
    sheet: str | None = None  # of the loads file
    plan: str | os.PathLike[str] | None = None
    plan_unit: str | None = None
    layers: Sequence[str] = ()


def read_loads(
    given: Sequence[object], sources: Sources, form: Form, earlier_cases: Sequence[str] = ()
) -> tuple[Rows, Rows]:
    """One table of loads, and if any came as reactions a row for each of their load cases.

    `earlier_cases` are what `--case` was given when the workbook's loads were last imported.
    """
    if any(not is_range(each) and not str(each).strip() for each in given):
        raise RaftError("loads is a table. Give the path of a CSV or xlsx file.")
    if sources.sheet and (len(given) != 1 or is_range(given[0])):
        raise RaftError(
            "--sheet needs one file of loads, or --site. For several, write FILE#SHEET."
        )
    sheet = f"#{sources.sheet}" if sources.sheet else ""
    paths = [Path(f"{each}{sheet}") for each in given if not is_range(each)]
    if len({path.resolve() for path in paths}) < len(paths):
        raise RaftError("A file of loads is given twice. Give it once.")
    chosen, earlier = frames.parse_cases(sources.cases), frames.parse_cases(earlier_cases)
    reactions = frames.read_reactions(paths, chosen, earlier) if paths else None
    if sources.cases and not reactions:
        raise RaftError("--case maps the load cases of support reactions, but --loads gives none.")
    tables = {"loads": to_rows(given[0], "loads")} if given and is_range(given[0]) else {}
    for path in reactions.schedules if reactions else paths:
        tables[str(path)] = input_tables.read_rows(path, form, form.tables["loads"])
    if not reactions:
        return _joined([*tables.values()]), []
    for note in reactions.notes:
        warn(note)
    cases: Rows = [[c.name, c.heading, c.file_total, c.note] for c in reactions.cases]
    cases += [row for name, rows in tables.items() for row in _totals(Path(name).name, rows)]
    return _joined([to_rows(reactions.rows), *tables.values()]), cases


def _totals(name: str, schedule: Rows) -> Iterator[list[Cell]]:
    # The sizes may still come from a plan or from column_size, and no total depends on them.
    header, *rows = table_of([row.cells for row in load_rows(schedule, needs_sizes=False)])
    for index, heading in enumerate(header):
        if re.fullmatch(r"dead|(imposed|wind)\d*", str(heading)):
            total = sum(cell for row in rows if isinstance(cell := row[index], float))
            yield [name, heading, float(total), "A schedule of loads"]


def _joined(tables: Sequence[Rows]) -> Rows:
    """One table. As the files' units may differ, each number takes its own along."""
    if len(tables) < 2:
        return tables[0] if tables else []
    loads: list[dict[str, Cell]] = []
    for header, *rows in tables:
        headings = [standard_heading(cell) for cell in header]
        if len({name for name, _ in headings if name}) < sum(bool(name) for name, _ in headings):
            raise RaftError("A table of loads has two columns of one heading. Keep one.")
        for row in rows:
            cells = zip(headings, row, strict=False)
            loads.append({name: with_unit(cell, unit, name) for (name, unit), cell in cells})
    names = list(dict.fromkeys(name for load in loads for name in load))
    return [[*names], *([load.get(name) for name in names] for load in loads)]
