"""Reads the groundwater in a site table: in a line of text, a remark, or a column of its own.

A figure is a depth below ground, unless the words beside it name a datum. Then it is a level, so
the level of the ground is looked for too.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from raftxl.errors import RaftError
from raftxl.readers.site import measures, water
from raftxl.readers.site.headings import SiteHeading, key, read_heading
from raftxl.readers.site.survey import Survey
from raftxl.readers.tables.headings import asides
from raftxl.readers.tables.numbers import is_number
from raftxl.readers.tables.rows import Row

# Words that introduce groundwater, in a heading or a sentence.
_WATER = re.compile(
    r"(?i)(?<![a-z])(gw[ltd]?|swl|gws|(ground ?)?water[ _]?(level|table|depth|strikes?|struck|elev"
    r"[a-z]*|at|rose|standing|encountered|met)|depth (to|of) (ground ?)?water|ground ?water"
    r"|(standing|artesian) water|grundwasser[a-z]*|grondwater[a-z]*|wasserstand|nappe"
    r"|nivel fre[aá]tico|falda|(?<=no )water|water(?= (was )?not )|dry(?= (until|till) ))"
    r"(?![a-z])"
)
# Shorter words, which mean groundwater only as a whole heading.
_PLAIN_HEADING = re.compile("water|wl|standpipe|piezometer|(ispt|ptim)wat")
# Words which show that a figure about water is something other than its depth.
_NOT_A_DEPTH = re.compile(
    r"(?i)content|pressure|density|weight|sample|\bph\b|temp|date|time|added|flush|sul[fp]h?ate"
)
# Words that deny water. They do not in "no casing", "No. 3", "not stabilised" or "dry season".
_DRY = re.compile(
    r"(?i)\b(no|not|none|dry|nil)\b(?!\. ?\d| (casing|cased|(yet )?stab|steady|season|weather))"
)
# Words that end a denial at a depth, as in "not struck until 2 m".
_UNTIL = re.compile(
    r"(?i)\b(until|till|before|above|shallower than|except|other than|apart from)"
    r"( (at|a|depth|of|about|approx[a-z.]*|reaching))* (?=[-+−~]?\d)"
)
# A clause ends at punctuation, at a conjunction, or where water is named afresh.
_CLAUSE_END = re.compile(
    r"(?i)[;,.](?!\d)|\b(?:but|then|and)\b|(?<!no )(?<!or )(?<!standing )(?<!ground )"
    r"\b(?=standing|(?:ground ?)?water|rose)"
)
# Words by which a clause that follows a denial reports water.
_WET = re.compile(r"(?i)\b(struck|strike|standing|stood|rose|rising|seepage|inflow|encountered)\b")
# The depth to which a hole stayed dry, as in "to 15 m".
_DRY_TO = re.compile(r"(?i)\b(to|within)( a depth of)? \d[\d.,]*")
# Words that introduce the level of the ground.
_GROUND = re.compile(
    r"(?i)^((ground|surface)[ _]?(surface )?(level|elev[a-z]*)|gl|maaiveld)(?![a-z])"
)
_DATE_OR_TIME = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{1,2}:\d\d(:\d\d)?")
_FIGURE = re.compile(
    r"(?i)(?P<sign>(?<![\w.])[-+−])?(?<![a-z\d.])(?P<figure>\d+(?:[.,]\d+)?)"
    r" ?(?P<unit>[a-z%'’′]*)"
)


@dataclass(frozen=True)
class TableWater:
    """Puts the water of one hole into `survey`.

    `factor` turns the table's depths into m. `other_sheet` names a sheet that has no readings. Its
    `factor` is that of the workbook's depths, or None if those are in several units.
    """

    survey: Survey
    hole: str
    factor: float | None
    other_sheet: str = ""

    def add_loose_rows(self, rows: Sequence[Row]) -> bool:
        """Take the water in rows that hold no readings, and return whether there was any.

        Such rows are lines of text, or a small table of their own.
        """
        found = False
        for at, row in enumerate(rows):
            headings = [read_heading([text]) for text in row.texts]
            line = " ".join(row.texts)
            is_header = not any(map(is_number, row.cells)) and len(row.cells) > 1
            if is_header and any(map(_is_water_heading, headings)) and not _has_figure(row):
                below = rows[at + 1 :]
                has_water = self._add_columns(headings, _while_aligned(below, headings))
                # A sentence that its commas have cut into cells looks like a header too.
                if not has_water and _has_length(line):
                    has_water = self._add_line(line, row)
                found |= has_water
            else:
                found |= self._add_line(line, row)
        return found

    def add_readings(self, headings: Sequence[SiteHeading], rows: Sequence[Row]) -> None:
        """Take the water in the rows of readings, from columns of water and from remarks."""
        self._add_columns(headings, rows)
        for row in rows:
            is_line = isinstance(row.cell(0), str) and (
                _WATER.search(row.text(0)) or _GROUND.search(row.text(0))
            )
            texts = [cell for cell in row.cells if isinstance(cell, str) and not is_number(cell)]
            if is_line:
                self._add_line(" ".join(row.texts), row)
            for text in texts:
                self._add_line(text, row)

    def _add_columns(self, headings: Sequence[SiteHeading], rows: Sequence[Row]) -> bool:
        """Take the columns of water and of ground level, and return whether there was any water.

        If a column names holes, each row's water goes to the hole that it names.
        """
        holes = (at for at, heading in enumerate(headings) if heading.ranks.get("hole") == 0)
        hole_column = next(holes, None)
        columns = [
            (at, heading, _is_water_heading(heading))
            for at, heading in enumerate(headings)
            if _is_water_heading(heading) or _GROUND.search(heading.text)
        ]
        of_hole, found = self, False
        grounds: list[tuple[str, str, str, Row]] = []
        for row in rows if columns else ():
            if hole_column is not None and row.text(hole_column):
                of_hole = replace(self, hole=row.text(hole_column))
            for at, heading, is_water in columns:
                label = f"{heading.text} ({heading.unit})"
                if is_water:
                    found |= of_hole._add_water(label, row.text(at), row)
                else:
                    grounds.append((of_hole.hole, label, row.text(at), row))
        # Only a hole's last ground level counts, so the others are not read and raise no notes.
        levelled = set()
        for hole, label, text, row in reversed(grounds):
            of_hole = replace(self, hole=hole)
            if hole not in levelled and of_hole._add_ground_level(label, text, row):
                levelled.add(hole)
        return found

    def _add_line(self, text: str, row: Row) -> bool:
        """Take the water or the ground level in a line of text, and return whether it had water.

        Examples are "Water level:, 2.5, m" and "Water struck at 8 m, and rose to 2 m".
        """
        if ground := _GROUND.search(text):
            self._add_ground_level(text, text[ground.end() :], row)
        # The words between a label and its first figure may show that it is about something else.
        for label in _WATER.finditer(text):
            before, after = text[: label.start()], text[label.end() :]
            words = re.split(r"\d", after)[0]
            if not _NOT_A_DEPTH.search(words):
                break
        else:
            return False
        # They may deny that there was water, as may a "no " or "not " just before the label.
        if _DRY.search(before[-4:]):
            return self._add_after_denial(label[0] + after, after, row)
        if (denial := _DRY.search(after)) and denial.start() < len(words):
            return self._add_after_denial(label[0] + after, after[denial.end() :], row)
        return self._add_water(label[0] + after, after, row)

    def _add_after_denial(self, label: str, text: str, row: Row) -> bool:
        """Take any water in the `text` that follows a denial, and return whether there was some.

        "Not struck until 2 m" and "none while boring, but standing at 2 m" have water, and get a
        note. "Not struck to 15 m" is dry. A line with any other length in it is dry with a note.
        """
        until = _UNTIL.search(text)
        parts = [text[until.end() :]] if until else []
        for clause in _CLAUSE_END.split(text)[1:]:
            is_denied = _DRY.search(clause) or re.search(r"(?i)\bn?or\b", clause)
            if (_WATER.search(clause) or _WET.search(clause)) and not is_denied:
                parts.append(text[text.rindex(clause) :])
        found = False
        for part in parts:
            found |= self._add_water(label, part, row)
        if found:
            self.survey.note(f"Row {row.number} denies water only in part, so its water is taken.")
        elif _has_length(_DRY_TO.sub("", text)):
            self.survey.note(f"Row {row.number} is taken to say that no water was found. Check it.")
        return found

    def _add_water(self, label: str, text: str, row: Row) -> bool:
        """Record each figure in `text` as water, and return whether there was one.

        `label` is its heading or the words round it, which may give a unit or a datum.
        """
        records, place = self.survey.water, f"row {row.number}"
        is_level = water.is_level(f"{label} {text}")
        lengths = self._lengths(label, text, row, level=is_level)
        if not lengths and water.is_overflowing(text):
            records.assume_at_surface(self.hole, place)
        for length in lengths:
            if is_level:
                records.add_level(self.hole, length, place)
            elif water.is_above_ground(f"{label} {text}") or text.startswith("+"):
                records.add_depth(self.hole, -abs(length), place)
            else:
                records.add_depth(self.hole, length, place)
        return bool(lengths)

    def _add_ground_level(self, label: str, text: str, row: Row) -> bool:
        """Record the first figure in `text` as the ground level, and return whether it had one."""
        if lengths := self._lengths(label, text, row, level=True):
            self.survey.levels[self.hole] = lengths[0]
        return bool(lengths)

    def _lengths(self, label: str, text: str, row: Row, *, level: bool) -> list[float]:
        """The figures in `text` that have a unit of length, or else its first bare one, all in m.

        A bare figure is in the unit that `label` has in brackets, or else is multiplied by
        `factor`. Dates, times, durations, percentages and kPa are passed over, and so is any code
        for no reading. `level` says that the figures are levels, among which such codes are fewer.
        """
        usual = next(filter(None, map(water.length_factor, asides(label))), None)
        with_unit, bare = [], []
        for found in _FIGURE.finditer(_DATE_OR_TIME.sub(" ", text)):
            figure = float(found["figure"].replace(",", "."))
            figure *= -1 if found["sign"] in ("-", "−") else 1
            unit = "ft" if found["unit"] in ("'", "’", "′") else found["unit"]
            factor = water.length_factor(unit)
            if not factor and re.match(r"(?i)min|h(ou)?rs?$|h$|days?|%|kpa", unit):
                continue
            likely = factor or usual or self.factor or 1.0
            if not self.survey.water.is_reading(figure, likely, f"row {row.number}", level=level):
                continue
            if factor:
                with_unit.append(figure * factor)
            else:
                bare.append(figure)
        return with_unit or [figure * (usual or self._depth_factor()) for figure in bare[:1]]

    def _depth_factor(self) -> float:
        """The factor to m for a figure with no unit. Raises a `RaftError` if there is none."""
        cause = f"A figure for the water or the ground in {self.other_sheet} has no unit"
        if self.factor is None:
            raise RaftError(f"{cause}, and the depths are in several units. Write its unit by it.")
        if self.other_sheet and self.factor != 1:
            self.survey.note(f"{cause}, so it is taken in that of the depths.")
        return self.factor


def _is_water_heading(heading: SiteHeading) -> bool:
    """Whether the column holds a depth or level of water, and not a pressure or a water content."""
    name = key(heading.text).removesuffix(key(heading.unit))
    is_named = _WATER.search(heading.text) or _PLAIN_HEADING.fullmatch(name)
    is_stress = measures.factor(heading.unit, "MPa") or "%" in heading.text + heading.unit
    return bool(is_named and not is_stress and not _NOT_A_DEPTH.search(heading.text))


def _has_figure(row: Row) -> bool:
    """Whether any cell starts with a figure, or with a word such as "dry".

    A line such as "Water level:, 2.5 m" has no bare number, but is not a header.
    """
    return any(_FIGURE.match(text) or _DRY.match(text) for text in row.texts)


def _has_length(text: str) -> bool:
    """Whether the text has a figure with a unit of length."""
    return any(water.length_factor(found["unit"]) for found in _FIGURE.finditer(text))


def _while_aligned(rows: Sequence[Row], headings: Sequence[SiteHeading]) -> Sequence[Row]:
    """The rows of a small table, which ends at a gap or at a row that is too wide."""
    for at, row in enumerate(rows):
        if len(row.cells) > len(headings) or (at and row.number > rows[at - 1].number + 1):
            return rows[:at]
    return rows
