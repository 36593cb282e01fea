"""From a frame program's support reactions and a drawing's plan to a raft's loads and shapes.

`read_reactions` gives a load for each support, `read_plan` the slab and its columns, and
`place_loads` puts the one on the other. None of them writes anything.
"""

from raftxl.readers.frames.cases import parse_cases
from raftxl.readers.frames.layers import parse_layers
from raftxl.readers.frames.placing import Placed, load_positions, place_loads
from raftxl.readers.frames.plan import Plan, read_plan
from raftxl.readers.frames.reactions import CaseTotal, Reactions, read_reactions

__all__ = [
    "CaseTotal",
    "Placed",
    "Plan",
    "Reactions",
    "load_positions",
    "parse_cases",
    "parse_layers",
    "place_loads",
    "read_plan",
    "read_reactions",
]
