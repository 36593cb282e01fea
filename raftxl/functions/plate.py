"""The worksheet function for a plate on springs with supported edges."""

from raftxl.analysis.uniform_load.plate_series import plate_settlement
from raftxl.arrays import Floats, Real
from raftxl.functions.arguments.points import X, Y, check_point, require_both
from raftxl.functions.arguments.quantities import PRESSURE
from raftxl.functions.registry import scalar_function
from raftxl.model.ground import K
from raftxl.model.raft import LENGTH, POISSON, THICKNESS, WIDTH, E
from raftxl.notices import warn, warnings_wanted


def _check(x: float | None, y: float | None, **plate: float) -> None:
    """Refuse a point off the plate, and warn if its centre settles less than a free raft would."""
    check_point(x, y, plate["length"], plate["width"])
    if not warnings_wanted():
        return
    centre = float(plate_settlement(**plate))
    free = 1000 * plate["pressure"] / plate["k"]  # mm
    if centre < free * (1 - 1e-4):  # a shortfall under 0.01% is ignored
        warn(
            f"The plate's supported edges hold its centre to {centre:.4g} mm, less than the "
            f"p/k = {free:.4g} mm of a free raft, so this model is unsafe here. Use p/k, "
            "RAFT_ELASTIC_SETTLEMENT or RAFT_RESULT."
        )


@scalar_function(
    "Settlement", PRESSURE, K, E, LENGTH, WIDTH, THICKNESS, POISSON, X, Y, check=_check
)
def RAFT_PLATE_SETTLEMENT(
    pressure: Real,
    k: Real,
    E: Real,
    length: Real,
    width: Real,
    thickness: Real,
    poisson: Real,
    x: Real | None,
    y: Real | None,
) -> Floats:
    """Settlement in mm of a thick plate on springs with supported edges, under uniform pressure.

    The series of Kuriakose et al., eqs. 1 to 6, converged to 1e-6. A real raft has free edges
    and settles p/k at any thickness, so this model is unsafe for a stiff raft: it warns when
    the centre settles less than p/k.
    """
    require_both(x, y)
    return plate_settlement(pressure, k, E, length, width, thickness, poisson, x, y)
