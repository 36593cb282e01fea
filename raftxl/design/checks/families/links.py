"""The rules of detailing for punching links, such as their spacing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from raftxl.codes.base import Section
from raftxl.codes.slab import METRE
from raftxl.design.checks.family import CheckFamily
from raftxl.design.checks.kinds import CheckKind
from raftxl.design.checks.subjects import Reinforced
from raftxl.design.limit_states.demand_and_capacity import DETAILING
from raftxl.design.limit_states.results import Check, most_utilised
from raftxl.design.sections.family import Sections

# A row takes its title and its unit from whichever of the code's rules governs.
LINK_DETAILING = CheckKind("link detailing", "Links", DETAILING, always_listed=False)


def _rows(raft: Reinforced) -> Iterator[Check]:
    """A row for each column with links, which shows its worst rule and how far the links run."""
    job, layout, steel = raft.job, raft.job.layout, raft.steel
    for load in np.flatnonzero((steel.links.bar[:-1] > 0) & layout.is_punched).tolist():
        # The rules need only the thickness, and the mean effective depth of the two bottom layers.
        at = Sections.of(np.zeros(1, np.intp), piece=layout.piece[load], owner=load, weights=0.5)
        section = Section(area=0.0, d=float(steel.stack(at).d[0]), h=METRE * layout.h[load])
        bars = steel.links.bar[load], steel.links.spacing[load]
        rules = job.code.link_rules(*bars, section, job.strengths)
        name = layout.loads[load].name
        worst = most_utilised(
            LINK_DETAILING.row(
                job,
                title=title,
                place=name,
                unit=unit,
                demand=float(demand),
                capacity=float(capacity),
            )
            for title, (demand, capacity, unit) in rules.items()
        )
        assert worst
        extent = raft.slab.link_extents[load]
        yield replace(worst, where=f"Links run to {extent:.2f} m from the face.")


FAMILY = CheckFamily(
    kinds=(LINK_DETAILING,), needs=Reinforced, rows=_rows, most_rows=0, most_rows_per_load=1
)
