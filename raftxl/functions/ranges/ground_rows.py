"""Reads the rows of the `raft` range that describe the ground.

A layer's rows end in its number, from the top down, except that the first layer's have none: `Es`,
`Es2`, `Es3`. That ending is the layer's `suffix`. Stiffness and strength share the layers' depths.
"""

import math
import re

from raftxl.errors import BlankInput, RaftError
from raftxl.functions.arguments.soil import warn_if_rock
from raftxl.functions.ranges.labels import Entries
from raftxl.model.fields import inputs_of
from raftxl.model.ground import (
    ARTESIAN,
    COHESION,
    CU,
    ES,
    MAX_LAYERS,
    MV,
    PHI,
    SOIL_DEPTH,
    SOIL_POISSON,
    SOIL_WEIGHT,
    UNDERDRAINED,
    ElasticGround,
    GroundStrength,
    Layer,
    SoilLayer,
    Springs,
    layer_suffix,
)
from raftxl.model.input_spec import InputSpec
from raftxl.model.raft_rows import ELASTIC_LAYER_ROWS, LAYER_ROWS
from raftxl.notices import warn

# Es from mv falls to 0 as Poisson's ratio nears 0.5. So with mv, a ratio above the first of these
# is refused, and one above the second gives a warning.
MAX_DRAINED_POISSON = 0.45
USUAL_DRAINED_POISSON = 0.35

# Matches the standard name of a layer's row. Its groups are the row and the layer's number, if any.
LAYER_ROW = re.compile(
    rf"({'|'.join(row.name.casefold() for row in LAYER_ROWS)})_?([1-9][0-9]{{0,3}})?"
)


def read_ground(entries: Entries) -> Springs | ElasticGround:
    """The ground's stiffness: springs if there is a `k`, or elastic layers if `Es` or `mv`."""
    has_modulus = _deepest(entries, ES, MV) > 0
    if "k" in entries and has_modulus:
        other = "Es" if _deepest(entries, ES) else "mv"
        raise RaftError(
            f"raft has both k and {other}. Keep k for springs, or {other} for elastic ground, and "
            "blank the other."
        )
    if "k" in entries:
        has_unused_depth = _deepest(entries, SOIL_DEPTH) > _deepest(entries, PHI, CU)
        if has_unused_depth or _deepest(entries, SOIL_POISSON) > 1:
            warn("The raft is on springs, so its rows for elastic layers are not used.")
        return Springs(**entries.fields_of(Springs))
    if not has_modulus:
        raise RaftError(
            "raft has no ground. Add the row k (kN/m³) for springs, or the rows Es (MPa) and "
            "soil_poisson for elastic ground."
        )
    count = _deepest(entries, *ELASTIC_LAYER_ROWS)
    if _deepest(entries, PHI, CU) > count:
        warn(f"Layer {count + 1} has a strength but no Es or mv, so it is taken not to settle.")
    return ElasticGround(tuple(_layer(entries, layer_suffix(n + 1)) for n in range(count)))


def read_strength(entries: Entries) -> GroundStrength | None:
    """The ground's strength and its water, or None if `raft` describes neither.

    The layers end above the first that has neither phi nor cu, and any below it are left out.
    `has_unknown_layer` is then set. If no layer has phi or cu, there are none and it is not set.
    """
    of_site = entries.fields_of(GroundStrength)  # the values that are the same for every layer
    has_strength = _deepest(entries, PHI, CU) > 0
    if not has_strength and _deepest(entries, COHESION):
        warn("raft has cohesion but no phi or cu, so it is not used.")
    # These two flags only qualify the water, so by themselves they describe no ground.
    is_described = any(
        of_site[field] != row.default
        for field, row in inputs_of(GroundStrength).items()
        if row not in (UNDERDRAINED, ARTESIAN)
    )
    if not has_strength and not is_described:
        return None
    count = _deepest(entries, *LAYER_ROWS) if has_strength else 0
    layers = []
    for suffix in map(layer_suffix, range(1, count + 1)):
        if entries.read(PHI, suffix) is None and entries.read(CU, suffix) is None:
            break
        layers.append(_soil_layer(entries, suffix))
    return GroundStrength(layers=tuple(layers), has_unknown_layer=len(layers) < count, **of_site)


def _deepest(entries: Entries, *rows: InputSpec) -> int:
    """The number of the deepest layer that has a value other than 0 in any of these rows, or 0."""
    names = {row.name.casefold() for row in rows}
    found = (LAYER_ROW.fullmatch(key) for key, entry in entries.items() if entry.cell != 0)
    count = max((int(match[2] or 1) for match in found if match and match[1] in names), default=0)
    if count > MAX_LAYERS:
        raise RaftError(f"raft has a layer {count}; the limit is {MAX_LAYERS}. Merge thin layers.")
    return count


def _layer(entries: Entries, suffix: str) -> Layer:
    """One elastic layer. From `mv`, Es = (1 + ν)(1 − 2ν)/((1 − ν) mv), as in an oedometer."""
    mv = entries.read(MV, suffix)
    if mv is None:
        modulus = entries.read(ES, suffix)
        warn_if_rock(modulus, f"Es{suffix}")
    poisson = entries.read(SOIL_POISSON, suffix)
    if mv is not None:
        if entries.read(ES.optional(), suffix):
            raise RaftError(f"raft has both Es{suffix} and mv{suffix}. Keep one.")
        if poisson > MAX_DRAINED_POISSON:
            raise RaftError(
                f"In raft, soil_poisson{suffix} is {poisson:.10g}, but mv{suffix} needs a drained "
                f"Poisson's ratio, of at most {MAX_DRAINED_POISSON}."
            )
        if poisson > USUAL_DRAINED_POISSON:
            # The constrained modulus 1/mv, over the half-space's Es / (1 − ν²).
            ratio = (1 - poisson) ** 2 / (1 - 2 * poisson)
            warn(
                f"With soil_poisson{suffix} of {poisson:.10g}, deep clay settles up to {ratio:.1f} "
                f"times what mv{suffix} gives in one dimension. A drained ratio is nearer 0.2."
            )
        modulus = (1 + poisson) * (1 - 2 * poisson) / ((1 - poisson) * mv)
        ES.check(modulus, f"In raft, the Es that follows from mv{suffix}")
    bottom = entries.read(SOIL_DEPTH, suffix) or math.inf
    return Layer(**entries.fields_of(Layer, suffix, Es=modulus, bottom=bottom))


def _soil_layer(entries: Entries, suffix: str) -> SoilLayer:
    """One layer's weight and strength."""
    bottom = entries.read(SOIL_DEPTH, suffix) or math.inf
    fields = entries.fields_of(SoilLayer, suffix, bottom=bottom)
    if fields["soil_weight"] is None:
        raise BlankInput(
            f"In raft, soil_weight{suffix} is blank or missing, and bearing resistance needs it. "
            f"Add it: {SOIL_WEIGHT.description}"
        )
    if fields["cohesion"] and fields["phi"] is None:
        warn(f"raft has cohesion{suffix} but no phi{suffix}, so it is not used.")
    return SoilLayer(**fields)
