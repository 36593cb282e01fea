"""Every row that the `raft` range may have, gathered from the classes that declare them.

Nothing is declared here. To add a row, give a field of one of these classes a spec, as
`model.fields` shows. The class decides how the row is named:

- On `Raft`, `GroundStrength`, `Materials` or `Limits` it is one row, such as `cover`.
- On `Layer` or `SoilLayer` it is a row for each layer: `Es`, `Es2`, `Es3` and so on.
- On `Region` it is a row for each region, such as `thickness_core`.
"""

from raftxl.model.basis import CATEGORY, CODE
from raftxl.model.fields import inputs_of
from raftxl.model.ground import MV, GroundStrength, Layer, SoilLayer, Springs
from raftxl.model.input_spec import ROW_GROUPS, Group, InputSpec
from raftxl.model.limits import Limits
from raftxl.model.raft import LENGTH, OUTLINE, WIDTH, Raft
from raftxl.model.reinforcement import MAT_ROWS, Materials
from raftxl.model.shapes import OPENING, REGION, Region


def _rows_of(*holders: type) -> tuple[InputSpec, ...]:
    """Those inputs of these classes that are rows of the `raft` range, and not options."""
    specs = (spec for holder in holders for spec in inputs_of(holder).values())
    return tuple(dict.fromkeys(spec for spec in specs if spec.group in ROW_GROUPS))


ELASTIC_LAYER_ROWS = (*_rows_of(Layer), MV)
LAYER_ROWS = tuple(dict.fromkeys((*ELASTIC_LAYER_ROWS, *_rows_of(SoilLayer))))
# These are for the checks and the design. RAFT_RESULT validates them, but uses only the code, which
# sets the factors of its combination "ultimate".
CHECK_ROWS = (*_rows_of(Materials, Limits), CODE, CATEGORY)

# Each of these is followed by "_" and the name of a shape. `reinforcement.LOAD_ROWS` are the
# rows that are followed by the name of a load.
SHAPE_ROWS = (OPENING, REGION)
REGION_ROWS = (*inputs_of(Region).values(), *MAT_ROWS)

# The rows with plain names, by name in lower case, in the order in which a message lists them.
ROWS: dict[str, InputSpec] = {
    spec.name.casefold(): spec
    for spec in (
        *(LENGTH, WIDTH, OUTLINE),
        *(spec for spec in _rows_of(Raft) if spec.group is not Group.UNIFORM_LOADS),
        *_rows_of(Springs),
        *LAYER_ROWS,
        *_rows_of(GroundStrength),
        *(spec for spec in _rows_of(Raft) if spec.group is Group.UNIFORM_LOADS),
        *CHECK_ROWS,
        *MAT_ROWS,
    )
}
