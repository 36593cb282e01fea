"""A raft: its slab, its ground and its uniform loads, with the declarations of their inputs.

The *plan* is the outline less the openings. The regions' edges cut it into *parts*. Where several
regions cover a part, it takes its thickness and its k each from the last region that gives one.
The analysis takes each part, with that thickness and k, as a *zone*. For the checks, the parts that
share their bars and their thickness are joined into a *piece*.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Self

import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.errors import RaftError, quoted
from raftxl.model.combination import Combination
from raftxl.model.fields import check_inputs, store, unchecked
from raftxl.model.ground import Ground, GroundStrength
from raftxl.model.input_spec import Flag, Group, Keyword, Number, Text
from raftxl.model.load_kinds import DEAD, IMPOSED, WATER
from raftxl.model.plan import PlanPiece, divided, joined, slab_plan
from raftxl.model.quantities import ANGLE, POISSONS_RATIO, SLAB_THICKNESS
from raftxl.model.shapes import SNAP, Opening, Region, Shape, ShapeLike
from raftxl.notices import warn

MAX_SHAPES = 50  # the most openings, and likewise the most regions
MAX_ALL_CORNERS = 2_000  # of the outline, the openings and the regions together
SHEAR_FACTOR = 5 / 6  # the share of a solid slab's section that is effective in shear
# The load cases that can act all over the slab, as well as at its columns, walls and areas.
UNIFORM_CASES = (DEAD.name, IMPOSED.name, WATER.name)

LENGTH = Number(
    "length",
    "Plan length, along x",
    "m",
    0.1,
    500,
    group=Group.SLAB,
    details="With `width`, it makes a rectangle from the origin.",
)
WIDTH = LENGTH.named("width", "Plan width, along y", details="")
OUTLINE = Text(
    "outline",
    "The slab's shape, in place of length and width",
    group=Group.SLAB,
    has_cell=False,
    details="National grid coordinates will do.",
).optional()
THICKNESS = SLAB_THICKNESS.named("thickness", group=Group.SLAB)
E = Number(
    "E",
    "Young's modulus of the raft",
    "MPa",
    1_000,
    250_000,
    group=Group.SLAB,
    label="Young's modulus",
)
POISSON = POISSONS_RATIO.named(
    "poisson", "Poisson's ratio of the raft", group=Group.SLAB, doubtful_zero=True
).optional(0.2)
MESH = Number(
    "mesh",
    "Largest element; blank for a graded mesh",
    "m",
    0.005,
    20,
    group=Group.SLAB,
    label="Largest element",
    remark="Blank for a graded mesh",
    details="A triangle spans about two. The checks refine the mesh at the loads.",
).optional()
METHOD = Keyword(
    "method",
    "Model of the slab",
    ("plate", "grid"),
    {"finite grid": "grid", "mindlin": "plate"},
    group=Group.SLAB,
    remark="Mindlin plate, or the grid of Idris et al.",
    details="`grid` needs a plain rectangle.",
).optional("plate")
TENSION = Flag(
    "tension",
    "Whether the soil takes tension",
    group=Group.SLAB,
    label="Soil takes tension",
    details="`yes` stands for anchors, which are not checked.",
).optional(False)
WALL_HEIGHT = Number(
    "wall_height",
    "Height of concrete wall that acts with the slab, for each wall with none of its own",
    "m",
    0.1,
    100,
    or_zero=True,
    group=Group.SLAB,
    label="Height of the walls",
    remark="Blank if the walls are only loads",
    details="Leave it blank for masonry.",
).optional()
BAR_ANGLE = ANGLE.named(
    "bar_angle",
    "Angle anticlockwise from x to the bars called x",
    group=Group.MATERIALS,
    label="Angle of the bars along x",
    remark="Blank for 0",
).optional(0.0)

PRESSURE = Number(
    "pressure", "Uniform dead load", "kPa", 0, 20_000, group=Group.UNIFORM_LOADS
).optional(0.0)
IMPOSED_PRESSURE = PRESSURE.named("imposed_pressure", "Uniform imposed load")
WATER_PRESSURE = Number(
    "water_pressure",
    "Uplift on the underside",
    "kPa",
    0,
    2_000,
    group=Group.UNIFORM_LOADS,
    remark="The groundwater's head acts if it is greater",
).optional(0.0)
UNIT_WEIGHT = Number(
    "unit_weight",
    "Unit weight of the slab",
    "kN/m³",
    5,
    100,
    or_zero=True,
    group=Group.UNIFORM_LOADS,
    remark="0 if the loads include the slab",
    details="Give 0 if the loads include the slab. Without it `RAFT_RESULT` has no self-weight, "
    "and the verdict is INCOMPLETE.",
).optional()


@dataclass(frozen=True, init=False)
class Raft:
    """A slab on the ground.

    Args:
        length, width: m. A rectangle with a corner at the origin and x along `length`.
        thickness: m, outside any region that has its own.
        E, poisson: the concrete's modulus in MPa, and its Poisson's ratio.
        ground: `Springs` or `ElasticGround`.
        pressure, imposed_pressure: uniform dead and imposed load in kPa.
        water_pressure: uplift on the underside in kPa. The head in `strength` acts if greater.
        unit_weight: kN/m³. None leaves self-weight out, and the checks' verdict INCOMPLETE.
            Give 0 if the loads include it.
        mesh: the largest element in m. None chooses a graded mesh.
        method: "plate", or "grid" for the finite grid, which needs a plain rectangle.
        tension: whether the soil takes tension.
        outline: a `Shape`, its text or its corners, in place of `length` and `width`. Those then
            hold the sides of the box round it.
        openings: each an `Opening`, or a mapping of names to shapes.
        regions: each a `Region`. Where two give the same thing, the later wins.
        bar_angle: degrees anticlockwise from x to the bars called x.
        strength: a `GroundStrength`, for groundwater, bearing resistance and sliding.
        wall_height: m of concrete wall that act with the slab, where a wall gives no `height`.
    """

    length: Annotated[float, LENGTH]
    width: Annotated[float, WIDTH]
    thickness: Annotated[float, THICKNESS]
    E: Annotated[float, E]
    ground: Ground
    poisson: Annotated[float, POISSON]
    pressure: Annotated[float, PRESSURE]
    imposed_pressure: Annotated[float, IMPOSED_PRESSURE]
    water_pressure: Annotated[float, WATER_PRESSURE]
    unit_weight: Annotated[float | None, UNIT_WEIGHT]
    mesh: Annotated[float | None, MESH]
    method: Annotated[str, METHOD]
    tension: Annotated[bool, TENSION]
    outline: Shape | None
    openings: tuple[Opening, ...]
    regions: tuple[Region, ...]
    bar_angle: Annotated[float, BAR_ANGLE]
    strength: GroundStrength | None
    wall_height: Annotated[float | None, WALL_HEIGHT]

    def __init__(
        self,
        length: float | None = None,
        width: float | None = None,
        thickness: float | None = None,
        E: float | None = None,
        ground: Ground | None = None,
        poisson: float = POISSON.default,
        pressure: float = PRESSURE.default,
        imposed_pressure: float = IMPOSED_PRESSURE.default,
        water_pressure: float = WATER_PRESSURE.default,
        unit_weight: float | None = None,
        mesh: float | None = None,
        method: str = METHOD.default,
        tension: bool = TENSION.default,
        *,
        outline: ShapeLike | None = None,
        openings: Iterable[Opening] | Mapping[str, ShapeLike] = (),
        regions: Iterable[Region] = (),
        bar_angle: float = BAR_ANGLE.default,
        strength: GroundStrength | None = None,
        wall_height: float | None = None,
    ) -> None:
        if isinstance(openings, Mapping):
            openings = [Opening(*each) for each in openings.items()]
        store(self, length=length, width=width, thickness=thickness, E=E, poisson=poisson)
        store(self, ground=ground, strength=strength, tension=tension, wall_height=wall_height)
        store(self, pressure=pressure, imposed_pressure=imposed_pressure, unit_weight=unit_weight)
        store(self, water_pressure=water_pressure, mesh=mesh, method=method, bar_angle=bar_angle)
        store(self, outline=None if outline is None else Shape.of(outline, "outline"))
        store(self, openings=tuple(openings), regions=tuple(regions))
        self._check_values()
        self._check_shapes()

    @cached_property
    def plan(self) -> shapely.Polygon:
        """The slab, with its openings as holes."""
        if self.outline is None and not self.openings:
            return shapely.box(0, 0, self.length, self.width)
        return slab_plan(self.outline or Shape.box(0, 0, self.length, self.width), self.openings)

    @property
    def is_rectangle(self) -> bool:
        """Whether it is `length` by `width` from the origin, with no openings or regions."""
        return self.outline is None and not self.openings and not self.regions

    @property
    def area(self) -> float:
        """The slab's area in m², less its openings."""
        return self.length * self.width if self.is_rectangle else self.plan.area

    @property
    def volume(self) -> float:
        """The slab's volume in m³."""
        return sum(piece.geometry.area * piece.thickness for piece in self.pieces)

    @property
    def pieces(self) -> list[PlanPiece]:
        """The plan as a piece for each region, after one for any slab outside the regions.

        A region that lies across a step in thickness has a piece on each side of it.
        """
        return [PlanPiece(name, part, own or self.thickness) for name, part, own in self._pieces]

    @property
    def zones(self) -> list[tuple[BaseGeometry, float, float | None]]:
        """The plan, cut wherever the thickness or k may change.

        Each zone is its geometry, its thickness in m, and its k in kN/m³ or None on elastic ground.
        """
        return [
            (
                part,
                _last(region.thickness for region in over) or self.thickness,
                _last(region.k for region in over) or self.ground.subgrade_modulus,
            )
            for over, part in self._parts
        ]

    @property
    def rigidity(self) -> float:
        """The flexural rigidity D = E h³ / (12 (1 − ν²)) in kNm, at the main thickness h."""
        return 1000 * self.E * self.thickness**3 / (12 * (1 - self.poisson**2))

    @property
    def uplift(self) -> float:
        """In kPa: the greater of `water_pressure` and the head of any groundwater that is given."""
        if self.strength is None or self.strength.water_depth is None:
            return self.water_pressure
        return max(self.water_pressure, self.strength.uplift(self.strength.water_depth))

    def thickness_at(self, x: float, y: float) -> float:
        """The thickness in m at a point.

        On a step it is the greater thickness, and off the slab it is that of the nearest piece.
        """
        if not self.regions:
            return self.thickness
        point = shapely.Point(x, y)
        nearest = min(
            self.pieces, key=lambda piece: (piece.geometry.distance(point), -piece.thickness)
        )
        return nearest.thickness

    def uniform_load(self, combination: Combination, thickness: float | None = None) -> float:
        """The factored net downward pressure in kPa, with self-weight and less the uplift.

        The self-weight is that of a slab `thickness` m thick, or else of the main thickness.
        """
        dead = self.pressure + (self.unit_weight or 0.0) * (
            self.thickness if thickness is None else thickness
        )
        return (
            combination.factor(DEAD.name) * dead
            + combination.factor(IMPOSED.name) * self.imposed_pressure
            - combination.factor(WATER.name) * self.uplift
        )

    @property
    def uniform_cases(self) -> list[str]:
        """Those of `UNIFORM_CASES` that act on this raft. The dead load always counts.

        The uplift counts only if `water_pressure` is above 0. To include the groundwater's head,
        call `with_highest_water` first.
        """
        pressures = {IMPOSED.name: self.imposed_pressure, WATER.name: self.water_pressure}
        return [DEAD.name, *(case for case, pressure in pressures.items() if pressure > 0)]

    def with_thickness(self, thickness: float) -> Self:
        """The same raft with another main thickness. Regions keep their own."""
        return unchecked(self, thickness=THICKNESS.check(thickness))

    def with_highest_water(self) -> Self:
        """The raft as the checks take it, with `water_pressure` raised to the whole uplift.

        If `strength` gives no depth for the groundwater, it is taken to be at the surface. With no
        `strength` at all, the raft is unchanged.
        """
        if self.strength is None:
            return self
        head = self.strength.uplift(self.strength.water_depth or 0.0)
        return unchecked(self, water_pressure=max(self.water_pressure, head))

    def with_soil(self, factor: float) -> Self:
        """The same raft with its ground, and any region's own k, `factor` times as stiff."""
        scaled = {
            region: unchecked(region, k=region.k and region.k * factor) for region in self.regions
        }
        parts = [([scaled[region] for region in over], part) for over, part in self._parts]
        ground = self.ground.scaled(factor)
        return unchecked(self, ground=ground, regions=tuple(scaled.values()), _parts=parts)

    @cached_property
    def _parts(self) -> list[tuple[list[Region], BaseGeometry]]:
        """The plan cut along the regions' edges: each part's regions, and its geometry."""
        return divided(self.plan, self.regions)

    @cached_property
    def _pieces(self) -> list[tuple[str, BaseGeometry, float | None]]:
        """Each piece's region, its geometry, and its own thickness if it has one."""
        groups: dict[tuple[str, float | None], list[BaseGeometry]] = {}
        for over, part in self._parts:
            # A region that changes only k does not take the bars away from a thickening under it.
            candidates = [region for region in over if region.thickness or not region.k] or over
            name = candidates[-1].name if over else ""
            groups.setdefault((name, _last(region.thickness for region in over)), []).append(part)
        order = ["", *(region.name for region in self.regions)]
        pieces = [(name, joined(parts), own) for (name, own), parts in groups.items()]
        return sorted(pieces, key=lambda piece: order.index(piece[0]))

    def _check_values(self) -> None:
        """Check every input but the shapes. With an outline, the sides become those of its box."""
        if self.outline is not None:
            x0, y0, x1, y1 = self.outline.polygon.bounds
            for name, side in (("length", x1 - x0), ("width", y1 - y0)):
                if abs((getattr(self, name) or side) - side) > SNAP:
                    warn("The raft has an outline, so its length and width are not used.")
                store(self, **{name: LENGTH.check(side, f"The outline's overall {name}")})
        check_inputs(self)
        if not isinstance(self.ground, Ground):
            raise RaftError(f"ground is {quoted(self.ground)}. Give Springs or ElasticGround.")
        if not isinstance(self.strength, GroundStrength | None):
            raise RaftError(f"strength is {quoted(self.strength)}. Give a GroundStrength.")

    def _check_shapes(self) -> None:
        """Check the types, the number, the names and the geometry of openings and regions.

        A region's own k is refused on elastic ground. A region that later ones hide is warned of.
        """
        corners = len(self.outline.corners) if self.outline else 4
        for word, kind, given in (
            ("opening", Opening, self.openings),
            ("region", Region, self.regions),
        ):
            if not all(isinstance(each, kind) for each in given):
                raise RaftError(f"Each of {word}s must be made as {kind.__name__}(name, shape).")
            if len(given) > MAX_SHAPES:
                raise RaftError(f"The raft has {len(given)} {word}s; the limit is {MAX_SHAPES}.")
            names = [each.name.casefold() for each in given]
            if twice := next((name for name in names if names.count(name) > 1), None):
                raise RaftError(f"{word}_{twice} is given twice. Give each {word} its own name.")
            corners += sum(len(each.shape.corners) for each in given)
        if corners > MAX_ALL_CORNERS:
            raise RaftError(
                f"The raft's shapes have {corners:,} corners; the limit is {MAX_ALL_CORNERS:,}."
            )
        with_k = next((region for region in self.regions if region.k), None)
        if with_k and self.ground.subgrade_modulus is None:
            raise RaftError(
                f"k_{with_k.name} is given, but zones of soil are for springs, and this raft is on "
                f"elastic ground. Give k in place of Es, or blank k_{with_k.name}."
            )
        if self.is_rectangle:
            return
        # Finding the pieces also checks the geometry.
        with_pieces = {piece.region for piece in self.pieces}
        for region in self.regions:
            if region.name not in with_pieces and not region.k:
                warn(f"region_{region.name} lies wholly under later regions, so it is not used.")


def _last(values: Iterable[float | None]) -> float | None:
    """The last of the values that is given, or None."""
    return next((value for value in reversed(list(values)) if value), None)
