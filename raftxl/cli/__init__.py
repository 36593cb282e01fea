"""The command line. Bad input gives one line on standard error, never a traceback.

`app` is the `raftxl` command, and `main` imports every module here so that each can add its own
subcommands. Those mostly read options and print, and leave the work to the rest of the package.
Slow imports are made within a command, so that the others start quickly.

- `new` has `new` and `design`, and `headless` has `batch` and `calc`.
- `install` has `install`, `uninstall` and `doctor`.
- `attach`, `demo`, `report` and `site` each have the command of that name.

A command's docstring is the help that its users see.
"""

import importlib
import io
import pkgutil
import sys
from collections.abc import Sequence
from typing import NoReturn

import typer

from raftxl.cli.app import app
from raftxl.errors import RaftError
from raftxl.notices import collect_warnings
from raftxl.threads import prefer_one_thread


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command in `arguments`, or else the process's own, and exit with its status.

    The status is 0 for success, 1 for bad input or a failure to calculate, 2 for a misused command,
    and 130 if it was interrupted.
    """
    prefer_one_thread()
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # β, in a Windows pipe too
    try:
        with collect_warnings() as warnings:  # those that the command did not show itself
            status = app(arguments, prog_name="raftxl", standalone_mode=False)
    except RaftError as error:
        # If the cause was a full disk, the half-written file fails again as Python cleans it up.
        # Keep that second error from printing a traceback.
        if error.__cause__:
            sys.unraisablehook = lambda _: None
        _fail(str(error), 1)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error), 1)
    except ModuleNotFoundError as error:
        _fail(f"The package {error.name} is missing. Install raftxl again with pip.", 1)
    except (typer.Abort, KeyboardInterrupt):
        _fail("Interrupted.", 130)
    except Exception as error:
        # Typer has moved its usage errors between packages; they all have this method.
        if not hasattr(error, "format_message"):
            raise
        _fail(error.format_message(), 2)
    for message in warnings:
        print("raftxl: warning:", *message.split(), file=sys.stderr)
    sys.exit(status if isinstance(status, int) else 0)


def _fail(message: str, status: int) -> NoReturn:
    """Print any message as one line on standard error, and exit with that status."""
    if message:
        print("raftxl:", *message.split(), file=sys.stderr)
    sys.exit(status)
