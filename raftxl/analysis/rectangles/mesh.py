"""A rectangular mesh whose lines follow the faces of columns and walls.

Lengths are in m. These names recur:

- `faces` [load, axis, 2] holds the least and greatest x, and then y, of each load's footprint.
- `elastic_length` is the distance over which the slab spreads a load.
- `scale` is the length that the mesh must resolve. It is the elastic length, or more where nothing
  finer matters.
- `finest` is the size of the elements at the faces, and `largest` is the size at which they stop
  growing. A *graded* mesh is one whose elements grow in that way.
- `detail` says what the mesh is for (see `spacing.Detail`).

The fractions that set the sizes are tuning values, and come from no design code.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from raftxl.analysis.spacing import (
    FORCES,
    GROWTH,
    MOVEMENTS,
    Detail,
    TooLarge,
    elastic_length_of,
    has_local_loads,
    layer_lines,
    midpoints,
    subdivide,
    warn_if_coarse,
    widest,
)
from raftxl.arrays import Floats, Ints
from raftxl.errors import RaftError, quoted
from raftxl.model.loads import Load
from raftxl.model.raft import Raft
from raftxl.model.shapes import SNAP
from raftxl.notices import warn

MAX_NODES = 80_000
# The default mesh is coarsened to this many nodes, or to `_NODES_PER_LOAD` for each load if that is
# more.
DEFAULT_NODES = 30_000

_NODES_PER_LOAD = 64
# Where the checks need more nodes than this, the band takes too much memory, so triangles are used.
_MOST_BEFORE_TRIANGLES = 50_000
# The size of elements at a load's face for the checks, as fractions of the slab's thickness. They
# hold crack widths, which are the most sensitive result, within 2% and 3% respectively.
_FINEST_FOR_CHECKS, _COARSEST_FOR_CHECKS = 1 / 6, 1 / 4
# The most nodes in a "coarse" mesh, and how much its elements grow for each metre from a face.
_COARSE_NODES = 6_000
_COARSE_GROWTH = 0.8


@dataclass(frozen=True, eq=False)
class RectangleMesh:
    """The lines of a mesh along x and y, in m. A node lies at each crossing."""

    x: Floats
    y: Floats

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.x) * len(self.y)

    @property
    def areas(self) -> Floats:
        """The elements' areas in m², as [element x, element y]."""
        return np.outer(np.diff(self.x), np.diff(self.y))

    @property
    def largest(self) -> float:
        """The longest side of any element, in m."""
        return widest((self.x, self.y))

    @cached_property
    def nodes(self) -> Ints:
        """The nodes' numbers as [x, y]. They run across the side with fewer lines.

        That keeps neighbours close in number, and so keeps the matrix's band narrow.
        """
        shape = len(self.x), len(self.y)
        return np.arange(self.size).reshape(shape, order="C" if shape[0] >= shape[1] else "F")

    @cached_property
    def corners(self) -> Ints:
        """Each element's nodes, indexed [element x, element y, corner x, corner y]."""
        return np.lib.stride_tricks.sliding_window_view(self.nodes, (2, 2)).copy()

    def halved(self) -> "RectangleMesh":
        """The mesh with each element cut into four."""
        return RectangleMesh(with_midpoints(self.x), with_midpoints(self.y))


def with_midpoints(values: Floats) -> Floats:
    """`values` with the mean of each pair of neighbours between them, along the first axis."""
    doubled = np.empty((2 * len(values) - 1, *values.shape[1:]))
    doubled[::2], doubled[1::2] = values, midpoints(values)
    return doubled


class Meshes(NamedTuple):
    """The slab's mesh, and the grid of the ground beneath it."""

    elements: RectangleMesh
    cells: RectangleMesh  # of uniform soil pressure
    unresolved: tuple[str, ...] = ()  # the quantities for which the elements are too coarse


def meshes_for(raft: Raft, loads: Sequence[Load], detail: Detail = "result") -> Meshes:
    """Choose the slab's elements and the soil's cells, and say which results are too coarse.

    On springs each quarter of an element is a cell. Elastic ground has a grid of its own. It warns
    if the user's size of mesh is too coarse, and raises `RaftError` if that size gives too many
    nodes. It raises `TooLarge` if no mesh within the limits is fine enough.
    """
    # A ring's faces lie all across its bounding box, so its patches stand for it.
    shapes = [each for load in loads for each in (load.patches if load.is_ring else [load])]
    faces = np.array([shape.bounds for shape in shapes]).reshape(-1, 2, 2)
    elastic_length = elastic_length_of(raft)
    cells = None
    if raft.ground.is_continuum:
        cells = RectangleMesh(
            *layer_lines(raft, elastic_length, detail, loaded=has_local_loads(raft, loads))
        )
        # Nothing is gained by resolving the slab far more finely than the ground.
        scale = max(elastic_length, 3 * cells.largest)
    else:
        scale = elastic_length if loads else math.inf  # uniform load on springs bends nothing
    unresolved: tuple[str, ...] = ()
    if detail == "coarse":
        mesh = _coarse_mesh(raft, faces, elastic_length)
    elif detail == "checks":
        mesh = _mesh_for_checks(raft, faces, elastic_length, scale)
    elif raft.mesh is None:
        mesh, finest = _default_mesh(raft, faces, scale)
        if loads and finest > min(_smallest_load(faces) / 3, elastic_length / 6):
            unresolved = FORCES + MOVEMENTS if finest > elastic_length / 4 else FORCES
    else:
        mesh = _even_mesh(raft, faces, raft.mesh)
        if loads:
            warn_if_coarse(mesh.largest, elastic_length)
        if raft.method == "grid":
            _warn_of_missed_faces(mesh, loads, raft.thickness / 5)
        elif loads and raft.mesh > min(_smallest_load(faces) / 2, elastic_length / 3) + SNAP:
            unresolved = FORCES
    return Meshes(mesh, cells or mesh.halved(), unresolved)


def _smallest_load(faces: Floats) -> float:
    """The side in m of a square with the area of the smallest load."""
    return math.sqrt(np.diff(faces).prod(axis=(1, 2)).min(initial=math.inf))


def _warn_of_missed_faces(mesh: RectangleMesh, loads: Sequence[Load], tolerance: float) -> None:
    """Warn of the first load with a face that is over `tolerance` from any line of the mesh."""
    for load in loads:
        faces = zip((mesh.x, mesh.x, mesh.y, mesh.y), load.bounds, strict=True)
        gap = max(np.abs(lines - face).min() for lines, face in faces)
        if gap > tolerance:
            warn(
                f"A face of {quoted(load.name)} is {gap:.2g} m from the nearest mesh line, so "
                "moments and shears close to it are understated. Use a smaller mesh."
            )
            return


def _mesh_for_checks(
    raft: Raft, faces: Floats, elastic_length: float, scale: float
) -> RectangleMesh:
    """The mesh for the design checks, which must be fine at the loads' faces.

    It is the usual mesh if that is fine enough there. Otherwise it is graded from the faces, even
    where the user has given a size of mesh.
    """
    thickness = raft.thickness
    coarsest = float(
        np.clip(_smallest_load(faces), thickness / 10, thickness * _COARSEST_FOR_CHECKS)
    )
    if raft.mesh is None:
        mesh, finest = _default_mesh(raft, faces, scale)
        if finest <= coarsest or not len(faces):
            return mesh
    else:
        even, finest = _even_mesh(raft, faces, raft.mesh), thickness * _FINEST_FOR_CHECKS
        if raft.mesh <= finest:
            return even
        mesh = _between_faces(raft, faces, finest / 4, finest, raft.mesh)
        if mesh.size <= min(max(DEFAULT_NODES, 3 * even.size), MAX_NODES):
            return mesh
        if raft.mesh <= coarsest:
            return even
    # The usual mesh is too coarse at the faces, or has too many nodes. So use `coarsest` at the
    # faces, and save nodes far from the loads and edges, where larger elements lose little
    # accuracy.
    largest = raft.mesh or min(elastic_length, max(raft.length, raft.width) / 30)
    mesh = _graded_mesh(raft, faces, elastic_length, coarsest, (largest, largest))
    most_nodes = MAX_NODES if raft.method == "grid" else _MOST_BEFORE_TRIANGLES
    if mesh.size > most_nodes:
        raise TooLarge(
            f"The checks need a mesh of {mesh.size:,} nodes; the limit is {most_nodes:,}. Take the "
            'raft in parts, or use the method "plate".'
        )
    return mesh


def _even_mesh(raft: Raft, faces: Floats, size: float) -> RectangleMesh:
    """The mesh for a size that the user gave, with no element larger than `size`.

    Plates have lines at the loads' faces if there is room. The finite grid is regular, as in Idris
    et al.
    """
    sides = raft.length, raft.width
    nodes = math.prod(math.ceil(side / size - 1e-6) + 1 for side in sides)
    if nodes > MAX_NODES:
        raise RaftError(
            f"The row mesh is {size:.10g} m, which gives {nodes:,} nodes; the limit is "
            f"{MAX_NODES:,}. Use a larger mesh, or leave it blank."
        )
    # Close faces share a line. Widen the tolerance for that until the mesh has no more than
    # `most_nodes` nodes. If it never does, ignore the faces and use a regular grid.
    most_nodes = min(max(DEFAULT_NODES, 2 * nodes), MAX_NODES)
    for tolerance in (size / 16, size / 4, size) if raft.method == "plate" else ():
        mesh = _between_faces(raft, faces, tolerance, size, size)
        if mesh.size <= most_nodes:
            return mesh
    return RectangleMesh(
        *(np.linspace(0, side, max(math.ceil(side / size - 1e-6), 1) + 1) for side in sides)
    )


def _between_faces(
    raft: Raft, faces: Floats, tolerance: float, finest: float, largest: float
) -> RectangleMesh:
    """A mesh whose elements grow from `finest` at every face and edge, up to `largest`.

    Faces within about `tolerance` of each other share a line.
    """

    def lines(axis: int) -> Floats:
        kept = _merge(faces[:, axis].ravel(), (raft.length, raft.width)[axis], tolerance)
        return subdivide(kept, np.full(len(kept), finest), largest)

    return RectangleMesh(lines(0), lines(1))


def _default_mesh(raft: Raft, faces: Floats, scale: float) -> tuple[RectangleMesh, float]:
    """The mesh where the user gave no size, and the `finest` that it was made with.

    It starts very fine at the loads, and is coarsened there until it is within a budget of nodes.
    """
    sides = raft.length, raft.width
    largest = min(scale / 4, raft.length / 30), min(scale / 4, raft.width / 30)
    budget = min(max(DEFAULT_NODES, _NODES_PER_LOAD * len(faces)), MAX_NODES)
    finest = max(min(scale / 60, min(sides) / 100), max(sides) / DEFAULT_NODES * 10)
    while (mesh := _graded_mesh(raft, faces, scale, finest, largest)).size > budget:
        finest *= max(1.1, (mesh.size / budget) ** 0.4)
    return mesh, finest


def _graded_mesh(
    raft: Raft, faces: Floats, scale: float, finest: float, largest: tuple[float, float]
) -> RectangleMesh:
    """A mesh that is fine at faces and edges, and grows up to `largest` along x and along y.

    At a face the size is the lesser of a fifth of the load's narrower side and an eighth of
    `scale`. No size is taken below `finest`, even if `largest` is smaller.
    """
    breadths = np.diff(faces).min(axis=(1, 2), initial=math.inf)
    at_faces = np.repeat(np.minimum(breadths / 5, scale / 8), 2)

    def lines(axis: int) -> Floats:
        side = (raft.length, raft.width)[axis]
        positions = np.append(faces[:, axis].ravel(), [0.0, side])
        # The twisting moment falls to zero within about half a thickness of a free edge.
        wanted = np.append(at_faces, [min(raft.thickness / 5, side / 100)] * 2)
        kept = _merge(positions, side, finest / 2)
        sizes = (np.maximum(wanted, finest) + GROWTH * np.abs(kept[:, None] - positions)).min(
            axis=1
        )
        return subdivide(kept, sizes, max(largest[axis], finest))

    return RectangleMesh(lines(0), lines(1))


def _coarse_mesh(raft: Raft, faces: Floats, elastic_length: float) -> RectangleMesh:
    """A mesh with few enough nodes to solve hundreds of loadings, with lines still at the faces."""

    def lines(axis: int, coarsening: float) -> Floats:
        side = (raft.length, raft.width)[axis]
        largest = min(max(coarsening * elastic_length / 2, raft.mesh or 0.0), side / 20)
        finest = min(coarsening * elastic_length / 12, largest)
        kept = _merge(faces[:, axis].ravel(), side, finest / 2)
        return subdivide(kept, np.full(len(kept), finest), largest, _COARSE_GROWTH)

    coarsening = max(1.0, max(raft.length, raft.width) / elastic_length / _COARSE_NODES * 40)
    while (mesh := RectangleMesh(lines(0, coarsening), lines(1, coarsening))).size > _COARSE_NODES:
        coarsening *= 1.15
    return mesh


def _merge(positions: Floats, side: float, tolerance: float) -> Floats:
    """Lines at 0, at `side` and at `positions`, with any within about `tolerance` joined.

    Positions are measured from the middle while they are joined, so that a raft and its mirror
    image get mirrored meshes.
    """
    offsets = np.unique(np.round(positions - side / 2, 9))
    offsets = offsets[np.abs(offsets) < (side - tolerance) / 2]
    # Join those that round to the same multiple of the tolerance, and then any groups that are
    # still less than half of it apart.
    offsets = _group_means(offsets, np.round(offsets / tolerance))
    apart = np.round(np.diff(offsets, prepend=-math.inf) / tolerance, 6) >= 0.5
    return np.concatenate(
        [[0.0], _group_means(offsets, np.cumsum(apart, dtype=np.intp)) + side / 2, [side]]
    )


def _group_means(values: Floats, labels: Floats | Ints) -> Floats:
    """The mean of the values that share each label, in the labels' rising order."""
    groups = np.unique(labels, return_inverse=True)[1]
    return np.asarray(np.bincount(groups, values) / np.bincount(groups), dtype=float)
