"""Compiles the formula of one row of a chain, whose references are to the other rows."""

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
from raftxl.formulas.tree import CellRange, Chain, FunctionCall, Name, Node, TablePart
from raftxl.notices import warn

_ENGLISH = "If formulas are shown in another language, set the program to show them in English."
# These read cells that their text does not name. They are listed in the commoner languages.
_READ_UNNAMED_CELLS = {
    *("INDIRECT", "INDIREKT", "INDIRECTO", "INDIRETO", "INDIRETTO", "ADR.POŚR", "ДВССЫЛ"),
    *("OFFSET", "BEREICH.VERSCHIEBEN", "VERSCHIEBUNG", "DECALER", "DESREF", "DESLOC", "SCARTO"),
    *("VERSCHUIVING", "PRZESUNIĘCIE", "FÖRSKJUTNING", "FORSKYDNING", "СМЕЩ"),
    *("MULTIPLE.OPERATIONS", "TABLE"),
}
_MEASURES = {"ROW": "top", "COLUMN": "left", "ROWS": "height", "COLUMNS": "width"}
_INTERPOLATING = {"FORECAST", "FORECAST.LINEAR", "TREND"}
_OTHER_TRUTHS = "wahr falsch vrai faux verdadero verdadeiro falso vero waar onwaar истина ложь"


class NotYet(Exception):
    """These rows must be compiled first."""

    def __init__(self, keys: Sequence[Key]) -> None:
        self.keys = keys


class CellCompiler(RangeCompiler):
    def __init__(
        self, chain: ChainRows, done: Mapping[Key, Term | RaftError], models: Builders
    ) -> None:
        super().__init__({**LOOKUPS, **SHEET_FUNCTIONS, **models})
        self._chain, self._done = chain, done
        self._row, self._bound = chain.margin, dict[str, Value]()
        self._known = _Either(chain.rows, done)
        self._surveys: dict[Key, tuple[list[Key], bool, bool]] = {}
        self.begun: Collection[Key] = ()
        self.interpolates = False

    def begin(self, row: ChainRow, node: Node) -> bool:
        """Turn to a row, and say whether it may depend on a variable."""
        self._row, self.what, self._bound = row, row.label, {}
        self.takes_arrays = (row.formula or "").startswith("{")
        if row.key not in self._surveys:
            self._surveys[row.key] = self._survey(node)
        keys, hides_reads, self.interpolates = self._surveys[row.key]
        self._wait_for(keys)
        return hides_reads or not all(isinstance(self._done[key], Constant) for key in keys)

    def _survey(self, node: Node) -> tuple[list[Key], bool, bool]:
        """The rows that a formula names, whether it may read others, and if it interpolates."""
        nodes = list(tree.walk(node))
        calls = [each for each in nodes if isinstance(each, FunctionCall)]
        names = {call.name for call in calls}
        own = {n for call in calls if call.name in ("LET", "LAMBDA") for n in call.arguments[:-1:2]}
        measured = {id(n) for call in calls if call.name in _MEASURES for n in call.arguments}
        nodes = [each for each in nodes if id(each) not in measured]
        references = [
            n for n in nodes if isinstance(n, Name | CellRange | TablePart) and n not in own
        ]
        keys = [key for each in references for key in self._reads(each, bool(names & {*LOOKUPS}))]
        spans = any(isinstance(each, Chain) and ":" in each.operators for each in nodes)
        return keys, spans or bool(names & _READ_UNNAMED_CELLS), bool(names & _INTERPOLATING)

    def _key(self, node: Name | CellRange | TablePart) -> Key:
        key = key_of(node, self._row.sheet)
        if isinstance(key, str) and node.text.startswith("["):  # Excel's [@load], within its table
            tables = [k for k in self._chain.rows if isinstance(k, str) and k.endswith(f" {key}")]
            key = tables[0] if len(tables) == 1 else key
        if isinstance(key, str):
            local = f"{self._row.sheet}.{key}"
            if local in self._known:
                return local
            if key not in self._known and isinstance(node, Name) and node.sheet:
                key = node.text.casefold()
            row = self._chain.rows.get(key)
            if row and row.formula and key not in self._done:
                target = self._chain.parsed(row)
                if isinstance(target, CellRange) or (isinstance(target, Name) and target.sheet):
                    return self._chain.placed(key_of(target), self._known)
        return self._chain.placed(key, self._known)

    def _reads(self, node: Name | CellRange | TablePart, looks_up: bool) -> list[Key]:
        if _is_elsewhere(node) or node.text.casefold() in ("true", "false"):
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
        if node.text.casefold() in _OTHER_TRUTHS.split():
            return []
        raise lacking(self._row.label, _shown(node))

    def _in_this_row(self, cells: list[Address]) -> list[Address]:
        here = self._row.key
        return [cell for cell in cells if not isinstance(here, Address) or cell.row == here.row]

    def _wait_for(self, keys: Sequence[Key]) -> None:
        if waiting := [key for key in keys if key not in self._done]:
            raise NotYet(waiting)

    def reference(self, node: Name | CellRange | TablePart) -> Value:
        word = node.text.casefold()
        if word in self._bound or word in ("true", "false"):
            return self._bound.get(word) or constant(word == "true")
        if _is_elsewhere(node):
            raise BadFormula(
                f"{self.what} mixes a variable with a link to another workbook. "
                "Put the link in a cell of its own."
            )
        key = self._key(node)
        if isinstance(key, str):
            if key not in self._known:
                raise BadFormula(f"{self.what} uses {node.text}, which is unknown. {_ENGLISH}")
            return self._term_of(key)
        area = key if isinstance(key, Area) else Area.at(key)
        if is_in_this_row(node) and isinstance(here := self._row.key, Address):
            area = area.row(here.row - area.top)
        return self.cells(area)

    def cells(self, area: Area) -> Block:
        if area.size == 1 and area.corner in self._known:
            return Block([[self._term_of(area.corner)]], area)
        chain = self._chain
        if not chain.is_whole(area):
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
        if key not in self._done:
            raise NotYet([key])
        if isinstance(term := self._done[key], RaftError):
            raise term
        return term

    def one_of(self, block: Block) -> Term:
        """A range gives the cell that is in line with the formula's own."""
        area, here = block.area, self._row.key
        if area and isinstance(here, Address):
            row = 0 if block.height == 1 else here.row - area.top
            column = 0 if block.width == 1 else here.column - area.left
            if 0 <= row < block.height and 0 <= column < block.width:
                return block.rows[row][column]
        return super().one_of(block)

    def setting(self, node: Node) -> Node:
        if node is None or isinstance(node, float | str):
            return node
        term = self.term(node)
        return term.text if isinstance(term, TextConstant) else None if term is BLANK else node

    def call(self, call: FunctionCall) -> Value:
        match call.name, call.arguments:
            case "LET", (*pairs, result):
                before = dict(self._bound)
                for name, value in zip(pairs[::2], pairs[1::2], strict=False):
                    self._bound[getattr(name, "text", "").casefold()] = self.block(value)
                found, self._bound = self.value(result), before
                return found
            case "INDIRECT", (address,) if isinstance(text := self.term(address), TextConstant):
                node = tree.parse(text.text, f"INDIRECT in {self.what}", decimal_comma=False)
                if isinstance(node, Name | CellRange | TablePart):
                    self._wait_for(self._reads(node, False))
                    return self.reference(node)
            case name, (Name() | CellRange(),) | () if name in _MEASURES:
                key = self._key(call.arguments[0]) if call.arguments else self._row.key  # type: ignore[arg-type]
                if not isinstance(key, str):
                    area = key if isinstance(key, Area) else Area.at(key)
                    if area.size == 1 or name.endswith("S"):
                        return constant(getattr(area, _MEASURES[name]))
            case "OFFSET", (_, _, _, *_):
                return offset(self, call.arguments)
            case ":", (first, last):
                return between(self, self.value(first), self.value(last))
        return super().call(call)

    def can_read(self, cell: Address) -> bool:
        return cell in self._known and cell not in self.begun

    def unknown_function(self, name: str) -> RaftError:
        return BadFormula(
            f"{self.what} calls {name}, which a chain cannot work out for its variables. Rewrite "
            f"it, or give the call a cell of its own if it needs no variable. {_ENGLISH}"
        )


class _Either:
    """Holds what either mapping does."""

    def __init__(self, *mappings: Collection[Key]) -> None:
        self._first, self._second = mappings

    def __contains__(self, key: object) -> bool:
        return key in self._first or key in self._second


def _is_elsewhere(node: Name | CellRange | TablePart) -> bool:
    return not isinstance(node, TablePart) and "[" in node.sheet


def _shown(node: Name | CellRange | TablePart) -> str:
    sheet = "" if isinstance(node, TablePart) else node.sheet
    return f"{sheet}!{node.text}" if sheet else node.text
