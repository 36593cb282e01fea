"""Names the soil that a borehole log describes, such as "clay" for "Stiff brown sandy CLAY".

It knows English and several other European languages, and the symbols of two classifications.
"""

import re
import unicodedata

from raftxl.ground.holes import Soil

# The nouns for each soil, as regular expressions with no accents.
_NOUNS: dict[Soil, str] = {
    "peat": r"peats?|muck|gyttja|organic (soil|material)|\w*torf|mudde|\w*veen|tourbe|turba|torba",
    "fill": (
        "fill|backfill|topsoil|hardcore|rubble|concrete|tarmac(adam)?|macadam|asphalt|paving"
        "|turf|sub-?base|landfill|auffullung|mutterboden|ophoging|teelaarde|remblais?|relleno|riporto"
    ),
    "clay": r"clays?|mud|marl|ton|\w*lehm|\w*mergel|\w*klei|argiles?|marne|arcillas?|argill?a",
    "silt": r"silts?|loam|loess|\w*schluff|leem|limons?|limos?",
    "sand": r"sands?|(fein|mittel|grob|kies)sand|\w*zand|sables?|arenas?|sabbia|areia",
    "gravel": (
        r"gravels?|cobbles?|boulders?|shingle|ballast|\w*kies|grind|graviers?|gravas?|ghiaia"
    ),
    "chalk": "chalk|kreide|krijt|craie",
    "rock": (
        r"(bed)?rock|(sand|silt|mud|clay|lime|iron|grit|dolo)stones?|shale|slate|granite|basalt"
        r"|dolerite|dolomite|gneiss|schist|conglomerate|breccia|coal|tuff|quartzite|psammite"
        r"|gabbro|(grano)?diorite|agglomerate|greywacke|andesite|fels|\w+stein|roche|calcaire|roca"
    ),
}
# The Unified Soil Classification, then the symbols of EN ISO 14688 such as "siSa".
_SYMBOLS: dict[Soil, str] = {
    "peat": "P[Tt]|([a-z]{2})*Or",
    "fill": "Mg",
    "clay": "C[LHI]|O[LH]|([a-z]{2})*Cl",
    "silt": "M[LHI]|([a-z]{2})*Si",
    "sand": "S[WPMC]|([a-z]{2})*[FMC]?Sa",
    "gravel": "G[WPMC]|([a-z]{2})*[FMC]?Gr",
}
# Where a description names several soils, these win, in this order.
_WEAKEST_FIRST: tuple[Soil, ...] = ("peat", "fill", "clay", "silt")
_NOUN = re.compile(
    "|".join(rf"\b(?P<{soil}>{words})\b" for soil, words in _NOUNS.items()), re.IGNORECASE
)
# Words that make a stratum made ground, whatever it is made of.
_MADE = re.compile(r"\bmade[ -]?(up )?gr?ound|^\W*(fill|topsoil)\b|[(\[]\W*(\w+ )?fill\W*[)\]]")
# Text in brackets, which often names a geological formation and not the soil.
_IN_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
# What follows these words is a lesser part of the soil.
_LESSER = re.compile(
    r"\b(with|w/|containing|trace|some|little|occasional\w*|rare|locally|composed|comprising"
    r"|recovered|is|are|mit|met|avec|con)\b",
    re.IGNORECASE,
)
_WEAK = re.compile(r"\b(soft|loose|weich|breiig|locker|slap)\b", re.IGNORECASE)
# Only this many characters of a description are read, to bound the time.
_LONGEST = 2_000


def soil_of(description: str) -> Soil:
    """Return the main soil in a description, or "unknown".

    A log puts the main soil in capitals. Where it has several, peat, fill, clay and silt are taken
    in that order. After them comes the first named of sand, gravel and chalk, and rock is last.
    Made ground is fill, whatever it is made of, unless peat is named and the description does not
    open by calling it made ground.
    """
    plain = unicodedata.normalize("NFKD", description[:_LONGEST])
    text = "".join(each for each in plain if not unicodedata.combining(each))
    main = _IN_BRACKETS.sub(" ", text)
    soils = _main_soils(main) or _symbols(text) or _main_soils(text)
    if re.search(r"\bPEAT\b", main):
        soils.append("peat")
    if made := _MADE.search(text.casefold()):
        # Made ground that is only mentioned later, as in "PEAT (possible fill)", does not hide
        # peat.
        is_doubted = made.start() > 0 and "peat" in soils
        return "peat" if is_doubted else "fill"
    weakest = [soil for soil in _WEAKEST_FIRST if soil in soils]
    weaker_than_rock: list[Soil] = [soil for soil in soils if soil != "rock"]
    return (weakest or weaker_than_rock or soils or ["unknown"])[0]


def is_weak(description: str) -> bool:
    """Whether the log says soft or loose, before any word such as "with" adds a lesser soil."""
    return _WEAK.search(_LESSER.split(description[:_LONGEST])[0]) is not None


def _main_soils(text: str) -> list[Soil]:
    """Return the soils that the text names as main ones, in order.

    These are the nouns in capitals. If capitals tell nothing, they are the nouns of the first
    sentence that has any. Nouns after a word such as "with" are left out.
    """
    nouns = []
    for sentence in re.split(r"[.;](?!\d)", text):
        found = list(_NOUN.finditer(sentence))
        lesser = _LESSER.search(sentence, found[0].end()) if found else None
        nouns.append([each for each in found if not lesser or each.start() < lesser.start()])
    capitals = [each for found in nouns for each in found if each[0].isupper()]
    if text.isupper() or not capitals:
        capitals = next(filter(None, nouns), [])
    # In "boulder clay" and "sandstone gravel" the first noun only describes the second.
    return [
        soil
        for each in capitals
        for soil in _NOUNS
        if each[soil] and (soil in _WEAKEST_FIRST or not _is_before_noun(each))
    ]


def _is_before_noun(noun: re.Match[str]) -> bool:
    """Return whether another soil's noun directly follows this one."""
    after = noun.string[noun.end() :]
    return after.startswith(" ") and _NOUN.match(after.lstrip()) is not None


def _symbols(text: str) -> list[Soil]:
    """Return the soils that the text names by a symbol, such as "CL" or "siSa"."""
    words = re.findall("[A-Za-z]+", text)
    return [soil for word in words for soil, each in _SYMBOLS.items() if re.fullmatch(each, word)]
