"""What the raft's sheets share: their calls, the cells beside the page, and their print areas.

An expression is the text of a formula without its "=". The working that a user need not see stands
to the right of the printed page: first the asides, which are single hidden cells, and beyond them
whole tables. A cell named calc_print_ or calc_fit_ tells the code that fills the workbook how much
of a sheet to print, or which row to deepen.
"""

from collections.abc import Callable, Iterable

from openpyxl.utils import get_column_letter

from raftxl.books.layout import Area, Formula, Sheet, styles
from raftxl.books.layout.formulas import literal
from raftxl.codes import CODE_NAMES, DesignCode, code_named

# Widths in pixels, which print at about full size.
UPRIGHT = 690  # of a whole portrait page
LINES = (176, 130, 76, 56, 78, 46, 56, 46, 46)  # label, name, value, unit, and five for remarks
IS_DESIGNED = 'in_use="designed"'


def result_of(quantity: str, *rest: str) -> str:
    """The RAFT_RESULT formula for a quantity.

    `rest` are expressions for x, y and the combination.
    """
    return f'=RAFT_RESULT("{quantity}",{",".join(["calc_raft", "in_loads", *rest])})'


def checks_of(options: str) -> str:
    """The RAFT_CHECKS formula with these further options, such as "show=summary".

    Every such call has the same ranges and basis, so that they all share one calculation.
    """
    return f'=RAFT_CHECKS(calc_raft,in_loads,in_variables,calc_options&"{options}")'


def explained(options: str) -> str:
    """As `checks_of`, for the check that the user has asked to have explained."""
    return checks_of(options).replace("calc_options", "calc_explained")


def by_code(value: Callable[[DesignCode], str | float]) -> str:
    """An expression for `value` of whichever design code is chosen.

    An unknown name gives the first's.
    """
    default, *others = (
        (code.name, literal(each) if isinstance(each := value(code), str) else f"{each:g}")
        for code in map(code_named, CODE_NAMES)
    )
    expression = default[1]
    for name, text in others:
        expression = (
            f'IF(in_code="{name}",{text},{expression})' if text != default[1] else expression
        )
    return expression


def joined_options(inputs: Iterable[str]) -> str:
    """An expression for the options text of these inputs, less those that are blank."""
    return "&".join(f'IF(in_{each}="","","{each}="&in_{each}&";")' for each in inputs)


def aside(sheet: Sheet, name: str, formula: str) -> Area:
    """Put a formula in the next free hidden cell beside the page, name it, and return the cell."""
    column = len(sheet.widths) + 2
    row = next(row for row in range(1, 1000) if sheet.cells.cell(row, column).value is None)
    label = Area(sheet.cells.title, row, column)
    sheet.put(label, name.partition("_")[2], styles.REMARK)
    cell = sheet.put(label.column(2), Formula(formula), styles.REMARK)
    sheet.define(name, cell)
    for hidden in (label, cell):
        sheet.cells.column_dimensions[get_column_letter(hidden.left)].hidden = True
    return cell


def beyond(sheet: Sheet, height: int, width: int, skip: int = 0) -> Area:
    """An area for a table of working, `skip` columns along from the first past the asides."""
    return Area(sheet.cells.title, 4, len(sheet.widths) + 7 + skip, height, width)


def count_strays(sheet: Sheet, name: str, table: Area, around: Area) -> None:
    """Define `name` as the number of filled cells that lie in `around` but outside `table`.

    What is pasted past the end of a table is not read, so the verdict must know of it. `around`
    holds the table too, so that it takes in a row that is inserted at the table's edge.
    """
    aside(sheet, name, f"=COUNTA({around})-COUNTA({table})")


def last_row(rows: Area) -> str:
    """An expression for the last of `rows` that shows anything, or else the row above them."""
    above = rows.top - 1
    return f'IFERROR(MAX({above},SUMPRODUCT(MAX(({rows}<>"")*ROW({rows})))),{rows.top})'


def print_down_to(sheet: Sheet, row: str, *more: str, columns: int | None = None) -> None:
    """Print only as far as the expression `row`. `more` are expressions for further ranges."""
    sheet.run_on()
    right = get_column_letter(columns or len(sheet.widths))
    name = f"calc_print_{sheet.cells.title.casefold()}"
    aside(sheet, name, "&".join([f'="A1:{right}"&{row}', *more]))


def fit_to_text(sheet: Sheet, name: str, cell: Area) -> None:
    """Have the row of `cell` deepened when the workbook is filled, until its text fits.

    The text is taken to run from `cell` to the page's edge.
    """
    sheet.define(f"calc_fit_{name}", cell.column(0, len(sheet.widths) - cell.left + 1))
