"""The result of a standard penetration test (SPT), as loggers write it.

The sampler is hammered through a "seating drive" of 150 mm, whose blows do not count, and then a
"test drive" of 300 mm, whose blows are N. They are recorded in "increments": three of 150 mm, or
six of 75 mm. A "refusal" is a test that was stopped short, such as "50/75mm", which is 50 blows for
75 mm. Its blows are kept as they are, and never scaled up to 300 mm.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

# The number of blows at which a test is usually given up.
STOPPING_COUNT = 50.0
# The same for the seating drive alone.
_SEATING_STOP = STOPPING_COUNT / 2
# In a remark, a fraction such as "50/75" without the word "blows" is taken for a count of blows
# only if its first number is within this range. The range is a matter of judgement.
_FEWEST_REMARKED, _MOST_REMARKED = STOPPING_COUNT / 2, 100
# In mm: the test drive alone, and with the seating drive.
TEST_DRIVE, WHOLE_DRIVE = 300, 450

_COUNT = r"(\d{1,3})"
# The sampler sank under the weight of the hammer (WOH) or of the rods (WOR).
_SELF_WEIGHT = re.compile(r"(wo?[hr]|woh/wor|self.?weight|sank|sunk)\b.*")
_REFUSAL = r"(?<!no )(?<!non-)\b(refus\w*|rechazo|rifiuto)\b"
# Any sign of a refusal: the word, "R", "HB" or "bouncing" for the hammer, "50+" or ">50".
_REFUSED = re.compile(rf"{_REFUSAL}|^(r|ref|hb)\b|\bbounc|\d ?(r|ref|\+)$|[>≥]")
# N stated outright, as in "N=23".
_STATED = re.compile(rf"\bn ?[=:>≥]+ ?{_COUNT}")
# N before its increments, as in "23 (4,5/5,6,6,6)".
_SUMMARY = re.compile(rf"{_COUNT}\*? ?\(")
# Blows for a length, as in "50/75mm". The groups are the count, the length and its unit.
_LAST_DRIVE = re.compile(
    rf"{_COUNT} ?(?:blows? ?)?(?:for|/|in) ?(\d{{1,3}}(?:\.\d+)?) ?"
    r"(mm|cm|m|in(?:ch|ches)?|\"|''|”)?(?![a-z])\D*$"
)
# The same within a sentence, with any counts that come before it.
_REMARKED_DRIVE = re.compile(
    r"(?<![\w./])(?:\d{1,3} ?[-,/] ?)*(?P<count>\d{1,3}) ?(?P<blows>blows? ?)?(?:for|/|in) ?"
    r"\d{1,3}(?:\.\d+)? ?(?:(?:mm|cm|m|in)(?:ch|ches)?\b|\"|''|”|(?=[).]*$))(?! ?/ ?\d)"
)
# Words which show that a fraction in a remark is about something else.
_NOT_THE_TEST = re.compile(r"\b(rec|recover\w*|casing|cased|dia\w*|seating|ut?\d+)\b")
# Three increments, as in "4-7-9". The groups are a count, the separator, and two more counts.
_SIX_INCH_COUNTS = re.compile(rf"{_COUNT} ?([-/,+ ]) ?{_COUNT} ?\2 ?{_COUNT}")
_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0}
_INCH = 25.0  # mm, as the test has it: 12 in stands for 300 mm
# Only this many characters of a cell are read.
_LONGEST = 200


class Blows(NamedTuple):
    """An SPT's blow count, and whether the test was a refusal.

    `N` is None for a refusal whose blows nobody wrote down.
    """

    N: float | None
    refusal: bool


def read_blows(text: str) -> Blows | None:
    """Read "N=23", "4-7-9", "WOH", "50/75mm", ">50", "R" and their like.

    Other text gives None. So does a bare number, which the caller reads for itself, and so does a
    list of more than three counts with no stated N and no sign of a refusal.
    """
    text = " ".join(text[:_LONGEST].casefold().split())
    # A star after a number means that the test stopped during the seating drive.
    is_starred = re.search(r"\d ?(mm)?\*", text) is not None
    text = re.sub("[*#†]", "", text).strip()
    if _SIX_INCH_COUNTS.fullmatch(counted := re.sub("wo[hr]", "0", text)):  # as in WOH-1-2
        text = counted
    if _SELF_WEIGHT.fullmatch(text):
        return Blows(0.0, refusal=False)
    # Of three increments, N is the sum of the last two. But "31/50/4" is 31 blows for seating and
    # then 50 blows for 4 inches, so its last number is not added.
    if three := _SIX_INCH_COUNTS.fullmatch(text):
        separator, second, third = three[2], float(three[3]), float(three[4])
        is_cut_short = separator == "/" and second == STOPPING_COUNT
        count = second + (0 if is_cut_short else third)
        return Blows(count, is_cut_short or is_starred)
    # Look for blows and their length at the end, as in "50/75mm". In a list of counts such as
    # "3/4/5/6", the last number is not a length.
    is_list = re.fullmatch(r"\d+(/\d+){3,}|\d+,[\d,]+/\d+", text)
    drive = None if is_list else _LAST_DRIVE.search(text)
    refusal = bool(is_starred or _REFUSED.search(text) or (drive and _is_short(drive)))
    if found := _STATED.search(text) or _SUMMARY.match(text):
        return Blows(float(found[1]), refusal)
    # With no stated N, the text is either one count for a full drive, or a refusal.
    counts = _test_drive_counts(text[: drive.end(1)] if drive else text)
    if drive and drive.start() == 0 and not _is_short(drive):
        return Blows(per_test_drive(float(drive[1]), _length(drive)), refusal)
    return Blows(sum(counts) if counts else None, refusal=True) if refusal else None


def per_test_drive(count: float, length: float) -> float:
    """The blows for 300 mm, from `count` blows for `length` mm.

    In soft ground the sampler may run much further than 300 mm, and the count is scaled down. The
    count for a shorter drive is left as it is.
    """
    return round(count * TEST_DRIVE / length, 2) if length > TEST_DRIVE else count


def read_remark(remark: str) -> Blows | None:
    """The refusal that a remark records, in words or as in "50 blows for 75mm on a cobble"."""
    text = " ".join(remark.casefold().split())
    for clause in re.split(r"; ?|, (?=[a-z])|(?<!rec)\. ", text[: 5 * _LONGEST]):
        for drive in reversed(list(_REMARKED_DRIVE.finditer(clause))):
            # Other fractions are sizes, dates and recoveries.
            is_count = drive["blows"] or _FEWEST_REMARKED <= int(drive["count"]) <= _MOST_REMARKED
            blows = read_blows(drive[0])
            if is_count and blows and blows.refusal and not _NOT_THE_TEST.search(clause):
                return blows
    return Blows(None, refusal=True) if re.search(_REFUSAL, text) else None


def hides_seating(text: str) -> bool:
    """Whether a refusal lists its blows with no mark where seating ends: "10,15,50/40mm"."""
    return re.fullmatch(r"(\d+ ?, ?)+\d+ ?(blows )?(for|/) ?\d+ ?(mm)?", text) is not None


def _test_drive_counts(text: str) -> list[float]:
    """The counts that follow the seating drive, in "4,5/10,15" or in "12-31-50"."""
    seating, slash, test = text.partition("/")
    if slash and "," in seating:
        return [float(count) for count in re.findall(_COUNT, test)]
    counts = [float(count) for count in re.findall(_COUNT, text)]
    if len(counts) > 3 and "," in text:  # increments of 75 mm
        return counts[2:]
    return counts[1:3] or counts  # increments of 150 mm, or else a lone count


def _is_short(drive: re.Match[str]) -> bool:
    """Whether a match of `_LAST_DRIVE` is for less than a whole test drive."""
    return _length(drive) < TEST_DRIVE


def _length(drive: re.Match[str]) -> float:
    """The length in mm, from a match of `_LAST_DRIVE`.

    A length with no unit is in mm, unless it is a usual full drive and took fewer than 50 blows.
    Then 12 or 18 is in inches, and 30 or 45 in cm.
    """
    count, length, unit = float(drive[1]), float(drive[2]), drive[3]
    if unit:
        return length * _MILLIMETRES.get(unit, _INCH)
    centimetre = _MILLIMETRES["cm"]
    usual = {12.0: _INCH, 18.0: _INCH, 30.0: centimetre, 45.0: centimetre}
    return length * (usual.get(length, 1.0) if count < STOPPING_COUNT else 1.0)


@dataclass(frozen=True)
class Drive:
    """An AGS record of one test. Lengths are in mm, and what is not recorded is None.

    - `reported` is the result as the logger wrote it out.
    - `seating` and `main` are the blows of the seating drive and of the test drive.
    - `penetration` is the length of both drives together.
    - `counts` and `lengths` are those of the six increments.
    """

    reported: Blows | None
    seating: float | None
    main: float | None
    penetration: float | None
    counts: Sequence[float | None]  # two seating increments, then four of the test drive
    lengths: Sequence[float | None]

    def result(self, stated: Blows | None) -> Blows | None:
        """The test's N and whether it was a refusal, or None if the record shows no result.

        N is the `stated` one or, where that is blank or 0, the blows that were counted in the test
        drive. For a test that stopped during seating, it is the blows of the seating drive.
        """
        counted = self.main or _total(self.counts[2:]) or (self.reported and self.reported.N)
        seating = self.seating or _total(self.counts[:2])
        count = (stated and stated.N) or counted
        is_stated_refusal = any(each and each.refusal for each in (stated, self.reported))
        if count:
            # With no stated N, 50 or more blows are a refusal unless the lengths show a whole
            # drive.
            unexplained = stated is None and count >= STOPPING_COUNT and not self._is_whole()
            is_short = self._is_short(count)
            # A count that is that of the test drive is scaled down if the drive was over 300 mm.
            if count == (self.main or _total(self.counts[2:])) and not is_short:
                count = per_test_drive(count, self._test_drive_length(stated))
            return Blows(count, is_stated_refusal or unexplained or is_short)
        # No blows in the test drive: it sank under its own weight, or never got past seating.
        zero = 0 in (stated and stated.N, self.main, _total(self.counts[2:]), counted)
        stuck = seating and (self._is_short(seating) or seating >= _SEATING_STOP)
        if is_stated_refusal or stuck:
            return Blows(seating or None, refusal=True)
        return Blows(0.0, refusal=False) if zero else None

    def _test_drive_length(self, stated: Blows | None) -> float:
        """The test drive's length in mm, or 0 or less if it is not known.

        It is the sum of its four increments' lengths. Without those, and only if no N is `stated`,
        it is the total penetration less the seating drive. The usual 300 mm is taken instead if the
        penetration is 300 or 450 mm, or if the lengths keep rising, since some files give them as
        running totals.
        """
        lengths = [each for each in self.lengths if each]
        is_running = len(lengths) > 2 and all(a < b for a, b in pairwise(lengths))
        is_usual = self.penetration in (TEST_DRIVE, WHOLE_DRIVE)
        if is_running or is_usual:
            return TEST_DRIVE
        beyond_seating = 0 if stated else (self.penetration or 0) - (WHOLE_DRIVE - TEST_DRIVE)
        return _total(self.lengths[2:]) or beyond_seating

    def _is_whole(self) -> bool:
        """Whether the lengths show that the whole test drive was made."""
        driven = _total(self.lengths[2:]) or 0
        return driven >= TEST_DRIVE or (self.penetration or 0) >= WHOLE_DRIVE

    def _is_short(self, count: float) -> bool:
        """Whether the lengths show that a test of `count` blows was stopped short."""
        driven = _total(self.lengths[2:])
        if driven and driven < TEST_DRIVE:
            return True
        # Every length that is given is 0. That means no penetration, unless all four increments of
        # the test drive have blows, in which case the 0 only stands for a blank.
        if 0 in (driven, self.penetration) and not (driven or self.penetration):
            return not all(self.counts[2:])
        # With no total penetration, or one that only adds up the increments, nothing shows a stop.
        if not self.penetration or (driven and _total(self.lengths) == self.penetration):
            return False
        # Many files give the test drive alone as the whole penetration. So 300 mm is short only if
        # the count is exactly that at which a test is given up, and no increments say otherwise.
        if self.penetration == TEST_DRIVE:
            return count == STOPPING_COUNT and not driven
        return self.penetration < WHOLE_DRIVE


def _total(values: Sequence[float | None]) -> float | None:
    """The sum of the values that are given, or None if none is."""
    given = [value for value in values if value is not None]
    return sum(given) if given else None
