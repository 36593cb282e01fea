"""Translated parts of a formula, and the call of an ordinary function on them."""

import enum
import functools
import inspect
from collections.abc import Callable
from typing import NamedTuple

from raftxl.formulas.addresses import Area
from raftxl.formulas.syntax import Uncalculable, as_text
from raftxl.hosts.headless import signatures
from raftxl.hosts.headless.corrections import CORRECTED

# The functions that a helper calculates, each with something that takes the same arguments.
_OWN: dict[str, Callable[..., object]] = {
    **CORRECTED,
    "CONVERT": lambda number, given, wanted: None,
    "TEXT": lambda value, format: None,
}
_HIDE_ERRORS = ("IFERROR", "ISERROR", "ISERR", "ISNUMBER")
_NEED_A_VALUE = ("HLOOKUP", "MATCH", "VLOOKUP")
_MATCH_MODE = {"XLOOKUP": 4, "XMATCH": 2}
# The arguments that are used as text, where a number must lose its last two digits.
_AS_TEXT = {
    **dict.fromkeys(("CONCAT", "CONCATENATE", "EXACT"), slice(None)),
    **dict.fromkeys(("LEFT", "LEN", "MID", "REPLACE", "REPT", "RIGHT", "TRIM"), slice(1)),
    **dict.fromkeys(("FIND", "SEARCH", "TEXTAFTER", "TEXTBEFORE"), slice(2)),
    "SUBSTITUTE": slice(3),
    "TEXTJOIN": slice(2, None),
}


class ValueShape(enum.IntEnum):
    ONE = 0
    CELLS = 1  # a reference that may hold several cells
    ARRAY = 2


class Translated(NamedTuple):
    text: str
    shape: ValueShape = ValueShape.ONE
    area: Area | None = None  # if it is a plain reference

    def bracketed(self) -> "Translated":
        return self if self.area else self._replace(text=f"({self.text})")


def ordinary_call(name: str, terms: list[Translated], kinds: str, number: int) -> Translated:
    """`kinds` are from the function's signature, and `number` is the cell's, for the helpers."""
    if name in ("INDIRECT", "OFFSET"):
        return _calculated_reference(name, terms, kinds, number)
    texts = _guarded_arguments(name, [term.text for term in terms], number)
    if name in signatures.TAKE_CRITERIA:
        ranges = [t.area for t, kind in zip(terms, kinds, strict=True) if kind == "r" and t.area]
        if len({(area.height, area.width) for area in ranges}) > 1:
            return Translated("#VALUE!")
        texts = [
            f"CRITERION_({number},{text})" if kind == "v" and text else text
            for text, kind in zip(texts, kinds, strict=True)
        ]
    target, first = name, []
    if name in _OWN:
        _check_count(name, len(terms))
        target, first, texts = f"{name}_", [str(number)], [text or "BLANK_()" for text in texts]
    if any(term.shape for term, kind in zip(terms, kinds, strict=True) if kind == "v"):
        if name in ("IF", "IFERROR"):  # the engine takes arrays here, and skips an unused branch
            return Translated(call_text(name, texts), ValueShape.ARRAY)
        call = [as_text(target), as_text("v" * len(first) + kinds), *first]
        call += [text or "BLANK_()" for text in texts]
        return Translated(f"EACH_({number},{','.join(call)})", ValueShape.ARRAY)
    shapes = [term.shape for term, kind in zip(terms, kinds, strict=True) if kind == "b"]
    if name in signatures.GIVE_ARRAYS:
        shapes.append(ValueShape.ARRAY)
    if name in signatures.GIVE_REFERENCES:
        shapes += [term.shape for term in terms]
    return Translated(call_text(target, [*first, *texts]), max(shapes, default=ValueShape.ONE))


def call_text(name: str, arguments: list[str]) -> str:
    """SUMIF and its like must give an error that they pick, where the engine passes over it."""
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
    try:
        inspect.signature(_OWN[name]).bind(*range(count))
    except TypeError:
        raise Uncalculable(f"{name} has the wrong number of arguments") from None


def _guarded_arguments(name: str, texts: list[str], number: int) -> list[str]:
    if name in _HIDE_ERRORS and texts:
        texts[0] = f"WATCH_({number},{texts[0]})"
    if name in _NEED_A_VALUE and texts and texts[-1] in ("0", "FALSE", "FALSE()", ""):
        texts[0] = f"FILLED_({texts[0]})"
    mode = _MATCH_MODE.get(name, len(texts))
    if mode < len(texts) and texts[mode] not in ("", "0", "2"):  # the engine needs them sorted
        texts[0], texts[mode] = f"NEAREST_({number},{texts[0]},{texts[1]},{texts[mode]})", "0"
        texts[mode + 1 :] = [f"SIGN({text})" for text in texts[mode + 1 :] if text]
    if name in _AS_TEXT:
        texts[_AS_TEXT[name]] = [
            f"AS_TEXT_({text})" if text else "" for text in texts[_AS_TEXT[name]]
        ]
    return texts


def _calculated_reference(
    name: str, terms: list[Translated], kinds: str, number: int
) -> Translated:
    if name == "INDIRECT" and len(terms) not in (1, 2):
        raise Uncalculable(f"{name} has the wrong number of arguments")
    arguments = ",".join(
        f"ONLY_({number},{term.text})" if term.shape and kind == "v" else term.text
        for term, kind in zip(terms, kinds, strict=True)
    )
    if name == "INDIRECT":
        arguments = f"LOCATE_({number},{arguments})"
    return Translated(f"{name}({arguments})", ValueShape.CELLS)
