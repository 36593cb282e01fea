"""From the log and readings of one hole to a few layers.

1. The hole is cut into *slices* of 50 mm. A run of slices with the same soil is a *bed*.
2. Neighbouring beds are joined until each deserves to stay, and there are at most `MAX_LAYERS`.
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
# The number of slices in a metre.
_SLICES = 20
# m. A thinner bed joins its neighbour, unless it is peat or soft clay.
_THIN = 0.5
# m. The usual distance between one SPT and the next.
_TEST_INTERVAL = 1.5
# m. The whole length of an SPT's drive.
_TEST_LENGTH = 0.45
# m. A longer run with no readings makes a layer of its own: at the top, and anywhere else.
_UNTESTED_TOP, _UNTESTED = 3.0, 6.0
# m. A shorter gap in the log, as between two pushes of a cone, takes its weaker neighbour's soil.
_GAP = 3.0
# A layer is split only where the mean readings above and below differ by at least this ratio.
_STEP = 1.5
# m. A cone feels the next stratum from this far off, and an SPT is driven this far before it ends.
_EDGE = 0.3
# A qc over this many times a clay's median is taken to be a lens of sand, or a stone.
_SPIKE = 3.0
# Two holes disagree if their mean readings in a layer differ by more than this ratio.
_DISAGREEMENT = 2.0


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
        return (self.end - self.start) / _SLICES

    @property
    def soil(self) -> Soil:
        """The weakest of its soils that is more than a thin band. Any peat at all counts."""
        enough = min(_THIN * _SLICES, max(self.soils.values()))
        return next(s for s in WEAKEST_FIRST if self.soils[s] >= (1 if s == "peat" else enough))


def choose_layers(hole: Hole) -> tuple[SiteLayer, ...]:
    """Return a hole's layers from the top down, of which there are at most `MAX_LAYERS`."""
    depths, values = np.array(hole.depth), np.array(hole.value)
    beds = _beds(hole, np.unique(depths))
    # Join the pair of beds that loses least, until all deserve to stay and few enough are left.
    while len(beds) > 1:
        costs = [_cost_of_joining(upper, lower, depths) for upper, lower in pairwise(beds)]
        at = min(range(len(costs)), key=costs.__getitem__)
        if costs[at][0] and len(beds) <= MAX_LAYERS:
            break
        beds[at : at + 2] = [_joined(beds[at], beds[at + 1])]
    layers = [SiteLayer(bed.start / _SLICES, bed.end / _SLICES, bed.soil) for bed in beds]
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
    other counts only if it is no higher than their mean.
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
    behind = _EDGE if hole.kind == "CPT" else 0.0  # an SPT is driven away from the soil above
    for each in hole.strata:
        if family_of(each.soil) not in ("clay", "peat", "unknown"):
            at_edge |= (each.top - _EDGE + 1e-9 < depths) & (depths < each.bottom + behind)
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
            lengths[family_of(each.soil)] += max(round(_SLICES * overlap), 0)
        family, length = max(lengths.items(), key=lambda pair: pair[1], default=("", 0))
        if length >= _THIN * _SLICES and family != "unknown":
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
    past_last = _TEST_LENGTH if hole.kind == "SPT" else 1 / _SLICES
    count = max(round(_SLICES * d) for d in (depths[-1] + past_last, *(s.bottom for s in strata)))

    # Rank each slice by twice its soil's place in WEAKEST_FIRST, less one if it is soft or loose.
    unlogged = 2 * len(WEAKEST_FIRST)
    ranks = np.full(count, unlogged)
    for each in strata:
        inside = slice(round(_SLICES * each.top), round(_SLICES * each.bottom))
        weak = each.soil not in ("peat", "fill") and is_weak(each.description)
        ranks[inside] = np.minimum(ranks[inside], 2 * WEAKEST_FIRST.index(each.soil) - weak)

    # Fill short gaps in the log. Longer ones are of unknown soil.
    for above, below in pairwise(np.flatnonzero(ranks < unlogged)):
        if 1 < below - above <= _SLICES * _GAP:
            ranks[above + 1 : below] = min(ranks[above], ranks[below])
    ranks = np.minimum(ranks, 2 * WEAKEST_FIRST.index("unknown"))

    # Mark the long runs with no readings.
    untested = np.zeros(count, dtype=bool)
    if depths[0] > _UNTESTED_TOP:
        untested[: int(_SLICES * depths[0])] = True
    for upper, lower in pairwise([*depths, count / _SLICES]):
        if lower - upper > _UNTESTED:
            untested[round(_SLICES * (upper + past_last)) : int(_SLICES * lower + 1e-6)] = True

    # Make a bed of each run of slices that are alike.
    beds, start = [], 0
    for (rank, is_untested), run in groupby(zip(ranks.tolist(), untested.tolist(), strict=True)):
        length = len(list(run))
        soils = Counter({WEAKEST_FIRST[(rank + 1) // 2]: length})
        beds.append(_Bed(start, start + length, soils, bool(rank % 2), is_untested))
        start += length
    return beds


def _cost_of_joining(upper: _Bed, lower: _Bed, depths: Floats) -> tuple[bool, float]:
    """Return whether two neighbouring beds deserve to stay apart, and the loss in joining them.

    The loss is a score for how much they differ, times the thinner one's thickness. It only serves
    to rank the pairs. `depths` are those of the readings.
    """
    thin, thick = sorted((upper, lower), key=lambda bed: bed.thickness)
    same_family = family_of(thin.soil) == family_of(thick.soil)
    has_peat = (thin.soil == "peat") != (thick.soil == "peat")
    differences = (
        (thin.soil != thick.soil)
        + 3 * (not same_family)
        + 2 * (thin.is_weak != thick.is_weak)
        + 30 * (has_peat + (thin.is_untested != thick.is_untested))
    )
    is_tested = np.any((thin.start / _SLICES <= depths) & (depths < thin.end / _SLICES))
    # A thin bed that fell between two tests adds nothing, if it is like its neighbour.
    is_missed = same_family and not (is_tested or thin.is_weak) and thin.thickness < _TEST_INTERVAL
    is_soft = thin.soil == "peat" or (thin.is_weak and family_of(thin.soil) == "clay")
    stays = differences > 0 and not is_missed and (thin.thickness >= _THIN or is_soft)
    # Detail matters less with depth.
    return stays, differences * thin.thickness / (1 + upper.end / _SLICES / 10)


def _joined(upper: _Bed, lower: _Bed) -> _Bed:
    """Return one bed for two. The thicker says whether it is weak or untested."""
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
    allowed &= (np.minimum(above, count - above) >= 2) & (steps >= math.log(_STEP))
    allowed &= explained >= 0.3 * count * logs.var()  # more than scatter alone would give
    if not allowed.any():
        return 0.0, 0.0
    best = np.argmax(np.where(allowed, explained, 0))
    gain = explained[best] / count * (layer.bottom - layer.top) / (1 + cuts[best] / 10)
    return float(gain), float(cuts[best])
