"""The arguments of the worksheet functions.

An argument is an `InputSpec` (see `model.input_spec`), which reads and checks what a user typed and
describes itself to the Function Wizard and the manual. This package adds `Range`, the kind that
takes a block of cells, and the arguments that several functions share: `quantities` of a raft, the
`soil` under it, and the `points` at which a result is asked for.
"""

from dataclasses import dataclass, field

from raftxl import cells
from raftxl.cells import Rows
from raftxl.model.input_spec import InputSpec


@dataclass(frozen=True)
class Range(InputSpec):
    """A block of cells, handed on as rows, or as None if it is optional and blank.

    In an optional range a lone 0 counts as blank, since LibreOffice delivers a skipped argument as
    0. With `zero_is_value` the 0 is kept, as it must be for a coordinate.
    """

    zero_is_value: bool = field(default=False, kw_only=True)

    @property
    def zero_is_blank(self) -> bool:
        return not self.required and not self.zero_is_value

    def read_range(self, rows: Rows) -> Rows | None:
        if cells.is_blank(rows) or (self.zero_is_blank and rows == [[0.0]]):
            if self.required:
                cells.require(None, self.name)  # raises the usual error for a blank
            return None
        if len(rows) * len(rows[0]) == 1:
            cells.require(rows[0][0], self.name)  # refuses an error value
        return rows
