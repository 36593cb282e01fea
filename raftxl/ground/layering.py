"""From the log and readings of one hole to a few layers.

1. The hole is cut into *slices* of 50 mm. A run of slices with the same soil is a *bed*.
2. Neighbouring beds are joined where they are alike or one is thin, and then until there are at
   most `MAX_LAYERS`.
3. A layer is split again where its readings step up or down.

A *reading* is an SPT blow count or a cone's resistance. A *family* is the soils that share their
correlations, such as clay and silt. Depths are in m below ground.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from raftxl.arrays import Floats
from raftxl.ground.holes import Hole, Soil
from raftxl.ground.soils import is_weak

MAX_LAYERS = 8
# Where holes differ at one depth, the earlier soil is taken.
WEAKEST_FIRST: tuple[Soil, ...] = (
    "peat", "fill", "clay", "silt", "sand", "gravel", "chalk", "rock", "unknown",
)  # fmt: skip

# Soils that share their correlations.
_FAMILIES: dict[Soil, str] = {"silt": "clay", "gravel": "sand", "chalk": "rock"}
# The number of slices in a metre of depth.
_SLICES_PER_M = 20
# m. A thinner bed joins its neighbour, unless it is peat or soft clay.
_THIN = 0.5
# m. The usual distance between one SPT and the next.
_TEST_INTERVAL = 1.5
# m. The whole length of an SPT's drive.
_TEST_LENGTH = 0.45
# m. A longer run with no readings makes a bed of its own. The first limit is for a run that starts
# at the surface, and the second is for any other.
_UNTESTED_TOP, _UNTESTED = 3.0, 6.0
# m. A shorter gap in the log, as between two pushes of a cone, takes its weaker neighbour's soil.
_SHORT_GAP = 3.0
# A layer is split only where the geometric means of the readings above and below differ by at least
# this ratio.
_LEAST_STEP = 1.5
# m. A reading this near a firmer stratum may be raised by it. A cone senses it from this far above
# or below, and an SPT is driven this far down.
_EDGE_DISTANCE = 0.3
# A qc over this many times a clay's median is taken to be a lens of sand, or a stone.
_SPIKE = 3.0
# Two holes disagree if their mean readings in a layer differ by more than this ratio.
_DISAGREEMENT = 2.0
# m. Detail matters less with depth, so a loss or a gain is divided by 1 + depth/this.
_HALVING_DEPTH = 10
# The scores for two beds that differ in family, in being soft or loose, and in being peat or
# untested. A difference in soil scores 1. They are judgement, and only rank the pairs.
_OTHER_FAMILY, _OTHER_FIRMNESS, _PEAT_OR_UNTESTED = 3, 2, 30
# A split must explain this fraction of the readings' variance, or it may be only scatter.
_LEAST_EXPLAINED = 0.3


@dataclass(frozen=True)
class SiteLayer:
    """One layer, with its depths in m below ground. A reading at `bottom` is in the next layer."""

    top: float
    bottom: float
    soil: Soil


@dataclass(frozen=True)
class _Bed:
    """A run of slices that may become a layer.

    Attributes:
        start, end: its top and bottom, counted in slices.
        soils: the number of slices of each soil that it holds.
        is_weak: whether the log calls it soft or loose.
        is_untested: whether it lies in a long run with no readings.
    """

    start: int
    end: int
    soils: Counter[Soil]
    is_weak: bool
    is_untested: bool

    @property
    def thickness(self) -> float:
        return (self.end - self.start) / _SLICES_PER_M

    @property
    def soil(self) -> Soil:
        """The weakest of its soils that is more than a thin band. Any peat at all counts."""
        enough = min(_THIN * _SLICES_PER_M, max(self.soils.values()))
        return next(s for s in WEAKEST_FIRST if self.soils[s] >= (1 if s == "peat" else enough))


def choose_layers(hole: Hole) -> tuple[SiteLayer, ...]:
    """Return a hole's layers from the top down, of which there are at most `MAX_LAYERS`."""
    depths, values = np.array(hole.depth), np.array(hole.value)
    beds = _beds(hole, np.unique(depths))
    # Join first the pairs that need not stay apart, and then the others until few enough beds are
    # left. Within each group, the pair that loses least goes first.
    while len(beds) > 1:
        costs = [_cost_of_joining(upper, lower, depths) for upper, lower in pairwise(beds)]
        at = min(range(len(costs)), key=costs.__getitem__)
        stay_apart, _ = costs[at]
        if stay_apart and len(beds) <= MAX_LAYERS:
            break
        beds[at : at + 2] = [_joined(beds[at], beds[at + 1])]
    layers = [
        SiteLayer(bed.start / _SLICES_PER_M, bed.end / _SLICES_PER_M, bed.soil) for bed in beds
    ]
    is_clear = ~_feels_firmer_soil(hole)
    # Make the split that gains most, while there is one and there is room for it.
    while len(layers) < MAX_LAYERS:
        used = _used(hole, layers, is_clear)
        splits = [_split(layer, depths[used], values[used]) for layer in layers]
        at = max(range(len(layers)), key=splits.__getitem__)
        gain, depth = splits[at]
        if not gain:
            break
        layers[at : at + 1] = [replace(layers[at], bottom=depth), replace(layers[at], top=depth)]
    return tuple(layers)


def used_readings(hole: Hole, layers: Sequence[SiteLayer]) -> list[bool]:
    """Return whether each of a hole's readings counts toward its layer's mean.

    A reading that is not clearly of its layer's soil counts only if it does not raise the mean.
    That applies to one in another soil, one at the edge of a firmer soil, and a cone's spike in
    clay.
    """
    depths, values = np.array(hole.depth), np.array(hole.value)
    is_clear = ~_feels_firmer_soil(hole)
    for layer in layers:
        inside = (layer.top <= depths) & (depths < layer.bottom)
        if hole.kind == "CPT" and family_of(layer.soil) == "clay" and inside.any():
            is_clear[inside] &= values[inside] <= _SPIKE * np.median(values[inside])
    used: list[bool] = _used(hole, layers, is_clear).tolist()
    return used


def _used(
    hole: Hole, layers: Sequence[SiteLayer], is_clear: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Return a mask of the readings that count.

    Those that are logged in their layer's family of soils and are `is_clear` always count. Any
    other counts only if it is no higher than their mean. If a layer has no such reading, the limit
    is the median of those logged in its family, and if it has none of those either, none counts.
    Unknown soil is taken to be of every family.
    """
    depths, values = np.array(hole.depth), np.array(hole.value)
    families = np.array([family_of(soil) for soil in _soils_at(hole)])
    used = np.ones(len(depths), dtype=bool)
    for layer in layers:
        inside = (layer.top <= depths) & (depths < layer.bottom)
        logged = inside & np.isin(families, (family_of(layer.soil), "unknown"))
        own = logged & is_clear
        if own.any():
            limit = values[own].mean()
        else:
            # A thin clay may have no reading that is clear of its edges.
            limit = np.median(values[logged]) if logged.any() else -1
        used[inside & ~own] = values[inside & ~own] <= limit + 1e-9
    return used


def _feels_firmer_soil(hole: Hole) -> NDArray[np.bool_]:
    """Return a mask of the readings in clay or silt at the edge of sand, gravel, fill or rock."""
    depths = np.array(hole.depth)
    at_edge = np.zeros(len(depths), dtype=bool)
    # An SPT is driven away from the soil above it, so only a cone is affected below a stratum.
    behind = _EDGE_DISTANCE if hole.kind == "CPT" else 0.0
    for each in hole.strata:
        if family_of(each.soil) not in ("clay", "peat", "unknown"):
            at_edge |= (each.top - _EDGE_DISTANCE + 1e-9 < depths) & (depths < each.bottom + behind)
    at_edge &= [family_of(soil) == "clay" for soil in _soils_at(hole)]
    return at_edge


def disagreement(holes: Sequence[Hole], layer: SiteLayer) -> str:
    """Return a phrase that says how the holes differ within the layer, or "" if they agree.

    They differ if they log different families of soil there, or if one's mean reading is over twice
    another's.
    """
    soils, means = dict[str, str](), dict[str, float]()
    for hole in holes:
        lengths = Counter[str]()
        for each in hole.strata:
            overlap = min(each.bottom, layer.bottom) - max(each.top, layer.top)
            lengths[family_of(each.soil)] += max(round(_SLICES_PER_M * overlap), 0)
        family, length = max(lengths.items(), key=lambda pair: pair[1], default=("", 0))
        if length >= _THIN * _SLICES_PER_M and family != "unknown":
            soils.setdefault(family, hole.name)
        pairs = zip(hole.depth, hole.value, strict=True)
        if inside := [value for depth, value in pairs if layer.top <= depth < layer.bottom]:
            means[hole.name] = sum(inside) / len(inside)
    if len(soils) > 1:
        return ", ".join(f"{soil} in {hole}" for soil, hole in soils.items())
    ranked = sorted(means, key=means.__getitem__)
    if len(ranked) > 1 and means[ranked[-1]] > _DISAGREEMENT * means[ranked[0]]:
        return ", ".join(f"a mean of {means[h]:.3g} in {h}" for h in (ranked[0], ranked[-1]))
    return ""


def family_of(soil: Soil) -> str:
    """Return the name of the soil's family, such as "clay" for silt."""
    return _FAMILIES.get(soil, soil)


def _soils_at(hole: Hole) -> list[Soil]:
    """Return the soil that is logged at each reading. Where strata overlap, the weaker is taken."""
    ranks = np.full(len(hole.depth), len(WEAKEST_FIRST) - 1)
    for each in hole.strata:
        inside = slice(*np.searchsorted(hole.depth, [each.top, each.bottom]))
        ranks[inside] = np.minimum(ranks[inside], WEAKEST_FIRST.index(each.soil))
    return [WEAKEST_FIRST[rank] for rank in ranks]


def _beds(hole: Hole, depths: Floats) -> list[_Bed]:
    """Return the runs of slices with the same soil, from the surface to the end of the hole.

    Soft or loose soil makes a bed of its own, and so does untested ground. `depths` are those of
    the readings, in order and with no repeats.
    """
    strata = hole.strata
    past_last = _TEST_LENGTH if hole.kind == "SPT" else 1 / _SLICES_PER_M
    count = max(
        round(_SLICES_PER_M * d) for d in (depths[-1] + past_last, *(s.bottom for s in strata))
    )

    # Rank each slice by twice its soil's place in WEAKEST_FIRST, less one if it is soft or loose.
    unlogged = 2 * len(WEAKEST_FIRST)
    ranks = np.full(count, unlogged)
    for each in strata:
        inside = slice(round(_SLICES_PER_M * each.top), round(_SLICES_PER_M * each.bottom))
        weak = each.soil not in ("peat", "fill") and is_weak(each.description)
        ranks[inside] = np.minimum(ranks[inside], 2 * WEAKEST_FIRST.index(each.soil) - weak)

    # Fill short gaps in the log. Longer ones are of unknown soil.
    for above, below in pairwise(np.flatnonzero(ranks < unlogged)):
        if 1 < below - above <= _SLICES_PER_M * _SHORT_GAP:
            ranks[above + 1 : below] = min(ranks[above], ranks[below])
    ranks = np.minimum(ranks, 2 * WEAKEST_FIRST.index("unknown"))

    # Mark the long runs with no readings.
    untested = np.zeros(count, dtype=bool)
    if depths[0] > _UNTESTED_TOP:
        untested[: int(_SLICES_PER_M * depths[0])] = True
    for upper, lower in pairwise([*depths, count / _SLICES_PER_M]):
        if lower - upper > _UNTESTED:
            first = round(_SLICES_PER_M * (upper + past_last))
            untested[first : int(_SLICES_PER_M * lower + 1e-6)] = True

    # Make a bed of each run of slices that are alike.
    beds, start = [], 0
    for (rank, is_untested), run in groupby(zip(ranks.tolist(), untested.tolist(), strict=True)):
        length = len(list(run))
        soils = Counter({WEAKEST_FIRST[(rank + 1) // 2]: length})
        beds.append(_Bed(start, start + length, soils, bool(rank % 2), is_untested))
        start += length
    return beds


def _cost_of_joining(upper: _Bed, lower: _Bed, depths: Floats) -> tuple[bool, float]:
    """Return whether two neighbouring beds should stay apart, and the loss in joining them.

    They should if they differ, and the thinner is at least `_THIN` thick or is peat or soft clay.
    The loss is a score for how much they differ, times the thinner one's thickness, and counts for
    less with depth. It only serves to rank the pairs. `depths` are those of the readings.
    """
    thin, thick = sorted((upper, lower), key=lambda bed: bed.thickness)
    same_family = family_of(thin.soil) == family_of(thick.soil)
    only_one_is_peat = (thin.soil == "peat") != (thick.soil == "peat")
    differences = (
        (thin.soil != thick.soil)
        + _OTHER_FAMILY * (not same_family)
        + _OTHER_FIRMNESS * (thin.is_weak != thick.is_weak)
        + _PEAT_OR_UNTESTED * (only_one_is_peat + (thin.is_untested != thick.is_untested))
    )
    is_tested = np.any((thin.start / _SLICES_PER_M <= depths) & (depths < thin.end / _SLICES_PER_M))
    # But a bed that fell between two tests is joined, if it is of its neighbour's family and is not
    # soft or loose.
    is_missed = same_family and not (is_tested or thin.is_weak) and thin.thickness < _TEST_INTERVAL
    is_soft = thin.soil == "peat" or (thin.is_weak and family_of(thin.soil) == "clay")
    stay_apart = differences > 0 and not is_missed and (thin.thickness >= _THIN or is_soft)
    depth = upper.end / _SLICES_PER_M
    return stay_apart, differences * thin.thickness / (1 + depth / _HALVING_DEPTH)


def _joined(upper: _Bed, lower: _Bed) -> _Bed:
    """Return one bed for two. It takes `is_weak` and `is_untested` from the thicker of them."""
    thick = max(upper, lower, key=lambda bed: bed.thickness)
    return replace(thick, start=upper.start, end=lower.end, soils=upper.soils + lower.soils)


def _split(layer: SiteLayer, depths: Floats, values: Floats) -> tuple[float, float]:
    """Return the gain from the best split of a layer, and its depth. Both are 0 if there is none.

    One step is fitted to the logarithms of the readings by least squares. The gain is the variance
    that it explains, times the layer's thickness, and counts for less with depth.
    """
    inside = np.flatnonzero((layer.top <= depths) & (depths < layer.bottom))
    inside = inside[np.argsort(depths[inside], kind="stable")]
    count = len(inside)
    if count < 4 or layer.soil in ("peat", "fill") or not values[inside].max() > 0:
        return 0.0, 0.0
    logs = np.log(np.maximum(values[inside], 0.01 * values[inside].max()))

    # For a cut after each reading: the step between the means, and the sum of squares it explains.
    above = np.arange(1, count)
    sums = np.cumsum(logs - logs.mean())[:-1]
    steps = np.abs(sums / above + sums / (count - above))
    explained = steps**2 * above * (count - above) / count
    upper, lower = depths[inside][:-1], depths[inside][1:]
    cuts = np.round((upper + lower) / 2, 3)
    # Each new layer needs 1 m and two readings, and the step must be large enough.
    allowed = (upper < cuts) & (np.minimum(cuts - layer.top, layer.bottom - cuts) >= 2 * _THIN)
    allowed &= (np.minimum(above, count - above) >= 2) & (steps >= math.log(_LEAST_STEP))
    allowed &= explained >= _LEAST_EXPLAINED * count * logs.var()
    if not allowed.any():
        return 0.0, 0.0
    best = np.argmax(np.where(allowed, explained, 0))
    gain = explained[best] / count * (layer.bottom - layer.top) / (1 + cuts[best] / _HALVING_DEPTH)
    return float(gain), float(cuts[best])
