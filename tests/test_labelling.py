"""Labels stand beside their own shapes, and clear of each other and of every load."""

import itertools

import numpy as np
import pytest
import shapely

from raftxl.labelling import Labeller

SIZE = (30, 10)


def wall(*ends, width=3):
    return shapely.LineString(ends).buffer(width / 2, cap_style="flat")


def box_of(spot):
    return shapely.box(*spot.box)


@pytest.mark.parametrize("seed", range(5))
def test_no_label_touches_another_or_any_shape(seed):
    random = np.random.default_rng(seed)
    shapes = [wall(*random.uniform(0, 400, (2, 2))) for _ in range(10)]
    shapes += [shapely.Point(each).buffer(3) for each in random.uniform(0, 400, (40, 2))]
    labeller = Labeller(10, (0, 0, 400, 400))
    labeller.keep_clear(*shapes)
    spots = {shape: spot for shape in shapes if (spot := labeller.place(shape, SIZE))}
    assert len(spots) >= 45
    for first, second in itertools.combinations(map(box_of, spots.values()), 2):
        assert first.intersection(second).area == 0
    for shape, spot in spots.items():
        assert not box_of(spot).intersects(shapely.union_all(shapes))
        assert shapely.box(0, 0, 400, 400).covers(box_of(spot))
        tied = box_of(spot) if spot.leader is None else shapely.LineString(spot.leader)
        assert tied.distance(shape) < 3


@pytest.mark.parametrize("end", [(200, 0), (0, 200), (150, 150), (-190, 40)])
def test_a_wall_is_labelled_beside_its_middle(end):
    labeller, shape = Labeller(10), wall((0, 0), end)
    labeller.keep_clear(shape)
    assert box_of(labeller.place(shape, SIZE)).distance(shape.centroid) < 12


def test_a_thick_wall_at_the_margin_is_labelled_past_the_wall_that_meets_it():
    gable, spine = wall((8, 0), (8, 400), width=16), wall((16, 200), (400, 200))
    labeller = Labeller(10, (0, 0, 400, 400))
    labeller.keep_clear(gable, spine)
    label = box_of(labeller.place(gable, SIZE))
    assert label.distance(gable) < 2 < label.distance(spine)


def test_a_ring_leaves_its_inside_free():
    ring = shapely.Point(0, 0).buffer(100).exterior.buffer(1.5)
    labeller = Labeller(10)
    labeller.keep_clear(ring)
    assert box_of(labeller.place(ring, SIZE)).distance(ring) < 2
    floor = labeller.place(shapely.Point(0, 0).buffer(95), SIZE, inside=True)
    assert box_of(floor).centroid.distance(ring.centroid) < 5
