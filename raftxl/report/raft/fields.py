"""The values for the contour plots: envelopes over the combinations that the checks used."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from raftxl.arrays import Floats
from raftxl.design.checks.checked import Checked
from raftxl.design.checks.families import balance
from raftxl.design.effects.load_effects import Demand, LoadEffects, Parts
from raftxl.design.sections.strips import wood_armer
from raftxl.notices import collect_warnings

_MOMENTS = (
    "Wood–Armer moments at points, the worst of the ultimate combinations. The checks take means "
    "over strips, which are lower than the peaks."
)


@dataclass(frozen=True)
class Plot:
    title: str
    words: str
    values: Floats | None  # None if no combination could be solved; `words` then say why
    decimals: int


def plots(checked: Checked, points: Floats) -> Iterator[Plot]:
    """`points` are in the user's coordinates. Moments are in the axes of the bars."""
    job = checked.job
    with collect_warnings():  # the checks have given them
        effects = LoadEffects(job, stands=balance.stands(checked.checks))
    points = job.frame.from_user(points)

    def settlement(parts: Parts) -> Floats:
        return parts.solution.at(("settlement",), points)

    def pressure(parts: Parts) -> Floats:
        return parts.solution.bearing_pressure_at(points)[:, None]

    @cache
    def moments(parts: Parts) -> Floats:
        return parts.solution.at(("mx", "my", "mxy"), points)

    def plot(
        title: str, words: str, purpose: str, of: Callable[[Parts], Floats], demand: Demand
    ) -> Plot:
        worst, gap = effects.worst(of, demand, [purpose]).get(purpose), effects.gaps[purpose]
        if worst is None:
            return Plot(title, gap, None, 0)
        words += f" Some are missing. {gap}" * bool(gap)
        return Plot(title, words, worst.demand.round(4), int(np.abs(worst.demand).max() < 100))

    greatest = "The greatest of the combinations in service"
    mean = ", as a mean over 1 m²." if job.raft.ground.is_continuum else "."
    yield plot("Settlement (mm)", f"{greatest}.", "service", settlement, _itself)
    yield plot("Soil pressure (kPa)", greatest + mean, "service", pressure, _itself)
    for face, sign in (("bottom", 1), ("top", -1)):
        for axis, name in enumerate("xy"):
            title = f"Design moment for the {face} bars along {name} (kNm/m)"
            yield plot(title, _MOMENTS, "ultimate", moments, partial(_design_moment, sign, axis))


def _itself(components: Floats) -> Floats:
    return components[:, 0]


def _design_moment(sign: int, axis: int, moments: Floats) -> Floats:
    along, across = sign * moments[:, axis], sign * moments[:, 1 - axis]
    return np.maximum(wood_armer(along, across, moments[:, 2]), 0)
