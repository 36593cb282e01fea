"""The loads as patches, for statics that must know where along a wall its force acts.

A *patch* is a rectangle or a disc over which the pressure varies linearly. Most loads are one
patch. A ring, a stiff wall or a wall with joints is a row of short ones (see `Load.patches`). A
*pad* is a patch of a stiff wall. Lengths are in m, and actions are (force, mx, my, ...) in kN and
kNm, each about the centre of its own patch or load.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from raftxl.arrays import Floats, Ints, ragged
from raftxl.design import geometry
from raftxl.model.loads import Load, action_table


class Patches:
    """Every load's patches, in the order of the loads.

    Args:
        loads: in the axes of the bars.
        axes, sides: those that the checks give each load, as `axes` and `sides` below. A load that
            is one patch keeps them.

    Attributes:
        load: [patch], the index of the load that each belongs to.
        is_whole: [patch], whether it is the whole of its load.
        pads: the indices of the pads, in the order of `Solution.taken_up`.
        footprints: [patch], as polygons.
        centres: [patch, x and y].
        axes: [patch, axis, x and y], the unit vectors along its sides.
        sides: [patch, axis], its lengths along those.
    """

    def __init__(self, loads: Sequence[Load], axes: Floats, sides: Floats) -> None:
        self._patches = [patch for load in loads for patch in load.patches]
        self._counts = np.array([len(load.patches) for load in loads], dtype=np.intp)
        self._starts = np.cumsum(self._counts) - self._counts
        self.load = ragged(self._counts)[0]
        self.is_whole = self._counts[self.load] == 1
        self.pads = np.flatnonzero([loads[load].is_stiff for load in self.load])
        self.footprints = np.array([patch.footprint for patch in self._patches], dtype=object)
        self.centres = np.reshape([(patch.x, patch.y) for patch in self._patches], (-1, 2))
        own_axes = geometry.axes(np.radians([patch.angle for patch in self._patches]))
        own_sides = np.reshape([(patch.size_x, patch.size_y) for patch in self._patches], (-1, 2))
        self.axes = np.where(self.is_whole[:, None, None], axes[self.load], own_axes)
        self.sides = np.where(self.is_whole[:, None], sides[self.load], own_sides)
        load_centres = np.reshape([(load.x, load.y) for load in loads], (-1, 2))
        self._offsets = self.centres - load_centres[self.load]
        self._actions: dict[str, Floats] = {}

    def __len__(self) -> int:
        return len(self.load)

    def of(self, loads: Ints) -> tuple[Ints, Ints]:
        """List the patches of some loads, which may repeat.

        Return, for each patch that is listed, its load's position in `loads` and its own index.
        """
        position, within = ragged(self._counts[loads])
        return position, self._starts[loads[position]] + within

    def actions(self, case: str) -> Floats:
        """[patch, (force, mx, my, hx, hy)]: one load case as it is given, on top of the slab."""
        if case not in self._actions:
            self._actions[case] = action_table(self._patches, [case])[0]
        return self._actions[case]

    def by_load(self, actions: Floats) -> Floats:
        """Add up `actions` [patch, component, part] to [load, component, part]."""
        if self.is_whole.all():
            return actions
        about_load = actions.copy()
        about_load[:, 1:3] += self._offsets[:, :, None] * actions[:, :1]
        return np.asarray(np.add.reduceat(about_load, self._starts))

    def extent(self, patch: Ints, direction: Floats) -> Floats:
        """The interval that each `patch` covers along its own unit `direction` [patch, x and y].

        The result is [patch, low and high end].
        """
        along_axes = np.abs(np.vecdot(self.axes[patch], direction[:, None]))
        half = np.vecdot(along_axes, self.sides[patch]) / 2
        middle = np.vecdot(self.centres[patch], direction)
        return np.column_stack([middle - half, middle + half])

    @cached_property
    def tree(self) -> shapely.STRtree:
        """An index of the footprints, to find those that a shape touches."""
        return shapely.STRtree(self.footprints)
