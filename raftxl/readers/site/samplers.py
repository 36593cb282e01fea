"""Tells the rows of samples and other tests from those of SPTs, by a column of their types."""

import re
from collections.abc import Sequence

from raftxl.errors import quoted
from raftxl.readers.site.headings import SiteHeading, key
from raftxl.readers.site.survey import Survey
from raftxl.readers.tables.rows import Row

# The types that are SPTs. In a column of types, "CPT" is an SPT made with a solid cone.
_SPT = re.compile(r".*spt.*|.*(solidcone|split(spoon|barrel)|standardpen).*|(cpt|ss)c?\d*")
# S is the split spoon, and C the solid cone.
_SPT_LETTER = re.compile(r"[sc]\d*")
# Other samplers and tests. They have blows of their own, or stand where no SPT was made.
_OTHER = re.compile(
    r"(ut|tw|dp[hlm]|dpsh|dcp|[hi]?vane|hsv)\d*|u(38|70|76|100|102)\w*"
    r"|(undisturbed|shelby|piston|thinwall|opendrive|(mod|modified)?california|modcal)\w*"
)
# The same, in codes so short that they could also be those of soils.
_OTHER_LETTERS = re.compile(r"(u|uf|ud|uds|p|st|sh|mc|cal|hv|v|dp)\d*")
# Bulk and disturbed samples. These are often taken from the spoon, or over the depth of an SPT.
_LOOSE = re.compile(r"(b|lb|d|ds|es|ew|w)\d*|(bulk|(small)?disturbed|grab|jar)(sample)?")
_CODES = (_SPT, _SPT_LETTER, _OTHER, _OTHER_LETTERS, _LOOSE)


def other_than_spt(
    headings: Sequence[SiteHeading], value: int, rows: Sequence[Row], survey: Survey
) -> set[int]:
    """The numbers of the rows whose type shows that their blows are not an SPT's.

    `value` is the column of blows. A row of an unknown type is kept, with a note.
    """
    says_spt = re.search(r"spt|^n(?!o|um)", key(headings[value].text)) is not None
    tests, others = set(), set()
    for column, heading in enumerate(headings):
        if "type" not in heading.ranks:
            continue
        types = {row.number: code for row in rows if (code := key(row.text(column)))}
        codes = set(types.values())
        unknown = codes - _matching(codes, *_CODES)
        if unknown and not _matching(codes, _SPT, _OTHER):
            continue  # only short codes were recognised, and they may be those of soils
        skipped = _matching(codes, _OTHER, _OTHER_LETTERS)
        # Blows beside a bulk or disturbed sample are kept only if their heading says SPT or N, and
        # no row of this column has an SPT's type.
        if _matching(codes, _SPT, _SPT_LETTER) or not says_spt:
            skipped |= _matching(codes, _LOOSE)
        named = _matching(codes, _SPT, _SPT_LETTER)
        tests |= {number for number, code in types.items() if code in named}
        others |= {number for number, code in types.items() if code in skipped}
        doubts = (row for row in rows if types.get(row.number) in unknown and row.text(value))
        if doubt := next(doubts, None):
            survey.note(
                f"Rows of an unknown type, such as {quoted(doubt.text(column))} in row "
                f"{doubt.number}, are read as SPTs. Remove any that are not."
            )
    # With several columns of types, a row is kept if any of them calls it an SPT.
    return others - tests


def _matching(codes: set[str], *patterns: re.Pattern[str]) -> set[str]:
    """The codes that any of the patterns matches."""
    return {code for code in codes if any(each.fullmatch(code) for each in patterns)}
