"""Warnings: the answer stands, but its reader should know something.

A sheet shows them through `RAFT_WHY`. Where nothing collects them they are Python warnings.
"""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path


class RaftWarning(UserWarning):
    """A result that may be unsafe, such as one from a model used outside its range."""


# The package's folder with its closing separator, so that no sibling folder's name matches it.
_PACKAGE = str(Path(__file__).parent / "_")[:-1]

# The messages of the innermost `collect_warnings` block, and its argument `wanted`. It is None
# outside any such block.
_collected: ContextVar[tuple[list[str], bool] | None] = ContextVar("warnings", default=None)


def warn(message: str) -> None:
    """Give a warning, which should be whole sentences.

    It is added to the list of the innermost `collect_warnings` block, unless it is there already or
    that block drops its warnings. Outside any block, it is issued as a Python `RaftWarning`.
    """
    match _collected.get():
        case None:
            warnings.warn(message, RaftWarning, stacklevel=_level_of_caller())
        case messages, True if message not in messages:
            messages.append(message)


@contextmanager
def collect_warnings(*, wanted: bool = True) -> Iterator[list[str]]:
    """Gather the warnings given inside the block in the list that this yields.

    If they are not `wanted`, they are dropped. Either way, none reaches an outer block.
    """
    messages: list[str] = []
    token = _collected.set((messages, wanted))
    try:
        yield messages
    finally:
        _collected.reset(token)


def warnings_wanted() -> bool:
    """False while warnings are being dropped, so that a costly diagnosis can be skipped."""
    block = _collected.get()
    return block is None or block[1]


def _level_of_caller() -> int:
    """The stack level of the first caller outside raftxl, so that a warning shows their line."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    return level
