"""Builds the add-in raftxl.xlam from the installed xlwings, and puts it where Excel loads it.

xlwings is never imported here: on Windows its exit handler ends any Excel that has no window.
"""

import functools
import os
import re
import sys
import tempfile
import zipfile
from importlib import metadata
from pathlib import Path

from pyopenvba import ExcelFile  # type: ignore[import-untyped]
from pyopenvba.exceptions import PyOpenVBAError  # type: ignore[import-untyped]

from raftxl.errors import RaftError
from raftxl.hosts.excel import modules
from raftxl.hosts.excel.modules import FILE_NAME, STARTER, Installation
from raftxl.hosts.interpreter import run_as_host
from raftxl.output import write_whole

# The VBA modules that belong to the workbook or a sheet. These are overwritten, and not deleted.
_SHEET_MODULE = re.compile(r"ThisWorkbook|Sheet\d+")


def build(installation: Installation | None = None) -> bytes:
    """The add-in's file, which is xlwings' blank add-in with raftxl's VBA in place of its own.

    xlwings' VBA must go, because it takes the interpreter from the active workbook, and lets any
    cell run Python.
    """
    sources = modules.sources(installation or this_installation())
    with tempfile.TemporaryDirectory() as folder, ExcelFile(_blank_addin()) as addin:
        project = addin.vba_project()
        for name in addin.module_names():
            if not _SHEET_MODULE.fullmatch(name):
                project.delete_module(name)
        for name, source in sources.items():
            put = addin.set_module if _SHEET_MODULE.fullmatch(name) else project.add_module
            put(name, source.replace("\n", "\r\n"))
        addin.save(Path(folder, FILE_NAME))
        return Path(folder, FILE_NAME).read_bytes()


def this_installation() -> Installation:
    """The running Python, with the DLLs that its xlwings names in its own blank add-in."""
    with ExcelFile(_blank_addin()) as blank:
        names = dict(re.findall(r'Lib "xlwings(32|64)(-[^"]+\.dll)"', blank.get_module("xlwings")))
    if set(names) != {"32", "64"}:
        raise RaftError(
            'This xlwings is not one that raftxl knows. Run: pip install "xlwings<0.38"'
        )
    dll32, dll64 = (f"xlwings{bits}{names[bits]}" for bits in ("32", "64"))
    shipped = [file.locate() for file in _xlwings().files or [] if file.name == dll64]
    folder = os.path.normpath(Path(shipped[0]).parent) if shipped else sys.prefix
    return Installation(sys.executable, folder, dll32, dll64)


def startup_path() -> Path:
    """The add-in's path in the start-up folder, whose files Excel opens and trusts.

    On Windows, the first call briefly starts an Excel with no window, to ask where that folder is.
    """
    roaming = os.environ.get("APPDATA") or Path.home() / "AppData/Roaming"
    return Path(_folder_that_excel_names() or Path(roaming, "Microsoft/Excel/XLSTART"), FILE_NAME)


@functools.cache
def _folder_that_excel_names() -> str | None:
    """Excel's start-up folder, which a firm may have moved, or None if Excel cannot be asked.

    This starts an Excel of its own, with no window.
    """
    if sys.platform != "win32":
        return None
    ask = "import win32com.client as com; excel = com.DispatchEx('Excel.Application'); "
    try:
        return run_as_host(ask + "folder = excel.StartupPath; excel.Quit(); print(folder)")
    except RaftError:
        return None


def install(path: Path, *, force: bool = False) -> None:
    """Write the add-in. One that raftxl wrote before is replaced without `force`."""
    write_whole(path, build(), force=force or interpreter(path) is not None)


def uninstall(path: Path) -> bool:
    """Remove the add-in if raftxl wrote it, and say whether it did."""
    if interpreter(path) is None:
        return False
    try:
        path.unlink()
    except PermissionError:
        raise RaftError(f"Cannot remove {path}. Close Excel and try again.") from None
    return True


def interpreter(path: Path) -> str | None:
    """The Python that an add-in starts, or None if raftxl did not write it."""
    return modules.interpreter_in(_sources_in(path).get(STARTER, ""))


def is_current(path: Path) -> bool:
    """Whether an add-in holds the VBA that this raftxl would write, ignoring case and spacing."""
    found = _sources_in(path)
    return all(
        " ".join(source.lower().split()) in " ".join(found.get(name, "").lower().split())
        for name, source in modules.sources(this_installation()).items()
    )


def _sources_in(path: Path) -> dict[str, str]:
    """The VBA of each module of an add-in, by name. A missing or unreadable file has none."""
    try:
        with ExcelFile(path) as addin:
            return dict(addin.vba_modules())
    except (FileNotFoundError, IsADirectoryError, PyOpenVBAError, zipfile.BadZipFile):
        return {}


def _xlwings() -> metadata.Distribution:
    """The installed package's metadata, which locates its files without importing it."""
    try:
        return metadata.distribution("xlwings")
    except metadata.PackageNotFoundError:
        raise RaftError("xlwings is not installed. Run: pip install xlwings") from None


def _blank_addin() -> Path:
    """The path of the empty add-in that comes with xlwings."""
    return Path(str(_xlwings().locate_file("xlwings/quickstart_addin.xlam")))
