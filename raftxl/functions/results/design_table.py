"""Reads the options of RAFT_DESIGN, and lays out its result.

The result is rows of a label and a value. Placed under `raft`, they replace its thickness and bars.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from raftxl.caching import remembered
from raftxl.cells import Cell, Rows
from raftxl.design.limit_states import results
from raftxl.design.limit_states.demand_and_capacity import SERVICE, ULTIMATE
from raftxl.design.sizing.brief import BAR_SIZES, SPACINGS, Brief
from raftxl.design.sizing.result import Design
from raftxl.design.sizing.thickness import cheapest_raft
from raftxl.errors import RaftError
from raftxl.functions.ranges.options import ROWS, fit_rows, read_options
from raftxl.functions.ranges.raft_job import DESIGN_OPTIONS, JOB_OPTIONS, MISSING, read_job, shown
from raftxl.functions.ranges.raft_range import DESIGN_RESULTS, read_raft
from raftxl.functions.results.kept_tables import kept
from raftxl.model.fields import fields_from
from raftxl.model.input_spec import Flag, Number
from raftxl.model.reinforcement import BAR, MATS, SPACING, Reinforcement

OPTIONS = (
    *JOB_OPTIONS,
    *DESIGN_OPTIONS,
    Flag("run", "FALSE skips the search, and leaves every value missing").optional(True),
    Flag("keep", "TRUE keeps the result on disk, for when the workbook is reopened").optional(
        False
    ),
    MISSING,
    ROWS,
)
CLOSING_ROWS = ("raft_beta", "design_code")  # they follow the rows of bars

_design = remembered(4)(cheapest_raft)


def design_table(
    raft: Rows, loads: Rows, target: float | None, variables: Rows | None, options: Rows | None
) -> Rows:
    """The design's rows, for the code or for a `target` β. With `run=no` every value is missing."""
    settings = read_options(options, OPTIONS)
    table: Rows = [[label, math.nan] for label in ("thickness", *MATS, *DESIGN_RESULTS)]

    def search() -> Rows:
        design = designed(raft, loads, target, variables, options)
        given = Reinforcement(read_raft(raft, design.thickness).bars)
        return _rows(design, target, links=settings["links"] or given.has_links)

    if settings["run"]:
        arguments = raft, loads, target, variables, settings
        table = kept(arguments, search) if settings["keep"] else search()
    return fit_rows(shown(table, settings["missing"]), settings["rows"])


def designed(
    raft: Rows, loads: Rows, target: float | None, variables: Rows | None, options: Rows | None
) -> Design:
    """The cheapest raft for these ranges. The last few are remembered, since a search is slow."""
    settings = read_options(options, OPTIONS)
    brief = _brief(target, settings)
    given = read_raft(raft, thickness=brief.min_thickness)
    job = read_job(given, loads, variables, settings)[0]
    if job.materials is None:
        needed = (job.code.concrete_row, "fy", "cover")
        absent = [name for name in needed if given.for_checks[name] is None]
        raise RaftError(f"raft has no {' or '.join(absent)}, which a design needs. Add it.")
    # The job is the cache's key, so remove from it what cannot change the design: the thickness
    # that was typed, and whether bars were typed for a region with its own thickness, which gets
    # its own mats in any case.
    thick = {region.name.casefold() for region in job.raft.regions if region.thickness}
    job = replace(job.with_thickness(brief.min_thickness), own_mats=job.own_mats - thick)
    return _design(job, brief)


def _brief(target: float | None, settings: Mapping[str, Any]) -> Brief:
    """What the design must meet and may use, from the options."""
    lists = {
        option.name: _listed_sizes(settings[option.name], size, option.name) or option.default
        for option, size in ((BAR_SIZES, BAR), (SPACINGS, SPACING))
    }
    return Brief(**fields_from(Brief, {**settings, **lists, "target_beta": target}))


def _listed_sizes(text: object, size: Number, option: str) -> tuple[float, ...]:
    """The sizes in mm from text such as "T12 T16" or "@100, @150". Empty if none was typed."""
    if not isinstance(text, str):
        return ()
    words = [word.lstrip("THYthy@") for word in re.split(r"[\s,/]+", text)]
    return tuple(size.read(word, f"One of the option {option}") for word in words if word)


def _rows(design: Design, target: float | None, *, links: bool) -> Rows:
    """The thickness and the mats, the design's figures, its other bars, and `CLOSING_ROWS`.

    With `links`, each load has a row for its links too.
    """
    checked, bars = design.checked, design.reinforcement
    ultimate, service = (results.in_group(checked.checks, group) for group in (ULTIMATE, SERVICE))
    weakest, most_utilised = results.least_reliable(ultimate), checked.governing
    least_serviceable = results.least_reliable(c for c in service if c.answers_to_beta)
    assert weakest and least_serviceable  # noqa: PT018
    values: tuple[Cell, ...] = (
        *(weakest.beta, least_serviceable.beta, most_utilised.utilisation),
        *((most_utilised if target is None else weakest).name, str(checked.code_verdict)),
        *(design.concrete, design.steel, design.cost),
    )
    names, layout = [load.name for load in design.job.loads], design.job.layout
    # Every load gets a row, even if it is "none", to override any earlier row for it in `raft`.
    labels = [f"extra_{name}" for name in names] + [f"links_{name}" for name in names if links]
    labels += dict.fromkeys(f"{mat}_{a.name}" for a in layout.pieces if a.name for mat in MATS)
    closing: tuple[Cell, ...] = checked.beta, design.job.code.edition
    rows: list[tuple[str, Cell]] = [
        ("thickness", design.thickness),
        *((mat, str(bars[mat] or "none")) for mat in MATS),
        *zip(DESIGN_RESULTS, values, strict=True),
        *((label, str(bars[label] or "none")) for label in labels),
        *zip(CLOSING_ROWS, closing, strict=True),
    ]
    return [[*row] for row in rows]
