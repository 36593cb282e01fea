"""Reads the groups of an AGS file that give the strata and the level of the ground.

GEOL has the strata. The ground's level is in LOCA in AGS4, and in HOLE in AGS3.
"""

from collections.abc import Mapping

from raftxl.ground.soils import soil_of
from raftxl.readers.site.choices import Choices
from raftxl.readers.site.survey import Survey
from raftxl.readers.site.water import is_level, length_factor
from raftxl.readers.tables.rows import Row
from raftxl.readers.tables.table import Table

GROUND_GROUPS = ("GEOL", "LOCA", "HOLE")


def add_ground(
    group: str, table: Table, units: Mapping[str, str], choices: Choices, survey: Survey
) -> None:
    """Put one of the GROUND_GROUPS into `survey`. `units` has each column's unit by its heading."""
    column_of = {heading: column for column, heading in enumerate(table.headings)}

    def text(row: Row, heading: str) -> str:
        return row.text(column_of[heading]) if heading in column_of else ""

    def metres(row: Row, heading: str) -> float | None:
        """The depth or level under this heading in m, or None if it is not a number."""
        value = table.value(row, column_of[heading]) if heading in column_of else None
        if type(value) is not float:
            return None
        unit = units.get(heading) or "m"
        factor = length_factor(unit) if is_level(unit) else None
        return round(value * (factor or choices.factor("depth", unit, survey.file)), 6)

    for row in table.rows:
        hole = text(row, "LOCA_ID") or text(row, "HOLE_ID")
        if (level := metres(row, f"{group}_GL")) is not None:
            survey.levels[hole] = level
        if group == "GEOL":
            top, bottom = metres(row, "GEOL_TOP"), metres(row, "GEOL_BASE")
            description, legend = text(row, "GEOL_DESC"), text(row, "GEOL_LEG")
            # The legend code may name the soil where the description does not.
            if soil_of(description) == "unknown" and soil_of(legend) != "unknown":
                description = f"{description} ({legend})" if description else legend
            if top is None and bottom is None:
                survey.note(f"The stratum in row {row.number} has no depths, so it is not read.")
            elif top != bottom:
                survey.add_stratum(hole, top, bottom, description)
