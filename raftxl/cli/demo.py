"""`raftxl demo`, which writes the worked examples, or the workbook that tests the add-in."""

from pathlib import Path
from textwrap import indent
from typing import Annotated

import typer

from raftxl.cli.app import Force, app


@app.command()
def demo(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="The folder to write them in.")
    ] = Path("raftxl-demo"),
    self_test: Annotated[
        bool, typer.Option("--self-test", help="Write the add-in's self-test workbook instead.")
    ] = False,
    force: Force = False,
) -> None:
    """Write the papers' examples, then design an L-shaped building and write its report."""
    from raftxl.books.demo import write_demo, write_self_test

    if self_test:
        lines = write_self_test(folder, force=force)
    else:
        lines = write_demo(
            folder, force=force, progress=lambda text: typer.echo(indent(text, "    "))
        )
    for line in lines:
        typer.echo(line)
