"""Chooses the holes of a site file that a workbook uses, and notes what its reader should know.

A *hole* is a borehole with SPT blow counts N, or a CPT sounding with cone resistances qc.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from raftxl.errors import RaftError
from raftxl.ground.holes import Hole, Stratum
from raftxl.readers.site.choices import Choices
from raftxl.site.reading import read_site

MAX_READINGS = 30_000

_HOLES_NAMED = 8  # the most holes that `ChosenHoles.source` lists by name
_LEVEL_STEP = 1.0  # m; a greater difference between the holes' ground levels gets a note


@dataclass(frozen=True)
class ChosenHoles:
    """What a workbook takes from a site file.

    Attributes:
        holes: the holes with their readings, either all SPT or all CPT.
        logs: the strata of each hole, by its name. If the user named no hole, every hole and trial
            pit in the file is here.
        water: the depth of the highest water in m, negative above ground, or None if unknown.
        water_source: where that depth was found, in words.
        source: the file, its format and the holes, in words.
        notes: what the user should know about the readings.
    """

    holes: tuple[Hole, ...]
    logs: Mapping[str, tuple[Stratum, ...]]
    water: float | None
    water_source: str
    source: str
    notes: tuple[str, ...]


def choose_holes(
    path: Path,
    holes: Sequence[str] = (),
    units: Sequence[str] = (),
    columns: Sequence[str] = (),
    sheet: str | None = None,
) -> ChosenHoles:
    """Read a site file, and return the holes that are named, or else all of them.

    A workbook takes one kind of test. So if no holes are named and the file has both kinds, only
    the SPTs are used. Naming holes of both kinds raises RaftError, as do too many readings. The
    arguments after `path` are those of the options --hole, --unit, --column and --sheet.
    """
    site = read_site(path, Choices.parse(units, columns, sheet))
    chosen, notes = site.select(holes), site.remarks
    logs = {hole.name: hole.strata for hole in chosen if hole.strata}
    if len({hole.kind for hole in chosen}) > 1:
        if holes:
            raise RaftError(
                "--hole chooses both SPT and CPT readings, and a workbook takes one kind. "
                "Name holes of one kind, or add the kind, as in --hole BH1:SPT."
            )
        chosen = [hole for hole in chosen if hole.kind == "SPT"]
        notes.append(
            "The SPT results are used and the CPTs are not. To use a CPT, make a workbook from "
            "that hole."
        )
    refuse_too_many(sum(len(hole.depth) for hole in chosen))
    source = f"{site.file} ({site.format}): {_names([hole.name for hole in chosen])}"
    logs |= {} if holes else site.logs
    remarks = (*notes, *_remarks(chosen))
    return ChosenHoles(tuple(chosen), logs, site.water, site.water_source, source, remarks)


def refuse_too_many(readings: int) -> None:
    """Raise RaftError if that number of readings is more than a workbook takes."""
    if readings > MAX_READINGS:
        raise RaftError(
            f"There are {readings:,} readings, and a workbook's limit is {MAX_READINGS:,}. "
            "Choose fewer holes with --hole."
        )


def _names(holes: Sequence[str]) -> str:
    """List the first few holes, and say how many more there are."""
    more = len(holes) - _HOLES_NAMED
    listed = ", ".join(holes[:_HOLES_NAMED])
    return f"{listed} and {more} more" if more > 0 else listed


def _remarks(holes: Sequence[Hole]) -> list[str]:
    """Return notes on several holes, uneven ground levels, refusals and negative readings."""
    remarks = []
    if len(holes) > 1:
        remarks.append(
            f"Each of the {len(holes)} holes is taken on its own, and the weakest governs."
        )
    levels = [hole.level for hole in holes if hole.level is not None] or [0.0]
    if (step := max(levels) - min(levels)) > _LEVEL_STEP:
        remarks.append(
            f"The holes start up to {step:.1f} m apart in level, and founding_depth is measured "
            "from each one's own ground."
        )
    if refusals := sum(sum(hole.refusal) for hole in holes):
        remarks.append(f"Refusals count at their reported N, a lower bound: {refusals} in all.")
    if negative := sum(value < 0 for hole in holes for value in hole.value):
        remarks.append(f"A qc just below zero is taken as zero: {negative} in all.")
    return remarks
