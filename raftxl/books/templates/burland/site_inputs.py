"""Turns a site investigation file into the inputs of the burland template."""

from collections.abc import Sequence
from pathlib import Path

from raftxl.books.common import strata
from raftxl.books.common.site_holes import choose_holes
from raftxl.books.templates.burland.ground import HEADER
from raftxl.notices import warn

_NOTES_ROOM = 30_000  # characters: nearly all that a cell holds


def site_inputs(
    path: Path,
    holes: Sequence[str] = (),
    units: Sequence[str] = (),
    columns: Sequence[str] = (),
    sheet: str | None = None,
) -> tuple[dict[str, object], dict[str, list[list[object]]]]:
    """Read a site file, and return the settings and the tables of readings and strata.

    The settings are the kind of test, the source and the notes, and each note is also given as a
    warning. The arguments are those of `choose_holes`.
    """
    chosen = choose_holes(path, holes, units, columns, sheet)
    kind, notes = chosen.holes[0].kind, list(chosen.notes)
    if kind == "CPT":
        notes.append("N comes from qc through D50, which the file does not give. Check D50.")
    for note in notes:
        warn(note)
    settings: dict[str, object] = {
        "test": kind,
        "source": chosen.source,
        "site_notes": " ".join(notes)[:_NOTES_ROOM] or "Every row gave a reading.",
    }
    rows: list[list[object]] = [
        [hole.name, depth, max(value, 0.0), "yes" if refusal else None]
        for hole in chosen.holes
        for depth, value, refusal in zip(hole.depth, hole.value, hole.refusal, strict=True)
    ]
    return settings, {"readings": [[*HEADER], *rows], "strata": strata.strata_rows(chosen.logs)}
