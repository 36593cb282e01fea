"""The arguments that describe elastic ground."""

from raftxl.model import spans
from raftxl.model.input_spec import Number
from raftxl.notices import warn

ES = Number("Es", "Young's modulus of the soil", *spans.ES)
SOIL_POISSON = Number("soil_poisson", "Poisson's ratio of the soil", *spans.POISSON)
SOIL_DEPTH = Number(
    "soil_depth", "Depth from the raft to a rigid base; blank for a half-space", *spans.SOIL_DEPTH
).optional()

_ROCK = 2_000.0  # MPa


def warn_if_rock(modulus: float, name: str = "Es") -> None:
    """A soil's modulus in kPa is a sound modulus for rock in MPa, so it cannot be refused."""
    if modulus >= _ROCK:
        warn(
            f"{name} is {modulus:.10g} MPa, as stiff as rock. If it is in kPa, "
            f"type {modulus / 1000:.10g}."
        )
