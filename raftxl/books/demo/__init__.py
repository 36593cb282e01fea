"""The worked examples of every template, as calculated workbooks, and one whole job."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from raftxl.books import self_test
from raftxl.books.demo import building
from raftxl.books.fill.filler import Filled, fill_template
from raftxl.books.template import Example, Template
from raftxl.books.templates import find_template, template_names
from raftxl.errors import RaftError
from raftxl.output import check_destination, write_whole


@dataclass(frozen=True)
class Demonstration:
    template: Template
    example: Example

    @property
    def file_name(self) -> str:
        return f"{self.example.name}.xlsx"

    def calculate(self) -> Filled:
        settings = {"subject": self.example.subject, **self.example.settings}
        filled = fill_template(self.template, settings, self.example.tables)
        if filled.error:
            raise RaftError(f"The example {self.example.name} did not calculate: {filled.error}")
        return filled

    def report(self, filled: Filled) -> list[str]:
        """A line of headline results, then the verdict."""
        figures = (each.show(filled.results[each.name]) for each in self.template.headlines)
        return [", ".join(figures), str(filled.results["verdict"])]


def demonstrations() -> list[Demonstration]:
    templates = map(find_template, template_names())
    return [Demonstration(each, example) for each in templates for example in each.examples]


def write_demo(
    folder: Path, *, force: bool = False, progress: Callable[[str], None] | None = None
) -> Iterator[str]:
    """Write each example into `folder`, giving lines to print as it goes."""
    shown = demonstrations()
    has_building = any(each.template.name == "raft" for each in shown)
    names = [each.file_name for each in shown]
    _refuse_clashes(folder, [*names, *building.FILE_NAMES * has_building], force=force)
    for each in shown:
        filled = each.calculate()
        write_whole(folder / each.file_name, filled.content, force=force)
        yield f"{folder / each.file_name}: {each.example.subject}"
        yield from (f"    {line}" for line in each.report(filled))
    if has_building:
        yield from building.write_building(folder, force=force, progress=progress)


def write_self_test(folder: Path, *, force: bool = False) -> Iterator[str]:
    """It is kept apart from the examples because it must hold no results."""
    _refuse_clashes(folder, [self_test.FILE_NAME], force=force)
    write_whole(folder / self_test.FILE_NAME, self_test.self_test_bytes(), force=force)
    yield f"{folder / self_test.FILE_NAME}: open it in Excel or LibreOffice to test the add-in"


def _refuse_clashes(folder: Path, names: list[str], *, force: bool) -> None:
    if folder.exists() and not folder.is_dir():
        raise RaftError(f"{folder} is a file. Name a folder.")
    for name in names:
        check_destination(folder / name, force=force)
