"""The list of each template's defined names, for docs/templates.md."""

import textwrap

from raftxl.books.fill.inputs import JOB_HEADER
from raftxl.books.templates import find_template, template_names

MARKER = "<!-- Generated from here on by: python -m tools.regenerate -->\n"

_KINDS = {"Inputs": ("in_", False), "Input ranges": ("in_", True)}
_KINDS |= {"Results": ("out_", False), "Result ranges": ("out_", True)}


def with_names(page: str) -> str:
    """The page with all that follows its marker written afresh."""
    return page.partition(MARKER)[0] + MARKER + "".join(map(_section, template_names()))


def _section(name: str) -> str:
    places = {
        key: ":" in str(defined.attr_text)
        for key, defined in find_template(name).build().defined_names.items()
        if key.removeprefix("in_") not in JOB_HEADER
    }
    lines = []
    for kind, (prefix, is_range) in _KINDS.items():
        keys = [key for key in places if key.startswith(prefix) and places[key] == is_range]
        if keys:
            listed = ", ".join(f"`{key}`" for key in sorted(keys, key=str.casefold))
            lines.append(textwrap.fill(f"- {kind}: {listed}", 100, subsequent_indent="  "))
    return f"\n### Names in `{name}`\n\n" + "\n".join(lines) + "\n"
