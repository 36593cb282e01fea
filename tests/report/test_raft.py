"""A small L on springs, with an opening, extra bars and links."""

import io
import math
from dataclasses import replace
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely

from raftxl.books.demo import site as demo_site
from raftxl.books.reporting import write_report
from raftxl.books.reporting.sheets import site_pages
from raftxl.books.templates import raft as template
from raftxl.books.templates.raft.ground.site import read_ground
from raftxl.design.library import check
from raftxl.hosts.headless import read_book
from raftxl.model.ground import Springs
from raftxl.model.limits import Limits
from raftxl.model.loads import Load
from raftxl.model.raft import Raft
from raftxl.model.reinforcement import MATS, Materials, Reinforcement
from raftxl.notices import collect_warnings
from raftxl.readers.frames import read_plan
from raftxl.report import pages
from raftxl.report.raft import ReportedRaft, fields, raft_pdf
from raftxl.report.raft.dxf import bar_plan_dxf
from raftxl.verdict import Status, Verdict
from raftxl.xlsx.saving import workbook_bytes

NAME = "<b>Ściana</b> 50%%d"
AREA = 8 * 4 + 4 * 3 - 1
MAT_MASS = AREA * (1000 / 150) * math.pi * 0.008**2 * 7.85  # t, of T16@150


def checked(raft, loads, **bars):
    reinforcement = Reinforcement(dict.fromkeys(MATS, "T16@150") | bars)
    with collect_warnings():
        return check(
            raft, loads, Materials(fcu=35, fy=500, cover=50), reinforcement, limits=Limits(200, 25)
        )


@pytest.fixture(scope="module")
def calculation():
    raft = Raft(
        thickness=0.5,
        E=28_000,
        ground=Springs(20_000),
        unit_weight=24,
        outline="10 20; 18 20; 18 24; 14 24; 14 27; 10 27",
        openings={"pit": "box 11 25 12 26"},
    )
    loads = [Load(NAME, 12, 22, 0.4, 0.4, 900, 300), Load("B", 16, 22, diameter=0.4, dead=700)]
    found = checked(raft, loads, extra_B="T20@150", links_B="T10@200")
    heading = {"project": "Mill & <Lane>", "job": "2417"}
    return ReportedRaft(
        found,
        Verdict(Status.FAIL, ("why",)),
        heading,
        ["First warning."],
        ["A note."],
        rates=(100, 1000, 2000),
    )


@pytest.fixture(scope="module")
def pdf(calculation, printed):
    return printed(io.BytesIO(raft_pdf(calculation)))


def test_the_first_page_stands_alone(pdf):
    for words in ("FAIL: why", "43.0 m²", "21.5 m³", "First warning.", "A note.", "Punching", "β"):
        assert words in pdf.pages[0]
    assert "Basis and assumptions" in pdf.pages[1]


def test_every_page_is_headed_and_legible(pdf):
    assert all("Mill & <Lane>" in page and "2417" in page for page in pdf.pages)
    assert min(pdf.sizes) >= 9
    assert "[U+" not in pdf.text


def test_the_sections_come_in_order(pdf):
    titles = ["1. Basis", "2. Ground", "3. Loads", "4. Plan", "5. Settlement", "6. Utilisation"]
    titles += ["7. Working", "8. The shares", "9. For the detailer", "Appendix:"]
    places = [pdf.text.index(title) for title in titles]
    assert places == sorted(places)
    assert "design intent, not a bending schedule" in pdf.text


def test_the_appendix_has_every_check(pdf, calculation):
    appendix = pdf.text.partition("Appendix:")[2]
    for each in calculation.checked.checks:
        assert f"{each.title} {each.place}" in appendix


def test_the_bar_list_weighs_what_the_cost_counts(pdf, calculation):
    assert pdf.text.count(f" {AREA / 0.15:.1f} {MAT_MASS:.3f} ") == 4
    *bars, links = (mark.mass for mark in calculation.checked.schedule)
    assert (
        f" {sum(bars) + links:.3f} Cost: {2150 + 1000 * sum(bars) + 2000 * links:,.0f}" in pdf.text
    )


def test_the_dxf_reads_back(calculation, tmp_path):
    path = tmp_path / "bars.dxf"
    path.write_bytes(bar_plan_dxf(calculation))
    plan = read_plan(path)
    assert plan.slab.equals(calculation.checked.job.raft.plan)
    assert [each.sizes for each in plan.columns] == [
        {"size_x": 0.4, "size_y": 0.4},
        {"diameter": 0.4},
    ]
    document = ezdxf.readfile(path)
    assert not document.audit().has_errors
    space = document.modelspace()
    for layer, angle in (("BARS-EXTRA-X", 0), ("BARS-EXTRA-Y", 90), ("BARS-TOP-Y", 90)):
        zone, *_, bar = (
            each.get_points("xy") for each in space.query(f'LWPOLYLINE[layer=="{layer}"]')
        )
        assert shapely.Polygon(zone).contains(shapely.Point(16, 22))
        along, up = np.subtract(*bar)
        assert math.degrees(math.atan2(abs(up), abs(along))) == pytest.approx(angle, abs=1e-6)
    texts = [each.dxf.text for each in space.query("TEXT")]
    assert {"7: T10@200 links", "<b>Ściana</b> 50%%%%%%d", "BS 8110-1:1997. FAIL: why"} <= {*texts}


def test_the_plots_of_a_rigid_strip_follow_statics():
    # 600 kN across the middle of a stiff strip 4 × 1 m, whose bars and length run along y.
    raft = Raft(1, 4, 1.0, 30_000, Springs(2_000), poisson=0.0, bar_angle=90)
    found = checked(raft, [Load("W", 0.5, 2, 1, 0.2, dead=600)])
    plots = [each.values[0] for each in fields.plots(found, np.array([[0.5, 1.0]]))]
    assert plots == pytest.approx([75, 150, 1.4 * 150 / 2, 0, 0, 0], rel=0.01, abs=0.5)


def test_a_raft_that_floats_is_still_reported(calculation, printed):
    raft = Raft(4, 4, 0.4, 30_000, Springs(20_000), pressure=5, water_pressure=60)
    found = checked(raft, [])
    pdf = printed(io.BytesIO(raft_pdf(replace(calculation, checked=found))))
    assert "Flotation" in pdf.pages[0]
    assert "floats" in pdf.text


def test_a_saved_workbook_is_reported(tmp_path, printed):
    book = Path(__file__).parents[2] / "workbooks" / "raft_footing.xlsx"
    verdict, _ = write_report(book, tmp_path / "report.pdf")
    assert verdict in printed(tmp_path / "report.pdf").pages[0]


def test_the_ground_sheet_is_calculated_for_the_report(tmp_path, printed):
    (tmp_path / "site.ags").write_text(demo_site.ags_text())
    with collect_warnings():
        site = read_ground(tmp_path / "site.ags")
    notes = ("A long note. " * 200, "The last note.")
    workbook = template.build(site=replace(site, chosen=replace(site.chosen, notes=notes)))
    sheet, cell = next(workbook.defined_names["in_founding_depth"].destinations)
    workbook[sheet][cell] = 1.5
    content = workbook_bytes(workbook)
    story = site_pages(read_book(content, "The workbook"), content)
    text = printed(io.BytesIO(pages.as_pdf(story, "Title", {}))).text
    assert "Depth that matters influence_depth 12.0 m" in text  # 1.5 times the width of 8 m
    assert "Readings over the layers" in text
    for words in ("site.ags", "BH1, BH2, BH3", "Peck", "Stroud", "The last note."):
        assert words in text
