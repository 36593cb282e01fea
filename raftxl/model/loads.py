"""The columns, walls and loaded areas on a raft.

Each `Load` is a patch in plan, with an `Action` for each load case that it carries. `load_kinds`
says which cases there can be. A load's own `kind` is another matter: it is column, wall or area.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Self

import numpy as np
import shapely
from numpy.typing import NDArray

from raftxl.errors import RaftError, quoted
from raftxl.model.combination import Combination
from raftxl.model.fields import check_inputs, store, unchecked
from raftxl.model.input_spec import Keyword, Number, Text
from raftxl.model.load_kinds import DEAD, IMPOSED, WIND, case_order, require_case
from raftxl.model.quantities import ANGLE, COORDINATE, FORCE, MOMENT
from raftxl.notices import warn

MAX_LOADS = 2_000
KINDS = ("column", "wall", "area")

# The headings of `loads` that say what a load is and where it stands.
NAME = Text("name", "A name that no other load has", aliases=("label", "column", "mark")).optional()
CENTRE_X = COORDINATE.named("x", "Centre along x")
CENTRE_Y = COORDINATE.named("y", "Centre along y")
SIZE_X = Number(
    "size_x",
    "Size along x",
    "m",
    0.001,
    500,
    aliases=("sizex",),
    details="Give both sizes, or `diameter`.",
).optional()
SIZE_Y = SIZE_X.named("size_y", "Size along y", aliases=("sizey",), details="")
VEFF = Number(
    "veff",
    "Factor on punching shear",
    "",
    1,
    5,
    aliases=("v_eff",),
    details="It overrides the code's.",
).optional()
KIND = Keyword("kind", "What it is", KINDS, details="Blank goes by the shape.").optional()
LOAD_ANGLE = ANGLE.named(
    "angle", "Anticlockwise about the centre", details="Moments and forces keep the plan's axes."
).optional()
DIAMETER = Number(
    "diameter",
    "Diameter of a round column",
    "m",
    0.01,
    100,
    details="If sizes are given too, the shape with the shorter perimeter is used.",
).optional()

# The unit and the range of each field of an `Action`.
_ACTION_SPECS = {"force": FORCE, "mx": MOMENT, "my": MOMENT, "hx": FORCE, "hy": FORCE}
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])  # its corners, anticlockwise


@dataclass(frozen=True)
class Action:
    """What one load case puts on a column or wall, in the plan's axes.

    `force` is downward, in kN. The moments `mx` and `my`, in kNm, move its resultant toward +x and
    +y. The horizontal forces `hx` and `hy`, in kN, act at the top of the raft.
    """

    force: float = 0.0
    mx: float = 0.0
    my: float = 0.0
    hx: float = 0.0
    hy: float = 0.0

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def at_base(self, thickness: float) -> tuple[float, float, float]:
        """The force, mx and my at the underside of a slab `thickness` m thick.

        The horizontal forces act at its top, and so add to the moments.
        """
        return self.force, self.mx + self.hx * thickness, self.my + self.hy * thickness


NO_ACTION = Action()
_OWN_ARGUMENTS = (DEAD.name, IMPOSED.name, WIND.name)  # the cases that are fields of a Load


@dataclass(frozen=True, init=False)
class Load:
    """A column, wall or loaded area: a patch with the unfactored totals on it.

    Args:
        name: different for each load.
        x, y: the centre, in m.
        size_x, size_y: the sides in m, before the patch is turned.
        dead, imposed, wind: each a downward force in kN, or an `Action`.
        veff: overrides the factor on punching shear.
        kind: "column", "wall" or "area". With None, the checks infer it from the shape.
        angle: degrees anticlockwise about the centre. Actions stay in the plan's axes.
        diameter: of a round column in m. `size_x` and `size_y` are then set to it. If other sizes
            are given too, the shape with the shorter perimeter is used, with a warning.
        imposed2, wind2, …: any other load case, by its name.
        further: any load cases, as a mapping from their names or as pairs.
    """

    name: Annotated[str, NAME]
    x: Annotated[float, CENTRE_X]
    y: Annotated[float, CENTRE_Y]
    size_x: Annotated[float, SIZE_X]
    size_y: Annotated[float, SIZE_Y]
    dead: Action
    imposed: Action
    wind: Action
    veff: Annotated[float | None, VEFF]
    kind: Annotated[str | None, KIND]
    angle: Annotated[float, LOAD_ANGLE]
    diameter: Annotated[float | None, DIAMETER]
    further: tuple[tuple[str, Action], ...]

    def __init__(
        self,
        name: str,
        x: float,
        y: float,
        size_x: float | None = None,
        size_y: float | None = None,
        dead: Action | float = 0.0,
        imposed: Action | float = 0.0,
        wind: Action | float = 0.0,
        veff: float | None = None,
        *,
        kind: str | None = None,
        angle: float = 0.0,
        diameter: float | None = None,
        further: Mapping[str, Action | float] | Iterable[tuple[str, Action | float]] = (),
        **cases: Action | float,
    ) -> None:
        where = f"In the load {quoted(str(name))}"
        if diameter is not None:
            diameter = DIAMETER.check(diameter, f"{where}, diameter")
            has_other_sizes = not {size_x, size_y} <= {None, diameter}
            if not has_other_sizes or _is_taken_as_round(diameter, size_x, size_y, where):
                size_x = size_y = diameter
            else:
                diameter = None
        store(self, name=str(name), x=x, y=y, size_x=size_x, size_y=size_y, veff=veff)
        store(self, kind=kind, angle=angle, diameter=diameter)
        check_inputs(self, lambda heading: f"{where}, {heading}")
        given = dict(zip(_OWN_ARGUMENTS, (dead, imposed, wind), strict=True))
        given |= dict(further) | cases
        actions = {case: _action(case, each, where) for case, each in given.items()}
        store(self, **_as_fields(actions))

    @property
    def actions(self) -> dict[str, Action]:
        """The cases that act on it, by name, in order of kind and then of number."""
        acting = {case: action for case, action in self._each_case if action}
        return {case: acting[case] for case in sorted(acting, key=case_order)}

    def action(self, case: str) -> Action:
        """The action of one load case, which is all zeros if the load does not carry that case."""
        return dict(self._each_case).get(case, NO_ACTION)

    def with_actions(self, actions: Mapping[str, Action]) -> Self:
        """A copy that carries these cases in place of its own. They are not checked again."""
        return unchecked(self, **_as_fields(actions))

    @property
    def _each_case(self) -> list[tuple[str, Action]]:
        """Each case with its action, which may be zero, in the order of the fields."""
        return [*((case, getattr(self, case)) for case in _OWN_ARGUMENTS), *self.further]

    @property
    def is_square_on(self) -> bool:
        """Whether it is a rectangle with its sides along x and y."""
        return self.diameter is None and self.angle % 90 == 0

    @cached_property
    def footprint(self) -> shapely.Polygon:
        """The patch in plan, anticlockwise. A round one is a polygon inscribed in its circle."""
        corners: NDArray[np.inexact]  # each as x + iy from the centre
        if self.diameter:
            # Each of n sides lies up to π² d / (4n²) inside the circle: 1 mm for n = 8 × 6.2 √d.
            sides = 8 * max(math.ceil(6.2 * math.sqrt(self.diameter)), 4)
            corners = np.exp(2j * np.pi * np.arange(sides) / sides) * self.diameter / 2
        else:
            corners = _SQUARE @ [self.size_x / 2, 1j * self.size_y / 2]
        corners = corners * turn(self.angle)
        return shapely.Polygon(np.column_stack([corners.real + self.x, corners.imag + self.y]))

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """Its bounding box in m, as x0, x1, y0, y1. Shapely's order is x0, y0, x1, y1."""
        if not (self.angle or self.diameter):
            half_x, half_y = self.size_x / 2, self.size_y / 2
            return self.x - half_x, self.x + half_x, self.y - half_y, self.y + half_y
        x0, y0, x1, y1 = self.footprint.bounds
        return x0, x1, y0, y1

    def combined(self, combination: Combination) -> Action:
        """The sum of its cases, each times its factor."""
        total = [0.0] * 5
        for case, action in self._each_case:
            if factor := combination.factor(case):
                terms = zip(total, vars(action).values(), strict=True)
                total = [so_far + factor * value for so_far, value in terms]
        return Action(*total)

    def moved(self, **changes: object) -> Self:
        """A copy with another place, size or angle, which is not checked again."""
        changed = unchecked(self, **changes)
        for cached in ("footprint", "bounds"):
            vars(changed).pop(cached, None)
        return changed


def turn(degrees: float) -> complex:
    """The complex number that multiplies x + iy to turn it anticlockwise, exact at right angles."""
    if degrees % 90 == 0:
        return (1 + 0j, 1j, -1 + 0j, -1j)[int(degrees // 90) % 4]
    return complex(math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))


def cases_of(loads: Iterable[Load]) -> list[str]:
    """The names of the cases that act on any of the loads, in order."""
    cases = {case for load in loads for case in load.actions}
    return sorted(cases, key=case_order)


def _is_taken_as_round(
    diameter: float, size_x: float | None, size_y: float | None, where: str
) -> bool:
    """Whether a load that has both sizes and a diameter is taken as round, with a warning.

    The shape with the shorter perimeter is used, since it is the worse in punching.
    """
    if size_x is None or size_y is None:
        raise RaftError(f"{where}, one size is given. Give both, or only the diameter.")
    sides = (SIZE_X.check(size, f"{where}, a size") for size in (size_x, size_y))
    is_round = math.pi * diameter < 2 * sum(sides)
    used = "diameter is" if is_round else "sizes are"
    warn(f"{where}, sizes and a diameter are given. The {used} used, as the shorter perimeter.")
    return is_round


def _as_fields(actions: Mapping[str, Action]) -> dict[str, object]:
    """The fields of a `Load` that hold these cases. `further` has the rest that act, in order."""
    rest = [case for case, action in actions.items() if action and case not in _OWN_ARGUMENTS]
    further = tuple((case, actions[case]) for case in sorted(rest, key=case_order))
    return {**{case: actions.get(case, NO_ACTION) for case in _OWN_ARGUMENTS}, "further": further}


def _action(case: str, given: Action | float, where: str) -> Action:
    """One case of a load as an `Action`, with its name and its numbers checked."""
    require_case(case)
    given_parts = vars(given) if isinstance(given, Action) else {"force": given}
    parts = {
        part: _ACTION_SPECS[part].check(value, f"{where}, {case}_{part}".removesuffix("_force"))
        for part, value in given_parts.items()
        if value != 0
    }
    return Action(**parts)
