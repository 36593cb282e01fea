import datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from raftxl.errors import RaftError
from raftxl.notices import collect_warnings
from raftxl.readers.tables.decoding import decode
from raftxl.readers.tables.table import read_table

CLEAN = "case,thickness,k,soil\nCafé A,0.5,24000,sand\nPad B,1.25,,gravel\n"
EXPECTED = [["Café A", 0.5, 24000, "sand"], ["Pad B", 1.25, None, "gravel"]]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def known(heading):
    return heading.casefold() in {"case", "thickness", "k", "soil", "project"}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "cases.dat"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, known, **options)

    return read


def values(table):
    return [table.values(row) for row in table.rows]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


SAVED_AS = {
    "clean": CLEAN,
    **{code: CLEAN.encode(code) for code in ["utf-8-sig", "utf-16", "utf-32", "cp1252"]},
    "CRLF": CLEAN.replace("\n", "\r\n") + "\x1a",
    "CR": CLEAN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "thousands": SEMICOLONS.replace("24000", "24.000"),
    "spaced thousands": SEMICOLONS.replace("24000", "24\u00a0000"),
    "quoted thousands": CLEAN.replace("24000", '"24,000"'),
    "quoted commas": CLEAN.replace("0.5", '"0,5"').replace("1.25", '"1,25"'),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "declared": "sep=~\n" + CLEAN.replace(",", "~"),
    "padded": CLEAN.replace(",", " ,  "),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "title": "Mill Lane, 2 rafts; rev. 3\nProject,Mill Lane\n\n" + CLEAN,
    "title with commas": "Mill Lane, Leeds\nRafts 1, 2, 3\n" + SEMICOLONS,
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "upper case": CLEAN.replace("case,thickness", "CASE,THICKNESS"),
    "fixed width": (
        "case     thickness      k  soil\n"
        "-------  ---------  -----  ----\n"
        "Café A        0.5   24000  sand\n"
        "Pad B         1.25         gravel\n"
    ),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_way_of_saving_gives_the_same_table(read, form):
    table = read(SAVED_AS[form])
    assert [heading.lower() for heading in table.headings] == ["case", "thickness", "k", "soil"]
    assert values(table) == EXPECTED


def test_rows_keep_their_place_in_the_file(read):
    table = read('Title\n\ncase,k\n"two\nlines",1\n\nB,2\n')
    assert [row.number for row in table.rows] == [4, 7]
    assert table.where(table.rows[1], 1) == '"k" in row 7 of cases.dat'


def test_a_name_can_be_had_as_typed(read):
    assert read("case,k\n007,1\n").rows[0].text(0) == "007"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("thickness\n0,5\n1,250\n", [[0.5], [1.25]]),
        ("k;thickness\n1,250;0,5\n", [[1.25, 0.5]]),
        ("k;thickness\n1,250;0.5\n", [[1250, 0.5]]),
        ("k,thickness\n1.250,2\n", [[1.25, 2]]),
        ("k;thickness\n1.234.567;1,250\n", [[1234567, 1.25]]),
        ("k;thickness\n1.234,5;1,250E+00\n", [[1234.5, 1.25]]),
        ("k;thickness\n24.000 kN/m3;0,5 m\n", [["24000 kN/m3", "0,5 m"]]),
        ("k thickness\n0,25 1,500\n10,25 11,5\n", [[0.25, 1.5], [10.25, 11.5]]),
    ],
)
def test_the_file_settles_its_own_decimal_mark(read, text, expected):
    assert values(read(text)) == expected


@pytest.mark.parametrize(
    "text", ["case;k\nA;24.000\n", "case;k\n1.1;24,000\n", 'case,k\nA,"1,500"\n']
)
def test_what_stays_ambiguous_names_its_row(read, text):
    with pytest.raises(RaftError, match='"k" in row 2 of cases.dat is .* ambiguous'):
        values(read(text))


@pytest.mark.parametrize(
    "text", ["case,k\nA,1\nB,1,5\n", "case k thickness\nA 1000 0.5\nLonger 2\nBcd 20 0.25\n"]
)
def test_a_row_that_does_not_match_the_headings_is_refused(read, text):
    table = read(text)
    table.values(table.rows[0])
    with pytest.raises(RaftError, match="cells in row 3"):
        table.values(table.rows[1])


@pytest.mark.parametrize("marks", [('"', "x"), ('"', '"')])
def test_a_stray_quote_swallows_no_rows(read, marks):
    table = read("case,k,soil\nA,1,{}\nB,2,{}\nC,3,y\n".format(*marks))
    assert [row[:2] for row in values(table)] == [["A", 1], ["B", 2], ["C", 3]]


def test_the_computers_own_code_page_is_read(read, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1251")
    name = "Фундаментная плита главного корпуса"
    assert values(read(f"case,k\n{name},1\n".encode("cp1251"))) == [[name, 1]]


def test_unknown_headings_still_give_a_table(read):
    assert read("Title\nthikness,kk\n1,2\n").headings == ["thikness", "kk"]


def test_a_workbook_is_read_from_the_sheet_that_has_the_table(read):
    day = datetime.datetime(2024, 5, 1)
    book = workbook(Notes=[["Read me"]], Cases=[[], ["Title"], ["case", "k"], [day, 2], [7, "0,5"]])
    table = read(book)
    assert values(table) == [["2024-05-01", 2], [7, 0.5]]
    assert table.where(table.rows[0]) == 'row 4 of cases.dat, sheet "Cases"'


def test_a_sheet_can_be_named(read):
    book = workbook(First=[["k"], [1]], Second=[["k"], [2]])
    with collect_warnings() as warnings:
        assert values(read(book)) == [[1]]
    assert "First" in warnings[0]
    assert values(read(book, sheet="second")) == [[2]]
    with pytest.raises(RaftError, match='Did you mean "Second"'):
        read(book, sheet="Secnd")


@pytest.mark.parametrize(("cell", "cause"), [("=1+1", "no saved value"), ("#DIV/0!", "#DIV/0!")])
def test_a_cell_with_no_value_is_not_blank(read, cell, cause):
    with pytest.raises(RaftError, match=f"row 2 .*{cause}"):
        values(read(workbook(Cases=[["case", "k"], ["A", cell]])))


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.binary(max_size=60)
    | st.lists(st.sampled_from([*',;\t\n\n  "|.-(1230', "k", "case", "sep=", "e9"])).map("".join)
)
def test_any_content_gives_a_table_or_a_clear_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "fuzz.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    try:
        table = read_table(path, known)
        rows = values(table)
    except RaftError:
        return
    assert all(len(row) == len(table.headings) for row in rows)


@pytest.mark.parametrize("rule", ["-----", "---,---,---,---", "====", "```"])
def test_a_line_drawn_across_the_table_is_no_row(read, rule):
    assert values(read(CLEAN.replace("\n", f"\n{rule}\n"))) == EXPECTED


def test_full_width_digits_are_numbers(read):
    assert values(read(CLEAN.replace("0.5", "０．５"))) == EXPECTED


@pytest.mark.parametrize("code_page", ["cp1252", "cp1251", "cp932", "cp936", "UTF-8"])
@pytest.mark.parametrize("text", ["case,φ\nA,30°\nB,32°\n", "+---+\n|£|\n", "深度,Ø\n−1,½\n"])
def test_utf8_is_never_taken_for_a_code_page(monkeypatch, code_page, text):
    monkeypatch.setattr("locale.getencoding", lambda: code_page)
    assert decode(text.encode(), "a.csv") == text


@pytest.mark.parametrize(
    "text",
    ["case,M (kN·m)\nSüd,1\n", "case,k (kN/m³)\nA,1\n\n", "case,k\n½,1\n", "#GEFID= 1\n°C\n"],
)
def test_a_short_western_file_is_read_without_a_word(text):
    with collect_warnings() as warnings:
        assert decode(text.encode("cp1252"), "a.csv") == text
    assert not warnings


def test_cyrillic_that_is_read_as_western_is_told():
    with collect_warnings() as warnings:
        decode("case,k\nСкважина,1\n".encode("cp1251"), "a.csv")
    assert "save it as CSV UTF-8" in warnings[0]


def test_a_stray_byte_in_a_utf8_file_spoils_only_its_accents_and_is_told(read):
    with collect_warnings() as warnings:
        table = read("case,k\nMüller,1\n".encode() + b"B\xff,2\n")
    assert [row[1] for row in values(table)] == [1, 2]
    assert 'If "MÃ¼ller" is misspelt, save it as CSV UTF-8' in warnings[0]


@pytest.mark.parametrize(
    "content", [CLEAN.encode("utf-16-le"), CLEAN.encode("utf-16-be"), b"case,k\nM\x81ller,1\n"]
)
def test_text_in_no_known_encoding_is_refused_with_the_remedy(read, content):
    with pytest.raises(RaftError, match="Save it as \\.xlsx or CSV UTF-8"):
        read(content)


def test_text_with_a_point_among_a_workbooks_numbers_may_be_thousands(read):
    table = read(workbook(Cases=[["case", "k"], ["A", 900], ["B", "24.000"]]))
    with pytest.raises(RaftError, match=r"ambiguous.*Write 24000 or 24\.0000"):
        values(table)


def test_a_workbook_that_holds_only_text_reads_a_point_as_a_decimal(read):
    table = read(workbook(Cases=[["case", "thickness"], ["A", "1"], ["B", "1.250"]]))
    assert values(table) == [["A", 1], ["B", 1.25]]
