"""The factors that turn the shear on punching perimeters into the effective shear, V_eff."""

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

_STRAIGHT = 3.0  # over its side, the most that a moment adds: half as much again as at a corner
_EDGES = np.array([0, 1, 1, 2, 0, 0])  # by form: those that count as an edge column's or a corner's


@dataclass(frozen=True, eq=False)
class Traced:
    """Perimeters on the slab. Lengths are in m."""

    sites: list[PunchingSite]
    distance: Floats  # from the face
    d: Floats
    cores: Floats  # [perimeter, axis, low and high end]
    polygons: NDArray[np.object_]
    segments: Floats  # the sides that count
    source: Ints  # the perimeter of each of those
    length: Floats


@dataclass(frozen=True, eq=False)
class Factors:
    form: Ints
    way: Floats  # toward the nearest edge that it runs to
    floor: Floats  # on V, whatever the moments
    beside: Floats  # [perimeter, axis]: on V, beside a moment along that axis
    per_moment: Floats  # [perimeter, axis]: what 1 kNm adds, in kN


def factors(rules: PerimeterRules, traced: Traced) -> Factors:
    code, layout, punching = rules.code, rules.layout, rules.code.punching
    kinds = [
        s.core.kind(s.edges, a + 1e-6) for s, a in zip(traced.sites, traced.distance, strict=True)
    ]
    form = np.array([each for each, _ in kinds], dtype=np.intp)
    way, edges = np.abs(np.reshape([each for _, each in kinds], (-1, 2))), _EDGES[form]
    blunt, length = max(punching.edge, punching.corner), np.maximum(traced.length, 1e-6)
    floor = np.array([punching.closed, punching.edge, blunt, punching.corner, punching.closed, 1])[
        form
    ]
    # A code's rule for an edge is about one column's size, and the basic perimeter round it.
    sizes = np.diff(layout.boxes)[..., 0] * layout.is_compact[:, None]
    column = np.reshape(
        [sizes[list(s.core.members)].max(axis=0, initial=0) for s in traced.sites], (-1, 2)
    )
    basic = length + np.pi / np.maximum(edges, 1) * (
        punching.basic * traced.d - traced.distance
    ).clip(0)
    across, along = np.vecdot(way, column), np.vecdot(way[:, ::-1], column)
    at_edge = np.where(
        edges > 0, code.edge_factor(basic, across, along, edges, METRE * traced.d), 1
    )
    beside = 1 + (at_edge[:, None] - 1) * way[:, ::-1] ** 2 * (edges == 1)[:, None]
    floor = np.maximum(floor, at_edge * (edges == 2))
    for index, site in enumerate(traced.sites):
        given = [veff for i in site.core.members if (veff := layout.loads[i].veff) is not None]
        if given and len(given) == len(site.core.members):
            floor[index] = beside[index] = max(given)
        elif given:
            floor[index] = max(floor[index], *given)
    extent = np.diff(shapely.bounds(traced.polygons).reshape(-1, 2, 2), axis=1)[:, 0]
    sides, core = np.maximum(np.nan_to_num(extent), 1e-6)[:, ::-1], np.diff(traced.cores)[..., 0]
    per_moment = code.moment_shear(length[:, None], sides, core / core[:, ::-1], _moduli(traced))
    # A line across the slab, or a stub at one of its corners, no longer goes round the column. It
    # carries a moment as beam shear, which has its own check.
    at_corner = column.sum(axis=1) + np.pi / 2 * traced.distance
    goes_round = geometry.ramp(length / (at_corner + 1e-9), 0.4, 0.8) * (form < TWO_LINES)
    most = _STRAIGHT / (core.min(axis=1) + traced.distance)
    per_moment = np.minimum(per_moment, most[:, None]) * goes_round[:, None]
    return Factors(form, way, floor, beside, per_moment)


def face_lengths(code: DesignCode, traced: Traced, found: Factors) -> Floats:
    """Less the part of an edge column's own faces that the code does not count."""
    core, edges = np.diff(traced.cores)[..., 0], _EDGES[found.form]
    across, along = np.vecdot(found.way, core), np.vecdot(found.way[:, ::-1], core)
    faces = np.where(edges == 1, 2 * across + along, across + along)
    lost = faces - code.face_length(faces, across, along, edges, METRE * traced.d)
    lost *= (edges > 0) & (core.max(axis=1) <= LONGEST_COLUMN + 1e-9)
    return np.asarray(np.maximum(traced.length - lost, 0.25 * traced.length))


def _moduli(traced: Traced) -> Floats:
    """[perimeter, axis]: W, the integral round it of the distance from its centroid."""
    source, sizes, count = traced.source, geometry.lengths(traced.segments), len(traced.sites)
    total, moduli = np.maximum(np.bincount(source, sizes, count), 1e-9), []
    for ends in np.moveaxis(traced.segments, -1, 0):
        centroid = np.bincount(source, sizes * ends.mean(axis=1), count) / total
        first, second = (ends - centroid[source, None]).T
        crossing = (first**2 + second**2) / (2 * np.abs(first - second) + 1e-12)
        mean = np.where(first * second < 0, crossing, np.abs(first + second) / 2)
        moduli.append(np.bincount(source, sizes * mean, count))
    return np.asarray(np.maximum(np.column_stack(moduli), 1e-9))
