"""The worksheet functions, for xlwings' own "Import Functions" button.

Set its UDF Modules to raftxl.udfs. It looks for functions among this module's names, so one is
added here for each RAFT_ function.
"""

from raftxl.cells import Rows
from raftxl.errors import ErrorValue
from raftxl.functions.registry import FUNCTIONS
from raftxl.hosts.excel.udf import declare


def _all_or_nothing(rows: Rows) -> Rows:
    """The rows, or no rows at all if any cell is an error.

    xlwings would show an exception as text and NaN as a blank, and a formula could mistake either
    for an answer. It shows an empty array as a real #VALUE!.
    """
    return [] if any(isinstance(cell, ErrorValue) for row in rows for cell in row) else rows


globals().update({name: declare(each, _all_or_nothing) for name, each in FUNCTIONS.items()})
