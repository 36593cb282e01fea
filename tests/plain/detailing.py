"""Cover, the gaps where extra bars overlap, and the stress on the concrete under each load."""

import numpy as np
import shapely
from shapely import affinity

from tests.plain.cells import read_bars, unit
from tests.plain.finding import Finding, position


def cover(raft):
    given = (v for k, v in raft.rows.items() if k.startswith(("bottom_", "top_")))
    largest = max(read_bars(text)[0] for text in given if read_bars(text))
    ground = 75 if str(raft.get("blinding")).lower() == "no" else 40
    least = max(ground, largest + (0 if raft.code == "BS 8110" else 10))
    return Finding("cover", "raft", least / raft["cover"], f"{least:g} mm is needed")


def gaps(raft, steel):
    """The mean gap at points, with each size and pitch of extra bars counted once.

    It leaves out rafts with steps, and walls that are skew to the bars.
    """
    if any(name.startswith("thickness_") for name in raft.rows):
        return
    x0, y0, x1, y1 = raft.slab.bounds
    x, y = np.mgrid[x0 + 0.05 : x1 : 0.1, y0 + 0.05 : y1 : 0.1].reshape(2, -1)
    x, y = x[raft.on_slab(x, y)], y[raft.on_slab(x, y)]
    for axis, name in enumerate(("bottom_x", "bottom_y")):
        present = {}
        for along, zone, bars in steel.extras:
            if along == axis and zone.area > 0.999 * zone.envelope.area:
                # The zone of a round or turned column is drawn a little large, so all are shrunk.
                box = np.reshape(zone.buffer(-0.1).bounds, (2, 2))
                box[:, axis] += np.array([-40, 40]) * bars[0] / 1000
                here = shapely.intersects_xy(shapely.box(*box.ravel()), x, y)
                present[bars] = present.get(bars, False) | here
        largest, pitch = raft.field(name, x, y, read_bars).T
        filled, count = largest / pitch, 1 / pitch
        for (bar, spacing), here in present.items():
            filled, count = filled + here * bar / spacing, count + here / spacing
            largest = np.maximum(largest, here * bar)
        gap = (1 - filled) / count
        ratio = np.maximum(largest, 25) / np.maximum(gap, 1e-9)
        i = ratio.argmax()
        yield Finding("gap", name, ratio[i], f"{position(raft, (x[i], y[i]))}, {gap[i]:.0f} mm")


def bearing_stresses(solved, code):
    """Neighbours are left out. The pressed area is the best of many, and bars may hold it down."""
    raft, slab = solved.raft, solved.raft.slab.buffer(1e-4)
    for load in raft.supports:
        if load.height or load.kind == "ring":
            yield _bearing_along(solved, code, load)
            continue
        longest = max(load.size)
        scales = np.linspace(1, min(3, 1 + raft.thickness_under(load.shape) / longest), 200)
        fits = shapely.covers(slab, [affinity.scale(load.shape, k, k) for k in scales])
        spread = scales[fits].max(initial=1)
        force, moments = solved.actions[load][0], solved.moments_on_top[load]
        force = force + solved.eased_by_walls(load, load.shape)
        stress = force / load.shape.area
        for side, angle in zip(load.size, (load.angle, load.angle + 90), strict=True):
            # Moments about the far face, for a pressed depth of 5% to 100% of the side.
            depth = np.linspace(0.05, 1, 96)[:, None]
            about_face = abs(unit(angle) @ moments) / side + force / 2
            pressed = np.maximum(about_face / (1 - depth / 2), force)
            stress = np.maximum(stress, (pressed / depth).min(0) / load.shape.area)
        yield _bearing(code, load, stress.max(), spread)


def _bearing(code, load, stress, spread):
    strength = max(spread * code.bearing, 0.96 * code.bearing + 0.04 * min(code.fyd, 400))
    detail = f"{stress / 1000:.1f} on {strength:.1f} MPa"
    return Finding("bearing stress", load.name, stress / 1000 / strength, detail)


def _bearing_along(solved, code, wall):
    """The greatest mean stress on about 2h of a stiff wall or a ring, which always spreads.

    Walls that touch may share one force at their junction, so the others count where they help.
    """
    raft, points = solved.raft, solved.clouds[wall][0]
    h, worst = raft.thickness_under(wall.shape), 0.0
    for point in shapely.points(points[:: max(len(points) // 60, 1)]):
        part = point.buffer(h).intersection(wall.shape)
        if part.area > 1.8 * h * wall.width:
            force = solved.passed_down(wall, part.buffer(0.001))
            others = sum(solved.passed_down(w, part) for w in raft.supports if w is not wall)
            worst = max(worst, (force + np.minimum(others, 0)).max() / part.area)
    return _bearing(code, wall, worst, min(3, 1 + h / wall.width))
