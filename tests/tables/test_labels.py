import pytest

from raftxl.readers.tables.headings import split_heading
from raftxl.readers.tables.labels import is_statistic, is_total
from raftxl.units import comparable_unit, conversion, is_unit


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
    assert split_heading(heading) == parts


@pytest.mark.parametrize("label", ["Total", "TOTALS:", "grand_total", "Sub-total", "Sum (kN)", "Σ"])
def test_words_for_a_total(label):
    assert is_total(label)
    assert is_statistic(label)


@pytest.mark.parametrize("label", ["Core total", "BH1 Average", "Max"])
def test_a_statistic_that_could_name_a_load_is_no_total(label):
    assert is_statistic(label)
    assert not is_total(label)


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("qc_MPa", ("qc", "MPa")),
        ("Depth, m", ("Depth", "m")),
        ("Tiefe in m", ("Tiefe", "m")),
        ("Mx in kN m", ("Mx", "kN m")),
        ("qcMPa", ("qc", "MPa")),
        ("Depth (m) (corrected)", ("Depth   (corrected)", "m")),
        ("Depth (fathoms)", ("Depth", "fathoms")),
        ("N in -", ("N in -", "")),
    ],
)
def test_a_unit_without_brackets_is_split_off_only_where_it_fits(heading, parts):
    assert split_heading(heading, fits=lambda split: is_unit(split.unit)) == parts


def test_nothing_but_brackets_is_split_off_unasked():
    assert split_heading("dead_per_m") == ("dead_per_m", "")


@pytest.mark.parametrize(
    ("unit", "wanted", "size"),
    [
        ("feet", "m", 0.3048),
        ("Metres", "m", 1),
        ("lbf", "kN", 0.00444822),
        ("kip-ft", "kNm", 1.355818),
        ("kgf/cm^2", "kPa", 98.0665),
        ("º", "degrees", 1),
        ("1/kPa", "m²/MN", 1000),
    ],
)
def test_a_plain_spelling_is_known_to_every_reader(unit, wanted, size):
    assert conversion(unit, wanted) == pytest.approx(size, rel=1e-6)
    assert conversion(unit, wanted, jargon=True) == conversion(unit, wanted)


@pytest.mark.parametrize(
    ("unit", "wanted", "size"),
    [
        ("t", "kN", 9.80665),
        ("Dan", "kN", 0.01),
        ("t-m", "kNm", 9.80665),
        ("m.kN", "kNm", 1),
        ("bars", "kPa", 100),
        ("ton/ft2", "kPa", 95.7605),
    ],
)
def test_jargon_is_read_only_where_it_is_asked_for(unit, wanted, size):
    assert conversion(unit, wanted) is None
    assert conversion(unit, wanted, jargon=True) == pytest.approx(size, rel=1e-6)


@pytest.mark.parametrize("unit", ["MN", "m-N", "mm-N", "m.MN"])
def test_a_moment_whose_letters_could_mean_two_things_is_not_converted(unit):
    assert conversion(unit, "kNm", jargon=True) is None


@pytest.mark.parametrize(("unit", "size"), [("MN.m", 1000), ("N-m", 1e-3), ("N-mm", 1e-6)])
def test_those_moments_are_read_with_the_force_first(unit, size):
    assert conversion(unit, "kNm", jargon=True) == pytest.approx(size)


@pytest.mark.parametrize("unit", ["ton", "tons", "tonnes"])
def test_a_ton_is_recognised_but_never_converted(unit):
    assert conversion(unit, "kN", jargon=True) is None
    assert comparable_unit(unit) == "kN"
