"""The ways in which the ground under a whole raft can fail: in bearing, and by sliding.

Each way is a *mode*. It gives a demand and a capacity in kN, which serve both the design code's
check and the reliability index β. `strengths` holds the multipliers on the soil's strengths. They
and the actions may be arrays, and broadcast. The caller applies any partial factor on the
resistance.

V is the vertical load, U the uplift and H the horizontal load. The *effective area* A′ is the part
of the base that is centred on the load. Clauses are those of EN 1997-1.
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
from raftxl.lines import Assumption, Line, figures

# kN. No capacity is less than this, so that a utilisation is always a number.
_LEAST_CAPACITY = 0.01
# kN. No vertical load is less than this, so that a base with no capacity always fails.
_LEAST_LOAD = 2 * _LEAST_CAPACITY
# As the effective area falls below this fraction of the plan, the capacity of a deeper layer fades
# to nothing. A load that is leaving the base cannot count on spreading to it.
_SLIVER = 0.01
# The most that clay resists in sliding, as a fraction of V − U. It is the limit for a base that
# water or air can reach, and is applied to every raft.
_WITH_A_GAP = 0.4
_DRAINED_TERMS = ("c′ Nc sc ic", "q′ Nq sq iq", "½γ′B′ Nγ sγ iγ")
_UNDRAINED_TERMS = ("cu (π + 2) sc ic", "q")


@dataclass(frozen=True, kw_only=True)
class Mode(ABC):
    """One way for the ground to fail.

    `assumption` is set if a cautious value stands in for a strength that was not given.
    """

    assumption: Assumption | None = None

    @property
    @abstractmethod
    def name(self) -> str:
        """What sets it apart in the table of checks, such as "drained, layer 2"."""

    @abstractmethod
    def demand_and_capacity(
        self, actions: Actions, strengths: Multipliers
    ) -> tuple[Floats, Floats]:
        """Return the load and the resistance in kN, for these multiples of the strengths."""

    @abstractmethod
    def working(self, actions: Actions, strengths: Multipliers) -> Iterator[Line]:
        """Yield the printed lines for one set of actions. The last gives the capacity."""


@dataclass(frozen=True)
class _InLayer(Mode):
    """A mode that depends on one layer's strength. `layer` counts from 0, at the base."""

    rectangle: Rectangle
    strata: Strata
    layer: int
    drained: bool

    @property
    def name(self) -> str:
        drainage = "drained" if self.drained else "undrained"
        return f"{drainage}, layer {self.layer + 1}" if self.layer else drainage

    @property
    def soil(self) -> Soil:
        return self.strata.layers[self.layer]

    def _load(self, actions: Actions) -> Floats:
        """Return the vertical load in kN: less the uplift if drained, and in total if not."""
        return np.asarray(
            np.maximum(actions.net if self.drained else actions.vertical, _LEAST_LOAD)
        )

    def _area_lines(self, actions: Actions) -> Iterator[Line]:
        """Yield the printed lines for the base, the vertical load and the effective sides."""
        plan, load = self.rectangle, self._load(actions)
        yield Line("Base", plan.description, float(plan.area), "m²")
        formula = "with the raft's weight; total, so the uplift is not deducted"
        if self.drained:
            formula = f"with the raft's weight, less uplift: {_less_uplift(actions)}"
        yield Line("Vertical load, V", formula, float(load), "kN")
        yield from plan.working(actions, load)

    def _strength_line(self, strengths: Multipliers) -> Line:
        """Return the printed line for φ′ or cu, after its multiplier."""
        if self.drained:
            angle = float(np.degrees(np.arctan(tan_phi(self.soil, strengths))))
            formula = f"atan({figures(strengths.friction)} × tan {self.soil.phi:g}°)"
            return Line("Friction angle, φ′", formula, angle, "degrees")
        formula = f"{figures(strengths.undrained)} × {self.soil.cu:g}"
        return Line("Undrained strength, cu", formula, float(self._cu(strengths)), "kPa")

    def _cu(self, strengths: Multipliers) -> Real:
        """Return the layer's undrained strength in kPa, after its multiplier."""
        return (self.soil.cu or 0.0) * strengths.undrained


class _Bearing(NamedTuple):
    """A bearing capacity, with the steps that the printed working shows.

    Attributes:
        base: the effective area.
        terms: the terms of the resistance at the layer.
        weight: γ′ in kN/m³, or 0 if undrained.
        overburden: the stress at the top of the layer, in kPa.
        removed: the overburden at the base, in kPa.
        spread_area: the area that the load has spread to at the layer, in m².
        side_shear: the shear that the layers above can carry round the effective area, in kN.
        capacity: in kN.
    """

    base: bearing.EffectiveArea
    terms: tuple[bearing.BearingTerm, ...]
    weight: Real
    overburden: Real
    removed: Real
    spread_area: Real
    side_shear: Real
    capacity: Floats


class Bearing(_InLayer):
    """Bearing failure in one layer, which is taken to go down for ever (Annex D).

    The net load spreads to a deeper layer at 1 across to 2 down. That can credit the layers above
    with more than they can carry, so the gain is limited to their shear round the loaded area.
    """

    def demand_and_capacity(
        self, actions: Actions, strengths: Multipliers
    ) -> tuple[Floats, Floats]:
        return self._load(actions), self._solve(actions, strengths).capacity

    def of_strip(self, width: Real, length: Real) -> Self:
        """Return the same mode under a strip of the base, centred on the origin with L along x."""
        return replace(self, rectangle=Rectangle((0.0, 0.0), 0.0, width, length))

    def _solve(self, actions: Actions, strengths: Multipliers) -> _Bearing:
        """Return the bearing capacity and the steps to it, for these `strengths`."""
        plan, strata, depth = self.rectangle, self.strata, self.strata.tops[self.layer]
        load, water = self._load(actions), strata.water_level(actions.uplift / plan.area)
        width, length = plan.effective_sides(actions, load)
        # The load spreads by half the depth on every side.
        area, spread_area = width * length, (width + depth) * (length + depth)
        # At the layer, only this share of the spread load lies directly under the effective area.
        share = area / np.maximum(spread_area, 1e-12)
        forces = [force * share for force in plan.horizontal_forces(actions)]
        base = bearing.EffectiveArea(width * plan.narrowing, length / plan.narrowing, *forces)
        terms: tuple[bearing.BearingTerm, ...]
        removed: Real
        overburden: Real
        weight: Real = 0.0
        if self.drained:
            removed, overburden = (strata.effective_stress(at, water) for at in (0, self.layer))
            weight = strata.effective_weight(self.layer, water, plan.width)
            # The vertical force on A′ at the layer: its share of the net load, plus the overburden.
            vertical = (load - removed * area) * share + overburden * area
            strength = tan_phi(self.soil, strengths), self.soil.cohesion * strengths.cohesion
            terms = bearing.drained_terms(base, *strength, overburden, weight, vertical)
        else:
            removed, overburden = (strata.total_stress(at, water) for at in (0, self.layer))
            terms = bearing.undrained_terms(base, self._cu(strengths), overburden)

        # The net resistance acts on the spread area, or on the effective area with the shear round
        # it, whichever gives less. The overburden at the base is then added back.
        net = bearing.resistance(terms) - overburden
        shear_per_metre = strata.side_shear(self.layer, water, strengths, drained=self.drained)
        side_shear = 2 * (width + length) * shear_per_metre
        capacity = np.minimum(net * spread_area, net * area + side_shear) + removed * area
        if self.layer:
            capacity = capacity * np.minimum(area / (_SLIVER * plan.area), 1)
        capacity = np.asarray(np.maximum(capacity, _LEAST_CAPACITY))
        return _Bearing(base, terms, weight, overburden, removed, spread_area, side_shear, capacity)

    def working(self, actions: Actions, strengths: Multipliers) -> Iterator[Line]:
        found, clause = self._solve(actions, strengths), "D.4" if self.drained else "D.3"
        base, depth = found.base, self.strata.tops[self.layer]
        yield from self._area_lines(actions)
        area = float(base.area)
        yield Line(
            "Effective area, A′",
            f"B′ L′ = {figures(base.width)} × {figures(base.length)}",
            area,
            "m²",
        )
        formula = "the share that reaches A′ at this depth" if depth else "the resultant"
        yield Line("Horizontal load, H", formula, float(base.horizontal), "kN")
        yield self._strength_line(strengths)
        stress = "effective" if self.drained else "total"
        formula = (
            f"{stress}, at {figures(self.strata.founding_depth + depth)} m below ground; "
            "the soil above the base is taken to weigh as the first layer does"
        )
        yield Line("Overburden, q", formula, float(found.overburden), "kPa")
        if self.drained:
            formula = (
                "submerged with water at this level, and in full with water B below; the water is "
                "at the level that gives this combination's uplift, or else at water_depth"
            )
            yield Line("Soil's weight, γ′", formula, float(found.weight), "kN/m³")
        names = _DRAINED_TERMS if self.drained else _UNDRAINED_TERMS
        for name, term in zip(names, found.terms, strict=True):
            yield Line(
                f"Term {name}", " × ".join(map(figures, term)), float(term.value), "kPa", clause
            )
        pressure = float(bearing.resistance(found.terms))
        formula = " + ".join(figures(term.value) for term in found.terms)
        yield Line("Resistance, R/A′", formula, pressure, "kPa", clause)
        formula = f"{figures(pressure)} × {figures(area)}"
        if depth:
            spread, sides = found.spread_area, found.side_shear
            net = figures(pressure - found.overburden)
            formula = f"assumed: 1 across to 2 down, through {figures(depth)} m"
            yield Line("Area of the spread load", formula, float(spread), "m²")
            formula = (
                f"assumed: {CLAY_SIDE_SHEAR} cu, or c′ + σ′v tan φ′, round A′ down to this layer"
            )
            yield Line("Shear in the layers above", formula, float(sides), "kN")
            formula = (
                f"with R/A′ − q = {net}: the lesser of {net} × {figures(spread)} and "
                f"{net} × {figures(area)} + {figures(sides)}, plus the overburden at the base, "
                f"{figures(found.removed)} × {figures(area)}"
            )
        if found.capacity <= _LEAST_CAPACITY:
            formula = "none: the load is outside the base, or too inclined"
        yield Line("Bearing resistance, R", formula, float(found.capacity), "kN", "6.5.2")


@dataclass(frozen=True)
class Friction(Mode):
    """Drained sliding on the underside: R = (V − U) tan δ (6.5.3).

    Neither c′ nor earth pressure on the sides is counted. `coefficient` is tan δ, and `source` is a
    phrase that says where it came from.
    """

    coefficient: float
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
        formula = f"{figures(strengths.friction)} × {figures(self.coefficient)}, from {self.source}"
        yield Line("Friction, tan δ", formula, friction)
        formula = f"(V − U) tan δ = ({_less_uplift(actions)}) × {figures(friction)}"
        capacity = float(self.demand_and_capacity(actions, strengths)[1])
        yield Line("Sliding resistance, R", formula, capacity, "kN", "6.5.3")


class Adhesion(_InLayer):
    """Undrained sliding on the underside: R is the lesser of A′cu and 0.4(V − U) (6.5.3).

    Earth pressure on the sides is not counted.
    """

    def demand_and_capacity(
        self, actions: Actions, strengths: Multipliers
    ) -> tuple[Floats, Floats]:
        capacity = np.minimum(self._area(actions) * self._cu(strengths), _WITH_A_GAP * actions.net)
        return actions.horizontal, np.asarray(np.maximum(capacity, _LEAST_CAPACITY))

    def working(self, actions: Actions, strengths: Multipliers) -> Iterator[Line]:
        yield _horizontal_line(actions)
        yield from self._area_lines(actions)
        yield self._strength_line(strengths)
        formula = (
            f"the lesser of A′cu = {figures(self._area(actions))} × "
            f"{figures(self._cu(strengths))} and "
            f"{_WITH_A_GAP}(V − U) = {_WITH_A_GAP} × ({_less_uplift(actions)})"
        )
        capacity = float(self.demand_and_capacity(actions, strengths)[1])
        yield Line("Sliding resistance, R", formula, capacity, "kN", "6.5.3")

    def _area(self, actions: Actions) -> Real:
        """Return the effective area A′, in m²."""
        width, length = self.rectangle.effective_sides(actions, self._load(actions))
        return width * length


def _less_uplift(actions: Actions) -> str:
    """Return V − U as text, with the numbers put in."""
    return f"{figures(actions.vertical)} − {figures(actions.uplift)}"


def _horizontal_line(actions: Actions) -> Line:
    """Return the printed line for the size of the horizontal load."""
    formula = f"√({figures(np.abs(actions.hx))}² + {figures(np.abs(actions.hy))}²)"
    return Line("Horizontal load, H", formula, float(actions.horizontal), "kN")
