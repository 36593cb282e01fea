"""What a row's label says: that the row begins a table, or is a total or another statistic.

A row's "label" is its first cell that is not blank.
"""

import re
from functools import lru_cache

from raftxl.readers.tables.headings import split_heading

# Only this many characters of a label are looked at.
_LONGEST = 200
_TABLE_TITLE = re.compile(r"\s*table ?:", re.IGNORECASE)

_TOTALS = "(grand ?|sub ?)?totals?|sums?|summe|gesamt|totaal|totale|totaux|somme|suma|σ|∑"
_STATISTICS = (
    r"average|avg|mean|median|min(imum)?|max(imum)?|count|st(d\.? ?)?dev"
    "|mittel(wert)?|moyenne|promedio|gemiddelde?"
)
_TOTAL = re.compile(rf"({_TOTALS})\.? ?[:=]?")
# A spreadsheet labels its subtotals "BH1 Total" or "BH1 Average".
_STATISTIC = re.compile(rf"(\S+ ){{0,2}}({_TOTALS}|{_STATISTICS})\.?( n| qc| value)? ?[:=]?")


def is_table_title(text: str) -> bool:
    """Whether it begins one of a file's tables, as "TABLE:  Joint Reactions" does."""
    return _TABLE_TITLE.match(text) is not None


def is_total(label: str) -> bool:
    """Whether the whole label is a word such as "Total" or "Sum". "Core total" may name a load."""
    return _TOTAL.fullmatch(_words(label)) is not None


def is_statistic(label: str) -> bool:
    """Whether the label is a word for a total, a mean or the like, after at most two other words.

    "Mean" and "BH1 Average" are examples.
    """
    return _STATISTIC.fullmatch(_words(label)) is not None


@lru_cache(maxsize=64)  # a row's label is asked about several times running
def _words(label: str) -> str:
    """The label in lower case, without its unit, and with single spaces between its words."""
    name = split_heading(label).name[:_LONGEST]
    return " ".join(name.replace("_", " ").replace("-", " ").casefold().split())
