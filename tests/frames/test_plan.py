import ezdxf
import pytest

from raftxl.books.templates.raft.schedule import read_schedule, table_of
from raftxl.errors import RaftError
from raftxl.readers.frames import parse_layers, place_loads, read_plan
from tests.frames.sketch import listed, scheduled

L_SHAPE = [(0, 0), (18000, 0), (18000, 7000), (8000, 7000), (8000, 14000), (0, 14000)]
LOADS = scheduled(
    ["name", "x", "y", "dead"],
    ["A", 0.0, 0.0, 1.0],
    ["B", 6.0, 0.0, 2.0],
    ["C", 0.0, 9.0, 3.0],
)


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


@pytest.fixture
def draw(tmp_path):
    def draw(shapes, units=4, more=None):
        document = ezdxf.new(units=units)
        for layer, corners in shapes:
            document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
        if more:
            more(document, document.modelspace())
        document.saveas(tmp_path / "plan.dxf")
        return tmp_path / "plan.dxf"

    return draw


def columns(document, space):
    document.blocks.new("C").add_lwpolyline(box(-200, -300, 200, 300), close=True)
    space.add_blockref("C", (1000, 1000), dxfattribs={"layer": "S-COLS"})
    space.add_blockref("C", (7000, 1000), dxfattribs={"layer": "S-COLS", "rotation": 30})
    space.add_circle((1000, 10000), 250, dxfattribs={"layer": "S-COLS"})


def test_an_l_with_an_opening_and_columns(draw):
    shapes = [("S-SLAB", L_SHAPE), ("SLAB-OPENINGS", box(3000, 3000, 5000, 4500))]
    plan = read_plan(draw([*shapes, ("GRID", box(0, 0, 9, 9))], more=columns))
    assert plan.shapes[0].polygon.area == 18 * 7 + 8 * 7
    assert plan.shapes[1:] == listed(opening_1="box 3 3 5 4.5")
    placed = place_loads(LOADS, plan)
    assert table_of(placed.loads) == [
        ["name", "x", "y", "size_x", "size_y", "dead", "angle", "diameter"],
        ["A", 1, 1, 0.4, 0.6, 1, None, None],
        ["B", 7, 1, 0.4, 0.6, 2, 30, None],
        ["C", 1, 10, None, None, 3, None, 0.5],
    ]
    assert "moved by 1 m in x and 1 m in y" in placed.notes[-1]
    assert '"GRID"' in placed.notes[1]


def test_loose_lines_and_arcs_are_joined(draw):
    def lines(_, space):
        for start, end in [((0, 0), (10, 0)), ((0, 6), (10, 6)), ((0, 0.001), (0, 6))]:
            space.add_line(start, end, dxfattribs={"layer": "Raft"})
        space.add_arc((10, 3), 3, -90, 90, dxfattribs={"layer": "Raft"})
        for start, end in [((2, 2), (4, 4)), ((2, 4), (4, 2))]:
            space.add_line(start, end, dxfattribs={"layer": "Voids"})

    plan = read_plan(draw([("Voids", box(2, 2, 4, 4))], 6, lines))
    assert plan.slab.area == pytest.approx(60 + 4.5 * 3.14159 - 4, rel=1e-3)


def test_a_rectangle_at_the_origin_is_a_length_and_a_width(draw):
    plan = read_plan(draw([("0", box(0, 0, 100, 50))], units=2))
    assert (plan.sides, plan.shapes) == ({"length": 30.48, "width": 15.24}, ())


@pytest.mark.parametrize(
    ("units", "found"), [(0, "18000 by 14000"), (6, "states m"), (1, "states in")]
)
def test_a_doubtful_unit_is_asked_for(draw, units, found):
    path = draw([("RAFT", L_SHAPE)], units)
    with pytest.raises(RaftError, match=f"{found}.*--plan-unit"):
        read_plan(path)
    assert read_plan(path, "mm").slab.area == 182


def test_doubtful_layers_are_asked_for(draw):
    path = draw([("A", L_SHAPE), ("A", box(1000, 1000, 2000, 2000)), ("B", box(0, 0, 1, 1))])
    with pytest.raises(RaftError, match=r'"A" \(2\), "B" \(1\)'):
        read_plan(path)
    with pytest.raises(RaftError, match="inside the outline"):
        read_plan(path, layers=parse_layers(["outline=a"]))
    assert read_plan(path, layers=parse_layers(["outline=a", "openings=A"])).slab.area == 181


@pytest.mark.parametrize(
    ("shapes", "cause"),
    [
        ([("RAFT", L_SHAPE), ("RAFT", box(30000, 0, 40000, 9000))], "2 separate outlines"),
        ([("RAFT", [(0, 0), (9000, 9000), (9000, 0), (0, 8000)])], "crosses itself"),
        ([("RAFT", L_SHAPE), ("VOID", box(9000, -1, 9500, 8000))], "cut the slab apart"),
    ],
)
def test_a_bad_outline_is_refused(draw, shapes, cause):
    with pytest.raises(RaftError, match=cause):
        read_plan(draw(shapes))


@pytest.mark.parametrize(
    ("content", "cause"), [(b"AC1032\0\0", "DWG"), (b"x,y\n1,2\n", "not a DXF")]
)
def test_other_files_are_refused(tmp_path, content, cause):
    (tmp_path / "plan.dxf").write_bytes(content)
    with pytest.raises(RaftError, match=cause):
        read_plan(tmp_path / "plan.dxf")


def test_loads_off_the_plan_need_an_overhang(draw):
    plan = read_plan(draw([("RAFT", L_SHAPE)]))
    with pytest.raises(RaftError, match="not on the slab"):
        place_loads(LOADS, plan, column_size=0.4)
    assert table_of(place_loads(LOADS, plan, 0.5, 0.4).loads)[2] == ["B", 6.5, 0.5, 0.4, 0.4, 2]


def test_a_schedule_keeps_its_sizes_and_other_columns():
    rows = [["Mark", "X (mm)", "Y (mm)", "Size X (mm)", "Size Y (mm)", "Gk (kN)"]]
    rows += [["A", 0.0, "1 m", 300.0, 900.0, 5.0], ["B", 4000.0, 0.0, None, None, 6.0]]
    loads = read_schedule(rows, needs_sizes=False)
    with pytest.raises(RaftError, match='"B" have no size'):
        place_loads(loads)
    placed = place_loads(loads, overhang=1, column_size=0.5)
    assert placed.sides == {"length": 6, "width": 3}
    assert table_of(placed.loads) == [
        ["name", "x", "y", "size_x", "size_y", "dead"],
        ["A", 1, 2, 0.3, 0.9, 5],
        ["B", 5, 1, 0.5, 0.5, 6],
    ]
    with pytest.raises(RaftError, match="looks like mm"):
        place_loads(loads, column_size=500)
