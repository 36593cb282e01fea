"""Fills one workbook with a case's settings, and calculates it.

A *case* is one set of settings. A *setting* is a name and a value, as `--set` gives them. Its value
is either a single value or a *table*: some rows, or the path of a file that holds them. Tables go
in first, since they may change the workbook's layout, and the workbook is then *prepared*. Single
values are only edits to its cells, so many cases can share one prepared workbook.

The *headlines* are the workbook's main results, such as β.
"""

import functools
import hashlib
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, TypeAlias

from raftxl.books.fill import input_tables, messages, printing
from raftxl.books.fill.edits import Editor
from raftxl.books.fill.form import Form, NamedTable
from raftxl.books.fill.inputs import InputCell, key_of
from raftxl.books.fill.named_ranges import calculated_for
from raftxl.books.template import Headline, Template
from raftxl.cells import Cell, Rows, is_range, to_rows
from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address
from raftxl.hosts.headless import Book, Calculation, Calculator, read_book, write_book
from raftxl.notices import collect_warnings, warn
from raftxl.xlsx import formats
from raftxl.xlsx.saving import workbook_bytes

Settings: TypeAlias = Mapping[str, object]
Tables: TypeAlias = Mapping[str, Any]

# How many prepared workbooks are remembered. A batch whose cases each have their own tables would
# otherwise fill the memory with them.
_PREPARED_KEPT = 2


@dataclass(frozen=True)
class Filled:
    """A calculated workbook.

    Attributes:
        content: its file, or b"" if that was not asked for.
        inputs: every input that takes one value, by name, in the workbook's units.
        results: every named result that is one cell, by name.
        warnings: those given in reading the settings, and then the workbook's own.
        error: why a headline result is missing, or None if all is well.
    """

    content: bytes
    inputs: dict[str, Cell]
    results: dict[str, Cell]
    warnings: list[str]
    error: str | None


@dataclass(frozen=True)
class _Prepared:
    """A workbook with its tables in place.

    Attributes:
        cells_to_warn: the only cells whose formulas are asked for warnings, or None for all.
        warnings: those given in placing the tables. Every case that uses them repeats them.
    """

    form: Form
    cells_to_warn: Sequence[Address] | None
    warnings: list[str]

    @functools.cached_property
    def calculator(self) -> Calculator:
        return Calculator(self.form.book, self.cells_to_warn)


class Filler:
    """Fills a workbook for any number of cases. Those with the same tables share one calculator.

    `books.opening.filler_for` makes one from a template's name or a workbook's path. A kind of
    workbook with rules of its own has a subclass, which may replace `editor_type` and the methods
    under "What a subclass may change".

    Args:
        form: the workbook, with its inputs and results found.
        suffix: ".xlsx" or ".xlsm", for the workbooks that are written.
        headlines: the results that a case must give.
        template: the built-in template that `form` was laid out from. None for a saved workbook.
        tables: rows that serve for every case, by the table's name.
    """

    editor_type: ClassVar[type[Editor]] = Editor

    def __init__(
        self,
        form: Form,
        suffix: str,
        headlines: Sequence[Headline],
        template: Template | None,
        tables: Tables,
    ) -> None:
        self.form, self.suffix, self.headlines, self.template = form, suffix, headlines, template
        self._common_tables = dict(tables)
        self._prepared: dict[str, _Prepared] = {}
        for cell in self._headline_cells(form):
            if cell not in form.book.calculated_cells:
                raise RaftError(f"{cell} is named as a result, but has no formula to calculate it.")

    def __getstate__(self) -> dict[str, Any]:
        """The state that is pickled for a batch's workers: all but the prepared workbooks."""
        return self.__dict__ | {"_prepared": {}}

    @functools.cached_property
    def digest(self) -> str:
        """A hash that changes when the workbook does, but not with the time of its saving."""
        parts = self.form.book.package.parts
        content = (parts[name] for name in sorted(parts) if not name.startswith("docProps/"))
        return hashlib.sha256(b"".join(content)).hexdigest()

    def fill(self, settings: Settings, *, write: bool = True) -> Filled:
        """Calculate the workbook with these settings. Unless `write` is true, no file is made.

        A setting that cannot be read raises RaftError. One that the workbook's formulas refuse is
        reported in the result's `error`.
        """
        with collect_warnings() as warnings:
            prepared, editor, inputs = self._edited(settings)
        calculation = prepared.calculator.calculate(editor.edits)
        if more_room := self._settings_for_more_room(calculation):
            return self.fill({**settings, **more_room}, write=write)
        form = prepared.form
        results = {name: calculation.at(cell) for name, cell in form.results.items()}
        error = messages.error_of(form, calculation, self._headline_cells(form))
        warnings += messages.warnings_of(
            calculation, results, errors_expected=self._expects_errors(results)
        )
        not_the_error = (text for text in warnings if not error or error not in text)
        content = write_book(printing.fitted(form.book, calculation), calculation) if write else b""
        return Filled(
            content=content,
            inputs={name: calculation.at(each.cell) for name, each in inputs.items()},
            results=results,
            warnings=list(dict.fromkeys(not_the_error)),
            error=error,
        )

    def form_for(self, settings: Settings) -> Form:
        """The workbook's inputs and results once the tables among `settings` are in place."""
        return self._prepare(settings)[1].form

    def ranges_for(self, settings: Settings, names: Sequence[str]) -> Calculation:
        """Calculate, with these settings, only what the ranges with those defined names need."""
        prepared, editor, _ = self._edited(settings)
        return calculated_for(prepared.form.book, names, editor.edits)

    def _edited(self, settings: Settings) -> tuple[_Prepared, Editor, dict[str, InputCell]]:
        """The prepared workbook, an editor that holds the case's edits, and all inputs by name.

        The warnings from preparing the workbook are given again, since it may be a cached one.
        """
        values, prepared = self._prepare(settings)
        editor = self.editor_type(prepared.form, values.values())
        inputs = {each.name: each for each in prepared.form.inputs.values()}
        inputs |= editor.apply(values)
        for message in prepared.warnings:
            warn(message)
        return prepared, editor, inputs

    def _prepare(self, settings: Settings) -> tuple[Settings, _Prepared]:
        """The settings that are single values, and the workbook with the tables in place.

        The latest prepared workbooks are cached by their tables.
        """
        values, tables = self._values_and_tables(settings)
        fits = self._fits(values, tables)
        key = repr((tables, fits))
        cached = self._prepared.get(key)
        # A workbook that was laid out afresh for an earlier case may be too small for this one.
        if cached is None or not (fits or self._has_spare_rows(cached.form, values)):
            kept = list(self._prepared.items())[1 - _PREPARED_KEPT :]  # the newest, less one
            self._prepared = dict([*kept, (key, self._with_tables(values, tables, fits=fits))])
        return values, self._prepared[key]

    def _with_tables(self, values: Settings, tables: Tables, *, fits: bool) -> _Prepared:
        """Lay the workbook out afresh unless it `fits`, and write in the tables that remain."""
        form, tables = self.form, {**self._common_tables, **tables}
        with collect_warnings() as warnings:
            if not fits:
                form = Form(formats.saved_as(self._laid_out_afresh(values, tables), self.suffix))
            in_place = self._layout_tables if self.template or not fits else ()
            for name in sorted(tables.keys() - set(in_place)):
                if key_of(name) not in form.tables:
                    raise RaftError(f"The workbook has no range named in_{name} for that table.")
                rows = to_rows(tables[name], name)
                form = Form(input_tables.with_table(form, form.tables[key_of(name)], rows))
        # A workbook with the result `why` shows its warnings there, so few cells need give them.
        cells_to_warn = self._headline_cells(form) if "why" in form.results else None
        return _Prepared(form, cells_to_warn, warnings)

    def _rows(self, table: NamedTable, value: object) -> Rows:
        """The rows that a table's setting gives, itself or in its file."""
        if is_range(value):
            return to_rows(value, table.name)
        if isinstance(value, str | os.PathLike) and str(value).strip():
            return input_tables.read_rows(Path(value), self.form, table)
        raise RaftError(f"{table.name} is a table. Give the path of a CSV or xlsx file.")

    def _headline_cells(self, form: Form) -> list[Address]:
        """The cells of the headlines and of the verdict, as far as the workbook has them."""
        names = [*(each.name for each in self.headlines), "verdict"]
        return [form.results[name] for name in names if name in form.results]

    # What a subclass may change.

    def _values_and_tables(self, settings: Settings) -> tuple[Settings, Tables]:
        """Sort the settings into single values and tables, and read the tables' files.

        A table of names and values becomes single values, so that every row keeps its place. So
        does a table of variables in which some cell has a name of its own. If a value is given both
        in such a table and by itself, the one by itself is used.
        """
        values: dict[str, object] = {}
        from_tables: dict[str, object] = {}
        tables: dict[str, Rows] = {}
        for name, value in settings.items():
            table = self.form.tables.get(key_of(name))
            if table is None or self.form.find(name):
                values[name] = value
            elif table.is_pairs or (table.columns and table.has_named_cells):
                from_tables |= input_tables.as_settings(self.form, table, self._rows(table, value))
            else:
                tables[table.name] = self._rows(table, value)
                if table.columns and table.name in self._layout_tables:
                    input_tables.refuse_mixed_headings(tables[table.name])
        return merged(from_tables, values), tables

    @property
    def _layout_tables(self) -> Collection[str]:
        """The names of the tables that go in as the workbook is laid out, and not afterwards."""
        return self.template.tables if self.template else ()

    def _fits(self, values: Settings, tables: Tables) -> bool:
        """Whether the workbook takes these settings without being laid out afresh."""
        return tables.keys().isdisjoint(self._layout_tables)

    def _has_spare_rows(self, form: Form, values: Settings) -> bool:
        """False if `form` may lack rows for these values, and `_laid_out_afresh` would add them."""
        return True

    def _laid_out_afresh(self, values: Settings, tables: Tables) -> Book:
        """A workbook with room for these settings, which holds those of its `_layout_tables`."""
        assert self.template  # a saved workbook has no such tables, so it always fits
        return laid_out(self.template, tables)

    def _settings_for_more_room(self, calculation: Calculation) -> Settings:
        """What to add to the settings and try again, if some results were cut short."""
        return {}

    def _expects_errors(self, results: Mapping[str, Cell]) -> bool:
        """Whether the verdict already explains the formulas' errors, so that none is listed."""
        return False


def laid_out(template: Template, tables: Tables) -> Book:
    """A new workbook from a template, with those of `tables` that the template makes room for."""
    own = {name: tables[name] for name in template.tables if name in tables}
    return read_book(workbook_bytes(template.lay_out(**own)), f"The {template.name} template")


def merged(earlier: Settings, later: Settings) -> dict[str, object]:
    """Both sets of settings. A later one replaces an earlier one whose name has the same key."""
    replaced = set(map(key_of, later))
    for key in list(replaced):
        # A variable has either a cov or an sd, so a later one replaces both.
        variable, _, column = key.rpartition("_")
        if column in ("cov", "sd"):
            replaced |= {f"{variable}_cov", f"{variable}_sd"}
    kept = {name: value for name, value in earlier.items() if key_of(name) not in replaced}
    return {**kept, **later}
