"""Rafts that the tests share, and helpers to read the tables."""

from raftxl import functions
from raftxl.cells import to_rows
from raftxl.functions.results import check_table

HEADER = ["name", "x", "y", "size_x", "size_y", "dead", "imposed"]
MATERIALS = {"E": 28_000, "fcu": 35, "fy": 460, "cover": 50, "unit_weight": 24}
LIMITS = {"allowable_pressure": 250, "allowable_settlement": 50}
MATS = dict.fromkeys(("bottom_x", "bottom_y", "top_x", "top_y"), "T20@200")
VARIABLES = ["name", "distribution", "mean", "cov"]
# The first release's model: one stiffness for the site, and one multiplier for each kind of load.
ALIKE = "load_correlation=1; soil_correlation=1"
RELEASED_SHEAR = ["shear_model", "lognormal", 1.4, 0.25]


def raft(**rows):
    return [[name, value] for name, value in (MATERIALS | LIMITS | MATS | rows).items()]


def rigid(**rows):
    """So stiff beside its soil that the pressure is a plane. The mean d is 530 mm."""
    return raft(**{"thickness": 0.6, "k": 100, "E": 250_000, "mesh": 0.25} | rows)


def table(*loads, **columns):
    """Loads as rows; each keyword is a further column."""
    extra = list(zip(*columns.values(), strict=True)) or [()] * len(loads)
    return [[*HEADER, *columns], *([*a, *b] for a, b in zip(loads, extra, strict=True))]


def checks(*arguments):
    """The rows of RAFT_CHECKS by limit state and place; summary rows by their title alone."""
    header, *rows = functions.RAFT_CHECKS(*arguments)
    named = [dict(zip(header, row, strict=True)) for row in rows]
    return {
        row["limit state"] if row["group"] == "summary" else (row["limit state"], row["place"]): row
        for row in named
    }


def checked(slab, loads, variables=None, options=None):
    """The result behind the rows of RAFT_CHECKS."""
    ranges = (each and to_rows(each) for each in (slab, loads, variables, options))
    return check_table.checked(*ranges)


def demand(found, limit_state, place):
    return found[limit_state, place]["demand"]


def design(*arguments):
    return dict(functions.RAFT_DESIGN(*arguments))


PAD = raft(length=3, width=3, thickness=0.75, k=22_800), table(("C1", 1.5, 1.5, 0.4, 0.4, 900, 500))
SIX_COLUMNS = (
    raft(length=12, width=8, thickness=0.6, k=20_000, extra_B2="T16@200"),
    table(
        ("A1", 0.25, 0.25, 0.5, 0.5, 300, 120),
        ("B1", 6, 0.25, 0.5, 0.5, 600, 250),
        ("C1", 11, 1, 0.5, 0.5, 500, 200),
        ("A2", 1, 6, 0.5, 0.5, 600, 250),
        ("B2", 6, 5.5, 0.5, 0.5, 1200, 600),
        ("C2", 11, 7, 0.5, 0.5, 600, 250),
    ),
)
WALLS = (
    raft(length=12, width=9, thickness=0.4, k=15_000),
    table(
        ("W1", 0.15, 4.5, 0.3, 9, 900, 270),
        ("W2", 6, 4.5, 0.3, 9, 1800, 540),
        ("W3", 11.85, 4.5, 0.3, 9, 900, 270),
    ),
)
CLOSE_PAIR = (
    raft(length=9, width=8, thickness=0.6, k=25_000),
    table(("A", 3.9, 4, 0.4, 0.4, 900, 300), ("B", 5.1, 4, 0.4, 0.4, 900, 300)),
)
TIPPING = (  # a pad that lifts on one side in the wind
    raft(length=4, width=3, thickness=0.7, k=30_000),
    table(("C1", 2, 1.5, 0.6, 0.4, 700, 300), wind_mx=[450]),
)
BASEMENT = (
    raft(length=14, width=10, thickness=0.7, k=20_000, water_pressure=30, pressure=5),
    table(
        ("A1", 1, 1, 0.5, 0.5, 700, 250),
        ("A2", 1, 9, 0.5, 0.5, 700, 250),
        ("B1", 13, 1, 0.5, 0.5, 700, 250),
        ("B2", 13, 9, 0.5, 0.5, 700, 250),
        ("Core", 7, 5, 0.25, 4, 2600, 700),
        wind=[200, 200, -200, -200, 0],
        wind_my=[0, 0, 0, 0, 900],
    ),
)
