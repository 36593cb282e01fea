"""`raftxl batch`. Most tests use a small workbook whose β has a closed form."""

import errno
import os
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from urllib.parse import unquote

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import raftxl
from raftxl.books.batch import cases as reading
from raftxl.books.batch import workers
from raftxl.books.opening import filler_for
from tests.headless.workbooks import cached, named, parts


def write_cases(folder, *lines):
    (folder / "cases.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder / "cases.csv"


def numbered(folder, count):
    return write_cases(folder, "case,R", *(f"c{n},{90 + n}" for n in range(count)))


def summary(folder):
    header, *rows = cached(folder / "summary.xlsx")["Summary"].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def workbooks(folder):
    return {
        path.name: path.read_bytes() for path in folder.glob("*.xlsx") if path.stem != "summary"
    }


def stamps(folder):
    return {name: (folder / name).stat().st_ino for name in workbooks(folder)}


def test_a_bad_row_gets_its_message_and_the_rest_go_on(run, tmp_path, margin):
    rows = ["a,100,5,first", "b,lots,5,", "c,90,,", "d,100,5,x,extra", "=1+1,110,5,@SUM(A1)"]
    write_cases(tmp_path, "Case,r,S.cov (%),Notes", *rows)
    status, printed, lines = run("batch", margin, "cases.csv", "-o", "out", "--jobs", 1)
    assert (status, len(lines), "3 of 5 cases calculated, 2 PASS, 1 FAIL" in printed) == (
        1,
        2,
        True,
    )
    found = summary(tmp_path / "out")
    assert [row["verdict"] for row in found] == ["PASS", "ERROR", "FAIL", "ERROR", "PASS"]
    assert [row["beta"] for row in found] == pytest.approx([4, None, 2, None, 6])
    assert [row["file"] for row in found] == ["a.xlsx", None, "c.xlsx", None, "=1+1.xlsx"]
    assert found[1]["message"] == 'R is "lots", which is not a number.'
    assert (found[2]["S.cov"], found[2]["message"]) == (0.05, "S.cov is blank, so it is 0.05.")
    assert named(cached(tmp_path / "out/=1+1.xlsx"), "subject") == "=1+1"
    book = openpyxl.load_workbook(tmp_path / "out/summary.xlsx")
    cells = [cell for row in book["Summary"] for cell in row]
    assert "f" not in {cell.data_type for cell in cells}
    links = {unquote(cell.hyperlink.target) for cell in cells if cell.hyperlink}
    assert links == workbooks(tmp_path / "out").keys()
    assert len(book["Chart"]._charts) == 1


def test_a_row_of_units_and_a_row_of_totals_are_not_cases(tmp_path, margin):
    cases = write_cases(tmp_path, "case,R,S.cov", ",-,%", "a,100,5", "b,110,5", "Total,210,10")
    report = raftxl.batch(margin, cases, tmp_path / "out", jobs=1)
    assert [case.results["beta"] for case in report.cases] == pytest.approx([4, 6])
    assert report.warnings == ["The totals in row 5 of cases.csv are left out."]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["case,S.cv", "a,1"], 'Did you mean "S.cov"'),
        (["cas,R", "a,1"], 'Did you mean "case"'),
        (["case,R,r", "a,1,1"], "twice"),
        (["case,R"], "no cases"),
        (["case,R", *["a,1"] * 4], "the limit is 3"),
    ],
)
def test_a_bad_table_is_refused_before_any_work(run, tmp_path, margin, monkeypatch, lines, message):
    monkeypatch.setattr(reading, "MAX_CASES", 3)
    status, _, (line,) = run("batch", margin, write_cases(tmp_path, *lines), "-o", "out")
    assert (status, message in line, (tmp_path / "out").exists()) == (1, True, False)


def test_case_names_neither_collide_nor_leave_the_folder(tmp_path, margin):
    names = [
        "A",
        "a",
        "A (2)",
        "CON",
        "nul.x",
        "../up",
        "..\\up",
        "/root",
        "Summary",
        "",
        "x" * 300,
    ]
    names += ["007", "1.10", "end.", "C:x"]
    cases = write_cases(tmp_path, "case,R", *(f"{name},{90 + n}" for n, name in enumerate(names)))
    report = raftxl.batch(margin, cases, tmp_path / "deep/out", jobs=1)
    assert [case.file.removesuffix(".xlsx") for case in report.cases] == [
        "A", "a (3)", "A (2)", "_CON", "_nul.x", "_._up", "_._up (2)", "_root", "Summary (2)",
        "row 11", "x" * 100, "007", "1.10", "end_", "C_x",
    ]  # fmt: skip
    betas = [named(cached(tmp_path / "deep/out" / case.file), "beta") for case in report.cases]
    assert betas == pytest.approx([(10 + n) / 5 for n in range(len(names))])
    assert [path.name for path in (tmp_path / "deep").iterdir()] == ["out"]


@given(st.lists(st.text("aAé/\\. (2)~:", max_size=6) | st.text(max_size=5), max_size=20))
def test_any_names_give_distinct_plain_files(names):
    files = [f"{stem}.xlsx" for stem in reading.file_stems(names)]
    assert len({file.casefold() for file in [*files, "summary.xlsx"]}) == len(names) + 1
    assert not any(set(file) & set('/\\:*?"<>|\0') or file.startswith(".") for file in files)


def test_the_batch_never_writes_over_its_own_input(tmp_path, margin):
    with pytest.raises(raftxl.RaftError, match="which it reads"):
        raftxl.batch(margin, write_cases(tmp_path, "case,R", "MARGIN,95"), tmp_path, force=True)


def test_resume_redoes_only_what_is_missing_or_changed(tmp_path, margin):
    out, cases = tmp_path / "out", numbered(tmp_path, 6)
    raftxl.batch(margin, cases, out, jobs=1)
    with pytest.raises(raftxl.RaftError, match="--resume"):
        raftxl.batch(margin, cases, out)
    before = stamps(out)
    (out / "c0.xlsx").rename(tmp_path / "gone.xlsx")
    (out / "c1.xlsx").write_bytes(b"a checker's marks")
    cases.write_text(cases.read_text().replace("c2,92", "c2,120").replace("c3,93", "c3,bad"))

    report = raftxl.batch(margin, cases, out, jobs=1, resume=True)

    after = stamps(out)
    assert {name for name in after if after[name] == before[name]} == {"c4.xlsx", "c5.xlsx"}
    assert [row["beta"] for row in summary(out)] == pytest.approx([2, 2.2, 8, None, 2.8, 3])
    assert "c3.xlsx" not in after
    (kept,) = out.glob("*.bak")
    assert (kept.read_bytes(), kept.name in report.warnings[0]) == (b"a checker's marks", True)
    raftxl.batch(margin, cases, out, {"S": 70, "S.sd": 4}, jobs=1, resume=True)
    assert summary(out)[5]["beta"] == pytest.approx(5)


def test_resume_sees_a_change_in_a_table_that_a_row_names(tmp_path, margin):
    cases = write_cases(tmp_path, "case,variables", "a,v.csv")
    for mean, beta in ((100, 4), (110, 6)):
        (tmp_path / "v.csv").write_text(f"name,dist,mean,sd\nR,normal,{mean},3\nS,normal,80,4")
        report = raftxl.batch(margin, cases, tmp_path / "out", resume=True)
        assert report.cases[0].results["beta"] == pytest.approx(beta)


def test_resume_leaves_a_file_that_is_not_its_own(tmp_path, margin):
    (tmp_path / "c1.xlsx").write_bytes(b"mine")
    with pytest.raises(raftxl.RaftError, match="--force"):
        raftxl.batch(margin, numbered(tmp_path, 2), tmp_path, resume=True)
    assert (tmp_path / "c1.xlsx").read_bytes() == b"mine"


def test_summary_only_then_the_workbooks(tmp_path, margin):
    out, cases = tmp_path / "out", numbered(tmp_path, 40)
    raftxl.batch(margin, cases, out, jobs=1, summary_only=True)
    assert (workbooks(out), summary(out)[39]["beta"]) == ({}, pytest.approx(9.8))
    assert b"scatterChart" in parts((out / "summary.xlsx").read_bytes())["xl/charts/chart1.xml"]
    raftxl.batch(margin, cases, out, jobs=1, resume=True)
    assert len(workbooks(out)) == 40


def test_killing_a_batch_leaves_whole_workbooks_and_resume_finishes_it(tmp_path, margin):
    out, whole, cases = tmp_path / "out", tmp_path / "whole", numbered(tmp_path, 60)
    command = [sys.executable, "-m", "raftxl", "batch", margin, cases, "-o", out, "--resume"]
    for enough in (3, 25):
        with subprocess.Popen([*command, "--jobs=2"], stderr=subprocess.PIPE) as process:
            while process.poll() is None and len(list(out.glob("*.xlsx"))) < enough:
                time.sleep(0.002)
            process.kill()
            # The workers share this pipe, so it closes only once they have ended too.
            assert process.communicate(timeout=60)[1] == b""
        assert len(workbooks(out)) >= enough
        assert all(zipfile.ZipFile(path).testzip() is None for path in out.glob("*.xlsx"))
    with (out / ".raftxl-batch.jsonl").open("a") as journal:
        journal.write('\n{"file": "c59.xl')
    before = stamps(out)
    raftxl.batch(margin, cases, out, jobs=1, resume=True)
    raftxl.batch(margin, cases, whole, jobs=1)
    assert before.items() <= stamps(out).items()
    assert (workbooks(out), summary(out)) == (workbooks(whole), summary(whole))
    assert sorted(os.listdir(out)) == sorted(os.listdir(whole))  # noqa: PTH208


@pytest.mark.parametrize(
    ("owner", "name", "fault", "message"),
    [
        (os, "fsync", OSError(errno.ENOSPC, "No space left on device"), "the disk is full"),
        (Path, "replace", PermissionError(errno.EACCES, "Access is denied"), "open in Excel"),
    ],
)
def test_a_full_disk_or_an_open_file_harms_nothing(
    run, tmp_path, margin, monkeypatch, owner, name, fault, message
):
    def fail(*arguments):
        raise fault

    out, cases = tmp_path / "out", numbered(tmp_path, 3)
    raftxl.batch(margin, cases, out, jobs=1)
    before = {path: path.read_bytes() for path in out.glob("*.xlsx")}
    monkeypatch.setattr(owner, name, fail)
    status, _, (line,) = run("batch", margin, cases, "-o", out, "--force", "--set=S=70", "--jobs=1")
    assert (status, message in line) == (1, True)
    assert {path: path.read_bytes() for path in out.iterdir() if path.suffix != ".jsonl"} == before
    monkeypatch.undo()
    report = raftxl.batch(margin, cases, out, {"S": 70, "S.sd": 4}, jobs=1, resume=True)
    assert (report.warnings, named(cached(out / "c0.xlsx"), "beta")) == ([], pytest.approx(4))


def test_a_script_needs_no_main_guard(tmp_path, margin):
    numbered(tmp_path, 4)
    call = "raftxl.batch('margin.xlsx', 'cases.csv', 'out', jobs=2)"
    (tmp_path / "script.py").write_text(f"import raftxl\nprint('once', len({call}.errors))")
    ran = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (ran.stdout, ran.stderr, len(workbooks(tmp_path / "out"))) == ("once 0\n", "", 4)


class Fatal:
    """Ends the worker that receives it, as the system does when memory runs out."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_worker_that_dies_loses_only_its_case(margin):
    cases = enumerate([{"R": Fatal()}, {"R": 100}, {"R": 105}, {"R": 110}])
    filled = dict(workers.fill_all(filler_for(margin), cases, jobs=2, write=False))
    assert "process ended" in filled[0].error
    assert [filled[n].results["beta"] for n in (1, 2, 3)] == pytest.approx([4, 5, 6])


def test_a_terminal_gets_a_progress_bar(run, tmp_path, margin, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown = " ".join(run("batch", margin, numbered(tmp_path, 3), "-o", "out", "--jobs=1")[2])
    assert "3/3" in shown
    assert "left" in shown


def test_a_column_names_each_rafts_file_of_corners(tmp_path):
    (tmp_path / "hole.csv").write_text("shape,x,y\nopening_a,3,3\n,4,3\n,4,4\n,3,4\n")
    cases = write_cases(tmp_path, "case,corners,mesh", "a,hole.csv,1")
    assert raftxl.batch("raft", cases, tmp_path / "out", jobs=1).cases[0].error is None
    assert ("opening_a", 3, 3) in [
        row[:3] for row in cached(tmp_path / "out/a.xlsx")["Plan"].values
    ]
