"""Flotation and overturning, which statics alone decide.

A *mode* is one way for the raft to move as a rigid body: straight up, or about one side of its
outline's convex hull. A *part* is one load case on one load, or on all of them where they vary
together. A *kind* is a kind of load, such as dead or wind, and a *reversible* kind may act either
way. Flotation is in kN, and overturning in kNm.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from raftxl.arrays import Floats, Ints, first_greatest
from raftxl.codes.base import Pair, Purpose
from raftxl.design.checks.family import CheckFamily, MendedBy
from raftxl.design.checks.kinds import CheckKind
from raftxl.design.checks.statics import Statics
from raftxl.design.effects import balance, load_cases
from raftxl.design.effects.load_cases import Factored, LoadPart
from raftxl.design.limit_states.demand_and_capacity import ULTIMATE
from raftxl.design.limit_states.results import FAIL, Check
from raftxl.design.probabilistic.form import SectionProblem
from raftxl.lines import Line, figures
from raftxl.model.basis import GAMMA_WATER
from raftxl.model.combination import Combination
from raftxl.model.load_kinds import WATER, LoadKind, kinds_among
from raftxl.model.raft import WATER_PRESSURE

FLOTATION = CheckKind("flotation", "Flotation", ULTIMATE, "kN", clause="stability", has_beta=True)
OVERTURNING = CheckKind("overturning", "Overturning", ULTIMATE, "kNm", has_beta=True)


def _rows(statics: Statics) -> Iterator[Check]:
    """One row for flotation, and one for overturning about the worst edge."""
    job = statics.job
    # This is [mode, part]. Mode 0 is flotation, and each further one is tipping about an edge.
    holding = balance.holding_down(job.layout, statics.parts)
    holding[np.abs(holding) < 1e-6] = 0
    yield _worst(statics, FLOTATION.row(job), holding[:1], [""], exemption="There is no uplift.")
    edges = [_about(edge) for edge in job.frame.to_user(balance.tipping_edges(job.layout))]
    yield _worst(
        statics, OVERTURNING.row(job), holding[1:], edges, exemption="No load case tips the raft."
    )


FAMILY = CheckFamily(
    kinds=(FLOTATION, OVERTURNING),
    needs=Statics,
    rows=_rows,
    most_rows=2,
    inputs=(WATER_PRESSURE, GAMMA_WATER),
    mended_by=MendedBy.WEIGHT,
)


def stands(checks: Iterable[Check]) -> bool:
    """Whether neither flotation nor overturning fails, among these checks."""
    own = FLOTATION.name, OVERTURNING.name
    return all(check.status != FAIL for check in checks if check.kind in own)


def _worst(
    statics: Statics, check: Check, modes: Floats, names: list[str], exemption: str
) -> Check:
    """The row for the worst of some ways to float or overturn, under the worst combination.

    If β is wanted, the row has it, and its design points are recorded in `statics`.

    Args:
        check: the blank row to fill in.
        modes: [mode, part]: the force or moment with which each unfactored part holds the raft
            down. It is negative if the part lifts or tips the raft.
        names: the text that says where each mode is.
        exemption: the reason to give for N/A, if no load lifts or tips the raft.
    """
    kinds = kinds_among(part.case for part in statics.parts)
    is_of = {kind: load_cases.of_kind(statics.parts, kind) for kind in kinds}
    lifts = {
        kind: (np.abs(modes) if kind.reversible else np.maximum(-modes, 0))[:, own].sum(axis=1)
        for kind, own in is_of.items()
    }
    if not any(each.any() for each in lifts.values()):
        return replace(check, exemption=exemption)
    # Only a permanent load is counted on to hold the raft down.
    holds = {
        kind: np.maximum(modes, 0)[:, own].sum(axis=1)
        for kind, own in is_of.items()
        if kind.permanent
    }
    # If only uplift tips the raft, overturning is a form of flotation. It then takes the factors
    # for flotation, whose purpose is called "stability".
    tips = any(kind.reversible or lifts[kind].any() for kind in lifts if kind is not WATER)
    purpose: Purpose = "overturning" if check.kind == OVERTURNING.name and tips else "stability"
    found = [
        _worst_mode(statics.parts, alternative, check, modes, names, lifts, holds)
        for combination in statics.job.combinations(purpose)
        for alternative in combination.alternatives()
    ]
    check = found[int(first_greatest([ratio for ratio, _ in found]))][1]
    if not statics.space:
        return check
    weight = np.sum(list(holds.values()), axis=0)
    return statics.find_and_record_beta(check, _problems(statics, modes, weight))


def _worst_mode(
    parts: Sequence[LoadPart],
    combination: Combination,
    check: Check,
    modes: Floats,
    names: list[str],
    lifts: Mapping[LoadKind, Floats],
    holds: Mapping[LoadKind, Floats],
) -> tuple[float, Check]:
    """The utilisation of the worst mode under one combination, and the row for it.

    `lifts` and `holds` are [mode] for each kind: the unfactored sums of the parts that lift
    or tip the raft, and of those that hold it down. The two sums may take different factors. The
    other arguments are those of `_worst`.
    """
    factors = load_cases.factors_on(parts, combination)
    reversible = np.array([part.kind.reversible for part in parts])

    # Each term is its title, its factor and its size [mode]. A reversible load is adverse one
    # way or the other, whatever its sign.
    terms = []
    for kind, size in lifts.items():
        if not kind.reversible:
            on_lifting = combination.lifting if kind.permanent else None
            terms.append((kind.adverse_title, on_lifting or combination.factor_on(kind), size))
    for index in np.flatnonzero(reversible & (factors != 0)).tolist():
        title = parts[index].kind.adverse_title
        terms.append((title, factors[index], np.abs(modes[:, index])))
    demand = sum(factor * size for _, factor, size in terms)
    capacity = sum(combination.factor_on(kind) * size for kind, size in holds.items())
    ratio = demand / np.maximum(capacity, 1e-9)
    mode = int(first_greatest(ratio))

    # The combination's text shows a reversible load in its adverse direction. It leaves out any
    # variable load, other than uplift, that only helps.
    factors[reversible] *= -np.sign(modes[mode, reversible])
    for kind in lifts:
        if not (kind.permanent or kind is WATER or lifts[kind][mode]):
            factors[load_cases.of_kind(parts, kind)] = 0.0
    text = str(Factored(tuple(parts), tuple(factors.tolist())))
    for kind in holds:
        if lifts[kind][mode] and combination.lifting not in (None, combination.factor_on(kind)):
            text += f", with {combination.lifting:g} on the {kind.title}s that lift"

    adverse = [(title, factor, size[mode]) for title, factor, size in terms]
    holding = [(combination.factor_on(kind), size[mode]) for kind, size in holds.items()]
    own_row = replace(check, combination=text, where=names[mode])
    return ratio[mode], _with_figures(own_row, adverse, holding)


def _problems(statics: Statics, modes: Floats, weight: Floats) -> list[SectionProblem]:
    """The search for β, with one problem for each scenario of loading and every mode in each.

    `modes` is as in `_worst`, and `weight` is [mode]: the permanent load that holds the raft down.
    """
    assert statics.space
    # The weight is kept above zero, for a raft that has no permanent load to hold it down.
    size = np.maximum(weight, 1e-3 * np.abs(modes).sum(axis=1) + 1e-9)

    def measure(components: Floats, _: Mapping[str, Floats], mode: Ints) -> Pair:
        """A demand and a capacity whose difference is the net load that holds the raft down.

        The search needs a capacity above zero, so a tenth of the weight is added to both.
        """
        return 0.1 * size[mode, None] - components[:, 0], 0.1 * size[mode, None]

    problems, every = [], np.arange(len(modes))
    one_way = np.array([not part.kind.reversible for part in statics.parts])
    for each in statics.space.scenarios().each(len(modes)):
        # The greatest variable load of 50 years cannot be counted on to hold anything down.
        helps = statics.space.leads(each) & one_way & (modes > 0)
        cases = replace(each, present=each.present * ~helps)
        problems.append(
            SectionProblem(
                statics.space,
                ground=None,
                influence=modes[:, None],
                names=(),
                measure=measure,
                section=every,
                scenarios=cases,
            )
        )
    return problems


def _with_figures(
    check: Check, adverse: list[tuple[str, float, float]], holding: list[tuple[float, float]]
) -> Check:
    """The check with its demand, its capacity and its working.

    `adverse` has the title, the factor and the size of each load that lifts or tips the raft.
    `holding` has the factor and the size of each permanent load that holds it down.
    """
    steps = [
        Line(name, f"{figures(factor)} × {figures(size)}", float(factor * size), check.unit)
        for name, factor, size in adverse
        if factor * size
    ]
    demand = sum(float(each.value) for each in steps)
    capacity = float(sum(factor * size for factor, size in holding))
    held = " + ".join(f"{figures(factor)} × {figures(size)}" for factor, size in holding)
    terms = " + ".join(figures(float(each.value)) for each in steps)
    edge = [Line("Edge", check.where)] if check.where else []
    steps = [
        *edge,
        *steps,
        Line("Lifting or tipping", terms, demand, check.unit),
        Line("Dead load that holds", held, capacity, check.unit),
    ]
    return replace(check, demand=float(demand), capacity=capacity, steps=steps.copy)


def _about(edge: Floats) -> str:
    """The line through an edge [end, x and y], in words, such as "about x = 12"."""
    (x0, y0), (x1, y1) = np.round(edge, 3) + 0.0
    if x0 == x1 or y0 == y1:
        return f"about x = {x0:.10g}" if x0 == x1 else f"about y = {y0:.10g}"
    return f"about the line from ({x0:.10g}, {y0:.10g}) to ({x1:.10g}, {y1:.10g})"
