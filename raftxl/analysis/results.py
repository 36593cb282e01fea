"""A raft's results under one combination, in the user's own coordinates.

`analyse_under` turns the raft to the axes of its bars, solves it there, and returns an `Analysis`,
which turns points and results back. The last few are remembered, since many cells of a sheet ask
about the same raft.
"""

from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from raftxl.analysis.close_ups import CloseUps
from raftxl.analysis.loading import Loading
from raftxl.analysis.model import Model
from raftxl.analysis.solution import QUANTITIES, Solution
from raftxl.arrays import Bools, Floats
from raftxl.caching import remembered
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.model.combination import Combination
from raftxl.model.frame import Frame, in_bar_axes
from raftxl.model.load_kinds import kind_of, kinds_among, number_of, symbol
from raftxl.model.loads import Load, cases_of
from raftxl.model.plan import inner_corners
from raftxl.model.raft import Raft
from raftxl.model.shapes import SNAP, place_text
from raftxl.notices import collect_warnings, warn

# Lift-off gives a warning if less than this fraction of the area is in contact. Any less lift-off
# would print as 0.0%.
_FULL_CONTACT = 0.9995

_UNITS = dict.fromkeys(("max_settlement", "differential"), "mm") | {"max_pressure": "kPa"}
_UNITS |= dict.fromkeys(("load", "reaction"), "kN")


@dataclass(frozen=True, repr=False)
class Analysis:
    """What `RAFT_RESULT` gives, under the same names. It prints as a table.

    Settlements are in mm, pressure in kPa, forces in kN and places in m. `at` gives results at
    points.

    Attributes:
        differential: the greatest settlement less the least, with tilt included.
        tilt: the slope of the plane that best fits the settlement.
        angular_distortion: the greatest rotation of the slab relative to that plane, in radians.
        contact: the fraction of the area that touches the ground.
        load, reaction: the net downward load and the soil's total force. Their `_x` and `_y` say
            where they act, and are NaN if the force is zero.
        imbalance: how far those two are from equilibrium, as a fraction of the loads.
    """

    combination: str
    max_settlement: float
    max_settlement_x: float
    max_settlement_y: float
    differential: float
    angular_distortion: float
    tilt: float
    max_pressure: float
    max_pressure_x: float
    max_pressure_y: float
    contact: float
    load: float
    load_x: float
    load_y: float
    reaction: float
    reaction_x: float
    reaction_y: float
    imbalance: float
    nodes: int
    warnings: tuple[str, ...]
    _solution: Solution = field(compare=False)
    _frame: Frame = field(compare=False)
    _close_ups: CloseUps = field(compare=False)

    def at(self, quantity: str, x: ArrayLike, y: ArrayLike) -> float | Floats:
        """A result at points, whose coordinates in m are numbers or arrays that broadcast.

        `quantity` is "settlement" (mm), "pressure" (kPa), "mx", "my" or "mxy" (kNm/m, sagging
        positive), or "vx" or "vy" (kN/m). Moments and shears are in the plan's axes. Among many
        points one off the slab gives NaN; alone it is an error.
        """
        if quantity not in QUANTITIES:
            remedy = suggestion(str(quantity), QUANTITIES)
            raise RaftError(f"quantity is {quoted(quantity)}, which is unknown. {remedy}")
        given = np.stack(np.broadcast_arrays(x, y), axis=-1).astype(float)
        on_slab = self.is_on_slab(given[..., 0], given[..., 1])
        if given.ndim == 1 and not on_slab:
            raise RaftError(f"The point at {place_text(*given)} is off the raft.")
        points = self._frame.from_user(given[on_slab])
        values = np.full(on_slab.shape, np.nan)
        values[on_slab] = self._in_plan_axes(quantity, points) + 0.0
        self._warn_of_peaks(quantity, points)
        return values if values.ndim else float(values)

    def wall_moment(self, name: str) -> float:
        """The greatest magnitude of the moment in the stiff wall of this name, in kNm."""
        return float(np.abs(self._solution.wall_forces(self._stiff_wall(name))[0]).max())

    def wall_shear(self, name: str) -> float:
        """The greatest magnitude of the shear in the stiff wall of this name, in kN."""
        return float(np.abs(self._solution.wall_forces(self._stiff_wall(name))[1]).max())

    def _stiff_wall(self, name: str) -> int:
        """The index among the stiff walls of the one with this name, in upper or lower case."""
        walls = [wall.name for wall in self._solution.structure.walls.walls]
        for index, wall in enumerate(walls):
            if wall.casefold() == str(name).casefold():
                return index
        remedy = "Give it a height, or give raft the row wall_height."
        if str(name).casefold() not in (load.name.casefold() for load in self._close_ups.loads):
            remedy = suggestion(str(name), walls) if walls else "No wall has a height."
        raise RaftError(f"{quoted(name)} is not a wall with a height. {remedy}")

    def is_on_slab(self, x: ArrayLike, y: ArrayLike) -> Bools:
        """Whether points are on the slab, or within 2 mm of it."""
        points = self._frame.from_user(np.stack(np.broadcast_arrays(x, y), axis=-1))
        return np.asarray(shapely.intersects_xy(self._near, points[..., 0], points[..., 1]))

    @cached_property
    def _near(self) -> shapely.Polygon:
        """The plan, grown by the 2 mm within which a point counts as on the slab."""
        return self._solution.raft.plan.buffer(SNAP, join_style="mitre")

    @cached_property
    def _inner_corners(self) -> list[tuple[Floats, float]]:
        """The re-entrant corners, each with the slab's thickness there in m."""
        return inner_corners(self._solution.raft.plan, self._solution.raft.pieces)

    def __repr__(self) -> str:
        lines = [f"{'combination':<20}{self.combination}"]
        for name in (each.name for each in fields(self) if each.type in (float, int)):
            is_place = name.endswith(("_x", "_y"))
            figure = format(getattr(self, name), ".3f" if is_place else ".5g")
            lines.append(f"{name:<20}{figure:>12} {'m' if is_place else _UNITS.get(name, '')}")
        return "\n".join([*map(str.rstrip, lines), *self.warnings])

    def _in_plan_axes(self, quantity: str, points: Floats) -> Floats:
        """A quantity at `points`, which are in the bars' axes, turned to the plan's axes.

        Shears turn as a vector, and moments as a tensor.
        """
        if not self._frame.angle or quantity in ("settlement", "pressure"):
            return self._close_ups.at((quantity,), points)[:, 0]
        first, second = (self._frame.axes[:, "xy".index(quantity[n])] for n in (1, -1))
        if quantity[0] == "v":
            return np.asarray(self._close_ups.at(("vx", "vy"), points) @ first)
        mx, my, mxy = self._close_ups.at(("mx", "my", "mxy"), points).T
        return np.asarray(np.einsum("i,j,ijn->n", first, second, [[mx, mxy], [mxy, my]]))

    def _warn_of_peaks(self, quantity: str, points: Floats) -> None:
        """Warn if a point lies where the theory of elasticity gives the quantity no bound.

        That is at an edge on elastic ground for pressure, and within one thickness of a re-entrant
        corner for moments and shears.
        """
        solution = self._solution
        if quantity == "pressure" and solution.is_unbounded(points).any():
            warn(
                "On elastic ground the pressure at an edge is unbounded, so the value there is the "
                f"mean over the nearest square of {solution.slab.cells.square:.3g} m."
            )
        if quantity in ("settlement", "pressure"):
            return
        for corner, thickness in self._inner_corners:
            if (np.hypot(*(points - corner).T) < thickness).any():
                warn(
                    f"Moments and shears are unbounded at the re-entrant corner at "
                    f"{place_text(*self._frame.to_user(corner))}, so {quantity} within "
                    f"{thickness:.3g} m of it depends on the mesh. Design on its mean over a strip."
                )
                return


@remembered(1)
def _model(raft: Raft, loads: tuple[Load, ...]) -> tuple[Model, Frame]:
    """The meshed raft and its frame, kept so that its other combinations need no new mesh."""
    raft, loads, frame = in_bar_axes(raft, loads)
    return Model(raft, loads, frame=frame), frame


@remembered(12)
def analyse_under(raft: Raft, loads: tuple[Load, ...], combination: Combination) -> Analysis:
    """Solve one combination, and gather its headline figures and its warnings."""
    with collect_warnings() as warnings:
        _warn_of_cases(combination, cases_of(loads))
        model, frame = _model(raft, loads)
        try:
            solution = model.solve(combination)
        finally:
            model.release()
        if solution.contact < _FULL_CONTACT:
            lifted = 1 - solution.contact
            warn(f"Under {combination}, {lifted:.1%} of the raft lifts off the ground.")
    for message in warnings:
        warn(message)

    def acting(resultant: Floats) -> tuple[float, float, float]:
        """The force in kN, and the user's x and y at which it acts, which are NaN with no force."""
        force, *moments = resultant[:, 0].tolist()
        x, y = frame.to_user(np.divide(moments, force if abs(force) >= 1e-6 else np.nan)).tolist()
        return force, x, y

    def placed(value: float, place: tuple[float, float]) -> tuple[float, float, float]:
        """The value, and its place in the user's coordinates."""
        x, y = frame.to_user(place).tolist()
        return value, x, y

    close_ups = CloseUps(solution, model.loads, combination, frame)
    settlement, pressure, distortion = close_ups.peaks()
    magnitude = Loading.of(model.raft, model.loads, combination).magnitude
    # `placed` and `acting` each fill three fields: a value, and then its x and y.
    return Analysis(
        str(combination),
        *placed(*settlement),
        settlement.value - solution.least_settlement,
        distortion.value,
        float(np.hypot(*solution.tilt[:, 0])),
        *placed(*pressure),
        solution.contact,
        *acting(solution.load_resultant),
        *acting(solution.response.resultant),
        float(solution.misfit[0] / (magnitude or 1.0)),
        len(model.slab.nodes),
        tuple(warnings),
        solution,
        frame,
        close_ups,
    )


def _warn_of_cases(combination: Combination, cases: list[str]) -> None:
    """Warn where the combination and the loads' `cases` do not match as the user may think.

    One warning is for a numbered or non-standard case that is in the combination but in no load.
    The other is for numbered cases that the loads have, but that a bare letter such as Q leaves
    out.
    """
    # Text such as "1.2(G + Q + W)" is often kept for a job that lacks one of the standard cases.
    unusual = [
        case for case in combination.factors if number_of(case) > 1 or not kind_of(case).standard
    ]
    for case in unusual:
        if case not in cases:
            warn(f"The combination has {symbol(case)}, but no load has {case}.")
    # A user who writes a numbered case is taken to know that a bare letter means only the first.
    if any(number_of(case) > 1 for case in combination.factors):
        return
    for kind in kinds_among(combination.factors):
        left_out = [case for case in kind.cases_among(cases) if not combination.factor(case)]
        if left_out and not kind.exclusive:
            warn(
                f"{kind.letter} is only the first {kind.name} case, so {combination} leaves out "
                f"{', '.join(left_out)}."
            )
