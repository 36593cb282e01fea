"""What a design must meet, and what it may use."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from raftxl.design.limit_states.demand_and_capacity import CENTRAL_BAND, ULTIMATE
from raftxl.design.limit_states.results import NOT_CHECKED, ROUNDING, Check
from raftxl.design.variables import SERVICE_BETA
from raftxl.errors import RaftError, quoted
from raftxl.model.reinforcement import BAR, SPACING, Bars
from raftxl.model.spans import Span, check_fields, check_flag, store

MAX_CHOICES = 12  # of bar size, and of spacing
TARGETS = ("raft", "check")
MEETS = ("both", "target")
SPANS = {
    "service_beta": Span("", 0, 8),
    "concrete_rate": Span("", 1e-6, 1e12),
    "steel_rate": Span("", 1e-6, 1e12),
    "min_thickness": Span("m", 0.1, 10),
    "max_thickness": Span("m", 0.1, 10),
}
TARGET_BETA = Span("", 0.5, 8)
PER_BETA = 0.3  # demand rises by about this fraction for each unit of β
LINKS_OVER_STEEL = 2.0  # links are slower to cut, bend and fix


@dataclass(frozen=True, kw_only=True)
class Brief:
    """What a design must meet, and what it may use.

    Args:
        target_beta: the β for ultimate limit states. None designs to the code.
        target: "raft" for the whole raft's β to meet it, or "check" for each check's alone.
        meet: "both" for a design to a target to meet the code too, or "target" for it not to.
        service_beta: the β for service checks, where there is a target. It does not apply to
            the allowable pressure, which already holds a factor of safety.
        links: whether punching links may be used.
        concrete_rate, steel_rate, links_rate: per m³ and per tonne, in any one currency. With no
            `links_rate`, links cost twice the steel's.
        bars, spacings: the sizes and spacings to choose from, in mm.
        min_thickness, max_thickness: m. Thickness goes in steps of 25 mm.
    """

    target_beta: float | None = None
    target: str = TARGETS[0]
    meet: str = MEETS[0]
    service_beta: float = SERVICE_BETA
    links: bool = False
    concrete_rate: float = 150.0
    steel_rate: float = 1200.0
    links_rate: float | None = None
    bars: tuple[float, ...] = (10, 12, 16, 20, 25, 32, 40)
    spacings: tuple[float, ...] = (100, 125, 150, 175, 200, 225, 250, 275, 300)
    min_thickness: float = 0.2
    max_thickness: float = 4.0

    def __post_init__(self) -> None:
        check_fields(self, SPANS)
        optional = {"target_beta": TARGET_BETA, "links_rate": SPANS["steel_rate"]}
        check_fields(self, optional, optional=True)
        for name, span in (("bars", BAR), ("spacings", SPACING)):
            if isinstance(listed := getattr(self, name), str) or not isinstance(listed, Iterable):
                raise RaftError(f"{name} is {quoted(listed)}. Give a list of sizes in mm.")
            given = {span.check(each, f"One of the option {name}") for each in listed}
            if not 0 < len(given) <= MAX_CHOICES:
                raise RaftError(
                    f"The option {name} lists {len(given)}; the limit is {MAX_CHOICES}."
                )
            store(self, **{name: tuple(sorted(given))})
        check_flag(self.links, "links")
        if self.meet not in MEETS:
            raise RaftError(f'meet is {quoted(self.meet)}. Use "both" or "target".')
        if self.target not in TARGETS:
            raise RaftError(f'target is {quoted(self.target)}. Use "raft" or "check".')
        if self.min_thickness > self.max_thickness:
            raise RaftError("The option min_thickness is above max_thickness. Raise max_thickness.")

    @cached_property
    def catalogue(self) -> list[Bars]:
        return [Bars(*each) for each in itertools.product(self.bars, self.spacings)]

    @property
    def rate_for_links(self) -> float:
        return self.links_rate or LINKS_OVER_STEEL * self.steel_rate

    def beta_for(self, group: str) -> float:
        assert self.target_beta
        return self.target_beta if group == ULTIMATE else self.service_beta

    @property
    def meets_code(self) -> bool:
        """Whether every check of the code binds, whatever its β."""
        return not self.target_beta or self.meet == "both"

    @property
    def is_for_whole_raft(self) -> bool:
        """Whether the whole raft's β has a target."""
        return bool(self.target_beta) and self.target == "raft"

    def beta_shortfall(self, check: Check) -> float:
        """How far a check's β is below its target: −∞ if it has none, and NaN if unknown."""
        if not self.target_beta or check.exemption or not check.answers_to_beta:
            return -math.inf
        return self.beta_for(check.group) - check.beta

    def code_shortfall(self, check: Check) -> float:
        """How far its utilisation is above 1: −∞ if that does not bind, and NaN if unknown."""
        if check.exemption:
            return -math.inf
        is_replaced = check.answers_to_beta or check.kind == CENTRAL_BAND.kind
        if is_replaced and not self.meets_code and check.status != NOT_CHECKED:
            return -math.inf
        return check.utilisation - 1 - ROUNDING

    def shortfall(self, check: Check) -> float:
        """How far a check is from being met, as a fraction of its demand.

        It is above 0 where the check is not met, and NaN if that is not known.
        """
        return float(np.maximum(self.code_shortfall(check), PER_BETA * self.beta_shortfall(check)))
