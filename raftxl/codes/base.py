"""What a design code must supply. It knows nothing of meshes or of β.

Sizes are in mm, stresses in MPa, steel in mm² per metre, moments in kNm/m and shears in kN/m.
Lengths in plan are in m, but `d` is in mm even beside them.
Every method broadcasts over arrays, and is continuous wherever the clause allows.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, Self, TypeAlias

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.codes.combining import gravity_combination
from raftxl.lines import Line as Line
from raftxl.model.combination import Combination

Pair: TypeAlias = tuple[Real, Real]  # a demand, and the capacity that it must not pass
Purpose: TypeAlias = Literal["ultimate", "service", "cracking", "stability", "overturning"]


@dataclass(frozen=True)
class Strengths:
    """Material strengths in MPa, and the partial factors that divide them.

    Attributes:
        concrete: the code's own measure, which is the cube or the cylinder strength.
        fy: the yield strength of the steel.
        gamma_s: the factor on steel.
        gamma_c: the factor on concrete in bending.
        gamma_v: the factor on concrete in shear.
        for_beta: whether these are trial values in a search for β. The clauses then round off
            their corners and steps, which would trap the search. They also leave out two rules
            that are only for design: the least links, and the cap on the links' yield strength.
    """

    concrete: Real
    fy: Real
    gamma_s: float = 1.0
    gamma_c: float = 1.0
    gamma_v: float = 1.0
    for_beta: bool = False


@dataclass(frozen=True)
class Section:
    """A strip one metre wide. For punching, `d` and `area` are the code's means of both ways."""

    area: Real
    d: Real
    h: Real
    bar: Real = 0.0
    spacing: Real = 0.0

    @property
    def cover(self) -> Real:
        return self.h - self.d - self.bar / 2


@dataclass(frozen=True)
class PunchingRules:
    """Where perimeters lie, in effective depths from the face, and the floors on V_eff/V."""

    basic: float  # 1.5 or 2
    offsets: tuple[float, ...]  # rising; every perimeter to try, out to where links could end
    rounded: bool
    closed: float
    edge: float
    corner: float
    both_moments: bool  # whether the two moments' terms add in squares, or the worse is taken
    steel_width: float = 0.0  # depths each side of a column over which its steel is averaged

    def enhancement(self, offset: Real) -> Floats:
        """The factor on the concrete's strength at a perimeter inside the basic one."""
        return np.asarray(np.maximum(self.basic / np.asarray(offset), 1))


@dataclass(frozen=True)
class TensionRule:
    """A mean tensile stress σ in the slab's plane lowers its shear strength by `factor` σ.

    With `by_shear_span` that is multiplied by Vh/M, taken as at most 1.
    """

    factor: float
    clause: str
    by_shear_span: bool = False


@dataclass(frozen=True)
class GroundFactors:
    """One way to verify bearing and sliding. Strengths and resistances are divided by these."""

    name: str
    loads: tuple[Combination, ...]
    friction: float = 1.0  # on tan φ′ and c′
    undrained: float = 1.0
    bearing: float = 1.0
    sliding: float = 1.0


JCSS = "JCSS Probabilistic Model Code"
MOMENT_MODEL = (1.2, 0.15, JCSS)
PUNCHING_TESTS = "Deep, lightly reinforced slabs among the 336 tests that Siburg compiled"


class DesignCode(ABC):
    """Concrete codes are frozen dataclasses, so that they can be compared and hashed."""

    names: ClassVar[tuple[str, ...]]  # what the row `code` offers: one for each national annex
    name: str  # the one of `names` that this is
    concrete_row: str  # "fcu" or "fck"
    punching: PunchingRules
    shear_in_tension: TensionRule
    punching_in_tension: TensionRule
    crack_limit: float
    cover_deviation: float  # mm that the cover must exceed a bar's size by
    # Keys: combinations, stability, flexure, whole width, central band, ductility, beam shear,
    # punching face, punching, effective shear, links, link detailing, cracking, steel stress,
    # minimum steel, maximum steel, widest gap, narrowest gap, cover, bearing stress, bearing,
    # sliding.
    clauses: Mapping[str, str]
    # The mean and COV of test over prediction, and the source, for moment_model, shear_model and
    # punching_model.
    model_factors: Mapping[str, tuple[float, float, str]]
    gravity_factors: tuple[float, float]  # on G and on Q, in what `RAFT_RESULT` calls "ultimate"

    @classmethod
    @abstractmethod
    def spelt(cls, letters: str, category: str, equation: str) -> Self | None:
        """This code if `letters` are a way to spell its name, and otherwise None.

        `letters` is what the user typed, in lower case and with no spaces or punctuation. A code
        that has no use for `category` or `equation` ignores them.
        """

    @property
    @abstractmethod
    def edition(self) -> str:
        """As every output prints it."""

    @abstractmethod
    def combinations(
        self, purpose: Purpose, cases: Sequence[str], gamma_water: float | None = None
    ) -> list[Combination]:
        """The combinations of a job whose load cases, with "water" if it is wet, are `cases`.

        What holds under every code is left to the caller. It takes the cases of an exclusive kind
        one at a time, a reversible case either way, the uplift present and absent, and a
        patterned load only where it is adverse. `gamma_water` replaces the factor on uplift.
        """

    @abstractmethod
    def ground_factors(self, cases: Sequence[str]) -> list[GroundFactors]:
        """The ways to verify bearing and sliding under these load cases. All must pass."""

    def ultimate_combination(self, cases: Iterable[str]) -> Combination:
        """What "ultimate" stands for in `RAFT_RESULT`: the factored weights, with no wind."""
        return gravity_combination(*self.gravity_factors, cases)

    @abstractmethod
    def strengths(self, concrete: float, fy: float, gamma_s: float | None = None) -> Strengths:
        """With the code's factors. Refuses a grade or a `gamma_s` that the code does not allow."""

    @abstractmethod
    def moment_capacity(self, section: Section, strengths: Strengths) -> Floats: ...

    @abstractmethod
    def ductility(self, moment: Real, section: Section, strengths: Strengths) -> Pair: ...

    @abstractmethod
    def shear_strength(self, section: Section, strengths: Strengths) -> Floats:
        """One way, with no links."""

    @abstractmethod
    def mean_steel_ratio(self, along_x: Real, along_y: Real) -> Floats:
        """The As/bd that resists punching."""

    @abstractmethod
    def punching_strength(
        self, section: Section, strengths: Strengths, offset: Real, links: Real = 0.0
    ) -> Floats:
        """The stress that a perimeter at `offset` depths carries, with any enhancement.

        `links` is the area of legs over the plan area that they serve, or 0 where there are
        none. The result holds the code's upper limit and its least links, and never falls as
        `links` rises.
        """

    @abstractmethod
    def face_strength(self, strengths: Strengths) -> Floats: ...

    @abstractmethod
    def bearing_strength(self, strengths: Strengths) -> Floats:
        """Of plain concrete under a load that cannot spread."""

    @abstractmethod
    def face_length(self, length: Real, across: Real, along: Real, edges: Real, d: Real) -> Floats:
        """The m of a column's face that count, of the `length` that lies within the slab.

        The column is `across` by `along` m to its nearest free edge, and at `edges` of them.
        """

    @abstractmethod
    def edge_factor(self, length: Real, across: Real, along: Real, edges: Real, d: Real) -> Floats:
        """The factor on V beside a moment, on a perimeter of `length` m that runs to `edges`."""

    @abstractmethod
    def moment_shear(self, length: Real, side: Real, column_ratio: Real, modulus: Real) -> Floats:
        """What a moment of 1 kNm adds to V_eff, in kN.

        `side` is the perimeter's extent in m parallel to the axis of bending, `column_ratio` is
        c1/c2 with c1 along the eccentricity, and `modulus` is W = ∫|e| dl in m².
        """

    @abstractmethod
    def link_extent(self, outer: Real) -> Floats:
        """How many depths from the face links must run, if the first perimeter that needs none
        is at `outer` depths."""

    @abstractmethod
    def link_rules(
        self, bar: Real, pitch: Real, section: Section, strengths: Strengths
    ) -> dict[str, tuple[Real, Real, str]]:
        """Each rule on detailing by its title: the demand, the capacity and their unit."""

    @abstractmethod
    def crack_width(self, moment: Real, section: Section, strengths: Strengths) -> Floats:
        """Rises smoothly with the moment, and never rises with the area of steel."""

    @abstractmethod
    def steel_stress(self, moment: Real, section: Section, strengths: Strengths) -> Pair:
        """In service, and the limit up to which the crack formula holds."""

    @abstractmethod
    def minimum_steel(self, section: Section, strengths: Strengths) -> Floats: ...

    @abstractmethod
    def maximum_steel(self, h: Real) -> Floats: ...

    @abstractmethod
    def widest_gap(self, section: Section, *, under_load: bool) -> Floats:
        """The most clear distance between bars. `under_load` is at a column or a wall."""

    @abstractmethod
    def narrowest_gap(self, bar: Real) -> Floats: ...

    @abstractmethod
    def anchorage(self, bar: Real, h: Real) -> Floats: ...

    @abstractmethod
    def central_band(self, to_edge: Real, column: Real, d: Real) -> Floats:
        """The share of a footing's moment to be carried within 1.5d of its column, or 0.

        `to_edge`, from the column's centre to the farther edge, and `column` are in m.
        """

    @abstractmethod
    def working(
        self,
        limit_state: str,
        effect: float,
        section: Section,
        strengths: Strengths,
        offset: float = 0.0,
        links: float = 0.0,
    ) -> Iterator[Line]:
        """The lines from a section's steel and depth to its capacity (or crack width or stress).

        `limit_state` is a key of `clauses`: flexure, ductility, beam shear, punching face,
        punching, cracking or steel stress. `effect` is the moment, where that matters.
        """
