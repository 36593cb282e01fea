"""Opens a user's file, within limits on its size both packed and unpacked.

Throughout, `content` is the whole of a file's bytes, and `name` is its name for messages.
"""

import contextlib
import io
import re
import stat
import zipfile
import zlib
from pathlib import Path

from raftxl.errors import RaftError

MAX_FILE_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 400 * 2**20
# A workbook is a zip archive, and each file within it is a "part".
MAX_PARTS = 10_000

# The first bytes of an .xls, and of a newer workbook that has a password.
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
# XML can declare entities only after "<!DOCTYPE", and nested entities can expand to fill the
# memory.
_DOCTYPES = [("<!DOCTYPE").encode(code) for code in ("ascii", "utf-16-le", "utf-16-be")]
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def file_and_sheet(path: Path) -> tuple[Path, str | None]:
    """Split "loads.xlsx#Rev B" into the file and the sheet, which is None if none is named.

    A file's own name may have a # too, so the split is made only where it leaves a file that
    exists.
    """
    with contextlib.suppress(OSError):  # reading the file will say what is wrong with its path
        marks = [] if path.exists() else list(re.finditer("#", str(path)))
        for mark in reversed(marks):
            if (file := Path(mark.string[: mark.start()])).is_file():
                return file, mark.string[mark.end() :]
    return path, None


def read_bytes(path: Path) -> bytes:
    """The whole file. Raises a `RaftError` if it cannot be read, or is empty or too large."""
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise RaftError(f"{path} is a folder. Name a file.")
        with path.open("rb") as file:
            # In pieces, since one large read reserves its whole size.
            content = bytearray()
            while len(content) <= MAX_FILE_BYTES and (piece := file.read(2**20)):
                content += piece
    except OSError as error:
        raise RaftError(f"Cannot read {path}: {error.strerror or error}.") from error
    if len(content) > MAX_FILE_BYTES:
        raise RaftError(f"{path.name} is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
    if not content:
        raise RaftError(f"{path.name} is empty.")
    return bytes(content)


def is_workbook(content: bytes) -> bool:
    """Whether the first bytes are those of a workbook: a zip archive (xlsx, ods) or an .xls.

    Any other zip archive passes too, and is rejected when it is opened.
    """
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06", _OLD_OFFICE))


def is_old_office(content: bytes) -> bool:
    """Whether this is an .xls, or a newer workbook with a password, which begins alike."""
    return content.startswith(_OLD_OFFICE)


def open_workbook(content: bytes, name: str) -> zipfile.ZipFile:
    """The zip archive of an xlsx or xlsm, once it has passed `check_package`.

    Any other kind of file, or a damaged one, raises a `RaftError`.
    """
    if is_old_office(content):
        raise RaftError(
            f"{name} is an old .xls workbook, or has a password. Save it as .xlsx, without one."
        )
    try:
        package = zipfile.ZipFile(io.BytesIO(content))
        names = package.namelist()
        is_sheets = any(each.startswith("xl/") and each.endswith(".xml") for each in names)
        if "xl/workbook.bin" in names or not is_sheets:
            raise _not_xlsx(name)
        check_package(package, name)
    except _ZIP_FAULTS as error:
        raise RaftError(f"{name} is damaged, or is not a workbook. Save it as .xlsx.") from error
    return package


def check_package(package: zipfile.ZipFile, name: str) -> None:
    """Refuse a zip archive that is too large unpacked, or has a part that is unsafe to parse."""
    parts = package.infolist()
    if len(parts) > MAX_PARTS:
        raise RaftError(f"{name} has {len(parts):,} parts; the limit is {MAX_PARTS:,}.")
    if (size := sum(part.file_size for part in parts)) > MAX_UNPACKED_BYTES:
        raise RaftError(
            f"{name} unpacks to {size >> 20:,} MB; the limit is {MAX_UNPACKED_BYTES >> 20} MB."
        )
    # zipfile bounds its output by the declared size only for these two methods.
    usual = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if any(part.compress_type not in usual for part in parts):
        raise _not_xlsx(name)
    for part in parts:
        _check_part(package, part, name)


def _not_xlsx(name: str) -> RaftError:
    return RaftError(f"{name} is not an .xlsx workbook. Unpack it, or save it as .xlsx.")


def _check_part(package: zipfile.ZipFile, part: zipfile.ZipInfo, name: str) -> None:
    """Read one part to its end, which tests its checksum. XML with a DOCTYPE is an error."""
    is_xml = part.filename.lower().endswith((".xml", ".rels"))
    with package.open(part) as stream:
        tail = b""  # the end of the last piece, in case a DOCTYPE lies across two pieces
        while piece := stream.read(2**20):  # to the end, where the checksum is checked
            if is_xml and any(doctype in tail + piece for doctype in _DOCTYPES):
                raise RaftError(f"{name} declares XML entities, which no workbook needs.")
            tail = piece[-32:]
