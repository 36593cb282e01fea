"""`raftxl report`, which writes a workbook's calculation as a PDF, or a raft's bars as a DXF."""

from pathlib import Path
from typing import Annotated

import typer

from raftxl.cli.app import Force, app


@app.command()
def report(
    book: Annotated[Path, typer.Argument(metavar="BOOK", help="A workbook made from a template.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A .pdf, or a .dxf for a raft's bar plan."
        ),
    ],
    force: Force = False,
) -> None:
    """Calculate a workbook afresh, and write a report to sign or a bar plan."""
    from raftxl.books.reporting import write_report

    verdict, warnings = write_report(book, output, force=force)
    for warning in warnings:
        typer.echo(" ".join(["raftxl: warning:", *warning.split()]), err=True)
    typer.echo(f"{output}: written\n{verdict}")
