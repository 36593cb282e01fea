"""Reads a batch's table of cases: each row's settings, and a safe name for its workbook.

Each column is headed by the name of an input. One may instead hold the cases' names, and others
remarks.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from raftxl.books.fill.edits import Editor
from raftxl.books.fill.filler import Filler, merged
from raftxl.books.fill.input_tables import REMARKS, tidied
from raftxl.books.fill.inputs import key_of, split_known_unit, with_unit
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.notices import collect_warnings, warn
from raftxl.readers.tables.rows import Row
from raftxl.readers.tables.table import read_table

MAX_CASES = 50_000  # a sheet holds at most 65,530 links
MAX_NAME_BYTES = 100  # leaves room for the folder within Windows' 260 characters for a path

SUMMARY = "summary.xlsx"

_TITLES: tuple[str, ...] = ("subject", "case")  # the inputs that take a case's name
# The headings under which the cases may be named, the likeliest first.
_CASE_HEADINGS = ("case", "case_name", "case_id", "name", "id")
# What a file name may not hold, start with or end with, on some system or in Excel.
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\[\]\x00-\x1f\x7f\ud800-\udfff]|^[.~]|[. ]$')
# The names of devices on Windows.
_RESERVED = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.I)


@dataclass(frozen=True)
class Case:
    """One row of the table.

    Attributes:
        file: the name of its workbook within the batch's folder.
        settings: those of its row, over those that are common to all the cases.
        typed: the text of each of its cells as it stands in the file, by the column's name.
        error: why the row cannot be read, if it cannot.
    """

    name: str
    file: str
    settings: Mapping[str, object]
    typed: Mapping[str, str]
    error: str | None = None


@dataclass(frozen=True)
class _Column:
    """A column of the table: its place, the input that it sets, and the unit in its heading.

    `kind` says how its cells are read: as a number or a word ("value"), just as they are typed
    ("text"), as the path of a file ("table"), or not at all ("remark").
    """

    index: int
    name: str
    unit: str | None
    kind: Literal["value", "text", "table", "remark"]


class CaseTable:
    """The cases in a file, which iterating gives one at a time.

    A heading that names no input is refused at once. A bad row becomes a case with an error.

    Args:
        common: the settings for every case.

    Attributes:
        form: the workbook's inputs, once the common tables are in place.
        names: the name of each case.
        files: the name of each case's workbook.
        notes: the warnings that were given in reading the table.
    """

    def __init__(
        self, path: Path, sheet: str | None, filler: Filler, common: Mapping[str, object]
    ) -> None:
        self.form = form = filler.form_for(common)
        self._common, self._folder = common, path.parent
        self._editor_type = filler.editor_type
        known = {*form.inputs, *form.tables, *_CASE_HEADINGS}
        with collect_warnings() as self.notes:
            table = read_table(path, lambda text: _key(text) in known, sheet)
            self._table = table = tidied(table, self._unit_of)
        for note in self.notes:
            warn(note)
        if not table.rows:
            raise RaftError(f"{table.sheet.source} has no cases below its header.")
        if len(table.rows) > MAX_CASES:
            raise RaftError(
                f"{table.sheet.source} has {len(table.rows):,} cases; the limit is {MAX_CASES:,}."
            )
        keys = [_key(heading) for heading in table.headings]
        # "name" and its like hold the cases' names only if the workbook has no such input.
        naming = (key for key in _CASE_HEADINGS if key == "case" or key not in form.inputs)
        self._name_column = next((keys.index(key) for key in naming if key in keys), None)
        self._columns = list(self._read_header())
        self.names = [self._name(row) for row in table.rows]
        self.files = [stem + filler.suffix for stem in file_stems(self.names)]

    @property
    def headings(self) -> list[str]:
        """The columns' names as the workbook spells them, less the column of the cases' names."""
        return [column.name for column in self._columns]

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Case]:
        for name, file, row in zip(self.names, self.files, self._table.rows, strict=True):
            typed = {column.name: row.text(column.index) for column in self._columns}
            titles = {key: name for key in _TITLES if key in self.form.inputs}
            try:
                settings = merged(merged(titles, self._common), self._settings(row))
            except RaftError as error:
                yield Case(name, file, {}, typed, str(error))
            else:
                yield Case(name, file, settings, typed)

    def _unit_of(self, heading: str) -> str | None:
        """The unit of the input that a heading names: "" for none, and None if unknown."""
        found = self.form.find(heading)
        if found is None:
            return None
        return "" if found.is_text else found.unit

    def _name(self, row: Row) -> str:
        """The name of a row's case: as typed, or else such as "row 5"."""
        typed = "" if self._name_column is None else row.text(self._name_column)
        return typed or f"row {row.number}"

    def _settings(self, row: Row) -> dict[str, object]:
        """The settings in one row. A table's path starts from the folder of the cases' file."""
        table = self._table
        table.check(row)
        for index, heading in enumerate(table.headings):
            if not heading and row.cell(index) is not None:
                raise RaftError(f"{table.where(row, index)} has a value but no heading.")
        settings: dict[str, object] = {}
        for column in self._columns:
            if row.cell(column.index) is None or column.kind == "remark":
                continue
            if column.kind == "table":
                settings[column.name] = self._folder / row.text(column.index).replace("\\", "/")
            elif column.kind == "text":
                settings[column.name] = row.text(column.index)
            else:
                value = table.value(row, column.index)
                settings[column.name] = with_unit(value, column.unit, column.name)
        return settings

    def _read_header(self) -> Iterator[_Column]:
        """Yield each headed column but that of the cases' names.

        A repeated or unknown heading is refused, and so is an unknown name in the common settings.
        """
        table = self._table
        texts = {cell for row in table.rows for cell in row.cells if isinstance(cell, str)}
        editor = self._editor_type(self.form, [*texts, *self._common.values()])
        for name in self._common:
            self._column(editor, index=0, heading=name)  # called only to refuse an unknown name
        seen: set[str] = set()
        for index, heading in enumerate(table.headings):
            if heading and _key(heading) in seen:
                raise RaftError(f"{table.sheet.source} has the column {quoted(heading)} twice.")
            seen.add(_key(heading))
            if heading and index != self._name_column:
                try:
                    yield self._column(editor, index, heading)
                except RaftError as error:
                    raise RaftError(f"In the header of {table.sheet.source}: {error}") from None

    def _column(self, editor: Editor, index: int, heading: str) -> _Column:
        """What a heading stands for. It is refused unless it names an input, a table or remarks."""
        name, unit = split_known_unit(heading)
        if found := self.form.find(name):
            return _Column(index, found.name, unit, "text" if found.is_text else "value")
        if table := self.form.tables.get(key_of(name)):
            return _Column(index, table.name, None, "table")
        if key_of(name) in REMARKS:
            return _Column(index, name, None, "remark")
        if editor.table_for(name):
            return _Column(index, name, unit, "value")
        # It may be a misspelling of "case". A hint ends with "?" only if it offers a near match.
        if self._name_column is None and (hint := suggestion(name, ["case"])).endswith("?"):
            raise RaftError(f"{quoted(name)} is not an input. {hint}")
        raise RaftError(editor.why_unknown(name))


def file_stems(names: Sequence[str]) -> list[str]:
    """A file name, less its suffix, for each case's name.

    They avoid what Windows, macOS and Linux forbid, and differ even where letter case is ignored.
    A name that is taken gets a number, as in "low (2)".
    """
    safe = [_safe(name) for name in names]
    stems = [""] * len(names)
    # Each name that is taken, with the last number that a copy of it was given.
    copies = {_folded(Path(SUMMARY).stem): 1}
    # Names that are safe as they stand choose first.
    for index in sorted(range(len(names)), key=lambda index: safe[index] != names[index]):
        if _folded(safe[index]) not in copies:
            stems[index], copies[_folded(safe[index])] = safe[index], 1
    # Each of the others takes the next number that is free.
    for index, stem in enumerate(safe):
        while not stems[index]:
            copies[_folded(stem)] += 1
            numbered = f"{stem} ({copies[_folded(stem)]})"
            if _folded(numbered) not in copies:
                stems[index], copies[_folded(numbered)] = numbered, 1
    return stems


def _safe(name: str) -> str:
    """The name, cut short if long, and with "_" for whatever some file system forbids."""
    short = name.encode(errors="replace")[:MAX_NAME_BYTES].decode(errors="ignore")
    stem = _FORBIDDEN.sub("_", short)
    return f"_{stem}" if _RESERVED.fullmatch(stem) or not stem else stem


def _folded(stem: str) -> str:
    """The name without its letter case or Unicode form, which some file systems ignore."""
    return unicodedata.normalize("NFKD", stem.upper().casefold())


def _key(heading: str) -> str:
    """The key of the input that a heading names, without its unit."""
    return key_of(split_known_unit(heading)[0])
