"""What a design asks of a model: many parts, means along lines, reactions and repeated lift-off."""

import numpy as np
import pytest
import shapely
from scipy.sparse import csc_array

from raftxl.analysis.loading import Loading
from raftxl.analysis.model import Model
from raftxl.model.combination import Combination
from raftxl.model.ground import ElasticGround, Layer, Springs
from raftxl.model.loads import Action, Load
from raftxl.model.raft import Raft
from tests.analysis.rafts import SERVICE

LOADS = (
    Load("A", 1.3, 1.1, 0.4, 0.6, Action(900, 60, -40), 300, Action(-100, 500, hy=50)),
    Load("B", 6.1, 3.2, dead=1500, diameter=0.5, imposed2=Action(500, 0, 90)),
    Load("wall", 8.9, 2.0, 0.2, 3.0, Action(1200, 0, 300)),
)
POINTS = [(0, 0), (1.3, 1.2), (4, 2.5), (8, 1), (2, 5.5)]
ALL = ("settlement", "pressure", "mx", "my", "mxy", "vx", "vy")
PLANS = {"rectangle": {"length": 9, "width": 6}, "L": {"outline": "0 0; 9 0; 9 4; 5 4; 3 6; 0 6"}}
GROUNDS = {"springs": Springs(20_000), "layer": ElasticGround([Layer(40, 0.3, 8)])}


@pytest.fixture(scope="module", params=[(a, b) for a in PLANS for b in GROUNDS], ids="-".join)
def model(request):
    plan, ground = PLANS[request.param[0]], GROUNDS[request.param[1]]
    raft = Raft(**plan, thickness=0.5, E=28_000, ground=ground, unit_weight=24, pressure=20)
    return Model(raft, LOADS, "coarse")


def test_each_loads_cases_add_up_to_the_whole(model):
    parts = [Loading.of(model.raft, [], SERVICE)] + [
        Loading.of(model.raft, [load], Combination({case: 1.0}), uniform=False)
        for load in LOADS
        for case in ("dead", "imposed", "imposed2")
    ]
    solution, whole = model.linear(parts), model.solve(SERVICE)
    assert not whole.lifts
    expected = pytest.approx(whole.at(ALL, POINTS)[..., 0], abs=1e-5)
    assert solution.at(ALL, POINTS).sum(axis=-1) == expected
    assert solution.combined(np.ones(len(parts))).at(ALL, POINTS)[..., 0] == expected
    assert solution.distortion_at(POINTS).sum(-1) == pytest.approx(
        whole.distortion_at(POINTS)[..., 0]
    )


def test_a_horizontal_force_adds_its_moment_about_the_underside(model):
    solution = model.linear([Loading.of(model.raft, LOADS, Combination({"wind": 1}))])
    assert solution.response.resultant[:, 0] == pytest.approx([-100, -130 + 500, -110 + 25])


def test_a_mean_along_any_line_is_that_of_its_points(model):
    lines = np.array([[(0, 1), (9, 1)], [(1.5, 3), (1.5, 0)], [(0, 0), (8, 3)], [(4, 2), (4, 2)]])
    solution, along = model.solve(SERVICE), (np.arange(4000)[:, None] + 0.5) / 4000
    names = ("settlement", "mx", "mxy", "vy")
    expected = [solution.at(names, a + along * (b - a)).mean(axis=0) for a, b in lines]
    assert solution.mean_along(names, lines) == pytest.approx(np.array(expected), abs=1e-3)


def test_the_reaction_in_a_polygon_is_that_of_the_cells_that_it_covers(model):
    solution, cells, plan = model.solve(SERVICE), model.slab.cells, model.raft.plan
    ring = shapely.Point(3, 2).buffer(4).difference(shapely.Point(3, 2).buffer(1))
    shapes = shapely.intersection([ring, plan, shapely.box(1, 1, 2, 9), shapely.Polygon()], plan)
    i, j = np.divmod(cells.kept, len(cells.y) - 1)
    boxes = shapely.box(cells.x[i], cells.y[j], cells.x[i + 1], cells.y[j + 1])
    shares = shapely.area(shapely.intersection(shapes[:, None], boxes)) / model.cell_areas
    assert solution.reaction_in(shapes) == pytest.approx(shares @ solution.cell_forces)


def test_extra_reactions_act_as_stiffer_soil_would(model):
    """The soil's first response to a small stiffening is an extra reaction in proportion to it."""
    plain = model.solve(SERVICE)
    extra = model.linear([], csc_array(0.001 * plain.cell_forces))
    stiffer = Model(model.raft.with_soil(1.001), LOADS, "coarse").solve(SERVICE)
    change = stiffer.peaks().settlement.value - plain.peaks().settlement.value
    assert extra.at("settlement", plain.peaks().settlement.place) == pytest.approx(change, rel=0.02)
    assert extra.reaction_in([model.raft.plan]) == pytest.approx(0, abs=1e-6)
    assert np.abs(extra.at("pressure", POINTS[1:])).max() < 2e-4 * plain.peaks().pressure.value


def test_lift_off_leaves_no_tension_and_does_not_depend_on_what_was_solved_before(model):
    for wind in (9, -4, 10):
        combination = Combination({"dead": 1.0, "wind": wind})
        solution = model.solve(combination)
        assert solution.lifts or wind < 0
        assert solution.cell_forces.min() > -1e-3
        fresh = Model(model.raft, LOADS, "coarse").solve(combination)
        assert solution.at("mx", POINTS) == pytest.approx(fresh.at("mx", POINTS), abs=0.01)


def test_the_direct_solution_on_layers_is_that_of_conjugate_gradients():
    raft = Raft(9, 6, 0.5, 28_000, GROUNDS["layer"], unit_weight=24, mesh=0.5, tension=True)
    model = Model(raft, LOADS)
    loading = Loading.of(raft, LOADS, Combination({"dead": 1.0, "wind": 6}))
    # As many parts as a tenth of the cells are solved directly, and one part by iteration.
    direct, iterated = (model.linear([loading] * n) for n in (len(model.cell_areas) // 10, 1))
    assert direct.at(ALL, POINTS)[..., :1] == pytest.approx(iterated.at(ALL, POINTS), abs=1e-3)
