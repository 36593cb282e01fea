"""One set of layers for several holes, in which the weakest hole governs at every depth.

1. Each hole is layered on its own. A *bed* is one of those layers.
2. The ground is cut at every boundary of every bed. A *span* is the depth between two cuts, and
   takes the weakest soil and the lowest readings of the beds there.
3. Neighbouring spans are joined where that loses little, until there are at most `MAX_LAYERS`.

Only the boundaries are chosen here. The workbook takes each layer's values from the weakest of the
beds that are listed for it. A *family* is the soils that share their correlations, such as clay and
silt. Depths are in m below each hole's own ground.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, pairwise

import numpy as np
from scipy.special import stdtrit

from raftxl.ground.burland import FEW_READINGS_COV
from raftxl.ground.holes import Hole, Soil
from raftxl.ground.layering import (
    MAX_LAYERS,
    WEAKEST_FIRST,
    SiteLayer,
    choose_layers,
    family_of,
    used_readings,
)
from raftxl.ground.soils import is_weak

# No correlation serves these soils, so their readings give no values.
UNCORRELATED: tuple[Soil, ...] = ("peat", "fill")

# This floor keeps the logarithm of a reading of 0 finite.
_LEAST_READING = 0.01
# Two spans are always joined if the loss is less than this. A loss is measured in metres times the
# logarithm of a ratio of readings.
_NEGLIGIBLE = 0.1
# The loss for each metre that would take another soil of its family, take a soil of another family,
# or be left with no values. These are judgement, and only rank the pairs.
_SAME_FAMILY, _OTHER_FAMILY, _NO_VALUES = 1.0, 3.0, 30.0
# m. Detail matters less with depth, so a loss is divided by 1 + depth/this.
_HALVING_DEPTH = 10


@dataclass(frozen=True)
class HoleLayer:
    """A bed: one layer of one hole, as that hole alone gives it.

    Attributes:
        readings: those of the hole's readings that count in the layer.
        is_soft: whether the log calls it soft or loose.
        is_last: whether it is the hole's deepest layer.
    """

    hole: Hole
    layer: SiteLayer
    readings: tuple[float, ...]
    is_soft: bool
    is_last: bool

    def is_like(self, soil: Soil) -> bool:
        """Return whether the bed is of the same family as `soil`, or is of unknown soil."""
        return family_of(self.layer.soil) in (family_of(soil), "unknown")

    def overlaps(self, top: float, bottom: float) -> bool:
        return self.layer.top < bottom and top < self.layer.bottom


@dataclass(frozen=True)
class SharedLayer:
    """A layer of the site, with the beds that it takes its values from.

    The first bed is of the layer's own soil. A layer that the readings give no values lists only
    one bed, which may instead be of the same family, or of unknown soil.
    """

    layer: SiteLayer
    beds: tuple[HoleLayer, ...]


@dataclass(frozen=True)
class _Span:
    """A range of depth, with the weakest soil that any hole has there.

    `lowest` holds three readings: the lowest mean and the lowest characteristic value of the beds
    in that soil, and the lowest mean in any soil. It is empty if the readings give the span no
    values.
    """

    top: float
    bottom: float
    soil: Soil
    lowest: tuple[float, ...]


def weakest_layers(holes: Sequence[Hole]) -> tuple[SharedLayer, ...]:
    """Return the site's layers from the top down, each with the beds that give its values."""
    beds = [bed for hole in holes for bed in _beds_of(hole)]
    means = {id(bed): _means(bed) for bed in beds if bed.readings}
    depths = sorted({depth for bed in beds for depth in (bed.layer.top, bed.layer.bottom)})
    spans = [_span(top, bottom, beds, means) for top, bottom in pairwise(depths)]
    losses = [_loss(*pair) for pair in pairwise(spans)]
    # Join the pair that loses least, and update the losses on either side of it.
    while losses and (min(losses) < _NEGLIGIBLE or len(spans) > MAX_LAYERS):
        at = losses.index(min(losses))
        spans[at : at + 2] = [_joined(spans[at], spans[at + 1])]
        del losses[at]
        for near in range(max(at - 1, 0), min(at + 1, len(losses))):
            losses[near] = _loss(spans[near], spans[near + 1])
    return tuple(_shared(span, beds) for span in spans)


def _beds_of(hole: Hole) -> list[HoleLayer]:
    """Return one hole's own layers, with the readings that count in each."""
    layers = choose_layers(hole)
    used = list(compress(zip(hole.depth, hole.value, strict=True), used_readings(hole, layers)))
    beds = []
    for layer in layers:
        readings = tuple(value for depth, value in used if layer.top <= depth < layer.bottom)
        middle = (layer.top + layer.bottom) / 2
        is_soft = any(s.top <= middle < s.bottom and is_weak(s.description) for s in hole.strata)
        beds.append(HoleLayer(hole, layer, readings, is_soft, layer is layers[-1]))
    return beds


def _means(bed: HoleLayer) -> tuple[float, float]:
    """Return a bed's mean reading, and an estimate of its characteristic reading.

    The second is mean × (1 − t V/√n), with Student's t at 95%, but at least half the lowest
    reading. V is the readings' coefficient of variation. With n under 3, t is 1.645 and V is at
    least `FEW_READINGS_COV`. The estimate only places the boundaries. The workbook works out the
    value that is used.
    """
    mean = max(float(np.mean(bed.readings)), _LEAST_READING)
    count: float = len(bed.readings)
    cov = float(np.std(bed.readings, ddof=1)) / mean if count > 1 else 0.0
    if bed.hole.kind == "CPT":
        # A cone's readings are close together, so each metre of them counts once.
        count = min(count, max(bed.layer.bottom - bed.layer.top, 1))
    student = float(stdtrit(int(count) - 1, 0.95)) if count >= 3 else 1.645
    cov = cov if count >= 3 else max(cov, FEW_READINGS_COV)
    cautious = mean * (1 - student * cov / math.sqrt(count))
    return mean, max(cautious, min(bed.readings) / 2, _LEAST_READING)


def _span(
    top: float, bottom: float, beds: Sequence[HoleLayer], means: dict[int, tuple[float, float]]
) -> _Span:
    """Return the span between two depths. `means` holds `_means` of each tested bed, by its id."""
    within = [bed for bed in beds if bed.overlaps(top, bottom)]
    soil = min((bed.layer.soil for bed in within), key=WEAKEST_FIRST.index)
    tested = [bed for bed in within if bed.readings]
    alike = [bed for bed in tested if bed.is_like(soil)]
    # The readings of a stiff clay cannot stand for a soft one that has none.
    is_soft = any(bed.is_soft and bed.is_like(soil) for bed in within)
    if soil in UNCORRELATED or not alike or (is_soft and not any(bed.is_soft for bed in alike)):
        return _Span(top, bottom, soil, ())
    mean, cautious = map(min, zip(*(means[id(bed)] for bed in alike), strict=True))
    return _Span(top, bottom, soil, (mean, cautious, min(means[id(bed)][0] for bed in tested)))


def _joined(upper: _Span, lower: _Span) -> _Span:
    """Return one span for two, with the weaker soil and the lower readings of its family."""
    weaker, other = sorted((upper, lower), key=lambda span: WEAKEST_FIRST.index(span.soil))
    lowest = weaker.lowest
    if family_of(other.soil) in (family_of(weaker.soil), "unknown"):
        lowest = tuple(map(min, weaker.lowest, other.lowest))  # empty if either is
    return _Span(upper.top, lower.bottom, weaker.soil, lowest)


def _loss(upper: _Span, lower: _Span) -> float:
    """Return how much weaker the ground would be taken to be, if these were one layer.

    It is the sum of each span's thickness times its weakening, and counts for less with depth. It
    only serves to rank the pairs.
    """
    joined, loss = _joined(upper, lower), 0.0
    for span in (upper, lower):
        if family_of(span.soil) != family_of(joined.soil):
            weakening = _OTHER_FAMILY
        else:
            weakening = _SAME_FAMILY if span.soil != joined.soil else 0.0
        if span.lowest and not joined.lowest:
            weakening += _NO_VALUES
        pairs = zip(span.lowest, joined.lowest, strict=False)
        weakening += sum(abs(math.log(own / shared)) for own, shared in pairs)
        loss += (span.bottom - span.top) * weakening
    return loss / (1 + upper.bottom / _HALVING_DEPTH)


def _shared(span: _Span, beds: Sequence[HoleLayer]) -> SharedLayer:
    """Return a span as a layer, with the beds that give its values.

    The last bed of a hole that stops above the layer is listed too, since it may go on down.
    """
    within = [bed for bed in beds if bed.overlaps(span.top, span.bottom)]
    # A layer with no values lists only one bed, an untested one if it can, so that the workbook
    # asks the user for the values.
    if not span.lowest and span.soil not in UNCORRELATED:
        alike = [bed for bed in within if bed.is_like(span.soil)]
        untested = min(alike, key=lambda bed: (bool(bed.readings), not bed.is_soft))
        return SharedLayer(SiteLayer(span.top, span.bottom, span.soil), (untested,))
    above = [bed for bed in beds if bed.is_last and bed.layer.bottom <= span.top]
    within.sort(key=lambda bed: (bed.layer.soil != span.soil, not bed.readings))
    first, *others = (*within, *above)
    with_values = [bed for bed in others if bed.readings and bed.layer.soil not in UNCORRELATED]
    if span.soil in UNCORRELATED:
        with_values = []
    return SharedLayer(SiteLayer(span.top, span.bottom, span.soil), (first, *with_values))
