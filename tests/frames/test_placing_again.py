"""What an earlier import settled serves when the same loads are placed again."""

import shapely

from raftxl.readers.frames import Plan, place_loads
from raftxl.readers.frames.columns import DrawnColumn
from tests.frames.sketch import scheduled, sides, sizes_of

LOADS = scheduled(["name", "x", "y"], ["A", 1, 1], ["B", 5, 1], ["C", 1, 4])


def plan_with_columns_at(*centres):
    sizes = {"size_x": 0.3, "size_y": 0.3}
    columns = [
        DrawnColumn(shapely.Point(at).buffer(0.15, cap_style="square"), sizes) for at in centres
    ]
    return Plan("plan.dxf", shapely.box(0, 0, 12, 12), tuple(columns), {}, (), ())


def test_the_earlier_shift_serves_without_a_plan_or_an_overhang():
    placed = place_loads(LOADS, column_size=0.4, earlier_shift=(2, 3))
    assert placed.shift == (2, 3)
    assert (placed.loads[0].name, placed.loads[0].place) == ("A", (3, 4))
    assert "The loads are moved by 2 m in x and 3 m in y." in placed.notes
    assert place_loads(LOADS, None, 1.5, 0.4, earlier_shift=(2, 3)).shift == (0.5, 0.5)


def test_drawn_columns_and_an_overhang_come_before_the_earlier_shift():
    def shift(plan, overhang=None, earlier=(2, 3)):
        return place_loads(LOADS, plan, overhang, 0.4, earlier_shift=earlier).shift

    assert shift(plan_with_columns_at((1, 1), (5, 1), (1, 4))) == (0, 0)
    assert shift(plan_with_columns_at((2, 2), (6, 2), (2, 5))) == (1, 1)
    assert shift(plan_with_columns_at(), overhang=1.5) == (0.5, 0.5)
    assert shift(plan_with_columns_at()) == (2, 3)
    assert shift(plan_with_columns_at(), earlier=(20, 3)) == (0, 0)


def test_earlier_sizes_come_after_the_plan_and_before_column_size():
    earlier = {"A": {"diameter": 0.9}, "B": {"diameter": 0.5}}
    placed = place_loads(LOADS, plan_with_columns_at((1, 1)), None, 0.4, earlier_sizes=earlier)
    assert sizes_of(placed) == [sides(0.3), {"diameter": 0.5}, sides(0.4)]
