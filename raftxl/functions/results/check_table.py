"""Lays out the result of RAFT_CHECKS."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from raftxl.caching import remembered
from raftxl.cells import Cell, Rows
from raftxl.design.checks.checked import Checked
from raftxl.design.checks.run import check_raft
from raftxl.design.limit_states import results
from raftxl.design.limit_states.demand_and_capacity import SERVICE, ULTIMATE
from raftxl.design.limit_states.results import Check
from raftxl.design.sizing.brief import TARGET_BETA, Brief
from raftxl.functions.ranges.options import ROWS, cut_note, fit_rows, read_options
from raftxl.functions.ranges.raft_job import JOB_OPTIONS, MISSING, read_job, shown
from raftxl.functions.ranges.raft_range import read_raft
from raftxl.functions.results import check_details
from raftxl.functions.results.plan_table import plan_table
from raftxl.functions.results.shapes_table import shapes_table
from raftxl.model.input_spec import Keyword, Text
from raftxl.notices import collect_warnings, warn

HEADER = (
    *("limit state", "place", "demand", "capacity", "unit", "utilisation", "beta", "status"),
    *("clause", "combination", "group", "note"),
)
SUMMARY = (
    *(f"Governing, {group}" for group in results.GROUPS),
    *(f"Lowest beta, {group}" for group in (ULTIMATE, SERVICE)),
    *("pf, lower bound", "pf, upper bound", "Verdict"),
)

_SHOWS = ("table", "checks", "summary", "reason", "plan", "shapes", *check_details.TABLES)
OPTIONS = (
    *JOB_OPTIONS,
    TARGET_BETA,
    Keyword(
        "show",
        "What to give",
        _SHOWS,
        details="`plan` is for drawing, and `shapes` reads a table of corners that is given as "
        "`raft`. `reason` (the verdict's) and `basis_text` are each one text. `service` has the "
        "worst results in service. `working` is that of one check, and `punching` and `flexure` "
        "that of the worst of their kind. `shares` and `point` are its β's shares and design "
        "point. `ground` is β against the ground's scatter.",
    ).optional("table"),
    Text(
        "row",
        "The check to show: its limit state, then its place in brackets",
        details="As `Beam shear, x (C1)`. Blank is the governing check.",
    ).optional(),
    MISSING,
    ROWS,
)

_check = remembered(4)(check_raft)


def checked(raft: Rows, loads: Rows, variables: Rows | None, options: Rows | None) -> Checked:
    """The checks of these ranges, with the warnings from reading them too."""
    with collect_warnings() as said:
        found = _check(*read_job(read_raft(raft), loads, variables, read_options(options, OPTIONS)))
    for message in said:
        warn(message)
    return replace(found, warnings=tuple(said))


def check_table(raft: Rows, loads: Rows, variables: Rows | None, options: Rows | None) -> Rows:
    settings = read_options(options, OPTIONS)
    show, height = settings["show"], settings["rows"]
    if show == "plan":
        return plan_table(raft, loads, height)
    if show == "shapes":
        return fit_rows(shapes_table(raft), height)
    found = checked(raft, loads, variables, options)
    if show in check_details.TABLES:
        table = check_details.TABLES[show](found, settings["row"], height)
    elif show == "reason":
        reason = verdict_with_target(found, settings)[1]
        table = [[f"{reason}." if reason else ""]]
    else:
        ending = [] if show == "checks" else _summary(found, settings)
        room = height and height - len(ending) - 1
        table = [[*HEADER], *([] if show == "summary" else _body(found.checks, room)), *ending]
    return fit_rows(shown(table, settings["missing"]), height)


def verdict_with_target(found: Checked, settings: Mapping[str, Any]) -> tuple[str, str]:
    """The verdict and its reason. With a target β, a PASS needs both it and the code."""
    verdict, _, reason = results.describe_verdict(found.checks).partition(": ")
    if not (target := settings["target_beta"]):
        return verdict, reason
    brief = Brief(target_beta=target, service_beta=settings["service_beta"])
    misses = [(brief.beta_shortfall(c), f"{c.name} has β = {c.beta:.2f}") for c in found.checks]
    # A low β on a strength that was only assumed shows no more than that the strength is needed.
    certain = [
        miss for miss, check in zip(misses, found.checks, strict=True) if not check.assumption
    ]
    if settings["target"] == "raft":
        misses.append((target - found.beta, f"the whole raft has β = {found.beta:.2f}"))
        certain.append((target - found.beta_as_given, misses[-1][1]))
    code = {results.PASS: "The code is met", results.FAIL: f"The code is not met: {reason}"}
    said = code.get(verdict, f"The code's checks are incomplete: {reason}")
    if worst := _worst_miss(certain):
        return results.FAIL, f"{said}. The target β of {target:g} is not met: {worst}"
    if worst := _worst_miss(misses):
        weakest = results.least_reliable(check for check in found.checks if check.assumption)
        assert weakest and weakest.assumption  # noqa: PT018
        verdict = results.INCOMPLETE if verdict == results.PASS else verdict
        basis = f"{weakest.assumption.value}. {weakest.assumption.remedy}".removesuffix(".")
        return (
            verdict,
            f"{said}. The target β of {target:g} is not shown to be met: {worst}, on {basis}",
        )
    if any(math.isnan(each) for each, _ in misses):
        verdict = results.INCOMPLETE if verdict == results.PASS else verdict
        return verdict, f"{said}. Some β values are missing, so the target is not shown to be met"
    return verdict, f"{said}. The target β of {target:g} is met"


def _worst_miss(misses: Sequence[tuple[float, str]]) -> str:
    """The text of the greatest shortfall, or "" if none is above 0."""
    return max((each for each in misses if each[0] > 0), default=(0, ""))[1]


def _body(checks: Sequence[Check], room: int | None) -> Rows:
    """Where there is too little room, the least utilised rows give way."""
    if room is None or len(checks) <= room:
        return [*map(_row, checks)]
    kept = set(sorted(checks, key=results.severity, reverse=True)[: max(room - 1, 0)])
    note = cut_note(len(checks) - len(kept), "lesser")
    return [*(_row(check) for check in checks if check in kept), [note, *[""] * (len(HEADER) - 1)]]


def _row(check: Check) -> list[Cell]:
    return [
        *(check.title, check.place, check.demand, check.capacity, check.unit, check.utilisation),
        *(check.beta, check.status, check.clause, check.combination, check.group),
        check.note or check.where,
    ]


def _summary(found: Checked, settings: Mapping[str, Any]) -> Rows:
    """Always the same rows, so that a sheet can refer to them."""
    groups = [results.in_group(found.checks, group) for group in results.GROUPS]
    rated = [[check for check in group if check.answers_to_beta] for group in groups[:2]]
    chosen = [*map(results.most_utilised, groups), *map(results.least_reliable, rated)]
    low, high = results.failure_bounds(found.checks)
    verdict, reason = verdict_with_target(found, settings)
    notes = [f"{reason}." * bool(reason), *found.warnings, *found.omissions]
    # A released sheet ends this note with a full stop of its own.
    note = " ".join(filter(None, notes)).removesuffix(".")
    rows = [
        *(
            _row(replace(check, place=check.name, group="summary"))
            if check
            else _remark(math.nan, results.NOT_CHECKED, "")
            for check in chosen
        ),
        _remark(low, "", "The largest ultimate pf"),
        _remark(high, "", "The sum of the ultimate pf"),
        _remark(math.nan, verdict, note, found.beta, found.job.code.edition),
    ]
    return [[title, *row[1:]] for title, row in zip(SUMMARY, rows, strict=True)]


def _remark(
    value: float, status: str, note: str, beta: float = math.nan, clause: str = ""
) -> list[Cell]:
    return ["", "raft", value, math.nan, "", math.nan, beta, status, clause, "", "summary", note]
