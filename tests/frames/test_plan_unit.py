"""A drawing's unit is held against the loads' positions and the columns' sizes."""

import itertools

import ezdxf
import pytest

from raftxl.errors import RaftError
from raftxl.readers.frames import load_positions, read_plan
from tests.frames.sketch import loads_at, outline, placed_on, rectangle, saved, sides, sizes_of

MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}
HEADERS = {"": 0, "in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
PLACES = [(x, y) for x in (1000, 7000, 12500, 17000) for y in (1000, 6000, 11000)]
LOADS = loads_at(PLACES, origin=(1000, 1000))
EVERY_CASE = list(itertools.product(MILLIMETRES, HEADERS))


@pytest.fixture
def draw(tmp_path):
    def draw(unit, header, size=(18000, 12000), columns=()):
        document = ezdxf.new(units=HEADERS[header])
        shapes = [("RAFT", rectangle(size[0] / 2, size[1] / 2, *size))]
        shapes += [("COLUMNS", rectangle(x, y, 400)) for x, y in columns]
        for layer, corners in shapes:
            scaled = [(x / MILLIMETRES[unit], y / MILLIMETRES[unit]) for x, y in corners]
            outline(document.modelspace(), scaled, layer)
        return saved(document, tmp_path)

    return draw


@pytest.mark.parametrize(("unit", "header"), EVERY_CASE)
def test_loads_that_stand_on_the_columns_settle_the_unit(draw, unit, header):
    placed = placed_on(draw(unit, header, columns=PLACES), LOADS)
    assert placed.sides == {"length": 18, "width": 12}
    assert sizes_of(placed) == [sides(0.4)] * len(PLACES)
    assert ("stand on its columns only in" in placed.notes[0]) == (unit != header)


@pytest.mark.parametrize(("unit", "header"), EVERY_CASE)
def test_an_outline_alone_is_read_rightly_or_refused(draw, unit, header):
    try:
        outcome = placed_on(draw(unit, header), LOADS, overhang=1, column_size=0.4).sides
    except RaftError as error:
        outcome = str(error)
    is_refused = unit != header and "--plan-unit" in outcome
    assert is_refused or outcome == {"length": 18, "width": 12}


@pytest.mark.parametrize("header", ["", "in"])
def test_9_m_in_mm_does_not_become_229_m(draw, header):
    rows = loads_at([(2000, 2000), (7000, 2000), (2000, 6000), (7000, 6000)])
    placed = placed_on(draw("mm", header, (9000, 8000)), rows, column_size=0.4)
    assert placed.sides == {"length": 9, "width": 8}
    assert "make sense only in mm: 9 by 8 m" in placed.notes[0]


def test_the_columns_sizes_tell_without_any_loads(draw):
    assert read_plan(draw("mm", "", columns=PLACES)).slab.area == 18 * 12
    with pytest.raises(RaftError, match=r"180 by 120 m, with columns 4 m wide.*--plan-unit"):
        read_plan(draw("mm", "cm", columns=PLACES))


@pytest.mark.parametrize("unit", ["mm", "cm", "m", "ft"])
@pytest.mark.parametrize(
    ("size", "places"),
    [
        ((6500, 6500), rectangle(0, 0, 1600)),  # a crane's base
        ((20000, 20000), [(10000, 10000)]),  # a turbine's
        ((35000, 20000), [(16000, 10000), (19000, 10000)]),
    ],
)
def test_a_true_header_is_believed_where_the_loads_are_close_together(draw, unit, size, places):
    plan = read_plan(draw(unit, unit, size), loads_at=load_positions(loads_at(places)))
    assert plan.sides == {"length": size[0] / 1000, "width": size[1] / 1000}


def test_a_unit_that_the_user_gives_is_believed(draw):
    placed = placed_on(draw("cm", "cm", columns=PLACES), LOADS, "in", overhang=1, column_size=0.4)
    assert placed.sides == {"length": 45.72, "width": 30.48}
