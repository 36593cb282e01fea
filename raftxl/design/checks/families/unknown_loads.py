"""The inputs without which a raft cannot be shown to pass."""

from collections.abc import Iterator

from raftxl.design.job import Job
from raftxl.design.limit_states.demand_and_capacity import ULTIMATE
from raftxl.design.limit_states.results import RAFT, Check
from raftxl.model.ground import layer_suffix
from raftxl.notices import warn


def input_checks(job: Job) -> Iterator[Check]:
    """A row, which is never checked, for each load that may act but whose size is not known."""
    for title, reason in _unknown_loads(job):
        yield Check(title.casefold(), title, RAFT, ULTIMATE, "input", not_checked_reason=reason)


def missing_inputs(job: Job) -> list[str]:
    """A sentence for each input whose lack leaves the verdict INCOMPLETE at any thickness."""
    reasons = [reason for _, reason in _unknown_loads(job)]
    reasons += [unknown_ground(job), unknown_stiffness(job)]
    reasons += [missing_limit(job, name) for name in ("pressure", "settlement")]
    return [reason for reason in reasons if reason]


def has_strength(job: Job) -> bool:
    """Whether the ground's strength is given, for any of its layers."""
    ground = job.raft.strength
    return ground is not None and (bool(ground.layers) or ground.has_unknown_layer)


def missing_limit(job: Job, name: str) -> str:
    """Why this limit in service must be added, or "" if it need not be."""
    if getattr(job.limits, name) or (name == "pressure" and has_strength(job)):
        return ""
    return f"Add the row allowable_{name} to raft."


def unknown_ground(job: Job) -> str:
    """Why bearing cannot be checked in all of the ground that could fail, or "" if it can."""
    strength, stiffness = job.raft.strength, job.raft.ground
    if strength is None or not has_strength(job):
        return ""
    number = len(strength.layers) + 1
    rows = "soil_weight{0}, and phi{0} or cu{0}".format(layer_suffix(number))
    if strength.has_unknown_layer:
        return f"Layer {number} has no strength. Add {rows}, to raft."
    # Elastic layers end on a rigid base. Springs say nothing of what lies below.
    known = strength.layers[-1].bottom
    if stiffness.layers:
        needed = stiffness.layers[-1].bottom
    else:
        needed = min(job.layout.raft.length, job.layout.raft.width)
    if known >= needed:
        return ""
    return (
        f"The ground's strength is given only to {known:g} m below the raft. For the ground "
        f"beneath, add {rows}. If the last layer goes on down, blank "
        f"soil_depth{layer_suffix(number - 1)}."
    )


def unknown_stiffness(job: Job) -> str:
    """Why the raft may move more than the analysis shows, or "" if every layer is in it."""
    strength, stiffness = job.raft.strength, job.raft.ground
    if strength is None or not stiffness.layers:
        return ""
    number = len(stiffness.layers) + 1
    if len(strength.layers) < number or strength.layers[-1].bottom <= stiffness.layers[-1].bottom:
        return ""
    return (
        f"Layer {number} has a strength but no stiffness. Add soil_poisson{number}, and "
        f"Es{number} or mv{number}, to raft."
    )


def warn_of_assumptions(job: Job) -> None:
    """Say which unfavourable values stand in for inputs that were left out."""
    ground = job.raft.strength
    if ground is None or (ground.founding_depth is None and not ground.layers):
        return
    if ground.water_depth is None:
        warn("raft has no water_depth, so the groundwater is taken to be at the surface.")
    if ground.founding_depth is None:
        warn("raft has no founding_depth, so bearing resistance is found with no overburden.")


def _unknown_loads(job: Job) -> Iterator[tuple[str, str]]:
    raft, ground = job.raft, job.raft.strength
    if raft.unit_weight is None:
        yield (
            "Self-weight",
            "Add the row unit_weight to raft: 25 kN/m³ for reinforced concrete, or 0 if the loads "
            "include the slab's weight.",
        )
    if ground is None or ground.underdrained or raft.water_pressure:
        return
    if ground.water_depth is not None and ground.founding_depth is None:
        yield (
            "Groundwater",
            "Add the row founding_depth to raft, since the uplift depends on how far the underside "
            "is below water_depth.",
        )
