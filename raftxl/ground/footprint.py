"""The rectangle or circle that stands for a raft's plan in bearing, and the loads on it.

The bearing equations are written for a rectangle, B wide and L long, with the load at its centre.
An eccentric load is taken to bear on the *effective area* that is centred on it. Its sides are
B − 2e and L − 2e, where e is the eccentricity along that side (EN 1997-1, Annex D). Lengths are
in m.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.ground.stress_blocks import StressBlocks
from raftxl.lines import Line, figures

if TYPE_CHECKING:
    from shapely import Polygon

# If the principal second moments differ by less than this fraction of their sum, their directions
# are a matter of chance. The sides of the smallest enclosing rectangle are then used.
_NO_AXES = 0.05
# Two sizes count as equal if they differ by less than this fraction.
_SAME = 1e-6
# A plan with no clear principal axes is taken as a circle if it fills this fraction of the smallest
# circle round it. A regular hexagon just does.
_ROUND = 0.82


@dataclass(frozen=True)
class Actions:
    """What a raft puts on the ground, in kN and kNm. Any field may be an array.

    Attributes:
        vertical: the downward load, with the raft's weight and with no uplift taken off.
        uplift: the water's upward force.
        mx: Σ force × x of the net load, uplift included, about the plan's origin and at the
            underside.
        my: the same with y.
        hx, hy: the horizontal load along x and along y.
    """

    vertical: Real
    uplift: Real = 0.0
    mx: Real = 0.0
    my: Real = 0.0
    hx: Real = 0.0
    hy: Real = 0.0

    @property
    def net(self) -> Real:
        """The effective vertical load, V′, which is the load less the uplift."""
        return self.vertical - self.uplift

    @property
    def horizontal(self) -> Floats:
        """The size of the horizontal load, H."""
        return np.asarray(np.hypot(self.hx, self.hy))


@dataclass(frozen=True)
class Rectangle:
    """The rectangle with a plan's area, centroid, principal axes and ratio of second moments.

    Methods that take `actions` and a `load` find the eccentricity as the moment over that load. It
    is the effective vertical load in a drained check, and the total in an undrained one.

    Attributes:
        centroid: x and y.
        angle: the degrees from x to the length.
        width, length: B and L.
        narrowing: a plan of narrow wings fails more shallowly than this rectangle would. So the
            bearing equations multiply the width, and divide the length, by this factor of at most
            1. That gives the rectangle with the plan's area and perimeter.
        blocks: what limits the effective area where the rectangle reaches beyond the plan, as
            beside a triangle. It is None where the plan is this rectangle.
    """

    centroid: tuple[float, float]
    angle: float
    width: Real
    length: Real
    narrowing: float = 1.0
    blocks: StressBlocks | None = None

    @classmethod
    def of(cls, plan: "Polygon") -> "Rectangle":
        """Return the rectangle that stands for a plan, or a `Circle` if the plan is round."""
        import shapely

        centroid = plan.centroid.x, plan.centroid.y
        # On a national grid the coordinates are too large for the envelope to be exact.
        plan = shapely.transform(plan, lambda points: points - centroid)
        area, envelope, moments = plan.area, plan.minimum_rotated_rectangle, _second_moments(plan)
        (least, most), axes = np.linalg.eigh(moments)
        # With no clear principal axes, use a circle, or else the axes of the enclosing rectangle.
        if most - least < _NO_AXES * (most + least):
            if area > _ROUND * math.pi * shapely.minimum_bounding_radius(plan) ** 2:
                return Circle(centroid, 0.0, math.sqrt(area), math.sqrt(area))
            corners = shapely.get_coordinates(envelope)
            sides = np.diff(corners[:3], axis=0)
            axes = (sides / np.hypot(*sides.T)[:, None]).T

        # For a rectangle, L/B is the square root of the ratio of its second moments.
        spreads = np.diag(axes.T @ moments @ axes)
        x, y = axes[:, spreads.argmax()]
        length = math.sqrt(area * math.sqrt(spreads.max() / spreads.min()))
        width, quarter_perimeter = area / length, plan.length / 4
        # This is the width of the rectangle that has the plan's area and perimeter.
        by_perimeter = quarter_perimeter - math.sqrt(max(quarter_perimeter**2 - area, 0))
        is_rectangle = area > (1 - _SAME) * envelope.area
        narrowing = 1.0 if is_rectangle else min(by_perimeter / width, 1.0)
        angle = round(math.degrees(math.atan2(y, x)), 9) % 180
        blocks = None if is_rectangle else StressBlocks.of(plan)
        return cls(centroid, angle, width, length, narrowing, blocks)

    @property
    def area(self) -> Real:
        return self.width * self.length

    @property
    def description(self) -> str:
        """A sentence for the printed working, which says what stands for the plan."""
        size = f"B = {figures(self.width)} m by L = {figures(self.length)} m"
        if self.blocks is None:
            return f"The raft, {size}."
        x, y = self.centroid
        text = (
            f"An equivalent rectangle, {size}, with the plan's area, centroid ({x:.2f}, {y:.2f}) "
            f"and proportions. L is at {self.angle:.1f}° to x."
        )
        if self.narrowing < 1:
            text += (
                f" The bearing formulas take B × {figures(self.narrowing)} and "
                f"L / {figures(self.narrowing)}, which have the plan's perimeter too."
            )
        return text

    def resolved(self, x: Real, y: Real) -> tuple[Real, Real]:
        """Return the sizes of a vector's components along the width and along the length."""
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        return np.abs(y * cos - x * sin), np.abs(x * cos + y * sin)

    def horizontal_forces(self, actions: Actions) -> tuple[Real, Real]:
        """Return the horizontal load in kN along the effective width and the effective length."""
        return self.resolved(actions.hx, actions.hy)

    def offset(self, actions: Actions, load: Real) -> tuple[Real, Real]:
        """Return the load's offset from the centroid along x and y, in m.

        It is the net load's moment about the centroid, divided by `load`. The uplift is uniform, so
        it has no moment there, and the same moment serves for the total load.
        """
        x, y = self.centroid
        return (actions.mx - actions.net * x) / load, (actions.my - actions.net * y) / load

    def eccentricities(self, actions: Actions, load: Real) -> tuple[Real, Real]:
        """Return the load's distance from the centroid along the width and the length, in m."""
        return self.resolved(*self.offset(actions, load))

    def effective_sides(self, actions: Actions, load: Real) -> tuple[Real, Real]:
        """Return B − 2e and L − 2e in m, which are 0 once the load has left the base.

        If the true plan cannot supply that much area round the load, the shorter is reduced.
        """
        width, length = self._centred_sides(actions, load)
        if self.blocks is None:
            return width, length
        largest_area = self.blocks.largest_area(*self.offset(actions, load))
        share = np.minimum(largest_area / np.maximum(width * length, 1e-12), 1)
        width_is_shorter = width <= length
        return (
            width * np.where(width_is_shorter, share, 1),
            length * np.where(width_is_shorter, 1, share),
        )

    def working(self, actions: Actions, load: Real) -> Iterator[Line]:
        """Yield the printed lines that lead to the effective sides, for one set of actions."""
        for name, whole, e, centred, side in zip(
            "BL",
            (self.width, self.length),
            self.eccentricities(actions, load),
            self._centred_sides(actions, load),
            self.effective_sides(actions, load),
            strict=True,
        ):
            sums = f"{name} − 2e = {figures(whole)} − 2 × {float(e):.3f}"
            if side < (1 - _SAME) * centred:
                sums += f", × {figures(side / centred)} to fit the part of the plan round the load"
            yield Line(f"Effective side along {name}", sums, float(side), "m", "Annex D")

    def _centred_sides(self, actions: Actions, load: Real) -> tuple[Real, Real]:
        """Return B − 2e and L − 2e, before any limit from the true plan."""
        across, along = self.eccentricities(actions, load)
        return np.maximum(self.width - 2 * across, 0), np.maximum(self.length - 2 * along, 0)


class Circle(Rectangle):
    """A round plan, whose `width` and `length` are those of the square of equal area.

    Its effective area is the lens that it shares with its own mirror image about the load. The
    effective sides have that area and the lens's proportions, with the width toward the load.
    """

    @property
    def radius(self) -> float:
        return math.sqrt(self.area / math.pi)

    @property
    def description(self) -> str:
        return f"A circle with the raft's area, of radius r = {figures(self.radius)} m."

    def horizontal_forces(self, actions: Actions) -> tuple[Real, Real]:
        """Return the whole horizontal load as acting across the lens, which is the worse way."""
        return actions.horizontal, 0.0

    def eccentricities(self, actions: Actions, load: Real) -> tuple[Real, Real]:
        """Return the load's distance from the centre, and 0, since the width points at the load."""
        return np.hypot(*self.offset(actions, load)), 0.0

    def effective_sides(self, actions: Actions, load: Real) -> tuple[Real, Real]:
        """Return the sides of the rectangle that has the lens's area and proportions, in m."""
        # Here e is the eccentricity as a fraction of the radius.
        e = np.minimum(self.eccentricities(actions, load)[0] / self.radius, 1 - 1e-9)
        area = 2 * self.radius**2 * np.maximum(np.arccos(e) - e * np.sqrt(1 - e**2), 0)
        proportion = np.sqrt((1 - e) / (1 + e))
        return np.sqrt(area * proportion), np.sqrt(area / proportion)

    def working(self, actions: Actions, load: Real) -> Iterator[Line]:
        width, length = map(float, self.effective_sides(actions, load))
        e = float(self.eccentricities(actions, load)[0])
        yield Line("Eccentricity, e", "from the centre", e, "m")
        yield Line("Area of the lens", "2 (r² acos(e/r) − e √(r² − e²))", width * length, "m²")
        yield Line(
            "Effective side along B", "with that area, and B/L = √((r − e)/(r + e))", width, "m"
        )
        yield Line("Effective side along L", "likewise", length, "m")


def _second_moments(plan: "Polygon") -> Floats:
    """Return the 2 × 2 matrix ∫ r rᵀ dA about the origin, in m⁴.

    It is a sum over the triangles that the plan's sides make with the origin.
    """
    total = np.zeros((2, 2))
    for ring, sign in [(plan.exterior, 1), *((hole, -1) for hole in plan.interiors)]:
        points = np.array(ring.coords)[:, :2]
        a, b = points[:-1], points[1:]
        areas = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
        own = sum((each.T * areas) @ each for each in (a, b, a + b)) / 12
        total += sign * np.sign(areas.sum()) * own
    return total
