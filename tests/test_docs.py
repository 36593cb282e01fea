import re

import pytest

from raftxl.functions.registry import FUNCTIONS
from tests.references import all_references
from tools import write_docs
from tools.write_docs import DOCS

STALE = "Run python -m tools.write_docs"
PAGES = [DOCS.parent / "README.md", DOCS.parent / "CHANGELOG.md", *sorted(DOCS.glob("*.md"))]


def text(path):
    return path.read_text(encoding="utf-8")


def test_the_function_reference_is_current():
    current = write_docs.page("functions.md", write_docs.function_reference())
    assert text(DOCS / "functions.md") == current, STALE


def test_the_table_of_checks_is_current():
    current = write_docs.page("design.md", write_docs.table_of_checks())
    assert text(DOCS / "design.md") == current, STALE


def test_the_tables_of_inputs_are_current():
    assert text(DOCS / "inputs.md") == write_docs.page("inputs.md", write_docs.input_tables()), (
        STALE
    )


def test_the_verification_page_holds_every_reference():
    page, references = text(DOCS / "verification.md"), all_references()
    rows = [write_docs.row(*write_docs.described(reference)) for reference in references]
    assert [row for row in rows if row not in page] == [], STALE


def test_every_function_that_calculates_has_a_reference():
    calculating = {name for name, function in FUNCTIONS.items() if function.category != "Help"}
    assert calculating - {reference.function for reference in all_references()} == set()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_between_pages_lead_somewhere(path):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", text(path)):
        target = path.parent / name if name else path
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", text(target).lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_every_figure_is_shown():
    pages = "".join(map(text, PAGES))
    assert [each.name for each in DOCS.rglob("*.png") if f"{each.name})" not in pages] == []
