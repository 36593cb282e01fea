"""Worksheet functions for settlement on sand and gravel, and for the blow count that it needs.

N is the blow count of the standard penetration test (SPT). A *reading* is one value of N at one
depth, and a *hole* is one borehole or sounding. The *zone* is the band of ground below the base
whose readings count. A reading's *place* is its position in the range `values`. The *base* is the
foundation's underside, and COV is the coefficient of variation.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.cells import Cell, Result, Rows, in_line
from raftxl.errors import NoAnswer, RaftError
from raftxl.functions.arguments import Range, quantities
from raftxl.functions.broadcast import call_over_ranges
from raftxl.functions.registry import Function, scalar_function
from raftxl.ground import burland, correlations
from raftxl.ground.profile import Profile, Zone
from raftxl.model import ground, raft
from raftxl.model.input_spec import Keyword, Number
from raftxl.notices import warn

MAX_ZONES = 500  # the most results of one call of RAFT_SITE_N
# How a message names the zone. The burland workbook replaces these words in RAFT_WHY's text, to say
# which zone is meant, and so do its saved copies.
ZONE_FROM = "the zone from"

# The span of the case records and of the correlations' data.
_RECORDED_BLOWS = (4, 60)
_RECORDED_WIDTHS = (0.8, 135)  # m
_SAND_SIZES = (0.06, 2)  # mm
# There is a warning if the readings reach less than this fraction of the zone.
_ENOUGH_COVERAGE = 0.95
# Readings fall steadily if their correlation with their order of depth is below minus this (an
# assumption).
_STEADY_FALL = 0.5

PRESSURE = quantities.PRESSURE.named("pressure", "Gross effective pressure at the base")
N = Number("N", "Mean SPT blow count over the zone of influence", "", 0.1, 500)
WIDTH = raft.WIDTH.named("width", "Width of the foundation")
LENGTH = raft.LENGTH.named("length", "Length of the foundation; the width if left out")
PRECONSOLIDATION = Number(
    "preconsolidation", "Greatest past effective stress at the base", "kPa", 0, 20_000
).optional(0.0)
LAYER_THICKNESS = Number(
    "layer_thickness", "Depth of sand below the base; deep if left out", "m", 0.01, 500
).optional()
YEARS = Number("years", "Time since construction, for creep", "years", 0, 1_000).optional()
LOADING = Keyword(
    "loading", "The kind of load, for creep", tuple(burland.CREEP), {"cyclic": "fluctuating"}
).optional("static")
FORM = Keyword(
    "form", "The form of the equation", tuple(burland.FORM_FACTORS), {"normalized": "normalised"}
).optional("original")
QC = Number("qc", "Cone resistance", "MPa", 0, 150)
D50 = Number("D50", "Median grain size", "mm", 0.001, 60)
CORRELATION = Keyword(
    "correlation",
    "The correlation",
    tuple(correlations.CONE_RATIOS),
    {"kulhawy and mayne": "kulhawy", "kulhawy & mayne": "kulhawy"},
).optional("anagnostopoulos")
SOIL = Keyword(
    "soil", "The soil", correlations.SOILS, {"silty sand": "silty", "sandy gravel": "gravel"}
)
FOUNDING_DEPTH = ground.FOUNDING_DEPTH.named(
    "founding_depth", "Depth of the base below ground"
).mandatory()
STATISTIC = Keyword(
    "statistic",
    "What to give",
    ("mean", "cov", "count", "depth", "coverage", "hole"),
    {"average": "mean"},
).optional("mean")
ZONE = Keyword("zone", "The zone below the base", ("auto", "influence", "2b")).optional("auto")

_DEPTH = Number("depths", "Depth of each reading below ground", "m", 0, 1_000)
_READING = Number("values", "The reading at each depth, usually N", "", 0, 2_000)


def _check_settlement(
    N: float, width: float, length: float | None, years: float | None, **_: object
) -> None:
    """Warn of a case that lies outside the method's case records, or too early for creep."""
    side = min(width, length or width)
    for name, value, (low, high), unit in [
        ("N", N, _RECORDED_BLOWS, ""),
        ("The width", side, _RECORDED_WIDTHS, " m"),
    ]:
        if not low <= value <= high:
            warn(f"{name} is outside the method's case records, about {low} to {high}{unit}.")
    if years and years < burland.CREEP_START:
        warn("The time factor is not defined under 3 years, so its 3-year value is used.")


@scalar_function(
    "Settlement",
    *(PRESSURE, N, WIDTH, LENGTH.optional(), PRECONSOLIDATION, LAYER_THICKNESS, YEARS),
    *(LOADING, FORM),
    check=_check_settlement,
)
def RAFT_BURLAND_SETTLEMENT(
    pressure: Real,
    N: Real,
    width: Real,
    length: Real | None,
    preconsolidation: Real,
    layer_thickness: Real | None,
    years: Real | None,
    loading: str,
    form: str,
) -> Real:
    """Settlement (mm) of a foundation on sand or gravel, by Burland and Burbidge.

    s = f_s f_l f_t q_eff B^0.7 × 1.71 / N^1.4, where B is the shorter side. With no `years` it
    is the settlement at the end of construction. The `"normalised"` form of the textbooks gives
    0.9756 times the original. The method is not for clay or silt.
    """
    return burland.settlement(
        pressure, N, width, length, preconsolidation, layer_thickness, years, loading, form
    )


def _check_grain_size(D50: float, **_: object) -> None:
    """Warn if the median grain size, in mm, is not that of a sand."""
    low, high = _SAND_SIZES
    if not low <= D50 <= high:
        warn(
            f"D50 is outside the range of sand, {low} to {high} mm. The correlation is poor in "
            "gravel, and the settlement method is not for silt or clay."
        )


@scalar_function("Settlement", QC, D50, CORRELATION, check=_check_grain_size)
def RAFT_CPT_N60(qc: Real, D50: Real, correlation: str) -> Real:
    """The SPT blow count N60 that corresponds to a cone resistance.

    N60 = (qc / 100 kPa) / (c D50^0.26), with c = 7.6429 after Anagnostopoulos et al., or 5.44
    after Kulhawy and Mayne.
    """
    return correlations.blows_from_cone(qc, D50, correlation)


@scalar_function("Settlement", replace(N, help="SPT blow count", low=0, high=_READING.high), SOIL)
def RAFT_SPT_ADJUST(N: Real, soil: str) -> Real:
    """N adjusted for the soil, as Burland and Burbidge advise.

    `"sand"` leaves it. `"silty"` is fine or silty sand under water, where N above 15 becomes
    15 + (N − 15)/2. `"gravel"` gives 1.25 N.
    """
    return correlations.adjusted_blows(N, soil)


_ZONE_ARGUMENTS = (FOUNDING_DEPTH, WIDTH, STATISTIC, ZONE)


class _Site(NamedTuple):
    """The readings of one call of RAFT_SITE_N.

    Attributes:
        together: the readings of all the holes, as one profile.
        holes: each hole's own profile, by the place of its first reading, counted from 1.
        layer: the depth of sand below the base in m, which is infinite if it is not given.
        reliable_blows: `_reliable_blows` at the target β. The COV is taken from the hole for which
            this is least.
    """

    together: Profile
    holes: dict[int, Profile]
    layer: float
    reliable_blows: Callable[[Zone], float]


class _OverZones(Function):
    """RAFT_SITE_N, whose body gets the zone's arguments as unread ranges.

    The body can then read the readings once, and give a result for each element of those ranges.
    """

    def _calculate(self, ranges: list[Rows]) -> Result:
        result: Result = self.body(
            *(
                rows if argument in _ZONE_ARGUMENTS else argument.read_range(rows)
                for argument, rows in zip(self.arguments, ranges, strict=True)
            )
        )
        return result


@partial(
    _OverZones,
    category="Settlement",
    arguments=(
        Range("depths", f"{_DEPTH.help} (m)"),
        Range("values", _READING.help),
        *_ZONE_ARGUMENTS,
        SOIL.named("soil", "The soil, to adjust each N for").optional("sand"),
        D50.named("D50", "Median grain size, if the values are qc in MPa").optional(),
        CORRELATION,
        LAYER_THICKNESS,
        Range("holes", "The hole of each reading. A blank is the hole above").optional(),
        quantities.TARGET_BETA.named("target_beta", "The β at which holes are compared").optional(
            1.5
        ),
    ),
)
def RAFT_SITE_N(
    depths: Rows,
    values: Rows,
    founding_depth: Rows,
    width: Rows,
    statistic: Rows,
    zone: Rows,
    soil: str,
    D50: float | None,
    correlation: str,
    layer_thickness: float | None,
    holes: Rows | None,
    target_beta: float,
) -> Result:
    """The mean, COV or count of the readings in the zone below a foundation, or its depth (m).

    The zone runs from the base down by the depth of influence, 1.4 × 0.3 × (B/0.3)^0.75 m, or by
    2B. `"auto"` takes 2B where N falls steadily with depth. Where the spacing is uneven, each
    reading weighs as the part of the zone that is nearest to it. The COV is that of single
    readings, and needs three. `"coverage"` is the fraction of the zone that the readings reach.
    Ranges of founding depths, widths or statistics give a result for each. `D50` and
    `soil` first convert each reading, as RAFT_CPT_N60 and RAFT_SPT_ADJUST do. The zone ends at
    `layer_thickness`, so that readings in rock below the sand do not count.

    With `holes`, each hole has its own zone, and the one with the lowest mean governs. `"hole"` is
    the place in `values` of its first reading. The COV is that of the hole that would allow the
    least pressure at `target_beta`, and the coverage is that of all the holes together.
    """
    zones = [founding_depth, width, statistic, zone]
    if max(map(len, zones)) * max(len(rows[0]) for rows in zones) > MAX_ZONES:
        raise RaftError(f"founding_depth and width make more than {MAX_ZONES} zones. Give fewer.")
    places, levels, blows = _read_readings(depths, values, _READING if D50 is None else QC)
    if D50 is not None:
        _check_grain_size(D50)
        blows = np.asarray(correlations.blows_from_cone(blows, D50, correlation))
    blows = np.asarray(correlations.adjusted_blows(blows, soil))
    by_hole = _by_hole(holes, places)
    site = _Site(
        together=Profile(levels, blows),
        holes={places[own[0]] + 1: Profile(levels[own], blows[own]) for own in by_hole},
        layer=layer_thickness or math.inf,
        reliable_blows=partial(_reliable_blows, target_beta),
    )
    of_zone = cache(partial(_zone_statistic, site))

    # `call_over_ranges` catches an error from the check for each element, but not one from the
    # model. So the check calculates each zone, and the model then reads the result from the cache.
    def check(**one_zone: float | str) -> None:
        of_zone(*one_zone.values())

    model = np.vectorize(of_zone, otypes=[float])
    return call_over_ranges("RAFT_SITE_N", model, _ZONE_ARGUMENTS, check, zones)


def _by_hole(holes: Rows | None, places: list[int]) -> list[list[int]]:
    """For each hole, the indices of its readings among those at `places`.

    A blank in `holes` means the hole above, and with no `holes` all the readings are from one hole.
    """
    cells = in_line(holes, "holes") if holes else [None] * (places[-1] + 1)
    if len(cells) <= places[-1]:
        raise RaftError("holes has fewer cells than values. Give ranges of one size.")
    names = list(accumulate(cells, lambda above, cell: above if cell is None else cell))
    readings: dict[Cell, list[int]] = defaultdict(list)
    for number, place in enumerate(places):
        readings[names[place]].append(number)
    return list(readings.values())


def _read_readings(depths: Rows, values: Rows, kind: Number) -> tuple[list[int], Floats, Floats]:
    """The places, from 0, of the cells that hold readings, with their depths (m) and values.

    `kind` checks each value, as N or as a cone resistance. A first pair of cells that both hold
    words is skipped as headings. A depth with no value is left out, with a warning.
    """
    down, read = in_line(depths, "depths"), in_line(values, "values")
    if any(cell is not None for cell in down[len(read) :] + read[len(down) :]):
        raise RaftError(
            f"depths has {len(down)} cells and values has {len(read)}. Give ranges of one size."
        )
    if all(isinstance(cell, str) and cell[0].isalpha() for cell in (down[0], read[0])):
        down[0] = read[0] = None  # the headings
    filled = [at for at, value in enumerate(read) if value is not None]
    if not filled:
        raise RaftError("values holds no readings.")
    if blank := sum(depth is not None for depth in down) - len(filled):
        warn(f"Depths with a blank value are left out: {blank}.")
    return filled, _numbers(down, filled, _DEPTH, "depths"), _numbers(read, filled, kind, "values")


def _numbers(cells: list[Cell], places: list[int], kind: Number, what: str) -> Floats:
    """The numbers at these places, each checked by `kind`. `what` names the range in messages."""
    # A sounding has thousands of cells, so a float that is in range skips the slower `read`.
    return np.array(
        [
            cell
            if type(cell := cells[at]) is float and kind.low <= cell <= kind.high
            else kind.read(cell, f"Cell {at + 1} of {what}")
            for at in places
        ]
    )


def _zone_depth(profile: Profile, layer: float, top: float, width: float, zone: str) -> float:
    """How far the zone reaches below the base, in m.

    It is the depth of influence or twice the width, as `zone` says, but no more than the `layer` of
    sand. `top` is the depth of the base below ground.

    "auto" takes twice the width if that zone has at least three readings, which fall steadily with
    depth and have a lower mean than those within the depth of influence.
    """
    influence = min(layer, float(burland.influence_depth(width)))
    two_widths = min(layer, 2 * width)
    if zone != "auto":
        return two_widths if zone == "2b" else influence
    shallow, deep = profile.zone(top, top + influence), profile.zone(top, top + two_widths)
    if len(deep.values) < 3 or not len(shallow.values) or deep.mean >= shallow.mean:
        return influence
    return two_widths if _falls_steadily(deep.values) else influence


def _falls_steadily(readings: Floats) -> bool:
    """Whether readings, given in order of depth, have a strong downward trend."""
    if np.ptp(readings) == 0:
        return False
    return bool(np.corrcoef(np.arange(len(readings)), readings)[0, 1] < -_STEADY_FALL)


def _reliable_blows(target_beta: float, readings: Zone) -> float:
    """The N with no scatter that would settle as much as these readings do at `target_beta`.

    It is lower for a lower mean and for a greater COV. The COV is taken as at least
    `burland.LEAST_COV`, and is assumed if there are fewer than three readings.
    """
    has_cov = len(readings.values) >= 3 and readings.mean > 0
    cov = max(readings.cov, burland.LEAST_COV) if has_cov else burland.FEW_READINGS_COV
    return burland.reliable_blows(readings.mean, cov, target_beta)


def _weakest_hole(
    site: _Site, top: float, width: float, zone: str, measure: Callable[[Zone], float]
) -> tuple[int, float, Zone]:
    """The hole whose zone has the least `measure`: its place, the zone's depth and its readings.

    A hole with no readings in its zone is passed over. If all are like that, the first is returned.
    """
    found = []
    for place, profile in site.holes.items():
        depth = _zone_depth(profile, site.layer, top, width, zone)
        found.append((place, depth, profile.zone(top, top + depth)))
    tested = [each for each in found if len(each[-1].values)]
    return min(tested, key=lambda each: measure(each[-1]), default=found[0])


def _zone_statistic(
    site: _Site, founding_depth: float, width: float, statistic: str, zone: str
) -> float:
    """One result of RAFT_SITE_N, taken from the hole that governs this foundation's zone.

    That is the hole with the least mean or, for "cov", the least `reliable_blows`. The coverage is
    that of all the holes' readings together, over the governing hole's zone.
    """
    measure = site.reliable_blows if statistic == "cov" else attrgetter("mean")
    place, depth, readings = _weakest_hole(site, founding_depth, width, zone, measure)
    if statistic == "depth":
        return depth
    profile, top, bottom = site.together, founding_depth, founding_depth + depth
    coverage = profile.coverage(top, bottom)
    if statistic == "coverage":
        return coverage
    count = len(readings.values)
    where = f"{ZONE_FROM} {top:.2f} to {bottom:.2f} m"
    extent = f"The readings run from {profile.levels[0]:.2f} to {profile.levels[-1]:.2f} m"
    if not count:
        raise NoAnswer(
            f"There are no readings in {where}. {extent}: check founding_depth and width, "
            "or type N."
        )
    if coverage < _ENOUGH_COVERAGE:
        warn(f"The readings cover only {coverage:.0%} of {where}.")
    if statistic != "cov":
        return {"mean": readings.mean, "count": count, "hole": place}[statistic]
    if count < 3:
        raise NoAnswer(f"A COV needs three readings, and {where} has {count}. Type a COV.")
    if readings.mean == 0:
        raise NoAnswer(f"Every reading in {where} is 0, so there is no COV.")
    return readings.cov
