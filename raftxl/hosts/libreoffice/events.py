"""Adds raftxl's two entries to a LibreOffice profile's options, and removes them.

One is the *binding*, which runs the macro RaftxlOpened as each document loads. The other is the
menu. The options are the file registrymodifications.xcu. It is edited as text, so that uninstalling
gives back the same bytes.
"""

import re
from pathlib import Path

from raftxl.errors import RaftError
from raftxl.hosts.libreoffice.basic import EVENTS, MACRO, MODULE

_END = b"</oor:items>"
_ITEM = re.compile(rb'<item oor:path="/org.openoffice.Office.Events/.*?</item>(\r?\n)?', re.DOTALL)
_BINDING = (
    '<item oor:path="/org.openoffice.Office.Events/ApplicationEvents/Bindings">'
    '<node oor:name="{event}" oor:op="replace"><prop oor:name="BindingURL" oor:op="fuse">'
    f"<value>{MACRO}</value></prop></node></item>\n"
)
_MENU = (
    '<item oor:path="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar">'
    '<node oor:name="raftxl.menu" oor:op="replace">'
    '<prop oor:name="Context"><value>com.sun.star.sheet.SpreadsheetDocument</value></prop>'
    '<prop oor:name="Title"><value xml:lang="en-US">raftxl</value></prop>'
    '<node oor:name="Submenu"><node oor:name="why" oor:op="replace">'
    '<prop oor:name="Title"><value xml:lang="en-US">~Why is this cell an error?</value></prop>'
    f'<prop oor:name="URL"><value>macro:///Standard.{MODULE}.RaftxlWhy()</value></prop>'
    "</node></node></node></item>\n"
).encode()
_MENU_ITEM = re.compile(
    rb'<item oor:path="/org.openoffice.Office.Addons/[^\n]{0,150}raftxl\.menu.*?</item>(\r?\n)?'
)


def is_bound(options: bytes) -> bool:
    """Whether the options run raftxl's macro on some event."""
    return MACRO.encode() in options


def with_binding(options: bytes, path: Path) -> bytes:
    """The options with the menu, and with the macro bound to the first of `EVENTS` that is free.

    `path` names the file in messages.
    """
    if is_bound(options) and _MENU_ITEM.search(options):
        return options
    options = without_binding(options)
    if options.count(_END) != 1:
        raise RaftError(f"{path} is damaged. Restore it, or reset the LibreOffice profile.")
    # The entries for events that already run some other macro.
    taken = [item[0] for item in _ITEM.finditer(options) if re.search(b"<value>[^<]", item[0])]
    for event in EVENTS:
        if not any(re.search(rf"\b{event}\b".encode(), item) for item in taken):
            return options.replace(_END, _BINDING.format(event=event).encode() + _MENU + _END)
    raise RaftError(
        'raftxl needs the event "Document loading finished", to recalculate a workbook as it '
        "opens. Free it in Tools › Customize › Events, close LibreOffice, and try again."
    )


def without_binding(options: bytes) -> bytes:
    """The options without raftxl's binding and menu."""
    return _ITEM.sub(
        lambda item: b"" if is_bound(item[0]) else item[0], _MENU_ITEM.sub(b"", options)
    )
