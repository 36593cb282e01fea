"""Designs the raft of a workbook, and writes the design into its inputs."""

from collections.abc import Callable, Iterator, Mapping

from raftxl.books.fill.filler import Filled, Filler, merged
from raftxl.books.rafts.reading import sound_rows
from raftxl.cells import Cell, to_cell
from raftxl.errors import NoAnswer, RaftError
from raftxl.functions import RAFT_DESIGN
from raftxl.functions.arguments import Number
from raftxl.functions.ranges.raft_range import DESIGN_RESULTS
from raftxl.notices import collect_warnings
from raftxl.progress import reporting_progress

_TARGET = Number("The target β", 'A number, or "code"', "", 0.5, 8)
_RANGES = ("in_raft", "in_loads", "in_variables", "calc_design")
_FIGURES = (*DESIGN_RESULTS, "raft_beta", "design_code")
_WITHOUT_DESIGN = (
    "Nothing was written. Leave out --design to get the workbook, change its inputs, and then run "
    "raftxl design."
)


def read_target(design: float | str | bool) -> float | str | None:
    """A β, or "code", or None for whatever the workbook asks for."""
    if design is True:
        return None
    if str(design).strip().casefold() == "code":
        return "code"
    target: float = _TARGET.read(to_cell(design))
    return target


def designed(
    filler: Filler,
    settings: Mapping[str, object],
    target: float | str | None,
    progress: Callable[[str], None],
) -> tuple[Filled, dict[str, Cell]]:
    """The filled workbook, which now checks its typed raft, and the design's rows."""
    # From a template the user has no workbook yet in which to mend the cause.
    way_on = f" {_WITHOUT_DESIGN}" if filler.template else ""
    changes: dict[str, object] = {"use": "typed"}
    changes |= {"target_beta": target} if isinstance(target, float) else {}
    settings = merged(settings, changes)
    found = filler.ranges_for(settings, [*_RANGES, "in_target_beta", "calc_incomplete"])
    if missing := found.named("calc_incomplete"):
        raise RaftError(f"The raft cannot be designed yet: {missing}{way_on}")
    if target is None:
        target = _TARGET.optional().read(to_cell(found.named("in_target_beta")))
    beta = target if isinstance(target, float) else None
    raft, loads, variables, options = (sound_rows(found, name) for name in _RANGES)
    aim = [f"Designing to {f'a target β of {beta:g}' if beta else 'the code'}."]

    def report(line: str) -> None:  # not before the search starts, so bad input gets one line
        progress("\n".join([*aim, line]))
        aim.clear()

    with collect_warnings(), reporting_progress(report):  # the workbook's checks repeat them
        try:
            rows = RAFT_DESIGN(raft, loads, beta, variables, options)
        except NoAnswer as error:
            raise NoAnswer(f"{error}{way_on}") from None
    design = {str(label): value for label, value in rows}
    inputs = [
        (n, value) for n, value in design.items() if n not in _FIGURES and not _is_bare(n, value)
    ]
    return filler.fill(merged(settings, {"run": "no"}), design=inputs), design


def describe(design: Mapping[str, Cell]) -> Iterator[str]:
    """Lines for the terminal."""
    formats = {"thickness": "{:.3f} m", "concrete": "{:,.1f} m³", "steel": "{:,.2f} t"}
    formats |= {"cost": "{:,.0f}", "utilisation": "{:.3f}"}
    shown = {name: value for name, value in design.items() if not _is_bare(name, value)}
    width = max(map(len, shown))
    for name in sorted(shown, key=lambda name: name in _FIGURES):
        value = shown[name]
        text = formats.get(name, "{:.2f}").format(value) if isinstance(value, float) else value
        yield f"    {name:<{width}}  {text if isinstance(text, str) else '–'}"


def _is_bare(name: str, value: Cell) -> bool:
    """A load with no extra bars or links needs no row."""
    return value == "none" and name.startswith(("extra_", "links_"))
