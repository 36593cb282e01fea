"""Compiles the formula of one row of a chain, whose references are to the other rows.

A chain lists the cells from which a margin is calculated. Each of its rows is a cell, a defined
name or a range, and is identified by a *key* (see `chain_rows`). A *term* is a compiled part of a
formula, and a *block* is a grid of terms.
"""

from collections.abc import Collection, Mapping, Sequence

from raftxl.errors import BadFormula, RaftError
from raftxl.formulas import tree
from raftxl.formulas.addresses import LAST_COLUMN, LAST_ROW, Address, Area
from raftxl.formulas.blocks import Block, Value
from raftxl.formulas.chain_rows import ChainRow, ChainRows, Key, is_in_this_row, key_of, lacking
from raftxl.formulas.compiler import Builders
from raftxl.formulas.lookups import LOOKUPS
from raftxl.formulas.moving_ranges import MAX_RANGE, RangeCompiler, between, offset
from raftxl.formulas.sheet_functions import SHEET_FUNCTIONS
from raftxl.formulas.terms import BLANK, Constant, Term, TextConstant, constant
from raftxl.formulas.tree import CellRange, FunctionCall, Name, Node, OperatorRun, TablePart
from raftxl.notices import warn

_USE_ENGLISH = "If formulas are shown in another language, set the program to show them in English."
# Functions that read cells which the formula does not name: INDIRECT and OFFSET, in the commoner
# languages, and what-if tables.
_READ_UNNAMED_CELLS = {
    *("INDIRECT", "INDIREKT", "INDIRECTO", "INDIRETO", "INDIRETTO", "ADR.POŚR", "ДВССЫЛ"),
    *("OFFSET", "BEREICH.VERSCHIEBEN", "VERSCHIEBUNG", "DECALER", "DESREF", "DESLOC", "SCARTO"),
    *("VERSCHUIVING", "PRZESUNIĘCIE", "FÖRSKJUTNING", "FORSKYDNING", "СМЕЩ"),
    *("MULTIPLE.OPERATIONS", "TABLE"),
}
# Functions that give a range's position or size, each with the attribute of `Area` that holds it.
_MEASURES = {"ROW": "top", "COLUMN": "left", "ROWS": "height", "COLUMNS": "width"}
_INTERPOLATING = {"FORECAST", "FORECAST.LINEAR", "TREND"}
# TRUE and FALSE in other languages, which must not be reported as names that the chain lacks.
_FOREIGN_TRUE_AND_FALSE = (
    "wahr falsch vrai faux verdadero verdadeiro falso vero waar onwaar истина ложь"
)


class NotYet(Exception):
    """Raised when a formula reads rows that have not been compiled. `keys` lists them.

    The caller compiles those and then tries the formula again. This takes the place of recursion,
    which a long chain would make too deep.
    """

    def __init__(self, keys: Sequence[Key]) -> None:
        self.keys = keys


class CellCompiler(RangeCompiler):
    """Compiles the rows of a chain one at a time: call `begin`, and then `term`.

    Args:
        done: the term of each row that is compiled so far, or the error that compiling it gave. The
            caller adds to it.
        models: the builders of the RAFT_ functions that a formula may call.

    Attributes:
        begun: the keys of the present row and of the rows that are waiting for it. Reading any of
            them would be a circular reference.
        interpolates: whether the present formula calls FORECAST or TREND.
    """

    def __init__(
        self, chain: ChainRows, done: Mapping[Key, Term | RaftError], models: Builders
    ) -> None:
        super().__init__({**LOOKUPS, **SHEET_FUNCTIONS, **models})
        self._chain, self._done = chain, done
        self._row, self._let_variables = chain.margin, dict[str, Value]()
        self._known = _KeyUnion(chain.rows, done)
        self._surveys: dict[Key, tuple[list[Key], bool, bool]] = {}
        self.begun: Collection[Key] = ()
        self.interpolates = False

    def begin(self, row: ChainRow, node: Node) -> bool:
        """Make `row` the present row, and return whether its formula may depend on a variable.

        `node` is its parsed formula. This raises `NotYet` if that names rows that are not compiled.
        """
        self._row, self.what, self._let_variables = row, row.label, {}
        self.takes_arrays = (row.formula or "").startswith("{")  # braces mark an array formula
        if row.key not in self._surveys:
            self._surveys[row.key] = self._survey(node)
        keys, reads_unnamed_cells, self.interpolates = self._surveys[row.key]
        self._wait_for(keys)
        return reads_unnamed_cells or not all(isinstance(self._done[key], Constant) for key in keys)

    def _survey(self, node: Node) -> tuple[list[Key], bool, bool]:
        """Look through a formula without compiling it.

        Returns the keys of the rows that it names; whether it may also read cells that it does not
        name, as OFFSET does; and whether it interpolates.
        """
        nodes = list(tree.walk(node))
        calls = [each for each in nodes if isinstance(each, FunctionCall)]
        names = {call.name for call in calls}
        # The names that LET declares, and the ranges that are only measured, are not read.
        declared_names = {
            n for call in calls if call.name in ("LET", "LAMBDA") for n in call.arguments[:-1:2]
        }
        measured = {id(n) for call in calls if call.name in _MEASURES for n in call.arguments}
        nodes = [each for each in nodes if id(each) not in measured]
        references = [
            n
            for n in nodes
            if isinstance(n, Name | CellRange | TablePart) and n not in declared_names
        ]
        looks_up = bool(names & {*LOOKUPS})
        keys = [key for each in references for key in self._reads(each, looks_up=looks_up)]
        # A range such as A1:INDEX(…) reads the cells between its two ends.
        spans = any(isinstance(each, OperatorRun) and ":" in each.operators for each in nodes)
        reads_unnamed_cells = spans or bool(names & _READ_UNNAMED_CELLS)
        return keys, reads_unnamed_cells, bool(names & _INTERPOLATING)

    def _key(self, node: Name | CellRange | TablePart) -> Key:
        """The key of the row or the area that a reference in the present formula means."""
        key = key_of(node, self._row.sheet)
        if isinstance(key, str) and node.text.startswith("["):  # Excel's [@load], within its table
            tables = [k for k in self._chain.rows if isinstance(k, str) and k.endswith(f" {key}")]
            key = tables[0] if len(tables) == 1 else key
        if isinstance(key, str):
            # A name that belongs to this sheet hides the workbook's name of the same spelling.
            local = f"{self._row.sheet}.{key}"
            if local in self._known:
                return local
            if key not in self._known and isinstance(node, Name) and node.sheet:
                key = node.text.casefold()
            # A name that only points at cells stands for them, unless a variable has replaced it.
            row = self._chain.rows.get(key)
            if row and row.formula and key not in self._done:
                target = self._chain.parsed(row)
                if isinstance(target, CellRange) or (isinstance(target, Name) and target.sheet):
                    return self._chain.with_sheet(key_of(target), self._known)
        return self._chain.with_sheet(key, self._known)

    def _reads(self, node: Name | CellRange | TablePart, *, looks_up: bool) -> list[Key]:
        """The keys of the rows that a reference reads.

        It raises an error if the chain lacks the name, or may lack a formula among the cells.
        `looks_up` says that the present formula has a lookup. Then, in a chain with no rows for
        ranges, a table that is wholly absent is taken as constant, with a warning.
        """
        if _is_in_other_workbook(node) or node.text.casefold() in ("true", "false"):
            return []
        key = self._key(node)
        if not isinstance(key, Area) and key in self._known:
            return [key]
        if not isinstance(key, str):
            area = key if isinstance(key, Area) else Area.at(key)
            held = self._chain.within(area)
            if self._chain.has_its_formulas(area):
                return [*(self._in_this_row(held) if is_in_this_row(node) else held)]
            if looks_up and area.size > 1 and not (held or self._chain.ranges):
                warn(f"The chain lacks {node.text}, which is taken to depend on no variable.")
                return []
        if node.text.casefold() in _FOREIGN_TRUE_AND_FALSE.split():
            return []
        raise lacking(self._row.label, _shown(node))

    def _in_this_row(self, cells: list[Address]) -> list[Address]:
        """Those cells that lie on the same row of the sheet as the present formula."""
        here = self._row.key
        return [cell for cell in cells if not isinstance(here, Address) or cell.row == here.row]

    def _wait_for(self, keys: Sequence[Key]) -> None:
        """Raise `NotYet` if any of these rows has still to be compiled."""
        if waiting := [key for key in keys if key not in self._done]:
            raise NotYet(waiting)

    def reference(self, node: Name | CellRange | TablePart) -> Value:
        """The term or block for a variable of LET, TRUE or FALSE, a defined name, or cells."""
        word = node.text.casefold()
        if word in self._let_variables or word in ("true", "false"):
            return self._let_variables.get(word) or constant(word == "true")
        if _is_in_other_workbook(node):
            raise BadFormula(
                f"{self.what} mixes a variable with a link to another workbook. "
                "Put the link in a cell of its own."
            )
        key = self._key(node)
        if isinstance(key, str):
            if key not in self._known:
                raise BadFormula(f"{self.what} uses {node.text}, which is unknown. {_USE_ENGLISH}")
            return self._term_of(key)
        area = key if isinstance(key, Area) else Area.at(key)
        if is_in_this_row(node) and isinstance(here := self._row.key, Address):
            area = area.row(here.row - area.top)
        return self.cells(area)

    def cells(self, area: Area) -> Block:
        """The terms of an area's cells. Whole columns and rows are cut at the chain's last cell."""
        if area.size == 1 and area.corner in self._known:
            return Block([[self._term_of(area.corner)]], area)
        chain = self._chain
        if not chain.has_every_filled_cell(area):
            raise lacking(self.what, f"the values of {area.a1}")
        if area.bottom == LAST_ROW:
            area = area.cut_at(max(area.top, chain.last_row))
        if area.right == LAST_COLUMN:
            area = area.cut_at(LAST_ROW, max(area.left, chain.last_column))
        if area.size > MAX_RANGE:
            raise BadFormula(f"{self.what} uses a range of more than {MAX_RANGE:,} cells.")
        self._wait_for(chain.within(area))
        rows = [[self._term_of(c) if c in self._done else BLANK for c in r] for r in area.rows()]
        return Block(rows, area)

    def _term_of(self, key: Key) -> Term:
        """A row's term. If the row could not be compiled, its error is raised now."""
        if key not in self._done:
            raise NotYet([key])
        if isinstance(term := self._done[key], RaftError):
            raise term
        return term

    def one_of(self, block: Block) -> Term:
        """The cell of a range that is in line with the formula's own (implicit intersection)."""
        area, here = block.area, self._row.key
        if area and isinstance(here, Address):
            row = 0 if block.height == 1 else here.row - area.top
            column = 0 if block.width == 1 else here.column - area.left
            if 0 <= row < block.height and 0 <= column < block.width:
                return block.rows[row][column]
        return super().one_of(block)

    def setting(self, node: Node) -> Node:
        """The fixed text that a node gives, or None for a blank cell, or else the node itself."""
        if node is None or isinstance(node, float | str):
            return node
        term = self.term(node)
        if isinstance(term, TextConstant):
            return term.text
        return None if term is BLANK else node

    def call(self, call: FunctionCall) -> Value:
        """Compile a call. Functions that need names or addresses, not values, are handled here."""
        match call.name, call.arguments:
            case "LET", (*pairs, result):
                before = dict(self._let_variables)
                for name, value in zip(pairs[::2], pairs[1::2], strict=False):
                    self._let_variables[getattr(name, "text", "").casefold()] = self.block(value)
                found, self._let_variables = self.value(result), before
                return found
            case "INDIRECT", (address,) if isinstance(text := self.term(address), TextConstant):
                node = tree.parse(text.text, f"INDIRECT in {self.what}", decimal_comma=False)
                if isinstance(node, Name | CellRange | TablePart):
                    self._wait_for(self._reads(node, looks_up=False))
                    return self.reference(node)
            case name, (Name() | CellRange(),) | () if name in _MEASURES:
                key = self._key(call.arguments[0]) if call.arguments else self._row.key  # type: ignore[arg-type]
                if not isinstance(key, str):
                    area = key if isinstance(key, Area) else Area.at(key)
                    if area.size == 1 or name in ("ROWS", "COLUMNS"):
                        return constant(getattr(area, _MEASURES[name]))
            case "OFFSET", (_, _, _, *_):
                return offset(self, call.arguments)
            case ":", (first, last):
                return between(self, self.value(first), self.value(last))
        return super().call(call)

    def can_read(self, cell: Address) -> bool:
        """Whether the chain holds the cell, and the cell is not among the rows in `begun`."""
        return cell in self._known and cell not in self.begun

    def unknown_function(self, name: str) -> RaftError:
        return BadFormula(
            f"{self.what} calls {name}, which a chain cannot work out for its variables. Rewrite "
            f"it, or give the call a cell of its own if it needs no variable. {_USE_ENGLISH}"
        )


class _KeyUnion:
    """The union of two collections of keys, for use with `in`. It sees later changes to both."""

    def __init__(self, *mappings: Collection[Key]) -> None:
        self._first, self._second = mappings

    def __contains__(self, key: object) -> bool:
        return key in self._first or key in self._second


def _is_in_other_workbook(node: Name | CellRange | TablePart) -> bool:
    """Whether the reference is to another workbook, as [Book2]Sheet1!A1 is."""
    return not isinstance(node, TablePart) and "[" in node.sheet


def _shown(node: Name | CellRange | TablePart) -> str:
    """The reference as a message shows it, with its sheet."""
    sheet = "" if isinstance(node, TablePart) else node.sheet
    return f"{sheet}!{node.text}" if sheet else node.text
