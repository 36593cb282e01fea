"""The `raftxl` command. Each other module in this package adds its subcommands to `app`."""

from typing import Annotated

import typer

import raftxl

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

Force = Annotated[bool, typer.Option("--force", help="Replace files that already exist.")]


def _show_version(asked: bool) -> None:
    """Print the version and stop, if --version was given."""
    if asked:
        typer.echo(f"raftxl {raftxl.__version__}")
        raise typer.Exit


@app.callback()
def _describe(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Reliability of raft foundations in Excel, LibreOffice and Python."""
