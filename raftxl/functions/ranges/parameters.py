"""The parameter of a study: a row's mean ("k"), its COV ("k.cov") or its sd ("k.sd").

A study, such as a sweep, finds β for several values of its parameters. Each value makes a case,
in which some rows of the variables table are changed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from raftxl.cells import Cell, read_number
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.functions.ranges.limit_state import Changes, TypedLimitState
from raftxl.functions.ranges.variables import (
    VariableRow,
    is_percentage,
    read_cov,
    refuse_relative_sd,
    sd_from_cov,
)
from raftxl.model.input_spec import Number
from raftxl.reliability.distributions import CONSTANT, Variable, triangular_sd

_PARTS = ("mean", "cov", "sd")


def parameter_key(text: str) -> str:
    """The lower-case name of the row that a parameter belongs to."""
    name, _, part = text.casefold().replace("$", "").rpartition(".")
    return name.strip() if name and part.strip() in _PARTS else text.casefold().replace("$", "")


@dataclass(frozen=True)
class Parameter:
    """One figure of the variables table that a study varies.

    Attributes:
        text: its name as the user typed it.
        row: the row that it belongs to.
        part: "mean", "cov" or "sd".
        unit: the unit of the row's mean, or None if that is not declared.
    """

    text: str
    row: VariableRow
    part: str
    unit: str | None

    @classmethod
    def find(cls, text: str, limit_state: TypedLimitState) -> Self:
        """The parameter that `text` names. It is refused if β could not depend on it."""
        key, rows = parameter_key(text), {row.key: row for row in limit_state.rows}
        if key not in rows:
            known = [row.name + part for part in ("", ".cov", ".sd") for row in rows.values()]
            raise RaftError(
                f"The parameter {quoted(text)} is not in variables. {suggestion(text, known)}"
            )
        row, part = rows[key], text.casefold().replace("$", "")[len(key) :].strip(". ") or "mean"
        if key not in limit_state.formula.used:
            raise RaftError(f"limit_state does not use {row.name}, so β cannot depend on it.")
        if part != "mean" and row.distribution == CONSTANT:
            raise RaftError(f"{row.name} is a constant. Give it a distribution to vary its {part}.")
        argument = limit_state.arguments.get(key)
        return cls(text, row, part, argument.unit if isinstance(argument, Number) else None)

    def read(self, cell: Cell, what: str) -> float:
        """One of the values that the parameter is to take. A COV comes back as a fraction."""
        if self.part == "cov":
            return read_cov(cell, self.row.name)
        if self.part == "sd" and is_percentage(cell):
            refuse_relative_sd(self.row.name)
        return read_number(cell, what, self.unit)


def changed(settings: Sequence[tuple[Parameter, float]]) -> Changes:
    """The variables that replace the table's, by key, when each parameter takes its value."""
    parts: dict[str, tuple[VariableRow, dict[str, float]]] = {}
    for parameter, value in settings:
        parts.setdefault(parameter.row.key, (parameter.row, {}))[1][parameter.part] = value
    return {key: _changed_row(row, values) for key, (row, values) in parts.items()}


def _changed_row(row: VariableRow, values: dict[str, float]) -> Variable:
    """The row's variable with a new mean, cov or sd, which `values` gives by those names.

    When only the mean moves, the scatter stays as it was typed: a COV stays a COV, and an sd an sd.
    The exception is a triangular distribution, whose sd follows from its bounds and its new mean.
    Bounds never move, and a characteristic value keeps its ratio to the mean.
    """
    old = row.variable or Variable(row.name, CONSTANT, 0.0)
    mean = values.get("mean", old.mean)
    if "cov" in values or "sd" in values:
        sd = values["sd"] if "sd" in values else sd_from_cov(row.name, mean, values["cov"])
    elif old.distribution == "triangular" and old.lower is not None and old.upper is not None:
        sd = triangular_sd(mean, old.lower, old.upper)  # the bounds stay, and the mode moves
    else:
        scales = row.keeps_cov and old.is_random
        sd = sd_from_cov(row.name, mean, old.sd / abs(old.mean)) if scales else old.sd
    characteristic = old.characteristic
    if characteristic is not None and old.mean:
        characteristic *= mean / old.mean
    return Variable(row.name, old.distribution, mean, sd, old.lower, old.upper, characteristic)
