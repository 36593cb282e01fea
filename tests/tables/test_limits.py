import io
import random
import zipfile

import openpyxl
import pytest

from raftxl.errors import RaftError
from raftxl.readers.tables import decoding, delimited, files, rows
from raftxl.readers.tables.table import read_sheets


def read(content):
    return read_sheets(content, "file", lambda texts: 0)


def package(parts, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def test_a_large_file_is_refused(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(files.MAX_FILE_BYTES + 1)
    with pytest.raises(RaftError, match="larger than the limit"):
        files.read_bytes(tmp_path / "big")


def test_what_is_no_file_is_named(tmp_path):
    (tmp_path / "empty").touch()
    for name, cause in [("", "is a folder"), ("absent", "Cannot read"), ("empty", "is empty")]:
        with pytest.raises(RaftError, match=cause):
            files.read_bytes(tmp_path / name)


def test_a_package_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(RaftError, match="unpacks to 2 MB"):
        read(package({"xl/workbook.xml": " " * 2**21}))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (package({f"xl/{n}.xml": "" for n in range(files.MAX_PARTS + 1)}), "parts"),
        (package({"xl/workbook.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}), "entities"),
        (package({"xl/workbook.xml": "<a/>"}, zipfile.ZIP_BZIP2), "not an .xlsx"),
        (package({"content.xml": "<a/>"}), "not an .xlsx"),
        (package({"xl/workbook.xml": "<a"}), "damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged, or has a password"),
        (bytes(range(256)) * 4, "neither text"),
        (b"1\n" * (decoding.MAX_LINES + 1), "lines"),
        (b"x" * (delimited.MAX_LINE_LENGTH + 1), "longer than"),
        (b"1," * (rows.MAX_TABLE_COLUMNS + 1), "columns"),
        ((b"1," * 99 + b"\n") * (rows.MAX_TABLE_CELLS // 100 + 1), "cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_refusal_names_its_cause(content, cause):
    with pytest.raises(RaftError, match=cause):
        read(content)


def test_a_corrupted_workbook_gives_its_values_or_a_clear_error():
    book, stream, chance = openpyxl.Workbook(), io.BytesIO(), random.Random(1)
    book.active.append(["k", 2])
    book.save(stream)
    for _ in range(200):
        content = bytearray(stream.getvalue())
        content[chance.randrange(4, len(content))] = chance.randrange(256)
        try:
            sheets = read(bytes(content))
        except RaftError:
            continue
        assert [row.cells for sheet in sheets for row in sheet.rows] in ([("k", 2)], [])
