"""Tells whoever is waiting how a long calculation is getting on.

The calculation calls `report_progress`, and need not know whether anyone is listening.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("raftxl_progress", default=None)


def report_progress(line: str) -> None:
    """Pass a line of text to the listener, if there is one."""
    if listener := _listener.get():
        listener(line)


@contextmanager
def reporting_progress(listener: Callable[[str], None]) -> Iterator[None]:
    """Send each line of progress that is reported inside the block to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
