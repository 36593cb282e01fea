"""Reads a raft workbook's present inputs. Their formulas are calculated, but no check is run."""

import datetime
from dataclasses import dataclass

from raftxl.books.fill.inputs import JOB_HEADER
from raftxl.books.fill.named_ranges import areas_read, calculated_for, sound_rows
from raftxl.books.migration.value_copies import checked_raft_name
from raftxl.cells import Rows, read_number, to_rows
from raftxl.formulas.addresses import Area
from raftxl.hosts.headless import Book, Calculation, references

# The ranges by which a raft's workbook is known.
_MARKS = ("in_raft", "in_loads", "in_variables", "calc_options", "calc_design")
_TABLES = ("out_cases",)
_RATES = ("in_concrete_rate", "in_steel_rate", "in_links_rate")
_SENTENCES = ("in_file_notes", "calc_incomplete", "calc_not_given")


@dataclass(frozen=True)
class RaftBook:
    """The inputs of a raft's workbook.

    Attributes:
        raft, loads, variables, options: the four ranges, as the workbook hands them to RAFT_CHECKS.
        heading: the text of project, subject, job, by, checked and date.
        notes: the lines that say where the inputs came from.
        incomplete: why the inputs cannot support a verdict, or "".
        not_given: why a PASS would rest on the template's example values, or "".
        tables: "cases", the load cases of the reactions with their header, if the workbook has any.
        rates: the prices of concrete per m³, and of steel and links per tonne. A blank is 0.
        reads: the cells that all of this was taken or calculated from.
    """

    raft: Rows
    loads: Rows
    variables: Rows
    options: Rows
    heading: dict[str, str]
    notes: tuple[str, ...]
    incomplete: str
    not_given: str
    tables: dict[str, Rows]
    rates: tuple[float, ...]
    reads: tuple[Area, ...]


def is_raft_book(book: Book) -> bool:
    """Whether the workbook has the defined names of the raft template's main ranges."""
    return all(references.named_area(book, name) for name in _MARKS)


def read_raft_book(book: Book) -> RaftBook:
    """Read the workbook's inputs. If it is set to check its designed raft, that design is found."""
    arguments = [checked_raft_name(book), "in_loads", "in_variables", "calc_options"]
    header = [f"in_{each}" for each in JOB_HEADER]
    wanted = [*arguments, *header, *_TABLES, *_RATES, *_SENTENCES]
    found = calculated_for(book, wanted)
    raft, loads, variables, options = (sound_rows(found, each) for each in arguments)
    notes, incomplete, not_given = (_sentences(found, each) for each in _SENTENCES)
    tables = {name.removeprefix("out_"): _filled_rows(found, name) for name in _TABLES}
    return RaftBook(
        raft,
        loads,
        variables,
        options,
        heading={each: job_heading(found, each) for each in JOB_HEADER if each != "case"},
        notes=notes,
        incomplete=" ".join(incomplete),
        not_given=" ".join(not_given),
        tables={name: rows for name, rows in tables.items() if len(rows) > 1},
        rates=tuple(_rate(found, each) for each in _RATES),
        reads=tuple(areas_read(found, wanted)),
    )


def _filled_rows(found: Calculation, name: str) -> Rows:
    """The rows of a named range that are not blank, or none if there is no such range."""
    if not references.named_area(found.book, name):
        return []
    return [row for row in to_rows(found.named(name), name) if any(c is not None for c in row)]


def _rate(found: Calculation, name: str) -> float:
    """The price in the named cell, or 0 if that is blank or the workbook has no such name."""
    rows = _filled_rows(found, name)
    return read_number(rows[0][0], name.removeprefix("in_")) if rows else 0.0


def _sentences(found: Calculation, name: str) -> tuple[str, ...]:
    """Each line of text in a named range."""
    cells = (cell for row in _filled_rows(found, name) for cell in row if cell is not None)
    return tuple(line for cell in cells for line in str(cell).splitlines() if line.strip())


def job_heading(found: Calculation, name: str) -> str:
    """One entry of the job's heading, such as "project" or "date", as text to print."""
    rows = _filled_rows(found, f"in_{name}")
    value = rows[0][0] if rows else ""
    if not isinstance(value, float):
        return str(value)
    if name == "date" and 0 < value < 1e6:  # a count of days, as spreadsheets hold dates
        # The workbook may count from 1900 or from 1904, so count from a day that both can hold.
        epoch = datetime.date(1904, 1, 1)
        day = epoch + datetime.timedelta(days=value - found.book.serial(epoch))
        return f"{day.day} {day:%b %Y}"
    return f"{value:.15g}"
