"""The bridge, which takes calls from LibreOffice's Basic and passes them to the worker.

The *worker* is a process of raftxl's own Python (see `worker`). This file runs in LibreOffice's
Python, from a copy in the user's profile. That Python may be old and has none of raftxl's packages,
so use only the standard library here.
"""

from __future__ import annotations

import contextlib
import json
import os
import queue
import struct
import subprocess
import threading
import time
from pathlib import Path
from typing import Any

SETTINGS_FILE, LOG_FILE = "settings.json", "worker.log"

# Calc's own number for each error value. Any other error is shown as #VALUE!.
_CALC_ERRORS = {"#NUM!": 503, "#VALUE!": 519, "#NAME?": 525, "#N/A": 32767}
# Environment variables that start like this are LibreOffice's, and would mislead the worker.
_HOST_VARIABLES = ("PYTHON", "__PYVENV", "LD_LIBRARY_PATH", "DYLD_")


class Worker:
    """One running worker, which ends by itself when its pipes close.

    `folder` holds the settings, which give its command and time limits, and the log of its errors.
    """

    def __init__(self, folder: Path) -> None:
        self.settings = json.loads((folder / SETTINGS_FILE).read_text(encoding="utf-8"))
        with (folder / LOG_FILE).open("ab") as log:
            self.process = subprocess.Popen(
                self.settings["command"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=Path(self.settings["command"][0]).parent,
                env={k: v for k, v in os.environ.items() if not k.startswith(_HOST_VARIABLES)},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )

    def ask(self, request: bytes) -> bytes:
        """Send one request, and return the reply. Each is a line of JSON.

        A busy worker sends blank lines to show that it is alive. This raises `TimeoutError` if it
        falls silent or takes too long in all, and `EOFError` if it ends.
        """
        # A frozen worker blocks a write as well as a read, so a thread does both.
        lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._exchange, args=(request, lines), daemon=True).start()
        deadline = time.monotonic() + self.settings["max_call_seconds"]
        while time.monotonic() < deadline:
            try:
                line = lines.get(timeout=self.settings["max_silent_seconds"])
            except queue.Empty:
                silence = self.settings["max_silent_seconds"]
                raise TimeoutError(f"Python did not respond for {silence:g} s.") from None
            if not line:
                raise EOFError("Python ended.")
            if line.strip():
                return line
        raise TimeoutError(f"It timed out after {self.settings['max_call_seconds']:g} s.")

    def stop(self) -> None:
        self.process.kill()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(timeout=5)

    def _exchange(self, request: bytes, lines: queue.SimpleQueue[bytes]) -> None:
        """Write the request, and queue each line up to the reply, or b"" if the pipe closes."""
        assert self.process.stdin is not None
        assert self.process.stdout is not None
        with contextlib.suppress(OSError):
            self.process.stdin.write(request + b"\n")
            self.process.stdin.flush()
            for line in self.process.stdout:
                lines.put(line)
                if line.strip():
                    return
        lines.put(b"")


class Bridge:
    """Passes each call to the worker.

    If the worker cannot start, ends or times out, the call *fails*: it gives #VALUE!, and the next
    call starts a new worker. Only the bridge knows why a call failed, so it answers RAFT_WHY about
    that call itself. RAFT_WHY("RAFT_VERSION") gives the latest message in `failures`.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.worker: Worker | None = None
        # The arguments and the message of each function whose last call failed, the latest last.
        self.failures: dict[str, tuple[list[Any], str]] = {}
        self.lock = threading.Lock()
        with contextlib.suppress(OSError):
            (folder / LOG_FILE).unlink()  # the log holds one run of LibreOffice

    def call(self, name: str, arguments: Any) -> tuple[tuple[float | str, ...], ...]:
        """The result of a RAFT_ function, as rows for Calc. It starts a worker if need be."""
        # RAFT_WHY's subject is the function that it asks about, which is its first argument.
        explaining = name == "RAFT_WHY" and len(arguments) > 0
        subject = str(arguments[0]).upper() if explaining else name
        given = list(arguments[1:] if explaining else arguments)
        with self.lock:
            if explaining and (known := self._known_failure(subject, given)):
                return ((known,),)
            try:
                if self.worker is None or self.worker.process.poll() is not None:
                    self.worker = Worker(self.folder)
                rows = json.loads(self.worker.ask(json.dumps([name, arguments]).encode("ascii")))
            except Exception as failure:
                message = self._give_up(subject, failure)
                self.failures.pop(subject, None)
                self.failures[subject] = given, message
                return ((message if explaining else _error_value("#VALUE!"),),)
            self.failures.pop(subject, None)
            return tuple(tuple(map(_for_calc, row)) for row in rows)

    def _known_failure(self, subject: str, given: list[Any]) -> str | None:
        """The message if the function `subject` last failed with these arguments, or else None."""
        if subject == "RAFT_VERSION" and self.failures:
            return list(self.failures.values())[-1][1]
        arguments, message = self.failures.get(subject, (None, None))
        return message if arguments == given else None

    def _give_up(self, name: str, failure: Exception) -> str:
        """Stop the worker, log the failure, and return a message about it for the sheet."""
        if self.worker is not None:
            self.worker.stop()
            self.worker = None
        path, said = self.folder / LOG_FILE, ""
        with (
            contextlib.suppress(OSError),
            path.open("a+", encoding="utf-8", errors="replace") as log,
        ):
            log.seek(0)
            # A blank line follows each earlier failure, so this is the worker's last line.
            said = log.read().rpartition("\n\n")[2].strip().rpartition("\n")[2]
            log.write(f"{name}: {failure!r}\n\n")
        if isinstance(failure, TimeoutError):
            return f"{name} was stopped. {failure} The limit is in {self.folder / SETTINGS_FILE}."
        if isinstance(failure, EOFError):
            return " ".join(f"{name} failed: {failure} {said} Run: raftxl doctor".split())
        return f"Python could not start: {failure}. Run: raftxl doctor"


def _for_calc(cell: float | str | dict[str, str]) -> float | str:
    """A cell of the worker's reply as Calc takes it."""
    return _error_value(cell["error"]) if isinstance(cell, dict) else cell


def _error_value(code: str) -> float:
    """The number for an error value. Calc holds one as a NaN with a code in its low bits."""
    bits = 0x7FF8_0000_0000_0000 | _CALC_ERRORS.get(code, _CALC_ERRORS["#VALUE!"])
    value: float = struct.unpack("<d", struct.pack("<Q", bits))[0]
    return value


_bridges: list[Bridge] = []  # the process's one bridge, once it has been made


def getComponentFactory(*_: object) -> object:
    """Return the object whose `callFunction` Basic calls. LibreOffice's Python loader calls this.

    The loader expects a factory of components, but passes on whatever it gets. So Basic can use the
    result directly, and no extension has to be registered.
    """
    import unohelper
    from com.sun.star.sheet import XFunctionAccess

    if not _bridges:
        _bridges.append(Bridge(Path(__file__).parent))

    class Functions(unohelper.Base, XFunctionAccess):  # type: ignore[misc]
        def callFunction(self, name: str, arguments: Any) -> object:
            return _bridges[0].call(name, arguments)

    return Functions()
