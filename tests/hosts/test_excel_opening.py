"""What the add-in does when a workbook opens, in pyopenvba's model of Excel."""

from types import SimpleNamespace

import pytest
from pyopenvba.apps.excel import Application, Range, Workbook
from pyopenvba.interpreter import EMPTY, NOTHING, VBAArray, VBAObject, member, method, setter

from raftxl.functions.registry import FUNCTIONS
from raftxl.hosts.book_format import FORMAT
from raftxl.hosts.excel import addin
from tests.hosts import vba

AUTOMATIC = -4105


@pytest.fixture(scope="module")
def code():
    return vba.modules_in(addin.build())


@pytest.fixture
def seen(monkeypatch):
    """Adds the members that the model lacks, and records what is asked of them."""
    seen = SimpleNamespace(links=[], changed=[], entered=[], described={}, protected=0)

    class Book(Workbook):
        @member
        def IsAddin(self):
            return False

        @method
        def LinkSources(self, kind):
            return VBAArray([(1, len(seen.links))], items=seen.links) if seen.links else EMPTY

        @method
        def ChangeLink(self, name, new_name, kind):
            seen.changed.append((name, new_name))

    class Windows(VBAObject):
        @member
        def Count(self):
            return seen.protected

    class Excel(Application):
        @member
        def ProtectedViewWindows(self):
            return Windows()

        @method
        def MacroOptions(self, Macro, Description, Category, ArgumentDescriptions):
            notes = getattr(ArgumentDescriptions, "items", [])
            seen.described[Macro.rpartition("!")[2]] = (Description, Category, notes)

    class Cells(Range):
        @setter("Formula2")
        def enter(self, formula):
            seen.entered.append((self.vba_get("Address"), formula))

        @setter("FormulaArray")
        def enter_array(self, formula):
            seen.entered.append((self.vba_get("Address"), f"{{{formula}}}"))

    def watch():
        for extended in (Book, Excel, Cells):
            monkeypatch.setattr(extended.__base__, "_vba_members", extended._vba_members)

    seen.watch = watch
    return seen


@pytest.fixture
def excel(code):
    return vba.excel_with(code, NOTHING)


def cells(excel, address):
    return excel.sheet(1).sheet.vba_get("Range", [address])


def test_calls_are_entered_again_and_nothing_else_is(excel, seen):
    for address, value in {
        "A1": "=RAFT_VERSION()",
        "A2": "=IF(TRUE,1,_xludf.RAFT_VERSION())",
        "A3": "=1+1",
        "A4": "RAFT_VERSION() is text",
        "A5": "=draft_total",
        "A6": "=RAFT_VERSION()",
    }.items():
        cells(excel, address).vba_set("Formula", value)
    cells(excel, "A6").vba_set("NumberFormat", "@")
    cells(excel, "C1:D2").vba_set("FormulaArray", '=RAFT_SPT_ADJUST(F1:G2,"sand")')
    cells(excel, "H1").vba_set("Formula2", "=IFERROR(RAFT_VERSION(),0)+{1;2}")
    excel.workbook.vba_set("Saved", True)
    seen.watch()
    excel.run("BindBook", excel.workbook)
    assert dict(seen.entered) == {
        "$A$1": "=@RAFT_VERSION()",  # Formula2's spelling of a formula that does not spill
        "$A$2": "=@IF(TRUE,1,RAFT_VERSION())",
        "$C$1:$D$2": '{=RAFT_SPT_ADJUST(F1:G2,"sand")}',
        "$H$1": "=IFERROR(RAFT_VERSION(),0)+{1;2}",
    }
    assert len(seen.entered) == 4
    assert excel.evaluate("Application.Calculation") == AUTOMATIC
    assert excel.evaluate("Application.EnableEvents And ActiveWorkbook.Saved")


@pytest.mark.parametrize(
    ("names", "format", "is_told"),
    [
        ([], None, False),
        (["in_variables"], None, True),
        (["in_variables"], FORMAT - 1, True),
        (["in_variables"], FORMAT + 1, True),
        (["in_variables"], FORMAT, False),
    ],
)
def test_a_workbook_of_another_format_says_how_to_update_it(excel, seen, names, format, is_told):
    cells(excel, "A1").vba_set("Formula", "=RAFT_VERSION()")
    for name in ("out_verdict", *names):
        cells(excel, "A1").vba_set("Name", name)
    if format:
        excel.workbook.vba_get("Names").vba_get("Add", ["calc_format", f"={format}"])
    excel.workbook.vba_get("Styles").vba_get("Add", ["raftxl verdict"])
    cells(excel, "A1").vba_set("Style", "raftxl verdict")
    seen.watch()
    excel.run("BindBook", excel.workbook)
    assert ("raftxl calc" in str(excel.dialogs)) == is_told


@pytest.mark.parametrize("protected", [0, 1])
def test_a_workbook_leaving_protected_view_is_bound_once_it_is_activated(code, seen, protected):
    public = {name: text.replace("Private Sub Host_", "Sub Host_") for name, text in code.items()}
    excel = vba.excel_with(public, NOTHING)
    cells(excel, "A1").vba_set("Formula", "=RAFT_VERSION()")
    seen.protected = protected
    seen.watch()
    counts = []
    for event in ("Open", "Activate", "Activate"):
        vba.call(excel, f"0: ThisWorkbook.Host_Workbook{event} ActiveWorkbook")
        counts.append(len(seen.entered))
    assert counts == [1 - protected, 1, 1]


def test_only_links_to_another_copy_of_the_add_in_are_changed(excel, seen):
    copies = [r"C:\Users\a\AppData\Roaming\Microsoft\Excel\XLSTART\RAFTXL.xlam", "/x/raftxl.xlam"]
    seen.links += [r"C:\jobs\loads.xlsx", *copies, r"C:\my-raftxl.xlam"]
    seen.watch()
    excel.run("BindBook", excel.workbook)
    here = excel.evaluate("ThisWorkbook.FullName")
    assert seen.changed == [(copy, here) for copy in copies]


def test_every_function_is_described_to_the_wizard(excel, seen):
    seen.watch()
    excel.run("DescribeFunctions")
    assert seen.described == {
        name: (each.summary, f"Raft: {each.category}", [a.description for a in each.arguments])
        for name, each in FUNCTIONS.items()
    }
