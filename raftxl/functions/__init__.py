"""The worksheet functions. Each takes what cells would give and returns what the cell shows.

A function is declared once, with a decorator from `registry` that lists its arguments. Excel,
LibreOffice, the headless calculator and the manual all read that declaration. The function's
docstring is the help that users see. To add one, declare it in a module here, and import it below.

A call goes through these steps:

1. A *host*, such as Excel's add-in, calls `Function.call` with the values of the cells.
2. Each argument reads and checks its own value (`arguments`). A whole table, such as the loads, is
   read by `ranges`.
3. The function's *body*, the decorated Python function, calculates. Bad input raises `RaftError`,
   which the host shows as an error value, and a warning goes to `notices.warn`.
4. `results` lays out the larger tables.

A *scalar* function takes single values, and its body is a *model* that works on NumPy arrays. So
`broadcast` can run it over ranges, and a limit state can call it with random arguments. Its
optional *check* may raise an error or warn. That is called on the values in cells and on a limit
state's means, but not on the points that a search or a sample visits.

The declarations are grouped by subject:

- Sections: `sections` (BS 8110, with `steel_grade`) and `eurocode`.
- Ground and settlement: `bearing`, `sand`, `plate` and `elastic`. `correlations` declares no
  function: it calculates the Ground sheet's correlations from Python.
- A whole raft: `raft` for its analysis, and `raft_design` for its checks and its design.
- Reliability: `reliability` for one case, `studies` for many, `surfaces` for runs made in another
  program, and `reliability_index` for use from Python.
- Help: `help`, with `why_cell`.
"""

from raftxl.functions.bearing import (
    RAFT_BEARING_DRAINED,
    RAFT_BEARING_UNDRAINED,
    RAFT_CLAY_SETTLEMENT,
    RAFT_CONSOLIDATION,
)
from raftxl.functions.elastic import RAFT_ELASTIC_SETTLEMENT
from raftxl.functions.eurocode import (
    RAFT_EC2_CRACK_WIDTH,
    RAFT_EC2_MOMENT_CAPACITY,
    RAFT_EC2_PUNCHING_RATIO,
    RAFT_EC2_SHEAR_STRENGTH,
    RAFT_EC2_STEEL_REQUIRED,
)
from raftxl.functions.help import RAFT_VERSION, RAFT_WHY
from raftxl.functions.plate import RAFT_PLATE_SETTLEMENT
from raftxl.functions.raft import RAFT_RESULT
from raftxl.functions.raft_design import RAFT_CHECKS, RAFT_DESIGN
from raftxl.functions.reliability import RAFT_BETA, RAFT_FORM, RAFT_PF
from raftxl.functions.sand import (
    RAFT_BURLAND_SETTLEMENT,
    RAFT_CPT_N60,
    RAFT_SITE_N,
    RAFT_SPT_ADJUST,
)
from raftxl.functions.sections import (
    RAFT_CRACK_WIDTH,
    RAFT_MOMENT_CAPACITY,
    RAFT_MOMENT_MARGIN,
    RAFT_PUNCHING_MARGIN,
    RAFT_SHEAR_MARGIN,
    RAFT_SHEAR_STRENGTH,
    RAFT_STEEL_REQUIRED,
)
from raftxl.functions.studies import RAFT_FACTORS, RAFT_SOLVE, RAFT_SWEEP
from raftxl.functions.surfaces import RAFT_SURFACE, RAFT_SURFACE_POINTS

__all__ = [
    "RAFT_BEARING_DRAINED",
    "RAFT_BEARING_UNDRAINED",
    "RAFT_BETA",
    "RAFT_BURLAND_SETTLEMENT",
    "RAFT_CHECKS",
    "RAFT_CLAY_SETTLEMENT",
    "RAFT_CONSOLIDATION",
    "RAFT_CPT_N60",
    "RAFT_CRACK_WIDTH",
    "RAFT_DESIGN",
    "RAFT_EC2_CRACK_WIDTH",
    "RAFT_EC2_MOMENT_CAPACITY",
    "RAFT_EC2_PUNCHING_RATIO",
    "RAFT_EC2_SHEAR_STRENGTH",
    "RAFT_EC2_STEEL_REQUIRED",
    "RAFT_ELASTIC_SETTLEMENT",
    "RAFT_FACTORS",
    "RAFT_FORM",
    "RAFT_MOMENT_CAPACITY",
    "RAFT_MOMENT_MARGIN",
    "RAFT_PF",
    "RAFT_PLATE_SETTLEMENT",
    "RAFT_PUNCHING_MARGIN",
    "RAFT_RESULT",
    "RAFT_SHEAR_MARGIN",
    "RAFT_SHEAR_STRENGTH",
    "RAFT_SITE_N",
    "RAFT_SOLVE",
    "RAFT_SPT_ADJUST",
    "RAFT_STEEL_REQUIRED",
    "RAFT_SURFACE",
    "RAFT_SURFACE_POINTS",
    "RAFT_SWEEP",
    "RAFT_VERSION",
    "RAFT_WHY",
]
