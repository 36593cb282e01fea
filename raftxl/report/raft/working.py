"""The working of the worst check of each kind, the shares of β, and the list of all checks.

The *working* is a check's calculation, step by step. A *share* is the fraction, α², of a check's
uncertainty that comes from one group of random variables.
"""

import math

from raftxl.design.checks.checked import Checked
from raftxl.design.limit_states.results import Check, Tried, severity
from raftxl.report import charts, pages
from raftxl.report.raft.calculation import (
    HIGHEST_BETA,
    by_kind,
    format_beta,
    format_number,
    format_ratio,
    tones,
)

_LEAST_SHARE = 0.005  # a smaller share would print as 0%, and is not drawn


def worst_of_each_kind(checked: Checked) -> pages.Story:
    """Section 7: a table of working for the worst check of each kind.

    The working is that of the worst check that has both a demand and a capacity. Checks that only
    compare a figure with a limit share one table. If the worst of a kind has no figures, because it
    does not apply or was not made, it is listed at the end with its note.
    """
    story = pages.heading("7. Working of the worst check of each kind", room=250)
    worst = [max(checks, key=severity) for checks in by_kind(checked.checks).values()]
    figured = (each for each in checked.checks if not math.isnan(each.demand + each.capacity))
    made = [max(checks, key=severity) for checks in by_kind(figured).values()]
    for check in (each for each in made if each.steps):
        # The lines for the sections that did not govern are shown only on the sheet.
        lines = [each for each in check.calculation() if not isinstance(each, Tried)]
        rows = [
            [each.step, each.working, format_number(each.value), each.unit, each.clause]
            for each in lines
        ]
        story += pages.subheading(check.name, room=70 + 13 * min(len(rows), 12))
        beta = "" if math.isnan(check.beta) else f" β is {format_beta(check.beta)}."
        story += pages.prose(f"{check.status} ({check.clause}).{beta} {check.note}")
        story.append(pages.table([["Step", "Working", "Value", "Unit", "Clause"], *rows]))
    if direct := [each for each in made if not each.steps]:
        rows = [
            [
                *(each.name, "; ".join(filter(None, (each.combination, each.where, each.note)))),
                f"{format_number(each.demand)} / {format_number(each.capacity)} {each.unit}",
                *(format_ratio(each), each.status, each.clause),
            ]
            for each in direct
        ]
        header = [
            "Check",
            "Under, and where",
            "Demand / capacity",
            "Utilisation",
            "Status",
            "Clause",
        ]
        story += pages.subheading("Direct comparisons with a limit", room=100)
        story.append(pages.table([header, *rows], tones=tones(direct)))
    if unmade := [f"{each.title}: {each.note}" for each in worst if each not in made]:
        story += [
            *pages.subheading("Checks that do not apply, or were not made"),
            *pages.bullets(unmade),
        ]
    return story


def shares(checked: Checked) -> pages.Story:
    """Section 8: for each kind, a chart of the shares of uncertainty in its lowest β."""
    story = pages.heading("8. The shares of β", room=200) + pages.prose(
        "For the check of each kind with the lowest β: each variable's share of the uncertainty. "
        "Better knowledge of the largest does most for β. A β of 10 or more has no chart."
    )
    drawn = []
    for checks in by_kind(checked.checks).values():
        known = [
            c for c in checks if c.beta < HIGHEST_BETA and c.reliability and c.reliability.shares
        ]
        if known:
            drawn.append(_chart(min(known, key=lambda each: each.beta)))
    return story + [pages.side_by_side(*drawn[at : at + 2]) for at in range(0, len(drawn), 2)]


def _chart(check: Check) -> pages.Story:
    """One check's shares of uncertainty as a bar chart, half a page wide."""
    assert check.reliability
    ranked = sorted(check.reliability.shares.items(), key=lambda each: -each[1])
    bars = [(name, share, f"{share:.0%}") for name, share in ranked if share >= _LEAST_SHARE]
    title = f"β = {format_beta(check.beta)}: {check.title} ({check.place})"
    return [charts.bar_chart(title, bars, pages.WIDTH / 2 - 8)]


def appendix(checked: Checked) -> pages.Story:
    """A table of every check in each group, with their notes, and the numbered combinations."""
    texts = dict.fromkeys(each.combination for each in checked.checks if each.combination)
    numbers = {text: str(at) for at, text in enumerate(texts, 1)}
    story = pages.heading("Appendix: all the checks", room=300) + pages.prose(
        f"There are {len(checked.checks)} checks, each of the worst section at its place. Their "
        "governing combinations are numbered, and listed at the end."
    )
    header = [
        "Check",
        "Place",
        "Demand",
        "Capacity",
        "Unit",
        "Utilisation",
        "β",
        "Status",
        "Comb.",
        "Clause",
    ]
    for group in dict.fromkeys(each.group for each in checked.checks):
        checks = [each for each in checked.checks if each.group == group]
        rows = [
            [
                *(
                    each.title,
                    each.place,
                    format_number(each.demand),
                    format_number(each.capacity),
                    each.unit,
                ),
                *(format_ratio(each), format_beta(each.beta), each.status),
                *(numbers.get(each.combination, ""), each.clause),
            ]
            for each in checks
        ]
        story += [
            *pages.subheading(group.capitalize()),
            pages.table([header, *rows], tones=tones(checks)),
        ]
        noted: dict[str, list[str]] = {}
        for check in (each for each in checks if each.note):
            noted.setdefault(check.note, []).append(check.name)
        story += pages.bullets([f"{_listed(names)}: {note}" for note, names in noted.items()])
    if numbers:
        rows = [["Comb.", "Combination"], *([at, text] for text, at in numbers.items())]
        story += [*pages.subheading("The governing combinations"), pages.table(rows)]
    return story


def _listed(names: list[str]) -> str:
    """The first four names, and how many more there are."""
    return "; ".join(names[:4]) + (f"; and {len(names) - 4} more" if len(names) > 4 else "")
