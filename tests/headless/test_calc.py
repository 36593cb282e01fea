"""`raftxl calc` changes a file's cached values and nothing else."""

import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from PIL import Image as Picture

import raftxl
from raftxl.hosts.headless import calculate_bytes
from raftxl.readers.tables import files
from raftxl.xlsx import book as reading
from tests import libreoffice
from tests.headless.workbooks import SHEET, cached, packed, parts, to_bytes, with_rows, workbook

MACROS = b"\xd0\xcf\x11\xe0 stands in for a VBA project"


def illustrated():
    cells = {"A1": 25, "A2": 35, "B1": '=RAFT_SPT_ADJUST(A1,"silty")', "B2": "=B1*2"}
    cells |= {"C1:C2": '=RAFT_SPT_ADJUST(A1:A2,"silty")', "D1": '=" N = "&B1', "D2": "=B1>20"}
    book = workbook(cells | {"Notes!A1": "Nothing to calculate"})
    chart, picture = BarChart(), io.BytesIO()
    chart.add_data(Reference(book.active, 2, 1, 2, 2))
    Picture.new("RGB", (8, 8), "navy").save(picture, "png")
    book.active.add_chart(chart, "F1")
    book.active.add_image(Image(picture), "A5")
    book.active["A1"].comment = Comment("From BH1", "")
    return book


def without_results(sheet):
    root = etree.fromstring(sheet)
    for cell in root.iterfind(".//{*}c"):
        if cell.find("{*}f") is not None or cell.get("r") == "C2":
            cell.attrib.pop("t", None)
            etree.strip_elements(cell, "{*}v")
    return etree.tostring(root, method="c14n")


def with_macros(book):
    contents = parts(to_bytes(book))
    link = '<Relationship Id="vba" Target="vbaProject.bin" Type="http://schemas.microsoft.com'
    link += '/office/2006/relationships/vbaProject"/></Relationships>'
    links = "xl/_rels/workbook.xml.rels"
    contents[links] = contents[links].replace(b"</Relationships>", link.encode())
    contents["[Content_Types].xml"] = contents["[Content_Types].xml"].replace(
        b"openxmlformats-officedocument.spreadsheetml.sheet.main",
        b"ms-excel.sheet.macroEnabled.main",
    )
    return packed(contents | {"xl/vbaProject.bin": MACROS})


def test_a_workbook_from_libreoffice_differs_only_in_its_cached_values(tmp_path):
    illustrated().save(tmp_path / "made.xlsx")
    before = parts(
        libreoffice.recalculate(tmp_path / "made.xlsx", tmp_path / "lo.xlsx").read_bytes()
    )
    # LibreOffice numbers its charts on from those that it saved before.
    (chart,) = (name for name in before if name.startswith("xl/charts/chart"))
    assert any(name.startswith("xl/media/") for name in before)
    before[SHEET] = before[SHEET].replace(b"<v>25</v>", b"<v>45</v>", 1)  # A1, so the rest is stale
    (tmp_path / "stale.xlsx").write_bytes(packed(before))

    raftxl.calc(tmp_path / "stale.xlsx", tmp_path / "fresh.xlsx")

    after = parts((tmp_path / "fresh.xlsx").read_bytes())
    assert list(after) == list(before)
    assert {name for name in after if after[name] != before[name]} == {SHEET, chart}
    assert without_results(after[SHEET]) == without_results(before[SHEET])
    rows = cached(tmp_path / "fresh.xlsx")["S"].iter_rows(1, 2, values_only=True)
    assert list(rows) == [(45, 30, 30, " N = 30"), (35, 60, 25, True)]
    with libreoffice.opened(tmp_path / "fresh.xlsx") as book:
        assert book["S!B2"] == 60


def test_values_leaves_no_formula_and_text_stays_text(run, tmp_path):
    book = illustrated()
    book.active["E1"] = '="=1+1"'
    book.save(tmp_path / "in.xlsx")
    assert run("calc", "in.xlsx", "-o", "out.xlsx", "--values")[0] == 0
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["S"]
    assert [cell.value for cell in sheet[1]] == [25, 20, 20, " N = 20", "=1+1"]
    assert "f" not in {cell.data_type for row in sheet for cell in row}
    assert len(sheet._charts) == len(sheet._images) == 1


def test_values_drops_the_calculation_chain_that_excel_would_find_wrong():
    contents = parts(to_bytes(workbook({"A1": "=1+1"})))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain"
    for part, end, entry in (
        (
            "xl/_rels/workbook.xml.rels",
            "</Relationships>",
            f'<Relationship Id="c" Type="{kind}" Target="calcChain.xml"/>',
        ),
        (
            "[Content_Types].xml",
            "</Types>",
            '<Override PartName="/xl/calcChain.xml" ContentType="a/b"/>',
        ),
    ):
        contents[part] = contents[part].replace(end.encode(), (entry + end).encode())
    content = packed(contents | {"xl/calcChain.xml": b"<calcChain/>"})
    assert "xl/calcChain.xml" in parts(calculate_bytes(content)[0])
    frozen = parts(calculate_bytes(content, frozen=True)[0])
    assert not any("calcChain" in name or b"calcChain" in part for name, part in frozen.items())


def test_macros_are_kept_or_their_loss_is_named(run, tmp_path):
    (tmp_path / "in.xlsm").write_bytes(with_macros(workbook({"A1": "=1+1"})))
    assert run("calc", "in.xlsm", "-o", "out.xlsm") == (0, "out.xlsm: 1 cell calculated.\n", [])
    assert parts((tmp_path / "out.xlsm").read_bytes())["xl/vbaProject.bin"] == MACROS
    status, _, (warning,) = run("calc", "in.xlsm", "-o", "out.xlsx")
    assert (status, "macros are left out" in warning) == (0, True)
    plain = parts((tmp_path / "out.xlsx").read_bytes())
    assert not any(b"vbaProject" in part or b"macroEnabled" in part for part in plain.values())


def test_last_digits_are_no_change(run, tmp_path):
    rows = """<row r="1"><c r="A1"><f>2*3</f><v>6.0000001</v></c>
    <c r="B1"><f>2*3</f><v>6.001</v></c></row>"""
    (tmp_path / "in.xlsx").write_bytes(with_rows(rows))
    assert "1 of 2 saved numbers changed" in run("calc", "in.xlsx", "-o", "out.xlsx")[1]


def test_a_stale_value_is_replaced_reported_and_fails_the_command(run, tmp_path):
    rows = """<row r="1"><c r="A1"><f>DSUM(2)</f><v>4</v></c>
    <c r="B1" t="str"><f>IFERROR(IF(A1&gt;3,"OK","FAIL"),"OK")</f><v>OK</v></c>
    <c r="C1"><f>RAFT_SPT_ADJUST(10,"peat")</f><v>10</v></c>
    <c r="D1"><f>2*3</f><v>1</v></c></row>"""
    (tmp_path / "in.xlsx").write_bytes(with_rows(rows))
    status, printed, lines = run("calc", "in.xlsx", "-o", "out.xlsx")
    assert status == 1
    assert "2 could not be, and hold errors; 3 of 3 saved numbers changed, 2 to errors." in printed
    assert lines[0].startswith('raftxl: warning: S!C1: soil is "peat"')
    assert lines[1:] == [
        "raftxl: S!A1: not calculated: raftxl does not know the function DSUM.",
        "raftxl: S!B1: not calculated: it depends on S!A1.",
        "raftxl: warning: S!A1: had a saved number, and now gives #NAME?",
        "raftxl: warning: S!C1: had a saved number, and now gives #VALUE!",
    ]
    assert next(cached(tmp_path / "out.xlsx").active.values) == ("#NAME?", "#NAME?", "#VALUE!", 6)
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").calculation.fullCalcOnLoad


def test_a_sheet_with_a_prefix_rich_text_and_escapes():
    contents = parts(to_bytes(workbook({})))
    contents[
        SHEET
    ] = """<x:worksheet xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
    <x:sheetData><x:row><x:c t="inlineStr"><x:is><x:r><x:t>a</x:t></x:r>
    <x:r><x:t>_x0007_</x:t></x:r>
    <x:rPh><x:t>no</x:t></x:rPh></x:is></x:c><x:c t="d"><x:v>2024-01-01</x:v></x:c>
    <x:c><x:f>A1&amp;LEN(A1)&amp;YEAR(B1)</x:f></x:c></x:row></x:sheetData></x:worksheet>""".encode(
        "utf-16"
    )
    assert b"<x:v>a_x0007_22024</x:v>" in parts(calculate_bytes(packed(contents))[0])[SHEET]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"case,k\n", "is not a workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "password"),
        (to_bytes(workbook({"A1": 1}))[:-40], "damaged"),
        (with_rows("<row><c><v>one</v></c></row>"), "damaged"),
        (with_rows('<row><c r="A1"><f t="array" ref="A1:Z99999">1</f></c></row>'), "the limit is"),
    ],
    ids=["text", "old", "cut short", "bad cell", "huge array"],
)
def test_a_bad_file_gets_one_line_and_no_output(run, tmp_path, content, message):
    (tmp_path / "in.xlsx").write_bytes(content)
    status, _, (line,) = run("calc", "in.xlsx", "-o", "out.xlsx")
    assert (status, message in line, (tmp_path / "out.xlsx").exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("module", "limit"),
    [(files, "MAX_FILE_BYTES"), (files, "MAX_UNPACKED_BYTES"), (reading, "MAX_CELLS")],
)
def test_limits_on_size(tmp_path, monkeypatch, module, limit):
    workbook({f"A{row}": row for row in range(1, 30)}).save(tmp_path / "in.xlsx")
    monkeypatch.setattr(module, limit, 20)
    with pytest.raises(raftxl.RaftError, match="limit"):
        raftxl.calc(tmp_path / "in.xlsx", tmp_path / "out.xlsx")


def test_nothing_is_overwritten_without_force(run, tmp_path):
    workbook({"A1": "=1+1"}).save(tmp_path / "in.xlsx")
    assert "--force" in run("calc", "in.xlsx", "-o", "in.xlsx")[2][0]
    assert run("calc", "in.xlsx", "-o", "in.xlsx", "--force")[0] == 0
    assert cached(tmp_path / "in.xlsx").active["A1"].value == 2


SOUND = parts(
    to_bytes(workbook({"A1": 1, "A2": "x", "B1": "=n+1", "C1:C2": "=A1:A2"}, {"n": "S!$A$1"}))
)
READ = [
    SHEET,
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "_rels/.rels",
    "xl/sharedStrings.xml",
]


@settings(max_examples=200)
@given(st.sampled_from(READ), st.data())
def test_any_damage_gives_a_result_or_a_message(part, data):
    pieces = SOUND.get(part, b"").replace(b">", b'">"').split(b'"')
    place = data.draw(st.integers(0, len(pieces) - 1))
    pieces[place] = data.draw(
        st.sampled_from([b"", b"0", b"-1", b"9" * 30, b"x", b"A1:B", b"nan", b"S"])
    )
    try:
        content, _ = calculate_bytes(
            packed(SOUND | {part: b'"'.join(pieces).replace(b'">"', b">")})
        )
    except raftxl.RaftError:
        return
    assert zipfile.ZipFile(io.BytesIO(content)).testzip() is None
