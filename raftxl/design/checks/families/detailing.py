"""The rules on the amount and spacing of bars, each as a demand that must not pass a capacity."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from raftxl.arrays import Bools, Floats, first_greatest
from raftxl.codes.base import Pair, Section
from raftxl.codes.slab import METRE
from raftxl.design.checks.families import cover
from raftxl.design.job import Job
from raftxl.design.layout import NO_LOAD
from raftxl.design.limit_states.demand_and_capacity import DETAILING
from raftxl.design.limit_states.provided_steel import BarLayer, ProvidedSteel
from raftxl.design.limit_states.results import RAFT, Check, most_utilised
from raftxl.design.sections.family import AXES, BOTTOM, FACES, TOP
from raftxl.design.steel.overlaps import Overlaps, named
from raftxl.model.reinforcement import MATS

MINIMUM_STEEL = "minimum steel"
_RULES = {
    MINIMUM_STEEL: ("Minimum steel", "mm²/m"),
    "maximum steel": ("Maximum steel", "mm²/m"),
    "widest gap": ("Widest gap between bars", "mm"),
    "narrowest gap": ("Narrowest gap between bars", "mm"),
    "room": ("Cover and bars in half the depth", "mm"),
}
_OVERLAP = "These loads' extra bars overlap. Bars of one size and spacing would run as one set."


def face_rules(
    job: Job, h: float, mats: list[BarLayer], extra: BarLayer, runs: Floats | None = None
) -> list[dict[str, Pair]]:
    """For the x and then the y bars of one face, under a load or, with no `runs`, elsewhere.

    `runs` is [..., axis], and 1 where the load's extra bars run.
    """
    code, under_load, runs = job.code, runs is not None, np.zeros(2) if runs is None else runs
    largest = [np.maximum(mats[axis].bar, extra.bar * runs[..., axis]) for axis in (0, 1)]
    rules: list[dict[str, Pair]] = []
    for axis, mat in enumerate(mats):
        d = np.maximum(h - job.cover - axis * largest[0] - largest[axis] / 2, 1.0)
        section = Section(mat.area, d, h, mat.bar, mat.spacing)
        more = runs[..., axis] / extra.spacing
        between = _bars_between(mat.spacing, extra.spacing) * runs[..., axis]
        clear = _clear_gap(mat, between, between * extra.bar)
        # Extra bars halve the gaps only if there is one between every two of the mat's.
        widest = mat.spacing / np.where(more * mat.spacing > 1 - 1e-9, 2, 1) - mat.bar
        rules.append(
            {
                MINIMUM_STEEL: (code.minimum_steel(section, job.strengths), mat.area),
                "maximum steel": (mat.area + runs[..., axis] * extra.area, code.maximum_steel(h)),
                "widest gap": (widest, code.widest_gap(section, under_load=under_load)),
                "narrowest gap": (code.narrowest_gap(largest[axis]), clear),
                "room": (job.cover + largest[0] + largest[1], h / 2),
            }
        )
    return rules


def packing_rules(job: Job, h: float, mat: BarLayer, sets: BarLayer) -> dict[str, Pair]:
    """For one mat, where several sets of extra bars [place, set] lie in it together."""
    count = np.ceil((mat.spacing / sets.spacing).sum(axis=-1) - 1e-9)
    largest = sets.bar.max(axis=-1)
    # Sets on twice the mat's pitch can take turns, so they need not all be in one space.
    each_at_most = _bars_between(mat.spacing, sets.spacing) * sets.bar
    clear = _clear_gap(mat, count, np.minimum(count * largest, each_at_most.sum(axis=-1)))
    return {
        "maximum steel": (mat.area + sets.area.sum(axis=-1), job.code.maximum_steel(h)),
        "narrowest gap": (job.code.narrowest_gap(np.maximum(mat.bar, largest)), clear),
    }


def _bars_between(pitch: Floats, spacing: Floats) -> Floats:
    """The most extra bars at this spacing that fall between two bars of a mat of this pitch."""
    return np.asarray(np.ceil(pitch / spacing - 1e-9))


def _clear_gap(mat: BarLayer, count: Floats, width: Floats) -> Floats:
    """Where `count` bars, `width` mm across in all, are spaced evenly between two of a mat's."""
    return np.asarray((mat.spacing - mat.bar - width) / (count + 1))


def all_met(rules: list[dict[str, Pair]]) -> Bools:
    pairs = [pair for each in rules for pair in each.values()]
    return np.asarray(np.all(np.broadcast_arrays(*(a <= b + 1e-9 for a, b in pairs)), axis=0))


def detailing_checks(steel: ProvidedSteel) -> Iterator[Check]:
    """Minimum steel for each mat, and the worst place for each other rule."""
    found: dict[str, list[Check]] = {kind: [] for kind in _RULES}
    layout = steel.job.layout
    for piece in range(len(layout.pieces)):
        loads = np.flatnonzero((layout.piece == piece) & ~layout.is_area).tolist()
        for face, load in [(BOTTOM, NO_LOAD), (TOP, NO_LOAD), *((BOTTOM, each) for each in loads)]:
            for check in _at(steel, piece, face, load):
                if load == NO_LOAD or check.kind != MINIMUM_STEEL:
                    found[check.kind].append(check)
    for check in _where_sets_overlap(steel):
        found[check.kind].append(check)
    yield from found.pop(MINIMUM_STEEL)
    yield from filter(None, map(most_utilised, found.values()))
    yield cover.cover_check(steel)


def unchecked(job: Job, reason: str) -> list[Check]:
    checks = [_blank(job, kind, "") for kind in _RULES]
    checks.append(Check(cover.COVER, cover.TITLE, RAFT, DETAILING, job.code.clauses[cover.COVER]))
    return [replace(check, not_checked_reason=reason) for check in checks]


def missing(*rows: str) -> str:
    listed = " and ".join(filter(None, [", ".join(rows[:-1]), rows[-1]]))
    return f"Add the row{'s' * (len(rows) > 1)} {listed} to raft."


def _at(steel: ProvidedSteel, index: int, face: int, load: int) -> Iterator[Check]:
    job, layout = steel.job, steel.job.layout
    piece, mats = layout.pieces[index], [steel.mats[2 * face + axis][index] for axis in (0, 1)]
    runs = None if load == NO_LOAD else layout.runs[load] * 1.0
    h = round(METRE * piece.thickness, 9)
    for axis, rules in enumerate(face_rules(job, h, mats, steel.extras[load], runs)):
        place = f"{FACES[face]} {AXES[axis]}" + (f" in {piece.name}" if piece.name else "")
        place += "" if load == NO_LOAD else f" at {layout.loads[load].name}"
        for kind, (demand, capacity) in rules.items():
            if np.isnan(mats[axis].area):
                reason = missing(MATS[2 * face + axis])
                yield replace(_blank(job, kind, place), not_checked_reason=reason)
            else:
                yield _blank(job, kind, place, float(demand), float(capacity))


def _where_sets_overlap(steel: ProvidedSteel) -> Iterator[Check]:
    """The worst place for each rule, in each piece's two bottom mats."""
    job, layout = steel.job, steel.job.layout
    for axis in (0, 1):
        overlaps = Overlaps(job, axis, np.arange(len(layout.loads)), steel.extras[:-1])
        present, sets = overlaps.crowds()
        for piece in np.unique(layout.piece[overlaps.loads]).tolist():
            here = present[:, layout.piece[overlaps.loads] == piece].any(axis=1)
            mat, h = steel.mats[axis][piece], METRE * layout.pieces[piece].thickness
            if not here.any() or np.isnan(mat.area):
                continue
            for kind, pair in packing_rules(job, h, mat, sets[here]).items():
                demand, capacity = np.broadcast_arrays(*pair)
                worst = first_greatest(demand / np.maximum(capacity, 1e-9))
                place = f"bottom {AXES[axis]} at {named(job, overlaps.loads[present[here][worst]])}"
                check = _blank(job, kind, place, float(demand[worst]), float(capacity[worst]))
                yield replace(check, where=_OVERLAP)


def _blank(
    job: Job, kind: str, place: str, demand: float = np.nan, capacity: float = np.nan
) -> Check:
    title, unit = _RULES[kind]
    clause = job.code.clauses.get(kind, "geometry")
    return Check(kind, title, place, DETAILING, clause, unit, demand, capacity)
