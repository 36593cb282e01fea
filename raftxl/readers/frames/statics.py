"""Holds what each case is called against what its forces do.

The reactions of a case add up to its load. A weight adds up to a downward force and nothing else,
while wind pushes sideways, lifts or overturns.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from raftxl.errors import RaftError, quoted
from raftxl.model.load_kinds import DEAD, LOAD_KINDS, kind_of
from raftxl.readers.frames.cases import Meaning, ask_for_kind
from raftxl.readers.frames.results import ExportedCase, unsigned_message
from raftxl.readers.frames.supports import Values

_NOTHING = 0.1  # kN in all the reactions together, as rounding leaves in a case with no loads
_ARM = 1.0  # m, on which a moment counts as a force

# A weight has no horizontal part, and is nearly all of its reactions. These limits leave a wide
# band in which either name is believed, since an export may hold only some of the supports.
_WEIGHT_SLOPE, _WEIGHT_SHARE = 0.05, 0.25
_NO_WEIGHT_SLOPE, _NO_WEIGHT_SHARE = 0.5, 0.1

_MAGNITUDES_SLOPE = 0.1  # the least ratio between the two sums that is more than rounding


@dataclass(frozen=True)
class Resultant:
    """The load of one case, in kN."""

    down: float
    sideways: float
    gross: float  # the reactions added up without their signs

    @classmethod
    def of(cls, reactions: Sequence[Values]) -> "Resultant":
        """From each support's reaction, with Z upward."""
        fx, fy, fz, mx, my = (
            math.fsum(each[part] for each in reactions) for part in ("fx", "fy", "fz", "mx", "my")
        )
        forces = math.fsum(math.hypot(each["fx"], each["fy"], each["fz"]) for each in reactions)
        return cls(fz, math.hypot(fx, fy), forces + math.hypot(mx, my) / _ARM)

    @property
    def is_nothing(self) -> bool:
        return self.gross < _NOTHING

    def weighs(self, slope: float, share: float) -> bool:
        """Whether it is downward to within `slope`, and is that `share` of its reactions."""
        return self.sideways <= slope * self.down and self.down >= share * self.gross


def refuse_magnitudes(
    cases: Mapping[str, ExportedCase],
    meanings: Mapping[str, Meaning],
    given: Mapping[str, Sequence[Values]],
    loads: Mapping[str, Resultant],
) -> None:
    """Finds results that have lost their signs, where no column of the file would mark them.

    `given` has each case's reactions in the file's own axes. `--case` cannot give the signs back.
    """
    weights = [kind.name for kind in LOAD_KINDS if kind.is_weight]
    unsigned = [
        cases[name]
        for name, meaning in meanings.items()
        if (meaning.is_chosen or meaning.kind not in weights)
        and not cases[name].has_step_column
        and _are_magnitudes(given[name], loads[name])
    ]
    if unsigned:
        what = "pushes sideways with no negative number anywhere, as a spectrum or maxima do"
        raise RaftError(unsigned_message(unsigned, what, is_inferred=True))


def check_names(meanings: Mapping[str, Meaning], loads: Mapping[str, Resultant]) -> None:
    """Refuses a case that its forces contradict, unless `--case` has said what it is."""
    loaded = {name: load for name, load in loads.items() if not load.is_nothing}
    weights = [load for name, load in loaded.items() if kind_of(meanings[name].kind).is_weight]
    # One weight that lifts among others that do not is misnamed, and not reversed.
    if weights and all(load.down < 0 for load in weights):
        raise RaftError(
            "The vertical forces of the dead and imposed loads add up to "
            f"{sum(load.down for load in weights):,.0f} kN, so these are loads on the supports, "
            "not reactions. Reverse every force and moment."
        )
    for name, load in loaded.items():
        if not meanings[name].is_chosen:
            _check_name(name, meanings[name].kind, load)
    if (dead := sum(loads[name].down for name in loads if meanings[name].kind == DEAD.name)) < 0:
        raise RaftError(f"The dead cases together lift by {-dead:,.0f} kN. Check which are dead.")


def _check_name(name: str, kind: str, load: Resultant) -> None:
    if not kind_of(kind).is_weight:
        named = kind_of(kind).name
        if load.weighs(_WEIGHT_SLOPE, _WEIGHT_SHARE):
            raise RaftError(
                f"{quoted(name)} is named like {named}, but it pushes down by {load.down:,.0f} kN "
                "with next to no horizontal force, as a weight does. If it is one, such as a wall "
                f'load, give --case "{name}=dead", or imposed. If it is {named}, give '
                f'--case "{name}={named}".'
            )
    elif not load.weighs(_NO_WEIGHT_SLOPE, _NO_WEIGHT_SHARE):
        raise RaftError(
            f"{quoted(name)} is named like {kind} load, but {_unlike_a_weight(load)}. "
            f"{ask_for_kind(name)}"
        )


def _unlike_a_weight(load: Resultant) -> str:
    if math.hypot(load.down, load.sideways) < _NO_WEIGHT_SHARE * load.gross:
        return "its reactions add up to almost nothing"
    if load.sideways > _NO_WEIGHT_SLOPE * abs(load.down):
        return f"it pushes sideways by {load.sideways:,.0f} kN and down by {round(load.down):,} kN"
    if load.down < 0:
        return f"it lifts by {-load.down:,.0f} kN"
    return "it mostly overturns"


def _are_magnitudes(as_given: Sequence[Values], load: Resultant) -> bool:
    """Whether a case pushes sideways, and yet has no negative number at any of its supports.

    A real sideways load lifts one side as it presses the other. Where every support is pressed,
    the signs have been lost, as in a response spectrum.
    """
    return (
        len(as_given) > 1
        and not load.is_nothing
        and min(load.down, load.sideways) >= _MAGNITUDES_SLOPE * max(load.down, load.sideways) > 0
        and all(value >= 0 for each in as_given for value in each.values())
    )
