"""The global search for design points, for many cases at once.

A *design point* is a point of the limit state that is locally nearest the origin of the standard
normals u. A *case* is one set of numbers for the variables. A *crossing* is where a ray from the
origin first passes through the limit state. For each case:

1. A local search (`descent`) runs from the median, on each smooth *piece* that MIN, MAX, ABS and IF
   choose among.
2. If that finds nothing, a wide scan along many rays gives further starts.
3. `probes` look for failure that the points found so far do not explain, and start further searches
   until they find nothing new, for at most `_ROUNDS` rounds.

A search that stalls is *rescued* by slower methods. If a crossing is still clearly nearer than
every converged point, the true design point was missed, and the case is given no answer.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from raftxl.arrays import Bools, Floats, Ints
from raftxl.errors import NoAnswer
from raftxl.reliability import probes
from raftxl.reliability.corners import nearest_on_piece
from raftxl.reliability.descent import coincides, descend
from raftxl.reliability.evolution import ROUGHNESS, nearest_without_gradient
from raftxl.reliability.surface import LimitState, Pieces, Surface, SurfacePoints, lengths, units

# The most steps of one local search.
_ITERATIONS = 100
# The most rounds of probing for failure that is not yet explained.
_ROUNDS = 6
# Design points up to this many standard deviations beyond the nearest are also sought.
_RIVAL_WINDOW = 1.0
# The most numbers held at once for the probes of a batch of cases.
_BATCH = 1 << 21
# The most stalled searches that are rescued for one case, since a rescue is slow.
_MOST_RESCUES = 4
# Where a ray through a point is tried for a crossing, as multiples of that point's distance.
_RAY = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 1, 1.01, 1.1, 1.3, 1.6, 2])


# A cell can learn the kind of an error only from RAFT_WHY's text. The footing workbook looks there
# for these words, and so do its saved copies, so they must not change.
CANNOT_FAIL = "cannot fail"


class NeverCrossed(NoAnswer):
    """The limit state has one sign wherever the search looked, so `beta` is infinite.

    This class itself is raised where it is always safe.
    """

    beta = np.inf


class AlwaysFails(NeverCrossed):
    """The limit state fails wherever the search looked."""

    beta = -np.inf


@dataclass(frozen=True)
class DesignPoints:
    """What the search found. Each case has its nearest design point, or NaN and an `error`.

    Attributes:
        beta: [case], the distance to that point. It is negative if the median fails.
        u: [case, dimension], the point.
        direction: [case, dimension], the unit normal there, toward failure.
        surface: the limit state that was searched.
        _found: the distinct design points that were found, for all the cases.
        _crossed_at: [case], the distance to the nearest crossing that was seen on any ray.
    """

    beta: Floats
    u: Floats
    direction: Floats
    surface: Surface
    _found: SurfacePoints
    _crossed_at: Floats

    @cached_property
    def counts(self) -> Ints:
        """How many distinct design points each case has."""
        return np.bincount(self._found.case, minlength=len(self.beta))

    def points(self, case: int) -> SurfacePoints:
        """The distinct design points that were found for a case, nearest first."""
        own = self._found[self._found.case == case]
        return own[np.argsort(lengths(own.u), kind="stable")]

    def error(self, case: int) -> NoAnswer | None:
        """Why a case has no β, as an error to raise, or None if it has one."""
        if not np.isnan(self.beta[case]):
            return None
        if not np.isfinite(self.surface.at_origin[case]):
            return NoAnswer(
                "The limit state is undefined where every variable is at its median. Look for a "
                "division by zero, a root or logarithm of a negative number, or a model's limits."
            )
        if np.isfinite(self._crossed_at[case]):
            return NoAnswer(
                "The search for the design point did not converge; |β| is at most "
                f"{self._crossed_at[case]:.3g}. Try method=subset or method=mc."
            )
        reach = f"within {probes.SCAN_REACH:g} standard deviations"
        if self.surface.sign[case] < 0:
            return AlwaysFails(
                f"The limit state always fails: the search found no safe point {reach}. "
                "Failure is where it is below zero, so write resistance minus load."
            )
        return NeverCrossed(
            f"The limit state {CANNOT_FAIL}: the search found no point below zero {reach}. "
            "Check its sign, and the variables' scatter and bounds."
        )


def find_design_points(
    g: LimitState,
    dimension: int,
    cases: int = 1,
    *,
    pieces: Pieces | None = None,
    starts: Floats | None = None,
    iterations: int = _ITERATIONS,
) -> DesignPoints:
    """Find the design points of each case of `g`.

    Args:
        g: the limit state, as a function of points [point, dimension] and the case of each.
        dimension: the number of random variables.
        cases: the number of cases.
        pieces: its smooth pieces, if it has several.
        starts: [case, dimension], where to start in place of the median.
        iterations: the most steps of one local search.
    """
    with np.errstate(all="ignore"):
        surface = Surface(g, dimension, cases, pieces)
        search = _DesignPointSearch(surface, iterations)
        defined = np.flatnonzero(np.isfinite(surface.at_origin))
        width = max(probes.probe_count(dimension), dimension * (pieces.count if pieces else 1))
        size = max(1, _BATCH // (width * dimension))
        for first in range(0, len(defined), size):
            search.run(defined[first : first + size], starts)
        return search.result()


class _DesignPointSearch:
    """The state of a search: the design points `found` so far, and the nearest crossings seen."""

    def __init__(self, surface: Surface, iterations: int) -> None:
        self.surface, self.iterations = surface, iterations
        self.found = SurfacePoints.none(surface.dimension)
        self.crossed_at = np.full(surface.cases, np.inf)  # the nearest crossing seen on any ray
        self.rescues = np.zeros(surface.cases, int)
        # Searches start just off the origin, and off every axis and diagonal, so that none begins
        # on a saddle or at a zero gradient.
        self.nudge = 0.05 * units(np.cos(1 + 2.4 * np.arange(surface.dimension)) + 0.2)

    def run(self, case: Ints, starts: Floats | None) -> None:
        """Search the cases listed in `case`, by the three steps that the module describes."""
        if starts is None and self.surface.pieces:
            self._search_pieces(self.surface.pieces, case)
        else:
            origins = np.tile(self.nudge, (len(case), 1)) if starts is None else starts[case]
            self._search_from(origins, case)
        # Scan far out for the cases that have no design point yet.
        lost = case[np.isinf(self._nearest()[case])]
        if len(lost):
            self._search_from(*self._onto_surface(*probes.scan(self.surface, lost)))
        # Probe round what is known. A case goes on to another round only if this one added a point,
        # or brought one nearer.
        case = case[np.isfinite(self._nearest()[case])]
        for _ in range(_ROUNDS):
            if not len(case):
                break
            counts_before = np.bincount(self.found.case, minlength=self.surface.cases)
            nearest_before = self._nearest()
            origins, owner = probes.unexplained(
                self.surface, self.found, case, nearest_before[case]
            )
            if not len(owner):
                break
            self._search_from(*self._onto_surface(origins, owner))
            more = np.bincount(self.found.case, minlength=self.surface.cases) > counts_before
            case = np.flatnonzero(more | (self._nearest() < nearest_before - 1e-3))

    def result(self) -> DesignPoints:
        """Each case's nearest point and β, or NaN where it has none or missed a nearer one."""
        surface, nearest = self.surface, self._nearest()
        u, normal = self._nearest_points()
        # Very near the origin a point's own direction is mostly rounding, so its normal is used.
        direction = surface.sign[:, None] * np.where(nearest[:, None] > 1e-2, units(u), normal)
        has_no_answer = np.isinf(nearest) | self._has_nearer_crossing()
        u[has_no_answer] = np.nan
        beta = np.where(has_no_answer, np.nan, surface.sign * nearest)
        beta[~has_no_answer & (surface.at_origin == 0) & (nearest < 1e-6)] = 0
        return DesignPoints(beta, u, direction, surface, self.found, self.crossed_at)

    def _nearest(self) -> Floats:
        """For each case, the distance to its nearest design point so far, or else infinity."""
        return self.found.least_distance(self.surface.cases)

    def _nearest_points(self) -> tuple[Floats, Floats]:
        """Each case's nearest design point and its normal, as [case, dimension], or else NaN."""
        found = self.found
        # The order is reversed so that, of tied points, the first found is written last and wins.
        first = found[np.flatnonzero(lengths(found.u) == self._nearest()[found.case])[::-1]]
        u, normal = np.full((2, self.surface.cases, self.surface.dimension), np.nan)
        u[first.case], normal[first.case] = first.u, first.normal
        return u, normal

    def _has_nearer_crossing(self) -> Bools:
        """Whether each case has a crossing that is clearly nearer than any converged point."""
        return self.crossed_at < self._nearest() - ROUGHNESS / 2

    def _search_from(self, starts: Floats, case: Ints) -> None:
        """Search locally from each start, keep the true design points, and rescue the others."""
        if not len(case):
            return
        known = self._nearest_points()[0][case] if len(self.found) else None
        ends, converged = descend(
            self.surface, starts, case, iterations=self.iterations, known=known
        )
        kept = self._keep_verified(ends, converged)
        if known is not None:
            kept |= ~converged & coincides(ends.u, known)
        if not kept.all():
            # A search that failed may have started on the limit state, so try its start too.
            self._rescue_stalled(np.vstack([ends.u[~kept], starts[~kept]]), np.tile(case[~kept], 2))
        # A search may also have slid past a crossing that is nearer than where it ended.
        behind = self._has_nearer_crossing()[case]
        if (behind & kept).any():
            self._rescue_stalled(starts[behind & kept], case[behind & kept])

    def _search_pieces(self, pieces: Pieces, case: Ints) -> None:
        """Find the design point of each smooth piece, and then any corners where pieces meet.

        A piece's own design point counts only if the piece applies there. If it does not, the
        piece's nearest point of failure may be at the boundary of where it does apply.
        """
        piece, case = np.tile(np.arange(pieces.count), len(case)), case.repeat(pieces.count)
        origins = np.tile(self.nudge, (len(case), 1))
        ends, converged = descend(self.surface, origins, case, piece, iterations=self.iterations)
        kept = self._keep_verified(ends, converged)
        if kept.all():
            return
        piece, case, u, converged = piece[~kept], case[~kept], ends.u[~kept], converged[~kept]
        # No corner of a piece can be nearer than that piece's own design point, so `bound` is a
        # floor on its distance. It is lowered where that search did not converge.
        crossed_at_origin = self.surface(0 * u[:, None], case, piece)[:, 0] < 0
        bound = np.where(crossed_at_origin, 0, np.where(converged, 1, 0.7) * lengths(u))
        # If another piece fails first, this one's corners matter only if they are nearest.
        window = np.where(self.surface(u[:, None], case)[:, 0] < 0, 0, _RIVAL_WINDOW)
        nearest = self._nearest()
        for row in np.argsort(bound, kind="stable"):
            if bound[row] < nearest[case[row]] + window[row]:
                start = u[row] if converged[row] and bound[row] else self.nudge
                corner = nearest_on_piece(
                    self.surface, pieces, case[row], piece[row], start, min(self.iterations, 40)
                )
                if self._keep_verified(corner, np.ones(len(corner), bool)).any():
                    nearest = self._nearest()
        self._rescue_stalled(u, case, window=0)

    def _keep_verified(self, ends: SurfacePoints, converged: Bools) -> Bools:
        """Keep the converged points that are truly design points, and return which they were.

        Such a point faces away from the origin, the limit state changes sign at it, and no nearer
        crossing lies close by.
        """
        verified: Bools = converged & (np.vecdot(ends.u, ends.normal) > -1e-4)
        if verified.any():
            changes_sign, has_nearer_crossing = probes.inspect(self.surface, ends[verified])
            verified[verified] = changes_sign & ~has_nearer_crossing
            self._keep(ends[verified])
        return verified

    def _keep(self, points: SurfacePoints) -> None:
        """Add points to `found`, keeping only the nearest of any that coincide."""
        every = self.found + points
        if not len(every) or np.bincount(every.case).max() == 1:
            self.found = every
            return
        left, self.found = every[np.lexsort((lengths(every.u), every.case))], every[:0]
        # Keep each case's nearest remaining point, and drop those that coincide with it.
        while len(left):
            _, first, group = np.unique(left.case, return_index=True, return_inverse=True)
            self.found += left[first]
            left = left[~coincides(left.u, left.u[first][group])]

    def _onto_surface(self, starts: Floats, case: Ints) -> tuple[Floats, Ints]:
        """Move each start along its ray to the first crossing, where there is one."""
        crossing = self._crossing(starts, case, refinements=1)
        hit = np.isfinite(crossing)
        return np.where(hit[:, None], crossing[:, None] * units(starts), starts), case

    def _crossing(self, points: Floats, case: Ints, refinements: int) -> Floats:
        """The distance to the first crossing on the ray through each point, or else infinity.

        It looks out to twice the point's own distance, and notes what it sees in `crossed_at`.
        """
        radii = lengths(points)[:, None] * _RAY
        crossing = self.surface.crossing(units(points), radii, case, refinements)
        np.minimum.at(self.crossed_at, case, crossing)
        return crossing

    def _rescue_stalled(
        self, points: Floats, case: Ints, window: float = _RIVAL_WINDOW / 2
    ) -> None:
        """Rescue the searches that stalled at `points`, where they might yet matter.

        One matters if its ray crosses nearer than every known design point. It also matters if it
        crosses less than `window` beyond the nearest, at a place that no known point explains.
        A case gets at most `_MOST_RESCUES`, and those of the second kind stop at half as many.
        """
        crossing = self._crossing(points, case, refinements=6)
        for row in np.argsort(crossing)[: np.isfinite(crossing).sum()]:
            own_case, start = int(case[row]), crossing[row] * units(points[row])
            known = self.found[self.found.case == own_case]
            distance = lengths(known.u)
            nearer = crossing[row] < distance - ROUGHNESS / 4
            explained = ~nearer & (known.normal @ start > 0.95 * distance)
            promising = nearer.all() or crossing[row] < distance.min() + window - ROUGHNESS
            allowance = _MOST_RESCUES if nearer.all() else _MOST_RESCUES // 2
            if promising and not explained.any() and self.rescues[own_case] < allowance:
                self.rescues[own_case] += 1
                self._rescue(own_case, start)

    def _rescue(self, case: int, start: Floats) -> None:
        """Search again from a `start` on the limit state, with gradients and then without."""
        surface = self.surface
        ends, converged = descend(
            surface, start[None], np.array([case]), iterations=self.iterations
        )
        no_farther = lengths(ends.u[0]) < lengths(start) + 1e-4
        if not (no_farther and self._keep_verified(ends, converged)[0]):
            self._keep(nearest_without_gradient(surface, case, start, self.iterations))
