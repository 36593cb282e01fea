"""RAFT_ formulas in real LibreOffice."""

import numpy as np
import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from scipy import optimize

from raftxl.books.opening import filler_for
from tests import libreoffice

PLATE = "200,24000,20000,20,20,1"
PAIR = [["name", "distribution", "mean", "sd"], ["R", "normal", 10, 3], ["S", "normal", 2.5, 4]]


def workbook(folder, cells, rows=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address, value in cells.items():
        first, _, last = address.partition(":")
        book.active[first] = ArrayFormula(address, value) if last else value
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def shown(folder, formula, **cells):
    with libreoffice.opened(workbook(folder, {"A1": formula, **cells})) as book:
        return book["A1"]


def plate_beta(k):
    """FORM on the double series of Kuriakose et al., by a general optimiser."""
    m, n = np.meshgrid(*[np.arange(1, 200, 2)] * 2)
    s, c = (m**2 + n**2) * (np.pi / 20) ** 2, 1.8 / 8

    def margin(u):
        modulus, young, pressure = np.array([k, 2e7, 200]) * (1 + 0.1 * u)
        load = 16 * pressure / (np.pi**2 * m * n) * (-1.0) ** ((m + n) // 2 - 1)
        return 20 - 1000 * np.sum(load / (modulus + young / 11.52 * s**2 / (1 + c * s)))

    constraint = {"type": "eq", "fun": margin}
    return optimize.minimize(lambda u: u @ u, [-1, 0, 1], constraints=constraint).fun ** 0.5


def test_a_plain_workbook_calculates_on_conversion_and_keeps_its_formulas(tmp_path):
    formula = '=RAFT_BETA("R - S",A1:D3)'
    converted = libreoffice.convert(workbook(tmp_path, {"F1": formula}, PAIR), tmp_path / "out")
    values = openpyxl.load_workbook(converted, data_only=True).active
    assert values["F1"].value == pytest.approx(1.5)
    assert openpyxl.load_workbook(converted).active["F1"].value == formula


def test_the_plate_template_follows_its_inputs(tmp_path):
    (tmp_path / "plate.xlsx").write_bytes(filler_for("plate").fill({}).content)
    with libreoffice.opened(tmp_path / "plate.xlsx") as book:
        book["in_k"] = 30000
        assert book["out_beta"] == pytest.approx(plate_beta(30000), abs=1e-4)
        book["in_thickness"] = -1
        assert book["out_beta"] == "#VALUE!"
        assert "thickness" in book["out_why"]
        assert book["out_verdict"].startswith("ERROR")
        saved = openpyxl.load_workbook(book.save(tmp_path / "saved.xlsx"))
    [(sheet, cell)] = saved.defined_names["out_beta"].destinations
    assert saved[sheet][cell.replace("$", "")].value.startswith("=RAFT_BETA(")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"RAFT_PLATE_SETTLEMENT({PLATE},Z1,5,5)", 6.543876),
        (f'RAFT_PLATE_SETTLEMENT({PLATE},"",5,5)', 6.543876),
        (f"RAFT_PLATE_SETTLEMENT({PLATE},,5,5)", "#VALUE!"),
        (f"RAFT_PLATE_SETTLEMENT({PLATE},B1)", "#DIV/0!"),
        (f"RAFT_PLATE_SETTLEMENT({PLATE},B1:B2)", "#DIV/0!"),
        (f"RAFT_PLATE_SETTLEMENT({PLATE},B2)", "#N/A"),
        ("RAFT_BURLAND_SETTLEMENT(150,20,2,,,,,)", 6.28588),
        ("RAFT_CPT_N60(Z1,0.3)", "#VALUE!"),
        ("RAFT_CPT_N60(8)", "#VALUE!"),
        ('RAFT_SPT_ADJUST(8,"sand",1)', "#VALUE!"),
        ("RAFT_STEEL_REQUIRED(900,1000,200,30,460)", "#NUM!"),
        ('IF(RAFT_CPT_N60(-1,0.3)>=4,"OK","FAIL")', "#VALUE!"),
        ('raft_spt_adjust(0.1+8.2,"sand")-(0.1+8.2)', 0),
        ('ISNUMBER(FIND("β…",RAFT_WHY("RAFT_SPT_ADJUST",8,"β…")))', 1),
    ],
)
def test_blank_skipped_and_error_arguments(tmp_path, formula, expected):
    result = shown(tmp_path, f"={formula}", B1="=1/0", B2="#N/A")
    assert result == pytest.approx(expected, abs=1e-5)


def test_a_skipped_poisson_is_refused_with_its_remedy(tmp_path):
    assert "skipped" in shown(tmp_path, f'=RAFT_WHY("RAFT_PLATE_SETTLEMENT",{PLATE},,5,5)')


def test_a_whole_column_is_refused_by_its_size(tmp_path):
    assert "1,048,576 cells" in shown(tmp_path, '=RAFT_WHY("RAFT_SPT_ADJUST",C:C,"sand")')


def test_arrays_keep_their_shape_and_each_error_its_cell(tmp_path):
    arrays = {"E1:G2": "A1:C2", "E4:E5": "A1:A2", "E7:G7": "A2:C2", "E9:F9": "A2:B2*2"}
    cells = {place: f'=RAFT_SPT_ADJUST({given},"gravel")' for place, given in arrays.items()}
    with libreoffice.opened(workbook(tmp_path, cells, [[8, -1, None], [16, 24, 32]])) as book:
        assert book["E1:G2"] == [[10, "#VALUE!", "#VALUE!"], [20, 30, 40]]
        assert book["E4:E5"] == [[10], [20]]
        assert book["E7:G7"] == [[20, 30, 40]]
        assert book["E9:F9"] == [[40, 60]]


def test_a_range_is_calculated_before_the_call_and_an_error_in_it_is_not_a_blank(tmp_path):
    chain = {f"H{row}": f"=H{row + 1}+0.01" for row in range(1, 1000)}  # past Calc's recursion
    cells = {"F1": '=RAFT_BETA("R - S",A1:D3)', "C2": '=RAFT_SPT_ADJUST(H1,"sand")', "H1000": 0.01}
    with libreoffice.opened(workbook(tmp_path, cells | chain, PAIR)) as book:
        assert book["F1"] == pytest.approx(1.5)
        book["H1000"] = 5.01
        assert book["F1"] == pytest.approx(2.5)
        book["D3"] = "=1/0"
        assert book["F1"] == "#DIV/0!"
