"""The functions as raftxl.xlam calls them, and the start of the Python that serves them."""

import atexit
import os
import sys

import xlwings as xw

from raftxl.cells import Rows
from raftxl.errors import ErrorValue
from raftxl.functions.registry import FUNCTIONS
from raftxl.hosts.excel.udf import declare


def serve(class_id: str) -> None:
    os.chdir(sys.prefix)  # Windows would keep the workbook's folder locked
    atexit.unregister(xw._xlwindows.cleanup)  # it ends any Excel that has no window
    xw.serve(class_id)


def _flattened(rows: Rows) -> list[object]:
    """Height, width, then the cells row by row. COM cannot carry an error, so it goes as text."""
    cells = [cell.code if isinstance(cell, ErrorValue) else cell for row in rows for cell in row]
    return [len(rows), len(rows[0]), *cells]


globals().update({name: declare(function, _flattened) for name, function in FUNCTIONS.items()})
