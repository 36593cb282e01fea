"""The limit states that one word names, such as `plate`.

Each stands for a formula that calls one RAFT_ function, and takes that function's arguments from
the rows of the variables table that have their names.
"""

from dataclasses import dataclass

from raftxl.errors import RaftError, quoted, suggestion
from raftxl.formulas.tree import FunctionCall, Name, Node, OperatorRun
from raftxl.functions.ranges.variables import VariableRow
from raftxl.functions.registry import FUNCTIONS
from raftxl.model.input_spec import InputSpec, Number
from raftxl.model.limits import ALLOWABLE_SETTLEMENT

ALLOWABLE = ALLOWABLE_SETTLEMENT.named("allowable").mandatory()
MODEL = Number("model", "Factor on the calculated settlement", "", 0.05, 20).optional(1.0)


@dataclass(frozen=True)
class BuiltInLimitState:
    """The word `name`, and the RAFT_ `function` that it calls.

    A function that gives a margin is itself the limit state. For one that gives a settlement, the
    limit state is allowable − model × settlement, in mm, where `model` is a factor for its error.
    """

    name: str
    function: str

    @property
    def is_settlement(self) -> bool:
        return self.function.endswith("_SETTLEMENT")

    @property
    def arguments(self) -> dict[str, InputSpec]:
        """The declaration of each row that the variables table may have, by lower-case name."""
        extra = (ALLOWABLE, MODEL) if self.is_settlement else ()
        return {
            each.name.casefold(): each for each in (*FUNCTIONS[self.function].arguments, *extra)
        }

    def tree(self, rows: list[VariableRow]) -> Node:
        """The parsed formula that the word stands for. An unknown or missing row is refused."""
        arguments, given = self.arguments, {row.key for row in rows}
        for row in rows:
            if row.key not in arguments:
                raise RaftError(
                    f'variables has a row {quoted(row.name)}, which "{self.name}" does not use. '
                    f"{suggestion(row.name, [each.name for each in arguments.values()])}"
                )
        missing = [
            each.name for key, each in arguments.items() if each.required and key not in given
        ]
        if missing:
            raise RaftError(f'"{self.name}" needs these rows in variables: {", ".join(missing)}.')
        names = [each.name for each in FUNCTIONS[self.function].arguments]
        call = FunctionCall(
            self.function, tuple(Name(n) if n.casefold() in given else None for n in names)
        )
        if not self.is_settlement:
            return call
        settlement = OperatorRun((Name("model"), call), ("*",)) if "model" in given else call
        return OperatorRun((Name("allowable"), settlement), ("-",))


BUILT_IN = {
    **{
        name: BuiltInLimitState(name, f"RAFT_{name.upper()}_SETTLEMENT")
        for name in ("plate", "elastic", "burland")
    },
    **{
        name: BuiltInLimitState(name, f"RAFT_{name.upper()}_MARGIN")
        for name in ("moment", "shear", "punching")
    },
}
