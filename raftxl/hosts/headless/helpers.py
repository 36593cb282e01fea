"""The Python functions that translated formulas call, and what they note about each cell.

The *engine* is formualizer, and a *helper* is a Python function that is registered with it. There
is one for each RAFT_ function, for each of the `adapters` and `corrections`, and for the few
defined here. Values come and go in the engine's form, in which an error is a dictionary.

The engine does not say which cell is calling. So a formula passes its cell's *number* as the first
argument of any helper that may have something to note about the cell.
"""

import contextlib
import functools
import re
import signal
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from types import FrameType
from typing import Any

import formualizer
import numpy as np

from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address, Area, column_letters
from raftxl.formulas.syntax import Uncalculable, parse
from raftxl.functions.registry import FUNCTIONS, Function
from raftxl.hosts.headless import adapters, references, values
from raftxl.hosts.headless.corrections import CORRECTED, SheetError, as_number
from raftxl.hosts.headless.terms import call_text
from raftxl.hosts.headless.text_formats import unusual_text
from raftxl.hosts.headless.values import as_rows, element, error, from_engine, to_engine
from raftxl.notices import collect_warnings
from raftxl.xlsx.book import Book

MAX_ARRAY_CELLS = 1_100_000  # a whole column


@dataclass
class Helpers:
    """The helpers of one run of the engine, and what they noted.

    Attributes:
        cells: the cells that hold formulas, in the order of their numbers.
        warned: the only cells whose warnings are wanted, or None for all.
        arrays: the whole result of each array formula, by its first cell.
        refusals: the first error that a RAFT_ function raised in each cell.
        warnings: for each cell, the warnings of all its RAFT_ calls, each once.
        failures: the reason, for each cell that a helper could not calculate.
        interruption: Ctrl+C or an unexpected exception, to be raised once the engine returns.
    """

    book: Book
    cells: Sequence[Address]
    warned: Collection[Address] | None
    arrays: dict[Address, list[list[Any]]] = field(default_factory=dict)
    refusals: dict[Address, RaftError] = field(default_factory=dict)
    warnings: dict[Address, list[str]] = field(default_factory=dict)
    failures: dict[Address, Uncalculable] = field(default_factory=dict)
    interruption: BaseException | None = None

    def register(self, engine: formualizer.Workbook) -> None:
        """Give the engine every helper, under the name by which translated formulas call it."""
        numbered: dict[str, Callable[..., Any]] = {
            "AFRESH_": self._afresh,
            "CONVERT_": self._convert,
            "TEXT_": self._text,
            "EACH_": self._each,
            "KEEP_": self._keep,
            "LOCATE_": self._locate,
            "PICK_": self._pick,
            "VISIBLE_": self._visible,
        }
        numbered |= {name: _without_cell(each) for name, each in adapters.MAY_FAIL.items()}
        numbered |= {
            name: functools.partial(self._call_raft_function, f) for name, f in FUNCTIONS.items()
        }
        numbered |= {
            f"{n}_": functools.partial(self._call_correction, f) for n, f in CORRECTED.items()
        }
        for name, helper in adapters.PLAIN.items():
            engine.register_function(name, functools.partial(self._guarded, helper))
        for name, helper in numbered.items():
            engine.register_function(name, functools.partial(self._guarded, self._for_cell, helper))

    @contextlib.contextmanager
    def interruptible(self) -> Iterator[None]:
        """A context to run the engine in. On leaving, it raises any exception kept from a helper.

        It also installs a handler for Ctrl+C, since that can arrive as a helper is entered, before
        `_guarded` is there to catch it.
        """
        previous = signal.getsignal(signal.SIGINT)
        watching = callable(previous) and threading.current_thread() is threading.main_thread()

        def note(number: int, frame: FrameType | None) -> None:
            self._guarded(previous, number, frame)  # type: ignore[arg-type]
            if self.interruption:
                raise self.interruption

        if watching:
            signal.signal(signal.SIGINT, note)
        try:
            yield
        finally:
            if watching:
                signal.signal(signal.SIGINT, previous)
        if self.interruption:
            raise self.interruption

    def _guarded(self, helper: Callable[..., Any], *arguments: Any) -> Any:
        """Call a helper, and keep any exception in `interruption`. After one, no helper is run.

        The engine itself would turn Ctrl+C, or a bug, into #VALUE! and carry on.
        """
        if self.interruption is None:
            try:
                return helper(*arguments)
            except BaseException as interruption:
                self.interruption = interruption
        return error("#N/A")

    def _for_cell(self, helper: Callable[..., Any], number: float, *arguments: Any) -> Any:
        """Call a helper with the cell that has this number, and note any failure against it."""
        cell = self.cells[int(number)]
        try:
            return helper(cell, *arguments)
        except Uncalculable as failure:
            self.failures[cell] = failure.with_traceback(None)
        except Exception as fault:
            self.failures[cell] = Uncalculable(f"raftxl met a fault of its own ({fault!r})")
        return error("#N/A")

    def _afresh(self, cell: Address) -> bool:
        """AFRESH_: forget what was noted about a cell, as the engine starts to evaluate it.

        The engine may evaluate a cell several times, as in a circular reference or with OFFSET.
        Only the last time gives the cell its value, so only the notes from that time hold.
        """
        for notes in (self.warnings, self.refusals, self.failures):
            notes.pop(cell, None)
        return True

    def _call_raft_function(self, function: Function, cell: Address, *arguments: Any) -> Any:
        """Call a RAFT_ function, and note its refusal or its warnings against the cell."""
        wanted = self.warned is None or cell in self.warned
        with collect_warnings(wanted=wanted) as warnings:
            try:
                result = function.call([from_engine(argument) for argument in arguments])
            except RaftError as refusal:
                # A copy, since the traceback would keep the engine and the call's arrays alive.
                self.refusals.setdefault(cell, type(refusal)(*refusal.args))
                return error(refusal.code)
        if warnings:
            self.warnings[cell] = list(dict.fromkeys([*self.warnings.get(cell, ()), *warnings]))
        return to_engine(result)

    def _call_correction(self, function: Callable[..., Any], cell: Address, *arguments: Any) -> Any:
        """Call one of the `corrections`, and give its errors to the engine as error values."""
        try:
            with np.errstate(all="ignore"):
                return to_engine(function(*map(from_engine, arguments)))
        except SheetError as result:
            return error(result.code)
        except OverflowError:
            return error("#NUM!")

    def _text(self, cell: Address, value: Any, format: Any) -> Any:
        """TEXT, by raftxl for the formats that the engine lacks, and otherwise by the engine."""
        unusual = unusual_text(from_engine(value), format) if isinstance(format, str) else None
        return self._call_once("TEXT", value, format) if unusual is None else unusual

    def _convert(self, cell: Address, number: Any, *units: Any) -> Any:
        """CONVERT, by raftxl for the units that it knows, and otherwise by the engine."""
        from raftxl.hosts.headless.conversions import factor

        ratio = factor(*units) if all(isinstance(unit, str) for unit in units) else None
        if ratio is not None:
            return self._call_correction(lambda value: as_number(value) * ratio, cell, number)
        result = self._call_once("CONVERT", number, *units)
        if isinstance(result, dict) and not isinstance(number, dict | str):
            raise Uncalculable("raftxl does not know those units of CONVERT")
        return result

    def _call_once(self, name: str, *arguments: Any) -> Any:
        """The result of one of the engine's own functions for these single values."""
        engine = self._spare_engine
        # The arguments go in B1, C1 and so on, and the formula in A1.
        engine.set_values_batch("Case", 1, 2, [list(arguments)])
        cells = (f"{column_letters(column + 2)}1" for column in range(len(arguments)))
        engine.set_formula("Case", 1, 1, f"={name}({','.join(cells)})")
        return engine.evaluate_cell("Case", 1, 1)

    @functools.cached_property
    def _spare_engine(self) -> formualizer.Workbook:
        """A second engine for `_call_once`, since the first is busy while a helper runs."""
        engine = values.new_engine(self.book.date1904)
        engine.add_sheet("Case")
        return engine

    def _keep(self, cell: Address, value: Any) -> Any:
        """KEEP_: store an array formula's whole result, and return its first element."""
        self.arrays[cell] = as_rows(value)
        return self.arrays[cell][0][0]

    def _pick(self, anchor: Address, row: float, column: float, first: Any) -> Any:
        """PICK_: the element, at a row and a column from 0, of the array that is kept for `anchor`.

        `first` is the value of the anchor's cell. Reading it makes the engine calculate that cell
        first.
        """
        return element(self.arrays.get(anchor, [[first]]), int(row), int(column))

    def _locate(self, cell: Address, text: Any, a1_style: Any = True) -> Any:
        """LOCATE_: the text given to INDIRECT as an address that the engine knows, or #REF!."""
        if not isinstance(text, str):
            return text if isinstance(text, dict) else error("#REF!")
        if not a1_style:
            text = re.sub(r"(?i)R([0-9]+)C([0-9]+)(?=:|$)", _r1c1_as_a1, text)
            if "$" not in text:
                raise Uncalculable("INDIRECT is given a relative R1C1 address")
        try:
            tree = parse(text)
        except Uncalculable:
            return error("#REF!")
        area = references.plain_area(self.book, tree, cell, cell)
        return references.engine_address(self.book, area) if area else error("#REF!")

    def _visible(self, cell: Address, name: str, corner: Any, height: Any, is_range: bool) -> bool:
        """VISIBLE_: refuse an argument of the function `name` that may cover hidden rows.

        `corner` is the engine's address of the argument's first cell, and `height` its number of
        rows. `corner` is #REF! if there is no such cell, and another error if the engine has only
        the values. `is_range` says that a spreadsheet may yet take those as a range, as it does the
        result of XLOOKUP.
        """
        if not isinstance(corner, str):
            if is_range and from_engine(corner).code != "#REF!":
                raise Uncalculable(f"{name} may cover hidden or filtered rows")
            return True
        engine_sheet, _, a1 = corner.rpartition("!")
        sheets = {engine: own for own, engine in self.book.engine_sheets.items()}
        sheet = sheets[engine_sheet] if engine_sheet else cell.sheet
        first = Area.parse(sheet, a1).corner
        if references.has_hidden_rows(self.book, Area.at(first, int(height), 1)):
            raise Uncalculable(f"{name} covers hidden or filtered rows")
        return True

    def _each(self, cell: Address, name: str, kinds: str, *arguments: Any) -> Any:
        """EACH_: call the function `name` for each element of arrays given where one value belongs.

        `kinds` has a letter for each argument, as in `signatures`. Arguments of the kinds "v" and
        "b" are taken element by element, and the others are passed whole.
        """
        arrays = [as_rows(argument) for argument in arguments]
        spread = [rows for rows, kind in zip(arrays, kinds, strict=True) if kind in "vb"]
        height, width = max(map(len, spread)), max(len(rows[0]) for rows in spread)
        if height * width > MAX_ARRAY_CELLS:
            raise Uncalculable(f"it works on an array of more than {MAX_ARRAY_CELLS:,} cells")
        cases = [
            [element(rows, row, column) for rows in spread]
            for row in range(height)
            for column in range(width)
        ]
        results = self._call_engine(name, kinds, arrays, cases)
        if len(results) == 1:
            return results[0]
        return [results[start : start + width] for start in range(0, len(results), width)]

    def _call_engine(
        self, name: str, kinds: str, arrays: list[list[list[Any]]], cases: list[list[Any]]
    ) -> list[Any]:
        """The result of the function `name` for each case, calculated in a new engine.

        `arrays` has every argument whole, and each case has one value for each argument of the
        kinds "v" and "b". The engine gets a row for each case, and a sheet for each of the other
        arguments.
        """
        engine = values.new_engine(self.book.date1904)
        self.register(engine)
        engine.add_sheet("Cases")
        # Each case's values start in column B, and its formula goes in column A.
        engine.set_values_batch("Cases", 1, 2, cases)
        texts, column = [], 1
        for index, (rows, kind) in enumerate(zip(arrays, kinds, strict=True)):
            if kind in "vb":
                column += 1
                texts.append(column_letters(column) + "{row}")
            else:
                whole = Area(f"Range_{index}", 1, 1, len(rows), len(rows[0]))
                engine.add_sheet(whole.sheet)
                engine.set_values_batch(whole.sheet, 1, 1, rows)
                texts.append(f"{whole.sheet}!{whole.a1}")
        formula = f"=FIRST_({call_text(name, texts)})"
        numbers = range(1, len(cases) + 1)
        engine.set_formulas_batch("Cases", 1, 1, [[formula.format(row=row)] for row in numbers])
        engine.evaluate_all()
        return [engine.get_value("Cases", row, 1) for row in numbers]


def _r1c1_as_a1(match: re.Match[str]) -> str:
    """The absolute A1 address for a match of a row and a column, so R5C2 gives $B$5."""
    return f"${column_letters(int(match[2][:5]))}${match[1]}"


def _without_cell(helper: Callable[..., Any]) -> Callable[..., Any]:
    """An adapter in the form that `Helpers._for_cell` calls, with the cell first."""
    return lambda cell, *arguments: helper(*arguments)
