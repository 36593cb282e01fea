"""A column's heading, split into its name and its unit.

This module only splits the text. Each reader decides what a name means, and `raftxl.units` says
which units exist. An "aside" is any text in brackets within a heading.
It may be a unit, as in "Depth (m)", or a symbol or remark, as in "Cone resistance (qc)".
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

_OPENING, _CLOSING = "([{（［", ")]}）］"  # with the full-width brackets of East Asian keyboards
_ASIDE = re.compile(
    rf"[{re.escape(_OPENING)}]([^{re.escape(_OPENING + _CLOSING)}]*)[{re.escape(_CLOSING)}]"
)
_ENDS_IN_ASIDE = re.compile(rf"(.+?)\s*{_ASIDE.pattern}", re.DOTALL)
# What may stand between a name and a unit that has no brackets: "qc_MPa", "Depth, m", "FZ/kN".
_GAP = re.compile(r"[\s,_/:.-]+")
# Cone rigs' programs leave no gap at all. Only these names are safe to cut so: "sum" ends in "m".
_RUN_TOGETHER = re.compile(r"(qc|qt|depth)([mk]pa|m|ft)", re.IGNORECASE)
_LONGEST = 200  # characters; longer text is a note, and would be slow to search


class Heading(NamedTuple):
    """A heading's two parts, as they were typed. `unit` is "" if there is none."""

    name: str
    unit: str = ""


class Spelling(NamedTuple):
    """The column that a name stands for. Of two names for one column, the lower `rank` wins."""

    column: str
    rank: int


def split_heading(text: str, fits: Callable[[Heading], bool] | None = None) -> Heading:
    """Split the unit off a heading: "Size X (mm)" gives ("Size X", "mm").

    Brackets at the end are taken to hold the unit, whether or not it is a known one, so that the
    caller can give an error for a unit that it does not know.

    A unit may also stand in the middle, or have no brackets. Only the caller can tell "Depth_m"
    from "dead_per_m", so such a split is made only if the function `fits` is given and returns true
    for it. The first split that `fits` accepts is preferred to the brackets at the end.
    """
    text = text.strip()
    if len(text) > _LONGEST:
        return Heading(text)
    if fits and (found := next(filter(fits, _possible_splits(text)), None)):
        return found
    if bracketed := _ENDS_IN_ASIDE.fullmatch(text):
        return Heading(bracketed[1], bracketed[2].strip())
    return Heading(text)


def _possible_splits(text: str) -> Iterator[Heading]:
    """Every way in which the text might be a name and a unit, the likelier ones first."""
    for aside in _ASIDE.finditer(text):
        yield Heading(text.replace(aside[0], " ").strip(), aside[1].strip())
    for gap in _GAP.finditer(text):
        name, rest = text[: gap.start()], text[gap.end() :]
        if not name:
            continue
        if rest[:3].casefold() == "in ":
            # "in" may be a preposition, as in "Tiefe in m", so the unit is first tried without it.
            # If a letter follows, it may also be the inch, as in "Mx in kip", so that is tried
            # next.
            yield Heading(name, rest[3:])
            if not rest[3:4].isalpha():
                continue
        yield Heading(name, rest)
    if run_together := _RUN_TOGETHER.fullmatch(text):
        yield Heading(run_together[1], run_together[2])


def asides(text: str) -> list[str]:
    """What each pair of brackets in the text holds."""
    return _ASIDE.findall(text)


def without_asides(text: str) -> str:
    """The text without its brackets and what they hold."""
    return _ASIDE.sub("", text)


def unbracketed(text: str) -> str:
    """The unit in a cell of its own, as under a heading: "(kN)" and "kN" both give "kN"."""
    return text.strip().strip(_OPENING + _CLOSING + " ")


def index_spellings(names: Mapping[str, str]) -> dict[str, Spelling]:
    """A look-up from each accepted name to its column and rank.

    `names` has each column's names in one text, with spaces between them and the best first. So
    {"fz": "fz f3"} gives {"fz": Spelling("fz", 0), "f3": Spelling("fz", 1)}.
    """
    return {
        name: Spelling(column, rank)
        for column, spellings in names.items()
        for rank, name in enumerate(spellings.split())
    }
