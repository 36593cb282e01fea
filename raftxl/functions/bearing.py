"""Worksheet functions for the bearing resistance of the ground and the settlement of clay.

The equations are in `raftxl.ground`. Each `_check_` function sees one case that a user typed, and
refuses it or warns. The *effective area* is the part of a base that is centred on its load.
It is written A′. The *base* is the foundation's underside, B wide and L long.
"""

import numpy as np

from raftxl.arrays import Floats, Real
from raftxl.errors import BlankInput, NoAnswer, RaftError
from raftxl.functions.arguments.quantities import PRESSURE
from raftxl.functions.registry import scalar_function
from raftxl.ground import bearing, clay
from raftxl.model.ground import COHESION, CU, MV, PHI, SOIL_DEPTH, SOIL_WEIGHT
from raftxl.model.input_spec import Number
from raftxl.model.quantities import FORCE
from raftxl.model.raft import LENGTH, WIDTH
from raftxl.notices import warn

_PLAN = WIDTH.named("width", "Width of the base"), LENGTH.named("length", "Length of the base")
_OVERBURDEN = Number(
    "overburden", "Effective vertical stress at the level of the base", "kPa", 0, 3_000
)
_SOIL_WEIGHT = Number(
    "soil_weight", "Effective weight of the soil below the base", "kN/m³", 0, SOIL_WEIGHT.high
)
_OFF_CENTRE = (
    FORCE.named("horizontal", "Horizontal load, along the width").optional(0.0),
    Number("eccentricity", "Of the vertical load, along the width", "m", -250, 250).optional(0.0),
)
_LAYER = (
    PRESSURE.named("pressure", "Net uniform pressure"),
    *_PLAN,
    Number("top", "Depth from the base to the top of the layer", "m", 0, SOIL_DEPTH.high),
    SOIL_DEPTH.named("bottom", "Depth from the base to the bottom of the layer").mandatory(),
)
_CC = Number("Cc", "Compression index", "", 0.001, 15)
# In m²/MN. Ground with an mv no greater than this is as stiff as rock.
_ROCK_MV = 0.002


def _effective_area(
    width: Real, length: Real, horizontal: Real, eccentricity: Real
) -> bearing.EffectiveArea:
    """The effective area, B − 2|e| by L in m, with the horizontal load (kN) along its width."""
    return bearing.EffectiveArea(width - 2 * np.abs(eccentricity), length, horizontal)


def _resistance(base: bearing.EffectiveArea, terms: tuple[bearing.BearingTerm, ...]) -> Floats:
    """The bearing resistance in kPa from its terms, or 0 where the load lies outside the base.

    A limit state then takes that case as a failure.
    """
    return np.asarray(bearing.resistance(terms) * (np.minimum(base.side_a, base.side_b) > 0))


def _check_eccentricity(width: float, eccentricity: float) -> None:
    """Refuse a load outside the base, and warn of an eccentricity over a third of the width."""
    if abs(eccentricity) >= width / 2:
        raise NoAnswer(
            f"eccentricity is {eccentricity:g} m, so the load is outside a base {width:g} m wide. "
            "Give it in m, or widen the base."
        )
    if abs(eccentricity) > width / 3:
        warn(
            "The eccentricity is over a third of the width, so the result is very sensitive to it."
        )


def _check_drained(
    width: float,
    length: float,
    phi: float,
    cohesion: float,
    load: float | None,
    horizontal: float,
    eccentricity: float,
    **_: float,
) -> None:
    """Check the eccentricity, and refuse a horizontal load that is not below V + A′c′ cot φ′."""
    _check_eccentricity(width, eccentricity)
    if not horizontal:
        return
    if load is None:
        raise RaftError("horizontal is given but load is not. Give the vertical load too.")
    area = _effective_area(width, length, horizontal, eccentricity).area
    if abs(horizontal) >= load + area * cohesion / np.tan(np.radians(phi)):
        raise NoAnswer(
            f"horizontal is {horizontal:g} kN beside a load of {load:g} kN, so the base slides and "
            "has no bearing resistance."
        )


def _check_undrained(
    width: float, length: float, cu: float, horizontal: float, eccentricity: float, **_: float
) -> None:
    """Check the eccentricity, and refuse a horizontal load above A′cu."""
    _check_eccentricity(width, eccentricity)
    most = float(_effective_area(width, length, horizontal, eccentricity).area * cu)
    if abs(horizontal) > most * (1 + 1e-12):
        raise NoAnswer(
            f"horizontal is {horizontal:g} kN, above A′cu = {most:.1f} kN, so the base slides and "
            "has no bearing resistance. Enlarge it."
        )


def _check_layer(top: float, bottom: float) -> None:
    """Refuse a layer whose bottom is not below its top."""
    if bottom <= top:
        raise RaftError(
            f"bottom is {bottom:g} m, no deeper than top at {top:g} m. Both are depths below the "
            "base, and neither is a thickness."
        )


def _check_mv(top: float, bottom: float, mv: float, **_: float) -> None:
    """Check the layer, and warn of an mv so small that it is probably in m²/kN."""
    _check_layer(top, bottom)
    if mv <= _ROCK_MV:
        warn(f"mv is {mv:g} m²/MN, as stiff as rock. If it is in m²/kN, type {1000 * mv:g}.")


def _check_consolidation(
    top: float, bottom: float, Cc: float, Cr: float | None, OCR: float, **stresses: float
) -> None:
    """Check the layer, and refuse OCR > 1 with no Cr, a Cr above Cc, or no effective stress."""
    _check_layer(top, bottom)
    if OCR > 1 and Cr is None:
        raise BlankInput(f"OCR is {OCR:g}, but Cr is blank or 0. Give the recompression index.")
    if Cr is not None and Cr > Cc:
        raise RaftError(f"Cr is {Cr:g}, above Cc at {Cc:g}. Check their order.")
    if not (stresses["overburden"] or stresses["soil_weight"]):
        raise RaftError("overburden and soil_weight are both 0. Give the clay's effective stress.")


@scalar_function(
    "Bearing",
    *_PLAN,
    PHI.mandatory(),
    COHESION.mandatory(),
    *(_OVERBURDEN, _SOIL_WEIGHT),
    Number("load", "Effective vertical load; needed with horizontal", "kN", 0.001, 1e8).optional(),
    *_OFF_CENTRE,
    check=_check_drained,
)
def RAFT_BEARING_DRAINED(
    width: Real,
    length: Real,
    phi: Real,
    cohesion: Real,
    overburden: Real,
    soil_weight: Real,
    load: Real | None,
    horizontal: Real,
    eccentricity: Real,
) -> Floats:
    """Drained bearing resistance of a level base, in kPa of its effective area.

    EN 1997-1, D.4, with no partial factor. The effective area is (width − 2 × eccentricity) ×
    length. Under water, give the submerged weight. For a design value, divide tan φ′ by its
    factor, and not the angle.
    """
    base = _effective_area(width, length, horizontal, eccentricity)
    if load is None:
        # The vertical load enters only the inclination factors. With no horizontal load those are
        # 1 whatever it is, so 1 kN stands in for it. With one, the result is undefined.
        load = np.where(horizontal == 0, 1.0, np.nan)
    tan_phi = np.tan(np.radians(np.minimum(phi, 89)))  # a random φ′ may pass 90°, where tan flips
    return _resistance(
        base, bearing.drained_terms(base, tan_phi, cohesion, overburden, soil_weight, load)
    )


@scalar_function(
    "Bearing",
    *_PLAN,
    CU.mandatory(),
    _OVERBURDEN.named("overburden", "Total vertical stress at the level of the base"),
    *_OFF_CENTRE,
    check=_check_undrained,
)
def RAFT_BEARING_UNDRAINED(
    width: Real, length: Real, cu: Real, overburden: Real, horizontal: Real, eccentricity: Real
) -> Floats:
    """Undrained bearing resistance of a level base, in kPa of its effective area.

    EN 1997-1, D.3, with no partial factor. The effective area is (width − 2 × eccentricity) ×
    length. Compare it with the total pressure, from which uplift is not deducted.
    """
    base = _effective_area(width, length, horizontal, eccentricity)
    return _resistance(base, bearing.undrained_terms(base, cu, overburden))


@scalar_function(
    "Settlement",
    *_LAYER,
    MV.named("mv", "Coefficient of volume compressibility").mandatory(),
    check=_check_mv,
)
def RAFT_CLAY_SETTLEMENT(
    pressure: Real, width: Real, length: Real, top: Real, bottom: Real, mv: Real
) -> Floats:
    """Settlement in mm at the centre of a flexible rectangle, from one layer of clay, by mv.

    The integral of mv times Boussinesq's stress through the whole layer. Add the results for
    several layers. No correction is made for rigidity, depth or pore pressure.
    """
    return clay.settlement_by_mv(pressure, width, length, top, bottom, mv)


@scalar_function(
    "Settlement",
    *_LAYER,
    _CC,
    Number("e0", "Initial void ratio", "", 0.1, 25),
    *(_OVERBURDEN, _SOIL_WEIGHT),
    Number("Cr", "Recompression index", "", 1e-4, 5).optional(),
    Number("OCR", "Overconsolidation ratio, the same at every depth", "", 1, 100).optional(1.0),
    check=_check_consolidation,
)
def RAFT_CONSOLIDATION(
    pressure: Real,
    width: Real,
    length: Real,
    top: Real,
    bottom: Real,
    Cc: Real,
    e0: Real,
    overburden: Real,
    soil_weight: Real,
    Cr: Real | None,
    OCR: Real,
) -> Floats:
    """Settlement in mm at the centre of a flexible rectangle, from one layer of clay, by Cc.

    The effective stress at a depth z below the base is `overburden` + `soil_weight` × z. The clay
    follows `Cr` up to `OCR` times that, and `Cc` beyond. Reloading of what was dug out is not
    included.
    """
    layer = pressure, width, length, top, bottom
    recompression = Cc if Cr is None else Cr
    return clay.consolidation(*layer, Cc, e0, overburden, soil_weight, recompression, OCR)
