"""Checks that each load case's forces agree with what its name says that it is.

The reactions of a case add up to its load. A weight adds up to a downward force and nothing else,
while wind pushes sideways, lifts or overturns. A `Meaning` says what kind of load a case is taken
as, and whether the user chose that with --case. Cases are keyed by their names throughout.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from raftxl.errors import RaftError, quoted
from raftxl.model.load_kinds import DEAD, LOAD_KINDS, kind_of
from raftxl.readers.frames.cases import Meaning, ask_for_kind
from raftxl.readers.frames.results import ExportedCase, unsigned_message
from raftxl.readers.frames.supports import Values

# A case whose reactions come to less than this many kN, all told, has only rounding in it.
_NOTHING = 0.1
# A moment is counted as a force on an arm of this many m.
_ARM = 1.0

# A weight has no horizontal part, and its downward total is nearly all of its reactions. Each pair
# below is the `slope` and the `share` for `Resultant.weighs`. A case that passes with the first
# pair is plainly a weight, and one that fails with the second is plainly not. Between the two, a
# case is taken as its name says, since an export may hold only some of the supports. These limits
# are matters of judgement.
_WEIGHT_SLOPE, _WEIGHT_SHARE = 0.05, 0.25
_NO_WEIGHT_SLOPE, _NO_WEIGHT_SHARE = 0.5, 0.1

# A case is suspected of having lost its signs only if its downward and sideways totals are each at
# least this share of the other.
_MAGNITUDES_SLOPE = 0.1


@dataclass(frozen=True)
class Resultant:
    """The load of one case, in kN.

    `down` is the vertical total, positive downward, and `sideways` is the size of the horizontal
    total. `gross` adds up the sizes of the supports' forces without their signs, and the size of
    their total moment as a force.
    """

    down: float
    sideways: float
    gross: float

    @classmethod
    def of(cls, reactions: Sequence[Values]) -> "Resultant":
        """The resultant of the supports' reactions, each in kN and kNm with Z upward."""
        fx, fy, fz, mx, my = (
            math.fsum(each[part] for each in reactions) for part in ("fx", "fy", "fz", "mx", "my")
        )
        forces = math.fsum(math.hypot(each["fx"], each["fy"], each["fz"]) for each in reactions)
        return cls(fz, math.hypot(fx, fy), forces + math.hypot(mx, my) / _ARM)

    @property
    def is_nothing(self) -> bool:
        """Whether the case has no loads in it."""
        return self.gross < _NOTHING

    def weighs(self, slope: float, share: float) -> bool:
        """Whether the load acts as a weight does.

        `sideways` must be at most `slope` times `down`, and `down` at least that `share` of
        `gross`.
        """
        return self.sideways <= slope * self.down and self.down >= share * self.gross


def refuse_magnitudes(
    cases: Mapping[str, ExportedCase],
    meanings: Mapping[str, Meaning],
    given: Mapping[str, Sequence[Values]],
    loads: Mapping[str, Resultant],
) -> None:
    """Refuse results that have lost their signs, where no column of the file would mark them.

    `given` has each case's reactions in the file's own axes, and `loads` their resultants. A case
    that is named like a weight is left to `check_names`. One that was chosen with --case is tested
    here whatever its kind, since that choice cannot give the signs back.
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
    """Refuse a case whose forces contradict its name, unless --case has said what it is.

    Whatever was chosen, the weights must not all lift, and nor must the dead cases together.
    """
    loaded = {name: load for name, load in loads.items() if not load.is_nothing}
    weights = [load for name, load in loaded.items() if kind_of(meanings[name].kind).is_weight]
    # The file's signs are taken to be reversed only if every weight lifts. One that lifts among
    # others that do not is more likely to be misnamed.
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
    """Refuse a case that acts as a weight if its kind is not one, or the other way about."""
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
    """How the load differs from a weight, in words for a message."""
    if math.hypot(load.down, load.sideways) < _NO_WEIGHT_SHARE * load.gross:
        return "its reactions add up to almost nothing"
    if load.sideways > _NO_WEIGHT_SLOPE * abs(load.down):
        return f"it pushes sideways by {load.sideways:,.0f} kN and down by {round(load.down):,} kN"
    if load.down < 0:
        return f"it lifts by {-load.down:,.0f} kN"
    return "it mostly overturns"


def _are_magnitudes(as_given: Sequence[Values], load: Resultant) -> bool:
    """Whether a case pushes both sideways and down, and has no negative number at any support.

    A real sideways load lifts one side as it presses the other. Where every support is pressed, the
    signs have probably been lost, as in a response spectrum. A single support shows nothing either
    way.
    """
    return (
        len(as_given) > 1
        and not load.is_nothing
        and min(load.down, load.sideways) >= _MAGNITUDES_SLOPE * max(load.down, load.sideways) > 0
        and all(value >= 0 for each in as_given for value in each.values())
    )
