"""The manual's formulas, calculated in a workbook, and its Python."""

import re

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

import raftxl
from raftxl.functions import plate, registry
from tests.headless.workbooks import cached
from tests.manual.pages import page

RAFT = {"length": 5, "width": 5, "thickness": 0.6, "E": 28_000, "k": 30_000, "unit_weight": 24}
RAFT |= {"fcu": 35, "fy": 460, "cover": 50, "allowable_pressure": 250, "allowable_settlement": 50}
RAFT |= dict.fromkeys(("bottom_x", "bottom_y", "top_x", "top_y"), "T16@150") | {"mesh": 1}
QUICK = "bars=16; spacings=150; min_thickness=0.6; max_thickness=0.6"
LOADS = [
    ["name", "x", "y", "size_x", "size_y", "dead", "imposed"],
    ["C1", 2.5, 2.5, 0.4, 0.4, 600, 300],
]


def python(name, holding=""):
    """The page's first block of Python that holds this text."""
    blocks = re.findall(r"(?s)```python\n(.*?)```", page(name))
    return next(block for block in blocks if holding in block)


def calculated(formula, folder):
    """The first cell of the result, with a pad as `raft` and `loads`, and a map's axes."""
    book = openpyxl.Workbook()
    sheet, inputs = book.active, book.create_sheet("Inputs")
    sheet.append([None, *(0.4 * at for at in range(12))])
    for at in range(8):
        sheet.append([0.5 * at])
    for row in [*RAFT.items(), *LOADS]:
        inputs.append(row)
    last = len(RAFT)
    for name, cells in (("raft", f"$A$1:$B${last}"), ("loads", f"$A${last + 1}:$G${last + 2}")):
        book.defined_names.add(DefinedName(name, attr_text=f"Inputs!{cells}"))
    sheet["A20"] = f"=INDEX({formula[1:]}, 1, 1)"
    book.save(folder / "typed.xlsx")
    done = raftxl.calc(folder / "typed.xlsx", folder / "calculated.xlsx")
    assert not done.failures
    return cached(folder / "calculated.xlsx").active["A20"].value


def formulas(pattern, *names):
    found = [each for name in names for each in re.findall(pattern, page(name))]
    assert found
    return found


@pytest.mark.parametrize(
    "formula", formulas(r"(?m)^ {4}(=RAFT_.*?\))(?: {2}|$)", "analysis.md", "codes.md", "design.md")
)
def test_a_formula_calculates(formula, tmp_path):
    if "DESIGN" in formula:
        formula = formula[:-1] + ', ""' * (4 - formula.count(",") - 1) + f', "{QUICK}")'
    value = calculated(formula, tmp_path)
    assert value in ("limit state", "thickness") or isinstance(value, float)


@pytest.mark.parametrize(
    ("formula", "shown"), formulas(r"`(=[^`]*)`\s+gives ([\d,.]*\d)", "analysis.md", "install.md")
)
def test_a_formula_gives_what_the_page_says(formula, shown, tmp_path):
    within = 5e-4 if "." in shown else 5
    expected = pytest.approx(float(shown.replace(",", "")), abs=within)
    assert calculated(formula, tmp_path) == expected


def test_the_python_of_the_function_reference():
    names = {}
    exec(python("functions.md"), names)  # noqa: S102
    assert names["beta"] == pytest.approx((200 - 100) / 20)


def test_the_python_of_the_design(capsys):
    exec(python("design.md"), {})  # noqa: S102
    assert "thickness" in capsys.readouterr().out


def test_the_new_function_of_the_architecture(monkeypatch):
    monkeypatch.setattr(registry, "FUNCTIONS", {})
    names = dict(vars(plate))
    exec(python("architecture.md", "@scalar_function"), names)  # noqa: S102
    assert names["RAFT_SPRING_SETTLEMENT"](200, "20 MN/m3") == pytest.approx(10)
