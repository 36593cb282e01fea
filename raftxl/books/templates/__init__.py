"""The built-in templates. Each module or package here is one, and declares its `TEMPLATE`.

A *template* lays out one kind of workbook with the functions of `books.layout`. It calculates
nothing itself: it writes formulas, which the spreadsheet works out. To add one, add a module here.

- `plate` and `elastic` give β, the reliability index, of a raft's settlement under an even
  pressure, on springs and on an elastic layer.
- `burland` gives β for the settlement of a footing on sand, from site readings.
- `footing` gives β for the moment, shear and punching of a rigid footing.
- `raft` checks and designs a whole raft.
- `custom` gives β for the user's own limit state.
"""

import importlib
import pkgutil

from raftxl.books.template import Template
from raftxl.errors import RaftError, quoted, suggestion

_FIRST = ("plate", "elastic", "burland", "footing", "raft", "custom")  # in the order of listing


def template_names() -> list[str]:
    """Return every template's name: the usual ones in their order, and then any others."""
    found = {module.name for module in pkgutil.iter_modules(__path__)}
    return [name for name in _FIRST if name in found] + sorted(found - set(_FIRST))


def find_template(name: str) -> Template:
    """Return the template of that name, in any letter case, or raise RaftError if none has it."""
    word, names = name.strip().casefold(), template_names()
    if word not in names:
        raise RaftError(f"The template {quoted(name)} is unknown. {suggestion(word, names)}")
    template: Template = importlib.import_module(f"{__name__}.{word}").TEMPLATE
    return template
