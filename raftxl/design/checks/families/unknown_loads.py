"""Loads that may act but whose size is not known. Each gets a NOT CHECKED row in the table.

Such a row keeps the verdict from being PASS. This family also warns where a missing input of the
ground was given a cautious value, and where a wall or an area is checked as a column.
"""

from collections.abc import Iterator

from raftxl.design.checks.family import CheckFamily
from raftxl.design.checks.kinds import CheckKind
from raftxl.design.checks.statics import Statics
from raftxl.design.job import Job
from raftxl.design.limit_states.demand_and_capacity import ULTIMATE
from raftxl.design.limit_states.results import Check
from raftxl.model.ground import FOUNDING_DEPTH, WATER_DEPTH
from raftxl.model.raft import UNIT_WEIGHT
from raftxl.notices import warn

SELF_WEIGHT = CheckKind("self-weight", "Self-weight", ULTIMATE, source="input")
GROUNDWATER = CheckKind("groundwater", "Groundwater", ULTIMATE, source="input")


def _rows(statics: Statics) -> Iterator[Check]:
    """A NOT CHECKED row for each unknown load, after any warnings on the inputs."""
    job = statics.job
    _warn_of_assumptions(job)
    for load, is_column in zip(job.loads, job.layout.is_column, strict=True):
        if is_column and load.kind in ("wall", "area"):
            warn(f"{load.name} is small enough to punch, so it is checked as a column.")
    for kind, reason in _unknown_loads(job):
        yield kind.unchecked(job, reason)


def _missing_inputs(job: Job) -> list[str]:
    return [reason for _, reason in _unknown_loads(job)]


FAMILY = CheckFamily(
    kinds=(SELF_WEIGHT, GROUNDWATER),
    needs=Statics,
    rows=_rows,
    most_rows=2,
    inputs=(UNIT_WEIGHT, WATER_DEPTH, FOUNDING_DEPTH),
    missing_inputs=_missing_inputs,
)


def _warn_of_assumptions(job: Job) -> None:
    """Say which unfavourable values stand in for inputs that were left out."""
    ground = job.raft.strength
    if ground is None or (ground.founding_depth is None and not ground.layers):
        return
    if ground.water_depth is None:
        warn("raft has no water_depth, so the groundwater is taken to be at the surface.")
    if ground.founding_depth is None:
        warn("raft has no founding_depth, so bearing resistance is found with no overburden.")


def _unknown_loads(job: Job) -> Iterator[tuple[CheckKind, str]]:
    """The kind of each load whose size is not known, and the sentence that asks for it."""
    raft, ground = job.raft, job.raft.strength
    if raft.unit_weight is None:
        yield (
            SELF_WEIGHT,
            "Add the row unit_weight to raft: 25 kN/m³ for reinforced concrete, or 0 if the loads "
            "include the slab's weight.",
        )
    if ground is None or ground.underdrained or raft.water_pressure:
        return
    if ground.water_depth is not None and ground.founding_depth is None:
        yield (
            GROUNDWATER,
            "Add the row founding_depth to raft, since the uplift depends on how far the underside "
            "is below water_depth.",
        )
