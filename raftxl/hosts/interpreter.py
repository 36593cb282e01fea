"""Starts Python as a spreadsheet does, to find out beforehand whether that will work."""

import subprocess
import sys
import tempfile
from typing import IO

import raftxl
from raftxl.errors import RaftError

# Neither the host's PYTHON* variables nor the working folder may supply modules. Unlike -I,
# these flags still allow an installation made with `pip install --user`.
ISOLATION = ("-E", "-P")
MAX_TRIAL_SECONDS = 120


def run_as_host(code: str, interpreter: str = sys.executable) -> str:
    """Run one line of `code` in a new Python, and return the last line that it prints.

    If it prints nothing, that is the last line of its standard error. The Python is started with
    the flags that a spreadsheet uses. Any failure raises `RaftError`.
    """
    # A RaftError's message is printed alone. The class is known by its name, since raftxl may be
    # what fails to load.
    report = "print(e if type(e).__name__ == 'RaftError' else f'{type(e).__name__}: {e}')"
    # Leaving by os._exit skips xlwings' exit handler, which ends any Excel that has no window.
    script = f"import os\ntry: {code}\nexcept Exception as e: {report}; os._exit(1)\nos._exit(0)"
    # The output goes to files. A process that the code starts could hold a pipe open, and this
    # would then wait for ever.
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        try:
            run = subprocess.run(
                [interpreter, *ISOLATION, "-u", "-X", "utf8", "-c", script],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                timeout=MAX_TRIAL_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise RaftError(f"{interpreter} did not answer in {MAX_TRIAL_SECONDS} s.") from None
        except OSError as error:
            raise RaftError(f"{interpreter} does not run: {error}.") from error
        last_line = _last_line(output) or _last_line(errors)
    if run.returncode:
        raise RaftError(f"{interpreter} fails: {last_line.rstrip('.') or run.returncode}.")
    return last_line


def _last_line(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace").strip().rpartition("\n")[2]


def require_usable() -> None:
    """Refuse to point a spreadsheet at a Python in which it would not find this raftxl."""
    if "WindowsApps" in sys.base_prefix:
        raise RaftError(
            "This Python is from the Microsoft Store, and other programs cannot see the files "
            "that it writes. Install raftxl in a Python from python.org."
        )
    remedy = "Install raftxl into it with pip: a spreadsheet does not read PYTHONPATH."
    try:
        version = run_as_host("import raftxl; print(raftxl.__version__)")
    except RaftError as error:
        raise RaftError(f"{error} {remedy}") from error
    if version != raftxl.__version__:
        raise RaftError(f"{sys.executable} has raftxl {version}, not this one. {remedy}")
