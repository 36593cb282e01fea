"""Reads the groundwater in an AGS file: strikes, levels met while boring, and later monitoring.

Water may be given as a depth below ground, as a level above a datum, or as a "head", which is its
height above the tip of a standpipe or piezometer. A pore pressure is turned into a head. A "record"
is one row of a group, as its cells by their headings.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from raftxl.ground.strata import WATER_WEIGHT
from raftxl.readers.site import measures, water
from raftxl.readers.site.choices import Choices
from raftxl.readers.site.survey import Survey
from raftxl.readers.tables.rows import Row
from raftxl.readers.tables.table import Table
from raftxl.units import NO_UNIT

# Depths to a strike, to the level that it rose to, and to the water in a standpipe.
_MEASURED = (
    "WSTG_DPTH", "WSTD_POST", "WSTK_DEP", "WSTK_POST", "SCPG_WAT", "CPTG_WAT", "POBS_DEP",
    "MONR_WDEP",
)  # fmt: skip
# Depths noted beside other work. Many programs write 0 in these where nothing was noted.
# The levels during a soakaway or permeability test are those of added water, so they are not here.
_IN_PASSING = (
    "ISPT_WAT", "PTIM_WAT", "SAMP_WDEP", "DPRG_GW", "PMTG_WAT", "WGPG_WAT", "PUMT_DPTH",
    "IPRG_PRWL", "IPRG_AWL", "IPRM_PRWL", "IPRM_AWL", "FGHG_PRWL", "FGHG_AWL",
)  # fmt: skip
# Heights of water above an instrument's tip.
_HEADS = ("POBS_HEAD", "MONR_WHD")
# Depths to an instrument's tip.
_TIPS = ("MONG_DIS", "MONP_DIS", "PREF_TDEP")
INSTRUMENT_GROUPS = ("MONG", "MONP")
WATER_GROUPS = {"MOND", *INSTRUMENT_GROUPS, *(each[:4] for each in (*_MEASURED, *_IN_PASSING))}

# MOND's types of reading. The dictionary has WDEP and WHD, and contractors add their own.
_DEPTH_TYPE = re.compile(r"WDEP|G?WLE?V?L?|GWD|DTW|SWL|(GROUND ?)?WATER ?(DEPTH|LEVEL)?")
_HEAD_TYPE = re.compile(r"WHD|HEAD")
_PORE_PRESSURE_TYPE = re.compile(r"PWP|WPRE?S")
# The types of instrument that measure water. Load cells and levelling points also give readings of
# the types PRES and LEV, so those are read only from these instruments. PRES is read only from a
# piezometer, since in an open pipe it is the pressure of the air.
_OPEN_PIPES = ("SP", "SPIE", "GWMP")
_PIEZOMETERS = ("EPIE", "HPIE", "PPIE", "VWP")
_FIGURE = re.compile(r"(?P<sign>[-+−]?) ?(?P<figure>\d+(?:[.,]\d+)?|\.\d+) ?(?P<unit>[A-Za-z ]*)")


class _WaterReading(NamedTuple):
    """One cell about water, as typed. `place` is its heading, by which a note names it."""

    hole: str
    text: str
    unit: str
    place: str


class AgsWater:
    """Puts the water in an AGS file's groups into a survey.

    Give it the groups that describe the instruments before the groups that hold their readings.
    """

    def __init__(self, choices: Choices, survey: Survey) -> None:
        self._choices, self._survey = choices, survey
        self._instruments: dict[tuple[str, str], str] = {}  # the type of each, by hole and name

    def add_group(self, group: str, table: Table, units: Mapping[str, str]) -> None:
        """Take any water in one group. `units` has each column's unit by its heading."""
        for row in table.rows:
            self._add_row(group, _record(table, row), units)

    def _add_row(self, group: str, record: Mapping[str, str], units: Mapping[str, str]) -> None:
        """Take the water in one record, and note the type of any instrument that it describes.

        Every depth to water is taken. A head or a pressure outside MOND is taken only if POBS_DEP
        and MONR_WDEP are both blank. Any text in either prevents it, even "dry".
        """
        hole = record.get("LOCA_ID") or record.get("HOLE_ID", "")

        def reading(heading: str) -> _WaterReading:
            unit = self._choices.units.get("depth", units.get(heading, ""))
            return _WaterReading(hole, record.get(heading, ""), unit, heading)

        instrument_key = hole, record.get("MONG_ID") or record.get("MONP_ID", "")
        if group in INSTRUMENT_GROUPS:
            self._instruments[instrument_key] = record.get(f"{group}_TYPE", "").upper()
        instrument = self._instruments.get(instrument_key, "")
        for heading in record:
            if heading in _MEASURED or heading in _IN_PASSING:
                self._add_depth(reading(heading), zero_is_blank=heading in _IN_PASSING)
        tip = reading(next((heading for heading in _TIPS if heading in record), ""))
        has_depth_text = bool(record.get("POBS_DEP") or record.get("MONR_WDEP"))
        if group == "MOND":
            self._add_monitored(hole, record, tip, instrument)
        elif not has_depth_text:
            for heading in _HEADS:
                self._add_head(reading(heading), tip)
            if instrument in _PIEZOMETERS:
                pressure = reading("MONR_PRES")._replace(unit=units.get("MONR_PRES") or "kPa")
                self._add_head(pressure, tip)

    def _add_monitored(
        self, hole: str, record: Mapping[str, str], tip: _WaterReading, instrument: str
    ) -> None:
        """Take one record of MOND, the group of monitoring results, if it is about water.

        Gas, flow and movement are in the same group, and each record has its own type and unit.
        `tip` is the depth of the instrument's tip, and `instrument` is its type.
        """
        kind = record.get("MOND_TYPE", "").upper()
        text, unit = record.get("MOND_RDNG", ""), record.get("MOND_UNIT", "")
        reading = _WaterReading(hole, text, unit, f"MOND {kind}")
        if _DEPTH_TYPE.fullmatch(kind):
            self._add_depth(reading, zero_is_blank=False)
        elif kind == "LEV" and instrument in (*_OPEN_PIPES, *_PIEZOMETERS):
            self._add_depth(reading._replace(unit=f"{unit} OD"), zero_is_blank=False)
        elif _HEAD_TYPE.fullmatch(kind) and water.is_level(unit):
            self._add_depth(reading, zero_is_blank=False)
        elif _HEAD_TYPE.fullmatch(kind):
            self._add_head(reading, tip)
        elif _PORE_PRESSURE_TYPE.fullmatch(kind) or (kind == "PRES" and instrument in _PIEZOMETERS):
            self._add_head(reading._replace(unit=unit or "kPa"), tip)

    def _add_depth(self, reading: _WaterReading, *, zero_is_blank: bool) -> None:
        """Take a depth to water, or a level if its unit names a datum.

        A leading "+", or a unit such as "m agl", makes it a height above the ground. Water in an
        unknown unit, or described only as artesian, is taken at the surface. With `zero_is_blank`,
        a depth of 0 means that nothing was recorded.
        """
        hole, text, _, place = reading
        records = self._survey.water
        if (parsed := _parsed(reading)) is None:
            if water.is_overflowing(text):
                records.assume_at_surface(hole, place)
            elif text[:1].isdecimal() and not _FIGURE.fullmatch(text):
                self._survey.note(f"Some water in {place} is not a plain figure, and is left out.")
            return
        figure, unit = parsed
        factor = water.length_factor(unit)
        if not records.is_reading(figure, factor or 1.0, place, level=water.is_level(unit)):
            return
        if factor is None:
            records.assume_at_surface(hole, place)
        elif water.is_level(unit):
            records.add_level(hole, figure * factor, place)
        elif water.is_above_ground(unit) or text.startswith("+"):
            records.add_depth(hole, -abs(figure) * factor, place)
        elif figure or not zero_is_blank:
            records.add_depth(hole, figure * factor, place)
        else:
            self._survey.note(f"A depth to water of 0 in {place} is taken as not recorded.")

    def _add_head(self, reading: _WaterReading, tip: _WaterReading) -> None:
        """Record water at the depth of the instrument's `tip` less the head in `reading`.

        A pressure u gives the head u / γw. Nothing is recorded for a reading of 0 or less, which
        means that the instrument is dry. Nor is it for a head equal to the tip's depth, which some
        programs write where no water was found. If the tip's depth or the unit is not known, the
        water is taken at the surface.
        """
        parsed = _parsed(reading)
        if parsed is None or parsed[0] <= 0:
            return
        parsed_tip = _parsed(tip)
        has_tip = parsed_tip is not None and not water.is_void(parsed_tip[0])
        head, tip_depth = _metres(parsed), _metres(parsed_tip) if has_tip else None
        if to_megapascals := measures.factor(parsed[1], "MPa"):
            head = parsed[0] * 1000 * to_megapascals / WATER_WEIGHT  # kPa over kN/m³ gives m
        factor = 1.0 if head is None else head / parsed[0]
        if not self._survey.water.is_reading(parsed[0], factor, reading.place):
            return
        if head is None or not tip_depth:
            self._survey.water.assume_at_surface(reading.hole, reading.place)
        elif head != tip_depth:
            self._survey.water.add_depth(reading.hole, tip_depth - head, reading.place)


def _record(table: Table, row: Row) -> dict[str, str]:
    return dict(zip(table.headings, row.texts, strict=False))


def _parsed(reading: _WaterReading) -> tuple[float, str] | None:
    """The reading's figure and its unit, or None if it is no plain figure.

    With no unit it is in m, as the AGS dictionary says. A comma is a decimal mark, since AGS never
    groups its digits.
    """
    found = _FIGURE.fullmatch(reading.text)
    if found is None:
        return None
    figure = float(found["figure"].replace(",", ".")) * (1 if found["sign"] in ("", "+") else -1)
    unit = found["unit"] or reading.unit
    return figure, "m" if unit in NO_UNIT else unit


def _metres(parsed: tuple[float, str] | None) -> float | None:
    """A figure and its unit in m, or None if the unit is not one of length."""
    factor = parsed and measures.factor(parsed[1], "m")
    return parsed[0] * factor if parsed and factor else None
