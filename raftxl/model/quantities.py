"""Quantities whose unit and range several inputs share. Each is copied with `named`."""

from raftxl.model.input_spec import Number

COORDINATE = Number("coordinate", "A position in plan", "m", -1e8, 1e8)  # national grids fit
ANGLE = Number("angle", "An angle in plan", "degrees", -360, 360)
SLAB_THICKNESS = Number("thickness", "Thickness of the raft", "m", 0.005, 15)
POISSONS_RATIO = Number("poisson", "Poisson's ratio", "", 0, 0.5)
SLOPE = Number("slope", "A slope, as a ratio", "", 1e-4, 0.1)
FORCE = Number("force", "A force", "kN", -1e6, 1e6)
MOMENT = Number("moment", "A moment", "kNm", -1e7, 1e7)
