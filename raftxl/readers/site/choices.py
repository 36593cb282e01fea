"""What the user settles about a site file with --unit, --column and --sheet.

A "role" is what a column holds: "depth", "qc", "N", "hole", or "value" for either of qc and N.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from raftxl.errors import RaftError, quoted
from raftxl.readers.site import headings, measures

# The unit to which each quantity is converted.
UNITS = {"depth": "m", "qc": "MPa"}
_EXAMPLES = {"depth": "m, cm, mm or ft", "qc": "MPa, kPa, bar, kg/cm2, tsf or psi"}
_ROLES = {"depth": "depth", "qc": "qc", "n": "N", "hole": "hole", "value": "value"}


@dataclass(frozen=True)
class Choices:
    """The user's choices. Each overrules what the file says or suggests.

    `units` has a unit for "depth" or "qc". `columns` has, by role, a heading or a column's number
    from 1. The column for "value" is qc or N, as its heading or its unit shows.
    """

    units: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None

    @classmethod
    def parse(
        cls, units: Sequence[str] = (), columns: Sequence[str] = (), sheet: str | None = None
    ) -> Self:
        """Read the options: units such as "kPa" or "depth=ft", and columns such as "qc=Tip"."""
        listed = [part for text in units for part in text.split(",")]
        return cls(dict(map(_unit, listed)), dict(map(_column, columns)), sheet)

    def factor(self, role: str, stated: str, source: str) -> float:
        """The factor that turns the file's depths into m, or its qc into MPa.

        It is that of the chosen unit, or else of the `stated` one. An unknown or missing unit is
        refused, in a message that names the file as `source`.
        """
        unit = self.units.get(role, stated)
        if (factor := measures.factor(unit, UNITS[role])) is None:
            cause = f"gives {role} in {quoted(unit)}, an unknown unit for it"
            raise RaftError(
                f"{source} {cause if unit else f'gives no unit for {role}'}. "
                f"Use --unit {role}=UNIT, with {_EXAMPLES[role]}."
            )
        return factor


def _unit(text: str) -> tuple[str, str]:
    """The role and the unit in one --unit. With no role named, the unit itself shows which."""
    named, _, unit = text.rpartition("=")
    for role, wanted in UNITS.items():
        fits = named.strip().casefold() in ("", "value", role)
        if fits and measures.factor(unit, wanted) is not None:
            return role, unit.strip()
    raise RaftError(
        f"--unit is {quoted(text)}, which is unknown. Give depth={_EXAMPLES['depth']}; "
        f"or qc={_EXAMPLES['qc']}."
    )


def _column(text: str) -> tuple[str, str]:
    """The role and the heading in one --column. With no role named, it is "depth" or "value"."""
    named, _, heading = text.partition("=")
    if heading and named.strip().casefold() in _ROLES:
        return _ROLES[named.strip().casefold()], heading.strip()
    return "depth" if "depth" in headings.read_heading([text]).ranks else "value", text.strip()
