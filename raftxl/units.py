"""Units, in every spelling that raftxl knows, and numbers as people type them.

The tables of units are in four parts:

- `_KINDS` has each unit's symbol and size, grouped by the kind of quantity that it measures.
- `_SPELLINGS` has the other ways to write those symbols.
- `_JARGON` and `_JARGON_SPELLINGS` have the units and spellings that are clear in a frame program's
  export or a site log, but could mean something else where a person types them. Only the readers of
  those files use them.
- `_UNCONVERTED` has units that are recognised but not converted. A table that states one of them
  can then give an error, where it would otherwise be read as if it stated no unit.

`conversion` ignores letter case, spaces and marks such as "^" and "·", so "kN/m^2" is "kN/m²".
"""

import math
import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache

from raftxl.errors import RaftError, quoted

# What a table holds where a quantity has no unit.
NO_UNIT = ("", "-", "–", "—")
# How a heading says that its numbers are percentages.
PER_CENT = re.compile(r"(in )?%|per ?cent", re.IGNORECASE)

FOOT = 0.3048  # m
_KIP = 4.4482216152605  # kN
_POUND = 0.0044482216152605  # kN, for one pound of force
_GRAVITY = 9.80665  # m/s², and so the weight of a tonne in kN

_LENGTHS = {"mm": 1e-3, "m": 1.0, "cm": 1e-2, "ft": FOOT, "in": FOOT / 12}
_FORCES = {"kN": 1.0, "N": 1e-3, "MN": 1e3, "kip": _KIP, "kips": _KIP}
_FORCES |= {"kgf": _GRAVITY / 1000, "lbf": _POUND}


def _moments(forces: Mapping[str, float], *, arm_first: bool = False) -> dict[str, float]:
    """The size in kNm of each force on each length of arm, written as "kipft" or "ftkip"."""
    return {
        arm + force if arm_first else force + arm: size * length
        for force, size in forces.items()
        for arm, length in _LENGTHS.items()
    }


# For each kind of quantity, the size of each unit as a multiple of the kind's base unit, which is
# the one whose size is 1. "kNm" is accepted for a moment per metre too.
_KINDS: dict[str, dict[str, float]] = {
    "length": _LENGTHS,
    "area": {"mm²": 1e-6, "m²": 1.0, "cm²": 1e-4, "in²": (FOOT / 12) ** 2},
    "force": _FORCES,
    "line load": {"kN/m": 1.0, "N/m": 1e-3, "N/mm": 1.0, "MN/m": 1e3},
    "moment": _moments(_FORCES),
    "moment per metre": {"kNm/m": 1.0, "Nmm/m": 1e-6, "Nm/m": 1e-3, "MNm/m": 1e3, "kNm": 1.0},
    "stress": {
        "kPa": 1.0,
        "MPa": 1e3,
        "GPa": 1e6,
        "Pa": 1e-3,
        "N/mm²": 1e3,
        "kN/mm²": 1e6,
        "N/m²": 1e-3,
        "kN/m²": 1.0,
        "MN/m²": 1e3,
        "GN/m²": 1e6,
        "bar": 100.0,
        "kg/cm²": 10 * _GRAVITY,
        "t/m²": _GRAVITY,
        "psf": _KIP / 1000 / FOOT**2,
        "ksf": _KIP / FOOT**2,
        "tsf": 2 * _KIP / FOOT**2,
        "psi": 0.144 * _KIP / FOOT**2,
        "ksi": 144 * _KIP / FOOT**2,
    },
    "force per volume": {
        "kN/m³": 1.0,
        "MN/m³": 1e3,
        "N/m³": 1e-3,
        "N/mm³": 1e6,
        "N/cm³": 1e3,
        "kPa/m": 1.0,
        "kPa/mm": 1e3,
        "MPa/m": 1e3,
        "kN/m²/m": 1.0,
    },
    "compressibility": {"m²/MN": 1.0, "1/MPa": 1.0, "m²/kN": 1e3, "1/kPa": 1e3},
    "angle": {"degrees": 1.0},
    "time": {"years": 1.0, "year": 1.0, "yr": 1.0},
}

# For each symbol, a pattern of its other spellings. These and `_JARGON_SPELLINGS` are matched
# against the result of `_key`, so they are in lower case, with no spaces or marks.
_SPELLINGS = {
    "m": r"meters?|metres?|metros?|м",
    "ft": r"feet",
    "in": r"inch|inches",
    "kPa": r"кпа|kilopascals?",
    "MPa": r"мпа|megapascals?",
    "bar": r"dan/cm2",
    "kg/cm²": r"(kgf?|kp)/cm2",
    "t/m²": r"(tf|tonnes?)/m2",
    "psf": r"lbf?s?/ft2",
    "psi": r"lbf?s?/in2",
    "degrees": r"°|deg(s|r|ree|r[eé]s?)?",
}

# Elsewhere "t" and "ton" may be metric, short or long, "kNm2" may be a flexural rigidity, "bars"
# may be reinforcement, and "Dan" or "LB" may be whoever checked the table. A plain "ton" is left
# out even here.
_JARGON_SPELLINGS = {
    "ft": r"foot",
    "kPa": r"knm2",
    "MPa": r"mnm2",
    "kg/cm²": r"(kgf?|kp)cm2",
    "bar": r"bars",
    "tsf": r"(tons?|tonf|t)/(ft2|sqft)",
}
_JARGON_FORCES = dict.fromkeys(("tonf", "tf", "t", "mton"), _GRAVITY)
_JARGON_FORCES |= {"kg": _GRAVITY / 1000, "lb": _POUND, "daN": 0.01, "kNs": 1.0}
_JARGON = {
    "force": _JARGON_FORCES,
    # In these files a moment's lever arm may be written before its force, as in "ft-kip" or "m.kN".
    "moment": _moments(_FORCES | _JARGON_FORCES, arm_first=True) | _moments(_JARGON_FORCES),
}
# Letter case and marks are ignored, so "m·N" could not be told from "MN", nor "mm·N" from "m·MN".
del _JARGON["moment"]["mN"], _JARGON["moment"]["mmN"], _JARGON["moment"]["mMN"]

# Patterns of the units that are recognised but not converted. The key of each is a known unit of
# the same kind.
_UNCONVERTED = {
    "kN": re.compile(r"t|te|tf|tonn?e?s?f?|kg|lbs?f?|pounds?|(mega)?newtons?|dan|mp"),
    "m": re.compile(r"foot|(milli|centi)met(re|er)s?|yd"),
    "kNm": re.compile(r"(t|tf|tonf|kg|k|lb)[ .·-]?(m|ft|in)|ft[ .·-]?(kips?|lbs?)"),
    "kN/m": re.compile(r"[kp]lf|(t|tf|kgf?|k|kips?|lbf?)/(m|ft)"),
}

# These two search running text, such as a title, for a hint that bare numbers are not in kN and m.
# OTHER_UNITS needs text in lower case. It also matches words that STAAD cuts short, such as "poun".
OTHER_UNITS = re.compile(
    r"\b(kips?|lbf?|poun\w*|tonf?|mton|kgf?|newt\w*|mn|dan|tonnes?|mm|mms|cm|ft|feet|inch)\b"
)
US_UNITS = re.compile(r"\b(ft|feet|foot|bpf|tsf|ksf|psf|psi|pcf)\b", re.IGNORECASE)

# The units in which people give a value of each kind by mistake, the commoner mistakes first.
_MISTAKEN_UNITS = {
    "length": ("mm", "m", "cm"),
    "area": ("mm²", "m²", "cm²"),
    "force": ("kN", "N", "MN"),
    "line load": ("kN/m", "N/m", "N/mm"),
    "moment": ("kNm", "Nmm", "Nm"),
    "moment per metre": ("kNm/m", "Nmm/m", "Nm/m"),
    "stress": ("kPa", "MPa", "GPa", "Pa"),
    "force per volume": ("kN/m³", "MN/m³", "N/m³"),
}

_QUANTITY = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[0-9][0-9., '’]*|[.,][0-9]+)(?P<power>[eE][+-]?[0-9]{1,4})?"
    r" *(?P<unit>.*)"
)
# Digits in groups of three, as in "24 000" or "1'250".
_GROUPED = r"[1-9][0-9]{0,2}(?P<gap>[., '’])[0-9]{3}(?:(?P=gap)[0-9]{3})*"
_PLAIN_DIGITS = re.compile(r"[0-9]*[.,]?[0-9]*")
_GROUPED_DIGITS = re.compile(rf"(?P<whole>{_GROUPED})(?:(?!(?P=gap))[.,](?P<fraction>[0-9]*))?")
# "1,250" is 1250 in English and 1.25 in German.
_AMBIGUOUS_DIGITS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_LONGEST_NUMBER = 100  # characters, with its unit


@lru_cache(maxsize=4096)  # a file's readers ask about the same few units for every row
def conversion(given: str, wanted: str, *, jargon: bool = False) -> float | None:
    """The factor that turns a value in the unit `given` into the unit `wanted`.

    It is None if either unit is unknown, or if they measure different kinds of quantity. With
    `jargon`, `given` may also be spelt as only frame programs and site logs spell it.
    """
    source, target = _symbol(given, jargon), _symbol(wanted, False)
    for sizes in _sizes(jargon):
        if source in sizes and target in sizes:
            return sizes[source] / sizes[target]
    return None


def is_unit(text: str) -> bool:
    """Whether the text is a unit that `conversion` knows, jargon apart."""
    return conversion(text, text) is not None


def comparable_unit(text: str) -> str | None:
    """A known unit that measures what `text` does, or None if `text` is no unit at all.

    A known unit gives itself. One that is recognised but not converted gives another of its kind,
    so "tonnes" gives "kN".
    """
    if is_unit(text):
        return text
    word = text.casefold()
    return next((unit for unit, others in _UNCONVERTED.items() if others.fullmatch(word)), None)


def _key(unit: str) -> str:
    """The unit in lower case, with plain digits for its powers and without spaces or marks."""
    # Spanish keyboards have "º" for "°", and NFKC would turn it into the letter "o".
    plain = unicodedata.normalize("NFKC", unit.replace("º", "°"))
    return re.sub(r"[\s^·×.*_-]", "", plain).casefold()


def _symbol(unit: str, jargon: bool) -> str:
    """The `_key` of the unit's standard symbol, so that "metres" gives "m".

    A unit that matches none of the other spellings gives its own `_key`.
    """
    key = _key(unit)
    for spellings in (_SPELLINGS, _JARGON_SPELLINGS) if jargon else (_SPELLINGS,):
        for symbol, pattern in spellings.items():
            if re.fullmatch(pattern, key):
                return _key(symbol)
    return key


@cache
def _sizes(jargon: bool) -> list[dict[str, float]]:
    """For each kind of quantity, its units' sizes by their `_key`."""
    kinds = (_JARGON.get(kind, {}) | sizes if jargon else sizes for kind, sizes in _KINDS.items())
    return [{_key(unit): size for unit, size in sizes.items()} for sizes in kinds]


def likely_unit(value: float, unit: str, low: float, high: float) -> str | None:
    """The unit in which an out-of-range `value` would lie between `low` and `high`, if any.

    `low` and `high` are in `unit`. A thickness of 600 where m are wanted gives "mm".
    """
    for kind, sizes in _KINDS.items():
        if unit in sizes:
            others = _MISTAKEN_UNITS.get(kind, ())
            fits = (other for other in others if low <= value * sizes[other] / sizes[unit] <= high)
            return next(fits, None)
    return None


def typed_unit(text: str) -> str:
    """What follows the number in `text`; "" if nothing does, or if it is not a number."""
    match = _QUANTITY.fullmatch(" ".join(text[:_LONGEST_NUMBER].split()))
    return match["unit"] if match else ""


def parse_number(text: str, unit: str | None = "", *, what: str = "The value") -> float:
    """Read "200", "10%", "0,3", "24 000" or "20 GPa", converted to `unit`.

    `unit` is "" for a pure number and None where the quantity has no declared unit. A percentage is
    divided by 100, whatever `unit` is. Text that is not a number, is in a unit that cannot be
    converted, or is ambiguous like "1,250" raises a `RaftError`, whose message begins with `what`.
    """
    opening = f"{what} is {quoted(text)}"
    tidy = " ".join(text.replace("−", "-").replace("–", "-").split())
    match = _QUANTITY.fullmatch(tidy) if len(tidy) <= _LONGEST_NUMBER else None
    digits = _decimal_digits(match["digits"].strip(), opening) if match else None
    if match is None or digits is None:
        raise RaftError(f"{opening}, which is not a number.")
    value = float(match["sign"] + digits + (match["power"] or ""))
    value = value / 100 if match["unit"] == "%" else value * _factor(match["unit"], unit, opening)
    if not math.isfinite(value):
        raise RaftError(f"{opening}, which is too large.")
    return value


def _decimal_digits(digits: str, opening: str) -> str | None:
    """The digits with a decimal point and no grouping, or None if they are not a number.

    Ambiguous digits such as "1,250" raise a `RaftError`, whose message begins with `opening`.
    """
    if _AMBIGUOUS_DIGITS.fullmatch(digits):
        raise RaftError(
            f"{opening}, which is ambiguous: type {digits.replace(',', '')} or "
            f"{digits.replace(',', '.')}."
        )
    if _PLAIN_DIGITS.fullmatch(digits):
        return digits.replace(",", ".")
    if grouped := _GROUPED_DIGITS.fullmatch(digits):
        return f"{grouped['whole'].replace(grouped['gap'], '')}.{grouped['fraction'] or ''}"
    return None


def _factor(given: str, wanted: str | None, opening: str) -> float:
    """The factor from the typed unit, `given`, to the `wanted` one. It is 1 if no unit was typed.

    If there is no such factor, it raises a `RaftError` whose message begins with `opening`.
    """
    if not given:
        return 1.0
    if wanted and (factor := conversion(given, wanted)) is not None:
        return factor
    if not is_unit(given):
        raise RaftError(f"{opening}, which is not a number{' in a known unit' if wanted else ''}.")
    if wanted is None:
        raise RaftError(
            f"{opening}, but it has no declared unit to convert to. Type the bare number, "
            "in the unit that the formula expects."
        )
    raise RaftError(f"{opening}, but it needs {f'a value in {wanted}' if wanted else 'no unit'}.")
