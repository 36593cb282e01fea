"""Each limit state's demand and capacity, written once for the code's check, β and design.

Each function here takes the job, the effect at some sections, what resists there and the basic
variables. It returns the demand and the capacity, in the limit state's unit. All its arrays
broadcast together. The clauses themselves are in `raftxl.codes`.

The *effect* is the moment, shear or stress that the analysis gives. A *perimeter* is a line round a
column on which punching is checked, and *links* are upright legs of shear reinforcement.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from raftxl.arrays import Real
from raftxl.codes import bearing_stress
from raftxl.codes.base import Pair, Purpose, Section, Strengths
from raftxl.design.job import Job

# The three groups into which checks fall.
ULTIMATE, SERVICE, DETAILING = "ultimate", "service", "detailing"


@dataclass(frozen=True)
class BasicVariables:
    """The strengths and the errors with which a limit state is worked out.

    For the code's check the strengths carry its factors, and there are no errors. For β they are
    the values of the random variables at one point.

    Attributes:
        d: the error in effective depth, in mm, which is added to it.
        steel: multiplies the area of steel.
        moment_model, shear_model, punching_model: multiply the capacity that the code gives.
        moment_effect, shear_effect: multiply the moment or the shear that the analysis gives.
    """

    strengths: Strengths
    d: Real = 0.0
    steel: Real = 1.0
    moment_model: Real = 1.0
    shear_model: Real = 1.0
    punching_model: Real = 1.0
    moment_effect: Real = 1.0
    shear_effect: Real = 1.0

    @classmethod
    def at(cls, job: Job, values: Mapping[str, Any]) -> Self:
        """With these values of the random variables, by name, and no partial factors."""
        concrete, fy = values[job.code.concrete_row], values.get("fy", job.strengths.fy)
        strengths = Strengths(concrete, fy, for_beta=True)
        return cls(strengths, **{f.name: values[f.name] for f in fields(cls) if f.name in values})

    def as_built(self, section: Section) -> Section:
        """The section with the errors in its steel and depth. The depth stays at 1 mm or more."""
        return replace(section, area=self.steel * section.area, d=np.maximum(section.d + self.d, 1))


@dataclass(frozen=True)
class Resisting:
    """What resists at sections.

    Attributes:
        section: the steel and the depth.
        offset: a perimeter's distance from the face in effective depths. In bearing stress it is
            the factor by which spreading raises the concrete's strength.
        links: the area of the links' legs over the plan area that they serve.
    """

    section: Section
    offset: Real = 0.0
    links: Real = 0.0

    def __getitem__(self, index: Any) -> Self:
        values = np.broadcast_arrays(*vars(self.section).values(), self.offset, self.links)
        *section, offset, links = (each[index] for each in values)
        return type(self)(Section(*section), offset, links)


@dataclass(frozen=True, eq=False)
class LimitState:
    """One way in which the slab can fail.

    Attributes:
        kind: the key of its clause and of its working in a design code.
        title, unit: as the table of checks shows them.
        family: the name of the family of sections at which it is checked.
        purpose: picks the code's combinations under which it is checked.
        demand_and_capacity: its function, as the module describes.
        errors: the names of the random variables in its β, other than the concrete's strength, the
            loads and the ground's stiffness. If this is empty, the limit state has no β.
        binds_target: for a limit state with no β, whether a design must still meet it when a target
            β takes the place of the code's checks.
        one_row: whether the table lists only its worst place.
    """

    kind: str
    title: str
    unit: str
    family: str
    purpose: Purpose
    demand_and_capacity: Callable[[Job, Real, Resisting, BasicVariables], Pair]
    errors: tuple[str, ...] = ()
    binds_target: bool = True
    one_row: bool = False

    @property
    def group(self) -> str:
        return ULTIMATE if self.purpose == "ultimate" else SERVICE

    @property
    def has_beta(self) -> bool:
        return bool(self.errors)

    @property
    def is_punching(self) -> bool:
        """Whether it is checked on perimeters or at their faces, round columns or walls."""
        return self.kind in (PUNCHING.kind, CRUSHING.kind)

    @property
    def takes_links(self) -> bool:
        """Whether it is punching away from the face, which links can resist."""
        return self.kind == PUNCHING.kind

    def titled(self, ending: str) -> str:
        """The whole title of a row from its end, such as "Flexure, top x" from "top x"."""
        joint = " " if self.is_punching else ", "
        return f"{self.title}{joint}{ending}" if ending and not self.one_row else self.title


def _flexure(job: Job, moment: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    """The moment against the moment of resistance, in kNm/m."""
    capacity = job.code.moment_capacity(basic.as_built(slab.section), basic.strengths)
    return basic.moment_effect * moment, basic.moment_model * capacity


def _beam_shear(job: Job, force: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    """The stress from a shear `force` in kN/m, against the concrete's strength, in MPa."""
    section = basic.as_built(slab.section)
    strength = job.code.shear_strength(section, basic.strengths)
    return basic.shear_effect * force / section.d, basic.shear_model * strength


def _punching(job: Job, force: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    """The stress from `force` in kN per metre of perimeter, against the strength, in MPa.

    The strength counts any links.
    """
    section = basic.as_built(slab.section)
    strength = job.code.punching_strength(section, basic.strengths, slab.offset, slab.links)
    return basic.shear_effect * force / section.d, basic.punching_model * strength


def _crushing(job: Job, force: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    """The shear stress at a column's face, against the most that the code allows, in MPa."""
    strength = job.code.face_strength(basic.strengths)
    stress = basic.shear_effect * force / basic.as_built(slab.section).d
    return stress, basic.punching_model * strength


def _bearing_stress(job: Job, stress: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    """The stress under a load, against the strength with spreading or starter bars, in MPa."""
    concrete = job.code.bearing_strength(basic.strengths)
    strength = bearing_stress.strength(concrete, slab.offset, basic.strengths)
    # Bearing stress has no model errors of its own. The load takes the error of a shear force, and
    # the strength takes that of a section in bending.
    return basic.shear_effect * stress, basic.moment_model * strength


def _crack(job: Job, moment: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    """The width of crack under a moment in kNm/m, against its limit, in mm."""
    section = basic.as_built(slab.section)
    width = job.code.crack_width(basic.moment_effect * moment, section, basic.strengths)
    return width, job.limits.crack or job.code.crack_limit


def _ductility(job: Job, moment: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    """K = M/(b d² f), against the code's limit for a section with no compression steel."""
    return job.code.ductility(moment, slab.section, basic.strengths)


def _steel_stress(job: Job, moment: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    """The steel's stress under a moment in service, against its limit, in MPa."""
    return job.code.steel_stress(moment, slab.section, basic.strengths)


# The random variables that several limit states share.
_BENDING = ("d", "steel", "moment_effect")
_SHEAR = ("d", "steel", "shear_effect")
_PUNCHING = (*_SHEAR, "fy", "punching_model")

FLEXURE = LimitState(
    "flexure", "Flexure", "kNm/m", "strips", "ultimate", _flexure, (*_BENDING, "fy", "moment_model")
)
# A footing is also checked on the plain moment across its whole width, and on the share of that
# moment which the band near its column must carry.
WHOLE_WIDTH = replace(FLEXURE, kind="whole width", family="widths")
CENTRAL_BAND = replace(FLEXURE, kind="central band", family="bands", errors=(), binds_target=False)
BEAM_SHEAR = LimitState(
    "beam shear", "Beam shear", "MPa", "lines", "ultimate", _beam_shear, (*_SHEAR, "shear_model")
)
PUNCHING = LimitState("punching", "Punching", "MPa", "perimeters", "ultimate", _punching, _PUNCHING)
CRUSHING = replace(PUNCHING, kind="punching face", family="faces", demand_and_capacity=_crushing)
# The same two checks are made on the open perimeters round the ends and corners of walls.
END_PUNCHING = replace(PUNCHING, family="end perimeters")
END_CRUSHING = replace(CRUSHING, family="end faces")
BEARING_STRESS = LimitState(
    "bearing stress",
    "Bearing stress",
    "MPa",
    "bearings",
    "ultimate",
    _bearing_stress,
    ("fy", "shear_effect", "moment_model"),
    one_row=True,
)
DUCTILITY = LimitState(
    "ductility", "Ductility, K", "", "strips", "ultimate", _ductility, one_row=True
)
CRACKING = LimitState("cracking", "Crack width", "mm", "strips", "cracking", _crack, _BENDING)
STEEL_STRESS = LimitState(
    "steel stress",
    "Steel stress in service",
    "MPa",
    "strips",
    "service",
    _steel_stress,
    one_row=True,
)
# In the order of the table of checks.
OF_THE_SLAB = (
    FLEXURE,
    WHOLE_WIDTH,
    CENTRAL_BAND,
    BEAM_SHEAR,
    CRUSHING,
    END_CRUSHING,
    PUNCHING,
    END_PUNCHING,
    BEARING_STRESS,
    DUCTILITY,
    CRACKING,
    STEEL_STRESS,
)
