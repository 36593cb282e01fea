"""The margin and the variables that the command line names, and the inputs' labels.

The *margin* is the user's formula that is below zero at failure. An *input* is a typed number that
it rests on, and its *label* is the words that stand beside it in the workbook. The *trace* holds
all that the margin rests on.
"""

import re
from dataclasses import dataclass, field

from openpyxl.utils.formulas import FORMULAE

from raftxl.books.attach.trace import Defined, Trace
from raftxl.cells import read_number
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.formulas import tree
from raftxl.formulas.addresses import Address, Area, quote_sheet
from raftxl.formulas.chain_rows import key_of_label
from raftxl.formulas.rewriting import in_order
from raftxl.formulas.syntax import Call, Token, Uncalculable, parse
from raftxl.functions.ranges.variables import read_cov, read_distribution
from raftxl.hosts.headless import Book, references

# The columns of the table of variables in which the user gives the scatter.
COLUMNS = ("mean", "distribution", "cov", "sd", "lower", "upper")

_LONGEST_LABEL = 60  # characters
_COLUMNS_SEARCHED, _ROWS_SEARCHED = 8, 3  # how far to the left of a cell, and above it, for a label
_SETTING = re.compile(r"(?i)\b(mean|cov|sd|lower|upper)\s*=?\s*(\S+)")
_EXAMPLE = 'Write it as "phi=lognormal 10%" or "B7=normal sd=0.5".'


@dataclass
class Listed:
    """A row of the variables table. `typed` holds what is given under each of `COLUMNS`."""

    cell: Address
    label: str
    typed: dict[str, object] = field(default_factory=dict)
    name: str = ""  # the cell's defined name, if the calculation uses one


def margin_formula(book: Book, text: str) -> str:
    """The margin as a file holds a formula: with no "=", and a sheet's name before each address."""
    text = text.strip().removeprefix("=").replace("−", "-")
    tree.parse(text, "--margin")  # called only to refuse a formula with bad syntax
    try:
        nodes = list(in_order(parse(text)))
    except Uncalculable as reason:
        raise RaftError(f"--margin must be in English, with commas: {reason}.") from None
    for node in reversed(nodes):  # from the end, so that the earlier nodes keep their positions
        text = text[: node.start] + _missing_prefix(book, node, text) + text[node.start :]
    return text


def _missing_prefix(book: Book, node: Token | Call, text: str) -> str:
    """What a file needs before this node of the margin `text`, which the user need not type.

    That is "_xlfn." before one of Excel's newer functions, and the sheet before an address or
    before a name that holds on one sheet only. The sheet must be the only one that fits.
    """
    if isinstance(node, Call):
        is_bare = node.name in ("", "IFERROR") or node.name in FORMULAE
        has_prefix = text[node.start] == "_"
        return "" if is_bare or has_prefix or node.name.startswith("RAFT_") else "_xlfn."
    if node.prefix and not book.find_sheet(node.prefix):
        raise RaftError(
            f"--margin names the sheet {quoted(node.prefix)}, which the workbook lacks. "
            f"{suggestion(node.prefix, book.sheets)}"
        )
    key = node.text.casefold()
    if node.prefix or node.kind not in ("cells", "name") or key in ("true", "false"):
        return ""

    # Find the sheets that could be meant: those that define the name, or have the cells filled.
    if node.kind == "name":
        if (None, key) in book.names or key in book.tables:
            return ""
        sheets = [sheet for sheet in book.sheets if (sheet, key) in book.names]
        if not sheets:
            names = [name for name, _ in book.names.values() if not name.startswith("_xl")]
            remedy = suggestion(key, names) if names else "Use a cell's address."
            raise RaftError(f"--margin uses {quoted(node.text)}, which is not defined. {remedy}")
    else:
        origin, filled = Address("", 1, 1), (*book.constants, *book.calculated_cells)
        area = references.cell_areas(book, node, origin, origin)[0]
        sheets = sorted({c.sheet for c in filled if area.holds(c._replace(sheet=""))})
    if not sheets:
        raise RaftError(f"--margin uses {node.text}, which is empty on every sheet.")
    if len(sheets) > 1:
        raise RaftError(
            f"--margin uses {node.text}, which several sheets have. Name the sheet, as in "
            f"{quote_sheet(sheets[0])}!{node.text}."
        )
    return f"{quote_sheet(sheets[0])}!"


def listed(trace: Trace, cell: Address) -> Listed:
    """A row of the table of variables for a cell, with its label and name but no scatter."""
    names = (s.spelling for s in trace.reads if isinstance(s, Defined) and s.area == Area.at(cell))
    name = min((name for name in names if not re.search(r"[!\[]", name)), default="")
    return Listed(cell, _label(trace.book, cell) or name or str(cell), name=name)


def _label(book: Book, cell: Address) -> str:
    """The words that describe a cell, or "" if it has none.

    They are the two nearest texts to its left, or only the nearer if a value or a formula lies
    between the two. Failing that, they are the nearest text above it. The search goes as far as
    `_COLUMNS_SEARCHED` and `_ROWS_SEARCHED`.
    """
    words: list[str] = []
    for step in range(1, min(cell.column, _COLUMNS_SEARCHED + 1)):
        beside = cell.moved(right=-step)
        if isinstance(text := book.constants.get(beside), str):
            if re.search(r"\w", text):  # a lone sign, such as "=", is no label
                words.insert(0, text)
        elif words and (text is not None or beside in book.formulas):
            break
        if len(words) == 2:
            break
    above = (book.constants.get(cell.moved(down=-step)) for step in range(1, _ROWS_SEARCHED + 1))
    words = words or [text for text in above if isinstance(text, str)][:1]
    # MATCH would take ~, * and ? for wildcards.
    label = re.sub(r"[~*?]", " ", " ".join(words))
    return " ".join(label.split())[:_LONGEST_LABEL].strip(" =:")


def read_vary(trace: Trace, text: str) -> Listed:
    """The variable that one --vary gives, such as "phi=lognormal 10%" or "B7=normal sd=0.5"."""
    sheet = re.match(r"(\s*'([^']|'')+'!)?", text)  # a sheet's name may hold an = of its own
    assert sheet
    name, equals, scatter = text[sheet.end() :].partition("=")
    name = sheet[0] + name
    if not (equals and name.strip() and scatter.strip()):
        raise RaftError(f"--vary {quoted(text)} has no name or no scatter. {_EXAMPLE}")
    variable = listed(trace, _cell_named(trace, name := name.strip()))

    # Take out the named settings. Of the words that are left, a bare number is the COV.
    scatter = re.sub(r"\s+%", "%", re.sub(r"[;,]\s", " ", scatter))
    settings = [(column.casefold(), value) for column, value in _SETTING.findall(scatter)]
    words = _SETTING.sub("", scatter).split()
    settings += [("cov", word) for word in words if not word[0].isalpha()]
    family = " ".join(word for word in words if word[0].isalpha())
    if not family or len(dict(settings)) < len(settings) or not settings:
        raise RaftError(f"--vary {quoted(text)} needs a distribution and one scatter. {_EXAMPLE}")
    variable.typed["distribution"] = read_distribution(family, name)
    for column, value in settings:
        if column == "sd" and "%" in value:
            raise RaftError(f"The sd of {name} has the unit of its mean. Give {value} as a cov.")
        what = f"The {column} of {name}"
        number = read_cov(value, name) if column == "cov" else read_number(value, what, None)
        variable.typed[column] = number
    return variable


def _cell_named(trace: Trace, name: str) -> Address:
    """The one cell of the trace that has `name` as its address, defined name or label."""
    book, key = trace.book, key_of_label(name)
    cells = [source for source in trace.reads if isinstance(source, Address)]
    # Try it as an address, which may lie in a large table, or else as a defined name.
    if isinstance(key, Address):
        in_tables = (c for s in trace.reads if isinstance(s, Area) for c in trace.filled(s))
        found = [c for c in {*cells, *in_tables} if (c.row, c.column) == (key.row, key.column)]
        found = [c for c in found if key.sheet in ("", c.sheet.replace("$", "").casefold())]
    else:
        sheet, _, text = name.rpartition("!")
        scopes = [book.find_sheet(sheet.strip("'"))] if sheet else [None, *book.sheets]
        areas = {references.named_area(book, text, scope) for scope in scopes} - {None}
        found = [cell for cell in cells if Area.at(cell) in areas]
        if areas and not found:
            raise RaftError(f"The margin does not depend on the single cell {quoted(name)}.")

    # Failing that, try the labels: whole, and then without a unit in brackets.
    labels = {cell: _label(book, cell) for cell in sorted(trace.inputs)}
    for spelt in (str.casefold, lambda label: label.casefold().partition(" (")[0]):
        found = found or [cell for cell, label in labels.items() if spelt(label) == name.casefold()]
    if len(found) > 1:
        choices = " or ".join(map(str, sorted(found)[:3]))
        raise RaftError(f"--vary {quoted(name)} fits several cells. Write {choices}.")
    if not found:
        if not labels:
            raise RaftError("The margin rests on no typed number, so there is nothing to vary.")
        known = [listed(trace, cell).name or label or str(cell) for cell, label in labels.items()]
        raise RaftError(
            f"--vary names {quoted(name)}, on which the margin does not depend. "
            f"{suggestion(name, known)}"
        )
    return found[0]
