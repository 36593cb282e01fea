"""Calculates a workbook's formulas, and accounts for each one that it cannot."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import formualizer

from raftxl.cells import Cell
from raftxl.errors import ErrorValue, RaftError
from raftxl.formulas.addresses import LAST_COLUMN, LAST_ROW, Address, Area
from raftxl.formulas.syntax import UNREADABLE, Uncalculable
from raftxl.hosts.headless import macros, references, values
from raftxl.hosts.headless.adapters import UNSUPPORTED
from raftxl.hosts.headless.calculation import Calculation
from raftxl.hosts.headless.dependence import Readers
from raftxl.hosts.headless.helpers import Helpers
from raftxl.hosts.headless.translate import Translation, translate, unknown
from raftxl.xlsx.book import MAX_FORMULAS, Book

MAX_PASSES = 20  # spills whose sizes depend on one another settle one per pass
MAX_ATTEMPTS = 500
# A workbook's own limit on the change, often 0.001, can stop a circle far from where it settles.
_SETTLED, _MOST_TURNS = 1e-13, 5_000

_CIRCULAR = "it is part of a circular reference, or depends on one"
_ANY_NUMBER = 0.123456789


class Calculator:
    """Translates a workbook once, to calculate it for any number of cases.

    Warnings cost some functions more work, so `warned` can name the only cells to give them.
    """

    def __init__(self, book: Book, warned: Collection[Address] | None = None) -> None:
        self.book, self.warned = book, warned
        self.cells = list(book.formulas)
        self.translations: dict[Address, Translation] = {}
        self.failures: dict[Address, Uncalculable] = {}
        for number, (cell, formula) in enumerate(book.formulas.items()):
            try:
                self.translations[cell] = translate(book, cell, formula, number)
            except Uncalculable as failure:
                self.failures[cell] = failure.with_traceback(None)
            first = Area.at(cell)
            if cell in self.translations and self.translations[cell].macro:
                self._keep_saved(cell, formula.area or first)
                continue
            for member in list(formula.area.cells())[1:] if formula.area else ():
                place = f"{member.row - cell.row},{member.column - cell.column}"
                text = f"=PICK_({number},{place},{references.engine_address(book, first)})"
                self.translations[member] = Translation(text, [first])

    def _keep_saved(self, cell: Address, area: Area) -> None:
        """A macro's cells stand at their saved results, if they have sound ones."""
        translation = self.translations.pop(cell)
        for member in area.cells():
            if isinstance(self.book.saved.get(member, ErrorValue()), ErrorValue):
                self.failures[member] = unknown(translation.macro)
            else:
                self.translations[member] = translation

    def calculate(self, edits: Mapping[Address, Cell] | None = None) -> Calculation:
        """`edits` replace what cells hold; None empties one."""
        edits = edits or {}
        calculator = self
        for _ in range(MAX_PASSES):
            results, helpers, failures = calculator._evaluate(edits)
            book = calculator._with_spills_resized(helpers, edits, failures)
            if book is None:
                break
            calculator = Calculator(book, self.warned)
        else:
            raise RaftError("The sizes of the workbook's spilled arrays do not settle.")
        live = calculator._live(edits)
        failures |= macros.outdated(calculator.book, live, {**results, **edits})
        messages = calculator._spoil_dependants(results, failures, edits)
        kept = {c: text for c, text in macros.kept(live).items() if c not in messages}
        spoilt = {c for c, value in results.items() if isinstance(value, ErrorValue)} - set(
            messages
        )
        return Calculation(
            calculator.book,
            edits,
            results,
            {c: refusal for c, refusal in helpers.refusals.items() if c in spoilt},
            {c: text for c, text in helpers.warnings.items() if c not in messages},
            messages | kept,
            calculator.translations,
            frozenset(kept),
            knock_on=frozenset(messages.keys() - failures.keys()),
        )

    def _evaluate(
        self, edits: Mapping[Address, Cell]
    ) -> tuple[dict[Address, Cell], Helpers, dict[Address, Uncalculable]]:
        """A circle starts from its saved values, and is taken as near to rest as it will go."""
        saved = self.book.saved
        if self.book.iteration:
            passes, change = own = self.book.iteration
            closely = max(passes, _MOST_TURNS), min(change, _SETTLED)
            results, helpers, failures, has_settled = self._run_engine(edits, closely, saved)
            if not has_settled:
                results, helpers, failures, has_settled = self._run_engine(edits, own, results)
            elif "#NUM!" in map(repr, results.values()):  # perhaps it ran away, and overflowed
                has_settled = self._run_engine(edits, own, saved)[-1]
            if has_settled:
                return results, helpers, failures
        return self._run_engine(edits, None, {})[:3]

    def _run_engine(
        self,
        edits: Mapping[Address, Cell],
        iteration: tuple[int, float] | None,
        start: Mapping[Address, Cell],
    ) -> tuple[dict[Address, Cell], Helpers, dict[Address, Uncalculable], bool]:
        book = self.book
        engine = values.new_engine(book.date1904, iteration)
        helpers = Helpers(book, self.cells, self.warned)
        helpers.register(engine)
        sheets = book.engine_sheets
        for sheet in sheets.values():
            engine.add_sheet(sheet)
        failures = {cell: failure for cell, failure in self.failures.items() if cell not in edits}
        live = self._live(edits)
        formulas = {cell: each.text for cell, each in live.items() if not each.macro}
        results = {cell: book.saved[cell] for cell, each in live.items() if each.macro}
        given = {c: v for c, v in start.items() if c in formulas and not isinstance(v, ErrorValue)}
        given |= results | {cell: ErrorValue(failure.code) for cell, failure in failures.items()}
        for (sheet, row, column), value in {**book.constants, **given, **edits}.items():
            if value is not None:
                engine.set_value(sheets[sheet], row, column, values.to_engine(value))
        for cell, text in formulas.items():
            try:
                engine.set_formula(sheets[cell.sheet], cell.row, cell.column, text)
            except Exception as refusal:
                reason = _CIRCULAR if "#CIRC" in str(refusal) else UNREADABLE
                failures[cell] = Uncalculable(reason)
                engine.set_value(sheets[cell.sheet], cell.row, cell.column, values.error("#N/A"))
        with helpers.interruptible():
            _run(engine)
        for cell in formulas:
            value = engine.get_value(sheets[cell.sheet], cell.row, cell.column)
            if fault := values.engine_fault(value):
                failures[cell] = Uncalculable(_CIRCULAR if fault == "Circ" else UNSUPPORTED)
            results[cell] = 0.0 if value is None else values.from_engine(value)
        has_settled = not engine.last_cycle_telemetry().capped_sccs
        return results, helpers, failures | helpers.failures, has_settled

    def _live(self, edits: Mapping[Address, Cell]) -> dict[Address, Translation]:
        return {cell: each for cell, each in self.translations.items() if cell not in edits}

    def _with_spills_resized(
        self, helpers: Helpers, edits: Mapping[Address, Cell], failures: dict[Address, Uncalculable]
    ) -> Book | None:
        """The book with each dynamic array at its result's size, or None if they all are."""
        book, resized = self.book, {}
        claimed: set[Address] = set()
        for cell, rows in helpers.arrays.items():
            formula, area = book.formulas[cell], Area.at(cell, len(rows), len(rows[0]))
            if formula.kind != "dynamic" or formula.area in (area, None) or cell in failures:
                continue
            room = MAX_FORMULAS - len(book.calculated_cells) - len(claimed)
            if area.bottom > LAST_ROW or area.right > LAST_COLUMN or area.size > room:
                failures[cell] = Uncalculable(f"its result of {area.size:,} cells is too large")
                continue
            gained = {each for each in area.cells() if not formula.area.holds(each)}
            taken = gained & claimed | gained & book.calculated_cells
            taken |= {c for c in gained if edits.get(c, book.constants.get(c)) is not None}
            if taken:
                failures[cell] = Uncalculable(f"{min(taken).a1} is in the way of its result")
            else:
                resized[cell] = formula._replace(area=area)
                claimed |= gained
        return replace(book, formulas=book.formulas | resized) if resized else None

    def _spoil_dependants(
        self,
        results: dict[Address, Cell],
        failures: dict[Address, Uncalculable],
        edits: Mapping[Address, Cell],
    ) -> dict[Address, str]:
        """Give an error to all that depends on a failure, even through IFERROR or COUNT."""
        if not failures:
            return {}
        live = self._live(edits)
        readers = Readers({cell: each.reads for cell, each in live.items()})
        origins = {cell: cell for cell in failures}
        readers.spread(origins)
        # INDIRECT and OFFSET name no cells, so see whether other values there would change them.
        while suspects := [c for c, each in live.items() if each.reads_more and c not in origins]:
            trials = [
                self._evaluate({**edits, **dict.fromkeys(origins, stand_in)})[0]
                for stand_in in (ErrorValue("#N/A"), _ANY_NUMBER)
            ]
            moved = [c for c in suspects if len({repr(t[c]) for t in (results, *trials)}) > 1]
            if not moved:
                break
            origins |= dict.fromkeys(moved, next(iter(failures)))
            readers.spread(origins)
        messages = {}
        for cell, origin in origins.items():
            results[cell] = ErrorValue(failures[origin].code)
            reason = str(failures[cell]) if cell == origin else f"it depends on {origin}"
            messages[cell] = reason if reason.endswith("?") else f"{reason}."
        return messages


def _run(engine: formualizer.Workbook) -> None:
    """The engine stops after five links of a chain of OFFSET or INDIRECT, but can go on."""
    for attempt in range(1, MAX_ATTEMPTS + 1):
        try:
            return engine.evaluate_all()
        except (formualizer.ExcelEvaluationError, RuntimeError) as refusal:
            if "replans" not in str(refusal) or attempt == MAX_ATTEMPTS:
                raise RaftError(f"The workbook cannot be calculated: {refusal}.") from refusal
    return None
