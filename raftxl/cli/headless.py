"""`raftxl batch` and `raftxl calc`, and the options and printing that they share with `new`.

*Headless* means that a workbook is calculated with no spreadsheet program.
"""

import contextlib
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Annotated

import typer

import raftxl
from raftxl.cli.app import Force, app
from raftxl.errors import ErrorValue, RaftError, quoted
from raftxl.verdict import Status, Verdict

_ERRORS_SHOWN = 20  # the most failed cases that a batch prints; its summary has them all

TemplateName = Annotated[
    str,
    typer.Argument(
        metavar="TEMPLATE",
        help="plate, elastic, burland, footing, raft, custom, or the path of your own workbook.",
    ),
]
OutputFile = Annotated[
    Path, typer.Option("--output", "-o", metavar="FILE", help="The workbook to write.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help='An input, such as k=30000, "E=25 GPa", k.cov=0.2 or loads=loads.csv. Repeatable.',
    ),
]


@app.command()
def batch(
    template: TemplateName,
    cases: Annotated[
        Path, typer.Argument(metavar="CASES", help="A CSV or xlsx, with `case` and input names.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write in.")
    ],
    settings: Settings = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The sheet of CASES to read.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="How many cores to use; all by default.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Redo only what is missing or changed.")
    ] = False,
    summary_only: Annotated[
        bool, typer.Option("--summary-only", help="Write the summary and no workbooks.")
    ] = False,
    force: Force = False,
) -> None:
    """Write a calculated workbook for each row of a table, and a summary of them all."""
    with _progress_bar() as progress:
        report = raftxl.batch(
            template,
            cases,
            output,
            read_settings(settings),
            sheet=sheet,
            jobs=jobs,
            resume=resume,
            summary_only=summary_only,
            force=force,
            progress=progress,
        )
    show_warnings(report.warnings)
    errors, count = report.errors, len(report.cases)
    verdicts = [Verdict.in_cell(case.results.get("verdict")) for case in report.cases]
    counts = Counter(verdict.status for verdict in verdicts if verdict)
    statuses = Status.PASS, Status.FAIL, Status.INCOMPLETE
    tally = [f"{counts[status]} {status}" for status in statuses if counts[status]]
    warned = sum(bool(case.warnings) for case in report.cases)
    if warned:
        tally.append(f"{warned} with warnings")
    done = f"{count - len(errors)} of {count} cases calculated"
    typer.echo(f"{report.summary}: {', '.join([done, *tally])}.")
    _tell(f"case {quoted(case.case)}: {case.error}" for case in errors[:_ERRORS_SHOWN])
    if len(errors) > _ERRORS_SHOWN:
        _tell([f"{len(errors) - _ERRORS_SHOWN} more cases have errors. The summary lists them."])
    raise typer.Exit(1 if errors else 0)


@app.command()
def calc(
    workbook: Annotated[Path, typer.Argument(metavar="FILE", help="An .xlsx or .xlsm.")],
    output: OutputFile,
    values: Annotated[
        bool, typer.Option("--values", help="Replace the formulas with their results.")
    ] = False,
    force: Force = False,
) -> None:
    """Recalculate any workbook, with no spreadsheet program."""
    report = raftxl.calc(workbook, output, values=values, force=force)
    show_warnings(
        [*report.warnings, *(f"{cells}: {why}" for cells, why in _grouped(report.errors))]
    )
    _tell(f"{cells}: not calculated: {why}" for cells, why in _grouped(report.failures))
    # These cells had a number when the workbook was saved, and now give an error.
    now_errors = {c: now for c, (_, now) in report.changes.items() if isinstance(now, ErrorValue)}
    became = {
        cell: f"had a saved number, and now gives {error!r}" for cell, error in now_errors.items()
    }
    show_warnings(f"{cells}: {what}" for cells, what in _grouped(became))
    tally = [f"{report.calculated:,} {'cell' if report.calculated == 1 else 'cells'} calculated"]
    if lost := len(report.failures) - len(report.kept):
        tally.append(f"{lost:,} could not be, and hold errors")
    if report.kept:
        tally.append(f"{len(report.kept):,} not recalculated, and rest on saved values")
    if report.saved_numbers:
        errors = f", {len(now_errors):,} to errors" if now_errors else ""
        tally.append(
            f"{len(report.changes):,} of {report.saved_numbers:,} saved numbers changed{errors}"
        )
    typer.echo(f"{report.path}: {'; '.join(tally)}.")
    raise typer.Exit(1 if report.failures else 0)


def read_settings(texts: list[str] | None) -> dict[str, str]:
    """Turn the NAME=VALUE texts of --set into a dictionary, and refuse a name given twice."""
    settings: dict[str, str] = {}
    for text in texts or ():
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise RaftError(f"--set is {quoted(text)}. Write NAME=VALUE, such as thickness=0.8.")
        if name in settings:
            raise RaftError(f"--set gives {name} twice. Give it once.")
        settings[name] = value
    return settings


def _grouped(messages: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Group cells by their messages, and give ("A1, B2", message) for each distinct message."""
    cells: dict[str, list[str]] = defaultdict(list)
    for cell, message in messages.items():
        cells[message].append(cell)
    return ((", ".join(alike), message) for message, alike in cells.items())


def show_warnings(messages: Iterable[str]) -> None:
    _tell(f"warning: {message}" for message in messages)


def _tell(messages: Iterable[str]) -> None:
    """Print each message as one line on standard error."""
    for message in messages:
        print("raftxl:", *message.split(), file=sys.stderr)


@contextlib.contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """Show a bar on a terminal, and yield a function that takes the cases done and their total.

    If standard error is not a terminal, nothing is shown and None is yielded.
    """
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    with progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "cases,",
        progress.TimeRemainingColumn(),
        "left",
        console=console.Console(stderr=True),
        transient=True,
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
