"""The factors that turn the shear V on punching perimeters into the effective shear, V_eff.

A column's moment, or a free edge, makes the shear uneven round a perimeter. The codes allow for
that by raising V (BS 8110, 3.7.6.2 and 3.7.6.3; EN 1992-1-1, 6.4.3). This module measures the
perimeters, and asks the code for its factors. `punching.Perimeters.effect` applies them.

A perimeter's *core* is the loaded area that it goes round. Its *form* is the way that it runs, such
as closed or out to an edge, and is one of the constants in `perimeters`. The *basic perimeter* is
the one at the code's standard offset: 1.5d in BS 8110, and 2d in a Eurocode. `veff` is a value of
V_eff/V that the user may give for a column.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from raftxl.arrays import Floats, Ints
from raftxl.codes.base import DesignCode
from raftxl.codes.slab import METRE
from raftxl.design import geometry
from raftxl.design.layout import as_long
from raftxl.design.sections.perimeters import TWO_LINES, PerimeterRules, PunchingSite

# A moment M adds at most this times M/x to the shear, where x is the core's shorter side plus the
# perimeter's distance from it. The limit is by judgement. Without it, the term could grow without
# bound as a perimeter becomes one straight line.
_MOST_PER_MOMENT = 3.0
# By judgement. A moment's term is zero where a perimeter is under the first of these fractions of
# the length that it would have at a corner column. It applies in full above the second.
_MOMENT_FADES = 0.4, 0.8
# By judgement. At least this fraction of the length round a column's face always counts.
_LEAST_FACE = 0.25
# The number of free edges that the code's rules take each form to have. The forms are: closed, run
# to an edge, to a blunt corner, to a corner, two lines across the slab, and one line across it.
_EDGES = np.array([0, 1, 1, 2, 0, 0])


@dataclass(frozen=True, eq=False)
class Traced:
    """Perimeters as they lie on the slab. Lengths are in m.

    Attributes:
        sites: each perimeter's core, and the edges that it runs to.
        distance: [perimeter]. Its distance from the core's face.
        d: [perimeter]. The effective depth.
        cores: [perimeter, axis, low and high end]. The core's bounding box.
        polygons: [perimeter]. The area of slab inside it.
        segments: [segment, start and end, x and y]. The straight lengths that carry shear, of all
            the perimeters together.
        source: [segment]. The index of the perimeter that each segment belongs to.
        length: [perimeter]. The length that counts, u.
    """

    sites: list[PunchingSite]
    distance: Floats
    d: Floats
    cores: Floats
    polygons: NDArray[np.object_]
    segments: Floats
    source: Ints
    length: Floats


@dataclass(frozen=True, eq=False)
class Factors:
    """The factors in V_eff = max(floor V, beside V + per_moment |M|), for each perimeter.

    The second expression is tried for each of the two axes, with that axis's moment as M.

    Attributes:
        form: [perimeter]. The way that it runs.
        to_edge: [perimeter, x and y]. The unit vector toward the nearest edge that it runs to, with
            its signs dropped.
        floor: [perimeter]. The least V_eff/V, whatever the moments.
        beside: [perimeter, axis]. The factor on V, where a moment that moves the load along that
            axis is added.
        per_moment: [perimeter, axis]. What 1 kNm of that moment adds, in kN.
    """

    form: Ints
    to_edge: Floats
    floor: Floats
    beside: Floats
    per_moment: Floats


def factors(rules: PerimeterRules, traced: Traced) -> Factors:
    """Return the code's factors for each perimeter, or the user's `veff` where loads have one."""
    code, layout, punching = rules.code, rules.layout, rules.code.punching
    forms_and_directions = [
        site.core.form_at(site.edges, distance + 1e-6)
        for site, distance in zip(traced.sites, traced.distance, strict=True)
    ]
    form = np.array([each for each, _ in forms_and_directions], dtype=np.intp)
    to_edge = np.abs(np.reshape([each for _, each in forms_and_directions], (-1, 2)))
    edge_count, length = _EDGES[form], np.maximum(traced.length, 1e-6)

    # The form sets the floor. A blunt corner takes the worse of an edge's and a corner's.
    blunt = max(punching.edge, punching.corner)
    floor_by_form = [punching.closed, punching.edge, blunt, punching.corner, punching.closed, 1]
    floor = np.array(floor_by_form)[form]

    # A code's rule for an edge is written for one column, and for the basic perimeter round it. So
    # take the largest size in each direction among the core's columns (those over 2 m long fade
    # out). For a perimeter inside the basic one, take the length that it would have at the basic
    # offset: its arcs make a half circle at an edge, and a quarter circle at a corner.
    sizes = np.diff(layout.boxes)[..., 0] * (1 - layout.as_long[:, None])
    column = np.reshape(
        [sizes[list(site.core.members)].max(axis=0, initial=0) for site in traced.sites], (-1, 2)
    )
    short_of_basic = (punching.basic * traced.d - traced.distance).clip(0)
    basic_length = length + np.pi / np.maximum(edge_count, 1) * short_of_basic
    across, along = np.vecdot(to_edge, column), np.vecdot(to_edge[:, ::-1], column)
    by_code = code.edge_factor(basic_length, across, along, edge_count, METRE * traced.d)
    at_edge = np.where(edge_count > 0, by_code, 1)
    # At one edge, that factor multiplies V beside the moment that moves the load along the edge. At
    # a corner, it raises the floor.
    beside = 1 + (at_edge[:, None] - 1) * to_edge[:, ::-1] ** 2 * (edge_count == 1)[:, None]
    floor = np.maximum(floor, at_edge * (edge_count == 2))

    # If every column of the core has a `veff`, the greatest replaces both `floor` and `beside`. If
    # only some have one, it can only raise the floor.
    for index, site in enumerate(traced.sites):
        given = [veff for i in site.core.members if (veff := layout.loads[i].veff) is not None]
        if given and len(given) == len(site.core.members):
            floor[index] = beside[index] = max(given)
        elif given:
            floor[index] = max(floor[index], *given)

    per_moment = _per_moment(code, traced, length, form, column)
    return Factors(form, to_edge, floor, beside, per_moment)


def _per_moment(
    code: DesignCode, traced: Traced, length: Floats, form: Ints, column: Floats
) -> Floats:
    """Return the shear that 1 kNm of moment adds to each perimeter, as [perimeter, axis] in kN.

    `length` and `form` are [perimeter]. `column` is [perimeter, axis]: the column's size in m.
    """
    extent = np.diff(shapely.bounds(traced.polygons).reshape(-1, 2, 2), axis=1)[:, 0]
    # For a moment that moves the load along one axis, this is the perimeter's width on the other.
    width = np.maximum(np.nan_to_num(extent), 1e-6)[:, ::-1]
    core = np.diff(traced.cores)[..., 0]
    by_code = code.moment_shear(length[:, None], width, core / core[:, ::-1], _moduli(traced))
    # The term is dropped for a line across the slab, and fades out for a short length at one of its
    # corners. Neither goes round the column, and the check of beam shear covers the moment there.
    length_at_corner = column.sum(axis=1) + np.pi / 2 * traced.distance
    goes_round = geometry.ramp(length / (length_at_corner + 1e-9), *_MOMENT_FADES)
    goes_round = goes_round * (form < TWO_LINES)
    most = _MOST_PER_MOMENT / (core.min(axis=1) + traced.distance)
    return np.asarray(np.minimum(by_code, most[:, None]) * goes_round[:, None])


def face_lengths(rules: PerimeterRules, traced: Traced, found: Factors) -> Floats:
    """Return the length u0 that counts at each core's face, as [perimeter] in m.

    A code may count only some of the faces of a column at an edge or a corner (EN 1992-1-1,
    6.4.5(3)). That rule fades out for a core over 2 m long, and leaves at least a quarter of
    the traced length. `found` gives each core's form, and the direction of its edge.

    A ring that holds much of the slab passes its load inward too. So however near the edges are,
    it keeps the same share of its outer face as it holds of the slab's outline.
    """
    code, layout = rules.code, rules.layout
    core, edges = np.diff(traced.cores)[..., 0], _EDGES[found.form]
    across, along = np.vecdot(found.to_edge, core), np.vecdot(found.to_edge[:, ::-1], core)
    # The length of the faces that are not toward an edge: three at an edge, and two at a corner.
    faces = np.where(edges == 1, 2 * across + along, across + along)
    lost = faces - code.face_length(faces, across, along, edges, METRE * traced.d)
    lost *= (edges > 0) * (1 - as_long(core.max(axis=1)))
    lengths = np.maximum(traced.length - lost, _LEAST_FACE * traced.length)
    outline_area = shapely.Polygon(layout.slab.exterior).area
    for index in np.flatnonzero(lengths):
        each = traced.sites[index].core
        if len(each.members) == 1 and layout.loads[each.members[0]].is_ring:
            lengths[index] = max(lengths[index], each.shape.length * each.shape.area / outline_area)
    return np.asarray(lengths)


def _moduli(traced: Traced) -> Floats:
    """Return W = ∫|e| dl round each perimeter, as [perimeter, axis] in m².

    e is the distance along that axis from the perimeter's centroid.
    """
    source, sizes, count = traced.source, geometry.lengths(traced.segments), len(traced.sites)
    total, moduli = np.maximum(np.bincount(source, sizes, count), 1e-9), []
    for ends in np.moveaxis(traced.segments, -1, 0):
        centroid = np.bincount(source, sizes * ends.mean(axis=1), count) / total
        first, second = (ends - centroid[source, None]).T
        # The mean of |e| on a segment has another formula where e changes sign along it.
        crossing = (first**2 + second**2) / (2 * np.abs(first - second) + 1e-12)
        mean = np.where(first * second < 0, crossing, np.abs(first + second) / 2)
        moduli.append(np.bincount(source, sizes * mean, count))
    return np.asarray(np.maximum(np.column_stack(moduli), 1e-9))
