"""The slab's geometry from its shapes. Near misses are snapped, and bad geometry is refused.

The plan is the outline less the openings. Cutting it along the edges of shapes gives faces, which
are polygons that no edge crosses. A near miss is a gap of at most `SNAP` between edges that were
meant to meet. A sliver is a part, neck or slot too thin to mesh. All lengths are in m.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats
from raftxl.errors import RaftError
from raftxl.model.shapes import SNAP, Opening, Region, Shape, place_text

NARROWEST = 0.05  # m: a part of the slab narrower than this is a sliver

# A mitre's length over its offset, which is 1 / sin(θ/2) for a corner of angle θ. At 20, the tip of
# a corner that is sharper than about 6° counts as a thin part.
_SHARPEST = 20.0
_SMOOTH = 20.0  # degrees: a smaller turn between two edges is taken as a curve, and not a corner
_HAIR = 1e-5  # m: what rounding leaves between two edges that coincide


class PlanPiece(NamedTuple):
    """The part of the slab that lies in one region and has one thickness.

    Attributes:
        region: the region's name, or "" for the slab outside every region.
        geometry: a polygon, or several that need not touch.
        thickness: m.
    """

    region: str
    geometry: BaseGeometry
    thickness: float


def slab_plan(outline: Shape, openings: Sequence[Opening]) -> shapely.Polygon:
    """The outline less the openings, anticlockwise, with any holes clockwise.

    A sliver is refused, and so is an opening that is off the slab, covers it or cuts it in two.
    """
    plan: BaseGeometry = outline.polygon
    _require_no_sliver(outline.polygon, subject="outline has")
    for opening in openings:
        name = f"opening_{opening.name}"
        if where := place_off(opening.shape.polygon, outline.polygon):
            raise RaftError(f"{name} is off the slab at {where}. Keep it within the outline.")
        plan = joined([face for over, face in _faces(plan, [opening.shape]) if not over])
        if plan.is_empty:
            raise RaftError(f"{name} leaves no slab. Check its corners.")
        if len(parts := shapely.get_parts(plan)) > 1:
            smallest = min(parts, key=lambda part: part.area)
            raise RaftError(
                f"{name} cuts the slab into {len(parts)} pieces, one of them at "
                f"{_inside(smallest)}. Analyse each piece as a raft of its own."
            )
        plan = parts[0]
    assert isinstance(plan, shapely.Polygon)
    _require_no_sliver(plan, subject="", openings=openings)
    return shapely.geometry.polygon.orient(plan)


def divided(
    plan: BaseGeometry, regions: Sequence[Region]
) -> list[tuple[list[Region], BaseGeometry]]:
    """Cut the plan along the regions' edges, and return (regions, geometry) for each part.

    A part is all the faces that the same regions cover. Its regions are in the order given, and
    there are none for the main slab. A region that covers none of the slab is refused.
    """
    if not regions:
        return [([], plan)]
    groups: dict[tuple[int, ...], list[BaseGeometry]] = {}
    for over, face in _faces(plan, [region.shape for region in regions]):
        groups.setdefault(over, []).append(face)
    for index, region in enumerate(regions):
        if not any(index in over for over in groups):
            raise RaftError(
                f"region_{region.name}, at {_inside(region.shape.polygon)}, is off the slab. "
                "Check its corners."
            )
    return [([regions[n] for n in over], joined(groups[over])) for over in sorted(groups)]


def joined(faces: Sequence[BaseGeometry]) -> BaseGeometry:
    """The union of some polygons."""
    return faces[0] if len(faces) == 1 else shapely.union_all(faces)


def place_off(shape: BaseGeometry, plan: BaseGeometry) -> str:
    """A point of the shape over `SNAP` outside the plan, as text for a message, or "" if none."""
    if plan.covers(shape):
        return ""
    beyond = shape.difference(_offset(plan, SNAP))
    return "" if beyond.is_empty else _inside(beyond)


def inner_corners(plan: shapely.Polygon, pieces: Sequence[PlanPiece]) -> list[tuple[Floats, float]]:
    """The re-entrant corners of the slab and of its steps in thickness.

    Returns:
        For each corner, its place [2] in m and the least thickness in m that meets there.
    """
    found = []
    for thickness in sorted({piece.thickness for piece in pieces}, reverse=True):
        # A step's corner is re-entrant for the slab on one of its two sides, so look at both.
        thinner = [piece.geometry for piece in pieces if piece.thickness <= thickness]
        thicker = [piece.geometry for piece in pieces if piece.thickness >= thickness]
        is_uniform = len(thinner) == len(thicker) == len(pieces)
        for side in [plan] if is_uniform else map(joined, (thinner, thicker)):
            for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(side))):
                corners = shapely.get_coordinates(ring.simplify(_HAIR))
                # The slab is on the left of each edge, so a turn to the right is re-entrant.
                edges = np.diff(corners @ [1, 1j])
                turns = np.degrees(np.angle(edges / np.roll(edges, 1)))
                found += [(corner, thickness) for corner in corners[:-1][turns < -_SMOOTH]]
    # A corner may be found several times. The last has the least thickness.
    return list({tuple(corner.round(3)): (corner, h) for corner, h in found}.values())


def _inside(geometry: BaseGeometry) -> str:
    """A point within the geometry, in words for a message."""
    return place_text(*shapely.get_coordinates(geometry.representative_point())[0])


def _offset(geometry: BaseGeometry, distance: float, sharpest: float = 1e3) -> BaseGeometry:
    """The geometry grown by `distance`, or shrunk if that is negative, with its corners kept sharp.

    A corner whose mitre would be over `sharpest` times the distance is cut off.
    """
    return geometry.buffer(distance, join_style="mitre", mitre_limit=sharpest)


def _faces(
    plan: BaseGeometry, shapes: Sequence[Shape]
) -> list[tuple[tuple[int, ...], BaseGeometry]]:
    """The plan cut along the shapes' edges: each face, with the indices of the shapes over it.

    Edges that nearly coincide are snapped to the same corners, so no thin face lies between them.
    """
    edges, snapped = plan.boundary, []
    for shape in shapes:
        ring = _snapped(shape, edges)
        snapped.append(shapely.make_valid(shapely.Polygon(ring.coords)))
        edges = shapely.union(shapely.snap(edges, ring, _HAIR), ring)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    inside = shapely.point_on_surface(faces)
    over = np.array([shapely.intersects(shape, inside) for shape in snapped]).T
    kept = np.flatnonzero(shapely.intersects(plan, inside) & (shapely.area(faces) > _HAIR**2))
    return [(tuple(np.flatnonzero(over[n]).tolist()), faces[n]) for n in kept]


def _snapped(shape: Shape, edges: BaseGeometry) -> shapely.LineString:
    """The shape's boundary, moved onto any edge or corner of `edges` that it nearly meets.

    Its corners first move onto edges within `SNAP`. It is then snapped to the corners of `edges`,
    within 1.5 `SNAP`, which is enough for a corner that is `SNAP` off in both x and y.
    """
    corners = shapely.get_coordinates(shape.polygon)
    moves = np.asarray(shapely.shortest_line(shapely.points(corners), edges))
    near = shapely.length(moves) <= SNAP
    corners[near] = shapely.get_coordinates(moves[near])[1::2]  # the far end of each move
    return shapely.snap(shapely.LineString(corners), edges, 1.5 * SNAP)


def _require_no_sliver(
    plan: shapely.Polygon, subject: str, openings: Sequence[Opening] = ()
) -> None:
    """Refuse a plan with a thin part, a neck or a hairline slot, and say where it is.

    `subject` starts the message. With `openings`, it names the nearest of them instead.
    """
    # A thin part vanishes when the plan is shrunk, and does not come back when it is grown again.
    core = _offset(plan, -NARROWEST / 2)
    thin = plan.difference(_offset(core, NARROWEST / 2 + SNAP, _SHARPEST))
    # A part with a perimeter under that of a square of side `NARROWEST` is too small to count.
    faults = [part for part in shapely.get_parts(thin) if part.length > 4 * NARROWEST]
    if core.is_empty:
        faults.append(plan)
    # A hole may lie too near the edge, or too near another hole.
    rings = shapely.get_rings(plan)
    for index, ring in enumerate(rings):
        gaps = np.asarray(shapely.shortest_line(ring, rings[:index]))
        faults += list(gaps[shapely.length(gaps) < NARROWEST - _HAIR])
    # A neck parts the shrunken plan in two.
    if len(cores := shapely.get_parts(core)) > 1:
        faults.append(shapely.shortest_line(cores[0], shapely.MultiPolygon(list(cores[1:]))))
    # In a hairline slot, a corner nearly touches another edge.
    tidy = plan.simplify(SNAP / 2)
    if shapely.minimum_clearance(tidy) < SNAP / 2:
        faults.append(shapely.minimum_clearance_line(tidy))
    if not faults:
        return
    if openings:
        nearest = min(openings, key=lambda each: each.shape.polygon.distance(faults[0]))
        subject = f"opening_{nearest.name} leaves"
    raise RaftError(
        f"{subject} a sliver at {_inside(faults[0])}, narrower than {1000 * NARROWEST:g} mm. "
        "Make the edges there meet, or move them apart."
    )
