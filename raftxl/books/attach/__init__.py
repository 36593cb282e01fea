"""`raftxl attach`: adds a live Reliability sheet to a copy of the user's own workbook.

`trace` follows the margin back to its inputs, `sheet` lays the new sheet out with the chain of
`chain_table`, and `graft` puts it into the file. `saved_values` then saves the results.

Where a sheet was attached before, `existing_sheet` reads it and `reattaching` keeps it: `places`
says where each cell goes, `own_work` which cells are the user's, `following` and `anchors` move
what refers or is fixed to them, and `merging` makes one sheet of the old and the new.
"""

import itertools
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from raftxl.books.attach import existing_sheet, inputs, sheet
from raftxl.books.attach.inputs import Listed
from raftxl.books.attach.reattaching import graft_again
from raftxl.books.attach.saved_values import with_results
from raftxl.books.attach.trace import Trace
from raftxl.books.common.blocks import SEE_MESSAGES
from raftxl.cells import Cell
from raftxl.errors import ErrorValue, NoAnswer, RaftError
from raftxl.formulas.addresses import Address, Area
from raftxl.formulas.chain_rows import IncompleteChain
from raftxl.formulas.syntax import Uncalculable
from raftxl.functions.ranges.limit_state import NothingRandom
from raftxl.functions.ranges.variables import MAX_VARIABLES
from raftxl.hosts.headless import Book, Calculation, Calculator, read_book, references
from raftxl.notices import warn
from raftxl.xlsx.graft import graft
from raftxl.xlsx.saving import workbook_bytes

TAB = "Reliability"

_MOST_LISTED = 60  # inputs without scatter; a spare row takes any other


@dataclass(frozen=True)
class Attached:
    content: bytes
    tab: str
    variables: list[tuple[Listed, Cell]]  # each with the value in its cell
    beta: float | None  # None until a variable has scatter, or where there is no answer
    message: str  # the verdict, or why there is none


def attach(content: bytes, margin: str | None, vary: Sequence[str], what: str) -> Attached:
    """`margin` may be None where a sheet was attached before. `what` names the workbook."""
    book = read_book(content, what)
    before = existing_sheet.attached_sheet(book)
    contents = (
        existing_sheet.read(book, before) if before else sheet.AttachedContents(_free_tab(book), "")
    )
    own = _without(book, contents.tab)
    if margin:
        contents.margin = inputs.margin_formula(own, margin)
    if not contents.margin:
        raise RaftError('Give the margin, which is below zero at failure: --margin "B26-1".')
    trace, stand_in = Trace(own), Address(contents.tab, 0, 0)
    _follow(trace, stand_in, contents)
    contents.variables = _variables(trace, contents.variables, vary)
    trace.list_tables_for({variable.cell for variable in contents.variables})

    donor = read_book(workbook_bytes(sheet.build(contents, trace, stand_in)))
    if before:
        package, renamed = graft_again(book, donor, contents.variables)
    else:
        package, renamed = graft(book, donor, existing_sheet.own_names(book, contents.tab, donor))
    for name in renamed.keys() & {"out_beta"}:
        warn(f"The workbook has a name {name} of its own, so this sheet's β is {renamed[name]}.")
    calculator = Calculator(read_book(package.to_bytes(), what))
    calculation = _calculated(calculator, donor.calculated_cells, trace)
    beta, message = _outcome(calculation, renamed)
    return Attached(
        with_results(calculator, calculation, contents.tab, trace.reads),
        contents.tab,
        [(variable, calculation.at(variable.cell)) for variable in contents.variables],
        beta,
        message,
    )


def _outcome(calculation: Calculation, renamed: Mapping[str, str]) -> tuple[float | None, str]:
    """The new sheet's β and its verdict, or else None and the reason why it has no β.

    A sheet whose variables have no scatter yet, or whose search finds no answer, is still worth
    saving. Any other error is raised. `renamed` gives the sheet's names that had to be respelt.
    """
    beta_name, why_name, verdict_name = (
        renamed.get(name, name) for name in ("out_beta", "out_why", "out_verdict")
    )
    beta, why = calculation.named(beta_name), str(calculation.named(why_name))
    if not isinstance(beta, ErrorValue):
        if why != "OK":
            warn(why)
        verdict = str(calculation.named(verdict_name)).removesuffix(SEE_MESSAGES)
        return beta if isinstance(beta, float) else None, verdict
    area = references.named_area(calculation.book, beta_name)
    refusal = calculation.refusals.get(area.corner) if area else None
    if isinstance(refusal, NothingRandom):
        return None, ""
    if beta.code == NoAnswer.code:
        return None, why
    raise RaftError(refusal.without_remedy if isinstance(refusal, IncompleteChain) else why)


def _free_tab(book: Book) -> str:
    tabs = book.package.xml(book.part).iterfind("{*}sheets/{*}sheet")
    taken = {tab.get("name", "").casefold() for tab in tabs}
    names = (TAB if number == 1 else f"{TAB} {number}" for number in itertools.count(1))
    return next(name for name in names if name.casefold() not in taken)


def _without(book: Book, tab: str) -> Book:
    return replace(
        book,
        constants={cell: value for cell, value in book.constants.items() if cell.sheet != tab},
        formulas={cell: formula for cell, formula in book.formulas.items() if cell.sheet != tab},
    )


def _follow(trace: Trace, stand_in: Address, contents: sheet.AttachedContents) -> None:
    try:
        trace.follow(stand_in, contents.margin)
    except Uncalculable as reason:
        raise RaftError(f"The margin cannot be followed: {reason}.") from None
    for source in trace.reads:
        if (
            isinstance(source, Address | Area)
            and source != stand_in
            and source.sheet == contents.tab
        ):
            raise RaftError(
                f"The margin rests on {contents.tab}!{source.a1}, and attaching rewrites that "
                "sheet. Move the cell to a sheet of your own."
            )


def _variables(trace: Trace, kept: list[Listed], vary: Sequence[str]) -> list[Listed]:
    """Those that the user has given scatter come first, and then the other inputs."""
    chosen: dict[Address, Listed] = {}
    for text in vary:
        variable = inputs.read_vary(trace, text)
        if chosen.setdefault(variable.cell, variable) is not variable:
            raise RaftError(f"--vary names {variable.cell} twice. Keep one.")
    rows: dict[Address, Listed] = {}
    for old in kept:
        if old.typed or old.cell in trace.inputs:
            found = inputs.listed(trace, old.cell)
            rows[old.cell] = replace(old, label=old.label or found.label, name=found.name)
    for cell, variable in chosen.items():
        old = rows.setdefault(cell, variable)
        old.typed = {c: v for c, v in old.typed.items() if c == "mean"} | variable.typed
    order = list(trace.book.sheets)
    others = sorted(trace.inputs - rows.keys(), key=lambda c: (order.index(c.sheet), c))
    room = (MAX_VARIABLES if not vary else _MOST_LISTED) - sheet.SPARE_VARIABLES
    room = max(room - len(rows), 0)
    if len(others) > room:
        warn(
            f"{len(others) - room} more inputs, from {others[room]} on, are not listed and stay as "
            "typed. Name any of them with --vary."
        )
    variables = [*rows.values(), *(inputs.listed(trace, cell) for cell in others[:room])]
    if not variables:
        raise RaftError("The margin rests on no typed number, so there is nothing to vary.")
    repeats: Counter[str] = Counter()
    for variable in variables:
        trace.reads.setdefault(variable.cell, [])
        while repeats[variable.label.casefold()]:
            variable.label = f"{variable.label} ({variable.cell.a1})"
        repeats[variable.label.casefold()] += 1
    return variables


def _calculated(calculator: Calculator, ours: Collection[Address], trace: Trace) -> Calculation:
    """What only a spreadsheet program can work out, such as a macro, keeps its saved value.

    `ours` are the formulas of the new sheet, all of which must be calculated.
    """
    book, calculation = calculator.book, calculator.calculate()
    theirs = [cell for cell in calculation.failures if cell not in ours]
    saved = {cell: book.saved[cell] for cell in theirs if cell in book.saved}
    calculation = calculator.calculate(saved) if saved else calculation
    causes = {c: why for c, why in calculation.failures.items() if c not in calculation.knock_on}
    for cell, why in causes.items():
        if cell in trace.reads and cell not in ours:
            raise RaftError(f"{cell} has no saved value, and {why} Open and save the workbook.")
    for cell, why in causes.items():
        if cell in ours:
            raise RaftError(f"The margin cannot be calculated: {why}")
    return calculation
