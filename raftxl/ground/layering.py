"""From the log and readings of one hole to a few layers."""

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
_SLICES = 20  # to the metre
_THIN = 0.5  # m: a thinner bed joins its neighbour, unless it is peat or soft clay
_TEST_INTERVAL = 1.5  # m
_TEST_LENGTH = 0.45  # m
_UNTESTED_TOP, _UNTESTED = 3.0, 6.0  # m with no readings, that then make a layer of their own
_GAP = 3.0  # m: a shorter gap in the logs, as between two pushes, takes its weaker neighbour
_STEP = 1.5  # the ratio of mean readings, above and below, at which a layer is split
# m: a cone feels the next stratum this far off, and an SPT is driven this far before it ends.
_EDGE = 0.3
_SPIKE = 3.0  # times a clay's median qc: more than that is a lens of sand, or a stone
_DISAGREEMENT = 2.0  # the ratio of two holes' means


@dataclass(frozen=True)
class SiteLayer:
    """Depths are in m below ground. A reading at `bottom` belongs to the next layer."""

    top: float
    bottom: float
    soil: Soil


@dataclass(frozen=True)
class _Bed:
    start: int  # in slices
    end: int
    soils: Counter[Soil]
    is_weak: bool
    is_untested: bool

    @property
    def thickness(self) -> float:
        return (self.end - self.start) / _SLICES

    @property
    def soil(self) -> Soil:
        """The weakest that is more than a thin band. Any peat counts."""
        enough = min(_THIN * _SLICES, max(self.soils.values()))
        return next(s for s in WEAKEST_FIRST if self.soils[s] >= (1 if s == "peat" else enough))


def choose_layers(hole: Hole) -> tuple[SiteLayer, ...]:
    """The soils give the layers. One is then split where its readings step up or down."""
    depths, values = np.array(hole.depth), np.array(hole.value)
    beds = _beds(hole, np.unique(depths))
    while len(beds) > 1:
        costs = [_cost(upper, lower, depths) for upper, lower in pairwise(beds)]
        at = min(range(len(costs)), key=costs.__getitem__)
        if costs[at][0] and len(beds) <= MAX_LAYERS:
            break
        beds[at : at + 2] = [_joined(beds[at], beds[at + 1])]
    layers = [SiteLayer(bed.start / _SLICES, bed.end / _SLICES, bed.soil) for bed in beds]
    is_clear = ~_feels_firmer_soil(hole)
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
    """Which readings count. One that is not clearly of its layer's soil may only lower the mean."""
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
    depths, values = np.array(hole.depth), np.array(hole.value)
    families = np.array([family_of(soil) for soil in _soils_at(hole)])
    used = np.ones(len(depths), dtype=bool)
    for layer in layers:
        inside = (layer.top <= depths) & (depths < layer.bottom)
        logged = inside & np.isin(families, (family_of(layer.soil), "unknown"))
        own = logged & is_clear
        if own.any():
            limit = values[own].mean()
        else:  # a thin clay is all edge
            limit = np.median(values[logged]) if logged.any() else -1
        used[inside & ~own] = values[inside & ~own] <= limit + 1e-9
    return used


def _feels_firmer_soil(hole: Hole) -> NDArray[np.bool_]:
    """The readings in clay or silt that lie at the edge of sand, gravel, fill or rock."""
    depths = np.array(hole.depth)
    at_edge = np.zeros(len(depths), dtype=bool)
    behind = _EDGE if hole.kind == "CPT" else 0.0  # an SPT is driven away from the soil above
    for each in hole.strata:
        if family_of(each.soil) not in ("clay", "peat", "unknown"):
            at_edge |= (each.top - _EDGE + 1e-9 < depths) & (depths < each.bottom + behind)
    at_edge &= [family_of(soil) == "clay" for soil in _soils_at(hole)]
    return at_edge


def disagreement(holes: Sequence[Hole], layer: SiteLayer) -> str:
    """How the holes differ within the layer, or "" if they agree."""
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
    """The name of the soils that share its correlations."""
    return _FAMILIES.get(soil, soil)


def _soils_at(hole: Hole) -> list[Soil]:
    ranks = np.full(len(hole.depth), len(WEAKEST_FIRST) - 1)
    for each in hole.strata:
        inside = slice(*np.searchsorted(hole.depth, [each.top, each.bottom]))
        ranks[inside] = np.minimum(ranks[inside], WEAKEST_FIRST.index(each.soil))
    return [WEAKEST_FIRST[rank] for rank in ranks]


def _beds(hole: Hole, depths: Floats) -> list[_Bed]:
    """Runs of slices with the same soil, where soft or loose soil and untested ground differ."""
    strata = hole.strata
    past_last = _TEST_LENGTH if hole.kind == "SPT" else 1 / _SLICES
    count = max(round(_SLICES * d) for d in (depths[-1] + past_last, *(s.bottom for s in strata)))
    # Twice the soil's rank, less one where it is soft or loose.
    unlogged = 2 * len(WEAKEST_FIRST)
    ranks = np.full(count, unlogged)
    for each in strata:
        inside = slice(round(_SLICES * each.top), round(_SLICES * each.bottom))
        weak = each.soil not in ("peat", "fill") and is_weak(each.description)
        ranks[inside] = np.minimum(ranks[inside], 2 * WEAKEST_FIRST.index(each.soil) - weak)
    for above, below in pairwise(np.flatnonzero(ranks < unlogged)):
        if 1 < below - above <= _SLICES * _GAP:
            ranks[above + 1 : below] = min(ranks[above], ranks[below])
    ranks = np.minimum(ranks, 2 * WEAKEST_FIRST.index("unknown"))
    untested = np.zeros(count, dtype=bool)
    untested[: int(_SLICES * depths[0]) * (depths[0] > _UNTESTED_TOP)] = True
    for upper, lower in pairwise([*depths, count / _SLICES]):
        if lower - upper > _UNTESTED:
            untested[round(_SLICES * (upper + past_last)) : int(_SLICES * lower + 1e-6)] = True
    beds, start = [], 0
    for (rank, is_untested), run in groupby(zip(ranks.tolist(), untested.tolist(), strict=True)):
        length = len(list(run))
        soils = Counter({WEAKEST_FIRST[(rank + 1) // 2]: length})
        beds.append(_Bed(start, start + length, soils, bool(rank % 2), is_untested))
        start += length
    return beds


def _cost(upper: _Bed, lower: _Bed, depths: Floats) -> tuple[bool, float]:
    """Whether both beds deserve to stay, and how much would be lost if they were joined."""
    thin, thick = sorted((upper, lower), key=lambda bed: bed.thickness)
    is_kin = family_of(thin.soil) == family_of(thick.soil)
    has_peat = (thin.soil == "peat") != (thick.soil == "peat")
    differences = (
        (thin.soil != thick.soil)
        + 3 * (not is_kin)
        + 2 * (thin.is_weak != thick.is_weak)
        + 30 * (has_peat + (thin.is_untested != thick.is_untested))
    )
    is_tested = np.any((thin.start / _SLICES <= depths) & (depths < thin.end / _SLICES))
    is_missed = is_kin and not (is_tested or thin.is_weak) and thin.thickness < _TEST_INTERVAL
    is_soft = thin.soil == "peat" or (thin.is_weak and family_of(thin.soil) == "clay")
    stays = differences > 0 and not is_missed and (thin.thickness >= _THIN or is_soft)
    # Detail matters less with depth.
    return stays, differences * thin.thickness / (1 + upper.end / _SLICES / 10)


def _joined(upper: _Bed, lower: _Bed) -> _Bed:
    thick = max(upper, lower, key=lambda bed: bed.thickness)
    return replace(thick, start=upper.start, end=lower.end, soils=upper.soils + lower.soils)


def _split(layer: SiteLayer, depths: Floats, values: Floats) -> tuple[float, float]:
    """The gain from the best split and its depth, by least squares on the readings' logarithms."""
    inside = np.flatnonzero((layer.top <= depths) & (depths < layer.bottom))
    inside = inside[np.argsort(depths[inside], kind="stable")]
    count = len(inside)
    if count < 4 or layer.soil in ("peat", "fill") or not values[inside].max() > 0:
        return 0.0, 0.0
    logs = np.log(np.maximum(values[inside], 0.01 * values[inside].max()))
    above = np.arange(1, count)
    sums = np.cumsum(logs - logs.mean())[:-1]
    steps = np.abs(sums / above + sums / (count - above))
    explained = steps**2 * above * (count - above) / count
    upper, lower = depths[inside][:-1], depths[inside][1:]
    cuts = np.round((upper + lower) / 2, 3)
    allowed = (upper < cuts) & (np.minimum(cuts - layer.top, layer.bottom - cuts) >= 2 * _THIN)
    allowed &= (np.minimum(above, count - above) >= 2) & (steps >= math.log(_STEP))
    allowed &= explained >= 0.3 * count * logs.var()  # more than scatter alone would give
    if not allowed.any():
        return 0.0, 0.0
    best = np.argmax(np.where(allowed, explained, 0))
    gain = explained[best] / count * (layer.bottom - layer.top) / (1 + cuts[best] / 10)
    return float(gain), float(cuts[best])
