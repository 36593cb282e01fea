"""Reads a site investigation file, and chooses the layers that the raft's Ground sheet shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from raftxl.books.common.site_holes import ChosenHoles, choose_holes
from raftxl.errors import RaftError
from raftxl.ground.layering import SiteLayer, choose_layers
from raftxl.ground.weakest import SharedLayer, weakest_layers
from raftxl.notices import warn

# Each hole is worked out by formulas in the workbook, so their number is limited.
MAX_HOLES = 200


@dataclass(frozen=True)
class SiteGround:
    """What the Ground sheet is built from.

    Attributes:
        chosen: the holes that are used, which all have one kind of test.
        layers: the site's layers, from the surface down.
        shared: with several holes, the same layers, each with the holes' own layers that lie in it.
            With one hole it is empty.
    """

    chosen: ChosenHoles
    layers: tuple[SiteLayer, ...]
    shared: tuple[SharedLayer, ...] = ()

    @property
    def is_cone(self) -> bool:
        return self.chosen.holes[0].kind == "CPT"


def read_ground(
    path: Path,
    holes: Sequence[str] = (),
    units: Sequence[str] = (),
    columns: Sequence[str] = (),
    sheet: str | None = None,
) -> SiteGround:
    """Read a site file and divide its ground into layers. Each note on the file becomes a warning.

    The other arguments are the command's options --hole, --unit, --column and --sheet.
    """
    chosen = choose_holes(path, holes, units, columns, sheet)
    if len(chosen.holes) > MAX_HOLES:
        raise RaftError(
            f"There are {len(chosen.holes):,} holes, and a raft's limit is {MAX_HOLES}. Choose "
            "those near the raft with --hole."
        )
    for note in chosen.notes:
        warn(note)
    if len(chosen.holes) == 1:
        return SiteGround(chosen, choose_layers(chosen.holes[0]))
    shared = weakest_layers(chosen.holes)
    return SiteGround(chosen, tuple(each.layer for each in shared), shared)
