"""`raftxl report`: a workbook's calculation as PDF, from its present inputs."""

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
_NOT_REPORTED = ("Working", "Reliability", "Maps", "Sections", "Comparison")


def write_report(
    book: str | os.PathLike[str], output: str | os.PathLike[str], *, force: bool = False
) -> tuple[str, list[str]]:
    """Write a .pdf, or a raft's bar plan as .dxf. Gives the verdict and the warnings."""
    source, path = Path(book), Path(output)
    suffix = path.suffix.lower()
    if suffix not in (".pdf", ".dxf"):
        raise RaftError(f"{path} is not a report's name. End it with .pdf, or .dxf for the bars.")
    check_destination(path, force=force)
    with collect_warnings() as warnings:
        opened = _opened(source)
        content, on_opening = opened.package.to_bytes(), list(warnings)
        if is_raft_book(opened):
            written, verdict = _raft(source.name, suffix, opened, content, on_opening)
        elif suffix == ".dxf":
            raise RaftError(
                f"{source.name} is not a raft workbook, so it has no bars. Write a .pdf."
            )
        else:
            from raftxl.books.reporting.sheets import sheets_pdf

            written, verdict = sheets_pdf(opened, content, source.name, on_opening)
    write_whole(path, written, force=force)
    return verdict, warnings


def _opened(source: Path) -> Book:
    """The workbook, brought up to date. It is refused if it has lost what its report needs."""
    saved = read_book(read_bytes(source), source.name)
    # This comes first, as laying a workbook out afresh puts examples in place of lost inputs.
    damage.refuse_if_incomplete(saved, source.name, _NOT_REPORTED if is_raft_book(saved) else ())
    return up_to_date(saved)


def _raft(
    name: str, suffix: str, book: Book, content: bytes, on_opening: list[str]
) -> tuple[bytes, str]:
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
