"""Calls a function as the add-in's VBA does, through xlwings' DLL and COM, but without Excel.

`raftxl doctor` uses it to test that route. It needs Windows. The *server* is the Python process
that the DLL starts, and the DLL ends it when this process ends.
"""

import contextlib
import ctypes
import importlib
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from raftxl.errors import RaftError
from raftxl.hosts.excel.modules import SERVER, Installation

_START_IF_NEEDED = 1
# COM's code for a value that is text.
_VT_BSTR = 8


class _Variant(ctypes.Structure):
    """COM's VARIANT: the type's code in `kind[0]`, and then the value, which here is a pointer."""

    _fields_ = (("kind", ctypes.c_ushort * 4), ("value", ctypes.c_void_p), ("_", ctypes.c_void_p))


class Client:
    """A connection to the server, which is started if it is not running."""

    def __init__(self, installation: Installation) -> None:
        self._com = importlib.import_module("pythoncom")  # importing it starts COM
        self._server = self._com.ObjectFromAddress(_start(installation), self._com.IID_IDispatch)

    def CallUDF(self, module: str, name: str, arguments: Sequence[object]) -> Any:
        """Call the function `name` of a module in the server. Each argument is a value, or rows.

        The reply is the result's height, its width, and then its cells row by row.
        """
        variant = importlib.import_module("win32com.client").VARIANT
        com, method = self._com, self._server.GetIDsOfNames("CallUDF")
        sent = [variant(com.VT_VARIANT, each) for each in arguments]
        given = variant(com.VT_ARRAY | com.VT_VARIANT, sent)
        # The 0 is COM's neutral locale, and True asks for the result.
        return self._server.Invoke(method, 0, com.DISPATCH_METHOD, True, module, name, given)

    def value(self, name: str, *arguments: object) -> object:
        """The first cell of a RAFT_ function's result."""
        _height, _width, first, *_ = self.CallUDF(SERVER, name, arguments)
        return first


def _start(installation: Installation) -> int:
    """Have the DLL start the server, and return the address of the server's COM interface.

    The DLL reports a failure by giving text in place of that interface.
    """
    if sys.platform != "win32":
        raise RaftError("The DLL of xlwings needs Windows.")
    path = Path(
        installation.dll_folder, installation.dll64 if sys.maxsize > 2**32 else installation.dll32
    )
    try:
        activate = ctypes.WinDLL(str(path)).XLPyDLLActivateAuto
    except OSError as error:
        raise RaftError(f"{path} does not load: {error}") from error
    result = _Variant()
    with contextlib.chdir(installation.folder):
        activate(ctypes.byref(result), installation.command.encode("ascii"), _START_IF_NEEDED)
    if result.kind[0] == _VT_BSTR:
        raise RaftError(" ".join(ctypes.wstring_at(result.value).split()))
    return int(result.value)
