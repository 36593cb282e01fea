"""Turns the RAFT_ calls that Excel has saved back into plain calls.

Excel saves a call as [1]!RAFT_BETA(…), a link to its add-in that no other program follows.
"""

import re

from raftxl.xlsx.book import Book
from raftxl.xlsx.package import Element, Package, relations_part

# Text in quotes, which is kept as the first group, or whatever Excel has put before a RAFT_ call.
_PREFIX = re.compile(
    r"""("[^"]*")|(?:(?:\[[0-9]+\]|'(?:[^']|'')*\.xlam'|raftxl\.xlam)!|_xludf\.|_xll\.)+"""
    r"(?=RAFT_\w+\()",
    re.IGNORECASE,
)
_MARK = re.compile(rb"[!.]RAFT_", re.IGNORECASE)  # a part without this need not be parsed
# The elements whose text is a formula.
_FORMULAS = ("f", "definedName", "formula", "formula1", "formula2", "calculatedColumnFormula")


def with_plain_calls(book: Book, package: Package) -> Package:
    """`package`, which is a changed copy of `book`, with each call under its bare name.

    If the workbook's only links to other files were to the add-in, they are removed too.
    """
    parts = (book.part, *book.sheets.values(), *(table.part for table in book.tables.values()))
    changed: dict[str, Element] = {}
    for part in parts:
        if _MARK.search(package.parts[part]):
            root = changed[part] = package.xml(part)
            for formula in root.iter(*(f"{{*}}{tag}" for tag in _FORMULAS)):
                formula.text = formula.text and _PREFIX.sub(r"\1", formula.text)
    package = package.with_parts(changed)
    return _without_links(book, package) if changed and _only_links_to_add_in(book) else package


def _only_links_to_add_in(book: Book) -> bool:
    """Whether the workbook has links to other files, and all of them lead to raftxl's add-in.

    Formulas name a link by its place in a list, so the list must stay if it has any others.
    """
    links = book.package.related(book.part, "externalLink")
    targets = (book.package.parts.get(relations_part(link), b"").lower() for link in links)
    return bool(links) and all(re.search(rb'["/\\]raftxl\.xlam"', each) for each in targets)


def _without_links(book: Book, package: Package) -> Package:
    """The package without its list of links to other files."""
    root = package.xml(book.part)
    for listing in root.findall("{*}externalReferences"):
        root.remove(listing)
    return package.without(book.part, "externalLink").with_parts({book.part: root})
