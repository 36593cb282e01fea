"""The working of the bearing stress under a load, and the starter bars that it counts on.

Where plain concrete would crush under a column, the check lets the column's starter bars carry
the rest. Throughout, `assessed` is the limit state of bearing stress, and `index` is that of one
load's section in it. The *spread* is the factor √(Ac1/Ac0) on the concrete's strength.
"""

from collections.abc import Iterator

import numpy as np

from raftxl.arrays import greatest_in_groups
from raftxl.codes import bearing_stress
from raftxl.design.job import Job
from raftxl.design.limit_states.assessed import Assessed
from raftxl.design.sections.bearings import (
    HALF_ABOUT_THE_BARS,
    MOST_SPREAD,
    TO_THE_BARS,
    Bearings,
    held_down,
)
from raftxl.lines import Line, figures
from raftxl.model.shapes import place_text
from raftxl.notices import warn

_MOST_NAMED = 6  # loads in the warning, so that it stays short enough to read


def note(job: Job, assessed: Assessed, index: int) -> str:
    """The note in the table of checks that says what starter bars this load needs."""
    if assessed.utilisation[index] > 1:
        most = f"{bearing_stress.MOST_STARTERS:.0%}"
        return f"Even {most} of starter bars is too little. Enlarge the column or its base plate."
    if area := _needed(job, assessed, index):
        along = _along(job, assessed, index)
        return f"It counts on {area:,.0f} mm² of starter bars{along}, anchored in the slab."
    return "Plain concrete carries it, with no starter bars."


def warn_of_starters(job: Job, assessed: Assessed) -> None:
    """Warn of the loads that pass only with starter bars, the most stressed first.

    Those bars are the column's and not the raft's, so whoever designs the column must be told.
    """
    # A wall may have many sections, and only its most stressed is named.
    worst = greatest_in_groups(assessed.row, assessed.utilisation)
    needs = [
        f"{assessed.rows[assessed.row[index]][1]} ({area:,.0f} mm²)"
        for index in worst[np.argsort(-assessed.demand[worst].round(6), kind="stable")].tolist()
        if assessed.utilisation[index] <= 1 and (area := _needed(job, assessed, index))
    ]
    if len(needs) > _MOST_NAMED:
        needs[_MOST_NAMED:] = [f"{len(needs) - _MOST_NAMED} more"]
    if needs:
        warn(
            f"The bearing stress counts on starter bars under {', '.join(needs)}. A steel base "
            "plate has none, and would need to be larger."
        )


def working(job: Job, assessed: Assessed, index: int) -> Iterator[Line]:
    """One load's check, line by line: the stress, then the strengths by spreading and by bars."""
    strengths, clause = job.strengths, job.code.clauses["bearing stress"]
    direct, *moments = assessed.found.worst["ultimate"].components[index].tolist()
    bending, spread = sum(map(abs, moments)), float(assessed.found.sections.offset[index])
    concrete = float(job.code.bearing_strength(strengths))
    yield Line("Loaded area, Ac0", "", _area(assessed, index), "mm²")
    yield Line("Direct stress", "N/Ac0, with any load in the same place", direct, "MPa")
    yield Line("From the moments", "each over the plastic modulus, b c²/4", bending, "MPa")
    # Under a large moment, bars or bolts hold one side down and the other half bears the load.
    if (pressed := float(held_down(direct, bending))) < direct + bending:
        sums = f"({TO_THE_BARS:g} × {figures(direct)} + {figures(bending)} / 4)"
        sums += f" / {HALF_ABOUT_THE_BARS:g}"
        yield Line(
            "Bearing stress", f"on half, held down by bars or bolts = {sums}", pressed, "MPa"
        )
    else:
        yield Line(
            "Bearing stress", f"{figures(direct)} + {figures(bending)}", direct + bending, "MPa"
        )
    sums = f"{figures(concrete / strengths.concrete)} × {figures(strengths.concrete)}"
    yield Line("Concrete's strength", sums, concrete, "MPa", clause)
    limits = f"limited by the depth, edges, openings and neighbours; {MOST_SPREAD:g} at most"
    yield Line("Spread, √(Ac1/Ac0)", limits, spread, clause="EN 1992-1-1 6.7")
    plain, most = concrete * spread, bearing_stress.MOST_STARTERS
    yield Line("Strength by spreading", f"{figures(concrete)} × {figures(spread)}", plain, "MPa")
    bars = float(bearing_stress.starter_stress(strengths))
    sums = f"assumed, with no spread = {figures(concrete)} + {most:g} × "
    sums += f"({figures(bars)} − {figures(concrete)})"
    reinforced = float(bearing_stress.with_starters(concrete, strengths))
    yield Line(f"With {most:.0%} of starter bars", sums, reinforced, "MPa")
    yield Line("Bearing strength", "the greater of these", max(plain, reinforced), "MPa")
    if area := _needed(job, assessed, index):
        yield Line("Starter bars needed", "for the stress above the concrete's own", area, "mm²")


def _along(job: Job, assessed: Assessed, index: int) -> str:
    """The words for where along a wall this section is, or none if it is the whole load."""
    family, site = assessed.found.family, assessed.found.sections.site[index]
    assert isinstance(family, Bearings)
    if job.layout.patches.is_whole[family.runs[site][0]]:
        return ""
    place = place_text(*job.frame.to_user(family.centres[site]))
    return f" in the {family.sides[site, 0]:.2g} m at {place}"


def _area(assessed: Assessed, index: int) -> float:
    """The loaded area, in mm²."""
    family = assessed.found.family
    assert isinstance(family, Bearings)
    return float(1e6 * family.bases[assessed.found.sections.site[index]].area)


def _needed(job: Job, assessed: Assessed, index: int) -> float:
    """The area of starter bars that the load needs, in mm². It is 0 where plain concrete serves."""
    stress, spread = float(assessed.demand[index]), float(assessed.found.sections.offset[index])
    concrete = float(job.code.bearing_strength(job.strengths))
    share = bearing_stress.starters_needed(stress, concrete, spread, job.strengths)
    return share * _area(assessed, index)
