"""Reads the `raft` range: a name and a value in each row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from raftxl.cells import Rows, read_text
from raftxl.errors import RaftError, quoted, suggestion
from raftxl.functions.arguments import Range
from raftxl.functions.arguments.quantities import FCU, FY, LENGTH, POISSON, THICKNESS, WIDTH, E, K
from raftxl.functions.ranges.ground_rows import GROUND_ROWS, LAYER_ROW, read_ground, read_strength
from raftxl.functions.ranges.labels import Entries, RaftRow, split_label
from raftxl.model import spans
from raftxl.model.frame import warn_if_turned
from raftxl.model.ground import layer_suffix
from raftxl.model.input_spec import Flag, Keyword, Number, Text
from raftxl.model.raft import METHODS, Raft
from raftxl.model.reinforcement import MATS
from raftxl.model.shapes import Opening, Region, Shape
from raftxl.units import conversion, is_unit

RAFT = Range("raft", "Rows of name and value: the slab, the ground and the uniform loads")

PRESSURE = Number("pressure", "Uniform dead load", *spans.PRESSURE).optional(0.0)
IMPOSED_PRESSURE = PRESSURE.named("imposed_pressure", "Uniform imposed load")
WATER_PRESSURE = Number(
    "water_pressure", "Uplift on the underside", *spans.WATER_PRESSURE
).optional(0.0)
UNIT_WEIGHT = Number(
    "unit_weight", "Unit weight of the slab", *spans.UNIT_WEIGHT, or_zero=True
).optional()
MESH = Number("mesh", "Largest element; blank for a graded mesh", *spans.MESH).optional()
METHOD = Keyword(
    "method", "Model of the slab", METHODS, {"finite grid": "grid", "mindlin": "plate"}
).optional("plate")
TENSION = Flag("tension", "Whether the soil takes tension").optional(False)
COVER = Number("cover", "Cover to the outer bars", "mm", 10, 200).optional()
ALLOWABLE_PRESSURE = Number(
    "allowable_pressure", "Allowable bearing pressure", "kPa", 5, 20_000
).optional()
ALLOWABLE_SETTLEMENT = Number(
    "allowable_settlement", "Allowable settlement", "mm", 0.5, 2_000
).optional()
ALLOWABLE_TILT = Number("allowable_tilt", "Allowable tilt, as a ratio", *spans.SLOPE).optional()
BLINDING = Flag("blinding", "Whether the slab is cast on blinding").optional(True)
OUTLINE = Text("outline", "The slab's shape, in place of length and width").optional()
BAR_ANGLE = Number("bar_angle", "From x to the bars called x", *spans.ANGLE).optional(0.0)
CODE = Text("code", "The design code: BS 8110, EC2 or EC2 UK").optional()
FCK = Number("fck", "Cylinder strength of the concrete", "MPa", 5, 120).optional()
CATEGORY = Text("category", "The building's use, which sets a Eurocode's ψ factors").optional()

_SLAB = (THICKNESS, E, POISSON, MESH, METHOD, TENSION, BAR_ANGLE)
_UNIFORM = (PRESSURE, IMPOSED_PRESSURE, WATER_PRESSURE, UNIT_WEIGHT)
_CHECKS = (
    *(FCU.optional(), FY.optional(), COVER, ALLOWABLE_PRESSURE, ALLOWABLE_SETTLEMENT),
    *(CODE, FCK, CATEGORY, ALLOWABLE_TILT, BLINDING),
)
ROWS = {
    row.name.casefold(): row
    for row in (LENGTH, WIDTH, OUTLINE, *_SLAB, *GROUND_ROWS, *_UNIFORM, *_CHECKS)
}
ROW_NAMES = (*(row.name for row in ROWS.values()), *MATS)
_KEYS = frozenset((*ROWS, *MATS))
DESIGN_RESULTS = (
    *("beta", "service_beta", "utilisation", "governing", "code_check"),
    *("concrete", "steel", "cost"),
)
_IGNORED = frozenset((*DESIGN_RESULTS, "raft_beta", "links"))
_OF_LOAD = re.compile(r"(extra|links)[_ ]\s*(\S.*)", re.I | re.S)  # a name may hold any character
_OF_SHAPE = re.compile(rf"(opening|region|thickness|k|{'|'.join(MATS)})_(.+)")


@dataclass(frozen=True)
class RaftRange:
    """The raft, and the rows that only checks and design use, None where absent."""

    raft: Raft
    fcu: float | None
    fy: float | None
    cover: float | None
    allowable_pressure: float | None
    allowable_settlement: float | None
    # As ("top_x", "T20@150"). The other labels are top_x_<region>, extra_<load> and links_<load>.
    bars: tuple[tuple[str, str], ...]
    code: str | None = None
    fck: float | None = None
    category: str | None = None
    allowable_tilt: float | None = None
    blinding: bool = True


def read_raft(rows: Rows, thickness: float | None = None) -> RaftRange:
    """`thickness` stands in for a row that is missing or blank."""
    entries = Entries({key: a for key, a in dict(_entries(rows)).items() if a.cell is not None})
    if thickness is not None:
        entries.setdefault("thickness", RaftRow("thickness", float(thickness), ""))
    outline = _shape(entries["outline"]) if "outline" in entries else None
    sides = (LENGTH.optional(), WIDTH.optional()) if outline else (LENGTH, WIDTH)
    values = {row.name: entries.read(row) for row in (*sides, *_SLAB, *_UNIFORM)}
    regions = _regions(entries)
    raft = Raft(
        ground=read_ground(entries),
        strength=read_strength(entries),
        outline=outline,
        openings=[Opening(_name(a), _shape(a)) for a in _named(entries, "opening").values()],
        regions=regions.values(),
        **values,
    )
    if "bar_angle" not in entries:
        warn_if_turned(raft)
    checks = {row.name: entries.read(row) for row in _CHECKS}
    return RaftRange(raft, bars=tuple(_bars(entries, regions)), **checks)


def read_shapes(rows: Rows) -> dict[str, Shape]:
    """The outline, then each opening and region by its row's name. No other row is needed."""
    entries = Entries({key: a for key, a in dict(_entries(rows)).items() if a.cell is not None})
    if "outline" in entries:
        outline = _shape(entries["outline"])
    else:
        outline = Shape.box(0, 0, entries.read(LENGTH), entries.read(WIDTH))
    inner = (*_named(entries, "opening").values(), *_named(entries, "region").values())
    return {"outline": outline, **{entry.label: _shape(entry) for entry in inner}}


def is_raft_row(label: str) -> bool:
    """Whether the `raft` range understands a row of this name."""
    return _is_known(_key(label)[0])


def _named(entries: Entries, prefix: str) -> dict[str, RaftRow]:
    """The rows <prefix>_<name>, by the standard form of the name."""
    start = f"{prefix}_"
    return {key.removeprefix(start): a for key, a in entries.items() if key.startswith(start)}


def _name(entry: RaftRow) -> str:
    """A shape's name as it was typed."""
    label = re.split(r"[(\[]", entry.label)[0] if entry.unit else entry.label
    return re.sub(r"^[\s_:-]*[^\s_:-]+[\s_:-]+", "", label).strip()


def _shape(entry: RaftRow) -> Shape:
    what = f"In raft, {entry.label}"
    factor = conversion(entry.unit or "m", "m")
    if factor is None:
        raise RaftError(f"{what} is labelled {quoted(entry.unit)}, but it needs m.")
    return Shape.parse(read_text(entry.cell, what), what, factor)


def _regions(entries: Entries) -> dict[str, Region]:
    regions = {
        key: Region(
            _name(entry),
            _shape(entry),
            *(entries.read(row.optional(), f"_{key}") for row in (THICKNESS, K)),
        )
        for key, entry in _named(entries, "region").items()
    }
    for prefix in ("thickness", "k", *MATS):
        for key, entry in _named(entries, prefix).items():
            if key not in regions:
                known = suggestion(key, regions) if regions else "Add it, with its shape."
                raise RaftError(f"raft has {quoted(entry.label)}, but no region_{key}. {known}")
    return regions


def _bars(entries: Entries, regions: dict[str, Region]) -> Iterator[tuple[str, str]]:
    for key, entry in entries.items():
        if of_load := _OF_LOAD.fullmatch(entry.label):
            label = f"{of_load[1].casefold()}_{of_load[2]}"
        elif (of_shape := _OF_SHAPE.fullmatch(key)) and of_shape[1] in MATS:
            label = f"{of_shape[1]}_{regions[of_shape[2]].name}"
        elif key in MATS:
            label = key
        else:
            continue
        yield label, read_text(entry.cell, f"In raft, {entry.label}")


def _entries(rows: Rows) -> Iterator[tuple[str, RaftRow]]:
    if len(rows) == 2 and sum(split_label(str(cell))[0] in _KEYS for cell in rows[0]) > 2:
        rows = [list(pair) for pair in zip(*rows, strict=True)]  # names across, values below
    filled = (i for i in range(len(rows[0])) if any(row[i] is not None for row in rows))
    first = next(filled, 0)
    if len(rows[0]) - first < 2:
        raise RaftError("raft needs two columns, names and then values. Select both.")
    for number, row in enumerate(rows, 1):
        name, cell, beside = (*row[first:], None)[:3]
        if name is None and cell is None:
            continue
        label = read_text(name, f"The name in row {number} of raft")
        key, unit = _key(label)
        is_header = isinstance(cell, str) and cell.casefold() in ("value", "values")
        if is_header or key in _IGNORED or key.startswith("design_"):
            continue
        if not _is_known(key):
            remedy = f"Give it a name, as in {key}_A." if key in ("opening", "region") else ""
            raise RaftError(
                f"Row {number} of raft is named {quoted(label)}, which is unknown. "
                f"{remedy or suggestion(key, ROW_NAMES)}"
            )
        if isinstance(beside, str) and is_unit(beside):
            unit = unit or beside
        yield key, RaftRow(label, cell, unit)


def _is_known(key: str) -> bool:
    return key in _KEYS or any(each.fullmatch(key) for each in (_OF_LOAD, _OF_SHAPE, LAYER_ROW))


def _key(label: str) -> tuple[str, str]:
    key, unit = split_label(label)
    if key not in _IGNORED and (of_load := _OF_LOAD.fullmatch(label)):
        return f"{of_load[1]}_{of_load[2]}".casefold(), ""
    if layer := LAYER_ROW.fullmatch(key):
        key = layer[1] + layer_suffix(int(layer[2] or 1))
    return key, unit
