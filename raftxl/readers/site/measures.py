"""The units that site files give for depth and cone resistance."""

import re
import unicodedata

from raftxl.units import conversion

_SPELLINGS = {
    "m": r"m|meters?|metres?|metros?|м",
    "ft": r"ft|feet|foot",
    "in": r"inch|inches",
    "kg/cm2": r"(kgf?|kp)/?cm2",
    "bar": r"dan/cm2|bars",
    "tsf": r"(tons?|tonf|t)/(ft2|sqft)",
    "psf": r"lbf?s?/ft2",
    "psi": r"lbf?s?/in2",
    "t/m2": r"(tf|tonnes?)/m2",
    "MPa": r"mnm2|мпа|megapascals?",
    "kPa": r"knm2|кпа|kilopascals?",
}
# Ways to say "below ground". A datum such as NAP or OD makes it a level, which is no depth.
_BELOW_GROUND = re.compile(r"(?<=.)(bg[ls]?|bs[fbl]|bml|begl|mv|u?gok|below(gl|ground(level)?))$")


def factor(unit: str, wanted: str) -> float | None:
    """What turns a value in `unit` into "m" or "MPa"; None if it is no such unit."""
    key = re.sub(r"[\s^.*_-]", "", unicodedata.normalize("NFKC", unit)).casefold()
    key = re.sub(r"(?<=.)\([a-z]{4,}\)$", _without_name, key)
    key = _BELOW_GROUND.sub("", key)
    # A "²" that was saved in another code page.
    key = re.sub(r"(?<=/m)(â2|[^\x00-\x7f]|\?)$", "2", key)
    spelt = (name for name, spelling in _SPELLINGS.items() if re.fullmatch(spelling, key))
    return conversion(next(spelt, key), wanted)


def _without_name(aside: re.Match[str]) -> str:
    """The Dutch register spells a unit out after it, as in "m (meter)"."""
    return "" if re.search("met(er|re)|pascal|newton|feet|foot", aside[0]) else aside[0]


def is_unit(text: str) -> bool:
    return factor(text, "m") is not None or factor(text, "MPa") is not None
