"""Translated parts of a formula, and the call of an ordinary function on them.

A *term* here is a part of a formula as text for the engine (formualizer), with the shape of its
value. An *ordinary* function is one of Excel's own. Names that end in an underscore are Python
functions that the engine calls back (see `helpers`).
"""

import enum
import functools
import inspect
from collections.abc import Callable
from typing import NamedTuple

from raftxl.formulas.addresses import Area
from raftxl.formulas.syntax import Uncalculable, as_text
from raftxl.hosts.headless import signatures
from raftxl.hosts.headless.corrections import CORRECTED

# The functions that a helper calculates. Each has a Python function with the same arguments, from
# which `_check_count` learns how many there may be.
_CALCULATED_BY_HELPERS: dict[str, Callable[..., object]] = {
    **CORRECTED,
    "CONVERT": lambda number, given, wanted: None,
    "TEXT": lambda value, format: None,
}
# These would hide the error by which the engine says that it gave up.
_HIDE_ERRORS = ("IFERROR", "ISERROR", "ISERR", "ISNUMBER")
# With an exact match, these give #N/A for a blank key.
_NEED_A_VALUE = ("HLOOKUP", "MATCH", "VLOOKUP")
# The index of the argument that asks for an exact or an approximate match.
_MATCH_MODE = {"XLOOKUP": 4, "XMATCH": 2}
# The slice of each function's arguments that is used as text. A number there must be turned into
# text with at most 15 digits.
_AS_TEXT = {
    **dict.fromkeys(("CONCAT", "CONCATENATE", "EXACT"), slice(None)),
    **dict.fromkeys(("LEFT", "LEN", "MID", "REPLACE", "REPT", "RIGHT", "TRIM"), slice(1)),
    **dict.fromkeys(("FIND", "SEARCH", "TEXTAFTER", "TEXTBEFORE"), slice(2)),
    "SUBSTITUTE": slice(3),
    "TEXTJOIN": slice(2, None),
}


class ValueShape(enum.IntEnum):
    """What a term gives. `ONE` is false, so `if term.shape` asks if it may be several values."""

    ONE = 0
    CELLS = 1  # a reference that may hold several cells
    ARRAY = 2


class Translated(NamedTuple):
    """A term: its text for the engine, its shape, and its cells if it is a plain reference.

    The text of a skipped argument is empty.
    """

    text: str
    shape: ValueShape = ValueShape.ONE
    area: Area | None = None

    def bracketed(self) -> "Translated":
        """The term in brackets, unless it is a plain reference."""
        return self if self.area else self._replace(text=f"({self.text})")


def ordinary_call(name: str, terms: list[Translated], kinds: str, number: int) -> Translated:
    """The translated call of one of Excel's functions on arguments that are already translated.

    `kinds` has a letter for what each argument takes (see `signatures`). `number` identifies the
    cell to the helpers.
    """
    if name in ("INDIRECT", "OFFSET"):
        return _calculated_reference(name, terms, kinds, number)
    texts = _adapted_arguments(name, [term.text for term in terms], number)
    # The ranges of SUMIFS and its like must be of one size, and their criteria need adapting.
    if name in signatures.TAKE_CRITERIA:
        ranges = [t.area for t, kind in zip(terms, kinds, strict=True) if kind == "r" and t.area]
        if len({(area.height, area.width) for area in ranges}) > 1:
            return Translated("#VALUE!")
        texts = [
            f"CRITERION_({number},{text})" if kind == "v" and text else text
            for text, kind in zip(texts, kinds, strict=True)
        ]
    # A helper takes the place of some functions, and is given the cell's number first.
    target, first = name, []
    if name in _CALCULATED_BY_HELPERS:
        _check_count(name, len(terms))
        target, first, texts = f"{name}_", [str(number)], [text or "BLANK_()" for text in texts]
    # An array where one value belongs means a call for each of its elements.
    if any(term.shape for term, kind in zip(terms, kinds, strict=True) if kind == "v"):
        if name in ("IF", "IFERROR"):  # the engine takes arrays here, and skips an unused branch
            return Translated(call_text(name, texts), ValueShape.ARRAY)
        call = [as_text(target), as_text("v" * len(first) + kinds), *first]
        call += [text or "BLANK_()" for text in texts]
        return Translated(f"EACH_({number},{','.join(call)})", ValueShape.ARRAY)
    # Otherwise the result's shape follows from the function, and from the arguments it may return.
    shapes = [term.shape for term, kind in zip(terms, kinds, strict=True) if kind == "b"]
    if name in signatures.GIVE_ARRAYS:
        shapes.append(ValueShape.ARRAY)
    if name in signatures.GIVE_REFERENCES:
        shapes += [term.shape for term in terms]
    return Translated(call_text(target, [*first, *texts]), max(shapes, default=ValueShape.ONE))


def call_text(name: str, arguments: list[str]) -> str:
    """The text of a call, from the texts of its arguments.

    SUMIF and its like must give an error if a cell that they pick holds one, but the engine passes
    over it. So they are wrapped in a test for such a cell.
    """
    call = f"{name}({','.join(arguments)})"
    if name in ("SUMIF", "AVERAGEIF") and len(arguments) == 3:
        picked, criteria = arguments[2], arguments[:2]
    elif name in ("SUMIFS", "AVERAGEIFS") and arguments:
        picked, criteria = arguments[0], arguments[1:]
    else:
        return call
    errors = f"SUMIFS(ERRORS_({picked}),{','.join(criteria)})"
    return f"IF(IF(ISERROR(SUM({picked})),{errors},0),SUM({picked}),{call})"


@functools.cache
def _check_count(name: str, count: int) -> None:
    """Refuse a wrong number of arguments to a function that a helper calculates."""
    try:
        inspect.signature(_CALCULATED_BY_HELPERS[name]).bind(*range(count))
    except TypeError:
        raise Uncalculable(f"{name} has the wrong number of arguments") from None


def _adapted_arguments(name: str, texts: list[str], number: int) -> list[str]:
    """The texts of a call's arguments, each wrapped in any adapter that this function needs."""
    if name in _HIDE_ERRORS and texts:
        texts[0] = f"WATCH_({number},{texts[0]})"
    if name in _NEED_A_VALUE and texts and texts[-1] in ("0", "FALSE", "FALSE()", ""):
        texts[0] = f"FILLED_({texts[0]})"
    mode_index = _MATCH_MODE.get(name, len(texts))  # past the end if there is no such argument
    # The engine's approximate match needs sorted values. So find the nearest value first, and ask
    # for an exact match of that. The modes 0 (exact) and 2 (wildcards) need no change.
    if mode_index < len(texts) and texts[mode_index] not in ("", "0", "2"):
        texts[0] = f"NEAREST_({number},{texts[0]},{texts[1]},{texts[mode_index]})"
        texts[mode_index] = "0"
        # SIGN turns the search mode ±2, a binary search, into ±1, which needs no sorting.
        texts[mode_index + 1 :] = [f"SIGN({text})" for text in texts[mode_index + 1 :] if text]
    if name in _AS_TEXT:
        texts[_AS_TEXT[name]] = [
            f"AS_TEXT_({text})" if text else "" for text in texts[_AS_TEXT[name]]
        ]
    return texts


def _calculated_reference(
    name: str, terms: list[Translated], kinds: str, number: int
) -> Translated:
    """The translated call of INDIRECT or OFFSET, which give a reference."""
    if name == "INDIRECT" and len(terms) not in (1, 2):
        raise Uncalculable(f"{name} has the wrong number of arguments")
    arguments = ",".join(
        f"ONLY_({number},{term.text})" if term.shape and kind == "v" else term.text
        for term, kind in zip(terms, kinds, strict=True)
    )
    if name == "INDIRECT":
        arguments = f"LOCATE_({number},{arguments})"
    return Translated(f"{name}({arguments})", ValueShape.CELLS)
