"""Files that were once misread or refused, and others of each kind."""

from pathlib import Path

import pytest

from raftxl.errors import RaftError
from raftxl.readers.site.blows import read_blows
from raftxl.readers.site.choices import Choices
from raftxl.site.reading import read_site

FAULTS = Path(__file__).parent / "faults"
BY_NUMBER = Choices.parse(["depth=m", "qc=MPa"], ["depth=1", "qc=2"])


@pytest.mark.parametrize(
    ("file", "depths", "values", "refusals"),
    [
        ("ags3_dict_spt.ags", [1.2, 2.2, 3.2], [9, 14, 21], 0),
        ("gef_unit_names.gef", [1, 1.02, 1.04], [4.2, 4.6, 5.1], 0),
        ("star_after_penetration.csv", [1.5, 3, 4.5, 6], [12, 25, 30, 25], 3),
        ("long_drive_mm.csv", [1, 2, 3], [1.33, 3, 5], 0),
        ("layer_and_sample_depth.csv", [1, 2.5, 4, 6], [4, 7, 15, 38], 0),
        ("zero_penetration_fields.ags", [2.6, 3.6], [60, 60], 2),
        ("old_workbook.xls", [1.5, 3, 4.5], [7, 12, 19], 0),
    ],
)
def test_the_readings_are_those_written(file, depths, values, refusals):
    (hole,) = read_site(FAULTS / file).holes
    assert (list(hole.depth), list(hole.value), sum(hole.refusal)) == (depths, values, refusals)


@pytest.mark.parametrize("separator", [",", ";", " |"])
def test_a_headerless_table_may_have_spaces_after_its_separator(tmp_path, separator):
    path = tmp_path / "cone.txt"
    path.write_text((FAULTS / "padded_commas.txt").read_text().replace(",", separator))
    (hole,) = read_site(path, BY_NUMBER).holes
    assert (hole.depth, hole.value) == ((0.5, 0.525, 0.55), (5.1, 6.2, 7.3))


@pytest.mark.parametrize(("file", "format"), [("sgf_a.cpt", "SGF"), ("diggs_spt.xml", "DIGGS")])
def test_a_format_that_is_not_read_is_named(file, format):
    with pytest.raises(RaftError, match=f"{format} format.*AGS4"):
        read_site(FAULTS / file)


def test_feet_are_asked_about_and_then_converted():
    with pytest.raises(RaftError, match="--unit depth"):
        read_site(FAULTS / "feet_export.csv")
    (hole,) = read_site(FAULTS / "feet_export.csv", Choices.parse(["depth=ft"])).holes
    assert hole.depth == (0.762, 1.524, 3.048, 4.572, 6.096)


@pytest.mark.parametrize(
    "text",
    [
        "Depth,N\n1,4\n3.5,6\n6,9\n8.5,12\n13.5,14\n",
        "Depth,Length,N\n1,1.5,4\n4,1.5,6\n7,1.5,9\n",
        "From,To,N\n0,2,4\n2,4,6\n4,6,9\n",
    ],
)
def test_other_signs_of_feet(read, text):
    with pytest.raises(RaftError, match="--unit depth"):
        read(text)


@pytest.mark.parametrize(
    "text", ["25*/140", "25/140mm*", "25/140 (R)", "25 for 140mm bouncing", "25/140#", "25/0"]
)
def test_the_penetration_is_never_taken_for_the_blows(text):
    assert read_blows(text) == (25, True)


@pytest.mark.parametrize(("text", "blows"), [("3/450", 2), ("1 for 0.6m", 0.5), ('3/24"', 1.5)])
def test_a_long_drive_is_scaled_to_300_mm(text, blows):
    assert read_blows(text) == (blows, False)


def test_a_long_drive_in_ags_is_scaled_by_its_increments(read):
    text = (FAULTS / "zero_penetration_fields.ags").read_text()
    site = read(text.replace('"0","60","25","60","0","0"', '"750","4","1","4","150","600"'))
    assert (site.holes[0].value[0], site.holes[0].refusal[0]) == (2, False)


def test_a_table_marks_a_refusal_at_no_penetration(read):
    assert read("Depth (m),N,Penetration (mm)\n1,50,0\n").holes[0].refusal == (True,)


@pytest.mark.parametrize(
    "header",
    [
        "Depth (m),Description,Sample depth (m),N",
        "From (m),Soil,SPT from (m),N",
        "Depth (m),Stratum,Top of test (m),N",
        "Layer top (m),Description,Depth (m),N",
    ],
)
def test_a_test_has_its_own_depth_and_a_layer_its_own(read, header):
    (hole,) = read(f"{header}\n0,Fill,1,4\n1.8,Sand,2.5,7\n,,4,9\n").holes
    assert hole.depth == (1, 2.5, 4)
    assert [(s.top, s.bottom, s.soil) for s in hole.strata] == [
        (0, 1.8, "fill"),
        (1.8, 4.45, "sand"),
    ]


def test_two_depths_in_a_log_are_not_guessed_between(read):
    with pytest.raises(RaftError, match="--column depth"):
        read("Depth (m),Description,From (m),N\n0,Fill,1,4\n1.8,Sand,2.5,7\n")


def test_an_n_with_only_its_layers_depths_is_noted(read):
    assert "layer's top" in read("From (m),To (m),Soil,N\n0,3,Sand,9\n3,7,Clay,20\n").notes[0]
