"""Calculates a workbook's formulas, and accounts for each one that it cannot.

Each formula is *translated* once for the *engine* (formualizer), which calls back into Python
through *helpers*. A *failure* is a cell that raftxl cannot calculate. It becomes an error value,
and so does every cell that depends on it. A *spill* is the range that a dynamic array fills.
"""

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

# The most times that a workbook is calculated while its spills change size. Where the size of one
# spill depends on that of another, each link of the chain needs one more pass.
MAX_PASSES = 20
# How often the engine may be asked to go on (see `_run`).
MAX_ATTEMPTS = 500
# A circular reference is first iterated until it changes by no more than this. The workbook's own
# limit, often 0.001, can stop it far from where it settles.
_SETTLED = 1e-13
# The iterations allowed for that, unless the workbook allows more.
_MOST_ITERATIONS = 5_000

_CIRCULAR = "it is part of a circular reference, or depends on one"
# An unlikely number, to put in a cell and see whether another cell changes.
_ANY_NUMBER = 0.123456789


class Calculator:
    """Translates a workbook once, to calculate it for any number of cases.

    `warned` lists the cells whose warnings are wanted, and None means all. Some RAFT_ functions are
    quicker if they need not look for warnings.

    Attributes:
        cells: the cells that hold formulas. Helpers know a cell by its index in this list.
        translations: the formula for the engine of each cell, including each cell of an array.
        failures: the reason, for each formula that could not be translated.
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
            # The first cell of an array formula keeps the whole result, and each other cell picks
            # its own element from that.
            for member in list(formula.area.cells())[1:] if formula.area else ():
                place = f"{member.row - cell.row},{member.column - cell.column}"
                text = f"=PICK_({number},{place},{references.engine_address(book, first)})"
                self.translations[member] = Translation(text, [first])

    def _keep_saved(self, cell: Address, area: Area) -> None:
        """Let the cells of a formula that calls a macro keep their saved results.

        A cell whose saved result is missing or is an error becomes a failure.
        """
        translation = self.translations.pop(cell)
        for member in area.cells():
            if isinstance(self.book.saved.get(member, ErrorValue()), ErrorValue):
                self.failures[member] = unknown(translation.macro)
            else:
                self.translations[member] = translation

    def calculate(self, edits: Mapping[Address, Cell] | None = None) -> Calculation:
        """Calculate every formula. `edits` replace what cells hold, and None empties a cell."""
        edits = edits or {}
        # Calculate, and do so again for as long as any spill changes its size.
        calculator = self
        for _ in range(MAX_PASSES):
            results, helpers, failures = calculator._evaluate(edits)
            book = calculator._with_spills_resized(helpers, edits, failures)
            if book is None:
                break
            calculator = Calculator(book, self.warned)
        else:
            raise RaftError("The sizes of the workbook's spilled arrays do not settle.")
        # Account for the macros, and for all that depends on a cell that was not calculated.
        live = calculator._live(edits)
        failures |= macros.outdated(calculator.book, live, {**results, **edits})
        messages = calculator._fail_dependants(results, failures, edits)
        kept = {c: text for c, text in macros.kept(live).items() if c not in messages}
        with_errors = {c for c, value in results.items() if isinstance(value, ErrorValue)}
        with_errors -= set(messages)
        return Calculation(
            calculator.book,
            edits,
            results,
            refusals={c: refusal for c, refusal in helpers.refusals.items() if c in with_errors},
            warnings={c: " ".join(w) for c, w in helpers.warnings.items() if c not in messages},
            failures=messages | kept,
            translations=calculator.translations,
            kept=frozenset(kept),
            knock_on=frozenset(messages.keys() - failures.keys()),
        )

    def _evaluate(
        self, edits: Mapping[Address, Cell]
    ) -> tuple[dict[Address, Cell], Helpers, dict[Address, Uncalculable]]:
        """Run the engine, and return the results, the helpers with their notes, and the failures.

        If the workbook allows iteration, circular references start from their saved values, and are
        iterated to a tight tolerance or else to the workbook's own. If they do not settle, the
        workbook is calculated without iteration, which makes them failures.
        """
        saved = self.book.saved
        if self.book.iteration:
            passes, change = own_limits = self.book.iteration
            tight_limits = max(passes, _MOST_ITERATIONS), min(change, _SETTLED)
            results, helpers, failures, has_settled = self._run_engine(edits, tight_limits, saved)
            if not has_settled:
                results, helpers, failures, has_settled = self._run_engine(
                    edits, own_limits, results
                )
            elif "#NUM!" in map(repr, results.values()):
                # An iteration that diverges also stops changing, once it overflows to #NUM!. So
                # accept the results only if it settles within the workbook's own limits too.
                has_settled = self._run_engine(edits, own_limits, saved)[-1]
            if has_settled:
                return results, helpers, failures
        return self._run_engine(edits, iteration=None, start={})[:3]

    def _run_engine(
        self,
        edits: Mapping[Address, Cell],
        iteration: tuple[int, float] | None,
        start: Mapping[Address, Cell],
    ) -> tuple[dict[Address, Cell], Helpers, dict[Address, Uncalculable], bool]:
        """Load a new engine with the workbook, and calculate it once.

        Args:
            iteration: the most iterations and the change at which to stop, or None to refuse
                circular references.
            start: the values from which circular references start.

        Returns:
            The results, the helpers, the failures, and whether every circular reference settled.
        """
        book = self.book
        engine = values.new_engine(book.date1904, iteration)
        helpers = Helpers(book, self.cells, self.warned)
        helpers.register(engine)
        # Load the sheets, the values and then the formulas.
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
        # Calculate, and read the results back. A formula that gives a blank shows 0.
        with helpers.interruptible():
            _run(engine)
        for cell in formulas:
            value = engine.get_value(sheets[cell.sheet], cell.row, cell.column)
            if fault := values.engine_fault(value):
                failures[cell] = Uncalculable(_CIRCULAR if fault == "Circ" else UNSUPPORTED)
            results[cell] = 0.0 if value is None else values.from_engine(value)
        # `capped_sccs` counts the groups of circular cells that reached the limit on iterations.
        has_settled = not engine.last_cycle_telemetry().capped_sccs
        return results, helpers, failures | helpers.failures, has_settled

    def _live(self, edits: Mapping[Address, Cell]) -> dict[Address, Translation]:
        """The translations of the formulas that no edit has replaced."""
        return {cell: each for cell, each in self.translations.items() if cell not in edits}

    def _with_spills_resized(
        self, helpers: Helpers, edits: Mapping[Address, Cell], failures: dict[Address, Uncalculable]
    ) -> Book | None:
        """The book with each dynamic array at its result's size, or None if no size has changed.

        An array that has no room for its result is added to `failures`.
        """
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

    def _fail_dependants(
        self,
        results: dict[Address, Cell],
        failures: dict[Address, Uncalculable],
        edits: Mapping[Address, Cell],
    ) -> dict[Address, str]:
        """Turn each failure, and each cell that depends on one, into an error value.

        That holds even where IFERROR or COUNT would hide the error. This changes `results`, and
        returns the message for each of those cells.
        """
        if not failures:
            return {}
        live = self._live(edits)
        readers = Readers({cell: each.reads for cell, each in live.items()})
        origins = {cell: cell for cell in failures}
        readers.spread(origins)
        # It is not known which cells INDIRECT and OFFSET read. So calculate again with other values
        # in the failed cells, and see which of those formulas change. Each that does is said to
        # depend on the first failure, which may not be the one that it reads.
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
    """Calculate all of the engine's cells.

    The engine stops with an error about "replans" after five links of a chain of OFFSET or
    INDIRECT. It goes on from there when it is asked again.
    """
    for attempt in range(1, MAX_ATTEMPTS + 1):
        try:
            return engine.evaluate_all()
        except (formualizer.ExcelEvaluationError, RuntimeError) as refusal:
            if "replans" not in str(refusal) or attempt == MAX_ATTEMPTS:
                raise RaftError(f"The workbook cannot be calculated: {refusal}.") from refusal
    return None
