"""How far punching links must run, and their rules of detailing.

Links are taken to run as far as the code's check needs them. The perimeters beyond that are
checked with none, and so is the farthest one, so that links always have an end.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from raftxl.arrays import Floats
from raftxl.codes.base import DesignCode, Section
from raftxl.codes.slab import METRE
from raftxl.design.job import Job
from raftxl.design.limit_states.demand_and_capacity import DETAILING
from raftxl.design.limit_states.provided_steel import ProvidedSteel
from raftxl.design.limit_states.results import Check, most_utilised
from raftxl.design.sections.family import Sections


def last_reinforced(code: DesignCode, last_failing: Floats) -> Floats:
    """The farthest perimeter that counts on links, from the farthest that fails without them."""
    return np.asarray(np.clip(last_failing, code.punching.basic, code.punching.offsets[-2]))


def extents(job: Job, last: Floats) -> Floats:
    """[..., load] in m from the face. The depth is taken to the cover, to err on the long side."""
    offsets = np.array(job.code.punching.offsets)
    depths = job.code.link_extent(offsets[np.searchsorted(offsets, last + 1e-9)])
    return np.asarray(depths * (job.layout.h - job.cover / METRE))


def zone(job: Job, load: int, extent: float) -> BaseGeometry:
    layout = job.layout
    grown = layout.boxes[load] + extent * np.array([-1, 1])
    piece = layout.pieces[int(layout.piece[load])].shape
    x0, x1, y0, y1 = map(float, grown.ravel())
    return piece.intersection(shapely.box(x0, y0, x1, y1))


def leg_length(job: Job, load: int) -> float:
    """In m, between the covers."""
    return float(job.layout.h[load] - 2 * job.cover / METRE)


def link_checks(steel: ProvidedSteel, extent: Floats) -> Iterator[Check]:
    """For each column with links its most utilised rule, with how far the links must run."""
    job, layout = steel.job, steel.job.layout
    kind, clause = "link detailing", job.code.clauses["link detailing"]
    for load in np.flatnonzero((steel.links.bar[:-1] > 0) & layout.is_column).tolist():
        at = Sections.of(np.zeros(1, np.intp), piece=layout.piece[load], owner=load, weights=0.5)
        section = Section(0.0, float(steel.stack(at).d[0]), METRE * layout.h[load])
        bars = steel.links.bar[load], steel.links.spacing[load]
        rules = job.code.link_rules(*bars, section, job.strengths)
        name = layout.loads[load].name
        worst = most_utilised(
            Check(kind, title, name, DETAILING, clause, unit, float(demand), float(capacity))
            for title, (demand, capacity, unit) in rules.items()
        )
        assert worst
        yield replace(worst, where=f"Links run to {extent[load]:.2f} m from the face.")
