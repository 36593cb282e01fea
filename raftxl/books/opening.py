"""Opens a built-in template or a saved workbook, and chooses the `Filler` that suits it."""

import os
from collections.abc import Sequence
from pathlib import Path

from raftxl.books.fill.filler import Filler, Tables, laid_out
from raftxl.books.fill.form import Form
from raftxl.books.migration.rebuilding import up_to_date
from raftxl.books.rafts.edits import has_raft_inputs
from raftxl.books.rafts.filler import OwnRaftFiller, RaftFiller
from raftxl.books.rafts.reading import is_raft_book
from raftxl.books.template import BETA, PF, Headline, Template
from raftxl.books.templates import find_template, template_names
from raftxl.errors import RaftError
from raftxl.hosts.headless import read_book
from raftxl.readers.tables.files import read_bytes
from raftxl.xlsx import formats


def filler_for(
    source: Template | str | os.PathLike[str],
    suffix: str | None = None,
    tables: Tables | None = None,
) -> Filler:
    """A `Filler` for a built-in template, the name of one, or the path of a saved workbook.

    A saved workbook is brought up to date first, which may give warnings.

    Args:
        suffix: of the workbooks to be written. By default it is .xlsm only if they have macros.
        tables: rows that serve for every case, by the table's name.
    """
    template, tables = _built_in(source), tables or {}
    if template:
        book = laid_out(template, tables)
    else:
        path = Path(str(source))
        book = up_to_date(read_book(read_bytes(path), path.name))
        if not book.formulas:
            raise RaftError(f"{path.name} has no formulas, so no input could change a result.")
    suffix = suffix or (".xlsm" if formats.has_macros(book) else ".xlsx")
    form = Form(formats.saved_as(book, suffix))
    headlines = template.headlines if template else _saved_headlines(form)
    return _filler_type(form)(form, suffix, headlines, template, tables)


def _filler_type(form: Form) -> type[Filler]:
    """The class of `Filler` that suits a workbook, as its defined names show."""
    if is_raft_book(form.book):
        return RaftFiller
    return OwnRaftFiller if has_raft_inputs(form) else Filler


def _built_in(source: Template | str | os.PathLike[str]) -> Template | None:
    """The template that `source` names, or None if it is a path.

    A bare word that is no file is meant as a template's name, so a misspelt one is refused.
    """
    if isinstance(source, Template):
        return source
    path = Path(source)
    is_word = not path.suffix and len(path.parts) <= 1 and not path.is_file()
    if is_word or (isinstance(source, str) and source.casefold() in template_names()):
        return find_template(str(source))
    return None


def _saved_headlines(form: Form) -> Sequence[Headline]:
    """The headlines, or main results, of a saved workbook.

    One that has `verdict`, `why` and all the headlines of a built-in template takes those, from the
    template with the most. In any other, every named result but those two is a headline.
    """
    if {"verdict", "why"} <= form.results.keys():
        fitting = [
            template.headlines
            for template in map(find_template, template_names())
            if all(headline.name in form.results for headline in template.headlines)
        ]
        if fitting:
            return max(fitting, key=len)
    usual = {each.name: each for each in (BETA, PF)}
    return [
        usual.get(name) or Headline(name, name, form.result_unit(name), ".6g")
        for name in form.results
        if name not in ("verdict", "why")
    ]
