"""What a user may do to a workbook, done to its file."""

import functools
import io
import re
import zipfile
from pathlib import Path

import openpyxl

from raftxl.books.templates import find_template
from raftxl.xlsx.saving import workbook_bytes

RELEASED = Path(__file__).parents[1] / "fixtures/released"
EDITED = RELEASED / "0.2/edited"


@functools.cache
def blank(template):
    return workbook_bytes(find_template(template).lay_out())


def typed(content, values):
    """`values` go by defined name, or by a cell such as "Raft!C9"."""
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    for where, value in values.items():
        if "!" not in where:
            where = "!".join(next(workbook.defined_names[where].destinations))
        sheet, cell = where.split("!")
        workbook[sheet][cell.partition(":")[0]] = value
    return workbook_bytes(workbook)


def without_name(content, name):
    return _rewritten(content, rf'<definedName [^>]*name="{name}".*?</definedName>', "")


def without_sheet(content, tab):
    """As a spreadsheet program deletes it: whatever referred to it is #REF!."""
    content = _rewritten(content, rf"(?:'{tab}'|\b{tab})![$A-Z0-9:]+", "#REF!")
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    del workbook[tab]
    return workbook_bytes(workbook)


def renamed(content, tab, new):
    content = _rewritten(content, rf"(?:'{tab}'|\b{tab})!", f"'{new}'!")
    return _rewritten(content, rf'(<sheet [^>]*name=)"{tab}"', rf'\1"{new}"')


def _rewritten(content, pattern, replacement):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for part in old.namelist():
            new.writestr(part, re.sub(pattern, replacement, old.read(part).decode()))
    return result.getvalue()
