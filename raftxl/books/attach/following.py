"""Makes references into the Reliability sheet follow their cells, when that sheet is rewritten.

Formulas, defined names, charts, rules and links are changed in the file's own XML, so that nothing
else in their parts is disturbed. A *part* is one file within the xlsx archive, and a *rule* is a
conditional format or a validation. A reference that cannot follow is named in a warning. `tab` is
the Reliability sheet's name, and `places` says where each of its cells goes.
"""

from collections.abc import Collection

from raftxl.books.attach.places import Places
from raftxl.errors import quoted
from raftxl.formulas.addresses import Address, Area
from raftxl.formulas.rewriting import in_order, tokens_in, with_addresses
from raftxl.formulas.syntax import Token, Uncalculable, parse
from raftxl.hosts.headless import Book, references
from raftxl.notices import collect_warnings, warn
from raftxl.xlsx.book import cells_of
from raftxl.xlsx.package import Element, Package, escape, unescape

# The XML elements whose text is a formula, and the attributes that hold one.
_FORMULAS = ("f", "formula", "formula1", "formula2", "calculatedColumnFormula")
_FORMULA_ATTRIBUTES = ("location", "textlink", "fmlaLink", "fmlaRange")
# The kinds of part under a sheet that may hold references, and what a message calls each.
_HOLDERS = {
    "chart": "A chart",
    "chartEx": "A chart",
    "drawing": "A drawing",
    "table": "A table",
    "ctrlProp": "A control",
}


def followed(
    book: Book, places: Places, kept: Collection[Address], dropped: Collection[str]
) -> Package:
    """The file with its references moved as `places` says.

    `kept` are the user's own cells on the sheet. `dropped` are the defined names that attaching
    makes again, which need not be moved.
    """
    follower = _Follower(book, places, kept)
    for sheet, part in book.sheets.items():
        follower.follow_cells(sheet)
        follower.follow_part(part, sheet, "A rule or a link")
    for part in book.package.related(book.part, "chartsheet"):
        follower.follow_part(part, "", "A chart")
    follower.follow_names(dropped)
    follower.follow_pivot_tables()
    return book.package.with_parts(follower.changed)


class _Follower:
    """Moves references, and gathers in `changed` the XML of each part that it has changed.

    In each method, `where` names the holder of a formula, as the start of a warning's sentence.
    """

    def __init__(self, book: Book, places: Places, kept: Collection[Address]) -> None:
        self._book, self._places, self._kept, self._tab = book, places, kept, places.tab
        self.changed: dict[str, Element] = {}

    def follow_cells(self, sheet: str) -> None:
        """Move the references in the formulas of one sheet's cells.

        Cells that shared one formula each get their own, since they may no longer be alike.
        """
        book, is_ours = self._book, sheet == self._tab
        texts = {
            cell: self._moved_formula(formula.text, str(cell), cell, formula.written_at)
            for cell, formula in book.formulas.items()
            if cell.sheet == sheet
            if (cell in self._kept if is_ours else self._may_read_tab(formula.text))
        }
        if not is_ours and all(
            text == references.moved_text(book.formulas[cell], cell) for cell, text in texts.items()
        ):
            return
        for row, column, element in cells_of(self._xml_to_change(book.sheets[sheet])):
            if text := texts.get(Address(sheet, row, column)):
                (formula,) = element.iterfind("{*}f")
                formula.text = escape(text)
                if formula.get("t") == "shared":
                    formula.attrib.clear()

    def follow_part(self, part: str, sheet: str, what: str) -> None:
        """Move the references that are not in cells, in this part and in the parts under it.

        `sheet` is the sheet that the part belongs to, and `what` is how a warning names the part.
        """
        package = self._book.package
        root = self.changed[part] if part in self.changed else package.xml(part)
        where, origin = f"{what} on {sheet or 'a sheet of its own'}", Address(sheet, 1, 1)

        def follow(formula: str) -> str:
            if (moved := self._moved_formula(formula, where, origin, origin)) != formula:
                self.changed[part] = root
            return moved

        branches = (each for each in root.iterfind("{*}*") if not each.tag.endswith("}sheetData"))
        for element in (root, *(each for branch in branches for each in branch.iter("{*}*"))):
            if element.text and element.tag.rpartition("}")[2] in _FORMULAS:
                element.text = follow(element.text)
            leads_to_another_file = any(str(key).endswith("}id") for key in element.attrib)
            for name in _FORMULA_ATTRIBUTES:
                if (formula := element.get(name)) and not leads_to_another_file:
                    element.set(name, follow(formula))
        for link in package.relations(part).values():
            if link.kind in _HOLDERS:
                self.follow_part(link.part, sheet, _HOLDERS[link.kind])

    def follow_names(self, dropped: Collection[str]) -> None:
        """Move the references in the defined names, but for those that are `dropped`."""
        origin = Address("", 1, 1)
        for name in self._xml_to_change(self._book.part).iterfind("{*}definedNames/{*}definedName"):
            spelling, definition = name.get("name", ""), unescape(name.text or "")
            if spelling.casefold() in dropped:
                continue
            with collect_warnings() as warnings:
                name.text = escape(
                    self._moved_formula(definition, f"The name {spelling}", origin, origin)
                )
            if not spelling.startswith("_xlnm."):  # no result rests on a print area
                for message in warnings:
                    warn(message)

    def follow_pivot_tables(self) -> None:
        """Move the source range of each pivot table that reads the Reliability sheet."""
        book, origin = self._book, Address(self._tab, 1, 1)
        for part in book.package.related(book.part, "pivotCacheDefinition"):
            root = book.package.xml(part)
            for source in root.iterfind(".//{*}worksheetSource[@ref]"):
                if source.get("sheet") == self._tab:
                    moved = self._moved_formula(
                        source.get("ref", ""), "A pivot table", origin, origin
                    )
                    if "#REF!" not in moved:
                        source.set("ref", moved)
                        self.changed[part] = root

    def _xml_to_change(self, part: str) -> Element:
        """A part's XML, noted among the changed parts so that any change to it is saved."""
        if part not in self.changed:
            self.changed[part] = self._book.package.xml(part)
        return self.changed[part]

    def _may_read_tab(self, formula: str) -> bool:
        """Whether a formula names the Reliability sheet, or has a range across several sheets."""
        if self._tab.replace("'", "''").casefold() in formula.casefold():
            return True
        return any(":" in token.prefix for token in tokens_in(formula, "cells"))

    def _moved_formula(self, formula: str, where: str, here: Address, written_at: Address) -> str:
        """The formula as it should read in the cell `here`, with its references moved.

        Its relative addresses count from `written_at`, which is another cell if the formula is
        shared.
        """
        if here.sheet != self._tab and not self._may_read_tab(formula):
            return formula
        try:
            if self._has_address_as_text(formula, here):
                self._cannot_follow(where, "gives an address as text")
            return with_addresses(
                formula, lambda token: self._moved_area(token, where, here, written_at)
            )
        except Uncalculable:
            self._cannot_follow(where, f"holds {quoted(formula)}, which cannot be read")
            return formula

    def _moved_area(
        self, token: Token, where: str, here: Address, written_at: Address
    ) -> Area | None:
        """What one address of a formula becomes, or None if its cells have gone."""
        book, places = self._book, self._places
        # The address as it reads from `here`, which is the answer if it is not to be moved.
        (as_it_is,) = references.cell_areas(book, Token("cells", token.text), here, written_at)
        is_in_another_file = "[" in token.prefix.removeprefix("[0]")
        areas = [] if is_in_another_file else references.cell_areas(book, token, here, written_at)
        old = next((area for area in areas if area.sheet == self._tab), None)
        if old is None:
            return as_it_is
        new = places.area(old)
        if len(areas) > 1:
            if new != old:
                self._cannot_follow(where, f"reads {old.a1} across several sheets")
            return as_it_is
        if new is None:
            warn(f"{where} referred to {self._tab}!{old.a1}, which has gone, so it now has #REF!.")
        elif not all(new.holds(places.cell(c) or c) for c in self._kept if old.holds(c)):
            self._cannot_follow(where, f"read {old.a1}, whose cells are no longer together")
        return new

    def _has_address_as_text(self, formula: str, here: Address) -> bool:
        """Whether INDIRECT or HYPERLINK may reach the sheet by a text, which nothing can move."""
        nodes = list(in_order(parse(formula)))
        calls = {node.name for node in nodes if not isinstance(node, Token)}
        texts = (node.text for node in nodes if isinstance(node, Token) and node.kind == "text")
        names_tab = any(self._tab.casefold() in text.casefold() for text in texts)
        if "INDIRECT" in calls:
            return names_tab or here.sheet == self._tab
        return "HYPERLINK" in calls and names_tab

    def _cannot_follow(self, where: str, reason: str) -> None:
        """Warn that a reference may now read the wrong cells, unless no cell has moved anyway."""
        if self._places.has_moved:
            warn(f"{where} {reason}. Check it, since cells of {self._tab} have moved.")
