"""A raft too large for one fine mesh still gives the right results, or is refused."""

import numpy as np
import pytest

from raftxl import RaftError
from raftxl.analysis import close_ups
from raftxl.analysis.model import Model
from raftxl.analysis.rectangles import mesh as rectangles
from raftxl.analysis.triangles import mesh as triangles
from raftxl.caching import clear_caches
from raftxl.cells import to_rows
from raftxl.functions import RAFT_RESULT
from raftxl.functions.ranges.loads_range import read_loads
from raftxl.functions.ranges.raft_range import read_raft
from tests.analysis.periodic import ColumnGrid
from tests.analysis.rafts import SERVICE

SMALL = ColumnGrid(bays=5)
# A pit far from the middle column calls for triangles, and changes nothing at that column.
PLANS = {"rectangles": [], "triangles": [["opening_pit", "box 0.5 0.5 1 1"]]}


@pytest.fixture
def few_nodes(monkeypatch):
    """As few nodes for each of 25 columns as the default budgets have for each of 400."""
    monkeypatch.setattr(rectangles, "DEFAULT_NODES", 1_900)
    monkeypatch.setitem(triangles._BUDGETS, "result", 3_700)
    monkeypatch.setitem(triangles._BUDGETS, "checks", 2_500)
    monkeypatch.setattr(close_ups, "_CORNERS_IN_A_TILE", 1_200)
    clear_caches()
    yield
    clear_caches()


def moments_from_the_middle(grid, offsets, rows=()):
    x = [[grid.middle + offset for offset in offsets]]
    return RAFT_RESULT("mx", [*grid.raft, *rows], grid.loads, x, grid.middle)[0]


def test_four_hundred_columns_have_the_moments_of_a_periodic_plate():
    grid = ColumnGrid(bays=20)
    assert [grid.mx(0, 0), grid.mx(0.2, 0)] == pytest.approx([462.6, 360.3], abs=0.05)
    assert moments_from_the_middle(grid, [0, 0.2]) == pytest.approx([462.6, 360.3], rel=0.015)


@pytest.mark.parametrize("plan", PLANS)
def test_a_map_is_right_across_the_edges_of_close_ups(few_nodes, plan):
    offsets = [-3, -1, -0.2, -0.01, 0, 0.2, 0.5, 3]
    expected = [SMALL.mx(offset, 0) for offset in offsets]
    found = moments_from_the_middle(SMALL, offsets, PLANS[plan])
    assert found == pytest.approx(expected, rel=0.02, abs=3)


def test_close_ups_serve_on_elastic_ground(few_nodes):
    grid = ColumnGrid(bays=5, thickness=0.3, column=0.3, Es=100)
    centre, face, span = moments_from_the_middle(grid, [0, 0.15, 3], [["tension", True]])
    # The whole raft dishes, which adds the same moment to all three, and the series has no dishing.
    expected = [grid.mx(offset, 0) - grid.mx(3, 0) for offset in (0, 0.15)]
    assert [centre - span, face - span] == pytest.approx(expected, rel=0.02)


def test_a_typed_mesh_wider_than_the_columns_gives_their_moments():
    found = moments_from_the_middle(SMALL, [0, 0.2], [["mesh", 0.5]])
    assert found == pytest.approx([SMALL.mx(0, 0), SMALL.mx(0.2, 0)], rel=0.02)


def test_peaks_come_from_a_close_up_where_the_mesh_misses_the_settlement(monkeypatch):
    grid = ColumnGrid(bays=3, spacing=12, thickness=0.3, k=100_000)
    raft = [*grid.raft, ["tension", True]]
    monkeypatch.setattr(rectangles, "DEFAULT_NODES", 1_900)
    clear_caches()
    found = RAFT_RESULT("max_settlement", raft, grid.loads)
    clear_caches()
    assert found == pytest.approx(grid.settlement(), rel=0.01)


def test_a_map_of_too_many_close_ups_is_refused(few_nodes, monkeypatch):
    monkeypatch.setattr(close_ups, "MAX_CLOSE_UPS", 1)
    with pytest.raises(RaftError, match=r"the limit is 1\. Map a smaller area"):
        moments_from_the_middle(SMALL, [-12, 12])


def test_a_grid_that_is_too_coarse_gives_no_moments(few_nodes):
    with pytest.raises(RaftError, match='Use "plate"'):
        moments_from_the_middle(SMALL, [0, 0.2], [["method", "grid"]])


@pytest.mark.parametrize("typed", [[], [["mesh", 1.5]]], ids=["blank", "typed"])
@pytest.mark.parametrize("plan", PLANS)
def test_the_mesh_of_the_checks_has_the_moment_across_a_columns_strip(few_nodes, plan, typed):
    raft = read_raft(to_rows([*SMALL.raft, *PLANS[plan], *typed])).raft
    solution = Model(raft, read_loads(to_rows(SMALL.loads), raft), "checks").solve(SERVICE)
    strip = SMALL.column + 3 * SMALL.thickness
    line = SMALL.middle + np.array([[0.2, -strip / 2], [0.2, strip / 2]])
    found = solution.mean_along("mx", [line])[0, 0]
    assert found == pytest.approx(SMALL.mx(0.2, 0, strip), rel=0.02)
