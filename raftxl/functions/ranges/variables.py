"""Reads the `variables` table, which has a row for each variable or constant.

Its columns may come in any order and have many spellings. A row gives its scatter as an sd, in the
unit of its mean, or as a cov, which is the sd over the mean. Where the rows are the arguments of a
built-in limit state, a row may be a *setting*: a word, a flag or a blank, which is not a variable
and is passed to that limit state's function as a fixed argument.
"""

import itertools
import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from raftxl.cells import Cell, Rows, read_number, read_text
from raftxl.errors import BlankInput, ErrorValue, RaftError, quoted, suggestion
from raftxl.functions.arguments import Range
from raftxl.model.input_spec import InputSpec, Number
from raftxl.notices import warn
from raftxl.readers.tables.header_rows import first_header
from raftxl.readers.tables.headings import asides, index_spellings, without_asides
from raftxl.reliability.distributions import CONSTANT, FAMILIES, Variable, triangular_sd
from raftxl.units import PER_CENT, conversion, typed_unit

VARIABLES = Range("variables", "Table with a header row: name, distribution, mean, and cov or sd")

MAX_VARIABLES = 200
LARGEST_PLAIN_COV = 2.0  # from here up, a COV is more likely a percentage

_NOTHING = (None, "-", "–", "—", "n/a", "N/A")  # cells that count as blank
# The columns that are in the variable's own unit.
_QUANTITIES = ("mean", "sd", "lower", "upper", "characteristic")

# Where a table has two spellings of one column, the earlier spelling wins.
_HEADERS = {
    "name": "name names variablename symbol variable variables var randomvariable basicvariable "
    "parameter",
    "distribution": "distribution distributiontype dist distr distrib disttype pdf type",
    "mean": "mean meanvalue average avg μ mu value",
    "cov": "cov coefficientofvariation coeffofvariation coefofvariation coeffofvar cv v",
    "sd": "sd standarddeviation stddev stdev std stddeviation stdv σ sigma",
    "lower": "lower lowerbound lowerlimit min minimum low",
    "upper": "upper upperbound upperlimit max maximum high",
    "characteristic": "characteristic characteristicvalue char charvalue nominal nominalvalue",
}
_COLUMN = index_spellings(_HEADERS)
_DISTRIBUTIONS = {
    spelling: name
    for name, spellings in {
        **{name: name.replace(" ", "") for name in FAMILIES},
        "normal": "normal norm gaussian gauss n",
        "lognormal": "lognormal lognorm logn ln shiftedlognormal",
        "truncated normal": "truncatednormal truncnormal truncnorm truncated normaltruncated",
        "gumbel": "gumbel gumbelmax gumbellargest extremevaluetypei extremetypei ev1 evi typei",
        "exponential": "exponential exp expon shiftedexponential",
        "uniform": "uniform rectangular",
        "triangular": "triangular triangle",
        CONSTANT: "constant const deterministic det fixed",
    }.items()
    for spelling in spellings.split()
}


@dataclass(frozen=True)
class VariableRow:
    """A row of the table.

    Attributes:
        variable: None if the row is a setting.
        keeps_cov: whether its scatter was typed as a cov, which then stays when a study moves the
            mean.
        setting: the word, flag or default that the row gives, if it is a setting.
        distribution: the standard name of the one that was typed, even if the row has no scatter.
    """

    name: str
    variable: Variable | None
    keeps_cov: bool = False
    setting: float | str | None = None
    distribution: str = CONSTANT

    @property
    def key(self) -> str:
        return self.name.casefold()


def read_variables(rows: Rows, arguments: Mapping[str, InputSpec] | None = None) -> list[Variable]:
    """The table's variables and constants, without its settings."""
    return [row.variable for row in read_variable_rows(rows, arguments) if row.variable]


def read_variable_rows(
    rows: Rows, arguments: Mapping[str, InputSpec] | None = None, scattered: Collection[str] = ()
) -> list[VariableRow]:
    """Every row of the table, in order. Captions and blank rows are passed over.

    Args:
        arguments: by lower-case name, the declarations of the rows that have a unit and a range.
        scattered: the rows that get their cov or sd from a study, and so need none here.
    """
    top, columns = find_header(rows)
    percent = {column for column, i in columns.items() if PER_CENT.search(str(rows[top][i]))}
    units = [i for i, cell in enumerate(rows[top]) if str(cell).casefold() in ("unit", "units")]
    found: dict[str, VariableRow] = {}
    for number, cells in enumerate(rows[top + 1 :], top + 2):
        row = {column: cells[i] for column, i in columns.items() if cells[i] not in _NOTHING}
        argument = (arguments or {}).get(str(row.get("name")).casefold())
        is_caption = row.keys() == {"name"} and isinstance(row["name"], str) and not argument
        if row.keys() <= {"distribution"} or is_caption:
            continue
        name = read_text(row.get("name"), f"The name in row {number} of variables")
        if re.fullmatch(r"(.+[!.])?\$?[A-Za-z]+\$?[0-9]+", name):
            name = name.replace("$", "")  # the name is a cell's address, and $B$2 is B2
        key = name.casefold()
        if key in found:
            raise RaftError(
                f"variables has both {quoted(found[key].name)} and {quoted(name)}. "
                "Names ignore letter case, so rename one."
            )
        if isinstance(argument, Number):
            _refuse_mixed_units(name, row, argument.unit, cells[units[0]] if units else None)
            headings = {column: str(rows[top][i]) for column, i in columns.items()}
            _refuse_other_unit_in_headings(name, row, argument.unit, headings)
        if "sd" in row and ("sd" in percent or is_percentage(row["sd"])):
            refuse_relative_sd(name, "mean" in percent or is_percentage(row.get("mean")))
        found[key] = _read_row(
            name, row, argument, in_percent="cov" in percent, needs_scatter=key not in scattered
        )
        if len(found) > MAX_VARIABLES:
            raise RaftError(f"variables has more than {MAX_VARIABLES} rows, which is the limit.")
    if not found:
        raise RaftError("variables has a header but no rows below it.")
    return list(found.values())


def read_distribution(cell: Cell, name: str) -> str:
    """The standard name of the distribution in a cell. `name` is the variable's, for messages."""
    text = read_text(cell, f"The distribution of {name}")
    spelling = re.sub(r"[\W_]", "", text.casefold()).removesuffix("distribution")
    if spelling not in _DISTRIBUTIONS:
        raise RaftError(
            f"The distribution of {name} is {quoted(text)}, which is unknown. "
            f"{suggestion(text, [*FAMILIES, CONSTANT])}"
        )
    return _DISTRIBUTIONS[spelling]


def read_cov(cell: Cell, name: str, in_percent: bool = False) -> float:
    """A COV as a fraction. `in_percent` says that its column's heading has a % sign.

    For 10%, a user types 0.1 under `cov`, or 10 under `COV (%)`. A value that could be meant either
    way is refused: one between 0 and 1 under a % sign, or one of 2 or more without it. Text such as
    "10%" is accepted under either heading.
    """
    what = f"The cov of {name}"
    cov = read_number(cell, what)
    if cov < 0:
        raise RaftError(f"{what} is {cov:g}, but it cannot be negative.")
    if is_percentage(cell):
        return cov
    if in_percent and 0 < cov < 1:
        raise RaftError(
            f"{what} is {cov:g} under a % heading, which is ambiguous: {cov:g}% or {cov:.0%}? "
            "Take the % out of the heading and give a fraction."
        )
    if not in_percent and cov >= LARGEST_PLAIN_COV:
        raise RaftError(
            f"{what} is {cov:g}, which is ambiguous: a COV is a fraction. "
            f"Type {cov / 100:g} for {cov:g}%, or give the sd."
        )
    if not in_percent and cov > 1:
        warn(f"{what} is {cov:g}, which is taken as {cov:.0%}.")
    return cov / 100 if in_percent else cov


def find_header(rows: Rows) -> tuple[int, dict[str, int]]:
    """The index of the header row, and the index of each known column in it, by standard name."""
    top = first_header(rows, _is_header)
    if top is None:
        raise RaftError(
            "variables has no header row. Include the row with name, distribution, mean, and cov "
            "or sd."
        )
    ranked = _known_headings(rows[top])
    # Each column takes its best-ranked heading. Two headings that tie for that are refused.
    columns = {column: index for column, _, index in reversed(ranked)}
    for first, second in itertools.pairwise(ranked):
        if first[:2] == second[:2] and columns[first[0]] == first[2]:
            raise RaftError(f"variables has two {first[0]} columns. Keep one.")
    if "mean" not in columns and "lower" not in columns:
        raise RaftError("variables has no mean column. Head one column with mean.")
    return top, columns


def _is_header(row: list[Cell]) -> bool:
    columns = {column for column, _, _ in _known_headings(row)}
    return "name" in columns and len(columns) > 1


def _known_headings(row: list[Cell]) -> list[tuple[str, int, int]]:
    """Each known heading as (standard name, rank of its spelling, index in the row), sorted."""
    return sorted(
        (*_COLUMN[spelling], index)
        for index, cell in enumerate(row)
        if isinstance(cell, str) and (spelling := _spelling(cell)) in _COLUMN
    )


def _spelling(heading: str) -> str:
    """The heading as `_HEADERS` spells it: "Mean value, μ (kN)" gives "meanvalue"."""
    words = PER_CENT.sub("", without_asides(heading[:100].casefold()))
    return re.sub(r"[\W_]|(?<=[a-z])[ ,]*[μσ]", "", words).rstrip("μσ") or words.strip()


def is_percentage(cell: Cell) -> bool:
    return isinstance(cell, str) and "%" in cell


def refuse_relative_sd(name: str, mean_is_percentage: bool = False) -> None:
    """Refuse an sd that is given as a percentage, unless its mean is a percentage too."""
    if not mean_is_percentage:
        raise RaftError(
            f"The sd of {name} is a percentage, but an sd has the unit of its mean. "
            "Give a percentage as a cov."
        )


def _refuse_mixed_units(name: str, row: Mapping[str, Cell], unit: str, stated: Cell) -> None:
    """Refuse a number with no unit in a row that elsewhere names a unit other than `unit`.

    The number would be read in `unit`, which the user cannot have meant. `stated` is the row's cell
    under a heading Unit.
    """
    cells = [row[column] for column in _QUANTITIES if row.get(column)]
    beside = [str(stated), *(typed_unit(cell) for cell in cells if isinstance(cell, str))]
    _refuse_bare_numbers(name, row, unit, beside, "its row")


def _refuse_other_unit_in_headings(
    name: str, row: Mapping[str, Cell], unit: str, headings: Mapping[str, str]
) -> None:
    """Refuse a number with no unit where a heading, such as "mean (GPa)", contradicts `unit`.

    A unit in the mean's heading may be meant for the sd too, so it applies to the whole row.
    """
    named = [aside for column in _QUANTITIES for aside in asides(headings.get(column, ""))]
    _refuse_bare_numbers(name, row, unit, named, "a heading")


def _refuse_bare_numbers(
    name: str, row: Mapping[str, Cell], unit: str, stated: list[str], where: str
) -> None:
    """Refuse the row's first number with no unit, if a `stated` unit differs in size from `unit`.

    `where` tells the user where that unit stands.
    """
    others = [each for each in stated if conversion(each, unit) not in (None, 1.0)]
    for column in _QUANTITIES:
        cell = row.get(column)
        if others and cell and not isinstance(cell, ErrorValue) and not typed_unit(str(cell)):
            raise RaftError(
                f"The {column} of {name} is {quoted(cell)}, which is read in {unit}, but {where} "
                f"says {others[0]}. Type the unit after each number, or give the row in {unit}."
            )


def _read_row(
    name: str,
    row: Mapping[str, Cell],
    argument: InputSpec | None,
    in_percent: bool,
    needs_scatter: bool,
) -> VariableRow:
    """One row, from its filled cells by column.

    A uniform or triangular variable with both bounds needs no mean, which is then their middle, and
    no scatter, which then follows from them.

    Args:
        argument: its declaration, if it has one.
        in_percent: whether the heading of the cov column has a % sign.
        needs_scatter: whether a distribution with no cov or sd is refused.
    """
    unit = argument.unit if isinstance(argument, Number) else None
    if "cov" in row and "sd" in row:
        raise RaftError(f"{name} has both a cov and an sd. Clear one.")
    if argument and _is_setting(argument, row):
        return VariableRow(name, None, setting=argument.read(row.get("mean"), name))
    mean, sd, lower, upper, characteristic = (
        read_number(row[column], f"The {column} of {name}", unit) if column in row else None
        for column in _QUANTITIES
    )
    cov = read_cov(row["cov"], name, in_percent) if "cov" in row else None
    distribution = CONSTANT
    if "distribution" in row or cov or sd:
        distribution = read_distribution(row.get("distribution"), name)
    if distribution in ("uniform", "triangular") and lower is not None and upper is not None:
        if lower >= upper:
            raise RaftError(f"The lower bound of {name}, {lower:g}, must be below {upper:g}.")
        mean = (lower + upper) / 2 if mean is None else mean
        if cov is None and sd is None:
            uniform = distribution == "uniform"
            sd = (upper - lower) / math.sqrt(12) if uniform else triangular_sd(mean, lower, upper)
    if mean is None:
        raise BlankInput(f"The mean of {name} is blank. Give it a value.")
    if isinstance(argument, Number):
        argument.check(mean, f"The mean of {name}")
    if cov is None and sd is None and distribution != CONSTANT and needs_scatter:
        raise RaftError(
            f"{name} is {distribution} but has no cov or sd. Give its scatter, or make its "
            "distribution constant."
        )
    if cov is not None:
        sd = sd_from_cov(name, mean, cov)
    variable = Variable(name, distribution, mean, sd or 0.0, lower, upper, characteristic)
    _note_truncation(variable)
    return VariableRow(name, variable, keeps_cov=cov is not None, distribution=distribution)


def sd_from_cov(name: str, mean: float, cov: float) -> float:
    """The standard deviation, cov × |mean|. A cov above 0 with a mean of 0 is refused."""
    if cov and not mean:
        raise RaftError(f"{name} has a mean of 0, so a cov gives it no scatter. Give its sd.")
    return cov * abs(mean)


def _is_setting(argument: InputSpec, row: Mapping[str, Cell]) -> bool:
    """Whether the row is a setting: its argument is not a `Number`, or is optional and blank."""
    if not isinstance(argument, Number):
        return True
    left_out = "mean" not in row or (row["mean"] == 0 and argument.zero_is_blank)
    has_scatter = any(row.get(column) for column in ("cov", "sd", "lower", "upper"))
    return left_out and not argument.required and not has_scatter


def _note_truncation(variable: Variable) -> None:
    """Warn if cutting a normal at its bounds moves its mean or its sd by over 5% of the sd."""
    mean, sd = variable.moments()
    if abs(mean - variable.mean) > 0.05 * variable.sd or sd < 0.95 * variable.sd:
        warn(
            f"The mean and sd of {variable.name} describe the normal before it is cut; "
            f"once cut it has mean {mean:.4g} and sd {sd:.4g}."
        )
