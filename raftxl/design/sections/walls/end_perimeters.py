"""Where punching is checked at the ends and outside corners of walls, and the rule for its demand.

The perimeters lie at the code's offsets, but are open, as `ends` draws them. A closed one would
count the length that crosses the wall, where little shear passes. An open perimeter has no statics
of its own, so `end_cut` reads its shear from the analysis. That is just what the slab carries,
however stiff the wall is.

A *site* is one perimeter within one piece of slab. A *section* is a site with one choice of the
bars that resist, and of the sense of the shear.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from raftxl.arrays import Floats
from raftxl.codes.base import DesignCode
from raftxl.design import geometry
from raftxl.design.layout import NO_LOAD, Layout
from raftxl.design.sections.family import BOTTOM, NO_SPOT, TOP, Cut, Family, Sections, no_sections
from raftxl.design.sections.perimeters import PerimeterRules
from raftxl.design.sections.punching import BOTH_FACES, check_name, offsets_to_check
from raftxl.design.sections.walls.end_cut import BENDING, MOST, TENSION, EndCut, EndSite
from raftxl.design.sections.walls.ends import WallEnd
from raftxl.design.sections.walls.spots import spots

# The factor on the mean shear, by the angle that the perimeter turns through. Those at a right
# angle and at a free end are DIN 1045-1's for a wall's corner and end, as Dlubal's FAQ 002233
# quotes them. Their use under these codes, and the straight lines between them, are assumptions.
_TURNS, _FACTORS = np.radians([0, 90, 180]), (1.0, 1.2, 1.35)
# A perimeter that turns by less than this tends to a line of beam shear, which only the bars across
# it resist.
_BOTH_LAYERS = np.radians(45)
# Before the bars are known, d is taken to be this fraction of the thickness.
_USUAL_DEPTH = 0.85


class EndPerimeters(Family):
    """Every open perimeter round a wall's end or corner. The demand is V_eff per metre, in kN/m.

    Each is tried downward and upward, with the x and y bars of either face. `EndCut.components`
    lists the components. The arguments are those of `punching.Perimeters`.
    """

    both_ways = True
    components = BENDING + 2

    def __init__(
        self, layout: Layout, code: DesignCode, *, at_face: bool = False, links: bool = False
    ) -> None:
        super().__init__(layout)
        self._rules = PerimeterRules(layout, code, at_face, links)
        if layout.is_pushed.any() and not at_face:
            self.in_plane, self.components = 2, TENSION + 2
        self.sites: list[EndSite] = []
        found = [no_sections()]
        for number, end in enumerate(spots(layout)):
            if isinstance(end, WallEnd):
                found += self._sections_round(end, number)
        self.candidates = Sections.joined(found)

    def cut(self, sections: Sections, d: Floats) -> Cut:
        return EndCut(self._rules, self.sites, sections, d)

    def effect(self, components: Floats) -> Floats:
        """Return V_eff per metre in kN/m, plus any strength that tension in the plane takes away.

        It is the greatest of the factored mean round the perimeter and the plain mean on each part.
        So a part that carries little, such as one beside a free edge, does not relieve the others.
        It is at most the component `MOST`, since any more is the shear of other loads passing by.
        """
        # The means may be equal, and a gradient by finite differences would then follow several at
        # once. Scaling each by a slightly different factor breaks the tie.
        means = [components[:, i] * (1 - 2e-6 * i) for i in range(MOST)]
        effective = np.minimum(np.max(means, axis=0), components[:, MOST])
        if self.in_plane:
            effective = effective + np.maximum(components[:, TENSION:], 0).sum(axis=1)
        return np.asarray(effective)

    def tensions(self, components: Floats) -> list[Floats]:
        """Return M/d for the bars along x and along y. At the face the bars play no part."""
        return [] if self._rules.at_face else [components[:, BENDING], components[:, BENDING + 1]]

    def _sections_round(self, end: WallEnd, number: int) -> Iterator[Sections]:
        """Add the perimeters of the spot `number` to `sites`, and yield their sections."""
        layout, rules, punching = self.layout, self._rules, self._rules.code.punching
        # Each choice is a sign and the faces of the x and y bars. At the face, those that are
        # usually in tension are enough.
        choices = [(sign, *faces) for sign in (1, -1) for faces in BOTH_FACES]
        table = np.array([(1, BOTTOM, BOTTOM), (-1, TOP, TOP)] if rules.at_face else choices)
        for offset in offsets_to_check(rules):
            row = self.row(check_name(rules.code, offset), end.name)
            for index, piece in enumerate(layout.pieces):
                h = piece.thickness
                # A square corner lies up to 1.6 times as far from the face as the rest.
                if not shapely.dwithin(end.zone(h), piece.shape, 1.6 * offset * h + 1e-6):
                    continue
                turn = self._turn_on_slab(end, offset or punching.basic, _USUAL_DEPTH * h)
                factor = layout.loads[end.owner].veff or float(np.interp(turn, _TURNS, _FACTORS))
                self.sites.append(EndSite(end, factor))
                one_way = geometry.ramp(turn, _BOTH_LAYERS, 0.0)
                across_legs = (end.normals[[0, -1]] ** 2).mean(axis=0)
                is_owned = layout.piece[end.owner] == index
                yield Sections.of(
                    np.full(len(table), len(self.sites) - 1),
                    row=row,
                    piece=index,
                    owner=end.owner if is_owned else NO_LOAD,
                    spot=number if is_owned else NO_SPOT,
                    sign=table[:, 0],
                    offset=offset,
                    faces=table[:, 1:],
                    weights=np.round(0.5 + one_way * (across_legs - 0.5), 6),
                    centre=end.centre,
                )

    def _turn_on_slab(self, end: WallEnd, offset: float, d: float) -> float:
        """Return the end's turn, times the share of this perimeter's head that is on the slab."""
        points = end.parts(offset * d, d, rounded=self._rules.code.punching.rounded)[1]
        head = shapely.LineString(points)
        if head.length < 1e-6:
            return 0.0
        return float(end.turn * head.intersection(self.layout.slab).length / head.length)
