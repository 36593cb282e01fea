"""`raftxl attach`, which adds a sheet for reliability to a copy of the user's own workbook."""

from pathlib import Path
from typing import Annotated

import typer

from raftxl.cli.app import Force, app
from raftxl.errors import RaftError, quoted


@app.command()
def attach(
    book: Annotated[Path, typer.Argument(metavar="BOOK", help="Your workbook, .xlsx or .xlsm.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The copy to write.")
    ],
    margin: Annotated[
        str | None,
        typer.Option(
            metavar="FORMULA",
            help='What is below zero at failure, such as "B26-1". Attaching again keeps the last.',
        ),
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=SCATTER",
            help='An input, such as "phi=lognormal 10%" or "B7=normal sd=0.5". Repeatable.',
        ),
    ] = None,
    force: Force = False,
) -> None:
    """Add a live Reliability sheet to a copy of your own workbook."""
    from raftxl.books import attach as attaching
    from raftxl.output import check_destination, write_whole
    from raftxl.readers.tables.files import read_bytes

    check_destination(output, force=force)
    content = read_bytes(book)
    attached = attaching.attach(content, margin, vary or [], str(book))
    if output.suffix.casefold() != book.suffix.casefold():
        raise RaftError(f"The copy must end in {book.suffix}, as {book.name} does.")
    write_whole(output, attached.content, force=force)
    typer.echo(f"Wrote {output}, with the sheet {attached.tab}.")
    if attached.message:
        typer.echo(attached.message)
        return
    typer.echo("Give scatter to the uncertain inputs, on that sheet or with --vary:")
    for variable, value in attached.variables:
        name = f" ({variable.name})" if variable.name else ""
        typer.echo(f"  {f'{variable.cell}{name}':<24} {quoted(value):>10}  {variable.label}")
