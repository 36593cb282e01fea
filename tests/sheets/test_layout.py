import io
import shutil
import subprocess
import zipfile

import pytest
from lxml import etree

from raftxl.books import layout
from raftxl.books.layout import Column, Formula, Input, PlotAxis, Series, SheetCheck, measure, pages
from raftxl.books.layout.entries import DISTRIBUTIONS
from raftxl.reliability.distributions import CONSTANT, FAMILIES
from tests import libreoffice
from tests.sheets.calculated import calculate, named, saved

VERDICTS = [
    (4.5, 4, "PASS"),
    (4, 4, "PASS"),
    (3.9999, 4, "FAIL"),
    (-2, 4, "FAIL"),
    ("no answer", 4, "ERROR"),
    ("5", 4, "ERROR"),
    (True, 0.5, "ERROR"),
    (None, -1, "ERROR"),
    (Formula("=1/0"), 4, "ERROR"),
    (Formula("=NA()"), 4, "ERROR"),
    (4.5, None, "ERROR"),
    (4.5, "four", "ERROR"),
]


def started():
    book = layout.BookLayout("Title")
    return book, book.sheet("First")


def book_of_verdicts():
    book, sheet = started()
    for n, (beta, target, _) in enumerate(VERDICTS):
        layout.inputs(sheet, Input(f"beta{n}", "β", beta), Input(f"target{n}", "Target", target))
        check = SheetCheck(f"in_beta{n}", ">=", f"in_target{n}", "too low")
        layout.verdict(sheet, "enough", check, name=f"verdict{n}")
    return book


def test_a_verdict_passes_only_on_numbers():
    values = calculate(book_of_verdicts())
    found = [named(values, f"out_verdict{n}").split(":")[0] for n in range(len(VERDICTS))]
    assert found == [expected for *_, expected in VERDICTS]


def test_a_verdict_passes_only_on_numbers_in_libreoffice(tmp_path):
    book_of_verdicts().finish().save(tmp_path / "verdicts.xlsx")
    with libreoffice.opened(tmp_path / "verdicts.xlsx") as book:
        for n, (beta, _, expected) in enumerate(VERDICTS):
            if beta is not True:  # LibreOffice's TRUE is the number 1
                assert book[f"out_verdict{n}"].startswith(expected), beta


def test_a_verdict_names_the_first_check_to_fail():
    book, sheet = started()
    checks = [
        SheetCheck("1", "<=", 2, "first"),
        SheetCheck("3", "<=", 2, "second"),
        SheetCheck("0", ">=", 1, "x"),
    ]
    layout.verdict(sheet, "fine", *checks)
    assert named(calculate(book), "out_verdict") == "FAIL: second"


def test_a_sentence_keeps_quotes_and_stays_within_excels_longest_string():
    words = 'a "quoted" word ' * 40
    formula = layout.sentence(words + "{}.", "1+1")
    assert max(len(piece) for piece in formula.replace('""', "'").split('"')) <= 255
    book, sheet = started()
    layout.result(sheet, "Words", layout.sentence(words + "{}.", "(1+1)"), name="words")
    assert named(calculate(book), "out_words") == words + "2."


def test_text_in_a_table_stays_text():
    book, sheet = started()
    texts = ["=1+1", "@SUM(A1)", "#N/A", "007"]
    layout.table(sheet, [Column("name")], [[text] for text in texts], name="t")
    layout.variables(sheet, [layout.VariableInput("=2+2", "=3+3", 1, "=4+4")], fixed=False)
    values = calculate(book)
    assert [text for (text,) in named(values, "in_t")[1:]] == texts
    assert named(values, "in_variables")[1][:4] == ["=3+3", "=2+2", 1, "=4+4"]


@pytest.mark.parametrize("names", [("d", "D"), ("k.cov",), ("two words",)])
def test_a_name_that_excel_would_refuse_is_refused(names):
    _, sheet = started()
    with pytest.raises(ValueError, match="defined"):
        layout.inputs(sheet, *(Input(name, "Label") for name in names))


def test_the_drop_down_offers_every_distribution():
    assert set(DISTRIBUTIONS) == {*FAMILIES, CONSTANT}


def test_a_grid_and_a_map_run_the_right_way():
    book, sheet = started()
    down, across = (Column("a"), [1, 2]), (Column("b"), [10, 20, 30])
    layout.grid(sheet, "={down}+{across}", down, across, name="grid")
    layout.colour_map(sheet, "={x}+100*{y}", "4", "2", (2, 3), name="map")
    values = calculate(book)
    assert named(values, "out_grid") == [[11, 21, 31], [12, 22, 32]]
    assert named(values, "out_map") == [[200, 202, 204], [0, 2, 4]]


@pytest.mark.parametrize("words", ["Settlement of a raft, in mm. ", "WWW MMM @@@ ", "1,234.5 β "])
def test_a_note_has_room_for_the_lines_that_libreoffice_prints(words, tmp_path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    book, sheet = started()
    layout.note(sheet, (words * 60).strip())
    workbook = book.finish()
    row = workbook["First"].row_dimensions[4]
    allowed, row.height = row.height, 400
    workbook.save(tmp_path / "note.xlsx")
    pdf = libreoffice.recalculate(tmp_path / "note.xlsx", tmp_path / "note.pdf")
    printed = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True).stdout
    lines = sum(words[:3].encode() in line for line in printed.splitlines())
    assert 1.22 * 9 * lines <= allowed <= 2 * 9 * (lines + 1)  # Calibri's lines are 1.22 ems


def test_a_word_wider_than_its_cell_takes_more_lines():
    assert measure.count_lines("x" * 100, 100, 10) >= 6


@pytest.mark.parametrize(
    ("joined", "forced", "expected"),
    [
        ((), (), [6, 10]),
        ((5, 6), (), [4, 8]),  # rows 4 to 6 stay together
        (range(4, 11), (), [6, 10]),  # a block taller than a page starts where it is
        (range(4, 7), (), [6, 10]),  # so does one that would leave its page mostly empty
        ((), (3,), [3, 7]),
    ],
)
def test_pages_break_between_blocks(joined, forced, expected):
    assert pages.page_starts([10] * 10, 50, 1, set(joined), set(forced)) == expected


def test_a_long_table_repeats_its_header_on_each_page():
    book, sheet = started()
    block = layout.table(sheet, [Column("depth")], spare=150)
    assert book.finish()["First"].print_title_rows == f"${block.top}:${block.top}"


@pytest.fixture(scope="module")
def chart_parts():
    book, sheet = started()
    rows = layout.table(sheet, [Column("x"), Column("y")], [[1, 2], [3, 4]]).below()
    series = [Series("a", rows.column(0), rows.column(1))] * 2
    layout.charts(
        sheet,
        layout.bar("Bar", rows.column(0), rows.column(1), PlotAxis("y")),
        layout.scatter("Scatter", PlotAxis("x"), PlotAxis("y"), series),
        layout.profile("Profile", PlotAxis("x"), PlotAxis("Depth"), series),
        layout.plan("Plan", *series),
    )
    with zipfile.ZipFile(io.BytesIO(saved(book.finish()))) as archive:
        return [etree.fromstring(archive.read(f"xl/charts/chart{n}.xml")) for n in range(1, 5)]


def settings(part, tag):
    return [element.get("val") for element in part.iterfind(f".//{{*}}{tag}")]


def test_charts_state_what_excel_would_not_assume(chart_parts):
    for part in chart_parts:
        assert settings(part, "delete") == ["0", "0"]
        assert set(settings(part, "overlay")) == {"0"}
        assert settings(part, "varyColors") == settings(part, "roundedCorners") == ["0"]
    for part in chart_parts[1:]:
        assert settings(part, "smooth") == ["0", "0"]
        assert settings(part, "scatterStyle") == ["lineMarker"]
    assert settings(chart_parts[1], "axPos") == ["b", "l"]


def test_bars_take_text_labels_and_depth_runs_downward(chart_parts):
    bar, _, profile, _ = chart_parts
    assert bar.find(".//{*}cat/{*}strRef") is not None
    assert settings(profile, "orientation") == ["minMax", "maxMin"]
