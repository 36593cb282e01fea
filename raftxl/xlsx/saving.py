"""Saves a workbook that openpyxl holds."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from lxml import etree
from openpyxl import Workbook
from openpyxl.styles import Font

from raftxl.errors import RaftError

# openpyxl writes a font's parts in an order of its own. Validators expect Excel's.
Font.__elements__ = (
    *("b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign", "sz"),
    *("color", "name", "family", "charset", "scheme"),
)


@contextmanager
def writing_scratch() -> Iterator[None]:
    """Turn a failure to write openpyxl's temporary files into a message for the user.

    openpyxl writes each sheet to a temporary file first, which a full disk can stop.
    """
    try:
        yield
    except (OSError, etree.LxmlError) as error:
        raise RaftError(
            f"Cannot write a temporary file in {tempfile.gettempdir()} ({error}). Is the disk full?"
        ) from error


@writing_scratch()
def workbook_bytes(workbook: Workbook) -> bytes:
    """The content of the workbook's xlsx file."""
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()
