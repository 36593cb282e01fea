"""The files in templates/ and workbooks/, and `raftxl demo`."""

import io
import zipfile
from pathlib import Path

import pytest

from raftxl.books import demo
from raftxl.books.templates import find_template, template_names
from raftxl.cli import main
from tests.sheets.calculated import load, named, product
from tools import regenerate
from tools.compare_workbooks import difference
from tools.defined_names import with_names

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("path", regenerate.products())
def test_the_committed_file_is_fresh(path):
    stale = regenerate.staleness(ROOT / path, product(path))
    assert not stale, f"{path}: {stale}. Run: python -m tools.regenerate"


def test_no_committed_file_has_lost_its_maker():
    found = [p for folder in ("templates", "workbooks") for p in (ROOT / folder).glob("[!~]*.xlsx")]
    assert {p.relative_to(ROOT).as_posix() for p in found} == set(regenerate.products())


def test_the_committed_docs_list_every_defined_name():
    page = (ROOT / "docs/templates.md").read_text("utf-8")
    assert page == with_names(page), "Run: python -m tools.regenerate"
    assert "`in_thickness`" in page


@pytest.mark.parametrize("name", template_names())
def test_a_template_opens_calculated_and_prints_on_a4(name):
    values = load(product(f"templates/{name}.xlsx"))
    assert named(values, "out_verdict").startswith(("PASS", "FAIL"))
    assert named(values, "out_why")
    for headline in find_template(name).headlines:
        assert named(values, f"out_{headline.name}") is not None
    for sheet in values:
        assert (sheet.page_setup.paperSize, sheet.page_setup.fitToWidth) == (9, 1)
        errors = [cell.coordinate for row in sheet for cell in row if cell.data_type == "e"]
        assert not errors, sheet.title


@pytest.mark.parametrize("name", template_names())
def test_excel_can_enter_every_formula_of_a_template(name):
    for sheet in load(product(f"templates/{name}.xlsx"), values=False):
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            text = getattr(cell.value, "text", cell.value)
            is_array_call = not isinstance(cell.value, str) and "RAFT_" in text
            assert len(text) <= (255 if is_array_call else 8192), (sheet.title, cell.coordinate)
            quoted = text.replace('""', "'").split('"')[1::2]
            assert max(map(len, quoted), default=0) <= 255, (sheet.title, cell.coordinate)


def altered(old, new):
    buffer = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(product("templates/plate.xlsx")))
    with zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old.encode(), new.encode()))
    assert any(old.encode() in source.read(name) for name in source.namelist())
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("old", "new", "is_stale"),
    [
        ("<v>4.76218", "<v>4.76219", False),
        ("= 4.762 meets", "= 4.763 meets", False),
        ("<v>4.76218", "<v>4.76318", True),
        ("= 4.762 meets", "= 4.772 meets", True),
        ("1000*in_pressure", "1000.01*in_pressure", True),
        ("Uniform pressure", "Uniform load", True),
        ("Share of the uncertainty", "Shares", True),
    ],
)
def test_only_last_digits_are_forgiven(old, new, is_stale):
    assert bool(difference(product("templates/plate.xlsx"), altered(old, new))) == is_stale


def test_regenerating_gives_the_same_bytes_and_spares_fresh_files(tmp_path, monkeypatch):
    path = "templates/custom.xlsx"
    only = {path: regenerate.products()[path]}
    monkeypatch.setattr(regenerate, "products", lambda: only)
    assert regenerate.regenerate(tmp_path) == [path]
    assert regenerate.regenerate(tmp_path) == []
    assert (tmp_path / path).read_bytes() == regenerate.undated(product(path))


@pytest.fixture
def run_demo(tmp_path, monkeypatch, capsys):
    """With two quick templates; `test_the_committed_file_is_fresh` makes every example."""
    monkeypatch.setattr(demo, "template_names", lambda: ["custom", "plate"])
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["demo", *arguments])
        return stop.value.code, *capsys.readouterr()

    return run


def test_demo_writes_and_prints_the_plate(run_demo):
    status, out, _ = run_demo()
    assert status == 0
    assert any("10.008 mm" in line and "β = 4.762" in line for line in out.splitlines())
    values = load(Path("raftxl-demo/plate.xlsx").read_bytes())
    assert named(values, "out_beta") == pytest.approx(4.76218, abs=1e-5)


def test_demo_overwrites_nothing_without_force(run_demo):
    Path("mine").mkdir()
    Path("mine/plate.xlsx").write_bytes(b"my work")
    status, _, error = run_demo("mine")
    assert (status, error.count("\n")) == (1, 1)
    assert "--force" in error
    assert [path.read_bytes() for path in Path("mine").iterdir()] == [b"my work"]
    assert run_demo("mine", "--force")[0] == 0
    assert zipfile.is_zipfile("mine/plate.xlsx")


def test_demo_refuses_a_file_for_its_folder(run_demo):
    Path("notes").touch()
    assert run_demo("notes") == (1, "", "raftxl: notes is a file. Name a folder.\n")


def test_demo_writes_the_self_test_with_no_results(run_demo):
    assert run_demo("--self-test")[0] == 0
    assert named(load(Path("raftxl-demo/self-test.xlsx").read_bytes()), "out_verdict") is None
