"""The ways in which the ground under a whole raft can fail: in bearing, and by sliding.

Demands and capacities are in kN, with no factor on the resistance. They broadcast.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.ground import bearing
from raftxl.ground.footprint import Actions, Rectangle
from raftxl.ground.strata import CLAY_SIDE_SHEAR, Multipliers, Soil, Strata, tan_phi
from raftxl.lines import Assumption, Line
from raftxl.lines import figures as n

_LEAST_CAPACITY = 0.01  # kN, so that a utilisation is always a number
_LEAST_LOAD = 2 * _LEAST_CAPACITY
_SLIVER = 0.01  # of the area: as the load leaves the base, the layers below cease to help
_WITH_A_GAP = 0.4  # of V: the most that clay resists where water or air can reach the base
_DRAINED_TERMS = ("c′ Nc sc ic", "q′ Nq sq iq", "½γ′B′ Nγ sγ iγ")
_UNDRAINED_TERMS = ("cu (π + 2) sc ic", "q")


@dataclass(frozen=True, kw_only=True)
class Mode(ABC):
    assumption: Assumption | None = None  # what stands in for a strength that was not given

    @property
    @abstractmethod
    def name(self) -> str: ...

    @abstractmethod
    def demand_and_capacity(
        self, actions: Actions, strengths: Multipliers
    ) -> tuple[Floats, Floats]: ...

    @abstractmethod
    def working(self, actions: Actions, strengths: Multipliers) -> Iterator[Line]:
        """For one set of actions. It ends with the capacity."""


@dataclass(frozen=True)
class _InLayer(Mode):
    rectangle: Rectangle
    strata: Strata
    layer: int  # 0 is the one at the base
    drained: bool

    @property
    def name(self) -> str:
        drainage = "drained" if self.drained else "undrained"
        return f"{drainage}, layer {self.layer + 1}" if self.layer else drainage

    @property
    def soil(self) -> Soil:
        return self.strata.layers[self.layer]

    def _load(self, actions: Actions) -> Floats:
        """Effective where drained, and total where not."""
        return np.asarray(
            np.maximum(actions.net if self.drained else actions.vertical, _LEAST_LOAD)
        )

    def _area_lines(self, actions: Actions) -> Iterator[Line]:
        plan, load = self.rectangle, self._load(actions)
        yield Line("Base", plan.description, float(plan.area), "m²")
        sums = "with the raft's weight; total, so the uplift is not deducted"
        if self.drained:
            sums = (
                f"with the raft's weight, less uplift: {n(actions.vertical)} − {n(actions.uplift)}"
            )
        yield Line("Vertical load, V", sums, float(load), "kN")
        yield from plan.working(actions, load)

    def _strength_line(self, by: Multipliers) -> Line:
        if self.drained:
            angle = float(np.degrees(np.arctan(tan_phi(self.soil, by))))
            sums = f"atan({n(by.friction)} × tan {self.soil.phi:g}°)"
            return Line("Friction angle, φ′", sums, angle, "degrees")
        sums = f"{n(by.undrained)} × {self.soil.cu:g}"
        return Line("Undrained strength, cu", sums, float(self._cu(by)), "kPa")

    def _cu(self, by: Multipliers) -> Real:
        return (self.soil.cu or 0.0) * by.undrained


class _Bearing(NamedTuple):
    base: bearing.EffectiveArea
    terms: tuple[bearing.BearingTerm, ...]
    weight: Real  # γ′
    overburden: Real  # at the layer
    removed: Real  # the overburden at the base
    spread_area: Real
    side_shear: Real
    capacity: Floats


class Bearing(_InLayer):
    """Failure in one layer, as if it went down for ever.

    The net load spreads to a deeper layer at 1 across to 2 down. That can credit the layers above
    with more than they can carry, so the gain is held to their shear round the loaded area.
    """

    def demand_and_capacity(
        self, actions: Actions, strengths: Multipliers
    ) -> tuple[Floats, Floats]:
        return self._load(actions), self._solve(actions, strengths).capacity

    def of_strip(self, width: Real, length: Real) -> Self:
        """The same failure under a part of the base, with its width along y from the origin."""
        return replace(self, rectangle=Rectangle((0.0, 0.0), 0.0, width, length))

    def _solve(self, actions: Actions, by: Multipliers) -> _Bearing:
        plan, strata, depth = self.rectangle, self.strata, self.strata.tops[self.layer]
        load, water = self._load(actions), strata.water_level(actions.uplift / plan.area)
        width, length = plan.effective_sides(actions, load)
        area, spread = width * length, (width + depth) * (length + depth)
        share = area / np.maximum(spread, 1e-12)  # of the load, on the area under the base
        forces = [force * share for force in plan.horizontal_forces(actions)]
        base = bearing.EffectiveArea(width * plan.narrowing, length / plan.narrowing, *forces)
        terms: tuple[bearing.BearingTerm, ...]
        removed: Real
        overburden: Real
        weight: Real = 0.0
        if self.drained:
            removed, overburden = (strata.effective_stress(at, water) for at in (0, self.layer))
            weight = strata.effective_weight(self.layer, water, plan.width)
            vertical = (load - removed * area) * share + overburden * area
            strength = tan_phi(self.soil, by), self.soil.cohesion * by.cohesion
            terms = bearing.drained_terms(base, *strength, overburden, weight, vertical)
        else:
            removed, overburden = (strata.total_stress(at, water) for at in (0, self.layer))
            terms = bearing.undrained_terms(base, self._cu(by), overburden)
        net = bearing.resistance(terms) - overburden
        sides = (
            2 * (width + length) * strata.side_shear(self.layer, water, by, drained=self.drained)
        )
        capacity = np.minimum(net * spread, net * area + sides) + removed * area
        if self.layer:
            capacity = capacity * np.minimum(area / (_SLIVER * plan.area), 1)
        capacity = np.asarray(np.maximum(capacity, _LEAST_CAPACITY))
        return _Bearing(base, terms, weight, overburden, removed, spread, sides, capacity)

    def working(self, actions: Actions, strengths: Multipliers) -> Iterator[Line]:
        found, clause = self._solve(actions, strengths), "D.4" if self.drained else "D.3"
        base, depth = found.base, self.strata.tops[self.layer]
        yield from self._area_lines(actions)
        area = float(base.area)
        yield Line("Effective area, A′", f"B′ L′ = {n(base.width)} × {n(base.length)}", area, "m²")
        sums = "the share that reaches A′ at this depth" if depth else "the resultant"
        yield Line("Horizontal load, H", sums, float(base.horizontal), "kN")
        yield self._strength_line(strengths)
        stress = "effective" if self.drained else "total"
        sums = (
            f"{stress}, at {n(self.strata.founding_depth + depth)} m below ground; the soil above "
            "the base is taken to weigh as the first layer does"
        )
        yield Line("Overburden, q", sums, float(found.overburden), "kPa")
        if self.drained:
            sums = (
                "submerged with water at this level, and in full with water B below; the water is "
                "at the level that gives this combination's uplift, or else at water_depth"
            )
            yield Line("Soil's weight, γ′", sums, float(found.weight), "kN/m³")
        names = _DRAINED_TERMS if self.drained else _UNDRAINED_TERMS
        for name, term in zip(names, found.terms, strict=True):
            yield Line(f"Term {name}", " × ".join(map(n, term)), float(term.value), "kPa", clause)
        pressure = float(bearing.resistance(found.terms))
        sums = " + ".join(n(term.value) for term in found.terms)
        yield Line("Resistance, R/A′", sums, pressure, "kPa", clause)
        sums = f"{n(pressure)} × {n(area)}"
        if depth:
            spread, sides, net = found.spread_area, found.side_shear, n(pressure - found.overburden)
            sums = f"assumed: 1 across to 2 down, through {n(depth)} m"
            yield Line("Area of the spread load", sums, float(spread), "m²")
            sums = f"assumed: {CLAY_SIDE_SHEAR} cu, or c′ + σ′v tan φ′, round A′ down to this layer"
            yield Line("Shear in the layers above", sums, float(sides), "kN")
            sums = (
                f"with R/A′ − q = {net}: the lesser of {net} × {n(spread)} and {net} × {n(area)} + "
                f"{n(sides)}, plus the overburden at the base, {n(found.removed)} × {n(area)}"
            )
        if found.capacity <= _LEAST_CAPACITY:
            sums = "none: the load is outside the base, or too inclined"
        yield Line("Bearing resistance, R", sums, float(found.capacity), "kN", "6.5.2")


@dataclass(frozen=True)
class Friction(Mode):
    """Drained sliding on the underside. Neither c′ nor earth pressure on the sides is counted."""

    coefficient: float  # tan δ
    source: str

    @property
    def name(self) -> str:
        return "drained"

    def demand_and_capacity(
        self, actions: Actions, strengths: Multipliers
    ) -> tuple[Floats, Floats]:
        capacity = np.maximum(actions.net, 0) * self.coefficient * strengths.friction
        return actions.horizontal, np.asarray(np.maximum(capacity, _LEAST_CAPACITY))

    def working(self, actions: Actions, strengths: Multipliers) -> Iterator[Line]:
        yield _horizontal_line(actions)
        friction = float(self.coefficient * strengths.friction)
        sums = f"{n(strengths.friction)} × {n(self.coefficient)}, from {self.source}"
        yield Line("Friction, tan δ", sums, friction)
        sums = f"(V − U) tan δ = ({n(actions.vertical)} − {n(actions.uplift)}) × {n(friction)}"
        capacity = float(self.demand_and_capacity(actions, strengths)[1])
        yield Line("Sliding resistance, R", sums, capacity, "kN", "6.5.3")


class Adhesion(_InLayer):
    """Undrained sliding on the underside. Earth pressure on the sides is not counted."""

    def demand_and_capacity(
        self, actions: Actions, strengths: Multipliers
    ) -> tuple[Floats, Floats]:
        capacity = np.minimum(self._area(actions) * self._cu(strengths), _WITH_A_GAP * actions.net)
        return actions.horizontal, np.asarray(np.maximum(capacity, _LEAST_CAPACITY))

    def working(self, actions: Actions, strengths: Multipliers) -> Iterator[Line]:
        yield _horizontal_line(actions)
        yield from self._area_lines(actions)
        yield self._strength_line(strengths)
        sums = (
            f"the lesser of A′cu = {n(self._area(actions))} × {n(self._cu(strengths))} and "
            f"{_WITH_A_GAP}(V − U) = {_WITH_A_GAP} × ({n(actions.vertical)} − {n(actions.uplift)})"
        )
        capacity = float(self.demand_and_capacity(actions, strengths)[1])
        yield Line("Sliding resistance, R", sums, capacity, "kN", "6.5.3")

    def _area(self, actions: Actions) -> Real:
        width, length = self.rectangle.effective_sides(actions, self._load(actions))
        return width * length


def _horizontal_line(actions: Actions) -> Line:
    sums = f"√({n(np.abs(actions.hx))}² + {n(np.abs(actions.hy))}²)"
    return Line("Horizontal load, H", sums, float(actions.horizontal), "kN")
