"""Whether two workbooks say the same, apart from the last digits that machines differ in."""

import io
import itertools
import math
import re
import zipfile
from decimal import Decimal

from lxml import etree

_RELATIVE = 1e-4  # design points converge less tightly than β does
_ABSOLUTE = 1e-6  # results that are zero but for rounding
_NUMBER = re.compile(r"(-?\d+\.\d+(?:[eE][+-]?\d{1,3})?)")
_UNCOMPARED = "docProps/"  # dates, and the version of the library that wrote the file


def difference(first: bytes, second: bytes) -> str | None:
    """Where two xlsx files first differ, or None."""
    ours, theirs = _parts(first), _parts(second)
    if odd := sorted(ours.keys() ^ theirs.keys()):
        return f"only one has {odd[0]}"
    for name, content in ours.items():
        if content != theirs[name] and (place := _part_difference(name, content, theirs[name])):
            return place
    return None


def _parts(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = (name for name in archive.namelist() if not name.startswith(_UNCOMPARED))
        return {name: archive.read(name) for name in names}


def _part_difference(name: str, first: bytes, second: bytes) -> str | None:
    if not name.endswith((".xml", ".rels")):
        return name
    place = ""
    elements = (etree.fromstring(content).iter() for content in (first, second))
    for ours, theirs in itertools.zip_longest(*elements):
        if ours is None or theirs is None:
            return name
        place = ours.get("r", place)
        same_kind = ours.tag == theirs.tag and sorted(ours.items()) == sorted(theirs.items())
        same = _same_value if ours.tag.endswith("}v") else str.__eq__
        if not (same_kind and same(ours.text or "", theirs.text or "")):
            return f"{name} {place}".strip()
    return None


def _same_value(first: str, second: str) -> bool:
    try:
        return math.isclose(float(first), float(second), rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    except ValueError:
        return _same_sentence(first, second)


def _same_sentence(first: str, second: str) -> bool:
    """A figure inside text may have been rounded the other way."""
    ours, theirs = _NUMBER.split(first), _NUMBER.split(second)
    return ours[::2] == theirs[::2] and all(
        abs(a - b) <= Decimal(1).scaleb(int(a.as_tuple().exponent))
        for a, b in zip(map(Decimal, ours[1::2]), map(Decimal, theirs[1::2]), strict=True)
    )
