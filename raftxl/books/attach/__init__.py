"""`raftxl attach`: adds a live Reliability sheet to a copy of the user's own workbook.

The *margin* is a formula over the user's cells that is below zero at failure. The *inputs* are the
typed numbers that it rests on, and a *variable* is an input that is listed on the sheet, where it
can be given scatter. The *chain* is a table on the sheet, with a live copy of every cell between
the inputs and the margin. RAFT_BETA works the margin out from it for each sample. A *tab* is a
sheet's name.

1. `inputs` reads the margin and the variables from the command line.
2. `trace` follows the margin back to its inputs.
3. `sheet` lays the new sheet out, with the chain from `chain_table`, in a workbook of its own, the
   *donor*. `xlsx.graft` moves it into the user's file.
4. `saved_values` saves the results that have changed.

If the workbook has such a sheet already, `existing_sheet` reads what was entered on it, and
`reattaching` takes over the third step, so as to keep the user's work. `places` says where each
cell goes, and `own_work` which cells are the user's. `following` moves the references to the cells,
and `anchors` moves what is fixed to them. `merging` then makes one sheet of the two.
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

# With --vary, the margin's other inputs are listed only until the table has this many rows.
_MOST_LISTED = 60


@dataclass(frozen=True)
class Attached:
    """The content of the new file, the name of its Reliability sheet, and what that sheet shows."""

    content: bytes
    tab: str
    variables: list[tuple[Listed, Cell]]  # each with the value in its cell
    beta: float | None  # None until a variable has scatter, or where there is no answer
    message: str  # the verdict, or why there is none


def attach(content: bytes, margin: str | None, vary: Sequence[str], what: str) -> Attached:
    """Add a Reliability sheet to a workbook, or renew the one that it has, and calculate it.

    Args:
        content: the workbook's file.
        margin: a formula as the user typed it. It may be None if a sheet was attached before.
        vary: each variable with its scatter, such as "phi=lognormal 10%".
        what: how a message names the workbook.
    """
    # Start from the sheet that was attached before, if there is one.
    book = read_book(content, what)
    before = existing_sheet.attached_sheet(book)
    contents = (
        existing_sheet.read(book, before) if before else sheet.AttachedContents(_free_tab(book), "")
    )
    own = _without_sheet(book, contents.tab)
    if margin:
        contents.margin = inputs.margin_formula(own, margin)
    if not contents.margin:
        raise RaftError('Give the margin, which is below zero at failure: --margin "B26-1".')

    # Find what the margin rests on. Its own cell is not laid out yet, so row 0 stands in for it.
    trace, stand_in = Trace(own), Address(contents.tab, 0, 0)
    _trace_margin(trace, stand_in, contents)
    contents.variables = _variables_to_list(trace, contents.variables, vary)
    trace.list_tables_for({variable.cell for variable in contents.variables})

    # Lay the sheet out in a workbook of its own, and move it into the user's file.
    donor = read_book(workbook_bytes(sheet.build(contents, trace, stand_in)))
    if before:
        package, renamed = graft_again(book, donor, contents.variables)
    else:
        package, renamed = graft(book, donor, existing_sheet.own_names(book, contents.tab, donor))
    for name in renamed.keys() & {"out_beta"}:
        warn(f"The workbook has a name {name} of its own, so this sheet's β is {renamed[name]}.")

    # Calculate it, and save the results that have changed.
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
    saving. The reason is "" for the first. Any other error is raised. `renamed` gives the new
    spelling of each of the sheet's defined names that the workbook already had.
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
    """The name "Reliability", with a number after it if the workbook has a sheet of that name."""
    tabs = book.package.xml(book.part).iterfind("{*}sheets/{*}sheet")
    taken = {tab.get("name", "").casefold() for tab in tabs}
    names = (TAB if number == 1 else f"{TAB} {number}" for number in itertools.count(1))
    return next(name for name in names if name.casefold() not in taken)


def _without_sheet(book: Book, tab: str) -> Book:
    """The workbook with the cells of one sheet left out."""
    return replace(
        book,
        constants={cell: value for cell, value in book.constants.items() if cell.sheet != tab},
        formulas={cell: formula for cell, formula in book.formulas.items() if cell.sheet != tab},
    )


def _trace_margin(trace: Trace, stand_in: Address, contents: sheet.AttachedContents) -> None:
    """Fill `trace` with all that the margin rests on, and refuse a margin that cannot be used."""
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


def _variables_to_list(trace: Trace, kept: list[Listed], vary: Sequence[str]) -> list[Listed]:
    """The rows of the table of variables, in order. Their cells are added to `trace` too.

    First come those that are `kept` from the sheet attached before, then those that `vary` names,
    and then the margin's other inputs, which have no scatter yet. A kept row is dropped if nothing
    is typed in it and its cell is no longer one of the margin's inputs.
    """
    chosen: dict[Address, Listed] = {}
    for text in vary:
        variable = inputs.read_vary(trace, text)
        if chosen.setdefault(variable.cell, variable) is not variable:
            raise RaftError(f"--vary names {variable.cell} twice. Keep one.")

    # Rows that were on the sheet keep their order, and --vary replaces their scatter.
    rows: dict[Address, Listed] = {}
    for old in kept:
        if old.typed or old.cell in trace.inputs:
            found = inputs.listed(trace, old.cell)
            rows[old.cell] = replace(old, label=old.label or found.label, name=found.name)
    for cell, variable in chosen.items():
        row = rows.setdefault(cell, variable)
        typed_mean = {column: value for column, value in row.typed.items() if column == "mean"}
        row.typed = typed_mean | variable.typed

    # Add the other inputs in reading order, as far as there is room.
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

    # Correlations and the sweep find a variable by its label, so no two may share one.
    repeats: Counter[str] = Counter()
    for variable in variables:
        trace.reads.setdefault(variable.cell, [])
        while repeats[variable.label.casefold()]:
            variable.label = f"{variable.label} ({variable.cell.a1})"
        repeats[variable.label.casefold()] += 1
    return variables


def _calculated(calculator: Calculator, ours: Collection[Address], trace: Trace) -> Calculation:
    """Calculate the workbook with its new sheet, whose formulas are in the cells `ours`.

    A cell that only a spreadsheet program can work out, such as a macro's, keeps its saved value.
    If any cell of `ours` or of the chain is still not calculated, the workbook is refused.
    """
    book, calculation = calculator.book, calculator.calculate()
    theirs = [cell for cell in calculation.failures if cell not in ours]
    saved = {cell: book.saved[cell] for cell in theirs if cell in book.saved}
    calculation = calculator.calculate(saved) if saved else calculation

    # Blame the cells where a failure starts, and the user's before the sheet's own.
    causes = {c: why for c, why in calculation.failures.items() if c not in calculation.knock_on}
    for cell, why in causes.items():
        if cell in trace.reads and cell not in ours:
            raise RaftError(f"{cell} has no saved value, and {why} Open and save the workbook.")
    for cell, why in causes.items():
        if cell in ours:
            raise RaftError(f"The margin cannot be calculated: {why}")
    return calculation
