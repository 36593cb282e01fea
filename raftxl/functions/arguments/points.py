"""The optional point, `x` and `y`, at which a settlement is asked for."""

from raftxl.errors import RaftError, quoted
from raftxl.model.input_spec import Number

X = Number("x", "Distance from a corner along the length; the centre if left out", "m").optional()
Y = Number("y", "Distance from that corner along the width", "m").optional()


def require_both(x: object, y: object) -> None:
    """Refuse a point that has only one of its coordinates."""
    if (x is None) != (y is None):
        given, missing = ("y", "x") if x is None else ("x", "y")
        raise RaftError(f"{given} is given without {missing}. Give both or neither.")


def check_point(x: float | None, y: float | None, length: float, width: float) -> None:
    """Refuse a point that is half given, or is off a rectangle with a corner at the origin."""
    require_both(x, y)
    for name, value, side in (("x", x, length), ("y", y, width)):
        if value is not None and not is_within(value, side):
            raise RaftError(off_raft(name, value, side))


def is_within(value: float, side: float) -> bool:
    """Whether a coordinate is on the raft, forgiving a spreadsheet's rounding at the edge."""
    return -1e-9 * side <= value <= side * (1 + 1e-9)


def off_raft(name: str, value: float, side: float) -> str:
    """The message for the coordinate `name` when it lies outside 0 to `side`."""
    return (
        f"{name} is {quoted(float(value))}, which is off the raft. It must be from 0 to "
        f"{side:.10g} m, measured from a corner."
    )
