"""From a site investigation file to what the raft's Ground sheet shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from raftxl.books.common.site_holes import ChosenHoles, choose_holes
from raftxl.errors import RaftError
from raftxl.ground.layering import SiteLayer, choose_layers
from raftxl.ground.weakest import SharedLayer, weakest_layers
from raftxl.notices import warn

MAX_HOLES = 200  # each is worked out in the workbook


@dataclass(frozen=True)
class SiteGround:
    chosen: ChosenHoles
    layers: tuple[SiteLayer, ...]
    shared: tuple[
        SharedLayer, ...
    ] = ()  # the same layers with their beds, if there are several holes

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
