"""No cell of a load is passed over in a way that eases the raft."""

import pytest

from raftxl import RaftError
from raftxl.cells import to_rows
from raftxl.functions import RAFT_RESULT
from raftxl.functions.ranges.loads_range import read_loads
from raftxl.functions.ranges.raft_range import read_raft
from raftxl.notices import collect_warnings
from tests.analysis.rafts import BUILDING, HEADER


def column(heading, cell):
    return [[*HEADER, heading], ["C", 6, 4, 0.5, 0.5, 900, cell]]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("imposed2", "TBC"), ("wind_hx", "see note 3"), ("angle", "N-S"), ("dead_hy", "?")],
)
def test_words_in_place_of_a_number_are_refused(heading, cell):
    with pytest.raises(RaftError, match=f"{heading} is"):
        RAFT_RESULT("reaction", BUILDING, column(heading, cell))


@pytest.mark.parametrize(("diameter", "used"), [(0.4, 0.4), (0.5, 0.5), (0.6, 0.6), (0.7, None)])
def test_of_sizes_and_a_diameter_the_shorter_perimeter_is_used(diameter, used):
    with collect_warnings():
        [load] = read_loads(
            to_rows(column("diameter", diameter)), read_raft(to_rows(BUILDING)).raft
        )
    assert (load.diameter, load.size_x) == (used, used or 0.5)
