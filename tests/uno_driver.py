"""Runs in a Python that has `uno`, and carries out tests/libreoffice.py's requests."""

import json
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

ERRORS = {503: "#NUM!", 519: "#VALUE!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!", 32767: "#N/A"}
VALUE_RESULT, ALL_CONTENT = 1, 1 | 2 | 4 | 16


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.1)
        else:
            return context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
    raise TimeoutError("LibreOffice did not start")


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def content(cell):
    if cell.getError():
        return ERRORS.get(cell.getError(), f"Err:{cell.getError()}")
    kind = cell.Type.value
    if kind == "VALUE" or (kind == "FORMULA" and cell.FormulaResultType2 == VALUE_RESULT):
        return cell.Value
    return None if kind == "EMPTY" else cell.String


class Driver:
    def __init__(self, pipe):
        self.desktop = connect(pipe)
        self.books = []

    def open(self, url, hidden=True):
        book = self.desktop.loadComponentFromURL(url, "_blank", 0, properties(Hidden=hidden))
        if book is None:
            raise OSError(f"LibreOffice cannot open {url}")
        self.books.append(book)
        return len(self.books) - 1

    def is_ready(self):
        """Whether the front window shows a document. It is locked while one is being loaded."""
        frame = self.desktop.CurrentFrame
        return bool(frame and frame.Controller and not frame.isActionLocked())

    def get(self, book, where):
        cells = self._cells(book, where)
        return [
            [content(cells.getCellByPosition(c, r)) for c in range(cells.Columns.Count)]
            for r in range(cells.Rows.Count)
        ]

    def set(self, book, where, value):
        cells = self._cells(book, where)
        if value is None:
            cells.clearContents(ALL_CONTENT)
        elif not isinstance(value, str):
            cells.getCellByPosition(0, 0).Value = float(value)
        elif value.startswith("="):
            cells.getCellByPosition(0, 0).Formula = value
        else:
            cells.getCellByPosition(0, 0).String = value

    def everything(self, book):
        found = {}
        for sheet in self.books[book].Sheets:
            used = sheet.createCursor()
            used.gotoEndOfUsedArea(True)
            found[sheet.Name] = used.DataArray
        return found

    def insert_row(self, book, where):
        self._cells(book, where).Rows.insertByIndex(0, 1)

    def delete_row(self, book, where):
        self._cells(book, where).Rows.removeByIndex(0, 1)

    def rename(self, book, sheet, name):
        self.books[book].Sheets.getByName(sheet).Name = name

    def why(self, book, where):
        url = "vnd.sun.star.script:Standard.raftxl.RaftxlExplanation"
        provider = self.books[book].getScriptProvider()
        script = provider.getScript(f"{url}?language=Basic&location=application")
        return script.invoke((self._cells(book, where).getCellByPosition(0, 0),), (), ())[0]

    def has_notice(self, book):
        """The bar is added by an event that may come after loading returns, so wait a little."""
        controller, deadline = self.books[book].CurrentController, time.monotonic() + 5
        while not controller.hasInfobar("raftxl") and time.monotonic() < deadline:
            time.sleep(0.1)
        return controller.hasInfobar("raftxl")

    def recalculate(self, book):
        start = time.perf_counter()
        self.books[book].calculateAll()
        return time.perf_counter() - start

    def save(self, book, url, kind):
        self.books[book].storeToURL(url, properties(FilterName=kind))

    def close(self, book):
        self.books[book].close(True)

    def quit(self):
        self.desktop.terminate()

    def _cells(self, book, where):
        book = self.books[book]
        if book.NamedRanges.hasByName(where):
            return book.NamedRanges.getByName(where).ReferredCells
        name, _, address = where.rpartition("!")
        sheet = book.Sheets.getByName(name.strip("'")) if name else book.Sheets.getByIndex(0)
        return sheet.getCellRangeByName(address)


if __name__ == "__main__":
    driver = Driver(sys.argv[1])
    for line in sys.stdin:
        action, arguments = json.loads(line)
        try:
            reply = {"result": getattr(driver, action)(*arguments)}
        except Exception as error:
            reply = {"failure": f"{action}{arguments}: {error!r}"}
        print(json.dumps(reply), flush=True)
