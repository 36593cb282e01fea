"""Reads a site investigation file. Its format is told from its content, and not from its name."""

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

# Formats that are not read, each with a pattern that recognises it, so that the error can name it.
_UNREAD = {
    "SGF": re.compile(r"^\$ *\n(.*\n){0,40}?# *\n\s*D=", re.MULTILINE),
    "DIGGS": re.compile(r"<(\w+:)?Diggs\b|diggsml\.org"),
}
# Those patterns are looked for in this many characters at the start of the file.
_SEARCHED = 20_000


def read_site(path: Path, choices: Choices | None = None) -> Site:
    """The holes in a site file, with depths in m and qc in MPa, and notes on how it was read.

    `choices` holds what the user settled with --unit, --column and --sheet.
    """
    return read_content(read_bytes(path), path.name, choices or Choices())


def read_content(content: bytes, name: str, choices: Choices) -> Site:
    """As `read_site`, from the file's bytes. `name` is the file's, for messages."""
    survey = Survey(name)
    # The readers put their remarks in the survey. The one warning that can arise comes from
    # `decode`, when a file is not Unicode and its encoding has to be assumed.
    with collect_warnings() as encoding_warnings:
        format = _read(content, name, choices, survey, encoding_warnings)
    # A wrong encoding spoils only letters outside ASCII. In a table those may be in the headings.
    # In the other formats the warning is passed on only if a hole's name has some.
    if format == "table" or not "".join(survey.names).isascii():
        for warning in encoding_warnings:
            survey.note(warning)
    return survey.finish(format)


def _read(
    content: bytes, name: str, choices: Choices, survey: Survey, encoding_warnings: list[str]
) -> str:
    """Put the file's contents into `survey`, and return the name of its format.

    `encoding_warnings` is the caller's list, which gains a warning if the file's encoding is
    assumed.
    """
    text = "" if is_workbook(content) else decode(content, name)
    version = ags.ags_version(text)
    for unread, pattern in _UNREAD.items():
        if not version and pattern.search(text[:_SEARCHED]):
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
            if not encoding_warnings:
                raise
            # The wrong code page may be why a heading was not recognised.
            raise RaftError(f"{error} {encoding_warnings[0]}") from error
    return format
