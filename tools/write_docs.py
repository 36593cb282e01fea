"""`python -m tools.write_docs` rewrites the generated parts of the manual.

Each page keeps its text down to its marker line, and is generated from there on.
"""

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path

from raftxl.design.checks.families import FAMILIES
from raftxl.formulas import library
from raftxl.functions.registry import FUNCTIONS, Function
from raftxl.notices import collect_warnings
from tests.references import Reference, all_references
from tools.input_tables import accepted_range, input_tables, row

DOCS = Path(__file__).parent.parent / "docs"
MARKER = "<!-- Generated from here on by: python -m tools.write_docs -->"
_CATEGORIES = (
    "Settlement",
    "Bearing",
    "BS 8110",
    "Eurocode 2",
    "Reliability",
    "A whole raft",
    "Help",
)


def function_reference() -> Iterator[str]:
    yield "## Inside a limit state\n"
    yield "Formula text may call every function here that broadcasts, and these of Excel's:\n"
    yield ", ".join(f"`{name}`" for name in library.FUNCTIONS) + ".\n"
    for category, functions in itertools.groupby(in_reading_order(), lambda f: f.category):
        yield f"## {category}\n"
        for function in functions:
            yield from _entry(function)


def in_reading_order() -> list[Function]:
    def rank(function: Function) -> tuple[int, str]:
        return _CATEGORIES.index(function.category), function.name

    return sorted(FUNCTIONS.values(), key=rank)


def _entry(function: Function) -> Iterator[str]:
    handed_on = function.name == "RAFT_WHY"
    arguments = function.arguments[:2] if handed_on else function.arguments
    names = [each.name if each.required else f"[{each.name}]" for each in arguments]
    yield f"### {function.name}\n"
    yield f"`{function.name}({', '.join(names)}{', …' if handed_on else ''})`\n"
    yield f"{function.summary}\n"
    if function.details:
        yield f"{function.details}\n"
    if arguments:
        yield "| Argument | Meaning | Accepted |\n|---|---|---|"
        yield from (
            row(f"`{each.name}`", each.description, accepted_range(each)) for each in arguments
        )
        yield ""


def table_of_checks() -> Iterator[str]:
    """A row for each family of checks, in the order of RAFT_CHECKS."""
    yield "| Checks | Group | Own inputs | Variables in β |\n|---|---|---|---|"
    for family in FAMILIES:
        kinds = family.kinds
        variables = dict.fromkeys(name for kind in kinds for name in kind.variables)
        of_beta = ", ".join(["Loads", *(f"`{name}`" for name in variables)])
        yield row(
            "; ".join(dict.fromkeys(kind.title for kind in kinds)),
            ", ".join(dict.fromkeys(kind.group for kind in kinds)),
            ", ".join(f"`{spec.name}`" for spec in family.inputs),
            of_beta if any(kind.has_beta for kind in kinds) else "No β",
        )


def verification_tables(references: Iterable[Reference]) -> Iterator[str]:
    references = list(references)
    for name in (function.name for function in in_reading_order()):
        own = [reference for reference in references if reference.function == name]
        if own:
            yield f"### {name}\n"
            yield "| Case | Kind | Source | Reference | raftxl | Difference | Allowed |"
            yield "|---|---|---|--:|--:|--:|--:|"
            yield from map(_comparison, own)
            yield ""


def described(reference: Reference) -> list[str]:
    return [reference.case, reference.kind, reference.source, f"{reference.expected:.7g}"]


def _comparison(reference: Reference) -> str:
    with collect_warnings(wanted=False):
        value = reference.calculate()
    difference = value - reference.expected
    shown = "0" if abs(difference) <= 1e-10 * abs(value) else f"{difference:+.2g}"
    return row(*described(reference), f"{value:.7g}", shown, f"{reference.tolerance:.2g}")


def page(name: str, generated: Iterable[str]) -> str:
    kept = (DOCS / name).read_text(encoding="utf-8").partition(MARKER)[0]
    return kept + "\n".join([f"{MARKER}\n", *generated]).rstrip() + "\n"


def main() -> None:
    for name, generated in (
        ("design.md", table_of_checks()),
        ("functions.md", function_reference()),
        ("inputs.md", input_tables()),
        ("verification.md", verification_tables(all_references())),
    ):
        (DOCS / name).write_text(page(name, generated), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
