"""Calculates workbooks with no spreadsheet program, for the commands such as `new` and `calc`.

The arithmetic is done by the *engine*, which is the library formualizer. It lacks some of Excel's
behaviour and gets some wrong, and a plausible wrong number is the worst fault. So each formula is
rewritten before the engine gets it, and one that uses anything known to be unsupported is reported
as not calculated. (The other evaluator, `raftxl.formulas`, works out one limit state at many
points. This one works out a whole workbook once.)

A calculation goes through these steps:

1. `raftxl.xlsx.book` reads the file into a `Book`.
2. `translate` rewrites each formula for the engine. `references` resolves names and tables to
   addresses, `signatures` lists the known functions and what each argument takes, and `terms` and
   `rewrites` build the calls.
3. `calculator` loads the engine and runs it. The engine calls back into `helpers`, which runs the
   RAFT_ functions of the registry, the `adapters`, and the functions of `corrections`,
   `conversions` and `text_formats`. `values` converts what goes in and out.
4. `dependence` finds the cells that depend on a failure, and `macros` decides whether the saved
   result of a user's VBA function is valid. The outcome is a `calculation.Calculation`.
5. `writing` saves the results into the file, and `charts` refreshes the charts' points.

The words used here:

- A *helper* is a Python function that is registered with the engine for translated formulas to
  call. Its name ends in an underscore, as KEEP_ does, unless it is a RAFT_ function.
- An *adapter* is a small helper that wraps one operand, to make the engine treat it as Excel does.
- A *correction* is a helper that replaces a whole function of the engine's.
- A cell's *number* is its place in the workbook's list of formulas. It is passed first to a helper
  that must know which cell is calling.
- A *failure* is a cell that raftxl cannot calculate, though a spreadsheet program could.
- A *refusal* is a RAFT_ function's error for bad input, which every host would give.
- A *spill* is the range that a dynamic array formula fills.
"""

from raftxl.hosts.headless.calculation import Calculation
from raftxl.hosts.headless.calculator import Calculator
from raftxl.hosts.headless.writing import write_book
from raftxl.xlsx.book import Book, read_book

__all__ = ["Book", "Calculation", "Calculator", "calculate_bytes", "read_book", "write_book"]


def calculate_bytes(
    content: bytes, *, frozen: bool = False, what: str = "The workbook"
) -> tuple[bytes, Calculation]:
    """Calculate a workbook's file, and return the new file and the calculation.

    With `frozen`, results take the place of the formulas. `what` names the workbook in messages.
    """
    book = read_book(content, what)
    calculation = Calculator(book).calculate()
    return write_book(book, calculation, frozen=frozen), calculation
