"""Only the migration knows of earlier versions. The rest of the source is about today's alone."""

import re
from pathlib import Path

import pytest

import raftxl

SOURCE = Path(raftxl.__file__).parent
MIGRATION = SOURCE / "books/migration"

_BYGONE = r"(?:earlier|older|old|previous|former|past|released)"
_OF_RAFTXL = r"(?:raftxl|versions?|releases?|formats?|templates?|defaults?)"
MENTION = re.compile(
    rf"""\b{_BYGONE}[ _]{_OF_RAFTXL}\b
    |\b(?:released|older)[ ](?:sheet|workbook|book)s?\b
    |\b(?:raftxl|version|release)[ ]v?[0-9]+\.[0-9]
    |\bformat[ ][0-9]+\b
    |\b(?:legacy|formerly|deprecated|backwards?[ -]compatib\w+)\b
    |\bused[ ]to[ ](?:be|have|give)\b""",
    re.IGNORECASE | re.VERBOSE,
)


def mentions(source):
    """A sentence may run on over the lines of a comment or a string, so those are joined."""
    text = re.sub(r"""["']?\s*\n\s*(?:[#'"]|f")?\s*""", " ", source)
    return MENTION.findall(re.sub(" +", " ", text))


@pytest.mark.parametrize(
    "source",
    [
        "# Where version 0.1 kept a raft's inputs.",
        "# A released sheet ends this note with a full stop.",
        'NOTICE = (\n    "It was made by an earlier "\n    "raftxl."\n)',
        "# This is kept for workbooks of an older\n    # format.",
        "from raftxl.books.migration import old_formats",
    ],
)
def test_the_sweep_sees_a_mention(source):
    assert mentions(source)


def test_no_source_file_outside_the_migration_mentions_an_earlier_version():
    files = [path for path in SOURCE.rglob("*") if path.suffix in (".py", ".bas", ".cls")]
    assert len(files) > 100
    found = {
        path.relative_to(SOURCE).as_posix(): words
        for path in files
        if MIGRATION not in path.parents and (words := mentions(path.read_text(encoding="utf-8")))
    }
    assert found == {}
