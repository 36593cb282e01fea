"""Each limit state's demand and capacity, written once for the code's check, β and design."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from raftxl.arrays import Real
from raftxl.codes import bearing_stress
from raftxl.codes.base import Pair, Purpose, Section, Strengths
from raftxl.design.job import Job

ULTIMATE, SERVICE, DETAILING = "ultimate", "service", "detailing"


@dataclass(frozen=True)
class BasicVariables:
    """Strengths and errors: nominal with the code's factors, or at a point of the random ones."""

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
        concrete, fy = values[job.code.concrete_row], values.get("fy", job.strengths.fy)
        strengths = Strengths(concrete, fy, for_beta=True)
        return cls(strengths, **{f.name: values[f.name] for f in fields(cls) if f.name in values})

    def as_built(self, section: Section) -> Section:
        return replace(section, area=self.steel * section.area, d=np.maximum(section.d + self.d, 1))


@dataclass(frozen=True)
class Resisting:
    """What resists at sections. `links` is the area of legs over the plan area that they serve."""

    section: Section
    offset: Real = 0.0
    links: Real = 0.0

    def __getitem__(self, index: Any) -> Self:
        values = np.broadcast_arrays(*vars(self.section).values(), self.offset, self.links)
        *section, offset, links = (each[index] for each in values)
        return type(self)(Section(*section), offset, links)


@dataclass(frozen=True, eq=False)
class LimitState:
    kind: str  # the key of its clause and of its working
    title: str
    unit: str
    family: str  # of the sections where it is checked
    purpose: Purpose  # of the combinations under which it is checked
    demand_and_capacity: Callable[[Job, Real, Resisting, BasicVariables], Pair]
    errors: tuple[str, ...] = ()  # the variables beside the concrete's strength; none has no β
    binds_target: bool = True  # whether it also binds a design to a target β
    one_row: bool = False  # whether only its worst place is listed

    @property
    def group(self) -> str:
        return ULTIMATE if self.purpose == "ultimate" else SERVICE

    @property
    def has_beta(self) -> bool:
        return bool(self.errors)

    def titled(self, check: str) -> str:
        joint = " " if self.family in ("faces", "perimeters") else ", "
        return f"{self.title}{joint}{check}" if check and not self.one_row else self.title


def _flexure(job: Job, moment: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    capacity = job.code.moment_capacity(basic.as_built(slab.section), basic.strengths)
    return basic.moment_effect * moment, basic.moment_model * capacity


def _beam_shear(job: Job, force: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    section = basic.as_built(slab.section)
    strength = job.code.shear_strength(section, basic.strengths)
    return basic.shear_effect * force / section.d, basic.shear_model * strength


def _punching(job: Job, force: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    section = basic.as_built(slab.section)
    strength = job.code.punching_strength(section, basic.strengths, slab.offset, slab.links)
    return basic.shear_effect * force / section.d, basic.punching_model * strength


def _crushing(job: Job, force: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    strength = job.code.face_strength(basic.strengths)
    stress = basic.shear_effect * force / basic.as_built(slab.section).d
    return stress, basic.punching_model * strength


def _bearing_stress(job: Job, stress: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    concrete = job.code.bearing_strength(basic.strengths)
    strength = bearing_stress.strength(concrete, slab.offset, basic.strengths)
    # The errors are those of a force, and of a section under axial load and bending.
    return basic.shear_effect * stress, basic.moment_model * strength


def _crack(job: Job, moment: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    section = basic.as_built(slab.section)
    width = job.code.crack_width(basic.moment_effect * moment, section, basic.strengths)
    return width, job.limits.crack or job.code.crack_limit


def _ductility(job: Job, moment: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    return job.code.ductility(moment, slab.section, basic.strengths)


def _steel_stress(job: Job, moment: Real, slab: Resisting, basic: BasicVariables) -> Pair:
    return job.code.steel_stress(moment, slab.section, basic.strengths)


_BENDING = ("d", "steel", "moment_effect")
_SHEAR = ("d", "steel", "shear_effect")
_PUNCHING = (*_SHEAR, "fy", "punching_model")

FLEXURE = LimitState(
    "flexure", "Flexure", "kNm/m", "strips", "ultimate", _flexure, (*_BENDING, "fy", "moment_model")
)
WHOLE_WIDTH = replace(FLEXURE, kind="whole width", family="widths")
CENTRAL_BAND = replace(FLEXURE, kind="central band", family="bands", errors=(), binds_target=False)
BEAM_SHEAR = LimitState(
    "beam shear", "Beam shear", "MPa", "lines", "ultimate", _beam_shear, (*_SHEAR, "shear_model")
)
PUNCHING = LimitState("punching", "Punching", "MPa", "perimeters", "ultimate", _punching, _PUNCHING)
CRUSHING = replace(PUNCHING, kind="punching face", family="faces", demand_and_capacity=_crushing)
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
OF_THE_SLAB = (
    *(FLEXURE, WHOLE_WIDTH, CENTRAL_BAND, BEAM_SHEAR, CRUSHING, PUNCHING, BEARING_STRESS),
    *(DUCTILITY, CRACKING, STEEL_STRESS),
)
