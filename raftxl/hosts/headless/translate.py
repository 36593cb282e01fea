"""Rewrites a cell's formula so that the engine gives what a spreadsheet program would.

The *engine* is formualizer, and its references are plain addresses. Names, tables, implicit
intersection and arrays in the place of single values are all settled here. The new formula calls
*helpers*, which are Python functions with names such as KEEP_ (see `helpers` and `adapters`).

A *term* is a translated part of a formula. A *kind* is a letter for what a place in a formula
takes: "v" one value, "r" a range, "n" a range or a number, and "a" an array (see `signatures`).
*Implicit intersection* is Excel's rule that, outside an array formula, a range given for one value
stands for its cell in the formula's own row or column.
"""

from dataclasses import dataclass, field, replace

from raftxl.errors import suggestion
from raftxl.formulas.addresses import Address, Area
from raftxl.formulas.syntax import (
    UNREADABLE,
    Call,
    Expression,
    Token,
    Uncalculable,
    as_text,
    as_typed,
    parse,
    split,
)
from raftxl.functions import why_cell
from raftxl.functions.registry import FUNCTIONS, ScalarFunction
from raftxl.hosts.headless import references, rewrites, signatures
from raftxl.hosts.headless.terms import Translated, ValueShape, ordinary_call
from raftxl.xlsx.book import Book, StoredFormula

MAX_FORMULA_TERMS = 10_000  # with its names written out; Excel's longest formula has 8,192 letters

_COMPARISONS = ("=", "<>", "<", ">", "<=", ">=")
_ARITHMETIC = ("+", "-", "*", "/", "^", "%")
_POWER_OPERATOR = Token("operator", "^")
# These can tell how long a range is, so a whole column must not be cut short for them.
_NEED_WHOLE_RANGES = ("COUNTBLANK", "INDEX", "OFFSET")
# The functions that AGGREGATE stands for, by its first argument.
_RANKING = {"14": "LARGE", "15": "SMALL", "16": "PERCENTILE", "17": "QUARTILE"}


@dataclass
class Translation:
    """One cell's formula as the engine gets it.

    Attributes:
        text: the formula, with its "=".
        reads: the areas that it names.
        reads_more: whether it may read cells that only calculating can tell, as INDIRECT does.
        terms: a measure of its size, which may not exceed `MAX_FORMULA_TERMS`. Each token and each
            call counts 1, and long text that is written out again counts more.
        macro: the name of a function of the user's own that it calls, if any. Only their
            spreadsheet program can run that.
        starts_afresh: whether each evaluation first drops what the helpers noted in the one before.
    """

    text: str = ""
    reads: list[Area] = field(default_factory=list)
    reads_more: bool = False
    terms: int = 0
    macro: str = ""
    starts_afresh: bool = False


def translate(book: Book, here: Address, formula: StoredFormula, number: int) -> Translation:
    """The translation of the formula in the cell `here`. It raises `Uncalculable` if there is none.

    `number` identifies the cell to the helpers that report on it.
    """
    if formula.kind == "data table":
        raise Uncalculable("it is a what-if data table")
    result = Translation()
    plain = formula.kind == "plain"
    scope = TranslationScope(book, here, formula.written_at, number, result, array=not plain)
    try:
        tree = parse(formula.text)
        if not tree:
            raise Uncalculable("its formula is missing")
        term = scope.whole_formula(tree) if plain else scope.expression(tree, "a")
    except RecursionError:
        raise Uncalculable("its names are nested too deep") from None
    if plain:
        text = term.text if term.shape is ValueShape.ONE else f"FIRST_({term.text})"
    else:
        text = f"KEEP_({number},{term.text})"
    result.text = f"=IF(AFRESH_({number}),{text})" if result.starts_afresh else f"={text}"
    return result


@dataclass(frozen=True)
class TranslationScope:
    """Translates the parts of one formula. Its fields say where a part stands.

    Attributes:
        here: the cell being translated.
        written_at: the cell for which the text was written, from which relative addresses move.
        number: the number by which the helpers know the cell.
        result: the translation, in which each part notes what it reads.
        array: whether ranges stand for all of their cells here, as in an array formula.
        inside_names: the defined names that are being written out, to catch one that is circular.
        variables: the term of each variable of an enclosing LET.
    """

    book: Book
    here: Address
    written_at: Address
    number: int
    result: Translation
    array: bool
    inside_names: tuple[str, ...] = ()
    variables: dict[str, Translated] = field(default_factory=dict)

    def whole_formula(self, tree: Expression) -> Translated:
        """Translate a whole formula that is not an array formula.

        If its last operation is + or −, that goes through ADD_, since a spreadsheet gives 0 where
        the last operation cancels to rounding error.
        """
        parts, operators = split(tree, ("+", "-"), binary=True)
        if not operators or split(tree, (*_COMPARISONS, "&"))[1]:
            return self.expression(tree, "v")
        left = self.expression(tree[: -len(parts[-1]) - 1], "v")
        right = self.expression(parts[-1], "v")
        return Translated(f"ADD_(0+({left.text}),0{operators[-1]}({right.text}))")

    def expression(self, tree: Expression, kind: str) -> Translated:
        """Translate a run of operands and operators, for a place that takes `kind`."""
        if kind == "a" and not self.array:
            return replace(self, array=True).expression(tree, kind)
        term = self._expression(tree, kind)
        return rewrites.as_listed(tree, term, self.number) if kind == "n" else term

    def _expression(self, tree: Expression, kind: str) -> Translated:
        """Split the run at its loosest operators, and translate each operand."""
        if _POWER_OPERATOR in tree and not split(tree, (*_COMPARISONS, "&"))[1]:
            tree = rewrites.with_roots(tree)
        if len(tree) == 1:
            return self._intersected_if_needed(self._node(tree[0], kind), kind)
        # Spreadsheets compare numbers, and turn them into text, at 15 digits.
        for level, helper in ((_COMPARISONS, "COMPARED_"), (("&",), "AS_TEXT_"), (_ARITHMETIC, "")):
            parts, operators = split(tree, level)
            if operators and helper and not all(parts):
                raise Uncalculable(UNREADABLE)
            if operators:
                terms = [self.expression(part, "v") for part in parts]
                texts = [_wrapped(helper, term.text) for term in terms]
                pairs = zip(texts, [*operators, ""], strict=True)
                text = "".join(operand + operator for operand, operator in pairs)
                is_array = any(term.shape for term in terms)
                return Translated(text, ValueShape.ARRAY if is_array else ValueShape.ONE)
        return (
            self._intersected_if_needed(self._joined_ranges(tree), kind) if tree else Translated("")
        )

    def _intersected_if_needed(self, term: Translated, kind: str) -> Translated:
        """The term, with implicit intersection applied if its place needs that."""
        if kind == "v" and term.shape is ValueShape.CELLS and not self.array:
            return self._intersected(term)
        return term

    def _intersected(self, term: Translated) -> Translated:
        """The cell of a range that is in line with the formula's own, or #VALUE! if none is.

        That cell replaces the range in `result.reads`. A range whose cells are not yet known is
        left to the engine's @ operator.
        """
        if term.area is None:
            return Translated(f"(@({term.text}))") if term.shape else term
        area = term.area
        self.result.reads.remove(area)
        row = area.top if area.height == 1 else self.here.row
        cell = Address(area.sheet, row, area.left if area.width == 1 else self.here.column)
        return self._reference(Area.at(cell)) if area.holds(cell) else Translated("#VALUE!")

    def _joined_ranges(self, tree: Expression) -> Translated:
        """Translate the operators on references: @, the # of a spill, the colon and the space."""
        if tree[0] == Token("operator", "@"):
            return self._intersected(self.expression(tree[1:], "r"))
        if tree[-1] == Token("operator", "#"):
            return self._call(Call("ANCHORARRAY", (tree[:-1],)), "r")
        parts, operators = split(tree, (":", " "))
        if not operators or not all(parts):
            raise Uncalculable(UNREADABLE)
        terms = [self.expression(part, "r") for part in parts]
        areas = [term.area for term in terms if term.area]
        if len(areas) == len(terms) and len(set(operators)) == 1:
            joined = references.joined(areas, operators[0])
            return self._reference(joined) if joined else Translated("#NULL!")
        if " " in operators:
            raise Uncalculable("it intersects ranges that are themselves calculated")
        self.result.reads_more = True
        # Wrapped in OFFSET, the range makes the engine calculate the cells between its ends first.
        return Translated(f"OFFSET({':'.join(term.text for term in terms)},0,0)", ValueShape.CELLS)

    def _node(self, node: Token | Call, kind: str) -> Translated:
        """Translate one token or one call."""
        self._count(1)
        if isinstance(node, Call):
            term = self._call(node, kind)
            # Some translations repeat an argument, so nested calls can grow exponentially. To stop
            # that, each 1,000 characters count as one more term.
            self._count(len(term.text) // 1_000)
            return term
        if node.kind == "cells":
            areas = references.cell_areas(self.book, node, self.here, self.written_at)
            if len(areas) > 1:
                raise Uncalculable("it uses a range across sheets other than in a list, as of SUM")
            return self._reference(areas[0] if areas else None)
        references.refuse_link(node.prefix)
        if node.kind == "table":
            return self._reference(references.table_area(self.book, node.text, self.here))
        if node.kind == "name":
            return self._name(node)
        if node.kind == "operator":
            raise Uncalculable(UNREADABLE)
        return Translated(node.text, ValueShape.ARRAY if node.kind == "array" else ValueShape.ONE)

    def _count(self, terms: int) -> None:
        """Add to the formula's size, and refuse it once it is too large."""
        self.result.terms += terms
        if self.result.terms > MAX_FORMULA_TERMS:
            raise Uncalculable(f"it has more than {MAX_FORMULA_TERMS:,} terms")

    def _reference(self, area: Area | None) -> Translated:
        """The term for an area, which is noted as read. None gives #REF!."""
        if area is None:
            return Translated("#REF!")
        self.result.reads.append(area)
        shape = ValueShape.CELLS if area.size > 1 else ValueShape.ONE
        used = references.used_part(self.book, area)
        return Translated(references.engine_address(self.book, used), shape, area)

    def _name(self, token: Token) -> Translated:
        """Translate TRUE, FALSE, a variable of LET, a table's name or a defined name.

        A defined name is replaced by its definition, which Excel calculates as an array formula.
        """
        key = token.text.casefold()
        if key in ("true", "false"):
            return Translated(key.upper())
        if key in self.variables:
            # The variable's text is repeated at each use, so each 100 characters count as a term.
            self._count(len(self.variables[key].text) // 100)
            return self.variables[key]
        sheet = self.book.find_sheet(token.prefix) if token.prefix else self.here.sheet
        definition = self.book.definition(key, sheet)
        if definition is None and key in self.book.tables:
            return self._reference(references.table_area(self.book, f"{key}[]", self.here))
        if not definition:
            raise Uncalculable(f"the name {token.text} is not defined", "#NAME?")
        if key in self.inside_names:
            raise Uncalculable(f"the name {token.text} refers to itself")
        inside = replace(
            self,
            written_at=Address("", 1, 1),  # a name's relative addresses are stored as seen from A1
            inside_names=(*self.inside_names, key),
            variables={},
        )
        return inside.expression(parse(definition), "a").bracketed()

    def _call(self, call: Call, kind: str) -> Translated:
        """Translate a function's call, or a pair of plain brackets."""
        name, arguments = call.name, call.arguments
        if name in FUNCTIONS:  # whichever add-in file the prefix points to
            return self._raft_call(call)
        references.refuse_link(call.prefix)
        if not name and len(arguments) == 1:
            return self.expression(arguments[0], kind).bracketed()
        if name == "SINGLE" and len(arguments) == 1:
            return self._intersected(self.expression(arguments[0], "r"))
        if name == "LET":
            return self._let(arguments)
        if name not in signatures.SIGNATURES and name != "ANCHORARRAY":
            return self._unknown_call(call)
        if name == "INDEX" and len(arguments) == 4:
            return self._call(rewrites.with_chosen_area(call), kind)
        if (known := self._about_cells(call)) is not None:
            return known
        # Translate each argument for the kind that it takes. A branch ("b"), which the function
        # returns as IF does, takes the kind of the call's own place.
        if signatures.SIGNATURES[name] in ("r", "n"):
            arguments = references.spread(self.book, arguments)
        kinds = signatures.argument_kinds(name, len(arguments))
        terms: list[Translated] = []
        for argument, each in zip(arguments, kinds, strict=True):
            # If the first argument is an array, the branches give an array and not one number.
            if kind == "n" and terms and terms[0].shape:
                kind = "r"
            terms.append(self.expression(argument, kind if each == "b" else each))
        # Then build the call. These few cases need the workbook, which `mended_call` is not given.
        if name in ("SUBTOTAL", "AGGREGATE"):
            return self._subtotal(name, terms)
        if name in ("SUMIF", "AVERAGEIF") and len(terms) == 3 and terms[0].area and terms[2].area:
            # As in Excel, the range of values is resized, from its corner, to match the tested one.
            tested = terms[0].area
            terms[2] = self._reference(references.sized_like(terms[2].area.corner, tested))
        if name in _NEED_WHOLE_RANGES and terms and not any(term.shape for term in terms[1:]):
            terms[0] = self._in_full(terms[0])
        self.result.reads_more |= name in ("INDIRECT", "OFFSET")
        return rewrites.mended_call(name, terms, kinds, self.number)

    def _unknown_call(self, call: Call) -> Translated:
        """Note a call of the user's own macro, and refuse any other function that is unknown.

        A macro is never run. Its arguments are translated only to learn which cells it reads, since
        those decide whether its saved result still holds.
        """
        is_named = self.book.definition(call.name, self.here.sheet) is not None
        if is_named or not signatures.is_users_own(call.name, self.book.formulas[self.here].text):
            raise unknown(call.name)
        for argument in references.spread(self.book, call.arguments):
            self.expression(argument, "r")
        self.result.macro = call.name
        return Translated("#NAME?")

    def _in_full(self, term: Translated) -> Translated:
        """The term with a whole column or row left whole, and not cut to the part in use."""
        if term.area is None:
            return term
        return term._replace(text=references.engine_address(self.book, term.area))

    def _subtotal(self, name: str, terms: list[Translated]) -> Translated:
        """Translate SUBTOTAL or AGGREGATE.

        The engine is not told which rows are hidden, so a range that covers any is refused. A plain
        reference is checked now. Any other, such as OFFSET or a variable of LET, is checked by
        VISIBLE_ once the engine knows where it lies.
        """
        if any(term.area and references.has_hidden_rows(self.book, term.area) for term in terms):
            raise Uncalculable(f"{name} covers hidden or filtered rows")
        call = self._subtotal_call(name, terms)
        if not any(self.book.hidden_rows.values()):
            return call
        for term in terms[1 if name == "SUBTOTAL" else 2 :]:
            if term.text and not term.area:
                self.result.starts_afresh = True  # the engine's first try may not place the range
                is_range = str(term.shape is ValueShape.CELLS).upper()
                place = f'CELL("address",{term.text}),ROWS({term.text}),{is_range}'
                check = f"VISIBLE_({self.number},{as_text(name)},{place})"
                call = call._replace(text=f"IF({check},{call.text})")
        return call

    def _subtotal_call(self, name: str, terms: list[Translated]) -> Translated:
        """The call of SUBTOTAL or AGGREGATE, or of the ranking function that it stands for."""
        if name == "AGGREGATE" and len(terms) == 4 and terms[0].text in _RANKING:
            skips_errors = terms[1].text in ("2", "3", "6", "7")  # the options that ignore errors
            values = f"SOUND_({terms[2].text})" if skips_errors else terms[2].text
            ranked = [Translated(values, ValueShape.ARRAY), terms[3]]
            return ordinary_call(_RANKING[terms[0].text], ranked, kinds="av", number=self.number)
        return Translated(f"{name}({','.join(term.text for term in terms)})")

    def _raft_call(self, call: Call) -> Translated:
        """Translate the call of a RAFT_ function, which gets its ranges whole."""
        self.result.starts_afresh = True
        terms = [self.expression(argument, "r") for argument in call.arguments]
        if call.name == "RAFT_WHY" and len(terms) == 1 and terms[0].area:
            terms = self._about_formula(terms[0].area.corner) or terms
        texts = [str(self.number), *(term.text or "BLANK_()" for term in terms)]
        is_scalar = isinstance(FUNCTIONS[call.name], ScalarFunction)
        shape = (
            ValueShape.ONE
            if is_scalar and not any(term.shape for term in terms)
            else ValueShape.ARRAY
        )
        return Translated(f"{call.name}({','.join(texts)})", shape)

    def _about_formula(self, cell: Address) -> list[Translated]:
        """The arguments with which RAFT_WHY explains another cell, or none if that has no formula.

        They are the marker text `why_cell.MARK`, the cell's formula as text, the cell's value, and
        the value of each reference that `why_cell.references` lists.
        """
        # The anchor is the cell that holds the formula, which for an array formula is its first.
        arrays = (c for c, f in self.book.formulas.items() if f.area and f.area.holds(cell))
        if (anchor := cell if cell in self.book.formulas else next(arrays, None)) is None:
            return []
        text = as_typed(references.moved_text(self.book.formulas[anchor], anchor))
        there = replace(self, here=anchor, written_at=anchor)
        arguments = [Translated(as_text(each)) for each in (why_cell.MARK, text)]
        arguments.append(self._reference(Area.at(cell)))
        for reference in why_cell.references(text):
            sheet, _, address_or_name = reference.rpartition("!")
            token = replace(parse(address_or_name)[0], prefix=sheet)
            arguments.append(there.expression((token,), "r"))
        return arguments

    def _let(self, arguments: tuple[Expression, ...]) -> Translated:
        """Translate LET by writing each variable out where it is used, so a range stays a range.

        A variable that calls RAND or RANDBETWEEN is refused, since each use would draw a new value.
        """
        scope = self
        for name, value in zip(arguments[:-1:2], arguments[1::2], strict=False):
            if len(name) != 1 or not isinstance(name[0], Token) or len(arguments) % 2 == 0:
                raise Uncalculable("LET needs pairs of name and value")
            term = scope.expression(value, "a").bracketed()
            if "RAND_(" in term.text or "RANDBETWEEN_" in term.text:
                raise Uncalculable("a variable of LET is random")
            variable = {name[0].text.casefold(): term._replace(area=None)}
            scope = replace(scope, variables=scope.variables | variable)
        return scope.expression(arguments[-1] if arguments else (), "a").bracketed()

    def _about_cells(self, call: Call) -> Translated | None:
        """Translate ROW, FORMULATEXT or their like, or return None for any other function.

        These ask where cells are or what is typed in them. So they are answered now where possible,
        and their argument does not count as read.
        """
        if call.name not in references.ABOUT_CELLS:
            return None
        own = self.book.formulas[self.here].area or Area.at(self.here)
        reads = len(self.result.reads)
        term = (
            self.expression(call.arguments[0], "a") if call.arguments else Translated("", area=own)
        )
        if term.area is None:
            return self._about_calculated_cells(call.name, term)
        del self.result.reads[reads:]
        if call.name == "ANCHORARRAY":
            anchor = self.book.formulas.get(term.area.corner)
            return self._reference(anchor.area if anchor else None)
        text = references.describe(self.book, call.name, term.area, array=self.array)
        return Translated(
            text, ValueShape.ARRAY if text.startswith(("SEQUENCE", "{")) else ValueShape.ONE
        )

    def _about_calculated_cells(self, name: str, term: Translated) -> Translated:
        """Translate ROW, COLUMN, ROWS or COLUMNS of a range that only the engine can work out."""
        if name in ("ROWS", "COLUMNS") or (name in ("ROW", "COLUMN") and not self.array):
            return Translated(f"{name}({term.text})")
        if name in ("ROW", "COLUMN"):
            size = f"ROWS({term.text}),1" if name == "ROW" else f"1,COLUMNS({term.text})"
            return Translated(f"SEQUENCE({size},MIN({name}({term.text})))", ValueShape.ARRAY)
        raise Uncalculable(f"{name} is not given a plain reference")


def _wrapped(helper: str, text: str) -> str:
    return f"{helper}({text})" if helper else text


def unknown(name: str) -> Uncalculable:
    """The failure for a function that raftxl lacks. An empty name means a union such as (A1,B2)."""
    if not name:
        return Uncalculable("it joins ranges with a comma other than in a list, as of SUM")
    hint = f". {suggestion(name, FUNCTIONS).removesuffix('.')}" if name.startswith("RAFT") else ""
    return Uncalculable(f"raftxl does not know the function {name}{hint}", "#NAME?")
