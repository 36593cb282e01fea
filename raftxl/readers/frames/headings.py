"""The headings and units of the tables that ETABS, SAP2000, STAAD and Robot export."""

import re
from functools import lru_cache

from raftxl.readers.tables.labels import split_unit
from raftxl.units import conversion

FORCES = ("fx", "fy", "fz")
MOMENTS = ("mx", "my", "mz")
LENGTHS = ("x", "y", "z", "size_x", "size_y")
# ETABS numbers a joint twice, by label and by unique name, and the two numbers differ.
IDENTITIES = ("unique", "label", "joint")
# Robot gives the node, the case and sometimes a mode or a component in one cell.
COMPOUND = ("joint/case", "joint/case/mode", "joint/case/component")

# Where a table has two spellings of one column, the earlier is read.
_SPELLINGS = {
    "unique": "elementname elmname uniquename objectname objname",
    "label": "label jointlabel pointlabel pointbay objectlabel objlabel",
    "joint": "joint node nodeno jointno nodeid jointid point support noeud nœud name mark column",
    "joint/case": "node/case noeud/cas nœud/cas nó/caso",
    "joint/case/mode": "node/case/mode noeud/cas/mode nœud/cas/mode",
    "joint/case/component": "node/case/component node/case/comp",
    "case": "outputcase loadcase/combo loadcase l/c lc case cas load",
    "case name": "casename",
    "case type": "casetype",
    "step type": "steptype",
    "step": "stepnumber stepnum step",
    "story": "story storey",
    "object type": "objecttype objtype",
    "axes": "coordsys",
    "advanced axes": "advanceaxes advancedaxes",
    "member": "frame beam member bar area",
    "x": "globalx x xorr",
    "y": "globaly y",
    "z": "globalz z",
    "size_x": "sizex",
    "size_y": "sizey",
    "fx": "fx f1 forcex",
    "fy": "fy f2 forcey",
    "fz": "fz f3 forcez",
    "mx": "mx m1 momx momentx",
    "my": "my m2 momy momenty",
    "mz": "mz m3 momz momentz",
    "schedule": "dead gk deadload deadperm",
    "local axes": "fvert fmajor fminor mmajor mminor",
}
_COLUMNS = {
    spelling: (column, rank)
    for column, spellings in _SPELLINGS.items()
    for rank, spelling in enumerate(spellings.split())
}
_LONGEST = 30  # letters in a heading that has a unit without brackets
_GRAVITY = 9.80665
_POUND = 0.0044482216152605
# A plain "ton" is left out, since it may be metric, short or long.
_FORCES = dict.fromkeys(("tonf", "tf", "t", "mton"), _GRAVITY) | {"dan": 0.01, "kns": 1.0}
_FORCES |= dict.fromkeys(("kgf", "kg"), _GRAVITY / 1000) | dict.fromkeys(("lb", "lbf"), _POUND)


@lru_cache(maxsize=4096)
def read_heading(text: str) -> tuple[str, int, str] | None:
    """The column that a heading names, the rank of its spelling, and its unit as typed."""
    for name, unit in (split_unit(text), text.rpartition(" ")[::2]):
        column, rank = _column(name)
        if column in (*FORCES, *MOMENTS, *LENGTHS, "schedule"):
            return column, rank, unit
        if column and not unit.strip("-– "):
            return column, rank, ""
    # A unit may have spaces of its own, or follow another mark: "Mx kN m", "FZ_kN" or "FZ/kN".
    for mark in re.finditer(r"[\s_/,]+", text) if len(text) <= _LONGEST else ():
        (column, rank), unit = _column(text[: mark.start()]), text[mark.end() :]
        if column in (*FORCES, *MOMENTS, *LENGTHS) and unit_size(column, unit.replace("_", "")):
            return column, rank, unit.replace("_", "")
    return None


def _column(name: str) -> tuple[str, int]:
    return _COLUMNS.get(re.sub(r"[\s_.:,-]", "", name).casefold(), ("", 0))


@lru_cache(maxsize=4096)
def unit_size(column: str, unit: str) -> float | None:
    """One of `unit` in m, kN or kNm, whichever the column holds. None if it is no such unit."""
    if column in LENGTHS:
        return conversion(unit, "m")
    unit = re.sub(r"[\s·.*×-]", "", unit).casefold()
    if column in FORCES:
        return _force(unit)
    for cut in range(1, len(unit)):
        for force, arm in ((unit[:cut], unit[cut:]), (unit[cut:], unit[:cut])):
            if (size := _force(force)) and (length := conversion(arm, "m")):
                return size * length
    return None


def _force(unit: str) -> float | None:
    return _FORCES.get(unit) or conversion(unit, "kN")
