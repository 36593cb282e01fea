"""`raftxl batch`: a table of cases becomes a folder of workbooks and their summary.

A *case* is one row of the table: a name, and settings for one workbook. The steps are:

1. `cases` reads the table, and gives each case its settings and the name of its file.
2. `workers` fills and calculates the workbooks, on several cores.
3. `folder` writes them. It keeps a *journal*, from which `--resume` continues a run that stopped.
   It then skips a case whose *fingerprint*, a hash of all its inputs, is in the journal, as long as
   the workbook that is wanted for it is still as it was written.
4. `summary` writes summary.xlsx, with a row for each case.

`Batch`, here, takes the cases through those steps.
"""

import contextlib
import hashlib
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import raftxl
from raftxl.books.batch import workers
from raftxl.books.batch.cases import SUMMARY, Case, CaseTable
from raftxl.books.batch.folder import CaseResult, Folder
from raftxl.books.batch.summary import summary_workbook
from raftxl.books.fill.filler import Filled, Filler
from raftxl.books.fill.inputs import key_of
from raftxl.cells import Cell, is_range, to_rows
from raftxl.errors import ErrorValue, RaftError, quoted
from raftxl.notices import warn
from raftxl.readers.tables.files import file_and_sheet, read_bytes

Progress = Callable[[int, int], None]  # cases done, and all cases


@dataclass
class Batch:
    """One run of a batch.

    Attributes:
        resume: whether a case that the folder's journal shows as finished is left as it is.
        summary_only: whether the cases are only calculated, with no workbook written for each.
    """

    filler: Filler
    cases: CaseTable
    folder: Folder
    resume: bool
    summary_only: bool
    progress: Progress
    _results: dict[int, CaseResult] = field(default_factory=dict)

    def run(self, jobs: int) -> list[CaseResult]:
        """Do the cases, `jobs` at a time, write the summary, and return the results in order."""
        files = [] if self.summary_only else self.cases.files
        self.folder.claim([SUMMARY, *files], resume=self.resume)
        self.progress(0, len(self.cases))
        jobs, write = min(jobs, len(self.cases)), not self.summary_only
        filled_cases = workers.fill_all(self.filler, self._to_do(), jobs=jobs, write=write)
        with contextlib.closing(filled_cases):
            for (index, case, fingerprint), filled in filled_cases:
                result = self._result(case, filled)
                if not result.error:
                    self.folder.keep(case.file, filled.content, fingerprint, result)
                self._finish(index, case, result)
        results = [self._results[index] for index in range(len(self.cases))]
        summary = summary_workbook(
            results, self.cases.headings, self.filler.headlines, self.cases.form, self.cases.notes
        )
        self.folder.keep(SUMMARY, summary)
        return results

    def _to_do(self) -> Iterator[tuple[tuple[int, Case, str], Mapping[str, object]]]:
        """Each case to calculate, as a tag (its index, itself and its fingerprint) and settings.

        A case whose row is bad, or whose result is in the journal, is finished here instead.
        """
        for index, case in enumerate(self.cases):
            fingerprint, known = self._fingerprint(case), None
            if case.error:
                known = self._result(case, Filled(b"", {}, {}, [], error=case.error))
            elif self.resume:
                needs_file = not self.summary_only
                known = self.folder.finished(case.file, fingerprint, needs_file=needs_file)
            if known:
                self._finish(index, case, known)
            else:
                yield (index, case, fingerprint), case.settings

    def _finish(self, index: int, case: Case, result: CaseResult) -> None:
        """Record a case's result, and report the progress.

        An earlier run's workbook could be mistaken for this result, so it is removed or warned of.
        """
        if result.error and not self.summary_only:
            self.folder.discard(case.file)
        elif self.summary_only and not result.file and (self.folder.path / case.file).exists():
            warn(f"{self.folder.path / case.file} is not from this run, and may not match its row.")
        self._results[index] = result
        self.progress(len(self._results), len(self.cases))

    def _fingerprint(self, case: Case) -> str:
        """A hash that changes with anything that could change the case's workbook or its summary.

        It covers raftxl's version, the template, the settings, and the content of any table's file.
        """
        digest = hashlib.sha256(f"{raftxl.__version__} {self.filler.digest}".encode())
        digest.update(ascii((case.name, sorted(case.typed.items()))).encode())
        for name, value in sorted(case.settings.items()):
            if key_of(name) in self.filler.form.tables and isinstance(value, str | os.PathLike):
                with contextlib.suppress(RaftError):  # filling the case will report it
                    file, sheet = file_and_sheet(Path(value))
                    value = hashlib.sha256(read_bytes(file) + (sheet or "").encode()).digest()
            digest.update(ascii((name, to_rows(value) if is_range(value) else value)).encode())
        return digest.hexdigest()[:24]

    def _result(self, case: Case, filled: Filled) -> CaseResult:
        """A case's row of the summary.

        For each cell that the case left blank, the row's warnings give the value that was used.
        """
        inputs = {name: self._input(case, filled, name) for name in case.typed}
        if filled.error:
            return CaseResult(case.name, None, inputs, error=filled.error)
        names = [*(each.name for each in self.filler.headlines), "verdict"]
        results = {name: _plain(filled.results[name]) for name in names if name in filled.results}
        blanks = [
            f"{name} is blank, so it is {quoted(value)}."
            for name, value in inputs.items()
            if not case.typed[name] and value is not None
        ]
        file = None if self.summary_only else case.file
        return CaseResult(case.name, file, inputs, results, [*blanks, *filled.warnings])

    def _input(self, case: Case, filled: Filled, name: str) -> Cell:
        """The value to show under a column: the workbook's, or else what was typed."""
        found, given = self.cases.form.find(name), case.settings.get(name)
        if found and found.is_text and case.typed[name]:
            return case.typed[name]
        if name in filled.inputs:
            return _plain(filled.inputs[name])
        return given if isinstance(given, float | str) else case.typed[name] or None


def _plain(value: Cell) -> Cell:
    """A value that the journal can hold: an error becomes its code, such as "#N/A"."""
    return value.code if isinstance(value, ErrorValue) else value
