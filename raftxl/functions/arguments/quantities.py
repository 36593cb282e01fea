"""Arguments that several functions share, with ranges wide enough for any real foundation."""

from raftxl.model import spans
from raftxl.model.input_spec import Number

PRESSURE = Number("pressure", "Uniform pressure", *spans.PRESSURE)
K = Number("k", "Modulus of subgrade reaction", *spans.K)
E = Number("E", "Young's modulus of the raft", *spans.E)
LENGTH = Number("length", "Plan length, along x", *spans.SIDE)
WIDTH = Number("width", "Plan width, along y", *spans.SIDE)
THICKNESS = Number("thickness", "Thickness of the raft", *spans.THICKNESS)
POISSON = Number(
    "poisson", "Poisson's ratio of the raft", *spans.POISSON, doubtful_zero=True
).optional(0.2)
FCU = Number("fcu", "Cube strength of the concrete", "MPa", 5, 150)
FY = Number("fy", "Yield strength of the steel", "MPa", 150, 1_000)
TARGET_BETA = Number("target_beta", "The reliability index to meet", "", -8, 20)
