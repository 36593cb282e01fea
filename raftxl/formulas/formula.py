"""A limit state that is typed as one formula, in the names of its variables."""

from collections.abc import Mapping

import numpy as np

from raftxl.errors import RaftError, quoted, suggestion
from raftxl.formulas import terms
from raftxl.formulas.addresses import Area
from raftxl.formulas.blocks import Value
from raftxl.formulas.compiler import Builders, Compiler
from raftxl.formulas.terms import Constant, Term
from raftxl.formulas.tree import CellRange, FunctionCall, Name, Node, TablePart
from raftxl.units import parse_number

MAX_PIECES = 256
MAX_RANGE = 500


class FormulaCompiler(Compiler):
    """A formula over `inputs` and `constants`, whose keys are names in lower case."""

    def __init__(
        self,
        tree: Node,
        inputs: Mapping[str, str],
        constants: Mapping[str, float | str | None],
        models: Builders,
    ) -> None:
        super().__init__(models)
        self._inputs, self._constants = inputs, constants
        self.used: set[str] = set()
        with np.errstate(all="ignore"):
            self.root = self.term(tree)
        pieces = self.root.pieces()[:MAX_PIECES] if self.switches else []
        self.piece_count = len(pieces)
        terms.hold(self.switches, pieces)

    def reference(self, node: Name | CellRange | TablePart) -> Value:
        if not isinstance(node, Name):
            raise RaftError(f"limit_state has the range {node.text} where one value belongs.")
        if node.sheet:
            raise RaftError(
                f"limit_state uses {node.sheet}!{node.text}. Leave out the sheet's name."
            )
        name, key = node.text, node.text.casefold()
        if key in self._inputs:
            self.used.add(key)
            return terms.VariableTerm(key)
        if key in self._constants:
            return self.term(self.setting(node))
        if key in ("true", "false"):
            return Constant(np.float64(key == "true"))
        known = [*self._inputs.values(), *self._constants]
        remedy = f"Write {name.upper()}()." if key == "pi" else suggestion(name, known)
        raise RaftError(f"limit_state uses {quoted(name)}, which is not in variables. {remedy}")

    def text(self, text: str) -> Term:
        return Constant(np.float64(parse_number(text, None, what="Text in limit_state")))

    def setting(self, node: Node) -> Node:
        if isinstance(node, Name) and not node.sheet and node.text.casefold() in self._constants:
            self.used.add(node.text.casefold())
            return self._constants[node.text.casefold()]
        return node

    def call(self, call: FunctionCall) -> Value:
        arguments = tuple(each for argument in call.arguments for each in _spread(argument))
        return super().call(FunctionCall(call.name, arguments))


def _spread(node: Node) -> list[Node]:
    """B5:B7 stands for the variables B5, B6 and B7."""
    if not isinstance(node, CellRange):
        return [node]
    try:
        area = Area.parse("", node.text)
    except ValueError:
        area = None
    if area is None or area.size > MAX_RANGE:
        raise RaftError(
            f"{node.text} in limit_state is no range, or has more than {MAX_RANGE} cells."
        )
    return [Name(cell.a1, node.sheet) for cell in area.cells()]
