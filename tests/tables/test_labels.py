import pytest

from raftxl.readers.tables.labels import is_statistic, is_total, split_unit


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("Size X (mm)", ("Size X", "mm")),
        (" dead[ kips ] ", ("dead", "kips")),
        ("dead (Gk) (kN)", ("dead (Gk)", "kN")),
        ("x（mm）", ("x", "mm")),
        ("thickness", ("thickness", "")),
        ("(ft)", ("(ft)", "")),
    ],
)
def test_a_heading_is_split_from_its_unit(heading, parts):
    assert split_unit(heading) == parts


@pytest.mark.parametrize("label", ["Total", "TOTALS:", "grand_total", "Sub-total", "Sum (kN)", "Σ"])
def test_words_for_a_total(label):
    assert is_total(label)
    assert is_statistic(label)


@pytest.mark.parametrize("label", ["Core total", "BH1 Average", "Max"])
def test_a_statistic_that_could_name_a_load_is_no_total(label):
    assert is_statistic(label)
    assert not is_total(label)
