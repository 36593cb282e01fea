"""A ring wall, against closed forms and against the same load as 64 short walls."""

import math
from functools import cache, partial

import numpy as np
from scipy.special import iv, kv

from raftxl.functions import RAFT_CHECKS, RAFT_RESULT
from tests.references import CLOSED_FORM, INDEPENDENT, Reference
from tests.walls import silo

FORCE, RADIUS, WIDTH, H, E, POISSON, K = 4000, 4.0, 0.3, 0.3, 30e6, 0.2, 10_000
DEPTH = 0.235  # of the y bars
_BS_8110 = {"fcu": 35, "fy": 460, "cover": 50, "unit_weight": 0, "E": E / 1000}
_BS_8110 |= {"allowable_pressure": 300, "allowable_settlement": 500}
_BS_8110 |= dict.fromkeys(("bottom_x", "bottom_y", "top_x", "top_y"), "T10@100")
_RING = {"name": "R", "x": 0, "y": 0, "diameter": 2 * RADIUS, "width": WIDTH, "dead": FORCE}
WIDE = silo.ranges(
    _BS_8110 | {"outline": "circle 0 0 13", "thickness": H, "k": K, "tension": "yes"}, [_RING]
)


def on_endless_plate(r):
    """The settlement (mm), radial and hoop moments, and radial shear, at a radius r.

    A point load P settles a thin plate on springs by −P l² kei(r/l)/(2πD), where l⁴ = D/k. By
    Graf's addition theorem, its mean round a circle of radius a has Im[I0(c a) K0(c r)] in place of
    kei, where c = √i/l and a < r. Inside the circle, a and r change places.
    """
    rigidity = E * H**3 / (12 * (1 - POISSON**2))
    length = (rigidity / K) ** 0.25
    c, a = np.sqrt(1j) / length, RADIUS + WIDTH * (np.arange(200) - 99.5) / 200
    scale = -FORCE * length**2 / (2 * math.pi * rigidity) * a / a.sum()
    w = scale @ np.where(a < r, iv(0, c * a) * kv(0, c * r), kv(0, c * a) * iv(0, c * r))
    slope = c * scale @ np.where(a < r, -iv(0, c * a) * kv(1, c * r), kv(0, c * a) * iv(1, c * r))
    curvature = c**2 * w - slope / r
    return {
        "settlement": 1000 * w.imag,
        "mx": -rigidity * (curvature + POISSON * slope / r).imag,
        "my": -rigidity * (POISSON * curvature + slope / r).imag,
        "vx": -rigidity * (c**2 * slope).imag,
    }


@cache
def _table(name):
    # A base so thick, on ground so soft, that the pressure under it is uniform.
    rigid = {"outline": "circle 0 0 7", "thickness": 1.0, "k": 200}
    tank = _RING | {"diameter": 13, "width": 0.4}
    jobs = {
        "wide": WIDE,
        "overhang": silo.ranges(_BS_8110 | rigid, [_RING | {"diameter": 6.5}]),
        "tank": silo.ranges(_BS_8110 | rigid, [tank]),
    }
    return RAFT_CHECKS(*jobs[name])


def _demand(job, check):
    return next(row[2] for row in _table(job) if row[:2] == [check, "R"])


def _at(quantity, job, x, y=0.0, combination="service"):
    return float(np.ravel(RAFT_RESULT(quantity, *job, x, y, combination))[0])


def _endless():
    source, ring = "Kelvin functions, for a thin endless plate", "An 8 m ring on springs"
    for quantity, r, share in (
        ("settlement", 4.0, 0.01),
        ("mx", 4.15, 0.03),
        ("mx", 1.0, 0.03),
        ("my", 4.0, 0.03),
        ("vx", 3.4, 0.03),
        ("vx", 4.6, 0.03),
    ):
        value, call = on_endless_plate(r)[quantity], partial(_at, quantity, WIDE, r)
        case = f"{ring}, {quantity} at x = {r:g} m"
        yield Reference("RAFT_RESULT", case, CLOSED_FORM, source, value, share * abs(value), call)
    clear = WIDTH / 2 + DEPTH
    shear = max(abs(on_endless_plate(RADIUS + side * clear)["vx"]) for side in (-1, 1))
    for check, value in (
        ("Flexure, bottom y", 1.4 * on_endless_plate(RADIUS)["mx"]),
        ("Beam shear, y", 1.4 * shear / (1000 * DEPTH)),
    ):
        case, call = f"{check}: {ring.lower()}", partial(_demand, "wide", check)
        yield Reference("RAFT_CHECKS", case, CLOSED_FORM, source, value, 0.03 * value, call)


def _rigid():
    """The shear on a circle at d from the ring is the soil's reaction on its far side."""
    pressure, d = 1.4 * FORCE / (math.pi * 7**2), 0.935
    outer, inner = 3.25 + 0.15 + d, 6.5 - 0.2 - d
    for job, where, shear in (
        ("overhang", "outside a 6.5 m ring", pressure * (7**2 - outer**2) / (2 * outer)),
        ("tank", "inside a 13 m ring", pressure * inner / 2),
    ):
        case, value = f"Beam shear, y: {where} on a stiff 14 m disc", shear / (1000 * d)
        call = partial(_demand, job, "Beam shear, y")
        source = "Statics of a rigid disc"
        yield Reference("RAFT_CHECKS", case, CLOSED_FORM, source, value, 0.03 * value, call)


def _ratio_of_results(*arguments):
    quantity, *rest = arguments
    return _at(quantity, silo.AS_RING, *rest) / _at(quantity, silo.AS_WALLS, *rest)


def _ratio_of_checks(kind):
    return silo.governing(as_ring=True)[kind] / silo.governing(as_ring=False)[kind]


def _short_walls():
    source = "The same load as 64 short walls"
    for quantity, x, y, share in (
        ("settlement", 0, 0, 0.002),
        ("settlement", 5, 0, 0.002),
        ("pressure", 4, 4, 0.005),
        ("mx", 0, 0, 0.01),
        ("mx", 5.15, 0, 0.03),
        ("my", 5.15, 0, 0.03),
        ("vx", 5.6, 0, 0.03),
        ("vy", 4, 4, 0.03),
    ):
        case = f"A silo's ring over its short walls: {quantity} at ({x:g}, {y:g}), with wind"
        call = partial(_ratio_of_results, quantity, x, y, "G+Q+W")
        yield Reference("RAFT_RESULT", case, INDEPENDENT, source, 1, share, call)
    for kind in ("Flexure, bottom", "Beam shear", "Bearing stress", "Crack width, bottom"):
        case = f"A silo's ring over its short walls: the utilisation in {kind.lower()}"
        call = partial(_ratio_of_checks, kind)
        yield Reference("RAFT_CHECKS", case, INDEPENDENT, source, 1, 0.02, call)


REFERENCES = [*_endless(), *_rigid(), *_short_walls()]
