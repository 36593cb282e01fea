"""Slow results kept in the user's cache folder, so that a reopened workbook finds them ready."""

import contextlib
import functools
import hashlib
import json
from collections.abc import Callable
from pathlib import Path

import platformdirs

import raftxl
from raftxl.cells import Rows
from raftxl.errors import ErrorValue, NoAnswer, RaftError
from raftxl.notices import collect_warnings, warn
from raftxl.output import write_whole

MOST_KEPT = 200  # files, so that the folder does not grow without end


def kept(arguments: object, calculate: Callable[[], Rows]) -> Rows:
    """The table that `calculate` gives, read from disk if these `arguments` have been met before.

    Its warnings are given again each time, and so is any `NoAnswer` that it raised. A cache that
    cannot be read or written is passed over.
    """
    digest = hashlib.sha256(f"{_source_stamp()} {_as_saved(arguments)!r}".encode(errors="replace"))
    path = None
    try:
        folder = platformdirs.user_cache_path("raftxl", appauthor=False, opinion=False)
        path = folder / f"{digest.hexdigest()}.json"
        rows, warnings, refusal = json.loads(path.read_bytes(), parse_constant=_missing)
    except (OSError, RuntimeError, ValueError, TypeError):
        rows, refusal = None, None
        with collect_warnings() as warnings:
            try:
                rows = calculate()
            except NoAnswer as error:  # it takes a whole search to find that there is none
                refusal = str(error)
        if path:
            _save(path, json.dumps([rows, warnings, refusal]))
    for message in warnings:
        warn(message)
    if refusal is not None:
        raise NoAnswer(refusal)
    table: Rows = rows
    return table


def _as_saved(value: object) -> object:
    """The value with its numbers as they might be after saving and reopening a workbook.

    Saving rounds them and drops the sign of a zero, which must not make the arguments look new.
    """
    if isinstance(value, list | tuple):
        return [_as_saved(each) for each in value]
    return float(f"{value + 0.0:.12g}") if type(value) is float else value


def _missing(_: str) -> ErrorValue:
    """The cell for a NaN or an infinity in the JSON file: a figure that does not exist."""
    return ErrorValue("#N/A", "There is no such figure.")


def _save(path: Path, text: str) -> None:
    """Write one result, and delete all but the newest `MOST_KEPT`."""
    with contextlib.suppress(OSError, RaftError):
        write_whole(path, text.encode(), force=True)
        files = sorted(path.parent.glob("*.json"), key=lambda each: each.stat().st_mtime)
        for old in files[:-MOST_KEPT]:
            old.unlink()


@functools.cache
def _source_stamp() -> str:
    """A digest of raftxl's own code, so that any change to it invalidates the cache."""
    files = sorted(Path(raftxl.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(each.read_bytes() for each in files)).hexdigest()
