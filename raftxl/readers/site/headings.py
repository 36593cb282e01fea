"""What a column's heading means, in the languages and spellings of real site tables.

A heading is given every "role" that its column could play, each with a "rank" that says how well it
fits, where 0 is best. `columns` chooses among them. The roles are:

- "depth" and "hole": where the reading was taken.
- "qc", "fs" and "Rf": a cone's resistance, its sleeve friction, and their ratio.
- "N", "record", "drive" and "energy": an SPT's blow count, its blows as written out, its
  penetration, and its hammer's energy ratio.
- "type", "length" and "remark": the kind of sample or test, its length, and any remark.
- "soil", "top" and "bottom": a stratum's description and its depths.

An "aside" is any text in brackets within a heading.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from raftxl.readers.site.measures import is_unit
from raftxl.readers.tables.headings import asides, split_heading, unbracketed, without_asides

_DEPTH = (
    "depths?|dpth|tiefe|teufe|diepte|profondeur|profondita|profundidade?|prof|djup|dybde|syvyys"
    "|g[lł]ebokosc|hloubka|melyseg|adancime|derinlik|kedalaman|глубина|深度"
)
_CONE = (
    "(cone|tip|conetip|point)(penetration)?(resistance|res|stress|pressure|bearing|value)?"
    "|[ck]onus(weerstand|waarden?)?|puntweerstand|spitzen(druck|widerstand)|sondierwiderstand"
    "|resistance(de|en|ala)pointe|resistenzaallapunta|resistencia(de|por|en|ala)?p[ou]nta"
    "|spetstryck|spissmotstand|oporstozka|锥尖阻力"
)
_BLOWS = "blows?(counts?)?|(no|number)ofblows|golpes|schlagzahl|colpi|coups"
_FROM = "from|top|start|von|van|desde|de"
_TO = "to|base|bottom|end|bis|tot|hasta"
_TEST = "tests?|spt|samples?|sampling"
_LAYER = "layer|strat(um|a)|geol(ogy)?|soil|schicht|laag"
_SITES = "bore(hole)?|hole|bh|boring|sounding|sondering|sondierung|bohrung|sondage|sondeo|furo"
_NAMED = "(id|no|nr|name|number|ref|reference)?"

# For each role, the patterns of its headings as `key` leaves them. The place of a pattern in its
# list is its rank, so qt serves only where there is no qc.
_MEANINGS = {
    "depth": [
        f"({_TEST}|cpt|scpt|stcn|penetration|sondier)?({_DEPTH})"
        f"(z|h|d|bg[ls]|below(gl|ground(level|surface)?|seabed|seafloor|mudline)|of({_TEST}))?"
        "|penetrationlength|sondeer(lengte|diepte)|ispttop",
        f"({_TEST})?({_DEPTH})(to)?({_FROM})|({_TEST})?({_FROM})({_DEPTH})?(of({_TEST}))?",
        f"(corrected|gecorrigeerde|mid|mean|average)({_DEPTH})",
        "penetration",
        "z",
        "h|d",
    ],
    "qc": [
        f"(measured|cpt)?(qc|(qc)?({_CONE})(qc)?)|(scpt|stcn)res|rp",
        f"qt|scptqt|(qt)?(corrected|total|gecorrigeerde)({_CONE})(qt)?|({_CONE})qt",
    ],
    "N": [
        "(field|raw|measured|uncorrected|observed)?"
        f"(i?spt|(i?spt)?n(30|300|m)?(spt)?|(spt)?n?({_BLOWS})(n|spt)?)"
        "(val|values?|results?|wert|field|raw|measured)?((blows)?(per)?(ft|foot|30cm|300mm))?"
        "|bpf|valorn|标贯击数",
        "(energy)?(corrected)?(i?spt)?n60(value)?",
    ],
    "hole": [
        f"({_SITES}|loca|location|cpt|exploration){_NAMED}|point(id|no|name)",
        "id|name|test(id|name)?|site|station",
    ],
    "drive": ["(total)?(test|spt|main)?(total)?pen(etration)?(total)?|isptnpen"],
    "record": [
        f"(spt)?({_BLOWS})(per)?(6(in|inch|inches)?|15cm|150mm)",
        f"(spt)?({_BLOWS}|results?|records?|increments)|isptrep",
    ],
    "type": [
        "(sample|sampler|test|spt|ispt|samp|sampletest|testsample)?(type|kind|method)"
        "|typeof(test|sample)|(sample|sampler|test|sampletest)(no|id|ref)?"
    ],
    "soil": [
        f"({_LAYER}|material|sample|visual|field)?(desc|descriptions?)(of({_LAYER}|materials?))?"
        "|beschreibung|(be|om)schrijving|descripcion",
        f"({_LAYER}|lithology|material)(type|name|class|classification)?|uscs(class|symbol)?"
        "|boden(art)?|grondsoort|suelo",
    ],
    "top": [
        f"({_LAYER})(({_DEPTH})?({_FROM})|({_FROM})?({_DEPTH}))|({_FROM}|{_DEPTH})of({_LAYER})"
    ],
    "bottom": [f"({_LAYER}|{_TEST})?({_DEPTH})?(to)?({_TO})({_DEPTH})?(of({_LAYER}))?"],
    "length": [f"({_TEST})?length"],
    "fs": [
        "fs|(fs)?(sleeve|local|side|skin)(friction|resistance)(fs)?|friction|sleeve|(scpt|stcn)fres"
        "|(mantel)?reibung|(plaatselijke|lokale)?(wrijving|kleef)|frottement(lateral)?"
    ],
    "Rf": ["rf|fr|frictionratio(rf)?|wrijvingsgetal|reibungsverhaltnis"],
    "energy": [
        "(spt)?(hammer)?(energy(transfer)?(ratio)?|efficiency)(er)?|er[ir]?|etr|(ispt)?erat"
    ],
    "remark": ["refusal|(ispt)?(rem|remarks?)|notes?|comments?"],
}
_PATTERNS = {role: [re.compile(each) for each in ranked] for role, ranked in _MEANINGS.items()}
# This is added to a rank where only the heading's last line has the meaning. Half of it is added
# where the heading has the meaning only without its asides.
WEAKER = 10

# A heading cannot have one of these roles if an aside in it matches that role's pattern. Such an
# aside names a datum, a correction, or only a part of the drive, as in "Depth (m NAP)".
_RULED_OUT = {
    "depth": re.compile("nap|taw|a?od$|[am]sl|n+h?n$|elev|^(level|rl)|water"),
    "qc": re.compile("norm|net"),
    "N": re.compile(r"(?<!un)corr|norm|n1|^1|(?<!\d)(6|10|15|20|75|100|150|200)(mm|cm|in|$)"),
}
# Text of more than this many characters is a note, and has no role.
_LONGEST = 120


@dataclass(frozen=True)
class SiteHeading:
    """A column's heading, and what it could mean.

    `text` is the whole heading. `unit` is as written, known or not. `ranks` has each role that the
    column could play, with its rank.
    """

    text: str
    unit: str
    ranks: Mapping[str, int]


def key(text: str) -> str:
    """The text's letters and digits alone, without accents or capitals, for comparing headings."""
    plain = unicodedata.normalize("NFKD", text.replace("°", "o")).casefold()
    return "".join(filter(str.isalnum, plain))


def is_n60(heading: SiteHeading) -> bool:
    """Whether the column holds blow counts that are already corrected to 60% energy."""
    return "N" in heading.ranks and "n60" in key(heading.text)


def is_test_depth(heading: SiteHeading) -> bool:
    """Whether a depth is said to be that of a test or a sample, and so not that of a layer."""
    return re.search(_TEST, key(heading.text)) is not None


def read_heading(lines: Sequence[str], unit: str = "") -> SiteHeading:
    """A heading written over one or more lines, and its cell in a row of units, if any."""
    lines = [line for line in lines if line]
    # The row of units may hold part of the heading, such as the "15" of an increment.
    if unit.isdecimal() or not lines:
        lines, unit = [*lines, unit], ""
    whole = _read_line(" ".join(lines))
    parts = [_read_line(line) for line in lines]
    ranks = whole.ranks
    # If the whole heading is not known, try its last line alone, which is the most specific.
    if not ranks:
        ranks = {role: rank + WEAKER for role, rank in parts[-1].ranks.items()}
    units = [unbracketed(unit).strip(" -–"), whole.unit, *(part.unit for part in parts)]
    stated = next(filter(is_unit, units), next(filter(None, units), ""))
    return SiteHeading(whole.text, stated, ranks)


@lru_cache(maxsize=4096)
def _read_line(text: str) -> SiteHeading:
    """The unit and the roles of a heading that is written on one line."""
    if len(text) > _LONGEST:
        return SiteHeading(text, "", {})
    name, unit = split_heading(text, fits=lambda heading: is_unit(heading.unit))
    if not is_unit(unit):
        name, unit = text, ""
    if ranks := _ranks(name) or _ranks(text):
        return SiteHeading(text, unit, ranks)
    # The name may be known without its other asides, unless one of them changes its meaning.
    ranks, remarks = _ranks(without_asides(name), offset=WEAKER // 2), asides(text)
    for role, pattern in _RULED_OUT.items():
        if any(pattern.search(key(remark)) for remark in remarks):
            ranks.pop(role, None)
    # Failing a known unit, the last aside stands for it, so that an unknown unit is refused.
    return SiteHeading(text, unit or (remarks[-1].strip(" -–") if remarks else ""), ranks)


def _ranks(name: str, offset: int = 0) -> dict[str, int]:
    """Each role that the name fits, with the rank of its best pattern plus `offset`."""
    word = key(name)
    # The patterns are tried from the worst to the best, so that the best match is the one kept.
    return {
        role: rank + offset
        for role, patterns in _PATTERNS.items()
        for rank, pattern in reversed(list(enumerate(patterns)))
        if pattern.fullmatch(word)
    }
