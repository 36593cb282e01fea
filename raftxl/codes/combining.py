"""What the codes have in common when they list their combinations of loads."""

import itertools
from collections.abc import Iterable, Sequence

from raftxl.model.combination import Combination
from raftxl.model.load_kinds import (
    IMPOSED,
    LOAD_KINDS,
    VARIABLE_KINDS,
    WATER,
    LoadKind,
    kinds_among,
)


def variable_kinds(cases: Iterable[str]) -> list[LoadKind]:
    """The kinds of variable load that a job with these cases must combine, in order.

    Imposed load is always among them, so that a raft with none has the same combinations as one
    whose imposed load is absent.
    """
    present = kinds_among(cases)
    return [kind for kind in VARIABLE_KINDS if kind is IMPOSED or kind in present]


def selections(kinds: Sequence[LoadKind]) -> list[list[LoadKind]]:
    """Every choice of which of these variable loads act, since any that helps may be absent.

    The first kind alone comes first, as the usual case. For Q and W the choices are Q, neither,
    both, and W. Where two combinations tie, a check names the earlier, so the order matters.
    """
    found = []
    # For each choice among the other kinds, list it with the first kind and then without.
    for flags in itertools.product((False, True), repeat=len(kinds) - 1):
        others = list(itertools.compress(kinds[1:], reversed(flags)))
        found += [[kinds[0], *others], others]
    return found


def service_combination(cases: Iterable[str]) -> Combination:
    """What "service" stands for in `RAFT_RESULT`, under every code: G + Q."""
    return gravity_combination(1.0, 1.0, cases)


def gravity_combination(
    on_permanent: float, on_weights: float, cases: Iterable[str]
) -> Combination:
    """The permanent loads and the uplift at one factor, and the variable weights at another.

    A load that is neither, such as wind, is left out.
    """
    factors = {kind: on_weights for kind in VARIABLE_KINDS if kind.is_weight}
    factors |= {kind: on_permanent for kind in LOAD_KINDS if kind.permanent}
    return Combination.by_kind(factors | {WATER: on_permanent}, cases)
