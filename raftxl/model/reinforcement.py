"""A raft's materials and bars, with the declarations of their inputs.

A mat is one layer of parallel bars over the whole slab or a region, named by its face and its
direction, as `bottom_x`. Sizes are in mm, and areas in mm² per metre.
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Self

from raftxl.errors import RaftError, quoted
from raftxl.model.fields import check_inputs, store
from raftxl.model.input_spec import Flag, Group, Number, Text

FCU = Number(
    "fcu",
    "Cube strength of the concrete",
    "MPa",
    5,
    150,
    group=Group.MATERIALS,
    label="Cube strength",
    details="BS 8110 needs it.",
).optional()
FCK = Number(
    "fck",
    "Cylinder strength of the concrete",
    "MPa",
    8,
    120,
    group=Group.MATERIALS,
    label="Cylinder strength",
    details="A Eurocode needs it, and refuses a strength that "
    "[its formulas](codes.md) do not cover.",
).optional()
FY = Number(
    "fy", "Yield strength of the steel", "MPa", 150, 1_000, group=Group.MATERIALS
).optional()
COVER = Number(
    "cover",
    "Cover to the outer bars",
    "mm",
    10,
    200,
    group=Group.MATERIALS,
    details="It is the same at both faces.",
).optional()
BLINDING = Flag(
    "blinding",
    "Whether the slab is cast on blinding",
    group=Group.MATERIALS,
    label="Cast on blinding",
    remark="With no, the bottom needs more cover",
    details="With `no`, the slab is cast on the soil and needs more cover.",
).optional(True)
GAMMA_STEEL = Number(
    "gamma_s",
    "Material factor on steel",
    "",
    1,
    2,
    group=Group.FACTORS,
    remark="The code's, for this grade",
    details="Blank takes the code's own.",
).optional()

# Bars are given as text, such as T20@150. These are the two figures in it.
BAR = Number("bar", "Bar diameter", "mm", 6, 60)
SPACING = Number("spacing", "Bar spacing, centre to centre", "mm", 40, 1_000)
MAT_ROWS = tuple(
    Text(
        f"{face}_{axis}", f"{face.capitalize()} bars along {axis}", group=Group.MATERIALS
    ).optional()
    for face in ("bottom", "top")
    for axis in "xy"
)
MATS = tuple(row.name for row in MAT_ROWS)
EXTRA_BARS = Text("extra", "Extra bottom bars under the load").optional()
LINKS = Text("links", "Punching links round the load, as legs on that pitch both ways").optional()
LOAD_ROWS = (EXTRA_BARS, LINKS)  # each is followed by "_" and the name of a load

_FIGURE = r"([0-9]{1,5}(?:[.,][0-9]{1,3})?)(?:mm)?"
_BARS = re.compile(rf"[THYBDNΦØ⌀]?{_FIGURE}(?:@|-|–|AT){_FIGURE}(?:C/C|CC|CRS|CTRS)?\.?", re.I)
_NO_BARS = ("none", "-", "–", "0")
_LABEL = re.compile(
    rf"(?:{'|'.join(row.name for row in LOAD_ROWS)})_.+|(?:{'|'.join(MATS)})(?:_.+)?", re.S
)


@dataclass(frozen=True, kw_only=True)
class Materials:
    """The concrete and the steel.

    Args:
        fcu: the cube strength in MPa, for BS 8110.
        fck: the cylinder strength in MPa, for a Eurocode.
        fy: the steel's yield strength in MPa.
        cover: mm to the outer bars, at both faces.
        gamma_s: the material factor on steel. None takes the code's own.
        blinding: whether the slab is cast on blinding. Cast against the soil, it needs more cover.
    """

    fcu: Annotated[float | None, FCU] = None
    fy: Annotated[float, FY]
    cover: Annotated[float, COVER]
    fck: Annotated[float | None, FCK] = None
    gamma_s: Annotated[float | None, GAMMA_STEEL] = None
    blinding: Annotated[bool, BLINDING] = BLINDING.default

    def __post_init__(self) -> None:
        check_inputs(self)


@dataclass(frozen=True)
class Bars:
    """Parallel bars of one `diameter` at one `spacing`, both in mm."""

    diameter: float
    spacing: float

    @classmethod
    def parse(cls, text: str, label: str) -> Self | None:
        """The bars in text such as "T20@150", or None for "none".

        `label` names the row in messages.
        """
        if text.casefold() in _NO_BARS:
            return None
        match = _BARS.fullmatch("".join(text[:100].split()))
        if not match:
            raise RaftError(
                f"In raft, {label} is {quoted(text)}. Give the bar size and spacing in mm, as "
                "T20@150."
            )
        diameter, spacing = (float(figure.replace(",", ".")) for figure in match.groups())
        BAR.check(diameter, f"In raft, the bar size of {label}")
        SPACING.check(spacing, f"In raft, the spacing of {label}")
        if spacing <= diameter:
            raise RaftError(
                f"In raft, {label} is {quoted(text)}, so the bars overlap. Space them out."
            )
        return cls(diameter, spacing)

    @property
    def area(self) -> float:
        """The steel's area in mm² per metre of width."""
        return math.pi * self.diameter**2 / 4 * 1000 / self.spacing

    def __str__(self) -> str:
        return f"T{self.diameter:g}@{self.spacing:g}"


@dataclass(frozen=True, init=False)
class Reinforcement:
    """A raft's bars, each as text such as "T20@150" (size and spacing in mm) or "none".

    Args:
        bottom_x, bottom_y, top_x, top_y: the mats. The bars along x are outermost.
        top_x_<region> and the like: a region's own mats, which cannot be "none".
        extra_<load>: extra bottom bars under a column or wall.
        links_<load>: punching links round a column, or at those of a wall's ends, corners and peaks
            that need them, as legs on that pitch both ways.

    A name that is not a Python identifier goes in a mapping, as the first argument. Text is checked
    as it is parsed, but a `Bars` is taken as it is. `reinforcement["top_x"]` gives a row's bars, or
    None if the row is "none" or was not given.
    """

    rows: tuple[tuple[str, Bars | None], ...]

    def __init__(
        self,
        rows: Mapping[str, str | Bars | None] | Iterable[tuple[str, str | Bars | None]] = (),
        **named: str | Bars | None,
    ) -> None:
        read: dict[str, tuple[str, Bars | None]] = {}
        for label, given in (dict(rows) | named).items():
            if not _LABEL.fullmatch(label):
                raise RaftError(
                    f"The bars named {quoted(label)} are unknown. Use {', '.join(MATS)}, "
                    "extra_<load> or links_<load>."
                )
            is_read = given is None or isinstance(given, Bars)
            bars = given if is_read else Bars.parse(str(given), label)
            if bars is None and not is_read and label.startswith(tuple(f"{m}_" for m in MATS)):
                raise RaftError(
                    f"In raft, {label} is {quoted(given)}, but a region cannot go without a mat. "
                    "Give its bars, or leave it blank to take the main slab's."
                )
            read[label.casefold()] = label, bars  # type: ignore[assignment]
        store(
            self,
            rows=tuple(read.values()),
            _by_label={key: bars for key, (_, bars) in read.items()},
        )

    def __getitem__(self, label: str) -> Bars | None:
        bars: Bars | None = vars(self)["_by_label"].get(label.casefold())
        return bars

    def mat(self, name: str, region: str = "") -> Bars | None:
        """The bars of the mat `name`, such as "top_x", in a region or else in the main slab.

        A region takes the main slab's bars if its own row is missing.
        """
        return (self[f"{name}_{region}"] if region else None) or self[name]

    @property
    def regions(self) -> frozenset[str]:
        """The lower-case names of the regions that have a mat of their own."""
        return frozenset(
            label.removeprefix(f"{mat}_").casefold()
            for label, bars in self.rows
            for mat in MATS
            if bars and label.startswith(f"{mat}_")
        )

    @property
    def has_links(self) -> bool:
        return any(bars and label.startswith("links_") for label, bars in self.rows)

    def __str__(self) -> str:
        return "\n".join(f"{label}: {bars or 'none'}" for label, bars in self.rows)
