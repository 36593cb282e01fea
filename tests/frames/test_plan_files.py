"""Drawings that once gave a wrong size without a word."""

from pathlib import Path

import pytest

from raftxl.books import api
from raftxl.errors import RaftError
from raftxl.readers.frames import read_plan
from tests.frames.sketch import PLACES, listed, loads_at, placed_on, sides, sizes_of

FILES = Path(__file__).parent / "plans"
SIX_LOADS = loads_at(PLACES, origin=(1000, 1000))
FOUR_LOADS = loads_at([(2000, 2000), (7000, 2000), (2000, 6000), (7000, 6000)])


def test_a_block_s_invisible_state_is_not_read():
    assert sizes_of(placed_on(FILES / "hidden_shape.dxf", FOUR_LOADS)) == [sides(0.25)] * 4


def test_a_column_does_not_take_the_size_of_its_base():
    assert sizes_of(placed_on(FILES / "nested_base.dxf", SIX_LOADS)) == [sides(0.3)] * 6


def test_bulged_polylines_are_round_columns():
    placed = placed_on(FILES / "round_bulge.dxf", SIX_LOADS)
    assert sizes_of(placed) == [{"diameter": 0.45}] * 6
    assert placed.shift == (1, 1)


def test_a_3dface_is_an_opening():
    assert read_plan(FILES / "region.dxf").shapes == listed(opening_1="box 2.5 2.5 4.5 4.5")


def test_a_header_left_at_inches_is_not_believed(tmp_path):
    path = FILES / "header_says_inches.dxf"
    with pytest.raises(RaftError, match=r"22.86 by 20.32 m.*span 5 by 4 m.*9 by 8 m.*--plan-unit"):
        api.new("raft", tmp_path / "raft.xlsx", loads=FILES / "four_loads.csv", plan=path)
    assert placed_on(path, FOUR_LOADS, "cm", column_size=0.5).sides == {"length": 9, "width": 8}


@pytest.fixture
def altered(tmp_path):
    def altered(alter):
        (tmp_path / "plan.dxf").write_text(alter((FILES / "region.dxf").read_text()))
        return read_plan(tmp_path / "plan.dxf")

    return altered


def test_spaces_at_the_ends_of_lines_change_nothing(altered):
    assert altered(lambda text: text.replace("\n", "  \n")).slab.area == 12 * 7 - 4


@pytest.mark.parametrize(
    ("alter", "cause"),
    [
        (lambda text: text.replace("4500.0", "4500,5"), "4500,5, but a DXF needs decimal points"),
        (lambda text: text.replace("12000.0", "nan"), 'LWPOLYLINE on the layer "RAFT" .* damaged'),
        (lambda text: text[: text.index("3DFACE")], "is damaged"),
    ],
)
def test_a_damaged_file_is_refused(altered, alter, cause):
    with pytest.raises(RaftError, match=cause):
        altered(alter)


def test_an_entity_that_is_too_damaged_to_load_is_named(altered):
    block = "  0\nINSERT\n  8\nOPENINGS\n  2\nMISSING\n"
    plan = altered(lambda text: text.replace("  0\n3DFACE", f"{block}  0\n3DFACE"))
    assert "damaged entities, which are not read: INSERT" in plan.notes[0]
