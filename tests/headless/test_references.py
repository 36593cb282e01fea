"""References are found and moved by the one parser, wherever in raftxl that is done."""

import pytest

from raftxl.books.layout.contents import count_references
from raftxl.books.migration.moves import Moves
from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address, Area
from raftxl.formulas.rewriting import single_area
from raftxl.hosts.headless.references import moved_text
from raftxl.xlsx.book import StoredFormula


@pytest.fixture
def moves():
    """The cells A1:A3 of the sheet Raft have gone down by four rows."""
    moves = Moves(["Raft"])
    moves.add_table(Area("Raft", 1, 1, 3), Area("Raft", 5, 1, 3))
    return moves


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("'Bob''s pad'!$B$2:$C$5", Area("Bob's pad", 2, 2, 4, 2)),
        ("B2", Area("", 2, 2)),
        *((text, None) for text in ("Pad!B2+1", "Pad!#REF!", "Pad!B:B", "beta", "", '"')),
    ],
)
def test_only_a_plain_reference_is_a_single_area(text, area):
    assert single_area(text) == area


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ('=Raft!A1 & "Raft!A1" & A1', "='Raft'!$A$5 & \"Raft!A1\" & A1"),
        ("=SUM(Raft!A1:Raft!A3)", "=SUM('Raft'!$A$5:'Raft'!$A$7)"),
        ("=SUM(Raft!A1:INDEX(Raft!A1:A3,2))", "=SUM('Raft'!$A$5:INDEX('Raft'!$A$5:$A$7,2))"),
        ("=[1]Raft!A1", "=[1]Raft!A1"),
        ("=B1~B2", "=B1~B2"),
    ],
)
def test_a_formula_on_another_sheet_follows_the_cells(moves, before, after):
    assert moves.rewritten(before, "Mine", "Mine!C1") == after


def test_an_unreadable_formula_is_refused_if_its_cells_may_move(moves):
    with pytest.raises(RaftError, match="Mine!C1 cannot be moved"):
        moves.rewritten("=Raft!A1~B2", "Mine", "Mine!C1")


def test_a_shared_formula_moves_all_that_is_not_fixed():
    formula = StoredFormula("SUM(A:A,$B1,'A1'!C$1)&\"A1\"", Address("Pad", 1, 1))
    assert moved_text(formula, Address("Pad", 3, 2)) == "SUM(B:B,$B3,'A1'!D$1)&\"A1\""


def test_a_call_counts_however_it_was_saved():
    """LibreOffice can save the name of an add-in's function in lower case."""
    calls = ("RAFT_BETA", "raft_beta", "[1]!RAFT_BETA", "_xludf.RAFT_BETA")
    assert {count_references(f"{call}(in_limit_state,A1:B2)") for call in calls} == {3}
