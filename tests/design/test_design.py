import itertools
import math

import pytest

from raftxl import functions as f
from raftxl.design.checks.families.detailing import detailing_checks
from raftxl.design.checks.run import Checker
from raftxl.design.job import MAX_DESIGNED_LOADS
from raftxl.design.limit_states.provided_steel import ProvidedSteel
from raftxl.design.steel.schedule import bar_marks, quantities
from raftxl.errors import ErrorValue, NoAnswer, RaftError
from raftxl.model.reinforcement import Bars, Reinforcement
from tests.design import rafts
from tests.design.rafts import checks, design, raft, table
from tests.plain.rafts import random_raft

PAD = [*rafts.PAD[0], ["mesh", 0.5]], rafts.PAD[1]
MIXED = (
    raft(length=8, width=5, k=25_000, mesh=0.5, extra_W="T40@100"),
    table(("A", 0.6, 2.5, 0.4, 0.4, 450, 150), ("W", 6, 2.5, 0.3, 5, 900, 250)),
)
STOCK = "bars=12 16 20; spacings=100 150 200 300"


@pytest.mark.parametrize(("case", "target"), [(MIXED, None), (PAD, 4)])
def test_the_checks_confirm_a_design(case, target):
    rows = f.RAFT_DESIGN(*case, target, None, STOCK + "; rows=30")
    chosen, found = dict(rows), checks(case[0] + rows, case[1])
    assert found["Lowest beta, ultimate"]["beta"] == chosen["beta"]
    assert found["Verdict"]["status"] == chosen["code_check"][:4]
    assert found["Governing, detailing"]["status"] == "OK"
    assert round(chosen["thickness"] * 1000) % 25 == 0
    assert chosen["cost"] == pytest.approx(150 * chosen["concrete"] + 1200 * chosen["steel"])
    if target:
        assert chosen["beta"] >= target
        assert found["Lowest beta, service"]["beta"] >= 1.5
    else:
        assert chosen["code_check"] == "PASS"


def test_cost_never_falls_as_the_target_rises():
    costs = [design(*PAD, target, None, STOCK)["cost"] for target in (2, 4, 4.5)]
    assert costs == sorted(costs)
    assert costs[-1] > costs[0]


def test_a_low_target_gives_the_codes_design():
    to_the_code = design(*PAD, None, None, STOCK)
    to_a_target = design(*PAD, 2, None, f"{STOCK}; service_beta=0")
    assert to_a_target["cost"] == pytest.approx(to_the_code["cost"])


def test_a_design_to_the_target_alone_says_if_it_is_below_the_code():
    options = f"{STOCK}; meet=target"
    assert design(*PAD, 2, None, options)["code_check"].startswith("FAIL")
    assert "does not comply" in f.RAFT_WHY("RAFT_DESIGN", *PAD, 2, None, options)


def pad_bars(job, sizes, spacings):
    """Every set of bars that keeps the rules, with extras on a mat's pitch or twice it."""
    stock = [Bars(*each) for each in itertools.product(sizes, spacings)]
    # The top of a pad has no moment, so its lightest mats that keep the rules are best.
    tops = sorted(itertools.product(stock, stock), key=lambda pair: pair[0].area + pair[1].area)
    lightest = next(
        (top for top in tops if keeps_the_rules(job, mats(*top, *top), face="top")), tops[-1]
    )
    for x, y, extra in itertools.product(stock, stock, [None, *stock]):
        if not extra or all(extra.spacing / mat.spacing in (1, 2) for mat in (x, y)):
            yield mats(x, y, *lightest, extra_C1=extra)


def mats(*bars, **others):
    return Reinforcement(zip(rafts.MATS, bars, strict=True), **others)


def keeps_the_rules(job, bars, face=""):
    rules = detailing_checks(ProvidedSteel(job, bars))
    return all(check.status == "OK" for check in rules if check.place.startswith(face))


def cost_of(job, bars):
    amounts = quantities(job, bar_marks(job, bars, [0]))
    return 150 * amounts.concrete + 1200 * amounts.steel


@pytest.mark.parametrize(("code", "target"), [("BS 8110", None), ("EC2 UK", None), ("BS 8110", 4)])
def test_an_exhaustive_search_finds_nothing_cheaper(code, target):
    slab = [*PAD[0], ["code", code], ["fck", 28]]
    options = "bars=12 16 20; spacings=175; min_thickness=0.45; target=check; meet=target"
    chosen = design(slab, PAD[1], target, None, options)
    job, tried = rafts.checked(slab, PAD[1]).job, 0

    def is_met(check):
        if target and check.reliability and check.kind != "bearing pressure":
            return check.beta >= (target if check.group == "ultimate" else 1.5)
        return check.status in ("OK", "N/A") or bool(target and check.kind == "central band")

    for step in range(18, 36):
        at = job.with_thickness(step / 40)
        cheaper = [
            bars
            for bars in pad_bars(at, (12, 16, 20), (175,))
            if cost_of(at, bars) < chosen["cost"] - 1e-6 and keeps_the_rules(at, bars)
        ]
        if not cheaper:
            continue
        to_the_code = Checker(at, scatter=False)
        with_betas = to_the_code.with_scatter() if target else None
        for bars in cheaper:
            tried += 1
            found = to_the_code.checked(bars)
            rated = [c for c in found.checks if c.group == "ultimate" and c.kind != "central band"]
            # β = 4 needs a utilisation of about 1, so searching for it above 1.1 is wasted.
            if target and max(c.utilisation for c in rated if not c.exemption) < 1.1:
                found = with_betas.checked(bars)
            assert not all(map(is_met, found.checks)), (step / 40, str(bars))
    assert not cheaper, "Thicker rafts must be tried too"
    assert tried > 40


def test_dear_steel_gives_a_thicker_raft():
    usual, dear = (design(*PAD, None, None, f"{STOCK}; steel_rate={r}") for r in (100, 12_000))
    assert dear["thickness"] > usual["thickness"]
    assert dear["steel"] < usual["steel"]


def test_a_thin_first_guess_that_also_distorts_is_left_behind():
    slab = raft(length=5, width=6, k=8_000, mesh=0.75)
    wall = table(("W", 2.5, 3, 0.25, 4, 2600, 700))
    options = "bars=16 25; spacings=150; allowable_distortion=0.001"
    assert design(slab, wall, 3.5, None, options)["beta"] >= 3.5


def test_uplift_is_met_by_weight():
    slab = raft(length=5, width=5, k=20_000, water_pressure=12, mesh=0.5)
    assert (
        design(slab, table(("C", 2.5, 2.5, 0.4, 0.4, 50, 0)), None, None, STOCK)["thickness"]
        == math.ceil((1.4 * 12 - 2) / 24 * 40) / 40
    )


@pytest.mark.parametrize(
    ("rows", "options", "named"),
    [
        ([["allowable_pressure", 150]], STOCK, "Bearing pressure"),
        ([], "max_thickness=0.3", "Punching"),
        ([["water_pressure", 150]], "max_thickness=1", "Flotation|Overturning"),
    ],
)
def test_with_no_design_the_obstacle_is_named(rows, options, named):
    with pytest.raises(NoAnswer, match=named):
        f.RAFT_DESIGN(PAD[0] + rows, PAD[1], None, None, options)


@pytest.mark.parametrize("missing", ["allowable_pressure", "allowable_settlement", "unit_weight"])
def test_a_design_refuses_where_its_checks_would_be_incomplete(missing):
    with pytest.raises(RaftError, match=f"Add the row {missing}"):
        design([row for row in PAD[0] if row[0] != missing], PAD[1], None, None, STOCK)


def test_a_design_that_is_switched_off_has_no_values():
    assert all(isinstance(v, ErrorValue) for v in design(*PAD, 3, None, "run=no").values())


def test_bad_input_is_named():
    with pytest.raises(RaftError, match="no fcu"):
        f.RAFT_DESIGN([row for row in PAD[0] if row[0] != "fcu"], PAD[1])
    with pytest.raises(RaftError, match="the limit is 12"):
        f.RAFT_DESIGN(*PAD, None, None, "spacings=" + " ".join(map(str, range(100, 300, 10))))
    loads = [(f"C{i}", 1, 1, 0.2, 0.2, 1, 0) for i in range(MAX_DESIGNED_LOADS + 1)]
    with pytest.raises(RaftError, match="the limit for a design is 150"):
        f.RAFT_DESIGN(PAD[0], table(*loads))


def test_no_bound_hides_a_cheaper_thickness():
    # Beam shear governs this small raft until, in a thicker one, its line leaves the slab.
    case = random_raft(322, False).with_rows(allowable_tilt=0.1)
    whole = design(case.raft_cells, case.load_cells)
    for h in (0.95, 0.975, 1.0):
        options = f"min_thickness={h}; max_thickness={h}"
        assert (
            whole["cost"] <= design(case.raft_cells, case.load_cells, None, None, options)["cost"]
        )


def test_a_given_thickness_serves_if_the_heaviest_bars_just_meet_the_target():
    options = "bars=20; spacings=100; min_thickness=0.45; max_thickness=0.45; service_beta=0"
    options += "; meet=target"
    reached = design(*PAD, 2, None, options)["raft_beta"]
    assert design(*PAD, reached - 0.03, None, options)["raft_beta"] == reached


@pytest.mark.parametrize("short_by", [1, 2, 3])
def test_a_design_that_is_cut_short_gives_no_verdict(short_by):
    slab, loads = PAD
    options = "bars=16 20; spacings=150"
    height = len(f.RAFT_DESIGN(slab, loads, None, None, options)) - short_by
    cut = f.RAFT_DESIGN(slab, loads, None, None, f"{options}; rows={height}")
    with pytest.raises(RaftError, match="more rows"):
        f.RAFT_CHECKS([*slab, *cut], loads)
