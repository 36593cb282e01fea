"""A batch's folder, and the journal there from which an interrupted run continues.

The journal has a line of JSON for each result. It gives the file's name, the *fingerprint* (a hash)
of the case's inputs, the *digest* (a hash) of the file as it was written, and the `CaseResult`.
"""

import contextlib
import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from raftxl.cells import Cell
from raftxl.errors import RaftError
from raftxl.notices import warn
from raftxl.output import PARTIAL_SUFFIX, refuse_read_only, write_whole

JOURNAL = ".raftxl-batch.jsonl"


@dataclass(frozen=True, slots=True)
class CaseResult:
    """One row of the summary.

    Attributes:
        case: the case's name.
        file: the name of its workbook, or None if none was written.
        inputs: the value under each column of the table of cases.
        results: the headline results and the verdict, by name.
        error: why the case has no results, if it has none.
    """

    case: str
    file: str | None = None
    inputs: dict[str, Cell] = field(default_factory=dict)
    results: dict[str, Cell] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    error: str | None = None


class Folder:
    """Writes a batch's files. Unless forced, it loses none that a user made or changed.

    Each file's line goes into the journal before the file is written. So whenever a run stops, each
    workbook in the folder is either in the journal or not the batch's own.

    Args:
        force: whether any existing file may be replaced, with no copy kept.
    """

    def __init__(self, path: Path, *, force: bool) -> None:
        if path.exists() and not path.is_dir():
            raise RaftError(f"{path} is a file. Name a folder.")
        refuse_read_only(path, path)
        self.path, self._force = path, force
        # For each file, the digest of everything that the batch has written under that name.
        self._digests: dict[str, set[str]] = defaultdict(set)
        # For each file and fingerprint, the digest, and the byte at which its line starts. The
        # results themselves stay on the disk until they are wanted.
        self._lines: dict[tuple[str, str], tuple[str, int]] = {}
        with contextlib.suppress(FileNotFoundError), (path / JOURNAL).open("rb") as journal:
            place = 0
            for line in journal:
                # A run that was killed may have left half a line.
                with contextlib.suppress(ValueError, TypeError, KeyError):
                    entry = json.loads(line)
                    self._digests[entry["file"]].add(entry["digest"])
                    self._lines[entry["file"], entry["inputs"]] = entry["digest"], place
                place += len(line)

    def claim(self, files: Iterable[str], *, resume: bool) -> None:
        """Refuse, before any work, if one of these files exists and may not be replaced.

        It may be if the batch is forced, or if it is resumed and the journal lists that file. The
        half-written files of a run that was killed are removed.
        """
        for file in files:
            path, own = self.path / file, file in self._digests
            if path.is_dir():
                raise RaftError(f"{path} is a folder, where a workbook should go. Move it.")
            if not self._force and not (own and resume) and path.exists():
                remedy = "--resume to continue that batch, or --force" if own else "--force"
                raise RaftError(f"{path} exists. Use {remedy} to replace it.")
        for partial in self.path.glob(f".*{PARTIAL_SUFFIX}"):
            with contextlib.suppress(OSError):
                partial.unlink()

    def finished(self, file: str, fingerprint: str, *, needs_file: bool) -> CaseResult | None:
        """The result of an earlier run for the same inputs, or None if the case must be done again.

        If it `needs_file`, the result counts only while its workbook is still as it was written.
        """
        if (file, fingerprint) not in self._lines:
            return None
        digest, place = self._lines[file, fingerprint]
        intact = bool(digest) and self._digest_on_disk(file) == digest
        if needs_file and not intact:
            return None
        with contextlib.suppress(ValueError, TypeError, KeyError):
            with (self.path / JOURNAL).open("rb") as journal:
                journal.seek(place)
                result = CaseResult(**json.loads(journal.readline())["result"])
            return replace(result, file=file if intact else None)
        return None

    def keep(
        self, file: str, content: bytes, fingerprint: str = "", result: CaseResult | None = None
    ) -> None:
        """Record a result, and write its workbook unless `content` is empty."""
        digest = _digest(content) if content else ""
        if content:
            self._set_aside_if_edited(file)
        entry = {"file": file, "inputs": fingerprint, "digest": digest}
        line = json.dumps(entry | {"result": asdict(result) if result else None})
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with (self.path / JOURNAL).open("a", encoding="ascii") as journal:
                journal.write(f"\n{line}")
        except OSError as error:
            raise RaftError(f"Cannot write in {self.path}: {error.strerror}.") from error
        if content:
            write_whole(self.path / file, content, force=True)

    def discard(self, file: str) -> None:
        """Remove the workbook of a case that now fails, since it could be mistaken for this run's.

        One that the batch did not write, or that has been changed since, stays, with a warning.
        """
        if self._digest_on_disk(file) in self._digests.get(file, ()):
            (self.path / file).unlink()
        elif (self.path / file).exists():
            warn(f"{self.path / file} is not from this run, in which its case has an error.")

    def _set_aside_if_edited(self, file: str) -> None:
        """Keep a copy of a workbook that is to be replaced, if someone has changed it."""
        path = self.path / file
        if self._force or not path.exists():
            return
        digest = self._digest_on_disk(file)
        if digest and digest not in self._digests.get(file, ()):
            copy = self.path / f"{file}.{digest[:6]}.bak"
            write_whole(copy, path.read_bytes(), force=True)
            warn(f"{path} was changed after the batch wrote it, so it is kept as {copy.name}.")

    def _digest_on_disk(self, file: str) -> str | None:
        try:
            return _digest((self.path / file).read_bytes())
        except OSError:
            return None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]
