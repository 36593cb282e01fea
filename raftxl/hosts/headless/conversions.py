"""The units of Excel's CONVERT that engineers use, of which the engine (formualizer) knows few."""

from scipy import constants as si

# The power of ten of each metric prefix. CONVERT accepts "e" as well as "da" for ten.
_PREFIXES = {"Y": 24, "Z": 21, "E": 18, "P": 15, "T": 12, "G": 9, "M": 6, "k": 3, "h": 2, "da": 1}
_PREFIXES |= {"e": 1, "d": -1, "c": -2, "m": -3, "u": -6, "n": -9, "p": -12, "f": -15, "a": -18}
_LENGTHS = {"in": si.inch, "ft": si.foot, "yd": si.yard, "mi": si.mile, "Nmi": si.nautical_mile}
_LITRES = {"l": si.liter, "L": si.liter, "lt": si.liter}


def _powers(power: int, lengths: dict[str, float]) -> dict[str, float]:
    """The units of area (`power` 2) or of volume (3) from those of length, as both m2 and m^2."""
    return {f"{u}{mark}{power}": size**power for u, size in lengths.items() for mark in ("", "^")}


def _prefixed(units: dict[str, float]) -> dict[str, float]:
    """The units, together with each of them under each metric prefix."""
    prefixed = {
        prefix + unit: 10.0**exponent * size
        for unit, size in units.items()
        for prefix, exponent in _PREFIXES.items()
    }
    return prefixed | units


_METRES = _prefixed({"m": 1})
# For each kind of quantity, the size of each of its units in SI units. In order they are length,
# area, volume, mass, force, pressure, energy, power, time and speed.
_KINDS = (
    _METRES | _LENGTHS,
    _powers(2, _METRES | _LENGTHS) | {"ha": si.hectare, "ar": 100, "uk_acre": si.acre},
    _powers(3, _METRES | _LENGTHS)
    | _prefixed(_LITRES)
    | {"gal": si.gallon, "uk_gal": si.gallon_imp, "barrel": si.barrel},
    _prefixed({"g": si.gram})
    | {"lbm": si.pound, "ozm": si.ounce, "stone": si.stone, "sg": si.slug, "ton": si.short_ton}
    | {"uk_ton": si.long_ton, "LTON": si.long_ton},
    _prefixed({"N": 1, "dyn": si.dyn, "dy": si.dyn, "pond": si.g / 1000}) | {"lbf": si.lbf},
    _prefixed({"Pa": 1, "p": 1, "atm": si.atm, "at": si.atm, "mmHg": 133.322})
    | {"psi": si.psi, "Torr": si.torr},
    _prefixed({"J": 1, "Wh": si.hour, "wh": si.hour, "cal": si.calorie_IT})
    | {"flb": si.foot * si.lbf, "BTU": si.Btu, "btu": si.Btu},
    _prefixed({"W": 1, "w": 1}) | {"HP": si.hp, "h": si.hp},
    _prefixed({"sec": 1, "s": 1})
    | {"mn": 60, "min": 60, "hr": si.hour, "day": si.day, "d": si.day, "yr": si.Julian_year},
    _prefixed({"m/s": 1, "m/sec": 1, "m/h": 1 / si.hour, "m/hr": 1 / si.hour})
    | {"mph": si.mph, "kn": si.knot},
)


def factor(given: str, wanted: str) -> float | None:
    """How many `wanted` units make one `given` unit, or None unless both are of one kind."""
    ratios = (kind[given] / kind[wanted] for kind in _KINDS if given in kind and wanted in kind)
    return next(ratios, None)
