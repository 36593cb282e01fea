"""Load combinations (BS 8110-1, Table 2.1), and the overall factors on the ground.

Each function takes the names of the job's load `cases`, and puts a kind's factor on all its cases.
"""

from collections.abc import Sequence
from dataclasses import replace

from raftxl.codes.base import GroundFactors, Purpose
from raftxl.codes.combining import selections, variable_kinds
from raftxl.model.combination import Combination
from raftxl.model.load_kinds import DEAD, IMPOSED, WATER, WIND, LoadKind

# Table 2.1 has a column for imposed load and one for wind. Each variable load goes in one of them.
_TAKEN_AS = {IMPOSED: IMPOSED, WIND: WIND}
ON_DEAD, ON_IMPOSED, _ON_WIND, ON_WATER = 1.4, 1.6, 1.4, 1.4  # where the load is adverse
_ON_HELPING_DEAD = 1.0
_ALL_TOGETHER = 1.2  # on every load, where imposed load and wind act at once
# BS 8110 leaves the ground to BS 8004. These are the customary factors of safety.
ON_BEARING, ON_SLIDING = 3.0, 1.5


def combinations(
    purpose: Purpose, cases: Sequence[str], gamma_water: float | None
) -> list[Combination]:
    """The combinations for one purpose, as `DesignCode.combinations` describes.

    A load may help, so the ultimate combinations also take the dead load at 1.0, and leave out each
    variable load in turn.
    """

    def combine(dead: float, acting: list[LoadKind], factor: float, water: float) -> Combination:
        factors = {DEAD: dead, WATER: water} | dict.fromkeys(acting, factor)
        return Combination.by_kind(factors, cases)

    kinds = variable_kinds(cases)
    if purpose in ("service", "cracking"):
        return [combine(1.0, acting, 1.0, 1.0) for acting in selections(kinds)]

    water = ON_WATER if gamma_water is None else gamma_water
    imposed = selections([kind for kind in kinds if _TAKEN_AS[kind] is IMPOSED])
    winds = [[kind] for kind in kinds if _TAKEN_AS[kind] is WIND]
    on_dead = (ON_DEAD, _ON_HELPING_DEAD)
    # Dead load with either imposed load or wind, and then with both together.
    apart = [combine(dead, acting, ON_IMPOSED, water) for dead in on_dead for acting in imposed]
    apart += [combine(dead, wind, _ON_WIND, water) for dead in on_dead for wind in winds]
    together = [
        combine(_ALL_TOGETHER, acting + wind, _ALL_TOGETHER, min(water, _ALL_TOGETHER))
        for acting in imposed
        for wind in winds
        if acting
    ]
    if purpose == "ultimate":
        return [*apart, *together]

    # For stability there are more: 1.0 on the dead loads that hold the raft down, with 1.4 on those
    # that lift it.
    lightest = [each for each in apart if each.factor_on(DEAD) == _ON_HELPING_DEAD]
    return [*apart, *together, *(replace(each, lifting=ON_DEAD) for each in lightest)]


def ground_factors(cases: Sequence[str]) -> GroundFactors:
    """The one way in which bearing and sliding are verified: overall factors on service loads."""
    return GroundFactors(
        f"overall factors of {ON_BEARING:g} on bearing and {ON_SLIDING:g} on sliding, on service "
        "loads",
        tuple(combinations("service", cases, None)),
        bearing=ON_BEARING,
        sliding=ON_SLIDING,
    )
