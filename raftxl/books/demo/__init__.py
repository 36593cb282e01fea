"""`raftxl demo`: the worked examples of every template, as calculated workbooks, and one whole job.

The examples are declared by their templates. The job is in `building`, which writes the files that
an engineer would be given and takes them through a design to a report. Its site file is in `site`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from raftxl.books import self_test
from raftxl.books.demo import building
from raftxl.books.fill.filler import Filled
from raftxl.books.opening import filler_for
from raftxl.books.template import Example, Template
from raftxl.books.templates import find_template, template_names
from raftxl.errors import RaftError
from raftxl.output import check_destination, write_whole


@dataclass(frozen=True)
class Demonstration:
    """One worked example, with the template that it fills."""

    template: Template
    example: Example

    @property
    def file_name(self) -> str:
        return f"{self.example.name}.xlsx"

    def calculate(self) -> Filled:
        """Fill the template with the example, and raise an error if that gives no result."""
        settings = {"subject": self.example.subject, **self.example.settings}
        filled = filler_for(self.template, tables=self.example.tables).fill(settings)
        if filled.error:
            raise RaftError(f"The example {self.example.name} did not calculate: {filled.error}")
        return filled

    def report(self, filled: Filled) -> list[str]:
        """A line of headline results, then the verdict."""
        figures = (each.show(filled.results[each.name]) for each in self.template.headlines)
        return [", ".join(figures), str(filled.results["verdict"])]


def demonstrations() -> list[Demonstration]:
    """Every template's examples, in the order of the templates."""
    templates = map(find_template, template_names())
    return [Demonstration(each, example) for each in templates for example in each.examples]


def write_demo(
    folder: Path, *, force: bool = False, progress: Callable[[str], None] | None = None
) -> Iterator[str]:
    """Write the examples and the whole job into `folder`, and yield lines to print as it goes.

    `progress` is given a line of text now and then during the job's design.
    """
    shown = demonstrations()
    has_building = any(each.template.name == "raft" for each in shown)
    names = [each.file_name for each in shown]
    if has_building:
        names += building.FILE_NAMES
    _refuse_clashes(folder, names, force=force)
    for each in shown:
        filled = each.calculate()
        write_whole(folder / each.file_name, filled.content, force=force)
        yield f"{folder / each.file_name}: {each.example.subject}"
        yield from (f"    {line}" for line in each.report(filled))
    if has_building:
        yield from building.write_building(folder, force=force, progress=progress)


def write_self_test(folder: Path, *, force: bool = False) -> Iterator[str]:
    """Write the add-in's self-test, and yield a line to print.

    It is kept apart from the examples because it must hold no results: the add-in is to give them.
    """
    _refuse_clashes(folder, [self_test.FILE_NAME], force=force)
    write_whole(folder / self_test.FILE_NAME, self_test.self_test_bytes(), force=force)
    yield f"{folder / self_test.FILE_NAME}: open it in Excel or LibreOffice to test the add-in"


def _refuse_clashes(folder: Path, names: list[str], *, force: bool) -> None:
    """Refuse, before any work, a folder in which one of these files could not be written."""
    if folder.exists() and not folder.is_dir():
        raise RaftError(f"{folder} is a file. Name a folder.")
    for name in names:
        check_destination(folder / name, force=force)
