"""Finds LibreOffice, and runs it with no window.

A *profile* is the folder of a user's LibreOffice settings and macros.
"""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from raftxl.errors import RaftError

MAX_RUN_SECONDS = 300


def find_soffice() -> Path | None:
    """The path of the program that starts LibreOffice, or None if it is not found."""
    return next((path for path in _candidates() if path.is_file()), None)


def require_soffice() -> Path:
    if soffice := find_soffice():
        return soffice
    raise RaftError(
        "LibreOffice was not found. Install it from libreoffice.org, or add the folder that "
        "holds soffice to PATH."
    )


def system_python() -> str | None:
    """The Python that a Linux distribution's LibreOffice uses, or None if it brings its own."""
    soffice = find_soffice()
    if sys.platform != "linux" or soffice is None or soffice.resolve().with_name("python").exists():
        return None
    return "/usr/bin/python3"


def profile_folder(given: str | Path | None = None) -> Path:
    """The profile's folder, from a path or a file URL, or else the user's usual one."""
    if given is None:
        return _usual_profile()
    if str(given).startswith("file:"):
        given = url2pathname(urlparse(str(given)).path)
    return Path(given).expanduser().resolve()


def command(profile: Path, *arguments: str) -> list[str]:
    """The command line that runs LibreOffice with no window, and with this profile."""
    where = f"-env:UserInstallation={profile.resolve().as_uri()}"
    return [str(require_soffice()), where, "--headless", "--norestore", *arguments]


def environment() -> dict[str, str]:
    """This process's variables, less those that would mislead LibreOffice's own Python."""
    return {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}


def run(profile: Path, *arguments: str, seconds: float = MAX_RUN_SECONDS) -> str:
    """Run LibreOffice without a window until it ends, and give what it printed."""
    with subprocess.Popen(
        command(profile, *arguments),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=environment(),
        start_new_session=True,
    ) as process:
        try:
            return process.communicate(timeout=seconds)[0].decode(errors="replace").strip()
        except subprocess.TimeoutExpired:
            raise RaftError(f"LibreOffice did not finish in {seconds:g} s.") from None
        finally:
            stop(process)


def stop(process: subprocess.Popen[bytes]) -> None:
    """Kill a LibreOffice that was started in a new session, if it is still running.

    `soffice` is only a launcher, so the processes that it started are killed too.
    """
    if process.poll() is not None:
        return
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    else:
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def _candidates() -> Iterator[Path]:
    """Yield the places where `soffice` may be: first on PATH, and then the usual ones."""
    for name in ("soffice", "libreoffice"):
        if found := shutil.which(name):
            yield Path(found)
    if sys.platform == "win32":
        for variable in ("ProgramW6432", "ProgramFiles", "ProgramFiles(x86)"):
            if folder := os.environ.get(variable):
                # soffice.com, unlike soffice.exe, waits for LibreOffice to end.
                yield from sorted(Path(folder).glob("LibreOffice*/program/soffice.com"))
    elif sys.platform == "darwin":
        for applications in (Path("/Applications"), Path.home() / "Applications"):
            yield applications / "LibreOffice.app/Contents/MacOS/soffice"
    else:
        for parent in ("/usr/lib", "/usr/lib64", "/usr/local/lib", "/opt"):
            yield from sorted(Path(parent).glob("libreoffice*/program/soffice"), reverse=True)


def _usual_profile() -> Path:
    # "4" names the profile's format, and has not changed since version 4.
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming", "LibreOffice/4")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice/4")
