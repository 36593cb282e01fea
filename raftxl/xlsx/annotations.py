"""Carries what lies on top of a sheet's cells from a saved file to the one that replaces it.

Charts, pictures, text boxes and sparklines are copied as the spreadsheet program wrote them, since
openpyxl drops some and rewrites the rest. Only their references to cells are changed.

A *part* is one file within the xlsx archive. A sheet's *drawing* is the part that lists what lies
on it, and each item there is an *anchor*: one chart, picture or shape with its position. An
*extension* holds a feature that Excel added after the format was fixed, such as sparklines.
"""

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from lxml import etree

from raftxl.errors import RaftError, quoted
from raftxl.notices import warn
from raftxl.xlsx.book import Book
from raftxl.xlsx.package import Element, Package, namespace, unescape
from raftxl.xlsx.parts import RELATIONS, EditedPackage

# A function that takes a formula and the sheet that it stood on, and returns the formula with its
# references moved to where those cells now are. It raises RaftError if they cannot be found.
Follow: TypeAlias = Callable[[str, str], str]

_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
_NO_DRAWING = b'<wsDr xmlns="http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"/>'
# The elements of a sheet that the file format wants after its drawing.
_AFTER_DRAWING = (
    *("legacyDrawing", "legacyDrawingHF", "drawingHF", "picture", "oleObjects", "controls"),
    *("webPublishItems", "tableParts", "extLst"),
)
# A shape with one of these only stands in for a control or a slicer, which is not carried.
_STAND_INS = ("{*}compatExt", "{*}slicer", "{*}timeslicer")
# The extensions that are copied.
_PORTABLE_EXTENSIONS = ("sparklineGroups", "dataValidations")

# What a sheet can hold that is not carried, by the name of its element in the file.
_NOT_CARRIED = {
    "controls": "buttons and other controls",
    "oleObjects": "embedded objects",
    "legacyDrawingHF": "pictures in the header or footer",
    "picture": "background picture",
    "slicerList": "slicers",
    "timelineRefs": "timelines",
}
_NOT_CARRIED_IF_KEPT = {"conditionalFormattings": "newer kinds of conditional format"}
_NOT_CARRIED_IF_REMADE = {"sparklineGroups": "sparklines", "tableParts": "tables' names and styles"}


@dataclass(frozen=True)
class Succession:
    """A sheet of the saved file, and the one in the new file that takes its drawings.

    `is_remade` says that the new sheet was written afresh, with charts of its own. `our_charts` has
    the title of each chart that raftxl put on the old sheet. Those charts are not copied.
    """

    old: str
    new: str
    is_remade: bool = False
    our_charts: Sequence[str] = ()


def with_annotations(
    saved: Book, new: Book, sheets: Sequence[Succession], follow: Follow
) -> Package:
    """The file of `new`, with the user's drawings from `saved`.

    `follow` moves the references in them. A warning names whatever could not be carried.
    """
    carrier = _DrawingCarrier(saved, new, follow)
    for each in sheets:
        carrier.carry_drawings(each)
        if not each.is_remade:
            carrier.carry_extensions(each)
        carrier.warn_of_losses(each)
    return carrier.parts.package()


def tabs_of(book: Book) -> dict[str, str]:
    """The part of each tab, including the tabs that hold only a chart."""
    relations = book.package.relations(book.part)
    return {
        unescape(tab.get("name", "")): relations[link].part
        for tab in book.package.xml(book.part).iterfind("{*}sheets/{*}sheet")
        if (link := tab.get(f"{{{RELATIONS}}}id", "")) in relations
    }


def chart_titles(book: Book, sheet: str) -> list[str]:
    """The title of each chart on a sheet, which is "" for a chart that has none."""
    package = book.package
    return [
        _title(package.xml(chart))
        for drawing in package.related(book.sheets[sheet], "drawing")
        for chart in package.related(drawing, "chart")
    ]


class _DrawingCarrier:
    """Copies from the saved file into `parts`, which starts as the new file."""

    def __init__(self, saved: Book, new: Book, follow: Follow) -> None:
        self.parts = EditedPackage(new.package)
        self._saved, self._new, self._follow = saved.package, new.package, follow
        self._old_tabs, self._new_tabs = tabs_of(saved), tabs_of(new)
        self._drawings: dict[str, str] = {}  # the part that holds each new tab's drawings

    def carry_drawings(self, sheet: Succession) -> None:
        """Copy the user's charts, pictures and shapes, and leave raftxl's own charts behind."""
        ours = list(sheet.our_charts)
        for drawing in self._saved.related(self._old_tabs[sheet.old], "drawing"):
            anchors = []
            for anchor in self._saved.xml(drawing).iterchildren("{*}*"):
                charts = self._charts_in(anchor, drawing)
                title = _title(charts[0]) if charts else None
                if title is not None and title in ours:
                    ours.remove(title)
                elif next(anchor.iter(*_STAND_INS), None) is None:
                    if self._can_follow(charts, sheet.old):
                        anchors.append(anchor)
                    else:
                        chart = f"Your chart {quoted(title)}" if title else "A chart of yours"
                        warn(f"{chart} on {sheet.old} is left out, as its cells have moved.")
            if anchors:
                self._add(anchors, drawing, sheet)

    def carry_extensions(self, sheet: Succession) -> None:
        """Copy the sheet's sparklines, and its lists of choices that lie on another sheet."""
        for extension in self._saved.xml(self._old_tabs[sheet.old]).iterfind("{*}extLst/{*}ext"):
            if not any(etree.QName(each).localname in _PORTABLE_EXTENSIONS for each in extension):
                continue
            try:
                self._follow_formulas(extension, sheet.old)
            except RaftError:
                warn(f"Sparklines or lists on {sheet.old} are left out, as their cells have moved.")
                continue
            root = self.parts.xml(self._new_tabs[sheet.new])
            if root.find("{*}extLst") is None:
                etree.SubElement(root, namespace(root) + "extLst")
            root.findall("{*}extLst")[0].append(extension)

    def warn_of_losses(self, sheet: Succession) -> None:
        """Warn of each thing on the saved sheet that the new one lacks, or has in a lesser form."""
        part = self._old_tabs[sheet.old]
        root = self._saved.xml(part)
        held = {
            etree.QName(each).localname
            for path in ("{*}*", "{*}AlternateContent/*/{*}*", "{*}extLst/*/{*}*")
            for each in root.iterfind(path)
        }
        also = _NOT_CARRIED_IF_REMADE if sheet.is_remade else _NOT_CARRIED_IF_KEPT
        if lost := [words for tag, words in (_NOT_CARRIED | also).items() if tag in held]:
            warn(f"The sheet {sheet.old} has lost its {', '.join(lost)}.")
        if self._saved.related(part, "threadedComment"):
            warn(f"The threaded comments on {sheet.old} are now plain notes.")
        if not sheet.is_remade and root.find("{*}sheetData/*/{*}c[@cm]") is not None:
            warn(f"The formulas that spilled on {sheet.old} now keep the size that they had.")

    def _charts_in(self, anchor: Element, drawing: str) -> list[Element]:
        """The XML of each chart that an anchor of the saved `drawing` shows."""
        relations = self._saved.relations(drawing)
        related = (relations.get(element.get(key, "")) for element, key in _links_in(anchor))
        return [self._saved.xml(each.part) for each in related if each and _is_chart(each.part)]

    def _can_follow(self, charts: Sequence[Element], sheet: str) -> bool:
        """Whether all the cells that these charts read can be found again. Nothing is changed."""
        try:
            for chart in charts:
                self._follow_formulas(copy.deepcopy(chart), sheet)
        except RaftError:
            return False
        return True

    def _follow_formulas(self, root: Element, sheet: str) -> None:
        """Move the references in all the formulas within `root`, which stood on `sheet`."""
        for formula in root.iter("{*}f"):
            formula.text = self._follow(f"={formula.text or ''}", sheet)[1:]

    def _add(self, anchors: Sequence[Element], source: str, sheet: Succession) -> None:
        """Add anchors from the saved drawing `source`, with their parts, to the new sheet."""
        target = self._drawing_of(sheet.new)
        root = self.parts.xml(target)
        # Shapes must have distinct ids, and the user's connecting lines refer to shapes by id. So
        # the user's shapes keep theirs, and the shapes that are already on the sheet get new ones.
        numbers = [int(e.get("id", 0)) for anchor in anchors for e in anchor.iter("{*}cNvPr")]
        for number, shape in enumerate(root.iter("{*}cNvPr"), max(numbers, default=0) + 1):
            shape.set("id", str(number))
        for anchor in anchors:
            for element, key in _links_in(anchor):
                link, part = self.parts.copy_link(self._saved, source, element.get(key, ""), target)
                element.set(key, link)
                if _is_chart(part):
                    self._follow_formulas(self.parts.xml(part), sheet.old)
            for shape in anchor.iterfind(".//{*}sp[@textlink]"):
                self._follow_text_link(shape, sheet.old)
            root.append(anchor)

    def _follow_text_link(self, shape: Element, sheet: str) -> None:
        """Move the reference of a text box that shows a cell, or cut it if the cell is lost."""
        if not (cell := shape.get("textlink")):
            return
        try:
            shape.set("textlink", self._follow(f"={cell}", sheet)[1:])
        except RaftError:
            shape.set("textlink", "")
            warn(f"A text box on {sheet} no longer follows the cell {cell}, which has moved.")

    def _drawing_of(self, tab: str) -> str:
        """The part that holds a new sheet's drawings, which is made if the sheet has none."""
        owner = self._new_tabs[tab]
        if tab not in self._drawings:
            present = self._new.related(owner, "drawing")
            self._drawings[tab] = present[0] if present else self._new_drawing(owner)
        return self._drawings[tab]

    def _new_drawing(self, owner: str) -> str:
        """Add an empty drawing to the sheet whose part is `owner`, and return its name."""
        part = self.parts.free_name("xl/drawings/drawing{}.xml")
        self.parts.add(part, _NO_DRAWING, _DRAWING_TYPE)
        root, link = self.parts.xml(owner), self.parts.relate(owner, "drawing", part)
        etree.SubElement(root, namespace(root) + "drawing", {f"{{{RELATIONS}}}id": link})
        for name in _AFTER_DRAWING:  # the file format fixes their order
            root.extend(root.findall("{*}" + name))
        return part


def _links_in(anchor: Element) -> Iterator[tuple[Element, str]]:
    """Each attribute that refers to a part or a web address, with its element."""
    for element in anchor.iter("{*}*"):
        for key, link in element.items():
            if link and str(key).startswith(f"{{{RELATIONS}}}"):
                yield element, str(key)


def _is_chart(part: str) -> bool:
    return "/charts/" in part


def _title(chart: Element) -> str:
    """The words of the title in a chart's XML."""
    return "".join(run.text or "" for run in chart.iterfind("{*}chart/{*}title//{*}t"))
