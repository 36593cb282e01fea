"""What a workbook holds that bears on its values: constants, formulas, names and tables.

This reads a workbook that is to be calculated and written back, so it holds the whole file in
memory and leaves each date or percentage as the bare number that formulas see. A workbook that is
only a table of data is read by `readers.tables.worksheets`, which streams its rows, reads number
formats, and has no use for formulas.

A *part* is one file within the xlsx archive. A *shared* formula is stored once, in the first cell
of a block that was filled with it. An *array* formula fills several cells from its first one.
"""

import contextlib
import datetime
import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from lxml import etree

from raftxl.cells import Cell
from raftxl.errors import ErrorValue, RaftError
from raftxl.formulas.addresses import LAST_COLUMN, LAST_ROW, Address, Area, row_and_column
from raftxl.xlsx.package import CONTENT_TYPES, Element, Package, namespace, unescape, unpack

MAX_CELLS = 2_000_000
MAX_FORMULAS = 250_000  # each cell of an array formula counts

_SPARE_LINES = 200  # rows and columns beyond the last filled cell, for inputs that a command adds
_TRUE = ("1", "true")


class StoredFormula(NamedTuple):
    """A formula as the file holds it: in English, and with no leading "=".

    An "array" formula has a fixed size. A "dynamic" one spills over as many cells as its result
    needs. A "data table" is Excel's what-if table, which has no text.
    """

    text: str
    written_at: Address  # a shared formula's references are relative to its first cell
    kind: Literal["plain", "array", "dynamic", "data table"] = "plain"
    area: Area | None = None  # the cells it fills, unless it is plain


class ExcelTable(NamedTuple):
    """A range that was formatted as a table, so that formulas can name its columns: Loads[dead].

    `area` includes the rows of headings and of totals.
    """

    name: str
    part: str
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    totals_rows: int


@dataclass
class Book:
    """A workbook's contents. `read_book` fills it in, and nothing changes it afterwards.

    So the many cases of a batch can share one.

    Attributes:
        package: the whole file.
        part: the name of the package's main part, which lists the sheets and the defined names.
        sheets: the name of each worksheet's part, by the sheet's name.
        constants: the value of each cell that is filled but has no formula.
        formulas: each formula by its cell, which for an array formula is its first cell.
        saved: the formulas' results when the file was last saved.
        names: each defined name as it is spelt, and its definition. The key is the sheet that it
            belongs to (None for the whole workbook), and the name in lower case.
        tables: each table by its name in lower case.
        hidden_rows: the numbers of each sheet's hidden rows, which SUBTOTAL can leave out.
        date1904: whether dates count from 1904 rather than from 1900.
        iteration: the most iterations of a circular reference, and the change at which they stop.
            It is None unless the workbook allows circular references.
        precision_as_displayed: whether the workbook asks for values to be rounded as they are
            shown.
    """

    package: Package
    part: str
    sheets: dict[str, str] = field(default_factory=dict)
    constants: dict[Address, Cell] = field(default_factory=dict)
    formulas: dict[Address, StoredFormula] = field(default_factory=dict)
    saved: dict[Address, Cell] = field(default_factory=dict)
    names: dict[tuple[str | None, str], tuple[str, str]] = field(default_factory=dict)
    tables: dict[str, ExcelTable] = field(default_factory=dict)
    hidden_rows: dict[str, set[int]] = field(default_factory=dict)
    date1904: bool = False
    iteration: tuple[int, float] | None = None
    precision_as_displayed: bool = False

    def find_sheet(self, name: str) -> str | None:
        """The name of a sheet as the workbook spells it, given that name in any case; or None."""
        if name in self.sheets:
            return name
        return next((sheet for sheet in self.sheets if sheet.casefold() == name.casefold()), None)

    def definition(self, name: str, sheet: str | None = None) -> str | None:
        """What a defined name stands for, as seen from `sheet`."""
        key = name.casefold()
        found = self.names.get((sheet, key)) or self.names.get((None, key))
        return found[1] if found else None

    @functools.cached_property
    def engine_sheets(self) -> dict[str, str]:
        """A name such as Sheet_0 for each sheet, by its real name.

        The headless calculator's formula engine uses these, since they never need quotes.
        """
        return {sheet: f"Sheet_{number}" for number, sheet in enumerate(self.sheets)}

    @functools.cached_property
    def calculated_cells(self) -> set[Address]:
        """Every cell whose value a formula gives, with all the cells of each array formula."""
        spans = (formula.area for formula in self.formulas.values() if formula.area)
        return {*self.formulas, *(cell for area in spans for cell in area.cells())}

    @functools.cached_property
    def extent(self) -> tuple[int, int]:
        """A row and a column beyond all that any sheet holds, with room for added inputs."""
        cells = [*self.constants, *self.calculated_cells, Address("", 1, 1)]
        rows, columns = max(cell.row for cell in cells), max(cell.column for cell in cells)
        return min(rows + _SPARE_LINES, LAST_ROW), min(columns + _SPARE_LINES, LAST_COLUMN)

    def serial(self, moment: datetime.date) -> float:
        """A date as this workbook counts it, in days from its epoch."""
        if not isinstance(moment, datetime.datetime):
            moment = datetime.datetime.combine(moment, datetime.time())
        epoch = datetime.datetime(1904, 1, 1) if self.date1904 else datetime.datetime(1899, 12, 30)
        return (moment.replace(tzinfo=None) - epoch) / datetime.timedelta(days=1)


def read_book(content: bytes, what: str = "The workbook") -> Book:
    """Read an .xlsx or .xlsm file. `what` is how a message names it, if it is damaged."""
    package = unpack(content, what)
    try:
        package.xml(CONTENT_TYPES)
        book = Book(package, package.related("", "officeDocument")[0])
        _read_workbook(book, what)
    except (etree.LxmlError, ValueError, LookupError) as error:
        raise RaftError(f"{what} is damaged ({error}). Open it and save it again.") from error
    return book


def cells_of(sheet: Element) -> Iterator[tuple[int, int, Element]]:
    """Each cell element with its row and column, which a writer may leave implied."""
    tag = namespace(sheet) + "c"
    for number, row in rows_of(sheet):
        column = 0
        for cell in row.iterchildren(tag):
            a1 = cell.get("r")
            number, column = row_and_column(a1) if a1 else (number, column + 1)
            yield number, column, cell


def rows_of(sheet: Element) -> Iterator[tuple[int, Element]]:
    """Each row element of a sheet's XML with its number, which a writer may leave implied."""
    number = 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        number = int(row.get("r", number + 1))
        yield number, row


def _read_workbook(book: Book, what: str) -> None:
    """Fill `book` with its sheets' names, its defined names and settings, and then its cells."""
    package = book.package
    root = package.xml(book.part)
    if etree.QName(root).localname != "workbook":
        raise RaftError(f"{what} is not an .xlsx or .xlsm workbook. Save it as one.")
    relations = package.relations(book.part)
    tabs = []
    for tab in root.iterfind("{*}sheets/{*}sheet"):
        tabs.append(unescape(tab.get("name", "")))
        link = next((str(value) for key, value in tab.items() if str(key).endswith("}id")), "")
        if link and relations[link].kind == "worksheet":
            book.sheets[tabs[-1]] = relations[link].part
    for name in root.iterfind("{*}definedNames/{*}definedName"):
        scope = name.get("localSheetId")
        spelling = name.get("name", "")
        key = (tabs[int(scope)] if scope else None, spelling.casefold())
        book.names[key] = (spelling, unescape(name.text or ""))
    _read_settings(book, root)
    strings = [
        _text(item)
        for part in package.related(book.part, "sharedStrings")
        for item in package.xml(part).iterfind("{*}si")
    ]
    for sheet in book.sheets:
        _read_sheet(book, sheet, strings, what)
    _clear_array_results(book, what)


def _read_settings(book: Book, root: Element) -> None:
    """Read the epoch of dates and the settings for calculation from the main part, `root`."""
    for settings in root.iterfind("{*}workbookPr"):
        book.date1904 = settings.get("date1904") in _TRUE
    for settings in root.iterfind("{*}calcPr"):
        book.precision_as_displayed = settings.get("fullPrecision", "1") not in _TRUE
        if settings.get("iterate") in _TRUE:
            # 100 and 0.001 are Excel's defaults, and 32,767 is the most iterations that it allows.
            passes = min(max(int(settings.get("iterateCount", 100)), 1), 32_767)
            change = float(settings.get("iterateDelta", 0.001))
            book.iteration = passes, change if 0 <= change < math.inf else 0.001


def _read_sheet(book: Book, sheet: str, strings: list[str], what: str) -> None:
    """Add one sheet's cells, hidden rows and tables to `book`.

    `strings` is the workbook's table of texts, to which a cell refers by number.
    """
    root = book.package.xml(book.sheets[sheet])
    formula_tag, value_tag = namespace(root) + "f", namespace(root) + "v"
    # Each shared formula by its index ("si"), and the index that each other cell of a block gives.
    shared: dict[str | None, StoredFormula] = {}
    sharing: dict[Address, str | None] = {}
    for row, column, cell in cells_of(root):
        if not len(cell):
            continue
        address = Address(sheet, row, column)
        formula = cell.find(formula_tag)
        if formula is None or not (formula.text or formula.get("t") in ("shared", "dataTable")):
            value = _cell_value(book, cell, cell.findtext(value_tag), strings)
            if value is not None:
                book.constants[address] = value
            if len(book.constants) > MAX_CELLS:
                raise RaftError(f"{what} has more than {MAX_CELLS:,} cells, which is the limit.")
            continue
        # A saved result that cannot be read is ignored, since it will be calculated again.
        with contextlib.suppress(ValueError, LookupError):
            if (saved := _cell_value(book, cell, cell.findtext(value_tag), strings)) is not None:
                book.saved[address] = saved
        if formula.get("t") == "shared" and not formula.text:
            sharing[address] = formula.get("si")
        else:
            book.formulas[address] = _formula(address, cell, formula)
            if formula.get("t") == "shared":
                shared[formula.get("si")] = book.formulas[address]
    for address, index in sharing.items():
        book.formulas[address] = shared.get(index, StoredFormula("", address))
    book.hidden_rows[sheet] = {n for n, row in rows_of(root) if row.get("hidden") in _TRUE}
    for part in book.package.related(book.sheets[sheet], "table"):
        table = _table(sheet, part, book.package.xml(part))
        book.tables[table.name.casefold()] = table


def _formula(address: Address, cell: Element, formula: Element) -> StoredFormula:
    """The formula in the XML element `formula`, which lies within the element `cell`."""
    text, kind = unescape(formula.text or ""), formula.get("t")
    if kind not in ("array", "dataTable"):
        return StoredFormula(text, address)
    span = Area.parse(address.sheet, formula.get("ref", address.a1))
    area = Area.at(address, span.height, span.width)
    if kind == "dataTable":
        return StoredFormula("", address, "data table", area)
    # Excel marks the cell of a dynamic array with the attribute "cm" (cell metadata).
    return StoredFormula(text, address, "dynamic" if cell.get("cm") else "array", area)


def _cell_value(book: Book, cell: Element, text: str | None, strings: list[str]) -> Cell:
    """The value of a cell element, or None if it is blank. `text` is its stored value.

    The attribute "t" gives the type: "n" a number, "s" an index into `strings`, "b" TRUE or FALSE,
    "d" a date, "e" an error, "str" a formula's text result, and "inlineStr" text within the
    element.
    """
    kind = cell.get("t", "n")
    if kind == "inlineStr":
        return "".join(map(_text, cell.iterfind("{*}is")))
    if not text:
        is_empty_result = kind == "str" and text is not None and cell.find("{*}f") is not None
        return "" if is_empty_result else None
    if kind == "n":
        return float(text) if math.isfinite(float(text)) else ErrorValue()
    if kind == "s":
        return strings[int(text)]
    if kind == "b":
        return text in _TRUE
    if kind == "d":
        return book.serial(datetime.datetime.fromisoformat(text))
    return ErrorValue(text) if kind == "e" else unescape(text)


def _text(item: Element) -> str:
    """Plain or rich text, without its phonetic guide."""
    runs = [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]
    text = unescape("".join(run.text or "" for run in runs))
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _table(sheet: str, part: str, root: Element) -> ExcelTable:
    """The table that the XML `root` of the part `part` describes."""
    return ExcelTable(
        root.get("displayName") or root.get("name", ""),
        part,
        Area.parse(sheet, root.get("ref", "")),
        tuple(unescape(c.get("name", "")) for c in root.iterfind("{*}tableColumns/{*}tableColumn")),
        int(root.get("headerRowCount", 1)),
        int(root.get("totalsRowCount", 0)),
    )


def _clear_array_results(book: Book, what: str) -> None:
    """Move the other cells of each array formula from the constants to the saved results.

    In the file they hold the array's last results, and look like constants. This also refuses a
    workbook that has too many formulas.
    """
    count = sum(formula.area.size if formula.area else 1 for formula in book.formulas.values())
    if count > MAX_FORMULAS:
        raise RaftError(f"{what} has {count:,} formula cells; the limit is {MAX_FORMULAS:,}.")
    for anchor, formula in list(book.formulas.items()):
        for cell in formula.area.cells() if formula.area else ():
            if cell in book.constants:
                book.saved[cell] = book.constants.pop(cell)
            if cell != anchor:
                book.formulas.pop(cell, None)
