"""The names in `raftxl` validate their input, and give exactly what the cells give."""

import dataclasses
import inspect
import subprocess
import sys

import pytest

import raftxl
from raftxl import Action, Load, Raft, RaftError, Springs
from raftxl import functions as f
from raftxl.caching import clear_caches
from raftxl.codes import code_named
from tests.design.rafts import MATS, VARIABLES, checks, design, raft, table
from tools.write_docs import DOCS

SIZES = {"length": 5, "width": 4, "thickness": 0.6, "mesh": 0.5}
RAFT = Raft(**SIZES, E=28_000, ground=Springs(20_000), unit_weight=24)
LOADS = [
    Load("A", 1.2, 2, 0.4, 0.4, dead=500, imposed=200, wind=Action(mx=60, hy=20)),
    Load("B", 4, 2, 0.3, 3, dead=600, imposed2=150),
]
MATERIALS = raftxl.Materials(fcu=35, fck=28, fy=460, cover=50)
BARS, LIMITS = raftxl.Reinforcement(MATS, extra_A="T12@200"), raftxl.Limits(250, 50)
ROWS = SIZES | {"fck": 28, "extra_A": "T12@200"}
LOAD_CELLS = table(
    *(("A", 1.2, 2, 0.4, 0.4, 500, 200), ("B", 4, 2, 0.3, 3, 600, 0)),
    wind_mx=[60, 0],
    wind_hy=[20, 0],
    imposed2=[0, 150],
)
PUBLIC = [name for name in raftxl.__all__ if name != "__version__"]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_described(name):
    public = getattr(raftxl, name)
    # A dataclass with no docstring is given its signature as one.
    assert public.__doc__
    assert not public.__doc__.startswith(f"{name}(")
    assert name in dir(raftxl)
    pages = "".join((DOCS / page).read_text("utf-8") for page in ("functions.md", "headless.md"))
    assert f"`{name}" in pages or f"raftxl.{name}" in pages


@pytest.mark.parametrize(
    "name", ["analyse", "check", "Raft", "Load", "Materials", "Brief", "Scatter"]
)
def test_every_argument_is_described(name):
    public = getattr(raftxl, name)
    arguments = set(inspect.signature(public).parameters) - {"cases"}
    assert [each for each in arguments if each not in public.__doc__] == []


def test_importing_the_package_loads_nothing_heavy():
    code = "import raftxl, sys; print({'scipy', 'shapely', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_example_in_the_packages_docstring_runs(capsys):
    exec(inspect.cleandoc("\n" + "\n".join(raftxl.__doc__.split("\n\n")[1:3])), {})  # noqa: S102
    assert "PASS" in capsys.readouterr().out


def test_analyse_gives_what_the_cells_give():
    cells = raft(**ROWS, k=20_000), LOAD_CELLS
    found = raftxl.analyse(RAFT, LOADS, "ultimate")
    clear_caches()
    assert found.at("mx", 2, 1) == f.RAFT_RESULT("mx", *cells, 2, 1, "ultimate")
    assert found.max_settlement == f.RAFT_RESULT("max_settlement", *cells, None, None, "ultimate")
    assert found.reaction == pytest.approx(1.4 * (1100 + 288) + 1.6 * 350)


def assert_same(found, cells):
    for check in found.checks:
        row = cells[check.title, check.place]
        figures = [row[name] for name in ("demand", "capacity", "utilisation", "beta")]
        ours = [check.demand, check.capacity, check.utilisation, check.beta]
        assert [*map(repr, map(float, ours))] == [*map(repr, map(float, figures))], check.name
    assert len(found.checks) == len(cells) - 8
    assert (found.verdict, found.beta) == (cells["Verdict"]["status"], cells["Verdict"]["beta"])


def test_check_gives_what_the_cells_give():
    found = raftxl.check(RAFT, LOADS, MATERIALS, BARS, limits=LIMITS)
    assert_same(found, checks(raft(**ROWS, k=20_000), LOAD_CELLS))
    assert len(repr(found).splitlines()) < len(found.checks) + 10


def test_check_gives_what_the_cells_give_with_every_setting():
    strength = raftxl.GroundStrength(1, None, [raftxl.SoilLayer(9, 19, cu=90)])
    changes = {"ground": raftxl.ElasticGround([raftxl.Layer(40, 0.3, 9)]), "strength": strength}
    changes |= {"regions": [raftxl.Region("pad", "box 0 0 2.5 4", 0.7)], "water_pressure": 4}
    found = raftxl.check(
        *(dataclasses.replace(RAFT, **changes), LOADS, MATERIALS),
        raftxl.Reinforcement(BARS.rows, top_x_pad="T16@150"),
        code="EC2 UK",
        limits=raftxl.Limits(250, 50, 0.003, 0.2),
        scatter=raftxl.Scatter([raftxl.Variable("soil", "lognormal", 1, cov=0.4)], 8, 0.2, 0.7),
        category="storage",
        equation="6.10ab",
        pattern="all",
        gamma_water=1.2,
    )
    rows = {"Es": 40, "soil_poisson": 0.3, "soil_depth": 9, "founding_depth": 1, "cu": 90}
    rows |= {"soil_weight": 19, "region_pad": "box 0 0 2.5 4", "thickness_pad": 0.7}
    rows |= {"top_x_pad": "T16@150", "water_pressure": 4, "code": "EC2 UK", "category": "storage"}
    options = (
        "allowable_distortion=0.003; allowable_crack=0.2; soil_scale=8; soil_correlation=0.2; "
        "load_correlation=0.7; equation=6.10ab; pattern=all; gamma_water=1.2"
    )
    variables = [VARIABLES, ["soil", "lognormal", 1, 0.4]]
    assert_same(found, checks(raft(**ROWS, **rows), LOAD_CELLS, variables, options))


def test_design_raft_gives_what_the_cells_give():
    brief = raftxl.Brief(target_beta=3.5, bars=(12, 20), spacings=(150, 300), steel_rate=900)
    found = raftxl.design_raft(RAFT, LOADS, MATERIALS, brief, limits=LIMITS)
    options = "bars=12 20; spacings=150 300; steel_rate=900"
    cells = design(raft(**ROWS, k=20_000), LOAD_CELLS, 3.5, None, options)
    assert (found.thickness, found.cost) == (cells["thickness"], cells["cost"])
    assert found.checked.beta == cells["raft_beta"]
    assert [str(found.reinforcement[mat]) for mat in MATS] == [cells[mat] for mat in MATS]
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.cost = 0


def check(*, slab=RAFT, loads=LOADS, materials=MATERIALS, bars=BARS, **settings):
    return raftxl.check(slab, loads, materials, bars, **settings)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Raft(5, 4, 600, 28_000, Springs(20_000)), "looks like mm"),
        (lambda: Raft(5, 4, 0.6, 28_000, 20_000), "Give Springs or ElasticGround"),
        (lambda: Springs(float("nan")), "k"),
        (lambda: raftxl.ElasticGround([40]), "Layer"),
        (lambda: raftxl.GroundStrength(1, None, [40]), "SoilLayer"),
        (lambda: dataclasses.replace(RAFT, strength=40), "GroundStrength"),
        (lambda: Load("A", 1, 1, 0.4, 0.4, deed=500), "deed"),
        (lambda: Load("A", 1, 1, 0.4, 0.4, dead=Action(mx="big")), "dead"),
        (lambda: raftxl.Materials(fcu=35, fy=460, cover=0.05), "cover"),
        (lambda: raftxl.Reinforcement(top="T20@200"), "unknown"),
        (lambda: raftxl.Reinforcement(top_x="T20@0.2"), "looks like m"),
        (lambda: raftxl.Limits(settlement=0.05), "settlement"),
        (lambda: raftxl.Scatter(soil_correlation=2), "soil_correlation"),
        (lambda: raftxl.Scatter([("soil", "lognormal", 1, 0.3)]), "Variable"),
        (lambda: raftxl.Scatter([raftxl.Variable("soils", "normal", 1, 0.1)]), 'mean "soil"'),
        (lambda: raftxl.Scatter([raftxl.Variable("dead", "normal", 900, 90)]), "from 0.001 to 10"),
        (lambda: raftxl.Brief(target_beta=38), "target_beta"),
        (lambda: raftxl.Brief(bars=()), "bars"),
        (lambda: raftxl.Brief(bars=16), "bars"),
        (lambda: raftxl.Brief(links="no"), "links"),
        (lambda: check(slab=None), "Give a Raft"),
        (lambda: check(loads=[("A", 1, 1)]), "not a Load"),
        (lambda: check(loads=None), "not a Load"),
        (lambda: check(loads=LOADS * 2), "used twice"),
        (lambda: check(loads=[Load("A", 9, 1, 0.4, 0.4, 1)]), "off the raft"),
        (lambda: check(bars=MATS), "Give a Reinforcement"),
        (lambda: check(bars=raftxl.Reinforcement(MATS, extra_Z="T12@200")), "no load is named"),
        (lambda: check(materials=raftxl.Materials(fcu=35, fy=500, cover=50), code="EC2"), "fck"),
        (lambda: check(code="ACI 318"), "Use one of"),
        (lambda: check(pattern="some"), "pattern"),
        (lambda: check(limits=250), "Give a Limits"),
        (lambda: raftxl.design_raft(RAFT, LOADS, MATERIALS, 3.8), "Give a Brief"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(RaftError, match=message):
        call()


def test_a_code_is_given_by_name_so_that_the_category_reaches_it():
    with pytest.raises(RaftError, match="Use one of: BS 8110"):
        raftxl.check(RAFT, LOADS, MATERIALS, BARS, code=code_named("EC2"), category="storage")
