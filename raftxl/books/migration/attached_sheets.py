"""What `attach` must know of the Reliability sheets that releases 0.1 and 0.2 added to workbooks.

Such a sheet lies in the user's own workbook, which does not record the release that wrote it. So
an old sheet is recognised by its lack of the defined name `out_method`. It is brought up to date
when the user attaches again. In each function `names` are the defined names on that sheet.
"""

from collections.abc import Collection, Mapping

from raftxl.notices import warn

# The labels and remarks of such a sheet, where today's differ.
_LABELS = (
    "For the record: the target and the loads must both refer to it",
    'Check "form" with "is"',
    "β against one input, by FORM",
)


def renewed_entries(entries: Mapping[str, object], names: Collection[str]) -> dict[str, object]:
    """The `entries` with today's default method in place of the old one, and a warning if so.

    `entries` are the values of the sheet's one-cell inputs, such as in_method, by defined name.
    """
    # Those releases did not offer "auto", so "form" was their default and not the user's choice.
    if _is_old(names) and entries.get("in_method") == "form":
        warn('The method was "form", the earlier default, and is now "auto".')
        return {**entries, "in_method": "auto"}
    return dict(entries)


def is_our_label(content: object) -> bool:
    """Whether raftxl wrote these words, although today's sheet has others in their place."""
    return content in _LABELS


def is_our_formula(content: object, names: Collection[str]) -> bool:
    """Whether the sheet is an old one and the formula calls RAFT_SWEEP.

    Such a formula is assumed to be raftxl's earlier sweep, and not one that the user typed.
    """
    return _is_old(names) and "RAFT_SWEEP" in str(content)


def _is_old(names: Collection[str]) -> bool:
    return "out_method" not in names
