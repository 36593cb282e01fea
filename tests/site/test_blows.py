import pytest

from raftxl.readers.site.blows import read_blows


@pytest.mark.parametrize(
    ("text", "blows"),
    [
        ("N=23", 23),
        ("4-7-9", 16),
        ("4/7/9", 16),
        ("WOH", 0),
        ("WOH-1-2", 3),
        ("12/300mm", 12),
        ('2/18"', 1.33),  # 2 blows for 18 in are 1.33 for 12
        ("23/30", 23),
        ("6,8/8,9,9,9 N=35", 35),
        ("N=12 (1,2/3,3,3,3)", 12),
        ("N=47 (25 for 100mm/10,12,12,13)", 47),
        ("14 (2,3/3,3,4,4)", 14),
    ],
)
def test_a_complete_test(text, blows):
    assert read_blows(text) == (blows, False)


@pytest.mark.parametrize(
    ("text", "blows"),
    [
        ("50/75", 50),
        ("50 / 75 mm", 50),
        ('50/3"', 50),
        ("50/12", 50),
        ("100 blows for 20mm", 100),
        (">50", 50),
        ("N>100", 100),
        ("50+", 50),
        ("50R", 50),
        ("Refusal (62)", 62),
        ("R", None),
        ("Ref.", None),
        ('12-31-50/4"', 81),
        ("25/30/50 for 100mm", 80),
        ("50 (5,8/50 for 200mm)", 50),
        ("50 (4,5/10,15,25 for 40mm)", 50),
        ("N=50 (25 for 75mm/50 for 225mm)", 50),
        ("4,5/10,15,25 for 40mm", 50),
    ],
)
def test_a_refusal(text, blows):
    assert read_blows(text) == (blows, True)


@pytest.mark.parametrize(
    "text", ["", "-", "n/a", "N/R", "UT100", "2024-05-01", "1,2/3,3,3,3", "3/4/5/6"]
)
def test_other_text_is_no_result(text):
    assert read_blows(text) is None
