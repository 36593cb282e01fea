"""Asking why a cell is an error."""

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from raftxl.hosts.headless import calculate_bytes
from raftxl.xlsx.saving import workbook_bytes
from tests import libreoffice

VARIABLES = [["name", "distribution", "mean", "cov"], ["R", "normal", 200, 0.1]]
CASES = [
    ("RAFT_BETA(B9-1,vars)", "raftxl attach"),
    ("RAFT_BETA(\"R - S\",'My data'!A1:D2)", '"S", which is not in variables'),
    ('2*RAFT_BETA("R - 100",vars,,"method="&C9)', 'method is "wrong"'),
    ('RAFT_BETA("R - 100",vars)', "OK"),
    ('IF(A1>3,"OK","FAIL")', "It reads A1"),
    ('RAFT_SPT_ADJUST(D9,"sand")', "#DIV/0!"),
    ("B9/0", "own formula gives #DIV/0!"),
]


@pytest.fixture
def content():
    book = openpyxl.Workbook()
    book.create_sheet("My data")
    for row in VARIABLES:
        book["My data"].append(row)
    book.defined_names["vars"] = DefinedName("vars", attr_text="'My data'!$A$1:$D$2")
    sheet = book.worksheets[0]
    for row, (formula, _) in enumerate(CASES, 1):
        sheet.append([f"={formula}", f"=RAFT_WHY(A{row})"])
    sheet.append(['="RAFT_"&"VERSION"', "=RAFT_WHY(A8)"])  # a function's name, as before
    sheet.append([None, 4.7, "wrong", "=1/0"])
    return workbook_bytes(book)


def assert_explained(rows):
    for (message,), words in zip(rows, [*(words for _, words in CASES), "OK"], strict=True):
        assert words in message


def test_headless(content):
    assert_explained(calculate_bytes(content)[1].value("Sheet", "B1:B8"))


def test_libreoffice(content, tmp_path):
    (tmp_path / "why.xlsx").write_bytes(content)
    with libreoffice.opened(tmp_path / "why.xlsx") as book:
        assert_explained([[book.why(f"A{row}")] for row in range(1, 9)])
        book["C9"] = "sorm"
        assert book.why("A3") == "OK"
