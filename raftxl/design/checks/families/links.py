"""The rules of detailing for punching links, such as their spacing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from raftxl.codes.base import Section
from raftxl.codes.slab import METRE
from raftxl.design.checks.family import CheckFamily
from raftxl.design.checks.kinds import CheckKind
from raftxl.design.checks.subjects import Reinforced
from raftxl.design.limit_states.demand_and_capacity import DETAILING
from raftxl.design.limit_states.results import Check, describe_place, most_utilised
from raftxl.design.sections.family import Sections
from raftxl.design.steel import link_zones

# A row takes its title and its unit from whichever of the code's rules governs.
LINK_DETAILING = CheckKind("link detailing", "Links", DETAILING, always_listed=False)


def _rows(raft: Reinforced) -> Iterator[Check]:
    """A row for each zone of links, which shows its worst rule and how far the links run."""
    if not raft.steel.reinforcement.has_links:
        return
    job, layout, extents = raft.job, raft.job.layout, raft.slab.link_extents
    owners, names = link_zones.owners(layout), link_zones.names(layout)
    for load in np.flatnonzero((raft.steel.links.bar[:-1] > 0) & ~layout.is_area).tolist():
        zones = np.flatnonzero((owners == load) & (extents > 0)).tolist()
        if not zones:
            why = "No end, corner or peak of this wall needs links, so none are laid or counted."
            yield LINK_DETAILING.row(job, place=names[load], exemption=why)
        for zone in zones:
            where = f"Links run to {extents[zone]:.2f} m from the face"
            if zone != load:
                outline = job.frame.geometry_to_user(link_zones.outline(job, zone, extents[zone]))
                where += f", within {describe_place(shapely.get_coordinates(outline))}"
            yield replace(_worst_rule(raft, load), place=names[zone], where=f"{where}.")


def _worst_rule(raft: Reinforced, load: int) -> Check:
    """The most utilised of the code's rules for one load's links."""
    job, layout, steel = raft.job, raft.job.layout, raft.steel
    # The rules need only the thickness, and the mean effective depth of the two bottom layers.
    at = Sections.of(np.zeros(1, np.intp), piece=layout.piece[load], owner=load, weights=0.5)
    section = Section(area=0.0, d=float(steel.stack(at).d[0]), h=METRE * layout.h[load])
    bars = steel.links.bar[load], steel.links.spacing[load]
    worst = most_utilised(
        LINK_DETAILING.row(job, title=title, unit=unit, demand=float(demand), capacity=float(limit))
        for title, (demand, limit, unit) in job.code.link_rules(
            *bars, section, job.strengths
        ).items()
    )
    assert worst
    return worst


FAMILY = CheckFamily(
    kinds=(LINK_DETAILING,), needs=Reinforced, rows=_rows, most_rows=0, most_rows_per_load=1
)
