"""The factors that turn the shear V on punching perimeters into the effective shear, V_eff.

A column's moment, or a free edge, makes the shear uneven round a perimeter. The codes allow for
that by raising V (BS 8110, 3.7.6.2 and 3.7.6.3; EN 1992-1-1, 6.4.3). This module measures the
perimeters, and asks the code for its factors. `punching.Perimeters.effect` applies them.

A perimeter's *core* is the loaded area that it goes round. Its *form* is the way that it runs, such
as closed or out to an edge, and is one of the constants in `perimeters`.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from raftxl.arrays import Floats, Ints
from raftxl.codes.base import DesignCode
from raftxl.codes.slab import METRE
from raftxl.design import geometry
from raftxl.design.layout import LONGEST_COLUMN
from raftxl.design.sections.perimeters import TWO_LINES, PerimeterRules, PunchingSite

# A moment M adds at most this times M/x to the shear, where x is the core's shorter side plus the
# perimeter's distance from it. That is half as much again as at a corner.
_STRAIGHT = 3.0
# For each form, the number of free edges that the code's rules take it to have: 1 for an edge
# column, and 2 for a corner column.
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
        segments: [segment, start and end, x and y]. The sides that carry shear, of all perimeters.
        source: [segment]. The perimeter that each side belongs to.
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
    """For each perimeter, V_eff is the greater of `floor` V and `beside` V + `per_moment` M.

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
    # The form sets the floor. A blunt corner takes the worse of an edge's and a corner's.
    kinds = [
        each_site.core.form_at(each_site.edges, distance + 1e-6)
        for each_site, distance in zip(traced.sites, traced.distance, strict=True)
    ]
    form = np.array([each for each, _ in kinds], dtype=np.intp)
    to_edge, edges = np.abs(np.reshape([each for _, each in kinds], (-1, 2))), _EDGES[form]
    blunt, length = max(punching.edge, punching.corner), np.maximum(traced.length, 1e-6)
    floor_by_form = [punching.closed, punching.edge, blunt, punching.corner, punching.closed, 1]
    floor = np.array(floor_by_form)[form]

    # A code's rule for an edge is written for one column, and for the basic perimeter round it. So
    # take the largest column of a group, and the length that the perimeter would have there.
    sizes = np.diff(layout.boxes)[..., 0] * layout.is_compact[:, None]
    column = np.reshape(
        [sizes[list(each_site.core.members)].max(axis=0, initial=0) for each_site in traced.sites],
        (-1, 2),
    )
    inside_basic = (punching.basic * traced.d - traced.distance).clip(0)
    basic = length + np.pi / np.maximum(edges, 1) * inside_basic
    across, along = np.vecdot(to_edge, column), np.vecdot(to_edge[:, ::-1], column)
    at_edge = np.where(
        edges > 0, code.edge_factor(basic, across, along, edges, METRE * traced.d), 1
    )
    # At one edge the factor goes with a moment along that edge. At a corner it always applies.
    beside = 1 + (at_edge[:, None] - 1) * to_edge[:, ::-1] ** 2 * (edges == 1)[:, None]
    floor = np.maximum(floor, at_edge * (edges == 2))

    # The user's `veff` replaces these if every column has one. Otherwise it can only raise them.
    for index, site in enumerate(traced.sites):
        given = [veff for i in site.core.members if (veff := layout.loads[i].veff) is not None]
        if given and len(given) == len(site.core.members):
            floor[index] = beside[index] = max(given)
        elif given:
            floor[index] = max(floor[index], *given)

    # Find what each moment adds.
    extent = np.diff(shapely.bounds(traced.polygons).reshape(-1, 2, 2), axis=1)[:, 0]
    sides, core = np.maximum(np.nan_to_num(extent), 1e-6)[:, ::-1], np.diff(traced.cores)[..., 0]
    per_moment = code.moment_shear(length[:, None], sides, core / core[:, ::-1], _moduli(traced))
    # A line across the slab, or a stub at one of its corners, no longer goes round the column. It
    # carries a moment as beam shear, which has its own check.
    at_corner = column.sum(axis=1) + np.pi / 2 * traced.distance
    goes_round = geometry.ramp(length / (at_corner + 1e-9), 0.4, 0.8) * (form < TWO_LINES)
    most = _STRAIGHT / (core.min(axis=1) + traced.distance)
    per_moment = np.minimum(per_moment, most[:, None]) * goes_round[:, None]
    return Factors(form, to_edge, floor, beside, per_moment)


def face_lengths(code: DesignCode, traced: Traced, found: Factors) -> Floats:
    """Return the length u0 that counts at each core's face, as [perimeter] in m.

    A code may count only some of the faces of a column at an edge or a corner (EN 1992-1-1,
    6.4.5(3)). That rule is not applied to a core over 2 m long, and always leaves a quarter of the
    length.
    """
    core, edges = np.diff(traced.cores)[..., 0], _EDGES[found.form]
    across, along = np.vecdot(found.to_edge, core), np.vecdot(found.to_edge[:, ::-1], core)
    faces = np.where(edges == 1, 2 * across + along, across + along)
    lost = faces - code.face_length(faces, across, along, edges, METRE * traced.d)
    lost *= (edges > 0) & (core.max(axis=1) <= LONGEST_COLUMN + 1e-9)
    return np.asarray(np.maximum(traced.length - lost, 0.25 * traced.length))


def _moduli(traced: Traced) -> Floats:
    """Return W = ∫|e| dl round each perimeter, as [perimeter, axis] in m².

    e is the distance along that axis from the perimeter's centroid.
    """
    source, sizes, count = traced.source, geometry.lengths(traced.segments), len(traced.sites)
    total, moduli = np.maximum(np.bincount(source, sizes, count), 1e-9), []
    for ends in np.moveaxis(traced.segments, -1, 0):
        centroid = np.bincount(source, sizes * ends.mean(axis=1), count) / total
        first, second = (ends - centroid[source, None]).T
        # The mean of |e| on a straight side has another formula where e changes sign along it.
        crossing = (first**2 + second**2) / (2 * np.abs(first - second) + 1e-12)
        mean = np.where(first * second < 0, crossing, np.abs(first + second) / 2)
        moduli.append(np.bincount(source, sizes * mean, count))
    return np.asarray(np.maximum(np.column_stack(moduli), 1e-9))
