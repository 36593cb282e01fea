"""The headings of `loads` that say what a load is and where it stands.

`loads.Load` holds their values. The headings of its forces and moments follow from `load_kinds`.
"""

from raftxl.model.input_spec import Keyword, Number, Text
from raftxl.model.quantities import ANGLE, COORDINATE
from raftxl.model.raft import WALL_HEIGHT

KINDS = ("column", "wall", "area")

NAME = Text("name", "A name that no other load has", aliases=("label", "column", "mark")).optional()
CENTRE_X = COORDINATE.named("x", "Centre along x")
CENTRE_Y = COORDINATE.named("y", "Centre along y")
SIZE_X = Number(
    "size_x",
    "Size along x",
    "m",
    0.001,
    500,
    aliases=("sizex",),
    details="Give both sizes, or `diameter`.",
).optional()
SIZE_Y = SIZE_X.named("size_y", "Size along y", aliases=("sizey",), details="")
VEFF = Number(
    "veff",
    "Factor on punching shear",
    "",
    1,
    5,
    aliases=("v_eff",),
    details="It overrides the code's.",
).optional()
KIND = Keyword("kind", "What it is", KINDS, details="Blank goes by the shape.").optional()
LOAD_ANGLE = ANGLE.named(
    "angle", "Anticlockwise about the centre", details="Moments and forces keep the plan's axes."
).optional()
DIAMETER = Number(
    "diameter",
    "Diameter of a round column, or of a ring wall's centre line",
    "m",
    0.01,
    100,
    details="If sizes are given too, the shape with the shorter perimeter is used.",
).optional()

WALL_WIDTH = Number(
    "width",
    "Thickness of a wall",
    "m",
    0.01,
    10,
    aliases=("thickness", "wall_width", "wall_thickness"),
    details="It goes with the wall's ends. With `diameter` it makes a ring.",
).optional()
HEIGHT = Number(
    "height",
    "Height of a concrete wall that acts with the slab",
    "m",
    WALL_HEIGHT.low,
    WALL_HEIGHT.high,
    or_zero=True,
    aliases=("wall_height",),
    details="Blank takes `wall_height`. With neither, or 0, the wall is only a load.",
).optional()
JOINT_OF = Text(
    "joint_of",
    "The name of the wall that this row is a joint of",
    details="With no size, its load spreads half way to the next joints. With a size, it is a "
    "column within that wall.",
).optional()
# The ends of a wall's centre line. With `width`, they stand in place of the centre and the sizes.
WALL_ENDS = tuple(
    COORDINATE.named(
        f"{axis}{end}",
        f"A wall's {which} end, along {axis}",
        aliases=(f"{word}_{axis}", f"{axis}_{word}"),
    ).optional()
    for end, which, word in ((1, "first", "start"), (2, "second", "end"))
    for axis in "xy"
)
