"""Reliability of raft foundations in Excel, LibreOffice and Python.

    import raftxl

    raft = raftxl.Raft(3, 3, 0.75, E=28_000, ground=raftxl.Springs(20_000), unit_weight=24)
    loads = [raftxl.Load("C1", 1.5, 1.5, 0.4, 0.4, dead=900, imposed=500)]
    materials = raftxl.Materials(fcu=35, fy=500, cover=50)
    print(raftxl.analyse(raft, loads))
    print(raftxl.design_raft(raft, loads, materials, limits=raftxl.Limits(250, 50)))

Lengths are in m, forces in kN and pressures in kPa. Cover, bars and settlement are in mm.
"""

import importlib
from typing import TYPE_CHECKING, Any

from raftxl.errors import ErrorValue, RaftError

if TYPE_CHECKING:
    from raftxl.books.api import batch, calc, new
    from raftxl.design.effects.one_combination import analyse
    from raftxl.design.library import check, design_raft
    from raftxl.design.sizing.brief import Brief
    from raftxl.design.variables import Scatter
    from raftxl.functions.reliability_index import Variable, reliability_index
    from raftxl.model.ground import ElasticGround, GroundStrength, Layer, SoilLayer, Springs
    from raftxl.model.limits import Limits
    from raftxl.model.loads import Action, Load
    from raftxl.model.raft import Raft
    from raftxl.model.reinforcement import Materials, Reinforcement
    from raftxl.model.shapes import Region

__version__ = "0.3.0"
__all__ = [
    "Action",
    "Brief",
    "ElasticGround",
    "ErrorValue",
    "GroundStrength",
    "Layer",
    "Limits",
    "Load",
    "Materials",
    "Raft",
    "RaftError",
    "Region",
    "Reinforcement",
    "Scatter",
    "SoilLayer",
    "Springs",
    "Variable",
    "__version__",
    "analyse",
    "batch",
    "calc",
    "check",
    "design_raft",
    "new",
    "reliability_index",
]

# The public names, by the module that defines them. Each module is imported only when one of its
# names is first used, so that importing one small part of raftxl does not load all the rest.
_NAMES = {
    "books.api": ("batch", "calc", "new"),
    "design.effects.one_combination": ("analyse",),
    "model.limits": ("Limits",),
    "design.library": ("check", "design_raft"),
    "design.variables": ("Scatter",),
    "design.sizing.brief": ("Brief",),
    "functions.reliability_index": ("Variable", "reliability_index"),
    "model.ground": ("ElasticGround", "GroundStrength", "Layer", "SoilLayer", "Springs"),
    "model.loads": ("Action", "Load"),
    "model.raft": ("Raft",),
    "model.reinforcement": ("Materials", "Reinforcement"),
    "model.shapes": ("Region",),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES.items():
        if name in names:
            return getattr(importlib.import_module(f"raftxl.{module}"), name)
    raise AttributeError(f"module 'raftxl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
