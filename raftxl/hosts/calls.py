"""Answers one call from a cell of Excel or LibreOffice.

If a call fails, its cell gets a real error value, since a formula could overlook a message in text.
RAFT_WHY, whose result is a message, also reports a fault in raftxl itself as text.
"""

import logging
import math
import re
from collections.abc import Sequence

from raftxl.cells import MAX_RANGE_CELLS, Cell, Rows
from raftxl.errors import ErrorValue, RaftError
from raftxl.functions.registry import FUNCTIONS
from raftxl.notices import collect_warnings

# A host sends this mark and the number of cells, in place of a range that is too large to accept
# and would take seconds to hand over.
OVERSIZE = "#RAFTXL-CELLS "

_log = logging.getLogger(__name__)


def answer(name: str, values: Sequence[object], *, skipped_is_zero: bool = False) -> Rows:
    """The result of the RAFT_ function `name`, as rows. It never raises an error.

    Each cell of the result is a finite float, text or an `ErrorValue`. `skipped_is_zero` says that
    the host sends a skipped argument as 0, as LibreOffice does.
    """
    if name not in FUNCTIONS:
        return [[ErrorValue("#NAME?", f"This version of raftxl has no {name}.")]]
    try:
        given = [*map(_received, values)]
        with collect_warnings(wanted=False):  # a sheet asks for them with RAFT_WHY
            result = FUNCTIONS[name].call(given, skipped_is_zero=skipped_is_zero)
        rows: Rows = result if isinstance(result, list) else [[result]]
        return [[_shown(cell) for cell in row] for row in rows]
    except RaftError as error:
        return [[ErrorValue.of(error)]]
    except Exception as error:
        _log.exception("%s failed", name)
        message = f"A fault in raftxl: {type(error).__name__}: {error}. Please report it."
        return [[message if name == "RAFT_WHY" else ErrorValue("#VALUE!", message)]]


def _received(value: object) -> object:
    """The argument as it was sent, or a stand-in if it is the mark of an oversize range.

    The stand-in has as many cells as the range, so it is refused with the usual message.
    """
    size = re.fullmatch(rf"{OVERSIZE}([0-9]{{1,12}})", value) if isinstance(value, str) else None
    return [range(int(size[1]))] if size and int(size[1]) > MAX_RANGE_CELLS else value


def _shown(cell: Cell) -> Cell:
    """A result's cell in a form that every host can show."""
    if cell is None:
        return ""  # an empty element would show as 0
    if isinstance(cell, str | ErrorValue):
        return cell
    return float(cell) if math.isfinite(cell) else ErrorValue()
