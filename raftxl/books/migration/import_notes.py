"""What the notes on a raft's files say of how its loads were last imported.

Release 0.2 kept no record of an import but the sentences that it wrote in those notes. A revision
of such a workbook needs them, to put the new loads where the old ones were.
"""

import re

_NUMBER = r"-?[0-9]+(?:\.[0-9]+)?(?:e[-+][0-9]+)?"


def shift_in(notes: str) -> tuple[float, float] | None:
    """How far the notes say that the loads were last moved, in x and y, in m; or None."""
    found = re.findall(rf"The loads are moved by ({_NUMBER}) m in x and ({_NUMBER}) m in y", notes)
    return (float(found[-1][0]), float(found[-1][1])) if found else None


def column_size_in(notes: str) -> float | None:
    """The side in m that the notes say was given to the loads that had no size; or None."""
    found = re.search(rf"taken as a column ({_NUMBER}) m square", notes)
    return float(found[1]) if found else None
