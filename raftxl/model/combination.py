"""A combination of load cases, and the text for one, such as "1.2G + 1.2Q - 1.2W2".

`load_kinds` defines kinds and cases. The design codes say which combinations to check.
"""

import itertools
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from raftxl.errors import RaftError, quoted
from raftxl.model.fields import store
from raftxl.model.load_kinds import (
    ALL_KINDS,
    DEAD,
    LOAD_KINDS,
    WATER,
    LoadKind,
    case_order,
    kind_of,
    kinds_among,
    symbol,
)

MAX_FACTOR = 10.0  # a greater factor in text is refused as a typing error, such as 14 for 1.4
MAX_COMBINATION_LENGTH = 200  # characters

_BY_LETTER = {kind.letter.casefold(): kind for kind in ALL_KINDS}
# One term of a combination in lower case: a sign, a factor, and then a case or a bracket.
_TERM = re.compile(
    r"\s*(?P<sign>[+-]?)\s*(?:(?P<factor>[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)\s*[*×x·]?)?\s*"
    rf"(?:(?P<letter>[{''.join(_BY_LETTER)}])k?(?P<number>[1-9][0-9]?)?|\((?P<group>[^()]*)\))\s*"
)


@dataclass(frozen=True)
class Combination:
    """A factor for each load case, by name: `Combination({"dead": 1.4, "imposed2": 1.6})`.

    Attributes:
        factors: the cases that act, in order. Any other case has a factor of 0, and that includes
            the groundwater's uplift, "water".
        lifting: in a check of stability, the factor on those permanent loads that lift or tip the
            raft. With None they take the same factor as those that hold it down.
    """

    factors: Mapping[str, float]
    lifting: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        acting = sorted((case for case, factor in self.factors.items() if factor), key=case_order)
        store(self, factors={case: float(self.factors[case]) for case in acting})

    def __hash__(self) -> int:
        return hash((*self.factors.items(), self.lifting))

    @classmethod
    def by_kind(cls, factors: Mapping[LoadKind, float], cases: Iterable[str]) -> Self:
        """The combination in which each of `cases` has the factor of its kind, or else 0."""
        return cls({case: factors.get(kind_of(case), 0.0) for case in cases})

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read text such as "1.2(G + Q - W2)", in which G is dead load, Q imposed load and W wind.

        The uplift, U, takes the factor of G unless the text gives it one. A factor above
        `MAX_FACTOR` is refused, and so is a negative one on a load that is not reversible.
        """
        tidy = text.strip().casefold().replace("−", "-").replace("–", "-")
        factors = _read_factors(tidy) if len(tidy) <= MAX_COMBINATION_LENGTH else None
        if factors is None:
            letters = ", ".join(f"{kind.letter} ({kind.name})" for kind in LOAD_KINDS)
            raise RaftError(
                f'combination is {quoted(text)}. Use "service", "ultimate", or factors on '
                f'{letters} and {WATER.letter} (uplift), such as "1.2G + 1.2Q - 1.2W".'
            )
        for case, factor in factors.items():
            least = -MAX_FACTOR if kind_of(case).reversible else 0
            if not least <= factor <= MAX_FACTOR:
                reversible = " or ".join(kind.title for kind in LOAD_KINDS if kind.reversible)
                raise RaftError(
                    f"combination is {quoted(text)}, which has {factor:.6g} × {symbol(case)}. A "
                    f"factor is at most {MAX_FACTOR:g}, and only {reversible} may be reversed. "
                    f"{WATER.letter} already acts upward."
                )
        return cls({WATER.name: factors.get(DEAD.name, 0.0)} | factors)

    def factor(self, case: str) -> float:
        return self.factors.get(case, 0.0)

    def factor_on(self, kind: LoadKind) -> float:
        """The greatest factor on any case of this kind, or 0 if none acts."""
        return max((self.factors[case] for case in kind.cases_among(self.factors)), default=0.0)

    def with_factors(self, changes: Mapping[str, float]) -> Self:
        """The same combination, with other factors on these cases."""
        return replace(self, factors={**self.factors, **changes})

    def alternatives(self) -> list[Self]:
        """The combination once for each choice among cases that never act together.

        A code puts its factor on every wind case. This gives one combination for `wind` alone, one
        for `wind2` alone, and so on.
        """
        exclusive = [kind for kind in kinds_among(self.factors) if kind.exclusive]
        cases_by_kind = [kind.cases_among(self.factors) for kind in exclusive]
        exclusive_cases = [case for cases in cases_by_kind for case in cases]
        return [
            self.with_factors({case: 0.0 for case in exclusive_cases if case not in chosen})
            for chosen in itertools.product(*cases_by_kind)
        ]

    def either_way(self) -> list[Self]:
        """The combination once for each choice of signs on its reversible cases, such as wind.

        The first has the signs as they are given.
        """
        choices = [
            [(case, factor), (case, -factor)]
            for case, factor in self.factors.items()
            if kind_of(case).reversible
        ]
        return [self.with_factors(dict(chosen)) for chosen in itertools.product(*choices)]

    def __str__(self) -> str:
        """Text that `parse` reads, with the factors rounded to four decimals and without `lifting`.

        The uplift, U, is shown only if its factor differs from G's, and then even if it is 0.
        """
        shown = {case: factor for case, factor in self.factors.items() if case != WATER.name}
        if self.factor(WATER.name) != self.factor(DEAD.name):
            shown[WATER.name] = self.factor(WATER.name)
        # Adding 0.0 turns a rounded −0.0 into 0.0.
        terms = (f"{round(factor, 4) + 0.0}{symbol(case)}" for case, factor in shown.items())
        return " + ".join(terms).replace("+ -", "- ") or f"0.0{DEAD.letter}"


def _read_factors(text: str) -> dict[str, float] | None:
    """The factor on each case in a sum of terms, or None if the text is not such a sum."""
    factors: dict[str, float] = {}
    position = 0
    while position < len(text) or not factors:
        term = _TERM.match(text, position)
        if term is None or (position and not term["sign"]):
            return None
        inner: dict[str, float] | None
        if term["letter"]:
            kind = _BY_LETTER[term["letter"]]
            if term["number"] and not kind.numbered:
                return None
            inner = {kind.case(int(term["number"] or 1)): 1.0}
        else:
            inner = _read_factors(term["group"])
        if inner is None:
            return None
        factor = float(term["sign"] + (term["factor"] or "1").replace(",", "."))
        for case, share in inner.items():
            factors[case] = factors.get(case, 0.0) + factor * share
        position = term.end()
    return factors
