"""The worked examples: the footing of Idris et al., and the raft of a building."""

from raftxl.books.template import Example

_HEADER = ("name", "x", "y", "size_x", "size_y", "dead", "imposed")
_STOCK = {"bars": "T12 T16 T20 T25", "spacings": "@100 @150 @200 @250 @300"}

# The paper gives only the factored 2200 kN. Here it is 1.4 × 1000 + 1.6 × 500, and k is assumed.
FOOTING = Example(
    "raft_footing",
    "The footing of Idris et al.",
    {"length": 3, "width": 3, "thickness": 0.75, "E": 22_400, "poisson": 0.15, "k": 22_800}
    | {"mesh": 0.15, "fcu": 30, "allowable_pressure": 190, "allowable_settlement": 50}
    | dict.fromkeys(("bottom_x", "bottom_y", "top_x", "top_y"), "T20@300")
    | _STOCK
    | {"run": "yes", "confirmed": "all"}
    | {"loads": (_HEADER, ("C1", 1.5, 1.5, 0.3, 0.3, 1000, 500))},
)

BUILDING = Example(
    "raft_building",
    "A building's raft, with a core wall",
    {"length": 20, "width": 14, "thickness": 0.65, "k": 30_000}
    | {"pressure": 2, "imposed_pressure": 3, "allowable_pressure": 125}
    | dict.fromkeys(("bottom_x", "bottom_y", "top_x", "top_y"), "T16@200")
    | dict.fromkeys(("extra_A2", "extra_B1", "extra_B3", "extra_C1", "extra_C3"), "T16@200")
    | {"extra_B2": "T25@100", "extra_D2": "T16@200", "extra_Core": "T16@200", "confirmed": "all"}
    | _STOCK
    | {
        "loads": (
            _HEADER,
            *(
                (f"{line}{row}", x, y, 0.45, 0.45, 1400 * across * along, 480 * across * along)
                for line, x, along in (("A", 1, 0.5), ("B", 7, 1), ("C", 13, 1), ("D", 19, 0.5))
                for row, y, across in ((1, 1, 0.5), (2, 7, 1), (3, 13, 0.5))
                if (line, row) != ("C", 2)
            ),
            ("Core", 13, 7, 0.25, 4, 1700, 480),
        )
    },
)
