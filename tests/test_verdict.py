"""A verdict's sentence, and reading it back from a workbook's cell."""

import pytest

from raftxl.errors import ErrorValue
from raftxl.verdict import Status, Verdict


def test_the_sentence_is_the_status_and_then_the_reasons():
    assert str(Verdict(Status.PASS)) == "PASS"
    verdict = Verdict(Status.FAIL, ("The code is met", "The target is not met"))
    assert str(verdict) == "FAIL: The code is met. The target is not met"


@pytest.mark.parametrize("status", Status)
@pytest.mark.parametrize("reasons", [(), ("Punching (PASS: C1) was not checked.",)])
def test_a_cell_gives_back_the_verdict_that_it_shows(status, reasons):
    verdict = Verdict(status, reasons)
    assert Verdict.in_cell(str(verdict)) == verdict


@pytest.mark.parametrize("value", [None, 1.0, True, "", "It would PASS", ErrorValue("#N/A")])
def test_any_other_cell_holds_no_verdict(value):
    assert Verdict.in_cell(value) is None
