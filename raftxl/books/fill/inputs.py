"""One input of a workbook, and how the value that a user gives for it is read.

It also has `key_of`, which gives the spelling in which names are compared, and the functions that
find the unit in a label or a heading.
"""

import contextlib
import datetime
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from raftxl import cells
from raftxl.cells import Cell
from raftxl.errors import RaftError
from raftxl.formulas.addresses import Address, Area
from raftxl.functions.ranges.variables import is_percentage, read_cov
from raftxl.hosts.headless import Book
from raftxl.model.input_spec import Number
from raftxl.readers.tables.headings import split_heading, unbracketed
from raftxl.readers.tables.numbers import is_number
from raftxl.units import NO_UNIT, is_unit, typed_unit
from raftxl.xlsx.appearance import shows_percent
from raftxl.xlsx.package import Element

MAX_TEXT_LENGTH = 32_767  # a cell's capacity

# The inputs in the job's heading, at the top of a template's first sheet.
JOB_HEADER = ("project", "subject", "job", "by", "checked", "case", "date")

# A number, and then whatever follows it, which may be its unit.
_QUANTITY = re.compile(r"[-+−]?[0-9.,][0-9., ]*(?:[eE][-+]?[0-9]+)?\s*(.*)")
_LONGEST_QUANTITY = 100  # characters that are matched against it, so that long text stays quick


@dataclass(frozen=True)
class Rule:
    """The workbook's own data validation of a cell. The default allows anything.

    Attributes:
        low, high: the limits on a number, in the cell's unit.
        choices: the list from which the value must be, if there is one.
        numeric: whether the value must be a number.
    """

    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()
    numeric: bool = False


@dataclass(frozen=True)
class InputCell:
    """An input that takes one value.

    Attributes:
        name: as `--set` takes it, such as "thickness" or "R.cov".
        unit: "" for a pure number, and None if the workbook does not say.
        column: if it is in a table of variables, which column: "mean", "cov" and so on.
        row: in that case the cells of its row, by column.
        words: lower-case words that it takes in place of a number.
    """

    name: str
    cell: Address
    unit: str | None = None
    rule: Rule = Rule()
    column: str = ""
    row: Mapping[str, Address] = field(default_factory=dict)
    words: tuple[str, ...] = ()

    @property
    def is_text(self) -> bool:
        """Whether it is part of the job's heading, where even "007" is kept as it is typed."""
        return key_of(self.name) in JOB_HEADER

    def read(self, given: object, book: Book) -> Cell:
        """What to write in the cell for a `given` value, which is refused if it does not suit.

        That is a number in the cell's unit, a date as its count of days, a flag, text, or None for
        a blank.
        """
        if "date" in key_of(self.name).split("_") and (day := _date(given)):
            return book.serial(day)
        value, present = cells.to_cell(given), book.constants.get(self.cell)
        if value is None:
            return None
        if isinstance(given, str) and len(given) > MAX_TEXT_LENGTH:
            raise RaftError(
                f"{self.name} is longer than the {MAX_TEXT_LENGTH:,} letters of a cell."
            )
        if cells.is_range(given):
            raise RaftError(f"{self.name} takes one value, not a list.")
        if self.is_text or self.column == "distribution":
            return given.strip() if isinstance(given, str) else cells.read_text(value, self.name)
        if isinstance(present, bool):
            return cells.read_flag(value, self.name)
        if isinstance(value, str) and value.casefold() in self.words:
            return value
        if self.rule.choices:
            return self._choose(value)
        # It is a number if the cell's unit, rule, content or column calls for one, or if the value
        # looks like one. Anything else is text.
        numeric = self.unit or self.rule.numeric or isinstance(present, float)
        if numeric or self.column not in ("", "mean") or _is_quantity(value):
            return self._number(value, book)
        return cells.require(value, self.name)

    def _number(self, value: Cell, book: Book) -> float:
        """The value as a number in the cell's unit. Unless it is a COV, it must meet the rule."""
        if self.column == "cov":  # given as a fraction, even for a column headed in per cent
            cov = read_cov(value, self.name.rpartition(".")[0])
            return 100 * cov if self.unit == "%" else cov
        number = cells.read_number(value, self.name, self.unit)
        if self.unit == "%" and not shows_percent(book, self.cell):  # the cell holds 10 for 10%
            number *= 100 if is_percentage(value) else 1
        elif self.unit == "%" and number and not is_percentage(value):
            raise RaftError(
                f"{self.name} is {number:g}, which is ambiguous in a cell formatted as a "
                "percentage. Type the % sign, as in 15%."
            )
        return Number(self.name, "", self.unit or "", self.rule.low, self.rule.high).check(number)

    def _choose(self, value: Cell) -> Cell:
        """The one of the rule's choices that the value means, as the list spells it."""
        choices = {choice.casefold(): choice for choice in self.rule.choices}
        if choices.keys() == {"yes", "no"}:
            value = "yes" if cells.read_flag(value, self.name) else "no"
        if self.unit and _is_quantity(value):
            value = cells.read_number(value, self.name, self.unit)
        choice = choices[cells.read_keyword(value, self.name, list(choices))]
        return float(choice) if re.fullmatch(r"-?[0-9]+\.?[0-9]*", choice) else choice


def key_of(name: str) -> str:
    """A name's *key*, by which names are compared: lower case, with "_" for spaces and full stops.

    So "k.cov" matches the defined name k_cov.
    """
    return re.sub(r"[\s._]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_")


def known_unit(text: Cell) -> str | None:
    """The unit that a label such as "kPa" or "(mm)" states: "" for "–", and None if unknown."""
    unit = unbracketed(text) if isinstance(text, str) else ""
    if not unit:
        return None
    if unit in NO_UNIT:
        return ""
    return unit if is_unit(unit) else None


def stated_unit(text: Cell) -> str | None:
    """As `known_unit`, with "%" as well."""
    return "%" if isinstance(text, str) and unbracketed(text) == "%" else known_unit(text)


def split_known_unit(heading: str) -> tuple[str, str | None]:
    """The name and the unit in a heading such as "thickness (mm)" or "COV [%]".

    Brackets that hold anything but a known unit stay in the name, and the unit is then None.
    """
    name, typed = split_heading(heading)
    unit = stated_unit(typed)
    return (heading.strip(), None) if unit is None else (name, unit)


def is_bare_number(value: Cell) -> bool:
    """Whether the value is a number with no unit, even one that is typed as text."""
    if isinstance(value, str):
        return is_number(value) and not typed_unit(value)
    return type(value) is float


def with_unit(value: Cell, unit: str | None, name: str) -> Cell:
    """A bare number joined to its `unit` as text, such as "2.5 m". Any other value is unchanged.

    `name` is the input that it is for. A COV between 0 and 1 whose unit is "%" is refused, since
    0.15 could mean 0.15% or 15%.
    """
    if not unit or not is_bare_number(value):
        return value
    if unit == "%" and (key := key_of(name)).endswith("cov"):
        variable = name[: len(key) - len("cov")].rstrip("._ ")
        read_cov(value, variable, in_percent=True)  # called only for its check
    return f"{value} {unit}"


def read_rules(book: Book) -> list[tuple[Area, Rule]]:
    """Each data validation that refuses a value, with its cells.

    One whose limits or choices are calculated, and not typed in, is left out.
    """
    rules = []
    for sheet, part in book.sheets.items():
        if b"dataValidation" in book.package.parts[part]:
            for element in book.package.xml(part).iterfind("{*}dataValidations/{*}dataValidation"):
                with contextlib.suppress(ValueError, IndexError):
                    areas = [Area.parse(sheet, a1) for a1 in element.get("sqref", "").split()]
                    rules += [(area, rule) for rule in _rule(element) for area in areas]
    return rules


def _rule(element: Element) -> Iterator[Rule]:
    """Yield the rule in one dataValidation of a sheet's XML, or nothing if it cannot be applied.

    A rule is looser than the validation in two ways: it always allows a limit itself, and it does
    not require a whole number.
    """
    refuses = element.get("showErrorMessage") in ("1", "true")
    if not refuses or element.get("errorStyle", "stop") != "stop":
        return
    limits = [each.text or "" for each in element]
    operator = element.get("operator", "between")
    if element.get("type") == "list" and re.fullmatch(r'"[^"]+"', limits[0]):
        yield Rule(choices=tuple(choice.strip() for choice in limits[0][1:-1].split(",")))
    elif element.get("type") in ("decimal", "whole"):
        if operator == "between":
            yield Rule(float(limits[0]), float(limits[1]), numeric=True)
        elif operator.startswith("greaterThan"):
            yield Rule(low=float(limits[0]), numeric=True)
        elif operator.startswith("lessThan"):
            yield Rule(high=float(limits[0]), numeric=True)


def _is_quantity(value: Cell) -> bool:
    """Whether the value is a number, or text that is meant as one, such as "20 GPa" or "5%".

    "007" and "3 Mill Lane" are not.
    """
    if not isinstance(value, str):
        return type(value) is float
    match = _QUANTITY.fullmatch(value[:_LONGEST_QUANTITY])
    if match is None or re.match("0[0-9]", value) or not re.search("[0-9]", value):
        return False
    return match[1] in ("", "%") or bool(known_unit(match[1]))


def _date(given: object) -> datetime.date | None:
    """The date that is given as such, or as text like "2025-03-31", or else None."""
    if isinstance(given, str) and re.fullmatch(r"\s*[0-9]{4}-[0-9]{2}-[0-9]{2}\s*", given):
        with contextlib.suppress(ValueError):
            return datetime.date.fromisoformat(given.strip())
    return given if isinstance(given, datetime.date) else None
