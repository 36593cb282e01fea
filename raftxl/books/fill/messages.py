"""What a calculated workbook has to say: why it has no result, and its warnings.

A workbook may have the results `verdict` and `why`. The second is a call to RAFT_WHY, which shows
the message of a RAFT_ function that failed or warned, and otherwise "OK". A *refusal* is an error
that a RAFT_ function raised, which leaves an error value in its cell.
"""

from collections.abc import Mapping, Sequence

from raftxl.books.fill.form import Form
from raftxl.books.layout.results import WARNING, WHY
from raftxl.cells import Cell
from raftxl.errors import BlankInput, ErrorInInput, ErrorValue, RaftError
from raftxl.formulas.addresses import Address, Area
from raftxl.hosts.headless import Calculation
from raftxl.verdict import Status, Verdict

_NOTHING_TO_EXPLAIN = "OK"  # the value of RAFT_WHY for a call that went well
ALL_IS_WELL = ("", _NOTHING_TO_EXPLAIN)  # what a cell of warnings shows when it has none


def error_of(form: Form, calculation: Calculation, headlines: Sequence[Address]) -> str | None:
    """Why the workbook has no result that is worth writing, or None if it has one.

    `headlines` are the cells that must not hold an error. If there are none, no cell may hold
    a refusal. A verdict of INCOMPLETE excuses every error, and FAIL excuses a plain #N/A.
    """
    verdict_cell = form.results.get("verdict")
    verdict = Verdict.in_cell(calculation.at(verdict_cell)) if verdict_cell else None
    status = verdict.status if verdict else None
    if status is Status.INCOMPLETE:  # the workbook is written for its user to finish
        return None
    why_cell = form.results.get("why")
    cells = list(headlines or calculation.refusals)
    if why_cell is None:  # the workbook would not show a bad input, so one in any cell is an error
        cells += [cell for cell in calculation.refusals if _refuses_input(calculation, cell)]
    for cell in cells:
        if not isinstance(calculation.at(cell), ErrorValue):
            continue
        if not _is_plain_na(calculation, cell):
            return calculation.cause(cell)
        # A design that fails may rightly lack a result. A raft that floats has no settlement.
        if status is not Status.FAIL:
            why = str(calculation.at(why_cell)) if why_cell else _NOTHING_TO_EXPLAIN
            return calculation.cause(cell) if why == _NOTHING_TO_EXPLAIN else why
    if verdict_cell and status is Status.ERROR:
        return _blank_input(form, calculation, verdict_cell) or calculation.cause(verdict_cell)
    return None


def _is_plain_na(calculation: Calculation, cell: Address) -> bool:
    """Whether the error in `cell` goes back to a plain #N/A, which has no message of its own."""
    origin = calculation.origin(cell)
    if origin in calculation.refusals or origin in calculation.failures:
        return False
    value = calculation.at(origin)
    return isinstance(value, ErrorValue) and value.code == "#N/A"


def _refuses_input(calculation: Calculation, cell: Address) -> bool:
    """Whether the refusal in `cell` shows that its RAFT_ function was given a bad value.

    Three kinds of refusal do not: that of a blank argument, as in an unused row; that of an
    argument which is itself an error; and that of a search which finds no answer.
    """
    if isinstance(calculation.refusals[cell], BlankInput | ErrorInInput):
        return False
    value = calculation.at(cell)
    return isinstance(value, ErrorValue) and value.code == RaftError.code


def _blank_input(form: Form, calculation: Calculation, verdict: Address) -> str | None:
    """The message for the first blank input that the verdict's own formula reads, if any."""
    reads = calculation.translations[verdict].reads if verdict in calculation.translations else []
    for each in form.inputs.values():
        if calculation.at(each.cell) is None and Area.at(each.cell) in reads:
            return f"{each.name} is blank, so there is no verdict. Give it a value."
    return None


def warnings_of(
    calculation: Calculation, results: Mapping[str, Cell], *, errors_expected: bool
) -> list[str]:
    """The warnings that the workbook shows, and then those of its formulas that it does not.

    Args:
        results: the named results, among which the cells of warnings are known by their names.
        errors_expected: the verdict already explains the formulas' errors, so none is listed.
    """
    endings = (WARNING,) if errors_expected else (WARNING, WHY)
    in_cells = dict.fromkeys(
        text
        for name, text in results.items()
        if name.endswith(endings) and isinstance(text, str) and text not in ALL_IS_WELL
    )
    # One cell may join the warnings of several others, so leave out a text that another contains.
    shown = [
        text for text in in_cells if not any(text != other and text in other for other in in_cells)
    ]
    errors = {} if errors_expected else calculation.errors
    for cell, text in (*calculation.warnings.items(), *errors.items()):
        if not any(text in each for each in shown):
            shown.append(f"{cell}: {text}")
    return shown + calculation.failure_lines()
