"""`raftxl site`, which shows what a site investigation file holds.

A *hole* is a borehole with SPT blow counts N, or a CPT sounding with cone resistances qc. Its
*strata* are the layers in its log. The options for choosing holes, units and columns also serve
`raftxl new`. A *refusal* is an SPT that was stopped before its full penetration.
"""

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from raftxl.cli.app import app

if TYPE_CHECKING:
    from raftxl.ground.holes import Hole, Site

_STRATA_SHOWN = 8  # the most soils that are listed for one hole

Holes = Annotated[
    list[str] | None,
    typer.Option("--hole", metavar="NAME", help="A hole of the site file. Repeat it for more."),
]
Units = Annotated[
    list[str] | None,
    typer.Option(
        "--unit", metavar="UNIT", help="A unit that the site file lacks, as qc=kPa or depth=ft."
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="ROLE=HEADING",
        help="The site table's column for depth, qc, N or hole, by heading or number.",
    ),
]


@app.command()
def site(
    file: Annotated[
        Path, typer.Argument(help="AGS, GEF, BRO-XML, or a table in text or a workbook.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print every reading as JSON.")] = False,
    hole: Holes = None,
    unit: Units = None,
    column: Columns = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The one sheet of a workbook to read.")
    ] = None,
) -> None:
    """Show the holes and readings in a site investigation file."""
    from raftxl.readers.site.choices import Choices
    from raftxl.site.reading import read_site

    found = read_site(file, Choices.parse(unit or (), column or (), sheet))
    holes = found.select(hole or ())
    typer.echo(_json(found, holes) if as_json else _summary(found, holes))


def _json(found: "Site", holes: list["Hole"]) -> str:
    """Return the site as JSON, with every reading of the chosen `holes`."""
    import json

    return json.dumps(
        {
            "format": found.format,
            "holes": [_fields(hole) for hole in holes],
            "skipped": [vars(each) for each in found.skipped],
            "notes": found.notes,
            "water": found.water,
        }
    )


def _fields(hole: "Hole") -> dict[str, object]:
    """Return one hole's part of the JSON. It has the key "water" only if that depth is known."""
    fields = {name: getattr(hole, name) for name in ("name", "kind", "depth", "value", "refusal")}
    water = {} if hole.water is None else {"water": hole.water}
    return fields | {"strata": [vars(each) for each in hole.strata]} | water


def _summary(found: "Site", holes: list["Hole"]) -> str:
    """Return a table with a line for each hole, followed by their soils and any remarks."""
    rows = [["Hole", "Kind", "From (m)", "To (m)", "Readings", "Values"], *map(_describe, holes)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = "<<>>><"  # how each column is aligned: text to the left, and numbers to the right
    lines = [
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True)
        )
        for row in rows
    ]
    remarks = [*(_soils(hole) for hole in holes if hole.strata), *found.remarks]
    # A negative depth is water above the ground, which the site's own remarks already mention.
    if found.water is not None and found.water >= 0:
        remarks.append(f"The highest water is at {found.water:g} m ({found.water_source}).")
    if any(any(hole.refusal) for hole in holes):
        remarks.append("A refusal keeps its reported N, which is a lower bound.")
    return "\n".join([f"{found.file} ({found.format})", *map(str.rstrip, lines), *remarks])


def _soils(hole: "Hole") -> str:
    """Describe a hole's log, as "BH1: clay to 2, sand to 9 m."

    Adjacent strata of the same soil are joined, and the depth of any water is added.
    """
    runs = [list(run) for _, run in groupby(hole.strata, lambda stratum: stratum.soil)]
    listed = ", ".join(f"{run[0].soil} to {run[-1].bottom:.3g}" for run in runs[:_STRATA_SHOWN])
    more = ", and more" if len(runs) > _STRATA_SHOWN else ""
    water = "" if hole.water is None else f" Water at {hole.water:g} m."
    return f"{hole.name}: {listed} m{more}.{water}"


def _describe(hole: "Hole") -> list[str]:
    """Return the cells of one hole's line in the summary's table."""
    span = f"{min(hole.value):.4g} to {max(hole.value):.4g}"
    values = f"qc {span} MPa" if hole.kind == "CPT" else f"N {span}"
    if refusals := sum(hole.refusal):
        values += f", {refusals} refusal{'s' if refusals > 1 else ''}"
    depths = (f"{hole.depth[end]:.2f}" for end in (0, -1))
    return [hole.name, hole.kind, *depths, str(len(hole.depth)), values]
