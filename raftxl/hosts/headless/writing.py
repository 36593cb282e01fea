"""Saves a calculation into its workbook's file: the edits, the results and the charts' points."""

from collections import defaultdict

from raftxl.cells import Cell
from raftxl.formulas.addresses import Address
from raftxl.hosts.headless import charts, references
from raftxl.hosts.headless.calculation import Calculation
from raftxl.xlsx import links, patch
from raftxl.xlsx.book import Book


def write_book(original: Book, calculation: Calculation, *, frozen: bool = False) -> bytes:
    """The file with its edits and results. If `frozen`, results take the place of formulas.

    `original` is the workbook as it was read. `calculation.book` differs from it where a spilled
    array has changed its size. This also refreshes the charts' points, and removes Excel's link to
    the add-in from RAFT_ calls. If any cell was not calculated, a file that keeps its formulas is
    marked to be recalculated on opening.
    """
    # The cells that a spill no longer fills are emptied.
    vacated = dict.fromkeys(original.calculated_cells - calculation.book.calculated_cells)
    by_sheet: dict[str, dict[Address, Cell]] = defaultdict(dict)
    for cell, value in {**vacated, **calculation.results, **calculation.edits}.items():
        by_sheet[cell.sheet][cell] = value
    results = () if frozen else calculation.results.keys()
    # A shared formula's text is in one cell only, and would be lost with an edit of that cell.
    own_texts = {
        cell: references.moved_text(formula, cell)
        for cell, formula in original.formulas.items()
        if formula.written_at in calculation.edits and cell not in calculation.edits
    }
    package, changed = original.package, {}
    for sheet, contents in by_sheet.items():
        root = changed[original.sheets[sheet]] = package.xml(original.sheets[sheet])
        if own_texts:
            patch.unshare(root, sheet, own_texts)
        patch.write_values(root, sheet, contents, results, calculation.book.formulas)
    if calculation.failures and not frozen:
        changed[original.part] = patch.recalculating_on_load(original)
    formulas_gone = frozen or any(cell in original.formulas for cell in calculation.edits)
    if formulas_gone or calculation.book.calculated_cells != original.calculated_cells:
        # The part calcChain is Excel's order of calculation. Excel calls a file damaged if that
        # lists a cell with no formula, but rebuilds it if it is missing.
        package = package.without(original.part, "calcChain")
    package = package.with_parts(changed | charts.refreshed(calculation))
    return links.with_plain_calls(original, package).to_bytes()
