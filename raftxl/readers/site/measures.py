"""Reads the units that site files give for depth, cone resistance and friction.

The units themselves are in `raftxl.units`. Site files often add words to them, as in "m bgl" or
"MPa (megapascal)", and those are taken off here.
"""

import re
import unicodedata

from raftxl.errors import RaftError, quoted
from raftxl.units import conversion

# Ways to say "below ground". A datum such as NAP or OD makes it a level, which is no depth.
_BELOW_GROUND = re.compile(r"(?<=.)(bg[ls]?|bs[fbl]|bml|begl|mv|u?gok|below(gl|ground(level)?))$")


def factor(unit: str, wanted: str) -> float | None:
    """The factor from `unit` to `wanted`, such as "m" or "MPa", or None if there is none."""
    key = re.sub(r"[\s^.*_-]", "", unicodedata.normalize("NFKC", unit)).casefold()
    key = re.sub(r"(?<=.)\([a-z]{4,}\)$", _without_name, key)
    key = _BELOW_GROUND.sub("", key)
    return conversion(key, wanted, jargon=True)


def friction_factor(unit: str, source: str) -> float | None:
    """The factor from sleeve friction in `unit` to MPa, or None if the unit is not a known stress.

    The caller passes over a column in an unknown unit, and the soil is then unknown. That must not
    happen only because the "²" of "kN/m²" was spoilt in saving, so such a unit raises a
    `RaftError`. `source` names the file in its message.
    """
    to_megapascals = factor(unit, "MPa")
    if to_megapascals is None and re.search(r"/m(\?|[^\x00-\x7f])", unit):
        raise RaftError(
            f"{source} gives sleeve friction in {quoted(unit)}, which is an unknown unit. Correct "
            "it in the file, and save that as UTF-8."
        )
    return to_megapascals


def _without_name(aside: re.Match[str]) -> str:
    """Nothing, if the matched brackets only spell a unit out, and otherwise their text unchanged.

    The Dutch register writes its units so, as in "m (meter)".
    """
    return "" if re.search("met(er|re)|pascal|newton|feet|foot", aside[0]) else aside[0]


def is_unit(text: str) -> bool:
    """Whether the text is a unit of length or of stress, the two kinds that are read from sites."""
    return factor(text, "m") is not None or factor(text, "MPa") is not None
