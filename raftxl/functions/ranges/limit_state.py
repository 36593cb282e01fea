"""Joins a limit state, its variables and their correlation into a problem for the methods to solve.

The limit state is a margin that is below zero at failure. It may be formula text, a built-in word,
a chain of cells or a Python function. A key is the lower-case name of a row of the variables table.
A study solves many cases, each of which has `changes`: variables that replace some of those rows.
A model is a RAFT_ function that the limit state calls. A chain is a range that lists a sheet's
formulas, from the variables' cells to the margin.
"""

import math
import time
from collections.abc import Collection, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from raftxl.arrays import Floats, Ints, Real
from raftxl.cells import Rows, is_blank, require
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.formulas.chain import CellChain, is_comparison
from raftxl.formulas.equalities import Tests
from raftxl.formulas.formula import FormulaCompiler
from raftxl.formulas.program import Step
from raftxl.formulas.terms import Scope
from raftxl.formulas.tree import Name, Node, parse
from raftxl.functions.ranges.built_in import BUILT_IN
from raftxl.functions.ranges.correlation import read_correlation
from raftxl.functions.ranges.formula_models import models
from raftxl.functions.ranges.python_limit_state import PythonLimitState
from raftxl.functions.ranges.variables import read_variable_rows
from raftxl.functions.steel_grade import Grades
from raftxl.model.input_spec import InputSpec, Number
from raftxl.notices import collect_warnings
from raftxl.reliability.distributions import Variable
from raftxl.reliability.joint import Joint
from raftxl.reliability.problem import OutOfTime
from raftxl.reliability.surface import units

MAX_SECONDS = 60.0  # from when a limit state is compiled; a Python function has no limit

Changes = Mapping[str, Variable]  # rows replaced for one case of a study, by lower-case name


class NothingRandom(RaftError):
    """No variable of the limit state has scatter, as is so on a sheet that is newly attached."""


class _LimitStateArgument(InputSpec):
    """The argument `limit_state`: text in one cell, or a range that holds a chain of cells."""

    def read_range(self, rows: Rows) -> str | Rows:
        if len(rows) * len(rows[0]) > 1 and not is_blank(rows):
            return rows
        content = require(rows[0][0], self.name)
        if not isinstance(content, str):
            raise RaftError(
                f"limit_state is {quoted(content)}, a result and not a formula: the spreadsheet "
                'worked it out before raftxl saw it. Give text in quotes, such as "R - S", or run '
                "raftxl attach to get β for a calculation that is in cells."
            )
        return content


LIMIT_STATE = _LimitStateArgument(
    "limit_state",
    "Formula text that is below zero at failure, a chain of cells, or one of the words "
    + ", ".join(BUILT_IN),
)


Source: TypeAlias = str | Rows  # formula text or a built-in word; or a chain of cells


class TypedLimitState:
    """What a user typed, compiled so that the reliability methods can evaluate it.

    Args:
        source: the limit state.
        variables, correlation: the cells of those two ranges.
        varied: the keys of the rows that may differ between the cases of a study.
        scattered: the keys of those whose cov or sd the study gives.

    Attributes:
        arguments: for a built-in word, the declaration of each row that it takes.
        rows, variables: the table's rows in order, and the variables among them by key.
        formula: the compiled limit state. Its `used` holds the keys that it depends on.
        keys: the variables that the methods see, in the order of their axes.
        positive: the keys of the variables that make sense only above zero.
    """

    def __init__(
        self,
        source: Source | PythonLimitState,
        variables: Rows,
        correlation: Rows | None,
        varied: Collection[str] = (),
        scattered: Collection[str] = (),
    ) -> None:
        limit = math.inf if isinstance(source, PythonLimitState) else MAX_SECONDS
        self._deadline = time.monotonic() + limit
        built_in = BUILT_IN.get(source.lstrip("= ").casefold()) if isinstance(source, str) else None
        tree = parse(source) if isinstance(source, str) and not built_in else None
        self.arguments: Mapping[str, InputSpec] = built_in.arguments if built_in else {}
        self.rows = read_variable_rows(variables, self.arguments, scattered)
        self.variables = {row.key: row.variable for row in self.rows if row.variable}
        # An input is a row that is random or that a study varies. The rest are compiled in as
        # constants.
        inputs = {
            row.key: row.name
            for row in self.rows
            if row.key in varied or (row.variable and row.variable.is_random)
        }
        constants = {
            row.key: row.variable.mean if row.variable else row.setting
            for row in self.rows
            if row.key not in inputs
        }
        # Compile the source, whichever form it has.
        self.formula: FormulaCompiler | CellChain | PythonLimitState
        if isinstance(source, str):
            tree = built_in.tree(self.rows) if built_in else self._vetted(tree)
            self.formula = FormulaCompiler(tree, inputs, constants, models())
        elif isinstance(source, PythonLimitState):
            self.formula = source
        else:
            fixed = {key: self.variables[key].mean for key in constants}
            self.formula = CellChain(source, inputs, fixed, models(), lambda: self._probes(inputs))
        self.piece_count, self.has_models = self.formula.piece_count, self.formula.has_models
        self.positive: Collection[str] = self.formula.positive
        if built_in and built_in.is_settlement:
            self.positive = {*self.positive, "model", "allowable"}
        self._choose_axes(read_correlation(correlation, [row.name for row in self.rows]), inputs)
        # These serve `_check_tests` and `_note_grades`.
        self._tests = Tests(self._steps())
        self._tested: set[frozenset[str]] = set()  # the random variables of each case that passed
        self._grades = Grades()
        self._may_use_grades = self.has_models or isinstance(source, PythonLimitState)

    def _steps(self) -> list[Step]:
        """The formulas that make up the limit state, to be searched for tests of equality."""
        if isinstance(self.formula, FormulaCompiler):
            return [Step("limit_state", "=", self.formula.root)]
        return self.formula.root.steps if isinstance(self.formula, CellChain) else []

    def _note_grades(self, changes: Changes | None) -> None:
        """Evaluate a case at its means, so that each model notes the grade of its steel.

        A blank gamma_s depends on that grade, and must not change as fy is then sampled.
        """
        means = {key: np.atleast_1d(mean) for key, mean in self._means(changes).items()}
        with (
            self._grades.in_force(at_means=True),
            collect_warnings(wanted=False),
            np.errstate(all="ignore"),
        ):
            self.formula.root(Scope(means))
        self._may_use_grades = bool(self._grades)

    def _probes(self, keys: Collection[str]) -> dict[str, Floats]:
        """These variables' values at trial points, as far out as a design point may lie.

        The points lie 2, 4 and 6 standard deviations out, along each axis and in 100 other
        directions.
        """
        axes = np.eye(len(keys))
        others = units(np.random.default_rng(0).standard_normal((100, len(keys))))
        u = np.vstack([radius * each for radius in (2, 4, 6) for each in (axes, -axes, others)])
        return {key: self.variables[key].from_normal(u[:, i]) for i, key in enumerate(sorted(keys))}

    def _vetted(self, tree: Node) -> Node:
        """The parsed formula, unless it is an unknown word or a comparison, which are refused."""
        if isinstance(tree, Name) and tree.text.casefold() not in {row.key for row in self.rows}:
            raise RaftError(
                f"limit_state is {quoted(tree.text)}, which is neither a known word nor a "
                f"variable. {suggestion(tree.text, BUILT_IN)}"
            )
        if is_comparison(tree):
            raise RaftError(
                "limit_state is a comparison, which is never below zero. "
                'Write it as a margin, such as "R - S" for R > S.'
            )
        return tree

    def _choose_axes(self, matrix: Floats | None, inputs: Collection[str]) -> None:
        """Set `keys`, and the correlation among them, from `matrix` [row, row] over the table.

        An input is kept if the limit state uses it or it is correlated with another. They are in
        order of name, so that the order of the table's rows changes no result.
        """
        place = {row.key: index for index, row in enumerate(self.rows)}
        self.keys = sorted(
            key
            for key in inputs
            if key in self.formula.used
            or (matrix is not None and np.count_nonzero(matrix[place[key]]) > 1)
        )
        order = [place[key] for key in self.keys]
        self._pearson = None if matrix is None else matrix[np.ix_(order, order)]

    def joint(self, changes: Changes | None = None) -> Joint:
        """The joint distribution of the variables in `keys`, for one case.

        It also records the case's grades of steel. It raises `NothingRandom` if no variable that
        the limit state uses is random.
        """
        variables = self.variables | dict(changes or {})
        if self._may_use_grades:
            self._note_grades(changes)
        joint = Joint([variables[key] for key in self.keys], self._pearson)
        if not any(self.keys[index] in self.formula.used for index in joint.random):
            raise NothingRandom(
                "Nothing in limit_state is random, so it has no β. "
                "Give at least one of its variables a distribution and a cov or sd."
            )
        return joint

    def check_means(self, changes: Changes | None = None) -> None:
        """Check one case at its means, against the ranges and checks of the models that it calls.

        A limit state that tests a random value for equality, as IF(fck=25, …) does, is refused too.
        """
        for key, variable in (changes or {}).items():
            if isinstance(argument := self.arguments.get(key), Number):
                argument.check(variable.mean, f"The mean of {variable.name}")
        if self.has_models:
            self.evaluate(Scope(self._means(changes), checking=True), 1)
        if self._tests:
            self._check_tests(changes)

    def _check_tests(self, changes: Changes | None) -> None:
        """Refuse a case that tests a random value for equality, which would almost never hold."""
        variables = self.variables | dict(changes or {})
        sds = {key: variables[key].sd for key in self.keys if variables[key].is_random}
        # A study may have thousands of cases. So once a set of random variables has passed, it is
        # checked again only if the limit state has an explicit =, <> or exact lookup.
        if not sds or (frozenset(sds) in self._tested and not self._tests.has_equalities):
            return
        if self._may_use_grades:
            self._note_grades(changes)
        typed = self.formula.typed if isinstance(self.formula, CellChain) else {}
        with (
            self._grades.in_force(at_means=False),
            collect_warnings(wanted=False),
            np.errstate(all="ignore"),
        ):
            found = self._tests.first_isolated(self._means(changes), typed, sds)
        if found:
            name = variables[found.key].name
            raise RaftError(
                f"{found.label} tests for equality a value that varies with {name}, and a value "
                f"with scatter is never exactly equal. Keep {name} fixed, or test a range: use < "
                "and >=, an approximate lookup, or a rounded value."
            )
        self._tested.add(frozenset(sds))

    def _means(self, changes: Changes | None = None) -> dict[str, Real]:
        """Each variable's mean in one case, by key."""
        variables = self.variables | dict(changes or {})
        return {key: np.float64(variable.mean) for key, variable in variables.items()}

    def stepped_lookups(self) -> Sequence[str]:
        """The cells of a chain in which a lookup on a variable makes the margin jump."""
        chain = self.formula
        return chain.root.stepped_lookups(self._means()) if isinstance(chain, CellChain) else ()

    def evaluate(self, scope: Scope, count: int) -> Floats:
        """The margin [count] at the scope's points. It raises `OutOfTime` once the time is up."""
        if time.monotonic() > self._deadline:
            raise OutOfTime(
                f"The calculation was stopped after {MAX_SECONDS:g} seconds. Ask for fewer cases "
                "or samples, or use fewer random variables."
            )
        with self._grades.in_force(at_means=scope.checking):
            value = self.formula.root(scope)
        return np.asarray(value) if np.shape(value) == (count,) else np.full(count, value)

    def at(
        self,
        columns: Sequence[Real],
        count: int,
        piece: Ints | None = None,
        guards: list[Real] | None = None,
    ) -> Floats:
        """The margin [count] at points given as one column of values for each of `keys`.

        A limit state with MIN, MAX or IF is made of smooth pieces. `piece` [count] picks the one to
        evaluate at each point, and `guards` collects the values that are negative where that piece
        applies.
        """
        values = dict(zip(self.keys, columns, strict=True))
        return self.evaluate(Scope(values, piece=piece, guards=guards), count)
