"""Designs the raft of a workbook, and writes the design into its inputs.

The design is found by calling RAFT_DESIGN on the ranges that the workbook itself would hand it.
Its rows are of two sorts: the raft's thickness and bars, which become inputs, and *figures* such as
its cost and β, which are only reported.
"""

from collections.abc import Callable, Iterator, Mapping

from raftxl.books.fill.filler import Filled, Settings, merged
from raftxl.books.fill.named_ranges import sound_rows
from raftxl.books.rafts.edits import DesignedRows
from raftxl.books.rafts.filler import RaftFiller
from raftxl.cells import Cell, to_cell
from raftxl.errors import NoAnswer, RaftError
from raftxl.functions import RAFT_DESIGN
from raftxl.functions.ranges.raft_range import DESIGN_RESULTS
from raftxl.functions.results.design_table import CLOSING_ROWS
from raftxl.model.input_spec import Number
from raftxl.notices import collect_warnings
from raftxl.progress import reporting_progress

_TARGET = Number("The target β", 'A number, or "code"', unit="", low=0.5, high=8)
# The defined names of RAFT_DESIGN's arguments raft, loads, variables and options.
_RANGES = ("in_raft", "in_loads", "in_variables", "calc_design")
_FIGURES = (*DESIGN_RESULTS, *CLOSING_ROWS)
_WITHOUT_DESIGN = (
    "Nothing was written. Leave out --design to get the workbook, change its inputs, and then run "
    "raftxl design."
)
# How the terminal shows a design's numbers. Any other has two decimals.
_FORMATS = {
    "thickness": "{:.3f} m",
    "concrete": "{:,.1f} m³",
    "steel": "{:,.2f} t",
    "cost": "{:,.0f}",
    "utilisation": "{:.3f}",
}


def read_target(design: float | str | bool) -> float | str | None:
    """What `--design` asks for: a β, or "code", or None (from True) for the workbook's own."""
    if design is True:
        return None
    if str(design).strip().casefold() == "code":
        return "code"
    target: float = _TARGET.read(to_cell(design))
    return target


def designed(
    filler: RaftFiller,
    settings: Settings,
    target: float | str | None,
    progress: Callable[[str], None],
) -> tuple[Filled, dict[str, Cell]]:
    """The workbook filled with `settings` and their cheapest raft, and that design's rows by name.

    The design is typed into the inputs, so the workbook checks it and need not design again. For
    that, the input `use` is set to "typed" and `run` to "no", whatever `settings` say.

    Args:
        target: as `read_target` gives it. A β is also written into the input `target_beta`.
        progress: is given a line of text now and then during the search.
    """
    # From a template the user has no workbook yet in which to mend the cause.
    remedy = f" {_WITHOUT_DESIGN}" if filler.template else ""
    settings = merged(settings, {"use": "typed"})
    if isinstance(target, float):
        settings = merged(settings, {"target_beta": target})

    # Calculate just the arguments of RAFT_DESIGN.
    found = filler.ranges_for(settings, [*_RANGES, "in_target_beta", "calc_incomplete"])
    if missing := found.named("calc_incomplete"):
        raise RaftError(f"The raft cannot be designed yet: {missing}{remedy}")
    if target is None:
        target = _TARGET.optional().read(to_cell(found.named("in_target_beta")))
    beta = target if isinstance(target, float) else None
    raft, loads, variables, options = (sound_rows(found, name) for name in _RANGES)

    # This is printed with the first line of progress, so that bad input prints only its error.
    opening_line = [f"Designing to {f'a target β of {beta:g}' if beta else 'the code'}."]

    def report(line: str) -> None:
        progress("\n".join([*opening_line, line]))
        opening_line.clear()

    # The design's warnings are dropped, since the workbook's checks repeat them.
    with collect_warnings(), reporting_progress(report):
        try:
            rows = RAFT_DESIGN(raft, loads, beta, variables, options)
        except NoAnswer as error:
            raise NoAnswer(f"{error}{remedy}") from None

    design = {str(label): value for label, value in rows}
    inputs = [
        (name, value)
        for name, value in design.items()
        if name not in _FIGURES and not _adds_no_steel(name, value)
    ]
    with_design = merged(settings, {"run": "no", "designed rows": DesignedRows(inputs)})
    return filler.fill(with_design), design


def describe(design: Mapping[str, Cell]) -> Iterator[str]:
    """A design's rows as lines for the terminal, with its figures last."""
    shown = {name: value for name, value in design.items() if not _adds_no_steel(name, value)}
    width = max(map(len, shown))
    for name in sorted(shown, key=lambda name: name in _FIGURES):
        value = shown[name]
        text = _FORMATS.get(name, "{:.2f}").format(value) if isinstance(value, float) else value
        yield f"    {name:<{width}}  {text if isinstance(text, str) else '–'}"


def _adds_no_steel(name: str, value: Cell) -> bool:
    """Whether a row only says that a load has no extra bars or no links, and can be left out."""
    return value == "none" and name.startswith(("extra_", "links_"))
