"""Settles a drawing's unit, by checking the one that it states against its sizes and the loads.

CAD programs draw in bare numbers, and the file's header often keeps the unit of its template. So
each possible unit is tried as a "candidate". The `header` is the candidate for the stated unit, and
its `rivals` are the other units in which the drawing would make sense.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from raftxl.arrays import Floats
from raftxl.errors import RaftError
from raftxl.notices import warn
from raftxl.readers.frames.shifts import best_shifts
from raftxl.units import conversion

# The units that a drawing may be in, each with its size in m.
SCALES = {unit: conversion(unit, "m") or 1.0 for unit in ("mm", "cm", "m", "in", "ft")}
_REMEDY = "Say which unit is meant with --plan-unit mm, cm, m, in or ft."

# The limits below are matters of judgement, and come from no design code.
# The usual range of a raft's longer side, in m.
_RAFT_LENGTHS = (1.0, 250.0)
# The usual range of a column's shorter side, in m.
_COLUMN_WIDTHS = (0.1, 2.5)
# The sizes of columns count only if there are this many, since a lone pedestal may be of any size.
_FEWEST_COLUMNS = 3
# Loads that are close together count only if there are this many, since a pair may well stand in a
# large raft.
_FEWEST_LOADS = 3
# A raft seldom reaches more than this many m beyond its outer loads.
_WIDEST_OVERHANG = 4.0
# Loads that spread over fewer m than this say nothing of the raft's size.
_LEAST_SPREAD = 1.0
# Loads that spread over at least this share of the raft's size are taken to span it.
_SPANNING = 0.5
# Loads that spread over less than this share of it suggest that the unit is too large.
_LEAST_SHARE = 0.1
# AutoCAD writes this unit unless it is told otherwise, so it is the least believed.
_TEMPLATE_UNIT = "in"


@dataclass(frozen=True)
class Evidence:
    """What a drawing's unit is judged by.

    - `corners`, of shape (2, 2): the lower left and upper right of the outline.
    - `centres`, of shape (columns, 2): the centres of the drawn columns.
    - `widths`, of shape (columns,): each column's shorter side.
    - `loads`, of shape (loads, 2): the loads' x and y.

    The loads are in m. The rest are in the drawing's own unit.
    """

    corners: Floats
    centres: Floats
    widths: Floats
    loads: Floats


@dataclass(frozen=True)
class _UnitCandidate:
    """The drawing as it would be in one unit."""

    unit: str
    evidence: Evidence

    @property
    def size(self) -> Floats:
        """The raft's extent along x and y, in m."""
        return np.asarray(np.ptp(self.evidence.corners, axis=0) * SCALES[self.unit])

    @property
    def spread(self) -> Floats:
        """The loads' extent along x and y, in m."""
        return np.ptp(self.evidence.loads, axis=0) if len(self.evidence.loads) else np.zeros(2)

    @property
    def share(self) -> float | None:
        """The share of the raft that the loads span, in the direction in which it is greater.

        Over 1, they do not fit. It is None if the loads are too close together to tell anything.
        """
        if self.spread.max() < _LEAST_SPREAD:
            return None
        return float((self.spread / np.maximum(self.size, 1e-9)).max())

    @property
    def has_usual_length(self) -> bool:
        return bool(_RAFT_LENGTHS[0] <= self.size.max() <= _RAFT_LENGTHS[1])

    @property
    def has_usual_columns(self) -> bool:
        """Whether any column has a usual width, or there are too few columns to judge by."""
        widths = self.evidence.widths * SCALES[self.unit]
        is_usual = (_COLUMN_WIDTHS[0] <= widths) & (widths <= _COLUMN_WIDTHS[1])
        return len(widths) < _FEWEST_COLUMNS or bool(is_usual.any())

    @property
    def is_absurd(self) -> bool:
        """Whether the raft's length is not a usual one, or the loads cover very little of it."""
        has_enough_loads = len(self.evidence.loads) >= _FEWEST_LOADS
        covers_little = has_enough_loads and (self.share or 1.0) < _LEAST_SHARE
        return covers_little or not self.has_usual_length

    @property
    def is_spanned(self) -> bool:
        """Whether the loads fit on the raft, and spread over at least half of it."""
        return _SPANNING <= (self.share or 0.0) <= 1

    @property
    def is_possible(self) -> bool:
        """Whether nothing rules this unit out."""
        return not self.is_absurd and self.has_usual_columns and (self.share or 0.0) <= 1

    @property
    def has_usual_overhang(self) -> bool:
        """Whether the raft reaches no further beyond the outer loads than rafts usually do."""
        overhang = (self.size - self.spread).max() / 2
        return self.share is None or bool(self.share <= 1 and overhang <= _WIDEST_OVERHANG)

    @property
    def holds_loads_unmoved(self) -> bool:
        """Whether the loads lie within the outline's bounds just where they are, with no shift."""
        low, high = self.evidence.corners * SCALES[self.unit]
        return bool(((low <= self.evidence.loads) & (self.evidence.loads <= high)).all())

    @cached_property
    def has_loads_on_columns(self) -> bool:
        """Whether some shift puts most of the loads on the drawn columns."""
        centres, loads = self.evidence.centres * SCALES[self.unit], self.evidence.loads
        # A few loads may match some of many columns by chance, and the reverse. So a match counts
        # only if there are enough of both, or the same number of each.
        fewer = min(len(centres), len(loads))
        is_telling = fewer > _FEWEST_COLUMNS or len(centres) == len(loads) > 1
        can_match = self.share is not None and self.share <= 1 and self.has_usual_columns
        return is_telling and can_match and bool(best_shifts(centres, loads))

    def __str__(self) -> str:
        return f"{self.size[0]:.4g} by {self.size[1]:.4g} m"


def likeliest_scale(stated: str, corners: Floats) -> float:
    """A first guess at the size of the drawing's unit, in m.

    It is the `stated` unit if that gives a raft of a usual length, and otherwise the unit that
    gives the most usual one. It need only be good enough for the columns' lines to be joined.
    """
    length = max(float(np.ptp(corners, axis=0).max()), 1e-9)
    if stated and _RAFT_LENGTHS[0] <= length * SCALES[stated] <= _RAFT_LENGTHS[1]:
        return SCALES[stated]
    # Take the unit that brings the length nearest, by ratio, to the geometric mean of that range.
    middling = np.sqrt(np.prod(_RAFT_LENGTHS))
    return min(SCALES.values(), key=lambda scale: abs(np.log(length * scale / middling)))


def settle_unit(stated: str, evidence: Evidence, file: str) -> str:
    """The drawing's unit: the stated one if it is believable, or another if there is no doubt.

    `stated` is "" if the file states none. Where doubt remains, the user is asked for --plan-unit.
    """
    others = [_UnitCandidate(unit, evidence) for unit in SCALES if unit != stated]
    header = _UnitCandidate(stated, evidence) if stated else None
    # Loads that stand on the columns are the best evidence.
    if header and header.has_loads_on_columns:
        return stated
    states = (
        f"{file} states {unit_name(stated)} as its unit" if stated else f"{file} states no unit"
    )
    matching = [each for each in others if each.has_loads_on_columns]
    if len(matching) == 1:
        unit = matching[0].unit
        warn(f"{states}, but the loads stand on its columns only in {unit_name(unit)}.")
        return unit
    # Failing that, another unit is taken only if it alone gives sensible sizes.
    rivals = [each for each in others if each.is_possible]
    if len(rivals) == 1 and (header is None or header.is_absurd):
        only = rivals[0]
        if only.is_spanned or (only.share is None and len(evidence.widths) >= _FEWEST_COLUMNS):
            warn(f"{states}, but its sizes make sense only in {unit_name(only.unit)}: {only}.")
            return only.unit
    if header and _is_believable(header, rivals):
        return stated
    raise RaftError(f"{states}, {_doubt(evidence, header, rivals)} {_REMEDY}")


def _is_believable(header: _UnitCandidate, rivals: list[_UnitCandidate]) -> bool:
    """Whether the stated unit can be taken, though no loads on columns confirm it."""
    if not header.has_usual_length:
        return False
    if header.share is not None and header.share <= 1 and header.has_usual_columns:
        # The loads fit, and in a larger unit they would only span less of the raft.
        rivals = [each for each in rivals if SCALES[each.unit] < SCALES[header.unit]]
    if header.is_spanned or not rivals:
        return True
    # Some other unit is possible too, so the stated one needs more evidence.
    if header.unit == _TEMPLATE_UNIT or not header.has_usual_columns:
        return False
    alone_holds_loads = header.holds_loads_unmoved and not any(
        each.holds_loads_unmoved for each in rivals
    )
    return header.has_usual_overhang or alone_holds_loads


def _doubt(evidence: Evidence, header: _UnitCandidate | None, rivals: list[_UnitCandidate]) -> str:
    """The part of the error that gives the raft's size in the stated unit and in each rival."""
    across, up = np.ptp(evidence.corners, axis=0)
    doubt = f"and its outline measures {across:.6g} by {up:.6g}."
    if header:
        doubt = f"so its outline of {across:.6g} by {up:.6g} would be {header}"
        if not header.has_usual_columns:
            width = np.median(evidence.widths) * SCALES[header.unit]
            doubt += f", with columns {width:.3g} m wide"
        doubt += "."
    if len(evidence.loads) > 1:
        doubt += " The loads span {:.4g} by {:.4g} m.".format(*np.ptp(evidence.loads, axis=0))
    return doubt + "".join(f" In {unit_name(each.unit)} it would be {each}." for each in rivals)


def unit_name(unit: str) -> str:
    """The unit as a sentence names it, since "in in" would not be understood."""
    return "inches" if unit == "in" else unit
