"""Only what a CAD program shows in the model space is read, where it shows it."""

import pytest
from ezdxf.xclip import XClip

from raftxl.errors import RaftError
from raftxl.readers.frames import read_plan
from tests.frames.sketch import COLUMNS, OPENINGS, outline, raft, rectangle, saved, sides


@pytest.fixture
def columns(tmp_path):
    """Each column's centre and sizes, from left to right."""

    def columns(document):
        found = read_plan(saved(document, tmp_path)).columns
        centres = [each.polygon.centroid.coords[0] for each in found]
        rounded = [(round(x, 4), round(y, 4)) for x, y in centres]
        return dict(zip(rounded, (each.sizes for each in found), strict=True))

    return columns


@pytest.mark.parametrize("hide", ["freeze", "off"])
def test_a_hidden_layer_is_not_read_and_is_named(tmp_path, hide):
    document, space = raft()
    getattr(document.layers.add("Old Columns"), hide)()
    outline(space, rectangle(1000, 1000, 200), "OLD COLUMNS")
    outline(space, rectangle(1000, 1000, 400))
    plan = read_plan(saved(document, tmp_path))
    assert [each.sizes for each in plan.columns] == [sides(0.4)]
    assert 'frozen or off, so not read: "OLD COLUMNS"' in plan.notes[-1]
    with pytest.raises(RaftError, match='"OLD COLUMNS" of plan.dxf is frozen or switched off'):
        read_plan(tmp_path / "plan.dxf", layers={"columns": ["old columns"]})


def test_no_other_layer_stands_in_for_a_frozen_outline(tmp_path):
    document, space = raft()
    document.layers.add("RAFT").freeze()
    outline(space, rectangle(0, 0, 9000), "SITE")
    with pytest.raises(RaftError, match='"RAFT" of plan.dxf is frozen'):
        read_plan(saved(document, tmp_path))


def test_invisible_entities_and_paper_space_are_not_read(columns):
    document, space = raft()
    outline(document.blocks.new("C"), rectangle(0, 0, 300), "0")
    space.add_blockref("C", (1000, 1000), dxfattribs=COLUMNS | {"invisible": 1})
    outline(space, rectangle(2000, 1000, 300), invisible=1)
    outline(document.paperspace(), rectangle(3000, 1000, 300))
    outline(space, rectangle(4000, 1000, 300))
    assert list(columns(document)) == [(4, 1)]


@pytest.mark.parametrize(("hide", "seen"), [("freeze", []), ("off", [(2, 1)])])
def test_a_block_on_a_hidden_layer(columns, hide, seen):
    document, space = raft()
    getattr(document.layers.add("PIERS"), hide)()
    block = document.blocks.new("C")
    outline(block, rectangle(0, 0, 300), "0")
    outline(block, rectangle(1000, 0, 300), "COLUMNS")
    space.add_blockref("C", (1000, 1000), dxfattribs={"layer": "PIERS"})
    assert list(columns(document)) == seen


def test_layer_0_takes_the_layer_of_the_blocks_round_it(columns):
    document, space = raft()
    document.layers.get("0").freeze()
    outline(document.blocks.new("C"), rectangle(0, 0, 300), "0")
    document.blocks.new("PAIR").add_blockref("C", (500, 0))
    space.add_blockref("PAIR", (1000, 1000), dxfattribs=COLUMNS)
    assert columns(document) == {(1.5, 1): sides(0.3)}


@pytest.mark.parametrize(
    ("at", "settings"),
    [((5000, 2000), {"xscale": -1}), ((-5000, 2000), {"extrusion": (0, 0, -1)})],
)
def test_a_mirrored_block(columns, at, settings):
    document, space = raft()
    outline(document.blocks.new("C"), rectangle(0, 0, 600, 300), "0")
    pair = document.blocks.new("PAIR", base_point=(100, 100))
    pair.add_blockref("C", (1100, 100), dxfattribs={"rotation": 30})
    pair.add_circle((2100, 100), 200)
    space.add_blockref("PAIR", at, dxfattribs=COLUMNS | settings)
    turned = sides(0.6, 0.3) | {"angle": -30}
    assert columns(document) == {(3, 2): {"diameter": 0.4}, (4, 2): turned}


def test_entities_drawn_from_below(columns):
    document, space = raft()
    below = {"extrusion": (0, 0, -1)}
    outline(space, rectangle(-1000, 1000, 300), **below)
    space.add_circle((-2000, 1000), 150, dxfattribs=COLUMNS | below)
    space.add_lwpolyline([(-3000, 1000), (-5000, 1000)], dxfattribs=COLUMNS | below)
    space[-1].dxf.const_width = 200
    expected = {(1, 1): sides(0.3), (2, 1): {"diameter": 0.3}, (4, 1): sides(2, 0.2)}
    assert columns(document) == expected


def test_a_turned_minsert_of_a_stretched_block(columns):
    document, space = raft()
    outline(document.blocks.new("UNIT"), rectangle(0, 0, 1), "0")
    settings = {"xscale": 300, "yscale": 500, "zscale": 0, "rotation": 90}
    insert = space.add_blockref("UNIT", (6000, 1000), dxfattribs=COLUMNS | settings)
    insert.grid(size=(2, 3), spacing=(4000, 2000))
    assert columns(document) == {(x, y): sides(0.5, 0.3) for x in (2, 6) for y in (1, 3, 5)}


def test_a_vast_minsert_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("raftxl.readers.frames.drawing.MAX_ENTITIES", 1000)
    document, space = raft()
    document.blocks.new("EMPTY")
    space.add_blockref("EMPTY", (0, 0)).grid(size=(30_000, 30_000), spacing=(1, 1))
    with pytest.raises(RaftError, match="limit of 1,000 entities"):
        read_plan(saved(document, tmp_path))


def test_what_a_block_s_window_hides_is_not_read(columns):
    document, space = raft()
    block = document.blocks.new("FLOOR")
    for x in (0, 2000, 4000):
        outline(block, rectangle(x, 0, 300), "0")
    insert = space.add_blockref("FLOOR", (1000, 1000), dxfattribs=COLUMNS)
    XClip(insert).set_wcs_clipping_path([(0, 0), (4000, 2000)])
    assert list(columns(document)) == [(1, 1), (3, 1)]


@pytest.mark.parametrize("kind", ["REGION", "3DSOLID", "MESH"])
def test_an_entity_that_cannot_be_read_is_refused_only_where_it_matters(tmp_path, kind):
    document, space = raft()
    block = document.blocks.new("PIT")
    entity = block.new_entity(kind, {})
    if kind == "MESH":
        with entity.edit_data() as mesh:
            mesh.add_face([(0, 0, 0), (1, 0, 0), (1, 1, 0)])
    else:
        entity.sat = ["400 0 1 0", "End-of-ACIS-data"]
    insert = space.add_blockref("PIT", (0, 0), dxfattribs=OPENINGS)
    space.add_text("Pit", dxfattribs=OPENINGS)
    with pytest.raises(RaftError, match=f'{kind} on the layer "OPENINGS"'):
        read_plan(saved(document, tmp_path))
    insert.dxf.layer = "PLANT"
    assert '"PLANT"' in read_plan(saved(document, tmp_path)).notes[-1]


def test_another_program_s_own_entity_is_refused(tmp_path):
    document, space = raft()
    space.add_point((0, 0), dxfattribs={"layer": "WALLS"})
    path = saved(document, tmp_path)
    path.write_text(path.read_text().replace("\nPOINT\n", "\nAEC_WALL\n"))
    with pytest.raises(RaftError, match='AEC_WALL on the layer "WALLS"'):
        read_plan(path)


def test_an_external_reference_is_refused(tmp_path):
    document, space = raft()
    document.add_xref_def("frame.dwg", "FRAME")
    space.add_blockref("FRAME", (0, 0), dxfattribs=COLUMNS)
    with pytest.raises(RaftError, match=r'"FRAME" .* external reference'):
        read_plan(saved(document, tmp_path))


@pytest.mark.parametrize(("version", "form"), [("R12", "asc"), ("R2018", "asc"), ("R2000", "bin")])
def test_every_way_of_saving_reads_alike(tmp_path, version, form):
    document, space = raft(version)
    document.layers.add("OLD COLUMNS").freeze()
    space.add_circle((1000, 1000), 100, dxfattribs={"layer": "OLD COLUMNS"})
    space.add_circle((1000, 1000), 200, dxfattribs=COLUMNS)
    plan = read_plan(saved(document, tmp_path, fmt=form), "mm")
    assert [each.sizes for each in plan.columns] == [{"diameter": 0.4}]
