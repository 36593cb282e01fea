"""The least cover, for the ground and for the bars."""

import pytest

from raftxl.design.checks.families.cover import bars_within_cover
from raftxl.errors import NoAnswer
from tests.design.rafts import PAD, checked, checks, design, raft, table

BARS = (10, 12, 16, 20, 25, 32, 40)
EUROCODE = {"code": "EC2 UK", "fck": 30, "fy": 500}


def pad(**rows):
    return [*PAD[0], *map(list, rows.items())], PAD[1]


def test_ten_millimetres_fails_a_pad_that_is_otherwise_sound():
    rows = EUROCODE | {"length": 4, "width": 4, "thickness": 1.075, "k": 30_000, "E": 31_000}
    rows |= {"cover": 10, "unit_weight": 25, "allowable_pressure": 500}
    rows |= {"bottom_x": "T32@125", "bottom_y": "T16@100", "top_x": "T16@125"}
    found = checks(raft(**rows), table(("C1", 2, 2, 0.6, 0.6, 4000, 1800)))
    row = found["Cover", "raft"]
    assert (row["demand"], row["capacity"], row["status"]) == (42, 10, "FAIL")
    assert "blinding is assumed" in row["note"]
    assert found["Verdict"]["status"] == "FAIL"


@pytest.mark.parametrize(
    ("rows", "least"),
    [
        ({}, 40),
        ({"blinding": "no"}, 75),
        ({"top_y": "T50@200"}, 50),
        (EUROCODE | {"top_y": "T40@200"}, 50),
        (EUROCODE | {"extra_C1": "T32@200"}, 42),
    ],
)
def test_the_least_cover(rows, least):
    assert checks(*pad(**rows))["Cover", "raft"]["demand"] == least


def test_a_design_may_use_only_the_bars_that_the_cover_allows():
    assert bars_within_cover(checked(*pad(cover=40)).job, BARS) == BARS
    assert bars_within_cover(checked(*pad(cover=45, **EUROCODE)).job, BARS) == BARS[:-1]
    with pytest.raises(NoAnswer, match=r"cover is 50 mm .* at least 75 mm"):
        bars_within_cover(checked(*pad(blinding="no")).job, BARS)


def test_a_design_refuses_too_little_cover_and_keeps_to_the_bars_that_it_allows():
    with pytest.raises(NoAnswer, match="cover is 10 mm"):
        design(*pad(cover=10, **EUROCODE))
    chosen = design(*pad(cover=40, **EUROCODE), None, None, "bars=16 40; spacings=100 300")
    assert not any(str(value).startswith("T40") for value in chosen.values())
