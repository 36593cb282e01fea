"""The blows of an SPT, where each increment has a column of its own.

The sampler is driven in three "increments" of 150 mm, or six of 75 mm. The first 150 mm is the
seating drive, whose blows do not count. The rest is the test drive, whose blows are N.
"""

import re
from collections.abc import Sequence
from itertools import groupby

from raftxl.readers.site.blows import Blows, read_blows
from raftxl.readers.site.headings import SiteHeading, key

# For each number of columns, how many of them are the seating drive.
SEATING = {3: 1, 6: 2}

# The heading of one increment, as `key` leaves it: "N1", "2nd 6 in", "15-30" or "Seating".
_INCREMENT = re.compile(
    r"(i?spt)?(n|blows?|blowcounts?|inc|increment|seat|seating|test|main)*(drive|blows)?"
    r"([1-6]|(1st|2nd|3rd|[4-6]th|first|second|third)(6|15|75|150)?"
    r"|0?(6|15|75|150)|12|18|30|45|225|300|375|450"
    r"|612|1218|1530|3045|75150|150225|225300|300375|375450|150300|300450)"
    r"(mm|cm|in|inch|inches)?(blows)?|seat(ing)?(drive|blows)?"
)


def increment_columns(headings: Sequence[SiteHeading]) -> list[int]:
    """The indices of the columns of increments, or [] if there are none.

    They are three or more side by side, headed as "N1, N2, N3", "0-15, 15-30, 30-45" or "Seating
    1". A last one that is really N, such as "N30", is left out.
    """
    fits = [bool(_INCREMENT.fullmatch(key(heading.text))) for heading in headings]
    runs = (list(run) for fit, run in groupby(range(len(fits)), fits.__getitem__) if fit)
    columns = next((run for run in runs if len(run) >= min(SEATING)), [])
    ends_in_n = len(columns) - 1 in SEATING and "N" in headings[columns[-1]].ranks
    return columns[:-1] if ends_in_n else columns


def add_up(texts: Sequence[str]) -> Blows | None:
    """A test's result from the cells of its three or six increments, or None if they give none.

    N is the blows of the test drive, or of the seating drive if the test got no further. The test
    is a refusal, which means that it was stopped short, if its last filled cell says so, as
    "50/75mm" does, or if it has some blows but its last increments are blank.
    """
    cells = list(texts)
    while cells and not cells[-1].strip("-–"):
        cells.pop()
    read = [
        Blows(float(cell), refusal=False)
        if re.fullmatch(r"[0-9]{1,3}(\.0)?", cell)
        else read_blows(cell)
        for cell in cells
    ]
    driven = [each for each in read if each]
    if len(texts) not in SEATING or not driven:
        return None
    seating = SEATING[len(texts)]
    # A blank is allowed in the seating drive, which may stop early. A blank or unreadable cell
    # before the last one of the test drive means that some of its blows are unknown.
    if not all(read[seating:]):
        return None
    count = sum(each.N or 0 for each in read[seating:] or driven if each)
    is_short = driven[-1].refusal or (len(cells) < len(texts) and count > 0)
    return Blows(count, is_short)
