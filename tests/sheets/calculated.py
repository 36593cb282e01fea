"""Workbooks that several tests read, each calculated once."""

import functools
import io

import openpyxl

from raftxl.hosts.headless import calculate_bytes
from tools.regenerate import products


@functools.cache
def product(path):
    return products()[path]()


def load(content, *, values=True):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)


def named(workbook, name):
    """A defined name's value, or its rows of values."""
    ((sheet, address),) = workbook.defined_names[name].destinations
    cells = workbook[sheet][address.replace("$", "")]
    return [[c.value for c in row] for row in cells] if isinstance(cells, tuple) else cells.value


def saved(workbook):
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def calculate(book):
    """The values of a `layout.Book`."""
    content, _ = calculate_bytes(saved(book.finish()))
    return load(content)
