"""The rules on the amount and spacing of bars, each as a demand that must not exceed a capacity.

For a least value, such as minimum steel, the demand is what the code asks and the capacity is what
is provided. Sizes are in mm, and areas in mm² per metre. A *mat* is the bars of one face in one
direction, and a *set* is one load's extra bars, which lie between those of the bottom mat. A
*piece* is an area of the slab with one thickness and one set of mats. A *gap* is the clear distance
between two bars.
"""

from collections.abc import Iterator

import numpy as np

from raftxl.arrays import Floats, first_greatest
from raftxl.codes.base import Section
from raftxl.codes.slab import METRE
from raftxl.design.checks.face_rules import Face, Rules, face_rows
from raftxl.design.checks.family import CheckFamily
from raftxl.design.checks.kinds import CheckKind
from raftxl.design.checks.subjects import Reinforced
from raftxl.design.job import Job
from raftxl.design.layout import NO_LOAD
from raftxl.design.limit_states.demand_and_capacity import DETAILING
from raftxl.design.limit_states.provided_steel import BarLayer, ProvidedSteel
from raftxl.design.limit_states.results import Check, most_utilised
from raftxl.design.sections.family import AXES, BOTTOM, TOP
from raftxl.design.steel.overlaps import Overlaps, named

MINIMUM_STEEL = CheckKind("minimum steel", "Minimum steel", DETAILING, "mm²/m", place="")
MAXIMUM_STEEL = CheckKind("maximum steel", "Maximum steel", DETAILING, "mm²/m", place="")
WIDEST_GAP = CheckKind("widest gap", "Widest gap between bars", DETAILING, "mm", place="")
NARROWEST_GAP = CheckKind("narrowest gap", "Narrowest gap between bars", DETAILING, "mm", place="")
ROOM = CheckKind(
    "room", "Cover and bars in half the depth", DETAILING, "mm", source="geometry", place=""
)
_OVERLAP = "These loads' extra bars overlap. Bars of one size and spacing would run as one set."


def _rows(raft: Reinforced) -> Iterator[Check]:
    return detailing_checks(raft.steel)


def detailing_checks(steel: ProvidedSteel) -> Iterator[Check]:
    """A row of minimum steel for each mat, and one row for the worst place of each other rule."""
    found: dict[str, list[Check]] = {kind.name: [] for kind in FAMILY.kinds}
    layout = steel.job.layout
    for piece in range(len(layout.pieces)):
        loads = np.flatnonzero((layout.piece == piece) & ~layout.is_area).tolist()
        for face, load in [(BOTTOM, NO_LOAD), (TOP, NO_LOAD), *((BOTTOM, each) for each in loads)]:
            for check in face_rows(steel, _face_rules, piece, face, load):
                # Extra bars do not count toward the minimum, so it is the same under a load.
                if load == NO_LOAD or check.kind != MINIMUM_STEEL.name:
                    found[check.kind].append(check)
    for check in _where_sets_overlap(steel):
        found[check.kind].append(check)
    yield from found.pop(MINIMUM_STEEL.name)
    yield from filter(None, map(most_utilised, found.values()))


def _face_rules(job: Job, face: Face) -> list[Rules]:
    """Each rule's demand and capacity, for the x bars and then for the y bars of one face."""
    code, h, mats, extra = job.code, face.h, face.mats, face.extra
    under_load = face.runs is not None
    runs = np.zeros(2) if face.runs is None else face.runs
    largest = [np.maximum(mats[axis].bar, extra.bar * runs[..., axis]) for axis in (0, 1)]
    rules: list[Rules] = []
    for axis, mat in enumerate(mats):
        # The y bars (axis 1) lie on the x bars, so their depth is less by the x bars' diameter.
        d = np.maximum(h - job.cover - axis * largest[0] - largest[axis] / 2, 1.0)
        section = Section(mat.area, d, h, mat.bar, mat.spacing)
        extra_per_mm = runs[..., axis] / extra.spacing
        between = _bars_between(mat.spacing, extra.spacing) * runs[..., axis]
        clear = _clear_gap(mat, count=between, width=between * extra.bar)
        # Extra bars halve the gaps only if there is one between every two of the mat's.
        widest = mat.spacing / np.where(extra_per_mm * mat.spacing > 1 - 1e-9, 2, 1) - mat.bar
        rules.append(
            {
                MINIMUM_STEEL: (code.minimum_steel(section, job.strengths), mat.area),
                MAXIMUM_STEEL: (mat.area + runs[..., axis] * extra.area, code.maximum_steel(h)),
                WIDEST_GAP: (widest, code.widest_gap(section, under_load=under_load)),
                NARROWEST_GAP: (code.narrowest_gap(largest[axis]), clear),
                ROOM: (job.cover + largest[0] + largest[1], h / 2),
            }
        )
    return rules


FAMILY: CheckFamily[Reinforced] = CheckFamily(
    kinds=(MINIMUM_STEEL, MAXIMUM_STEEL, WIDEST_GAP, NARROWEST_GAP, ROOM),
    needs=Reinforced,
    rows=_rows,
    most_rows=8,
    face_rules=_face_rules,
)


def packing_rules(job: Job, h: float, mat: BarLayer, sets: BarLayer) -> Rules:
    """The rules for one mat, where several sets of extra bars lie in it together.

    `h` is the slab's thickness and `sets` is [place, set]. Each demand and capacity broadcasts to
    [place].
    """
    count = np.ceil((mat.spacing / sets.spacing).sum(axis=-1) - 1e-9)
    largest = sets.bar.max(axis=-1)
    # `count` is the most extra bars between two of the mat's. Sets at twice the mat's spacing can
    # lie in alternate spaces, so the bars' total width is the lesser of two upper bounds.
    width_by_set = _bars_between(mat.spacing, sets.spacing) * sets.bar
    clear = _clear_gap(mat, count, width=np.minimum(count * largest, width_by_set.sum(axis=-1)))
    return {
        MAXIMUM_STEEL: (mat.area + sets.area.sum(axis=-1), job.code.maximum_steel(h)),
        NARROWEST_GAP: (job.code.narrowest_gap(np.maximum(mat.bar, largest)), clear),
    }


def _bars_between(pitch: Floats, spacing: Floats) -> Floats:
    """The most extra bars at this spacing that fall between two bars of a mat of this pitch."""
    return np.asarray(np.ceil(pitch / spacing - 1e-9))


def _clear_gap(mat: BarLayer, count: Floats, width: Floats) -> Floats:
    """The clear gap left when `count` bars are spaced evenly between two bars of a mat.

    `width` is the sum of those bars' diameters.
    """
    return np.asarray((mat.spacing - mat.bar - width) / (count + 1))


def _where_sets_overlap(steel: ProvidedSteel) -> Iterator[Check]:
    """The rows for places where sets of extra bars overlap, and differ in size or spacing.

    For each bottom mat of each piece, there is a row for the worst place of each packing rule.
    """
    job, layout = steel.job, steel.job.layout
    for axis in (0, 1):
        overlaps = Overlaps(job, axis, np.arange(len(layout.loads)), steel.extras[:-1])
        present, sets = overlaps.crowds()  # both [place, set]
        for piece in np.unique(layout.piece[overlaps.loads]).tolist():
            here = present[:, layout.piece[overlaps.loads] == piece].any(axis=1)
            mat, h = steel.mats[axis][piece], METRE * layout.pieces[piece].thickness
            if not here.any() or np.isnan(mat.area):
                continue
            for kind, pair in packing_rules(job, h, mat, sets[here]).items():
                demand, capacity = np.broadcast_arrays(*pair)
                worst = first_greatest(demand / np.maximum(capacity, 1e-9))
                place = f"bottom {AXES[axis]} at {named(job, overlaps.loads[present[here][worst]])}"
                yield kind.row(
                    job,
                    place=place,
                    demand=float(demand[worst]),
                    capacity=float(capacity[worst]),
                    where=_OVERLAP,
                )
