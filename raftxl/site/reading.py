"""Reads a site investigation file of any format, which its content alone decides."""

import re
from pathlib import Path

from raftxl.errors import RaftError
from raftxl.ground.holes import Site
from raftxl.notices import collect_warnings
from raftxl.readers.site import ags, bro, gef
from raftxl.readers.site.choices import Choices
from raftxl.readers.site.survey import Survey
from raftxl.readers.site.tabular import read_tabular
from raftxl.readers.tables.decoding import decode
from raftxl.readers.tables.files import is_workbook, read_bytes

# Formats that are known by sight, and not read.
_UNREAD = {
    "SGF": re.compile(r"^\$ *\n(.*\n){0,40}?# *\n\s*D=", re.MULTILINE),
    "DIGGS": re.compile(r"<(\w+:)?Diggs\b|diggsml\.org"),
}


def read_site(path: Path, choices: Choices | None = None) -> Site:
    """The holes in a site file, with depths in m and qc in MPa, and notes on how it was read.

    `choices` holds what the user settled with --unit, --column and --sheet.
    """
    return read_content(read_bytes(path), path.name, choices or Choices())


def read_content(content: bytes, name: str, choices: Choices) -> Site:
    """As `read_site`, from the file's bytes. `name` is the file's, for messages."""
    survey = Survey(name)
    # The only warning that reading gives is that the file was taken to be in a code page.
    with collect_warnings() as doubts:
        format = _read(content, name, choices, survey, doubts)
    # A table's headings may have accents. In the other formats only the holes' names matter.
    if format == "table" or not "".join(survey.names).isascii():
        for doubt in doubts:
            survey.note(doubt)
    return survey.finish(format)


def _read(content: bytes, name: str, choices: Choices, survey: Survey, doubts: list[str]) -> str:
    """Put the file's contents into `survey`, and return the name of its format.

    `doubts` is the list into which any warning about the file's code page is being gathered.
    """
    text = "" if is_workbook(content) else decode(content, name)
    version = ags.ags_version(text)
    for unread, sign in _UNREAD.items():
        if not version and sign.search(text[:20_000]):
            raise RaftError(
                f"{name} is in the {unread} format, which is not read. Export it as AGS4, or as a "
                'table with the headings "Depth (m)" and "qc (MPa)" or "N".'
            )
    format = version or ("GEF" if gef.is_gef(text) else "BRO-XML" if bro.is_xml(text) else "table")
    if format != "table" and choices.sheet is not None:
        raise RaftError(f"{name} is {format}, which has no sheets. Leave out --sheet.")
    if format in ("GEF", "BRO-XML") and choices.columns:
        raise RaftError(f"{name} is {format}, which fixes its columns. Leave out --column.")
    if version:
        ags.read_ags(text, version, choices, survey)
    elif format == "GEF":
        gef.read_gef(text, choices, survey)
    elif format == "BRO-XML":
        bro.read_bro(text, choices, survey)
    else:
        try:
            format = read_tabular(content, choices, survey)
        except RaftError as error:
            if not doubts:
                raise
            # The wrong code page may be why a heading was not recognised.
            raise RaftError(f"{error} {doubts[0]}") from error
    return format
