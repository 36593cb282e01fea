"""Saves the results that attaching has changed, and leaves every other saved value as it was.

A file holds the last result of each formula, its *saved value*. One that attaching may have made
untrue is *stale*. The *chain* is all the cells that the user's margin rests on.
"""

import contextlib
from collections.abc import Collection
from dataclasses import replace

from raftxl.errors import ErrorValue
from raftxl.formulas.addresses import Address, Area
from raftxl.formulas.rewriting import nodes_in
from raftxl.formulas.syntax import Uncalculable
from raftxl.hosts.headless import Book, Calculation, Calculator, charts, references, write_book
from raftxl.hosts.headless.dependence import Readers
from raftxl.hosts.headless.values import is_same
from raftxl.notices import warn
from raftxl.xlsx.package import Element, Package, unpack


def with_results(
    calculator: Calculator, calculation: Calculation, tab: str, chain: Collection[object]
) -> bytes:
    """The file of the calculator's workbook, with fresh values in its stale cells and charts.

    `tab` is the name of the Reliability sheet, and the margin rests on the cells in `chain`.
    """
    book = calculator.book
    stale = _stale_cells(calculator, calculation, tab, chain)
    # Only a spreadsheet program can work these out. Save them with no value, not with a stale one.
    unknown = sorted(stale & {*calculation.failures, *calculation.edits})
    if unknown:
        warn(
            f"Only a spreadsheet program can calculate {', '.join(map(str, unknown))}, so the copy "
            "has no saved value there until you open and save it."
        )

    # Write the stale cells only.
    results = {cell: calculation.results.get(cell) for cell in stale} | dict.fromkeys(unknown)
    changes = replace(calculation, results=results, edits={}, failures=dict.fromkeys(unknown, ""))
    written = unpack(write_book(book, changes), "The workbook").parts

    # A chart needs all of its points, and not only those that have changed. So the charts just
    # written are put back as they were, and those that read a changed sheet are drawn in full.
    drawn = charts.refreshed(replace(calculation, results=calculation.results | results))
    sheets = {cell.sheet for cell in stale}
    redrawn = {part: chart for part, chart in drawn.items() if _reads_any(book, chart, sheets)}
    as_they_were = {part: book.package.parts[part] for part in written if "/charts/" in part}
    return Package({**written, **as_they_were}).with_parts(redrawn).to_bytes()


def _stale_cells(
    calculator: Calculator, calculation: Calculation, tab: str, chain: Collection[object]
) -> set[Address]:
    """The formulas whose saved values must be replaced, and all those that depend on them.

    They are those on the Reliability sheet, `tab`, those that read it, and arrays that have changed
    their size. A formula whose result has changed is stale too if it is in the `chain`, if it gives
    #REF!, or if it reads cells that it does not name.
    """
    book, results = calculator.book, calculation.results
    translations = {**calculator.translations, **calculation.translations}
    reads = {cell: each.reads for cell, each in translations.items()}
    for cell in calculator.failures.keys() & book.formulas.keys():
        formula = book.formulas[cell]
        reads[cell] = _areas_named(book, formula.text, cell, formula.written_at)
    stale = {cell for cell in results if cell.sheet == tab}
    stale |= {cell for cell, areas in reads.items() if any(area.sheet == tab for area in areas)}
    for cell, saved in book.saved.items():
        if cell in results and cell in translations and not is_same(saved, results[cell]):
            # A formula may read the sheet through INDIRECT, or have lost the cell that it read
            # there. Only its changed result then shows that it is stale. And the margin's own cells
            # must show the values that β was found from.
            has_lost_cell = is_same(results[cell], ErrorValue("#REF!"))
            if translations[cell].reads_more or has_lost_cell or cell in chain:
                stale.add(cell)
    # An array that now spills over other cells has changed too.
    spills = calculation.book.formulas.items()
    stale |= {cell for cell, formula in spills if formula != book.formulas[cell]}
    origins = {cell: cell for cell in stale}
    Readers(reads).spread(origins)
    return set(origins)


def _reads_any(book: Book, chart: Element, sheets: Collection[str]) -> bool:
    """Whether a chart, given as its XML, takes any of its points from these sheets."""
    origin = Address("", 1, 1)
    areas = (
        a for f in chart.iter("{*}f") for a in _areas_named(book, f.text or "", origin, origin)
    )
    return any(area.sheet in sheets for area in areas)


def _areas_named(book: Book, formula: str, here: Address, written_at: Address) -> list[Area]:
    """The cells of this workbook that a formula names, whether or not it can be calculated."""
    areas = []
    for node in nodes_in(formula):
        with contextlib.suppress(Uncalculable):  # a link to another workbook
            areas.append(references.plain_area(book, (node,), here, written_at))
    return [area for area in areas if area]
