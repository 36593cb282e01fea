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

    A lone 0 counts as blank, since some hosts deliver a skipped argument so. With `zero_is_value`
    it is kept, as a coordinate must be.
    """

    zero_is_value: bool = field(default=False, kw_only=True)  # a lone 0, as a coordinate

    @property
    def zero_is_blank(self) -> bool:
        return not self.required and not self.zero_is_value

    def read_range(self, rows: Rows) -> Rows | None:
        if not (cells.is_blank(rows) or (self.zero_is_blank and rows == [[0.0]])):
            if len(rows) * len(rows[0]) == 1:
                cells.require(rows[0][0], self.name)
            return rows
        if self.required:
            cells.require(None, self.name)
        return None
