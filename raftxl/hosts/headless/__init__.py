"""Calculates workbooks with no spreadsheet program."""

from raftxl.hosts.headless.calculation import Calculation
from raftxl.hosts.headless.calculator import Calculator
from raftxl.hosts.headless.writing import write_book
from raftxl.xlsx.book import Book, read_book

__all__ = ["Book", "Calculation", "Calculator", "calculate_bytes", "read_book", "write_book"]


def calculate_bytes(
    content: bytes, *, frozen: bool = False, what: str = "The workbook"
) -> tuple[bytes, Calculation]:
    """The workbook with fresh cached values (or only values, if `frozen`), and the results."""
    book = read_book(content, what)
    calculation = Calculator(book).calculate()
    return write_book(book, calculation, frozen=frozen), calculation
