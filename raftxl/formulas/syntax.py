"""Cuts a formula's text into tokens, and nests them by their brackets.

A *token* is one word of a formula, such as a number, an address or an operator. An *expression* is
a flat run of tokens and calls, and each call holds an expression for each argument. The precedence
of operators is not applied here: `tree` does that, and the headless host uses `split`.
"""

import functools
import re
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from raftxl.formulas.addresses import LAST_COLUMN, LAST_ROW, column_number

MAX_NESTING = 100  # Excel allows 64 levels of functions

UNREADABLE = "its text cannot be read"

# "file" is how a workbook stores a formula. The two "typed" dialects are how a person types one, or
# a spreadsheet program displays it.
Dialect: TypeAlias = Literal["file", "typed", "typed with decimal comma"]


class Uncalculable(Exception):
    """A formula that only a spreadsheet program can calculate.

    The message completes "Not calculated: …", and `code` is the error value that the cell is given.
    """

    def __init__(self, reason: str, code: str = "#N/A") -> None:
        super().__init__(reason)
        self.code = code


class Unreadable(Uncalculable):
    """A syntax error at the character `start`, where `expected` should have stood."""

    def __init__(self, reason: str, start: int, expected: str) -> None:
        super().__init__(reason)
        self.start, self.expected = start, expected


@dataclass(frozen=True)
class Token:
    """One word of a formula. Its position, `start` and `end`, is ignored in comparing tokens."""

    # "text", "number", "array", "error", "operator", "cells", "table" or "name"
    kind: str
    text: str
    prefix: str = ""  # what stands before "!", unquoted
    # Its place in the formula, with its prefix, as the ends of a slice.
    start: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Call:
    """A function with its arguments or, if `name` is empty, a pair of plain brackets.

    `name` is in upper case, without a file's prefix such as _xlfn. `prefix` is what stands before
    "!", such as the add-in's file. `start` and `ends` are places in the formula's text.
    """

    name: str
    arguments: tuple["Expression", ...]
    prefix: str = ""
    start: int = field(default=0, compare=False)
    ends: tuple[int, ...] = field(default=(), compare=False)  # where each argument stops


Expression: TypeAlias = tuple[Token | Call, ...]

_CELL = r"\$?[A-Za-z]{1,3}\$?[0-9]{1,7}"
_QUOTED = r"'(?:[^']|'')++'"
# In A1:Sheet2!B5 the colon joins two references. Without this pattern, "A1:Sheet2" would be read as
# a span of sheets.
_CELL_THEN_SHEET = re.compile(rf"({_CELL}):(?=[\w.]+!)")
_FILE_PREFIXES = re.compile(r"^(?:_xlfn\.|_xlws\.|_xludf\.|_xll\.)+", re.IGNORECASE)


@functools.cache
def _token_pattern(dialect: Dialect) -> re.Pattern[str]:
    """The pattern that matches one token. The last group that matches is named for its kind."""
    # These are the patterns of a file. What people type and programs show is freer: it may have
    # primes in names (c'), spaces before a bracket, and semicolons between arguments.
    name = r"(?:[^\W\d]|\\)[\w.\\?]*"
    prefix = rf"(?P<prefix>{_QUOTED}|\#REF|(?:\[[^\]]+\])?(?:[\w.]++(?::[\w.]++)?)?)!"
    decimal_mark, primes, space_before_bracket, marks = r"\.", "", "", "(),"
    if dialect != "file":
        primes, space_before_bracket, marks = "'′’", r"\s*", "(),;"
        name = rf"(?!__)(?:\$?[^\W\d]|\\)[\w.\\?{primes}]*(?:\$[0-9]+)?"
        # LibreOffice shows $Sheet.A1 and 'My sheet'.A1, and 'file'#$Sheet.A1 for a link.
        calc = rf"(?:{_QUOTED}\#)?(?:\$?{_QUOTED}|\$\w++|\w++(?=\.\$))"
        prefix = rf"(?:{prefix}|(?P<calc_prefix>{calc})\.)"
    if dialect == "typed with decimal comma":
        decimal_mark = r"(?:\.|,(?=[0-9]))"
    whole_rows_or_columns = r"\$?[A-Za-z]{1,3}:\$?[A-Za-z]{1,3}|\$?[0-9]+:\$?[0-9]+"
    return re.compile(
        rf"""(?P<space>\s+)
        |(?P<text>"(?:[^"]|"")*+")
        |(?P<array>\{{(?:"[^"]*"|[^}}"])*+\}})
        |(?:{prefix})?
         (?:(?P<error>\#(?:N/A|GETTING_DATA|[A-Z/0]+[!?]))
           |(?P<call>{name}){space_before_bracket}\(
           |(?P<cells>{_CELL}(?::{_CELL})?|{whole_rows_or_columns})(?![\w.(\[!{primes}])
           |(?P<table>(?:{name})?\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*+\])*+\])
           |(?P<name>{name}))
        |(?P<number>(?:[0-9]+(?:{decimal_mark}[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
        |(?P<operator><>|<=|>=|[-+*/^&=<>%:@\#])
        |(?P<mark>[{marks}])""",
        re.VERBOSE,
    )


@dataclass
class _OpenBracket:
    """A call that the parser has begun: its opening token, and its arguments so far."""

    opener: Token
    arguments: list[list[Token | Call]]
    ends: list[int]

    def closed(self, end: int) -> Call:
        """The finished call, whose closing bracket is at the character `end`."""
        opener = self.opener
        name = _FILE_PREFIXES.sub("", opener.text).upper() if opener.kind == "call" else ""
        arguments = () if self.arguments == [[]] else tuple(map(tuple, self.arguments))
        return Call(name, arguments, opener.prefix, opener.start, (*self.ends, end))


@functools.lru_cache(maxsize=4096)
def parse(formula: str, dialect: Dialect = "file") -> Expression:
    """The expression of a formula, whose leading "=" may be left out.

    Function names must be in English. A formula that cannot be read raises `Uncalculable`.
    """
    # The stack of open brackets. The first is an imaginary one around the whole formula.
    opened = [_OpenBracket(Token("mark", "("), arguments=[[]], ends=[])]
    after_space = False
    for token in _tokens(formula, dialect):
        current = opened[-1].arguments[-1]
        if token.kind == "space":
            after_space = True
            continue
        if after_space and current and _is_operand(current[-1]) and _starts_operand(token):
            current.append(Token("operator", " ", start=token.start))  # two ranges intersect
        after_space = False
        if token.kind == "call" or token.text == "(":
            opened.append(_OpenBracket(token, arguments=[[]], ends=[]))
        elif token.kind != "mark":
            current.append(token)
        elif token.text != ")":  # a comma or a semicolon starts the next argument
            opened[-1].arguments.append([])
            opened[-1].ends.append(token.start)
        elif len(opened) > 1:
            call = opened.pop().closed(token.start)
            opened[-1].arguments[-1].append(call)
        else:
            raise Unreadable("its brackets do not match", token.start, "an operator")
        if len(opened) > MAX_NESTING:
            raise Uncalculable(f"it is nested more than {MAX_NESTING} deep")
    if len(opened) > 1:
        raise Unreadable("its brackets do not match", len(formula), "an operator or )")
    # A list with no brackets, such as A1,B2 in a defined name, is returned as if it had them.
    top = opened[0]
    return tuple(top.arguments[0]) if len(top.arguments) == 1 else (top.closed(len(formula)),)


def _tokens(formula: str, dialect: Dialect) -> list[Token]:
    """Every token of a formula.

    These include three kinds that `parse` consumes: "space", "call" (a name with its opening
    bracket) and "mark" (a bracket, a comma or a semicolon).
    """
    tokens: list[Token] = []
    pattern = _token_pattern(dialect)
    position = len(formula) - len(formula.lstrip().removeprefix("="))
    while position < len(formula):
        if joined := _CELL_THEN_SHEET.match(formula, position):
            tokens.append(Token("cells", joined[1], start=position, end=joined.end(1)))
            position = joined.end()
            tokens.append(Token("operator", ":", start=position - 1))
        match = pattern.match(formula, position)
        if not match or not match.lastgroup:
            reason = f"{UNREADABLE} from {formula[position:][:20]!r} on"
            raise Unreadable(reason, position, "a number, a name or an operator")
        kind, text, prefix = match.lastgroup, match[match.lastgroup], match["prefix"] or ""
        if dialect != "file" and match["calc_prefix"]:
            prefix = match["calc_prefix"].removeprefix("$")
            prefix = f"[{prefix}]" if "'#" in prefix else prefix
        if prefix.startswith("'"):
            prefix = prefix[1:-1].replace("''", "'")
        if kind == "cells" and not _within_sheet(text):
            kind = "name"
        tokens.append(Token(kind, text, prefix, position, match.end()))
        position = match.end()
    return tokens


def _within_sheet(cells: str) -> bool:
    """Whether an address lies within a sheet's limits. If not, as with ZZZ1, it is a name."""
    columns = map(column_number, re.findall("[A-Za-z]+", cells))
    rows = (int(digits[:8]) for digits in re.findall("[0-9]+", cells))
    return all(c <= LAST_COLUMN for c in columns) and all(0 < r <= LAST_ROW for r in rows)


def _is_operand(node: Token | Call) -> bool:
    return isinstance(node, Call) or node.kind != "operator"


def _starts_operand(token: Token) -> bool:
    return token.kind != "operator" and token.text not in (",", ";", ")")


def as_text(text: str) -> str:
    """`text` as a literal in a formula."""
    return '"' + text.replace('"', '""') + '"'


def split(
    tree: Expression, operators: tuple[str, ...], *, binary: bool = False
) -> tuple[list[Expression], list[str]]:
    """Split an expression at the given operators, and return the parts and the operators found.

    There is one more part than operators, and a part may be empty. With `binary`, a + or − that is
    only a sign does not split it.
    """
    parts: list[list[Token | Call]] = [[]]
    found = []
    for node in tree:
        if isinstance(node, Token) and node.kind == "operator" and node.text in operators:
            last = parts[-1][-1] if parts[-1] else None
            if not binary or (last and (_is_operand(last) or last == Token("operator", "%"))):
                found.append(node.text)
                parts.append([])
                continue
        parts[-1].append(node)
    return [tuple(part) for part in parts], found


def as_typed(formula: str) -> str:
    """A stored formula as a spreadsheet shows it: with "=", and without prefixes such as _xlfn."""
    prefixes = r"(?:\[[0-9]+\]!|'[^']*\.xlam?'!)(?=RAFT_)|_xl(?:fn|ws|udf|pm|l)\."
    return "=" + re.sub(rf'("[^"]*")|{prefixes}', lambda match: match[1] or "", formula)
