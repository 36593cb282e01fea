"""Inputs: single values, a range of names and values, and the variables table."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

from raftxl.books.layout import measure, styles
from raftxl.books.layout.formulas import Formula
from raftxl.books.layout.results import line
from raftxl.books.layout.sheet import Sheet
from raftxl.books.layout.validation import validate
from raftxl.formulas.addresses import Area
from raftxl.model.fields import in_order
from raftxl.model.input_spec import Flag, Group, InputSpec, Keyword, Number

DISTRIBUTIONS = (
    "constant",
    "normal",
    "lognormal",
    "truncated normal",
    "gumbel",
    "weibull",
    "gamma",
    "exponential",
    "uniform",
    "triangular",
    "beta",
)
VARIABLE_HEADERS = (
    "Description",
    "Name",
    "Mean",
    "Unit",
    "Distribution",
    "COV",
    "SD",
    "Lower",
    "Upper",
)
_NAME, _VALUE, _UNIT, _DISTRIBUTION, _COV = range(1, 6)
_LARGEST_COV = 5


@dataclass(frozen=True)
class Input:
    """One value, which gets the defined name `in_<name>`. It may be a `Formula`."""

    name: str
    label: str
    value: float | str | None = None
    unit: str = ""
    _: KW_ONLY
    low: float = -math.inf
    high: float = math.inf
    choices: Sequence[str] = ()
    format: str | None = None
    remark: str = ""
    wide: bool = False  # long text, which takes the rest of its row
    lines: int = 2  # of wide text

    @classmethod
    def of(cls, argument: InputSpec, value: float | str | None, **changes: Any) -> Self:
        """With the name, label, unit and limits or choices of a function's argument."""
        known: dict[str, Any] = {"name": argument.name, "label": argument.help, "value": value}
        if isinstance(argument, Number):
            known["unit"] = argument.unit
            if not argument.words:  # a cell's rule cannot allow both a range and a word
                known |= {"low": 0 if argument.or_zero else argument.low, "high": argument.high}
        elif isinstance(argument, Keyword):
            known["choices"] = argument.choices
        elif isinstance(argument, Flag):
            known["choices"] = ("no", "yes")
        return cls(**known | changes)

    @classmethod
    def declared(cls, spec: InputSpec, **changes: Any) -> Self:
        """The line for one of a raft's inputs, with its own label, remark and default."""
        value = ("yes" if spec.default else "no") if isinstance(spec, Flag) else spec.default
        own = {"value": value, "label": spec.caption, "remark": spec.remark}
        return cls.of(spec, **own | changes)


@dataclass(frozen=True, kw_only=True)
class VariableInput(Input):
    """A row of the variables table. Its `value` is the mean."""

    distribution: str = "constant"
    cov: float | Formula | None = None
    sd: float | Formula | None = None
    lower: float | None = None
    upper: float | None = None


def declared_inputs(
    specs: Iterable[InputSpec],
    group: Group,
    first: Sequence[str] = (),
    changes: Mapping[str, Mapping[str, Any]] | None = None,
) -> list[Input]:
    """A line for each of `specs` that has a cell in the block of that `group`.

    Args:
        first: the names that lead, in this order. The rest follow in their own order.
        changes: by name, the attributes of an `Input` that are not those of its spec.
    """
    in_block = (spec for spec in specs if spec.group is group and spec.has_cell)
    return [
        Input.declared(spec, **(changes or {}).get(spec.name, {}))
        for spec in in_order(in_block, first)
    ]


def inputs(sheet: Sheet, *entries: Input) -> None:
    """A line for each: label, name, value, unit, remark."""
    for entry in entries:
        row = sheet.take()
        if entry.wide:
            sheet.put_text(row.column(0), entry.label, styles.LABEL)
            sheet.grow(row.top, measure.height_of(entry.lines, styles.INPUT.size))
            box = row.column(_NAME, row.width - _NAME)
            sheet.put(box, entry.value, styles.INPUT, "@", align="left", wrap=True)
            sheet.define(f"in_{entry.name}", box.cell(0))
        else:
            _enter(
                sheet, line(sheet, row, entry.label, entry.name, entry.unit, entry.remark), entry
            )


def pairs(sheet: Sheet, name: str, entries: Sequence[Input], spare: int = 0) -> Area:
    """Inputs that together are the two-column range `in_<name>`, with spare rows for more."""
    block = sheet.take(len(entries) + spare)
    for index, entry in enumerate(entries):
        cell = line(sheet, block.row(index), entry.label, entry.name, entry.unit, entry.remark)
        _enter(sheet, cell, entry)
    if spare:
        sheet.paint(block.below(len(entries)).column(_NAME), styles.INPUT, align="left")
        sheet.paint(block.below(len(entries)).column(_VALUE), styles.INPUT)
    sheet.define(f"in_{name}", block.column(_NAME, 2))
    return block.column(_NAME, 2)


def variables(
    sheet: Sheet,
    rows: Sequence[VariableInput],
    *,
    spare: int = 0,
    name: str = "variables",
    fixed: bool = True,
    prefix: str = "",
) -> Area:
    """The table `in_<name>`, header included, on a sheet of the standard widths.

    Where the rows are `fixed`, each mean is named `in_<prefix><its name>`. Otherwise they are
    the user's to rename.
    """
    block = sheet.take(1 + len(rows) + spare).column(0, len(VARIABLE_HEADERS))
    for column, header in enumerate(VARIABLE_HEADERS):
        is_text = column in (0, _NAME, _UNIT, _DISTRIBUTION)
        align: styles.Align = "left" if is_text else "right"
        sheet.put(block.cell(0, column), header, styles.COLUMN, align=align)
        format = "0.0%" if column == _COV else None
        sheet.paint(block.below().column(column), styles.INPUT, format, align=align)
    for index, variable in enumerate(rows, 1):
        row = block.row(index)
        style = styles.CELL if fixed else styles.INPUT
        sheet.put_words(row.column(0), variable.label, style)
        sheet.put(row.column(_NAME), variable.name, style, align="left")
        sheet.put(row.column(_UNIT), variable.unit, style, align="left")
        _enter(sheet, row.column(_VALUE), variable, prefix if fixed else None)
        sheet.put(row.column(_DISTRIBUTION), variable.distribution, styles.INPUT, align="left")
        scatter = (variable.cov, variable.sd, variable.lower, variable.upper)
        for column, value in enumerate(scatter, _COV):
            sheet.put(row.column(column), value, _style(value), "0.0%" if column == _COV else None)
    validate(sheet, block.below().column(_DISTRIBUTION), choices=DISTRIBUTIONS)
    validate(sheet, block.below().column(_COV), low=0, high=_LARGEST_COV, unit="(0.1 is 10%)")
    validate(sheet, block.below().column(_COV + 1), low=0)
    sheet.define(f"in_{name}", block)
    return block


def _enter(sheet: Sheet, cell: Area, entry: Input, prefix: str | None = "") -> None:
    sheet.put(cell, entry.value, _style(entry.value), entry.format)
    validate(sheet, cell, choices=entry.choices, low=entry.low, high=entry.high, unit=entry.unit)
    if prefix is not None:
        sheet.define(f"in_{prefix}{entry.name}", cell)


def _style(value: object) -> styles.Style:
    return styles.CELL if isinstance(value, Formula) else styles.INPUT
