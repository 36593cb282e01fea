"""`raftxl report`: writes a workbook's calculation as a PDF, from its present inputs.

A report does not rely on the results that were saved with the workbook's formulas. The workbook is
opened, refused if it has lost something that the report needs, brought up to date, and calculated
again. Then it takes one of two paths:

- `raft` checks a raft's inputs in Python, and `report.raft` typesets the results as pages.
- `sheets` typesets any other workbook's own sheets as pages, and also a raft's Ground sheet. It
  tells what each cell is for by `roles`, shows its value by `number_formats`, and draws the charts
  again by `sheet_charts`.

On both paths, `sheet_warnings` gathers the warnings that the sheets show.
"""

import os
from pathlib import Path

from raftxl.books import damage
from raftxl.books.migration.rebuilding import up_to_date
from raftxl.books.rafts.reading import is_raft_book
from raftxl.errors import RaftError
from raftxl.hosts.headless import Book, read_book
from raftxl.notices import collect_warnings, warn
from raftxl.output import check_destination, write_whole
from raftxl.readers.tables.files import read_bytes

# A raft's report takes nothing from these sheets but their warnings, so they may be deleted.
_NOT_REPORTED = ("Working", "Walls", "Reliability", "Maps", "Sections", "Comparison")


def write_report(
    book: str | os.PathLike[str], output: str | os.PathLike[str], *, force: bool = False
) -> tuple[str, list[str]]:
    """Write a workbook's report as a .pdf, or a raft's bar plan as a .dxf.

    Return the verdict and the warnings. An existing file is replaced only if `force` is true.
    """
    source, path = Path(book), Path(output)
    suffix = path.suffix.lower()
    if suffix not in (".pdf", ".dxf"):
        raise RaftError(f"{path} is not a report's name. End it with .pdf, or .dxf for the bars.")
    check_destination(path, force=force)
    with collect_warnings() as warnings:
        opened = _open_up_to_date(source)
        content, on_opening = opened.package.to_bytes(), list(warnings)
        if is_raft_book(opened):
            written, verdict = _raft_report(source.name, suffix, opened, content, on_opening)
        elif suffix == ".dxf":
            raise RaftError(
                f"{source.name} is not a raft workbook, so it has no bars. Write a .pdf."
            )
        else:
            from raftxl.books.reporting.sheets import sheets_pdf

            written, verdict = sheets_pdf(opened, content, source.name, on_opening)
    write_whole(path, written, force=force)
    return verdict, warnings


def _open_up_to_date(source: Path) -> Book:
    """Read a workbook and bring it up to date. Refuse it if it has lost what its report needs."""
    saved = read_book(read_bytes(source), source.name)
    # This comes first, as laying a workbook out afresh puts examples in place of lost inputs.
    damage.refuse_if_incomplete(saved, source.name, _NOT_REPORTED if is_raft_book(saved) else ())
    return up_to_date(saved)


def _raft_report(
    name: str, suffix: str, book: Book, content: bytes, on_opening: list[str]
) -> tuple[bytes, str]:
    """Return a raft's PDF or DXF, as `suffix` says, and its verdict.

    `name` is the workbook's file name, `content` its bytes, and `on_opening` the warnings from
    opening it.
    """
    from raftxl.books.reporting.raft import raft_calculation
    from raftxl.books.reporting.sheets import site_pages
    from raftxl.report.raft import raft_pdf

    calculation = raft_calculation(book, name, on_opening)
    for message in calculation.warnings:
        warn(message)
    if suffix == ".pdf":
        return raft_pdf(calculation, site_pages(book, content)), str(calculation.verdict)
    from raftxl.report.raft.dxf import bar_plan_dxf

    return bar_plan_dxf(calculation), str(calculation.verdict)
