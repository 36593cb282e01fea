"""An AGS file that a spreadsheet has saved again: as a workbook, or with semicolons or tabs."""

from collections.abc import Iterator, Sequence

from raftxl.readers.site.ags import Line
from raftxl.readers.tables.rows import SheetRows


def ags_lines(sheets: Sequence[SheetRows]) -> Iterator[Line]:
    """The sheets' rows as an AGS file would write them, each with its row number.

    A sheet that starts with HEADING holds one group, and the sheet's name is the group's. Sheets
    that hold no AGS are passed over.
    """
    for sheet in sheets:
        if not any(row.text(0).startswith(("GROUP", "HEADING", "**")) for row in sheet.rows):
            continue
        if sheet.rows[0].text(0) == "HEADING":
            yield 0, _quoted(["GROUP", sheet.name])
        width = 0
        for row in sheet.rows:
            width = len(row.cells) if row.text(0) == "HEADING" else width
            # A sheet keeps no blank cells at the end of a row.
            blanks = width - len(row.cells) if row.text(0) in ("UNIT", "DATA") else 0
            yield row.number, _quoted([*row.texts, *[""] * blanks])


def _quoted(texts: Sequence[str]) -> str:
    """One line of AGS: each text in double quotes, with commas between."""
    return ",".join('"' + text.replace('"', '""') + '"' for text in texts)
