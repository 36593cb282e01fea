"""Recognises a circle, whether it was drawn as one or as arcs, bulges, a spline or a hatch.

By this stage every curve has become a polygon of short chords, in m.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Point, Polygon

# The most, in m, by which a chord may stand off the curve that it replaces.
SAGITTA = 0.01

# A polygon with fewer sides than this is not taken for a circle.
_FEWEST_SIDES = 12
# The most by which the corners' radii may differ, as a share of the radius.
_OUT_OF_ROUND = 0.01
# The most by which ezdxf's curves stray from an arc, as a share of the radius.
_BEZIER = 3e-4
# A side of a circle may stand off it by at most the lesser of these: a distance in m, which is
# SAGITTA with a margin, and a share of the radius.
_GREATEST_SAG, _GREATEST_SAG_SHARE = 1.1 * SAGITTA, 0.05


@dataclass(frozen=True)
class FittedCircle:
    """A circle's centre and radius, in m."""

    x: float
    y: float
    radius: float

    @property
    def polygon(self) -> Polygon:
        """The circle as a polygon of 64 sides, or as many as keep its chords within SAGITTA."""
        # A chord over the angle θ stands off its arc by about rθ²/8. This gives the number of
        # chords in a quarter of the circle.
        quarter = math.ceil(math.pi / 4 * math.sqrt(self.radius / (2 * SAGITTA)))
        return Point(self.x, self.y).buffer(self.radius, quad_segs=max(quarter, 16))

    def grown(self, by: float) -> "FittedCircle":
        """The circle with its radius greater by `by` m."""
        return FittedCircle(self.x, self.y, self.radius + by)


def circle_of(polygon: Polygon) -> FittedCircle | None:
    """The circle that the polygon stands for, or None if it is not one.

    The centre is fitted to the corners by least squares. The corners must then be at nearly one
    radius, and the sides short enough to be chords.
    """
    if shapely.get_num_coordinates(polygon) <= _FEWEST_SIDES:
        return None
    # A line that crosses a chord leaves a point on it, which is not on the circle.
    ring = shapely.get_coordinates(Polygon(polygon.exterior).simplify(1e-6))
    if len(ring) <= _FEWEST_SIDES:
        return None
    origin = ring.mean(axis=0)
    corners, middles = ring[1:] - origin, (ring[1:] + ring[:-1]) / 2 - origin
    # On a circle with centre (a, b), x² + y² = 2ax + 2by + c, which is linear in a, b and c.
    terms = np.column_stack([2 * corners, np.ones(len(corners))])
    centre = np.linalg.lstsq(terms, (corners**2).sum(axis=1), rcond=None)[0][:2]
    radii = np.hypot(*(corners - centre).T)
    # ezdxf draws an arc by curves that touch it from outside, so the least radius is the true one.
    radius = float(radii.min())
    is_round = radii.max() - radius <= min(_OUT_OF_ROUND * radius, SAGITTA + _BEZIER * radius)
    sag = radius - np.hypot(*(middles - centre).T).min()
    if is_round and sag <= min(_GREATEST_SAG, _GREATEST_SAG_SHARE * radius):
        x, y = (origin + centre).tolist()
        return FittedCircle(x, y, radius)
    return None
