"""The Python process that serves Excel, and the functions that the add-in calls in it.

xlwings finds a function by its name in a module, so the last line puts each RAFT_ function here.
"""

import atexit
import os
import sys

import xlwings as xw

from raftxl.cells import Rows
from raftxl.errors import ErrorValue
from raftxl.functions.registry import FUNCTIONS
from raftxl.hosts.excel.udf import declare


def serve(class_id: str) -> None:
    """Answer Excel's calls as a COM server, under the class id that xlwings' DLL chose."""
    os.chdir(sys.prefix)  # Windows would keep the workbook's folder locked
    atexit.unregister(xw._xlwindows.cleanup)  # it ends any Excel that has no window
    xw.serve(class_id)


def _flattened(rows: Rows) -> list[object]:
    """A result as the VBA expects it: its height, its width, and then its cells row by row.

    COM cannot carry an error value, so that goes as its text, such as "#NUM!".
    """
    cells = [cell.code if isinstance(cell, ErrorValue) else cell for row in rows for cell in row]
    return [len(rows), len(rows[0]), *cells]


globals().update({name: declare(function, _flattened) for name, function in FUNCTIONS.items()})
