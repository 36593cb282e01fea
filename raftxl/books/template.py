"""What a template declares about itself."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName

from raftxl.hosts.book_format import FORMAT, FORMAT_NAME


@dataclass(frozen=True)
class Headline:
    """A result for `raftxl demo` and a batch's summary, read from `out_<name>`."""

    name: str
    label: str
    unit: str = ""
    format: str = ".3f"  # as Python's `format` takes it

    def show(self, value: object) -> str:
        if isinstance(value, float) and math.isnan(value):  # an error in its cell
            return f"{self.label} = unknown"
        if not isinstance(value, int | float):
            return f"{self.label} = {value}"
        return f"{self.label} = {value:{self.format}} {self.unit}".strip()


@dataclass(frozen=True)
class Example:
    """A worked example, written as `<name>.xlsx`. `settings` are as `--set` takes them."""

    name: str
    subject: str
    settings: Mapping[str, object] = field(default_factory=dict)
    tables: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Template:
    """`build()` lays out the workbook with its opening values, and no cached results.

    `build` takes each of `tables` as a keyword, and makes room for the rows given. Every
    template has the results `out_verdict` and `out_why`.
    """

    name: str
    summary: str
    build: Callable[..., Workbook]
    headlines: Sequence[Headline]
    examples: Sequence[Example] = ()
    tables: Sequence[str] = ()

    def lay_out(self, **tables: Any) -> Workbook:
        """What `build` gives, marked with its format."""
        workbook = self.build(**tables)
        workbook.defined_names[FORMAT_NAME] = DefinedName(FORMAT_NAME, attr_text=str(FORMAT))
        return workbook


BETA = Headline("beta", "β")
PF = Headline("pf", "pf", format=".2e")
