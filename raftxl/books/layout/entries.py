"""Lays out inputs: single values, a range of names and values, and the table of variables.

An input's cell has the defined name `in_<name>`, and data validation for its limits. It is blue on
cream, unless it opens with a formula. A *line* is one row of label, name, value, unit and remark.
A COV is a coefficient of variation: the standard deviation (SD) divided by the mean.
"""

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
# Columns of the table of variables, counted from 0. A line has its name and value in the same ones.
_NAME, _VALUE, _UNIT, _DISTRIBUTION, _COV, _SD = range(1, 7)
_LARGEST_COV = 5  # the most that may be typed, as a fraction


@dataclass(frozen=True)
class Input:
    """One input cell, which gets the defined name `in_<name>`.

    Attributes:
        label: the words at the start of its line.
        value: what the cell opens with. It may be a `Formula`, and None leaves it blank.
        low, high: the limits on a typed number, in its `unit`.
        choices: the words of a drop-down list, which then takes the place of the limits.
        format: a spreadsheet's number format, such as "0.0%".
        remark: the grey words at the end of its line.
        wide: whether it is free text that takes the rest of its row. Its name, unit and remark are
            then not shown, and its limits, choices and format are not applied.
        lines: how many lines of text a `wide` input has room for.
    """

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
    wide: bool = False
    lines: int = 2

    @classmethod
    def of(cls, argument: InputSpec, value: float | str | None, **changes: Any) -> Self:
        """Make an input with the name, label, unit and limits or choices of a function's argument.

        `changes` are attributes that replace those, or add to them.
        """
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
        """Make the line for one of a raft's inputs, with its spec's caption, remark and default."""
        value = ("yes" if spec.default else "no") if isinstance(spec, Flag) else spec.default
        own = {"value": value, "label": spec.caption, "remark": spec.remark}
        return cls.of(spec, **own | changes)


@dataclass(frozen=True, kw_only=True)
class VariableInput(Input):
    """A row of the table of random variables.

    Its `value` is the mean. Its scatter is either `cov`, a fraction, or `sd`, in its own unit.
    `lower` and `upper` bound the distribution, whereas `low` and `high` only limit the typed mean.
    """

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
    """Return an `Input` for each of `specs` that is in `group` and is declared to have a cell.

    Args:
        first: the names that lead, in this order. The rest follow in their own order.
        changes: by an input's name, the attributes that replace those taken from its spec.
    """
    in_block = (spec for spec in specs if spec.group is group and spec.has_cell)
    return [
        Input.declared(spec, **(changes or {}).get(spec.name, {}))
        for spec in in_order(in_block, first)
    ]


def inputs(sheet: Sheet, *entries: Input) -> None:
    """Add a line for each input: its label, name, value, unit and remark."""
    for entry in entries:
        row = sheet.take()
        if entry.wide:
            sheet.put_text(row.column(0), entry.label, styles.LABEL)
            sheet.grow(row.top, measure.height_of(entry.lines, styles.INPUT.size))
            box = row.column(_NAME, row.width - _NAME)
            sheet.put(box, entry.value, styles.INPUT, "@", align="left", wrap=True)
            sheet.define(f"in_{entry.name}", box.cell(0))
        else:
            cell = line(sheet, row, entry.label, entry.name, entry.unit, entry.remark)
            _enter(sheet, cell, entry)


def pairs(sheet: Sheet, name: str, entries: Sequence[Input], spare: int = 0) -> Area:
    """Add inputs whose names and values also form the two-column range `in_<name>`, and return it.

    A RAFT_ function takes that range as one argument. The user may type more pairs in the `spare`
    rows.
    """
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
    """Add the table of random variables as `in_<name>`, and return it, header included.

    The sheet must have the columns of `STANDARD`.

    Args:
        spare: the number of empty rows to leave for more variables.
        fixed: whether the variables' labels, names and units are the template's own. Each mean is
            then named `in_<prefix><variable>`. Otherwise the user may rename the variables, so the
            means get no defined names.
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
    validate(sheet, block.below().column(_SD), low=0)
    sheet.define(f"in_{name}", block)
    return block


def _enter(sheet: Sheet, cell: Area, entry: Input, prefix: str | None = "") -> None:
    """Write an input's value and limits. Unless `prefix` is None, name it `in_<prefix><name>`."""
    sheet.put(cell, entry.value, _style(entry.value), entry.format)
    validate(sheet, cell, choices=entry.choices, low=entry.low, high=entry.high, unit=entry.unit)
    if prefix is not None:
        sheet.define(f"in_{prefix}{entry.name}", cell)


def _style(value: object) -> styles.Style:
    """Return the style for an input's cell. A formula is not coloured as something to type in."""
    return styles.CELL if isinstance(value, Formula) else styles.INPUT
