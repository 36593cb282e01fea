"""Writes files whole or not at all, and says in plain words why one cannot be written.

The content goes first into a hidden *partial* file in the same folder, which is then renamed. An
existing file is replaced only with `force`. Every failure is a `RaftError`.
"""

import contextlib
import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

from raftxl.errors import RaftError

PARTIAL_SUFFIX = ".raftxl-partial"


def check_destination(path: Path, *, force: bool) -> None:
    """Raise a `RaftError` if `path` may not be replaced, or if its folder cannot be written to.

    Call it before slow work, so that the user need not wait for the error. It cannot foresee every
    failure, such as a disk that fills up.
    """
    with _writing(path):
        _refuse_to_replace(path, force=force)
        refuse_read_only(path.parent, path)


def refuse_read_only(folder: Path, wanted: Path) -> None:
    """Raise if no file can be made in `folder`, which need not exist yet.

    The only sure test is to make one, in the nearest folder that does exist. The message names the
    file that is `wanted`.
    """
    with _writing(wanted):
        nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
        if not nearest.is_dir():
            raise RaftError(f"Cannot write {wanted}: {nearest} is a file, not a folder.")
        trial = _partial_in(nearest)
        trial.touch(exist_ok=False)
        trial.unlink()


def write_whole(path: Path, content: bytes, *, force: bool = False) -> None:
    """Write `content` to `path`, making its folder if need be. Only `force` replaces a file.

    A partial file is written first and then renamed, so a crash or a full disk harms no existing
    file.
    """
    partial = _partial_in(path.parent)
    try:
        with _writing(path):
            _refuse_to_replace(path, force=force)
            path.parent.mkdir(parents=True, exist_ok=True)
            with partial.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, partial)
            partial.replace(path)
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def _refuse_to_replace(path: Path, *, force: bool) -> None:
    """Raise if something at `path` may not, or cannot, be replaced."""
    if path.is_dir():
        raise RaftError(f"{path} is a folder. Name a file.")
    if path.exists() and not force:
        raise RaftError(f"{path} exists. Use --force to replace it.")
    if path.is_file():
        # This changes nothing, but fails if the file is read-only or if Excel has it open.
        path.open("r+b").close()


def _partial_in(folder: Path) -> Path:
    """A fresh name for a partial file in `folder`."""
    return folder / f".{uuid.uuid4().hex[:12]}{PARTIAL_SUFFIX}"


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    """Turn any `OSError` in the block into a `RaftError` that names `path` and the cause."""
    try:
        yield
    except OSError as error:
        raise RaftError(f"Cannot write {path}: {_cause(error)}") from error


def _cause(error: OSError) -> str:
    """Why the writing failed, as the end of a sentence."""
    if error.errno == errno.ENOSPC:
        return "the disk is full."
    if isinstance(error, PermissionError):
        return "it is read-only, or open in Excel or another program. Close it and try again."
    return f"{error.strerror or error}."
