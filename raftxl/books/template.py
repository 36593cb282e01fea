"""The classes that describe a template, which is the code that lays out one kind of workbook."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName

from raftxl.hosts.book_format import FORMAT, FORMAT_NAME


@dataclass(frozen=True)
class Headline:
    """One of a workbook's main results, which the commands print and a batch's summary lists.

    Attributes:
        name: it is read from the cell named `out_<name>`.
        label: what the user sees it called.
        format: for its number, as Python's `format` takes it.
    """

    name: str
    label: str
    unit: str = ""
    format: str = ".3f"

    def show(self, value: object) -> str:
        """The result as text, such as "settlement = 12.30 mm"."""
        if isinstance(value, float) and math.isnan(value):  # an error in its cell
            return f"{self.label} = unknown"
        if not isinstance(value, int | float):
            return f"{self.label} = {value}"
        return f"{self.label} = {value:{self.format}} {self.unit}".strip()


@dataclass(frozen=True)
class Example:
    """A worked example, which `raftxl demo` writes as `<name>.xlsx`.

    Attributes:
        subject: its title, for the workbook's heading.
        settings: as `raftxl.new` takes them.
        tables: what the template's `build` is given, by keyword.
    """

    name: str
    subject: str
    settings: Mapping[str, object] = field(default_factory=dict)
    tables: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Template:
    """One kind of workbook. Each has the results `out_verdict` and `out_why`.

    Attributes:
        name: as `raftxl new` takes it.
        summary: one line that says what it is for.
        build: lays out the workbook with its opening values, and with no results calculated.
        headlines: its main results.
        examples: its worked examples.
        tables: the keywords by which a caller may give `build` data. Most are the rows of a table,
            which `build` then sizes to fit.
    """

    name: str
    summary: str
    build: Callable[..., Workbook]
    headlines: Sequence[Headline]
    examples: Sequence[Example] = ()
    tables: Sequence[str] = ()

    def lay_out(self, **tables: Any) -> Workbook:
        """The workbook that `build` gives, with its format's number in a defined name."""
        workbook = self.build(**tables)
        workbook.defined_names[FORMAT_NAME] = DefinedName(FORMAT_NAME, attr_text=str(FORMAT))
        return workbook


BETA = Headline("beta", "β")
PF = Headline("pf", "pf", format=".2e")
