"""The built add-in's VBA, in an interpreter, calling xlwings' own server code."""

import importlib.metadata
import io
import re
import sys
import zipfile

import pytest
from pyopenvba.interpreter import NOTHING

from raftxl.books.self_test.cases import CASES
from raftxl.functions.registry import FUNCTIONS
from raftxl.hosts.excel import addin, modules, wizard
from raftxl.model.input_spec import InputSpec
from tests.hosts import vba, windows
from tests.hosts.vba import Error, fill

PLATE = "200, 24000, 20000, 20, 20"


@pytest.fixture(scope="module")
def content():
    return addin.build()


@pytest.fixture(scope="module")
def code(content):
    return vba.modules_in(content)


@pytest.fixture
def excel(code, xlwings):
    return vba.excel_with(code, vba.Server(xlwings.server))


def is_error(value, code):
    return isinstance(value, Error) and value == code


def test_it_is_an_add_in_with_every_function_and_no_other(content, code):
    assert b"addin.macroEnabled" in zipfile.ZipFile(io.BytesIO(content)).read("[Content_Types].xml")
    ordinary = "\n".join(source for name, source in code.items() if name != "ThisWorkbook")
    assert set(re.findall(r"(?m)^(?:Public )?Function (\w+)", ordinary)) == set(FUNCTIONS)
    assert "Declare" not in ordinary


def test_no_setting_can_come_from_a_workbook_or_its_folder(code, excel):
    assert not re.search(
        r"ActiveWorkbook|GetConfig|\.conf|RunPython|Environ", "".join(code.values())
    )
    excel.sheet(1).sheet.vba_set("Name", "raftxl.conf")
    fill(excel, [["INTERPRETER_WIN", "other.exe"]])
    vba.call(excel, "RAFT_VERSION()")
    assert vba.call(excel, "Started") == addin.this_installation().command
    assert modules.interpreter_in(code["ThisWorkbook"]) == sys.executable


def test_it_declares_the_dll_as_the_installed_xlwings_does(code):
    version = importlib.metadata.version("xlwings")
    assert set(re.findall(r'Lib "(xlwings.*?)"', code["ThisWorkbook"])) == {
        f"xlwings32-{version}.dll",
        f"xlwings64-{version}.dll",
    }


def test_the_code_is_within_the_limits_of_vba(code):
    lines = [line for source in code.values() for line in source.splitlines()]
    assert all(line.isascii() and len(line) < 1024 for line in lines)
    for function in FUNCTIONS.values():
        names = [wizard.parameter_name(argument).lower() for argument in function.arguments]
        assert len(set(names)) == len(names)
        assert not {"answer", function.name.lower()} & set(names)
        required = [argument.required for argument in function.arguments]
        assert required == sorted(required, reverse=True)
    assert wizard.parameter_name(InputSpec("Step_size", "")) == "Step_size"
    assert wizard.parameter_name(InputSpec("Type", "")) == "Type_"


def test_a_path_in_any_script_survives(xlwings):
    python = "C:\\Users\\José O'Neil & 李𠮷\\python.exe"
    built = vba.modules_in(addin.build(modules.Installation(python, "C:\\é", "a.dll", "b.dll")))
    assert modules.interpreter_in(built["ThisWorkbook"]) == python
    excel = vba.excel_with(built, vba.Server(xlwings.server))
    vba.call(excel, "RAFT_VERSION()")
    assert vba.call(excel, "Started").startswith('".\\python.exe" -E')  # all that the DLL sees
    assert vba.call(excel, "StartedIn").startswith("C:\\Users\\José O'Neil & 李")
    assert vba.call(excel, "Folder") != vba.call(excel, "StartedIn")
    assert vba.call(excel, "Library") == "C:\\é\\b.dll"


@pytest.mark.parametrize("case", sum(CASES.values(), ()), ids=lambda case: case.what)
def test_every_function_gives_its_known_value(excel, case):
    vba.require_known_value(excel, case)


def test_no_answer_is_num(excel):
    assert is_error(vba.call(excel, "RAFT_STEEL_REQUIRED(900, 1000, 200, 30, 460)"), "#NUM!")


def test_a_skipped_argument_is_not_zero(excel):
    assert vba.call(excel, f"RAFT_PLATE_SETTLEMENT({PLATE}, 1, , 5, 5)") == pytest.approx(6.543876)
    zero = vba.call(excel, f"RAFT_PLATE_SETTLEMENT({PLATE}, 1, 0, 5, 5)")
    assert zero == FUNCTIONS["RAFT_PLATE_SETTLEMENT"](200, 24000, 20000, 20, 20, 1, 0, 5, 5)


def test_arrays_keep_their_shape_and_each_error_its_cell(excel):
    block = vba.call(
        excel, f'RAFT_SPT_ADJUST({fill(excel, [[8, "=1/0", 4], [16, 24, 32]])}, "gravel")'
    )
    assert block == [[10, "#VALUE!", 5], [20, 30, 40]]
    assert isinstance(block[0][1], Error)
    assert vba.call(excel, 'RAFT_SPT_ADJUST(Range("A1:A2"), "gravel")') == [[10], [20]]
    assert vba.call(excel, 'RAFT_SPT_ADJUST(Range("A2:B2"), "gravel")') == [[20, 30]]


def test_a_currency_format_does_not_round_an_input(excel):
    cell = fill(excel, [[8.123456]])
    excel.sheet(1).sheet.vba_get("Range", ["A1"]).vba_set("NumberFormat", "$0.00")
    assert vba.call(excel, f'RAFT_SPT_ADJUST({cell}, "sand")') == 8.123456


def test_a_range_in_pieces_or_too_large_is_refused(excel):
    fill(excel, [[8], [9], [10]])
    assert is_error(vba.call(excel, 'RAFT_SPT_ADJUST(Range("A1,A3"), "sand")'), "#VALUE!")
    assert "3,145,728 cells" in vba.call(excel, 'RAFT_WHY("RAFT_SPT_ADJUST", Range("A:C"), "sand")')


def test_why_explains_the_formula_in_another_cell(excel):
    fill(excel, [[8, "clay"]])
    excel.sheet(1).sheet.vba_get("Range", ["C1"]).vba_set("Formula", "=RAFT_SPT_ADJUST(A1,B1)")
    assert '"clay", which is unknown' in vba.call(excel, 'RAFT_WHY(Range("C1"))')


def test_long_text_is_cut_only_inside_an_array(excel, monkeypatch):
    monkeypatch.setattr(FUNCTIONS["RAFT_VERSION"], "body", lambda: "x" * 300)
    assert len(vba.call(excel, "RAFT_VERSION()")) == 300
    monkeypatch.setattr(FUNCTIONS["RAFT_VERSION"], "body", lambda: [["x" * 300, 1]])
    ((text, number),) = vba.call(excel, "RAFT_VERSION()")
    assert (len(text), number) == (255, 1)
    assert text.endswith("x… [cut short for Excel: raftxl calc gives it all]")


@pytest.mark.parametrize("call", ['RAFT_SPT_ADJUST({}, "sand")', 'RAFT_WHY("RAFT_BETA", "R", {})'])
@pytest.mark.parametrize("place", ["A2", "A1:B2"])
def test_python_is_not_asked_while_an_argument_waits_to_be_calculated(excel, call, place):
    fill(excel, [[8, None], ["=A1*2", 4]])
    with vba.uncalculated(excel):
        assert isinstance(vba.call(excel, call.format(f'Range("{place}")')), Error)
        assert isinstance(vba.call(excel, 'RAFT_WHY(Range("A2"))'), Error)
    assert vba.call(excel, "Starts") == 0


def test_a_blank_cell_among_calculated_formulas_is_no_reason_to_wait(excel):
    cells = fill(excel, [[8, None], ["=A1*2", '=""']])
    assert [row[0] for row in vba.call(excel, f'RAFT_SPT_ADJUST({cells}, "gravel")')] == [10, 20]


def test_failure_to_reach_python_is_an_error_value_that_raft_why_explains(code, xlwings):
    for excel, words in (
        (vba.excel_with(code, vba.Server(xlwings.server), has_dll=False), ".dll does not load"),
        (vba.excel_with(code, NOTHING), "Could not create Python process"),
        (vba.excel_with(code, vba.Server(None)), "Python did not answer"),
    ):
        assert is_error(vba.call(excel, "RAFT_VERSION()"), "#VALUE!")
        assert words in vba.call(excel, 'RAFT_WHY("RAFT_VERSION")')
        assert vba.call(excel, "MessageFilter") == 7


def test_a_python_that_cannot_start_is_not_tried_again_for_every_cell(code):
    excel = vba.excel_with(code, NOTHING)
    assert [vba.call(excel, "RAFT_VERSION()") for _ in range(3)] == ["#VALUE!"] * 3
    assert vba.call(excel, "Starts") == 1


def test_excels_message_filter_is_set_aside_only_during_a_call(excel):
    vba.call(excel, "RAFT_VERSION()")
    assert (vba.call(excel, "FilterAtStart"), vba.call(excel, "MessageFilter")) == (0, 7)


def test_the_function_wizard_runs_no_design(code, xlwings):
    excel = vba.excel_with(code, vba.Server(xlwings.server), in_wizard=True)
    for call in ("RAFT_DESIGN(1, 2)", 'RAFT_WHY("raft_design", 1, 2)'):
        assert is_error(vba.call(excel, call), "#N/A")
    assert vba.call(excel, "Starts") == 0
    assert vba.call(excel, 'RAFT_SPT_ADJUST(8, "gravel")') == 10


def test_a_blocked_spill_is_named(xlwings):
    given = ("RAFT_SPT_ADJUST", windows.COM_ERROR_BASE + 2045, "sand")
    assert "#SPILL!" in xlwings.server.CallUDF(modules.SERVER, "RAFT_WHY", given)[2]
