"""What each family of checks declares is true of the rows that it makes."""

from collections import Counter

import pytest

from raftxl.design.checks.families import FAMILIES, FAMILY_OF, KINDS
from raftxl.design.checks.subjects import Reinforced
from raftxl.design.variables import NAMES
from tests.design import rafts
from tests.design.rafts import checked

GROUND = {"phi": 32, "soil_weight": 19, "founding_depth": 1, "water_depth": 5}
JOBS = {
    "a pad with links": (rafts.PAD, {"links_C1": "T10@200"}),
    "a pad that tips, on sand": (rafts.TIPPING, GROUND),
    "walls": (rafts.WALLS, {}),
}


@pytest.fixture(scope="module", params=JOBS.values(), ids=JOBS)
def found(request):
    (slab, loads), more = request.param
    return checked([*slab, *map(list, more.items())], loads)


def test_no_two_kinds_share_a_name():
    assert len(KINDS) == sum(len(family.kinds) for family in FAMILIES)


def test_every_variable_is_one_that_a_raft_has():
    assert {name for kind in KINDS.values() for name in kind.variables} <= set(NAMES)


def test_a_row_has_the_group_and_the_beta_of_its_kind(found):
    for check in found.checks:
        kind = KINDS[check.kind]
        assert check.group == kind.group
        assert check.exemption or (check.reliability is not None) == kind.has_beta, check.name
        if check.reliability and check.reliability.design_point:
            assert set(kind.variables) <= set(check.reliability.design_point)


def test_each_familys_rows_fit_the_room_that_it_asks_for(found):
    counts = Counter(FAMILY_OF[check.kind] for check in found.checks)
    for family, count in counts.items():
        assert count <= family.most_rows + family.most_rows_per_load * len(found.job.loads)


def test_with_no_materials_every_family_that_needs_bars_is_not_checked():
    slab, loads = rafts.PAD
    found = checked([row for row in slab if row[0] != "fy"], loads)
    families = [family for family in FAMILIES if family.needs is Reinforced]
    listed = {kind.name for family in families for kind in family.kinds if kind.always_listed}
    assert {check.kind for check in found.checks if check.status == "NOT CHECKED"} == listed
    assert found.verdict == "INCOMPLETE"


def test_a_loads_name_plays_no_part_in_its_checks():
    def figures(*names):
        slab, (header, *loads) = rafts.CLOSE_PAIR
        renamed = [[name, *row[1:]] for name, row in zip(names, loads, strict=True)]
        rows = checked(slab, [header, *renamed]).checks
        return [figure for check in rows for figure in (check.utilisation, check.beta)]

    assert figures("mat 1", "mat 2") == pytest.approx(figures("C1", "C2"), nan_ok=True)
