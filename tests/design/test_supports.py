"""Lines for beam shear end at stiff walls, and the slab beside those walls is still checked."""

import numpy as np
import pytest
import shapely

from raftxl.design.sections.shear_lines import ShearLines
from tests.design.jobs import job_of
from tests.design.rafts import checks, demand, raft, rigid, table

SLAB = raft(length=16, width=12, thickness=0.6, k=20_000)
D = 0.53  # m


def lines_checked(loads, slab=SLAB):
    """The job's layout, and every segment on which its beam shear is checked."""
    job = job_of(slab, loads)[0]
    family = ShearLines(job.layout, job.code.shear_in_tension)
    sections = family.candidates[np.unique(family.candidates.site, return_index=True)[1]]
    cut = family.cut(sections, np.full(len(sections), D))
    lines = [shapely.multilinestrings(cut.segments(each)) for each in np.flatnonzero(cut.exists)]
    return job.layout, np.array(lines)


@pytest.mark.parametrize("angle", [0, 30])
@pytest.mark.parametrize("height", [0, 3])
def test_lines_cross_a_wall_only_if_it_has_no_height(angle, height):
    rows = ("W", 8, 6, 7, 0.3, 2000, 0), ("C", 8, 2, 0.4, 0.4, 1500, 0)
    layout, lines = lines_checked(table(*rows, angle=[angle, 0], height=[height, None]))
    assert shapely.intersects(lines, layout.footprints[0]).any() == (height == 0)
    if height:
        # Nor is the shear on a wall's two sides averaged, where a line meets it well inside.
        middle = layout.footprints[0].centroid.buffer(0.1)
        assert not shapely.intersects(shapely.convex_hull(lines), middle).any()


def test_a_short_toe_and_a_narrow_shaft_have_no_lines():
    walls = [(name, 8, y, 16, 0.3, 2000, 0) for name, y in (("Edge", 0.55), ("A", 6), ("B", 6.75))]
    lines = lines_checked(table(*walls, height=[3, 3, 3]))[1]
    shaft, toe = shapely.box(0, 6.15, 16, 6.6), shapely.box(0, 0, 16, 0.4)
    assert not shapely.within(lines, shaft).any()
    across = np.ptp(shapely.bounds(lines)[:, 1::2], axis=1) > 0
    assert not shapely.within(lines[across], toe).any()


def test_a_strip_footing_is_checked_at_its_stiff_walls_face_and_at_d():
    """By statics: each side is a cantilever of 1.85 m under an even pressure."""
    found = checks(rigid(length=8, width=4), table(("W", 4, 2, 8, 0.3, 3200, 0), height=[3]))
    pressure, d = 1.4 * 3200 / 32, 0.52
    shear = pressure * (1.85 - d) / (1000 * d)
    assert demand(found, "Beam shear, y", "W") == pytest.approx(shear, rel=0.03)
    moment = pressure * 1.85**2 / 2
    assert demand(found, "Flexure, bottom y", "W") == pytest.approx(moment, rel=0.03)


def test_the_slab_beyond_a_stiff_walls_end_carries_all_the_shear():
    """By statics, at d beyond the end of a wall 4 m long on a footing 10 m by 1.2 m."""
    found = checks(rigid(length=10, width=1.2), table(("W", 5, 0.6, 4, 0.3, 1200, 0), height=[3]))
    pressure, d = 1.4 * 1200 / 12, 0.54
    shear = pressure * (3 - d) / (1000 * d)
    assert demand(found, "Beam shear, x", "W") == pytest.approx(shear, rel=0.02)
    assert demand(found, "Beam shear, x", "mat") < 1.02 * shear


@pytest.mark.parametrize("width", [0.6, 1.1])
def test_a_low_wall_does_not_hide_the_shear_across_a_narrow_strip(width):
    """By statics, at d from a column on a rigid strip. The wall is too low to carry any of it."""
    rows = ("W", 5, width / 2, 10, 0.25, 0, 0), ("C", 5, width / 2, 0.4, 0.4, 600, 0)
    found = checks(rigid(length=10, width=width), table(*rows, height=[0.1, None]))
    pressure, d = 1.4 * 600 / (10 * width), 0.54
    shear = pressure * (4.8 - d) / (1000 * d)
    assert demand(found, "Beam shear, x", "mat") == pytest.approx(shear, rel=0.03)
