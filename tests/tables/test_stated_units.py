"""A unit that a table of inputs states is converted, or refused by name, and never dropped."""

import re
from functools import cache

import pytest

from raftxl.books.opening import filler_for
from raftxl.errors import RaftError
from raftxl.notices import collect_warnings
from tests.report.editing import blank

filler = cache(filler_for)


def filled(folder, template, table, lines, name):
    """The range `name`, once the table is filled from a file whose `lines` are parted by "|"."""
    (folder / "table.csv").write_text(lines.replace("|", "\n"), encoding="utf-8")
    with collect_warnings():
        return filler(template).ranges_for({table: str(folder / "table.csv")}, [name]).named(name)


@pytest.mark.parametrize(
    "lines",
    [
        "name,value (ft)|thickness,2",
        "name,value in ft|thickness,2",
        "name,value (ft),unit|thickness,2,",
        "name,value (ft),unit|thickness,2,feet",
        "name,value,notes,Units|thickness,2,As drawn,ft",
        "name,value,notes|thickness,0.6096,As drawn",
        "name,value,source|thickness,0.6096,As drawn",
    ],
)
def test_a_pair_is_converted(tmp_path, lines):
    assert filled(tmp_path, "raft", "raft", lines, "in_thickness") == pytest.approx(0.6096)


def test_a_saved_workbook_refuses_an_unknown_unit_in_a_heading(tmp_path):
    (tmp_path / "job.xlsx").write_bytes(blank("custom"))
    with pytest.raises(RaftError, match="tonnes"):
        filled(
            tmp_path, tmp_path / "job.xlsx", "variables", "name,mean (tonnes)|R,2", "in_variables"
        )


def test_a_users_own_variables_may_name_one_unit(tmp_path):
    lines = "name,distribution,mean (kN),sd (kN)|R,normal,200,20"
    rows = filled(tmp_path, "custom", "variables", lines, "in_variables")
    assert {200, 20} <= set(rows[1])


def test_a_number_that_is_typed_as_text_is_converted():
    found = filler("raft").ranges_for({"raft": [["thickness", "2", "ft"]]}, ["in_thickness"])
    assert found.named("in_thickness") == pytest.approx(0.6096)


@pytest.mark.parametrize(
    "lines",
    [
        "name,mean,cov,units|k,200,0.3,MN/m3",
        "name,mean (MN/m3),cov,unit|k,200,0.3,",
        "name,mean (MN/m3) value,COV %|k,200,30",
        "name,mean (μ),cov (V),Unit of measure|k,200,0.3,MN/m3",
        "name,mean (kN/m3),sd|k,200000,60000",
    ],
)
def test_a_variable_is_converted(tmp_path, lines):
    assert filled(tmp_path, "plate", "variables", lines, "in_k") == pytest.approx(200_000)


@pytest.mark.parametrize(
    ("template", "table", "lines", "unit"),
    [
        ("raft", "raft", "name,value (yd)|thickness,2", "yd"),
        ("raft", "raft", "name,value,unit|thickness,2,yd", "yd"),
        ("raft", "raft", "name,value,source|k,200,MN per m3", "MN per m3"),
        ("raft", "raft", "name,value (ft),unit|thickness,2,m", "ft"),
        ("plate", "variables", "name,mean,cov,unit|k,2000,0.3,kip/ft3", "kip/ft3"),
        ("plate", "variables", "name,mean (kip/ft3),cov|k,2000,0.3", "kip/ft3"),
        ("plate", "variables", "name,mean (MN/m3),sd|k,200,60", "MN/m3"),
        ("plate", "variables", "name,mean,sd|k,200 MN/m3,60", "MN/m3"),
        ("plate", "variables", "All values in MN/m3|name,mean,cov|k,200,0.3", "MN/m3"),
        ("plate", "variables", "All values in kPa|name,mean,cov|E,30000,0.1", "kPa"),
        ("custom", "variables", "name,mean (kN),sd (N)|R,200,20000", "kN and N"),
    ],
)
def test_a_unit_that_cannot_be_applied_is_refused(tmp_path, template, table, lines, unit):
    with pytest.raises(RaftError, match=re.escape(unit)):
        filled(tmp_path, template, table, lines, "in_variables")


@pytest.mark.parametrize(
    ("lines", "first"),
    [
        ("shape,y (mm),x (ft)|opening_a,2000,10|,2000,15|,4000,15", [3.048, 2]),
        ("shape,x,y|opening_a,circle 5 4 1.2,|opening_b,3,2|,4,2|,4,3", ["circle 5 4 1.2", None]),
    ],
)
def test_corners_are_read_by_their_headings(tmp_path, lines, first):
    rows = filled(tmp_path, "raft", "corners", lines, "in_corners")
    assert rows[1][1:3] == pytest.approx(first)
