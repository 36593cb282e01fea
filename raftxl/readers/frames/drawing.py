"""Reads what a DXF drawing shows in its model space, layer by layer, with its blocks opened.

An "entity" is one object in a drawing, such as a line, a polyline or a hatch. A "block" is a group
of entities that is defined once, and placed by each INSERT entity that refers to it. The "model
space" is the drawing itself, as against its printed layouts.
"""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from shapely import Polygon, make_valid

from raftxl.errors import RaftError
from raftxl.notices import warn
from raftxl.readers.tables.files import read_bytes

MAX_ENTITIES = 200_000

# The units by their codes in the header's $INSUNITS.
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
# Blocks that are nested deeper than this are taken for a block that contains itself, without end.
_DEEPEST_BLOCK = 16
# ezdxf repairs a damaged file, and tells of these two repairs only in the text of its report.
_DECIMAL_COMMA = re.compile(r'floating point value "(-?\d*,\d*[1-9]\d*)')
_REMOVED = re.compile(r"(?:Removed|Deleted entity) (INSERT|SPLINE|HATCH|MPOLYGON)\b")
# These kinds of entity are passed over. On a layer that is read, `tracing` either turns any other
# kind into lines or raises an error.
_ANNOTATIONS = {
    *("TEXT", "MTEXT", "RTEXT", "ARCALIGNEDTEXT", "ATTDEF", "ATTRIB", "ACAD_TABLE", "TOLERANCE"),
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MLEADER", "MULTILEADER"),
    *("POINT", "RAY", "XLINE", "SHAPE", "WIPEOUT", "VIEWPORT", "LIGHT", "IMAGE", "OLE2FRAME"),
    *("PDFUNDERLAY", "DWFUNDERLAY", "DGNUNDERLAY"),
}


@dataclass(frozen=True)
class Drawn:
    """One appearance of an entity. An entity in a block appears wherever the block does."""

    entity: Any  # of ezdxf
    layer: str
    placement: Any  # ezdxf's matrix, from the entity's block to the model space
    windows: tuple[Any, ...] = ()  # polygons in the model space, to which its blocks are clipped


@dataclass(frozen=True)
class Drawing:
    """A drawing's visible entities by their layers' names. `name` is the file's."""

    name: str
    unit: str  # as the file states it, or ""
    layers: dict[str, list[Drawn]]
    hidden_layers: list[str]  # frozen or switched off, with something on them


def read_drawing(path: Path) -> Drawing:
    """The drawing's visible entities, without its text, dimensions and other annotations."""
    content = read_bytes(path)
    if content.startswith(b"AC10"):
        raise RaftError(f"{path.name} is a DWG drawing. Save it as DXF.")
    layers: dict[str, list[Drawn]] = {}
    spellings: dict[str, str] = {}
    try:
        document = _document(path, content)
        space = _ModelSpace(document, path.name)
        for each in space.visible():
            name = spellings.setdefault(each.layer.casefold(), each.layer)
            layers.setdefault(name, []).append(each)
    except RaftError:
        raise
    except Exception as error:  # ezdxf raises many kinds on a damaged file
        raise RaftError(f"{path.name} is damaged, or is not a DXF. Save it again.") from error
    # ezdxf supplies a default where the file states no unit.
    code = document.header.get("$INSUNITS", 0) if b"$INSUNITS" in content else 0
    return Drawing(path.name, _UNITS.get(code, ""), layers, list(space.hidden_layers.values()))


def _document(path: Path, content: bytes) -> Any:
    """The file as ezdxf's document, repaired if need be.

    A number with a decimal comma raises a `RaftError`, since its repair would change it. There is a
    warning if a repair removes a block, a spline or a hatch.
    """
    from ezdxf import filemanagement, recover

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)  # it reports each repair
    if content.startswith(b"AutoCAD Binary DXF"):
        document = filemanagement.readfile(path)
        audit = document.audit()
    else:
        text = b"\n".join(line.rstrip() for line in content.split(b"\n"))
        document, audit = recover.read(io.BytesIO(text))
        if len(document.modelspace()) == 0 and b"\nEOF" not in text:
            raise ValueError("ezdxf leaves out a section that is cut short.")
    repairs = "\n".join(each.message for each in (*audit.fixes, *audit.errors))
    # ezdxf would keep only the figures before the comma.
    if number := _DECIMAL_COMMA.search(repairs):
        raise RaftError(
            f"{path.name} has the number {number[1]}, but a DXF needs decimal points. Export it "
            "again, with the computer's decimal separator set to a point."
        )
    if lost := sorted({*_REMOVED.findall(repairs)}):
        warn(
            f"{path.name} has damaged entities, which are not read: {', '.join(lost)}. Check that "
            "no opening or column is missing."
        )
    return document


class _ModelSpace:
    """Walks the model space and its blocks as a CAD program does when it draws them.

    Afterwards `hidden_layers` has the frozen or switched-off layers that it met, by their names in
    lower case.
    """

    def __init__(self, document: Any, name: str) -> None:
        self.hidden_layers: dict[str, str] = {}
        self._document, self._name, self._count = document, name, 0
        self._frozen = {each.dxf.name.casefold() for each in document.layers if each.is_frozen()}
        self._off = {each.dxf.name.casefold() for each in document.layers if each.is_off()}

    def visible(self) -> Iterator[Drawn]:
        """Every appearance of every entity that can be seen."""
        from ezdxf.math import Matrix44

        whole = Drawn(entity=None, layer="0", placement=Matrix44())
        return self._within(self._document.modelspace(), whole, depth=0)

    def _within(self, entities: Iterable[Any], parent: Drawn, depth: int) -> Iterator[Drawn]:
        """What can be seen of one block's entities, or of the model space's.

        `parent` says where the block is placed, and `depth` within how many blocks it lies.
        """
        if depth > _DEEPEST_BLOCK:
            raise ValueError("A block holds itself.")
        for entity in entities:
            self._count_one()
            layer, is_invisible = _layer_and_invisibility(entity)
            # A dynamic block keeps the shapes of its other states as invisible entities.
            if is_invisible or entity.dxftype() in _ANNOTATIONS:
                continue
            layer = parent.layer if layer == "0" else layer  # layer 0 takes that of its block
            drawn = Drawn(entity, layer, parent.placement, parent.windows)
            key, is_block = layer.casefold(), entity.dxftype() == "INSERT"
            # Freezing the layer of an INSERT hides its whole block. Switching that layer off hides
            # only the block's entities that are on it.
            if key in self._frozen or (key in self._off and not is_block):
                self.hidden_layers.setdefault(key, layer)
            elif is_block and _can_be_opened(entity):
                for copy in _copies(drawn):
                    self._count_one()
                    yield from self._within(entity.block(), copy, depth + 1)
            else:
                yield drawn

    def _count_one(self) -> None:
        self._count += 1
        if self._count > MAX_ENTITIES:
            raise RaftError(
                f"{self._name} has more than the limit of {MAX_ENTITIES:,} entities. Save the "
                "raft's layers alone."
            )


def _layer_and_invisibility(entity: Any) -> tuple[str, bool]:
    """The entity's layer, and whether it is itself marked as invisible."""
    if entity.dxf.is_supported("layer"):
        return entity.dxf.layer, bool(entity.dxf.invisible)
    stored = entity.graphic_properties()  # of a kind that ezdxf does not know
    return stored.get("layer", "0"), bool(stored.get("invisible"))


def _can_be_opened(insert: Any) -> bool:
    """Whether the block that an INSERT places can be read from this file.

    An external reference cannot, since its lines are in another file. Nor can a block that is
    clipped so as to show what lies outside its window.
    """
    from ezdxf.xclip import XClip

    block, clip = insert.block(), XClip(insert)
    is_external = block.block.is_xref and len(block) == 0
    return not is_external and not (clip.is_clipping_enabled and clip.is_inverted_clip)


def _copies(drawn: Drawn) -> Iterator[Drawn]:
    """Each place at which a block appears: one, or a grid of them if the INSERT repeats it."""
    from ezdxf.math import Matrix44, Vec3
    from ezdxf.xclip import XClip

    insert, settings = drawn.entity, drawn.entity.dxf
    if (clip := XClip(insert)).is_clipping_enabled:
        corners = drawn.placement.transform_vertices(clip.get_wcs_clipping_path().vertices)
        window = make_valid(Polygon([(corner.x, corner.y) for corner in corners]))
        drawn = replace(drawn, windows=(*drawn.windows, window))
    first = insert.matrix44()
    for row in range(max(settings.row_count, 1) if settings.row_spacing else 1):
        for column in range(max(settings.column_count, 1) if settings.column_spacing else 1):
            step = Vec3(column * settings.column_spacing, row * settings.row_spacing)
            step = insert.ocs().to_wcs(step.rotate_deg(settings.rotation))
            yield replace(drawn, placement=first @ Matrix44.translate(*step) @ drawn.placement)
