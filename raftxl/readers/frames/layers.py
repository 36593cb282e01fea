"""Decides which layers of a drawing hold the raft's outline, its openings and the columns.

Those three are the "roles". The user may give each with --layer. Otherwise the layers' names
suggest them.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

from raftxl.errors import RaftError, quoted, suggestion
from raftxl.notices import warn
from raftxl.readers.frames.cases import listed
from raftxl.readers.frames.drawing import Drawing

# The words in a layer's name that suggest each role. The first role that fits is taken, so that
# "SLAB-OPENINGS" is not the outline. The words under "" mark a layer as having no role.
_ROLES = {
    "": re.compile(
        r"text|dims?|dimensions?|anno\w*|iden|grids?|rebars?|bars?|reinf\w*|titles?|tags?|labels?"
    ),
    "openings": re.compile(r"openings?|opngs?|voids?|holes?"),
    "columns": re.compile(r"cols?|columns?|walls?|piers?"),
    "outline": re.compile(r"raft|slabs?|outline|mat|foundations?|fndn"),
}
# Things that are drawn round a column. A load whose own column is not drawn must not take their
# size, so such a layer is not one of columns.
_ROUND_A_COLUMN = re.compile(r"bases?|footings?|ftgs?|pads?|caps?|drops?|heads?|capitals?")


def parse_layers(options: Iterable[str]) -> dict[str, list[str]]:
    """The layers for each role, from the texts of --layer, such as "outline=NAME".

    NAME may be "none", so that no layer is read for that role.
    """
    roles = {spelling: role for role in _ROLES if role for spelling in (role, role.rstrip("s"))}
    chosen: dict[str, list[str]] = {}
    for option in options:
        role, _, name = (part.strip() for part in option.partition("="))
        if role.casefold() not in roles or not name:
            raise RaftError(
                f"--layer is {quoted(option)}. Give outline=NAME, openings=NAME or columns=NAME."
            )
        chosen.setdefault(roles[role.casefold()], []).append(name)
    return chosen


def _suggested_role(layer: str) -> str:
    """The role that the words in a layer's name suggest, or "" if they suggest none."""
    # A layer from an external reference has that file's name in front, as in "plan$0$COLS".
    own_name = re.split(r"\$\d+\$|\|", layer)[-1]
    # A capital after a small letter starts a new word, as in "SlabOpenings".
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", own_name).casefold())
    role = next((role for role, names in _ROLES.items() if any(map(names.fullmatch, words))), "")
    return "" if role == "columns" and any(map(_ROUND_A_COLUMN.fullmatch, words)) else role


def layer_roles(drawing: Drawing, chosen: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """The visible layers for each role: those `chosen`, or else those that their names suggest.

    A drawing's only layer is its outline, whatever its name. Raises a `RaftError` if a chosen layer
    is missing or hidden, or if it is not clear which layer has the outline.
    """
    _require_visible(drawing, chosen)
    known = {name.casefold(): name for name in drawing.layers}
    given = [name.casefold() for names in chosen.values() for name in names]
    if unknown := [name for name in given if name not in (*known, "none")]:
        raise RaftError(
            f"{drawing.name} has nothing drawn on a layer {quoted(unknown[0])}. "
            f"{suggestion(unknown[0], drawing.layers)}"
        )
    free = [name for key, name in known.items() if key not in given]
    roles = {
        role: [known[name.casefold()] for name in chosen[role] if name.casefold() in known]
        if role in chosen
        else [name for name in free if _suggested_role(name) == role]
        for role in ("outline", "openings", "columns")
    }
    if len(known) == 1 and not roles["outline"]:
        roles["outline"] = list(drawing.layers)
    if not roles["outline"] or (len(roles["outline"]) > 1 and "outline" not in chosen):
        counts = [f"{quoted(name)} ({len(found)})" for name, found in drawing.layers.items()]
        more = ", …" if len(counts) > 40 else ""
        raise RaftError(
            f"It is not plain which layer of {drawing.name} has the raft's outline. Its layers, "
            f"with their entities, are {', '.join(counts[:40])}{more}. "
            "Say with --layer outline=NAME, and likewise openings= and columns=."
        )
    return roles


def _require_visible(drawing: Drawing, chosen: Mapping[str, Sequence[str]]) -> None:
    """Refuse a drawing that shows nothing, or that hides a chosen layer or the only outline."""
    given = {name.casefold() for names in chosen.values() for name in names}
    needed = [name for name in drawing.hidden_layers if name.casefold() in given]
    if "outline" not in chosen and "outline" not in map(_suggested_role, drawing.layers):
        needed += [name for name in drawing.hidden_layers if _suggested_role(name) == "outline"]
    if needed:
        raise RaftError(
            f"The layer {quoted(needed[0])} of {drawing.name} is frozen or switched off, and only "
            "what is visible is read. Show it and save again, or name another with --layer."
        )
    if not drawing.layers:
        raise RaftError(f"{drawing.name} has no visible lines in its model space.")


def note_unread_layers(drawing: Drawing, roles: Mapping[str, Sequence[str]]) -> None:
    """Warn of the visible layers that have no role, and of hidden ones that might have had one."""
    read = {name for names in roles.values() for name in names}
    if unread := [name for name in drawing.layers if name not in read]:
        warn(f"These layers of {drawing.name} are not read: {listed(unread)}.")
    if hidden := [name for name in drawing.hidden_layers if _suggested_role(name)]:
        warn(f"These layers of {drawing.name} are frozen or off, so not read: {listed(hidden)}.")
