"""`raftxl install`, `raftxl uninstall` and `raftxl doctor`.

They set up, remove and check the add-in, by which a *host*, Excel or LibreOffice, calls the RAFT_
functions. A *profile* is the folder in which LibreOffice keeps one user's settings and macros.
"""

import platform
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from raftxl.cli.app import Force, app
from raftxl.errors import RaftError

install_app = typer.Typer(no_args_is_help=True, help="Make RAFT_ formulas live in a spreadsheet.")
app.add_typer(install_app, name="install")

Profile = Annotated[
    str | None,
    typer.Option(
        "--profile",
        metavar="DIR",
        help="The LibreOffice profile, as -env:UserInstallation names it. Default: your own.",
    ),
]


class Host(StrEnum):
    EXCEL = "excel"
    LIBREOFFICE = "libreoffice"


@install_app.command("excel")
def install_excel(
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Only build the add-in, as this file."),
    ] = None,
    force: Force = False,
) -> None:
    """Build raftxl.xlam for this Python, and put it where Excel on Windows loads it."""
    from raftxl.hosts.excel import addin
    from raftxl.hosts.interpreter import require_usable
    from raftxl.output import write_whole

    if output is not None:
        if output.suffix.lower() != ".xlam":
            raise RaftError(f"{output} does not end in .xlam, so Excel would not load it.")
        write_whole(output, addin.build(), force=force)
        typer.echo(f"Built {output}, which starts {sys.executable}.")
        return
    if platform.system() != "Windows":
        system = "macOS" if platform.system() == "Darwin" else platform.system()
        raise RaftError(
            f"xlwings gives Excel worksheet functions only on Windows, not on {system}. For live "
            "cells run raftxl install libreoffice; to recalculate a workbook run raftxl calc."
        )
    require_usable()
    addin.install(addin.startup_path(), force=force)
    typer.echo(f"Installed {addin.startup_path()}.")
    typer.echo("Start Excel afresh, and type =RAFT_VERSION() in a cell.")


@install_app.command("libreoffice")
def install_libreoffice(given: Profile = None) -> None:
    """Add the functions to LibreOffice Calc, and try one there."""
    from raftxl.hosts.diagnosis import require_libreoffice_call
    from raftxl.hosts.interpreter import require_usable
    from raftxl.hosts.libreoffice import profile, program

    folder = program.profile_folder(given)
    require_usable()
    profile.install(folder)
    require_libreoffice_call(folder)
    typer.echo(f"Installed in {folder}, and a trial cell calculates.")
    start = "Close LibreOffice, start it again" if profile.is_open(folder) else "Start Calc"
    typer.echo(f"{start}, and type =RAFT_VERSION() in a cell.")


@app.command()
def uninstall(
    host: Annotated[Host | None, typer.Argument(help="Default: both.")] = None,
    given: Profile = None,
) -> None:
    """Remove what raftxl install set up, and nothing else."""
    from raftxl.hosts.excel import addin
    from raftxl.hosts.libreoffice import profile, program

    if host is Host.EXCEL and given is not None:
        raise RaftError("--profile is for LibreOffice. Leave it out.")
    if host is not Host.LIBREOFFICE and given is None:
        _show_removal("Excel", addin.startup_path().parent, addin.uninstall(addin.startup_path()))
    if host is not Host.EXCEL:
        folder = program.profile_folder(given)
        _show_removal("LibreOffice", folder, profile.uninstall(folder))


@app.command()
def doctor(given: Profile = None) -> None:
    """Check the set-up, and say how to mend each fault."""
    from raftxl.hosts.diagnosis import examine

    findings = examine(given)
    for finding in findings:
        mark = {"ok": "ok", "fault": "FAULT"}.get(finding.state, "-")
        typer.echo(f"{mark:<6}{finding.subject:<13}{finding.text}")
    if faults := [finding.subject for finding in findings if finding.state == "fault"]:
        raise RaftError(f"To be mended: {', '.join(faults)}.")


def _show_removal(host: str, folder: Path, removed: bool) -> None:
    """Say whether the add-in was removed from a host's `folder`, or was never there."""
    typer.echo(f"{host}: removed from {folder}." if removed else f"{host}: nothing was installed.")
