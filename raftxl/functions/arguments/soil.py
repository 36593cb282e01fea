"""What the functions for elastic ground share: the depth to a rigid base, and a check on units."""

from raftxl.model import ground
from raftxl.notices import warn

SOIL_DEPTH = ground.SOIL_DEPTH.named(
    "soil_depth", "Depth from the raft to a rigid base; blank for a half-space"
)

_ROCK = 2_000.0  # MPa: a modulus this high is more likely a soil's in kPa than a rock's


def warn_if_rock(modulus: float, name: str = "Es") -> None:
    """Warn of a modulus that may be in kPa. It cannot be refused, since rock is that stiff."""
    if modulus >= _ROCK:
        warn(
            f"{name} is {modulus:.10g} MPa, as stiff as rock. If it is in kPa, "
            f"type {modulus / 1000:.10g}."
        )
