"""Settlement, tilt, distortion and, on springs, the pressure on the ground."""

import numpy as np

from tests.plain.finding import Finding


def findings(solved):
    raft, plate = solved.raft, solved.plate
    settlement, *slopes = np.split(solved.u[: 3 * plate.mesh.count], 3)
    arms = np.c_[np.ones(len(plate.points)), plate.points]
    weighed = arms.T * plate.weights
    tilt = np.linalg.solve(weighed @ arms, weighed @ (plate.to_springs @ solved.u))[1:]
    distortion = np.hypot(*(slope - plane for slope, plane in zip(slopes, tilt, strict=True)))
    peaks = {
        "settlement": (1000 * settlement.max(), raft.get("allowable_settlement")),
        "tilt": (np.hypot(*tilt).max(), raft.get("allowable_tilt", 1 / 400)),
        "distortion": (distortion.max(), float(raft.options.get("allowable_distortion", 0.002))),
    }
    if "k" in raft.rows:
        pressure = plate.springs / plate.weights[:, None] * (plate.to_springs @ solved.u)
        peaks["pressure"] = pressure.max(), raft.get("allowable_pressure")
    for kind, (peak, allowed) in peaks.items():
        if allowed:
            yield Finding(kind, "raft", peak / allowed, f"{peak:.4g} on {allowed:g}")
