"""The two messages at the top of the Ground sheet: what is missing, and the warnings.

Both are live formulas, so a sentence disappears once the user has mended its cause. Each sentence
has a cell of its own beside the page, which gives its text or "", and the message joins them all.
An *expression* is a formula with no "=". The *base* is the raft's underside.

In a condition, {name} is the cell of that line in a layer of the table. `layers` explains the
values of {use}.
"""

from collections.abc import Sequence

from raftxl.books.common import strata
from raftxl.books.layout import Area, Formula, Sheet, styles
from raftxl.books.layout.formulas import literal
from raftxl.books.templates.raft.ground.layers import LayerTable
from raftxl.books.templates.raft.ground.site import SiteGround
from raftxl.books.templates.raft.ground.values import BASE, FINE, PHI_MARGIN
from raftxl.functions.ranges.ground_rows import USUAL_DRAINED_POISSON
from raftxl.ground.holes import Soil
from raftxl.ground.layering import disagreement

# Notes on the site file are quoted in the warning if they have at most this many characters.
_SHORT_NOTES = 200
# True if the layer is below the base, and is not left out as too deep.
_UNDER = "ISNUMBER({below})"
# How far the deepest reading is below the base, in m.
_REACH = f"calc_ground_reach-{BASE}"
# Two arguments for AND: that a layer's mean φ′ is at its upper limit, and that its characteristic
# φ′ follows from that, and so is neither set by the readings nor typed.
_AT_GREATEST_PHI = (
    f"N({{mean_phi}})>=in_site_greatest_phi,ABS(N({{mean_phi}})-{PHI_MARGIN}-N({{phi}}))<1E-6"
)


class Aside:
    """A column of cells to the right of the printed page, which hold the steps of long formulas."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._count = sheet, 0

    def add(self, formula: object, name: str = "") -> Area:
        """Put an expression in the next cell, with its text hidden, and return the cell.

        With a `name`, the cell is defined as calc_ground_<name>.
        """
        self._count += 1
        cell = Area(self._sheet.cells.title, self._count, len(self._sheet.widths) + 2)
        self._sheet.put(cell, Formula(f"={formula}"), styles.REMARK, styles.INVISIBLE)
        if name:
            self._sheet.define(f"calc_ground_{name}", cell)
        return cell


def missing(aside: Aside, table: LayerTable, site: SiteGround) -> str:
    """Return a formula that says what the user must type before there is a verdict, or gives ""."""
    lacks = 'AND({use}="missing",%s)'  # a layer lacks its values, for the reason that replaces %s
    unknown = 'OR({soil}="unknown",{soil}="")'
    uncorrelated = 'OR({soil}="peat",{soil}="fill")'
    known = f"NOT({unknown}),NOT({uncorrelated})"
    values = "Es, and φ′ or cu"
    sentences = [
        _if("NOT(ISNUMBER(in_founding_depth))", literal("Type founding_depth.")),
        _of_layers(aside, table, "{bottom}<={top}", "The bottom is not below the top in {}."),
        _of_layers(aside, table, lacks % unknown, "The soil is unknown in {}: choose it."),
        _of_layers(aside, table, lacks % uncorrelated, f"No rule serves {{}}: type {values}."),
        _of_layers(
            aside,
            table,
            lacks % f"{known},N({{mean}})=0",
            f"There are no readings above zero in {{}}: type {values}.",
        ),
        _of_layers(
            aside,
            table,
            lacks % f"{known},N({{mean}})>0",
            f"The readings are too low or scattered in {{}}: type {values}.",
        ),
        _if(
            f'AND({_REACH}<in_influence_depth/3,in_below_holes="")',
            literal("The holes stop far short of the depth that matters: answer below_holes."),
        ),
        _if(
            f'AND({_REACH}<in_influence_depth,in_below_holes="no")',
            literal(
                "The ground below the holes is unknown. Over rock, end influence_depth there. Or "
                "type values for the last layer that are safe for it too, and answer yes."
            ),
        ),
        _of_layers(
            aside,
            table,
            'AND({use}="deep",{soil}="peat")',
            f"Deep peat cannot be taken as rigid: type {values} down to {{}}.",
        ),
    ]
    if site.shared:  # each hole's formulas read its own rows
        is_moved = (
            "OR(SUM(calc_ground_strays)>0,SUM(calc_ground_counts)<>COUNT(calc_ground_values))"
        )
        text = "The readings are out of order: keep each hole's rows together, as they were."
        sentences.append(_if(is_moved, literal(text)))
    found = aside.add(_joined(aside, sentences))
    return f'=IF({found}="","",{found}&" See the Ground sheet.")'


def warnings(aside: Aside, table: LayerTable, site: SiteGround) -> str:
    """Return a formula that joins every warning which holds, or gives ""."""
    holes = site.chosen.holes
    differences = zip(
        table.each(_UNDER), (disagreement(holes, x) for x in site.layers), strict=True
    )
    sentences = [
        *(_under_the_raft(aside, soil) for soil in ("peat", "fill")),
        _if(
            f"{_REACH}<in_influence_depth",
            '"The holes stop short: their readings end at "&FIXED(calc_ground_reach,1)&'
            f'" m, and the ground matters to "&FIXED({BASE}+in_influence_depth,1)&" m."',
        ),
        *([_governing_holes(aside, table)] if site.shared else []),
        *(
            _if(under, literal(f"The holes disagree in layer {number}: {text}."))
            for number, (under, text) in enumerate(differences, 1)
            if text
        ),
        _of_layers(aside, table, f"AND({_UNDER},{{count}}=0)", "There are no readings in {}."),
        _of_layers(aside, table, f'AND({_UNDER},{{soil}}="unknown")', "The soil is unknown in {}."),
        _of_layers(
            aside,
            table,
            '{use}="deep"',
            "Deep ground with no values is taken as rigid, from {}.",
        ),
        _of_layers(
            aside,
            table,
            f'AND({_UNDER},OR({{soil}}="chalk",{{soil}}="rock"),N({{mean}})>0)',
            "The correlations for clay are used in {}.",
        ),
        _of_layers(
            aside,
            table,
            f'AND({{use}}="yes",{FINE},N({{phi}})=0)',
            "There is no φ′ in {}, so the drained checks take a cautious one.",
        ),
        _of_layers(
            aside,
            table,
            f'AND({{use}}="yes",{_AT_GREATEST_PHI})',
            "φ′ is set by its upper limit, not by the readings, in {}: check it.",
        ),
        _of_layers(
            aside,
            table,
            f'AND({{use}}="yes",N({{mv}})>0,N({{poisson}})>{USUAL_DRAINED_POISSON})',
            f"ν is over {USUAL_DRAINED_POISSON} in {{}}, so it may settle much more than its mv "
            "gives in one dimension.",
        ),
        _if('in_k<>""', literal("k is typed, so the site's stiffness is not used.")),
    ]
    if not site.is_cone:
        is_cut = 'AND({use}="yes",N({mean})>in_site_greatest_N)'
        sentences.append(_of_layers(aside, table, is_cut, "N is cut to its upper limit in {}."))
    if not site.chosen.logs:
        sentences.append(literal("The site file says nothing of the soil. "))
    if site.chosen.water is None:
        text = "The site file gives no water level, so it is taken at the surface."
        sentences.append(_if("N(in_water_depth)=0", literal(text)))
    if notes := " ".join(site.chosen.notes):
        pointer = "Read the notes on the site file at the foot of the Ground sheet."
        sentences.append(literal(f"{notes if len(notes) <= _SHORT_NOTES else pointer} "))
    return f"={_joined(aside, sentences)}"


def _governing_holes(aside: Aside, table: LayerTable) -> str:
    """Return an expression for the sentence that names the governing holes in each layer."""
    both = '{for_stiffness}&IF({for_strength}={for_stiffness},""," and "&{for_strength})'
    parts = table.each(f'IF({{use}}="yes",", "&{both}&" in layer {{number}}","")')
    listed = aside.add("&".join(parts))
    return _if(f'{listed}<>""', f'"The weakest hole governs: "&MID({listed},3,9999)&"."')


def _if(condition: str, text: str) -> str:
    """Return an expression that gives the expression `text` and a space if `condition` holds."""
    return f'IF({condition},{text}&" ","")'


def _joined(aside: Aside, sentences: Sequence[str]) -> str:
    """Put each sentence in a cell of its own, and return an expression that joins them."""
    return f"TRIM({'&'.join(str(aside.add(each)) for each in sentences)})"


def _of_layers(aside: Aside, table: LayerTable, condition: str, sentence: str) -> str:
    """Return an expression that gives the sentence if the condition holds in any layer.

    Those layers are listed at the sentence's {}, as in "layer 2 (peat), layer 5 (fill)".
    """
    soil = 'IF({soil}="unknown",""," ("&{soil}&")")'
    parts = table.each(f'IF({condition},", layer {{number}}"&{soil},"")')
    listed = aside.add("&".join(parts))
    before, after = sentence.split("{}")
    # MID drops the comma and space before the first layer.
    return _if(f'{listed}<>""', f"{literal(before)}&MID({listed},3,999)&{literal(after)}")


def _under_the_raft(aside: Aside, soil: Soil) -> str:
    """Return an expression for the warning that this soil is logged below the base.

    It reads the Strata sheet, which also has the thin bands and trial pits that make no layer.
    """
    row = aside.add(strata.first_row(f"{strata.between(BASE)}*{strata.of_soils(soil)}"))
    return _if(f"{row}>0", f'"Under the raft there is "&{strata.named(row)}&"."')
