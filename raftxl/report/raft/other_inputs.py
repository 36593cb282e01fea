"""States the declared inputs that no other part of the report describes.

So a newly declared input is in the report from the start, in the table of settings. Once a
sentence elsewhere describes it, add its field to `_WRITTEN_OUT`.
"""

from collections.abc import Iterator

from raftxl.design.job import Job
from raftxl.design.variables import Scatter
from raftxl.model.fields import inputs_of
from raftxl.model.ground import GroundStrength, Layer, SoilLayer, Springs
from raftxl.model.input_spec import InputSpec, Number
from raftxl.model.limits import Limits
from raftxl.model.loads import Load
from raftxl.model.raft import Raft
from raftxl.model.reinforcement import Materials
from raftxl.model.shapes import Region
from raftxl.report.raft.calculation import format_input

# The fields that the report gives in words or tables of their own. The mesh is left out, since the
# checks refine it for themselves.
_WRITTEN_OUT: dict[type, tuple[str, ...]] = {
    Raft: (
        *("length", "width", "thickness", "E", "poisson", "mesh", "method", "tension", "bar_angle"),
        *("pressure", "imposed_pressure", "water_pressure", "unit_weight", "wall_height"),
    ),
    Region: ("thickness", "k"),
    Springs: ("k",),
    Layer: ("Es", "poisson", "bottom"),
    SoilLayer: ("bottom", "soil_weight", "phi", "cohesion", "cu"),
    GroundStrength: ("founding_depth", "water_depth", "underdrained", "phi_base", "artesian"),
    Load: (
        *("name", "x", "y", "size_x", "size_y", "veff", "kind", "angle", "diameter"),
        *("width", "height", "joint_of"),
    ),
    Materials: ("fcu", "fck", "fy", "cover", "gamma_s", "blinding"),
    Limits: ("pressure", "settlement", "distortion", "crack", "tilt"),
    Scatter: ("soil_scale", "soil_correlation", "load_correlation"),
    Job: ("pattern", "gamma_water"),
}


def other_inputs(job: Job) -> list[list[str]]:
    """A label and a text for each input that has a value and is not in `_WRITTEN_OUT`."""
    values: dict[InputSpec, list[str]] = {}
    for holder, place in holders(job):
        kind: type = type(holder)
        for field, spec in inputs_of(kind).items():
            value = getattr(holder, field)
            if value is not None and field not in _WRITTEN_OUT.get(kind, ()):
                values.setdefault(spec, []).append(stated(spec, value) + place)
    return [[spec.caption, ", ".join(texts)] for spec, texts in values.items()]


def stated(spec: InputSpec, value: float | str | bool) -> str:
    """An input's value as the report gives it: a number with its unit, or a word."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(spec, Number) and not isinstance(value, str):
        return f"{format_input(value)} {spec.unit}".rstrip()
    return str(value)


def holders(job: Job) -> Iterator[tuple[object, str]]:
    """Each object that holds a job's inputs, with the words that say where its values apply."""
    raft = job.raft
    for whole in (raft, raft.ground, raft.strength, job.materials, job.limits, job.scatter, job):
        if whole is not None:
            yield whole, ""
    for layers in (raft.ground.layers, raft.strength.layers if raft.strength else ()):
        for number, layer in enumerate(layers, 1):
            yield layer, f" in layer {number}"
    for region in raft.regions:
        yield region, f" in {region.name}"
    for load in job.loads:
        yield load, f" for {load.name}"
