"""RAFT_RESULT and its two ranges, as cells give them."""

import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from raftxl import RaftError
from raftxl.analysis.rectangles.mesh import MAX_NODES, meshes_for
from raftxl.analysis.rectangles.slab import RectangularSlab
from raftxl.analysis.spacing import MAX_SOIL_CELLS
from raftxl.caching import clear_caches
from raftxl.cells import to_rows
from raftxl.design.effects.one_combination import read_combination
from raftxl.errors import ErrorValue
from raftxl.functions import RAFT_RESULT, RAFT_WHY
from raftxl.functions.ranges.load_headings import NUMBERS
from raftxl.functions.ranges.loads_range import MAX_LOADS, read_loads
from raftxl.functions.ranges.raft_range import read_raft
from raftxl.model.combination import Combination
from raftxl.model.ground import ElasticGround, Layer
from raftxl.model.loads import Action
from tests.analysis.rafts import (
    BUILDING,
    FOOTING,
    HEADER,
    NO_COLUMNS,
    ON_LAYER,
    ONE_COLUMN,
    SIX_COLUMNS,
    rows,
)

SLAB = read_raft(to_rows(BUILDING)).raft


def result(quantity, *rest, raft=BUILDING, loads=SIX_COLUMNS):
    return RAFT_RESULT(quantity, raft, loads, *rest)


def test_a_row_and_a_column_give_a_map_and_equal_ranges_give_points():
    grid = result("my", [[2, 6, 9]], [[1], [5]])
    assert grid[1][2] == result("my", 9, 5)
    assert result("my", [[2], [9]], [[1], [5]]) == [[grid[0][0]], [grid[1][2]]]
    assert result(" MY ") == result("my", 6, 4)


def test_a_bad_point_spoils_only_its_cell_and_a_blank_one_stays_blank():
    good, off, blank = result("settlement", [[6, 13, None]], 4)[0]
    assert (good, type(off), blank) == (result("settlement", 6, 4), ErrorValue, "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("setlement",), 'Did you mean "settlement"'),
        (("mx", 3), "both"),
        (("mx", 3, -1), "y is -1.*off the raft"),
        (("mx", [[1, 2]], [[1, 2, 3]]), "one size"),
        (("mx", [[1] * 600], [[1]] * 600), "limit"),
        (("reaction", 3, 4), "whole raft"),
    ],
)
def test_a_bad_request_is_refused(arguments, message):
    with pytest.raises(RaftError, match=message):
        result(*arguments)


def test_skipped_coordinates_that_arrive_as_zero_never_give_the_corner_silently():
    def call(quantity, *rest):
        return RAFT_RESULT.call([quantity, BUILDING, SIX_COLUMNS, *rest], skipped_is_zero=True)

    assert call("reaction", 0.0, 0.0, "ultimate") == pytest.approx(1.4 * 7000)
    assert call("settlement", "0", 0.0, "service") == call("settlement", 0.0, 0.0)
    with pytest.raises(RaftError, match="skipped"):
        call("settlement", 0.0, 0.0, "ultimate")


@pytest.mark.parametrize(
    ("combination", "total"),
    [
        (None, 1000 + 96 * (14.4 + 5 - 8) + 400 + 96 * 2),
        ("ultimate", 1.4 * (1000 + 96 * (14.4 + 5 - 8)) + 1.6 * (400 + 96 * 2)),
        ("1.2G + 1.2Q - 1.2W + 0U", 1.2 * (1000 + 96 * 19.4 + 400 + 96 * 2 - 50)),
    ],
)
def test_the_reaction_is_the_factored_net_load(combination, total):
    raft = rows(BUILDING, unit_weight=24, pressure=5, imposed_pressure=2, water_pressure=8)
    loads = [[*HEADER, "imposed", "wind"], ["C", 6, 4, 1, 1, 1000, 400, 50]]
    assert result("reaction", None, None, combination, raft=raft, loads=loads) == pytest.approx(
        total
    )


def test_a_moment_moves_the_reaction_toward_its_axis():
    loads = [[*HEADER, "dead_mx", "dead_my"], ["C", 6, 4, 0.4, 0.7, 1000, 500, -200]]
    assert [result(f"reaction_{axis}", loads=loads) for axis in "xy"] == pytest.approx([6.5, 3.8])
    assert "lifts off" in RAFT_WHY("RAFT_RESULT", "contact", BUILDING, loads)


def test_edge_pressure_on_elastic_ground_does_not_depend_on_the_mesh():
    peaks = [
        result(*request, raft=rows(ON_LAYER, mesh=mesh), loads=NO_COLUMNS)
        for mesh in (None, 0.25)
        for request in (("max_pressure",), ("pressure", 0, 0))
    ]
    assert peaks == pytest.approx([peaks[0]] * 4, rel=0.01)
    assert "unbounded" in RAFT_WHY("RAFT_RESULT", "pressure", ON_LAYER, NO_COLUMNS, 0, 5)


def test_one_factorisation_serves_every_cell_and_combination(monkeypatch):
    clear_caches()
    made, solver = [], RectangularSlab.factorise
    monkeypatch.setattr(RectangularSlab, "factorise", lambda *a: made.append(1) or solver(*a))
    for quantity, combination in (("mx", "service"), ("vy", "ultimate"), ("pressure", "0.9G")):
        result(quantity, 3, 3, combination)
    assert len(made) == 1


@pytest.mark.parametrize(
    ("text", "factors"),
    [
        ("ULTIMATE", (1.4, 1.6, 0, 1.4)),
        ("1.2(G + Q − W)", (1.2, 1.2, -1.2, 1.2)),
        ("1,4 Gk+1.4*Wk", (1.4, 0, 1.4, 1.4)),
        ("G + 1.2U", (1, 0, 0, 1.2)),
        ("Q", (0, 1, 0, 0)),
    ],
)
def test_combination_text(text, factors):
    expected = Combination(dict(zip(("dead", "imposed", "wind", "water"), factors, strict=True)))
    assert read_combination(text, [], "BS 8110") == Combination.parse(str(expected)) == expected


@pytest.mark.parametrize(
    "text", ["1.4G 1.6Q", "1.4D", "1.4", "G +", "14G", "G - U", "()", "G" + "+G" * 200]
)
def test_bad_combination_text(text):
    with pytest.raises(RaftError, match="combination is"):
        Combination.parse(text)


def test_the_raft_range_as_people_type_it():
    typed = [
        [None, "Name", "Value", "Unit"],
        [None, "Length (mm)", 12_000, None],
        [None, " WIDTH ", "8 m", None],
        [None, "thickness", 0.3, None],
        [None, None, None, None],
        [None, "e", "28 GPa", None],
        [None, "Es", 20_000, "kPa"],
        [None, "Soil poisson", "0,3", "–"],
        [None, "soil_depth", 5, "below the raft"],
        [None, "Es2", 80, None],
        [None, "soil_poisson_2", 0.2, None],
        [None, "k", "", None],
        [None, "thickness", 0.6, None],
        [None, "extra_Core (N)", "T16@200", None],
        [None, "cost", "#NUM!", None],
    ]
    read = read_raft(to_rows(typed))
    assert (read.raft.length, read.raft.width, read.raft.thickness, read.raft.E) == (
        12,
        8,
        0.6,
        28_000,
    )
    assert read.raft.ground == ElasticGround((Layer(20, 0.3, 5), Layer(80, 0.2)))
    assert (read.bars, read.for_checks["fcu"]) == ((("extra_Core (N)", "T16@200"),), None)


def test_a_row_of_units_is_used_and_a_row_of_totals_is_not():
    units, total = [None, "m", "m", "mm", "(mm)", "MN"], ["Total:", 6, 4, 400, 400, 2]
    table = [HEADER, units, ["A", 6, 4, 400, 400, 2], total]
    (column,) = read_loads(to_rows(table), SLAB)
    assert (column.size_x, column.size_y, column.dead.force) == (0.4, 0.4, 2000)


def test_names_may_run_across():
    assert read_raft(to_rows(list(zip(*BUILDING, strict=True)))).raft == SLAB


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"thicknes": 1}, 'Row 7.*Did you mean "thickness"'),
        ({"thickness": 600}, "looks like mm"),
        ({"thickness": None}, "thickness is blank"),
        ({"k": "#REF!"}, "#REF!"),
        ({"k": None}, "no ground"),
        ({"Es": 30}, "both k and Es"),
        ({"k": None, "Es": 30}, "soil_poisson is blank"),
        (
            {"k": None, "Es": 30, "soil_poisson": 0.3, "Es2": 50, "soil_poisson2": 0},
            "soil_depth is blank",
        ),
        ({"k": None, "Es": 30, "soil_poisson": 0.3, "Es99": 50}, "limit is 30"),
        ({"mesh": 0.01}, "row mesh.*limit is 80,000"),
        ({"unit_weight": 2400}, "unit_weight is 2400"),
    ],
)
def test_a_bad_raft_row_is_named(changes, message):
    with pytest.raises(RaftError, match=message):
        result("reaction", raft=rows(BUILDING, **changes))


def test_layer_depths_must_increase():
    raft = rows(ON_LAYER, Es2=50, soil_poisson2=0.3, soil_depth2=10)
    with pytest.raises(RaftError, match="soil_depth2.*not a thickness"):
        result("reaction", raft=raft)


def test_the_loads_range_as_people_type_it():
    typed = [
        ["Loads at ground level"],
        [
            "No.",
            "Size X (mm)",
            "size_y",
            "Y",
            "X",
            "Name",
            "Dead (kN)",
            "Live",
            "dead per m",
            "Where",
        ],
        [1, 400, "500 mm", 1, 0.2, 7, "1.2 MN", 300, None, "by the stair"],
        [],
        [2, 6000, 0.2, 4, 6, "Wall", None, None, 150],
    ]
    column, wall = read_loads(to_rows(typed), SLAB)
    assert (column.name, column.bounds) == ("7", (0, 0.4, 0.75, 1.25))
    assert (column.dead, column.imposed, wall.dead) == (Action(1200), Action(300), Action(900))


@pytest.mark.parametrize(
    ("loads", "message"),
    [
        ([*SIX_COLUMNS, ["D1", 11.9, 4, 0.5, 0.5, 10]], r'row 8 of loads \("D1"\) is off the raft'),
        ([HEADER, ["A", 6, 4, 400, 400, 10]], "sizes are in m"),
        ([HEADER, ["A", 6, None, 0.4, 0.4, 10]], "row 2.*y is blank"),
        ([HEADER, ["A", 6, 4, 0.4, 0.4, None]], "dead is blank"),
        ([HEADER, ["A", 6, 4, 0.4, 0.4, "#N/A"]], "#N/A"),
        ([HEADER, ["A", 6, 4, 0.4, 0.4, 2.2e6]], "looks like N"),
        ([*SIX_COLUMNS, ["a1", 3, 4, 0.5, 0.5, 10]], "row 8.*twice"),
        ([[*HEADER, "imposd"], ["A", 6, 4, 1, 1, 10, 5]], 'Did you mean "imposed"'),
        ([[*HEADER, "dead_per_m"], ["A", 6, 4, 1, 1, 10, 5]], "both"),
        ([[*HEADER, "Gk"], ["A", 6, 4, 1, 1, 10, 5]], "two columns"),
        ([HEADER[:4]], "size_y or dead"),
        (SIX_COLUMNS[1:], "no header"),
        (None, "loads is blank"),
        ([HEADER, *([i, 6, 4, 1, 1, 1] for i in range(MAX_LOADS + 1))], "limit is 2,000"),
    ],
)
def test_a_bad_load_is_named(loads, message):
    with pytest.raises(RaftError, match=message):
        result("reaction", loads=loads)


def test_the_default_mesh_follows_faces():
    loads = read_loads(to_rows(SIX_COLUMNS), SLAB)
    mesh = meshes_for(SLAB, loads).elements
    assert {0.75, 1.25, 5.75, 6.25, 10.75, 11.25} <= set(mesh.x.round(9))


@pytest.mark.parametrize("width", [500, 0.5])
def test_the_default_mesh_of_a_vast_raft_keeps_within_its_limits(width):
    raft = read_raft(to_rows(rows(ON_LAYER, length=500, width=width, thickness=3))).raft
    table = [
        HEADER,
        *([i, 1 + i * 0.49, width * (0.2 + i % 7 / 10), 0.1, 0.1, 1] for i in range(1000)),
    ]
    mesh, cells, _ = meshes_for(raft, read_loads(to_rows(table), raft))
    assert mesh.size <= MAX_NODES
    assert cells.areas.size <= MAX_SOIL_CELLS


def test_a_coarse_mesh_is_warned_of():
    assert "coarse" in RAFT_WHY("RAFT_RESULT", "mx", rows(BUILDING, mesh=4), SIX_COLUMNS)


def test_a_face_between_grid_lines_is_warned_of():
    grid = rows(FOOTING, method="grid", mesh=0.6)
    assert '"C" is 0.15 m from' in RAFT_WHY("RAFT_RESULT", "mx", grid, ONE_COLUMN)


def test_a_wall_much_thinner_than_the_mesh_keeps_its_shear():
    wall = [HEADER, ["W", 6, 4, 0.2, 8, 1000]]
    coarse = result("vx", 5.6, 4, raft=rows(BUILDING, mesh=1), loads=wall)
    assert coarse == pytest.approx(result("vx", 5.6, 4, loads=wall), rel=0.02)


def test_loads_that_cancel_leave_the_raft_at_rest():
    raft = rows(BUILDING, pressure=30, water_pressure=30)
    assert result("max_settlement", raft=raft, loads=NO_COLUMNS) == pytest.approx(0, abs=1e-9)


CELLS = st.one_of(
    st.none(),
    st.booleans(),
    st.floats(),
    st.sampled_from(
        [0, 0.3, 2, 7, "5 mm", "1,500", "#N/A", "x (", "grid", "Es2", "extra_", "E (m)"]
    ),
    st.sampled_from([*NUMBERS, "k", "Es", "soil_depth", "soil_poisson", "tension", "top_x"]),
    st.text(max_size=8),
)


def with_edits(table, edits):
    table = [list(row) for row in table]
    for row, column, cell in edits:
        table[row % len(table)][column % len(table[0])] = cell
    return table


@settings(max_examples=80)
@given(*[st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9), CELLS), max_size=2)] * 2)
def test_any_cells_give_a_number_or_a_raft_error(raft_edits, load_edits):
    raft = [*with_edits([*BUILDING, ["pressure", 1], ["cover", 50]], raft_edits), ["mesh", 1]]
    with contextlib.suppress(RaftError):
        assert math.isfinite(result("mx", raft=raft, loads=with_edits(SIX_COLUMNS, load_edits)))


@given(st.text("GQWUk0123.,+-*() x", min_size=1, max_size=12))
def test_any_text_gives_a_combination_or_a_raft_error(text):
    with contextlib.suppress(RaftError):
        assert Combination.parse(text).factor("dead") >= 0


def test_a_rigid_raft_tilts_by_its_moment_over_the_springs_inertia():
    raft = rows(length=4, width=3, thickness=2, E=200_000, k=1_000)
    column = [HEADER, ["C", 2.3, 1.7, 0.4, 0.4, 600]]
    slopes = 600 * 0.3 / (1_000 * 3 * 4**3 / 12), 600 * 0.2 / (1_000 * 4 * 3**3 / 12)
    assert RAFT_RESULT("tilt", raft, column) == pytest.approx(math.hypot(*slopes), rel=1e-3)
