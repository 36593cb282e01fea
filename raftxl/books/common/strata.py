"""The sheet that lists a site's strata, and formulas that ask about them."""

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
    """The table with its header, from the top down."""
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
    """An array that is 1 for each stratum with some part between two depths."""
    above = f"*({TOP}<{bottom}-1E-6)" if bottom else ""
    return f"ISNUMBER({BOTTOM})*({BOTTOM}>{top}+1E-6){above}"


def of_soils(*soils: Soil) -> str:
    return "(" + "+".join(f'({SOIL}="{soil}")' for soil in soils) + ")"


def first_row(chosen: str) -> str:
    """The row within the table of the first stratum for which the array is 1, or else 0."""
    count = "ROWS(in_strata)"
    from_the_end = f"SUMPRODUCT(MAX({chosen}*({count}+ROW(INDEX(in_strata,1,1))-ROW({TOP}))))"
    return f"MOD({count}+1-{from_the_end},{count}+1)"


def named(row: object) -> str:
    """Text such as "peat in BH3 from 3.60 to 4.90 m"."""
    hole, top, bottom, soil = (f"INDEX(in_strata,{row},{n})" for n in range(1, 5))
    return (
        f'IF({soil}="fill","made ground",IF(OR({soil}="",{soil}="unknown"),"unknown soil",{soil}))'
        f'&IF({hole}="",""," in "&{hole})&" from "&FIXED({top},2)&" to "&FIXED({bottom},2)&" m"'
    )
