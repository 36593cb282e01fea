"""The sheet that lists a site's strata, and the pieces of formula that search that list.

A *stratum* is one layer in a hole's log, and is one row of the table `in_strata`. Depths are in m
below ground. A *mask* is an expression for an array with 1 for each row that is chosen and 0 for
the rest. Multiplying two masks chooses the rows that are in both.
"""

from collections.abc import Mapping, Sequence
from textwrap import shorten
from typing import get_args

from raftxl.books import layout
from raftxl.books.layout import BookLayout, Column
from raftxl.errors import RaftError
from raftxl.ground.holes import Soil, Stratum

HEADER = ("Hole", "Top (m)", "Bottom (m)", "Soil", "Description")
SOILS: tuple[Soil, ...] = get_args(Soil)
MAX_STRATA = 10_000
# Whole columns of the table, headings included, so that they grow with it.
HOLE, TOP, BOTTOM, SOIL, DESCRIPTION = (f"INDEX(in_strata,0,{n})" for n in range(1, 6))

_WIDTHS = (110, 60, 76, 70, 640)
_DESCRIPTION_ROOM = 125  # characters
_SPARE_ROWS = 40


def strata_rows(logs: Mapping[str, Sequence[Stratum]]) -> list[list[object]]:
    """Return the table's header and rows, with the strata of all holes in order of their tops.

    `logs` holds each hole's strata by its name. Long descriptions are cut short, and more than
    `MAX_STRATA` strata raise RaftError.
    """
    strata = sorted(((each, hole) for hole in logs for each in logs[hole]), key=lambda x: x[0].top)
    if len(strata) > MAX_STRATA:
        raise RaftError(
            f"There are {len(strata):,} strata, and a workbook's limit is {MAX_STRATA:,}. "
            "Choose fewer holes with --hole."
        )
    rows: list[list[object]] = [
        [hole, each.top, each.bottom, each.soil, shorten(each.description, _DESCRIPTION_ROOM)]
        for each, hole in strata
    ]
    return [[*HEADER], *rows]


def add_strata(book: BookLayout, table: Sequence[Sequence[object]]) -> None:
    """Add the Strata sheet. `table` is a header and rows, or empty for a sheet to fill in."""
    if table and [str(each).casefold() for each in table[0]] != [*map(str.casefold, HEADER)]:
        raise RaftError(f"strata needs the headings {', '.join(HEADER)}.")
    sheet = book.sheet("Strata", "Strata in the logs", _WIDTHS, landscape=True)
    layout.note(
        sheet,
        "Each soil was read from its description, or from a cone's friction. Check it, and correct "
        "it where it is wrong. Fill stands for made ground and topsoil.",
    )
    columns = [
        Column(HEADER[0], text=True),
        *(Column(header, "0.00", low=0) for header in HEADER[1:3]),
        Column(HEADER[3], text=True, choices=SOILS),
        Column(HEADER[4], text=True),
    ]
    block = layout.table(
        sheet, columns, table[1:], name="strata", spare=3 if table[1:] else _SPARE_ROWS
    )
    sheet.cells.freeze_panes = f"A{block.top + 1}"


def between(top: str, bottom: str = "") -> str:
    """Return a mask of the strata with some part between two depths, which are expressions.

    With no `bottom`, it chooses all that reach below `top`. A stratum that ends at `top`, or starts
    at `bottom`, is left out.
    """
    above = f"*({TOP}<{bottom}-1E-6)" if bottom else ""
    return f"ISNUMBER({BOTTOM})*({BOTTOM}>{top}+1E-6){above}"


def of_soils(*soils: Soil) -> str:
    """Return a mask of the strata that are of any of these soils."""
    return "(" + "+".join(f'({SOIL}="{soil}")' for soil in soils) + ")"


def first_row(chosen: str) -> str:
    """Return an expression for the first row that the mask `chosen` picks, or 0 if it picks none.

    Rows count from 1 at the table's header, as INDEX counts them.
    """
    count = "ROWS(in_strata)"
    # Number the rows upward from 1 at the foot, so that the first chosen has the greatest number.
    # SUMPRODUCT makes MAX work on an array in a plain formula.
    from_the_end = f"SUMPRODUCT(MAX({chosen}*({count}+ROW(INDEX(in_strata,1,1))-ROW({TOP}))))"
    # Count from the top again. If no row is chosen this gives count + 1, which MOD turns into 0.
    return f"MOD({count}+1-{from_the_end},{count}+1)"


def named(row: object) -> str:
    """Return an expression that describes a row's stratum, as "peat in BH3 from 3.60 to 4.90 m"."""
    hole, top, bottom, soil = (f"INDEX(in_strata,{row},{n})" for n in range(1, 5))
    return (
        f'IF({soil}="fill","made ground",IF(OR({soil}="",{soil}="unknown"),"unknown soil",{soil}))'
        f'&IF({hole}="",""," in "&{hole})&" from "&FIXED({top},2)&" to "&FIXED({bottom},2)&" m"'
    )
