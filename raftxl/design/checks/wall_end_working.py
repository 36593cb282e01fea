"""The working of punching at a wall's end or corner, from the analysis to the shear stress.

`index` is that of one section in the cut, and `components` are its figures under the worst
combination, in the order of `EndCut.components`.
"""

from collections.abc import Iterator

import numpy as np

from raftxl.arrays import Floats
from raftxl.design.sections.walls.end_cut import FORCE, MOST, PARTS, SHEAR, EndCut
from raftxl.design.sections.walls.ends import LEG
from raftxl.lines import Line, figures


def shear_stress(
    cut: EndCut, index: int, components: Floats, per_metre: float, d: float
) -> Iterator[Line]:
    """The lines that lead to the shear stress, at a depth of `d` mm.

    `per_metre` is the effective shear that the check used, in kN per metre of perimeter.
    """
    perimeter, is_at_face = cut.perimeter[index], not cut.sections.offset[index]
    site, length = cut.sites[perimeter], float(cut.length[perimeter])
    sense = "downward" if cut.sections.sign[index] > 0 else "upward"
    shear, force = components[[SHEAR, FORCE]].tolist()

    if site.margin:
        yield Line("Thickening past the end", "the offset is measured from it", site.margin, "m")
    left_out = "free edges" if is_at_face else "free edges, other loads and what openings shade"
    yield Line("Its length, u", f"to {LEG:g}d back along each wall, less {left_out}", length, "m")
    yield Line("Force passed down, F", f"within that length of wall; {sense}", force, "kN")
    if not is_at_face:
        yield Line("Shear, V", "across the perimeter, by analysis", shear, "kN")
    turn = f"{np.degrees(site.end.turn):.0f}°"
    why = f"veff, or else assumed for as much of a turn of {turn} as is in open slab"
    yield Line("Factor for uneven shear, k", why, site.factor)
    effective = site.factor * shear / length
    symbols = "k F/u" if is_at_face else "k V/u"
    sums = f"{symbols} = {figures(site.factor)} × {figures(shear)} / {figures(length)}"
    yield Line("Mean shear, raised", sums, effective, "kN/m")

    means = components[1:MOST] / site.end.weight
    if not is_at_face and means.max() > effective:
        worst, effective = int(means.argmax()), float(means.max())
        part_length = float(cut.part_lengths[perimeter, worst])
        sums = f"by analysis, {figures(effective * part_length)} / {figures(part_length)}"
        yield Line(f"Mean shear on the {PARTS[worst]} alone", sums, effective, "kN/m")
    if site.end.weight < 1:
        sums = f"{figures(site.end.weight)} × {figures(effective)}, as it is partly a column"
        effective *= site.end.weight
        yield Line("Share for a short wall", sums, effective, "kN/m")
    if not is_at_face and components[MOST] < effective:
        effective = float(components[MOST])
        sums = f"F/d = {figures(force)} / {figures(d / 1000)}; any more is other loads' shear"
        yield Line("Most that this wall causes", sums, effective, "kN/m")
    if per_metre < effective - 1e-4 * abs(effective):
        yield Line("These bars' share", "just past contraflexure", per_metre, "kN/m")
    yield Line("Shear stress, v", f"{figures(per_metre)} / {figures(d)}", per_metre / d, "MPa")
