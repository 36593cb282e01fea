"""The relay: runs the bridge in a process of its own, when LibreOffice cannot load Python itself.

The *bridge* passes calls from Basic to raftxl's Python, and normally runs inside LibreOffice. But a
Linux distribution's LibreOffice takes its Python's library from the first python3 on PATH, and
crashes if that is a virtual environment's. Basic then runs this file, from its copy in the profile,
in the system's Python, and talks to it through a named pipe. Use only the standard library and UNO
(LibreOffice's programming interface) here.
"""

from __future__ import annotations

import contextlib
import importlib
import os
import sys
import threading
import time
from typing import Any

WATCH_SECONDS = 0.1


def main(pipe: str) -> None:
    """Fork a process that serves `pipe` for as long as LibreOffice runs.

    The parent returns once the pipe is listening, or the child has died. So Basic can connect as
    soon as the parent has ended.
    """
    assert sys.platform == "linux"
    office, address = os.getppid(), f"pipe,name={pipe}"
    _let_go_of_inherited_files()
    if server := os.fork():
        while not _is_listening(address) and os.waitpid(server, os.WNOHANG) == (0, 0):
            time.sleep(0.005)
        return
    watch = threading.Thread(target=_end_with, args=(office,))
    watch.start()
    try:
        _accept(address)
        watch.join()
    finally:
        os._exit(0)  # Calc would wait for ever on a pipe that nothing serves


def _let_go_of_inherited_files() -> None:
    """Close the files inherited from LibreOffice, and point the standard streams at nothing."""
    os.closerange(3, 4096)  # 0, 1 and 2 are the standard streams
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in range(3):
        os.dup2(nowhere, stream)


def _end_with(process: int) -> None:
    """Wait until the process with this id has gone, and then end this one."""
    with contextlib.suppress(OSError):
        while True:
            os.kill(process, 0)
            time.sleep(WATCH_SECONDS)
    os._exit(0)


def _service(name: str) -> Any:
    """A new instance of the UNO service com.sun.star.`name`."""
    import uno

    return uno.getComponentContext().ServiceManager.createInstance(f"com.sun.star.{name}")


def _is_listening(address: str) -> bool:
    """Whether a trial connection to the pipe succeeds."""
    connector = _service("connection.Connector")
    from com.sun.star.connection import NoConnectException

    try:
        connector.connect(address).close()
    except NoConnectException:
        return False
    return True


def _accept(address: str) -> None:
    """Wait for Basic to connect, and then serve the bridge to it in the background."""
    acceptor = _service("connection.Acceptor")
    import unohelper
    from com.sun.star.bridge import XInstanceProvider

    functions = importlib.import_module("bridge").getComponentFactory()

    class Provider(unohelper.Base, XInstanceProvider):  # type: ignore[misc]
        def getInstance(self, _: str) -> object:
            return functions

    # The first connection is the parent's trial in `_is_listening`, and the second is Basic's.
    # UNO's own "bridge" then carries calls over it, by the UNO remote protocol (urp).
    acceptor.accept(address)
    _service("bridge.BridgeFactory").createBridge("", "urp", acceptor.accept(address), Provider())
    acceptor.stopAccepting()


if __name__ == "__main__":
    main(sys.argv[1])
