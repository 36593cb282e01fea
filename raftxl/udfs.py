"""The worksheet functions for xlwings' own "Import Functions": set UDF Modules to raftxl.udfs."""

from raftxl.cells import Rows
from raftxl.errors import ErrorValue
from raftxl.functions.registry import FUNCTIONS
from raftxl.hosts.excel.udf import declare


def _all_or_nothing(rows: Rows) -> Rows:
    """xlwings shows an exception as text and NaN as a blank. An empty array is a real #VALUE!."""
    return [] if any(isinstance(cell, ErrorValue) for row in rows for cell in row) else rows


globals().update({name: declare(each, _all_or_nothing) for name, each in FUNCTIONS.items()})
