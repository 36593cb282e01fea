"""The greatest demand at each section, among a list of combinations.

A *part* is one load case on some of the loads, and a combination is a factor on each part. A
section's *components* are linear in the loads, and its *demand* is made from them. A *pattern*
leaves some parts of the imposed load off, and each section may have its own.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from raftxl.arrays import Bools, Floats, Ints, first_greatest

# Turns the components [section, component, ...] into the demands [section, ...].
Demand: TypeAlias = Callable[[Floats], Floats]

# Sections are taken a few at a time, with about this many numbers among them. The arrays then stay
# in the processor's cache, which is several times as fast.
_AT_ONCE = 120_000


class Envelope:
    """Some combinations, among which the worst is sought.

    Args:
        factors: [part, combination].
        of_kinds: for each kind of load that may be left off, which parts [part] are of it.
    """

    def __init__(self, factors: Floats, of_kinds: Sequence[Bools]) -> None:
        self._factors, self._of_kinds = np.ascontiguousarray(factors), of_kinds
        # Loads are left off only from combinations that have patterned load, but no pattern yet. In
        # those, each patterned kind has one factor on all of its parts.
        has_any, is_whole = np.zeros(factors.shape[1], bool), np.ones(factors.shape[1], bool)
        for own in of_kinds:
            has_any |= factors[own].any(axis=0)
            is_whole &= factors[own].all(axis=0) | ~factors[own].any(axis=0)
        self._loaded = np.flatnonzero(has_any & is_whole)

    def greatest(
        self,
        linear: Floats,
        lifted: Mapping[int, Floats],
        patterns: Sequence[Floats],
        demand: Demand,
    ) -> tuple[Floats, Ints, Floats, Floats]:
        """The worst at each section, among the combinations and those with each pattern.

        Args:
            linear: [section, component, part], with the slab in full contact.
            lifted: the true components [section, component] of each combination, by its index,
                under which the raft lifts.
            patterns: each is [section, part], with 1 for a part that is absent.
            demand: makes the demand from the components.

        Returns:
            The demand [section], the index of its combination [section], its components
                [section, component], and the parts that it leaves off [section, part].
        """
        columns = self._factors.shape[1] + len(patterns) * len(self._loaded)
        step = max(_AT_ONCE // (linear.shape[1] * columns), 1)
        chunks = [slice(start, start + step) for start in range(0, len(linear) or 1, step)]
        is_lifted = np.array([*lifted], dtype=np.intp)
        true = np.stack([*lifted.values()], axis=-1) if lifted else linear[..., :0]
        found = []
        for rows in chunks:
            # Each component is made contiguous, since the demand takes them one by one.
            by_component = linear[rows].swapaxes(0, 1)
            summed = by_component.reshape(-1, linear.shape[2]) @ self._factors
            each = summed.reshape(*by_component.shape[:2], self._factors.shape[1]).swapaxes(0, 1)
            each[..., is_lifted] = true[rows]
            found.append(self._worst(each, linear[rows], [a[rows] for a in patterns], demand))
        demands, column, components = (np.concatenate(each) for each in zip(*found, strict=True))

        # The columns are the combinations, and then the loaded ones again under each pattern.
        plain = np.arange(self._factors.shape[1])
        combination = np.concatenate([plain, np.tile(self._loaded, len(patterns))])
        counts = [len(plain)] + [len(self._loaded)] * len(patterns)
        pattern = np.repeat(np.arange(len(counts)), counts)[column]
        absent = np.array([np.zeros(linear.shape[::2]), *patterns])[pattern, np.arange(len(linear))]
        return demands, combination[column], components, absent

    def _worst(
        self, each: Floats, linear: Floats, patterns: Sequence[Floats], demand: Demand
    ) -> tuple[Floats, Ints, Floats]:
        """The greatest demand at a few sections, with its column and its components.

        `each` is their components under every combination, as [section, component, combination].
        """
        # For each pattern, take the effects of the absent parts off the loaded combinations.
        options = []
        for left_off in patterns:
            option = each[..., self._loaded]
            for own in self._of_kinds:
                unfactored = linear @ (left_off * own)[..., None]
                option = option - unfactored * self._factors[own].max(axis=0)[self._loaded]
            options.append(option)
        each = np.concatenate([each, *options], axis=-1) if options else each
        demands, rows = demand(each), np.arange(len(each))
        best = first_greatest(demands, axis=1)
        return demands[rows, best], best, each[rows, :, best]
