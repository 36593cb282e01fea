"""An SPT's result, from all that its row in a table records: N, blows, remarks and penetration.

N is the blows for the "test drive" of 300 mm, which follows a seating drive of 150 mm. The blows
may also be given in "increments" of 75 or 150 mm. A "refusal" is a test that was stopped short. N60
is N corrected to a hammer that delivers 60% of its energy.
"""

from collections.abc import Iterator, Sequence

from raftxl.readers.site import measures
from raftxl.readers.site.blows import (
    STOPPING_COUNT,
    TEST_DRIVE,
    WHOLE_DRIVE,
    Blows,
    hides_seating,
    read_blows,
    read_remark,
)
from raftxl.readers.site.energy import read_energy, standard_blows
from raftxl.readers.site.headings import SiteHeading, is_n60, key
from raftxl.readers.site.increments import SEATING, add_up, increment_columns
from raftxl.readers.site.survey import Survey
from raftxl.readers.tables.rows import Row

# What ticks a column headed "Refusal".
_YES = {"y", "yes", "true", "1", "x", "r", "ja"}
# A penetration within this many mm of the test drive is taken as equal to it, so that 12 in counts
# as 300 mm. Twice this is allowed beyond the whole drive, for 18 in.
_ROUNDING = 6
# A penetration with no unit is in mm. Up to this figure it could be in cm or inches, so it is not
# used.
_LONGEST_IN_CM = 45


class SptRow:
    """Reads the SPT in any row of one table.

    `value` is the column of readings, and `has_n` is false where that holds the blows of increments
    and not N. `n60` is the column of N60, if there is one. `energy` is the hammer's energy ratio in
    per cent, for rows that give none.
    """

    def __init__(
        self,
        headings: Sequence[SiteHeading],
        value: int,
        has_n: bool,
        survey: Survey,
        n60: int | None,
        energy: float | None,
    ) -> None:
        self.n60, self.energy = n60, energy
        self.headings, self.value, self.has_n, self.survey = headings, value, has_n, survey
        increments = increment_columns(headings)
        self.increments = [] if has_n and value in increments else increments

    def result(self, row: Row, stated: Blows | None) -> Blows | None:
        """The row's result, as N60 where the table allows, or None if it has none.

        `stated` is what the column of readings says.
        """
        blows = self._counted(row, stated)
        if stated and is_n60(self.headings[self.value]):
            return blows
        columns = (at for at, heading in enumerate(self.headings) if "energy" in heading.ranks)
        energies = (read_energy(row.text(column), self.survey) for column in columns)
        n60 = "" if self.n60 is None else row.text(self.n60)
        return standard_blows(blows, n60, next(filter(None, energies), self.energy), self.survey)

    def _counted(self, row: Row, stated: Blows | None) -> Blows | None:
        """The result before any correction for energy.

        N is the stated one, or else the first that another column gives. It is a refusal if any
        column shows one.
        """
        stated = stated if self.has_n else None
        others = [each for each in self._recorded(row) if each]
        found = [stated, *others] if stated else others
        if not found:
            return None
        refusal = any(each.refusal for each in found)
        # Some files put 0 for the N of a refusal.
        counts = (each.N for each in found if each.N or (each.N == 0 and not refusal))
        count = next(counts, None)
        if count is not None and not (stated and count == stated.N):
            self.survey.note_counted(refusal)
        if hides_seating(row.text(self.value)):
            self.survey.note_counted(refusal)
        return Blows(count, refusal or self._fell_short(row, count or 0))

    def _recorded(self, row: Row) -> Iterator[Blows | None]:
        """What the other columns say: the increments, the blows as written out, and the remarks."""
        texts = [row.text(column) for column in self.increments]
        if len(texts) not in SEATING and any(texts) and not row.text(self.value):
            self.survey.note(
                f"Seating and test blows cannot be told apart in {len(texts)} increments. "
                "Fill in N where it is blank, since those rows may be refusals."
            )
        yield add_up(texts)
        own = key(self.headings[self.value].text) if self.has_n else None
        for column, heading in enumerate(self.headings):
            if "record" in heading.ranks and key(heading.text) != own and not self.increments:
                yield read_blows(row.text(column))
        for column, heading in enumerate(self.headings):
            if "remark" in heading.ranks:
                ticked = key(heading.text) == "refusal" and row.text(column).casefold() in _YES
                yield Blows(None, refusal=True) if ticked else read_remark(row.text(column))

    def _fell_short(self, row: Row, count: float) -> bool:
        """Whether a column of penetration shows that a test of `count` blows was stopped short.

        It also gives the survey a note if the drive was longer than usual.
        """
        for column, heading in enumerate(self.headings):
            length = _millimetres(heading, row.text(column)) if "drive" in heading.ranks else None
            if length is None:
                continue
            if count and length > WHOLE_DRIVE + 2 * _ROUNDING:
                self.survey.note_long_drive()
            is_total = "total" in key(heading.text) or "npen" in key(heading.text)
            # Many files give the test drive alone, even as the total. So 300 mm is short only for a
            # total with 50 or more blows. Any other length is compared with the whole 450 mm if it
            # is a total or took 50 or more blows, and otherwise with 300 mm.
            if abs(length - TEST_DRIVE) < _ROUNDING:
                is_short = is_total and count >= STOPPING_COUNT
            else:
                is_whole_drive = is_total or count >= STOPPING_COUNT
                is_short = length < (WHOLE_DRIVE if is_whole_drive else TEST_DRIVE)
            if is_short and (length or count):
                return True
        return False


def _millimetres(heading: SiteHeading, text: str) -> float | None:
    """A penetration in mm, or None if it is no number or its unit is in doubt."""
    text = text.replace(",", ".")
    if not text.replace(".", "", 1).isdecimal():
        return None
    metres = measures.factor(heading.unit, "m")
    if metres is None:
        return float(text) if not 0 < float(text) <= _LONGEST_IN_CM else None
    # A plain "Penetration (m)" is a depth.
    return None if metres == 1 and "depth" in heading.ranks else round(1000 * metres * float(text))
