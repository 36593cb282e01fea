"""The checks of ring walls, and of short walls that touch end to end.

`tests/references/rings.py` has the comparisons with closed forms.
"""

import math

import numpy as np
import pytest
import shapely

from raftxl import Load, Materials, Raft, Springs
from raftxl.design.checks.run import Checker
from raftxl.design.job import Job
from raftxl.design.layout import Layout
from raftxl.design.sections import arcs
from raftxl.model.placement import placed
from raftxl.model.reinforcement import MATS, Reinforcement
from tests.walls import silo

SLAB = Raft(14, 14, 0.5, 30_000, Springs(20_000), unit_weight=0)


def ring(outside, width=0.2, dead=2500, **rest):
    return Load("R", 7, 7, diameter=outside - width, width=width, dead=dead, **rest)


def checked(loads, raft=SLAB, **bars):
    job = Job(raft, placed(loads, raft), Materials(fcu=35, fy=460, cover=50))
    steel = Reinforcement(**dict.fromkeys(MATS, "T20@150"), **bars)
    return Checker(job, scatter=False).checked(steel)


def worst(result, title, place=None):
    rows = [c for c in result.checks if c.title.startswith(title) and place in (None, c.place)]
    return max((c.utilisation for c in rows if c.utilisation >= 0), default=0.0)


def row_of_walls(forces, gap=0.0):
    step = 0.5 + gap
    return [
        Load.between(f"W{i}", 1 + step * i, 7, 1.5 + step * i, 7, 0.25, dead=force)
        for i, force in enumerate(forces)
    ]


def test_the_silos_ring_agrees_with_64_short_walls_in_every_kind_of_check():
    assert silo.governing(as_ring=True) == pytest.approx(
        silo.governing(as_ring=False), rel=0.02, abs=0.002
    )


def test_a_pipe_punches_as_a_solid_column_does():
    pipe, solid = checked([ring(0.8, 0.02)]), checked([Load("R", 7, 7, diameter=0.8, dead=2500)])
    assert worst(solid, "Punching") > 1
    assert worst(pipe, "Punching") == pytest.approx(worst(solid, "Punching"), rel=0.01)


@pytest.mark.parametrize("outside", [2, 3, 4, 6])
def test_there_is_no_step_as_a_ring_grows(outside):
    smaller, larger = (checked([ring(outside + change)]) for change in (-0.005, 0.005))
    for title in ("Flexure", "Beam shear", "Punching"):
        assert worst(larger, title) == pytest.approx(worst(smaller, title), rel=0.03, abs=0.02)


def test_a_ring_hides_no_check_of_a_column_inside_it():
    column = Load("C", 7, 7, 0.4, 0.4, dead=1500)
    post = Load("P", 1, 1, 0.3, 0.2, dead=1, angle=30)  # so that both are meshed in triangles
    alone, inside = checked([column, post]), checked([column, ring(9, dead=1)])
    for title in ("Flexure", "Beam shear", "Punching"):
        assert worst(inside, title) >= 0.99 * worst(alone, title)


def test_an_opening_inside_a_ring_shades_none_of_its_perimeter():
    raft = silo.RAFT | {"outline": "circle 0 0 4", "opening_flue": "circle 0 0 0.8"}
    chimney = {"name": "R", "x": 0, "y": 0, "diameter": 2.7, "width": 0.3, "dead": 2000}
    assert silo.face_stress(raft, chimney) == pytest.approx(
        silo.face_stress({k: v for k, v in raft.items() if k != "opening_flue"}, chimney), rel=0.02
    )


def test_a_ring_at_the_edge_of_a_round_base_keeps_its_whole_face():
    tank = {"name": "R", "x": 0, "y": 0, "diameter": 3.2, "width": 0.3, "dead": 1000}
    plain = 1.35 * 1000 / (math.pi * 3.5 * 430)
    # The code's factor on the shear is at most 1.5.
    assert plain < silo.face_stress(silo.RAFT | {"outline": "circle 0 0 1.752"}, tank) < 1.6 * plain


def test_a_heavy_joint_of_a_ring_is_punched_wherever_it_stands():
    def with_peak_at(peak):
        joints = [
            Load(
                f"J{i}",
                7 + 4.4 * math.cos(a),
                7 + 4.4 * math.sin(a),
                dead=1500 if i == peak else 100,
                joint_of="R",
            )
            for i, a in enumerate(np.arange(28) * np.pi / 14)
        ]
        return worst(checked([ring(9, dead=0), *joints]), "Punching", f"R, at J{peak}")

    # The first joint stands where the ring's stations start and end.
    assert with_peak_at(0) == pytest.approx(with_peak_at(14), rel=0.02)
    assert with_peak_at(0) > 0.5


def test_a_large_rings_extra_bars_fill_the_square_round_it_and_are_counted():
    plain, extra = checked([ring(8)]), checked([ring(8)], extra_R="T20@150")
    marks = [mark for mark in extra.schedule if mark.kind == "extra"]
    assert [mark.direction for mark in marks] == ["x", "y"]
    assert all(mark.zone.contains(shapely.Point(7, 7).buffer(4.7)) for mark in marks)
    assert worst(extra, "Flexure", "R") < 0.6 * worst(plain, "Flexure", "R")


def test_arcs_end_at_another_stiff_wall():
    wall = Load.between("W", 7, 7, 7, 13, 0.3, dead=100, height=3)
    layout = Layout(SLAB, placed([ring(9), wall], SLAB), ())
    found = list(arcs.for_shear(layout, layout.curves[0], 0))
    steps = shapely.linestrings(np.concatenate([each.steps for each in found]))
    assert len(found) == 26
    assert not shapely.intersects(steps, wall.footprint.buffer(-0.01)).any()


def test_short_walls_in_a_row_are_checked_as_the_one_wall_that_they_are():
    whole = checked([Load.between("W", 1, 7, 13, 7, 0.25, dead=24 * 150)])
    in_parts = checked(row_of_walls([150] * 24))
    assert worst(in_parts, "Beam shear") == pytest.approx(worst(whole, "Beam shear"), rel=0.01)
    # A chain's strips lie under it as well as at its faces, where the moment is a little less.
    assert 0.99 < worst(in_parts, "Flexure, bottom y") / worst(whole, "Flexure, bottom y") < 1.06


def test_the_ends_and_peaks_of_a_chain_stay_columns():
    forces = [600 if i == 12 else 150 for i in range(24)]
    layout = Layout(SLAB, row_of_walls(forces), ())
    assert layout.is_punched[[0, 12, 23]].all()
    assert layout.is_curved[[5, 6, 18]].all()


def test_walls_with_gaps_between_them_or_at_right_angles_are_no_chain():
    corner = [Load.between("A", 2, 2, 3, 2, 0.25), Load.between("B", 3, 2, 3, 3, 0.25)]
    assert not Layout(SLAB, [*row_of_walls([150] * 12, gap=0.3), *corner], ()).curves
