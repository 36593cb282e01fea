"""Tells the user which inputs have taken today's default in place of an earlier one."""

from collections.abc import Mapping

from raftxl.books.fill.named_ranges import calculated_for
from raftxl.books.migration import old_formats
from raftxl.cells import Cell
from raftxl.formulas.addresses import Address
from raftxl.hosts.headless import Book
from raftxl.notices import warn


def warn_of_new_defaults(book: Book, renewed: Mapping[old_formats.Default, Address]) -> None:
    """Give one warning that lists each changed default, with what it was and what it is now.

    `renewed` has the cell in `book` of each input that took today's default. An input is listed by
    name alone if it is now a formula and either gives the same value or was a formula before.
    """
    if not renewed:
        return
    found = calculated_for(book, [name for _, name in book.names if name.startswith("in_")])
    changes, following = [], []
    for default, cell in renewed.items():
        was, now = _shown(default.value), _shown(found.at(cell))
        if cell in book.formulas and (was == now or _is_formula(default.value)):
            following.append(default.name)
        else:
            reason = f", {default.reason}" if default.reason else ""
            changes.append(f"{default.name} was {was} and is now {now}{reason}")
    if following:
        changes.append(f"a formula that follows the code or the use gives {', '.join(following)}")
    warn(f"Some inputs held an earlier default, and take today's: {'; '.join(changes)}.")


def _shown(value: Cell) -> str:
    """A value as the warning words it."""
    if value in (None, ""):
        return "blank"
    if isinstance(value, int | float):
        return f"{value:.4g}"
    return "a formula" if _is_formula(value) else str(value)


def _is_formula(value: Cell) -> bool:
    return isinstance(value, str) and value.startswith("=")
