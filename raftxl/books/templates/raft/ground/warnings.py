"""What the site's data cannot support: the values that are missing, and the warnings."""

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

_SHORT_NOTES = 200  # characters that fit beside the verdict
_UNDER = "ISNUMBER({below})"  # the layer is below the base, and counts
_REACH = f"calc_ground_reach-{BASE}"
_AT_GREATEST_PHI = (
    f"N({{mean_phi}})>=in_site_greatest_phi,ABS(N({{mean_phi}})-{PHI_MARGIN}-N({{phi}}))<1E-6"
)


class Aside:
    """Cells to the right of the printed page, for the parts of long formulas."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._count = sheet, 0

    def add(self, formula: object, name: str = "") -> Area:
        self._count += 1
        cell = Area(self._sheet.cells.title, self._count, len(self._sheet.widths) + 2)
        self._sheet.put(cell, Formula(f"={formula}"), styles.REMARK, ";;;")
        if name:
            self._sheet.define(f"calc_ground_{name}", cell)
        return cell


def missing(aside: Aside, table: LayerTable, site: SiteGround) -> str:
    """A formula for what the user must type before there is a verdict."""
    lacks = 'AND({use}="missing",%s)'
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
    """A formula for every warning that holds."""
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
    both = '{for_stiffness}&IF({for_strength}={for_stiffness},""," and "&{for_strength})'
    parts = table.each(f'IF({{use}}="yes",", "&{both}&" in layer {{number}}","")')
    listed = aside.add("&".join(parts))
    return _if(f'{listed}<>""', f'"The weakest hole governs: "&MID({listed},3,9999)&"."')


def _if(condition: str, text: str) -> str:
    return f'IF({condition},{text}&" ","")'


def _joined(aside: Aside, sentences: Sequence[str]) -> str:
    return f"TRIM({'&'.join(str(aside.add(each)) for each in sentences)})"


def _of_layers(aside: Aside, table: LayerTable, condition: str, sentence: str) -> str:
    """The sentence, with "layer 2 (peat), layer 5 (fill)" at its {}, if it holds for any layer."""
    soil = 'IF({soil}="unknown",""," ("&{soil}&")")'
    parts = table.each(f'IF({condition},", layer {{number}}"&{soil},"")')
    listed = aside.add("&".join(parts))
    before, after = sentence.split("{}")
    return _if(f'{listed}<>""', f"{literal(before)}&MID({listed},3,999)&{literal(after)}")


def _under_the_raft(aside: Aside, soil: Soil) -> str:
    """From the logs, which also have the bands and pits that make no layer."""
    row = aside.add(strata.first_row(f"{strata.between(BASE)}*{strata.of_soils(soil)}"))
    return _if(f"{row}>0", f'"Under the raft there is "&{strata.named(row)}&"."')
