"""The first page: the raft, the verdict, the governing checks, β, quantities and every warning."""

import math

from reportlab.platypus import Flowable, Spacer

from raftxl.design.checks.checked import Checked
from raftxl.design.limit_states.demand_and_capacity import DETAILING, ULTIMATE
from raftxl.design.limit_states.results import FAIL, in_group, least_reliable, severity
from raftxl.report import pages
from raftxl.report.lettering import GREY
from raftxl.report.raft import bars, outline
from raftxl.report.raft.calculation import (
    ReportedRaft,
    by_kind,
    format_beta,
    format_input,
    format_number,
    format_ratio,
    tones,
)
from raftxl.report.sketch import Sketch

_SHARE = 0.62  # of the page's width, for the words beside the plan


def first_page(calculation: ReportedRaft) -> pages.Story:
    """The page that is signed. It has the notes on the inputs if they fit, or else their count."""
    checked = calculation.checked
    sketch = Sketch(
        checked.job.raft.plan.bounds, (1 - _SHARE) * pages.WIDTH, height=150, axes=False, above=2
    )
    outline.draw_slab(sketch, checked.job)
    facts = pages.table(_facts(calculation), header=False, width=_SHARE * pages.WIDTH - 4)
    widths = [_SHARE * pages.WIDTH, (1 - _SHARE) * pages.WIDTH]
    story = [
        *pages.heading("Summary"),
        *pages.long_heading(calculation.heading),
        pages.banner(str(calculation.verdict), "good" if calculation.verdict.passes else "bad"),
        pages.side_by_side(facts, sketch.drawing, widths=widths),
        *pages.subheading("The governing check of each kind, and of detailing"),
        _governing(checked),
        *pages.subheading("Warnings", room=30),
        *(pages.bullets(calculation.warnings) or pages.prose("There are none.")),
    ]
    signatures = f"Calculated by {'_' * 33}  Checked by {'_' * 33}  Date {'_' * 12}"
    ending = [Spacer(0, 12), *pages.prose(signatures, colour=GREY)]
    if calculation.notes:
        notes = [
            *pages.subheading("Notes on the inputs", room=0),
            *pages.bullets(calculation.notes),
        ]
        pointer = pages.prose(f"Section 3 has {len(calculation.notes)} notes on the inputs.")
        story += notes if pages.fits_a_page([*story, *notes, *ending]) else pointer
    return story + ending


def _facts(calculation: ReportedRaft) -> list[tuple[str, str]]:
    """The labelled rows beside the plan, from the raft's size down to its lowest β."""
    checked = calculation.checked
    raft, materials, ground = checked.job.raft, checked.job.materials, checked.job.raft.ground
    assert materials
    dead = math.fsum(each.dead.force for each in checked.job.loads)
    grade = checked.job.code.concrete_row
    size = f"{format_input(round(raft.length, 3))} × {format_input(round(raft.width, 3))} m"
    size = size if raft.is_rectangle else f"{format_number(raft.area, 1)} m² within {size}"
    others = sorted({each.thickness for each in raft.pieces} - {raft.thickness})
    elsewhere = f" (regions {', '.join(map(format_input, others))} m)" if others else ""
    mats = [f"{bars.described(each)} {each.bars}" for each in checked.schedule if each.is_main_mat]
    further = len(checked.schedule) - len(mats)
    weakest = least_reliable(in_group(checked.checks, ULTIMATE))
    lowest = weakest.beta if weakest else math.nan
    quantities = checked.quantities
    steel = f"{quantities.steel:.2f} t of steel"
    if quantities.links:
        steel += f" ({quantities.links:.2f} t in links)"
    return [
        ("Raft", f"{size}, {format_input(raft.thickness)} m thick{elsewhere}"),
        ("Loads", f"{len(checked.job.loads)}, whose dead load is {dead:,.0f} kN in all"),
        (
            "Ground",
            f"Springs, k = {format_input(ground.subgrade_modulus)} kN/m³"
            if ground.subgrade_modulus is not None
            else f"Elastic, Es = {', '.join(format_number(each.Es) for each in ground.layers)} MPa",
        ),
        (
            "Materials",
            f"{grade} {format_input(getattr(materials, grade))} MPa, fy "
            f"{format_input(materials.fy)} MPa, cover {format_input(materials.cover)} mm",
        ),
        ("Bars", "; ".join(mats) + (f"; and {further} further marks" if further else "")),
        ("Quantities", f"{quantities.concrete:.1f} m³ of concrete, {steel}"),
        *bars.cost(calculation),
        ("In service", _in_service(checked)),
        ("β", f"{format_beta(checked.beta)} against any ultimate failure of the raft in 50 years"),
        ("Lowest β", f"{format_beta(lowest)} of any one ultimate check"),
    ]


def _in_service(checked: Checked) -> str:
    """The worst settlement, pressure and contact in service, or why they are unknown."""
    found = checked.service
    if reason := next((each.why_missing for each in found.values() if each.why_missing), ""):
        return f"Not known. {reason}"
    settlement, pressure = (
        format_number(found[name].value, 1) for name in ("max_settlement", "max_pressure")
    )
    return (
        f"At worst {settlement} mm of settlement, {pressure} kPa on the soil, and "
        f"{found['contact'].value:.0%} of the base in contact"
    )


def _governing(checked: Checked) -> Flowable:
    """The table of the worst check of each kind, with all of detailing taken as one kind.

    A row's β is the lowest of its kind, which may be at another place. If several of a kind fail,
    their number follows the status. Checks that do not apply are left out.
    """
    rows = [["Check", "Place", "Demand", "Capacity", "Unit", "Utilisation", "Lowest β", "Status"]]
    worst = []
    applicable = [each for each in checked.checks if not each.exemption]
    kinds = by_kind(each for each in applicable if each.group != DETAILING)
    for checks in filter(None, [*kinds.values(), in_group(applicable, DETAILING)]):
        worst.append(check := max(checks, key=severity))
        betas = [each.beta for each in checks if not math.isnan(each.beta)]
        failing = sum(each.status == FAIL for each in checks)
        rows.append(
            [
                *(
                    check.title,
                    check.place,
                    format_number(check.demand),
                    format_number(check.capacity),
                    check.unit,
                ),
                *(format_ratio(check), format_beta(min(betas, default=math.nan))),
                f"{check.status} ({failing})" if failing > 1 else check.status,
            ]
        )
    return pages.table(rows, tones=tones(worst))
