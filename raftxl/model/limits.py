"""What a raft is allowed in service: its bearing pressure, its movements and its cracks."""

from dataclasses import dataclass
from typing import Annotated

from raftxl.model.fields import check_inputs
from raftxl.model.input_spec import Group, Number
from raftxl.model.quantities import SLOPE

ALLOWABLE_PRESSURE = Number(
    "allowable_pressure",
    "Allowable bearing pressure",
    "kPa",
    5,
    20_000,
    group=Group.GROUND,
    details="It may be left out where the ground has a strength.",
).optional()
ALLOWABLE_SETTLEMENT = Number(
    "allowable_settlement",
    "Allowable settlement",
    "mm",
    0.5,
    2_000,
    group=Group.GROUND,
    details="Without it the verdict is at best INCOMPLETE.",
).optional()
ALLOWABLE_DISTORTION = SLOPE.named(
    "allowable_distortion",
    "Allowable angular distortion, as a ratio",
    group=Group.FACTORS,
    label="Allowable distortion",
    remark="As a ratio: 0.002 is 1 in 500",
).optional(1 / 500)
ALLOWABLE_CRACK = Number(
    "allowable_crack",
    "Allowable crack width",
    "mm",
    0.05,
    2,
    group=Group.FACTORS,
    details="Blank takes the code's own.",
).optional()
ALLOWABLE_TILT = SLOPE.named(
    "allowable_tilt",
    "Allowable tilt, as a ratio",
    group=Group.GROUND,
    label="Allowable tilt",
    remark="As a ratio: 0.0025 is 1 in 400",
    details="Tilt is the slope of the plane that best fits the settlement.",
    source="assumed",
).optional(1 / 400)


@dataclass(frozen=True)
class Limits:
    """What is allowed in service. With no pressure or no settlement, that check is not made.

    Args:
        pressure: the bearing pressure in kPa.
        settlement: mm.
        distortion: the angular distortion, as a ratio.
        crack: the crack width in mm. None takes the code's own.
        tilt: the slope of the plane that best fits the settlement, as a ratio.
    """

    pressure: Annotated[float | None, ALLOWABLE_PRESSURE] = None
    settlement: Annotated[float | None, ALLOWABLE_SETTLEMENT] = None
    distortion: Annotated[float, ALLOWABLE_DISTORTION] = ALLOWABLE_DISTORTION.default
    crack: Annotated[float | None, ALLOWABLE_CRACK] = None
    tilt: Annotated[float, ALLOWABLE_TILT] = ALLOWABLE_TILT.default

    def __post_init__(self) -> None:
        absent = [field for field, limit in vars(self).items() if limit is None]
        check_inputs(self, lambda name: name.replace("allowable_", "The allowable "), skip=absent)
