"""Reads the rows of the `raft` range that describe the ground."""

import math
import re

from raftxl.errors import BlankInput, RaftError
from raftxl.functions.arguments.quantities import K
from raftxl.functions.arguments.soil import ES, SOIL_DEPTH, SOIL_POISSON, warn_if_rock
from raftxl.functions.ranges.labels import Entries
from raftxl.model import spans
from raftxl.model.ground import (
    MAX_LAYERS,
    ElasticGround,
    GroundStrength,
    Layer,
    SoilLayer,
    Springs,
    layer_suffix,
)
from raftxl.model.input_spec import Flag, Number
from raftxl.notices import warn

MAX_DRAINED_POISSON = 0.45
USUAL_DRAINED_POISSON = 0.35

FOUNDING_DEPTH = Number(
    "founding_depth", "Depth of the underside below ground", *spans.FOUNDING_DEPTH
).optional()
WATER_DEPTH = Number("water_depth", "Depth of water below ground", *spans.WATER_DEPTH).optional()
MV = Number("mv", "Coefficient of volume compressibility, in place of Es", *spans.MV).optional()
SOIL_WEIGHT = Number("soil_weight", "Bulk unit weight of the soil", *spans.SOIL_WEIGHT).optional()
PHI = Number("phi", "Effective angle of friction", *spans.PHI).optional()
COHESION = Number("cohesion", "Effective cohesion", *spans.COHESION).optional(0.0)
CU = Number("cu", "Undrained shear strength", *spans.CU).optional()
UNDERDRAINED = Flag("underdrained", "Whether a drain under the slab relieves the uplift").optional(
    False
)
ARTESIAN = Flag("artesian", "Whether water above the ground is a head, and no flood").optional(
    False
)
PHI_BASE = Number("phi_base", "Angle of friction for sliding", *spans.PHI).optional()

LAYER_ROWS = (ES, SOIL_POISSON, SOIL_DEPTH, MV, SOIL_WEIGHT, PHI, COHESION, CU)
GROUND_ROWS = (K, *LAYER_ROWS, FOUNDING_DEPTH, WATER_DEPTH, UNDERDRAINED, PHI_BASE, ARTESIAN)
LAYER_ROW = re.compile(
    rf"({'|'.join(row.name.casefold() for row in LAYER_ROWS)})_?([1-9][0-9]{{0,3}})?"
)


def read_ground(entries: Entries) -> Springs | ElasticGround:
    has_modulus = _deepest(entries, "es", "mv") > 0
    if "k" in entries and has_modulus:
        other = "Es" if _deepest(entries, "es") else "mv"
        raise RaftError(
            f"raft has both k and {other}. Keep k for springs, or {other} for elastic ground, and "
            "blank the other."
        )
    if "k" in entries:
        bounded = _deepest(entries, "soil_depth") > _deepest(entries, "phi", "cu")
        if bounded or _deepest(entries, "soil_poisson") > 1:
            warn("The raft is on springs, so its rows for elastic layers are not used.")
        return Springs(entries.read(K))
    if not has_modulus:
        raise RaftError(
            "raft has no ground. Add the row k (kN/m³) for springs, or the rows Es (MPa) and "
            "soil_poisson for elastic ground."
        )
    count = _deepest(entries, "es", "mv", "soil_poisson", "soil_depth")
    if _deepest(entries, "phi", "cu") > count:
        warn(f"Layer {count + 1} has a strength but no Es or mv, so it is taken not to settle.")
    return ElasticGround(tuple(_layer(entries, layer_suffix(n + 1)) for n in range(count)))


def read_strength(entries: Entries) -> GroundStrength | None:
    """None if `raft` has no row for the ground's strength or for its water.

    The layers end above the first that has neither phi nor cu.
    """
    founding, water, phi_base = map(entries.read, (FOUNDING_DEPTH, WATER_DEPTH, PHI_BASE))
    underdrained, artesian = map(entries.read, (UNDERDRAINED, ARTESIAN))
    has_strength = _deepest(entries, "phi", "cu") > 0
    if not has_strength and _deepest(entries, "cohesion"):
        warn("raft has cohesion but no phi or cu, so it is not used.")
    if not has_strength and founding is None and water is None and phi_base is None:
        return None
    count = _deepest(entries, *(row.name.casefold() for row in LAYER_ROWS)) if has_strength else 0
    layers = []
    for suffix in map(layer_suffix, range(1, count + 1)):
        if entries.read(PHI, suffix) is None and entries.read(CU, suffix) is None:
            break
        layers.append(_soil_layer(entries, suffix))
    return GroundStrength(
        founding, water, tuple(layers), underdrained, phi_base, len(layers) < count, artesian
    )


def _deepest(entries: Entries, *names: str) -> int:
    """The number of the deepest layer that has any of these rows; 0 if none has."""
    rows = (LAYER_ROW.fullmatch(key) for key, entry in entries.items() if entry.cell != 0)
    count = max((int(row[2] or 1) for row in rows if row and row[1] in names), default=0)
    if count > MAX_LAYERS:
        raise RaftError(f"raft has a layer {count}; the limit is {MAX_LAYERS}. Merge thin layers.")
    return count


def _layer(entries: Entries, suffix: str) -> Layer:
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
            ratio = (1 - poisson) ** 2 / (1 - 2 * poisson)
            warn(
                f"With soil_poisson{suffix} of {poisson:.10g}, deep clay settles up to {ratio:.1f} "
                f"times what mv{suffix} gives in one dimension. A drained ratio is nearer 0.2."
            )
        modulus = (1 + poisson) * (1 - 2 * poisson) / ((1 - poisson) * mv)
        spans.ES.check(modulus, f"In raft, the Es that follows from mv{suffix}")
    return Layer(modulus, poisson, entries.read(SOIL_DEPTH, suffix) or math.inf)


def _soil_layer(entries: Entries, suffix: str) -> SoilLayer:
    bottom, weight, phi, cohesion, cu = (
        entries.read(row, suffix) for row in (SOIL_DEPTH, SOIL_WEIGHT, PHI, COHESION, CU)
    )
    if weight is None:
        raise BlankInput(
            f"In raft, soil_weight{suffix} is blank or missing, and bearing resistance needs it. "
            f"Add it: {SOIL_WEIGHT.description}"
        )
    if cohesion and phi is None:
        warn(f"raft has cohesion{suffix} but no phi{suffix}, so it is not used.")
    return SoilLayer(bottom or math.inf, weight, phi, cohesion, cu)
