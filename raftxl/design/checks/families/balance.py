"""Flotation and overturning, which statics alone decide."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from raftxl.arrays import Floats, Ints, first_greatest
from raftxl.codes.base import Pair, Purpose
from raftxl.design.checks.family import CheckFamily, MendedBy
from raftxl.design.checks.kinds import CheckKind
from raftxl.design.checks.statics import Statics
from raftxl.design.effects import balance
from raftxl.design.effects.load_cases import Factored
from raftxl.design.limit_states.demand_and_capacity import ULTIMATE
from raftxl.design.limit_states.results import FAIL, Check
from raftxl.design.probabilistic.form import SectionProblem
from raftxl.lines import Line, figures

FLOTATION = CheckKind("flotation", "Flotation", ULTIMATE, "kN", clause="stability", has_beta=True)
OVERTURNING = CheckKind("overturning", "Overturning", ULTIMATE, "kNm", has_beta=True)


def _rows(statics: Statics) -> Iterator[Check]:
    job = statics.job
    holding = balance.holding_down(job.layout, statics.parts)
    holding[np.abs(holding) < 1e-6] = 0
    yield _worst(statics, FLOTATION.row(job), holding[:1], [""], "There is no uplift.")
    edges = [_about(edge) for edge in job.frame.to_user(balance.tipping_edges(job.layout))]
    yield _worst(statics, OVERTURNING.row(job), holding[1:], edges, "No load case tips the raft.")


FAMILY = CheckFamily(
    kinds=(FLOTATION, OVERTURNING),
    needs=Statics,
    rows=_rows,
    most_rows=2,
    inputs=("water_pressure", "gamma_water"),
    mended_by=MendedBy.WEIGHT,
)


def stands(checks: Iterable[Check]) -> bool:
    """Whether the raft of these checks neither floats nor overturns."""
    own = FLOTATION.name, OVERTURNING.name
    return all(check.status != FAIL for check in checks if check.kind in own)


def _worst(
    statics: Statics, check: Check, modes: Floats, names: list[str], exemption: str
) -> Check:
    """Each load that lifts or tips is factored as adverse, apart from those that hold down."""
    kinds, lifts = statics.kinds, np.maximum(-modes, 0)
    winds = np.flatnonzero(kinds == "wind")
    if not (lifts.any() or modes[:, winds].any()):
        return replace(check, exemption=exemption)
    dead, imposed, water = (
        lifts[:, kinds == kind].sum(axis=1) for kind in ("dead", "imposed", "water")
    )
    weight = np.maximum(modes, 0)[:, kinds == "dead"].sum(axis=1)
    # Uplift alone is the same limit state about any edge, and takes the same factors.
    tips = check.kind == OVERTURNING.name and (dead.any() or imposed.any() or len(winds))
    purpose: Purpose = "overturning" if tips else "stability"
    found = []
    for each in statics.job.code.combinations(purpose, statics.job.gamma_water):
        lifting = each.lifting_dead or each.dead
        calm = lifting * dead + each.imposed * imposed + each.water * water
        for wind in winds if each.wind else [None]:
            gust = np.zeros(len(modes)) if wind is None else each.wind * modes[:, wind]
            ratio = (calm + np.abs(gust)) / np.maximum(each.dead * weight, 1e-9)
            mode = int(first_greatest(ratio))
            factors = each.dead * (kinds == "dead") + each.water * (kinds == "water")
            factors += each.imposed * (kinds == "imposed") * (imposed[mode] > 0)
            if wind is not None:
                factors[wind] = -np.sign(gust[mode]) * each.wind
            text = str(Factored(tuple(statics.parts), tuple(factors.tolist())))
            if dead[mode] and lifting != each.dead:
                text += f", with {lifting:g} on the dead loads that lift"
            adverse = {
                "Dead loads that lift": (lifting, dead[mode]),
                "Imposed loads that lift": (each.imposed, imposed[mode]),
                "Groundwater": (each.water, water[mode]),
                "Wind": (each.wind, 0.0 if wind is None else abs(modes[mode, wind])),
            }
            own = replace(check, combination=text, where=names[mode])
            found.append((ratio[mode], _balanced(own, adverse, each.dead, weight[mode])))
    check = found[int(first_greatest([ratio for ratio, _ in found]))][1]
    return (
        statics.rated(check, _problems(statics, modes, weight), len(modes))
        if statics.space
        else check
    )


def _problems(statics: Statics, modes: Floats, weight: Floats) -> list[SectionProblem]:
    assert statics.space
    size = np.maximum(weight, 1e-3 * np.abs(modes).sum(axis=1) + 1e-9)

    def measure(components: Floats, _: Mapping[str, Floats], mode: Ints) -> Pair:
        return 0.1 * size[mode, None] - components[:, 0], 0.1 * size[mode, None]

    problems, every = [], np.arange(len(modes))
    for each in statics.space.scenarios().each(len(modes)):
        # The greatest imposed load of 50 years cannot be counted on to hold anything down.
        helps = (statics.kinds == "imposed") & (modes > 0) & ~each.windy[:, None]
        cases = replace(each, present=each.present * ~helps)
        problems.append(
            SectionProblem(statics.space, None, modes[:, None], (), measure, every, cases)
        )
    return problems


def _balanced(
    check: Check, adverse: Mapping[str, tuple[float, float]], factor: float, weight: float
) -> Check:
    """`adverse` holds the factor and the size of each kind of load that lifts or tips."""
    steps = [
        Line(name, f"{figures(by)} × {figures(size)}", float(by * size), check.unit)
        for name, (by, size) in adverse.items()
        if by * size
    ]
    demand, capacity = sum(float(each.value) for each in steps), float(factor * weight)
    terms = " + ".join(figures(float(each.value)) for each in steps)
    steps = [
        *[Line("Edge", check.where)] * bool(check.where),
        *steps,
        Line("Lifting or tipping", terms, demand, check.unit),
        Line(
            "Dead load that holds", f"{figures(factor)} × {figures(weight)}", capacity, check.unit
        ),
    ]
    return replace(check, demand=float(demand), capacity=capacity, steps=steps.copy)


def _about(edge: Floats) -> str:
    (x0, y0), (x1, y1) = np.round(edge, 3) + 0.0
    if x0 == x1 or y0 == y1:
        return f"about x = {x0:.10g}" if x0 == x1 else f"about y = {y0:.10g}"
    return f"about the line from ({x0:.10g}, {y0:.10g}) to ({x1:.10g}, {y1:.10g})"
