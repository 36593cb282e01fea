"""An xlsx file as its parts: read within limits, and written back with a few replaced.

The file is a zip archive, the *package*, and each file within it is a *part*. A part's *relations*
are the links from it to other parts, which are listed in a part of their own.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote

from lxml import etree

from raftxl.readers.tables.files import open_workbook

Element: TypeAlias = etree._Element

CONTENT_TYPES = "[Content_Types].xml"

_COMPRESSED_ALREADY = (".png", ".jpg", ".jpeg", ".gif")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"
)


class Relation(NamedTuple):
    """A link from one part to another, which is `part`."""

    kind: str  # the last word of its type, such as "worksheet"
    part: str


@dataclass(frozen=True)
class Package:
    """The content of each part, by its path in the archive. A change gives a new package."""

    parts: Mapping[str, bytes]

    def xml(self, part: str) -> Element:
        """A part's XML, parsed afresh, so that changing it does not change the package."""
        parser = etree.XMLParser(resolve_entities=False, no_network=True)
        root = etree.fromstring(self.parts[part], parser)
        if root.getroottree().docinfo.internalDTD is not None:
            raise ValueError(f"{part} declares a document type, which no spreadsheet writes")
        return root

    def relations(self, part: str = "") -> dict[str, Relation]:
        """The parts that `part` refers to, by id. Links out of the file are left out.

        With no `part`, these are the relations of the package as a whole.
        """
        if relations_part(part) not in self.parts:
            return {}
        spelling = {name.casefold(): name for name in self.parts}
        found = {}
        for link in self.xml(relations_part(part)).iterfind("{*}Relationship"):
            target = posixpath.join("/", posixpath.dirname(part), unquote(link.get("Target", "")))
            name = spelling.get(posixpath.normpath(target).lstrip("/").casefold())
            if name and link.get("TargetMode") != "External":
                found[link.get("Id", "")] = Relation(link.get("Type", "").rpartition("/")[2], name)
        return found

    def related(self, part: str, kind: str) -> list[str]:
        """The names of the parts of one kind, such as "drawing", that `part` refers to."""
        return [each.part for each in self.relations(part).values() if each.kind == kind]

    def with_parts(self, changed: Mapping[str, Element]) -> "Package":
        """A package in which these parts, given as XML, are replaced or added."""
        return Package({**self.parts, **{name: _serialise(root) for name, root in changed.items()}})

    def without(self, owner: str, kind: str) -> "Package":
        """A package without the parts of that `kind` that `owner` refers to.

        The parts that those refer to directly go too, as do their content types and the owner's
        relations to them. The owner's own XML is not changed.
        """
        links = {key: link.part for key, link in self.relations(owner).items() if link.kind == kind}
        if not links:
            return self
        gone = {*links.values(), *map(relations_part, links.values())}
        gone |= {link.part for part in links.values() for link in self.relations(part).values()}
        lists = {part: self.xml(part) for part in (CONTENT_TYPES, relations_part(owner))}
        for root in lists.values():
            for entry in list(root):
                if entry.get("Id") in links or entry.get("PartName", "").lstrip("/") in gone:
                    root.remove(entry)
        kept = {name: content for name, content in self.parts.items() if name not in gone}
        return Package(kept).with_parts(lists)

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in self.parts.items():
                stored = name.lower().endswith(_COMPRESSED_ALREADY)
                method = zipfile.ZIP_STORED if stored else zipfile.ZIP_DEFLATED
                # A ZipInfo carries a fixed date, so the same results give the same bytes.
                archive.writestr(zipfile.ZipInfo(name), content, method)
        return buffer.getvalue()


def unpack(content: bytes, what: str) -> Package:
    """The parts of a file, unless it is damaged or too large. `what` names it in a message."""
    with open_workbook(content, what) as archive:
        return Package({name: archive.read(name) for name in archive.namelist()})


def relations_part(part: str) -> str:
    """The name of the part that lists the relations of `part`."""
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _serialise(root: Element) -> bytes:
    return etree.tostring(
        root.getroottree(), xml_declaration=True, encoding="UTF-8", standalone=True
    )


def namespace(element: Element) -> str:
    """The element's "{uri}", which differs between ordinary and strict workbooks."""
    return element.tag[: element.tag.find("}") + 1]


def unescape(text: str) -> str:
    """Text from a workbook's XML, with each escape such as _x001B_ turned into its character."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def escape(text: str) -> str:
    """Text as a workbook's XML must hold it. This is the reverse of `unescape`."""
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
