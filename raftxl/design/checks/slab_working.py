"""The working of a check of the slab, line by line, so that an engineer can verify it by hand.

A `Cut` holds sections placed at their effective depths, and `index` is always that of one section
in it. Its `components` are the figures from the analysis that make up its demand, under the worst
combination. Their order is set by each family of sections, in `raftxl.design.sections`. Forces and
moments are per metre of section, in kN and m, unless a line says otherwise. The local name `sums`
is the text of the arithmetic that a line shows.
"""

from collections.abc import Iterator

import numpy as np

from raftxl.arrays import Floats, greatest_in_groups, ranks
from raftxl.codes.base import DesignCode, Section
from raftxl.design import geometry
from raftxl.design.checks import wall_end_working
from raftxl.design.limit_states.assessed import Assessed
from raftxl.design.limit_states.provided_steel import ProvidedSteel
from raftxl.design.limit_states.results import Tried, describe_place
from raftxl.design.sections.family import AXES, BOTTOM, FACES, Cut
from raftxl.design.sections.perimeter_cut import COLUMNS, MOMENT_X, TENSION_X, PerimeterCut
from raftxl.design.sections.perimeters import FORM_NAMES
from raftxl.design.sections.strips import STEPS
from raftxl.design.sections.walls.end_cut import EndCut
from raftxl.lines import Line, figures

_MOST_TRIED = 5  # other sections that are listed after the one that governs


def of_section(steel: ProvidedSteel, assessed: Assessed, index: int) -> Iterator[Line]:
    """The working of one section: its depth, its demand, its steel and its capacity."""
    job, limit_state, cut = steel.job, assessed.limit_state, assessed.found.cut
    worst, resisting = assessed.found.worst[limit_state.purpose], assessed.resisting[index]
    components, effect = worst.components[index], max(float(worst.demand[index]), 0.0)
    section = Section(*map(float, vars(resisting.section).values()))
    length, where = float(geometry.lengths(cut.segments(index)).sum()), _where(steel, cut, index)
    from_tension = float(assessed.found.family.from_tension(components[None])[0])
    # In shear, the demand includes the strength that tension takes away. The working takes that
    # off the capacity instead, as the codes do.
    if assessed.lost_to_tension[index]:
        effect = max(effect - from_tension, 0.0)

    # The demand, from the analysis.
    yield from _depths(steel, cut, index)
    if cut.counts[index] < 1 and not isinstance(cut, PerimeterCut):
        why = "this check is fading in or out, so the forces below are multiplied by it"
        yield Line("Share that counts", why, float(cut.counts[index]))
    if isinstance(cut, PerimeterCut):
        yield Line("Perimeter", where)
        yield from _perimeter(job.code, cut, index, components, effect, float(section.d))
    elif isinstance(cut, EndCut):
        yield Line("Perimeter", where)
        yield from wall_end_working.shear_stress(cut, index, components, effect, float(section.d))
    elif limit_state.family == "lines":
        yield Line("Section", where, length, "m")
        yield from _shear(components, effect, float(section.d))
    else:
        yield Line("Strip", where, length, "m")
        yield from _moment(components, effect - from_tension, FACES[cut.sections.faces[index, 0]])
        if from_tension:
            yield from _tie(components, effect, from_tension, float(section.h), length)

    # The capacity, by the code. Crushing at a face and ductility do not depend on the steel area.
    if limit_state.kind not in ("punching face", "ductility"):
        yield from _steel(steel, cut, index)
    offset, links = float(resisting.offset), float(resisting.links)
    yield from job.code.working(limit_state.kind, effect, section, job.strengths, offset, links)
    if assessed.lost_to_tension[index]:
        yield from _weakening(job.code, assessed, index, length)
    yield from _tried(steel, assessed, index)


def _where(steel: ProvidedSteel, cut: Cut, index: int) -> str:
    """The section's place in the user's coordinates, and for a perimeter its distance and form."""
    where = describe_place(steel.job.frame.to_user(cut.segments(index)))
    if not isinstance(cut, PerimeterCut | EndCut):
        return where
    offset = cut.sections.offset[index]
    at = f"at {offset:g}d" if offset else "at the face"
    if isinstance(cut, EndCut):
        return f"{at}, open: {where}"
    return f"{at}, {FORM_NAMES[cut.factors.form[cut.perimeter[index]]]}: {where}"


def _depths(steel: ProvidedSteel, cut: Cut, index: int) -> Iterator[Line]:
    """The effective depth of each layer that counts, and their mean if both do."""
    stack, weights = steel.stack(cut.sections[index : index + 1]), cut.sections.weights[index]
    for axis in np.flatnonzero(weights):
        above = f" − {stack.beneath[0]:g}" if axis else ""
        sums = f"{stack.h[0]:g} − {steel.job.cover:g}{above} − {stack.bars[axis][0]:g}/2"
        yield Line(f"Effective depth, d{AXES[axis]}", sums, float(stack.depths[axis][0]), "mm")
    if weights.all():
        terms = (f"{figures(weights[axis])} × {stack.depths[axis][0]:g}" for axis in (0, 1))
        yield Line("Mean depth, d", " + ".join(terms), float(stack.d[0]), "mm")


def _steel(steel: ProvidedSteel, cut: Cut, index: int) -> Iterator[Line]:
    """The area of the bars in tension, in each direction that counts: the mat's and any extra."""
    sections, mat_share = cut.sections, cut.mat_share[index]
    stack = steel.stack(sections[index : index + 1])
    for axis in np.flatnonzero(sections.weights[index]).tolist():
        face, extra, share = sections.faces[index, axis], stack.extra[0], cut.share[index, axis]
        mat = steel.mats[2 * face + axis][sections.piece[index]]
        of_mat = figures(mat.area)
        if mat_share < 1:
            of_mat = f"{figures(mat_share)} × {of_mat}"
        text = f"T{mat.bar:g}@{mat.spacing:g}: {of_mat}"
        if share and extra.area and face == BOTTOM:
            text += f"; extra T{extra.bar:g}@{extra.spacing:g}: "
            text += f"{figures(share)} × {figures(extra.area)}"
        area = float(stack.area(axis, share, mat_share)[0])
        yield Line(f"Steel, {FACES[face]}, As{AXES[axis]}", text, area, "mm²/m")


def _moment(components: Floats, moment: float, face: str) -> Iterator[Line]:
    """How a strip's design `moment` comes from the analysis. `face` is the one in tension.

    A strip's components start with the moment in each of its `STEPS` lengths. A footing's whole
    width has fewer, of which the second is its total moment in kNm.
    """
    if len(components) < STEPS:
        total = float(components[1])
        yield Line("Moment at the face", "across the whole width, by analysis", total, "kNm")
        sums = "the strip's share of it, over the strip's width"
    else:
        mean, sign = float(components[:STEPS].mean()), f"tension at the {face} positive"
        yield Line("Mean moment", f"by analysis, with {sign}", mean, "kNm/m")
        twist = "mean of |mxy|, less where the other way is in compression"
        yield Line("Wood–Armer addition", twist, moment - mean, "kNm/m")
        sums = f"{figures(mean)} + {figures(moment - mean)}"
    yield Line("Design moment, M", sums, moment, "kNm/m")


def _tension_line(per_metre: float, length: float | None = None) -> Line:
    """The mean tension in the slab's plane and, given a section's `length`, the total on it."""
    sums = "from the horizontal loads"
    if length:
        sums += f", which pull with {figures(per_metre * length)} kN over this length"
    return Line("Mean tension, N", sums, per_metre, "kN/m")


def _tie(
    components: Floats, moment: float, added: float, h: float, length: float
) -> Iterator[Line]:
    """What tension in the slab's plane adds to a strip's moment.

    `moment` includes the part that is `added`. `h` is the thickness in mm, and `length` the strip's
    in m.

    Each force in the plane is stored among the components as a moment: the force times h/2. A strip
    has three moments for each of its `STEPS` lengths, then the tension in each, and then the shear.
    A footing's whole width has only one such force, the tension, which comes last.
    """
    half_thickness = h / 2000  # m
    tension = (
        components[-1] if len(components) < STEPS else components[3 * STEPS : 4 * STEPS].mean()
    )
    yield _tension_line(float(tension) / half_thickness, length)
    if len(components) > STEPS:
        shear = abs(float(components[4 * STEPS])) / half_thickness
        yield Line("Shear in the plane", "its mean, which the bars carry as tension", shear, "kN/m")
    rule = (
        "N h for bottom bars or N h/2 for top bars, and h/2 times any shear in the plane; more "
        "where the whole depth is in tension"
    )
    yield Line("Addition for the tension", rule, added, "kNm/m")
    yield Line(
        "Moment with the tension", f"{figures(moment - added)} + {figures(added)}", moment, "kNm/m"
    )


def _weakening(code: DesignCode, assessed: Assessed, index: int, length: float) -> Iterator[Line]:
    """What tension in the slab's plane takes from the strength in shear or punching.

    The loss in MPa is `rule.factor` × N/h × `enhancement`, where N is the tension in kN/m and h is
    in mm. The enhancement is that of a perimeter inside the basic one, or in beam shear any factor
    Vh/M. The loss is already known, so the figures for the working are found back from it. `length`
    is the section's, in m.
    """
    components = assessed.found.worst[assessed.limit_state.purpose].components[index]
    resisting, lost = assessed.resisting[index], float(assessed.lost_to_tension[index])
    h, d = float(resisting.section.h), float(resisting.section.d)
    if assessed.found.family.both_ways:  # punching
        rule = code.punching_in_tension
        enhancement = float(code.punching.enhancement(resisting.offset))
        tension = lost * h / (rule.factor * enhancement)
        yield _tension_line(tension)
    else:
        rule = code.shear_in_tension
        # Component 4 of a line is the loss before any factor Vh/M, times d.
        tension = float(components[4]) * h / (rule.factor * d)
        enhancement = lost * h / (rule.factor * tension)
        yield _tension_line(tension, length)
    symbols, sums = f"{rule.factor:g} N/h", f"{rule.factor:g} × {figures(tension)} / {h:g}"
    if rule.by_shear_span:
        yield Line("Shear span, Vh/M", "taken as at most 1", enhancement, clause=rule.clause)
        symbols, sums = f"{symbols} × Vh/M", f"{sums} × {figures(enhancement)}"
    elif enhancement > 1 + 1e-6:
        symbols, sums = (
            f"{symbols}, enhanced as the strength is",
            f"{sums} × {figures(enhancement)}",
        )
    yield Line("Loss of strength", f"{symbols} = {sums}", lost, "MPa", rule.clause)
    sums = f"{figures(assessed.capacity[index])} − {figures(lost)}, at least 0"
    yield Line("Strength in tension", sums, float(assessed.as_stated[1][index]), "MPa", rule.clause)


def _shear(components: Floats, shear: float, d: float) -> Iterator[Line]:
    """How a line's design `shear` comes from the analysis, and its stress at a depth of `d` mm.

    The first four components are the mean shear, the part that fans out from a heavier load, the
    mean moment over d, and the relief from load within d of the line.
    """
    mean, fanning, moment, spreading = components[:4].tolist()
    mean += min(spreading, 0)
    yield Line("Mean shear", "by analysis, less load within d of the section", mean, "kN/m")
    if fanning:
        yield Line("Left to a heavier load", "whose own sections check it", abs(fanning), "kN/m")
    yield Line("Mean moment", "positive with this face in tension", moment * d / 1000, "kNm/m")
    if shear < mean - abs(fanning) - 1e-6:
        yield Line("This face's share", "just past contraflexure", shear, "kN/m")
    yield Line("Shear stress, v", f"V/(b d) = {figures(shear)} / {figures(d)}", shear / d, "MPa")


def _perimeter(
    code: DesignCode, cut: PerimeterCut, index: int, components: Floats, per_metre: float, d: float
) -> Iterator[Line]:
    """From the loads inside a perimeter to its shear stress, at a depth of `d` mm.

    `per_metre` is the effective shear that the check used, in kN per metre of perimeter.
    """
    # The sign is +1 where the column punches downward, and −1 where it pulls upward.
    perimeter, sign = cut.perimeter[index], int(cut.sections.sign[index])
    length = float(cut.length[perimeter])
    yield Line("Its length, u", "less free edges and what openings shade", length, "m")
    columns, others, soil = (sign * components[COLUMNS:MOMENT_X]).tolist()
    net, moments = columns + others - soil, np.abs(components[MOMENT_X:TENSION_X])
    yield Line("Column load", "factored; " + ("downward" if sign > 0 else "upward"), columns, "kN")
    if cut.sections.offset[index]:
        inside = "other columns, walls, areas and self-weight, less uplift"
        yield Line("Other load inside", inside, others, "kN")
        yield Line("Soil reaction inside", "by analysis", soil, "kN")
        yield Line(
            "Shear, V", f"{figures(columns)} + {figures(others)} − {figures(soil)}", net, "kN"
        )

    # The effective shear is the greatest that any of the code's rules gives: the least multiple of
    # V, a multiple of V plus a term for either moment, or V plus both terms added in squares. Each
    # option is a value in kN and the text of its arithmetic.
    floor, per_moment = cut.factors.floor[perimeter], cut.factors.per_moment[perimeter]
    options = [(floor * net, f"{figures(floor)} × {figures(net)}, the floor for this form")]
    for base, rate, moment in zip(cut.factors.beside[perimeter], per_moment, moments, strict=True):
        sums = f"{figures(base)} × {figures(net)} + {figures(rate)}/m × {figures(moment)} kNm"
        options.append((base * net + rate * moment, sums))
    if code.punching.both_moments:
        added = np.abs(moments * per_moment)
        sums = (
            f"{figures(net)} + √({figures(added[0])}² + {figures(added[1])}²), from the two moments"
        )
        options.append((net + np.hypot(*added), sums))
    effective, sums = max(options, key=lambda option: option[0])
    clause = code.clauses["effective shear"]
    yield Line("Effective shear, Veff", sums, float(effective), "kN", clause)
    if (degree := float(cut.counts[index])) < 1:
        sums = f"{figures(degree)} × {figures(effective)}, as this check fades out for a long load"
        effective *= degree
        yield Line("Share checked as a column", sums, effective, "kN")
    if per_metre * length < effective - 1e-4 * abs(effective):
        effective = per_metre * length
        why = "the column barely presses down" if columns < 0 else "just past contraflexure"
        yield Line("These bars' share", why, effective, "kN")
    sums = f"Veff/(u d) = {figures(effective)} / ({figures(length)} × {figures(d)})"
    yield Line("Shear stress, v", sums, per_metre / d, "MPa")


def _tried(steel: ProvidedSteel, assessed: Assessed, index: int) -> Iterator[Line]:
    """The next most utilised sections of the same row of the table, each with its utilisation.

    Sections that lie on the same line or perimeter share a *site*. Only the worst at each is shown.
    """
    sites, ratio = assessed.found.sections.site, assessed.stated_utilisation
    others = (assessed.row == assessed.row[index]) & (sites != sites[index])
    rivals = np.flatnonzero(others & (ratio > 0))
    rivals = rivals[greatest_in_groups(sites[rivals], ratio[rivals])]
    for each in rivals[np.argsort(ranks(-ratio[rivals]), kind="stable")][:_MOST_TRIED].tolist():
        yield Tried("Also tried", _where(steel, assessed.found.cut, each), float(ratio[each]))
