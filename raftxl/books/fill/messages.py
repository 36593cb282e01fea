"""What a filled workbook has to say: why it has no result, and its warnings."""

import re
from collections.abc import Mapping, Sequence

from raftxl.books.fill.form import Form
from raftxl.books.layout.results import WARNING, WHY
from raftxl.cells import Cell
from raftxl.errors import ErrorValue, RaftError
from raftxl.formulas.addresses import Address, Area
from raftxl.hosts.headless import Calculation

ALL_IS_WELL = ("", "OK")


def error_of(form: Form, calculation: Calculation, headlines: Sequence[Address]) -> str | None:
    verdict = form.results.get("verdict")
    said = str(calculation.at(verdict)) if verdict else ""
    if said.startswith("INCOMPLETE"):  # the workbook is written for its user to finish
        return None
    cells = list(headlines or calculation.errors)
    if "why" not in form.results:  # with no word from the workbook, a refused input is fatal
        cells += [cell for cell in calculation.errors if _refuses_input(calculation, cell)]
    for cell in cells:
        if isinstance(calculation.at(cell), ErrorValue):
            cause = calculation.cause(cell)
            is_absent = re.search(r'gives "?#N/A"?\.$', cause)
            if is_absent and said.startswith("FAIL"):  # a raft that floats has no settlement
                continue
            why = str(calculation.at(form.results["why"])) if "why" in form.results else "OK"
            return why if why != "OK" and is_absent else cause
    if verdict and said.startswith("ERROR"):
        return _blank_input(form, calculation, verdict) or calculation.cause(verdict)
    return None


def _refuses_input(calculation: Calculation, cell: Address) -> bool:
    """Spare rows refuse their blanks, and a study may have no answer; neither is a bad input."""
    is_spare = re.search("is blank|holds the error", calculation.errors[cell])
    return not is_spare and repr(calculation.at(cell)) == RaftError.code


def _blank_input(form: Form, calculation: Calculation, verdict: Address) -> str | None:
    reads = calculation.translations[verdict].reads if verdict in calculation.translations else []
    for each in form.inputs.values():
        if calculation.at(each.cell) is None and Area.at(each.cell) in reads:
            return f"{each.name} is blank, so there is no verdict. Give it a value."
    return None


def warnings_of(calculation: Calculation, results: Mapping[str, Cell]) -> list[str]:
    """What the workbook itself warns of, then each formula's trouble."""
    # Until a site's ground is complete, every call fails for want of it, and the verdict says so.
    is_waiting = bool(results.get("ground_missing")) and isinstance(
        results.get("max_settlement"), ErrorValue
    )
    endings = (WARNING,) if is_waiting else (WARNING, WHY)
    shown = [
        text
        for name, text in results.items()
        if name.endswith(endings) and isinstance(text, str) and text not in ALL_IS_WELL
    ]
    shown = [a for a in dict.fromkeys(shown) if not any(a != b and a in b for b in shown)]
    errors = {} if is_waiting else calculation.errors
    for cell, text in (*calculation.warnings.items(), *errors.items()):
        if not any(text in each for each in shown):
            shown.append(f"{cell}: {text}")
    return shown + calculation.failure_lines()
