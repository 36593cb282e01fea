"""The checks that `raftxl doctor` makes of an installation. Each fault comes with its remedy.

They cover Python, the packages, a calculation, and each *host* (Excel and LibreOffice). Where it
can, a check makes a real call of RAFT_BETA whose answer is known.
"""

import contextlib
import math
import platform
import sys
import tempfile
from dataclasses import dataclass, replace
from importlib import metadata
from pathlib import Path
from typing import Literal

import raftxl
from raftxl.errors import RaftError
from raftxl.hosts import interpreter
from raftxl.hosts.libreoffice import profile, program

# R − S with R ~ N(10, 3) and S ~ N(2.5, 4) has β = (10 − 2.5) / √(3² + 4²) = 1.5.
_LIMIT_STATE, _BETA = "R - S", 1.5
_VARIABLES: list[list[str | float]] = [
    ["name", "distribution", "mean", "sd"],
    ["R", "normal", 10, 3],
    ["S", "normal", 2.5, 4],
]
_PACKAGES = ("numpy", "scipy", "openpyxl", "xlwings", "formualizer", "pyopenvba")
_REINSTALL = "Install raftxl again with pip."


@dataclass(frozen=True)
class Finding:
    """The outcome of one check, with the sentences to print.

    For a host, "absent" means that it is not available on this computer, and "unused" that raftxl
    is not set up in it.
    """

    subject: str
    state: Literal["ok", "fault", "unused", "absent"]
    text: str


def examine(given_profile: str | None = None) -> list[Finding]:
    """Make every check. `given_profile` is the LibreOffice profile that the user named, if any.

    A host in which raftxl is not set up is a fault only if it was named, or no other host works.
    """
    hosts = [_excel(), _libreoffice(given_profile)]
    if not any(host.state == "ok" for host in hosts):
        hosts = [replace(h, state="fault") if h.state == "unused" else h for h in hosts]
    return [_python(), _packages(), _calculation(), *hosts]


def require_libreoffice_call(folder: Path) -> None:
    """Raise an error unless LibreOffice, with the profile in `folder`, calculates a trial cell.

    It runs on a copy of the profile, which may be in use.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        copy = Path(scratch, "profile")
        profile.copy_installation(folder, copy)
        shown = trial_cell(copy, Path(scratch))
        log = copy / profile.LOG
        logged = log.read_text(encoding="utf-8", errors="replace").strip() if log.exists() else None
    if isinstance(shown, float) and math.isclose(shown, _BETA, abs_tol=1e-6):
        return
    if logged:
        remedy = f"Python said: {' '.join(logged.splitlines()[-2:])} {_REINSTALL}"
    else:
        remedy = (
            "Install its Python support (python3-uno on Debian and Ubuntu, libreoffice-pyuno on "
            "Fedora), and see that macros are not disabled altogether."
        )
    raise RaftError(f"In LibreOffice a trial RAFT_BETA gave {shown}, not {_BETA}. {remedy}")


def trial_cell(folder: Path, scratch: Path) -> object:
    """What LibreOffice, with the profile in `folder`, shows for a RAFT_BETA that should be 1.5.

    The trial workbook is written in the folder `scratch`.
    """
    import openpyxl

    book = openpyxl.Workbook()
    for row in _VARIABLES:
        book.worksheets[0].append(row)
    book.worksheets[0]["A4"] = f'=RAFT_BETA("{_LIMIT_STATE}",A1:D3)'
    trial, calculated = scratch / "trial.xlsx", scratch / "calculated/trial.xlsx"
    book.save(trial)
    said = program.run(
        folder, "--convert-to", "xlsx", "--outdir", str(calculated.parent), str(trial)
    )
    if not calculated.exists():
        raise RaftError(
            f"LibreOffice could not convert a workbook. Is Calc installed? It said: {said}"
        )
    return openpyxl.load_workbook(calculated, data_only=True).worksheets[0]["A4"].value


def _python() -> Finding:
    """Check that a spreadsheet which starts this Python would find this raftxl."""
    try:
        interpreter.require_usable()
    except RaftError as error:
        return Finding("Python", "fault", str(error))
    versions = f"{platform.python_version()} with raftxl {raftxl.__version__}"
    return Finding("Python", "ok", f"{versions}, at {sys.executable}")


def _packages() -> Finding:
    """Check that the main packages are installed, and list their versions."""
    try:
        versions = [f"{name} {metadata.version(name)}" for name in _PACKAGES]
    except metadata.PackageNotFoundError as error:
        return Finding("Packages", "fault", f"{error.name} is missing. {_REINSTALL}")
    return Finding("Packages", "ok", ", ".join(versions))


def _calculation() -> Finding:
    """Check that RAFT_BETA is right in a new Python, started as a spreadsheet starts it."""
    call = f"RAFT_BETA({_LIMIT_STATE!r}, {_VARIABLES!r})"
    try:
        _require_beta(f"from raftxl.functions import RAFT_BETA; print({call})")
    except RaftError as error:
        return Finding("Calculation", "fault", f"{error} {_REINSTALL}")
    return Finding("Calculation", "ok", f"RAFT_BETA gives the known β = {_BETA}")


def _require_beta(code: str) -> None:
    """Run `code` in a new Python, and raise an error unless it prints the known β."""
    printed = interpreter.run_as_host(code)
    with contextlib.suppress(ValueError):
        if math.isclose(float(printed), _BETA, abs_tol=1e-6):
            return
    raise RaftError(f"A trial RAFT_BETA gave {printed}, not {_BETA}.")


def _excel() -> Finding:
    """Check that the add-in is in place and current, and that a call by its route calculates."""
    if platform.system() != "Windows":
        return Finding("Excel", "absent", "Its live cells need Windows.")
    from raftxl.hosts.excel import addin

    path, remedy = addin.startup_path(), "Close Excel and run: raftxl install excel"
    if not path.exists():
        return Finding("Excel", "unused", f"Not set up. {remedy}")
    try:
        _require_match(addin.interpreter(path), addin.is_current(path), remedy)
        _require_excel_call()
    except RaftError as error:
        return Finding("Excel", "fault", str(error))
    advice = "To try it in Excel itself, open the file that raftxl demo --self-test writes."
    return Finding(
        "Excel",
        "ok",
        f"{path} is in place, and a call through its DLL and COM calculates. {advice}",
    )


def _require_excel_call() -> None:
    """Raise an error unless a call through xlwings' DLL and COM gives the known β."""
    from raftxl.hosts.excel import addin, modules

    remedy = "Run: pip install --force-reinstall xlwings pywin32"
    installation = addin.this_installation()
    for name in (installation.dll32, installation.dll64):
        if not Path(installation.dll_folder, name).exists():
            raise RaftError(f"{name} is missing from {installation.dll_folder}. {remedy}")
    # The DLL says only that Python ended, so a fault in starting it is looked for first.
    try:
        interpreter.run_as_host(f"import {modules.SERVER}, xlwings.com_server")
        _require_beta(
            "from raftxl.hosts.excel import addin, client; "
            "server = client.Client(addin.this_installation()); "
            f"print(server.value('RAFT_BETA', {_LIMIT_STATE!r}, {_VARIABLES!r}))"
        )
    except RaftError as error:
        raise RaftError(f"{error} {remedy}") from error


def _libreoffice(given: str | None) -> Finding:
    """Check that raftxl is in the given or the usual profile, and that a cell calculates."""
    folder = program.profile_folder(given)
    remedy = "Run: raftxl install libreoffice" + (f' --profile "{folder}"' if given else "")
    installed = profile.is_installed(folder)
    if program.find_soffice() is None and not (installed or given):
        return Finding("LibreOffice", "absent", "Not found. raftxl calc works without it.")
    if not installed:
        return Finding("LibreOffice", "fault" if given else "unused", f"Not set up. {remedy}")
    try:
        _require_match(profile.interpreter(folder), profile.is_current(folder), remedy)
        require_libreoffice_call(folder)
    except RaftError as error:
        return Finding("LibreOffice", "fault", str(error))
    return Finding("LibreOffice", "ok", f"Set up in {folder}, and a real cell calculates.")


def _require_match(python: str | None, is_current: bool, remedy: str) -> None:
    """Raise an error unless a host is set up for this Python and this raftxl.

    `python` is the interpreter that the host starts, or None if that cannot be read. It counts as
    this one if it is in the same folder. `is_current` says whether the installed files are those
    that this raftxl would write.
    """
    if python is not None and Path(python).parent != Path(sys.executable).parent:
        where = "another Python" if Path(python).exists() else "a Python that is gone"
        raise RaftError(f"It is set up to use {where}, {python}. {remedy}")
    if python is None or not is_current:
        raise RaftError(f"What is installed is damaged, or from another version. {remedy}")
