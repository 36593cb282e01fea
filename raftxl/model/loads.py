"""The columns, walls and loaded areas on a raft.

Each `Load` is a shape in plan, with an `Action` for each load case that it carries. `load_kinds`
says which cases there can be. A load's own `kind` is another matter: it is column, wall or area.

A wall's load may vary along it, and a wall may be a ring. `Load.patches` gives any load as plain
rectangles or discs, over each of which the pressure varies linearly.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
import shapely
from numpy.typing import NDArray

from raftxl.arrays import Floats
from raftxl.errors import RaftError, quoted
from raftxl.model.combination import Combination
from raftxl.model.fields import check_inputs, store, unchecked
from raftxl.model.load_inputs import (
    CENTRE_X,
    CENTRE_Y,
    DIAMETER,
    HEIGHT,
    JOINT_OF,
    KIND,
    LOAD_ANGLE,
    NAME,
    SIZE_X,
    SIZE_Y,
    VEFF,
    WALL_ENDS,
    WALL_WIDTH,
)
from raftxl.model.load_kinds import DEAD, IMPOSED, WIND, case_order, require_case
from raftxl.model.quantities import FORCE, MOMENT
from raftxl.model.spreading import CentreLine, about_origin, patch_ends, spread
from raftxl.notices import warn

MAX_LOADS = 2_000
# A load with no kind is a wall if it is over this many times as long as it is wide.
WALL_ASPECT = 4.0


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
    """A column, wall or loaded area: a shape in plan with the unfactored totals on it.

    `Load.between` makes a wall from its two ends.

    Args:
        name: different for each load.
        x, y: the centre, in m.
        size_x, size_y: the sides in m, before it is turned.
        dead, imposed, wind: each a downward force in kN, or an `Action`.
        veff: overrides the factor on punching shear.
        kind: "column", "wall" or "area". With None, the checks infer it from the shape.
        angle: degrees anticlockwise about the centre. Actions stay in the plan's axes.
        diameter: of a round column in m. `size_x` and `size_y` are then set to it. If other sizes
            are given too, the shape with the shorter perimeter is used, with a warning.
        width: with `diameter`, it makes a ring wall of this thickness in m. The diameter is then
            that of the centre line, and the sizes are set to the outside diameter.
        height: m of concrete wall that act with the slab. None takes the raft's `wall_height`.
        joint_of: the name of the wall that this is a joint of. A joint needs no size.
        joints: those of a wall's joints whose loads its totals already hold. Leave this out, and
            list each joint among the raft's loads.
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
    width: Annotated[float | None, WALL_WIDTH]
    height: Annotated[float | None, HEIGHT]
    joint_of: Annotated[str | None, JOINT_OF]
    further: tuple[tuple[str, Action], ...]
    joints: tuple["Load", ...]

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
        width: float | None = None,
        height: float | None = None,
        joint_of: str | None = None,
        joints: Iterable["Load"] = (),
        further: Mapping[str, Action | float] | Iterable[tuple[str, Action | float]] = (),
        **cases: Action | float,
    ) -> None:
        where = f"In the load {quoted(str(name))}"
        if width is not None:
            size_x = size_y = _outside_of_ring(diameter, width, {size_x, size_y}, where)
        elif diameter is not None:
            diameter = DIAMETER.check(diameter, f"{where}, diameter")
            has_other_sizes = not {size_x, size_y} <= {None, diameter}
            if not has_other_sizes or _is_taken_as_round(diameter, size_x, size_y, where):
                size_x = size_y = diameter
            else:
                diameter = None
        is_point = bool(joint_of) and not size_x and not size_y
        if is_point:
            size_x = size_y = 0.0
        store(self, name=str(name), x=x, y=y, size_x=size_x, size_y=size_y, veff=veff)
        store(self, kind=kind, angle=angle, diameter=diameter, width=width, height=height)
        store(self, joint_of=str(joint_of) if joint_of else None, joints=tuple(joints))
        unsized = ("size_x", "size_y") if is_point else ()
        check_inputs(self, lambda heading: f"{where}, {heading}", skip=unsized)
        given = dict(zip(_OWN_ARGUMENTS, (dead, imposed, wind), strict=True))
        given |= dict(further) | cases
        actions = {case: _action(case, each, where) for case, each in given.items()}
        store(self, **_as_fields(actions))

    @classmethod
    def between(
        cls, name: str, x1: float, y1: float, x2: float, y2: float, width: float, **rest: Any
    ) -> Self:
        """A straight wall, from the ends of its centre line and its thickness, all in m.

        `rest` holds its loads, its height and any other keywords that `Load` takes.
        """
        where = f"In the load {quoted(str(name))}"
        x1, y1, x2, y2 = (
            spec.check(value, f"{where}, {spec.name}")
            for spec, value in zip(WALL_ENDS, (x1, y1, x2, y2), strict=True)
        )
        length, angle = math.hypot(x2 - x1, y2 - y1), math.degrees(math.atan2(y2 - y1, x2 - x1))
        if length < SIZE_X.low:
            raise RaftError(f"{where}, the wall's two ends are at the same place.")
        sizes = (
            SIZE_X.check(length, f"{where}, the distance between the ends"),
            WALL_WIDTH.check(width, f"{where}, width"),
        )
        if angle % 90 == 0:
            sizes, angle = (sizes[::-1] if angle % 180 else sizes), 0.0
        rest["kind"] = rest.get("kind") or "wall"
        return cls(name, (x1 + x2) / 2, (y1 + y2) / 2, *sizes, angle=angle, **rest)

    @property
    def actions(self) -> dict[str, Action]:
        """The cases that act on it, by name, in order of kind and then of number."""
        acting = {case: action for case, action in self._each_case if action}
        return {case: acting[case] for case in sorted(acting, key=case_order)}

    def action(self, case: str) -> Action:
        """The action of one load case, which is all zeros if the load does not carry that case."""
        return dict(self._each_case).get(case, NO_ACTION)

    def with_each_action(self, change: Callable[[str, Action], Action]) -> Self:
        """A copy in which `change(case, action)` replaces each action, on its joints too.

        The change must be linear, so that a wall's totals still hold those of its joints.
        """
        actions = {case: change(case, action) for case, action in self.actions.items()}
        joints = tuple(joint.with_each_action(change) for joint in self.joints)
        return self.moved(joints=joints, **_as_fields(actions))

    def with_joints(self, joints: Sequence["Load"]) -> Self:
        """The wall, with the loads of those `joints` that have no size added to its totals.

        A joint with a size is a column, which carries its own load. Only its place is kept here,
        since the loads of the joints beside it spread half way to it.
        """
        if all(joint.has_size for joint in joints):
            return self
        joints = [each.moved(**_as_fields({})) if each.has_size else each for each in joints]
        cases = cases_of([self, *joints])
        offsets = _centres([self, *joints]) - (self.x, self.y)
        totals = about_origin(action_table([self, *joints], cases), offsets)
        return self.moved(joints=(*self.joints, *joints), **_fields_of_table(cases, totals))

    @property
    def has_size(self) -> bool:
        """False only for a joint that is just a point of its wall."""
        return self.size_x > 0

    @property
    def is_ring(self) -> bool:
        return self.width is not None

    @property
    def is_wall(self) -> bool:
        """Whether it is a wall, by its kind or else by its shape, and so may have a height.

        The slab under a very short wall is still checked as if for a column.
        """
        if self.kind in ("column", "area") or self.diameter:
            return self.is_ring and self.kind != "area"
        shorter, longer = sorted((self.size_x, self.size_y))
        return self.kind == "wall" or longer > WALL_ASPECT * shorter + 1e-9

    @property
    def is_stiff(self) -> bool:
        """Whether it is a wall that bends with the slab, and is not only a load on it."""
        return bool(self.height)

    @property
    def centre_line(self) -> CentreLine:
        """The line along its longer side, or round it if it is a ring."""
        if self.width and self.diameter:
            return CentreLine((self.x, self.y), math.pi * self.diameter, self.width, is_ring=True)
        width, length = sorted((self.size_x, self.size_y))
        angle = self.angle + (90 if self.size_y > self.size_x else 0)
        return CentreLine((self.x, self.y), length, width, math.radians(angle))

    @cached_property
    def patches(self) -> tuple["Load", ...]:
        """Plain loads that together are this one, in order along it.

        Most loads are their own single patch. A ring, a stiff wall or a wall with joints is cut
        into short rectangles, as `spreading` describes.
        """
        if not (self.is_ring or self.is_stiff or self.joints):
            return (self,)
        line, cases, joints = self.centre_line, cases_of([self, *self.joints]), self.joints
        ends = patch_ends(line, _centres(joints), is_stiff=self.is_stiff)
        totals = action_table([self], cases)[:, 0]
        actions = spread(line, ends, totals, _centres(joints), action_table(joints, cases))
        middles = (ends[:-1] + ends[1:]) / 2
        plain = self.moved(size_y=line.width, diameter=None, width=None, height=None, joints=())
        angles = np.round(np.degrees(line.angles(middles)), 9)
        places = np.column_stack([line.points(middles), np.diff(ends), angles]).tolist()
        return tuple(
            plain.moved(x=x, y=y, size_x=length, angle=angle, **_fields_of_table(cases, own))
            for (x, y, length, angle), own in zip(places, actions.swapaxes(0, 1), strict=True)
        )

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
        """Its shape, anticlockwise. A round one is inscribed in its circle. A ring has a hole."""
        corners: NDArray[np.inexact]  # each as x + iy from the centre
        if self.diameter:
            # Each of n sides lies up to π² d / (4n²) inside the circle: 1 mm for n = 8 × 6.2 √d.
            sides = 8 * max(math.ceil(6.2 * math.sqrt(self.size_x)), 4)
            corners = np.exp(2j * np.pi * np.arange(sides) / sides) * self.size_x / 2
        else:
            corners = _SQUARE @ [self.size_x / 2, 1j * self.size_y / 2]
        corners = corners * turn(self.angle)
        outside, centre = np.column_stack([corners.real, corners.imag]), (self.x, self.y)
        holes = [outside[::-1] * (1 - 2 * self.width / self.size_x) + centre] if self.width else []
        return shapely.Polygon(outside + centre, holes)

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
        """A copy with another place, size or any other field, which is not checked again."""
        changed = unchecked(self, **changes)
        for cached in ("footprint", "bounds", "patches"):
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


def action_table(loads: Sequence[Load], cases: Sequence[str]) -> Floats:
    """The loads' actions as [case, load, (force, mx, my, hx, hy)], in kN and kNm."""
    by_case = [dict(load._each_case) for load in loads]
    table = [[[*vars(own.get(case, NO_ACTION)).values()] for own in by_case] for case in cases]
    return np.reshape(np.array(table, dtype=float), (len(cases), len(loads), 5))


def _centres(loads: Sequence[Load]) -> Floats:
    return np.reshape([(load.x, load.y) for load in loads], (-1, 2))


def _fields_of_table(cases: Sequence[str], actions: Floats) -> dict[str, object]:
    """The fields of a `Load` that hold these cases, given their actions as [case, 5]."""
    return _as_fields(
        {case: Action(*own) for case, own in zip(cases, actions.tolist(), strict=True)}
    )


def _outside_of_ring(
    diameter: float | None, width: float, sizes: set[float | None], where: str
) -> float:
    """A ring wall's outside diameter in m. `sizes` are any sides that were given as well."""
    if diameter is None:
        raise RaftError(
            f"{where}, width is given with neither a wall's ends nor a ring's diameter. Give x1, "
            "y1, x2 and y2, or give diameter, or give the sizes alone."
        )
    diameter = DIAMETER.check(diameter, f"{where}, diameter")
    width = WALL_WIDTH.check(width, f"{where}, width")
    if width >= diameter:
        raise RaftError(
            f"{where}, the ring's width of {width:g} m leaves it no hole. Its diameter is that of "
            "its centre line. For a solid column, leave width blank."
        )
    if not sizes <= {None, diameter + width}:
        raise RaftError(f"{where}, a ring's diameter and width are given, and sizes too. Keep one.")
    return diameter + width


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
