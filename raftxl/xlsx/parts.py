"""Adds parts to an xlsx file, with their relations and content types.

A *part* is one file within the archive. A *relation*, or link, leads from an owning part to
another, and the owner's XML refers to it by its id. Every part must also have its *content type*
listed. A *donor* is another xlsx file, from which parts are copied.
"""

import itertools
import posixpath
import re
from collections.abc import Collection, Mapping

from lxml import etree

from raftxl.xlsx.package import CONTENT_TYPES, Element, Package, namespace, relations_part

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

_NO_RELATIONS = (
    b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
)


class EditedPackage:
    """A file that is being changed. `changed` holds the parts whose XML has been opened."""

    def __init__(self, package: Package) -> None:
        self._package, self._parts = package, dict(package.parts)
        self.changed = {CONTENT_TYPES: package.xml(CONTENT_TYPES)}

    def package(self) -> Package:
        """The file with all the changes made so far."""
        return Package(self._parts).with_parts(self.changed)

    def free_name(self, pattern: str) -> str:
        """A name that no part has yet, made by putting a number at the {} of `pattern`."""
        return first_free(pattern, {name.casefold() for name in self._parts})

    def xml(self, part: str) -> Element:
        """The part as it is now, to be changed in place."""
        if part not in self.changed:
            self.changed[part] = Package(self._parts).xml(part)
        return self.changed[part]

    def add(self, part: str, content: bytes, content_type: str) -> None:
        """Add a part, and list its content type. Nothing refers to it until `relate` is called."""
        self._parts[part] = content
        types = self.changed[CONTENT_TYPES]
        attributes = {"PartName": f"/{part}", "ContentType": content_type}
        etree.SubElement(types, namespace(types) + "Override", attributes)

    def copy(self, donor: Package, source: str, target: str) -> None:
        """Copy the donor's part `source` here as `target`, with all the parts that it refers to."""
        self.add(target, donor.parts[source], _content_type(donor, source))
        if relations_part(source) in donor.parts:
            root = self.changed[relations_part(target)] = donor.xml(relations_part(source))
            for link in root:
                self._bring(donor, source, link)

    def copy_link(self, donor: Package, source: str, link: str, owner: str) -> tuple[str, str]:
        """Let `owner` refer to what the donor's part `source` refers to by the id `link`.

        Returns the id of the new relation, and the name of the copied part, which is "" for a web
        address.
        """
        (entry,) = (each for each in donor.xml(relations_part(source)) if each.get("Id") == link)
        part = self._bring(donor, source, entry)
        return self._link(owner, {str(k): str(v) for k, v in entry.items()}), part

    def relate(self, owner: str, kind: str, part: str) -> str:
        """Add a relation of that kind from the part `owner` to `part`, and return its id."""
        target = posixpath.relpath(part, posixpath.dirname(owner))
        return self._link(owner, {"Type": f"{RELATIONS}/{kind}", "Target": target})

    def _bring(self, donor: Package, source: str, link: Element) -> str:
        """Copy the donor's part that `link` leads to, and return the name of the copy.

        `link` is one of the relations of `source`, and is changed to point at the copy. If it leads
        out of the file, nothing is copied and the result is "".
        """
        related = donor.relations(source).get(link.get("Id", ""))
        if related is None:
            return ""
        name = self.free_name(re.sub(r"[0-9]*(\.\w+)?$", r"{}\1", related.part, count=1))
        link.set("Target", f"/{name}")
        self.copy(donor, related.part, name)
        return name

    def _link(self, owner: str, attributes: Mapping[str, str]) -> str:
        """Add a relation with these attributes to those of `owner`, and return its new id."""
        name = relations_part(owner)
        self._parts.setdefault(name, _NO_RELATIONS)
        root = self.xml(name)
        link = first_free("rId{}", {each.get("Id", "").casefold() for each in root})
        etree.SubElement(root, namespace(root) + "Relationship", {**attributes, "Id": link})
        return link


def _content_type(package: Package, part: str) -> str:
    """A part's content type, which the file states for the part, or else for its extension."""
    types = {
        entry.get("PartName", entry.get("Extension", "")).casefold(): entry.get("ContentType", "")
        for entry in package.xml(CONTENT_TYPES)
    }
    usual = types.get(part.rpartition(".")[2].casefold(), "application/octet-stream")
    return types.get(f"/{part}".casefold(), usual)


def first_free(pattern: str, taken: Collection[str], first: int = 1) -> str:
    """`pattern` with the lowest number at its {} that gives a name which is not `taken`.

    The names that are taken must be in lower case.
    """
    names = map(pattern.format, itertools.count(first))
    return next(name for name in names if name.casefold() not in taken)
