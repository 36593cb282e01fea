"""Records what each sheet holds, so that deleted or overwritten formulas can be detected later.

Defined names follow their cells when rows are inserted or a tab is renamed, and break when those
cells are deleted. So each *block*, which here is a rectangle of raftxl's formulas, gets a hidden
name. One more name for each sheet holds text, and so survives even if the sheet is deleted.
`books.damage` compares a saved workbook with that text, which lists:

- the sheet's tab;
- each block, with the number of references that its formulas make, which falls if one of them is
  typed over;
- the sheet's names that no formula reads, since nothing else would show that they are gone.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.worksheet import Worksheet

from raftxl.books.layout.formulas import literal
from raftxl.formulas.addresses import Address, Area, quote_sheet
from raftxl.formulas.rewriting import nodes_in, tokens_in
from raftxl.formulas.syntax import Call

CONTENTS = "calc_contents_"  # the start of the name that holds a sheet's record

# Only this many of a sheet's blocks are recorded, since Excel allows a name 8,192 characters.
_MOST_BLOCKS = 160
OUR_NAMES = ("in_", "out_", "calc_")  # how each of raftxl's defined names starts


@dataclass(frozen=True)
class Contents:
    """What one sheet held when it was laid out.

    Attributes:
        tab: the sheet's name.
        names: its defined names that no formula reads.
        blocks: the number of references that each block's formulas make, by the block's name.
    """

    tab: str
    names: Sequence[str]
    blocks: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def read(cls, definition: str) -> Self:
        """Parse the text of a defined name, as the method `definition` gives it."""
        tab, *entries = "".join(re.findall(r'"([^"]*)"', definition)).split(",")
        pairs = [entry.partition("=") for entry in entries]
        names = [name for name, _, count in pairs if not count]
        return cls(tab, names, {name: int(count) for name, _, count in pairs if count.isdecimal()})

    def definition(self) -> str:
        """Return the quoted text for a defined name, such as "Study,out_x,calc_study_block1=12"."""
        blocks = (f"{name}={count}" for name, count in self.blocks.items())
        return literal(",".join([self.tab, *self.names, *blocks]))


def names_read(formula: str) -> list[str]:
    """Return those of raftxl's defined names that a formula uses, with any repeats."""
    names = (token.text for token in tokens_in(formula, "name"))
    return [name for name in names if name.casefold().startswith(OUR_NAMES)]


def count_references(formula: str) -> int:
    """Count a formula's ranges, RAFT_ calls and uses of raftxl's names.

    Another program may respell a formula when it saves it, but does not change this count.
    """
    calls = (node for node in nodes_in(formula) if isinstance(node, Call))
    raft_calls = sum(call.name.startswith("RAFT_") for call in calls)
    return len(names_read(formula)) + len(tokens_in(formula, "cells")) + raft_calls


def record(workbook: Workbook, sheets: Sequence[Worksheet], inputs: Iterable[Area]) -> None:
    """Add the hidden names that list the contents of finished sheets.

    Formulas within `inputs` are left out, since the user may type over them.
    """
    defined = workbook.defined_names
    input_areas = list(inputs)
    formulas = {sheet.title: dict(_formulas(sheet)) for sheet in sheets}
    texts = (text for on_sheet in formulas.values() for text in on_sheet.values())
    names_in_use = {name for text in texts for name in names_read(text)}
    for tab, on_sheet in formulas.items():
        # This sheet's names that no formula on any of the sheets reads.
        unread = [
            name
            for name, each in defined.items()
            if name not in names_in_use and each.attr_text.startswith(f"{quote_sheet(tab)}!")
        ]
        # The number of references in each formula that has any, and is not an input.
        counts = {
            area: count
            for area, text in on_sheet.items()
            if not any(each.holds(area.corner) for each in input_areas if each.sheet == tab)
            and (count := count_references(text))
        }
        blocks, tab_in_name = {}, re.sub(r"\W", "_", tab.casefold())
        for number, (area, count) in enumerate([*_in_blocks(counts).items()][:_MOST_BLOCKS], 1):
            name = f"calc_{tab_in_name}_block{number}"
            defined[name] = DefinedName(name, attr_text=str(area), hidden=True)
            blocks[name] = count
        name, text = CONTENTS + tab_in_name, Contents(tab, unread, blocks).definition()
        defined[name] = DefinedName(name, attr_text=text, hidden=True)


def _formulas(sheet: Worksheet) -> Iterator[tuple[Area, str]]:
    """Yield each formula on a sheet, with the cell or the range that it fills."""
    for (row, column), cell in sheet._cells.items():  # iter_rows would add empty cells
        if isinstance(cell.value, ArrayFormula):
            yield Area.parse(sheet.title, cell.value.ref), cell.value.text or ""
        elif cell.data_type == "f":
            yield Area.at(Address(sheet.title, row, column)), str(cell.value)


def _in_blocks(counts: Mapping[Area, int]) -> dict[Area, int]:
    """Join neighbouring areas into rectangles, and add up their counts.

    They are joined down the sheet first, and then across it.
    """
    for is_down in (True, False):
        joined: list[tuple[Area, int]] = []
        order = sorted(counts, key=lambda a: (a.left, a.top) if is_down else (a.top, a.left))
        for area in order:
            if joined and (both := _rectangle_of(joined[-1][0], area)):
                joined[-1] = both, joined[-1][1] + counts[area]
            else:
                joined.append((area, counts[area]))
        counts = dict(joined)
    return dict(counts)


def _rectangle_of(first: Area, second: Area) -> Area | None:
    """Return the rectangle that two separate areas fill exactly, or None if they fill none."""
    rows = first.top, first.bottom, second.top, second.bottom
    both = Area.spanning(first.sheet, rows, (first.left, first.right, second.left, second.right))
    return both if both.size == first.size + second.size else None
