"""Combinations of actions (EN 1990, Annex A1) and the factors on the ground (EN 1997-1, Annex A).

Each kind of variable load is one action, however many cases it has. The actions *lead* in turn:
the leading one takes its full factor, and those that *accompany* it take that factor times ψ0.
"""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from raftxl.codes.base import GroundFactors, Purpose
from raftxl.codes.combining import selections, variable_kinds
from raftxl.codes.eurocode.annexes import Annex
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.model.combination import Combination
from raftxl.model.load_kinds import DEAD, IMPOSED, WATER, WIND, LoadKind


class Psi(NamedTuple):
    """The shares of a variable action's characteristic value (EN 1990, Table A1.1)."""

    accompanying: float  # ψ0, which acts while another action leads
    sustained: float  # ψ2, the quasi-permanent share


EQUATIONS = ("6.10", "6.10ab")
CATEGORIES = {  # of imposed load, by the use of the floors
    "office": Psi(0.7, 0.3),
    "home": Psi(0.7, 0.3),
    "assembly": Psi(0.7, 0.6),
    "shop": Psi(0.7, 0.6),
    "parking": Psi(0.7, 0.6),
    "storage": Psi(1.0, 0.8),
}
_OTHER_NAMES = {"residential": "home", "domestic": "home", "retail": "shop", "shopping": "shop"}
ON_PERMANENT, ON_VARIABLE = 1.35, 1.5  # set B, for strength
_VARIABLE_ON_GROUND = 1.3  # set C, for the ground
_HOLDING, _UPSETTING = 0.9, 1.1  # set A, on permanent loads that help and hinder equilibrium


def category_named(name: str) -> str:
    """The key of `CATEGORIES` that the user means."""
    word = str(name).strip().casefold()
    word = _OTHER_NAMES.get(word, word.removesuffix("s"))
    if word not in CATEGORIES:
        raise RaftError(f"category is {quoted(name)}. {suggestion(word, CATEGORIES)}")
    return word


def equation_named(name: str | float) -> str:
    """The one of `EQUATIONS` that the user means. A cell turns 6.10 into 6.1, so that is taken."""
    letters = re.sub(r"[\W_]|and", "", str(name)[:100].casefold())
    if letters in ("610", "61"):
        return EQUATIONS[0]
    if letters in ("610ab", "610a610b"):
        return EQUATIONS[1]
    raise RaftError(f"equation is {quoted(name)}. Use {' or '.join(EQUATIONS)}.")


@dataclass(frozen=True)
class Combinations:
    """The combinations of one job, whose load cases have the names in `cases`."""

    annex: Annex
    category: str
    equation: str
    cases: tuple[str, ...]

    @property
    def psi(self) -> dict[LoadKind, Psi]:
        """ψ0 and ψ2 for every kind of variable load."""
        return {
            IMPOSED: CATEGORIES[self.category],
            WIND: Psi(self.annex.psi_wind, 0.0),
        }

    def of(self, purpose: Purpose, gamma_water: float | None) -> list[Combination]:
        """The combinations for one purpose. `gamma_water` replaces the factor on uplift."""
        if purpose == "service":
            return self._leading_in_turn(dead=1.0, leading=1.0, water=1.0)
        if purpose == "cracking":
            return self._quasi_permanent()
        if purpose == "ultimate":
            return self._ultimate(ON_PERMANENT if gamma_water is None else gamma_water)
        # What is left is flotation, whose purpose is called "stability", and overturning.
        water = self.annex.uplift if purpose == "stability" else _UPSETTING
        found = self._leading_in_turn(
            _HOLDING, ON_VARIABLE, water if gamma_water is None else gamma_water
        )
        return [replace(each, lifting=_UPSETTING) for each in found]

    def ground(self) -> list[GroundFactors]:
        """The annex's Design Approach. Water pressure is at the level given, with no factor."""
        set_b = tuple(self._ultimate(water=1.0))
        if self.annex.approach == 2:
            return [GroundFactors("Design Approach 2", set_b, bearing=1.4, sliding=1.1)]
        set_c = tuple(self._leading_in_turn(dead=1.0, leading=_VARIABLE_ON_GROUND, water=1.0))
        return [
            GroundFactors("Design Approach 1, combination 1", set_b),
            GroundFactors("Design Approach 1, combination 2", set_c, friction=1.25, undrained=1.4),
        ]

    def _ultimate(self, water: float) -> list[Combination]:
        """Equation 6.10, or 6.10a and 6.10b; and then 6.10 with 1.0 on a dead load that helps.

        `water` is the factor on uplift.
        """
        favourable = self._leading_in_turn(dead=1.0, leading=ON_VARIABLE, water=water)
        if self.equation == EQUATIONS[0]:
            return [*self._leading_in_turn(ON_PERMANENT, ON_VARIABLE, water), *favourable]
        by_610a = [
            self._combine(ON_PERMANENT, self._accompanying(acting, ON_VARIABLE), water)
            for acting in selections(variable_kinds(self.cases))
        ]
        # With no variable load, 6.10b lies between 6.10a and the form with 1.0G, so is left out.
        reduced = round(self.annex.xi * ON_PERMANENT, 9)
        by_610b = [
            self._combine(reduced, variable, water)
            for variable in self._variable_factors(ON_VARIABLE)
            if variable
        ]
        return [*by_610a, *by_610b, *favourable]

    def _quasi_permanent(self) -> list[Combination]:
        """The dead load with ψ2 of each variable load, under which cracks are checked."""
        lasting = [kind for kind in variable_kinds(self.cases) if self.psi[kind].sustained]
        return [
            self._combine(1.0, {kind: self.psi[kind].sustained for kind in acting}, 1.0)
            for acting in selections(lasting)
        ]

    def _leading_in_turn(self, dead: float, leading: float, water: float) -> list[Combination]:
        """Every combination with these factors on dead load, the leading action and uplift."""
        return [self._combine(dead, each, water) for each in self._variable_factors(leading)]

    def _variable_factors(self, leading: float) -> list[dict[LoadKind, float]]:
        """For each choice of variable actions, and each of them as the leader: their factors."""
        found: list[dict[LoadKind, float]] = []
        for acting in selections(variable_kinds(self.cases)):
            accompanying = self._accompanying(acting, leading)
            found += [accompanying | {kind: leading} for kind in acting] if acting else [{}]
        return found

    def _accompanying(self, acting: list[LoadKind], leading: float) -> dict[LoadKind, float]:
        """The factors on variable actions where they do not lead: ψ0 times the leader's."""
        return {kind: round(self.psi[kind].accompanying * leading, 9) for kind in acting}

    def _combine(self, dead: float, variable: dict[LoadKind, float], water: float) -> Combination:
        """The combination with these factors on dead load, variable loads and uplift."""
        return Combination.by_kind({DEAD: dead, WATER: water} | variable, self.cases)
