"""Reads what RAFT_CHECKS and RAFT_DESIGN share: the job, its variables and its bars."""

import math
from collections.abc import Mapping
from typing import Any

from raftxl.cells import Rows
from raftxl.codes import code_named
from raftxl.codes.eurocode.combinations import category_named
from raftxl.design.job import GAMMA_WATER, LIMIT_SPANS, PATTERNS, Job, Limits
from raftxl.design.sizing.brief import MEETS, SPANS, TARGETS, Brief
from raftxl.design.variables import MEANS, SCATTER_SPANS, Scatter
from raftxl.errors import ErrorValue
from raftxl.functions.ranges.loads_range import read_loads
from raftxl.functions.ranges.raft_range import RaftRange
from raftxl.functions.ranges.variables import read_variables
from raftxl.model.input_spec import Keyword, Number, Text
from raftxl.model.reinforcement import GAMMA_STEEL, Materials, Reinforcement

_SCATTER = {
    "soil_scale": "Distance over which the ground's stiffness stays alike",
    "soil_correlation": "Share of the ground's scatter that is common to the whole site",
    "load_correlation": "Between the loads of any two rows",
}
JOB_OPTIONS = (
    Number("gamma_s", "Material factor on steel", *GAMMA_STEEL).optional(),
    Number("gamma_water", "Load factor on uplift", *GAMMA_WATER).optional(),
    Number("allowable_crack", "Widest crack", *LIMIT_SPANS["crack"]).optional(),
    Number("allowable_distortion", "As a ratio", *LIMIT_SPANS["distortion"]).optional(
        Limits.distortion
    ),
    Number(
        "allowable_tilt", "As a ratio; it replaces that row of raft", *LIMIT_SPANS["tilt"]
    ).optional(),
    Keyword("pattern", "Which imposed loads may be absent one by one", PATTERNS).optional(
        Job.pattern
    ),
    Text("equation", "A Eurocode's combination: 6.10 or 6.10ab").optional("6.10"),
    *(
        Number(name, text, *SCATTER_SPANS[name]).optional(getattr(Scatter, name))
        for name, text in _SCATTER.items()
    ),
    Number("service_beta", "The β for service checks", *SPANS["service_beta"]).optional(
        Brief.service_beta
    ),
    Keyword("target", "What must meet the target β", TARGETS).optional(Brief.target),
    Keyword("meet", "Whether a design to a target meets the code too", MEETS).optional(Brief.meet),
)
MISSING = Text("missing", "Text to print in place of #N/A").optional()

_RANGES = {name: Number(name, "A mean", *span) for name, span in MEANS.items()}


def read_job(
    given: RaftRange, loads: Rows, variables: Rows | None, options: Mapping[str, Any]
) -> tuple[Job, Reinforcement]:
    category = category_named(given.category or Job.category)
    code = code_named(given.code or "BS 8110", category, options["equation"])
    materials, reinforcement = None, Reinforcement(given.bars)
    if getattr(given, code.concrete_row) and given.fy and given.cover:
        strengths = {code.concrete_row: getattr(given, code.concrete_row)}
        materials = Materials(
            fy=given.fy,
            cover=given.cover,
            gamma_s=options["gamma_s"],
            blinding=given.blinding,
            **strengths,
        )
    limits = Limits(
        given.allowable_pressure,
        given.allowable_settlement,
        options["allowable_distortion"],
        options["allowable_crack"],
        options["allowable_tilt"] or given.allowable_tilt or Limits.tilt,
    )
    scatter = Scatter(
        tuple(read_variables(variables, _RANGES)) if variables else (),
        **{name: options[name] for name in _SCATTER},
    )
    job = Job(
        *(given.raft, read_loads(loads, given.raft), materials, code, limits, scatter),
        *(options["pattern"], options["gamma_water"], category, reinforcement.regions),
    )
    return job, reinforcement


def shown(table: Rows, missing: str | None) -> Rows:
    """A figure that does not exist is an error, since any text would pass a test of β ≥ target."""
    absent = missing or ErrorValue("#N/A", "There is no such figure.")
    return [
        [(float(c) if math.isfinite(c) else absent) if isinstance(c, float) else c for c in row]
        for row in table
    ]
