"""Arguments that several worksheet functions share.

Those that are also rows of the `raft` range take their unit and range from the row.
"""

from raftxl.model import raft, reinforcement
from raftxl.model.input_spec import Number

PRESSURE = raft.PRESSURE.named("pressure", "Uniform pressure").mandatory()
FCU = reinforcement.FCU.mandatory()
FY = reinforcement.FY.mandatory()
# Any limit state may be solved for a β, so this is wider than the target of a raft's design.
TARGET_BETA = Number("target_beta", "The reliability index to meet", "", -8, 20)
