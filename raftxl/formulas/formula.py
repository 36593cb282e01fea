"""Compiles a limit state that is typed as one formula in the names of its variables.

The result is a *term*, which gives the formula's value over arrays of the variables. MIN, MAX, ABS
and IF are *switches*, and a *piece* is the smooth formula that is left when each is held to one of
its options (see `terms`).
"""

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

# The search for β is run on each piece, so their number is limited.
MAX_PIECES = 256
# The most variables that a range such as B5:B7 may stand for.
MAX_RANGE = 500


class FormulaCompiler(Compiler):
    """A formula such as "R - G - Q", which is compiled as the object is made.

    Args:
        tree: the parsed formula.
        inputs: the name as typed of each variable that may vary, by its key (the name in lower
            case).
        constants: the fixed number, text or blank of each other name, by key.
        models: the builders of the RAFT_ functions that the formula may call.

    Attributes:
        root: the term of the whole formula.
        used: the keys of the inputs and constants that the formula names.
        piece_count: the number of smooth pieces, or 0 if the formula has no switch. Any beyond the
            first `MAX_PIECES` are dropped.
    """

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
        """The term for a variable, a constant, TRUE or FALSE. Anything else is refused."""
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
        """The number that a text in quotes spells. Any other text raises an error."""
        return Constant(np.float64(parse_number(text, None, what="Text in limit_state")))

    def setting(self, node: Node) -> Node:
        """The value of the constant that a node names, or else the node itself."""
        if isinstance(node, Name) and not node.sheet and node.text.casefold() in self._constants:
            self.used.add(node.text.casefold())
            return self._constants[node.text.casefold()]
        return node

    def call(self, call: FunctionCall) -> Value:
        """Compile a call, with each range among its arguments written out as names."""
        arguments = tuple(each for argument in call.arguments for each in _names_in_range(argument))
        return super().call(FunctionCall(call.name, arguments))


def _names_in_range(node: Node) -> list[Node]:
    """The names in a range, so that B5:B7 means the variables B5, B6 and B7.

    Any node but a range is returned as a list of one.
    """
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
