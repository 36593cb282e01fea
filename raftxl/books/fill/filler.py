"""Fills a built-in template, or a user's own workbook, and calculates it."""

import functools
import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from raftxl.books.fill import input_tables, messages, printing
from raftxl.books.fill.edits import Design, Editor
from raftxl.books.fill.form import Form, NamedTable
from raftxl.books.fill.inputs import InputCell, key_of
from raftxl.books.migration import rebuilding
from raftxl.books.migration.room import TABLES, has_room, room_wanted
from raftxl.books.rafts.reading import calculated_for, is_raft_book
from raftxl.books.template import BETA, PF, Headline, Template
from raftxl.books.templates import find_template, template_names
from raftxl.books.templates.raft.loads import standard_rows
from raftxl.cells import Cell, Rows, is_range, to_rows
from raftxl.design.job import require_loads_within_limit
from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address
from raftxl.hosts.headless import Book, Calculation, Calculator, read_book, write_book
from raftxl.notices import collect_warnings, warn
from raftxl.readers.tables.files import read_bytes
from raftxl.xlsx import formats
from raftxl.xlsx.saving import workbook_bytes

_PREPARED_KEPT = 2  # layouts, each for one set of tables


@dataclass(frozen=True)
class Filled:
    """A calculated workbook. `error` says why a headline result is missing, if one is."""

    content: bytes
    inputs: dict[str, Cell]  # all that take one value, in the workbook's units
    results: dict[str, Cell]
    warnings: list[str]
    error: str | None


@dataclass(frozen=True)
class _Prepared:
    form: Form
    warned: Sequence[Address] | None
    warnings: list[str]

    @functools.cached_property
    def calculator(self) -> Calculator:
        return Calculator(self.form.book, self.warned)


class Filler:
    """Reads and translates a template once, to fill it for any number of cases.

    `template` is a built-in one, its name, or the path of a workbook. With no `suffix` the
    workbooks are .xlsm only if they have macros. `tables` are rows for every case.
    """

    def __init__(
        self,
        template: Template | str | os.PathLike[str],
        suffix: str | None = None,
        tables: Mapping[str, Any] | None = None,
    ) -> None:
        self.template = _built_in(template)
        self._tables = dict(tables or {})
        if self.template:
            book = _laid_out(self.template, self._tables)
        else:
            path = Path(str(template))
            book = rebuilding.up_to_date(read_book(read_bytes(path), path.name))
            if not book.formulas:
                raise RaftError(f"{path.name} has no formulas, so no input could change a result.")
        self.suffix = suffix or (".xlsm" if formats.has_macros(book) else ".xlsx")
        self.form = Form(formats.saved_as(book, self.suffix))
        self.is_raft = is_raft_book(book)
        self.headlines = self.template.headlines if self.template else _own_headlines(self.form)
        for cell in self._headline_cells(self.form):
            if cell not in book.calculated_cells:
                raise RaftError(f"{cell} is named as a result, but has no formula to calculate it.")
        self._prepared: dict[str, _Prepared] = {}

    def __getstate__(self) -> dict[str, Any]:
        """For a batch's workers, which translate the formulas for themselves."""
        name = self.template.name if self.template else None
        return self.__dict__ | {"template": name, "_prepared": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__ = state | {"template": state["template"] and find_template(state["template"])}

    @functools.cached_property
    def digest(self) -> str:
        """Changes when the template does, but not with the time at which it was saved."""
        parts = self.form.book.package.parts
        content = (parts[name] for name in sorted(parts) if not name.startswith("docProps/"))
        return hashlib.sha256(b"".join(content)).hexdigest()

    def fill(
        self, settings: Mapping[str, object], *, write: bool = True, design: Design = ()
    ) -> Filled:
        """A table is set like any input, to its rows or to the path of its file.

        `design` is a raft's, as RAFT_DESIGN gives it, to write in place of the typed one.
        """
        with collect_warnings() as warnings:
            prepared, editor, inputs = self._edited(settings, design)
        calculation = prepared.calculator.calculate(editor.edits)
        if self.is_raft and (room := room_wanted(calculation)):
            return self.fill({**settings, "room": room}, write=write, design=design)
        form = prepared.form
        results = {name: calculation.at(cell) for name, cell in form.results.items()}
        error = messages.error_of(form, calculation, self._headline_cells(form))
        warnings += messages.warnings_of(calculation, results)
        return Filled(
            write_book(printing.fitted(form.book, calculation), calculation) if write else b"",
            {name: calculation.at(each.cell) for name, each in inputs.items()},
            results,
            list(dict.fromkeys(text for text in warnings if not error or error not in text)),
            error,
        )

    def form_for(self, settings: Mapping[str, object]) -> Form:
        """The form once the tables among `settings` are in place."""
        return self._prepare(settings)[1].form

    def ranges_for(self, settings: Mapping[str, object], names: Sequence[str]) -> Calculation:
        """Only what the named ranges depend on, calculated with these settings."""
        prepared, editor, _ = self._edited(settings, ())
        return calculated_for(prepared.form.book, names, editor.edits)

    def _edited(
        self, settings: Mapping[str, object], design: Design
    ) -> tuple[_Prepared, Editor, dict[str, InputCell]]:
        values, prepared = self._prepare(settings, len(design))
        editor = Editor(prepared.form, values.values())
        inputs = {each.name: each for each in prepared.form.inputs.values()}
        inputs |= editor.apply(values)
        if design:
            editor.write_design(design)
        if self.is_raft:
            editor.confirm_given()
        for message in prepared.warnings:
            warn(message)
        return prepared, editor, inputs

    def _prepare(
        self, settings: Mapping[str, object], more_rows: int = 0
    ) -> tuple[dict[str, object], _Prepared]:
        """The settings of single values, and the workbook with its tables in place."""
        values: dict[str, object] = {}
        tables, listed = dict[str, Any](), dict[str, object]()
        for name, value in settings.items():
            table = self.form.tables.get(key_of(name))
            if self.is_raft and name in TABLES and not isinstance(value, str | None):
                tables[name] = value
            elif table is None or self.form.find(name):
                values[name] = value
            elif self.is_raft and table.name == "loads":
                tables["loads"] = value
            elif table.is_pairs or (table.columns and table.has_named_cells):
                listed |= input_tables.as_settings(table, self._rows(table, value))
            else:
                tables[table.name] = self._rows(table, value)
        if self.is_raft and "loads" in tables:
            tables["loads"], notes = self._loads(tables["loads"])
            listed |= {"file_notes": notes} if notes or self.form.find("file_notes") else {}
        values = merged(listed, values)
        rows = sum(not self.form.find(name) for name in values) + more_rows
        fits = not self.is_raft or has_room(self.form, tables, rows)
        key = repr((tables, fits))
        if key not in self._prepared:
            kept = list(self._prepared.items())[1 - _PREPARED_KEPT :]
            self._prepared = dict([*kept, (key, self._lay_out(tables, None if fits else rows))])
        return values, self._prepared[key]

    def _rows(self, table: NamedTable, value: object) -> Rows:
        if is_range(value):
            return to_rows(value, table.name)
        if isinstance(value, str | os.PathLike) and str(value).strip():
            return input_tables.read_rows(Path(value), self.form, table)
        raise RaftError(f"{table.name} is a table. Give the path of a CSV or xlsx file.")

    def _loads(self, value: object) -> tuple[Rows, str]:
        """A raft's loads in the sheet's own headings, and what was noted in reading them."""
        with collect_warnings() as notes:
            rows = standard_rows(self._rows(self.form.tables["loads"], value))
        require_loads_within_limit(len(rows) - 1)
        for note in notes:
            warn(note)
        return rows, " ".join(notes)

    def _lay_out(self, tables: Mapping[str, Any], rows_wanted: int | None) -> _Prepared:
        """`rows_wanted` are the spare rows to provide, if a raft workbook is too small."""
        form = self.form
        with collect_warnings() as warnings:
            own = set(self.template.tables if self.template else ())
            is_resized = own & tables.keys()
            tables = {**self._tables, **tables}
            if self.template and is_resized:
                form = Form(formats.saved_as(_laid_out(self.template, tables), self.suffix))
            elif not self.template and rows_wanted is not None:
                own = set(TABLES)
                given = {name: tables[name] for name in own & tables.keys()}
                book = rebuilding.with_room(form.book, given, rows_wanted)
                form = Form(formats.saved_as(book, self.suffix))
            for name in sorted(tables.keys() - own):
                if key_of(name) not in form.tables:
                    raise RaftError(f"The workbook has no range named in_{name} for that table.")
                rows = to_rows(tables[name], name)
                form = Form(input_tables.with_table(form, form.tables[key_of(name)], rows))
        # A template with a `why` line gives its warnings there.
        warned = self._headline_cells(form) if "why" in form.results else None
        return _Prepared(form, warned, warnings)

    def _headline_cells(self, form: Form) -> list[Address]:
        names = [*(each.name for each in self.headlines), "verdict"]
        return [form.results[name] for name in names if name in form.results]


def fill_template(
    template: Template, settings: Mapping[str, object], tables: Mapping[str, Any]
) -> Filled:
    return Filler(template, tables=tables).fill(settings)


def merged(earlier: Mapping[str, object], later: Mapping[str, object]) -> dict[str, object]:
    """Both sets of settings, with the later in place of the earlier however each is spelt."""
    replaced = set(map(key_of, later))
    for key in list(replaced):  # a row has a cov or an sd
        base, _, column = key.rpartition("_")
        replaced |= {f"{base}_cov", f"{base}_sd"} if column in ("cov", "sd") else set()
    return {**{n: value for n, value in earlier.items() if key_of(n) not in replaced}, **later}


def _built_in(template: Template | str | os.PathLike[str]) -> Template | None:
    if isinstance(template, Template):
        return template
    path = Path(template)
    is_word = not path.suffix and len(path.parts) <= 1 and not path.is_file()
    if is_word or (isinstance(template, str) and template.casefold() in template_names()):
        return find_template(str(template))
    return None


def _laid_out(template: Template, tables: Mapping[str, Any]) -> Book:
    own = {name: tables[name] for name in template.tables if name in tables}
    return read_book(workbook_bytes(template.lay_out(**own)), f"The {template.name} template")


def _own_headlines(form: Form) -> Sequence[Headline]:
    """A copy of a built-in template keeps its headlines. Otherwise every named result is one."""
    if {"verdict", "why"} <= form.results.keys():
        templates = map(find_template, template_names())
        fitting = [
            t.headlines for t in templates if all(h.name in form.results for h in t.headlines)
        ]
        if fitting:
            return max(fitting, key=len)
    usual = {each.name: each for each in (BETA, PF)}
    return [
        usual.get(name) or Headline(name, name, form.result_unit(name), ".6g")
        for name in form.results
        if name not in ("verdict", "why")
    ]
