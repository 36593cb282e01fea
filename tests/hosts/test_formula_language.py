"""The limit-state formula language beside real LibreOffice, on seeded random expressions."""

import math
import random

import openpyxl
import pytest

from raftxl.formulas.library import FUNCTIONS, OPERATORS
from raftxl.functions.ranges.formula_models import evaluate
from tests import libreoffice

NUMBERS = (
    "0",
    "1",
    "2",
    "3",
    "7",
    "10",
    "0.1",
    "0.25",
    ".5",
    "0.9",
    "1.5",
    "2.675",
    "1.2E1",
    "5e-1",
)
# How a file spells the functions that are newer than Excel 2007.
NEWER = ("ACOT", "COT", "COTH", "CSC", "CSCH", "GAMMA", "SEC", "SECH", "XOR")
NEWER += ("NORM.DIST", "NORM.INV", "NORM.S.DIST", "NORM.S.INV")


def operand(draw, depth):
    kind = draw.random() if depth else 0
    if kind < 0.55:
        text = draw.choice(NUMBERS)
    elif kind < 0.75:
        text = f"({expression(draw, depth - 1)})"
    else:
        text = call(draw, draw.choice(sorted(FUNCTIONS)), depth - 1)
    return draw.choice(["", "", "", "", "-", "-", "+", "--"]) + text + draw.choice([""] * 9 + ["%"])


def expression(draw, depth):
    text = operand(draw, depth)
    for _ in range(draw.choice([0, 1, 1, 2, 3])):
        text += draw.choice([*OPERATORS, *"+-*/^" * 3]) + operand(draw, depth)
    return text


def call(draw, name, depth):
    entry = FUNCTIONS[name]
    count = draw.randint(entry.fewest, min(entry.most, 4))
    arguments = ",".join(operand(draw, depth) for _ in range(count))
    return f"{'_xlfn.' * (name in NEWER)}{name}({arguments})"


def in_libreoffice(texts, folder):
    book = openpyxl.Workbook()
    for text in texts:
        book.active.append([f"={text}"])
    book.save(folder / "formulas.xlsx")
    with libreoffice.opened(folder / "formulas.xlsx") as opened:
        shown = [cell for [cell] in opened[f"A1:A{len(texts)}"]]
    return [math.nan if isinstance(cell, str) else cell for cell in shown]


def is_doubtful_power(base, exponent):
    """Excel's 0^0 is #NUM!, and LibreOffice's 1. LibreOffice alone makes underflow an error."""
    return base == exponent == 0 or (base != 0 and abs(base) ** exponent < 1e-300)


DIFFERENCES = {
    "POWER": is_doubtful_power,
    # Excel's help: the number and the multiple must have the same sign.
    "MROUND": lambda number, multiple: number * multiple < 0,
    # Excel's help: the result is above −π. LibreOffice lets a negative zero through.
    "ATAN2": lambda x, y: x < 0 and y == 0,
    # Excel's help defines it as n − d × INT(n/d). LibreOffice rounds a near multiple to 0.
    "MOD": lambda n, d: d != 0 and 0 < abs(math.remainder(n, d)) < 1e-12 * abs(n),
}


@pytest.fixture
def departures(monkeypatch):
    """Fills as `evaluate` meets operands on which LibreOffice is not Excel."""
    met = []

    def watched(apply, differs):
        def watching(a, b):
            if math.isfinite(a) and math.isfinite(b) and differs(a, b):
                met.append((a, b))
            return apply(a, b)

        return watching

    monkeypatch.setitem(OPERATORS, "^", watched(OPERATORS["^"], is_doubtful_power))
    for name, differs in DIFFERENCES.items():
        entry = FUNCTIONS[name]
        monkeypatch.setitem(FUNCTIONS, name, entry._replace(apply=watched(entry.apply, differs)))
    return met


def test_every_function_and_operator_agrees_with_libreoffice(departures, tmp_path):
    draw = random.Random(8110)
    texts = [call(draw, name, 0) for name in sorted(FUNCTIONS) for _ in range(6)]
    texts += [expression(draw, 2) for _ in range(500)]
    disagreements, numbers = [], 0
    for text, theirs in zip(texts, in_libreoffice(texts, tmp_path), strict=True):
        departures.clear()
        ours = evaluate(text)
        if not departures:
            numbers += not math.isnan(theirs)
            if ours != pytest.approx(theirs, rel=1e-9, abs=1e-12, nan_ok=True):
                disagreements.append((text, ours, theirs))
    assert not disagreements
    assert numbers > 0.7 * len(texts)


def test_where_the_programs_differ_the_language_follows_excel():
    assert math.isnan(evaluate("0^0"))
    assert math.isnan(evaluate("MROUND(-10,3)"))
    assert evaluate("ATAN2(-1,-0)") == math.pi
