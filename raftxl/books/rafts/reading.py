"""A raft workbook's present inputs, calculated afresh but with no checks run."""

import datetime
from dataclasses import dataclass

from raftxl.books.fill.inputs import JOB_HEADER
from raftxl.books.fill.named_ranges import areas_read, calculated_for, sound_rows
from raftxl.cells import Rows, read_number, to_rows
from raftxl.formulas.addresses import Area
from raftxl.hosts.headless import Book, Calculation, references

RANGES = ("in_raft", "in_loads", "in_variables", "calc_options")

_TABLES = ("out_cases",)
_RATES = ("in_concrete_rate", "in_steel_rate", "in_links_rate")
_SENTENCES = ("in_file_notes", "calc_incomplete", "calc_not_given")


@dataclass(frozen=True)
class RaftBook:
    """The four ranges are as the workbook hands them to RAFT_CHECKS."""

    raft: Rows
    loads: Rows
    variables: Rows
    options: Rows
    heading: dict[str, str]  # project, subject, job, by, checked and date, as text
    notes: tuple[str, ...]  # where the inputs came from
    incomplete: str  # why the inputs cannot support a verdict, or ""
    not_given: str  # why a PASS would rest on the template's example values, or ""
    tables: dict[str, Rows]  # "cases", header first, if the workbook has that table
    rates: tuple[float, ...]  # for concrete per m³, then steel and links per tonne; 0 if blank
    reads: tuple[Area, ...]  # the cells that all of this was taken or calculated from


def is_raft_book(book: Book) -> bool:
    return all(references.named_area(book, name) for name in (*RANGES, "calc_design"))


def read_raft_book(book: Book) -> RaftBook:
    """Where the workbook checks its designed raft, that design is worked out."""
    names = ["calc_raft", *RANGES[1:]]
    header = [f"in_{each}" for each in JOB_HEADER]
    wanted = [*names, *header, *_TABLES, *_RATES, *_SENTENCES]
    found = calculated_for(book, wanted)
    raft, loads, variables, options = (sound_rows(found, each) for each in names)
    notes, incomplete, not_given = (_sentences(found, each) for each in _SENTENCES)
    tables = {name.removeprefix("out_"): _filled_rows(found, name) for name in _TABLES}
    return RaftBook(
        *(raft, loads, variables, options),
        heading={each: job_heading(found, each) for each in JOB_HEADER if each != "case"},
        notes=notes,
        incomplete=" ".join(incomplete),
        not_given=" ".join(not_given),
        tables={name: rows for name, rows in tables.items() if len(rows) > 1},
        rates=tuple(_rate(found, each) for each in _RATES),
        reads=tuple(areas_read(found, wanted)),
    )


def _filled_rows(found: Calculation, name: str) -> Rows:
    if not references.named_area(found.book, name):
        return []
    return [row for row in to_rows(found.named(name), name) if any(c is not None for c in row)]


def _rate(found: Calculation, name: str) -> float:
    rows = _filled_rows(found, name)
    return read_number(rows[0][0], name.removeprefix("in_")) if rows else 0.0


def _sentences(found: Calculation, name: str) -> tuple[str, ...]:
    cells = (cell for row in _filled_rows(found, name) for cell in row if cell is not None)
    return tuple(line for cell in cells for line in str(cell).splitlines() if line.strip())


def job_heading(found: Calculation, name: str) -> str:
    rows = _filled_rows(found, f"in_{name}")
    value = rows[0][0] if rows else ""
    if not isinstance(value, float):
        return str(value)
    if name == "date" and 0 < value < 1e6:
        epoch = datetime.date(1904, 1, 1)
        day = epoch + datetime.timedelta(days=value - found.book.serial(epoch))
        return f"{day.day} {day:%b %Y}"
    return f"{value:.15g}"
