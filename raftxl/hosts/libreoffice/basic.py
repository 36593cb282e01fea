"""Generates the Basic module that gives LibreOffice Calc the RAFT_ functions."""

from importlib.resources import files
from string import Template
from xml.sax.saxutils import escape

from raftxl.cells import MAX_RANGE_CELLS
from raftxl.functions import why_cell
from raftxl.functions.registry import FUNCTIONS, Function
from raftxl.hosts import book_format
from raftxl.hosts.calls import OVERSIZE
from raftxl.hosts.libreoffice.program import system_python

MODULE = "raftxl"
FOLDER = "raftxl"  # within user/ in the profile, which is LibreOffice's folder of settings
# An event can run only one macro, so `events.with_binding` binds MACRO to the first of these that
# the user has left free.
EVENTS = ("OnLoadFinished", "OnViewCreated", "OnLoad")
# Unlike a vnd.sun.star.script address, this kind shows no dialog if the module has gone.
MACRO = f"macro:///Standard.{MODULE}.RaftxlOpened()"


def module_source() -> str:
    """The module's Basic: calls.bas and opening.bas filled in, and a wrapper for each function."""
    parts = (files(__package__) / name for name in ("calls.bas", "opening.bas"))
    shared = Template("\n".join(part.read_text(encoding="utf-8") for part in parts)).substitute(
        # This is only for RaftxlKeepEvent, which restores a binding that LibreOffice has lost. It
        # tries the first event alone, and does nothing if that already runs a macro.
        event=EVENTS[0],
        macro=MACRO,
        folder=FOLDER,
        system_python=system_python() or "",
        oversize=OVERSIZE,
        format_name=book_format.FORMAT_NAME,
        format=book_format.FORMAT,
        format_notice=book_format.NOTICE,
        why=why_cell.MARK,
        max_range_cells=MAX_RANGE_CELLS,
    )
    return "\n".join([shared, *(_wrapper(FUNCTIONS[name]) for name in sorted(FUNCTIONS))])


def module_file() -> bytes:
    """The module as LibreOffice stores it, in XML."""
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<!DOCTYPE script:module PUBLIC "-//OpenOffice.org//DTD OfficeDocument 1.0//EN" '
        '"module.dtd">\n'
        '<script:module xmlns:script="http://openoffice.org/2000/script" '
        f'script:name="{MODULE}" script:language="StarBasic">{escape(module_source())}'
        "</script:module>"
    ).encode()


def _wrapper(function: Function) -> str:
    """The Basic function that a cell calls for one RAFT_ function.

    It first calls RaftxlHoldInput, in calls.bas, which makes keys and clicks wait until Basic ends.
    An edit in the middle of a calculation could otherwise abort LibreOffice.
    """
    # Basic silently drops surplus arguments. So the wrapper takes one more than the function does,
    # and passes it on for Python to refuse.
    names = [f"a{number}" for number in range(1, len(function.arguments) + 2)]
    return (
        f"Function {function.name}({', '.join(f'Optional {name}' for name in names)})\n"
        "    RaftxlHoldInput\n"
        f'    {function.name} = RaftxlCall("{function.name}", Array({", ".join(names)}))\n'
        "End Function\n"
    )
